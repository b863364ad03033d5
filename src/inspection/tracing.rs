//! `trace_object_allocations` and its readers.

use crate::eval::prelude::*;
use crate::eval::{Allocation, Cause};

pub const FUNCTIONS: &[Row] = methods! {
    "trace_object_allocations" => trace,
    "trace_object_allocations_start" | "trace_object_allocations_debug_start" => start,
    "trace_object_allocations_stop" => |vm: &mut Vm, _: Value| vm.stop_tracing_allocations(),
    "trace_object_allocations_clear" => |vm: &mut Vm, _: Value| vm.allocations().clear(),
    "allocation_sourcefile" => |vm: &mut Vm, _: Value, object: Value| Some(vm.allocations().of(object)?.source.path()),
    "allocation_sourceline" => |vm: &mut Vm, _: Value, object: Value| Some(i64::from(vm.allocations().of(object)?.line())),
    "allocation_generation" => |vm: &mut Vm, _: Value, object: Value| Some(i64::from(vm.allocations().of(object)?.generation)),
    "allocation_method_id" => |vm: &mut Vm, _: Value, object: Value| Some(vm.allocations().of(object)?.method?.original_name),
    "allocation_class_path" => |vm: &mut Vm, _: Value, object: Value| class_path(vm.allocations().of(object)?),
};

/// Tools such as heapy take generation 0 to mean that an object was not traced.
fn start(vm: &mut Vm, _this: Value) {
    if vm.collector.count() == 0 && !vm.collector.disabled {
        vm.collect(false, Cause::Request);
    }
    vm.start_tracing_allocations();
}

fn trace(vm: &mut Vm, this: Value, block: Block) -> Result<Value> {
    start(vm, this);
    let result = vm.call_block(block, &[]);
    vm.stop_tracing_allocations();
    result
}

fn class_path(allocation: Allocation) -> Option<RString> {
    allocation.method?.origin.name()
}
