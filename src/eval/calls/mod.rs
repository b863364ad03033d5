//! Calls: finding a method, giving it its arguments and running it, and the same for blocks.

pub mod block;
pub mod invoke;
pub mod lookup;
pub mod method;
pub mod native;
mod originals;
pub mod parameters;
pub mod proc;
pub mod refine;
pub mod signature;
