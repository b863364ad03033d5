//! What has grown between snapshots, and where a class's instances are. `lib/std/objspace/growth.rb` has the methods
//! that a program calls.

mod comparison;
mod patterns;
mod snapshot;

use std::cmp::Reverse;

use indexmap::IndexMap;

use self::comparison::{Growth, compare, describe};
use self::patterns::Patterns;
use self::snapshot::Snapshot;
use super::folder::WorkingFolder;
use super::graph::Root;
use super::holders::to_array;
use super::paths::path_to;
use super::view::{View, is_users};
use crate::corelib::gc::number;
use crate::eval::Binding;
use crate::eval::prelude::*;

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace":
    "take_snapshot" => take_snapshot,
    "snapshot_facts" => snapshot_facts,
    "growth_rows" => growth_rows,
    "growth_text" => growth_text,
    "instances_at_prompt" => instances_at_prompt,
};

/// How many of the places where a class's instances are get a path.
const MOST_PLACES: usize = 5;

/// What an ObjectSpace::Snapshot has.
const TAKEN: Hidden<Gc<Snapshot>> = Hidden::new("<snapshot>");

fn take_snapshot(vm: &mut Vm, _primitive: Value, holder: Value, prompt: Nilable<Binding>) -> Value {
    let snapshot = Snapshot::take(vm, prompt.0);
    TAKEN.set(vm, holder, vm.new_internal(snapshot));
    holder
}

fn snapshot_in(vm: &Vm, holder: Value) -> Result<&Snapshot> {
    let snapshot = TAKEN.get(vm, holder).ok_or_else(|| vm.wrong_type_error(holder, "ObjectSpace::Snapshot"))?;
    Ok(snapshot.get(vm))
}

/// Its objects, its bytes, and the two in words.
fn snapshot_facts(vm: &mut Vm, _primitive: Value, holder: Value) -> Result<RArray> {
    let total = snapshot_in(vm, holder)?.total;
    Ok(vm.new_array_from(&[number(total.objects), number(total.bytes), vm.new_string(describe(total)).into()]))
}

/// `holders` are two snapshots or three.
fn growth<'vm>(vm: &'vm Vm, holders: &[Value]) -> Result<Vec<Growth<'vm>>> {
    let snapshots = holders.iter().map(|&holder| snapshot_in(vm, holder)).collect::<Result<Vec<_>>>()?;
    match snapshots[..] {
        [first, .., last] if snapshots.is_sorted_by(|one, other| one.is_before(other)) => {
            Ok(compare(first, snapshots[1], last))
        }
        _ => Err(vm.argument_error("the snapshots must be in the order in which they were taken")),
    }
}

fn growth_rows(vm: &mut Vm, _primitive: Value, holders: &[Value]) -> Result<RArray> {
    let text = |text: &str| vm.new_string(text).value();
    let row = |row: Growth| {
        let (holder, path) = (text(&row.holder.join(" > ")), text(&row.path.join(" > ")));
        let (objects, bytes) = (number(row.amount.objects), number(row.amount.bytes));
        vm.new_array_from(&[text(row.class), row.site.map(text).into(), holder, path, objects, bytes])
    };
    Ok(vm.collect_array(growth(vm, holders)?.into_iter().map(row)))
}

fn growth_text(vm: &mut Vm, _primitive: Value, holders: &[Value]) -> Result<String> {
    let occasion = if holders.len() == 2 {
        "is new and still alive"
    } else {
        "was new at the second snapshot, and alive at the third"
    };
    Ok(comparison::text(&growth(vm, holders)?, occasion, &WorkingFolder::of(vm)))
}

/// Whether the program defined `module`, and then its instances by where they are, the most first: for each place their
/// number, and the path to a typical one. Of a class that comes with Balas, only those in the program's data count.
fn instances_at_prompt(vm: &mut Vm, _primitive: Value, module: Class, prompt: Binding) -> RArray {
    let view = View::new(vm, Some(prompt));
    let is_librarys = |root: &(Root, Value)| root.1 == module.value() && !is_users(vm, root.0);
    let is_own = !view.ranks[0].iter().any(is_librarys);
    let search = if is_own { view.search(None) } else { view.without_library().search_data() };
    let is_instance = |index: usize| {
        let object = search.objects[index].0;
        !object.is_internal()
            && vm.is_a(object, module)
            && !object.cast().is_some_and(|class: Class| class.is_singleton())
    };
    let (patterns, numbers) = Patterns::of(vm, &search, is_instance);
    let mut places = IndexMap::<u32, Vec<u32>>::new();
    for index in (0..search.objects.len()).filter(|&index| is_instance(index)) {
        places.entry(numbers[index]).or_default().push(index as u32);
    }
    // Such as the name of a class.
    places.retain(|&pattern, _| is_own || patterns.steps(pattern).last().is_some_and(|step| !step.starts_with('(')));
    places.sort_by_key(|_, instances| Reverse(instances.len()));
    let place = |(rank, instances): (usize, Vec<u32>)| {
        let path = (rank < MOST_PLACES).then(|| path_to(vm, &search, instances[instances.len() / 2], usize::MAX));
        vm.new_array_from(&[number(instances.len()), path.map(|path| to_array(vm, &path)).into()]).value()
    };
    vm.collect_array([is_own.into()].into_iter().chain(places.into_values().enumerate().map(place)))
}
