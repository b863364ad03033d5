//! The evaluator, and the interface through which native methods use it.
//!
//! `nodes/` holds one handler for each way that a node can run. The rest is what handlers and builtins
//! share: frames, method lookup, calls, errors, conversions and the collector's roots.
//!
//! Whatever takes a `&mut Vm` may run Ruby code, and so may collect. Values in Rust locals and in
//! argument slices survive that. Values that are only in a `Vec` or a `Box` don't: use an `RArray`.

mod allocations;
mod backtrace;
mod binding;
mod block;
mod class_variables;
mod collect;
mod compare;
mod constants;
mod convert;
mod coroutine;
mod cref;
mod define;
mod env;
mod errors;
mod frame;
mod globals;
mod hashing;
mod history;
mod install;
mod invoke;
mod isolation;
pub mod library;
mod lookup;
mod method;
pub mod native;
mod nodes;
#[cfg(feature = "live-library")]
mod outline;
mod parameters;
mod proc;
mod refine;
mod safepoint;
mod signature;
mod stacks;
mod unwind;
#[cfg(test)]
mod verifier_tests;
mod vm;

pub use allocations::Allocation;
pub use backtrace::Location;
pub use binding::Binding;
pub use block::Block;
pub use collect::{Cause, Collector};
pub use convert::IndexRange;
pub use coroutine::{Coroutine, StackSize};
pub use cref::{Cref, CrefKind};
pub use env::Env;
pub use errors::Missing;
pub use frame::Frame;
pub use globals::Global;
pub use history::Record;
pub use invoke::Call;
pub use method::{Body, Method, MethodData, Visibility};
pub use proc::{Proc, ProcBody, ProcData};
pub use stacks::{Context, Stacks};
pub use unwind::{Jump, Result, Suspended, Unwind};
pub use vm::Vm;

/// What nearly every file of builtins needs.
pub mod prelude {
    pub(crate) use super::native::methods;
    pub use super::native::{Keywords, Mut, Nilable, Row};
    pub use super::{Block, Call, IndexRange, Proc, Result, Unwind, Vm};
    pub use crate::object::{
        Allocator, Bignum, Cast, Class, Data, Gc, RArray, RHash, RRange, RString, Replica, Space, Sym, Tracer,
    };
    pub use crate::text::Encoding;
    pub use crate::value::Value;
}
