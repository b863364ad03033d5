//! `sub` and `gsub`.

use std::ops::Range;

use bstr::ByteSlice;

use super::find::{each_match, yield_match};
use crate::corelib::regexp::match_data::{named_group, new_match, snapshot};
use crate::corelib::regexp::needle::Needle;
use crate::corelib::support::scratch::Scratch;
use crate::eval::prelude::*;
use crate::object::CodeRange;
use crate::text::regexp::Spans;

pub const METHODS: &[Row] = methods! {
    "sub" => sub,
    "sub!" => sub_in_place,
    "gsub" => gsub,
    "gsub!" => gsub_in_place,
};

/// What takes the place of a match.
#[derive(Clone, Copy)]
enum Replacement {
    Text(RString),
    /// Text with backslashes, which may refer to groups.
    Template(RString),
    Table(RHash),
    Block(Block),
}

impl Replacement {
    fn given(vm: &mut Vm, value: Option<Value>, block: Option<Block>) -> Result<Option<Replacement>> {
        let Some(value) = value else { return Ok(block.map(Replacement::Block)) };
        if !value.is::<RString>()
            && let Some(table) = vm.try_convert(value, "to_hash")?
        {
            return Ok(Some(Replacement::Table(table)));
        }
        let text = vm.to_string(value)?;
        Ok(Some(if text.bytes(vm).contains(&b'\\') { Replacement::Template(text) } else { Replacement::Text(text) }))
    }
}

/// A substitution in progress.
struct Rewrite {
    original: RString,
    /// A snapshot of `original`.
    subject: RString,
    needle: Needle,
    replacement: Replacement,
    bytes: Vec<u8>,
    /// Has `bytes` while a block runs.
    scratch: Option<Scratch<u8>>,
    encoding: Encoding,
    /// Whether only ASCII Strings have added to `bytes`.
    is_ascii: bool,
    /// How much of the subject is dealt with.
    done: usize,
}

impl Rewrite {
    fn new(vm: &Vm, original: RString, needle: Needle, replacement: Replacement) -> Rewrite {
        // Scanning first lets the snapshot inherit the answer.
        original.code_range(vm);
        let (subject, encoding) = (snapshot(vm, original), original.encoding());
        Rewrite {
            original,
            subject,
            needle,
            replacement,
            bytes: Vec::new(),
            scratch: None,
            encoding,
            is_ascii: true,
            done: 0,
        }
    }

    #[inline]
    fn copy(&mut self, vm: &mut Vm, source: RString, range: Range<usize>) -> Result<()> {
        if !source.is_ascii(vm) {
            self.admit(vm, source, range.clone())?;
        }
        if range.len() > self.bytes.capacity() - self.bytes.len() {
            let extra = range.len().max(self.bytes.len()).max(self.subject.len() + 16);
            vm.reserve(self.bytes.len() + extra)?;
            self.bytes.reserve(extra);
        }
        self.bytes.extend_from_slice(&source.bytes(vm)[range]);
        Ok(())
    }

    /// Settles the result's encoding, as appending this part of `source` would.
    fn admit(&mut self, vm: &Vm, source: RString, range: Range<usize>) -> Result<()> {
        self.is_ascii = false;
        if source.encoding() != self.encoding {
            self.encoding =
                vm.common_encoding(vm.new_string_in(&self.bytes, self.encoding), source.substring(vm, range))?;
        }
        Ok(())
    }

    #[inline]
    fn replace(&mut self, vm: &mut Vm, spans: &Spans) -> Result<()> {
        let whole = spans.whole();
        self.copy(vm, self.subject, self.done..whole.start.max(self.done))?;
        self.done = whole.end.max(self.done);
        let value = match self.replacement {
            Replacement::Text(text) => return self.copy(vm, text, 0..text.len()),
            Replacement::Template(template) => return self.expand(vm, template, spans),
            Replacement::Table(table) => {
                let key = self.subject.substring(vm, whole).into();
                vm.hash_get(table, key)?.map_or_else(|| self.default_for(vm, table, key, spans), Ok)?
            }
            Replacement::Block(block) => {
                let text = self.subject.substring(vm, whole).into();
                let (found, original) = ((self.needle, self.subject, spans), self.original);
                let scratch = *self.scratch.get_or_insert_with(|| Scratch::holding(vm, Vec::new()));
                scratch.mind(vm, &mut self.bytes, |vm| yield_match(vm, block, text, found, original))?
            }
        };
        vm.stringify(value).and_then(|text| self.copy(vm, text, 0..text.len()))
    }

    fn default_for(&self, vm: &mut Vm, table: RHash, key: Value, spans: &Spans) -> Result<Value> {
        vm.set_last_match(new_match(vm, self.needle, self.subject, spans.clone()));
        vm.call(table, "default", &[key])
    }

    fn expand(&mut self, vm: &mut Vm, template: RString, spans: &Spans) -> Result<()> {
        let mut done = 0;
        while let Some(at) = template.bytes(vm)[done..].find_byte(b'\\').map(|at| done + at) {
            self.copy(vm, template, done..at)?;
            let (width, source, range) = self.reference(vm, template, at, spans)?;
            self.copy(vm, source, range.unwrap_or_default())?;
            done = at + width;
        }
        self.copy(vm, template, done..template.len())
    }

    /// The length of the backslash sequence at `at`, and the part of a String that it stands for.
    fn reference(
        &self,
        vm: &Vm,
        template: RString,
        at: usize,
        spans: &Spans,
    ) -> Result<(usize, RString, Option<Range<usize>>)> {
        let regexp = Value::from(self.needle).cast::<crate::corelib::regexp::Regexp>();
        let has_names =
            || regexp.is_some_and(|regexp| regexp.pattern(vm).is_ok_and(|pattern| !pattern.names().is_empty()));
        let span = match &template.bytes(vm)[at + 1..] {
            [b'0' | b'&', ..] => spans.get(0),
            [digit @ b'1'..=b'9', ..] => spans.get(usize::from(digit - b'0')).filter(|_| !has_names()),
            [b'`', ..] => Some(0..spans.whole().start),
            [b'\'', ..] => Some(spans.whole().end..self.subject.len()),
            [b'+', ..] => (1..spans.count()).rev().find_map(|group| spans.get(group)),
            [b'k', b'<', rest @ ..] => {
                let length =
                    rest.find_byte(b'>').ok_or_else(|| vm.runtime_error("invalid group name reference format"))?;
                return Ok((length + 4, self.subject, spans.get(named_group(vm, regexp, spans, &rest[..length])?)));
            }
            [b'\\', ..] => return Ok((2, template, Some(at..at + 1))),
            _ => return Ok((1, template, Some(at..at + 1))),
        };
        Ok((2, self.subject, span))
    }

    fn finish(mut self, vm: &mut Vm) -> Result<RString> {
        self.copy(vm, self.subject, self.done..self.subject.len())?;
        let result = vm.new_string_in(&self.bytes, self.encoding);
        result.set_code_range(self.is_ascii.then_some(CodeRange::Ascii));
        Ok(result)
    }
}

/// None if nothing matches.
fn replace_first(
    vm: &mut Vm,
    this: RString,
    pattern: Value,
    with: Option<Value>,
    block: Option<Block>,
) -> Result<Option<RString>> {
    let replacement = Replacement::given(vm, with, block)?.ok_or_else(|| vm.arity_error(1, 1, Some(2)))?;
    let (needle, mut spans) = (Needle::pattern(vm, pattern)?, Spans::default());
    if !needle.search(vm, this, 0, &mut spans)? {
        vm.set_last_match(Value::NIL);
        return Ok(None);
    }
    let mut rewrite = Rewrite::new(vm, this, needle, replacement);
    rewrite.replace(vm, &spans)?;
    if !matches!(replacement, Replacement::Block(_)) {
        vm.set_last_match(new_match(vm, needle, rewrite.subject, spans));
    }
    rewrite.finish(vm).map(Some)
}

/// None if nothing matches.
fn replace_all(vm: &mut Vm, this: RString, pattern: Value, replacement: Replacement) -> Result<Option<RString>> {
    let needle = Needle::pattern(vm, pattern)?;
    let mut rewrite = Rewrite::new(vm, this, needle, replacement);
    let found = each_match(vm, needle, rewrite.subject, |vm, spans| rewrite.replace(vm, spans))?;
    found.then(|| rewrite.finish(vm)).transpose()
}

/// The block may have frozen the String since the method was called.
fn store(vm: &mut Vm, this: RString, result: Option<RString>) -> Result<Value> {
    let Some(result) = result else { return Ok(Value::NIL) };
    vm.check_frozen(this)?;
    this.replace(vm, result);
    Ok(this.into())
}

fn sub(vm: &mut Vm, this: RString, pattern: Value, with: Option<Value>, block: Option<Block>) -> Result<RString> {
    Ok(replace_first(vm, this, pattern, with, block)?.unwrap_or_else(|| this.duplicate(vm)))
}

fn sub_in_place(
    vm: &mut Vm,
    this: Mut<RString>,
    pattern: Value,
    with: Option<Value>,
    block: Option<Block>,
) -> Result<Value> {
    replace_first(vm, *this, pattern, with, block).and_then(|result| store(vm, *this, result))
}

fn gsub(vm: &mut Vm, this: RString, pattern: Value, with: Option<Value>, block: Option<Block>) -> Result<Value> {
    let Some(replacement) = Replacement::given(vm, with, block)? else { return vm.enumerator(&[pattern], None) };
    Ok(replace_all(vm, this, pattern, replacement)?.unwrap_or_else(|| this.duplicate(vm)).into())
}

fn gsub_in_place(
    vm: &mut Vm,
    this: Mut<RString>,
    pattern: Value,
    with: Option<Value>,
    block: Option<Block>,
) -> Result<Value> {
    let Some(replacement) = Replacement::given(vm, with, block)? else { return vm.enumerator(&[pattern], None) };
    replace_all(vm, *this, pattern, replacement).and_then(|result| store(vm, *this, result))
}
