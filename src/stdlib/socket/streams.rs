//! A socket's life: opening, binding, connecting, accepting, options and shutting down.

use std::io::{self, ErrorKind};
use std::os::fd::RawFd;

use super::{Int, binary, descriptor_of, outcome};
use crate::corelib::io::stream::{self, Io};
use crate::corelib::system::check_unconfined;
use crate::corelib::system::os::{numbers, with_descriptors};
use crate::eval::prelude::*;
use crate::platform::network::{Address, socket};

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Socket":
        "open" => open,
        "open_pair" => open_pair,
        "accept" => accept,
        "try_bind" => try_bind,
        "try_connect" => try_connect,
        "wait" => wait,
        "listen" => listen,
        "shutdown" => shutdown,
        "stop_reading" => |_: &mut Vm, _: Value, io: Io| io.readable.set(false),
        "stop_writing" => |_: &mut Vm, _: Value, io: Io| io.writable.set(false),
        "local_address" => local_address,
        "peer_address" => peer_address,
        "peer_ids" => peer_ids,
        "option" => option,
        "set_option" => set_option,
    });
}

/// A descriptor gets its owner before any interrupt can come, so that none leaks.
fn attach(vm: &mut Vm, io: Io, descriptor: RawFd) {
    stream::attach(vm, io, descriptor, libc::O_RDWR);
    io.sync.set(true);
}

fn open(vm: &mut Vm, _: Value, io: Io, family: Int, kind: Int, protocol: Int) -> Result<()> {
    check_unconfined(vm)?;
    let opened = with_descriptors(vm, || socket::open(family.0, kind.0, protocol.0));
    outcome(vm, "socket(2)", opened).map(|descriptor| attach(vm, io, descriptor))
}

fn open_pair(vm: &mut Vm, _: Value, one: Io, other: Io, family: Int, kind: Int, protocol: Int) -> Result<()> {
    check_unconfined(vm)?;
    let opened = with_descriptors(vm, || socket::pair(family.0, kind.0, protocol.0));
    let ends = outcome(vm, "socketpair(2)", opened)?;
    attach(vm, one, ends[0]);
    attach(vm, other, ends[1]);
    Ok(())
}

/// Opens `client` on the next connection, and answers its peer's address. Nil if there is none yet.
fn accept(vm: &mut Vm, _: Value, server: Io, client: Io) -> Result<Option<Value>> {
    let server = descriptor_of(vm, server)?;
    match with_descriptors(vm, || socket::accept(server)) {
        Ok((descriptor, peer)) => {
            attach(vm, client, descriptor);
            Ok(Some(binary(vm, peer.bytes())))
        }
        Err(error) => match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::Interrupted | ErrorKind::ConnectionAborted => Ok(None),
            _ => Err(vm.system_error(error, "accept(2)")),
        },
    }
}

/// Zero for success. The caller makes the exception, since only it knows what the program called the address.
fn error_number(result: io::Result<i64>) -> i64 {
    result.unwrap_or_else(|error| error.raw_os_error().unwrap_or(libc::EINVAL).into())
}

fn try_bind(vm: &mut Vm, _: Value, io: Io, address: Address) -> Result<i64> {
    Ok(error_number(socket::bind(descriptor_of(vm, io)?, &address)))
}

fn try_connect(vm: &mut Vm, _: Value, io: Io, address: Address) -> Result<i64> {
    Ok(error_number(socket::connect(descriptor_of(vm, io)?, &address)))
}

/// Waits for the descriptor, whatever the IO has buffered, for no longer than the IO's timeout.
fn wait(vm: &mut Vm, _: Value, io: Io, events: Int) -> Result<()> {
    io.wait(vm, events.0 as i16)
}

fn listen(vm: &mut Vm, _: Value, io: Io, backlog: Int) -> Result<i64> {
    let result = socket::listen(descriptor_of(vm, io)?, backlog.0);
    outcome(vm, "listen(2)", result)
}

fn shutdown(vm: &mut Vm, _: Value, io: Io, how: Int) -> Result<i64> {
    let result = socket::shutdown(descriptor_of(vm, io)?, how.0);
    outcome(vm, "shutdown(2)", result)
}

fn local_address(vm: &mut Vm, _: Value, io: Io) -> Result<Value> {
    let result = socket::local_address(descriptor_of(vm, io)?);
    outcome(vm, "getsockname(2)", result).map(|address| binary(vm, address.bytes()))
}

fn peer_address(vm: &mut Vm, _: Value, io: Io) -> Result<Value> {
    let result = socket::peer_address(descriptor_of(vm, io)?);
    outcome(vm, "getpeername(2)", result).map(|address| binary(vm, address.bytes()))
}

fn peer_ids(vm: &mut Vm, _: Value, io: Io) -> Result<RArray> {
    let result = socket::peer_ids(descriptor_of(vm, io)?);
    outcome(vm, "getpeereid(3)", result).map(|ids| numbers(vm, ids.map(i64::from)))
}

fn option(vm: &mut Vm, _: Value, io: Io, level: Int, name: Int) -> Result<Value> {
    let result = socket::option(descriptor_of(vm, io)?, level.0, name.0);
    outcome(vm, "getsockopt(2)", result).map(|value| binary(vm, &value))
}

fn set_option(vm: &mut Vm, _: Value, io: Io, level: Int, name: Int, value: RString) -> Result<i64> {
    let result = socket::set_option(descriptor_of(vm, io)?, level.0, name.0, value.bytes(vm));
    outcome(vm, "setsockopt(2)", result)
}
