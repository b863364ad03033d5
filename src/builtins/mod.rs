//! The core classes' native methods. Each is a plain function and one row in its class's table.

mod collections;
mod concurrency;
mod formats;
mod memory;
mod numbers;
mod objects;
mod patterns;
mod ractors;
mod strings;
mod system;

pub use concurrency::{finish_threads, wait_for};
pub use memory::run_exit_finalizers;
pub use objects::{note_real_path, run_at_exit_handlers};
pub use ractors::{finish_ractors, refuse_ractors, stop_ractors};
pub use system::{
    capture_output, catch_fatal_signals, confine, flush_as_last_act, flush_output, flush_writers, prepare_last_flush,
    take_captured, write_out,
};

use crate::eval::{Result, Vm};

/// Defines the native part of a library, when it is first required.
pub type Extension = fn(&mut Vm) -> Result<()>;

/// The native part of `require "feature"`. It runs before the feature's file in `lib/std/`, if there is one.
pub fn extension(feature: &str) -> Option<Extension> {
    let groups = [
        collections::EXTENSIONS,
        concurrency::EXTENSIONS,
        formats::EXTENSIONS,
        memory::EXTENSIONS,
        numbers::EXTENSIONS,
        objects::EXTENSIONS,
        patterns::EXTENSIONS,
        strings::EXTENSIONS,
        system::EXTENSIONS,
    ];
    groups.into_iter().flatten().find(|extension| extension.0 == feature).map(|extension| extension.1)
}

/// Gives a bare Vm its core library. It runs no Ruby code.
pub fn install(vm: &mut Vm) {
    objects::install(vm);
    numbers::install(vm);
    strings::install(vm);
    patterns::install(vm);
    collections::install(vm);
    system::install(vm);
    concurrency::install(vm);
    formats::install(vm);
    memory::install(vm);
    ractors::install(vm);
    vm.index_library();
}
