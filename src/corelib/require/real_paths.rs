//! Where files really are. The system's own answer costs a call for each name in the path, so folders are remembered.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::epoch::current_epoch;
use crate::eval::prelude::*;

#[derive(Default)]
struct RealPaths {
    /// They are forgotten when it ends.
    epoch: u64,
    known: HashMap<OsString, PathBuf>,
}

impl Data for RealPaths {
    const NAME: &'static str = "real paths";

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl RealPaths {
    fn of(&mut self, path: &Path) -> Option<PathBuf> {
        if let Some(known) = self.known.get(path.as_os_str()) {
            return Some(known.clone());
        }
        let real_path = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.symlink_metadata().ok()?.is_symlink() => self.of(folder)?.join(name),
            _ => path.canonicalize().ok()?,
        };
        self.known.insert(path.into(), real_path.clone());
        Some(real_path)
    }
}

/// As `File.realpath`.
pub fn real_path(vm: &mut Vm, path: &Path) -> Option<PathBuf> {
    /// Each is a level of recursion.
    const MOST_NAMES: usize = 32;
    if path.is_relative() || memchr::memchr_iter(b'/', path.as_os_str().as_encoded_bytes()).count() > MOST_NAMES {
        return path.canonicalize().ok();
    }
    let epoch = current_epoch(vm);
    let paths = vm.state::<RealPaths>().get_mut(vm);
    if paths.epoch != epoch {
        *paths = RealPaths { epoch, ..RealPaths::default() };
    }
    paths.of(path)
}
