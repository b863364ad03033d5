//! Sockets, their addresses, and the names of hosts.

mod address;
pub mod messages;
pub mod names;
pub mod socket;

pub use address::{Address, family_of, header};
