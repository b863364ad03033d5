//! The methods of GC that report numbers, under CRuby's names.

use super::{fill_hash, finalizers, number};
use crate::eval::prelude::*;
use crate::eval::{Cause, Record};
use crate::heap::{Kind, Pool, PoolStatistics, Work};

pub fn install(vm: &mut Vm, gc: Class) {
    vm.define_singleton_methods(
        gc,
        methods! {
            "count" => |vm: &mut Vm, _: Value| vm.collector.count(),
            "total_time" => |vm: &mut Vm, _: Value| vm.collector.time.as_nanos() as usize,
            "stat" => stat,
            "stat_heap" => stat_heap,
            "latest_gc_info" => latest_collection,
            "latest_compact_info" => latest_compaction,
        },
    );
    vm.define_primitives(primitives! { "GC":
        "gc_profiling?" => |vm: &mut Vm, _: Value| vm.collector.history.profiles,
        "set_gc_profiling" => |vm: &mut Vm, _: Value, on: bool| vm.collector.history.profiles = on,
        "clear_gc_profile" => |vm: &mut Vm, _: Value| vm.collector.history.profile.clear(),
        "gc_profile" => profile,
    });
}

/// All of `entries` in the Hash `wanted` or a new one, or the one that the Symbol `wanted` names.
fn answer(vm: &mut Vm, wanted: Nilable<Value>, entries: &[(&str, Value)]) -> Result<Value> {
    if let Some(key) = wanted.0.and_then(Value::cast::<Sym>) {
        let entry = entries.iter().find(|entry| entry.0.as_bytes() == vm.name_of(key));
        return entry
            .map(|entry| entry.1)
            .ok_or_else(|| vm.argument_error(format!("unknown key: {}", vm.text_of(key))));
    }
    let hash = wanted.0.map(|hash| hash.cast().ok_or_else(|| vm.type_error("non-hash or symbol given"))).transpose()?;
    hash.map_or(Ok(()), |hash: RHash| vm.check_frozen(hash))?;
    Ok(fill_hash(vm, hash, entries.iter().copied()).into())
}

fn stat(vm: &mut Vm, _gc: Value, wanted: Nilable<Value>) -> Result<Value> {
    let waiting_for_finalizers = finalizers::due_count(vm);
    let (pools, collector, pacing) = (vm.heap.statistics(), &vm.collector, &vm.heap.pacing);
    let sum = |field: fn(&PoolStatistics) -> usize| pools.iter().map(field).sum::<usize>();
    let (pages, slots, live) = (sum(|pool| pool.pages), sum(|pool| pool.slots), sum(|pool| pool.live_slots));
    let entries = [
        ("count", collector.count()),
        ("time", collector.time.as_millis() as usize),
        ("marking_time", collector.time.saturating_sub(collector.sweeping_time).as_millis() as usize),
        ("sweeping_time", collector.sweeping_time.as_millis() as usize),
        ("heap_allocated_pages", pages + vm.heap.empty_pages()),
        ("heap_empty_pages", vm.heap.empty_pages()),
        ("heap_allocatable_slots", vm.heap.empty_pages() * Pool::SMALLEST.slots_per_page()),
        ("heap_available_slots", slots),
        ("heap_live_slots", live),
        ("heap_free_slots", slots - live),
        ("heap_final_slots", waiting_for_finalizers),
        ("heap_marked_slots", sum(|pool| pool.marked_slots)),
        ("heap_eden_pages", pages),
        ("total_allocated_pages", sum(|pool| pool.allocated_pages)),
        ("total_freed_pages", sum(|pool| pool.allocated_pages) - pages),
        ("total_allocated_objects", sum(|pool| pool.allocated_objects)),
        ("total_freed_objects", sum(|pool| pool.allocated_objects) - live),
        ("malloc_increase_bytes", pacing.new_buffer_bytes().0),
        ("malloc_increase_bytes_limit", pacing.new_buffer_bytes().1),
        ("minor_gc_count", collector.minor_count),
        ("major_gc_count", collector.major_count),
        ("compact_count", collector.compaction_count),
        ("total_moved_objects", collector.moved_objects),
        ("old_objects", sum(|pool| pool.marked_slots)),
        // The rest are Balas's own.
        ("remembered_entries", vm.heap.remembered_count()),
        ("heap_used_bytes", pacing.used_bytes()),
        ("heap_buffer_bytes", pacing.buffer_bytes()),
        ("heap_total_bytes", vm.heap.total_bytes()),
        ("nursery_bytes", pacing.nursery_bytes()),
        ("next_major_bytes", pacing.major_at()),
        ("longest_pause_microseconds", collector.history.longest_pause.as_micros() as usize),
    ];
    answer(vm, wanted, &entries.map(|(name, value)| (name, number(value))))
}

fn stat_heap(vm: &mut Vm, _gc: Value, index: Nilable<Value>, wanted: Nilable<Value>) -> Result<Value> {
    let pools = vm.heap.statistics();
    let entries = |index: usize| {
        let pool = pools[index];
        [
            ("slot_size", Pool::new(index).slot_bytes()),
            ("heap_live_slots", pool.live_slots),
            ("heap_free_slots", pool.slots - pool.live_slots),
            ("heap_eden_pages", pool.pages),
            ("heap_eden_slots", pool.slots),
            ("total_allocated_pages", pool.allocated_pages),
            ("total_allocated_objects", pool.allocated_objects),
            ("total_freed_objects", pool.allocated_objects - pool.live_slots),
        ]
        .map(|(name, value)| (name, number(value)))
    };
    match index.0.map(Value::as_fixnum) {
        Some(Some(index)) if (0..Pool::COUNT as i64).contains(&index) => answer(vm, wanted, &entries(index as usize)),
        Some(Some(_)) => Err(vm.argument_error("size pool index out of range")),
        Some(None) => Err(vm.type_error("heap_name must be nil or an Integer")),
        None => {
            let all =
                wanted.0.map_or(Some(vm.new_hash()), Value::cast).ok_or_else(|| vm.type_error("non-hash given"))?;
            vm.check_frozen(all)?;
            (0..Pool::COUNT).for_each(|index| all.set_plain(vm, number(index), fill_hash(vm, None, entries(index))));
            Ok(all.into())
        }
    }
}

/// CRuby's words for why a collection ran, and for why it was a major one.
fn reasons(vm: &Vm, record: Option<Record>) -> [(&'static str, Value); 2] {
    let names = record.map(|record| match record.cause {
        Cause::Slots => ("newobj", "oldgen"),
        Cause::Buffers => ("malloc", "oldmalloc"),
        Cause::Request => ("method", "force"),
        Cause::Stress => ("stress", "force"),
        Cause::Limit => ("newobj", "nofree"),
    });
    let major = names.filter(|_| record.is_some_and(|record| record.major));
    [("major_by", major.map(|names| vm.sym(names.1)).into()), ("gc_by", names.map(|names| vm.sym(names.0)).into())]
}

fn latest_collection(vm: &mut Vm, _gc: Value, wanted: Nilable<Value>) -> Result<Value> {
    let (latest, marking) = (vm.collector.history.latest, vm.collector.is_marking());
    let [major_by, gc_by] = reasons(vm, latest);
    let needs_major = vm.heap.pacing.next_work() != Work::Minor;
    let state = match (marking, vm.heap.is_sweeping()) {
        (true, _) => "marking",
        (_, true) => "sweeping",
        _ => "none",
    };
    let entries = [
        major_by,
        ("need_major_by", needs_major.then(|| vm.sym("oldgen")).into()),
        gc_by,
        ("have_finalizer", Value::bool(finalizers::due_count(vm) > 0)),
        ("immediate_sweep", latest.is_some_and(|record| matches!(record.cause, Cause::Request | Cause::Limit)).into()),
        ("state", vm.sym(state).into()),
    ];
    answer(vm, wanted, &entries)
}

pub fn latest_compaction(vm: &mut Vm, _gc: Value) -> RHash {
    const MOVABLE: [(Kind, &str); 6] = [
        (Kind::Object, "T_OBJECT"),
        (Kind::Float, "T_FLOAT"),
        (Kind::String, "T_STRING"),
        (Kind::Array, "T_ARRAY"),
        (Kind::Struct, "T_STRUCT"),
        (Kind::Hash, "T_HASH"),
    ];
    let by_type = |counts: &[usize]| {
        let present = MOVABLE.into_iter().filter(|entry| counts[entry.0 as usize] > 0);
        fill_hash(vm, None, present.map(|(kind, name)| (name, number(counts[kind as usize])))).value()
    };
    let compaction = &vm.collector.latest_compaction;
    // An object never changes its pool.
    let (up, down) = (vm.new_hash().value(), vm.new_hash().value());
    let (considered, moved) = (by_type(&compaction.considered), by_type(&compaction.moved));
    fill_hash(vm, None, [("considered", considered), ("moved", moved), ("moved_up", up), ("moved_down", down)])
}

fn profile(vm: &mut Vm, _primitive: Value) -> RArray {
    vm.collect_array(vm.collector.history.profile.iter().map(|&record| {
        let entries = [
            ("GC_FLAGS", fill_hash(vm, None, reasons(vm, Some(record))).into()),
            ("GC_TIME", vm.float(record.total_pause.as_secs_f64())),
            ("GC_INVOKE_TIME", vm.float(record.ended.saturating_sub(record.total_pause).as_secs_f64())),
            ("HEAP_USE_SIZE", number(record.bytes_after)),
            ("HEAP_TOTAL_SIZE", number(record.heap_bytes)),
            ("HEAP_TOTAL_OBJECTS", number(record.slots)),
            ("GC_IS_MARKED", Value::TRUE),
        ];
        fill_hash(vm, None, entries)
    }))
}
