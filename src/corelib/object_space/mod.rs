//! ObjectSpace, as far as it is there without `require "objspace"`.

pub mod census;
mod weak_key_map;
mod weak_map;

use crate::corelib::gc::finalizers;
use crate::eval::Vm;

pub fn install(vm: &mut Vm) {
    let object_space = vm.define_module(vm.classes.object, "ObjectSpace");
    vm.define_module_functions(object_space, census::FUNCTIONS);
    finalizers::install(vm, object_space);
    weak_map::install(vm, object_space);
    weak_key_map::install(vm, object_space);
}
