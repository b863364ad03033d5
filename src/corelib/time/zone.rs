//! Where a Time's clock is: in UTC, in the system's zone, or at a fixed offset.

use std::ffi::OsString;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::eval::prelude::*;
use crate::text::calendar::{DAYS_PER_CYCLE, SECONDS_PER_DAY};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Utc,
    Local,
    Fixed,
}

/// A zone as it is at one instant.
#[derive(Clone, Copy)]
pub struct Zone {
    pub kind: Kind,
    pub is_dst: bool,
    /// Whole seconds east of UTC.
    pub offset: i32,
    /// The Integer or Rational that `offset` is rounded from.
    pub exact_offset: Value,
    /// An abbreviation as a Symbol, the program's own zone object, or nil.
    pub name: Value,
}

impl Zone {
    pub const UTC: Zone =
        Zone { kind: Kind::Utc, is_dst: false, offset: 0, exact_offset: Value::fixnum(0), name: Value::NIL };

    /// The system's zone at `seconds` after 1970 began.
    pub fn local(vm: &mut Vm, seconds: i64) -> Zone {
        let setting = std::env::var_os("TZ");
        let system = vm.state::<SystemZone>();
        if system.get(vm).0.as_ref().is_none_or(|known| known.0 != setting) {
            let rules = TimeZone::try_system_with_tz_env(setting.as_ref().map(|name| name.as_encoded_bytes()));
            system.get_mut(vm).0 = Some((setting, rules.unwrap_or(TimeZone::UTC)));
        }
        let utc = TimeZone::UTC;
        let info =
            system.get(vm).0.as_ref().map_or(&utc, |known| &known.1).to_offset_info(equivalent_timestamp(seconds));
        let offset = info.offset().seconds();
        let name = vm.intern(info.abbreviation().as_bytes()).into();
        Zone {
            kind: Kind::Local,
            is_dst: info.dst().is_dst(),
            offset,
            exact_offset: Value::fixnum(offset.into()),
            name,
        }
    }

    /// The system's offset when its clocks show `reading`. A reading that a change skips takes the offset from before
    /// it. One that a change repeats is the second of the two, or with `is_dst` the first, whatever the change was for.
    pub fn offset_for_reading(vm: &mut Vm, reading: i64, is_dst: bool) -> i32 {
        let candidates =
            [-SECONDS_PER_DAY, 0, SECONDS_PER_DAY].map(|shift| Zone::local(vm, reading.saturating_add(shift)));
        let fitting = candidates.map(|guess| {
            Some(Zone::local(vm, reading.saturating_sub(guess.offset.into())))
                .filter(|zone| zone.offset == guess.offset)
        });
        let offsets = fitting.into_iter().flatten().map(|zone| zone.offset);
        let preferred = if is_dst { offsets.max() } else { offsets.min() };
        preferred.unwrap_or(candidates[0].offset)
    }
}

/// The rules for the value that `TZ` had when they were last needed.
#[derive(Default)]
struct SystemZone(Option<(Option<OsString>, TimeZone)>);

impl Data for SystemZone {
    const NAME: &'static str = "time zone";

    fn trace(&self, _tracer: &mut Tracer) {}
}

/// jiff stops at the year 9999. Before a zone's history nothing changes, and after it the rules repeat with the calendar.
fn equivalent_timestamp(seconds: i64) -> Timestamp {
    const CYCLE: i64 = DAYS_PER_CYCLE * SECONDS_PER_DAY;
    Timestamp::from_second(if seconds > 2 * CYCLE { CYCLE + seconds % CYCLE } else { seconds })
        .unwrap_or(Timestamp::MIN)
}
