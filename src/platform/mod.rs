//! Everything that depends on the operating system or the processor, behind safe functions.
#![allow(unsafe_code)]

pub mod accounts;
pub mod alarm;
pub mod calls;
pub mod clock;
pub mod configuration;
pub mod container;
pub mod crypt;
pub mod descriptor;
pub mod environment;
pub mod machine;
pub mod math;
pub mod memory;
pub mod network;
pub mod poller;
pub mod process;
#[cfg(any(test, target_os = "macos"))]
mod select;
pub mod signal;
pub mod spawn;
pub mod stack;
pub mod terminal;
pub mod ticker;
pub mod title;
pub mod waiting;
pub mod zlib;
