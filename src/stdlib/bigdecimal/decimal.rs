//! A decimal number of any length, and how it is compared and rounded.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, EstimatedLog2};

use crate::text::long;
use crate::text::watch::{Stopped, Watch};

/// The most digits that a number, or a step towards one, may have. At this length a step takes seconds, for which
/// signals and other threads wait.
pub const MOST_DIGITS: usize = 25_000_000;

/// CRuby's range of exponents.
const LARGEST_EXPONENT: i64 = i64::MAX / 9 * 9;

/// Why there is no answer. The flags are the sign that it would have had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    TooLong,
    Stopped,
    Overflow { is_negative: bool },
    Underflow { is_negative: bool },
}

impl From<Stopped> for Trouble {
    fn from(_: Stopped) -> Trouble {
        Trouble::Stopped
    }
}

pub type Computed = Result<Decimal, Trouble>;

/// In order of size, but for NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    NaN,
    Zero,
    Finite,
    Infinite,
}

/// The numbers are those of BigDecimal's constants.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rounding {
    Up = 1,
    Down,
    #[default]
    HalfUp,
    HalfDown,
    Ceiling,
    Floor,
    HalfEven,
}

/// `0.coefficient × 10^exponent`. The coefficient never ends in 0, so each number has one form. It and the other
/// numbers here are 0 unless the kind is `Finite`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    coefficient: UBig,
    exponent: i64,
    length: u32,
    kind: Kind,
    is_negative: bool,
}

pub fn checked_length(digits: i128) -> Result<usize, Trouble> {
    usize::try_from(digits).ok().filter(|&digits| digits <= MOST_DIGITS).ok_or(Trouble::TooLong)
}

pub fn power_of_ten(watch: &dyn Watch, power: usize) -> Result<UBig, Stopped> {
    const SMALL: [u128; 39] = {
        let mut powers = [1; 39];
        let mut index = 1;
        while index < powers.len() {
            powers[index] = powers[index - 1] * 10;
            index += 1;
        }
        powers
    };
    match SMALL.get(power) {
        Some(&small) => Ok(small.into()),
        None => Ok(long::power(watch, &UBig::from(5_u8), power)? << power),
    }
}

/// `number` is not 0.
fn count_digits(watch: &dyn Watch, number: &UBig) -> Result<usize, Stopped> {
    if let Ok(small) = u64::try_from(number) {
        return Ok(small.ilog10() as usize + 1);
    }
    let (low, high) = number.log2_bounds();
    let [fewest, most] = [low, high].map(|bits| (f64::from(bits) * std::f64::consts::LOG10_2) as usize + 1);
    if fewest == most {
        return Ok(most);
    }
    // Bounds of this precision are too wide for a long number, but its length in bits leaves only two answers.
    let fewest = ((number.bit_len() - 1) as f64 * std::f64::consts::LOG10_2) as usize + 1;
    Ok(fewest + usize::from(*number >= power_of_ten(watch, fewest)?))
}

/// Answers how many zeros it took off the end of `number`, which is not 0.
fn strip_zeros(watch: &dyn Watch, number: &mut UBig) -> Result<usize, Stopped> {
    if let Ok(mut small) = u64::try_from(&*number) {
        let mut count = 0;
        while small.is_multiple_of(10) {
            small /= 10;
            count += 1;
        }
        *number = small.into();
        return Ok(count);
    }
    if number.bit(0) || &*number % 5_u8 != 0 {
        return Ok(0);
    }
    let count = count_fives(watch, number.clone(), number.trailing_zeros().unwrap_or(0))?;
    *number = long::divide(watch, number, &power_of_ten(watch, count)?)?.0;
    Ok(count)
}

/// How many times 5 divides `number`, up to `most`. It searches by halves, and the numbers shrink as it goes.
fn count_fives(watch: &dyn Watch, mut number: UBig, mut most: usize) -> Result<usize, Stopped> {
    let mut count = 0;
    while most > 0 {
        let trial = most.div_ceil(2);
        let (quotient, rest) = long::divide(watch, &number, &long::power(watch, &UBig::from(5_u8), trial)?)?;
        if rest.is_zero() {
            number = quotient;
            count += trial;
            most -= trial;
        } else {
            number = rest;
            most = trial - 1;
        }
    }
    Ok(count)
}

impl Decimal {
    pub const NAN: Decimal = Decimal::special(Kind::NaN, false);

    const fn special(kind: Kind, is_negative: bool) -> Decimal {
        Decimal { coefficient: UBig::ZERO, exponent: 0, length: 0, kind, is_negative }
    }

    pub const fn zero(is_negative: bool) -> Decimal {
        Decimal::special(Kind::Zero, is_negative)
    }

    pub const fn infinity(is_negative: bool) -> Decimal {
        Decimal::special(Kind::Infinite, is_negative)
    }

    /// `integer × 10^unit`.
    pub fn new(watch: &dyn Watch, is_negative: bool, mut integer: UBig, unit: i128) -> Computed {
        if integer.is_zero() {
            return Ok(Decimal::zero(is_negative));
        }
        let zeros = strip_zeros(watch, &mut integer)?;
        let length = checked_length(count_digits(watch, &integer)? as i128)?;
        let exponent = unit + (zeros + length) as i128;
        match i64::try_from(exponent) {
            Ok(exponent @ ..=LARGEST_EXPONENT) => {
                Ok(Decimal { coefficient: integer, exponent, length: length as u32, kind: Kind::Finite, is_negative })
            }
            _ if exponent > 0 => Err(Trouble::Overflow { is_negative }),
            _ => Err(Trouble::Underflow { is_negative }),
        }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn is_negative(&self) -> bool {
        self.is_negative
    }

    pub fn coefficient(&self) -> &UBig {
        &self.coefficient
    }

    pub fn exponent(&self) -> i128 {
        self.exponent.into()
    }

    /// How many significant digits there are.
    pub fn length(&self) -> i128 {
        self.length.into()
    }

    /// The power of ten of the last significant digit.
    pub fn unit(&self) -> i128 {
        self.exponent() - self.length()
    }

    /// The significant digits, and the zeros between them and the point.
    pub fn precision(&self) -> i128 {
        self.exponent().max(0) - self.unit().min(0)
    }

    pub fn with_sign(&self, is_negative: bool) -> Decimal {
        Decimal { is_negative: is_negative && self.kind != Kind::NaN, ..self.clone() }
    }

    /// The magnitude, in units of `10^unit`, which is no more than its own unit.
    pub fn in_units(&self, watch: &dyn Watch, unit: i128) -> Result<UBig, Trouble> {
        if self.kind != Kind::Finite || self.unit() == unit {
            return Ok(self.coefficient.clone());
        }
        checked_length(self.exponent() - unit)?;
        Ok(long::multiply(watch, &self.coefficient, &power_of_ten(watch, (self.unit() - unit) as usize)?)?)
    }

    pub fn compare(&self, watch: &dyn Watch, other: &Decimal) -> Result<Option<Ordering>, Stopped> {
        let order = match (self.kind, other.kind) {
            (Kind::NaN, _) | (_, Kind::NaN) => return Ok(None),
            (Kind::Zero, Kind::Zero) => Ordering::Equal,
            _ if self.is_negative != other.is_negative => Ordering::Greater,
            _ => self.compare_magnitude(watch, other)?,
        };
        Ok(Some(if self.is_negative { order.reverse() } else { order }))
    }

    pub fn compare_magnitude(&self, watch: &dyn Watch, other: &Decimal) -> Result<Ordering, Stopped> {
        let by_size = (self.kind, self.exponent).cmp(&(other.kind, other.exponent));
        if by_size.is_ne() {
            return Ok(by_size);
        }
        let padding = power_of_ten(watch, self.length.abs_diff(other.length) as usize)?;
        Ok(match self.length.cmp(&other.length) {
            Ordering::Equal => self.coefficient.cmp(&other.coefficient),
            Ordering::Less => long::multiply(watch, &self.coefficient, &padding)?.cmp(&other.coefficient),
            Ordering::Greater => self.coefficient.cmp(&long::multiply(watch, &other.coefficient, &padding)?),
        })
    }

    /// To so many significant digits, or not at all if that is 0.
    pub fn round_to_length(self, watch: &dyn Watch, length: usize, rounding: Rounding) -> Computed {
        if length == 0 || self.length as usize <= length {
            return Ok(self);
        }
        self.round_to_unit(watch, self.exponent() - length as i128, rounding)
    }

    /// To a multiple of `10^unit`.
    pub fn round_to_unit(&self, watch: &dyn Watch, unit: i128, rounding: Rounding) -> Computed {
        if self.kind != Kind::Finite || self.unit() >= unit {
            return Ok(self.clone());
        }
        let (kept, against_half) = if unit > self.exponent() {
            (UBig::ZERO, Ordering::Less)
        } else {
            let divisor = power_of_ten(watch, (unit - self.unit()) as usize)?;
            let (kept, dropped) = long::divide(watch, &self.coefficient, &divisor)?;
            (kept, dropped.cmp(&(divisor >> 1)))
        };
        // What is dropped is never 0, since the coefficient doesn't end in 0.
        let grows = match rounding {
            Rounding::Up => true,
            Rounding::Down => false,
            Rounding::Ceiling => !self.is_negative,
            Rounding::Floor => self.is_negative,
            Rounding::HalfUp => against_half.is_ge(),
            Rounding::HalfDown => against_half.is_gt(),
            Rounding::HalfEven => against_half.is_gt() || against_half.is_eq() && kept.bit(0),
        };
        Decimal::new(watch, self.is_negative, if grows { kept + UBig::ONE } else { kept }, unit)
    }
}
