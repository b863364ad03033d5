//! Making longer Strings: joining, repeating and padding.

use crate::corelib::support::chars::{Chars, Layout, encode_code_point};
use crate::eval::prelude::*;
use crate::object::CodeRange;
use crate::text::watch::watching;

pub const METHODS: &[Row] = methods! {
    "+" => plus,
    "*" => repeat,
    "<<" => append,
    "concat" => append_all,
    "prepend" => prepend,
    "reverse" => reverse,
    "reverse!" => reverse_in_place,
    "ljust" => |vm: &mut Vm, this: RString, width: i64, pad: Option<RString>| justify(vm, this, width, pad, |_| 0),
    "rjust" => |vm: &mut Vm, this: RString, width: i64, pad: Option<RString>| justify(vm, this, width, pad, |all| all),
    "center" => |vm: &mut Vm, this: RString, width: i64, pad: Option<RString>| {
        justify(vm, this, width, pad, |all| all / 2)
    },
};

fn plus(vm: &mut Vm, this: RString, other: RString) -> Result<RString> {
    let encoding = vm.common_encoding(this, other)?;
    vm.reserve(this.len() + other.len())?;
    let sum = vm.new_string_joining(&[this.bytes(vm), other.bytes(vm)], encoding);
    if this.known_code_range() == Some(CodeRange::Ascii) && other.known_code_range() == Some(CodeRange::Ascii) {
        sum.set_code_range(Some(CodeRange::Ascii));
    }
    Ok(sum)
}

/// Checks that `count` pieces of `size` bytes, and `extra` more, fit in memory.
fn reserve_product(vm: &mut Vm, count: usize, size: usize, extra: usize) -> Result<usize> {
    let total = count.checked_mul(size).and_then(|product| product.checked_add(extra));
    let total =
        total.filter(|&total| total < i64::MAX as usize).ok_or_else(|| vm.argument_error("argument too big"))?;
    vm.reserve(total).map(|()| total)
}

fn repeat(vm: &mut Vm, this: RString, times: i64) -> Result<RString> {
    let times = usize::try_from(times).map_err(|_| vm.argument_error("negative argument"))?;
    let total = reserve_product(vm, times, this.len(), 0)?;
    let result = vm.new_string_with_capacity(total, this.encoding());
    append_repeated(vm, result, this, total);
    Ok(result)
}

/// Appends `len` bytes of `pattern` repeated, a few kilobytes at a time.
fn append_repeated(vm: &mut Vm, string: RString, pattern: RString, len: usize) {
    const BATCH: usize = 4096;
    match *pattern.bytes(vm) {
        [] => {}
        [byte] if len <= 64 => string.append(vm, &[byte; 64][..len]),
        ref bytes => {
            let batch = bytes.repeat(len.min(BATCH).div_ceil(bytes.len()).max(1));
            (0..len).step_by(batch.len()).for_each(|done| string.append(vm, &batch[..batch.len().min(len - done)]));
        }
    }
}

#[inline]
fn append(vm: &mut Vm, Mut(this): Mut<RString>, other: Value) -> Result<RString> {
    if other.is_integer() {
        return append_code_point(vm, this, other).map(|()| this);
    }
    let other = vm.to_string(other)?;
    vm.reserve(other.len())?;
    vm.append(this, other).map(|()| this)
}

fn append_code_point(vm: &mut Vm, string: RString, code: Value) -> Result<()> {
    match (code.as_fixnum(), string.encoding()) {
        (None, _) => return Err(vm.range_error("bignum out of char range")),
        (Some(code @ 0..0x80), Encoding::UTF_8) | (Some(code @ 0..=0xFF), Encoding::BINARY) => {
            string.append(vm, &[code as u8]);
        }
        (Some(code @ 0x80..=0xFF), Encoding::US_ASCII) => {
            string.set_encoding(Encoding::BINARY);
            string.append(vm, &[code as u8]);
        }
        (Some(code), encoding) => {
            let bytes = encode_code_point(vm, code, encoding)?;
            string.append(vm, &bytes);
        }
    }
    Ok(())
}

/// The parts are joined first, since the receiver may be among them.
fn append_all(vm: &mut Vm, this: Mut<RString>, parts: &[Value]) -> Result<RString> {
    if let [only] = *parts {
        return append(vm, this, only);
    }
    let joined = vm.new_string_with_capacity(0, this.encoding());
    parts.iter().try_for_each(|&part| append(vm, Mut(joined), part).map(drop))?;
    append(vm, this, joined.into())
}

fn prepend(vm: &mut Vm, Mut(this): Mut<RString>, parts: &[Value]) -> Result<RString> {
    let joined = vm.new_string_with_capacity(0, this.encoding());
    for &part in parts {
        let part = vm.to_string(part)?;
        append(vm, Mut(joined), part.into())?;
    }
    super::index::splice(vm, this, 0..0, joined).map(|()| this)
}

fn reverse(vm: &mut Vm, this: RString) -> Result<RString> {
    let (chars, result) = (Chars::of(vm, this), this.duplicate(vm));
    if chars.layout == Layout::Bytes {
        result.bytes_mut(vm).reverse();
        result.set_code_range(this.known_code_range());
    } else {
        let backwards: Vec<u8> =
            watching(vm, chars.iter(), |chars| chars.flat_map(|char| char.iter().rev()).copied().collect())?;
        result.bytes_mut(vm).iter_mut().zip(backwards.iter().rev()).for_each(|(slot, &byte)| *slot = byte);
    }
    Ok(result)
}

fn reverse_in_place(vm: &mut Vm, Mut(this): Mut<RString>) -> Result<RString> {
    let reversed = reverse(vm, this)?;
    this.replace(vm, reversed);
    Ok(this)
}

/// `share` says how many of the padding characters go on the left.
fn justify(vm: &mut Vm, this: RString, width: i64, pad: Option<RString>, share: fn(usize) -> usize) -> Result<RString> {
    let encoding = pad.map_or(Ok(this.encoding()), |pad| vm.common_encoding(this, pad))?;
    let pad = pad.unwrap_or_else(|| vm.new_string_in(&encoding.encode_ascii(b" "), encoding));
    if pad.is_empty() {
        return Err(vm.argument_error("zero width padding"));
    }
    let missing = usize::try_from(width).unwrap_or(0).saturating_sub(Chars::of(vm, this).count());
    if missing == 0 {
        return Ok(this.duplicate(vm));
    }
    let period = Chars::of(vm, pad).count();
    reserve_product(vm, missing / period, pad.len(), this.len())?;
    let [left, right] = [share(missing), missing - share(missing)]
        .map(|count| count / period * pad.len() + Chars::of(vm, pad).offset((count % period) as i64).unwrap_or(0));
    let result = vm.new_string_with_capacity(left + this.len() + right, encoding);
    append_repeated(vm, result, pad, left);
    result.append_string(vm, this);
    append_repeated(vm, result, pad, right);
    Ok(result)
}
