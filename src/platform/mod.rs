//! Everything that depends on the operating system or the processor, behind safe functions.
#![allow(unsafe_code)]

pub mod accounts;
pub mod alarm;
pub mod calls;
pub mod clock;
pub mod configuration;
pub mod descriptor;
pub mod machine;
pub mod math;
pub mod memory;
pub mod network;
pub mod process;
pub mod signal;
pub mod terminal;
pub mod waiting;
pub mod zlib;
