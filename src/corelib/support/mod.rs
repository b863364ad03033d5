//! What several core classes share. Nothing here imports a class.

pub mod bisect;
pub mod chars;
pub mod collections;
pub mod decimal;
pub mod items;
pub mod members;
pub mod names;
pub mod objects;
pub mod packing;
pub mod parameters;
mod primitives;
pub mod scratch;
pub mod sort;
pub mod structural;
pub mod sum;

use crate::eval::Vm;

pub fn install(vm: &Vm) {
    primitives::install(vm);
    sum::install(vm);
}
