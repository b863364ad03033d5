//! A module's name and ancestors, and mixing one into another.

pub mod autoloading;
mod class_variables;
mod constants;
mod definition;
mod method_lists;
mod refinement;

use bstr::ByteSlice;

use crate::corelib::object::evaluate::class_eval;
use crate::corelib::object::{freeze, is_same};
use crate::corelib::support::names::NameKind;
use crate::corelib::support::objects::{description, ignore};
use crate::eval::prelude::*;

const METHODS: &[Row] = methods! {
    "name" => name,
    "to_s" | "inspect" => to_s,
    "set_temporary_name" => set_temporary_name,
    "singleton_class?" => is_singleton,
    "freeze" => freeze,
    "==" => is_same,
    "===" => has_instance,
    "<=" => is_at_most,
    "<" => is_below,
    ">=" => is_at_least,
    ">" => is_above,
    "<=>" => compare,
    "ancestors" => ancestors,
    "included_modules" => included_modules,
    "include?" => includes,
    "include" => include,
    "prepend" => prepend,
};

const PRIVATE_METHODS: &[Row] = methods! {
    "initialize" => initialize,
    "append_features" => append_features,
    "prepend_features" => prepend_features,
    "extend_object" => extend_object,
    "included" => ignore,
    "prepended" => ignore,
    "extended" => ignore,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, METHODS);
    vm.define_private_methods(vm.classes.module, PRIVATE_METHODS);
    vm.define_singleton_methods(vm.classes.module, methods! { "nesting" => nesting });
    vm.define_undefined(vm.singleton_class_of(vm.classes.module.into()), "allocate");
    vm.define_methods(vm.classes.kernel, methods! { "extend" => extend });
    vm.define_private_methods(vm.singleton_class_of(vm.main), methods! { "include" => include_at_top });
    definition::install(vm);
    method_lists::install(vm);
    constants::install(vm);
    class_variables::install(vm);
    refinement::install(vm);
}

pub fn initialize(vm: &mut Vm, module: Class, block: Option<Block>) -> Result<()> {
    block.map_or(Ok(()), |_| class_eval(vm, module, &[], block).map(drop))
}

fn nesting(vm: &mut Vm, _this: Value) -> RArray {
    let scopes = vm.program_frame().into_iter().flat_map(|frame| frame.cref().nesting());
    vm.collect_array(scopes.filter(|(cref, _)| cref.parent.is_some()).map(|(_, class)| class))
}

fn name(_vm: &mut Vm, module: Class) -> Option<RString> {
    module.name()
}

fn to_s(vm: &mut Vm, module: Class) -> Result<RString> {
    let text = match (module.name(), vm.refined_class(module).zip(refinement::REFINER.get(vm, module))) {
        _ if module.attached().is::<Class>() => format!("#<Class:{}>", vm.inspect_text(module.attached())?),
        (_, Some((target, refiner))) => {
            format!("#<refinement:{}@{}>", vm.inspect_text(target.into())?, vm.inspect_text(refiner.into())?)
        }
        (Some(name), _) => return Ok(name.duplicate(vm)),
        _ => vm.class_name(module),
    };
    Ok(description(vm, text))
}

fn set_temporary_name(vm: &mut Vm, module: Class, name: Value) -> Result<Class> {
    if module.name_is_permanent.get() {
        return Err(vm.runtime_error("can't change permanent name"));
    }
    let name = name.non_nil().map(|name| vm.to_string(name)).transpose()?;
    match name.map(|name| name.bytes(vm)) {
        Some([]) => return Err(vm.argument_error("empty class/module name")),
        Some(text)
            if text.strip_prefix(b"::").unwrap_or(text).split_str("::").all(|part| NameKind::Constant.allows(part)) =>
        {
            return Err(vm.argument_error("the temporary name must not be a constant path to avoid confusion"));
        }
        _ => {}
    }
    let mut waiting = vec![(module, name.map(|name| name.text(vm).into_owned()))];
    let mut renamed = vec![module];
    while let Some((module, name)) = waiting.pop() {
        module.set_name(name.as_ref().map(|name| vm.interned_string(name.as_bytes(), Encoding::UTF_8)), false);
        for (&key, constant) in &module.tables().constants {
            let is_temporary = |inner: &Class| !inner.name_is_permanent.get() && !renamed.contains(inner);
            if let Some(inner) = constant.value.cast().filter(is_temporary) {
                renamed.push(inner);
                waiting.push((inner, name.as_ref().map(|name| format!("{name}::{}", vm.text_of(key)))));
            }
        }
    }
    Ok(module)
}

fn is_singleton(_vm: &mut Vm, module: Class) -> bool {
    module.is_singleton()
}

fn has_instance(vm: &mut Vm, module: Class, value: Value) -> bool {
    vm.is_a(value, module)
}

/// -1 for a descendant, 1 for an ancestor, and nil for a stranger.
fn compare(_vm: &mut Vm, module: Class, other: Value) -> Option<i64> {
    match other.cast::<Class>()? {
        other if other == module => Some(0),
        other if module.inherits(other) => Some(-1),
        other => other.inherits(module).then_some(1),
    }
}

fn relation(vm: &mut Vm, module: Class, other: Value, holds: fn(i64) -> bool) -> Result<Option<bool>> {
    if !other.is::<Class>() {
        return Err(vm.type_error("compared with non class/module"));
    }
    Ok(compare(vm, module, other).map(holds))
}

fn is_at_most(vm: &mut Vm, module: Class, other: Value) -> Result<Option<bool>> {
    relation(vm, module, other, |order| order <= 0)
}

fn is_below(vm: &mut Vm, module: Class, other: Value) -> Result<Option<bool>> {
    relation(vm, module, other, |order| order < 0)
}

fn is_at_least(vm: &mut Vm, module: Class, other: Value) -> Result<Option<bool>> {
    relation(vm, module, other, |order| order >= 0)
}

fn is_above(vm: &mut Vm, module: Class, other: Value) -> Result<Option<bool>> {
    relation(vm, module, other, |order| order > 0)
}

fn ancestors(vm: &mut Vm, module: Class) -> RArray {
    vm.collect_array(module.ancestors())
}

fn included_modules(vm: &mut Vm, module: Class) -> RArray {
    vm.collect_array(module.ancestors().filter(|&ancestor| ancestor.is_module() && ancestor != module))
}

/// A module that is not a class.
pub fn expect_module(vm: &Vm, value: Value) -> Result<Class> {
    value.cast::<Class>().filter(|module| module.is_module()).ok_or_else(|| vm.wrong_type_error(value, "Module"))
}

fn includes(vm: &mut Vm, module: Class, other: Value) -> Result<bool> {
    let other = expect_module(vm, other)?;
    Ok(other != module && module.inherits(other))
}

/// Checks every module, then calls both `hooks` on each, the last module first.
fn mix(vm: &mut Vm, target: Value, modules: &[Value], refusal: &str, hooks: [&'static str; 2]) -> Result<Value> {
    if modules.is_empty() {
        return Err(vm.arity_error(0, 1, None));
    }
    for &module in modules {
        if vm.is_a(expect_module(vm, module)?, vm.classes.refinement) {
            return Err(vm.type_error(format!("Cannot {refusal} refinement")));
        }
    }
    for &module in modules.iter().rev() {
        for hook in hooks {
            vm.call(module, hook, &[target])?;
        }
    }
    Ok(target)
}

fn include(vm: &mut Vm, this: Value, modules: &[Value]) -> Result<Value> {
    mix(vm, this, modules, "include", ["append_features", "included"])
}

fn prepend(vm: &mut Vm, this: Value, modules: &[Value]) -> Result<Value> {
    mix(vm, this, modules, "prepend", ["prepend_features", "prepended"])
}

fn extend(vm: &mut Vm, this: Value, modules: &[Value]) -> Result<Value> {
    mix(vm, this, modules, "extend object with", ["extend_object", "extended"])
}

/// Object, or in a file that `load` has wrapped, the wrapper.
pub fn top_level_class(vm: &Vm, main: Value) -> Class {
    vm.variable(main, "wrapper").and_then(Value::cast).unwrap_or(vm.classes.object)
}

fn include_at_top(vm: &mut Vm, main: Value, modules: &[Value]) -> Result<Value> {
    include(vm, top_level_class(vm, main).into(), modules)
}

fn append_features(vm: &mut Vm, module: Value, target: Class) -> Result<Value> {
    vm.mix_in(target, expect_module(vm, module)?, false).map(|()| module)
}

fn prepend_features(vm: &mut Vm, module: Value, target: Class) -> Result<Value> {
    vm.mix_in(target, expect_module(vm, module)?, true).map(|()| module)
}

fn extend_object(vm: &mut Vm, module: Value, object: Value) -> Result<Value> {
    let singleton = vm.singleton_class(object)?;
    if object.is_heap() {
        vm.check_frozen(object)?;
    }
    append_features(vm, module, singleton).map(|_| object)
}
