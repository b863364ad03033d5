//! Calls of attribute methods and of a Struct's accessors, which need no frame.

use super::Handler;
use super::calls::dispatch;
use super::operands::{self, Mode, Operand, Quick, evaluate, mode_of};
use super::specialised::{call_any, miss};
use crate::eval::{Body, Call, Frame, Method, Result, Vm};
use crate::object::node::{NodeKind, Note, ast};
use crate::object::{Place, RStruct};
use crate::value::Value;

/// If `method` only reads something in the receiver's slot, where that is and a handler that reads it.
pub fn reader_for(vm: &Vm, call: ast::Call, receiver: Value, method: Method) -> Option<(Place, Handler<ast::Call>)> {
    if !call.arguments().is_empty() || call.block().is_some() {
        return None;
    }
    match method.body() {
        Body::Reader(name) => Some((Place::of(vm, receiver, name)?, attribute_reader(call))),
        Body::MemberReader(index) => Some((Place::of_member(index), read_member)),
        _ => None,
    }
}

fn attribute_reader(call: ast::Call) -> Handler<ast::Call> {
    match call.receiver().kind() {
        NodeKind::SelfRef => read_attribute::<operands::Receiver>,
        NodeKind::InstanceVariable => read_attribute::<operands::InstanceVariable>,
        _ if mode_of(call.receiver()) == Mode::Local => read_attribute::<operands::Local>,
        _ => read_attribute::<operands::Any>,
    }
}

fn read_attribute<R: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    // If the cache has come to hold another kind of method, no shape matches its place.
    if let Some(value) = call.cache().place().read(receiver)
        && call.cache().method_of_object(vm, receiver).is_some()
    {
        return Ok(value);
    }
    miss_without_arguments(vm, frame, call, receiver)
}

fn read_member(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = Quick::get(vm, frame, call.receiver())?;
    let index = call.cache().place().member_index();
    if let Some(record) = receiver.cast::<RStruct>()
        && call.cache().method_of_object(vm, receiver).is_some()
        && index < record.member_count()
    {
        return Ok(record.at(index));
    }
    miss_without_arguments(vm, frame, call, receiver)
}

#[cold]
#[inline(never)]
fn miss_without_arguments(vm: &mut Vm, frame: Frame, call: ast::Call, receiver: Value) -> Result<Value> {
    if receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    frame.site.set(call.node());
    miss(vm, frame, call, receiver, &[], Call::PLAIN)
}

/// `receiver.name = value`.
pub fn set_attribute(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = Quick::get(vm, frame, call.receiver())?;
    let [value] = evaluate(vm, frame, call.arguments_embedded())?;
    let Some(method) = call.cache().method_of_object(vm, receiver) else {
        frame.site.set(call.node());
        dispatch(vm, frame, call, receiver, &[value], Call::PLAIN)?;
        return Ok(value);
    };
    if let Body::Writer(name) = method.body()
        && !receiver.is_frozen()
    {
        if !call.cache().place().write(receiver, value) {
            frame.site.set(call.node());
            // This runs Ruby code only if it fails, so the method is still the cached one afterward.
            vm.assign_variable(receiver, name, value)?;
            call.cache().set_place(Place::of(vm, receiver, name).unwrap_or(Place::NOWHERE));
        }
        return Ok(value);
    }
    frame.site.set(call.node());
    match (method.body(), receiver.cast::<RStruct>()) {
        (Body::MemberWriter(index), Some(record)) if !receiver.is_frozen() => record.set(vm, index as usize, value),
        _ => _ = call_any(vm, frame, method, receiver, &[value], Call::PLAIN)?,
    }
    Ok(value)
}
