//! Listing, counting and measuring objects.

use std::collections::{BTreeMap, HashMap};

use super::paths::summary;
use super::{collector, fill_hash, graph, number};
use crate::eval::prelude::*;
use crate::heap::{Flag, Header, Heap, Kind};
use crate::object::node::Node;

pub(super) const CORE_FUNCTIONS: &[Row] = methods! {
    "each_object" => each_object,
    "count_objects" => count_objects,
    "garbage_collect" => collector::start,
    "_id2ref" => object_with_id,
};

pub(super) const FUNCTIONS: &[Row] = methods! {
    "memsize_of" => |vm: &mut Vm, _: Value, object: Value| memory_size(vm, object),
    "memsize_of_all" => memory_size_of_all,
    "count_objects_size" => count_objects_size,
    "count_nodes" => count_nodes,
    "count_symbols" => count_symbols,
    "count_imemo_objects" => count_internal_data,
    "count_tdata_objects" => count_data,
    "layout" => layout,
};

pub(super) const PRIMITIVES: &[Row] = methods! { "class_census" => class_census };

/// What an object is counted under.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Group {
    Class(Value),
    Internal(&'static str),
}

impl Group {
    pub(super) fn of(vm: &Vm, object: Value) -> Group {
        match object.data_name() {
            _ if !object.is_internal() => Group::Class(vm.real_class_of(object).into()),
            None if object.is_kind(Kind::Node) => Group::Internal("syntax tree"),
            name => Group::Internal(name.unwrap_or("internal storage")),
        }
    }

    pub(super) fn name(self, vm: &Vm) -> String {
        match self {
            Group::Class(class) => summary(vm, class),
            Group::Internal(name) => format!("({name})"),
        }
    }
}

/// CRuby's name for the type. What Ruby code never sees is a `T_NODE` or a `T_IMEMO`, unless it is a container.
pub(super) fn type_name(vm: &Vm, value: Value) -> &'static str {
    let Some(header) = value.header() else {
        return match value {
            Value::NIL => "T_NIL",
            Value::TRUE => "T_TRUE",
            Value::FALSE => "T_FALSE",
            _ if value.is_fixnum() => "T_FIXNUM",
            _ if value.is_flonum() => "T_FLOAT",
            _ => "T_SYMBOL",
        };
    };
    let classes = &vm.classes;
    let by_class = [
        (classes.regexp, "T_REGEXP"),
        (classes.match_data, "T_MATCH"),
        (classes.io, "T_FILE"),
        (classes.rational, "T_RATIONAL"),
        (classes.complex, "T_COMPLEX"),
    ];
    match header.kind() {
        Kind::Float => "T_FLOAT",
        Kind::String => "T_STRING",
        Kind::Array => "T_ARRAY",
        Kind::Struct | Kind::Range => "T_STRUCT",
        Kind::Hash => "T_HASH",
        Kind::Node => "T_NODE",
        Kind::Symbol => "T_SYMBOL",
        Kind::Bignum => "T_BIGNUM",
        _ if value.is_internal() => "T_IMEMO",
        Kind::Class if value.cast::<Class>().is_some_and(|class| class.is_module()) => "T_MODULE",
        Kind::Class => "T_CLASS",
        kind => {
            let base = vm.class_of(value).superclasses().find_map(|class| by_class.iter().find(|base| base.0 == class));
            base.map_or(if kind == Kind::Object { "T_OBJECT" } else { "T_DATA" }, |base| base.1)
        }
    }
}

/// The slot and its buffer.
pub(super) fn own_size(vm: &Vm, object: Value) -> usize {
    object.header().map_or(0, |header| header.pool().slot_bytes()) + vm.buffer_bytes_of(object)
}

/// Its own size, and that of the hidden objects which hold the variables that its slot has no room for.
pub(super) fn memory_size(vm: &Vm, object: Value) -> usize {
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

/// Whether `each_object` shows it. As in CRuby, it leaves out the metaclasses that no one has asked for.
fn is_listed(vm: &Vm, object: Value, module: Option<Class>) -> bool {
    let is_unused_metaclass = |class: Class| {
        class.is_singleton()
            && class.attached().cast::<Class>().is_some_and(|attached| !attached.is_module())
            && vm.existing_singleton_class(class.into()).is_none()
    };
    !object.is_internal()
        && module.is_none_or(|module| vm.is_a(object, module))
        && !object.cast().is_some_and(is_unused_metaclass)
        && object != vm.primitive.value()
}

fn to_module(vm: &Vm, module: Option<Value>) -> Result<Option<Class>> {
    module.map(|module| module.cast().ok_or_else(|| vm.type_error("class or module required"))).transpose()
}

fn each_object(vm: &mut Vm, _this: Value, module: Option<Value>, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(module.as_slice(), None) };
    let (module, mut found) = (to_module(vm, module)?, Vec::new());
    vm.heap.each_object(|object| found.extend(is_listed(vm, object, module).then_some(object)));
    let objects = vm.new_array_from(&std::mem::take(&mut found)).hidden();
    objects.iter().try_for_each(|object| vm.call_block(block, &[object]).map(drop))?;
    Ok(number(objects.len()))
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

/// Adds up the amounts that `measure` gives the objects, by the names that it gives them.
fn tally(vm: &Vm, measure: impl Fn(Value) -> Option<(&'static str, usize)>) -> Vec<(&'static str, usize)> {
    let mut totals = BTreeMap::new();
    vm.heap.each_object(|object| {
        if let Some((name, amount)) = measure(object) {
            *totals.entry(name).or_default() += amount;
        }
    });
    totals.into_iter().collect()
}

/// Puts `counts` in the Hash that the caller gave, whose other values become zero, or in a new one.
fn counts_hash(vm: &mut Vm, given: Nilable<Value>, counts: Vec<(&'static str, usize)>) -> Result<RHash> {
    let hash = given.0.map(|hash| hash.cast::<RHash>().ok_or_else(|| vm.type_error("non-hash given"))).transpose()?;
    if let Some(hash) = hash {
        vm.check_frozen(hash)?;
        let mut next = 0;
        while let Some((position, ..)) = hash.next_entry(next) {
            hash.set_value(position, number(0));
            next = position + 1;
        }
    }
    Ok(fill_hash(vm, hash, counts.into_iter().map(|(name, count)| (name, number(count)))))
}

fn count_objects(vm: &mut Vm, _this: Value, given: Nilable<Value>) -> Result<RHash> {
    let mut counts = tally(vm, |object| Some((type_name(vm, object), 1)));
    let slots: usize = vm.heap.statistics().iter().map(|pool| pool.slots).sum();
    let live: usize = counts.iter().map(|count| count.1).sum();
    counts.splice(..0, [("TOTAL", slots), ("FREE", slots - live)]);
    counts_hash(vm, given, counts)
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
pub(super) fn is_old(object: Value) -> bool {
    Heap::is_marked(object) || object.header().is_some_and(|header| header.has(Flag::WATCHED))
}

/// Whether all its contents are in its slot.
pub(super) fn is_embedded(vm: &Vm, object: Value) -> bool {
    object.header().is_none_or(|header| {
        header.length.get() != Header::SPILLED && memory_size(vm, object) == header.pool().slot_bytes()
    })
}

pub(super) fn flags(object: Value) -> impl Iterator<Item = &'static str> {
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

fn object_with_id(vm: &mut Vm, _this: Value, id: Value) -> Result<Value> {
    vm.warn_deprecated("ObjectSpace._id2ref is deprecated")?;
    let id = vm.to_integer(id)?;
    let is_it = |value: &Value| !value.is_heap() && vm.object_id(*value).to_big_integer() == id.to_big_integer();
    let bits = id.to_big_integer().and_then(|id| i64::try_from(id).ok()).unwrap_or(-2);
    let symbols = vm.all_symbols().into_iter().map(Sym::value);
    let mut immediates = [Value::NIL, Value::TRUE, Value::FALSE, Value::fixnum(bits >> 1)].into_iter().chain(symbols);
    match vm.object_with_id(bits).filter(|object| !object.is_internal()).or_else(|| immediates.find(is_it)) {
        Some(object) => Ok(object),
        None => {
            let shown = vm.inspect_text(id)?;
            Err(vm.range_error(format!("\"{shown}\" is not id value")))
        }
    }
}
