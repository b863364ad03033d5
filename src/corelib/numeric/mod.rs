//! What the four kinds of number share: their representations, and the arithmetic that mixes them.

pub mod arithmetic;
pub mod coerce;
pub mod complex_number;
mod conversion;
pub mod int;
mod iteration;
pub mod ratio;
mod rounding;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    let classes = &vm.classes;
    for class in [classes.integer, classes.float] {
        vm.define_methods(class, arithmetic::METHODS);
    }
    for class in [classes.integer, classes.float, classes.rational] {
        vm.define_methods(class, rounding::METHODS);
    }
    for class in [classes.integer, classes.float, classes.rational, classes.complex] {
        class.allocator.set(Allocator::Undefined);
        vm.define_undefined(vm.singleton_class_of(class.into()), "new");
    }
    vm.define_primitives(coerce::PRIMITIVES);
    iteration::install(vm);
    conversion::install(vm);
}

/// An argument that Ruby limits to a C `int`.
pub fn to_i32(vm: &mut Vm, value: Value) -> Result<i32> {
    let number = vm.to_i64(value)?;
    let excess = if number < 0 { "small" } else { "big" };
    i32::try_from(number).map_err(|_| vm.range_error(format!("integer {number} too {excess} to convert to 'int'")))
}
