//! Making a Date from the parts that name it.

use super::calendar::{Calendar, PERIOD};
use super::{Date, join_periods, split_periods, zone};
use crate::corelib::numeric::int::Int;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;
use crate::text::calendar::SECONDS_PER_DAY;

pub(super) fn install(vm: &Vm, date: Class, date_time: Class) {
    vm.define_private_methods(date, methods! { "initialize" => initialize, "initialize_copy" => initialize_copy });
    vm.define_private_methods(date_time, methods! { "initialize" => civil_with_time });
    vm.define_singleton_methods(date_time, methods! { "civil" => civil_with_time });
    vm.define_primitives(PRIMITIVES);
}

/// Those that take a name for a day answer its number, or nil.
const PRIMITIVES: Primitives = primitives! { "Date":
    "make" => make,
    "plain_offset" => |vm: &mut Vm, _: Value, offset: Value| plain_offset(vm, offset).map(i64::from),
    "civil" => |vm: &mut Vm, _: Value, year: Value, month: Value, day: Value, calendar: Value| -> Result<Option<Value>> {
        let calendar = calendar_from(vm, Some(calendar))?;
        Ok(civil(vm, calendar, year, month, day)?.map(Int::value))
    },
    "ordinal" => ordinal,
    "commercial" => commercial,
    "numbered_week" => numbered_week,
};

fn calendar_from(vm: &mut Vm, start: Option<Value>) -> Result<Calendar> {
    let Some(start) = start else { return Ok(Calendar::ITALY) };
    match Calendar::starting(vm.to_f64(start)?) {
        Some(calendar) => Ok(calendar),
        None => vm.warn_if_verbose("invalid start is ignored").map(|()| Calendar::ITALY),
    }
}

#[inline]
fn whole(vm: &mut Vm, number: Value, name: &str) -> Result<Int> {
    if let Some(integer) = number.cast() {
        return Ok(integer);
    }
    if !vm.is_a(number, vm.classes.numeric) {
        return Err(vm.type_error(format!("invalid {name} (not numeric)")));
    }
    let floor = vm.call(number, "floor", &[])?;
    vm.expect(floor)
}

/// A month, a week or a day. One that is far too large stays too large.
#[inline]
fn part(vm: &mut Vm, number: Value, name: &str) -> Result<i64> {
    Ok(whole(vm, number, name)?.saturated().clamp(-1000, 1000))
}

/// What `find` gives for a year of any size.
#[inline]
pub(super) fn in_year(
    vm: &Vm,
    calendar: Calendar,
    year: Int,
    find: impl Fn(i64) -> Option<i64>,
) -> Result<Option<Int>> {
    let (periods, near) = split_periods(vm, year, calendar.years_per_period(year.is_negative()))?;
    Ok(find(near).map(|number| join_periods(vm, periods, PERIOD, number)))
}

#[inline]
fn civil(vm: &mut Vm, calendar: Calendar, year: Value, month: Value, day: Value) -> Result<Option<Int>> {
    let day = part(vm, day, "day")?;
    let month = part(vm, month, "month")?;
    let year = whole(vm, year, "year")?;
    in_year(vm, calendar, year, |year| calendar.civil(year, month, day))
}

fn ordinal(vm: &mut Vm, _: Value, year: Value, day: Value, start: Value) -> Result<Option<Value>> {
    let calendar = calendar_from(vm, Some(start))?;
    let day = part(vm, day, "yday")?;
    let year = whole(vm, year, "year")?;
    Ok(in_year(vm, calendar, year, |year| calendar.ordinal(year, day))?.map(Int::value))
}

fn commercial(vm: &mut Vm, _: Value, year: Value, week: Value, day: Value, start: Value) -> Result<Option<Value>> {
    let calendar = calendar_from(vm, Some(start))?;
    let day = part(vm, day, "cwday")?;
    let week = part(vm, week, "cweek")?;
    let year = whole(vm, year, "year")?;
    Ok(in_year(vm, calendar, year, |year| calendar.commercial(year, week, day))?.map(Int::value))
}

fn numbered_week(
    vm: &mut Vm,
    _: Value,
    year: Value,
    week: Value,
    weekday: Value,
    starts_on_monday: bool,
    start: Value,
) -> Result<Option<Value>> {
    let calendar = calendar_from(vm, Some(start))?;
    let weekday = part(vm, weekday, "wday")?;
    let week = part(vm, week, "week")?;
    let year = whole(vm, year, "year")?;
    let find = |year| calendar.numbered_week(year, week, weekday, starts_on_monday.into());
    Ok(in_year(vm, calendar, year, find)?.map(Int::value))
}

pub(super) fn invalid_date(vm: &mut Vm) -> Unwind {
    vm.error_at("Date::Error", "invalid date")
}

/// `target` is a class to make one of, or a Date to fill in. `second` may run over into other days.
fn make(vm: &mut Vm, _: Value, target: Value, parts: &[Value]) -> Result<Value> {
    let &[number, second, nanosecond, offset, start] = parts else {
        return Err(vm.arity_error(parts.len(), 5, Some(5)));
    };
    let Some(number) = number.cast::<Int>() else { return Err(invalid_date(vm)) };
    let calendar = calendar_from(vm, Some(start))?;
    let (days, second) = vm.expect::<Int>(second)?.divmod(vm, Int::Small(SECONDS_PER_DAY))?;
    let fraction = Ratio::of(nanosecond).filter(|fraction| (0.0..=1e9).contains(&fraction.to_float()));
    let offset = offset.as_fixnum().filter(|offset| offset.abs() <= SECONDS_PER_DAY);
    let (Some(fraction), Some(offset)) = (fraction, offset) else { return Err(invalid_date(vm)) };
    let nanosecond = if fraction.is_whole() { fraction.numerator.value() } else { nanosecond };
    let time = Date { nanosecond, calendar, second: second.saturated() as i32, offset: offset as i32, ..Date::FIRST };
    let date = time.on(vm, number.plus(vm, days))?;
    place(vm, date, target)
}

fn place(vm: &mut Vm, date: Date, target: Value) -> Result<Value> {
    match target.cast::<Class>() {
        Some(class) => Ok(date.wrap(vm, class)),
        None => date.store(vm, target),
    }
}

fn initialize(
    vm: &mut Vm,
    this: Value,
    year: Option<Value>,
    month: Option<Value>,
    day: Option<Value>,
    start: Option<Value>,
) -> Result<Value> {
    const ONE: Value = Value::fixnum(1);
    let calendar = calendar_from(vm, start)?;
    let number =
        civil(vm, calendar, year.unwrap_or(Date::FIRST.year.value()), month.unwrap_or(ONE), day.unwrap_or(ONE))?;
    let number = number.ok_or_else(|| invalid_date(vm))?;
    Date { calendar, ..Date::FIRST }.on(vm, number)?.store(vm, this)
}

fn initialize_copy(vm: &mut Vm, this: Value, original: Date) -> Result<Value> {
    original.store(vm, this)
}

/// `target` is a class to make one of, or a DateTime to fill in.
fn civil_with_time(vm: &mut Vm, target: Value, arguments: &[Value]) -> Result<Value> {
    if arguments.len() > 8 {
        return Err(vm.arity_error(arguments.len(), 0, Some(8)));
    }
    match plain_date_time(vm, arguments) {
        Some(date) => place(vm, date, target),
        None => vm.call_primitive(primitive!("Date.civil_with_time"), &[target, vm.new_array_from(arguments).into()]),
    }
}

/// The usual case: Integers in their usual ranges, and perhaps an offset of whole seconds.
fn plain_date_time(vm: &Vm, arguments: &[Value]) -> Option<Date> {
    let field = |index: usize, range: std::ops::Range<i64>| match arguments.get(index) {
        Some(argument) => argument.as_fixnum().filter(|number| range.contains(number)),
        None => (index > 0).then_some(range.start),
    };
    let calendar = match *arguments.get(7..).unwrap_or_default() {
        [] => Calendar::ITALY,
        [start] => Calendar::starting(start.as_float().or(start.as_fixnum().map(|start| start as f64))?)?,
        _ => return None,
    };
    let number = calendar.civil(field(0, 0..10_000)?, field(1, 1..13)?, field(2, 1..32)?)?;
    let second = field(3, 0..24)? * 3600 + field(4, 0..60)? * 60 + field(5, 0..60)?;
    let offset = arguments.get(6).map_or(Some(0), |&offset| plain_offset(vm, offset))?;
    Date { calendar, second: second as i32, offset, ..Date::FIRST }.on(vm, Int::Small(number)).ok()
}

/// In seconds, for a zone or an exact fraction of a day.
fn plain_offset(vm: &Vm, offset: Value) -> Option<i32> {
    let seconds = match offset.cast::<RString>() {
        Some(name) => zone::offset_of(name.bytes(vm))?.whole()?,
        None => whole_seconds(vm, offset)?,
    };
    (-SECONDS_PER_DAY..=SECONDS_PER_DAY).contains(&seconds).then_some(seconds as i32)
}

/// What an Integer, a Rational or a Float of `days` comes to, if that is a modest and whole number of seconds.
pub(super) fn whole_seconds(vm: &Vm, days: Value) -> Option<i64> {
    let days =
        Ratio::of(days).or_else(|| Ratio::from_float(vm, days.as_float().filter(|days| days.is_finite())?).ok())?;
    let (Int::Small(numerator), Int::Small(denominator)) = (days.numerator, days.denominator) else { return None };
    let seconds = i64::from(i32::try_from(numerator).ok()?) * SECONDS_PER_DAY;
    (seconds % denominator == 0).then_some(seconds / denominator)
}
