//! Numbers and time.

mod arithmetic;
mod bits;
mod clock;
mod coerce;
mod comparable;
mod complex;
mod conversion;
mod digest;
mod float;
mod int;
mod integer;
mod iteration;
mod math;
mod random;
mod rational;
mod rounding;
mod time;

use int::Int;
pub(super) use random::random_below;

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[("digest", digest::install)];

pub(super) fn install(vm: &mut Vm) {
    let classes = &vm.classes;
    vm.define_methods(classes.comparable, comparable::METHODS);
    vm.define_methods(classes.integer, bits::METHODS);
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
    integer::install(vm);
    float::install(vm);
    rational::install(vm);
    complex::install(vm);
    iteration::install(vm);
    conversion::install(vm);
    math::install(vm);
    random::install(vm);
    clock::install(vm);
    time::install(vm);
}

/// An argument that Ruby limits to a C `int`.
fn to_i32(vm: &mut Vm, value: Value) -> Result<i32> {
    let number = vm.to_i64(value)?;
    let excess = if number < 0 { "small" } else { "big" };
    i32::try_from(number).map_err(|_| vm.range_error(format!("integer {number} too {excess} to convert to 'int'")))
}
