//! Kernel's functions, and copying. What every object can do by itself is in `object`.

mod control;
mod copy;
mod runtime;

pub use control::run_at_exit_handlers;

use crate::eval::Vm;

pub fn install(vm: &Vm) {
    copy::install(vm);
    control::install(vm);
    runtime::install(vm);
}
