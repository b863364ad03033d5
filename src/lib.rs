//! Balas, a small Ruby interpreter whose heap you can see into.

pub mod builtins;
pub mod eval;
pub mod heap;
pub mod host;
pub mod object;
pub mod platform;
pub mod syntax;
pub mod text;
pub mod value;
