//! Fibers and threads.

use super::Extension;
use crate::eval::Vm;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(_vm: &mut Vm) {}
