//! The system calls behind `require "socket"`. A socket is an IO, and an address is a binary String.
//!
//! No call blocks. Where one would, the thread waits as it does for any IO, or the primitive answers nil.

mod constants;
mod lookup;
mod messages;
mod streams;

use std::io;
use std::os::fd::RawFd;

use crate::corelib::io::stream::Io;
use crate::corelib::system::{check_unconfined, os};
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::network::{self, Address};

pub fn install(vm: &mut Vm) -> Result<()> {
    let basic_socket = vm.define_class(vm.classes.object, "BasicSocket", vm.classes.io);
    constants::install(vm, vm.define_class(vm.classes.object, "Socket", basic_socket));
    streams::install(vm);
    messages::install(vm);
    lookup::install(vm);
    vm.define_primitives(primitives! { "Socket": "family_of" => family_of, "address_header" => address_header });
    Ok(())
}

/// An argument that fits C's `int`.
#[derive(Clone, Copy)]
struct Int(i32);

impl FromRuby for Int {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Int> {
        os::to_int(vm, value).map(Int)
    }
}

impl FromRuby for Address {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Address> {
        let bytes = vm.to_string(value)?;
        Address::new(bytes.bytes(vm)).ok_or_else(|| vm.argument_error("sockaddr string too big"))
    }
}

fn binary(vm: &Vm, bytes: &[u8]) -> Value {
    vm.new_string_in(bytes, Encoding::BINARY).into()
}

/// Every call on a socket starts here, because in a sandbox even a standard stream that is a socket is out of reach.
fn descriptor_of(vm: &Vm, socket: Io) -> Result<RawFd> {
    check_unconfined(vm)?;
    socket.descriptor(vm)
}

/// Raises the Errno exception for a failure of the system call `name`.
fn outcome<T>(vm: &mut Vm, name: &str, result: io::Result<T>) -> Result<T> {
    result.map_err(|error| vm.system_error(error, name))
}

fn family_of(vm: &mut Vm, _: Value, address: RString) -> i64 {
    network::family_of(address.bytes(vm)).into()
}

fn address_header(vm: &mut Vm, _: Value, family: Int, length: Int) -> Value {
    binary(vm, &network::header(family.0 as u8, length.0 as u8))
}
