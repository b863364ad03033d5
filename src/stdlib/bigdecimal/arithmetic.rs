//! Sums, products and quotients. Each is the exact answer, rounded once.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::EstimatedLog2;

use super::decimal::{Computed, Decimal, Kind, Rounding, Trouble, checked_length, power_of_ten};
use crate::text::long;
use crate::text::watch::Watch;

#[derive(Clone, Copy)]
pub struct Accuracy {
    /// Significant digits, or 0 for all of them.
    pub length: usize,
    pub rounding: Rounding,
}

pub fn add(watch: &dyn Watch, left: &Decimal, right: &Decimal, accuracy: Accuracy) -> Computed {
    add_signed(watch, left, right, right.is_negative(), accuracy)
}

pub fn subtract(watch: &dyn Watch, left: &Decimal, right: &Decimal, accuracy: Accuracy) -> Computed {
    add_signed(watch, left, right, !right.is_negative(), accuracy)
}

fn add_signed(
    watch: &dyn Watch,
    left: &Decimal,
    right: &Decimal,
    is_right_negative: bool,
    accuracy: Accuracy,
) -> Computed {
    let is_same_sign = left.is_negative() == is_right_negative;
    let sum = match (left.kind(), right.kind()) {
        (Kind::NaN, _) | (_, Kind::NaN) => Decimal::NAN,
        (Kind::Infinite, Kind::Infinite) if !is_same_sign => Decimal::NAN,
        (Kind::Zero, Kind::Zero) => Decimal::zero(is_same_sign && is_right_negative),
        (Kind::Infinite, _) | (_, Kind::Zero) => left.clone(),
        (_, Kind::Infinite) | (Kind::Zero, _) => right.with_sign(is_right_negative),
        (Kind::Finite, Kind::Finite) => {
            let (first, second, unit) = aligned(watch, left, right, accuracy.length)?;
            match first.cmp(&second) {
                _ if is_same_sign => Decimal::new(watch, is_right_negative, first + second, unit)?,
                Ordering::Greater => Decimal::new(watch, left.is_negative(), first - second, unit)?,
                Ordering::Less => Decimal::new(watch, is_right_negative, second - first, unit)?,
                Ordering::Equal => Decimal::zero(false),
            }
        }
    };
    sum.round_to_length(watch, accuracy.length, accuracy.rounding)
}

/// Both magnitudes in one unit. A term that is wholly below the other and below the digits that will be kept can only
/// tip the rounding, so a nearer one stands in for it.
fn aligned(watch: &dyn Watch, left: &Decimal, right: &Decimal, length: usize) -> Result<(UBig, UBig, i128), Trouble> {
    let floor = |large: &Decimal| large.unit().min(large.exponent() - length as i128 - 2) - 1;
    if length > 0 && right.exponent() <= floor(left) {
        return Ok((left.in_units(watch, floor(left))?, UBig::ONE, floor(left)));
    }
    if length > 0 && left.exponent() <= floor(right) {
        return Ok((UBig::ONE, right.in_units(watch, floor(right))?, floor(right)));
    }
    let unit = left.unit().min(right.unit());
    Ok((left.in_units(watch, unit)?, right.in_units(watch, unit)?, unit))
}

pub fn multiply(watch: &dyn Watch, left: &Decimal, right: &Decimal, accuracy: Accuracy) -> Computed {
    let is_negative = left.is_negative() != right.is_negative();
    match (left.kind(), right.kind()) {
        (Kind::NaN, _) | (_, Kind::NaN) | (Kind::Infinite, Kind::Zero) | (Kind::Zero, Kind::Infinite) => {
            Ok(Decimal::NAN)
        }
        (Kind::Infinite, _) | (_, Kind::Infinite) => Ok(Decimal::infinity(is_negative)),
        _ => {
            checked_length(left.length() + right.length())?;
            Decimal::new(
                watch,
                is_negative,
                long::multiply(watch, left.coefficient(), right.coefficient())?,
                left.unit() + right.unit(),
            )?
            .round_to_length(watch, accuracy.length, accuracy.rounding)
        }
    }
}

/// The length is not 0.
pub fn divide(watch: &dyn Watch, left: &Decimal, right: &Decimal, accuracy: Accuracy) -> Computed {
    let is_negative = left.is_negative() != right.is_negative();
    match (left.kind(), right.kind()) {
        (Kind::NaN, _) | (_, Kind::NaN) | (Kind::Infinite, Kind::Infinite) | (Kind::Zero, Kind::Zero) => {
            Ok(Decimal::NAN)
        }
        (Kind::Infinite, _) | (_, Kind::Zero) => Ok(Decimal::infinity(is_negative)),
        (Kind::Zero, _) | (_, Kind::Infinite) => Ok(Decimal::zero(is_negative)),
        (Kind::Finite, Kind::Finite) => {
            // The quotient gets a digit more than is wanted, and then a 1 for whatever is left over.
            let mut unit = left.unit().min(left.exponent() - right.length() - accuracy.length as i128 - 1);
            let (mut quotient, rest) = long::divide(watch, &left.in_units(watch, unit)?, right.coefficient())?;
            if !rest.is_zero() {
                quotient = quotient * 10_u8 + 1_u8;
                unit -= 1;
            }
            Decimal::new(watch, is_negative, quotient, unit - right.unit())?.round_to_length(
                watch,
                accuracy.length,
                accuracy.rounding,
            )
        }
    }
}

/// The quotient, rounded to an integer towards zero or else downwards, and what is left. `right` is not zero.
pub fn divide_whole(
    watch: &dyn Watch,
    left: &Decimal,
    right: &Decimal,
    is_floored: bool,
) -> Result<(Decimal, Decimal), Trouble> {
    let is_negative = left.is_negative() != right.is_negative();
    let (quotient, rest) = match (left.kind(), right.kind()) {
        (Kind::NaN, _) | (_, Kind::NaN) | (Kind::Infinite, Kind::Infinite) => return Ok((Decimal::NAN, Decimal::NAN)),
        (Kind::Infinite, _) => return Ok((Decimal::infinity(is_negative), Decimal::NAN)),
        _ if left.compare_magnitude(watch, right)?.is_lt() => (UBig::ZERO, left.clone()),
        _ => {
            let unit = left.unit().min(right.unit());
            let (quotient, rest) = long::divide(watch, &left.in_units(watch, unit)?, &right.in_units(watch, unit)?)?;
            (quotient, Decimal::new(watch, left.is_negative() && !rest.is_zero(), rest, unit)?)
        }
    };
    if is_floored && is_negative && rest.kind() != Kind::Zero {
        let exactly = Accuracy { length: 0, rounding: Rounding::Down };
        return Ok((Decimal::new(watch, true, quotient + UBig::ONE, 0)?, add(watch, &rest, right, exactly)?));
    }
    Ok((Decimal::new(watch, is_negative, quotient, 0)?, rest))
}

/// `base` is finite.
pub fn power(watch: &dyn Watch, base: &Decimal, exponent: u64) -> Computed {
    let digits = f64::from(base.coefficient().log2_bounds().1) * std::f64::consts::LOG10_2 * exponent as f64;
    checked_length(digits as i128)?;
    let is_negative = base.is_negative() && !exponent.is_multiple_of(2);
    let unit = base.unit().saturating_mul(exponent.into()).clamp(i128::MIN / 2, i128::MAX / 2);
    Decimal::new(watch, is_negative, long::power(watch, base.coefficient(), exponent as usize)?, unit)
}

/// The magnitude of a finite number, without its fraction.
pub fn whole_part(watch: &dyn Watch, number: &Decimal) -> Result<UBig, Trouble> {
    match number.unit() {
        _ if number.exponent() <= 0 => Ok(UBig::ZERO),
        0.. => number.in_units(watch, 0),
        unit => Ok(long::divide(watch, number.coefficient(), &power_of_ten(watch, -unit as usize)?)?.0),
    }
}
