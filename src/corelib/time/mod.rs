//! Time: an instant, and the zone from which it is seen. `lib/core/time/` reads the arguments that describe one.

mod fields;
pub mod format;
mod instant;
mod setting;
mod words;
mod zone;

use std::cmp::Ordering;

use instant::Instant;
use zone::{Kind, Zone};

use crate::corelib::numeric::int::Int;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::native::{FromRuby, Receiver};
use crate::eval::prelude::*;
use crate::object::mix;
use crate::platform::clock;
use crate::text::calendar::{self, Civil};

pub(super) fn install(vm: &mut Vm) {
    let time = vm.classes.time;
    time.allocator.set(Allocator::Native(|space, class| space.new_data(class, Contents(None)).into()));
    vm.define_singleton_methods(time, methods! {
            "now" => now,
            "at" => at,
            "utc" | "gm" => |vm: &mut Vm, class: Value, fields: &[Value]| from_fields(vm, Kind::Utc, class, fields),
            "local" | "mktime" => |vm: &mut Vm, class: Value, fields: &[Value]| from_fields(vm, Kind::Local, class, fields),
        });
    vm.define_private_methods(
        time,
        methods! { "initialize_copy" => |vm: &mut Vm, this: Mut<Object>, other: Time| other.store(vm, *this) },
    );
    vm.define_methods(
        time,
        methods! {
            "year" => |_: &mut Vm, this: Time| this.civil().year,
            "month" | "mon" => |_: &mut Vm, this: Time| this.civil().month,
            "day" | "mday" => |_: &mut Vm, this: Time| this.civil().day,
            "hour" => |_: &mut Vm, this: Time| this.civil().hour,
            "min" => |_: &mut Vm, this: Time| this.civil().minute,
            "sec" => |_: &mut Vm, this: Time| this.civil().second,
            "wday" => |_: &mut Vm, this: Time| this.civil().weekday,
            "yday" => |_: &mut Vm, this: Time| this.civil().day_of_year,
            "usec" | "tv_usec" => |_: &mut Vm, this: Time| this.instant.nanosecond / 1000,
            "nsec" | "tv_nsec" => |_: &mut Vm, this: Time| this.instant.nanosecond,
            "subsec" => |vm: &mut Vm, this: Time| this.instant.fraction(vm).map(|fraction| fraction.simplest(vm)),
            "to_i" | "tv_sec" => |_: &mut Vm, this: Time| this.instant.seconds,
            "to_f" => |vm: &mut Vm, this: Time| this.instant.since(vm, Instant::new((0, 0))),
            "to_r" => |vm: &mut Vm, this: Time| this.instant.to_seconds(vm),
            "utc?" | "gmt?" => |_: &mut Vm, this: Time| this.zone.kind == Kind::Utc,
            "dst?" | "isdst" => |_: &mut Vm, this: Time| this.zone.is_dst,
            "utc_offset" | "gmt_offset" | "gmtoff" => |_: &mut Vm, this: Time| this.zone.exact_offset,
            "zone" => zone_name,
            "to_a" => to_array,
            "+" => plus,
            "-" => minus,
            "<=>" => compare,
            "eql?" => |vm: &mut Vm, this: Time, other: Value| Ok(this.order(vm, other)?.is_some_and(Ordering::is_eq)),
            "hash" => |_: &mut Vm, this: Time| (mix(mix(this.instant.seconds as u64) ^ this.instant.nanosecond as u64) >> 2) as i64,
        },
    );
    vm.define_primitives(primitives! { "Time":
        "time_set" => set,
        "time_set_from_words" => words::set_from_words,
        "time_words" => words::to_words,
        "time_has_whole_microseconds?" => |_: &mut Vm, _: Value, time: Time| {
            time.instant.excess.is_nil() && time.instant.nanosecond % 1000 == 0
        },
        "time_set_utc" => |vm: &mut Vm, _: Value, object: Object| set_zone(vm, object, |_, _| Zone::UTC),
        "time_set_local" => |vm: &mut Vm, _: Value, object: Object| set_zone(vm, object, Zone::local),
        "time_set_offset" => set_offset,
        "time_is_local?" => |_: &mut Vm, _: Value, time: Time| time.zone.kind == Kind::Local,
        "day_number" => day_number,
        "local_offset" => |vm: &mut Vm, _: Value, reading: i64, is_dst: bool| i64::from(Zone::offset_for_reading(vm, reading, is_dst)),
        "plain_offset" => fields::plain_offset,
        "time_set_plainly" => fields::set_plainly,
        "time_set_from_plain_text" => fields::set_from_plain_text,
    });
    format::install(vm);
}

/// A copy of what a Time holds.
#[derive(Clone, Copy)]
struct Time {
    instant: Instant,
    zone: Zone,
}

/// None until the Time is initialised.
struct Contents(Option<Time>);

type Object = Gc<Contents>;

impl Data for Contents {
    const NAME: &'static str = "Time";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0.iter().flat_map(|time| [time.instant.excess, time.zone.exact_offset, time.zone.name]));
    }

    fn replica(&self) -> Option<Replica> {
        let Time { instant, zone } = self.0?;
        Replica::new([instant.excess, zone.exact_offset, zone.name], move |parts| {
            Contents(Some(Time {
                instant: Instant { excess: parts[0], ..instant },
                zone: Zone { exact_offset: parts[1], name: parts[2], ..zone },
            }))
        })
    }
}

impl Time {
    /// When the clocks of a zone that never changes show `reading`, or else those of the system.
    fn showing(vm: &mut Vm, reading: i64, zone: Option<Zone>) -> Time {
        let (seconds, zone) = match zone {
            Some(zone) => (reading - i64::from(zone.offset), zone),
            None => Zone::local_reading(vm, reading),
        };
        Time { instant: Instant::new((seconds, 0)), zone }
    }

    fn civil(self) -> Civil {
        Civil::at(self.instant.seconds + i64::from(self.zone.offset))
    }

    fn wrap(self, space: &Space, class: Class) -> Value {
        space.new_data(class, Contents(Some(self))).into()
    }

    fn store(self, vm: &mut Vm, object: Object) -> Object {
        object.get_mut(vm).0 = Some(self);
        object
    }

    fn order(self, vm: &Vm, other: Value) -> Result<Option<Ordering>> {
        let other = other.cast::<Object>().and_then(|other| other.get(vm).0);
        other.map(|other| self.instant.compare(vm, other.instant)).transpose()
    }
}

impl FromRuby for Time {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Time> {
        let time = vm.expect::<Object>(value)?.get(vm).0;
        time.ok_or_else(|| vm.type_error(format!("uninitialized {}", vm.class_name_of(value))))
    }
}

impl Receiver for Time {
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<Time> {
        Time::from_ruby(vm, value)
    }
}

fn in_local_zone(vm: &mut Vm, class: Class, instant: Instant) -> Value {
    Time { instant, zone: Zone::local(vm, instant.seconds) }.wrap(vm, class)
}

/// Applies the `in:` keyword.
fn relocate(vm: &mut Vm, time: Value, keywords: Keywords) -> Result<Value> {
    match keywords.0.map(|_| keywords.only(vm, ["in"])).transpose()? {
        Some([Some(zone)]) => vm.call_primitive(primitive!("Time.time_move"), &[time, zone]),
        _ => Ok(time),
    }
}

fn now(vm: &mut Vm, class: Class, keywords: Keywords) -> Result<Value> {
    let reading = clock::read(libc::CLOCK_REALTIME).map_err(|error| vm.system_error(error, "clock_gettime"))?;
    let time = in_local_zone(vm, class, Instant::new(reading));
    relocate(vm, time, keywords)
}

fn at(
    vm: &mut Vm,
    class: Class,
    seconds: Value,
    part: Option<Value>,
    unit: Option<Value>,
    keywords: Keywords,
) -> Result<Value> {
    let time = if seconds.is::<Object>() && part.is_none() {
        Time::from_ruby(vm, seconds)?.wrap(vm, class)
    } else if let Some((seconds, part)) = seconds.as_fixnum().zip(part.map_or(Some(0), Value::as_fixnum)) {
        let per_second = unit.map_or(Ok(1_000_000), |unit| parts_per_second(vm, unit))?;
        let instant = Instant::from_parts(vm, seconds, part, per_second)?;
        in_local_zone(vm, class, instant)
    } else {
        let mut seconds = exact(vm, seconds)?;
        if let Some(part) = part {
            let per_second = Int::Small(unit.map_or(Ok(1_000_000), |unit| parts_per_second(vm, unit))?);
            seconds = exact(vm, part)?.over(vm, per_second.into())?.plus(vm, seconds)?;
        }
        let instant = Instant::from_seconds(vm, seconds)?;
        in_local_zone(vm, class, instant)
    };
    relocate(vm, time, keywords)
}

fn from_fields(vm: &mut Vm, kind: Kind, class: Value, fields: &[Value]) -> Result<Value> {
    let class = vm.expect(class)?;
    if let Some(reading) = fields::plain_reading(fields) {
        let zone = (kind == Kind::Utc).then_some(Zone::UTC);
        return Ok(Time::showing(vm, reading, zone).wrap(vm, class));
    }
    let primitive = if kind == Kind::Utc { primitive!("Time.utc_time") } else { primitive!("Time.local_time") };
    let time = vm.allocate(class)?;
    vm.call_primitive(primitive, &[time, vm.new_array_from(fields).into()])
}

fn parts_per_second(vm: &mut Vm, unit: Value) -> Result<i64> {
    match unit.cast().map_or(&[][..], |unit| vm.name_of(unit)) {
        b"millisecond" => Ok(1000),
        b"usec" | b"microsecond" => Ok(1_000_000),
        b"nsec" | b"nanosecond" => Ok(1_000_000_000),
        _ => {
            vm.stringify(unit).and_then(|shown| Err(vm.argument_error(format!("unexpected unit: {}", shown.text(vm)))))
        }
    }
}

fn exact(vm: &mut Vm, number: Value) -> Result<Ratio> {
    match (Ratio::of(number), number.as_float()) {
        (Some(exact), _) => Ok(exact),
        (_, Some(float)) => Ratio::from_float(vm, float),
        _ => vm
            .call_primitive(primitive!("Time.exact_number"), &[number])
            .and_then(|exact| Ratio::from_receiver(vm, exact)),
    }
}

/// Initialises a Time, in UTC, from a number or from another Time.
fn set(vm: &mut Vm, _: Value, object: Object, seconds: Value) -> Result<Object> {
    if object.get(vm).0.is_some() {
        return Err(vm.type_error(format!("already initialized {}", vm.class_name_of(object))));
    }
    let instant = match seconds.cast::<Object>().and_then(|time| time.get(vm).0) {
        Some(time) => time.instant,
        None => exact(vm, seconds).and_then(|seconds| Instant::from_seconds(vm, seconds))?,
    };
    Ok(Time { instant, zone: Zone::UTC }.store(vm, object))
}

fn set_zone(vm: &mut Vm, object: Object, zone_at: impl FnOnce(&mut Vm, i64) -> Zone) -> Result<Object> {
    vm.check_frozen(object)?;
    let instant = Time::from_ruby(vm, object.into())?.instant;
    Ok(Time { instant, zone: zone_at(vm, instant.seconds) }.store(vm, object))
}

fn set_offset(vm: &mut Vm, _: Value, object: Object, exact_offset: Value, name: Value, is_dst: bool) -> Result<Object> {
    let offset = vm.to_f64(exact_offset)?;
    if offset.abs() >= calendar::SECONDS_PER_DAY as f64 {
        return Err(vm.argument_error("utc_offset out of range"));
    }
    set_zone(vm, object, |_, _| Zone { kind: Kind::Fixed, is_dst, offset: offset.round() as i32, exact_offset, name })
}

fn day_number(vm: &mut Vm, _: Value, year: i64, month: i64, day: i64) -> Result<i64> {
    let fits = year.unsigned_abs() < 1 << 40 && (1..=12).contains(&month) && (1..=31).contains(&day);
    if fits { Ok(calendar::day_number(year, month, day)) } else { Err(vm.range_error("out of Time range")) }
}

fn zone_name(vm: &mut Vm, this: Time) -> Value {
    match this.zone.name.cast::<Sym>() {
        Some(abbreviation) => vm.symbol_to_string(abbreviation).into(),
        None if this.zone.kind == Kind::Utc => vm.new_string_in(b"UTC", Encoding::US_ASCII).into(),
        None => this.zone.name,
    }
}

fn to_array(vm: &mut Vm, this: Time) -> RArray {
    let Civil { year, month, day, hour, minute, second, weekday, day_of_year } = this.civil();
    let numbers = [second, minute, hour, day, month, year, weekday, day_of_year].map(Value::fixnum);
    let name = zone_name(vm, this);
    vm.collect_array(numbers.into_iter().chain([this.zone.is_dst.into(), name]))
}

/// The same zone, `seconds` later.
fn shifted(vm: &mut Vm, object: Object, seconds: Ratio) -> Result<Value> {
    let Time { instant, zone } = Time::from_ruby(vm, object.into())?;
    let (instant, class) = (instant.plus(vm, seconds)?, vm.classes.time);
    match zone.kind {
        Kind::Local => Ok(in_local_zone(vm, class, instant)),
        _ if zone.name.is_nil() || zone.name.is::<Sym>() => {
            Ok(Time { instant, zone: Zone { name: Value::NIL, ..zone } }.wrap(vm, class))
        }
        _ => vm.call_primitive(primitive!("Time.time_move"), &[Time { instant, zone }.wrap(vm, class), zone.name]),
    }
}

fn plus(vm: &mut Vm, this: Object, seconds: Value) -> Result<Value> {
    if seconds.is::<Object>() {
        return Err(vm.type_error("time + time?"));
    }
    exact(vm, seconds).and_then(|seconds| shifted(vm, this, seconds))
}

fn minus(vm: &mut Vm, this: Object, other: Value) -> Result<Value> {
    if other.is::<Object>() {
        let (later, earlier) = (Time::from_ruby(vm, this.into())?, Time::from_ruby(vm, other)?);
        return Ok(vm.float(later.instant.since(vm, earlier.instant)?));
    }
    let seconds = exact(vm, other)?.negated(vm);
    shifted(vm, this, seconds)
}

fn compare(vm: &mut Vm, this: Object, other: Value) -> Result<Option<Ordering>> {
    if let Some(order) = Time::from_ruby(vm, this.into())?.order(vm, other)? {
        return Ok(Some(order));
    }
    let theirs =
        vm.guard_recursion("Time#<=>", this.into(), other, |vm| vm.call_if_responds(other, "<=>", &[this.into()]))?;
    theirs
        .flatten()
        .and_then(Value::non_nil)
        .map(|answer| Ok(vm.to_ordering(answer, this.into(), other)?.reverse()))
        .transpose()
}
