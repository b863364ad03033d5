//! Files, processes and signals.
//!
//! The native layer is thin: buffered streams, path text, and system calls under `Primitive::OS`. Options,
//! encodings and the less common methods are in `lib/`.

mod argf;
mod constants;
mod globals;
mod lines;
mod os;
mod path;
mod pattern;
mod printing;
mod process;
mod reading;
mod sandbox;
mod signal;
mod status;
mod stream;
mod writers;
mod writing;

pub use globals::{Shared, set_last_line};
pub use lines::LineFormat;
pub use printing::{PRINTING_METHODS, write_out};
pub use sandbox::{capture_output, check_unconfined, confine, is_confined, take_captured};
pub use signal::catch_fatal_signals;
pub use writers::{flush_as_last_act, flush_output, flush_writers, prepare_last_flush};

use super::Extension;
use crate::eval::Vm;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(vm: &mut Vm) {
    let os = vm.define_module(vm.primitive, "OS");
    os::install(vm, os);
    process::install(vm, os);
    signal::install(vm, os);
    constants::install(vm, os);
    stream::install(vm);
    reading::install(vm);
    lines::install(vm);
    writing::install(vm);
    printing::install(vm);
    path::install(vm);
    pattern::install(vm);
    status::install(vm);
    globals::install(vm);
    argf::install(vm);
}
