//! Complex's native methods: the arithmetic that loops depend on.

use crate::corelib::numeric::arithmetic::{self, as_f64};
use crate::corelib::numeric::coerce;
use crate::corelib::numeric::complex_number::{Complex, new};
use crate::eval::prelude::*;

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
    vm.define_singleton_methods(vm.classes.complex, methods! { "rectangular" | "rect" => rectangular });
    vm.define_primitives(primitives! { "Complex":
        "complex" => |vm: &mut Vm, _: Value, real: Value, imaginary: Value| new(vm, real, imaginary),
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
            "abs" | "magnitude" => magnitude,
            "abs2" => squared_magnitude,
        },
    );
}

fn rectangular(vm: &mut Vm, _: Value, real: Value, imaginary: Option<Value>) -> Result<Value> {
    let real = vm.call_primitive(primitive!("Complex.to_real"), &[real])?;
    let imaginary = vm.call_primitive(primitive!("Complex.to_real"), &[imaginary.unwrap_or(Value::fixnum(0))])?;
    Ok(new(vm, real, imaginary))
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

fn magnitude(vm: &mut Vm, this: Gc<Complex>) -> Result<Value> {
    const ZERO: Value = Value::fixnum(0);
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
