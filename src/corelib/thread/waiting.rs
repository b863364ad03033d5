//! The ways that a thread waits: for time, and in line for another thread.

use std::time::{Duration, Instant};

use super::life::Thread;
use super::scheduler::{self, Wait};
use crate::eval::prelude::*;

pub(super) fn install(vm: &mut Vm) {
    vm.define_module_functions(vm.classes.kernel, methods! { "sleep" => sleep });
}

/// Whether a system call that blocks would hold up any thread but this one.
pub fn has_other_threads(vm: &Vm) -> bool {
    scheduler::living(vm).len() > 1
}

/// A timeout too long for the clock is as good as none.
pub fn deadline_after(timeout: Option<Duration>) -> Option<Instant> {
    Instant::now().checked_add(timeout?)
}

pub fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| deadline <= Instant::now())
}

/// The deadline for a `timeout` in seconds, of which a negative one has already passed.
pub fn deadline_in(seconds: f64) -> Option<Instant> {
    deadline_after(Duration::try_from_secs_f64(seconds.max(0.0)).ok())
}

/// Converts the argument of `sleep`.
pub fn to_interval(vm: &mut Vm, value: Value) -> Result<Duration> {
    let seconds = if value.is_integer() || value.is_float() {
        vm.to_f64(value)?
    } else {
        let parts = vm.call_if_responds(value, "divmod", &[Value::fixnum(1)])?.and_then(Value::cast::<RArray>);
        let parts = parts
            .ok_or_else(|| vm.type_error(format!("can't convert {} into time interval", vm.class_name_of(value))))?;
        let nanoseconds = vm.call(parts.at(1), "*", &[Value::fixnum(1_000_000_000)])?;
        vm.to_i64(parts.at(0))? as f64 + vm.to_i64(nanoseconds)? as f64 / 1e9
    };
    if seconds < 0.0 {
        return Err(vm.argument_error("time interval must not be negative"));
    }
    match Duration::try_from_secs_f64(seconds) {
        Ok(interval) if seconds < i64::MAX as f64 => Ok(interval),
        _ if seconds.is_nan() => Err(vm.range_error("NaN out of Time range")),
        _ if seconds.is_infinite() => Err(vm.range_error("Inf out of Time range")),
        _ => Err(vm.range_error(format!("{seconds:.6} out of Time range"))),
    }
}

/// Sleeps until another thread rouses this one, and returns false if `timeout` passes first.
pub fn sleep_until_roused(vm: &mut Vm, timeout: Option<Duration>, is_patient: bool) -> Result<bool> {
    let (thread, deadline) = (Thread::current(vm), deadline_after(timeout));
    thread.get_mut(vm).roused = false;
    loop {
        scheduler::wait(vm, Wait { is_patient, ..Wait::until(deadline) })?;
        if thread.get(vm).roused || has_passed(deadline) {
            return Ok(thread.get(vm).roused);
        }
    }
}

pub fn whole_seconds_since(start: Instant) -> i64 {
    start.elapsed().as_secs_f64().round() as i64
}

fn sleep(vm: &mut Vm, _this: Value, time: Nilable<Value>) -> Result<i64> {
    let (timeout, start) = (time.0.map(|time| to_interval(vm, time)).transpose()?, Instant::now());
    sleep_until_roused(vm, timeout, true)?;
    Ok(whole_seconds_since(start))
}

/// Threads that wait for the same thing, longest first.
#[derive(Clone, Copy, PartialEq)]
pub struct Line(RArray);

impl From<Line> for Value {
    fn from(line: Line) -> Value {
        line.0.into()
    }
}

impl Line {
    pub fn new(space: &Space) -> Line {
        Line(space.new_array().hidden())
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    /// Waits until `is_over`, and returns false if `deadline` passes first.
    #[inline]
    pub fn wait_until(self, vm: &mut Vm, deadline: Option<Instant>, is_over: impl Fn(&Vm) -> bool) -> Result<bool> {
        while !is_over(vm) {
            if has_passed(deadline) {
                return Ok(false);
            }
            self.stand_during(vm, |vm| scheduler::wait(vm, Wait::until(deadline)))?;
        }
        Ok(true)
    }

    /// Has the current thread stand in line while `body` runs. If it is called and then fails, the next is called.
    pub fn stand_during<T>(self, vm: &mut Vm, body: impl FnOnce(&mut Vm) -> Result<T>) -> Result<T> {
        let thread = Thread::current(vm);
        self.0.push(vm, thread);
        thread.get_mut(vm).lines.push(self);
        let result = body(vm);
        if !self.withdraw(vm, thread) && result.is_err() {
            self.call_one(vm);
        }
        result
    }

    /// Takes `thread` out of the line. False if it has been called already.
    pub fn withdraw(self, vm: &mut Vm, thread: Thread) -> bool {
        let is_standing = self.strike_off(vm, thread);
        if is_standing {
            match self.0.as_slice(vm).iter().position(|&waiter| waiter == thread.value()) {
                Some(0) => _ = self.0.shift(vm),
                Some(position) => self.0.splice(vm, position..position + 1, &[]),
                None => {}
            }
        }
        is_standing
    }

    /// Removes this from the thread's own list of the lines that it is in, and answers whether it was there.
    fn strike_off(self, vm: &mut Vm, thread: Thread) -> bool {
        let lines = &mut thread.get_mut(vm).lines;
        lines.iter().rposition(|&line| line == self).map(|position| lines.remove(position)).is_some()
    }

    #[inline]
    pub fn call_one(self, vm: &mut Vm) {
        while let Some(thread) = self.0.shift(vm).and_then(Value::cast::<Thread>) {
            self.strike_off(vm, thread);
            if thread.rouse(vm) {
                break;
            }
        }
    }

    pub fn call_all(self, vm: &mut Vm) {
        while self.len() > 0 {
            self.call_one(vm);
        }
    }
}
