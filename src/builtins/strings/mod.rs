//! Strings, Symbols and encodings.

mod basics;
mod bytes;
mod case;
mod chars;
mod compose;
mod each;
mod encodings;
mod format;
mod index;
mod pack;
mod quoting;
mod sequence;
mod string_io;
mod symbol;
mod transcoding;
mod translate;
mod trim;
mod unpack;

pub use encodings::{default_external, default_internal, encoding_object, to_encoding};

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[("stringio", string_io::install)];

const STRING_METHODS: &[&[Row]] = &[
    basics::METHODS,
    bytes::METHODS,
    case::METHODS,
    compose::METHODS,
    each::METHODS,
    format::METHODS,
    index::METHODS,
    quoting::METHODS,
    sequence::METHODS,
    translate::METHODS,
    trim::METHODS,
    unpack::METHODS,
];

pub(super) fn install(vm: &mut Vm) {
    encodings::install(vm);
    let (string, symbol) = (vm.classes.string, vm.classes.symbol);
    for rows in STRING_METHODS {
        vm.define_methods(string, rows);
    }
    vm.define_private_methods(string, basics::PRIVATE_METHODS);
    vm.define_singleton_methods(string, basics::SINGLETON_METHODS);
    vm.define_methods(vm.classes.array, pack::METHODS);
    vm.define_methods(symbol, symbol::METHODS);
    vm.define_singleton_methods(symbol, symbol::SINGLETON_METHODS);
    vm.define_undefined(vm.singleton_class_of(symbol.into()), "new");
    for rows in [basics::KERNEL_FUNCTIONS, format::KERNEL_FUNCTIONS] {
        vm.define_module_functions(vm.classes.kernel, rows);
    }
    for rows in [each::PRIMITIVES, format::PRIMITIVES, transcoding::PRIMITIVES] {
        vm.define_primitives(rows);
    }
}
