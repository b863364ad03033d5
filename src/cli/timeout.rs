//! `--timeout`.
//!
//! The program is stopped at a safepoint, as a host would stop it. If it reaches none, a signal makes its thread
//! flush the output and end the process from wherever it is.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::corelib;
use crate::eval::{Result, Vm};
use crate::host::limits::{Limits, restart_clock};
use crate::inspection::Reporter;
use crate::platform::descriptor;
use crate::platform::process::exit_now;
use crate::platform::signal::Diversion;
use crate::platform::waiting::{is_ready, start_helper};

/// As timeout(1) has it.
const STATUS: i32 = 124;

/// How long the program has to reach a safepoint, and then how long each signal has to take effect.
const GRACE: Duration = Duration::from_millis(60);
/// On a busy machine, flushing may take this many times as long.
const MOST_SIGNALS: u32 = 30;
/// How long the program has to reach a safepoint when a heap report or a profile is wanted.
const REPORT_PATIENCE: Duration = Duration::from_secs(5);

pub(super) fn start(vm: &mut Vm, limit: Duration) -> Result<()> {
    let limits: Limits = vm.state();
    let started = limits.start_clock(vm, limit).and_then(|()| enforce(vm));
    started.map_err(|error| vm.system_error(error, "--timeout"))
}

/// Holds a forked child to its parent's deadline.
pub(super) fn restart(vm: &mut Vm) {
    restart_clock(vm);
    _ = enforce(vm);
}

fn enforce(vm: &Vm) -> std::io::Result<()> {
    let limits: Limits = vm.state();
    let Some(deadline) = limits.deadline() else { return Ok(()) };
    let reporter = Reporter::of(vm);
    let profiles = crate::inspection::profile::unwritten(vm);
    if reporter.is_none() && profiles.strong_count() == 0 {
        // The whole process can be ended, so long arithmetic needn't be slowed by taking it in steps.
        vm.settings.stop_check.set(None);
    }
    let diversion = Diversion::of_this_thread();
    let end_process = move || {
        std::thread::sleep(deadline.saturating_duration_since(Instant::now()).saturating_add(GRACE));
        reporter.inspect(|reporter| wait_for_report(reporter));
        while profiles.strong_count() > 0 && deadline.elapsed() < REPORT_PATIENCE {
            std::thread::sleep(GRACE);
        }
        for _ in 0..MOST_SIGNALS {
            diversion.call(flush_and_exit);
            std::thread::sleep(GRACE);
            if !is_ready((libc::STDOUT_FILENO, libc::POLLOUT)) {
                break;
            }
        }
        exit_now(report())
    };
    start_helper("timeout", end_process).map(drop)
}

/// A heap report can only start at a safepoint, and then takes as long as it takes.
fn wait_for_report(reporter: &Reporter) {
    let mut idle_since = Instant::now();
    while !reporter.has_reported_time_limit() {
        if reporter.is_busy() {
            idle_since = Instant::now();
        } else if idle_since.elapsed() > REPORT_PATIENCE {
            return say(
                b"balas: the program is in a step that can't be stopped, so the time limit has no heap report\n",
            );
        }
        std::thread::sleep(GRACE);
    }
}

/// Unless that would block.
fn say(line: &[u8]) {
    if is_ready((libc::STDERR_FILENO, libc::POLLOUT)) {
        _ = descriptor::write(libc::STDERR_FILENO, line, None);
    }
}

/// A signal's handler, so it neither allocates nor locks. It leaves a buffer that is in use for the next signal.
extern "C" fn flush_and_exit(_signal: i32) {
    if corelib::is_output_at_rest() {
        corelib::flush_as_last_act();
        exit_now(report())
    }
}

/// Says why the program ends, unless that has been said or would block. Answers the exit status.
pub(super) fn report() -> i32 {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    if is_ready((libc::STDERR_FILENO, libc::POLLOUT)) && !IS_REPORTED.swap(true, Ordering::SeqCst) {
        _ = descriptor::write(libc::STDERR_FILENO, b"balas: the time limit ran out (--timeout)\n", None);
    }
    STATUS
}
