//! The end of a program.

use super::limits::{Limits, Stop};
use crate::corelib;
use crate::eval::primitive;
use crate::eval::{Jump, Result, Vm};
use crate::inspection::Reporter;
use crate::platform::{process, signal};
use crate::value::Value;

/// Room to load and run the code that reports an exception.
const REPORT_BYTES: usize = 4 << 20;

/// How a program ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Exit {
    Status(i32),
    /// By an exception that stands for this signal.
    Signal(i32),
}

impl Exit {
    /// Ends this process in the same way.
    pub fn end_process(self) -> ! {
        match self {
            Exit::Status(status) => std::process::exit(status),
            Exit::Signal(number) => {
                signal::die_of(number);
                process::exit_now(128 + number)
            }
        }
    }
}

/// Ends a forked child of a host's, without the exit handlers and the buffers that it has copied from the host.
pub(super) fn end_child(vm: &mut Vm, result: Result<()>) -> ! {
    match finish(vm, result).unwrap_or(Exit::Status(1)) {
        Exit::Status(status) => process::exit_now(status),
        signal => signal.end_process(),
    }
}

fn exception_in<T>(vm: &Vm, result: Result<T>) -> Option<Value> {
    let (jump, exception) = vm.catch(result.err()?);
    (jump == Jump::Raise).then_some(exception)
}

/// Takes one step of shutting down, and answers what it raised, which must not stop the next.
fn attempt<T>(vm: &mut Vm, step: impl FnOnce(&mut Vm) -> Result<T>) -> Option<Value> {
    let result = step(vm);
    exception_in(vm, result)
}

/// Fails if the program was stopped from outside.
pub fn finish(vm: &mut Vm, result: Result<()>) -> std::result::Result<Exit, Stop> {
    let exception = exception_in(vm, result);
    let handled = corelib::run_at_exit_handlers(vm, exception.into());
    let exception = handled.map_or_else(|unwind| exception_in::<()>(vm, Err(unwind)), Value::non_nil);
    crate::inspection::profile::write_requested(vm);
    Reporter::of(vm).inspect(|reporter| reporter.program_ended(vm));
    corelib::finish_threads(vm);
    corelib::finish_ractors(vm);
    attempt(vm, corelib::run_exit_finalizers);
    let limits: Limits = vm.state();
    let stop = limits.lift(vm);
    let unwritten = attempt(vm, corelib::flush_output);
    if let Some(stop) = stop {
        return Err(stop);
    }
    // The heap may be full, and the report must not fail for that.
    let pacing = &vm.heap.pacing;
    pacing.set_limit(pacing.limit().max(pacing.used_bytes() + REPORT_BYTES));
    let exits = [exception, unwritten].map(|exception| exception.map(|exception| report(vm, exception)));
    attempt(vm, corelib::flush_output);
    Ok(exits.into_iter().flatten().find(|&exit| exit != Exit::Status(0)).unwrap_or(Exit::Status(0)))
}

/// Of the exceptions that stand for signals, a closed pipe among them, only Interrupt is shown.
fn report(vm: &mut Vm, exception: Value) -> Exit {
    let number = |name| Some(vm.variable(exception, name)?.as_fixnum()? as i32);
    if vm.is_a(exception, vm.classes.system_exit) {
        return Exit::Status(number("status").unwrap_or(0));
    }
    let signal = number("signo");
    if signal.is_none() || vm.is_a(exception, vm.classes.interrupt) {
        attempt(vm, |vm| vm.call_primitive(primitive!("Exception.report_error"), &[exception]));
    }
    signal.map_or(Exit::Status(1), Exit::Signal)
}
