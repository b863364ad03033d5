//! What a Date holds, and the methods that programs call most. The rest is in `lib/std/date.rb`.

mod arithmetic;
mod calendar;
mod creation;
mod reading;
mod template;
mod writing;
mod zone;

use calendar::{Calendar, PERIOD};

use crate::corelib::numeric::int::Int;
use crate::eval::native::{FromRuby, Receiver};
use crate::eval::prelude::*;

/// The day number of 1 January 1970.
const EPOCH: i64 = 2_440_588;

pub fn install(vm: &mut Vm) -> Result<()> {
    let date = vm.define_class(vm.classes.object, "Date", vm.classes.object);
    date.allocator.set(Allocator::Native(|space, class| Date::FIRST.wrap(space, class)));
    vm.define_methods(date, FIELDS);
    vm.define_private_methods(date, CLOCK);
    let date_time = vm.define_class(vm.classes.object, "DateTime", date);
    vm.define_methods(date_time, CLOCK);
    vm.define_primitives(PRIMITIVES);
    arithmetic::install(vm, date);
    creation::install(vm, date, date_time);
    reading::install(vm);
    writing::install(vm, date, date_time);
    Ok(())
}

const FIELDS: &[Row] = methods! {
    "jd" => |_: &mut Vm, date: Date| date.number.value(),
    "year" => |_: &mut Vm, date: Date| date.year.value(),
    "month" | "mon" => |_: &mut Vm, date: Date| i64::from(date.month),
    "day" | "mday" => |_: &mut Vm, date: Date| i64::from(date.day),
    "wday" => |_: &mut Vm, date: Date| i64::from(date.weekday),
    "yday" => |vm: &mut Vm, date: Date| date.day_of_year(vm),
    "start" => |_: &mut Vm, date: Date| date.calendar.start,
};

const CLOCK: &[Row] = methods! {
    "hour" => |_: &mut Vm, date: Date| i64::from(date.second / 3600),
    "min" | "minute" => |_: &mut Vm, date: Date| i64::from(date.second / 60 % 60),
    "sec" | "second" => |_: &mut Vm, date: Date| i64::from(date.second % 60),
};

const PRIMITIVES: Primitives = primitives! { "Date":
    "second_of_day" => |_: &mut Vm, _: Value, date: Date| i64::from(date.second),
    "nanosecond" => |_: &mut Vm, _: Value, date: Date| date.nanosecond,
    "offset" => |_: &mut Vm, _: Value, date: Date| i64::from(date.offset),
};

/// A Date or a DateTime, as the calendar and the clock at its offset show it.
#[derive(Clone, Copy)]
struct Date {
    /// The Julian day number.
    number: Int,
    year: Int,
    /// An Integer or a Rational, below a second's worth.
    nanosecond: Value,
    calendar: Calendar,
    /// Since midnight.
    second: i32,
    /// Seconds east of UTC.
    offset: i32,
    month: u8,
    day: u8,
    weekday: u8,
}

/// A `Date` with a word for each number, so that it fits a small slot.
#[derive(Clone, Copy)]
struct Contents {
    /// The day number, the year and the nanosecond.
    numbers: [Value; 3],
    calendar: Calendar,
    second: i32,
    offset: i32,
    month: u8,
    day: u8,
    weekday: u8,
}

impl Data for Contents {
    const NAME: &'static str = "Date";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.numbers);
    }

    fn replica(&self) -> Option<Replica> {
        let contents = *self;
        Replica::new(self.numbers, move |parts| Contents { numbers: [parts[0], parts[1], parts[2]], ..contents })
    }
}

/// Splits a count of days or years into whole periods and a rest that machine arithmetic can handle. The rest is on
/// the same side of the reform.
#[inline]
fn split_periods(vm: &Vm, count: Int, period: i64) -> Result<(Int, i64)> {
    if let Int::Small(near @ -0xff_ffff_ffff..=0xff_ffff_ffff) = count {
        return Ok((Int::Small(0), near));
    }
    let (periods, rest) = count.divmod(vm, Int::Small(period))?;
    let kept = if count.is_negative() { -2 } else { 2 };
    Ok((periods.minus(vm, Int::Small(kept)), rest.saturated() + kept * period))
}

#[inline]
fn join_periods(vm: &Vm, periods: Int, period: i64, rest: i64) -> Int {
    if periods.is_zero() { Int::Small(rest) } else { periods.times(vm, Int::Small(period)).plus(vm, Int::Small(rest)) }
}

impl Date {
    /// The day whose number is zero.
    const FIRST: Date = Date {
        number: Int::Small(0),
        year: Int::Small(-4712),
        nanosecond: Value::fixnum(0),
        calendar: Calendar::ITALY,
        second: 0,
        offset: 0,
        month: 1,
        day: 1,
        weekday: 1,
    };

    /// The same time on another day.
    #[inline]
    fn on(self, vm: &Vm, number: Int) -> Result<Date> {
        let (periods, near) = split_periods(vm, number, PERIOD)?;
        let (year, month, day) = self.calendar.fields(near);
        let year = join_periods(vm, periods, self.calendar.years_per_period(near < 0), year);
        Ok(Date { number, year, month: month as u8, day: day as u8, weekday: (near + 1).rem_euclid(7) as u8, ..self })
    }

    fn day_of_year(self, vm: &Vm) -> Result<i64> {
        let (_, near) = split_periods(vm, self.number, PERIOD)?;
        Ok(near - self.calendar.first_day(self.calendar.fields(near).0, 1) + 1)
    }

    #[inline]
    fn of(space: &Space, value: Value) -> Option<Date> {
        let Contents { numbers: [number, year, nanosecond], calendar, second, offset, month, day, weekday } =
            *value.cast::<Gc<Contents>>()?.get(space);
        Some(Date {
            number: number.cast()?,
            year: year.cast()?,
            nanosecond,
            calendar,
            second,
            offset,
            month,
            day,
            weekday,
        })
    }

    #[inline]
    fn contents(self) -> Contents {
        let Date { number, year, nanosecond, calendar, second, offset, month, day, weekday } = self;
        Contents { numbers: [number.value(), year.value(), nanosecond], calendar, second, offset, month, day, weekday }
    }

    #[inline]
    fn wrap(self, space: &Space, class: Class) -> Value {
        space.new_data(class, self.contents()).into()
    }

    fn store(self, vm: &mut Vm, object: Value) -> Result<Value> {
        vm.check_frozen(object)?;
        *vm.expect::<Gc<Contents>>(object)?.get_mut(vm) = self.contents();
        Ok(object)
    }
}

impl FromRuby for Date {
    #[inline]
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Date> {
        Date::of(vm, value).ok_or_else(|| vm.wrong_type_error(value, "Date"))
    }
}

impl Receiver for Date {
    #[inline]
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<Date> {
        Date::from_ruby(vm, value)
    }
}
