//! Finding the file or the built-in library that a feature names, and whether it has been loaded.

use std::path::{Path, PathBuf};

use super::Loader;
use super::features::Features;
use super::load_path::LoadPath;
use super::paths::{expand, is_explicit, is_loadable, with_suffix};
use super::real_paths::real_path;
use crate::corelib::system::is_confined;
use crate::eval::library;
use crate::eval::prelude::*;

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

    pub fn is_resident(&self) -> bool {
        matches!(self, Found::BuiltIn(name) if is_resident(name))
    }

    pub fn status(self, vm: &mut Vm) -> Status {
        if self.is_loaded(vm) { Status::Loaded } else { Status::Waiting(self) }
    }

    fn is_loaded(&self, vm: &mut Vm) -> bool {
        let loader = vm.state::<Loader>();
        match self {
            Found::BuiltIn(name) if is_resident(name) => loader.get(vm).residents.contains(name),
            Found::BuiltIn(_) => Features::current(vm).lists(&self.path()),
            Found::File(path) if Features::current(vm).lists(path) => true,
            Found::File(path) => {
                let real_path = real_path(vm, path).map(PathBuf::into_os_string);
                let other_name = real_path.and_then(|real_path| loader.get(vm).required_as.get(&real_path).cloned());
                other_name.is_some_and(|path| Features::current(vm).lists(&path))
            }
        }
    }
}

/// Whether CRuby has loaded this library before a program starts. Ours loads on first use, and leaves no trace of that.
fn is_resident(name: &str) -> bool {
    matches!(name, "rbconfig" | "rubygems") || name.starts_with("rubygems/")
}

pub enum Status {
    Loaded,
    Waiting(Found),
    Missing,
}

/// The library inside the binary that `feature` names.
pub fn built_in(vm: &Vm, feature: &Path) -> Option<Found> {
    let feature = feature.to_str()?;
    let name = feature.strip_suffix(".rb").or(feature.strip_suffix(".so")).unwrap_or(feature);
    (library::standard_file(name).is_some() || vm.extension(name).is_some()).then(|| Found::BuiltIn(name.into()))
}

/// Whether `$LOADED_FEATURES` has `name`, by itself or under a folder of `$LOAD_PATH`.
fn is_provided(vm: &mut Vm, load_path: Option<Gc<LoadPath>>, name: &Path) -> bool {
    let features = Features::current(vm);
    if features.lists(name) {
        return true;
    }
    let folders = features.folders_with(name);
    load_path.is_some_and(|load_path| folders.iter().any(|folder| load_path.get_mut(vm).includes(folder)))
}

pub fn status(vm: &mut Vm, feature: &Path) -> Result<Status> {
    match built_in(vm, feature) {
        Some(library) if library.is_resident() || library.is_loaded(vm) => return Ok(library.status(vm)),
        Some(_) if Features::current(vm).lists(feature) => return Ok(Status::Loaded),
        _ => {}
    }
    let load_path = load_path_for(vm, feature)?;
    if is_provided(vm, load_path, &with_suffix(feature, ".rb")) {
        return Ok(Status::Loaded);
    }
    Ok(match find(vm, load_path, feature) {
        Some(found) => found.status(vm),
        None if is_provided(vm, load_path, feature) => Status::Loaded,
        None if is_provided(vm, load_path, &with_suffix(feature, ".so")) => Status::Loaded,
        None => Status::Missing,
    })
}

fn load_path_for(vm: &mut Vm, feature: &Path) -> Result<Option<Gc<LoadPath>>> {
    if is_explicit(feature) { Ok(None) } else { LoadPath::current(vm).map(Some) }
}

pub fn find_feature(vm: &mut Vm, feature: &Path) -> Result<Option<Found>> {
    let load_path = load_path_for(vm, feature)?;
    Ok(find(vm, load_path, feature))
}

/// `$LOAD_PATH` comes first, then the built-in libraries, then what the search for gems has found elsewhere.
fn find(vm: &mut Vm, load_path: Option<Gc<LoadPath>>, feature: &Path) -> Option<Found> {
    let library = built_in(vm, feature);
    if is_confined(vm) {
        return library;
    }
    let name = with_suffix(feature, ".rb");
    let Some(load_path) = load_path else { return find_explicit(&name) };
    let file = load_path.get_mut(vm).find_quickly(&name);
    match (file, library) {
        (Some(file), Some(library)) if needs_cruby(&file, &name) => Some(library),
        (Some(file), _) => Some(Found::File(file)),
        (None, Some(library)) => Some(library),
        (None, None) => {
            let elsewhere = vm.state::<Loader>().get(vm).found_elsewhere.get(&name).cloned();
            elsewhere.or_else(|| load_path.get_mut(vm).find(&name)).map(Found::File)
        }
    }
}

fn find_explicit(name: &Path) -> Option<Found> {
    let file = Some(expand(name)).filter(|path| is_loadable(path))?;
    // `bundle exec` names its own setup file in RUBYOPT.
    let setup = Path::new("bundler/setup.rb");
    if file.ends_with(setup) && needs_cruby(&file, setup) {
        return Some(Found::BuiltIn("bundler/setup".into()));
    }
    Some(Found::File(file))
}

/// Whether `file`, which is `name` in some folder, is of CRuby's own standard library or of the real Bundler.
/// Those need C extensions and the whole of RubyGems, so a built-in library of that name is used instead.
fn needs_cruby(file: &Path, name: &Path) -> bool {
    let landmarks = ["English.rb", "bundler/rubygems_integration.rb"];
    let folder = file.ancestors().nth(name.components().count());
    folder.is_some_and(|folder| landmarks.iter().any(|landmark| folder.join(landmark).exists()))
}
