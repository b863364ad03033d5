//! Algorithms on bytes and numbers that know nothing of the Vm.

pub mod armor;
pub mod calendar;
pub mod case;
mod encoding;
pub mod float;
pub mod long;
pub mod numeral;
pub mod printf;
pub mod product;
pub mod quote;
pub mod regexp;
pub mod search;
pub mod selector;
pub mod stepwise;
pub mod strftime;
pub mod successor;
pub mod template;
pub mod transcode;
pub mod utf8;
pub mod watch;

pub use encoding::{CharBytes, Encoding, Endian, Scan};
