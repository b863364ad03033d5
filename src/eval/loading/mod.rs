//! Loading the code that comes with Balas.

pub mod install;
pub mod library;

#[cfg(feature = "live-library")]
mod outline;
