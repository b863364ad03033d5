//! Where a Fiber or a Thread is.

use super::fiber::Fiber;
use super::life::Thread;
use crate::corelib::exception::backtrace::slice_backtrace;
use crate::eval::prelude::*;

const METHODS: &[Row] = methods! { "backtrace" => backtrace::<false>, "backtrace_locations" => backtrace::<true> };

pub(super) fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.fiber, METHODS);
    vm.define_methods(vm.classes.thread, METHODS);
    vm.define_singleton_methods(vm.classes.thread, methods! { "each_caller_location" => each_caller_location });
}

fn backtrace<const AS_OBJECTS: bool>(
    vm: &mut Vm,
    this: Value,
    start: Nilable<Value>,
    count: Nilable<Value>,
) -> Result<Option<RArray>> {
    let fiber: Fiber = this.cast().map_or_else(|| vm.expect(this), |thread: Thread| Ok(thread.get(vm).fiber))?;
    let Some(frames) = fiber.frames(vm) else { return Ok(None) };
    slice_backtrace(vm, frames, 0, (start.0.unwrap_or(Value::fixnum(0)), count.0), AS_OBJECTS)
}

fn each_caller_location(
    vm: &mut Vm,
    _class: Value,
    start: Nilable<Value>,
    count: Nilable<Value>,
    options: Keywords,
    block: Option<Block>,
) -> Result<()> {
    options.only(vm, [])?;
    let block = block.ok_or_else(|| vm.error(vm.classes.local_jump_error, "no block given"))?;
    let frames = vm.capture_backtrace(&vm.context);
    let locations = slice_backtrace(vm, frames, 1, (start.0.unwrap_or(Value::fixnum(1)), count.0), true)?;
    locations.into_iter().flat_map(RArray::iter).try_for_each(|location| vm.call_block(block, &[location]).map(drop))
}
