//! Taking characters off the ends of a String. Each function finds the bytes to keep.

use std::ops::Range;

use super::each::line_separator;
use super::translate::selection;
use crate::corelib::support::chars::{Chars, Layout, check_not_dummy, invalid_bytes_error};
use crate::eval::prelude::*;

/// The row for a method that returns the kept part.
macro_rules! copying {
    ($kept:ident $(, $argument:ident: $type:ty)*) => {
        |vm: &mut Vm, this: RString $(, $argument: $type)*| -> Result<RString> {
            $kept(vm, this $(, $argument)*).map(|kept| this.substring(vm, kept))
        }
    };
}

/// The row for its twin that ends in `!`.
macro_rules! in_place {
    ($kept:ident $(, $argument:ident: $type:ty)*) => {
        |vm: &mut Vm, Mut(this): Mut<RString> $(, $argument: $type)*| -> Result<Option<RString>> {
            $kept(vm, this $(, $argument)*).map(|kept| keep_only(vm, this, kept))
        }
    };
}

pub const METHODS: &[Row] = methods! {
    "strip" => copying!(stripped, selectors: &[Value]),
    "strip!" => in_place!(stripped, selectors: &[Value]),
    "lstrip" => copying!(left_stripped, selectors: &[Value]),
    "lstrip!" => in_place!(left_stripped, selectors: &[Value]),
    "rstrip" => copying!(right_stripped, selectors: &[Value]),
    "rstrip!" => in_place!(right_stripped, selectors: &[Value]),
    "chomp" => copying!(chomped, ending: Option<Value>),
    "chomp!" => in_place!(chomped, ending: Option<Value>),
    "chop" => copying!(chopped),
    "chop!" => in_place!(chopped),
    "delete_prefix" => copying!(without_prefix, prefix: RString),
    "delete_prefix!" => in_place!(without_prefix, prefix: RString),
    "delete_suffix" => copying!(without_suffix, suffix: RString),
    "delete_suffix!" => in_place!(without_suffix, suffix: RString),
};

fn keep_only(vm: &mut Vm, string: RString, kept: Range<usize>) -> Option<RString> {
    (kept.len() < string.len()).then(|| {
        string.splice(vm, kept.end..string.len(), b"");
        string.splice(vm, 0..kept.start, b"");
        string
    })
}

#[inline]
fn is_blank(code: u32) -> bool {
    matches!(code, 0 | 0x09..=0x0D | 0x20)
}

/// How many bytes at the start are characters that `strips` accepts.
fn leading(vm: &Vm, string: RString, strips: impl Fn(u32) -> bool) -> Result<usize> {
    let (chars, mut at) = (Chars::of(vm, string), 0);
    if chars.layout == Layout::Bytes {
        return Ok(chars.bytes.iter().take_while(|&&byte| strips(byte.into())).count());
    }
    while at < chars.bytes.len() {
        match chars.encoding.first_char(&chars.bytes[at..]) {
            Some((code, width)) if strips(code) => at += width,
            Some(_) => break,
            None => return Err(invalid_bytes_error(vm, chars.encoding)),
        }
        vm.check_stop()?;
    }
    Ok(at)
}

/// How many bytes are left without the last characters that `strips` accepts.
fn before_trailing(vm: &Vm, string: RString, strips: impl Fn(u32) -> bool) -> Result<usize> {
    let (chars, mut end) = (Chars::of(vm, string), string.len());
    check_not_dummy(vm, chars.encoding)?;
    if chars.encoding != Encoding::BINARY && !string.is_valid(vm) {
        let message = format!("invalid byte sequence in {}", chars.encoding.name());
        return Err(vm.error(vm.classes.compatibility_error, message));
    }
    if chars.layout == Layout::Bytes {
        return Ok(end - chars.bytes.iter().rev().take_while(|&&byte| strips(byte.into())).count());
    }
    while let Some((_, width)) = chars.encoding.last_char(&chars.bytes[..end]).filter(|last| strips(last.0)) {
        end -= width;
        vm.check_stop()?;
    }
    Ok(end)
}

#[inline]
fn strip_sides(vm: &mut Vm, string: RString, selectors: &[Value], left: bool, right: bool) -> Result<Range<usize>> {
    let selected = (!selectors.is_empty()).then(|| selection(vm, string, selectors)).transpose()?;
    let strips = |code| selected.as_ref().map_or(is_blank(code), |selected| selected.contains(code));
    let start = if left { leading(vm, string, strips)? } else { 0 };
    let end = if right { before_trailing(vm, string, strips)? } else { string.len() };
    Ok(start.min(end)..end)
}

fn stripped(vm: &mut Vm, string: RString, selectors: &[Value]) -> Result<Range<usize>> {
    strip_sides(vm, string, selectors, true, true)
}

fn left_stripped(vm: &mut Vm, string: RString, selectors: &[Value]) -> Result<Range<usize>> {
    strip_sides(vm, string, selectors, true, false)
}

fn right_stripped(vm: &mut Vm, string: RString, selectors: &[Value]) -> Result<Range<usize>> {
    strip_sides(vm, string, selectors, false, true)
}

/// `bytes` without its last character, if that is the control character `control`.
#[inline]
fn without_control(bytes: &[u8], encoding: Encoding, control: u8) -> Option<&[u8]> {
    match encoding.unit() {
        1 => bytes.strip_suffix(&[control]),
        unit => bytes.strip_suffix(&*encoding.encode_ascii(&[control])).filter(|rest| rest.len() % unit == 0),
    }
}

/// `bytes` without a last "\n" or "\r\n".
#[inline]
fn without_newline(bytes: &[u8], encoding: Encoding) -> Option<&[u8]> {
    without_control(bytes, encoding, b'\n').map(|rest| without_control(rest, encoding, b'\r').unwrap_or(rest))
}

fn chomped(vm: &mut Vm, string: RString, ending: Option<Value>) -> Result<Range<usize>> {
    let Some(ending) = line_separator(vm, ending)? else { return Ok(0..string.len()) };
    let (bytes, encoding) = (string.bytes(vm), string.encoding());
    let rest = match ending.bytes(vm) {
        [] => std::iter::successors(Some(bytes), |rest| without_newline(rest, encoding)).last(),
        only if without_control(only, ending.encoding(), b'\n') == Some(b"") => {
            without_newline(bytes, encoding).or_else(|| without_control(bytes, encoding, b'\r'))
        }
        _ => return without_suffix(vm, string, ending),
    };
    Ok(0..rest.unwrap_or(bytes).len())
}

fn chopped(vm: &mut Vm, string: RString) -> Result<Range<usize>> {
    let (bytes, encoding) = (string.bytes(vm), string.encoding());
    let before_last = || encoding.char_start(bytes, bytes.len().saturating_sub(1));
    Ok(0..without_newline(bytes, encoding).map_or_else(before_last, <[u8]>::len))
}

fn without_prefix(vm: &mut Vm, string: RString, prefix: RString) -> Result<Range<usize>> {
    vm.common_encoding(string, prefix)?;
    let chars = Chars::of(vm, string);
    let is_there = chars.bytes.starts_with(prefix.bytes(vm)) && chars.is_boundary(prefix.len());
    Ok(if is_there { prefix.len() } else { 0 }..string.len())
}

fn without_suffix(vm: &mut Vm, string: RString, suffix: RString) -> Result<Range<usize>> {
    vm.common_encoding(string, suffix)?;
    let start = Chars::of(vm, string).suffix_start(suffix.bytes(vm)).filter(|_| suffix.is_valid(vm));
    Ok(0..start.unwrap_or(string.len()))
}
