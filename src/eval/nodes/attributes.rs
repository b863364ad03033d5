//! Calls of attribute methods and of a Struct's accessors, which need no frame.

use super::Handler;
use super::calls::dispatch;
use super::dispatch::nth;
use super::operands::{self, Any, Mode, Operand, Quick, mode_of};
use super::specialised::{call_any, miss};
use crate::eval::calls::signature::Signature;
use crate::eval::{Body, Call, Frame, Method, Result, Vm};
use crate::object::node::{Note, ast};
use crate::object::{Place, RStruct};
use crate::value::Value;

/// If `method` only reads something in the receiver's slot, where that is and a handler that reads it.
pub fn reader_for(vm: &Vm, call: ast::Call, receiver: Value, method: Method) -> Option<(Place, Handler<ast::Call>)> {
    if !call.arguments().is_empty() || call.block().is_some() {
        return None;
    }
    match method.body() {
        Body::Reader(name) => Some((Place::of(vm, receiver, name)?, attribute_reader(call))),
        Body::Ruby(scope) if Signature::of(scope).takes_exactly(0) => {
            let variable = scope.body().cast::<ast::InstanceVariable>()?;
            Some((Place::of(vm, receiver, variable.name())?, attribute_reader(call)))
        }
        Body::MemberReader(index) => Some((Place::of_member(index), read_member)),
        _ => None,
    }
}

fn attribute_reader(call: ast::Call) -> Handler<ast::Call> {
    match mode_of(call.receiver()) {
        Mode::Receiver => read_attribute::<operands::Receiver>,
        Mode::InstanceVariable => read_attribute::<operands::InstanceVariable>,
        Mode::Local => read_attribute::<operands::Local>,
        Mode::Outer => read_attribute::<operands::Outer>,
        _ => read_attribute::<Any>,
    }
}

#[inline(never)]
fn read_attribute<R: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = match R::peek(vm, frame, call.receiver()) {
        Some(receiver) => receiver,
        None if R::PEEKS => {
            std::hint::cold_path();
            return read_attribute::<Any>(vm, frame, call);
        }
        None => R::get(vm, frame, call.receiver())?,
    };
    match call.cache().read_attribute(vm, receiver) {
        Some(value) => Ok(value),
        None => miss_without_arguments(vm, frame, call, receiver),
    }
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
pub fn link_writer(call: ast::Call) -> Handler<ast::Call> {
    fn with_receiver<R: Operand>(call: ast::Call) -> Handler<ast::Call> {
        match mode_of(call.arguments()[0]) {
            Mode::Local => write_attribute::<R, operands::Local>,
            Mode::Literal => write_attribute::<R, operands::Literal>,
            _ => write_attribute::<R, Quick>,
        }
    }
    match mode_of(call.receiver()) {
        Mode::Local => with_receiver::<operands::Local>(call),
        Mode::Receiver => with_receiver::<operands::Receiver>(call),
        _ => with_receiver::<Quick>(call),
    }
}

fn write_attribute<R: Operand, V: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    let value = V::get(vm, frame, nth(call.arguments_embedded(), 0))?;
    // Only a writer's entry in the cache has a place.
    if call.cache().method_of_object(vm, receiver).is_some() && call.cache().place().write(receiver, value) {
        return Ok(value);
    }
    std::hint::cold_path();
    call_writer(vm, frame, call, receiver, value)
}

#[inline(never)]
fn call_writer(vm: &mut Vm, frame: Frame, call: ast::Call, receiver: Value, value: Value) -> Result<Value> {
    frame.site.set(call.node());
    let Some(method) = call.cache().method_of_object(vm, receiver) else {
        dispatch(vm, frame, call, receiver, &[value], Call::PLAIN)?;
        return Ok(value);
    };
    match (method.body(), receiver.cast::<RStruct>()) {
        (Body::Writer(name), _) => {
            // This runs Ruby code only if it fails, so the method is still the cached one afterward.
            vm.assign_variable(receiver, name, value)?;
            call.cache().set_place(Place::of(vm, receiver, name).unwrap_or(Place::NOWHERE));
        }
        (Body::MemberWriter(index), Some(record)) if !receiver.is_frozen() => record.set(vm, index as usize, value),
        _ => _ = call_any(vm, frame, method, receiver, &[value], Call::PLAIN)?,
    }
    Ok(value)
}
