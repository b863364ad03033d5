//! Ractors: OS threads, each with a Vm and a heap of its own. `docs/ractors.md` describes them.
//!
//! No heap points into another. What goes between them is a `Parcel`: `pack` makes one from a graph of
//! objects, and `unpack` makes the graph again. Classes and code travel in the same way, so a new Ractor's
//! first parcel is the whole program. `member` is the state that the threads share, `life` starts and stops
//! them, and `lib/core/ractor.rb` has the interface.

mod definition;
mod errands;
mod handles;
mod identities;
mod life;
mod member;
mod pack;
mod parcel;
mod procs;
mod sharing;
mod unpack;

use std::sync::Arc;

use self::handles::{Handle, Local, to_member, to_port};
use self::member::{Closed, Port};
use self::pack::{Purpose, pack};
use self::unpack::unpack;
use crate::corelib::thread::wait_for;
use crate::eval::prelude::*;

pub use errands::{RactorName, answer_other_ractors, ask_other_ractors};
pub use life::{check_may_fork, finish_ractors, forget_listeners, refuse_ractors, stop_ractors};

const PRIMITIVES: Primitives = primitives! { "Ractor":
    "ractor_current" => current,
    "ractor_main" => main,
    "ractor_count" => |vm: &mut Vm, _: Value| Local::member(vm).family.running_count(),
    "ractor_facts" => facts,
    "ractor_start" => life::start,
    "ractor_monitor" => monitor,
    "ractor_unmonitor" => unmonitor,
    "ractor_result" => result,
    "ractor_port" => default_port,
    "port_new" => new_port,
    "port_facts" => port_facts,
    "port_send" => send,
    "port_receive" => receive,
    "port_close" => close,
    "shareable?" => |vm: &mut Vm, _: Value, object: Value| sharing::is_shareable(vm, object),
    "make_shareable" => sharing::make_shareable,
    "shareable_proc" => procs::make_shareable,
};

pub(super) fn install(vm: &mut Vm) {
    vm.define_primitives(PRIMITIVES);
}

fn current(vm: &mut Vm, _: Value, class: Class) -> Value {
    Handle::Ractor(Local::member(vm)).object(vm, class)
}

fn main(vm: &mut Vm, _: Value, class: Class) -> Value {
    let member = Local::member(vm);
    Handle::Ractor(member.main.clone().unwrap_or(member)).object(vm, class)
}

/// Its number, its name, where its block is, and whether it has ended.
fn facts(vm: &mut Vm, _: Value, ractor: Value) -> Result<RArray> {
    let member = to_member(vm, ractor)?;
    let text =
        |text: &Option<_>| text.as_ref().map(|text| crate::object::PortableBytes::to_string(text, vm).value().frozen());
    let (name, place) = (text(&member.name).into(), text(&member.place).into());
    Ok(vm.new_array_from(&[Value::fixnum(member.number as i64), name, place, member.ending().is_some().into()]))
}

fn monitor(vm: &mut Vm, _: Value, ractor: Value, port: Value) -> Result<bool> {
    Ok(to_member(vm, ractor)?.monitor(to_port(vm, port)?))
}

fn unmonitor(vm: &mut Vm, _: Value, ractor: Value, port: Value) -> Result<()> {
    to_member(vm, ractor)?.unmonitor(&to_port(vm, port)?);
    Ok(())
}

/// A copy of the value or the exception that a Ractor has ended with.
fn result(vm: &mut Vm, _: Value, ractor: Value) -> Result<Value> {
    ractor.cast::<Gc<Handle>>().inspect(|handle| handle.recharge(vm));
    match to_member(vm, ractor)?.ending().and_then(|ending| ending.result.as_ref()) {
        Some(parcel) => unpack(vm, parcel),
        None => Err(vm.error_at("Ractor::Error", "the Ractor ended without a result")),
    }
}

fn default_port(vm: &mut Vm, _: Value, class: Class, ractor: Value) -> Result<Value> {
    Ok(Handle::Port(to_member(vm, ractor)?.default_port()).object(vm, class))
}

fn new_port(vm: &mut Vm, _: Value, class: Class) -> Value {
    Handle::Port(Local::member(vm).new_port()).object(vm, class)
}

/// Its owner's number, its own, and whether it is closed.
fn port_facts(vm: &mut Vm, _: Value, port: Value) -> Result<RArray> {
    let port = to_port(vm, port)?;
    let [owner, number] = [port.owner.number, port.number].map(|number| Value::fixnum(number as i64));
    Ok(vm.new_array_from(&[owner, number, port.is_closed().into()]))
}

fn closed_error(vm: &mut Vm) -> Unwind {
    vm.error_at("Ractor::ClosedError", "The port was already closed")
}

fn send(vm: &mut Vm, _: Value, port: Value, message: Value, moves: bool) -> Result<()> {
    let port = to_port(vm, port)?;
    port.send(pack(vm, message, &port.owner, Purpose::Message)?).map_err(|Closed| closed_error(vm))?;
    if moves {
        sharing::mark_moved(vm, message);
    }
    Ok(())
}

fn own_port(vm: &mut Vm, port: Value, deed: &str) -> Result<Port> {
    let port = to_port(vm, port)?;
    if Arc::ptr_eq(&port.owner, &Local::member(vm)) {
        return Ok(port);
    }
    Err(vm.error_at("Ractor::Error", format!("only the Ractor that made a port can {deed} it")))
}

/// Waits for a message on any of `ports`, and answers the port's index and the message.
fn receive(vm: &mut Vm, _: Value, ports: RArray) -> Result<RArray> {
    let ports = ports.iter().map(|port| own_port(vm, port, "receive from")).collect::<Result<Vec<Port>>>()?;
    let member = Local::member(vm);
    loop {
        let seen = member.event_count();
        for (port, index) in ports.iter().zip(0..) {
            if let Some(parcel) = port.take().map_err(|Closed| closed_error(vm))? {
                return unpack(vm, &parcel).map(|message| vm.new_array_from(&[Value::fixnum(index), message]));
            }
        }
        if let Some(bell) = member.listen(seen).map_err(|error| vm.system_error(error, "Ractor::Port#receive"))? {
            wait_for(vm, &[bell.interest()], None)?;
        }
    }
}

fn close(vm: &mut Vm, _: Value, port: Value) -> Result<()> {
    own_port(vm, port, "close").map(|port| port.close())
}
