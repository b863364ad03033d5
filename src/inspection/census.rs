//! Measuring objects, and counting them by kind.

use std::collections::{BTreeMap, HashMap};

use super::graph;
use super::paths::summary;
use crate::corelib::gc::{fill_hash, number};
use crate::corelib::object_space::census::{counts_hash, is_listed, tally, to_module, type_name};
use crate::eval::prelude::*;
use crate::heap::{Flag, Header, Heap, Kind};
use crate::object::node::Node;

pub const FUNCTIONS: &[Row] = methods! {
    "memsize_of" => |vm: &mut Vm, _: Value, object: Value| memory_size(vm, object),
    "memsize_of_all" => memory_size_of_all,
    "count_objects_size" => count_objects_size,
    "count_nodes" => count_nodes,
    "count_symbols" => count_symbols,
    "count_imemo_objects" => count_internal_data,
    "count_tdata_objects" => count_data,
    "layout" => layout,
};

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "class_census" => class_census };

/// What an object is counted under.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    Class(Value),
    Internal(&'static str),
}

impl Group {
    pub fn of(vm: &Vm, object: Value) -> Group {
        match object.data_name() {
            _ if !object.is_internal() => Group::Class(vm.real_class_of(object).into()),
            None if object.is_kind(Kind::Node) => Group::Internal("syntax tree"),
            name => Group::Internal(name.unwrap_or("internal storage")),
        }
    }

    /// As `name`, but the classes that were made at run time from one class share a name.
    pub fn lasting_name(self, vm: &Vm) -> String {
        let class = if let Group::Class(class) = self { class.cast::<Class>() } else { None };
        let named = class.and_then(|class| class.superclasses().find(|class| class.name_is_permanent.get()));
        match named.filter(|_| named != class) {
            Some(named) => format!("anonymous {}", vm.class_name(named)),
            None => self.name(vm),
        }
    }

    pub fn name(self, vm: &Vm) -> String {
        match self {
            Group::Class(class) => summary(vm, class),
            Group::Internal(name) => format!("({name})"),
        }
    }
}

/// The slot and its buffer.
pub fn own_size(vm: &Vm, object: Value) -> usize {
    object.header().map_or(0, |header| header.pool().slot_bytes()) + vm.buffer_bytes_of(object)
}

/// As `own_size`, but Strings that share a buffer each count a part of it, so that the sizes of all objects add up.
pub fn fair_size(vm: &Vm, object: Value) -> usize {
    let slot_bytes = object.header().map_or(0, |header| header.pool().slot_bytes());
    match object.cast().and_then(RString::buffer_sharing) {
        Some((capacity, strings)) => slot_bytes + capacity / strings.max(1),
        None => slot_bytes + vm.buffer_bytes_of(object),
    }
}

/// Its own size, and that of the hidden objects which hold the variables that its slot has no room for.
pub fn memory_size(vm: &Vm, object: Value) -> usize {
    let mut size = own_size(vm, object);
    if let Some(holder) = vm.variable_holder(object).map(Value::from) {
        size += if holder == object { 0 } else { own_size(vm, holder) };
        graph::each_reference(vm, holder, |part| {
            if part.is_internal() && part.is::<RArray>() {
                size += own_size(vm, part);
            }
        });
    }
    size
}

fn memory_size_of_all(vm: &mut Vm, _this: Value, module: Nilable<Value>) -> Result<usize> {
    let (module, mut total) = (to_module(vm, module.0)?, 0);
    vm.heap.each_object(|object| match module {
        None => total += own_size(vm, object),
        Some(_) if is_listed(vm, object, module) => total += memory_size(vm, object),
        Some(_) => {}
    });
    Ok(total)
}

/// The number of objects and their bytes, under names, so that the answer keeps no class alive.
fn class_census(vm: &mut Vm, _primitive: Value) -> RHash {
    let (mut groups, mut named) = (HashMap::<Group, [usize; 2]>::new(), BTreeMap::<String, [usize; 2]>::new());
    let add = |totals: &mut [usize; 2], [count, bytes]: [usize; 2]| *totals = [totals[0] + count, totals[1] + bytes];
    vm.heap.each_object(|object| add(groups.entry(Group::of(vm, object)).or_default(), [1, own_size(vm, object)]));
    groups.into_iter().for_each(|(group, totals)| add(named.entry(group.name(vm)).or_default(), totals));
    let census = vm.new_hash();
    for (name, totals) in named {
        census.set_plain(vm, vm.new_string(name).value().frozen(), vm.new_array_from(&totals.map(number)));
    }
    census
}

fn count_objects_size(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    let mut sizes = tally(vm, |object| Some((type_name(vm, object), own_size(vm, object))));
    sizes.push(("TOTAL", sizes.iter().map(|size| size.1).sum()));
    counts_hash(vm, given, sizes)
}

fn count_nodes(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    counts_hash(vm, given, tally(vm, |object| Some((Node::of(object)?.kind_name(), 1))))
}

fn count_internal_data(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    counts_hash(vm, given, tally(vm, |object| Some((object.data_name().filter(|_| object.is_internal())?, 1))))
}

fn count_data(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    let mut classes = Vec::new();
    vm.heap.each_object(|object| classes.extend((type_name(vm, object) == "T_DATA").then(|| vm.real_class_of(object))));
    let classes = vm.collect_array(classes);
    let hash = counts_hash(vm, given, Vec::new())?;
    for class in classes.iter() {
        let count = vm.hash_get(hash, class)?.and_then(Value::as_fixnum).unwrap_or(0);
        vm.hash_set(hash, class, Value::fixnum(count + 1))?;
    }
    Ok(hash)
}

fn count_symbols(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    let symbols = vm.all_symbols();
    let fixed = symbols.iter().filter(|symbol| !symbol.value().is_heap()).count();
    let kept = symbols.iter().filter(|symbol| symbol.is_kept()).count();
    let counts = vec![
        ("mortal_dynamic_symbol", symbols.len() - kept),
        ("immortal_dynamic_symbol", kept - fixed),
        ("immortal_static_symbol", fixed),
        ("immortal_symbol", kept),
    ];
    counts_hash(vm, given, counts)
}

/// Whether it has survived a collection. While a major one is marking, the marks alone don't tell.
pub fn is_old(object: Value) -> bool {
    Heap::is_marked(object) || object.header().is_some_and(|header| header.has(Flag::WATCHED))
}

/// Whether all its contents are in its slot.
pub fn is_embedded(vm: &Vm, object: Value) -> bool {
    object.header().is_none_or(|header| {
        header.length.get() != Header::SPILLED
            && !object.cast().is_some_and(RArray::is_shared)
            && memory_size(vm, object) == header.pool().slot_bytes()
    })
}

pub fn flags(object: Value) -> impl Iterator<Item = &'static str> {
    let has = |flag| object.header().is_some_and(|header| header.has(flag));
    let is_remembered = object.is_heap() && Heap::is_marked(object) && !has(Flag::WATCHED);
    [("frozen", object.is_frozen()), ("pinned", has(Flag::PINNED)), ("remembered", is_remembered)]
        .into_iter()
        .filter_map(|(name, is_set)| is_set.then_some(name))
}

fn layout(vm: &mut Vm, _this: Value, object: Value) -> RHash {
    let slot_size = object.header().map_or(0, |header| header.pool().slot_bytes());
    let age = object.is_heap().then(|| vm.sym(if is_old(object) { "old" } else { "young" }));
    let entries = [
        ("type", vm.sym(type_name(vm, object)).into()),
        ("slot_size", number(slot_size)),
        ("embedded", is_embedded(vm, object).into()),
        ("buffer_size", number(memory_size(vm, object) - slot_size)),
        ("age", age.into()),
        ("flags", vm.collect_array(flags(object).map(|name| vm.sym(name))).into()),
    ];
    fill_hash(vm, None, entries)
}
