//! GC and ObjectSpace: steering the collector, and seeing into the heap.
//!
//! The code that walks the heap takes only a `&Vm`. Nothing is collected or moved meanwhile, so it may
//! keep Values in Rust's own collections.

mod census;
mod collector;
mod dominators;
mod dump;
mod finalizers;
mod graph;
mod json;
mod paths;
mod report;
mod retainers;
mod statistics;
mod tracing;
mod weak_key_map;
mod weak_map;

pub(super) use finalizers::copy_finalizers;
pub use finalizers::run_exit_finalizers;

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[("objspace", install_objspace)];

pub(super) fn install(vm: &mut Vm) {
    let (gc, object_space) = (vm.define_module(vm.classes.object, "GC"), object_space(vm));
    collector::install(vm, gc);
    statistics::install(vm, gc);
    vm.define_module_functions(object_space, census::CORE_FUNCTIONS);
    finalizers::install(vm, object_space);
    weak_map::install(vm, object_space);
    weak_key_map::install(vm, object_space);
}

fn install_objspace(vm: &mut Vm) -> Result<()> {
    for functions in [census::FUNCTIONS, graph::FUNCTIONS, paths::FUNCTIONS, tracing::FUNCTIONS] {
        vm.define_module_functions(object_space(vm), functions);
    }
    for primitives in [census::PRIMITIVES, dump::PRIMITIVES, paths::PRIMITIVES, report::PRIMITIVES] {
        vm.define_primitives(primitives);
    }
    Ok(())
}

fn object_space(vm: &Vm) -> Class {
    vm.define_module(vm.classes.object, "ObjectSpace")
}

/// Stores `entries` in `hash`, or in a new Hash, under Symbols.
fn fill_hash<'name>(vm: &Vm, hash: Option<RHash>, entries: impl IntoIterator<Item = (&'name str, Value)>) -> RHash {
    let hash = hash.unwrap_or_else(|| vm.new_hash());
    entries.into_iter().for_each(|(name, value)| hash.set_plain(vm, vm.intern(name.as_bytes()), value));
    hash
}

fn number(count: usize) -> Value {
    Value::fixnum(count as i64)
}
