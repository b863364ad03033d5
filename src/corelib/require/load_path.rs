//! `$LOAD_PATH`, with what is known of its folders, so that a search of a long one seldom asks the file system.
//!
//! Each folder's names are read once, and trusted for an `epoch`. A folder's first use in the next one compares
//! its time of change. The names only ever rule a folder out, and no `require` fails on their word alone.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::epoch::current_epoch;
use super::paths::{as_bytes, as_path, expand, is_loadable, path_string, to_path, without_dots};
use crate::eval::prelude::*;

/// Up to this many folders, asking each for the file is cheaper than reading their names.
const SHORT_PATH: usize = 8;
/// The coarsest clock of a common file system. Within one tick, a second change leaves the time as it was.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// What tells one state of a folder from another.
#[derive(PartialEq, Clone, Copy)]
struct Stamp {
    device: u64,
    inode: u64,
    changed: SystemTime,
}

impl Stamp {
    fn of(folder: &Path) -> Option<Stamp> {
        let metadata = folder.metadata().ok()?;
        // Unlike the time of modification, this can't be set back.
        let changed = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        Some(Stamp { device: metadata.dev(), inode: metadata.ino(), changed: SystemTime::UNIX_EPOCH + changed })
    }

    fn is_settled(self) -> bool {
        self.changed.elapsed().is_ok_and(|age| age > CLOCK_TICK)
    }
}

#[derive(Default)]
struct Folder {
    /// Absolute.
    path: PathBuf,
    /// The epoch in which the rest was last known to be right.
    epoch: u64,
    /// None if there is no such folder.
    stamp: Option<Stamp>,
    real_path: Option<PathBuf>,
    names: Option<HashSet<OsString>>,
}

impl Folder {
    fn bring_up_to(&mut self, epoch: u64) {
        if self.epoch == epoch {
            return;
        }
        self.epoch = epoch;
        let stamp = Stamp::of(&self.path);
        if stamp != self.stamp {
            self.stamp = stamp;
            self.real_path = None;
            self.names = None;
        }
    }

    fn real_path(&mut self, epoch: u64) -> Option<&Path> {
        self.bring_up_to(epoch);
        if self.real_path.is_none() && self.stamp.is_some() {
            self.real_path = self.path.canonicalize().ok();
        }
        self.real_path.as_deref()
    }

    fn may_have(&mut self, name: &OsStr, epoch: u64) -> bool {
        self.bring_up_to(epoch);
        let Some(stamp) = self.stamp else { return false };
        if self.names.is_none() && stamp.is_settled() {
            let entries = self.path.read_dir();
            self.names = entries.and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect()).ok();
        }
        self.names.as_ref().is_none_or(|names| names.contains(name))
    }
}

#[derive(Default)]
pub struct LoadPath {
    folders: Vec<Folder>,
    epoch: u64,
}

impl Data for LoadPath {
    const NAME: &'static str = "load path";

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl LoadPath {
    /// It agrees with `$LOAD_PATH` until the next call into Ruby.
    pub fn current(vm: &mut Vm) -> Result<Gc<LoadPath>> {
        let entries = absolute_entries(vm)?;
        let paths = || entries.iter().filter_map(Value::cast).map(|entry| as_path(vm, entry));
        let state = vm.state::<LoadPath>();
        let known = state.get(vm).folders.iter().map(|folder| as_bytes(&folder.path));
        if !known.eq(paths().map(as_bytes)) {
            let paths = paths().map(Path::to_path_buf).collect();
            state.get_mut(vm).set_folders(paths);
        }
        let epoch = current_epoch(vm);
        state.get_mut(vm).epoch = epoch;
        Ok(state)
    }

    fn set_folders(&mut self, paths: Vec<PathBuf>) {
        let mut known: HashMap<OsString, Folder> =
            self.folders.drain(..).map(|folder| (folder.path.clone().into(), folder)).collect();
        for path in paths {
            let folder = known.remove(path.as_os_str());
            self.folders.push(folder.unwrap_or_else(|| Folder { path, ..Folder::default() }));
        }
    }

    /// Whether `folder` is one of them, as it is written or as it really is.
    pub fn includes(&mut self, folder: &Path) -> bool {
        let epoch = self.epoch;
        self.folders.iter().any(|known| as_bytes(&known.path) == as_bytes(folder))
            || self.folders.iter_mut().any(|known| known.real_path(epoch) == Some(folder))
            || self.folders.iter().any(|known| without_dots(&known.path) == folder)
    }

    /// The first file called `name`. It may overlook one that another process has only just made.
    pub fn find_quickly(&mut self, name: &Path) -> Option<PathBuf> {
        let Some(first) = name.iter().next().filter(|_| self.folders.len() > SHORT_PATH) else {
            return self.find(name);
        };
        let epoch = self.epoch;
        for folder in &mut self.folders {
            if folder.may_have(first, epoch) && is_loadable(&folder.path.join(name)) {
                return Some(without_dots(&folder.real_path(epoch)?.join(name)));
            }
        }
        None
    }

    /// The first file called `name`.
    pub fn find(&mut self, name: &Path) -> Option<PathBuf> {
        let folder = self.folders.iter_mut().find(|folder| is_loadable(&folder.path.join(name)))?;
        let known = folder.real_path(self.epoch).map(Path::to_path_buf);
        let real_path = known.or_else(|| folder.path.canonicalize().ok())?;
        Some(without_dots(&real_path.join(name)))
    }
}

/// A copy of `$LOAD_PATH` in which every entry is a String that starts at the root.
fn absolute_entries(vm: &mut Vm) -> Result<RArray> {
    let entries = vm.expect::<RArray>(vm.global("$:").stored())?.duplicate(vm).hidden();
    for (index, entry) in entries.iter().enumerate() {
        if !entry.cast().is_some_and(|text| as_path(vm, text).is_absolute()) {
            let path = expand(&to_path(vm, entry)?);
            let text = path_string(vm, &path);
            entries.set(vm, index, text);
        }
    }
    Ok(entries)
}
