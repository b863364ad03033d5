//! The methods that take sets of characters written like `"^a-z"`.

use smallvec::SmallVec;

use crate::corelib::support::chars::{Chars, Layout, encode_code_point, in_place};
use crate::eval::prelude::*;
use crate::text::search;
use crate::text::selector::{Selection, Selector, Translation};
use crate::text::watch::watching;

pub const METHODS: &[Row] = methods! {
    "count" => count,
    "delete" => delete,
    "delete!" => in_place!(delete, selectors: &[Value]),
    "squeeze" => squeeze,
    "squeeze!" => in_place!(squeeze, selectors: &[Value]),
    "tr" => translate,
    "tr!" => in_place!(translate, from: RString, to: RString),
    "tr_s" => translate_and_squeeze,
    "tr_s!" => in_place!(translate_and_squeeze, from: RString, to: RString),
};

fn parse(vm: &Vm, text: RString, may_negate: bool) -> Result<Selector> {
    let codes = Chars::valid(vm, text)?.coded().map(|(code, _)| code);
    watching(vm, codes, |codes| Selector::parse(codes, may_negate))?.map_err(|ends| {
        let shown = match ends.map(|end| char::from_u32(end).filter(char::is_ascii)) {
            [Some(first), Some(last)] => format!(" \"{first}-{last}\""),
            _ => String::new(),
        };
        vm.argument_error(format!("invalid range{shown} in string transliteration"))
    })
}

/// The characters that are in all the sets.
pub fn selection(vm: &mut Vm, string: RString, selectors: &[Value]) -> Result<Selection> {
    let mut selection = Selection::everything();
    for &selector in selectors {
        let selector = vm.to_string(selector)?;
        vm.common_encoding(string, selector)?;
        selection.narrow(parse(vm, selector, true)?);
    }
    Ok(selection)
}

fn required_selection(vm: &mut Vm, string: RString, selectors: &[Value]) -> Result<Selection> {
    if selectors.is_empty() { Err(vm.arity_error(0, 1, None)) } else { selection(vm, string, selectors) }
}

/// The String's characters, or its bytes if `selection` would make no difference between the two.
fn units<'vm>(vm: &'vm Vm, string: RString, selection: &Selection) -> Result<Chars<'vm>> {
    let chars = Chars::valid(vm, string)?;
    Ok(if chars.layout == Layout::Utf8 && selection.is_ascii() { Chars::bytewise(chars.bytes) } else { chars })
}

fn count(vm: &mut Vm, this: RString, selectors: &[Value]) -> Result<usize> {
    if let [only] = *selectors
        && let Some(&[byte @ 0..0x80]) = only.cast::<RString>().map(|only| only.bytes(vm))
        && Chars::of(vm, this).layout != Layout::Mixed
    {
        return Ok(memchr::memchr_iter(byte, this.bytes(vm)).count());
    }
    let selection = required_selection(vm, this, selectors)?;
    let chars = units(vm, this, &selection)?;
    Ok(match chars.layout {
        Layout::Bytes => chars.bytes.iter().filter(|&&byte| selection.contains(byte.into())).count(),
        _ => watching(vm, chars.coded(), |codes| codes.filter(|&(code, _)| selection.contains(code)).count())?,
    })
}

/// A copy with only the characters that `keeps` accepts.
#[inline]
fn filter(vm: &Vm, string: RString, chars: Chars, mut keeps: impl FnMut(u32) -> bool) -> Result<RString> {
    let mut kept = SmallVec::<[u8; 128]>::from_elem(0, chars.bytes.len());
    let mut len = 0;
    chars.in_stretches(vm, |stretch| {
        len += copy_kept(stretch, &mut kept[len..], &mut keeps);
        Ok(())
    })?;
    Ok(vm.new_string_in(&kept[..len], string.encoding()))
}

/// Returns how many bytes it put in `out`, which has room for all of `chars`.
#[inline]
fn copy_kept(chars: Chars, out: &mut [u8], keeps: &mut impl FnMut(u32) -> bool) -> usize {
    let mut len = 0;
    // A byte is written, and then counted or not, since a branch on `keeps` would be hard to predict.
    if chars.layout == Layout::Bytes {
        for &byte in chars.bytes {
            out[len] = byte;
            len += usize::from(keeps(byte.into()));
        }
        return len;
    }
    let mut at = 0;
    while let Some(&byte) = chars.bytes.get(at) {
        if chars.layout == Layout::Utf8 && byte.is_ascii() {
            out[len] = byte;
            len += usize::from(keeps(byte.into()));
            at += 1;
            continue;
        }
        let char = &chars.bytes[at..at + chars.width_at(at)];
        if keeps(chars.code_of(char)) {
            out[len..len + char.len()].copy_from_slice(char);
            len += char.len();
        }
        at += char.len();
    }
    len
}

fn delete(vm: &mut Vm, this: RString, selectors: &[Value]) -> Result<RString> {
    let selection = required_selection(vm, this, selectors)?;
    filter(vm, this, units(vm, this, &selection)?, |code| !selection.contains(code))
}

fn squeeze(vm: &mut Vm, this: RString, selectors: &[Value]) -> Result<RString> {
    let selection = selection(vm, this, selectors)?;
    let chars = units(vm, this, &selection)?;
    if chars.layout == Layout::Bytes {
        return squeeze_bytes(vm, this, |byte| selection.contains(byte.into()));
    }
    // No character has this code.
    let mut previous = u32::MAX;
    filter(vm, this, chars, |code| (std::mem::replace(&mut previous, code) != code) | !selection.contains(code))
}

fn squeeze_bytes(vm: &Vm, string: RString, is_selected: impl Fn(u8) -> bool) -> Result<RString> {
    let mut rest = string.bytes(vm);
    let mut kept = Vec::new();
    while let Some(at) = search::find_repeat(rest, &is_selected) {
        kept.reserve(rest.len());
        kept.extend_from_slice(&rest[..at]);
        rest = &rest[at + rest[at..].iter().take_while(|&&byte| byte == rest[at]).count()..];
        vm.check_stop()?;
    }
    Ok(if kept.is_empty() { string.duplicate(vm) } else { vm.new_string_joining(&[&kept, rest], string.encoding()) })
}

fn translate(vm: &mut Vm, this: RString, from: RString, to: RString) -> Result<RString> {
    map_characters(vm, this, from, to, false)
}

fn translate_and_squeeze(vm: &mut Vm, this: RString, from: RString, to: RString) -> Result<RString> {
    map_characters(vm, this, from, to, true)
}

fn map_characters(vm: &mut Vm, string: RString, from: RString, to: RString, squeezes: bool) -> Result<RString> {
    if string.is_empty() || to.is_empty() {
        return if string.is_empty() { Ok(string.duplicate(vm)) } else { delete(vm, string, &[from.into()]) };
    }
    let encoding = match (vm.common_encoding(string, from)?, vm.common_encoding(string, to)?) {
        (one, other) if one == other => one,
        _ => vm.common_encoding(from, to)?,
    };
    vm.reserve(string.len() * if to.is_ascii(vm) { 1 } else { 4 })?;
    let translation = Translation::new(parse(vm, from, true)?, parse(vm, to, false)?);
    let chars = Chars::valid(vm, string)?;
    if chars.layout == Layout::Bytes && !squeezes && (to.is_ascii(vm) || to.encoding().is_single_byte()) {
        let (table, copy) = (translation.byte_table(), string.duplicate(vm));
        copy.bytes_mut(vm).iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
        if !to.is_ascii(vm) {
            copy.set_encoding(encoding);
        }
        return Ok(copy);
    }
    let mut changed = Selection::everything();
    changed.narrow(parse(vm, from, true)?);
    let (mut bytes, mut previous) = (Vec::with_capacity(string.len()), None);
    for (code, char) in chars.coded() {
        let mapped = if changed.contains(code) { translation.get(code) } else { None };
        match mapped {
            None if let [byte] = *char => bytes.push(byte),
            None => bytes.extend_from_slice(char),
            Some(_) if squeezes && mapped == previous => {}
            Some(code @ 0..0x80) if encoding.is_ascii_compatible() => bytes.push(code as u8),
            Some(code) => bytes.extend_from_slice(&encode_code_point(vm, code.into(), encoding)?),
        }
        previous = mapped;
        vm.check_stop()?;
    }
    Ok(vm.new_string_in(&bytes, if bytes == chars.bytes { string.encoding() } else { encoding }))
}
