//! Seeing into the heap: its graph, retention paths, dumps and reports. `require "objspace"` installs it.
//!
//! The code that walks the heap takes only a `&Vm`. Nothing is collected or moved meanwhile, so it may
//! keep Values in Rust's own collections.

mod analysis;
mod census;
mod dump;
mod folder;
mod graph;
mod growth;
mod holders;
mod json;
mod paths;
pub mod profile;
mod report;
mod table;
mod tracing;
mod view;

pub use self::analysis::analyze;
pub use self::report::{Destination, Moment, Reporter};
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    let object_space = vm.define_module(vm.classes.object, "ObjectSpace");
    for functions in [census::FUNCTIONS, graph::FUNCTIONS, holders::FUNCTIONS, tracing::FUNCTIONS] {
        vm.define_module_functions(object_space, functions);
    }
    for primitives in
        [census::PRIMITIVES, dump::PRIMITIVES, growth::PRIMITIVES, holders::PRIMITIVES, report::PRIMITIVES]
    {
        vm.define_primitives(primitives);
    }
    vm.define_primitives(profile::PRIMITIVES);
    Ok(())
}
