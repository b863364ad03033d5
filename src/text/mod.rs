//! Algorithms on bytes and numbers that know nothing of the Vm.

mod encoding;

pub use encoding::Encoding;
