//! Rational's representation, and exact arithmetic on it.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::int::Int::{self, Small};
use super::int::{decode_float, divided_by_zero};
use crate::eval::native::{IntoRuby, Receiver};
use crate::eval::prelude::*;

/// An exact number, in lowest terms with a positive denominator.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub numerator: Int,
    pub denominator: Int,
}

/// What a Rational holds: the numerator and the denominator, a word each.
pub struct Rational(Value, Value);

impl Data for Rational {
    const NAME: &'static str = "Rational";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.0, self.1]);
    }

    fn replica(&self) -> Option<Replica> {
        Replica::new([self.0, self.1], |parts| Rational(parts[0], parts[1]))
    }
}

impl Ratio {
    pub fn new(vm: &Vm, numerator: Int, denominator: Int) -> Result<Ratio> {
        if denominator.is_zero() {
            return Err(divided_by_zero(vm));
        }
        let common = numerator.gcd(vm, denominator)?;
        if let (Small(numerator), Small(denominator @ 1..), Small(common)) = (numerator, denominator, common) {
            return Ok(Ratio { numerator: Small(numerator / common), denominator: Small(denominator / common) });
        }
        let common = if denominator.is_negative() { common.negated(vm) } else { common };
        Ok(Ratio { numerator: numerator.over(vm, common)?, denominator: denominator.over(vm, common)? })
    }

    /// A Rational or an Integer.
    pub fn of(value: Value) -> Option<Ratio> {
        match value.cast::<Gc<Rational>>() {
            Some(rational) => Some(Ratio { numerator: rational.0.cast()?, denominator: rational.1.cast()? }),
            None => value.cast::<Int>().map(Ratio::from),
        }
    }

    pub fn from_float(vm: &Vm, number: f64) -> Result<Ratio> {
        let (mantissa, exponent) = decode_float(vm, number)?;
        let scaled = |number: i64, by: i32| match by.max(0) as u32 {
            by if by + 1 < number.unsigned_abs().leading_zeros() => Int::new(vm, number << by),
            by => Int::from_wide(vm, IBig::from(number) << by as usize),
        };
        Ok(Ratio { numerator: scaled(mantissa, exponent), denominator: scaled(1, -exponent) })
    }

    /// Makes a Rational.
    pub fn wrap(self, space: &Space) -> Value {
        space
            .new_data(space.classes.rational, Rational(self.numerator.into(), self.denominator.into()))
            .value()
            .frozen()
    }

    /// An Integer if it is whole, and otherwise a Rational.
    pub fn simplest(self, space: &Space) -> Value {
        if self.is_whole() { self.numerator.into() } else { self.wrap(space) }
    }

    pub fn is_whole(self) -> bool {
        matches!(self.denominator, Small(1))
    }

    pub fn to_float(self) -> f64 {
        self.numerator.ratio(self.denominator)
    }

    pub fn negated(self, space: &Space) -> Ratio {
        Ratio { numerator: self.numerator.negated(space), ..self }
    }

    /// The two parts, if a sum of products of such parts is sure to be a Fixnum.
    #[inline]
    fn tiny(self) -> Option<[i64; 2]> {
        let (Small(numerator), Small(denominator)) = (self.numerator, self.denominator) else { return None };
        (numerator.abs().max(denominator) < 1 << 30).then_some([numerator, denominator])
    }

    fn reciprocal(self, vm: &Vm) -> Result<Ratio> {
        let denominator = self.numerator.abs(vm);
        let flipped = Ratio { numerator: self.denominator, denominator };
        match denominator {
            Small(0) => Err(divided_by_zero(vm)),
            _ => Ok(if self.numerator.is_negative() { flipped.negated(vm) } else { flipped }),
        }
    }

    /// Only a factor that the denominators share can cancel, so long sums never need the gcd of two large numbers.
    pub fn plus(self, vm: &Vm, other: Ratio) -> Result<Ratio> {
        if let Some(([numerator, denominator], [other_numerator, other_denominator])) = self.tiny().zip(other.tiny()) {
            let sum = numerator * other_denominator + other_numerator * denominator;
            return Ratio::new(vm, Small(sum), Small(denominator * other_denominator));
        }
        let shared = self.denominator.gcd(vm, other.denominator)?;
        let (own, theirs) = (self.denominator.over(vm, shared)?, other.denominator.over(vm, shared)?);
        let sum = self.numerator.product(vm, theirs)?.plus(vm, other.numerator.product(vm, own)?);
        let part = Ratio::new(vm, sum, shared)?;
        Ok(Ratio { denominator: part.denominator.product(vm, own)?.product(vm, theirs)?, ..part })
    }

    pub fn minus(self, vm: &Vm, other: Ratio) -> Result<Ratio> {
        self.plus(vm, other.negated(vm))
    }

    pub fn times(self, vm: &Vm, other: Ratio) -> Result<Ratio> {
        if let Some(([numerator, denominator], [other_numerator, other_denominator])) = self.tiny().zip(other.tiny()) {
            return Ratio::new(vm, Small(numerator * other_numerator), Small(denominator * other_denominator));
        }
        let first = Ratio::new(vm, self.numerator, other.denominator)?;
        let second = Ratio::new(vm, other.numerator, self.denominator)?;
        Ok(Ratio {
            numerator: first.numerator.product(vm, second.numerator)?,
            denominator: first.denominator.product(vm, second.denominator)?,
        })
    }

    pub fn over(self, vm: &Vm, other: Ratio) -> Result<Ratio> {
        self.times(vm, other.reciprocal(vm)?)
    }

    pub fn power(self, vm: &mut Vm, exponent: Int) -> Result<Ratio> {
        let base = if exponent.is_negative() { self.reciprocal(vm)? } else { self };
        Ok(Ratio { numerator: base.numerator.power(vm, exponent)?, denominator: base.denominator.power(vm, exponent)? })
    }

    pub fn compare(self, vm: &Vm, other: Ratio) -> Result<Ordering> {
        Ok(self.numerator.product(vm, other.denominator)?.compare(other.numerator.product(vm, self.denominator)?))
    }
}

impl From<Int> for Ratio {
    fn from(numerator: Int) -> Ratio {
        Ratio { numerator, denominator: Int::ONE }
    }
}

impl Receiver for Ratio {
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<Ratio> {
        Ratio::of(value).ok_or_else(|| vm.wrong_type_error(value, "Rational"))
    }
}

impl IntoRuby for Ratio {
    fn into_ruby(self, vm: &Vm) -> Result<Value> {
        Ok(self.wrap(vm))
    }
}
