//! Integers as endless strings of bits, in two's complement.

use crate::corelib::numeric::coerce;
use crate::corelib::numeric::complex_number::Complex;
use crate::corelib::numeric::int::Int::{self, Big, Small};
use crate::corelib::numeric::int::MOST_BITS;
use crate::corelib::numeric::ratio::Rational;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "&" => |vm: &mut Vm, this: Int, other: Value| combine(vm, this, Sym::BIT_AND, other, Int::and),
    "|" => |vm: &mut Vm, this: Int, other: Value| combine(vm, this, Sym::BIT_OR, other, Int::or),
    "^" => |vm: &mut Vm, this: Int, other: Value| combine(vm, this, Sym::BIT_XOR, other, Int::xor),
    "~" => complement,
    "<<" => shift_left,
    ">>" => shift_right,
    "[]" => slice,
    "allbits?" => |vm: &mut Vm, this: Int, mask: Int| this.and(vm, mask).compare(mask).is_eq(),
    "anybits?" => |vm: &mut Vm, this: Int, mask: Int| !this.and(vm, mask).is_zero(),
    "nobits?" => |vm: &mut Vm, this: Int, mask: Int| this.and(vm, mask).is_zero(),
    "bit_length" => |vm: &mut Vm, this: Int| if this.is_negative() { complement(vm, this) } else { this }.width(),
    "size" => |_: &mut Vm, this: Int| this.width().div_ceil(8).max(8),
};

#[inline(always)]
fn combine(
    vm: &mut Vm,
    this: Int,
    operator: Sym,
    other: Value,
    operation: fn(Int, &Space, Int) -> Int,
) -> Result<Value> {
    match other.cast() {
        Some(other) => Ok(operation(this, vm, other).into()),
        None if other.is_float() || other.is::<Gc<Rational>>() || other.is::<Gc<Complex>>() => {
            Err(coerce::uncoercible(vm, this.into(), other))
        }
        None => coerce::operate(vm, this.into(), operator, other),
    }
}

fn complement(vm: &mut Vm, this: Int) -> Int {
    Small(-1).minus(vm, this)
}

pub fn shift_left(vm: &mut Vm, this: Int, width: Int) -> Result<Int> {
    let count = width.saturated().unsigned_abs() as usize;
    match this {
        Small(0) => Ok(this),
        Small(number) if width.is_negative() => Ok(Small(number >> count.min(63))),
        _ if width.is_negative() && count >= this.width() => Ok(Small(-i64::from(this.is_negative()))),
        _ if width.is_negative() => Ok(Int::from_wide(vm, &*this.wide() >> count)),
        Small(number) if count < 63 - this.width().min(63) => Ok(Int::new(vm, number << count)),
        _ if count >= MOST_BITS => Err(vm.range_error("shift width too big")),
        _ => {
            vm.reserve((this.width() + count) / 8)?;
            Ok(Int::from_wide(vm, &*this.wide() << count))
        }
    }
}

fn shift_right(vm: &mut Vm, this: Int, width: Int) -> Result<Int> {
    let width = width.negated(vm);
    shift_left(vm, this, width)
}

fn slice(vm: &mut Vm, this: Int, start: Value, length: Option<Int>) -> Result<Int> {
    if let (Some(range), None) = (start.cast(), length) {
        return slice_range(vm, this, range);
    }
    let start = Int::from_ruby(vm, start)?;
    match length {
        Some(length) => field(vm, this, start, Some(length).filter(|length| !length.is_negative())),
        None => Ok(Small(usize::try_from(start.saturated()).is_ok_and(|index| this.bit(index)).into())),
    }
}

fn slice_range(vm: &mut Vm, this: Int, range: RRange) -> Result<Int> {
    let start = range.begin().non_nil().map(|start| Int::from_ruby(vm, start)).transpose()?;
    let end = range.end().non_nil().map(|end| Int::from_ruby(vm, end)).transpose()?;
    let length_from = |start: Int| {
        let end = end.filter(|end| end.compare(start).is_ge())?;
        Some(end.minus(vm, start).plus(vm, Small((!range.is_exclusive()).into())))
    };
    let length = length_from(start.unwrap_or(Int::ZERO));
    match start {
        Some(start) => field(vm, this, start, length),
        None if length.is_none() || field(vm, this, Int::ZERO, length)?.is_zero() => Ok(Int::ZERO),
        None => Err(vm.argument_error("The beginless range for Integer#[] results in infinity")),
    }
}

/// `length` bits from `start` up, or all of them.
fn field(vm: &mut Vm, this: Int, start: Int, length: Option<Int>) -> Result<Int> {
    if let (Big(_), Small(start @ 0..), Some(Small(length @ 0..62))) = (this, start, length) {
        return Ok(Small(
            (start..start + length).rfold(0, |bits, index| bits << 1 | i64::from(this.bit(index as usize))),
        ));
    }
    let high = shift_right(vm, this, start)?;
    match length.filter(|length| high.is_negative() || length.saturated() < high.width() as i64) {
        Some(length) => Ok(shift_left(vm, Int::ONE, length)?.minus(vm, Int::ONE).and(vm, high)),
        None => Ok(high),
    }
}
