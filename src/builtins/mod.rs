//! The core classes' native methods. Each is a plain function and one row in its class's table.

mod collections;
mod concurrency;
mod formats;
mod memory;
mod numbers;
mod objects;
mod patterns;
mod strings;
mod system;

pub use objects::note_real_path;
pub use system::{capture_output, catch_fatal_signals, confine, flush_writers, take_captured, write_out};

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
    vm.index_library();
}
