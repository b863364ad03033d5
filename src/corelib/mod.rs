//! The core classes' native methods. Each is a plain function and one row in its class's table.
//!
//! A class's Ruby methods are under the same name in `lib/core/`, and its tests in `spec/core/`.

mod array;
mod binding;
mod class;
mod comparable;
mod complex;
pub mod encoding;
mod enumerable;
mod enumerator;
mod exception;
mod file;
mod float;
pub mod gc;
mod hash;
mod integer;
pub mod io;
mod kernel;
mod marshal;
mod math;
mod method;
mod module;
mod nil_true_false;
pub mod numeric;
mod object;
pub mod object_space;
mod proc;
mod process;
mod ractor;
mod random;
mod range;
mod rational;
pub mod regexp;
mod require;
mod set;
mod signal;
pub mod string;
mod r#struct;
pub mod support;
mod symbol;
pub mod system;
pub mod thread;
pub mod time;

pub use gc::finalizers::run_exit_finalizers;
pub use io::capture::{capture_output, release_input, take_captured};
pub use io::printing::write_out;
pub use io::writers::{flush_as_last_act, flush_output, flush_writers, is_output_at_rest, prepare_last_flush};
pub use kernel::run_at_exit_handlers;
pub use process::{ChildCare, allow_fork, allow_title};
pub use ractor::{RactorName, answer_other_ractors, ask_other_ractors, finish_ractors, refuse_ractors, stop_ractors};
pub use require::{disable_gems, note_real_path};
pub use signal::catch_fatal_signals;
pub use system::confine;
pub use thread::{finish_threads, wait_for};

use crate::eval::Vm;

/// Gives a bare Vm its core library. It runs no Ruby code. A class imports only from those above it here.
pub fn install(vm: &mut Vm) {
    support::install(vm);
    encoding::install(vm);
    object::install(vm);
    nil_true_false::install(vm);
    comparable::install(vm);
    method::install(vm);
    proc::install(vm);
    binding::install(vm);
    module::install(vm);
    class::install(vm);
    exception::install(vm);
    thread::install(vm);
    system::install(vm);
    require::install(vm);
    gc::install(vm);
    object_space::install(vm);
    kernel::install(vm);
    numeric::install(vm);
    math::install(vm);
    integer::install(vm);
    float::install(vm);
    rational::install(vm);
    complex::install(vm);
    random::install(vm);
    time::install(vm);
    regexp::install(vm);
    io::install(vm);
    file::install(vm);
    signal::install(vm);
    string::install(vm);
    symbol::install(vm);
    enumerable::install(vm);
    enumerator::install(vm);
    array::install(vm);
    hash::install(vm);
    range::install(vm);
    r#struct::install(vm);
    set::install(vm);
    marshal::install(vm);
    ractor::install(vm);
    process::install(vm);
    vm.index_library();
}
