//! The methods of GC that run the collector or change its settings.

pub mod finalizers;
mod statistics;

use crate::eval::Cause;
use crate::eval::prelude::*;
use crate::heap::{Header, PAGE_BYTES, Pacing, Pool};

/// Below this, the core library leaves a program no room.
const SMALLEST_LIMIT: i64 = 2 << 20;

pub fn install(vm: &mut Vm) {
    let gc = vm.define_module(vm.classes.object, "GC");
    statistics::install(vm, gc);
    vm.define_singleton_methods(
        gc,
        methods! {
            "start" => start,
            "compact" => compact,
            "verify_compaction_references" => verify_compaction,
            "enable" => |vm: &mut Vm, _: Value| std::mem::replace(&mut vm.collector.disabled, false),
            "disable" => |vm: &mut Vm, _: Value| std::mem::replace(&mut vm.collector.disabled, true),
            "stress" => |vm: &mut Vm, _: Value| vm.collector.stress() != 0,
            "stress=" => |vm: &mut Vm, _: Value, on: bool| vm.set_stress(on.into()),
            "auto_compact" => |vm: &mut Vm, _: Value| vm.collector.compacts,
            "auto_compact=" => |vm: &mut Vm, _: Value, on: bool| vm.collector.compacts = on,
            "measure_total_time" => |vm: &mut Vm, _: Value| !vm.collector.ignores_time,
            "measure_total_time=" => |vm: &mut Vm, _: Value, on: bool| vm.collector.ignores_time = !on,
            "log" => |vm: &mut Vm, _: Value| vm.collector.history.logs,
            "log=" => |vm: &mut Vm, _: Value, on: bool| vm.collector.history.logs = on,
            "heap_limit" => |vm: &mut Vm, _: Value| vm.heap.pacing.settled_limit(),
            "heap_limit=" => set_heap_limit,
            "config" => config,
            "verify_internal_consistency" => verify,
        },
    );
    vm.define_methods(gc, methods! { "garbage_collect" => start });
    let constants = [
        ("BASE_SLOT_SIZE", Pool::SMALLEST.slot_bytes()),
        ("RBASIC_SIZE", Header::BYTES),
        ("RVALUE_OVERHEAD", 0),
        ("HEAP_PAGE_OBJ_LIMIT", Pool::SMALLEST.slots_per_page()),
        ("HEAP_PAGE_SIZE", PAGE_BYTES),
        ("HEAP_COUNT", Pool::COUNT),
        ("RVARGC_MAX_ALLOCATE_SIZE", Pool::LARGEST.slot_bytes()),
        ("RVALUE_OLD_AGE", 1),
    ];
    let constants = fill_hash(vm, None, constants.map(|(name, value)| (name, number(value))));
    vm.define_constant(gc, "INTERNAL_CONSTANTS", constants.value().frozen());
    vm.define_constant(gc, "OPTS", vm.new_array().value().frozen());
}

/// Marking and sweeping are always immediate. Finalizers have run by the time that it returns.
pub fn start(vm: &mut Vm, _this: Value, options: Keywords) -> Result<()> {
    let [full_mark, _, _] = options.only(vm, ["full_mark", "immediate_mark", "immediate_sweep"])?;
    vm.collect(full_mark.is_none_or(Value::is_truthy), Cause::Request);
    vm.poll()
}

fn compact(vm: &mut Vm, gc: Value) -> Result<RHash> {
    vm.compact();
    vm.poll()?;
    Ok(statistics::latest_compaction(vm, gc))
}

/// Any of the options makes every object move that can.
fn verify_compaction(vm: &mut Vm, gc: Value, options: Keywords) -> Result<RHash> {
    let options = options.only(vm, ["expand_heap", "double_heap", "toward"])?;
    vm.collector.moves_all = options.into_iter().flatten().any(Value::is_truthy);
    vm.compact();
    vm.collector.moves_all = false;
    verify(vm, gc)?;
    vm.poll()?;
    Ok(statistics::latest_compaction(vm, gc))
}

fn verify(vm: &mut Vm, _gc: Value) -> Result<()> {
    vm.heap.verify::<Space>(vm, false).map_err(|fault| vm.runtime_error(format!("the heap is inconsistent: {fault}")))
}

/// Nil restores the default.
fn set_heap_limit(vm: &mut Vm, _gc: Value, bytes: Value) -> Result<()> {
    let limit = match bytes.non_nil().map(|bytes| vm.to_i64(bytes)).transpose()? {
        Some(..SMALLEST_LIMIT) => {
            return Err(vm.argument_error(format!("the heap limit must be at least {SMALLEST_LIMIT} bytes")));
        }
        Some(bytes) => (bytes as usize).min(Pacing::default_limit() * 2),
        None => Pacing::default_limit(),
    };
    vm.heap.pacing.set_limit(limit);
    Ok(())
}

fn config(vm: &mut Vm, _gc: Value, changes: Nilable<Value>) -> Result<RHash> {
    if let Some(changes) = changes.0 {
        let changes = Keywords(Some(changes.cast().ok_or_else(|| vm.argument_error("expected keyword arguments"))?));
        if changes.get(vm, "implementation").is_some() {
            return Err(vm.argument_error("Attempting to set read-only key \"Implementation\""));
        }
        if let Some(allowed) = changes.get(vm, "rgengc_allow_full_mark") {
            vm.collector.avoids_major = !allowed.is_truthy();
        }
    }
    let allowed = Value::bool(!vm.collector.avoids_major);
    Ok(fill_hash(vm, None, [("rgengc_allow_full_mark", allowed), ("implementation", vm.new_string("balas").into())]))
}

/// Stores `entries` in `hash`, or in a new Hash, under Symbols.
pub fn fill_hash<'name>(vm: &Vm, hash: Option<RHash>, entries: impl IntoIterator<Item = (&'name str, Value)>) -> RHash {
    let hash = hash.unwrap_or_else(|| vm.new_hash());
    entries.into_iter().for_each(|(name, value)| hash.set_plain(vm, vm.intern(name.as_bytes()), value));
    hash
}

pub fn number(count: usize) -> Value {
    Value::fixnum(count as i64)
}
