//! `Kernel#load`.

use super::load_path::LoadPath;
use super::paths::{expand, is_explicit, is_loadable, to_path};
use super::{load_error, read_source};
use crate::corelib::system::check_unconfined;
use crate::eval::prelude::*;
use crate::eval::{Cref, CrefKind};
use crate::object::node::Source;

pub fn load(vm: &mut Vm, _this: Value, name: Value, wrap: Option<Value>) -> Result<bool> {
    check_unconfined(vm)?;
    let name = to_path(vm, name)?;
    let found = if is_explicit(&name) {
        Some(expand(&name)).filter(|path| is_loadable(path))
    } else {
        LoadPath::current(vm)?.get_mut(vm).find(&name)
    };
    let path = match found {
        // A path from the working directory is kept as it was written, for `__FILE__`.
        Some(_) if name.starts_with(".") || name.starts_with("..") => name,
        Some(found) => found,
        None if is_loadable(&name) => name,
        None => return Err(load_error(vm, &name)),
    };
    let source = read_source(vm, &path)?;
    match wrap.filter(|wrap| wrap.is_truthy()).map(|wrap| wrap.cast::<Class>().filter(|module| module.is_module())) {
        Some(wrapper) => run_wrapped(vm, source, wrapper.unwrap_or_else(|| vm.allocate_module(vm.classes.module))),
        None => vm.run_file(source),
    }
    .map(|_| true)
}

/// Runs a file so that what it defines at its top level goes into `wrapper`.
fn run_wrapped(vm: &mut Vm, source: Source, wrapper: Class) -> Result<Value> {
    let main = vm.call_original(vm.main, "clone", &[])?;
    vm.set_variable(main, "wrapper", wrapper);
    vm.mix_in(vm.singleton_class(main)?, wrapper, false)?;
    let scope = vm.parse(source, None)?.scope;
    vm.run_body(scope, main, Cref::new(vm, wrapper.into(), Some(vm.top_cref(CrefKind::File)), CrefKind::File))
}
