//! Reflection on class variables.

use crate::corelib::support::names::NameKind;
use crate::eval::prelude::*;
use crate::object::WordTable;

const METHODS: &[Row] = methods! {
    "class_variables" => names,
    "class_variable_get" => get,
    "class_variable_set" => set,
    "class_variable_defined?" => is_defined,
    "remove_class_variable" => remove,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, METHODS);
}

fn names(vm: &mut Vm, module: Class, inherited: Option<bool>) -> RArray {
    let ancestors = module.attached().cast::<Class>().unwrap_or(module).ancestors();
    let mut names = WordTable::<Sym, ()>::default();
    for owner in std::iter::once(module).chain(ancestors.filter(|_| inherited != Some(false))) {
        names.extend(owner.tables().class_variables.keys().map(|&name| (name, ())));
    }
    vm.collect_array(names.into_keys())
}

fn get(vm: &mut Vm, module: Class, name: Value) -> Result<Value> {
    let name = NameKind::Class.check(vm, name, module)?;
    vm.class_variable(module, name)
}

fn set(vm: &mut Vm, module: Class, name: Value, value: Value) -> Result<Value> {
    let name = NameKind::Class.check(vm, name, module)?;
    vm.assign_class_variable(module, name, value).map(|()| value)
}

fn is_defined(vm: &mut Vm, module: Class, name: Value) -> Result<bool> {
    let name = NameKind::Class.check(vm, name, module)?;
    Ok(names(vm, module, None).as_slice(vm).contains(&name.value()))
}

fn remove(vm: &mut Vm, module: Class, name: Value) -> Result<Value> {
    let name = NameKind::Class.check(vm, name, module)?;
    vm.check_frozen(module)?;
    if let Some(value) = module.tables_mut().class_variables.shift_remove(&name) {
        return Ok(value);
    }
    let (text, owner) = (vm.text_of(name), vm.class_name(module));
    let message = match vm.class_variable_owner(module, name)? {
        Some(_) => format!("cannot remove {text} for {owner}"),
        None => format!("class variable {text} not defined for {owner}"),
    };
    Err(vm.name_error(message, name.into(), module.into()))
}
