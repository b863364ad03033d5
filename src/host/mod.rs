//! The interface for Rust programs that run Ruby. `docs/embedding.md` describes it.
//!
//! No raw Value leaves this folder. A host holds handles, each of which is a root and knows its interpreter.

mod builder;
mod convert;
mod error;
pub(crate) mod exit;
mod function;
pub(crate) mod limits;
mod ruby;
mod slots;
mod wrapped;

pub use builder::Builder;
pub use convert::{Bytes, FromRuby, IntoArguments, IntoRuby, Symbol};
pub use error::{Error, ErrorKind, Result};
pub use function::{Function, Method};
pub use limits::Interrupter;
pub use ruby::{Ruby, Value};
pub use wrapped::{Held, Wrapped};
