//! The evaluator's side of the collector: roots, history, and where objects were allocated.

pub mod allocations;
pub mod collect;
pub mod history;

#[cfg(test)]
mod verifier_tests;
