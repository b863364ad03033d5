//! The operators that Integer and Float share. Two Integers give an Integer, and any Float gives a Float.

use std::cmp::Ordering;

use super::coerce;
use super::complex_number::{self, Complex};
use super::int::{Int, divided_by_zero};
use super::ratio::Ratio;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "+" => add,
    "-" => subtract,
    "*" => multiply,
    "/" => divide,
    "%" | "modulo" => modulo,
    "**" => power,
    "divmod" => divmod,
    "==" | "===" => is_equal,
    "<=>" => compare,
    "<" => |vm: &mut Vm, left: Value, right: Value| relate(vm, left, Sym::LESS, right, Ordering::is_lt),
    "<=" => |vm: &mut Vm, left: Value, right: Value| relate(vm, left, Sym::LESS_EQUAL, right, Ordering::is_le),
    ">" => |vm: &mut Vm, left: Value, right: Value| relate(vm, left, Sym::GREATER, right, Ordering::is_gt),
    ">=" => |vm: &mut Vm, left: Value, right: Value| relate(vm, left, Sym::GREATER_EQUAL, right, Ordering::is_ge),
};

enum Operands {
    Integers(Int, Int),
    Floats(f64, f64),
    Foreign,
}

use Operands::{Floats, Foreign, Integers};

#[inline(always)]
fn operands(left: Value, right: Value) -> Operands {
    match (left.cast(), right.cast()) {
        (Some(left), Some(right)) => Integers(left, right),
        _ => as_f64(left).zip(as_f64(right)).map_or(Foreign, |(left, right)| Floats(left, right)),
    }
}

/// An Integer or a Float, with no call.
#[inline(always)]
pub fn as_f64(value: Value) -> Option<f64> {
    value.as_float().or_else(|| value.cast().map(Int::to_float))
}

pub fn add(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match operands(left, right) {
        Integers(left, right) => Ok(left.plus(vm, right).into()),
        Floats(left, right) => Ok(vm.float(left + right)),
        Foreign => coerce::operate(vm, left, Sym::PLUS, right),
    }
}

pub fn subtract(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match operands(left, right) {
        Integers(left, right) => Ok(left.minus(vm, right).into()),
        Floats(left, right) => Ok(vm.float(left - right)),
        Foreign => coerce::operate(vm, left, Sym::MINUS, right),
    }
}

pub fn multiply(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match operands(left, right) {
        Integers(left, right) => {
            if matches!((left, right), (Int::Big(_), Int::Big(_))) {
                vm.reserve((left.width() + right.width()) / 8)?;
            }
            left.product(vm, right).map(Int::value)
        }
        Floats(left, right) => Ok(vm.float(left * right)),
        Foreign if left.is_integer() && right.is::<Gc<Complex>>() => vm.call(right, Sym::TIMES, &[left]),
        Foreign => coerce::operate(vm, left, Sym::TIMES, right),
    }
}

fn divide(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match operands(left, right) {
        Integers(left, right) => left.over(vm, right).map(Int::value),
        Floats(left, right) => Ok(vm.float(left / right)),
        Foreign => coerce::operate(vm, left, Sym::DIVIDE, right),
    }
}

/// The remainder that has the sign of `right`.
fn float_modulo(vm: &Vm, left: f64, right: f64) -> Result<f64> {
    if right == 0.0 {
        return Err(divided_by_zero(vm));
    }
    let rest = left % right;
    Ok(if rest != 0.0 && (rest < 0.0) != (right < 0.0) { rest + right } else { rest })
}

fn modulo(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match operands(left, right) {
        Integers(left, right) => Ok(left.divmod(vm, right)?.1.into()),
        Floats(left, right) => Ok(vm.float(float_modulo(vm, left, right)?)),
        Foreign => coerce::operate(vm, left, Sym::MODULO, right),
    }
}

fn divmod(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    let (quotient, rest) = match operands(left, right) {
        Integers(left, right) => left.divmod(vm, right).map(|(quotient, rest)| (quotient, rest.value()))?,
        Floats(left, right) => {
            let rest = float_modulo(vm, left, right)?;
            let quotient = match (left.is_infinite(), rest.is_infinite()) {
                (true, _) => left,
                (_, true) => -1.0,
                _ => ((left - rest) / right).round(),
            };
            (Int::from_float(vm, quotient)?, vm.float(rest))
        }
        Foreign => return coerce::operate(vm, left, "divmod", right),
    };
    Ok(vm.new_array_from(&[quotient.into(), rest]).into())
}

pub fn power(vm: &mut Vm, base: Value, exponent: Value) -> Result<Value> {
    match operands(base, exponent) {
        Integers(base, exponent) if exponent.is_negative() && base.width() != 1 => {
            Ok(Ratio::from(base).power(vm, exponent)?.wrap(vm))
        }
        Integers(base, exponent) => base.power(vm, exponent).map(Int::value),
        Floats(base, 2.0) => Ok(vm.float(base * base)),
        Floats(base, exponent) if base < 0.0 && exponent.fract().abs() > 0.0 => {
            Ok(complex_number::from_half_turns(vm, (-base).powf(exponent), exponent))
        }
        Floats(base, exponent) => Ok(vm.float(base.powf(exponent))),
        Foreign => coerce::operate(vm, base, "**", exponent),
    }
}

/// None unless both are Integers or Floats. Then, None inside if either is NaN.
#[inline(always)]
pub fn order(left: Value, right: Value) -> Option<Option<Ordering>> {
    Some(match (left.cast::<Int>(), right.cast::<Int>()) {
        (Some(left), Some(right)) => Some(left.compare(right)),
        (Some(left), None) => left.compare_with_float(right.as_float()?),
        (None, Some(right)) => right.compare_with_float(left.as_float()?).map(Ordering::reverse),
        (None, None) => left.as_float()?.partial_cmp(&right.as_float()?),
    })
}

fn is_equal(vm: &mut Vm, left: Value, right: Value) -> Result<bool> {
    match order(left, right) {
        Some(order) => Ok(order == Some(Ordering::Equal)),
        None => vm.check_stack().and_then(|()| vm.call(right, Sym::EQUAL, &[left])).map(Value::is_truthy),
    }
}

fn compare(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    if let Some(order) = order(left, right) {
        return Ok(order.map(|order| Value::fixnum(order as i64)).into());
    }
    // An infinity is beyond anything that says it is finite.
    if let Some(infinity) = left.as_float().filter(|float| float.is_infinite())
        && let Some(answer) = vm.call_if_responds(right, "infinite?", &[])?
    {
        let theirs = if answer.is_truthy() { vm.to_ordering(answer, left, right)? as i64 } else { 0 };
        return Ok(Value::fixnum((infinity.signum() as i64 - theirs).signum()));
    }
    coerce::compare(vm, left, Sym::COMPARE, right)
}

#[inline(always)]
fn relate(vm: &mut Vm, left: Value, operator: Sym, right: Value, holds: fn(Ordering) -> bool) -> Result<Value> {
    match order(left, right) {
        Some(order) => Ok(order.is_some_and(holds).into()),
        None => coerce::relate(vm, left, operator, right),
    }
}
