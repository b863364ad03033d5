//! Algorithms on bytes and numbers that know nothing of the Vm.

pub mod calendar;
mod encoding;
pub mod float;
pub mod numeral;
pub mod regexp;
pub mod strftime;
pub mod utf8;

pub use encoding::{CharBytes, Encoding, Endian, Scan};
