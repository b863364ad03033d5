//! Objects, modules, methods, exceptions and loading code.

mod autoload;
mod backtrace;
mod binding;
mod class;
mod class_variables;
mod constants;
mod control;
mod copy;
mod definition;
mod evaluate;
mod exception;
mod load_path;
mod method;
mod method_lists;
mod module;
mod names;
mod object;
mod parameters;
mod primitives;
mod proc;
mod refinement;
mod require;
mod runtime;
mod truth;

pub use backtrace::slice_backtrace;
pub use control::run_at_exit_handlers;
pub use load_path::note_real_path;
pub(super) use require::{built_in_libraries, require_built_in};

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(vm: &mut Vm) {
    object::install(vm);
    copy::install(vm);
    truth::install(vm);
    control::install(vm);
    evaluate::install(vm);
    binding::install(vm);
    module::install(vm);
    class::install(vm);
    definition::install(vm);
    method_lists::install(vm);
    constants::install(vm);
    class_variables::install(vm);
    refinement::install(vm);
    method::install(vm);
    proc::install(vm);
    exception::install(vm);
    backtrace::install(vm);
    require::install(vm);
    autoload::install(vm);
    runtime::install(vm);
    primitives::install(vm);
}

/// The default for a hook, such as `inherited`.
fn ignore(_vm: &mut Vm, _this: Value, _argument: Value) {}

/// A description such as `#<Foo>`, which is US-ASCII unless it holds a name that isn't.
fn description(vm: &Vm, text: impl AsRef<[u8]>) -> RString {
    let text = text.as_ref();
    vm.new_string_in(text, if text.is_ascii() { Encoding::US_ASCII } else { Encoding::UTF_8 })
}

/// What `source_location` answers.
fn source_location(vm: &Vm, (path, line): (RString, i32)) -> RArray {
    vm.new_array_from(&[path.into(), Value::fixnum(line.into())])
}
