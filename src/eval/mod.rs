//! The evaluator, and the interface through which native methods use it.
//!
//! `nodes/` holds one handler for each way that a node can run. The other folders are what handlers and
//! native methods share.
//!
//! Whatever takes a `&mut Vm` may run Ruby code, and so may collect. Values in Rust locals and in
//! argument slices survive that. Values that are only in a `Vec` or a `Box` don't: use an `RArray`.

mod calls;
mod definitions;
mod errors;
mod frames;
mod loading;
mod memory;
mod nodes;
mod protocols;
mod vm;

pub use calls::block::{Block, Call};
pub use calls::method::{Body, Method, MethodData, Standing, Visibility};
pub use calls::native;
pub use calls::proc::{Proc, ProcBody, ProcData};
pub use calls::refine::REFINED_CLASS;
pub use definitions::globals::Global;
pub use definitions::isolation::WITHHELD;
pub use errors::Missing;
pub use errors::backtrace::{FRAMES, Location};
pub use errors::unwind::{Jump, Result, Suspended, Unwind};
pub use frames::binding::Binding;
pub use frames::coroutine::{Coroutine, StackSize};
pub use frames::cref::{Cref, CrefKind};
pub use frames::env::Env;
pub use frames::frame::Frame;
pub use frames::sampling::{Moment, Peephole, StackWatch, Step};
pub use frames::stacks::{Context, MachineState, Stacks};
pub use loading::library;
pub use loading::primitive::{Primitive, Primitives};
pub(crate) use loading::primitive::{primitive, primitives};
pub use memory::allocations::Allocation;
pub use memory::collect::{Cause, Collector, Watcher};
pub use memory::history::Record;
pub use protocols::convert::IndexRange;
pub use vm::Vm;

/// What nearly every file of native methods needs.
pub mod prelude {
    pub(crate) use super::native::methods;
    pub use super::native::{Keywords, Mut, Nilable, Row};
    pub use super::{Block, Call, IndexRange, Primitive, Primitives, Proc, Result, Unwind, Vm};
    pub(crate) use super::{primitive, primitives};
    pub use crate::object::{
        Allocator, Bignum, Cast, Class, Data, Gc, Hidden, RArray, RHash, RRange, RString, Replica, Space, Sym, Tracer,
    };
    pub use crate::text::Encoding;
    pub use crate::value::Value;
}
