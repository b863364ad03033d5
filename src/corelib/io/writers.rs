//! The IOs that have been opened for writing, so that they can all be flushed.

use std::cell::{Cell, RefCell};

use super::stream::Io;
use crate::eval::prelude::*;
use crate::heap::Heap;

/// Weak.
#[derive(Default)]
struct Writers {
    open: RefCell<Vec<Io>>,
}

impl Data for Writers {
    const NAME: &'static str = "open writers";
    const SHARED: bool = true;
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn forget_dead(&mut self, _major: bool) {
        self.open.get_mut().retain(|io| Heap::is_marked(io.value()));
    }
}

pub fn add(vm: &Vm, io: Io) {
    vm.state::<Writers>().open.borrow_mut().push(io);
}

/// Flushes every IO, even if some fail. Those that have died do it as they are swept.
pub fn flush_output(vm: &mut Vm) -> Result<()> {
    vm.heap.finish_sweep();
    flush_writers(vm)
}

pub fn flush_writers(vm: &mut Vm) -> Result<()> {
    let writers = vm.collect_array(vm.state::<Writers>().open.borrow().iter().copied());
    let mut result = Ok(());
    for io in writers.iter().filter_map(Value::cast::<Io>) {
        result = vm.ensure(result, |vm| io.flush(vm));
    }
    result
}

/// For a forked child: what is still buffered is the parent's to write.
pub fn discard_output(vm: &Vm) {
    vm.state::<Writers>().open.borrow().iter().for_each(|io| io.output.borrow_mut().clear());
}

thread_local!(static LAST_TO_FLUSH: Cell<Option<Gc<Writers>>> = const { Cell::new(None) });

/// Only for a Vm that lives as long as its thread.
pub fn prepare_last_flush(vm: &Vm) {
    LAST_TO_FLUSH.set(Some(vm.state()));
}

/// Whether `flush_as_last_act` would miss nothing, here where the thread has stopped.
pub fn is_output_at_rest() -> bool {
    LAST_TO_FLUSH.get().is_some_and(|writers| {
        writers.open.try_borrow().is_ok_and(|list| list.iter().all(|io| io.output.try_borrow_mut().is_ok()))
    })
}

/// Flushes what it can, from wherever the thread has stopped.
pub fn flush_as_last_act() {
    if let Some(writers) = LAST_TO_FLUSH.take()
        && let Ok(list) = writers.open.try_borrow()
    {
        list.iter().for_each(|io| io.flush_blindly());
    }
}
