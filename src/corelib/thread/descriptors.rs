//! Threads that wait for descriptors.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::os::fd::RawFd;
use std::time::{Duration, Instant};

use super::life::Thread;
use super::scheduler::{self, Wait};
use super::waiting::{deadline_after, has_passed};
use crate::eval::prelude::*;
use crate::platform::poller::Poller;
use crate::platform::waiting::{Interest, is_ready, poll};

/// A descriptor, and the number of one call of `wait_for`.
type Key = (RawFd, u64);

#[derive(Default)]
struct WatchesData {
    /// Closing a descriptor takes away its entries, which is how their threads know.
    /// The scheduler keeps those alive.
    waiters: BTreeMap<Key, Thread>,
    last_call: u64,
    poller: Poller,
}

type Watches = Gc<WatchesData>;

impl Data for WatchesData {
    const NAME: &'static str = "awaited descriptors";

    fn trace(&self, _tracer: &mut Tracer) {}
}

fn keys_of(descriptor: RawFd) -> RangeInclusive<Key> {
    (descriptor, 0)..=(descriptor, u64::MAX)
}

fn is_any_ready(interests: &[Interest]) -> bool {
    match *interests {
        [] => false,
        [only] => is_ready(only),
        _ => poll(interests, Duration::ZERO).iter().any(|&events| events != 0),
    }
}

/// Blocks the current thread until one of `interests` is ready, running signal handlers and interrupts
/// meanwhile. Returns false if `timeout` passes first, and raises IOError if another thread closes one.
pub fn wait_for(vm: &mut Vm, interests: &[Interest], timeout: Option<Duration>) -> Result<bool> {
    if is_any_ready(interests) {
        return Ok(true);
    }
    let thread = Thread::current(vm);
    let watches: Watches = vm.state();
    let data = watches.get_mut(vm);
    data.last_call += 1;
    let call = data.last_call;
    data.waiters.extend(interests.iter().map(|&(descriptor, _)| ((descriptor, call), thread)));

    let result = wait_as(vm, call, interests, deadline_after(timeout));

    let data = watches.get_mut(vm);
    for &(descriptor, _) in interests {
        data.waiters.remove(&(descriptor, call));
        if data.waiters.range(keys_of(descriptor)).next().is_none() {
            data.poller.disarm(descriptor);
        }
    }
    result
}

fn wait_as(vm: &mut Vm, call: u64, interests: &[Interest], deadline: Option<Instant>) -> Result<bool> {
    let watches: Watches = vm.state();
    while !has_passed(deadline) {
        // A negative descriptor is never ready.
        for &interest in interests.iter().filter(|interest| interest.0 >= 0) {
            watches.get_mut(vm).poller.arm(interest);
        }
        scheduler::wait(vm, Wait { deadline, has_descriptors: !interests.is_empty(), is_patient: true })?;
        if !interests.iter().all(|&(descriptor, _)| watches.get(vm).waiters.contains_key(&(descriptor, call))) {
            return Err(vm.io_error("stream closed in another thread"));
        }
        if is_any_ready(interests) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Wakes the threads whose descriptors are ready, after sleeping up to `timeout` for one.
pub(super) fn wake_ready(vm: &mut Vm, timeout: Duration) {
    let watches: Watches = vm.state();
    if timeout.is_zero() && watches.get(vm).poller.is_empty() {
        return;
    }
    let ready = watches.get_mut(vm).poller.wait(timeout);
    let waiters = &watches.get(vm).waiters;
    let entries = ready.into_iter().flat_map(|descriptor| waiters.range(keys_of(descriptor)));
    let threads: Vec<Thread> = entries.map(|(_, &thread)| thread).collect();
    threads.into_iter().for_each(|thread| thread.wake(vm));
}

/// Has the threads that wait for `descriptor`, which is being closed, raise IOError. Answers whether there are any.
pub fn interrupt_waiters(vm: &mut Vm, descriptor: RawFd) -> bool {
    let data = vm.state::<WatchesData>().get_mut(vm);
    data.poller.disarm(descriptor);
    let entries: Vec<(Key, Thread)> = data.waiters.extract_if(keys_of(descriptor), |_, _| true).collect();
    entries.iter().for_each(|(_, thread)| thread.wake(vm));
    !entries.is_empty()
}

/// In a forked child, forgets the other threads' waits. The kernel's set of descriptors is still the parent's.
pub(super) fn keep_only(vm: &mut Vm, current: Thread) {
    let data = vm.state::<WatchesData>().get_mut(vm);
    data.waiters.retain(|_, &mut thread| thread == current);
    data.poller = Poller::default();
}
