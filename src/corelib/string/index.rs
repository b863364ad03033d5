//! Reading and replacing the part of a String that an index, a Range, a String or a Regexp picks.

use std::ops::Range;

use smallvec::SmallVec;

use super::basics::find;
use super::find::match_span;
use crate::corelib::regexp::Regexp;
use crate::corelib::support::chars::Chars;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "[]" | "slice" => slice,
    "[]=" => assign,
    "slice!" => extract,
    "insert" => insert,
    "chr" => |vm: &mut Vm, this: RString| this.substring(vm, 0..this.encoding().char_width(this.bytes(vm))),
};

/// The arguments that pick a part, once converted. Converting can change the String, so it comes first.
#[derive(Clone, Copy)]
enum Selector {
    Index(i64),
    Counted(i64, i64),
    Range(IndexRange, RRange),
    Text(RString),
    Capture { regexp: Regexp, group: Value },
}

impl Selector {
    #[inline(always)]
    fn new(vm: &mut Vm, first: Value, second: Option<Value>) -> Result<Selector> {
        Ok(match second {
            None if let Some(index) = first.as_fixnum() => Selector::Index(index),
            None if let Some(range) = first.cast() => Selector::Range(vm.index_range(range)?, range),
            None if let Some(text) = first.cast() => Selector::Text(text),
            _ if let Some(regexp) = first.cast() => {
                Selector::Capture { regexp, group: second.unwrap_or(Value::fixnum(0)) }
            }
            None => Selector::Index(vm.to_i64(first)?),
            Some(count) => Selector::Counted(vm.to_i64(first)?, vm.to_i64(count)?),
        })
    }

    /// The bytes of the part, if there is one.
    #[inline(always)]
    fn locate(self, vm: &mut Vm, string: RString) -> Result<Option<Range<usize>>> {
        Ok(match self {
            Selector::Index(index) => Chars::of(vm, string).one(index),
            Selector::Counted(index, count) => Chars::of(vm, string).counted(index, count),
            Selector::Range(range, _) => Chars::of(vm, string).within(range),
            Selector::Text(text) => find(vm, string, text)?.map(|start| start..start + text.len()),
            Selector::Capture { regexp, group } => match_span(vm, regexp, string, group)?,
        })
    }

    /// The error for assigning to a part that is not there.
    fn missing_error(self, vm: &mut Vm, string: RString) -> Result<Unwind> {
        Ok(match self {
            Selector::Counted(_, count) if count < 0 => vm.index_error(format!("negative length {count}")),
            Selector::Index(index) | Selector::Counted(index, _) => {
                vm.index_error(format!("index {index} out of string"))
            }
            Selector::Range(_, range) => out_of_range_error(vm, range),
            Selector::Text(_) => vm.index_error("string not matched"),
            Selector::Capture { regexp, group } => {
                let Some(found) = vm.call_original(regexp, "match", &[string.into()])?.non_nil() else {
                    return Ok(vm.index_error("regexp not matched"));
                };
                let count = vm.call_original(found, "size", &[])?.as_fixnum().unwrap_or(0);
                match group.as_fixnum() {
                    Some(index) if index.abs() >= count => vm.index_error(format!("index {index} out of regexp")),
                    _ => vm
                        .inspect_text(group)
                        .map(|group| vm.index_error(format!("regexp group {group} not matched")))?,
                }
            }
        })
    }
}

#[cold]
pub fn out_of_range_error(vm: &mut Vm, range: RRange) -> Unwind {
    vm.inspect_text(range.into()).map_or_else(|unwind| unwind, |shown| vm.range_error(shown + " out of range"))
}

pub fn slice(vm: &mut Vm, this: RString, first: Value, second: Option<Value>) -> Result<Option<RString>> {
    let selector = Selector::new(vm, first, second)?;
    Ok(selector.locate(vm, this)?.map(|part| match selector {
        Selector::Text(text) => text.duplicate(vm),
        _ => this.substring(vm, part),
    }))
}

fn extract(vm: &mut Vm, Mut(this): Mut<RString>, first: Value, second: Option<Value>) -> Result<Option<RString>> {
    Ok(Selector::new(vm, first, second)?.locate(vm, this)?.map(|part| {
        let removed = this.substring(vm, part.clone());
        this.splice(vm, part, b"");
        removed
    }))
}

fn assign(vm: &mut Vm, Mut(this): Mut<RString>, first: Value, second: Value, third: Option<Value>) -> Result<Value> {
    let value = third.unwrap_or(second);
    let selector = match Selector::new(vm, first, third.map(|_| second))? {
        Selector::Index(index) => Selector::Counted(index, 1),
        selector => selector,
    };
    let Some(part) = selector.locate(vm, this)? else { return Err(selector.missing_error(vm, this)?) };
    let replacement = vm.to_string(value)?;
    splice(vm, this, part, replacement).map(|()| value)
}

fn insert(vm: &mut Vm, Mut(this): Mut<RString>, index: i64, text: RString) -> Result<RString> {
    let at = match index {
        -1 => Some(this.len()),
        _ => Chars::of(vm, this).offset(index + i64::from(index < 0)),
    };
    let at = at.ok_or_else(|| vm.index_error(format!("index {} out of string", index + i64::from(index < 0))))?;
    splice(vm, this, at..at, text).map(|()| this)
}

/// Replaces some bytes of `string`, which takes the encoding that suits both.
pub fn splice(vm: &mut Vm, string: RString, part: Range<usize>, replacement: RString) -> Result<()> {
    let encoding = vm.common_encoding(string, replacement)?;
    vm.reserve(replacement.len())?;
    // A conversion method may have shortened the String since the part was found.
    let part = part.start.min(string.len())..part.end.min(string.len());
    let bytes = SmallVec::<[u8; 32]>::from_slice(replacement.bytes(vm));
    string.splice(vm, part, &bytes);
    if encoding != string.encoding() {
        string.set_encoding(encoding);
    }
    Ok(())
}
