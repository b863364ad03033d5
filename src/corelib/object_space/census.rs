//! Listing and counting objects.

use std::collections::BTreeMap;

use crate::corelib::gc::{self, fill_hash, number};
use crate::eval::prelude::*;
use crate::heap::Kind;

pub const FUNCTIONS: &[Row] = methods! {
    "each_object" => each_object,
    "count_objects" => count_objects,
    "garbage_collect" => gc::start,
    "_id2ref" => object_with_id,
};

/// CRuby's name for the type. What Ruby code never sees is a `T_NODE` or a `T_IMEMO`, unless it is a container.
pub fn type_name(vm: &Vm, value: Value) -> &'static str {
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

/// Whether `each_object` shows it. As in CRuby, it leaves out the metaclasses that no one has asked for.
pub fn is_listed(vm: &Vm, object: Value, module: Option<Class>) -> bool {
    let is_unused_metaclass = |class: Class| {
        class.is_singleton()
            && class.attached().cast::<Class>().is_some_and(|attached| !attached.is_module())
            && vm.existing_singleton_class(class.into()).is_none()
    };
    !object.is_internal()
        && module.is_none_or(|module| vm.is_a(object, module))
        && !object.cast().is_some_and(is_unused_metaclass)
        && !vm.is_behind_primitive(object)
        && !vm.is_behind_primitive(vm.class_of(object).into())
}

pub fn to_module(vm: &Vm, module: Option<Value>) -> Result<Option<Class>> {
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

/// Adds up the amounts that `measure` gives the objects, by the names that it gives them.
pub fn tally(vm: &Vm, measure: impl Fn(Value) -> Option<(&'static str, usize)>) -> Vec<(&'static str, usize)> {
    let mut totals = BTreeMap::new();
    vm.heap.each_object(|object| {
        if let Some((name, amount)) = measure(object) {
            *totals.entry(name).or_default() += amount;
        }
    });
    totals.into_iter().collect()
}

/// Puts `counts` in the Hash that the caller gave, whose other values become zero, or in a new one.
pub fn counts_hash(vm: &mut Vm, given: Nilable<Value>, counts: Vec<(&'static str, usize)>) -> Result<RHash> {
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
