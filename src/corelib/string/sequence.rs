//! Strings in sequence: `succ` and `upto`.

use std::cmp::Ordering;

use dashu_int::UBig;

use super::basics::order;
use crate::eval::prelude::*;
use crate::text::successor::successor;
use crate::text::{CharBytes, long};

pub const METHODS: &[Row] = methods! { "succ" | "next" => next, "succ!" | "next!" => advance, "upto" => up_to };

pub fn next(vm: &mut Vm, this: RString) -> Result<RString> {
    Ok(vm.new_string_in(&successor(vm, this.bytes(vm), this.encoding())?, this.encoding()))
}

fn advance(vm: &mut Vm, Mut(this): Mut<RString>) -> Result<RString> {
    let next = next(vm, this)?;
    this.replace(vm, next);
    Ok(this)
}

/// The number that a String spells, if it is only digits and has no leading zero.
fn as_number(vm: &Vm, string: RString) -> Result<Option<UBig>> {
    let digits = string.bytes(vm);
    let is_plain = string.is_ascii(vm) && digits.iter().all(u8::is_ascii_digit) && !matches!(digits, [b'0', _, ..]);
    Ok((is_plain && !digits.is_empty()).then(|| long::read(vm, &string.text(vm), 10)).transpose()?)
}

fn up_to(vm: &mut Vm, this: RString, last: Value, exclusive: Option<bool>, block: Option<Block>) -> Result<Value> {
    let exclusive = exclusive.unwrap_or(false);
    let Some(block) = block else {
        return vm.enumerator(&[last, exclusive.into()][..1 + usize::from(exclusive)], None);
    };
    let last = vm.to_string(last)?;
    let encoding = vm.common_encoding(this, last)?;
    let emit = |vm: &mut Vm, bytes: &[u8]| vm.call_block(block, &[vm.new_string_in(bytes, encoding).into()]).map(drop);
    if let (&[first @ 0..0x80], &[end @ 0..0x80]) = (this.bytes(vm), last.bytes(vm)) {
        (first..end + u8::from(!exclusive)).try_for_each(|byte| emit(vm, &[byte]))?;
    } else if let Some((mut number, end)) = as_number(vm, this)?.zip(as_number(vm, last)?) {
        while number < end || number == end && !exclusive {
            emit(vm, &long::digits(vm, &number, 10)?)?;
            number += 1_u8;
        }
    } else if order(vm, this, last) != Ordering::Greater {
        let (mut current, last) = (CharBytes::from_slice(this.bytes(vm)), last.bytes(vm).to_vec());
        let beyond = successor(vm, &last, encoding)?;
        while current != beyond && !(exclusive && *current == *last) {
            emit(vm, &current)?;
            if *current == *last {
                break;
            }
            current = successor(vm, &current, encoding)?;
            if current.is_empty() || current.len() > last.len() {
                break;
            }
        }
    }
    Ok(this.into())
}
