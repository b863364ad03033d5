//! `round`, `floor`, `ceil` and `truncate`, for Integer, Float and Rational.

use std::cmp::Ordering;

use super::int::Int::{self, Small};
use super::ratio::Ratio;
use crate::eval::native::Receiver;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "floor" => |vm: &mut Vm, this: Value, places: Option<Value>| round(vm, this, places, Rounding::Floor),
    "ceil" => |vm: &mut Vm, this: Value, places: Option<Value>| round(vm, this, places, Rounding::Ceiling),
    "truncate" => |vm: &mut Vm, this: Value, places: Option<Value>| round(vm, this, places, Rounding::Truncate),
    "round" => round_to_nearest,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    HalfUp,
    HalfDown,
    HalfEven,
}

impl Rounding {
    fn is_to_nearest(self) -> bool {
        matches!(self, Rounding::HalfUp | Rounding::HalfDown | Rounding::HalfEven)
    }

    /// Whether a number that lies between two steps goes to the one further from zero. `side` compares its
    /// magnitude with their midpoint, and `is_odd` is about the step nearer to zero.
    fn goes_outward(self, is_negative: bool, side: Ordering, is_odd: bool) -> bool {
        match self {
            Rounding::Floor => is_negative,
            Rounding::Ceiling => !is_negative,
            Rounding::Truncate => false,
            Rounding::HalfUp => side.is_ge(),
            Rounding::HalfDown => side.is_gt(),
            Rounding::HalfEven => side.is_gt() || (side.is_eq() && is_odd),
        }
    }

    /// The rounded quotient, for a positive `divisor`.
    pub fn divide(self, vm: &Vm, dividend: Int, divisor: Int) -> Result<Int> {
        let (inner, rest) = dividend.truncating_divmod(vm, divisor)?;
        let side = rest.plus(vm, rest).abs(vm).compare(divisor);
        let is_outward = !rest.is_zero() && self.goes_outward(rest.is_negative(), side, inner.is_odd());
        Ok(if is_outward { inner.plus(vm, Small(if rest.is_negative() { -1 } else { 1 })) } else { inner })
    }

    #[inline(always)]
    fn to_whole(self, number: f64) -> f64 {
        match self {
            Rounding::Floor => number.floor(),
            Rounding::Ceiling => number.ceil(),
            Rounding::Truncate => number,
            Rounding::HalfUp => number.round(),
            Rounding::HalfDown if number.fract().abs() == 0.5 => number,
            Rounding::HalfDown => number.round(),
            Rounding::HalfEven => number.round_ties_even(),
        }
    }

    /// Rounds to a multiple of `1 / scale`. Each step and midpoint is taken to be the Float nearest to it,
    /// so that 2.675 is a tie, as it looks, although it is really a little less.
    fn to_steps(self, number: f64, scale: f64) -> f64 {
        let (magnitude, scaled) = (number.abs(), number.abs() * scale);
        let inner = scaled.floor();
        if inner / scale == magnitude || (inner + 1.0) / scale == magnitude {
            return number;
        }
        let side = magnitude.total_cmp(&((inner + 0.5) / scale));
        let is_outward = scaled != inner && self.goes_outward(number < 0.0, side, inner % 2.0 == 1.0);
        ((inner + f64::from(u8::from(is_outward))) / scale).copysign(number)
    }
}

fn round_to_nearest(vm: &mut Vm, this: Value, places: Option<Value>, keywords: Keywords) -> Result<Value> {
    let rounding = if keywords.0.is_some() { tie_rule(vm, keywords)? } else { Rounding::HalfUp };
    round(vm, this, places, rounding)
}

fn tie_rule(vm: &mut Vm, keywords: Keywords) -> Result<Rounding> {
    let [half] = keywords.only(vm, ["half"])?;
    let Some(half) = half.and_then(Value::non_nil) else { return Ok(Rounding::HalfUp) };
    let name = match vm.try_convert::<RString>(half, "to_str")? {
        Some(name) => name,
        None => vm.stringify(half)?,
    };
    match &*name.bytes(vm).to_ascii_lowercase() {
        b"up" => Ok(Rounding::HalfUp),
        b"down" => Ok(Rounding::HalfDown),
        b"even" => Ok(Rounding::HalfEven),
        _ => Err(vm.argument_error(format!("invalid rounding mode: {}", name.text(vm)))),
    }
}

#[inline(always)]
fn round(vm: &mut Vm, this: Value, places: Option<Value>, rounding: Rounding) -> Result<Value> {
    match (this.as_float(), places) {
        (Some(number), None) => Int::from_float(vm, rounding.to_whole(number)).map(Int::value),
        (None, None) if this.is_integer() => Ok(this),
        _ => round_to_places(vm, this, places.unwrap_or(Value::fixnum(0)), rounding),
    }
}

fn round_to_places(vm: &mut Vm, this: Value, places: Value, rounding: Rounding) -> Result<Value> {
    let Some(number) = this.as_float() else {
        if !this.is_integer() && !places.is_integer() {
            return Err(vm.type_error("not an integer"));
        }
        let (exact, places) = (Ratio::from_receiver(vm, this)?, super::to_i32(vm, places)?);
        return match places {
            ..=0 => to_integer(vm, exact, places, rounding).map(Int::value),
            _ if this.is_integer() => Ok(this),
            _ => Ok(to_decimal(vm, exact, places, rounding)?.wrap(vm)),
        };
    };
    match super::to_i32(vm, places)? {
        0 => round(vm, this, None, rounding),
        places @ ..0 => {
            let whole = Int::from_float(vm, if rounding.is_to_nearest() { number } else { rounding.to_whole(number) })?;
            to_integer(vm, whole.into(), places, rounding).map(Int::value)
        }
        // Seventeen digits tell any two Floats apart, so there is nothing further right to round.
        places
            if !number.is_finite()
                || number == 0.0
                || places > 340
                || number.abs() * 10f64.powi(places.min(22)) >= 1e17 =>
        {
            Ok(this)
        }
        places if places < if rounding.is_to_nearest() { 15 } else { 23 } => {
            let rounded = rounding.to_steps(number, 10f64.powi(places));
            // What is far below the last place loses its sign too.
            let is_lost = rounded == 0.0 && places < -(number.abs().log2().floor() as i32 + 1) / 4;
            Ok(vm.float(if is_lost { 0.0 } else { rounded }))
        }
        places => {
            let exact = Ratio::from_float(vm, number)?;
            let rounded = to_decimal(vm, exact, places, rounding)?;
            Ok(vm.float(rounded.to_float()))
        }
    }
}

/// For `places` of zero or less.
fn to_integer(vm: &mut Vm, number: Ratio, places: i32, rounding: Rounding) -> Result<Int> {
    let is_tiny = places.unsigned_abs() as usize > number.numerator.width();
    if is_tiny
        && (number.numerator.is_zero() || !rounding.goes_outward(number.numerator.is_negative(), Ordering::Less, false))
    {
        return Ok(Int::ZERO);
    }
    let step = Small(10).power(vm, Small(places.into()))?;
    rounding.divide(vm, number.numerator, number.denominator.product(vm, step)?)?.product(vm, step)
}

/// For positive `places`.
fn to_decimal(vm: &mut Vm, number: Ratio, places: i32, rounding: Rounding) -> Result<Ratio> {
    let scale = Small(10).power(vm, Small(places.into()))?;
    Ratio::new(vm, rounding.divide(vm, number.numerator.product(vm, scale)?, number.denominator)?, scale)
}
