//! Brings signals from the system to `Primitive.handle_signal`, which knows the program's traps.

use crate::corelib::system::os::{outcome, to_int};
use crate::eval::prelude::*;
use crate::heap::Reason;
use crate::platform::calls;
use crate::platform::signal::{self, Disposition};

/// The signals that raise an exception unless they are trapped, so that `ensure` clauses run.
const FATAL: [i32; 7] =
    [libc::SIGINT, libc::SIGHUP, libc::SIGTERM, libc::SIGQUIT, libc::SIGALRM, libc::SIGUSR1, libc::SIGUSR2];

pub fn install(vm: &mut Vm) {
    vm.on_alarm(Reason::SIGNAL, deliver);
    vm.define_primitives(primitives! { "OS": "set_disposition" => set_disposition, "kill" => kill });
}

/// For a Vm that owns its process. A signal that the parent had ignored, as `nohup` does, stays ignored.
pub fn catch_fatal_signals(vm: &Vm) {
    signal::listen(&vm.heap.alarm);
    for number in FATAL {
        if signal::set_disposition(number, Disposition::Catch).is_ok_and(|old| old == Disposition::Ignore) {
            _ = signal::set_disposition(number, Disposition::Ignore);
        }
    }
}

fn deliver(vm: &mut Vm) -> Result<()> {
    let Some((number, more_are_waiting)) = signal::take_pending() else { return Ok(()) };
    let result = vm.call_primitive(primitive!("Exception.handle_signal"), &[Value::fixnum(number.into())]);
    if more_are_waiting {
        vm.heap.alarm.ring(Reason::SIGNAL);
    }
    result.map(drop)
}

/// A signal to this process is handled before the call returns.
fn kill(vm: &mut Vm, _: Value, process: i64, number: i64) -> Result<()> {
    outcome(vm, calls::kill(&process, &number))?;
    vm.poll()
}

/// Takes and answers `:default`, `:ignore` or `:catch`.
fn set_disposition(vm: &mut Vm, _: Value, number: Value, wanted: Sym) -> Result<Sym> {
    let wanted = match vm.name_of(wanted) {
        b"default" => Disposition::Default,
        b"ignore" => Disposition::Ignore,
        _ => Disposition::Catch,
    };
    signal::listen(&vm.heap.alarm);
    let old = signal::set_disposition(to_int(vm, number)?, wanted).map_err(|error| vm.system_error(error, ""))?;
    Ok(vm.sym(match old {
        Disposition::Default => "default",
        Disposition::Ignore => "ignore",
        Disposition::Catch => "catch",
    }))
}
