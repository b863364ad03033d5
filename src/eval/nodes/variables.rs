//! Reading variables and constants.

use std::cell::Cell;

use super::operands::{self, Operand};
use super::{Handler, block_parameter, hint, run};
use crate::eval::{CrefKind, Frame, Global, Result, Vm};
use crate::object::node::{Origin, ast};
use crate::object::{Class, RObject, Sym};
use crate::value::Value;

#[inline(always)]
pub fn slot_in<'frame>(frame: Frame, local: ast::Local) -> &'frame Cell<Value> {
    // SAFETY: the parser gave the slot out for the scope of the frame at the variable's depth.
    unsafe { frame.slot(local.slot() as usize) }
}

#[inline(always)]
pub fn frame_at(frame: Frame, depth: u32) -> Frame {
    // SAFETY: the parser counts only the scopes of nested frames.
    (0..depth).fold(frame, |frame, _| unsafe { frame.outer_unchecked() })
}

pub fn link_local(local: ast::Local) -> Handler<ast::Local> {
    match local.depth() {
        _ if block_parameter::is_read(local.node()) => block_parameter::read,
        0 => {
            local.set_hint(hint::LOCAL);
            |vm, frame, local| operands::Local::get(vm, frame, local.node())
        }
        1 => |vm, frame, local| operands::Outer::get(vm, frame, local.node()),
        2 => |_, frame, local| Ok(slot_in(frame_at(frame, 2), local).get()),
        _ => |_, frame, local| Ok(slot_in(frame_at(frame, local.depth()), local).get()),
    }
}

/// Where objects of one shape keep a variable in their slots, as a cache word holds it. The shape is the
/// upper half, so a word that is zero, small or an address is no object's.
#[derive(Clone, Copy)]
pub struct Place(u64);

impl Place {
    pub fn of(vm: &Vm, object: Value, name: Sym) -> Option<Place> {
        let object = object.cast::<RObject>()?;
        let index = object.index_of(vm, name).filter(|&index| object.embeds(vm, index))?;
        Some(Place(u64::from(object.shape().0) << 32 | index as u64))
    }

    #[inline(always)]
    pub fn from_word(word: u64) -> Place {
        Place(word)
    }

    pub fn to_word(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn slot_in<'slot>(self, object: Value) -> Option<&'slot Cell<Value>> {
        let shape = (self.0 >> 32) as u32;
        // SAFETY: only a plain object's word has the top bit set, and one of this shape has this slot.
        object
            .header()
            .filter(|header| header.word.get() == shape && (shape as i32) < 0)
            .map(|_| unsafe { &*object.contents::<Cell<Value>>().add(self.0 as u32 as usize) })
    }
}

/// The core library's variables are hidden, by dropping the `@`.
pub fn variable_name(vm: &Vm, frame: Frame, node: ast::InstanceVariable) -> Sym {
    if frame.is_core()
        && let Some(hidden) = vm.name_of(node.name()).strip_prefix(b"@")
    {
        node.set_name(vm.intern(hidden));
    }
    node.name()
}

#[inline(always)]
pub fn instance_variable(vm: &mut Vm, frame: Frame, node: ast::InstanceVariable) -> Result<Value> {
    match Place(node.cache(0).get()).slot_in(frame.receiver()) {
        Some(slot) => Ok(slot.get()),
        None => other_instance_variable(vm, frame, node),
    }
}

/// Two more cache words hold the places that were seen before the first's, and the last a shape that lacks the variable.
#[inline(never)]
fn other_instance_variable(vm: &Vm, frame: Frame, node: ast::InstanceVariable) -> Result<Value> {
    let Some(holder) = vm.variable_holder(frame.receiver()).map(RObject::value) else { return Ok(Value::NIL) };
    if let Some(slot) = (0..3).find_map(|index| Place(node.cache(index).get()).slot_in(holder)) {
        return Ok(slot.get());
    }
    let shape = frame.receiver().cast::<RObject>().map(|object| u64::from(object.shape().0));
    if shape == Some(node.cache(3).get()) {
        return Ok(Value::NIL);
    }
    let name = variable_name(vm, frame, node);
    if let Some(shape) = shape.filter(|_| vm.variable(holder, name).is_none()) {
        node.cache(3).set(shape);
    } else if let Some(place) = Place::of(vm, holder, name) {
        node.cache(2).set(node.cache(1).replace(node.cache(0).replace(place.0)));
    }
    vm.variable(holder, name).map_or_else(|| vm.read_variable(frame.receiver(), name), Ok)
}

/// The class whose variables `@@name` means.
pub fn class_for_variables(vm: &Vm, frame: Frame) -> Result<Class> {
    let body =
        frame.cref().nesting().find(|(_, class)| !class.is_singleton()).filter(|(cref, _)| cref.kind == CrefKind::Body);
    body.map(|body| body.1).ok_or_else(|| vm.runtime_error("class variable access from toplevel"))
}

pub fn class_variable(vm: &mut Vm, frame: Frame, node: ast::ClassVariable) -> Result<Value> {
    let owner = cached_owner(vm, node);
    if let Some(value) = owner.and_then(|owner| owner.tables().class_variables.get(&node.name()).copied()) {
        return Ok(value);
    }
    frame.site.set(node.node());
    let class = class_for_variables(vm, frame)?;
    if let Some(owner) = vm.class_variable_owner(class, node.name())? {
        remember_constant(vm, node.name(), owner.into(), [node.cache(0), node.cache(1)]);
    }
    vm.class_variable(class, node.name())
}

/// The class that had the variable. It is cached as a constant is, and is an ancestor of the lexical scope's class.
#[inline(always)]
fn cached_owner(vm: &Vm, node: ast::ClassVariable) -> Option<Class> {
    (node.cache(0).get() == vm.constant_epoch.get()).then(|| cached_constant(node.cache(1)).cast())?
}

pub fn link_global(vm: &Vm, node: ast::Global) -> Handler<ast::Global> {
    node.cache(0).set(vm.global(node.name()).value().bits());
    |vm, frame, node| {
        frame.site.set(node.node());
        // SAFETY: the table of globals keeps it alive, and replacing it there unlinks every node.
        unsafe { Global::from_value(Value::from_bits(node.cache(0).get())) }.read(vm)
    }
}

pub fn nth_reference(vm: &mut Vm, frame: Frame, node: ast::NthReference) -> Result<Value> {
    match frame.last_match() {
        Value::NIL => Ok(Value::NIL),
        found => vm.call_original(found, Sym::INDEX, &[Value::fixnum(node.index().into())]),
    }
}

#[inline(always)]
fn cached_constant(word: &Cell<u64>) -> Value {
    // SAFETY: the epoch has not changed, so a table still holds the value, and pins it.
    unsafe { Value::from_bits(word.get()) }
}

/// Caches by the epoch alone: a node always runs in the same lexical scope, since a class body that runs
/// again runs as a copy.
pub fn constant(vm: &mut Vm, frame: Frame, node: ast::Constant) -> Result<Value> {
    if node.cache(0).get() == vm.constant_epoch.get() {
        Ok(cached_constant(node.cache(1)))
    } else {
        look_up_constant(vm, frame, node)
    }
}

#[cold]
#[inline(never)]
fn look_up_constant(vm: &mut Vm, frame: Frame, node: ast::Constant) -> Result<Value> {
    frame.site.set(node.node());
    let (cref, name) = (frame.cref(), node.name());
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
    remember_constant(vm, name, value, [node.cache(0), node.cache(1)]);
    Ok(value)
}

fn remember_constant(vm: &Vm, name: Sym, value: Value, [epoch, word]: [&Cell<u64>; 2]) {
    vm.cached_constants.borrow_mut().insert(name, ());
    epoch.set(vm.constant_epoch.get());
    word.set(value.bits());
}

/// The class or module before a `::`.
pub fn constant_owner(vm: &mut Vm, frame: Frame, node: ast::ScopedConstant) -> Result<Value> {
    node.owner().map_or(Ok(vm.classes.object.into()), |owner| run(vm, frame, owner))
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
    if node.cache(0).get() == vm.constant_epoch.get()
        && owner.cast::<Class>().is_some_and(|owner| owner.serial() == node.cache(2).get())
    {
        return Ok(cached_constant(node.cache(1)));
    }
    frame.site.set(node.node());
    let owner = as_namespace(vm, owner)?;
    match vm.inherited_constant(owner, node.name(), false, true)? {
        Some((_, constant)) if !constant.private && !constant.deprecated => {
            remember_constant(vm, node.name(), constant.value, [node.cache(0), node.cache(1)]);
            node.cache(2).set(owner.serial());
            Ok(constant.value)
        }
        Some(_) => vm.constant(owner, node.name()),
        None => vm.missing_constant(owner, node.name()),
    }
}
