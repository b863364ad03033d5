//! Set: making one, and its single members. The rest is in `algebra.rs` and `lib/core/set.rb`.

mod algebra;

use crate::corelib::enumerable;
use crate::corelib::support::collections::block_or_enumerator;
use crate::corelib::support::members::{Members, Set, table};
use crate::eval::prelude::*;

pub fn install(vm: &Vm) {
    let class = vm.define_class(vm.classes.object, "Set", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, Members(space.new_hash())).into()));
    vm.splice_module(class, vm.classes.enumerable, false);
    enumerable::install_for_set(vm, class);
    vm.define_singleton_methods(class, methods! { "[]" => create });
    vm.define_private_methods(class, methods! { "initialize" => initialize, "initialize_copy" => initialize_copy });
    vm.define_methods(class, METHODS);
    vm.define_methods(class, algebra::METHODS);
    vm.define_primitives(primitives! { "Set": "table_of" => table_of, "being_iterated?" => is_being_iterated });
    vm.define_primitives(algebra::PRIMITIVES);
}

const METHODS: &[Row] = methods! {
    "add" | "<<" => add,
    "add?" => add_if_new,
    "delete" => delete,
    "delete?" => delete_if_present,
    "include?" | "member?" | "===" => includes,
    "size" | "length" => size,
    "empty?" => is_empty,
    "each" => each,
    "to_a" => |vm: &mut Vm, set: Set| table(set).column(vm, 0),
};

/// Whether it is of Set itself, rather than a subclass.
fn is_plain(vm: &Vm, set: Set) -> bool {
    vm.real_class_of(set).superclass() == Some(vm.classes.object)
}

fn create(vm: &mut Vm, class: Class, members: &[Value]) -> Result<Value> {
    if class.superclass() != Some(vm.classes.object) {
        return vm.instantiate(class, &[vm.new_array_from(members).into()], Call::PLAIN);
    }
    let set = vm.new_data(class, Members(vm.new_hash_with_capacity(members.len().max(8))));
    members.iter().try_for_each(|&member| add_if_new(vm, Mut(set), member).map(drop))?;
    Ok(set.into())
}

fn initialize(vm: &mut Vm, Mut(set): Mut<Set>, Nilable(members): Nilable<Value>, block: Option<Block>) -> Result<Set> {
    match (members, block) {
        (None, _) => {}
        (Some(members), None) => algebra::add_all(vm, set, members)?,
        (Some(members), _) => {
            vm.call_primitive_with(primitive!("Set.add_each"), &[set.into(), members], Call::with(block))?;
        }
    }
    Ok(set)
}

fn initialize_copy(vm: &mut Vm, Mut(set): Mut<Set>, other: Set) -> Result<Set> {
    if set != other && table(set).is_iterating() {
        return Err(vm.runtime_error("cannot replace set during iteration"));
    }
    table(set).replace(vm, table(other));
    Ok(set)
}

/// The Hash whose keys are the members, and whose values are true.
fn table_of(_vm: &mut Vm, _: Value, set: Set) -> RHash {
    table(set)
}

fn is_being_iterated(_vm: &mut Vm, _: Value, set: Set) -> bool {
    table(set).is_iterating()
}

fn add(vm: &mut Vm, set: Mut<Set>, member: Value) -> Result<Set> {
    add_if_new(vm, set, member).map(|_| set.0)
}

#[inline]
fn add_if_new(vm: &mut Vm, Mut(set): Mut<Set>, member: Value) -> Result<Option<Set>> {
    let probe = vm.probe(table(set), member)?;
    if probe.found.is_some() {
        return Ok(None);
    }
    if table(set).is_iterating() {
        return Err(vm.runtime_error("can't add a new item into set during iteration"));
    }
    table(set).store(vm, probe, member, Value::TRUE);
    Ok(Some(set))
}

fn delete(vm: &mut Vm, set: Mut<Set>, member: Value) -> Result<Set> {
    delete_if_present(vm, set, member).map(|_| set.0)
}

fn delete_if_present(vm: &mut Vm, Mut(set): Mut<Set>, member: Value) -> Result<Option<Set>> {
    Ok(vm.hash_delete(table(set), member)?.map(|_| set))
}

fn includes(vm: &mut Vm, set: Set, member: Value) -> Result<bool> {
    Ok(vm.hash_get(table(set), member)?.is_some())
}

fn size(_vm: &mut Vm, set: Set) -> usize {
    table(set).len()
}

fn is_empty(_vm: &mut Vm, set: Set) -> bool {
    table(set).is_empty()
}

fn each(vm: &mut Vm, set: Set, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.hash_each(table(set), |vm, member, _| vm.call_block(block, &[member]).map(drop))?;
    Ok(set.into())
}
