//! Points in time, as exact as Rationals but cheap when they are whole nanoseconds.

use std::cmp::Ordering;

use crate::corelib::numeric::int::Int::{self, Small};
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;

const NANOSECONDS: i64 = 1_000_000_000;
/// More than a hundred billion years, with room left to add an offset.
const MOST_SECONDS: u64 = 1 << 62;

/// A distance from the start of 1970 in UTC.
#[derive(Clone, Copy)]
pub struct Instant {
    pub seconds: i64,
    pub nanosecond: i64,
    /// A Rational part of a nanosecond, or nil.
    pub excess: Value,
}

impl Instant {
    pub fn new((seconds, nanosecond): (i64, i64)) -> Instant {
        Instant { seconds, nanosecond, excess: Value::NIL }
    }

    pub fn from_seconds(vm: &Vm, seconds: Ratio) -> Result<Instant> {
        let (whole, rest) = seconds.numerator.divmod(vm, seconds.denominator)?;
        let (nanosecond, rest) = rest.times(vm, Small(NANOSECONDS)).divmod(vm, seconds.denominator)?;
        let excess = if rest.is_zero() { Value::NIL } else { Ratio::new(vm, rest, seconds.denominator)?.wrap(vm) };
        Instant { seconds: whole.saturated(), nanosecond: nanosecond.saturated(), excess }.checked(vm)
    }

    /// `per_second` divides a billion.
    pub fn from_parts(vm: &Vm, seconds: i64, parts: i64, per_second: i64) -> Result<Instant> {
        let nanosecond = parts.rem_euclid(per_second) * (NANOSECONDS / per_second);
        Instant::new((seconds + parts.div_euclid(per_second), nanosecond)).checked(vm)
    }

    fn checked(self, vm: &Vm) -> Result<Instant> {
        if self.seconds.unsigned_abs() < MOST_SECONDS { Ok(self) } else { Err(vm.range_error("out of Time range")) }
    }

    /// What is left after the whole seconds.
    pub fn fraction(self, vm: &Vm) -> Result<Ratio> {
        let Ratio { numerator, denominator } = Ratio::of(self.excess).unwrap_or(Int::ZERO.into());
        Ratio::new(
            vm,
            denominator.times(vm, Small(self.nanosecond)).plus(vm, numerator),
            denominator.times(vm, Small(NANOSECONDS)),
        )
    }

    pub fn to_seconds(self, vm: &Vm) -> Result<Ratio> {
        self.fraction(vm)?.plus(vm, Int::new(vm, self.seconds).into())
    }

    pub fn plus(self, vm: &Vm, seconds: Ratio) -> Result<Instant> {
        match seconds.numerator {
            Small(whole) if seconds.is_whole() => Instant { seconds: self.seconds + whole, ..self }.checked(vm),
            _ if self.excess.is_nil() => {
                let shift = Instant::from_seconds(vm, seconds)?;
                let sum = self.nanosecond + shift.nanosecond;
                let seconds = (self.seconds + shift.seconds).saturating_add(sum / NANOSECONDS);
                Instant { seconds, nanosecond: sum % NANOSECONDS, excess: shift.excess }.checked(vm)
            }
            _ => Instant::from_seconds(vm, self.to_seconds(vm)?.plus(vm, seconds)?),
        }
    }

    /// In seconds.
    pub fn since(self, vm: &Vm, earlier: Instant) -> Result<f64> {
        if !self.excess.is_nil() || !earlier.excess.is_nil() {
            return Ok(self.to_seconds(vm)?.minus(vm, earlier.to_seconds(vm)?)?.to_float());
        }
        let whole = Int::new(vm, self.seconds - earlier.seconds).times(vm, Small(NANOSECONDS));
        Ok(whole.plus(vm, Small(self.nanosecond - earlier.nanosecond)).ratio(Small(NANOSECONDS)))
    }

    pub fn compare(self, vm: &Vm, other: Instant) -> Result<Ordering> {
        let excess = |instant: Instant| Ratio::of(instant.excess).unwrap_or(Int::ZERO.into());
        match (self.seconds, self.nanosecond).cmp(&(other.seconds, other.nanosecond)) {
            Ordering::Equal => excess(self).compare(vm, excess(other)),
            order => Ok(order),
        }
    }
}
