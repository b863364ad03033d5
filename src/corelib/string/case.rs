//! Changing and ignoring the case of letters.

use std::cmp::Ordering;

use crate::corelib::support::chars::{Chars, Layout, check_not_dummy, in_place};
use crate::eval::prelude::*;
use crate::text::case::{Change, Rules};
use crate::text::watch::watching;

pub const METHODS: &[Row] = methods! {
    "upcase" => upcase,
    "upcase!" => in_place!(upcase, options: &[Value]),
    "downcase" => downcase,
    "downcase!" => in_place!(downcase, options: &[Value]),
    "capitalize" => capitalize,
    "capitalize!" => in_place!(capitalize, options: &[Value]),
    "swapcase" => swapcase,
    "swapcase!" => in_place!(swapcase, options: &[Value]),
    "casecmp" => compare,
    "casecmp?" => is_equal,
};

pub fn upcase(vm: &mut Vm, this: RString, options: &[Value]) -> Result<RString> {
    convert(vm, this, Change::Upper, options)
}

pub fn downcase(vm: &mut Vm, this: RString, options: &[Value]) -> Result<RString> {
    convert(vm, this, Change::Lower, options)
}

pub fn capitalize(vm: &mut Vm, this: RString, options: &[Value]) -> Result<RString> {
    convert(vm, this, Change::Capital, options)
}

pub fn swapcase(vm: &mut Vm, this: RString, options: &[Value]) -> Result<RString> {
    convert(vm, this, Change::Swap, options)
}

fn parse_options(vm: &Vm, change: Change, options: &[Value]) -> Result<(Change, Rules)> {
    let names: Vec<&[u8]> = options.iter().map(|name| name.cast().map_or(&[][..], |name| vm.name_of(name))).collect();
    let problem = match names[..] {
        [b"lithuanian"] => return Ok((change, Rules::Unicode)),
        [b"ascii"] => return Ok((change, Rules::Ascii)),
        [b"turkic"] | [b"turkic", b"lithuanian"] | [b"lithuanian", b"turkic"] => return Ok((change, Rules::Turkic)),
        [b"fold"] if change == Change::Lower => return Ok((Change::Fold, Rules::Unicode)),
        [b"fold"] => "option :fold only allowed for downcasing",
        [b"turkic" | b"lithuanian", _] => "invalid second option",
        [_] => "invalid option",
        _ => "too many options",
    };
    Err(vm.argument_error(problem))
}

#[inline]
fn convert(vm: &mut Vm, string: RString, change: Change, options: &[Value]) -> Result<RString> {
    let (change, rules) =
        if options.is_empty() { (change, Rules::Unicode) } else { parse_options(vm, change, options)? };
    let encoding = string.encoding();
    let by_bytes = match rules {
        _ if matches!(encoding, Encoding::BINARY | Encoding::US_ASCII) => true,
        Rules::Ascii => encoding.is_utf8() || Chars::of(vm, string).layout == Layout::Bytes,
        Rules::Unicode => string.is_ascii(vm),
        Rules::Turkic => false,
    };
    check_not_dummy(vm, encoding)?;
    if by_bytes {
        let copy = string.duplicate(vm);
        change.apply_to_ascii(copy.bytes_mut(vm));
        copy.set_code_range(string.known_code_range());
        return Ok(copy);
    }
    let mut bytes = Vec::new();
    Chars::of(vm, string).in_stretches(vm, |stretch| {
        let change = if change == Change::Capital && !bytes.is_empty() { Change::Lower } else { change };
        let changed = change.apply(stretch.bytes, encoding, rules);
        let changed = changed.ok_or_else(|| vm.argument_error("input string invalid"))?;
        if bytes.is_empty() {
            bytes = changed
        } else {
            bytes.extend(changed)
        }
        Ok(())
    })?;
    Ok(vm.new_string_in(&bytes, encoding))
}

/// `other` as a String, if it is one whose encoding goes with that of `string`.
fn comparable(vm: &mut Vm, string: RString, other: Value) -> Result<Option<RString>> {
    Ok(vm.try_convert(other, "to_str")?.filter(|&other| vm.compatible_encoding(string, other).is_some()))
}

/// Ignores the case of ASCII letters only.
pub fn compare(vm: &mut Vm, this: RString, other: Value) -> Result<Option<Ordering>> {
    let Some(other) = comparable(vm, this, other)? else { return Ok(None) };
    let (one, other) = (Chars::of(vm, this), Chars::of(vm, other));
    if one.layout != Layout::Mixed && other.layout != Layout::Mixed {
        let lower = u8::to_ascii_lowercase;
        return Ok(Some(one.bytes.iter().map(lower).cmp(other.bytes.iter().map(lower))));
    }
    let lower = |(code, _)| u8::try_from(code).map_or(code, |byte| byte.to_ascii_lowercase().into());
    Ok(Some(watching(vm, one.coded(), |codes| codes.map(lower).cmp(other.coded().map(lower)))?))
}

pub fn is_equal(vm: &mut Vm, this: RString, other: Value) -> Result<Option<bool>> {
    let Some(other) = comparable(vm, this, other)? else { return Ok(None) };
    if this.is_ascii(vm) && other.is_ascii(vm) {
        return Ok(Some(this.bytes(vm).eq_ignore_ascii_case(other.bytes(vm))));
    }
    let (one, other) = (convert(vm, this, Change::Fold, &[])?, convert(vm, other, Change::Fold, &[])?);
    Ok(Some(one.equals(vm, other)))
}
