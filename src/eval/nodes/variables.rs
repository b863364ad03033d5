//! Reading variables and constants.

use super::caches::link_global;
use super::dispatch::{frame_at, install, slot_in};
use super::hint;
use super::operands::{self, Mode, Operand, mode_of};
use super::{Handler, block_parameter};
use crate::eval::{CrefKind, Frame, Result, Vm};
use crate::object::node::{Origin, ast};
use crate::object::{Class, Place, RObject, Sym};
use crate::value::Value;

pub fn link_local(local: ast::Local) -> Handler<ast::Local> {
    match (mode_of(local.node()), local.depth()) {
        _ if block_parameter::is_read(local.node()) => block_parameter::read,
        (Mode::Local, _) => |vm, frame, local| operands::Local::get(vm, frame, local.node()),
        (Mode::Outer, _) => |vm, frame, local| operands::Outer::get(vm, frame, local.node()),
        (_, 2) => |_, frame, local| Ok(slot_in(frame_at(frame, 2), local).get()),
        _ => |_, frame, local| Ok(slot_in(frame_at(frame, local.depth()), local).get()),
    }
}

#[inline(always)]
pub fn instance_variable(vm: &mut Vm, frame: Frame, node: ast::InstanceVariable) -> Result<Value> {
    match node.cache().read_latest(frame.receiver()) {
        Some(value) => Ok(value),
        None => {
            std::hint::cold_path();
            other_instance_variable(vm, frame.receiver(), node)
        }
    }
}

#[inline(never)]
fn other_instance_variable(vm: &Vm, object: Value, node: ast::InstanceVariable) -> Result<Value> {
    hint::count_miss(node.node());
    let Some(holder) = vm.variable_holder(object) else { return Ok(Value::NIL) };
    if let Some(value) = node.cache().read(holder) {
        return Ok(value);
    }
    let plain = object.cast::<RObject>();
    if plain.is_some_and(|plain| node.cache().is_lacking_in(plain)) {
        return Ok(Value::NIL);
    }
    if let Some(place) = Place::of(vm, holder.value(), node.name()) {
        node.cache().add(place);
    } else if let Some(plain) = plain
        && plain.shape_lacks(vm, node.name())
    {
        node.cache().note_lacking_in(plain);
    }
    vm.read_variable(object, node.name())
}

/// The class whose variables `@@name` means.
pub fn class_for_variables(vm: &Vm, frame: Frame) -> Result<Class> {
    let body =
        frame.cref().nesting().find(|(_, class)| !class.is_singleton()).filter(|(cref, _)| cref.kind == CrefKind::Body);
    body.map(|body| body.1).ok_or_else(|| vm.runtime_error("class variable access from toplevel"))
}

pub fn class_variable(vm: &mut Vm, frame: Frame, node: ast::ClassVariable) -> Result<Value> {
    // The class that had the variable is an ancestor of the lexical scope's, which keeps it alive.
    let owner = node.cache().get(vm).and_then(Value::cast::<Class>);
    if let Some(value) = owner.and_then(|owner| owner.tables().class_variables.get(&node.name()).copied()) {
        return Ok(value);
    }
    frame.site.set(node.node());
    let class = class_for_variables(vm, frame)?;
    if let Some(owner) = vm.class_variable_owner(class, node.name())? {
        node.cache().fill(vm, node.name(), owner.into());
    }
    vm.class_variable(class, node.name())
}

/// Reads a variable that had no value when its node was linked.
pub fn unassigned_global(vm: &mut Vm, frame: Frame, node: ast::Global) -> Result<Value> {
    frame.site.set(node.node());
    let global = vm.global(node.name());
    if global.is_defined() {
        install(node, link_global(vm, node));
    } else if vm.is_verbose() && frame.scope().is_some_and(|scope| scope.source().origin() == Origin::Program) {
        vm.warn(format!("global variable '{}' not initialized", vm.text_of(node.name())))?;
    }
    global.read(vm)
}

pub fn nth_reference(vm: &mut Vm, frame: Frame, node: ast::NthReference) -> Result<Value> {
    match frame.last_match(vm) {
        Value::NIL => Ok(Value::NIL),
        found => vm.call_original(found, Sym::INDEX, &[Value::fixnum(node.index().into())]),
    }
}

/// Caches by the epoch alone: a node always runs in the same lexical scope, since a class body that runs
/// again runs as a copy.
pub fn constant(vm: &mut Vm, frame: Frame, node: ast::Constant) -> Result<Value> {
    match node.cache().get(vm) {
        Some(value) => Ok(value),
        None => look_up_constant(vm, frame, node),
    }
}

#[cold]
#[inline(never)]
fn look_up_constant(vm: &mut Vm, frame: Frame, node: ast::Constant) -> Result<Value> {
    frame.site.set(node.node());
    let cref = frame.cref();
    let name = node.name();
    let is_library = frame.scope().is_some_and(|scope| scope.source().origin() != Origin::Program);
    let value = if is_library && vm.name_of(name) == b"Primitive" {
        vm.primitive.into()
    } else if frame.is_core()
        && let Some(original) = vm.original_constant(name)
    {
        original
    } else {
        match vm.lexical_constant(cref, name, true)? {
            Some(found) if found.1.deprecated => return vm.use_constant(found, name),
            Some((_, constant)) => constant.value,
            None => return vm.missing_constant(cref.class(), name),
        }
    };
    node.cache().fill(vm, name, value);
    Ok(value)
}

/// The class or module before a `::`.
pub fn constant_owner(vm: &mut Vm, frame: Frame, node: ast::ScopedConstant) -> Result<Value> {
    node.owner().map_or(Ok(vm.classes.object.into()), |owner| operands::Quick::get(vm, frame, owner))
}

#[inline]
pub fn as_namespace(vm: &mut Vm, owner: Value) -> Result<Class> {
    match owner.cast() {
        Some(class) => Ok(class),
        None => vm.inspect_text(owner).and_then(|shown| Err(vm.type_error(format!("{shown} is not a class/module")))),
    }
}

pub fn scoped_constant(vm: &mut Vm, frame: Frame, node: ast::ScopedConstant) -> Result<Value> {
    let owner = constant_owner(vm, frame, node)?;
    if let Some(value) = node.cache().get(vm, owner) {
        return Ok(value);
    }
    frame.site.set(node.node());
    let owner = as_namespace(vm, owner)?;
    match vm.inherited_constant(owner, node.name(), false, true)? {
        Some((_, constant)) if !constant.private && !constant.deprecated => {
            node.cache().fill(vm, owner, node.name(), constant.value);
            Ok(constant.value)
        }
        Some(_) => vm.constant(owner, node.name()),
        None => vm.missing_constant(owner, node.name()),
    }
}
