//! The evaluator's conversions and checks, for library code in Ruby. Unlike the methods that they stand
//! for, these work on a BasicObject and can't be redefined.

use crate::eval::prelude::*;

const PRIMITIVES: Primitives = primitives! { "":
    "to_int" => to_int,
    "to_long" => converted::<i64>,
    "to_float" => converted::<f64>,
    "to_str" => converted::<RString>,
    "to_ary" => converted::<RArray>,
    "to_hash" => converted::<RHash>,
    "to_sym" => converted::<Sym>,
    "try_convert" => try_convert,
    "convert" => convert,
    "class_of" => class_of,
    "check_frozen" => check_frozen,
    "equal" => equal,
    "compare" => compare,
    "inspect_of" => inspect_of,
    "to_s_of" => to_s_of,
    "describe" => describe,
    "responds_to?" => responds_to,
    "guard_recursion" => guard_recursion,
    "warn_here" => warn_here,
    "warn_deprecated" => warn_deprecated,
    "hidden" => hidden,
    "set_hidden" => set_hidden,
    "call" => call_by_name,
};

pub fn install(vm: &Vm) {
    vm.define_primitives(PRIMITIVES);
    vm.define_constant(vm.primitive, "ABSENT", vm.new_object(vm.classes.object).value().frozen());
}

/// The parameter's type does the work.
fn converted<T>(_vm: &mut Vm, _this: Value, value: T) -> T {
    value
}

fn to_int(vm: &mut Vm, _this: Value, value: Value) -> Result<Value> {
    vm.to_integer(value)
}

/// What `method` gives, if there is one. It must be a `class`, or else nil where that is allowed.
fn conversion(vm: &mut Vm, value: Value, class: Class, method: Sym, allows_nil: bool) -> Result<Option<Value>> {
    if vm.is_a(value, class) {
        return Ok(Some(value));
    }
    match vm.call_if_responds(value, method, &[])? {
        Some(result) if !(vm.is_a(result, class) || (allows_nil && result.is_nil())) => {
            Err(vm.bad_conversion_error(value, &vm.class_name(class), &vm.text_of(method), result))
        }
        result => Ok(result),
    }
}

fn try_convert(vm: &mut Vm, _this: Value, value: Value, class: Class, method: Sym) -> Result<Option<Value>> {
    conversion(vm, value, class, method, true)
}

fn convert(vm: &mut Vm, _this: Value, value: Value, class: Class, method: Sym) -> Result<Value> {
    conversion(vm, value, class, method, false)?
        .ok_or_else(|| vm.no_conversion_error(value, &vm.class_name(class), &vm.text_of(method)))
}

fn class_of(vm: &mut Vm, _this: Value, value: Value) -> Class {
    vm.real_class_of(value)
}

fn check_frozen(vm: &mut Vm, _this: Value, value: Value) -> Result<Value> {
    vm.check_frozen(value).map(|()| value)
}

fn equal(vm: &mut Vm, _this: Value, left: Value, right: Value) -> Result<bool> {
    vm.equal(left, right)
}

fn compare(vm: &mut Vm, _this: Value, left: Value, right: Value) -> Result<std::cmp::Ordering> {
    vm.compare(left, right)
}

fn inspect_of(vm: &mut Vm, _this: Value, value: Value) -> Result<RString> {
    vm.inspect(value)
}

fn to_s_of(vm: &mut Vm, _this: Value, value: Value) -> Result<RString> {
    vm.stringify(value)
}

fn describe(vm: &mut Vm, _this: Value, value: Value) -> String {
    vm.describe(value)
}

fn responds_to(vm: &mut Vm, _this: Value, value: Value, name: Sym, include_private: Option<bool>) -> Result<bool> {
    vm.responds_to(value, name, include_private == Some(true))
}

fn guard_recursion(
    vm: &mut Vm,
    _this: Value,
    purpose: Sym,
    subject: Value,
    other: Value,
    fallback: Value,
    block: Block,
) -> Result<Value> {
    Ok(vm.guard_recursion(purpose, subject, other, |vm| vm.call_block(block, &[]))?.unwrap_or(fallback))
}

fn warn_here(vm: &mut Vm, _this: Value, message: RString) -> Result<()> {
    let message = message.text(vm).into_owned();
    vm.warn(message)
}

fn warn_deprecated(vm: &mut Vm, _this: Value, message: RString) -> Result<()> {
    let message = message.text(vm).into_owned();
    vm.warn_deprecated(message)
}

fn hidden(vm: &mut Vm, _this: Value, object: Value, name: Sym) -> Option<Value> {
    vm.variable(object, name).filter(|value| !value.is_internal())
}

fn set_hidden(vm: &mut Vm, _this: Value, object: Value, name: Sym, value: Value) -> Value {
    vm.set_variable(object, name, value);
    value
}

/// For a primitive that is chosen as the program runs, by a Symbol such as `:"OS.getuid"`.
fn call_by_name(vm: &mut Vm, _this: Value, path: Sym, arguments: &[Value], call: Call) -> Result<Value> {
    let path = vm.text_of(path).into_owned();
    vm.call_primitive_at(&path, arguments, call)
}
