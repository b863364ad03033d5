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

/// A signal waits while the handler of another runs.
#[derive(Default)]
struct Delivery {
    is_under_way: bool,
}

impl Data for Delivery {
    const NAME: &'static str = "signal delivery";

    fn trace(&self, _tracer: &mut Tracer) {}
}

fn deliver(vm: &mut Vm) -> Result<()> {
    let delivery = vm.state::<Delivery>();
    if delivery.get(vm).is_under_way {
        return Ok(());
    }
    let Some(number) = signal::take_pending() else { return Ok(()) };
    delivery.get_mut(vm).is_under_way = true;
    let result = vm.call_primitive(primitive!("Exception.handle_signal"), &[Value::fixnum(number.into())]);
    resume_delivery(vm);
    result.map(drop)
}

/// For the end of a handler, and for a child that was forked in one.
pub fn resume_delivery(vm: &mut Vm) {
    vm.state::<Delivery>().get_mut(vm).is_under_way = false;
    if signal::is_any_pending() {
        vm.heap.alarm.ring(Reason::SIGNAL);
    }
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
