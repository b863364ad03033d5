//! `require`, `require_relative` and `load`.

mod autoload;
mod load_path;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use self::load_path::note_real_path;
use self::load_path::*;
use crate::corelib::object::evaluate::UNNAMED_PREFIX;
use crate::corelib::support::objects::real_path_of;
use crate::corelib::system::check_unconfined;
use crate::eval::library;
use crate::eval::prelude::*;
use crate::eval::{Cref, CrefKind};
use crate::object::node::{Origin, Source};

const FUNCTIONS: &[Row] = methods! {
    "require" => require,
    "require_relative" => require_relative,
    "load" => load,
    "__dir__" => current_folder,
};

/// What once had to be required, and is now always there.
const PROVIDED: [&str; 7] =
    ["enumerator.so", "thread.rb", "fiber.so", "rational.so", "complex.so", "ruby2_keywords.rb", "set.rb"];

#[derive(Default)]
struct Loader {
    /// The files that are being required, and the Thread that runs each.
    in_progress: HashMap<PathBuf, Value>,
    /// The path that each file was required by, under its real path.
    required_as: HashMap<PathBuf, PathBuf>,
}

impl Data for Loader {
    const NAME: &'static str = "loader";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.in_progress.values().copied());
    }
}

pub fn install(vm: &Vm) {
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
    let load_path = vm.new_array();
    vm.define_singleton_methods(load_path, methods! { "resolve_feature_path" => resolve_feature_path });
    vm.global("$:").with_value(load_path).read_only();
    vm.global("$\"").with_value(vm.collect_array(PROVIDED.map(|name| vm.new_string(name)))).read_only();
    for (alias, name) in [("$LOAD_PATH", "$:"), ("$-I", "$:"), ("$LOADED_FEATURES", "$\"")] {
        vm.alias_global(alias, name);
    }
    autoload::install(vm);
}

fn loaded_features(vm: &Vm) -> RArray {
    vm.global("$\"").stored().cast().expect("the variable is read-only")
}

/// The names of the libraries inside the binary that have been required.
pub fn built_in_libraries(vm: &Vm) -> Vec<String> {
    let name = |entry| Some(as_path(vm, entry).to_str()?.strip_prefix(BUILT_IN_PREFIX)?.strip_suffix(".rb>")?.into());
    let mut names: Vec<String> = loaded_features(vm).iter().filter_map(Value::cast).filter_map(name).collect();
    // A library's parts finish loading before it does, but only its main file knows their order.
    names.sort_by_key(|name| name.matches('/').count());
    names
}

/// Requires one of `built_in_libraries`, whatever `$LOAD_PATH` has.
pub fn require_built_in(vm: &mut Vm, name: &str) -> Result<()> {
    let (found, thread) = (Found::BuiltIn(name.into()), current_thread(vm)?);
    let is_there = is_loaded(vm, &found.path()) || thread_loading(vm, &found.path()).is_some();
    if is_there { Ok(()) } else { run_once(vm, &found, thread) }
}

fn is_listed(vm: &Vm, matches: impl Fn(&Path) -> bool) -> bool {
    loaded_features(vm).iter().filter_map(Value::cast).any(|entry| matches(as_path(vm, entry)))
}

/// Whether `$LOADED_FEATURES` has `name`, by itself or under one of `folders`.
fn is_provided(vm: &Vm, folders: &[PathBuf], name: &Path) -> bool {
    let is_under = |entry: &Path, folder: &PathBuf| entry.strip_prefix(folder) == Ok(name);
    let is_in_load_path = |entry: &Path| {
        folders.iter().any(|folder| is_under(entry, folder))
            || folders.iter().flat_map(|folder| folder.canonicalize()).any(|folder| is_under(entry, &folder))
    };
    let tail = name.as_os_str().as_encoded_bytes();
    is_listed(vm, |entry| {
        entry.as_os_str().as_encoded_bytes().ends_with(tail) && (entry == name || is_in_load_path(entry))
    })
}

fn is_loaded(vm: &Vm, path: &Path) -> bool {
    let loader = vm.state::<Loader>().get(vm);
    let other_name = || loader.required_as.get(&path.canonicalize().ok()?);
    let is_entry = |path: &Path| is_listed(vm, |entry| entry.as_os_str() == path.as_os_str());
    is_entry(path) || other_name().is_some_and(|path| is_entry(path))
}

enum Status {
    Loaded,
    Waiting(Found),
    Missing,
}

fn status(vm: &mut Vm, feature: &Path) -> Result<Status> {
    let folders = if is_explicit(feature) { Vec::new() } else { folders(vm)? };
    if is_provided(vm, &folders, &with_suffix(feature, ".rb")) {
        return Ok(Status::Loaded);
    }
    Ok(match find_feature(vm, &folders, feature) {
        Some(found) if is_loaded(vm, &found.path()) => Status::Loaded,
        Some(found) => Status::Waiting(found),
        None if is_provided(vm, &folders, feature) || is_provided(vm, &folders, &with_suffix(feature, ".so")) => {
            Status::Loaded
        }
        None => Status::Missing,
    })
}

fn current_thread(vm: &mut Vm) -> Result<Value> {
    vm.call_if_responds(vm.classes.thread.into(), "current", &[]).map(Value::from)
}

fn thread_loading(vm: &Vm, path: &Path) -> Option<Value> {
    vm.state::<Loader>().get(vm).in_progress.get(path).copied()
}

/// Whether requiring `feature` would do nothing, because it has been loaded or this thread is loading it.
pub fn is_loaded_or_loading(vm: &mut Vm, feature: &Path) -> Result<bool> {
    Ok(match status(vm, feature)? {
        Status::Loaded => true,
        Status::Waiting(found) => thread_loading(vm, &found.path()) == Some(current_thread(vm)?),
        Status::Missing => false,
    })
}

/// Waits while another thread is loading `feature`, and answers whether no thread is.
pub fn wait_for_other_threads(vm: &mut Vm, feature: &Path) -> Result<bool> {
    let (name, thread) = (with_suffix(feature, ".rb"), current_thread(vm)?);
    loop {
        let mut in_progress = vm.state::<Loader>().get(vm).in_progress.iter();
        match in_progress.find(|(path, _)| path.ends_with(&name) || **path == expand(&name)).map(|(_, &owner)| owner) {
            Some(owner) if owner != thread => vm.call_primitive(primitive!("Require.wait_for_require"), &[])?,
            owner => return Ok(owner.is_none()),
        };
    }
}

fn load_error(vm: &mut Vm, name: &Path) -> Unwind {
    let name = path_string(vm, name).into();
    match vm.call_primitive(primitive!("Require.load_error_message"), &[name]).and_then(|message| vm.to_string(message))
    {
        Ok(message) => vm.error_with(vm.classes.load_error, message.bytes(vm), &[("path", name)]),
        Err(unwind) => unwind,
    }
}

fn require(vm: &mut Vm, _this: Value, feature: Value) -> Result<bool> {
    let feature = to_path(vm, feature)?;
    require_feature(vm, &feature)
}

fn require_feature(vm: &mut Vm, feature: &Path) -> Result<bool> {
    let thread = current_thread(vm)?;
    loop {
        match status(vm, feature)? {
            Status::Loaded => return Ok(false),
            Status::Waiting(found) => match thread_loading(vm, &found.path()) {
                None => return run_once(vm, &found, thread).map(|()| true),
                Some(owner) if owner != thread => {
                    vm.call_primitive(primitive!("Require.wait_for_require"), &[]).map(drop)?
                }
                Some(_) => {
                    let path = found.path();
                    let warning =
                        format!("loading in progress, circular require considered harmful - {}", path.display());
                    return vm.warn_if_verbose(warning).map(|()| false);
                }
            },
            Status::Missing => {
                let name = path_string(vm, &with_suffix(feature, ".rb")).into();
                if is_explicit(feature)
                    || !vm.call_primitive(primitive!("Require.activate_gem_with"), &[name])?.is_truthy()
                {
                    return Err(load_error(vm, feature));
                }
            }
        }
    }
}

fn run_once(vm: &mut Vm, found: &Found, thread: Value) -> Result<()> {
    let (loader, path) = (vm.state::<Loader>(), found.path());
    loader.get_mut(vm).in_progress.insert(path.clone(), thread);
    let result = match found {
        Found::File(path) => {
            read_source(vm, path).and_then(|source| vm.while_loading(false, |vm| vm.run_file(source))).map(drop)
        }
        Found::BuiltIn(name) => run_built_in(vm, name),
    };
    loader.get_mut(vm).in_progress.remove(&path);
    result?;
    let entry = path_string(vm, &path).value().frozen();
    if loaded_features(vm).value().is_frozen() {
        return Err(vm.runtime_error("$LOADED_FEATURES is frozen; cannot append feature"));
    }
    loaded_features(vm).push(vm, entry);
    if let Ok(real_path) = path.canonicalize() {
        loader.get_mut(vm).required_as.insert(real_path, path);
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
        Some(built_in) => require_feature(vm, Path::new(built_in)),
        None => check_unconfined(vm).and_then(|()| require_feature(vm, &expand(&feature))),
    }
}

fn load(vm: &mut Vm, _this: Value, name: Value, wrap: Option<Value>) -> Result<bool> {
    check_unconfined(vm)?;
    let name = to_path(vm, name)?;
    let found = match find_file(&folders(vm)?, &name) {
        // A path from the working directory is kept as it was written, for `__FILE__`.
        Some(_) if name.starts_with(".") || name.starts_with("..") => name,
        Some(found) => found,
        None if is_loadable(&name) => name,
        None => return Err(load_error(vm, &name)),
    };
    let source = read_source(vm, &found)?;
    match wrap.filter(|wrap| wrap.is_truthy()).map(|wrap| wrap.cast::<Class>().filter(|module| module.is_module())) {
        Some(wrapper) => run_wrapped(vm, source, wrapper.unwrap_or_else(|| vm.allocate_module(vm.classes.module))),
        None => vm.run_file(source),
    }
    .map(|_| true)
}

/// Runs a file so that what it defines at its top level goes into `wrapper`.
fn run_wrapped(vm: &mut Vm, source: Source, wrapper: Class) -> Result<Value> {
    let main = vm.call(vm.main, "clone", &[])?;
    vm.set_variable(main, "wrapper", wrapper);
    vm.mix_in(vm.singleton_class(main)?, wrapper, false)?;
    let scope = vm.parse(source, None)?.scope;
    vm.run_body(scope, main, Cref::new(vm, wrapper.into(), Some(vm.top_cref(CrefKind::File)), CrefKind::File))
}

fn resolve_feature_path(vm: &mut Vm, _this: Value, feature: Value) -> Result<Option<RArray>> {
    let feature = to_path(vm, feature)?;
    let folders = folders(vm)?;
    let found = find_feature(vm, &folders, &feature);
    Ok(found.map(|found| vm.new_array_from(&[vm.sym("rb").into(), path_string(vm, &found.path()).into()])))
}
