//! `--timeout`.

use std::io::Write;
use std::time::Duration;

use crate::eval::{Result, Vm};
use crate::host::limits::Limits;
use crate::platform::process::exit_now;
use crate::platform::waiting::start_helper;

/// As timeout(1) has it.
const STATUS: i32 = 124;

/// How long a native call with no safepoint in it may overrun before the process is ended under it.
const GRACE: Duration = Duration::from_secs(2);

pub(super) fn start(vm: &mut Vm, limit: Duration) -> Result<()> {
    let end_process = move || {
        std::thread::sleep(limit.saturating_add(GRACE));
        exit_now(report())
    };
    let started = Limits::install(vm).start_clock(vm, limit);
    let started = started.and_then(|()| start_helper("timeout", end_process));
    started.map(drop).map_err(|error| vm.system_error(error, "--timeout"))
}

/// Answers the exit status.
pub(super) fn report() -> i32 {
    _ = writeln!(std::io::stderr(), "balas: the time limit ran out (--timeout)");
    STATUS
}
