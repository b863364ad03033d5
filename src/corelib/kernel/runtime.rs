//! The constants and variables that describe this Ruby, and its main object.

use std::cell::Cell;

use crate::corelib::support::objects::description;
use crate::eval::prelude::*;

const RUBY_VERSION: &str = "4.0.0";
const RELEASE_DATE: &str = "2025-12-25";
const ENGINE_VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn install(vm: &Vm) {
    define_version(vm);
    define_verbosity(vm);
    vm.define_singleton_methods(vm.main, methods! { "to_s" | "inspect" => main_to_s });
    vm.define_module_functions(vm.classes.kernel, methods! { "global_variables" => global_variables });
    vm.define_primitives(primitives! { "Kernel": "watchers" => watchers });
    vm.define_primitives(primitives! { "Warning": "category_on?" => is_category_on, "set_category" => set_category });
    vm.splice_module(vm.singleton_class_of(vm.classes.warning.into()), vm.classes.warning, false);
}

fn define_version(vm: &Vm) {
    let platform = match (std::env::consts::ARCH, std::env::consts::OS) {
        ("aarch64", "macos") => "arm64-darwin".to_owned(),
        (processor, "macos") => format!("{processor}-darwin"),
        (processor, system) => format!("{processor}-{system}"),
    };
    let text = |text: &str| vm.new_string_in(text.as_bytes(), Encoding::US_ASCII).value().frozen();
    let facts = [
        ("RUBY_VERSION", text(RUBY_VERSION)),
        ("RUBY_PATCHLEVEL", Value::fixnum(0)),
        ("RUBY_RELEASE_DATE", text(RELEASE_DATE)),
        ("RUBY_REVISION", text(ENGINE_VERSION)),
        ("RUBY_ENGINE", text("balas")),
        ("RUBY_ENGINE_VERSION", text(ENGINE_VERSION)),
        ("RUBY_PLATFORM", text(&platform)),
        ("RUBY_DESCRIPTION", text(&format!("balas {ENGINE_VERSION} (Ruby {RUBY_VERSION}) [{platform}]"))),
        ("RUBY_COPYRIGHT", text("balas - free software under the MIT licence")),
    ];
    let ruby = vm.define_module(vm.classes.object, "Ruby");
    for (name, value) in facts {
        vm.define_constant(vm.classes.object, name, value);
        vm.define_constant(ruby, name.trim_start_matches("RUBY_"), value);
    }
}

fn define_verbosity(vm: &Vm) {
    vm.global("$VERBOSE").with_getter(|vm| Ok(vm.settings.verbosity.get())).with_setter(|vm, _, level| {
        vm.settings.verbosity.set(if level.is_truthy() { Value::TRUE } else { level });
        Ok(Value::NIL)
    });
    let level =
        |vm: &mut Vm| Ok(Value::fixnum(i64::from(!vm.settings.verbosity.get().is_nil()) + i64::from(vm.is_verbose())));
    vm.global("$-W").with_getter(level).read_only();
    vm.global("$DEBUG").with_value(false);
    vm.global("$=")
        .with_getter(|vm| vm.warn_deprecated("variable $= is no longer effective").and(Ok(Value::FALSE)))
        .with_setter(|vm, _, _| vm.warn_deprecated("variable $= is no longer effective; ignored").and(Ok(Value::NIL)));
    for (alias, name) in [("$-v", "$VERBOSE"), ("$-w", "$VERBOSE"), ("$-d", "$DEBUG")] {
        vm.alias_global(alias, name);
    }
}

/// Nil if there is no such category of warnings.
fn is_category_on(vm: &mut Vm, _this: Value, name: Sym) -> Option<bool> {
    vm.settings.warnings.named(vm.name_of(name)).map(Cell::get)
}

fn set_category(vm: &mut Vm, _this: Value, name: Sym, is_on: bool) {
    if let Some(category) = vm.settings.warnings.named(vm.name_of(name)) {
        category.set(is_on);
    }
}

fn main_to_s(vm: &mut Vm, _this: Value) -> RString {
    description(vm, "main")
}

fn global_variables(vm: &mut Vm, _this: Value) -> RArray {
    let captures = ["$1", "$2", "$3", "$4", "$5", "$6", "$7", "$8", "$9"].map(|name| vm.sym(name));
    vm.collect_array(vm.all_globals().into_iter().map(|(name, _)| name).chain(captures))
}

/// What `trace_var` has attached to a variable, as an Array that it can change.
fn watchers(vm: &mut Vm, _this: Value, name: Sym) -> RArray {
    vm.global(name).watchers(vm)
}
