//! Loading the code that comes with Balas.

pub mod install;
pub mod library;
mod outline;
pub mod primitive;
