//! Complex's native methods: the arithmetic that loops depend on.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::corelib::numeric::arithmetic::{self, as_f64};
use crate::corelib::numeric::coerce;
use crate::corelib::numeric::complex_number::{Complex, new};
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;

const ZERO: Value = Value::fixnum(0);

/// What Complex would inherit, but which only makes sense on a line.
const ORDERED_METHODS: &[&str] = &[
    "<",
    "<=",
    ">",
    ">=",
    "between?",
    "clamp",
    "positive?",
    "negative?",
    "step",
    "i",
    "%",
    "modulo",
    "div",
    "divmod",
    "remainder",
    "floor",
    "ceil",
    "round",
    "truncate",
];

pub fn install(vm: &mut Vm) {
    vm.define_constant(vm.classes.complex, "I", new(vm, Value::fixnum(0), Value::fixnum(1)));
    ORDERED_METHODS.iter().for_each(|name| vm.define_undefined(vm.classes.complex, name));
    vm.define_singleton_methods(
        vm.classes.complex,
        methods! { "rectangular" | "rect" => rectangular, "polar" => polar },
    );
    vm.define_primitives(primitives! { "Complex":
        "complex" => |vm: &mut Vm, _: Value, real: Value, imaginary: Value| new(vm, real, imaginary),
        "repeated_product" => repeated_product,
        "imaginary" => |vm: &mut Vm, _: Value, imaginary: Value| new(vm, Value::fixnum(0), imaginary),
    });
    vm.define_methods(
        vm.classes.complex,
        methods! {
            "real" => |_: &mut Vm, this: Gc<Complex>| this.real,
            "imaginary" | "imag" => |_: &mut Vm, this: Gc<Complex>| this.imaginary,
            "+" => |vm: &mut Vm, this: Gc<Complex>, other: Value| shift(vm, this, Sym::PLUS, other),
            "-" => |vm: &mut Vm, this: Gc<Complex>, other: Value| shift(vm, this, Sym::MINUS, other),
            "*" => multiply,
            "/" | "quo" => |vm: &mut Vm, this: Gc<Complex>, other: Value| divide(vm, this, "quo", other),
            "fdiv" => |vm: &mut Vm, this: Gc<Complex>, other: Value| divide(vm, this, "fdiv", other),
            "-@" => |vm: &mut Vm, this: Gc<Complex>| -> Result<Value> {
                let (real, imaginary) = (negated(vm, this.real)?, negated(vm, this.imaginary)?);
                Ok(new(vm, real, imaginary))
            },
            "conjugate" | "conj" => |vm: &mut Vm, this: Gc<Complex>| {
                negated(vm, this.imaginary).map(|imaginary| new(vm, this.real, imaginary))
            },
            "arg" | "angle" | "phase" => |vm: &mut Vm, this: Gc<Complex>| -> Result<f64> {
                Ok(vm.to_f64(this.imaginary)?.atan2(vm.to_f64(this.real)?))
            },
            "==" => is_equal,
            "abs" | "magnitude" => magnitude,
            "abs2" => squared_magnitude,
        },
    );
}

fn to_real(vm: &mut Vm, value: Value) -> Result<Value> {
    if as_f64(value).is_some() { Ok(value) } else { vm.call_primitive(primitive!("Complex.to_real"), &[value]) }
}

fn rectangular(vm: &mut Vm, _: Value, real: Value, imaginary: Option<Value>) -> Result<Value> {
    let (real, imaginary) = (to_real(vm, real)?, to_real(vm, imaginary.unwrap_or(ZERO))?);
    Ok(new(vm, real, imaginary))
}

fn is_exact_zero(vm: &mut Vm, value: Value) -> Result<bool> {
    Ok(!value.is_float() && are_equal(vm, value, ZERO)?)
}

fn polar(vm: &mut Vm, _: Value, radius: Value, angle: Option<Value>) -> Result<Value> {
    let (radius, angle) = (to_real(vm, radius)?, to_real(vm, angle.unwrap_or(ZERO))?);
    let (real, imaginary) = match angle.as_float() {
        _ if is_exact_zero(vm, radius)? || is_exact_zero(vm, angle)? => (radius, vm.float(0.0)),
        Some(PI) => (negated(vm, radius)?, vm.float(0.0)),
        Some(FRAC_PI_2) => (vm.float(0.0), radius),
        _ => {
            let (sine, cosine) = vm.to_f64(angle)?.sin_cos();
            (apply(vm, radius, Sym::TIMES, vm.float(cosine))?, apply(vm, radius, Sym::TIMES, vm.float(sine))?)
        }
    };
    Ok(new(vm, real, imaginary))
}

fn negated(vm: &mut Vm, part: Value) -> Result<Value> {
    match part.as_float() {
        Some(float) => Ok(vm.float(-float)),
        None if part.is_integer() => arithmetic::subtract(vm, ZERO, part),
        None => vm.call(part, Sym::NEGATE, &[]),
    }
}

fn are_equal(vm: &mut Vm, left: Value, right: Value) -> Result<bool> {
    match arithmetic::order(left, right) {
        Some(order) => Ok(order.is_some_and(|order| order.is_eq())),
        None => vm.check_stack().and_then(|()| vm.call(left, Sym::EQUAL, &[right])).map(Value::is_truthy),
    }
}

fn is_equal(vm: &mut Vm, this: Gc<Complex>, other: Value) -> Result<bool> {
    let (real, imaginary) = match other.cast::<Gc<Complex>>() {
        Some(other) => (other.real, other.imaginary),
        None if is_real(vm, other)? => (other, ZERO),
        None => return are_equal(vm, other, this.into()),
    };
    Ok(are_equal(vm, this.real, real)? && are_equal(vm, this.imaginary, imaginary)?)
}

/// `+`, `-` or `*` on two parts.
#[inline(always)]
fn apply(vm: &mut Vm, left: Value, operator: Sym, right: Value) -> Result<Value> {
    match operator {
        _ if !left.is_float() && !left.is_integer() => vm.call(left, operator, &[right]),
        Sym::PLUS => arithmetic::add(vm, left, right),
        Sym::MINUS => arithmetic::subtract(vm, left, right),
        _ => arithmetic::multiply(vm, left, right),
    }
}

fn is_real(vm: &mut Vm, value: Value) -> Result<bool> {
    Ok(as_f64(value).is_some() || (vm.is_a(value, vm.classes.numeric) && vm.call(value, "real?", &[])?.is_truthy()))
}

fn shift(vm: &mut Vm, this: Gc<Complex>, operator: Sym, other: Value) -> Result<Value> {
    let (real, imaginary) = match other.cast::<Gc<Complex>>() {
        Some(other) => {
            (apply(vm, this.real, operator, other.real)?, apply(vm, this.imaginary, operator, other.imaginary)?)
        }
        None if is_real(vm, other)? => (apply(vm, this.real, operator, other)?, this.imaginary),
        None => return coerce::operate(vm, this.into(), operator, other),
    };
    Ok(new(vm, real, imaginary))
}

fn multiply(vm: &mut Vm, this: Gc<Complex>, other: Value) -> Result<Value> {
    let (real, imaginary) = match other.cast::<Gc<Complex>>() {
        Some(other) => {
            let (reals, imaginaries) = (term(vm, this.real, other.real)?, term(vm, this.imaginary, other.imaginary)?);
            let (outer, inner) = (term(vm, this.real, other.imaginary)?, term(vm, this.imaginary, other.real)?);
            (apply(vm, reals, Sym::MINUS, imaginaries)?, apply(vm, outer, Sym::PLUS, inner)?)
        }
        None if is_real(vm, other)? => {
            (apply(vm, this.real, Sym::TIMES, other)?, apply(vm, this.imaginary, Sym::TIMES, other)?)
        }
        None => return coerce::operate(vm, this.into(), Sym::TIMES, other),
    };
    Ok(new(vm, real, imaginary))
}

/// A product in which zero times infinity is zero, so that a missing part doesn't turn the other into NaN.
#[inline(always)]
fn term(vm: &mut Vm, left: Value, right: Value) -> Result<Value> {
    match as_f64(left).zip(as_f64(right)) {
        Some((0.0, other) | (other, 0.0)) if other.is_infinite() && (left.is_float() || right.is_float()) => {
            Ok(vm.float(0.0 * other.signum()))
        }
        _ => apply(vm, left, Sym::TIMES, right),
    }
}

/// `count` is positive.
fn repeated_product(vm: &mut Vm, _: Value, base: Gc<Complex>, count: i64) -> Result<Value> {
    if count <= 1 {
        return Ok(base.into());
    }
    let square = multiply(vm, base, base.into()).and_then(|square| vm.expect(square))?;
    let half = repeated_product(vm, Value::NIL, square, count / 2)?;
    if count % 2 == 0 { Ok(half) } else { multiply(vm, vm.expect(half)?, base.into()) }
}

/// `quo` or `fdiv` on two parts.
fn quotient(vm: &mut Vm, left: Value, operator: &'static str, right: Value) -> Result<Value> {
    match (as_f64(left), as_f64(right), left.cast(), right.cast()) {
        (Some(dividend), Some(divisor), ..) if left.is_float() || right.is_float() => Ok(vm.float(dividend / divisor)),
        (.., Some(dividend), Some(divisor)) if operator == "quo" => Ok(Ratio::new(vm, dividend, divisor)?.wrap(vm)),
        _ => vm.call(left, operator, &[right]),
    }
}

fn divide(vm: &mut Vm, this: Gc<Complex>, operator: &'static str, other: Value) -> Result<Value> {
    let (real, imaginary, divisor) = match other.cast::<Gc<Complex>>() {
        Some(other) => over_real_divisor(vm, this, operator, other)?,
        None if is_real(vm, other)? => (this.real, this.imaginary, other),
        None => return coerce::operate(vm, this.into(), operator, other),
    };
    let simplest =
        |part: Value| Ratio::of(part).filter(|ratio| ratio.is_whole()).map_or(part, |it| it.numerator.into());
    let (real, imaginary) = (quotient(vm, real, operator, divisor)?, quotient(vm, imaginary, operator, divisor)?);
    Ok(new(vm, simplest(real), simplest(imaginary)))
}

/// Two parts and a real divisor with the same quotient, by Smith's method: dividing through by the divisor's larger part
/// first keeps the products from overflowing.
fn over_real_divisor(
    vm: &mut Vm,
    this: Gc<Complex>,
    operator: &'static str,
    divisor: Gc<Complex>,
) -> Result<(Value, Value, Value)> {
    let is_flat = match divisor.real.as_float().zip(divisor.imaginary.as_float()) {
        Some((real, imaginary)) => real.abs() > imaginary.abs(),
        None => {
            let (real, imaginary) = (vm.call(divisor.real, "abs", &[])?, vm.call(divisor.imaginary, "abs", &[])?);
            vm.call(real, Sym::GREATER, &[imaginary])?.is_truthy()
        }
    };
    let (larger, smaller) = if is_flat { (divisor.real, divisor.imaginary) } else { (divisor.imaginary, divisor.real) };
    let ratio = quotient(vm, smaller, operator, larger)?;
    let square = apply(vm, ratio, Sym::TIMES, ratio)?;
    let stretch = apply(vm, Value::fixnum(1), Sym::PLUS, square)?;
    let divisor = apply(vm, larger, Sym::TIMES, stretch)?;
    let scaled_real = apply(vm, this.real, Sym::TIMES, ratio)?;
    let scaled_imaginary = apply(vm, this.imaginary, Sym::TIMES, ratio)?;
    let (sum, difference) = if is_flat {
        ([this.real, scaled_imaginary], [this.imaginary, scaled_real])
    } else {
        ([scaled_real, this.imaginary], [scaled_imaginary, this.real])
    };
    Ok((apply(vm, sum[0], Sym::PLUS, sum[1])?, apply(vm, difference[0], Sym::MINUS, difference[1])?, divisor))
}

fn magnitude(vm: &mut Vm, this: Gc<Complex>) -> Result<Value> {
    match (this.real, this.imaginary) {
        (ZERO, only) | (only, ZERO) => vm.call(only, "abs", &[]),
        (real, imaginary) => {
            let length = vm.to_f64(real)?.hypot(vm.to_f64(imaginary)?);
            Ok(vm.float(length))
        }
    }
}

fn squared_magnitude(vm: &mut Vm, this: Gc<Complex>) -> Result<Value> {
    let real = apply(vm, this.real, Sym::TIMES, this.real)?;
    let imaginary = apply(vm, this.imaginary, Sym::TIMES, this.imaginary)?;
    apply(vm, real, Sym::PLUS, imaginary)
}
