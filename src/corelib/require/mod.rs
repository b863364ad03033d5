//! `require`, `require_relative`, `load` and `autoload`.
//!
//! `search` finds what a feature names, with the help of `load_path` and `features`. If it finds nothing, the
//! installed gems are searched by `lib/std/rubygems/`, which is loaded only then.

mod autoload;
mod engine;
mod epoch;
mod features;
mod load;
mod load_path;
mod paths;
mod real_paths;
mod search;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use self::features::{add_feature, feature_paths};
use self::paths::{as_path, expand, is_explicit, path_string, to_path, with_suffix, without_dots};
use self::real_paths::real_path;
use self::search::{BUILT_IN_PREFIX, Found, Status, built_in, find_feature, status};
use crate::corelib::object::evaluate::UNNAMED_PREFIX;
use crate::corelib::support::objects::real_path_of;
use crate::corelib::system::{check_unconfined, is_confined};
use crate::eval::library;
use crate::eval::prelude::*;
use crate::object::Constant;
use crate::object::node::{Origin, Source};

const FUNCTIONS: &[Row] = methods! {
    "require" => require,
    "require_relative" => require_relative,
    "load" => load::load,
    "__dir__" => current_folder,
};
const PRIMITIVES: Primitives = primitives! {
    "Require": "library_names" => library_names, "built_in?" => is_built_in, "finds_gems?" => finds_gems
};

/// What once had to be required, and is now always there.
const PROVIDED: [&str; 8] = [
    "enumerator.so",
    "thread.rb",
    "fiber.so",
    "rational.so",
    "complex.so",
    "ruby2_keywords.rb",
    "set.rb",
    "pathname.so",
];

/// The constants that a program has without a `require` unless gems are disabled, and their libraries.
const GEM_CONSTANTS: [(&str, &str); 2] = [("Gem", "rubygems"), ("RbConfig", "rbconfig")];

#[derive(Default)]
struct Loader {
    /// The files that are being required, and the Thread that runs each.
    in_progress: HashMap<PathBuf, Value>,
    /// The path that each file was required by, under its real path.
    required_as: HashMap<OsString, PathBuf>,
    /// The built-in libraries that have been loaded, but are not in `$LOADED_FEATURES`.
    residents: Vec<String>,
    /// Files that the search for gems has found in a folder that doesn't belong on `$LOAD_PATH`, by name.
    found_elsewhere: HashMap<PathBuf, PathBuf>,
    is_without_gems: bool,
}

impl Data for Loader {
    const NAME: &'static str = "loader";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.in_progress.values().copied());
    }
}

pub fn install(vm: &Vm) {
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
    vm.define_primitives(PRIMITIVES);
    let load_path = vm.new_array();
    vm.define_singleton_methods(load_path, methods! { "resolve_feature_path" => resolve_feature_path });
    vm.global("$:").with_value(load_path).read_only();
    vm.global("$\"").with_value(vm.collect_array(PROVIDED.map(|name| vm.new_string(name)))).read_only();
    for (alias, name) in [("$LOAD_PATH", "$:"), ("$-I", "$:"), ("$LOADED_FEATURES", "$\"")] {
        vm.alias_global(alias, name);
    }
    for (name, library) in GEM_CONSTANTS {
        let waiting = Constant { autoload: vm.new_string(library).value().frozen(), ..Constant::new(Value::UNDEF) };
        vm.store_constant(vm.classes.object, vm.sym(name), waiting);
    }
    autoload::install(vm);
}

/// What `--disable-gems` does.
pub fn disable_gems(vm: &mut Vm) {
    vm.state::<Loader>().get_mut(vm).is_without_gems = true;
    for (name, _) in GEM_CONSTANTS {
        vm.remove_constant(vm.classes.object, vm.sym(name));
    }
}

fn finds_gems(vm: &mut Vm, _this: Value) -> bool {
    !is_confined(vm) && !vm.state::<Loader>().get(vm).is_without_gems
}

fn library_names(vm: &mut Vm, _this: Value) -> RArray {
    let names = library::files().iter().filter_map(|(path, _)| path.strip_prefix("std/")?.strip_suffix(".rb"));
    let native_names = vm.library.extensions.iter().map(|extension| extension.0);
    vm.collect_array(names.chain(native_names).map(|name| vm.new_string(name)))
}

fn is_built_in(vm: &mut Vm, _this: Value, feature: RString) -> bool {
    built_in(vm, as_path(vm, feature)).is_some()
}

/// The names of the libraries inside the binary that have been required.
pub fn built_in_libraries(vm: &Vm) -> Vec<String> {
    let name = |path: &Path| Some(path.to_str()?.strip_prefix(BUILT_IN_PREFIX)?.strip_suffix(".rb>")?.to_owned());
    let residents = vm.state::<Loader>().get(vm).residents.iter().cloned();
    let mut names: Vec<String> = residents.chain(feature_paths(vm).filter_map(name)).collect();
    // A library's parts finish loading before it does, but only its main file knows their order.
    names.sort_by_key(|name| name.matches('/').count());
    names
}

/// Requires one of `built_in_libraries`, whatever `$LOAD_PATH` has.
pub fn require_built_in(vm: &mut Vm, name: &str) -> Result<()> {
    let thread = current_thread(vm)?;
    match Found::BuiltIn(name.into()).status(vm) {
        Status::Waiting(found) if thread_loading(vm, &found.path()).is_none() => run_once(vm, &found, thread),
        _ => Ok(()),
    }
}

fn current_thread(vm: &mut Vm) -> Result<Value> {
    vm.call_original(vm.classes.thread, "current", &[])
}

fn thread_loading(vm: &Vm, path: &Path) -> Option<Value> {
    vm.state::<Loader>().get(vm).in_progress.get(path).copied()
}

/// Whether requiring `feature` would do nothing, because it has been loaded or this thread is loading it.
fn is_loaded_or_loading(vm: &mut Vm, feature: &Path) -> Result<bool> {
    Ok(match status(vm, feature)? {
        Status::Loaded => true,
        Status::Waiting(found) => thread_loading(vm, &found.path()) == Some(current_thread(vm)?),
        Status::Missing => false,
    })
}

/// Waits while another thread is loading `feature`, and answers whether no thread is.
fn wait_for_other_threads(vm: &mut Vm, feature: &Path) -> Result<bool> {
    let thread = current_thread(vm)?;
    let name = with_suffix(feature, ".rb");
    let whole_paths = [Some(expand(&name)), built_in(vm, feature).map(|library| library.path())];
    let is_wanted = |path: &PathBuf| path.ends_with(&name) || whole_paths.iter().flatten().any(|whole| whole == path);
    loop {
        let mut in_progress = vm.state::<Loader>().get(vm).in_progress.iter();
        match in_progress.find(|(path, _)| is_wanted(path)).map(|(_, &owner)| owner) {
            Some(owner) if owner != thread => wait_for_require(vm)?,
            owner => return Ok(owner.is_none()),
        }
    }
}

fn wait_for_require(vm: &mut Vm) -> Result<()> {
    vm.call_primitive(primitive!("Require.wait_for_require"), &[]).map(drop)
}

/// For a forked child, in which no other thread will finish the file that it was loading.
pub fn forget_other_threads(vm: &mut Vm) -> Result<()> {
    let thread = current_thread(vm)?;
    vm.state::<Loader>().get_mut(vm).in_progress.retain(|_, owner| *owner == thread);
    Ok(())
}

fn load_error(vm: &mut Vm, name: &Path) -> Unwind {
    let name = path_string(vm, name).into();
    let message = vm.call_primitive(primitive!("Require.load_error_message"), &[name]);
    match message.and_then(|message| vm.to_string(message)) {
        Ok(message) => vm.error_with(vm.classes.load_error, message.bytes(vm), &[("path", name)]),
        Err(unwind) => unwind,
    }
}

fn require(vm: &mut Vm, _this: Value, feature: Value) -> Result<bool> {
    let feature = to_path(vm, feature)?;
    require_feature(vm, &feature)
}

fn require_feature(vm: &mut Vm, feature: &Path) -> Result<bool> {
    require_by(vm, feature, status)
}

/// Requires what `status` finds. That is asked again after waiting for a thread, and after finding a gem.
fn require_by(vm: &mut Vm, feature: &Path, status: fn(&mut Vm, &Path) -> Result<Status>) -> Result<bool> {
    let thread = current_thread(vm)?;
    loop {
        match status(vm, feature)? {
            Status::Loaded => return Ok(false),
            Status::Waiting(found) => match thread_loading(vm, &found.path()) {
                None => return run_once(vm, &found, thread).map(|()| !found.is_resident()),
                Some(owner) if owner != thread => wait_for_require(vm)?,
                Some(_) => return warn_of_circle(vm, &found).map(|()| false),
            },
            Status::Missing if search_gems(vm, feature)? => {}
            Status::Missing => return Err(load_error(vm, feature)),
        }
    }
}

fn warn_of_circle(vm: &mut Vm, found: &Found) -> Result<()> {
    let Found::File(path) = found else { return Ok(()) };
    vm.warn_if_verbose(format!("loading in progress, circular require considered harmful - {}", path.display()))
}

/// Answers whether there is now somewhere new to look for `feature`.
fn search_gems(vm: &mut Vm, feature: &Path) -> Result<bool> {
    if is_explicit(feature) || !finds_gems(vm, Value::NIL) {
        return Ok(false);
    }
    let folders = vm.expect::<RArray>(vm.global("$:").stored())?;
    let count_before = folders.len();
    let name = with_suffix(feature, ".rb");
    let answer = vm.call_primitive(primitive!("Require.search_gems"), &[path_string(vm, &name).into()])?;
    let Some(file) = answer.cast::<RString>() else { return Ok(folders.len() > count_before) };
    let file = as_path(vm, file).to_path_buf();
    vm.state::<Loader>().get_mut(vm).found_elsewhere.insert(name, file);
    Ok(true)
}

fn run_once(vm: &mut Vm, found: &Found, thread: Value) -> Result<()> {
    let loader = vm.state::<Loader>();
    loader.get_mut(vm).in_progress.insert(found.path(), thread);
    let result = match found {
        Found::File(path) => engine::with_adjustment(vm, path, |vm| run_file(vm, path)),
        Found::BuiltIn(name) => run_built_in(vm, name),
    };
    loader.get_mut(vm).in_progress.remove(&found.path());
    result?;
    match found {
        Found::BuiltIn(name) if found.is_resident() => loader.get_mut(vm).residents.push(name.clone()),
        _ => add_feature(vm, &found.path())?,
    }
    Ok(())
}

fn run_file(vm: &mut Vm, path: &Path) -> Result<()> {
    let source = read_source(vm, path)?;
    let real_path = real_path_of(vm, source).map(|real_path| as_path(vm, real_path).to_path_buf());
    vm.while_loading(false, |vm| vm.run_file(source))?;
    if let Some(real_path) = real_path {
        vm.state::<Loader>().get_mut(vm).required_as.insert(real_path.into(), path.into());
    }
    Ok(())
}

fn run_built_in(vm: &mut Vm, name: &str) -> Result<()> {
    vm.extension(name).map_or(Ok(()), |install| install(vm))?;
    library::standard_file(name).map_or(Ok(()), |file| vm.run_library_file(file))
}

fn read_source(vm: &mut Vm, path: &Path) -> Result<Source> {
    let text = std::fs::read(path).map_err(|_| load_error(vm, path))?;
    let source = vm.new_source(text, path.as_os_str().as_encoded_bytes(), 1, Origin::Program);
    note_real_path(vm, source);
    Ok(source)
}

/// Records where a file really is, before the program can change its working directory.
pub fn note_real_path(vm: &mut Vm, source: Source) {
    let path = as_path(vm, source.path()).to_path_buf();
    if let Some(path) = real_path(vm, &path) {
        vm.set_variable(source, "real_path", path_string(vm, &path));
    }
}

/// The file that the caller is in, unless it has none.
fn current_file(vm: &Vm) -> Option<PathBuf> {
    let source = vm.program_location()?.source;
    let is_named = |path: &RString| !path.bytes(vm).starts_with(UNNAMED_PREFIX.as_bytes()) && path.bytes(vm) != b"-e";
    real_path_of(vm, source).or(Some(source.path()).filter(is_named)).map(|path| as_path(vm, path).into())
}

fn current_folder(vm: &mut Vm, _this: Value) -> Option<RString> {
    let file = current_file(vm)?;
    Some(path_string(vm, file.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."))))
}

fn require_relative(vm: &mut Vm, _this: Value, feature: Value) -> Result<bool> {
    let file = current_file(vm).ok_or_else(|| vm.error(vm.classes.load_error, "cannot infer basepath"))?;
    let feature = file.with_file_name("").join(to_path(vm, feature)?);
    match feature.to_str().and_then(|name| name.strip_prefix(BUILT_IN_PREFIX)) {
        Some(name) => require_by(vm, &without_dots(Path::new(name)), built_in_status),
        None => check_unconfined(vm).and_then(|()| require_feature(vm, &expand(&feature))),
    }
}

/// A built-in library's own files are inside the binary too, whatever `$LOAD_PATH` has.
fn built_in_status(vm: &mut Vm, feature: &Path) -> Result<Status> {
    built_in(vm, feature).map(|library| library.status(vm)).ok_or_else(|| load_error(vm, feature))
}

fn resolve_feature_path(vm: &mut Vm, _this: Value, feature: Value) -> Result<Option<RArray>> {
    let feature = to_path(vm, feature)?;
    let found = find_feature(vm, &feature)?;
    Ok(found.map(|found| vm.new_array_from(&[vm.sym("rb").into(), path_string(vm, &found.path()).into()])))
}
