//! Set: the keys of a Hash that only it can reach. Its algebra is in `lib/core/set.rb`.

use crate::corelib::support::collections::block_or_enumerator;
use crate::eval::prelude::*;

struct Members(RHash);

type Set = Gc<Members>;

impl Data for Members {
    const NAME: &'static str = "Set";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.0);
    }

    fn replica(&self) -> Option<Replica> {
        Replica::new([self.0.into()], |parts| Members(parts[0].cast().expect("a Hash is copied as one")))
    }
}

pub fn install(vm: &Vm) {
    let class = vm.define_class(vm.classes.object, "Set", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, Members(space.new_hash())).into()));
    vm.splice_module(class, vm.classes.enumerable, false);
    vm.define_methods(class, METHODS);
    vm.define_primitives(primitives! { "Set":
        "table_of" => table_of,
        "being_iterated?" => is_being_iterated,
        "add_all" => add_all,
        "add_common" => add_common,
    });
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
};

fn table(set: Set) -> RHash {
    (*set).0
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

fn add_all(vm: &mut Vm, _: Value, set: Set, members: RArray) -> Result<Set> {
    for member in members.iter() {
        add_if_new(vm, Mut(set), member)?;
        vm.poll()?;
    }
    Ok(set)
}

/// Adds the members of `few` that are also in `many`.
fn add_common(vm: &mut Vm, _: Value, set: Set, few: Set, many: Set) -> Result<Set> {
    vm.hash_each(table(few), |vm, member, _| {
        if includes(vm, many, member)? {
            add_if_new(vm, Mut(set), member)?;
        }
        vm.poll()
    })?;
    Ok(set)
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
