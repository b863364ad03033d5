//! The operating system, for IO, File, Dir and Process: calls under `Primitive::OS`, their numbers, and paths.

mod constants;
pub mod os;
pub mod path;
mod sandbox;

pub use sandbox::{check_unconfined, confine, is_confined};

use crate::eval::Vm;

pub fn install(vm: &mut Vm) {
    os::install(vm);
    constants::install(vm);
}
