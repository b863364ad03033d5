//! Finding the file or the built-in library that a feature names.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use crate::corelib::system::is_confined;
use crate::eval::library;
use crate::eval::prelude::*;
use crate::object::node::Source;

/// How the paths of built-in libraries start.
pub const BUILT_IN_PREFIX: &str = "<internal:std/";

/// Where a feature's code is.
pub enum Found {
    File(PathBuf),
    BuiltIn(String),
}

impl Found {
    /// Its entry in `$LOADED_FEATURES`.
    pub fn path(&self) -> PathBuf {
        match self {
            Found::File(path) => path.clone(),
            Found::BuiltIn(name) => format!("{BUILT_IN_PREFIX}{name}.rb>").into(),
        }
    }
}

pub fn as_path(vm: &Vm, string: RString) -> &Path {
    Path::new(OsStr::from_bytes(string.bytes(vm)))
}

pub fn path_string(vm: &Vm, path: &Path) -> RString {
    vm.new_string(path.as_os_str().as_bytes())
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
    absolute.components().fold(PathBuf::new(), |mut expanded, component| {
        match component {
            Component::ParentDir => drop(expanded.pop()),
            _ => expanded.push(component),
        }
        expanded
    })
}

/// Records where a file really is, before the program can change its working directory.
pub fn note_real_path(vm: &Vm, source: Source) {
    if let Ok(path) = as_path(vm, source.path()).canonicalize() {
        vm.set_variable(source, "real_path", path_string(vm, &path));
    }
}

/// The folders of `$LOAD_PATH`, expanded.
pub fn folders(vm: &mut Vm) -> Result<Vec<PathBuf>> {
    let entries = vm.expect::<RArray>(vm.global("$:").stored())?;
    entries.iter().map(|entry| Ok(expand(&to_path(vm, entry)?))).collect()
}

/// Whether `name` says where it is, so that `$LOAD_PATH` has no part in finding it.
pub fn is_explicit(name: &Path) -> bool {
    name.is_absolute() || [".", "..", "~"].iter().any(|start| name.starts_with(start))
}

pub fn is_loadable(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

/// The file called exactly `name`.
pub fn find_file(folders: &[PathBuf], name: &Path) -> Option<PathBuf> {
    if is_explicit(name) {
        return Some(expand(name)).filter(|path| is_loadable(path));
    }
    let folder = folders.iter().find(|folder| is_loadable(&folder.join(name)))?;
    Some(expand(&folder.canonicalize().ok()?.join(name)))
}

pub fn with_suffix(feature: &Path, suffix: &str) -> PathBuf {
    let name = feature.as_os_str().as_bytes();
    OsStr::from_bytes(&[name.strip_suffix(suffix.as_bytes()).unwrap_or(name), suffix.as_bytes()].concat()).into()
}

/// `$LOAD_PATH` comes before the built-in libraries, except where it leads into CRuby's own standard
/// library, whose files of the same names need C extensions.
pub fn find_feature(vm: &Vm, folders: &[PathBuf], feature: &Path) -> Option<Found> {
    let name = with_suffix(feature, ".rb");
    let built_in = feature.to_str().map(|name| name.trim_end_matches(".rb").trim_end_matches(".so"));
    let built_in = built_in.filter(|name| library::standard_file(name).is_some() || vm.extension(name).is_some());
    let is_crubys = |file: &PathBuf| {
        file.ancestors().nth(name.components().count()).is_some_and(|folder| folder.join("English.rb").exists())
    };
    let file = if is_confined(vm) { None } else { find_file(folders, &name) };
    match file.filter(|file| built_in.is_none() || !is_crubys(file)) {
        Some(file) => Some(Found::File(file)),
        None => built_in.map(|name| Found::BuiltIn(name.into())),
    }
}
