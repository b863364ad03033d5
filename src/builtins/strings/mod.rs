//! Strings, Symbols and encodings.

mod encodings;

pub use encodings::{default_external, default_internal, encoding_object, find_encoding, to_encoding};

use super::Extension;
use crate::eval::Vm;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(vm: &mut Vm) {
    encodings::install(vm);
}
