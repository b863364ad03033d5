//! Binding, and the local variables that code can see.

use crate::corelib::support::names::NameKind;
use crate::corelib::support::objects::source_location;
use crate::corelib::support::parameters::implicit_name;
use crate::corelib::support::parameters::is_numbered;
use crate::eval::prelude::*;
use crate::eval::{Binding, Frame};
use crate::object::WordTable;
use crate::object::node::ast::{Parameter, ScopeKind};

const METHODS: &[Row] = methods! {
    "receiver" => receiver,
    "source_location" => location,
    "local_variables" => local_variables,
    "local_variable_get" => local,
    "local_variable_set" => set_local,
    "local_variable_defined?" => has_local,
    "implicit_parameters" => implicit_parameters,
    "implicit_parameter_get" => implicit_parameter,
    "implicit_parameter_defined?" => has_implicit_parameter,
};

const FUNCTIONS: &[Row] = methods! { "binding" => binding, "local_variables" => callers_variables };

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.binding, METHODS);
    vm.define_undefined(vm.singleton_class_of(vm.classes.binding.into()), "new");
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
    vm.define_primitives(primitives! { "Binding": "main_binding" => main_binding });
}

fn binding(vm: &mut Vm, _this: Value) -> Result<Binding> {
    vm.caller_binding()
}

fn main_binding(vm: &mut Vm, _this: Value) -> Result<Binding> {
    vm.main_binding()
}

fn receiver(_vm: &mut Vm, binding: Binding) -> Value {
    binding.frame().receiver()
}

fn location(vm: &mut Vm, binding: Binding) -> Option<RArray> {
    binding.location.map(|location| source_location(vm, (location.source.path(), location.line())))
}

/// The distinct names among `names` that a program could have given to a local variable.
fn variable_names(vm: &Vm, names: impl Iterator<Item = Sym>) -> RArray {
    let is_variable = |&name: &Sym| NameKind::Local.allows(vm.name_of(name)) && !is_numbered(vm.name_of(name));
    vm.collect_array(names.filter(is_variable).map(|name| (name, ())).collect::<WordTable<Sym, ()>>().into_keys())
}

fn local_variables(vm: &mut Vm, binding: Binding) -> RArray {
    variable_names(vm, binding.frame().visible_locals().map(|local| local.0))
}

fn callers_variables(vm: &mut Vm, _this: Value) -> RArray {
    variable_names(vm, vm.program_frame().into_iter().flat_map(Frame::visible_locals).map(|local| local.0))
}

fn local_name(vm: &mut Vm, binding: Binding, name: Value) -> Result<Sym> {
    let name = NameKind::Local.check(vm, name, binding)?;
    if is_numbered(vm.name_of(name)) {
        let message = format!("numbered parameter '{}' is not a local variable", vm.text_of(name));
        return Err(vm.name_error(message, name.into(), binding.into()));
    }
    Ok(name)
}

fn undefined_error(vm: &Vm, binding: Binding, noun: &str, name: Sym) -> Unwind {
    let message = format!("{noun} '{}' is not defined for {}", vm.text_of(name), vm.describe(binding.into()));
    vm.name_error(message, name.into(), binding.into())
}

fn local(vm: &mut Vm, binding: Binding, name: Value) -> Result<Value> {
    let name = local_name(vm, binding, name)?;
    binding.local(name).ok_or_else(|| undefined_error(vm, binding, "local variable", name))
}

fn has_local(vm: &mut Vm, binding: Binding, name: Value) -> Result<bool> {
    Ok(binding.local(local_name(vm, binding, name)?).is_some())
}

fn set_local(vm: &mut Vm, binding: Mut<Binding>, name: Value, value: Value) -> Result<Value> {
    let name = local_name(vm, binding.0, name)?;
    binding.set_local(vm, name, value).map(|()| value)
}

/// `it`, or `_1` and its kin, in the Binding's own block, with their values.
fn implicit_values(vm: &Vm, binding: Binding) -> Vec<(Sym, Value)> {
    let mut scopes = binding.frame().enclosing().filter_map(|frame| Some((frame, frame.scope()?)));
    let Some((frame, scope)) = scopes.find(|(_, scope)| scope.kind() != ScopeKind::Eval) else { return Vec::new() };
    let entry = |parameter: Parameter| {
        Some((implicit_name(vm, scope, parameter)?, frame.locals().get(parameter.slot() as usize)?.get()))
    };
    scope.parameters().iter().filter_map(|parameter| entry(parameter.cast()?)).collect()
}

fn implicit_parameters(vm: &mut Vm, binding: Binding) -> RArray {
    vm.collect_array(implicit_values(vm, binding).into_iter().map(|(name, _)| name))
}

fn find_implicit(vm: &Vm, binding: Binding, name: Sym) -> Result<Option<Value>> {
    if vm.name_of(name) != b"it" && !is_numbered(vm.name_of(name)) {
        let message = format!("'{}' is not an implicit parameter", vm.text_of(name));
        return Err(vm.name_error(message, name.into(), binding.into()));
    }
    Ok(implicit_values(vm, binding).into_iter().find(|entry| entry.0 == name).map(|entry| entry.1))
}

fn implicit_parameter(vm: &mut Vm, binding: Binding, name: Sym) -> Result<Value> {
    find_implicit(vm, binding, name)?.ok_or_else(|| undefined_error(vm, binding, "implicit parameter", name))
}

fn has_implicit_parameter(vm: &mut Vm, binding: Binding, name: Sym) -> Result<bool> {
    Ok(find_implicit(vm, binding, name)?.is_some())
}
