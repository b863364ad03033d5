//! Dates as text.

use super::Date;
use crate::corelib::numeric::int::Int;
use crate::corelib::time::format::render;
use crate::eval::prelude::*;
use crate::text::calendar::Civil;
use crate::text::long;
use crate::text::strftime::Moment;

pub(super) fn install(vm: &Vm, date: Class, date_time: Class) {
    vm.define_methods(date, DATE_METHODS);
    vm.define_methods(date_time, DATE_TIME_METHODS);
}

const DATE_METHODS: &[Row] = methods! {
    "to_s" => text::<false>,
    "iso8601" | "xmlschema" => text::<false>,
    "strftime" => strftime::<false>,
};

const DATE_TIME_METHODS: &[Row] = methods! {
    "to_s" => text::<true>,
    "strftime" => strftime::<true>,
    "zone" => |vm: &mut Vm, date: Date| vm.new_string_in(&date.zone(), Encoding::US_ASCII),
};

fn two_digits(number: i32) -> [u8; 2] {
    [b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]
}

impl Date {
    fn zone(self) -> [u8; 6] {
        let hours = two_digits(self.offset.abs() / 3600);
        let minutes = two_digits(self.offset.abs() / 60 % 60);
        [if self.offset < 0 { b'-' } else { b'+' }, hours[0], hours[1], b':', minutes[0], minutes[1]]
    }
}

/// As ISO 8601 has it.
fn text<const HAS_TIME: bool>(vm: &mut Vm, date: Date) -> Result<RString> {
    let mut text = Vec::with_capacity(32);
    match date.year {
        Int::Small(year @ 0..10_000) => {
            text.extend([year as i32 / 100, year as i32 % 100].map(two_digits).as_flattened())
        }
        Int::Small(year @ ..0) => text.extend(format!("-{:04}", -year).bytes()),
        year => text.extend(long::text(vm, &year.wide(), 10)?),
    }
    let mut append = |separator: u8, number: i32| {
        text.push(separator);
        text.extend(two_digits(number));
    };
    append(b'-', date.month.into());
    append(b'-', date.day.into());
    if HAS_TIME {
        append(b'T', date.second / 3600);
        append(b':', date.second / 60 % 60);
        append(b':', date.second % 60);
        text.extend(date.zone());
    }
    Ok(vm.new_string_in(&text, Encoding::US_ASCII))
}

fn strftime<const HAS_TIME: bool>(vm: &mut Vm, date: Date, template: Option<RString>) -> Result<RString> {
    let Some(template) = template else { return text::<HAS_TIME>(vm, date) };
    let (Int::Small(year), Int::Small(timestamp)) = (date.year, date.timestamp(vm)) else {
        return Err(vm.system_error(std::io::Error::from_raw_os_error(libc::ERANGE), "date too far away to format"));
    };
    let second = i64::from(date.second);
    let civil = Civil {
        year,
        month: date.month.into(),
        day: date.day.into(),
        hour: second / 3600,
        minute: second / 60 % 60,
        second: second % 60,
        weekday: date.weekday.into(),
        day_of_year: date.day_of_year(vm)?,
    };
    let nanosecond = date.exact_nanosecond();
    let denominator = nanosecond.denominator.times(vm, Int::Small(1_000_000_000));
    let fraction = (nanosecond.numerator.wide().into_owned(), denominator.wide().into_owned());
    let zone = &date.zone();
    render(
        vm,
        &Moment { civil, timestamp, fraction, offset: date.offset.into(), is_utc: false, zone, is_date: true },
        template,
    )
}
