//! The operations on two Sets that need no message to either.

use std::cmp::Ordering;

use super::{add_if_new, includes, is_plain};
use crate::corelib::support::items::Items;
use crate::corelib::support::members::{Set, table};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "merge" => merge,
    "subtract" => subtract,
    "subset?" | "<=" => |vm: &mut Vm, set: Set, other: Value| relates(vm, set, other, Ordering::is_le),
    "proper_subset?" | "<" => |vm: &mut Vm, set: Set, other: Value| relates(vm, set, other, Ordering::is_lt),
    "superset?" | ">=" => |vm: &mut Vm, set: Set, other: Value| relates(vm, set, other, Ordering::is_ge),
    "proper_superset?" | ">" => |vm: &mut Vm, set: Set, other: Value| relates(vm, set, other, Ordering::is_gt),
    "<=>" => compare,
    "intersect?" => intersects,
    "disjoint?" => |vm: &mut Vm, set: Set, other: Value| Ok(!intersects(vm, set, other)?),
};

pub const PRIMITIVES: Primitives = primitives! { "Set": "add_common" => add_common };

/// A table starts with room for at most this many, since most of the members may turn out to be alike.
const PRESIZED: usize = 1024;

/// The members of a collection, if they can be had without a call.
fn members_in(vm: &Vm, collection: Value) -> Option<Items> {
    match (collection.cast::<Set>(), collection.cast::<RArray>()) {
        (Some(set), _) => Some(Items::Keys(table(set))),
        (_, Some(array)) => (vm.real_class_of(array) == vm.classes.array).then_some(array.into()),
        _ => Items::of(vm, collection).filter(|_| vm.runs_builtin(collection, "each_entry")),
    }
}

/// A subclass sees each member that is added.
pub fn add_all(vm: &mut Vm, set: Set, collection: Value) -> Result<()> {
    match members_in(vm, collection).filter(|_| is_plain(vm, set)) {
        Some(Items::Keys(other)) => vm.hash_update(table(set), other),
        Some(members) => {
            table(set).reserve(vm, members.len().min(PRESIZED));
            members.each(vm, |vm, item| {
                let member = item.through(vm, None)?;
                add_if_new(vm, Mut(set), member).map(drop)
            })
        }
        None => vm.call_primitive(primitive!("Set.add_each"), &[set.into(), collection]).map(drop),
    }
}

fn merge(vm: &mut Vm, Mut(set): Mut<Set>, collections: &[Value], keywords: Keywords) -> Result<Set> {
    if keywords.0.is_some() {
        return Err(vm.argument_error("no keywords accepted"));
    }
    if table(set).is_iterating() {
        return Err(vm.runtime_error("cannot add to set during iteration"));
    }
    collections.iter().try_for_each(|&collection| add_all(vm, set, collection))?;
    Ok(set)
}

fn subtract(vm: &mut Vm, Mut(set): Mut<Set>, collection: Value) -> Result<Set> {
    match members_in(vm, collection) {
        Some(members) => members.each(vm, |vm, item| {
            let member = item.through(vm, None)?;
            vm.hash_delete(table(set), member).map(drop)
        })?,
        None => _ = vm.call_primitive(primitive!("Set.delete_each"), &[set.into(), collection])?,
    }
    Ok(set)
}

/// Adds the members of `few` that are also in `many`.
fn add_common(vm: &mut Vm, _: Value, set: Set, few: Set, many: Set) -> Result<Set> {
    let common = vm.new_array();
    vm.hash_each(table(few), |vm, member, _| {
        if includes(vm, many, member)? {
            common.push(vm, member);
        }
        vm.poll()
    })?;
    table(set).reserve(vm, common.len());
    add_all(vm, set, common.into())?;
    Ok(set)
}

/// Whether there is one among `members` whose being in `set` is `wanted`.
fn has_any(vm: &mut Vm, set: Set, members: Items, wanted: bool) -> Result<bool> {
    let found = members.find_map(vm, |vm, item| {
        let member = item.through(vm, None)?;
        Ok((includes(vm, set, member)? == wanted).then_some(()))
    })?;
    Ok(found.is_some())
}

fn by_size(one: Set, other: Set) -> Ordering {
    table(one).len().cmp(&table(other).len())
}

fn fewer_first(one: Set, other: Set) -> (Set, Set) {
    if by_size(one, other).is_le() { (one, other) } else { (other, one) }
}

/// Whether the larger has all the members of the smaller.
fn are_nested(vm: &mut Vm, one: Set, other: Set) -> Result<bool> {
    let (few, many) = fewer_first(one, other);
    Ok(!has_any(vm, many, Items::Keys(table(few)), false)?)
}

#[inline]
fn relates(vm: &mut Vm, set: Set, other: Value, accepts: fn(Ordering) -> bool) -> Result<bool> {
    let other = other.cast().ok_or_else(|| vm.argument_error("value must be a set"))?;
    Ok(accepts(by_size(set, other)) && are_nested(vm, set, other)?)
}

fn compare(vm: &mut Vm, set: Set, other: Value) -> Result<Option<Ordering>> {
    let Some(other) = other.cast() else { return Ok(None) };
    Ok(are_nested(vm, set, other)?.then(|| by_size(set, other)))
}

fn intersects(vm: &mut Vm, set: Set, other: Value) -> Result<bool> {
    if let Some(other) = other.cast() {
        let (few, many) = fewer_first(set, other);
        return has_any(vm, many, Items::Keys(table(few)), true);
    }
    match members_in(vm, other) {
        Some(members) => has_any(vm, set, members, true),
        None => Ok(vm.call_primitive(primitive!("Set.includes_any?"), &[set.into(), other])?.is_truthy()),
    }
}
