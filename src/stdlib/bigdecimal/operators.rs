//! BigDecimal's arithmetic and comparisons.

use std::cmp::Ordering;

use super::BigDecimal;
use super::arithmetic::{self, Accuracy};
use super::conversions::{exact_operand, length_from, operand, to_integer};
use super::decimal::{Computed, Decimal, Kind};
use super::modes::{Modes, ON_INFINITY, ON_ZERO_DIVISOR, too_long_error};
use super::notation::FLOAT_DIGITS;
use crate::corelib::numeric::coerce;
use crate::corelib::numeric::int::divided_by_zero;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;
use crate::text::watch::Watch;

pub const METHODS: &[Row] = methods! {
    "+" => |vm: &mut Vm, this: BigDecimal, other: Value| operate(vm, this, "+", other, 0, arithmetic::add),
    "-" => |vm: &mut Vm, this: BigDecimal, other: Value| operate(vm, this, "-", other, 0, arithmetic::subtract),
    "*" => |vm: &mut Vm, this: BigDecimal, other: Value| operate(vm, this, "*", other, 0, arithmetic::multiply),
    "/" => |vm: &mut Vm, this: BigDecimal, other: Value| divide(vm, this, "/", other, 0),
    "add" => add,
    "sub" => sub,
    "mult" => mult,
    "div" => div,
    "quo" => quo,
    "divmod" => divmod,
    "%" | "modulo" => |vm: &mut Vm, this: BigDecimal, other: Value| rest(vm, this, "%", other),
    "remainder" => |vm: &mut Vm, this: BigDecimal, other: Value| rest(vm, this, "remainder", other),
    "-@" => |vm: &mut Vm, this: BigDecimal| Modes::current(vm).wrap(vm, this.with_sign(!this.is_negative())),
    "abs" => |vm: &mut Vm, this: BigDecimal| Modes::current(vm).wrap(vm, this.with_sign(false)),
    "_decimal_shift" => shift,
    "<=>" => compare,
    "==" | "===" | "eql?" => equal,
    "<" => |vm: &mut Vm, this: BigDecimal, other: Value| relate(vm, this, "<", other, Ordering::is_lt),
    "<=" => |vm: &mut Vm, this: BigDecimal, other: Value| relate(vm, this, "<=", other, Ordering::is_le),
    ">" => |vm: &mut Vm, this: BigDecimal, other: Value| relate(vm, this, ">", other, Ordering::is_gt),
    ">=" => |vm: &mut Vm, this: BigDecimal, other: Value| relate(vm, this, ">=", other, Ordering::is_ge),
    "coerce" => coerce_pair,
};

fn add(vm: &mut Vm, this: BigDecimal, other: Value, length: Value) -> Result<Value> {
    let length = length_from(vm, length)?;
    operate(vm, this, "+", other, length, arithmetic::add)
}

fn sub(vm: &mut Vm, this: BigDecimal, other: Value, length: Value) -> Result<Value> {
    let length = length_from(vm, length)?;
    operate(vm, this, "-", other, length, arithmetic::subtract)
}

fn mult(vm: &mut Vm, this: BigDecimal, other: Value, length: Value) -> Result<Value> {
    let length = length_from(vm, length)?;
    operate(vm, this, "*", other, length, arithmetic::multiply)
}

/// For an operand that is not one of Ruby's real numbers.
#[cold]
fn operate_coerced(vm: &mut Vm, this: BigDecimal, name: &'static str, other: Value, length: usize) -> Result<Value> {
    let result = coerce::operate(vm, this.into(), name, other)?;
    let Some(number) = result.cast::<BigDecimal>().filter(|_| length > 0) else { return Ok(result) };
    let modes = Modes::current(vm);
    modes.finish(vm, (*number).clone().round_to_length(vm, length, modes.rounding))
}

fn operate(
    vm: &mut Vm,
    this: BigDecimal,
    name: &'static str,
    other: Value,
    length: usize,
    operation: fn(&dyn Watch, &Decimal, &Decimal, Accuracy) -> Computed,
) -> Result<Value> {
    let Some(right) = operand(vm, &this, other, length)? else {
        return operate_coerced(vm, this, name, other, length);
    };
    let modes = Modes::current(vm);
    match operation(vm, &this, &right, modes.accuracy(length)) {
        Ok(result) if result.kind() == Kind::Infinite && modes.raises(ON_INFINITY) => {
            let sign = if result.is_negative() { "-" } else { "" };
            Err(vm.float_domain_error(format!("Computation results to '{sign}Infinity'")))
        }
        result => modes.finish(vm, result),
    }
}

fn divide(vm: &mut Vm, this: BigDecimal, name: &'static str, other: Value, length: usize) -> Result<Value> {
    let Some(right) = operand(vm, &this, other, length)? else {
        return operate_coerced(vm, this, name, other, length);
    };
    let modes = Modes::current(vm);
    if right.kind() == Kind::Zero && this.kind() == Kind::Finite && modes.raises(ON_ZERO_DIVISOR) {
        return Err(vm.float_domain_error("Divide by zero"));
    }
    let mut accuracy = modes.accuracy(length);
    if length == 0 {
        let ample = usual_length(&this).max(usual_length(&right)) + FLOAT_DIGITS;
        accuracy.length = if modes.limit == 0 { ample } else { ample.min(modes.limit) };
    }
    modes.finish(vm, arithmetic::divide(vm, &this, &right, accuracy))
}

/// What an operand adds to the length of a quotient. A number like 1e1000000 counts for no more than its digits and
/// a long row of zeros, so that it can be divided at all.
fn usual_length(number: &Decimal) -> usize {
    const MOST_ZEROS: i128 = 1_000_000;
    number.precision().clamp(FLOAT_DIGITS as i128, number.length() + MOST_ZEROS) as usize
}

fn quo(vm: &mut Vm, this: BigDecimal, other: Value, length: Option<Value>) -> Result<Value> {
    let length = length.map_or(Ok(0), |length| length_from(vm, length))?;
    divide(vm, this, "quo", other, length)
}

fn div(vm: &mut Vm, this: BigDecimal, other: Value, length: Nilable<Value>) -> Result<Value> {
    if let Some(length) = length.0 {
        let length = length_from(vm, length)?;
        return divide(vm, this, "/", other, length);
    }
    match divide_whole(vm, this, other, true)? {
        Some((quotient, _)) => to_integer(vm, &quotient),
        None => coerce::operate(vm, this.into(), "div", other),
    }
}

fn divide_whole(vm: &mut Vm, this: BigDecimal, other: Value, is_floored: bool) -> Result<Option<(Decimal, Decimal)>> {
    let Some(right) = operand(vm, &this, other, 0)? else { return Ok(None) };
    if right.kind() == Kind::Zero && this.kind() != Kind::NaN {
        return Err(divided_by_zero(vm));
    }
    arithmetic::divide_whole(vm, &this, &right, is_floored).map(Some).map_err(|_| too_long_error(vm))
}

fn divmod(vm: &mut Vm, this: BigDecimal, other: Value) -> Result<Value> {
    let Some((quotient, rest)) = divide_whole(vm, this, other, true)? else {
        return coerce::operate(vm, this.into(), "divmod", other);
    };
    let pair = [to_integer(vm, &quotient)?, Modes::current(vm).finish(vm, Ok(rest))?];
    Ok(vm.new_array_from(&pair).into())
}

fn rest(vm: &mut Vm, this: BigDecimal, name: &'static str, other: Value) -> Result<Value> {
    match divide_whole(vm, this, other, name == "%")? {
        Some((_, rest)) => Modes::current(vm).finish(vm, Ok(rest)),
        None => coerce::operate(vm, this.into(), name, other),
    }
}

/// Multiplies by a power of ten, whatever the limit.
fn shift(vm: &mut Vm, this: BigDecimal, places: i64) -> Result<Value> {
    let shifted = match this.kind() {
        Kind::Finite => {
            Decimal::new(vm, this.is_negative(), this.coefficient().clone(), this.unit() + i128::from(places))
        }
        _ => Ok((*this).clone()),
    };
    Modes::current(vm).finish(vm, shifted)
}

/// `base` is finite, and `exponent` is not negative.
pub fn exact_power(vm: &mut Vm, _: Value, base: BigDecimal, exponent: i64) -> Result<Value> {
    Modes::current(vm).finish(vm, arithmetic::power(vm, &base, exponent.unsigned_abs()))
}

/// None if `other` must be asked to coerce, and then None within for NaN.
fn order(vm: &mut Vm, this: BigDecimal, other: Value) -> Result<Option<Option<Ordering>>> {
    if let Some(other) = other.cast::<BigDecimal>() {
        return Ok(Some(this.compare(vm, &other)?));
    }
    if let Some(other) = exact_operand(vm, other)? {
        return Ok(Some(this.compare(vm, &other)?));
    }
    let Some(Ratio { numerator, denominator }) = Ratio::of(other) else { return Ok(None) };
    let [Some(numerator), Some(denominator)] =
        [exact_operand(vm, numerator.value())?, exact_operand(vm, denominator.value())?]
    else {
        return Ok(None);
    };
    let modes = Modes::default();
    let scaled = modes.accept(vm, arithmetic::multiply(vm, &this, &denominator, modes.accuracy(0)))?;
    Ok(Some(scaled.compare(vm, &numerator)?))
}

fn compare(vm: &mut Vm, this: BigDecimal, other: Value) -> Result<Value> {
    match order(vm, this, other)? {
        Some(order) => Ok(order.map_or(Value::NIL, |order| Value::fixnum(order as i64))),
        None => coerce::compare(vm, this.into(), vm.sym("<=>"), other),
    }
}

fn equal(vm: &mut Vm, this: BigDecimal, other: Value) -> Result<bool> {
    match order(vm, this, other)? {
        Some(order) => Ok(order == Some(Ordering::Equal)),
        None => coerce::compare(vm, this.into(), vm.sym("=="), other).map(Value::is_truthy),
    }
}

fn relate(
    vm: &mut Vm,
    this: BigDecimal,
    name: &'static str,
    other: Value,
    holds: fn(Ordering) -> bool,
) -> Result<Value> {
    match order(vm, this, other)? {
        Some(order) => Ok(order.is_some_and(holds).into()),
        None => coerce::relate(vm, this.into(), vm.sym(name), other),
    }
}

fn coerce_pair(vm: &mut Vm, this: BigDecimal, other: Value) -> Result<RArray> {
    let Some(converted) = operand(vm, &this, other, 0)? else {
        return Err(coerce::uncoercible(vm, this.into(), other));
    };
    let converted = Modes::current(vm).wrap(vm, (*converted).clone())?;
    Ok(vm.new_array_from(&[converted, this.into()]))
}
