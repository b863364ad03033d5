//! Balas, a small Ruby interpreter whose heap you can see into.
//!
#![doc = include_str!("../docs/embedding.md")]

mod cli;
mod corelib;
mod eval;
mod heap;
mod host;
mod inspection;
mod object;
mod platform;
mod repl;
mod stdlib;
mod syntax;
mod text;
mod value;

pub use cli::run_command_line;
pub use host::{
    Builder, Bytes, Error, ErrorKind, FromRuby, Function, Held, Interrupter, IntoArguments, IntoRuby, Method, Result,
    Ruby, Symbol, Value, Wrapped,
};
#[doc(hidden)]
pub use platform::memory::WatchedAllocator as CommandLineAllocator;
