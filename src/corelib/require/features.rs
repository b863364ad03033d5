//! `$LOADED_FEATURES`, with an index. The program may change the Array, so each use first compares it with a copy.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::paths::{as_bytes, as_path, path_string};
use crate::eval::prelude::*;

#[derive(Default)]
pub struct Features {
    /// The entries that have been indexed, in their order.
    indexed: Option<RArray>,
    /// The entries, under their last names.
    entries: HashMap<Vec<u8>, Vec<Vec<u8>>>,
    /// Roughly what `entries` takes.
    bytes: usize,
}

/// What indexing an entry costs, beside its text: a place in the table, and three allocations.
const ENTRY_BYTES: usize = 256;

impl Data for Features {
    const NAME: &'static str = "loaded features";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.indexed.map(Value::from));
    }

    fn buffer_bytes(&self) -> usize {
        self.bytes
    }
}

pub fn loaded_features(vm: &Vm) -> RArray {
    vm.global("$\"").stored().cast().expect("the variable is read-only")
}

impl Features {
    /// It agrees with `$LOADED_FEATURES` until the next call into Ruby.
    pub fn current(vm: &mut Vm) -> &Features {
        let state = vm.state::<Features>();
        let entries = loaded_features(vm);
        let still_right = |indexed: &RArray| {
            let (now, before) = (entries.as_slice(vm), indexed.as_slice(vm));
            std::ptr::eq(now, before) || now.starts_with(before)
        };
        let indexed = state.get(vm).indexed.filter(still_right).unwrap_or_else(|| {
            let indexed = vm.new_array().hidden();
            *state.get_mut(vm) = Features { indexed: Some(indexed), ..Features::default() };
            indexed
        });
        let known = indexed.len();
        if known < entries.len() {
            // The two share a buffer until the list is written to, which spares comparing them.
            indexed.replace_sharing(vm, entries);
        }
        for entry in (known..entries.len()).map(|index| entries.at(index)) {
            if let Some(text) = entry.cast::<RString>() {
                let bytes = text.bytes(vm).to_vec();
                let features = state.get_mut(vm);
                features.bytes += bytes.len() + ENTRY_BYTES;
                features.entries.entry(last_name(&bytes).into()).or_default().push(bytes);
                state.recharge(vm);
            }
        }
        state.get(vm)
    }

    fn namesakes(&self, path: &Path) -> &[Vec<u8>] {
        self.entries.get(last_name(as_bytes(path))).map_or(&[], Vec::as_slice)
    }

    pub fn lists(&self, path: &Path) -> bool {
        self.namesakes(path).iter().any(|entry| entry == as_bytes(path))
    }

    /// The folders under which `name` is listed.
    pub fn folders_with(&self, name: &Path) -> Vec<PathBuf> {
        let folders =
            self.namesakes(name).iter().filter_map(|entry| entry.strip_suffix(as_bytes(name))?.strip_suffix(b"/"));
        folders.map(|folder| OsStr::from_bytes(folder).into()).collect()
    }
}

fn last_name(path: &[u8]) -> &[u8] {
    memchr::memrchr(b'/', path).map_or(path, |slash| &path[slash + 1..])
}

pub fn add_feature(vm: &mut Vm, path: &Path) -> Result<()> {
    let entries = loaded_features(vm);
    if entries.value().is_frozen() {
        return Err(vm.runtime_error("$LOADED_FEATURES is frozen; cannot append feature"));
    }
    let entry = path_string(vm, path).value().frozen();
    entries.push(vm, entry);
    Ok(())
}

pub fn feature_paths(vm: &Vm) -> impl Iterator<Item = &Path> {
    loaded_features(vm).iter().filter_map(Value::cast).map(|entry| as_path(vm, entry))
}
