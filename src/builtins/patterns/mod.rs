//! Regexps, their matches, and the methods of String that take a pattern.

mod find;
mod last_match;
mod match_data;
mod needle;
mod regexp;
mod scanner;
mod search;
mod split;
mod substitute;

pub use find::match_span;
pub use regexp::Regexp;

use super::Extension;
use crate::eval::prelude::*;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[("strscan", scanner::install)];

pub(super) fn install(vm: &mut Vm) {
    regexp::install(vm);
    match_data::install(vm);
    last_match::install(vm);
    find::install(vm);
    split::install(vm);
    vm.define_methods(vm.classes.string, substitute::METHODS);
}
