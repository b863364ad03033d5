//! IO. The native layer is thin: buffered streams, lines and printing. Options, encodings and the less common
//! methods are in `lib/core/io.rb` and `lib/core/io/`.

mod argf;
pub mod capture;
mod copying;
mod flushing;
pub mod globals;
pub mod lines;
mod opening;
pub mod printing;
mod readiness;
mod reading;
pub mod stream;
pub mod writers;
mod writing;

use crate::eval::Vm;

pub fn install(vm: &mut Vm) {
    stream::install(vm);
    opening::install(vm);
    reading::install(vm);
    readiness::install(vm);
    lines::install(vm);
    writing::install(vm);
    copying::install(vm);
    printing::install(vm);
    globals::install(vm);
    argf::install(vm);
}
