//! `container[index] = value`, which for an Array or a Hash needs no call.

use super::dispatch::{nth, unlink};
use super::fusion::later_operand;
use super::inlined::{element_index, exactly};
use super::operands::{self, Any, Mode, Operand, Quick, evaluate, mode_of};
use super::{Handler, calls, run};
use crate::eval::{Call, Frame, Result, Vm};
use crate::object::RHash;
use crate::object::node::ast;
use crate::value::Value;

pub fn link_store(vm: &Vm, call: ast::Call) -> Handler<ast::Call> {
    fn with_index<R: Operand, I: Operand>(call: ast::Call) -> Handler<ast::Call> {
        match mode_of(call.arguments()[1]) {
            Mode::Local => store::<R, I, operands::Local>,
            Mode::Literal => store::<R, I, operands::Literal>,
            _ => store::<R, I, Quick>,
        }
    }
    fn with_container<R: Operand>(vm: &Vm, call: ast::Call) -> Handler<ast::Call> {
        match mode_of(call.arguments()[0]) {
            Mode::Local => with_index::<R, operands::Local>(call),
            Mode::Outer | Mode::Literal | Mode::Constant => with_index::<R, operands::Simple>(call),
            _ if R::PEEKS && operands::is_offset(vm, call.arguments()[0]) => with_index::<R, operands::Offset>(call),
            _ => with_index::<R, Any>(call),
        }
    }
    match mode_of(call.receiver()) {
        Mode::Local => with_container::<operands::Local>(vm, call),
        Mode::Outer => with_container::<operands::Outer>(vm, call),
        Mode::InstanceVariable => with_container::<operands::InstanceVariable>(vm, call),
        _ => with_container::<Any>(vm, call),
    }
}

fn store<R: Operand, I: Operand, V: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let container = match R::peek(vm, frame, call.receiver()) {
        Some(container) => container,
        None if R::PEEKS => return start_again(vm, frame, call),
        None => run(vm, frame, call.receiver())?,
    };
    let index = later_operand::<I>(vm, frame, call.node(), nth(call.arguments_embedded(), 0))?;
    let value = later_operand::<V>(vm, frame, call.node(), nth(call.arguments_embedded(), 1))?;
    if let Some(array) = vm.exact_array(container)
        && !container.is_frozen()
        && index.as_fixnum().is_some_and(|index| array.try_set(vm, index as usize, value))
    {
        return Ok(value);
    }
    std::hint::cold_path();
    store_otherwise(vm, frame, call, container, index, value)
}

#[cold]
#[inline(never)]
fn start_again(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    unlink(call.node());
    let container = Quick::get(vm, frame, call.receiver())?;
    let [index, value] = evaluate(vm, frame, call.arguments_embedded())?;
    store_otherwise(vm, frame, call, container, index, value)
}

#[inline(never)]
fn store_otherwise(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    container: Value,
    index: Value,
    value: Value,
) -> Result<Value> {
    frame.site.set(call.node());
    if !container.is_frozen() {
        if let Some(hash) = exactly::<RHash>(container, vm.classes.hash).filter(|hash| !hash.is_iterating())
            && let Some(probe) = hash.probe_plain(vm, index)
        {
            hash.store(vm, probe, index, value);
            return Ok(value);
        }
        if let Some(array) = vm.exact_array(container)
            && element_index(array, index).is_some_and(|index| array.try_set(vm, index, value))
        {
            return Ok(value);
        }
    }
    calls::dispatch(vm, frame, call, container, &[index, value], Call::PLAIN)?;
    Ok(value)
}
