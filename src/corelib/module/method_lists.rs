//! Asking which methods a module or an object has.

use crate::corelib::support::objects::singleton_ancestors;
use crate::eval::Visibility::{Private, Protected, Public};
use crate::eval::prelude::*;
use crate::eval::{Body, Method, Visibility};
use crate::object::WordTable;

/// Sets of visibilities.
const PUBLIC: u8 = bit(Public);
const PROTECTED: u8 = bit(Protected);
const PRIVATE: u8 = bit(Private);
const NOT_PRIVATE: u8 = PUBLIC | PROTECTED;

const MODULE: &[Row] = methods! {
    "instance_methods" => instance_methods::<NOT_PRIVATE>,
    "public_instance_methods" => instance_methods::<PUBLIC>,
    "protected_instance_methods" => instance_methods::<PROTECTED>,
    "private_instance_methods" => instance_methods::<PRIVATE>,
    "undefined_instance_methods" => undefined_instance_methods,
    "method_defined?" => has_method::<NOT_PRIVATE>,
    "public_method_defined?" => has_method::<PUBLIC>,
    "protected_method_defined?" => has_method::<PROTECTED>,
    "private_method_defined?" => has_method::<PRIVATE>,
};

const KERNEL: &[Row] = methods! {
    "methods" => methods,
    "public_methods" => object_methods::<PUBLIC>,
    "protected_methods" => object_methods::<PROTECTED>,
    "private_methods" => object_methods::<PRIVATE>,
    "singleton_methods" => singleton_methods,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, MODULE);
    vm.define_methods(vm.classes.kernel, KERNEL);
}

const fn bit(visibility: Visibility) -> u8 {
    1 << visibility as u8
}

fn is_among(method: Method, wanted: u8) -> bool {
    !matches!(method.body(), Body::Undefined) && bit(method.visibility) & wanted != 0
}

/// The names whose first entry in `modules` has a visibility among `wanted`.
fn list(vm: &Vm, modules: &mut dyn Iterator<Item = Class>, wanted: u8) -> RArray {
    let mut names = WordTable::<Sym, bool>::default();
    for module in modules {
        vm.install_methods(module);
        for (&name, method) in &module.tables().methods {
            names.entry(name).or_insert_with(|| method.cast().is_some_and(|method| is_among(method, wanted)));
        }
    }
    vm.collect_array(names.into_iter().filter_map(|(name, is_wanted)| is_wanted.then_some(name)))
}

fn instance_methods<const WANTED: u8>(vm: &mut Vm, module: Class, inherited: Option<bool>) -> RArray {
    let refined = vm.refined_class(module).into_iter().flat_map(Class::ancestors);
    let ancestors = module.ancestors().chain(refined);
    list(vm, &mut ancestors.filter(|&ancestor| inherited != Some(false) || ancestor == module), WANTED)
}

fn undefined_instance_methods(vm: &mut Vm, module: Class) -> RArray {
    vm.install_methods(module);
    let tables = module.tables();
    let entries = tables.methods.values().filter_map(|method| method.cast::<Method>());
    vm.collect_array(entries.filter(|method| matches!(method.body(), Body::Undefined)).map(|method| method.name))
}

fn has_method<const WANTED: u8>(vm: &mut Vm, module: Class, name: Sym, inherited: Option<bool>) -> bool {
    let method = match inherited {
        Some(false) => vm.own_method(module, name),
        _ => vm.find_method(module, name),
    };
    method.is_some_and(|method| is_among(method, WANTED))
}

fn object_methods<const WANTED: u8>(vm: &mut Vm, object: Value, inherited: Option<bool>) -> RArray {
    match inherited {
        Some(false) => list(vm, &mut singleton_ancestors(vm, object).chain([vm.real_class_of(object)]), WANTED),
        _ => list(vm, &mut vm.class_of(object).ancestors(), WANTED),
    }
}

fn methods(vm: &mut Vm, object: Value, regular: Option<bool>) -> RArray {
    match regular {
        Some(false) => singleton_methods(vm, object, regular),
        _ => object_methods::<NOT_PRIVATE>(vm, object, None),
    }
}

fn singleton_methods(vm: &mut Vm, object: Value, inherited: Option<bool>) -> RArray {
    match inherited {
        Some(false) => list(vm, &mut vm.existing_singleton_class(object).into_iter(), NOT_PRIVATE),
        _ => list(vm, &mut singleton_ancestors(vm, object), NOT_PRIVATE),
    }
}
