//! Assignment, single and multiple.

use super::arguments::Arguments;
use super::operands::{Fused, Operand, evaluate};
use super::variables::{as_namespace, class_for_variables, constant_owner, frame_at, slot_in, variable_name};
use super::{Handler, calls, hint, known, operators, run};
use crate::eval::{Call, Frame, Result, Vm};
use crate::heap::write_barrier;
use crate::object::RArray;
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::value::Value;

pub fn link(vm: &Vm, node: ast::Assign) -> Handler<ast::Assign> {
    let (target, value) = (node.target(), node.value());
    match (target.kind(), target.cast::<ast::Local>().map(ast::Local::depth)) {
        (_, Some(0)) => operators::fuse_value::<ToLocal>(vm, value),
        (_, Some(_)) => operators::fuse_value::<ToOuter>(vm, value),
        (NodeKind::InstanceVariable, _) => operators::fuse_value::<ToInstanceVariable>(vm, value),
        (NodeKind::ScopedConstant, _) => to_scoped_constant,
        (NodeKind::Targets, _) if are_parallel(target, value) => match value.tail().len() {
            2 => in_parallel::<2>,
            3 => in_parallel::<3>,
            4 => in_parallel::<4>,
            _ => to_any,
        },
        _ => to_any,
    }
}

fn are_parallel(targets: Node, value: Node) -> bool {
    value.kind() == NodeKind::Array
        && value.tail().len() == targets.tail().len()
        && calls::are_plain(value.tail())
        && calls::are_plain(targets.tail())
}

/// Notes that nothing uses the value of `node`.
pub fn mark_void(node: Node) {
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        match (node.kind(), node.cast::<ast::If>()) {
            (_, Some(branch)) => waiting.extend([branch.then(), branch.otherwise()]),
            (NodeKind::Sequence, _) => waiting.extend(node.tail().last()),
            (NodeKind::Assign, _) => node.set_hint(hint::VOID),
            _ => {}
        }
    }
}

macro_rules! fused_assignments {
    ($($name:ident: |$vm:pat_param, $frame:ident, $target:ident, $value:ident| $store:expr;)*) => {$(
        struct $name;

        impl Fused for $name {
            type View = ast::Assign;

            fn handler<O: Operand>() -> Handler<ast::Assign> {
                |vm, $frame, node| {
                    let $value = O::get(vm, $frame, node.value())?;
                    let ($vm, $target) = (vm, known(node.target()));
                    $store
                }
            }
        }
    )*};
}

fused_assignments! {
    ToLocal: |_, frame, target, value| {
        slot_in(frame, target).set(value);
        Ok(value)
    };
    ToOuter: |_, frame, target, value| Ok(store_local(frame, target, value));
    ToInstanceVariable: |vm, frame, target, value| store_instance_variable(vm, frame, target, value);
}

#[inline(always)]
fn store_local(frame: Frame, local: ast::Local, value: Value) -> Value {
    let owner = frame_at(frame, local.depth());
    slot_in(owner, local).set(value);
    owner.stored(value);
    value
}

#[inline(always)]
fn store_instance_variable(vm: &mut Vm, frame: Frame, target: ast::InstanceVariable, value: Value) -> Result<Value> {
    if store_as_cached(frame.receiver(), target, value) { Ok(value) } else { store_and_cache(vm, frame, target, value) }
}

/// The cache words are the header that the object must have, the index of the slot, and what adding the
/// variable adds to the header. So one compare checks the kind, the shape and the frozen flag.
#[inline(always)]
fn store_as_cached(object: Value, target: ast::InstanceVariable, value: Value) -> bool {
    let Some(header) = object.header().filter(|header| header.layout_bits() == target.cache(0).get()) else {
        return false;
    };
    // SAFETY: this is what `set_variable` did to an object with the same header.
    unsafe {
        object.contents::<Value>().add(target.cache(1).get() as usize).write(value);
        if target.cache(2).get() != 0 {
            header.add_to_layout(target.cache(2).get());
        }
    }
    write_barrier(object, value);
    true
}

#[inline(never)]
fn store_and_cache(vm: &mut Vm, frame: Frame, target: ast::InstanceVariable, value: Value) -> Result<Value> {
    let (object, holder) = (frame.receiver(), vm.variable_holder(frame.receiver()));
    if holder.is_some_and(|holder| !object.is_frozen() && store_as_cached(holder.value(), target, value)) {
        return Ok(value);
    }
    frame.site.set(target.node());
    let name = variable_name(vm, frame, target);
    let layout = || holder.and_then(|holder| holder.value().header()).map_or(0, |header| header.layout_bits());
    let before = layout();
    vm.assign_variable(object, name, value)?;
    if let Some(plain) = holder
        && let Some(index) = plain.index_of(vm, name).filter(|&index| plain.embeds(vm, index))
    {
        target.cache(0).set(before);
        target.cache(1).set(index as u64);
        target.cache(2).set(layout().wrapping_sub(before));
    }
    Ok(value)
}

fn to_any(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let value = run(vm, frame, node.value())?;
    assign(vm, frame, node.target(), value).map(|()| value)
}

fn to_scoped_constant(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let target = known::<ast::ScopedConstant>(node.target());
    let (owner, value) = (constant_owner(vm, frame, target)?, run(vm, frame, node.value())?);
    frame.site.set(target.node());
    as_namespace(vm, owner).and_then(|owner| vm.assign_constant(owner, target.name(), value)).map(|()| value)
}

/// `a, b = b, a`, without the Array unless that is used.
fn in_parallel<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let values: [Value; N] = evaluate(vm, frame, known::<ast::Array>(node.value()).elements_embedded())?;
    for (&target, value) in known::<ast::Targets>(node.target()).targets_embedded().iter().zip(values) {
        if !target.cast().is_some_and(|variable| store_as_cached(frame.receiver(), variable, value)) {
            assign(vm, frame, target, value)?;
        }
    }
    Ok(if node.hint() == hint::VOID { Value::NIL } else { vm.new_array_from(&values).into() })
}

/// Assigns to any target.
#[inline(always)]
pub fn assign(vm: &mut Vm, frame: Frame, target: Node, value: Value) -> Result<()> {
    match target.cast() {
        Some(local) => drop(store_local(frame, local, value)),
        None => assign_other(vm, frame, target, value)?,
    }
    Ok(())
}

fn assign_other(vm: &mut Vm, frame: Frame, target: Node, value: Value) -> Result<()> {
    frame.site.set(target);
    match target.kind() {
        NodeKind::InstanceVariable => store_instance_variable(vm, frame, known(target), value).map(drop),
        NodeKind::ClassVariable => {
            vm.assign_class_variable(class_for_variables(vm, frame)?, known::<ast::ClassVariable>(target).name(), value)
        }
        NodeKind::Global => {
            let name = known::<ast::Global>(target).name();
            vm.global(name).assign(vm, name, value)
        }
        NodeKind::Constant => vm.assign_constant(frame.cref().class(), known::<ast::Constant>(target).name(), value),
        NodeKind::ScopedConstant => {
            let owner = constant_owner(vm, frame, known(target)).and_then(|owner| as_namespace(vm, owner))?;
            vm.assign_constant(owner, known::<ast::ScopedConstant>(target).name(), value)
        }
        NodeKind::Call => call_setter(vm, frame, known(target), value),
        NodeKind::Targets => destructure(vm, frame, known::<ast::Targets>(target).targets(), value),
        _ => unreachable!("the parser allows no {} as a target", target.kind_name()),
    }
}

fn call_setter(vm: &mut Vm, frame: Frame, setter: ast::Call, value: Value) -> Result<()> {
    let receiver = run(vm, frame, setter.receiver())?;
    if receiver.is_nil() && setter.has(Note::SAFE_NAVIGATION) {
        return Ok(());
    }
    let mut arguments = Arguments::new();
    arguments.evaluate(vm, frame, setter.arguments())?;
    arguments.push(vm, value);
    frame.site.set(setter.node());
    calls::dispatch(vm, frame, setter, receiver, arguments.as_slice(), Call::PLAIN).map(drop)
}

fn destructure(vm: &mut Vm, frame: Frame, targets: &[Node], value: Value) -> Result<()> {
    let array = match (vm.try_convert::<RArray>(value, "to_ary")?, targets) {
        (None, _) => vm.new_array_from(&[value]),
        (Some(array), _) if targets.iter().all(|target| target.kind() == NodeKind::Local) => array,
        // A setter could change the original.
        (Some(array), _) => array.duplicate(vm),
    };
    let mut index = 0;
    for (position, &target) in targets.iter().enumerate() {
        let Some(splat) = target.cast::<ast::Splat>() else {
            assign(vm, frame, target, array.at(index))?;
            index += 1;
            continue;
        };
        let end = array.len().saturating_sub(targets.len() - position - 1).max(index);
        if let Some(rest) = splat.value() {
            assign(vm, frame, rest, vm.new_array_from(array.as_slice(vm).get(index..end).unwrap_or_default()).into())?;
        }
        index = end;
    }
    Ok(())
}
