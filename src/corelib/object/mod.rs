//! What every object can do: identity, class, instance variables, sending and showing.

pub mod evaluate;

use crate::corelib::support::names::NameKind;
use crate::corelib::support::objects::identity_hash;
use crate::corelib::support::objects::ignore;
use crate::eval::prelude::*;
use crate::eval::{Missing, Visibility};

const BASIC_OBJECT: &[Row] = methods! {
    "equal?" | "==" => is_same,
    "!" => not,
    "!=" => differs,
    "__id__" => object_id,
    "__send__" => send,
};

const BASIC_OBJECT_PRIVATE: &[Row] = methods! {
    "initialize" => initialize,
    "method_missing" => method_missing,
    "singleton_method_added" => ignore,
    "singleton_method_removed" => ignore,
    "singleton_method_undefined" => ignore,
};

const KERNEL: &[Row] = methods! {
    "===" => case_equal,
    "<=>" => compare,
    "!~" => mismatches,
    "eql?" => is_same,
    "hash" => hash,
    "object_id" => object_id,
    "itself" => itself,
    "nil?" => is_nil,
    "class" => class,
    "singleton_class" => singleton_class,
    "is_a?" | "kind_of?" => is_a,
    "instance_of?" => is_instance_of,
    "freeze" => freeze,
    "frozen?" => is_frozen,
    "send" => send,
    "public_send" => public_send,
    "respond_to?" => responds_to,
    "instance_variables" => variables,
    "instance_variable_get" => variable,
    "instance_variable_set" => set_variable,
    "instance_variable_defined?" => has_variable,
    "remove_instance_variable" => remove_variable,
    "to_s" => to_s,
    "inspect" => inspect,
};

const KERNEL_PRIVATE: &[Row] = methods! {
    "respond_to_missing?" => responds_to_missing,
    "instance_variables_to_inspect" => initialize,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.basic_object, BASIC_OBJECT);
    vm.define_private_methods(vm.classes.basic_object, BASIC_OBJECT_PRIVATE);
    vm.define_methods(vm.classes.kernel, KERNEL);
    vm.define_private_methods(vm.classes.kernel, KERNEL_PRIVATE);
    evaluate::install(vm);
}

fn initialize(_vm: &mut Vm, _this: Value) {}

fn itself(_vm: &mut Vm, this: Value) -> Value {
    this
}

pub fn is_same(_vm: &mut Vm, this: Value, other: Value) -> bool {
    this == other
}

fn not(_vm: &mut Vm, this: Value) -> bool {
    !this.is_truthy()
}

fn differs(vm: &mut Vm, this: Value, other: Value) -> Result<bool> {
    Ok(!vm.call(this, Sym::EQUAL, &[other])?.is_truthy())
}

fn mismatches(vm: &mut Vm, this: Value, other: Value) -> Result<bool> {
    Ok(!vm.call(this, "=~", &[other])?.is_truthy())
}

pub fn case_equal(vm: &mut Vm, this: Value, other: Value) -> Result<bool> {
    vm.equal(this, other)
}

fn compare(vm: &mut Vm, this: Value, other: Value) -> Result<Option<i64>> {
    Ok(vm.equal(this, other)?.then_some(0))
}

fn hash(vm: &mut Vm, this: Value) -> i64 {
    vm.public_hash(this).map_or_else(|| identity_hash(&[this]), |hash| hash as i64)
}

fn object_id(vm: &mut Vm, this: Value) -> Value {
    vm.object_id(this)
}

pub fn is_nil(_vm: &mut Vm, this: Value) -> bool {
    this.is_nil()
}

fn class(vm: &mut Vm, this: Value) -> Class {
    vm.real_class_of(this)
}

fn singleton_class(vm: &mut Vm, this: Value) -> Result<Class> {
    vm.thaw(this)?;
    let singleton = vm.singleton_class(this)?;
    // A metaclass that the program can see answers to the class methods of Class. Doing the same for
    // higher levels would make a tower of them take quadratic time.
    if this.cast::<Class>().is_some_and(|class| !class.is_singleton()) {
        vm.singleton_class_of(singleton.into());
    }
    Ok(singleton)
}

#[inline]
fn class_or_module(vm: &Vm, value: Value) -> Result<Class> {
    value.cast().ok_or_else(|| vm.type_error("class or module required"))
}

fn is_a(vm: &mut Vm, this: Value, class: Value) -> Result<bool> {
    Ok(vm.is_a(this, class_or_module(vm, class)?))
}

fn is_instance_of(vm: &mut Vm, this: Value, class: Value) -> Result<bool> {
    Ok(vm.real_class_of(this) == class_or_module(vm, class)?)
}

pub fn freeze(vm: &mut Vm, this: Value) -> Value {
    vm.freeze(this)
}

fn is_frozen(_vm: &mut Vm, this: Value) -> bool {
    this.is_frozen()
}

#[inline]
fn message_name(vm: &mut Vm, name: Option<Value>) -> Result<Sym> {
    name.ok_or_else(|| vm.argument_error("no method name given")).and_then(|name| vm.to_symbol(name))
}

fn send(vm: &mut Vm, this: Value, name: Option<Value>, arguments: &[Value], call: Call) -> Result<Value> {
    let name = message_name(vm, name)?;
    match vm.callers_refined_method(vm.class_of(this), name) {
        Some(method) => vm.invoke(method, this, arguments, call),
        None => vm.call_with(this, name, arguments, call),
    }
}

fn public_send(vm: &mut Vm, this: Value, name: Option<Value>, arguments: &[Value], call: Call) -> Result<Value> {
    let name = message_name(vm, name)?;
    match vm.callers_refined_method(vm.class_of(this), name).filter(|method| method.visibility == Visibility::Public) {
        Some(method) => vm.invoke(method, this, arguments, call),
        None => vm.call_public(this, name, arguments, call),
    }
}

fn method_missing(vm: &mut Vm, this: Value, name: Option<Value>, arguments: &[Value]) -> Result<Value> {
    let name = name.and_then(Value::cast).ok_or_else(|| vm.argument_error("no method name given"))?;
    Err(vm.no_method_error(this, name, arguments, vm.missing.replace(Missing::Undefined)))
}

fn responds_to(vm: &mut Vm, this: Value, name: Sym, include_private: Option<bool>) -> Result<bool> {
    let include_private = include_private == Some(true);
    match vm.callers_refined_method(vm.class_of(this), name) {
        Some(method) => Ok(include_private || method.visibility == Visibility::Public),
        None => vm.responds_by_default(this, name, include_private),
    }
}

fn responds_to_missing(_vm: &mut Vm, _this: Value, _name: Value, _include_private: Value) -> bool {
    false
}

fn variables(vm: &mut Vm, this: Value) -> RArray {
    vm.collect_array(vm.variables(this).into_iter().map(|(name, _)| name))
}

fn variable(vm: &mut Vm, this: Value, name: Value) -> Result<Value> {
    let name = NameKind::Instance.check(vm, name, this)?;
    vm.read_variable(this, name)
}

fn has_variable(vm: &mut Vm, this: Value, name: Value) -> Result<bool> {
    let name = NameKind::Instance.check(vm, name, this)?;
    Ok(vm.variable(this, name).is_some())
}

fn set_variable(vm: &mut Vm, this: Value, name: Value, value: Value) -> Result<Value> {
    let name = NameKind::Instance.check(vm, name, this)?;
    vm.assign_variable(this, name, value).map(|()| value)
}

fn remove_variable(vm: &mut Vm, this: Value, name: Value) -> Result<Value> {
    let name = NameKind::Instance.check(vm, name, this)?;
    vm.check_frozen(this)?;
    vm.remove_variable(this, name).ok_or_else(|| {
        let message = format!("instance variable {} not defined for {}", vm.text_of(name), vm.describe(this));
        vm.name_error(message, name.into(), this)
    })
}

fn to_s(vm: &mut Vm, this: Value) -> String {
    vm.describe(this)
}

fn variables_to_inspect(vm: &mut Vm, this: Value) -> Result<Vec<Sym>> {
    let chosen = vm.call_if_responds(this, "instance_variables_to_inspect", &[])?.and_then(Value::non_nil);
    let names = vm.variables(this).into_iter().map(|(name, _)| name);
    match chosen.map(|chosen| chosen.cast::<RArray>().ok_or(chosen)) {
        None => Ok(names.collect()),
        Some(Ok(chosen)) => Ok(names.filter(|name| chosen.as_slice(vm).contains(&name.value())).collect()),
        Some(Err(other)) => Err(vm.type_error(format!(
            "Expected #instance_variables_to_inspect to return an Array or nil, but it returned {}",
            vm.class_name_of(other)
        ))),
    }
}

fn inspect(vm: &mut Vm, this: Value) -> Result<String> {
    let (names, opening) = (variables_to_inspect(vm, this)?, vm.describe(this));
    let Some(opening) = opening.strip_suffix('>').filter(|_| !names.is_empty()) else { return Ok(opening) };
    let shown = vm.guard_recursion("inspect", this, Value::NIL, |vm| {
        let show = |name| {
            let value = vm.inspect_text(vm.variable(this, name).into())?;
            Ok(format!("{}={value}", vm.text_of(name)))
        };
        Ok(names.into_iter().map(show).collect::<Result<Vec<_>>>()?.join(", "))
    })?;
    Ok(format!("{opening} {}>", shown.as_deref().unwrap_or("...")))
}
