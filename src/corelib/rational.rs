//! Rational's native methods. `numeric/ratio.rs` has the arithmetic.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use crate::corelib::numeric::int::Int::{self, Small};
use crate::corelib::numeric::ratio::Ratio;
use crate::corelib::numeric::{arithmetic, coerce};
use crate::eval::native::{IntoRuby, Receiver};
use crate::eval::prelude::*;
use crate::object::mix;
use crate::text::long;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Rational":
        "rational" => |vm: &mut Vm, _: Value, numerator: Int, denominator: Int| Ratio::new(vm, numerator, denominator),
        "simplest_near" => simplest_near,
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
        (Some(other), _) => this.compare(vm, other)?.into_ruby(vm),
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

fn product(vm: &Vm, left: &IBig, right: &IBig) -> Result<IBig> {
    let magnitude = long::multiply(vm, &left.unsigned_abs(), &right.unsigned_abs())?;
    Ok(IBig::from_parts(left.sign() * right.sign(), magnitude))
}

/// `divisor` is positive.
fn floor(vm: &Vm, dividend: &IBig, divisor: &IBig) -> Result<IBig> {
    let (quotient, rest) = long::divide(vm, &dividend.unsigned_abs(), &divisor.unsigned_abs())?;
    let is_inexact_below_zero = *dividend < IBig::ZERO && !rest.is_zero();
    Ok(IBig::from_parts(dividend.sign(), quotient) - IBig::from(is_inexact_below_zero))
}

/// Follows the continued fractions of both ends of the interval until a whole number separates them.
/// The ends are never put in lowest terms, which would cost more than all the rest.
fn simplest_near(vm: &mut Vm, _: Value, center: Value, tolerance: Value) -> Result<Ratio> {
    let center = Ratio::from_receiver(vm, center)?;
    let tolerance = Ratio::from_receiver(vm, tolerance)?;
    if tolerance.numerator.is_zero() {
        return Ok(center);
    }
    if let Some([numerator, denominator]) = simplest_near_in_words(center, tolerance) {
        return Ok(Ratio { numerator: Int::from_wide(vm, numerator), denominator: Int::from_wide(vm, denominator) });
    }
    let middle = product(vm, &center.numerator.wide(), &tolerance.denominator.wide())?;
    let reach = product(vm, &tolerance.numerator.abs(vm).wide(), &center.denominator.wide())?;
    let scale = product(vm, &center.denominator.wide(), &tolerance.denominator.wide())?;
    // Each pair is a numerator and a denominator.
    let mut low = (&middle - &reach, scale.clone());
    let mut high = (middle + reach, scale);
    let mut earlier = (IBig::ZERO, IBig::ONE);
    let mut latest = (IBig::ONE, IBig::ZERO);
    loop {
        let below = floor(vm, &(&low.0 - IBig::ONE), &low.1)?;
        let high_rest = high.0 - product(vm, &below, &high.1)?;
        let is_last = high_rest > high.1;
        let term = &below + IBig::from(is_last);
        let next = (product(vm, &term, &latest.0)? + earlier.0, product(vm, &term, &latest.1)? + earlier.1);
        if is_last {
            return Ok(Ratio { numerator: Int::from_wide(vm, next.0), denominator: Int::from_wide(vm, next.1) });
        }
        let low_rest = low.0 - product(vm, &below, &low.1)?;
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
        (earlier, latest) = (latest, next);
        vm.poll()?;
    }
}

/// As `simplest_near`, for a positive interval between ratios of Fixnums, as those of most Floats are. No number in it
/// outgrows the first products.
fn simplest_near_in_words(center: Ratio, tolerance: Ratio) -> Option<[u128; 2]> {
    let word = |part: Int| if let Small(part) = part { u128::try_from(part).ok() } else { None };
    let middle = word(center.numerator)? * word(tolerance.denominator)?;
    let reach = word(tolerance.numerator)? * word(center.denominator)?;
    let scale = word(center.denominator)? * word(tolerance.denominator)?;
    let (mut low, mut high) = ([middle.checked_sub(reach)?, scale], [middle + reach, scale]);
    let (mut earlier, mut latest) = ([0, 1], [1, 0]);
    loop {
        let below = low[0].checked_sub(1)? / low[1];
        let high_rest = high[0] - below * high[1];
        let is_last = high_rest > high[1];
        let next = [0, 1].map(|part| (below + u128::from(is_last)) * latest[part] + earlier[part]);
        if is_last {
            return Some(next);
        }
        (low, high) = ([high[1], high_rest], [low[1], low[0] - below * low[1]]);
        (earlier, latest) = (latest, next);
    }
}
