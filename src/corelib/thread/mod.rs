//! Fibers, Threads and what they wait on.
//!
//! Threads are green. Each is a chain of Fibers, each Fiber runs on a `Coroutine`, and the `scheduler`
//! switches between Threads when one waits or its time slice ends. So native code is never interrupted
//! except where it takes a `&mut Vm`.

mod backtraces;
mod condition;
mod descriptors;
mod fiber;
pub mod forking;
mod interrupts;
mod life;
mod mutex;
mod queue;
mod scheduler;
mod waiting;

use crate::eval::prelude::*;

pub use descriptors::{interrupt_waiters, wait_for};
pub use fiber::Fiber;
pub use interrupts::without_interrupts;
pub use life::{Thread, finish_threads};
pub use scheduler::{current_number, is_living, living, pass};
pub use waiting::{has_other_threads, to_interval};

pub(super) fn install(vm: &mut Vm) {
    fiber::install(vm);
    life::install(vm);
    interrupts::install(vm);
    backtraces::install(vm);
    waiting::install(vm);
    mutex::install(vm);
    condition::install(vm);
    queue::install(vm);
}

/// Defines `Thread::name`, which is also known by its bare name.
fn define_thread_class(vm: &Vm, name: &'static str, superclass: Class) -> Class {
    let class = vm.define_class(vm.classes.thread, name, superclass);
    vm.define_constant(vm.classes.object, name, class);
    vm.define_undefined(class, "initialize_copy");
    class
}

fn refuse_to_dump(vm: &mut Vm, this: Value) -> Result<()> {
    Err(vm.type_error(format!("can't dump {}", vm.class_name_of(this))))
}
