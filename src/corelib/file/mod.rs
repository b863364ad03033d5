//! File. Opening one, and most of its class methods, are in `lib/core/file.rb`.

mod path;
mod pattern;
mod status;

use crate::eval::Vm;

pub fn install(vm: &mut Vm) {
    path::install(vm);
    pattern::install(vm);
    status::install(vm);
}
