//! The operating system, for IO, File, Dir and Process: calls under `Primitive::OS`, their numbers, and paths.

mod background;
mod changes;
mod configuration;
mod constants;
pub mod os;
pub mod path;
mod sandbox;
mod terminal;

pub use background::in_background;
pub use changes::{file_changes, note_file_change};
pub use sandbox::{check_unconfined, confine, is_confined};

use crate::eval::Vm;

pub fn install(vm: &mut Vm) {
    os::install(vm);
    constants::install(vm);
    configuration::install(vm);
    terminal::install(vm);
}
