//! Frames and scopes: what running code stands on, and what it can see.

pub mod binding;
pub mod coroutine;
pub mod cref;
pub mod env;
pub mod frame;
pub mod safepoint;
pub mod sampling;
pub mod stacks;
