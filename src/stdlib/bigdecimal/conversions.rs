//! BigDecimals to and from other objects, their parts, and rounding.

use std::ops::Deref;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::BigDecimal;
use super::arithmetic::{self, Accuracy};
use super::decimal::{Decimal, Kind, Rounding};
use super::modes::{
    Modes, ON_INFINITY, ON_UNDERFLOW, invalid_rounding, not_finite_error, rounding_from, too_long_error,
};
use super::notation::{self, FLOAT_DIGITS, Format};
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;
use crate::object::{hash_bytes, mix};

pub const METHODS: &[Row] = methods! {
    "to_i" | "to_int" => |vm: &mut Vm, this: BigDecimal| to_integer(vm, &this),
    "to_f" => to_float,
    "hash" => hash,
    "sign" => sign,
    "zero?" => |_: &mut Vm, this: BigDecimal| this.kind() == Kind::Zero,
    "nan?" => |_: &mut Vm, this: BigDecimal| this.kind() == Kind::NaN,
    "finite?" => |_: &mut Vm, this: BigDecimal| matches!(this.kind(), Kind::Zero | Kind::Finite),
    "exponent" => |_: &mut Vm, this: BigDecimal| IBig::from(this.exponent()),
    "precision" => |_: &mut Vm, this: BigDecimal| IBig::from(this.precision()),
    "scale" => |_: &mut Vm, this: BigDecimal| IBig::from(-this.unit().min(0)),
    "n_significant_digits" => |_: &mut Vm, this: BigDecimal| this.length() as i64,
    "round" => round,
    "floor" => |vm: &mut Vm, this: BigDecimal, places: Option<i64>| cut(vm, this, places, Rounding::Floor),
    "ceil" => |vm: &mut Vm, this: BigDecimal, places: Option<i64>| cut(vm, this, places, Rounding::Ceiling),
    "truncate" => |vm: &mut Vm, this: BigDecimal, places: Option<i64>| cut(vm, this, places, Rounding::Down),
    "frac" => fraction,
};

/// CRuby keeps nine digits in a word, which shows in how long a Rational operand is made.
const WORD_DIGITS: i128 = 9;

/// The other number in an operation.
pub enum Operand {
    Given(BigDecimal),
    Converted(Decimal),
}

impl Deref for Operand {
    type Target = Decimal;

    fn deref(&self) -> &Decimal {
        match self {
            Operand::Given(number) => number,
            Operand::Converted(number) => number,
        }
    }
}

/// A number of significant digits.
pub fn length_from(vm: &mut Vm, length: Value) -> Result<usize> {
    usize::try_from(vm.to_i64(length)?).map_err(|_| vm.argument_error("negative precision"))
}

/// An Integer or a Float.
pub fn exact_operand(vm: &mut Vm, value: Value) -> Result<Option<Decimal>> {
    let computed = match value.to_big_integer() {
        Some(integer) => Some(Decimal::new(vm, integer < IBig::ZERO, integer.unsigned_abs(), 0)),
        None => value.as_float().map(|number| notation::from_float(vm, number, 0)),
    };
    computed.transpose().map_err(|_| too_long_error(vm))
}

fn from_ratio(vm: &mut Vm, value: Value, length: usize) -> Result<Option<Decimal>> {
    let Some(ratio) = Ratio::of(value) else { return Ok(None) };
    let numerator = exact_operand(vm, ratio.numerator.value())?;
    let Some((numerator, denominator)) = numerator.zip(exact_operand(vm, ratio.denominator.value())?) else {
        return Ok(None);
    };
    let ample = numerator.precision().max(denominator.precision()).max(FLOAT_DIGITS as i128) as usize + FLOAT_DIGITS;
    let accuracy = Accuracy { length: if length == 0 { ample } else { length }, rounding: Modes::current(vm).rounding };
    arithmetic::divide(vm, &numerator, &denominator, accuracy).map(Some).map_err(|_| too_long_error(vm))
}

/// `other`, if it is one of Ruby's real numbers. A Rational gets at least `length` digits, or as many as `this`.
#[inline]
pub fn operand(vm: &mut Vm, this: &Decimal, other: Value, length: usize) -> Result<Option<Operand>> {
    if let Some(number) = other.cast() {
        return Ok(Some(Operand::Given(number)));
    }
    if let Some(number) = exact_operand(vm, other)? {
        return Ok(Some(Operand::Converted(number)));
    }
    let words = (this.exponent() - 1).div_euclid(WORD_DIGITS) - this.unit().div_euclid(WORD_DIGITS) + 1;
    let length = if length == 0 { (words * WORD_DIGITS) as usize } else { length };
    Ok(from_ratio(vm, other, length.max(2 * FLOAT_DIGITS))?.map(Operand::Converted))
}

/// An Integer, or a Float or a Rational to `length` digits. Nil for anything else.
pub fn from_number(vm: &mut Vm, _: Value, value: Value, length: Value) -> Result<Option<Value>> {
    let length = length_from(vm, length)?;
    let computed = match value.as_float() {
        Some(number) => Some(notation::from_float(vm, number, length)),
        None if value.is_integer() => exact_operand(vm, value)?.map(Ok),
        None => from_ratio(vm, value, length)?.map(Ok),
    };
    computed.map(|computed| Modes::current(vm).finish(vm, computed)).transpose()
}

/// Nil if `is_strict` and the text is not just a number.
pub fn parse(vm: &mut Vm, _: Value, text: RString, is_strict: bool) -> Result<Option<Value>> {
    let (computed, is_whole_text) = notation::parse(vm, text.bytes(vm));
    (is_whole_text || !is_strict).then(|| Modes::current(vm).finish(vm, computed)).transpose()
}

pub fn to_text(vm: &mut Vm, _: Value, this: BigDecimal, format: Option<RString>) -> Result<RString> {
    let format = format.map_or_else(Format::default, |format| Format::parse(format.bytes(vm)));
    let text = format.write(vm, &this).map_err(|_| too_long_error(vm))?;
    vm.reserve(text.len())?;
    Ok(vm.new_string_in(text.as_bytes(), Encoding::US_ASCII))
}

/// The significant ones.
pub fn digits(vm: &mut Vm, _: Value, this: BigDecimal) -> Result<RString> {
    Ok(vm.new_string_in(notation::digits_of(vm, &this)?.as_bytes(), Encoding::US_ASCII))
}

pub fn to_integer(vm: &mut Vm, number: &Decimal) -> Result<Value> {
    if matches!(number.kind(), Kind::NaN | Kind::Infinite) {
        return Err(not_finite_error(vm, number));
    }
    let whole = arithmetic::whole_part(vm, number);
    vm.check_stop()?;
    let magnitude = IBig::from(whole.map_err(|_| vm.argument_error("exponent is too large"))?);
    Ok(vm.big_integer(if number.is_negative() { -magnitude } else { magnitude }))
}

fn to_float(vm: &mut Vm, this: BigDecimal) -> Result<f64> {
    let float = notation::to_float(vm, &this)?;
    let exception = if float == 0.0 { ON_UNDERFLOW } else { ON_INFINITY };
    if this.kind() == Kind::Finite && (float == 0.0 || float.is_infinite()) && Modes::current(vm).raises(exception) {
        return Err(vm.float_domain_error("BigDecimal to Float conversion"));
    }
    Ok(float)
}

fn hash(vm: &mut Vm, this: BigDecimal) -> i64 {
    let shape = mix(this.exponent() as u64) ^ sign(vm, this) as u64;
    (mix(shape ^ hash_bytes(&this.coefficient().to_le_bytes())) >> 2) as i64
}

/// One of the constants whose names start with `SIGN_`.
fn sign(_vm: &mut Vm, this: BigDecimal) -> i64 {
    if this.is_negative() { -(this.kind() as i64) } else { this.kind() as i64 }
}

/// An Integer if there are no `places`.
fn cut(vm: &mut Vm, this: BigDecimal, places: Option<i64>, rounding: Rounding) -> Result<Value> {
    let rounded = this.round_to_unit(vm, -i128::from(places.unwrap_or(0)), rounding);
    let modes = Modes::current(vm);
    match places {
        Some(_) => modes.finish(vm, rounded),
        None => modes.accept(vm, rounded).and_then(|whole| to_integer(vm, &whole)),
    }
}

/// An Integer if it is given no mode, and keeps no fraction.
fn round(vm: &mut Vm, this: BigDecimal, first: Option<Value>, second: Option<Value>) -> Result<Value> {
    let (places, mode) = match first {
        Some(options) if second.is_none() && options.is::<RHash>() => (None, first),
        _ => (first, second),
    };
    let places = places.map_or(Ok(0), |places| vm.to_i64(places))?;
    let rounding = match mode {
        None => None,
        Some(mode) => match mode.cast::<RHash>() {
            Some(options) => half_option(vm, options)?,
            None => Some(rounding_from(vm, mode)?),
        },
    };
    let modes = Modes::current(vm);
    let rounded = this.round_to_unit(vm, -i128::from(places), rounding.unwrap_or(modes.rounding));
    if mode.is_some() || places > 0 {
        return modes.finish(vm, rounded);
    }
    modes.accept(vm, rounded).and_then(|whole| to_integer(vm, &whole))
}

fn half_option(vm: &mut Vm, options: RHash) -> Result<Option<Rounding>> {
    let Some(half) = Keywords(Some(options)).get(vm, "half").and_then(Value::non_nil) else { return Ok(None) };
    let name = match half.cast::<Sym>() {
        Some(name) => Some(vm.symbol_to_string(name)),
        None => vm.try_convert::<RString>(half, "to_str")?,
    };
    match name.map(|name| name.bytes(vm).to_ascii_lowercase()).as_deref() {
        Some(b"up") => Ok(Some(Rounding::HalfUp)),
        Some(b"down") => Ok(Some(Rounding::HalfDown)),
        Some(b"even") => Ok(Some(Rounding::HalfEven)),
        _ => Err(invalid_rounding(vm, half)),
    }
}

fn fraction(vm: &mut Vm, this: BigDecimal) -> Result<Value> {
    let exactly = Accuracy { length: 0, rounding: Rounding::Down };
    let fraction = match this.kind() {
        Kind::Finite => {
            this.round_to_unit(vm, 0, Rounding::Down).and_then(|whole| arithmetic::subtract(vm, &this, &whole, exactly))
        }
        _ => Ok((*this).clone()),
    };
    Modes::current(vm).finish(vm, fraction.map(|fraction| fraction.with_sign(this.is_negative())))
}
