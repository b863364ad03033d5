//! Marshal's form of a Time: two words of bit fields, in UTC. `lib/core/time/marshal.rb` has what doesn't fit in them.

use super::instant::Instant;
use super::zone::Zone;
use super::{Object, Time};
use crate::eval::prelude::*;
use crate::text::calendar::{self, Civil};

const FIRST_YEAR: i64 = 1900;
const LAST_YEAR: i64 = FIRST_YEAR + 0xffff;

/// The words, and then how far the year is from the nearest that they can hold, if it is not one of those.
pub fn to_words(vm: &mut Vm, _: Value, time: Time, is_utc: bool) -> RString {
    let Civil { year, month, day, hour, minute, second, .. } = Civil::at(time.instant.seconds);
    let stored_year = year.clamp(FIRST_YEAR, LAST_YEAR);
    let date =
        1 << 31 | i64::from(is_utc) << 30 | (stored_year - FIRST_YEAR) << 14 | (month - 1) << 10 | day << 5 | hour;
    let clock = minute << 26 | second << 20 | (time.instant.nanosecond / 1000);
    let words = vm.new_string_in(&((clock as u64) << 32 | date as u64).to_le_bytes(), Encoding::BINARY);
    if let distance @ 1.. = year.abs_diff(stored_year) {
        let count = distance.ilog(256) as usize + 1;
        // Marshal writes a small length with 5 added.
        words.append(vm, &[count as u8 + 5]);
        words.append(vm, &distance.to_le_bytes()[..count]);
    }
    words
}

/// Initialises a Time, in UTC, and answers whether that is its zone. Nil, with nothing done, if `data` is anything but
/// two words with every field in range.
pub fn set_from_words(vm: &mut Vm, _: Value, object: Object, data: RString) -> Option<bool> {
    let words = u64::from_le_bytes(data.bytes(vm).try_into().ok()?);
    let field = |start: u32, bits: u32| (words >> start & ((1 << bits) - 1)) as i64;
    let [year, month, day, hour] = [field(14, 16) + FIRST_YEAR, field(10, 4) + 1, field(5, 5), field(0, 5)];
    let [minute, second, microsecond] = [field(58, 6), field(52, 6), field(32, 20)];
    if field(31, 1) == 0 || month > 12 || day == 0 || hour > 23 || minute > 59 || second > 59 || microsecond > 999_999 {
        return None;
    }
    let seconds =
        calendar::day_number(year, month, day) * calendar::SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
    Time { instant: Instant::new((seconds, microsecond * 1000)), zone: Zone::UTC }.store(vm, object);
    Some(field(30, 1) == 1)
}
