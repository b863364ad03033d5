//! Sending and receiving past the IO's buffers. A control message is an Array of its level, type and data.

use std::io::{self, ErrorKind};

use super::{Int, binary, descriptor_of};
use crate::corelib::io::stream::Io;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::network::Address;
use crate::platform::network::messages::{self, Control, Message};

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Socket":
        "try_send" => try_send,
        "try_receive" => try_receive,
        "try_receive_message" => try_receive_message,
        "buffered" => |_: &mut Vm, _: Value, io: Io| io.buffered(),
    });
}

/// None if the call `name` would have had to wait.
fn unless_blocked<T>(vm: &mut Vm, name: RString, result: io::Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
        Err(error) => {
            let name = name.bytes(vm).to_vec();
            Err(vm.system_error(error, name))
        }
    }
}

fn to_control(vm: &mut Vm, value: Value) -> Result<Control> {
    let parts = vm.to_array(value)?;
    let Int(level) = Int::from_ruby(vm, parts.at(0))?;
    let Int(kind) = Int::from_ruby(vm, parts.at(1))?;
    Ok(Control { level, kind, data: vm.to_string(parts.at(2))?.bytes(vm).to_vec() })
}

/// Answers how many bytes went. `extras` are the address, or nil, and then any control messages.
fn try_send(
    vm: &mut Vm,
    _: Value,
    io: Io,
    name: RString,
    data: RString,
    flags: Int,
    extras: &[Value],
) -> Result<Option<usize>> {
    let address = extras.first().and_then(|address| address.non_nil());
    let address = address.map(|address| Address::from_ruby(vm, address)).transpose()?;
    let controls = extras.iter().skip(1).map(|&control| to_control(vm, control)).collect::<Result<Vec<_>>>()?;
    let result = messages::send(descriptor_of(vm, io)?, data.bytes(vm), flags.0, address.as_ref(), &controls);
    unless_blocked(vm, name, result)
}

fn receive(vm: &mut Vm, io: Io, name: RString, most: i64, flags: Int, most_control: i64) -> Result<Option<Message>> {
    let (Ok(most), Ok(most_control)) = (usize::try_from(most), usize::try_from(most_control)) else {
        return Err(vm.argument_error("negative string size (or size too big)"));
    };
    vm.reserve(most)?;
    let result = messages::receive(descriptor_of(vm, io)?, most, flags.0, most_control);
    unless_blocked(vm, name, result)
}

/// Answers only the data.
fn try_receive(vm: &mut Vm, _: Value, io: Io, name: RString, most: i64, flags: Int) -> Result<Option<Value>> {
    Ok(receive(vm, io, name, most, flags, 0)?.map(|message| binary(vm, &message.data)))
}

/// Answers the data, the sender's address, the flags and the control messages.
fn try_receive_message(
    vm: &mut Vm,
    _: Value,
    io: Io,
    name: RString,
    most: i64,
    flags: Int,
    most_control: i64,
) -> Result<Option<RArray>> {
    let Some(message) = receive(vm, io, name, most, flags, most_control)? else { return Ok(None) };
    let number = |number: i32| Value::fixnum(number.into());
    let controls = message
        .controls
        .iter()
        .map(|control| vm.new_array_from(&[number(control.level), number(control.kind), binary(vm, &control.data)]));
    let controls = vm.collect_array(controls).into();
    let sender = binary(vm, message.sender.bytes());
    Ok(Some(vm.new_array_from(&[binary(vm, &message.data), sender, number(message.flags), controls])))
}
