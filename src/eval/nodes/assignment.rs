//! Assignment, single and multiple.

use super::arguments::Arguments;
use super::dispatch::{frame_at, nth, slot_in};
use super::fusion::Fused;
use super::hint::Hint;
use super::operands::{Operand, Quick, evaluate};
use super::variables::{as_namespace, class_for_variables, constant_owner};
use super::{Handler, calls, known, operators, run};
use crate::eval::frames::frame::RESULT_UNUSED;
use crate::eval::{Call, Frame, Result, Vm};
use crate::object::RArray;
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::value::Value;

pub fn link(vm: &Vm, node: ast::Assign) -> Handler<ast::Assign> {
    let target = node.target();
    let value = node.value();
    match (target.kind(), target.cast::<ast::Local>().map(ast::Local::depth)) {
        (_, Some(0)) => operators::fuse_value::<ToLocal>(vm, node),
        (_, Some(_)) => operators::fuse_value::<ToOuter>(vm, node),
        (NodeKind::InstanceVariable, _) => operators::fuse_value::<ToInstanceVariable>(vm, node),
        (NodeKind::ScopedConstant, _) => to_scoped_constant,
        (NodeKind::Targets, _) if are_parallel(target, value) => match value.tail().len() {
            2 if sets_only_instance_variables(node) => to_instance_variables::<2>,
            3 if sets_only_instance_variables(node) => to_instance_variables::<3>,
            2 => in_parallel::<2>,
            3 => in_parallel::<3>,
            4 => in_parallel::<4>,
            _ => to_any,
        },
        (NodeKind::Targets, _) if target.tail().iter().all(|target| target.kind() == NodeKind::Local) => to_locals,
        _ => to_any,
    }
}

fn are_parallel(targets: Node, value: Node) -> bool {
    value.kind() == NodeKind::Array
        && value.tail().len() == targets.tail().len()
        && calls::are_plain(value.tail())
        && calls::are_plain(targets.tail())
}

fn sets_only_instance_variables(node: ast::Assign) -> bool {
    node.target().tail().iter().all(|target| target.kind() == NodeKind::InstanceVariable)
}

/// Notes that nothing uses the value of `node`.
pub fn mark_void(node: Node) {
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        match (node.kind(), node.cast::<ast::If>()) {
            (_, Some(branch)) => waiting.extend([branch.then(), branch.otherwise()]),
            (NodeKind::Sequence, _) => waiting.extend(node.tail().last()),
            (NodeKind::Assign, _) => Hint::Void.put_on(node),
            _ => {}
        }
    }
}

pub struct ToLocal;

impl Fused for ToLocal {
    type View = ast::Assign;

    #[inline(always)]
    fn child(node: ast::Assign) -> Node {
        node.value()
    }

    #[inline(always)]
    fn finish(_vm: &mut Vm, frame: Frame, node: ast::Assign, value: Value) -> Result<Value> {
        slot_in(frame, known(node.target())).set_while_running(value);
        Ok(value)
    }
}

struct ToOuter;

impl Fused for ToOuter {
    type View = ast::Assign;

    #[inline(always)]
    fn child(node: ast::Assign) -> Node {
        node.value()
    }

    #[inline(always)]
    fn finish(_vm: &mut Vm, frame: Frame, node: ast::Assign, value: Value) -> Result<Value> {
        Ok(store_local(frame, known(node.target()), value))
    }
}

struct ToInstanceVariable;

impl Fused for ToInstanceVariable {
    type View = ast::Assign;

    #[inline(always)]
    fn child(node: ast::Assign) -> Node {
        node.value()
    }

    #[inline(always)]
    fn finish(vm: &mut Vm, frame: Frame, node: ast::Assign, value: Value) -> Result<Value> {
        store_instance_variable(vm, frame, known(node.target()), value)
    }
}

#[inline(always)]
fn store_local(frame: Frame, local: ast::Local, value: Value) -> Value {
    let owner = frame_at(frame, local.depth());
    owner.store(slot_in(owner, local), value);
    value
}

#[inline(always)]
fn store_instance_variable(vm: &mut Vm, frame: Frame, target: ast::InstanceVariable, value: Value) -> Result<Value> {
    if target.store_cache().repeat(frame.receiver(), value) {
        Ok(value)
    } else {
        store_and_cache(vm, frame, target, value)
    }
}

#[inline(never)]
fn store_and_cache(vm: &mut Vm, frame: Frame, target: ast::InstanceVariable, value: Value) -> Result<Value> {
    let object = frame.receiver();
    let holder = vm.variable_holder(object);
    if holder.is_some_and(|holder| !object.is_frozen() && target.store_cache().repeat(holder.value(), value)) {
        return Ok(value);
    }
    frame.site.set(target.node());
    vm.check_variable_assignable(object, target.name())?;
    match holder {
        Some(holder) => target.store_cache().learn(vm, holder, target.name(), value),
        None => vm.set_variable(object, target.name(), value),
    }
    Ok(value)
}

fn to_any(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let value = run(vm, frame, node.value())?;
    assign(vm, frame, node.target(), value).map(|()| value)
}

/// `a, b = pair`.
fn to_locals(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let value = Quick::get(vm, frame, node.value())?;
    let Some(array) = value.cast::<RArray>() else { return assign(vm, frame, node.target(), value).map(|()| value) };
    for (index, &target) in known::<ast::Targets>(node.target()).targets().iter().enumerate() {
        store_local(frame, known(target), array.at(index));
    }
    Ok(value)
}

fn to_scoped_constant(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let target = known::<ast::ScopedConstant>(node.target());
    let owner = constant_owner(vm, frame, target)?;
    let value = run(vm, frame, node.value())?;
    frame.site.set(target.node());
    as_namespace(vm, owner).and_then(|owner| vm.assign_constant(owner, target.name(), value)).map(|()| value)
}

#[inline(always)]
fn is_unused(frame: Frame, node: ast::Assign) -> bool {
    Hint::Void.is_on(node) || (Hint::Tail.is_on(node) && frame.has(RESULT_UNUSED))
}

/// `a, b = b, a`, without the Array unless that is used.
fn in_parallel<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let values: [Value; N] = evaluate(vm, frame, known::<ast::Array>(node.value()).elements_embedded())?;
    for (&target, value) in known::<ast::Targets>(node.target()).targets_embedded().iter().zip(values) {
        let variable = target.cast::<ast::InstanceVariable>();
        if !variable.is_some_and(|variable| variable.store_cache().repeat(frame.receiver(), value)) {
            assign(vm, frame, target, value)?;
        }
    }
    Ok(if is_unused(frame, node) { Value::NIL } else { vm.new_array_from(&values).into() })
}

/// `@a, @b = a, b`, as an `initialize` often has.
fn to_instance_variables<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::Assign) -> Result<Value> {
    let values: [Value; N] = evaluate(vm, frame, known::<ast::Array>(node.value()).elements_embedded())?;
    for (index, value) in values.into_iter().enumerate() {
        let target = nth(known::<ast::Targets>(node.target()).targets_embedded(), index);
        store_instance_variable(vm, frame, known(target), value)?;
    }
    Ok(if is_unused(frame, node) { Value::NIL } else { vm.new_array_from(&{ values }).into() })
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
        (Some(array), _) if targets.iter().any(|target| target.kind() == NodeKind::Splat) => array.share(vm),
        (Some(array), _) => vm.new_array_from(&array.as_slice(vm)[..targets.len().min(array.len())]),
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
            assign(vm, frame, rest, array.subarray(vm, index.min(array.len())..end.min(array.len())).into())?;
        }
        index = end;
    }
    Ok(())
}
