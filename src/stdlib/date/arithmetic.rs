//! Moving and comparing Dates. Parts of a second, and comparing with a number, are left to Ruby code.

use std::cmp::Ordering;

use super::creation::{in_year, invalid_date, whole_seconds};
use super::{Date, EPOCH};
use crate::corelib::numeric::int::Int;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::object::mix;
use crate::text::calendar::SECONDS_PER_DAY;

pub(super) fn install(vm: &Vm, date: Class) {
    vm.define_methods(date, METHODS);
}

const METHODS: &[Row] = methods! {
    "+" => plus,
    "-" => minus,
    "succ" | "next" => |vm: &mut Vm, this: Value| plus(vm, this, Value::fixnum(1)),
    ">>" => plus_months,
    "<=>" => compare,
    "eql?" => is_eql,
    "hash" => hash,
};

impl Date {
    /// Whole seconds since 1970 began in UTC.
    #[inline]
    pub(super) fn timestamp(self, space: &Space) -> Int {
        let days = self.number.minus(space, Int::Small(EPOCH));
        days.times(space, Int::Small(SECONDS_PER_DAY)).plus(space, Int::Small((self.second - self.offset).into()))
    }

    pub(super) fn exact_nanosecond(self) -> Ratio {
        Ratio::of(self.nanosecond).unwrap_or(Int::Small(0).into())
    }

    #[inline]
    fn order(self, vm: &Vm, other: Date) -> Result<Ordering> {
        match self.timestamp(vm).compare(other.timestamp(vm)) {
            Ordering::Equal if self.nanosecond != other.nanosecond => {
                self.exact_nanosecond().compare(vm, other.exact_nanosecond())
            }
            order => Ok(order),
        }
    }

    fn days_since(self, vm: &Vm, earlier: Date) -> Result<Ratio> {
        let seconds = self.timestamp(vm).minus(vm, earlier.timestamp(vm));
        let days = Ratio::new(vm, seconds, Int::Small(SECONDS_PER_DAY))?;
        if self.nanosecond == earlier.nanosecond {
            return Ok(days);
        }
        let nanoseconds = self.exact_nanosecond().minus(vm, earlier.exact_nanosecond())?;
        days.plus(vm, nanoseconds.over(vm, Int::Small(SECONDS_PER_DAY * 1_000_000_000).into())?)
    }
}

fn plus(vm: &mut Vm, this: Value, days: Value) -> Result<Value> {
    let mut date = Date::from_ruby(vm, this)?;
    let days = if let Some(days) = days.cast::<Int>() {
        days
    } else if let Some(seconds) = whole_seconds(vm, days) {
        let second = i64::from(date.second) + seconds;
        date.second = second.rem_euclid(SECONDS_PER_DAY) as i32;
        Int::Small(second.div_euclid(SECONDS_PER_DAY))
    } else {
        return vm.call_primitive(primitive!("Date.plus"), &[this, days]);
    };
    Ok(date.on(vm, date.number.plus(vm, days))?.wrap(vm, vm.real_class_of(this)))
}

fn minus(vm: &mut Vm, this: Value, other: Value) -> Result<Value> {
    if let Some(days) = other.cast::<Int>() {
        return plus(vm, this, days.negated(vm).value());
    }
    match Date::of(vm, other) {
        Some(earlier) => Ok(Date::from_ruby(vm, this)?.days_since(vm, earlier)?.wrap(vm)),
        None if vm.is_a(other, vm.classes.numeric) => vm.call(other, "-@", &[]).and_then(|days| plus(vm, this, days)),
        None => Err(vm.type_error("expected numeric")),
    }
}

/// The same day of a later month, or that month's last.
fn plus_months(vm: &mut Vm, this: Value, months: Value) -> Result<Value> {
    let months = match months.cast::<Int>() {
        Some(months) => months,
        None => vm.call_primitive(primitive!("Date.whole_months"), &[months]).and_then(|months| vm.expect(months))?,
    };
    let date = Date::from_ruby(vm, this)?;
    let (years, month) = months.plus(vm, Int::Small(i64::from(date.month) - 1)).divmod(vm, Int::Small(12))?;
    let find = |year| (1..=date.day).rev().find_map(|day| date.calendar.civil(year, month.saturated() + 1, day.into()));
    match in_year(vm, date.calendar, date.year.plus(vm, years), find)? {
        Some(number) => Ok(date.on(vm, number)?.wrap(vm, vm.real_class_of(this))),
        None => Err(invalid_date(vm)),
    }
}

fn compare(vm: &mut Vm, this: Value, other: Value) -> Result<Value> {
    match Date::of(vm, other) {
        Some(other) => Ok(Value::fixnum(Date::from_ruby(vm, this)?.order(vm, other)? as i64)),
        None => vm.call_primitive(primitive!("Date.compare"), &[this, other]),
    }
}

fn is_eql(vm: &mut Vm, this: Date, other: Value) -> Result<bool> {
    Date::of(vm, other).map_or(Ok(false), |other| this.order(vm, other).map(Ordering::is_eq))
}

fn hash(vm: &mut Vm, this: Date) -> i64 {
    let nanosecond = this.nanosecond.as_fixnum().unwrap_or(0);
    mix(mix(this.timestamp(vm).saturated() as u64) ^ nanosecond as u64) as i64 >> 2
}
