//! Objects, modules, methods, exceptions and loading code.

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.basic_object, methods! { "equal?" | "==" => is_same, "__send__" => send });
    vm.define_methods(vm.classes.class, methods! { "new" => new });
}

fn is_same(_vm: &mut Vm, this: Value, other: Value) -> bool {
    this == other
}

fn send(vm: &mut Vm, this: Value, name: Sym, arguments: &[Value], call: Call) -> Result<Value> {
    vm.call_with(this, name, arguments, call)
}

fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Value> {
    vm.instantiate(class, arguments, call)
}
