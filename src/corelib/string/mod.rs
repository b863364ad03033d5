//! String. Each file has one kind of method.

mod basics;
mod bytes;
pub mod case;
mod compose;
mod crypt;
pub mod each;
mod find;
mod format;
pub mod index;
pub mod quoting;
mod scrub;
pub mod sequence;
mod split;
mod substitute;
mod translate;
mod trim;
mod unpack;

use crate::eval::prelude::*;

const STRING_METHODS: &[&[Row]] = &[
    basics::METHODS,
    bytes::METHODS,
    case::METHODS,
    compose::METHODS,
    crypt::METHODS,
    each::METHODS,
    format::METHODS,
    index::METHODS,
    quoting::METHODS,
    sequence::METHODS,
    substitute::METHODS,
    translate::METHODS,
    trim::METHODS,
    unpack::METHODS,
];

pub fn install(vm: &mut Vm) {
    let string = vm.classes.string;
    for rows in STRING_METHODS {
        vm.define_methods(string, rows);
    }
    vm.define_private_methods(string, basics::PRIVATE_METHODS);
    vm.define_singleton_methods(string, basics::SINGLETON_METHODS);
    find::install(vm);
    split::install(vm);
    for rows in [basics::KERNEL_FUNCTIONS, format::KERNEL_FUNCTIONS] {
        vm.define_module_functions(vm.classes.kernel, rows);
    }
    for rows in [each::PRIMITIVES, format::PRIMITIVES, quoting::PRIMITIVES, scrub::PRIMITIVES] {
        vm.define_primitives(rows);
    }
}
