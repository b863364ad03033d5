//! Everything that depends on the operating system or the processor, behind safe functions.
#![allow(unsafe_code)]

pub mod clock;
pub mod machine;
pub mod math;
pub mod memory;
pub mod waiting;
