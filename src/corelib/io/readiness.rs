//! `IO.select`, and waiting for one IO.

use std::time::{Duration, Instant};

use libc::{POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI};

use super::stream::Io;
use crate::corelib::system::os::failure;
use crate::corelib::thread;
use crate::eval::prelude::*;
use crate::platform::waiting::{Interest, poll};

pub fn install(vm: &mut Vm) {
    vm.define_singleton_methods(vm.classes.io, methods! { "select" => select });
    vm.define_methods(
        vm.classes.io,
        methods! {
            "wait_readable" => wait_readable,
            "wait_writable" => wait_writable,
            "wait_priority" => |vm: &mut Vm, io: Io, timeout: Nilable<Value>| wait_until(vm, io, POLLPRI, timeout),
        },
    );
    vm.define_primitives(primitives! { "IO":
        "wait_for_events" => |vm: &mut Vm, _: Value, io: Io, events: i64, timeout: Nilable<Value>| {
            wait_for_events(vm, io, events as i16, timeout).map(i64::from)
        },
    });
}

/// An infinite timeout is none.
fn to_timeout(vm: &mut Vm, timeout: Nilable<Value>) -> Result<Option<Duration>> {
    let finite = timeout.0.filter(|timeout| timeout.as_float() != Some(f64::INFINITY));
    finite.map(|timeout| thread::to_interval(vm, timeout)).transpose()
}

/// For each IO, those of its events that it is ready for, once any is ready or `timeout` has passed.
/// The caller keeps the IOs alive.
fn ready_events(vm: &mut Vm, watched: &[(Io, i16)], timeout: Option<Duration>) -> Result<Vec<i16>> {
    let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let mut interests: Vec<Interest> = Vec::with_capacity(watched.len());
    for &(io, events) in watched {
        let io = if events == POLLOUT { io.writer(vm) } else { io };
        interests.push((io.descriptor(vm)?, events));
    }
    loop {
        let mut found = poll(&interests, Duration::ZERO);
        for ((events, interest), &(io, wanted)) in found.iter_mut().zip(&mut interests).zip(watched) {
            if *events & POLLNVAL != 0 {
                return Err(failure(vm, std::io::Error::from_raw_os_error(libc::EBADF), "", None));
            }
            if *events & (POLLERR | POLLHUP) != 0 {
                *events |= POLLIN | POLLOUT;
                // It would end every wait from now on, even if only urgent data is wanted of it.
                interest.0 = -1;
            }
            if io.buffered() > 0 {
                *events |= POLLIN;
            }
            *events &= wanted;
        }
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left == Some(Duration::ZERO) || found.iter().any(|&events| events != 0) {
            return Ok(found);
        }
        thread::wait_for(vm, &interests, left)?;
    }
}

fn wait_for_events(vm: &mut Vm, io: Io, events: i16, timeout: Nilable<Value>) -> Result<i16> {
    let timeout = if timeout.0.is_some() { to_timeout(vm, timeout)? } else { io.timeout.get() };
    io.as_waiter(|| ready_events(vm, &[(io, events)], timeout)).map(|found| found[0])
}

fn wait_until(vm: &mut Vm, io: Io, event: i16, timeout: Nilable<Value>) -> Result<Option<Io>> {
    Ok((wait_for_events(vm, io, event, timeout)? != 0).then_some(io))
}

fn wait_readable(vm: &mut Vm, io: Io, timeout: Nilable<Value>) -> Result<Option<Io>> {
    io.check_readable(vm)?;
    wait_until(vm, io, POLLIN, timeout)
}

fn wait_writable(vm: &mut Vm, io: Io, timeout: Nilable<Value>) -> Result<Option<Io>> {
    io.checked_writer(vm)?;
    wait_until(vm, io, POLLOUT, timeout)
}

fn select(
    vm: &mut Vm,
    _class: Value,
    readers: Value,
    writers: Nilable<Value>,
    urgent: Nilable<Value>,
    timeout: Nilable<Value>,
) -> Result<Option<RArray>> {
    const EVENTS: [i16; 3] = [POLLIN, POLLOUT, POLLPRI];
    let timeout = to_timeout(vm, timeout)?;
    let (objects, streams) = (vm.new_array().hidden(), vm.new_array().hidden());
    let mut watched = Vec::new();
    for (group, event) in [readers.non_nil(), writers.0, urgent.0].into_iter().zip(EVENTS) {
        let Some(group) = group else { continue };
        let group: RArray = group.cast().ok_or_else(|| vm.wrong_type_error(group, "Array"))?;
        for object in group.iter() {
            let io = to_io(vm, object)?;
            objects.push(vm, object);
            streams.push(vm, io);
            watched.push((io, event));
            if event == POLLIN && io.readable.get() {
                io.check_readable(vm)?;
            }
        }
    }
    let found = ready_events(vm, &watched, timeout)?;
    std::hint::black_box(streams);
    if found.iter().all(|&events| events == 0) {
        return Ok(None);
    }
    Ok(Some(vm.collect_array(EVENTS.map(|event| {
        vm.collect_array(objects.iter().zip(&found).filter(|&(_, &events)| events == event).map(|(object, _)| object))
    }))))
}

fn to_io(vm: &mut Vm, object: Value) -> Result<Io> {
    match object.cast() {
        Some(io) => Ok(io),
        None => vm.call_primitive(primitive!("IO.to_io"), &[object]).and_then(|io| vm.expect(io)),
    }
}
