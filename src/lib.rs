//! Balas, a small Ruby interpreter whose heap you can see into.
//!
#![doc = include_str!("../docs/embedding.md")]

mod cli;
mod corelib;
mod eval;
mod heap;
mod host;
mod inspection;
mod object;
mod platform;
mod repl;
mod stdlib;
mod syntax;
mod text;
mod value;

pub use cli::run_command_line;
pub use host::{
    Builder, Bytes, Error, ErrorKind, FromRuby, Function, Held, Interrupter, IntoArguments, IntoRuby, Method, Result,
    Ruby, Symbol, Value, Wrapped,
};
#[doc(hidden)]
pub use platform::memory::WatchedAllocator as CommandLineAllocator;

/// How every property test is set up: the same cases each time, and no file of past failures. `PROPTEST_CASES` and
/// `PROPTEST_RNG_SEED` ask for more cases, or for others.
#[cfg(test)]
fn repeatable_cases() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
