//! `Process.clock_gettime` and `Process.clock_getres`.

use libc::clockid_t;

use crate::corelib::numeric::int::Int::{self, Small};
use crate::eval::prelude::*;
use crate::platform::clock::{self, Reading};

const CLOCKS: &[(&str, clockid_t)] = &[
    ("CLOCK_REALTIME", libc::CLOCK_REALTIME),
    ("CLOCK_MONOTONIC", libc::CLOCK_MONOTONIC),
    ("CLOCK_MONOTONIC_RAW", libc::CLOCK_MONOTONIC_RAW),
    ("CLOCK_PROCESS_CPUTIME_ID", libc::CLOCK_PROCESS_CPUTIME_ID),
    ("CLOCK_THREAD_CPUTIME_ID", libc::CLOCK_THREAD_CPUTIME_ID),
    #[cfg(target_os = "linux")]
    ("CLOCK_REALTIME_COARSE", libc::CLOCK_REALTIME_COARSE),
    #[cfg(target_os = "linux")]
    ("CLOCK_MONOTONIC_COARSE", libc::CLOCK_MONOTONIC_COARSE),
    #[cfg(target_os = "linux")]
    ("CLOCK_BOOTTIME", libc::CLOCK_BOOTTIME),
    #[cfg(target_os = "linux")]
    ("CLOCK_BOOTTIME_ALARM", libc::CLOCK_BOOTTIME_ALARM),
    #[cfg(target_os = "linux")]
    ("CLOCK_REALTIME_ALARM", libc::CLOCK_REALTIME_ALARM),
    #[cfg(target_os = "linux")]
    ("CLOCK_TAI", libc::CLOCK_TAI),
    #[cfg(target_os = "macos")]
    ("CLOCK_UPTIME_RAW", libc::CLOCK_UPTIME_RAW),
];

/// Ruby's names for coarser clocks, and the nanoseconds in one tick of each.
const EMULATIONS: &[(&str, i64)] = &[
    ("TIME_BASED_", 1_000_000_000),
    ("TIMES_BASED_", 10_000_000),
    ("GETTIMEOFDAY_BASED_", 1000),
    ("GETRUSAGE_BASED_", 1000),
    ("CLOCK_BASED_", 1000),
    ("", 1),
];

pub fn install(vm: &mut Vm) {
    let process = vm.define_module(vm.classes.object, "Process");
    CLOCKS.iter().for_each(|&(name, id)| vm.define_constant(process, name, Value::fixnum(id.into())));
    vm.define_module_functions(process, methods! { "clock_gettime" => time, "clock_getres" => resolution });
}

/// The clock, and the nanoseconds in its tick if they are more than its own.
fn identify(vm: &mut Vm, clock: Value) -> Result<(clockid_t, i64)> {
    let Some(name) = clock.cast::<Sym>() else {
        return Ok((crate::corelib::numeric::to_i32(vm, clock)? as clockid_t, 1));
    };
    let found = EMULATIONS.iter().find_map(|&(prefix, tick)| {
        let name = vm.name_of(name).strip_prefix(prefix.as_bytes())?;
        CLOCKS.iter().find(|clock| clock.0.as_bytes() == name).map(|clock| (clock.1, tick))
    });
    found.ok_or_else(|| vm.system_error(std::io::Error::from_raw_os_error(libc::EINVAL), "clock_gettime"))
}

fn time(vm: &mut Vm, _: Value, clock: Value, unit: Nilable<Value>) -> Result<Value> {
    let (id, tick) = identify(vm, clock)?;
    let (seconds, nanoseconds) = clock::read(id).map_err(|error| vm.system_error(error, "clock_gettime"))?;
    in_unit(vm, (seconds, nanoseconds - nanoseconds % tick), unit.0)
}

fn resolution(vm: &mut Vm, _: Value, clock: Value, unit: Nilable<Value>) -> Result<Value> {
    let (id, tick) = identify(vm, clock)?;
    let (seconds, nanoseconds) = clock::resolution(id).map_err(|error| vm.system_error(error, "clock_getres"))?;
    if unit.0 == Some(vm.sym("hertz").into()) {
        return Ok(vm.float(1e9 / (seconds as f64 * 1e9 + nanoseconds.max(tick) as f64)));
    }
    in_unit(vm, (seconds, nanoseconds.max(tick)), unit.0)
}

fn in_unit(vm: &mut Vm, (seconds, nanoseconds): Reading, unit: Option<Value>) -> Result<Value> {
    let float = |per_second: f64| Ok(vm.float((seconds as f64 * 1e9 + nanoseconds as f64) / (1e9 / per_second)));
    let integer = |per_second: i64| {
        let whole = Int::new(vm, seconds).times(vm, Small(per_second));
        Ok(whole.plus(vm, Small(nanoseconds / (1_000_000_000 / per_second))).into())
    };
    let Some(unit) = unit else { return float(1.0) };
    match unit.cast().map_or(&[][..], |unit| vm.name_of(unit)) {
        b"float_second" => float(1.0),
        b"float_millisecond" => float(1e3),
        b"float_microsecond" => float(1e6),
        b"second" => integer(1),
        b"millisecond" => integer(1000),
        b"microsecond" => integer(1_000_000),
        b"nanosecond" => integer(1_000_000_000),
        _ => {
            vm.stringify(unit).and_then(|shown| Err(vm.argument_error(format!("unexpected unit: {}", shown.text(vm)))))
        }
    }
}
