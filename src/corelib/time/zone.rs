//! Where a Time's clock is: in UTC, in the system's zone, or at a fixed offset.

use std::ffi::OsString;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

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

    pub fn fixed(offset: i32) -> Zone {
        Zone { kind: Kind::Fixed, offset, exact_offset: Value::fixnum(offset.into()), ..Zone::UTC }
    }

    /// The system's zone at `seconds` after 1970 began.
    pub fn local(vm: &mut Vm, seconds: i64) -> Zone {
        let rules = system_rules(vm);
        Zone::under(vm, &rules, seconds)
    }

    fn under(vm: &mut Vm, rules: &TimeZone, seconds: i64) -> Zone {
        let info = rules.to_offset_info(equivalent_timestamp(seconds));
        let name = vm.intern(info.abbreviation().as_bytes()).into();
        Zone { kind: Kind::Local, is_dst: info.dst().is_dst(), name, ..Zone::fixed(info.offset().seconds()) }
    }

    /// The system's offset when its clocks show `reading`. A reading that a change skips takes the offset from
    /// before the change. One that it repeats takes the offset from after it, unless `is_dst`.
    pub fn offset_for_reading(vm: &mut Vm, reading: i64, is_dst: bool) -> i32 {
        offset_under(&system_rules(vm), reading, is_dst)
    }

    /// When the system's clocks show `reading`, and its zone then.
    pub fn local_reading(vm: &mut Vm, reading: i64) -> (i64, Zone) {
        let rules = system_rules(vm);
        let seconds = reading - i64::from(offset_under(&rules, reading, false));
        (seconds, Zone::under(vm, &rules, seconds))
    }
}

fn offset_under(rules: &TimeZone, reading: i64, is_dst: bool) -> i32 {
    let shown = Offset::UTC.to_datetime(equivalent_timestamp(reading));
    match rules.to_ambiguous_timestamp(shown).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset.seconds(),
        AmbiguousOffset::Fold { after, .. } if !is_dst => after.seconds(),
        AmbiguousOffset::Fold { before, .. } | AmbiguousOffset::Gap { before, .. } => before.seconds(),
    }
}

fn system_rules(vm: &mut Vm) -> TimeZone {
    let setting = std::env::var_os("TZ");
    let known = &mut vm.state::<SystemZone>().get_mut(vm).0;
    match known {
        Some((earlier, rules)) if *earlier == setting => rules.clone(),
        _ => {
            let rules = super::setting::rules(setting.as_deref());
            *known = Some((setting, rules.clone()));
            rules
        }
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
