//! Math.

use std::f64::consts::{E, LN_2, LOG10_2, PI};

use crate::eval::prelude::*;
use crate::platform::math as libm;

/// Rows for functions of one Float. Those with a domain refuse what is outside it, but let NaN through.
macro_rules! functions {
    ($($name:literal $(in $domain:expr)? => $function:expr,)*) => {
        methods! {$(
            $name => |_vm: &mut Vm, _: Value, number: f64| -> Result<f64> {
                $(if !$domain.contains(&number) && !number.is_nan() {
                    return Err(domain_error(_vm, $name));
                })?
                Ok($function(number))
            }
        ),*}
    };
}

pub fn install(vm: &mut Vm) {
    let math = vm.define_module(vm.classes.object, "Math");
    vm.define_class(math, "DomainError", vm.classes.argument_error);
    vm.define_constant(math, "PI", vm.float(PI));
    vm.define_constant(math, "E", vm.float(E));
    vm.define_module_functions(
        math,
        functions! {
            "sqrt" in (0.0..) => |number: f64| number.sqrt() + 0.0,
            "cbrt" => f64::cbrt,
            "exp" => f64::exp,
            "expm1" => f64::exp_m1,
            "log1p" in (-1.0..) => f64::ln_1p,
            "sin" => f64::sin,
            "cos" => f64::cos,
            "tan" => f64::tan,
            "asin" in (-1.0..=1.0) => f64::asin,
            "acos" in (-1.0..=1.0) => f64::acos,
            "atan" => f64::atan,
            "sinh" => f64::sinh,
            "cosh" => f64::cosh,
            "tanh" => f64::tanh,
            "asinh" => libm::asinh,
            "acosh" in (1.0..) => libm::acosh,
            "atanh" in (-1.0..=1.0) => libm::atanh,
            "erf" => libm::erf,
            "erfc" => libm::erfc,
        },
    );
    vm.define_module_functions(
        math,
        methods! {
            "atan2" => |_: &mut Vm, _: Value, y: f64, x: f64| y.atan2(x),
            "hypot" => |_: &mut Vm, _: Value, x: f64, y: f64| x.hypot(y),
            "log" => natural_logarithm,
            "log2" => |vm: &mut Vm, _: Value, number: Value| logarithm(vm, number, "log2", f64::log2, 1.0),
            "log10" => |vm: &mut Vm, _: Value, number: Value| logarithm(vm, number, "log10", f64::log10, LOG10_2),
            "frexp" => frexp,
            "ldexp" => ldexp,
            "gamma" => gamma,
            "lgamma" => log_gamma,
        },
    );
}

#[cold]
pub fn domain_error(vm: &mut Vm, function: &str) -> Unwind {
    vm.error_at("Math::DomainError", format!("Numerical argument is out of domain - {function}"))
}

/// `of_two` is the logarithm of 2, by which an Integer too large for a Float is scaled down.
#[inline(always)]
fn logarithm(vm: &mut Vm, number: Value, name: &str, function: fn(f64) -> f64, of_two: f64) -> Result<f64> {
    let (number, halvings) = match number
        .cast::<crate::corelib::numeric::int::Int>()
        .filter(|integer| integer.width() >= f64::MAX_EXP as usize)
    {
        Some(integer) => {
            let halvings = integer.width() - f64::MANTISSA_DIGITS as usize;
            ((&*integer.wide() >> halvings).to_f64().value(), halvings as f64)
        }
        None => (vm.to_f64(number)?, 0.0),
    };
    if number < 0.0 { Err(domain_error(vm, name)) } else { Ok(function(number) + halvings * of_two) }
}

fn natural_logarithm(vm: &mut Vm, _: Value, number: Value, base: Option<Value>) -> Result<f64> {
    let mut of = |number| logarithm(vm, number, "log", f64::ln, LN_2);
    Ok(of(number)? / base.map_or(Ok(1.0), of)?)
}

fn with_integer(vm: &Vm, number: f64, function: extern "C" fn(f64, &mut i32) -> f64) -> RArray {
    let mut integer = 0;
    let float = function(number, &mut integer);
    vm.new_array_from(&[vm.float(float), Value::fixnum(integer.into())])
}

fn frexp(vm: &mut Vm, _: Value, number: f64) -> RArray {
    with_integer(vm, number, libm::frexp)
}

fn ldexp(vm: &mut Vm, _: Value, fraction: f64, exponent: Value) -> Result<f64> {
    Ok(libm::ldexp(fraction, crate::corelib::numeric::to_i32(vm, exponent)?))
}

fn gamma(vm: &mut Vm, _: Value, number: f64) -> Result<f64> {
    match number {
        _ if number != number.floor() => Ok(libm::tgamma(number)),
        ..0.0 => Err(domain_error(vm, "gamma")),
        // These factorials are exact as Floats.
        1.0..=23.0 => Ok((1..number as u32).map(f64::from).product()),
        _ => Ok(libm::tgamma(number)),
    }
}

fn log_gamma(vm: &mut Vm, _: Value, number: f64) -> Result<RArray> {
    if number == f64::NEG_INFINITY {
        Err(domain_error(vm, "lgamma"))
    } else {
        Ok(with_integer(vm, number, libm::lgamma_r))
    }
}
