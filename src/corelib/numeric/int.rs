//! Integers of any size, and the arithmetic on them that can't fail.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use crate::eval::native::{FromRuby, IntoRuby};
use crate::eval::prelude::*;
use crate::platform::math::ldexp;
use crate::text::float;
use crate::text::long::{self, is_long_division, needs_steps};
use crate::text::product::FEWEST_BITS;
use crate::text::stepwise::{LONG_BITS, Steps};
use crate::text::watch::Stopped;

/// An Integer. As a parameter, it takes whatever has `to_int`.
#[derive(Clone, Copy)]
pub enum Int {
    /// A Fixnum, so the sum of two fits in an `i64`.
    Small(i64),
    Big(Bignum),
}

use Int::{Big, Small};

/// The most bits that a shift or a power may produce: half a gigabyte's worth.
pub const MOST_BITS: usize = 1 << 32;

macro_rules! operators {
    ($($name:ident: $operator:tt, $checked:expr;)*) => {$(
        #[inline]
        pub fn $name(self, space: &Space, other: Int) -> Int {
            match (self, other) {
                (Small(left), Small(right)) if let Some(result) = $checked(left, right) => Int::new(space, result),
                _ => self.combine(space, other, |left, right| left $operator right),
            }
        }
    )*};
}

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    #[inline]
    pub fn new(space: &Space, number: i64) -> Int {
        if Value::try_fixnum(number).is_some() { Small(number) } else { Int::from_wide(space, number) }
    }

    pub fn from_wide(space: &Space, number: impl Into<IBig>) -> Int {
        Int::cast(space.big_integer(number.into())).expect("it is an Integer")
    }

    /// Truncates. NaN and the infinities are a FloatDomainError.
    #[inline]
    pub fn from_float(vm: &Vm, number: f64) -> Result<Int> {
        if number.abs() < Value::FIXNUM_MAX as f64 {
            return Ok(Small(number as i64));
        }
        let (mantissa, exponent) = decode_float(vm, number)?;
        Ok(Int::from_wide(vm, IBig::from(mantissa) << exponent as usize))
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        match self {
            Small(number) => Value::fixnum(number),
            Big(number) => number.value(),
        }
    }

    pub fn wide(&self) -> Cow<'_, IBig> {
        match self {
            Small(number) => Cow::Owned(IBig::from(*number)),
            Big(number) => Cow::Borrowed(number),
        }
    }

    pub fn magnitude(self) -> UBig {
        (&*self.wide()).unsigned_abs()
    }

    fn signed(space: &Space, magnitude: UBig, is_negative: bool) -> Int {
        Int::from_wide(space, IBig::from_parts(Sign::from(is_negative), magnitude))
    }

    /// The nearest `i64`.
    #[inline]
    pub fn saturated(self) -> i64 {
        match self {
            Small(number) => number,
            Big(number) => i64::try_from(&*number).unwrap_or(if self.is_negative() { i64::MIN } else { i64::MAX }),
        }
    }

    #[inline]
    pub fn to_float(self) -> f64 {
        match self {
            Small(number) => number as f64,
            Big(number) => number.to_f64().value(),
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        match self {
            Small(number) => number < 0,
            Big(number) => number.sign() == Sign::Negative,
        }
    }

    #[inline]
    pub fn is_odd(self) -> bool {
        match self {
            Small(number) => number & 1 == 1,
            Big(number) => number.trailing_zeros() == Some(0),
        }
    }

    /// How many bits the magnitude has.
    pub fn width(self) -> usize {
        match self {
            Small(number) => (u64::BITS - number.unsigned_abs().leading_zeros()) as usize,
            Big(number) => {
                let words = number.as_sign_words().1;
                size_of_val(words) * 8 - words.last().map_or(0, |top| top.leading_zeros() as usize)
            }
        }
    }

    #[inline]
    pub fn compare(self, other: Int) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(&right),
            _ => self.wide().cmp(&other.wide()),
        }
    }

    /// Compares exactly, where converting either side would round.
    #[inline]
    pub fn compare_with_float(self, other: f64) -> Option<Ordering> {
        match self.to_float().partial_cmp(&other)? {
            Ordering::Equal if other.is_infinite() => 0.0.partial_cmp(&other),
            Ordering::Equal if self.width() > f64::MANTISSA_DIGITS as usize => {
                let (mantissa, exponent) = float::decode(other);
                Some((*self.wide()).cmp(&(IBig::from(mantissa) << exponent as usize)))
            }
            order => Some(order),
        }
    }

    #[inline(never)]
    fn combine(self, space: &Space, other: Int, operation: fn(&IBig, &IBig) -> IBig) -> Int {
        Int::from_wide(space, operation(&self.wide(), &other.wide()))
    }

    operators! {
        plus: +, i64::checked_add;
        minus: -, i64::checked_sub;
        times: *, i64::checked_mul;
        and: &, |left, right| Some(left & right);
        or: |, |left, right| Some(left | right);
        xor: ^, |left, right| Some(left ^ right);
    }

    /// As `times`, where both may be very long.
    #[inline]
    pub fn product(self, vm: &Vm, other: Int) -> Result<Int> {
        if !matches!((self, other), (Big(_), Big(_)))
            || self.width().min(other.width()) < FEWEST_BITS && !needs_steps(vm, self.width() + other.width())
        {
            return Ok(self.times(vm, other));
        }
        let product = in_steps(vm, |steps| steps.multiply(&self.magnitude(), &other.magnitude()))?;
        Ok(Int::signed(vm, product, self.is_negative() != other.is_negative()))
    }

    #[inline]
    pub fn negated(self, space: &Space) -> Int {
        Int::ZERO.minus(space, self)
    }

    #[inline]
    pub fn abs(self, space: &Space) -> Int {
        if self.is_negative() { self.negated(space) } else { self }
    }

    /// The quotient, rounded down, and what is left.
    #[inline]
    pub fn divmod(self, vm: &Vm, divisor: Int) -> Result<(Int, Int)> {
        let (quotient, rest) = self.truncating_divmod(vm, divisor)?;
        if rest.is_zero() || rest.is_negative() == divisor.is_negative() {
            return Ok((quotient, rest));
        }
        Ok((quotient.minus(vm, Int::ONE), rest.plus(vm, divisor)))
    }

    /// The quotient, rounded toward zero, and what is left.
    #[inline]
    pub fn truncating_divmod(self, vm: &Vm, divisor: Int) -> Result<(Int, Int)> {
        match (self, divisor) {
            (_, Small(0)) => Err(divided_by_zero(vm)),
            (Small(left), Small(right)) => Ok((Int::new(vm, left / right), Small(left % right))),
            _ if needs_steps(vm, self.width()) || is_long_division(self.width(), divisor.width()) => {
                self.divmod_in_steps(vm, divisor)
            }
            _ => {
                let (quotient, rest) = (&*self.wide()).div_rem(&*divisor.wide());
                Ok((Int::from_wide(vm, quotient), Int::from_wide(vm, rest)))
            }
        }
    }

    #[cold]
    fn divmod_in_steps(self, vm: &Vm, divisor: Int) -> Result<(Int, Int)> {
        let (quotient, rest) = in_steps(vm, |steps| steps.divide(&self.magnitude(), &divisor.magnitude()))?;
        let quotient = Int::signed(vm, quotient, self.is_negative() != divisor.is_negative());
        Ok((quotient, Int::signed(vm, rest, self.is_negative())))
    }

    #[inline]
    pub fn over(self, vm: &Vm, divisor: Int) -> Result<Int> {
        Ok(self.divmod(vm, divisor)?.0)
    }

    pub fn gcd(self, vm: &Vm, other: Int) -> Result<Int> {
        Ok(match (self, other) {
            (Small(0), only) | (only, Small(0)) => only.abs(vm),
            (Small(left), Small(right)) => Int::new(vm, left.unsigned_abs().gcd(right.unsigned_abs()) as i64),
            _ if needs_steps(vm, self.width() + other.width()) => {
                Int::from_wide(vm, in_steps(vm, |steps| steps.gcd(self.magnitude(), other.magnitude()))?)
            }
            _ => self.combine(vm, other, |left, right| left.gcd(right).into()),
        })
    }

    /// The Float nearest to the exact quotient, even if both sides are beyond a Float's range.
    pub fn ratio(self, divisor: Int) -> f64 {
        let exact_bits = f64::MANTISSA_DIGITS as usize;
        if self.is_zero() || divisor.is_zero() || self.width().max(divisor.width()) <= exact_bits {
            return self.to_float() / divisor.to_float();
        }
        // Scale for a quotient of at least 64 bits, whose last records whether anything was left.
        let shift = 65 + divisor.width() as i64 - self.width() as i64;
        let quotient = if let (Small(dividend), Small(divisor)) = (self, divisor) {
            let (dividend, divisor) =
                (u128::from(dividend.unsigned_abs()) << shift, u128::from(divisor.unsigned_abs()));
            ((dividend / divisor) | u128::from(dividend % divisor != 0)) as f64
        } else {
            let scaled = |number: Int, by: i64| number.magnitude() << by.max(0) as usize;
            let (quotient, rest) = scaled(self, shift).div_rem(scaled(divisor, -shift));
            (quotient | UBig::from(!rest.is_zero())).to_f64().value()
        };
        let magnitude = ldexp(quotient, (-shift).clamp(-9999, 9999) as i32);
        if self.is_negative() == divisor.is_negative() { magnitude } else { -magnitude }
    }

    /// Raises to the magnitude of `exponent`.
    pub fn power(self, vm: &mut Vm, exponent: Int) -> Result<Int> {
        let count = exponent.saturated().unsigned_abs();
        match self {
            _ if count == 0 => Ok(Int::ONE),
            Small(-1..=1) => Ok(if exponent.is_odd() { self } else { self.abs(vm) }),
            Small(base) if let Some(result) = u32::try_from(count).ok().and_then(|count| base.checked_pow(count)) => {
                Ok(Int::new(vm, result))
            }
            _ => {
                let bits = self.width().checked_mul(count as usize).filter(|&bits| bits <= MOST_BITS);
                let bits = bits.ok_or_else(|| vm.argument_error("exponent is too large"))?;
                vm.reserve(bits / 8)?;
                if bits > LONG_BITS {
                    let power = in_steps(vm, |steps| steps.power(&self.magnitude(), count as usize))?;
                    return Ok(Int::signed(vm, power, self.is_negative() && exponent.is_odd()));
                }
                Ok(Int::from_wide(vm, self.wide().pow(count as usize)))
            }
        }
    }

    /// A bit of the two's complement.
    pub fn bit(self, index: usize) -> bool {
        match self {
            Small(number) => number >> index.min(63) & 1 == 1,
            Big(number) => number.bit(index),
        }
    }
}

pub fn in_steps<T>(vm: &Vm, work: impl FnOnce(&Steps<Stopped>) -> std::result::Result<T, Stopped>) -> Result<T> {
    Ok(long::in_steps(vm, work)?)
}

#[cold]
pub fn divided_by_zero(vm: &Vm) -> Unwind {
    vm.zero_division_error("divided by 0")
}

impl Cast for Int {
    const NAME: &'static str = "Integer";

    #[inline(always)]
    fn cast(value: Value) -> Option<Int> {
        value.as_fixnum().map(Small).or_else(|| value.cast().map(Big))
    }
}

impl From<Int> for Value {
    #[inline(always)]
    fn from(integer: Int) -> Value {
        integer.value()
    }
}

impl FromRuby for Int {
    #[inline(always)]
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Int> {
        vm.convert(value, "to_int")
    }
}

impl IntoRuby for Int {
    #[inline(always)]
    fn into_ruby(self, _vm: &Vm) -> Result<Value> {
        Ok(self.value())
    }
}

/// The mantissa and the binary exponent. NaN and the infinities are a FloatDomainError.
pub fn decode_float(vm: &Vm, number: f64) -> Result<(i64, i32)> {
    if number.is_finite() { Ok(float::decode(number)) } else { Err(vm.float_domain_error(float::to_text(number))) }
}
