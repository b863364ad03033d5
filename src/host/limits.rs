//! Stopping a program from outside it.
//!
//! Once a program is told to stop, every safepoint unwinds until the host has control again. So a `rescue`
//! never runs, and an `ensure` gets no further than its first call or loop.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::{Error, ErrorKind};
use crate::eval::Jump;
use crate::eval::prelude::*;
use crate::heap::{Alarm, Reason};
use crate::inspection::Reporter;
use crate::platform::waiting::start_helper;

/// Stops an interpreter's running call from another thread. [`Ruby::interrupter`](crate::Ruby::interrupter) makes one.
#[derive(Clone)]
pub struct Interrupter {
    is_asked: Arc<AtomicBool>,
    alarm: Arc<Alarm>,
}

impl Interrupter {
    /// Makes the running call, or else the next, fail with [`ErrorKind::Interrupted`]. It doesn't wait for that.
    pub fn interrupt(&self) {
        self.is_asked.store(true, Ordering::SeqCst);
        self.alarm.ring(Reason::HOST);
    }
}

/// Why a program is stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    TimedOut,
    Interrupted,
    /// It has rescued one NoMemoryError after another.
    OutOfMemory,
}

impl Stop {
    pub fn to_error(self) -> Error {
        match self {
            Stop::TimedOut => Error::of_kind(ErrorKind::TimedOut),
            Stop::Interrupted => Error::of_kind(ErrorKind::Interrupted),
            Stop::OutOfMemory => Error::new("NoMemoryError", "failed to allocate memory, again and again"),
        }
    }
}

#[derive(Default)]
pub struct LimitsData {
    is_asked: Arc<AtomicBool>,
    deadline: Cell<Option<Instant>>,
    /// Tells a thread when to ring the alarm. That ends when this is dropped.
    watchdog: RefCell<Option<mpsc::Sender<Instant>>>,
    stopping: Cell<Option<Stop>>,
}

pub type Limits = Gc<LimitsData>;

impl Data for LimitsData {
    const NAME: &'static str = "host limits";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Limits {
    pub fn install(vm: &mut Vm) -> Limits {
        vm.on_alarm(Reason::HOST, |vm| stop_if_due(vm));
        vm.state()
    }

    pub fn interrupter(self, vm: &Vm) -> Interrupter {
        vm.settings.stop_check.set(Some(stop_if_due));
        Interrupter { is_asked: self.is_asked.clone(), alarm: vm.heap.alarm.clone() }
    }

    /// Stops the program once `limit` has passed, unless `lift` comes first.
    pub fn start_clock(self, vm: &Vm, limit: Duration) -> std::io::Result<()> {
        let Some(deadline) = Instant::now().checked_add(limit) else { return Ok(()) };
        self.stop_at(vm, deadline)
    }

    fn stop_at(self, vm: &Vm, deadline: Instant) -> std::io::Result<()> {
        let watchdog = self.watchdog.take().map_or_else(|| start_watchdog(vm.heap.alarm.clone()), Ok)?;
        self.deadline.set(Some(deadline));
        vm.settings.stop_check.set(Some(stop_if_due));
        self.watchdog.borrow_mut().insert(watchdog).send(deadline).map_err(std::io::Error::other)
    }

    pub fn deadline(self) -> Option<Instant> {
        self.deadline.get()
    }

    /// Why the program is being stopped, if it is.
    pub fn stopping(self, vm: &Vm) -> Option<Stop> {
        vm.collector.has_given_up.get().then_some(Stop::OutOfMemory).or(self.stopping.get())
    }

    /// Lets code run again, and answers why it was stopped, if it was.
    pub fn lift(self, vm: &Vm) -> Option<Stop> {
        self.deadline.set(None);
        vm.collector.has_given_up.take().then_some(Stop::OutOfMemory).or(self.stopping.take())
    }
}

/// Holds a forked child to its parent's deadline. One that can't be watched stops now.
pub fn restart_clock(vm: &mut Vm) {
    let limits: Limits = vm.state();
    // Its thread stayed in the parent, perhaps with the channel locked.
    std::mem::forget(limits.watchdog.take());
    if limits.deadline.get().is_some_and(|deadline| limits.stop_at(vm, deadline).is_err()) {
        limits.interrupter(vm).interrupt();
    }
}

fn start_watchdog(alarm: Arc<Alarm>) -> std::io::Result<mpsc::Sender<Instant>> {
    let (sender, deadlines) = mpsc::channel::<Instant>();
    let watch = move || {
        let mut next = deadlines.recv().ok();
        while let Some(deadline) = next {
            next = deadlines.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok().or_else(|| {
                alarm.ring(Reason::HOST);
                deadlines.recv().ok()
            });
        }
    };
    start_helper("watchdog", watch)?;
    Ok(sender)
}

/// The alarm may be for a call that has since returned, so this looks for itself.
fn stop_if_due(vm: &Vm) -> Result<()> {
    let limits: Limits = vm.state();
    if vm.collector.has_given_up.take() {
        limits.stopping.set(Some(Stop::OutOfMemory));
    } else if limits.is_asked.swap(false, Ordering::SeqCst) {
        limits.stopping.set(Some(Stop::Interrupted));
    } else if limits.deadline.get().is_some_and(|deadline| Instant::now() >= deadline)
        && limits.stopping.get().is_none()
    {
        limits.stopping.set(Some(Stop::TimedOut));
        Reporter::of(vm).inspect(|reporter| reporter.time_ran_out(vm));
    }
    if limits.stopping.get().is_none() {
        return Ok(());
    }
    vm.heap.alarm.ring(Reason::HOST);
    Err(vm.unwind(Jump::Terminate, Value::NIL))
}
