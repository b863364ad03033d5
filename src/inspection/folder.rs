//! Shorter names for source files.

use crate::corelib::system::is_confined;
use crate::eval::Vm;

/// Empty if it isn't known.
pub struct WorkingFolder(String);

impl WorkingFolder {
    pub fn of(vm: &Vm) -> WorkingFolder {
        let folder = std::env::current_dir().ok().filter(|_| !is_confined(vm));
        WorkingFolder(folder.unwrap_or_default().display().to_string())
    }

    /// `path` from the name of the gem that it is in, or else from this folder.
    pub fn shorten<'path>(&self, path: &'path str) -> &'path str {
        let in_gem = path.rsplit_once("/gems/").map(|(_, rest)| rest).filter(|rest| rest.contains("/lib/"));
        let in_folder = || path.strip_prefix(&self.0)?.strip_prefix('/').filter(|_| !self.0.is_empty());
        in_gem.or_else(in_folder).unwrap_or(path)
    }
}
