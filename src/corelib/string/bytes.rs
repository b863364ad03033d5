//! A String as bytes, whatever its encoding.

use std::ops::Range;

use super::index::{out_of_range_error, splice};
use crate::corelib::support::chars::Chars;
use crate::corelib::support::packing::low_bits;
use crate::eval::prelude::*;
use crate::object::CodeRange;

pub const METHODS: &[Row] = methods! {
    "bytesize" => |_: &mut Vm, this: RString| this.len(),
    "getbyte" => get,
    "setbyte" => set,
    "byteslice" => slice,
    "bytesplice" => replace_part,
    "append_as_bytes" => append,
    "sum" => checksum,
};

#[inline]
fn position(index: i64, len: usize) -> Option<usize> {
    Some(if index < 0 { index + len as i64 } else { index } as usize).filter(|&at| at < len)
}

fn get(vm: &mut Vm, this: RString, index: i64) -> Option<Value> {
    position(index, this.len()).map(|at| Value::fixnum(this.bytes(vm)[at].into()))
}

fn set(vm: &mut Vm, Mut(this): Mut<RString>, index: i64, value: Value) -> Result<Value> {
    let byte = low_bits(vm.to_integer(value)?) as u8;
    let at = position(index, this.len()).ok_or_else(|| vm.index_error(format!("index {index} out of string")))?;
    let still_ascii = this.known_code_range().filter(|&known| known == CodeRange::Ascii && byte.is_ascii());
    this.bytes_mut(vm)[at] = byte;
    this.set_code_range(still_ascii);
    Ok(value)
}

fn slice(vm: &mut Vm, this: RString, first: Value, count: Option<i64>) -> Result<Option<RString>> {
    let part = match (first.cast::<RRange>(), count) {
        (Some(range), None) => vm.index_range(range)?.within(this.len()),
        (_, None) => position(vm.to_i64(first)?, this.len()).map(|at| at..at + 1),
        (_, Some(count)) => IndexRange::counted(vm.to_i64(first)?, count, this.len()),
    };
    Ok(part.map(|part| this.substring(vm, part)))
}

/// The bytes that a Range, or an index and a length, pick. They must be whole characters.
fn whole_characters(vm: &mut Vm, string: RString, selector: &[Value]) -> Result<Range<usize>> {
    let part = match *selector {
        [index, count] => match (vm.to_i64(index)?, vm.to_i64(count)?) {
            (_, count @ ..0) => Err(vm.index_error(format!("negative length {count}"))),
            (index, count) => IndexRange::counted(index, count, string.len())
                .ok_or_else(|| vm.index_error(format!("index {index} out of string"))),
        },
        [range] => {
            let range = vm.expect(range)?;
            vm.index_range(range)?.within(string.len()).ok_or_else(|| out_of_range_error(vm, range))
        }
        _ => Ok(0..string.len()),
    }?;
    match [part.start, part.end].into_iter().find(|&at| !Chars::of(vm, string).is_boundary(at)) {
        Some(at) => Err(vm.index_error(format!("offset {at} does not land on character boundary"))),
        None => Ok(part),
    }
}

fn replace_part(vm: &mut Vm, Mut(this): Mut<RString>, arguments: &[Value]) -> Result<RString> {
    let text_at = match arguments {
        [first, _, _] if first.is_integer() => 2,
        [_, _] | [_, _, _] => 1,
        [_, _, _, _, _] => 2,
        _ => {
            let given = arguments.len();
            return Err(vm.argument_error(format!("wrong number of arguments (given {given}, expected 2, 3, or 5)")));
        }
    };
    let target = whole_characters(vm, this, &arguments[..text_at])?;
    let text = vm.to_string(arguments[text_at])?;
    let source = whole_characters(vm, text, &arguments[text_at + 1..])?;
    let (encoding, replacement) = (vm.common_encoding(this, text)?, text.substring(vm, source));
    splice(vm, this, target, replacement)?;
    if this.encoding() != encoding {
        this.set_encoding(encoding);
    }
    Ok(this)
}

fn append(vm: &mut Vm, Mut(this): Mut<RString>, parts: &[Value]) -> Result<RString> {
    let mut bytes = smallvec::SmallVec::<[u8; 64]>::new();
    for &part in parts {
        match part.cast::<RString>() {
            Some(string) => {
                vm.reserve(bytes.len() + string.len())?;
                bytes.extend_from_slice(string.bytes(vm));
            }
            None if part.is_integer() => bytes.push(low_bits(part) as u8),
            None => {
                let class = vm.class_name_of(part);
                return Err(vm.type_error(format!("wrong argument type {class} (expected String or Integer)")));
            }
        }
    }
    this.append(vm, &bytes);
    Ok(this)
}

fn checksum(vm: &mut Vm, this: RString, bits: Option<i64>) -> i64 {
    let sum: i64 = this.bytes(vm).iter().map(|&byte| i64::from(byte)).sum();
    match bits.unwrap_or(16) {
        bits @ 1..63 => sum & ((1 << bits) - 1),
        _ => sum,
    }
}
