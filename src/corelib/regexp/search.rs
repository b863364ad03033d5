//! Running a Regexp over a String.

use std::ops::Range;
use std::time::Instant;

use super::Regexp;
use super::match_data::{Match, new_match};
use super::needle::{Needle, byte_offset, char_offset};
use crate::eval::prelude::*;
use crate::object::CodeRange;
use crate::text::regexp::{FIXED_ENCODING, LONGEST_SUBJECT, NO_ENCODING, Pattern, Spans, Start, Stopped};

impl Regexp {
    /// Whether there is a match in `subject`. This leaves `$~` alone.
    #[inline]
    pub fn search(self, vm: &mut Vm, subject: RString, start: Start, spans: Option<&mut Spans>) -> Result<bool> {
        self.search_within(vm, subject, 0..subject.len(), start, spans)
    }

    /// As `search`, as if the String had only the bytes of `window`. Positions count from its start.
    #[inline(always)]
    pub fn search_within(
        self,
        vm: &mut Vm,
        subject: RString,
        window: Range<usize>,
        start: Start,
        mut spans: Option<&mut Spans>,
    ) -> Result<bool> {
        let pattern = self.pattern(vm)?;
        let encoding = match subject.code_range(vm) {
            CodeRange::Ascii if pattern.encoding().is_ascii_compatible() => pattern.encoding(),
            CodeRange::Valid if subject.encoding().is_utf8() && pattern.suits_utf8() => subject.encoding(),
            _ => encoding_for(vm, pattern, subject)?,
        };
        if window.len() > LONGEST_SUBJECT {
            return Err(vm.range_error("string too long for a regexp (2 GiB or more)"));
        }
        match pattern.search(encoding, &subject.bytes(vm)[window.clone()], start, spans.as_deref_mut()) {
            Ok(found) => Ok(found),
            Err(_) => self.search_watched(vm, encoding, subject, window, start, spans),
        }
    }

    /// Starts a long search again, with safepoints in it so that signals, threads and time limits have their turn.
    #[cold]
    fn search_watched(
        self,
        vm: &mut Vm,
        encoding: Encoding,
        subject: RString,
        window: Range<usize>,
        start: Start,
        spans: Option<&mut Spans>,
    ) -> Result<bool> {
        let (pattern, bytes) = (self.pattern(vm)?.clone(), subject.bytes(vm).to_vec());
        let (began, time_limit, mut interruption) = (Instant::now(), self.time_limit(vm), None);
        let most_bytes = vm.heap.pacing.limit() / 4;
        let result = pattern.search_watched(encoding, &bytes[window], start, spans, most_bytes, &mut || {
            interruption = vm.poll().err();
            interruption.is_none() && time_limit.is_none_or(|limit| began.elapsed() < limit)
        });
        match (result, interruption) {
            (_, Some(unwind)) => Err(unwind),
            (Ok(found), _) if subject.bytes(vm) == bytes => Ok(found),
            (Ok(_), _) => Err(vm.runtime_error("string modified")),
            (Err(Stopped::OutOfMemory), _) => Err(vm.memory_error()),
            (Err(_), _) => Err(vm.error_at("Regexp::TimeoutError", "regexp match timeout")),
        }
    }

    /// Searches, and sets `$~`.
    pub fn find(self, vm: &mut Vm, subject: RString, start: Start) -> Result<Option<Match>> {
        let mut spans = Spans::default();
        let found = self.search(vm, subject, start, Some(&mut spans))?;
        let found = found.then(|| new_match(vm, Needle::Regexp(self), subject, spans));
        vm.set_last_match(found);
        Ok(found)
    }
}

fn encoding_for(vm: &mut Vm, pattern: &Pattern, subject: RString) -> Result<Encoding> {
    let encoding = subject.encoding();
    if !subject.is_valid(vm) {
        return Err(vm.argument_error(format!("invalid byte sequence in {}", encoding.name())));
    }
    if encoding != pattern.encoding() && (pattern.options() & FIXED_ENCODING != 0 || !encoding.is_ascii_compatible()) {
        let (own, other) = (pattern.encoding().display_name(), encoding.display_name());
        let message = format!("incompatible encoding regexp match ({own} regexp with {other} string)");
        return Err(vm.error(vm.classes.compatibility_error, message));
    }
    if pattern.options() & NO_ENCODING != 0 && encoding != Encoding::BINARY {
        let before = subject.duplicate(vm);
        vm.warn(format!("historical binary regexp match /.../n against {} string", encoding.name()))?;
        if !subject.equals(vm, before) {
            return Err(vm.runtime_error("string modified"));
        }
    }
    Ok(encoding)
}

pub const METHODS: &[Row] = methods! {
    "=~" => position,
    "===" => case_equal,
    "~" => position_in_last_line,
    "match" => first_match,
    "match?" => is_match,
};

/// A String, or a Symbol's name.
#[inline]
pub fn to_subject(vm: &mut Vm, value: Value) -> Result<RString> {
    value.cast::<Sym>().map(|symbol| vm.symbol_to_string(symbol)).map_or_else(|| vm.to_string(value), Ok)
}

fn no_match<T>(vm: &Vm) -> Result<Option<T>> {
    vm.set_last_match(Value::NIL);
    Ok(None)
}

pub fn position(vm: &mut Vm, this: Regexp, subject: Value) -> Result<Option<usize>> {
    if subject.is_nil() {
        return no_match(vm);
    }
    let subject = to_subject(vm, subject)?;
    Ok(this.find(vm, subject, Start::From(0))?.map(|found| char_offset(vm, subject, found.spans.whole().start)))
}

fn position_in_last_line(vm: &mut Vm, this: Regexp) -> Result<Option<usize>> {
    let line = vm.ruby_frame().and_then(|frame| frame.last_line(vm).cast::<RString>());
    position(vm, this, line.into())
}

fn case_equal(vm: &mut Vm, this: Regexp, value: Value) -> Result<bool> {
    let subject = if value.is::<Sym>() { Some(to_subject(vm, value)?) } else { vm.try_convert(value, "to_str")? };
    match subject {
        Some(subject) => this.find(vm, subject, Start::From(0)),
        None => no_match(vm),
    }
    .map(|found| found.is_some())
}

pub fn first_match(
    vm: &mut Vm,
    this: Regexp,
    subject: Value,
    from: Option<i64>,
    block: Option<Block>,
) -> Result<Value> {
    this.pattern(vm)?;
    let subject = subject.non_nil().map(|subject| to_subject(vm, subject)).transpose()?;
    let start = |subject: RString| match from.unwrap_or(0) {
        from @ 0.. => byte_offset(vm, subject, from).or(Some(subject.len())),
        from => byte_offset(vm, subject, from),
    };
    let found = match subject.zip(subject.and_then(start)) {
        Some((subject, start)) => this.find(vm, subject, Start::From(start)),
        None => no_match(vm),
    }?;
    match found.zip(block) {
        Some((found, block)) => vm.call_block(block, &[found.into()]),
        None => Ok(found.into()),
    }
}

pub fn is_match(vm: &mut Vm, this: Regexp, subject: Value, from: Option<i64>) -> Result<bool> {
    if subject.is_nil() {
        return Ok(false);
    }
    let subject = to_subject(vm, subject)?;
    match byte_offset(vm, subject, from.unwrap_or(0)) {
        Some(start) => this.search(vm, subject, Start::From(start), None),
        None => Ok(false),
    }
}
