//! What a String method looks for: a Regexp, or plain text.

use super::Regexp;
use crate::corelib::support::chars::Chars;
use crate::eval::prelude::*;
use crate::text::regexp::{LONGEST_SUBJECT, Spans, Start};
use crate::text::search;

#[derive(Clone, Copy)]
pub enum Needle {
    Text(RString),
    Regexp(Regexp),
}

impl From<Needle> for Value {
    fn from(needle: Needle) -> Value {
        match needle {
            Needle::Text(text) => text.into(),
            Needle::Regexp(regexp) => regexp.into(),
        }
    }
}

impl Needle {
    /// A Regexp, or what `to_str` gives.
    #[inline]
    pub fn try_from(vm: &mut Vm, value: Value) -> Result<Option<Needle>> {
        match value.cast() {
            Some(regexp) => Ok(Some(Needle::Regexp(regexp))),
            None => Ok(vm.try_convert(value, "to_str")?.map(Needle::Text)),
        }
    }

    /// For the methods whose error asks for a Regexp.
    #[inline]
    pub fn pattern(vm: &mut Vm, value: Value) -> Result<Needle> {
        Needle::try_from(vm, value)?.ok_or_else(|| vm.wrong_type_error(value, "Regexp"))
    }

    /// For the methods whose error asks for a String.
    #[inline]
    pub fn text(vm: &mut Vm, value: Value) -> Result<Needle> {
        value.cast().map_or_else(|| vm.to_string(value).map(Needle::Text), |regexp| Ok(Needle::Regexp(regexp)))
    }

    /// Whether there is a match from byte `from` on. This leaves `$~` alone.
    #[inline]
    pub fn search(self, vm: &mut Vm, subject: RString, from: usize, spans: &mut Spans) -> Result<bool> {
        match self {
            Needle::Regexp(regexp) => regexp.search(vm, subject, Start::From(from), Some(spans)),
            Needle::Text(_) if subject.len() > LONGEST_SUBJECT => {
                Err(vm.range_error("string too long to match (2 GiB or more)"))
            }
            Needle::Text(text) => {
                let found = find_text(vm, subject, text, Start::From(from))?;
                Ok(found.map(|at| *spans = Spans::of(at..at + text.len())).is_some())
            }
        }
    }
}

/// The byte at which `text` is found.
#[inline]
pub fn find_text(vm: &Vm, subject: RString, text: RString, mut start: Start) -> Result<Option<usize>> {
    vm.common_encoding(subject, text)?;
    let (haystack, needle) = (subject.bytes(vm), text.bytes(vm));
    if !text.is_valid(vm) && !matches!(start, Start::At(_)) {
        return Ok(None);
    }
    loop {
        let found = match start {
            Start::From(from) => haystack.get(from..).and_then(|rest| search::find(rest, needle)).map(|at| from + at),
            Start::BackFrom(from) => search::find_last(&haystack[..haystack.len().min(from + needle.len())], needle),
            Start::At(at) => {
                let is_there = haystack.get(at..).is_some_and(|rest| rest.starts_with(needle));
                return Ok((is_there && is_boundary(vm, subject, at + needle.len())).then_some(at));
            }
        };
        start = match (found, start) {
            (Some(at), Start::From(_)) if !is_boundary(vm, subject, at) => Start::From(at + 1),
            (Some(at), _) if !is_boundary(vm, subject, at) => Start::BackFrom(at - 1),
            _ => return Ok(found),
        };
    }
}

#[inline]
fn is_narrow(vm: &Vm, string: RString) -> bool {
    string.is_ascii(vm) || string.encoding().is_single_byte()
}

/// Whether byte `at` is not inside a character.
#[inline]
pub fn is_boundary(vm: &Vm, string: RString, at: usize) -> bool {
    at >= string.len() || is_narrow(vm, string) || string.encoding().char_start(string.bytes(vm), at) == at
}

/// The end of the character at byte `at`. From the end of the String, that is one byte past it.
#[inline]
pub fn step(vm: &Vm, string: RString, at: usize) -> usize {
    at + string.bytes(vm).get(at..).filter(|rest| !rest.is_empty()).map_or(1, |rest| string.encoding().char_width(rest))
}

/// How many characters come before byte `at`.
#[inline]
pub fn char_offset(vm: &Vm, string: RString, at: usize) -> usize {
    Chars::of(vm, string).count_before(at)
}

/// Where the character at `index` starts. A negative index counts from the end, and the length is in range.
#[inline]
pub fn byte_offset(vm: &Vm, string: RString, index: i64) -> Option<usize> {
    Chars::of(vm, string).offset(index)
}
