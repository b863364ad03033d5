//! Paths as `require` and `load` read them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use crate::eval::prelude::*;

pub fn as_path(vm: &Vm, string: RString) -> &Path {
    Path::new(OsStr::from_bytes(string.bytes(vm)))
}

pub fn as_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}

pub fn path_string(vm: &Vm, path: &Path) -> RString {
    vm.new_string(as_bytes(path))
}

/// By `to_path` or `to_str`.
pub fn to_path(vm: &mut Vm, value: Value) -> Result<PathBuf> {
    let converted = if value.is::<RString>() { None } else { vm.call_if_responds(value, "to_path", &[])? };
    let string = vm.to_string(converted.unwrap_or(value))?;
    if string.bytes(vm).contains(&0) {
        return Err(vm.argument_error("path name contains null byte"));
    }
    Ok(as_path(vm, string).into())
}

/// As `File.expand_path`: it doesn't follow links.
pub fn expand(path: &Path) -> PathBuf {
    let at_home = path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let absolute = at_home.or_else(|| std::path::absolute(path).ok()).unwrap_or_else(|| path.into());
    without_dots(&absolute)
}

pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}

/// Whether `name` says where it is, so that `$LOAD_PATH` has no part in finding it.
pub fn is_explicit(name: &Path) -> bool {
    name.is_absolute() || [".", "..", "~"].iter().any(|start| name.starts_with(start))
}

pub fn is_loadable(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

pub fn with_suffix(feature: &Path, suffix: &str) -> PathBuf {
    let stem = as_bytes(feature).strip_suffix(suffix.as_bytes()).unwrap_or(as_bytes(feature));
    OsStr::from_bytes(&[stem, suffix.as_bytes()].concat()).into()
}
