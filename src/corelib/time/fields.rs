//! The usual ways of describing a Time: small Integers that are in range, and offsets such as "+09:00".
//! Anything else, and so every error, is left to `lib/core/time/construction.rb`.

use std::ops::RangeInclusive;

use super::zone::{Kind, Zone};
use super::{Object, Time};
use crate::eval::prelude::*;
use crate::text::calendar::{self, SECONDS_PER_DAY};

/// From the year to the second. A field that is left out takes its least value.
const RANGES: [RangeInclusive<i64>; 6] = [-999_999..=999_999, 1..=12, 1..=31, 0..=23, 0..=59, 0..=59];

/// The seconds since 1970 began, if these were the fields of a time in UTC.
pub(super) fn plain_reading(fields: &[Value]) -> Option<i64> {
    if fields.first()?.is_nil() || fields.len() > RANGES.len() {
        return None;
    }
    let mut numbers = RANGES.map(|range| *range.start());
    for (number, field) in numbers.iter_mut().zip(fields).filter(|(_, field)| !field.is_nil()) {
        *number = field.as_fixnum()?;
    }
    reading(numbers)
}

fn reading(numbers: [i64; 6]) -> Option<i64> {
    let [year, month, day, hour, minute, second] = numbers;
    let fits = RANGES.iter().zip(numbers).all(|(range, number)| range.contains(&number));
    fits.then(|| calendar::day_number(year, month, day) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second)
}

/// Initialises a Time from six fields and a zone. Nil if they aren't plain.
pub(super) fn set_plainly(vm: &mut Vm, _: Value, object: Object, arguments: &[Value]) -> Option<Object> {
    let (&zone, fields) = arguments.split_last()?;
    let reading = plain_reading(fields)?;
    let zone = match (zone.as_fixnum(), zone.cast::<RString>()) {
        _ if zone.is_nil() => None,
        (Some(offset), _) if offset.abs() < SECONDS_PER_DAY => Some(Zone::fixed(offset as i32)),
        (_, Some(text)) if text.encoding().is_ascii_compatible() => Some(written_zone(text.bytes(vm))?),
        _ => return None,
    };
    initialise(vm, object, reading, zone)
}

/// Initialises a Time from a text such as "2024-12-25 00:00:00 +09:00". Nil if it isn't plain.
pub(super) fn set_from_plain_text(vm: &mut Vm, _: Value, object: Object, text: RString) -> Option<Object> {
    let (fields, rest) = text.bytes(vm).split_at_checked("2024-12-25 00:00:00".len())?;
    let separators = [4, 7, 10, 13, 16].map(|at| fields[at]);
    if !text.encoding().is_ascii_compatible() || !matches!(&separators, b"-- ::" | b"--T::") {
        return None;
    }
    let mut numbers = [0; 6];
    for (number, place) in numbers.iter_mut().zip([0..4, 5..7, 8..10, 11..13, 14..16, 17..19]) {
        *number = decimal(&fields[place])?;
    }
    let zone = if rest.is_empty() { None } else { Some(written_zone(rest.strip_prefix(b" ").unwrap_or(rest))?) };
    initialise(vm, object, reading(numbers)?, zone)
}

/// The seconds in a text such as "+09:00". Nil if it isn't plain, or stands for UTC.
pub(super) fn plain_offset(vm: &mut Vm, _: Value, text: RString) -> Option<i64> {
    written_zone(text.bytes(vm)).filter(|zone| zone.kind == Kind::Fixed).map(|zone| zone.offset.into())
}

fn initialise(vm: &mut Vm, object: Object, reading: i64, zone: Option<Zone>) -> Option<Object> {
    let is_blank = object.get(vm).0.is_none() && vm.check_frozen(object).is_ok();
    is_blank.then(|| Time::showing(vm, reading, zone).store(vm, object))
}

fn written_zone(text: &[u8]) -> Option<Zone> {
    let (sign, hours, minutes) = match *text {
        [b'Z'] | [b'U', b'T', b'C'] | [b'-', b'0', b'0', b':', b'0', b'0'] => return Some(Zone::UTC),
        [sign @ (b'+' | b'-'), a, b, b':', c, d] | [sign @ (b'+' | b'-'), a, b, c, d] => {
            (sign, decimal(&[a, b])?, decimal(&[c, d])?)
        }
        _ => return None,
    };
    let seconds = (hours * 3600 + minutes * 60) as i32;
    (hours < 24 && minutes < 60).then(|| Zone::fixed(if sign == b'-' { -seconds } else { seconds }))
}

fn decimal(digits: &[u8]) -> Option<i64> {
    digits.iter().try_fold(0, |sum, digit| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0')))
}
