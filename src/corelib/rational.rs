//! Rational's native methods. `numeric/ratio.rs` has the arithmetic.

use crate::corelib::numeric::int::Int::{self, Small};
use crate::corelib::numeric::ratio::Ratio;
use crate::corelib::numeric::{arithmetic, coerce};
use crate::eval::native::IntoRuby;
use crate::eval::prelude::*;
use crate::object::mix;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Rational":
        "rational" => |vm: &mut Vm, _: Value, numerator: Int, denominator: Int| Ratio::new(vm, numerator, denominator),
    });
    vm.define_methods(vm.classes.integer, methods! { "to_r" => |_: &mut Vm, this: Ratio| this });
    vm.define_methods(
        vm.classes.rational,
        methods! {
            "numerator" => |_: &mut Vm, this: Ratio| this.numerator,
            "denominator" => |_: &mut Vm, this: Ratio| this.denominator,
            "+" => |vm: &mut Vm, this: Ratio, other: Value| operate(vm, this, Sym::PLUS, other, Ratio::plus),
            "-" => |vm: &mut Vm, this: Ratio, other: Value| operate(vm, this, Sym::MINUS, other, Ratio::minus),
            "*" => |vm: &mut Vm, this: Ratio, other: Value| operate(vm, this, Sym::TIMES, other, Ratio::times),
            "/" | "quo" => |vm: &mut Vm, this: Ratio, other: Value| operate(vm, this, Sym::DIVIDE, other, Ratio::over),
            "**" => power,
            "-@" => |vm: &mut Vm, this: Ratio| this.negated(vm),
            "abs" | "magnitude" => |vm: &mut Vm, this: Ratio| Ratio { numerator: this.numerator.abs(vm), ..this },
            "<=>" => compare,
            "==" => is_equal,
            "hash" => hash,
            "to_i" => |vm: &mut Vm, this: Ratio| this.numerator.truncating_divmod(vm, this.denominator).map(|pair| pair.0),
            "to_f" => |_: &mut Vm, this: Ratio| this.to_float(),
            "to_r" => |_: &mut Vm, this: Value| this,
        },
    );
}

fn operate(
    vm: &mut Vm,
    this: Ratio,
    operator: Sym,
    other: Value,
    exactly: fn(Ratio, &Vm, Ratio) -> Result<Ratio>,
) -> Result<Value> {
    match Ratio::of(other) {
        Some(other) => exactly(this, vm, other).into_ruby(vm),
        None if other.is_float() => vm.call(vm.float(this.to_float()), operator, &[other]),
        None => coerce::operate(vm, this.wrap(vm), operator, other),
    }
}

fn power(vm: &mut Vm, this: Ratio, exponent: Value) -> Result<Value> {
    let inexact = match Ratio::of(exponent) {
        Some(exact) if exact.is_whole() || (this.is_whole() && matches!(this.numerator, Small(0 | 1))) => {
            return this.power(vm, exact.numerator).into_ruby(vm);
        }
        Some(exact) => vm.float(exact.to_float()),
        None if exponent.is_float() => exponent,
        None => return coerce::operate(vm, this.wrap(vm), "**", exponent),
    };
    arithmetic::power(vm, vm.float(this.to_float()), inexact)
}

fn compare(vm: &mut Vm, this: Ratio, other: Value) -> Result<Value> {
    match (Ratio::of(other), other.as_float()) {
        (Some(other), _) => this.compare(vm, other).into_ruby(vm),
        (_, Some(other)) => this.to_float().partial_cmp(&other).into_ruby(vm),
        _ => coerce::compare(vm, this.wrap(vm), Sym::COMPARE, other),
    }
}

fn is_equal(vm: &mut Vm, this: Ratio, other: Value) -> Result<bool> {
    match (Ratio::of(other), other.as_float()) {
        (Some(other), _) => {
            Ok(this.numerator.compare(other.numerator).is_eq() && this.denominator.compare(other.denominator).is_eq())
        }
        (_, Some(other)) => Ok(this.to_float() == other),
        _ => vm.equal(other, this.wrap(vm)),
    }
}

fn hash(vm: &mut Vm, this: Ratio) -> i64 {
    let parts = [this.numerator, this.denominator].map(|part| vm.plain_hash(part.into()).unwrap_or(0));
    (mix(mix(parts[0]) ^ parts[1]) >> 2) as i64
}
