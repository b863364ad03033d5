//! Constants that are defined by requiring a file when they are first used.

use super::paths::{as_path, path_string, to_path};
use super::search::built_in;
use super::{is_loaded_or_loading, require, wait_for_other_threads};
use crate::corelib::module::autoloading::{loading_elsewhere, while_loading};
use crate::corelib::support::names::NameKind;
use crate::eval::prelude::*;
use crate::object::Constant;

const MODULE: &[Row] = methods! { "autoload" => autoload, "autoload?" => waiting_feature };
const FUNCTIONS: &[Row] = methods! { "autoload" => autoload_here, "autoload?" => waiting_feature_here };
const PRIMITIVES: Primitives =
    primitives! { "Require": "autoload_constant" => load, "autoload_pending?" => is_pending };

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, MODULE);
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
    vm.define_primitives(PRIMITIVES);
}

fn entry(module: Class, name: Sym) -> Option<Constant> {
    module.tables().constants.get(&name).copied()
}

fn autoload(vm: &mut Vm, module: Class, name: Sym, feature: Value) -> Result<()> {
    let feature = to_path(vm, feature)?;
    if !NameKind::Constant.allows(vm.name_of(name)) {
        let message = format!("autoload must be constant name: {}", vm.text_of(name));
        return Err(vm.name_error(message, name.into(), module.into()));
    } else if feature.as_os_str().is_empty() {
        return Err(vm.argument_error("empty file name"));
    } else if entry(module, name).is_some_and(|known| known.value != Value::UNDEF || !known.autoload.is::<RString>()) {
        return Ok(());
    }
    vm.check_frozen(module)?;
    let old = entry(module, name).unwrap_or(Constant::new(Value::UNDEF));
    let autoload = path_string(vm, &feature).value().frozen();
    let location = vm.program_location().map(|location| (location.source.path(), location.line()));
    vm.store_constant(module, name, Constant { autoload, location, ..old });
    vm.call(module, "const_added", &[name.into()]).map(drop)
}

fn waiting_feature(vm: &mut Vm, module: Class, name: Sym, inherited: Option<bool>) -> Result<Option<Value>> {
    let mut owners = std::iter::once(module).chain(module.ancestors().filter(|_| inherited != Some(false)));
    match owners.find_map(|owner| Some((owner, entry(owner, name)?))) {
        Some((owner, Constant { value: Value::UNDEF, autoload, .. })) if autoload.is::<RString>() => {
            Ok(is_pending(vm, Value::NIL, owner, name, autoload)?.then_some(autoload))
        }
        Some((owner, _)) => Ok(loading_elsewhere(vm, owner, name)?.map(|waiting| waiting.autoload)),
        None => Ok(None),
    }
}

/// Where the caller's `def` would define.
fn callers_module(vm: &Vm) -> Result<Class> {
    Ok(vm.program_frame().map_or(Ok(vm.classes.object), |frame| frame.cref().definee(vm))?.real())
}

fn autoload_here(vm: &mut Vm, _this: Value, name: Sym, feature: Value) -> Result<()> {
    autoload(vm, callers_module(vm)?, name, feature)
}

fn waiting_feature_here(vm: &mut Vm, _this: Value, name: Sym, inherited: Option<bool>) -> Result<Option<Value>> {
    waiting_feature(vm, callers_module(vm)?, name, inherited)
}

/// To the code that is defining it, a constant doesn't exist yet.
fn is_pending(vm: &mut Vm, _this: Value, module: Class, name: Sym, feature: Value) -> Result<bool> {
    let feature = to_path(vm, feature)?;
    Ok(!vm.is_guarding("autoload", module.into(), name.into()) && !is_loaded_or_loading(vm, &feature)?)
}

fn load(vm: &mut Vm, this: Value, module: Class, name: Sym, feature: RString) -> Result<()> {
    if entry(module, name).is_some_and(|constant| constant.value != Value::UNDEF) {
        return finish_loading(vm, module, name, feature);
    } else if !is_pending(vm, this, module, name, feature.into())? {
        return Ok(());
    }
    let Some(waiting) = entry(module, name) else { return Ok(()) };
    let run = |vm: &mut Vm| while_loading(vm, (module, name), waiting, |vm| require_for(vm, feature));
    if let Err(unwind) = vm.guard_recursion("autoload", module.into(), name.into(), run) {
        // What the file got as far as defining is not to be used. The next use of the constant tries again.
        if let Some(defined) = entry(module, name).filter(|constant| constant.autoload == feature.into()) {
            vm.store_constant(module, name, Constant { value: Value::UNDEF, ..defined });
        }
        return Err(unwind);
    }
    if entry(module, name).is_some_and(|constant| constant.value == Value::UNDEF) {
        vm.remove_constant(module, name);
        let path = vm.constant_path(module, name);
        vm.warn_if_verbose(format!("Expected {} to define {path} but it didn't", feature.text(vm)))?;
    }
    Ok(())
}

/// The program may have its own `require`, which doesn't expect the libraries that CRuby loads before it starts.
fn require_for(vm: &mut Vm, feature: RString) -> Result<Value> {
    if built_in(vm, as_path(vm, feature)).is_some_and(|library| library.is_resident()) {
        require(vm, vm.main, feature.into()).map(Value::from)
    } else {
        vm.call(vm.main, "require", &[feature.into()])
    }
}

/// A constant has its value before its file has run to the end. Other threads must not use it until then.
fn finish_loading(vm: &mut Vm, module: Class, name: Sym, feature: RString) -> Result<()> {
    let feature = to_path(vm, feature.into())?;
    if wait_for_other_threads(vm, &feature)?
        && let Some(constant) = module.tables_mut().constants.get_mut(&name)
    {
        constant.autoload = Value::NIL;
    }
    Ok(())
}
