//! Balas, a small Ruby interpreter whose heap you can see into.
//!
#![doc = include_str!("../docs/embedding.md")]

pub mod builtins;
pub mod cli;
pub mod eval;
pub mod heap;
mod host;
pub mod object;
pub mod platform;
pub mod syntax;
pub mod text;
pub mod value;

pub use host::{
    Builder, Bytes, Error, ErrorKind, FromRuby, Function, Held, Interrupter, IntoArguments, IntoRuby, Method, Result,
    Ruby, Symbol, Value, Wrapped,
};
