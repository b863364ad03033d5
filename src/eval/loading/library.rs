//! The Ruby code inside the binary. None of it is parsed until it is needed.
//!
//! - `lib/core/` adds methods to classes. Each `def` is found by its indentation, so a file holds nothing but
//!   `class` and `module` lines at the margin and, two spaces in, `def` (perhaps after `private`, `protected`,
//!   `module_function` or `helper`) and `alias`. `include` lines come first.
//! - A file there that starts with `# autoload: true` is free of those rules. It runs when a constant that it
//!   defines at the margin is first used.
//! - A file in `lib/std/` runs when it is required.
//! - In the last two, a method's body is passed over where its indentation allows: see `syntax/lexer/deferral.rs`.
//!
//! All see the constant `Primitive` and each other's helpers, and can write a block as `|packed|` to get several
//! yielded values as one Array.
//!
//! A *native* file stands for what CRuby has in C. Its frames are left out of backtraces, `@name` is the hidden
//! variable `name`, its calls are bound as `calls/originals.rs` describes, and nothing interrupts its loading. Files
//! are native in `lib/core/` and not in `lib/std/`, unless they start with `# native: false` or `# native: true`.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use bstr::ByteSlice;

use super::install::Batch;
use crate::eval::calls::signature::Signature;
use crate::eval::{Body, Cref, CrefKind, Method, MethodData, Result, Standing, Visibility, Vm};
use crate::object::node::{Origin, Source, ast};
use crate::object::{Class, Constant, Sym, Tracer, WordMap};
use crate::syntax;
use crate::value::Value;

/// Defines the native part of a library, when it is first required.
pub type Extension = fn(&mut Vm) -> Result<()>;

/// A path under `lib/`, and the file's text.
pub type File = (&'static str, &'static str);

/// How much of the code that comes with Balas a Vm has taken in.
#[derive(Default)]
pub struct Library {
    /// The native part of each library that has one.
    pub extensions: &'static [(&'static str, Extension)],
    /// Whether the core library is complete, after which lookups may be cached.
    pub(super) has_started: Cell<bool>,
    /// The methods that no lookup has reached yet, by their class.
    pub(super) uninstalled: RefCell<WordMap<Value, Vec<(Class, Batch)>>>,
    /// The module and the method of each primitive that Rust has called, by its path.
    pub(super) primitives: RefCell<WordMap<Sym, (Value, Method)>>,
}

impl Library {
    pub(in crate::eval) fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.uninstalled.borrow().keys().copied());
        tracer.visit_all(self.primitives.borrow().values().flat_map(|&(module, method)| [module, method.into()]));
    }
}

/// Sorted by path.
#[cfg(not(feature = "live-library"))]
pub fn files() -> &'static [File] {
    include!(concat!(env!("OUT_DIR"), "/library.rs"))
}

/// Sorted by path.
#[cfg(feature = "live-library")]
pub fn files() -> &'static [File] {
    fn gather(folder: &std::path::Path, root: &std::path::Path, files: &mut Vec<File>) -> std::io::Result<()> {
        for path in std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
            match path.strip_prefix(root).ok().and_then(|name| name.to_str()) {
                Some(name) if name.ends_with(".rb") => {
                    files.push((name.to_owned().leak(), std::fs::read_to_string(&path)?.leak()))
                }
                _ if path.is_dir() => gather(&path, root, files)?,
                _ => {}
            }
        }
        Ok(())
    }
    static FILES: std::sync::LazyLock<Vec<File>> = std::sync::LazyLock::new(|| {
        let executable = std::env::current_exe().expect("the executable has a path");
        let checkout = executable.ancestors().find(|folder| folder.join("lib/core").is_dir());
        let root = checkout.expect("the executable is in a checkout").join("lib");
        let mut files = Vec::new();
        gather(&root, &root, &mut files).expect("the checkout's lib/ is readable");
        files.sort_unstable();
        files
    });
    &FILES
}

/// The file for `require "feature"`.
pub fn standard_file(feature: &str) -> Option<File> {
    let path = format!("std/{feature}.rb");
    files().binary_search_by_key(&path.as_str(), |file| file.0).ok().map(|index| files()[index])
}

fn origin_of((path, text): File) -> Origin {
    let is_native = super::outline::setting(text, "native").unwrap_or(path.starts_with("core/"));
    if is_native { Origin::Core } else { Origin::Library }
}

/// A line of the outline.
#[derive(Clone, Copy)]
struct Heading {
    is_core: bool,
    file: usize,
    offset: usize,
    line: &'static str,
}

fn headings() -> impl Iterator<Item = Heading> {
    #[cfg(not(feature = "live-library"))]
    static OUTLINE: &str = include_str!(concat!(env!("OUT_DIR"), "/outline.txt"));
    #[cfg(feature = "live-library")]
    static OUTLINE: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| super::outline::outline(files().iter().copied()));
    OUTLINE.lines().filter_map(|row| {
        let mut fields = row.split('\t');
        let folder = fields.next()?;
        let file = fields.next()?.parse().ok()?;
        let offset = fields.next()?.parse().ok()?;
        Some(Heading { is_core: folder == "c", file, offset, line: fields.next()? })
    })
}

/// Each line two spaces in, with the range of it and the deeper lines that follow.
fn statements(text: &'static str, within: Range<usize>) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let starts = memchr::memchr_iter(b'\n', &text.as_bytes()[within.clone()]).map(move |at| within.start + at + 1);
    let continues = |rest: &[u8]| match rest {
        [b'\n', ..] | [b' ', b' ', b' ', ..] => true,
        _ => [&b"  end"[..], b"  rescue", b"  else", b"  ensure"].iter().any(|prefix| rest.starts_with(prefix)),
    };
    let mut starts = starts.filter(move |&start| !continues(&text.as_bytes()[start..])).peekable();
    std::iter::from_fn(move || {
        let range = starts.next()?..*starts.peek()?;
        Some((line_at(text, range.start), range))
    })
}

fn line_at(text: &'static str, start: usize) -> &'static str {
    &text[start..text.as_bytes()[start..].find_byte(b'\n').map_or(text.len(), |length| start + length)]
}

fn first_word(text: &'static str) -> &'static str {
    &text[..text.bytes().position(|byte| matches!(byte, b' ' | b'(' | b';')).unwrap_or(text.len())]
}

/// A constant that the file at `index` defines when it is first used.
fn waiting_for(index: usize) -> Constant {
    Constant { autoload: Value::fixnum(index as i64), ..Constant::new(Value::UNDEF) }
}

impl Vm {
    pub fn extension(&self, feature: &str) -> Option<Extension> {
        self.library.extensions.iter().find(|extension| extension.0 == feature).map(|extension| extension.1)
    }

    fn library_source(&self, (path, text): File, origin: Origin) -> Source {
        self.new_source(text.as_bytes(), &[b"<internal:", path.as_bytes(), b">"].concat(), 1, origin)
    }

    /// Runs a whole file of the library. Signals and other threads wait until a native one has been loaded.
    pub fn run_library_file(&mut self, file: File) -> Result<()> {
        let source = self.library_source(file, origin_of(file));
        let is_atomic = origin_of(file) == Origin::Core || file.0.starts_with("core/");
        self.while_loading(is_atomic, |vm| vm.run_file(source)).map(drop)
    }

    /// Runs `load`, which loads a file that is native or one that is not.
    pub fn while_loading<T>(&mut self, is_native: bool, load: impl FnOnce(&mut Vm) -> T) -> T {
        let was_native = std::mem::replace(&mut self.context.is_loading_native_file, is_native);
        let result = load(self);
        self.context.is_loading_native_file = was_native;
        result
    }

    /// Enters the methods of `lib/core/`, and the constants of its autoloaded files. Native classes must exist already.
    pub fn index_library(&self) {
        self.index_classes(headings().filter(|heading| heading.is_core));
        for heading in headings().filter(|heading| !heading.is_core) {
            if let Some((owner, name)) = self.constant_defined_by(heading.line) {
                owner.tables_mut().constants.entry(name).or_insert(waiting_for(heading.file));
            }
        }
        self.library.has_started.set(true);
    }

    /// The class that `path` would be in, if that exists, and the path's last name.
    fn resolve_path(&self, path: &'static str) -> Option<(Class, &'static str)> {
        let Some((outer, name)) = path.rsplit_once(':') else { return Some((self.classes.object, path)) };
        Some((self.existing_class(outer.strip_suffix(':')?)?, name))
    }

    fn existing_class(&self, path: &'static str) -> Option<Class> {
        let (owner, name) = self.resolve_path(path)?;
        if path == "Primitive" {
            Some(self.primitive)
        } else {
            owner.tables().constants.get(&self.intern_static(name))?.value.cast()
        }
    }

    fn constant_defined_by(&self, line: &'static str) -> Option<(Class, Sym)> {
        let path = first_word(line.strip_prefix("class ").or(line.strip_prefix("module ")).unwrap_or(line));
        if path == "Primitive" || path == "<<" {
            return None;
        }
        let (owner, name) = self.resolve_path(path)?;
        Some((owner, self.intern_static(name)))
    }

    /// If the file fails, as it may when the stack is nearly full, its constants wait for it again.
    pub(in crate::eval) fn autoload_library(&mut self, index: usize) -> Result<()> {
        let waits_for_file = |&(owner, name): &(Class, Sym)| {
            owner.tables().constants.get(&name).is_some_and(|constant| constant.autoload == waiting_for(index).autoload)
        };
        let own = headings().filter(|heading| heading.file == index);
        let constants: Vec<_> =
            own.filter_map(|heading| self.constant_defined_by(heading.line)).filter(waits_for_file).collect();
        for &(owner, name) in &constants {
            self.remove_constant(owner, name);
        }
        let observer = self.heap.observe_allocations(None);
        let was_paused = self.heap.pause_sampling(true);
        let result = self.run_library_file(files()[index]);
        self.heap.observe_allocations(observer);
        self.heap.pause_sampling(was_paused);
        if result.is_err() {
            for (owner, name) in constants {
                owner.tables_mut().constants.insert(name, waiting_for(index));
                self.invalidate_constant(name);
            }
        }
        result
    }

    fn index_classes(&self, mut headings: impl Iterator<Item = Heading>) {
        while let Some(Heading { file, offset, line, .. }) = headings.next() {
            let class = line.split_once(' ').and_then(|(keyword, rest)| self.open_class(keyword, rest));
            let class = class.unwrap_or_else(|| panic!("lib/{}: can't index `{line}`", files()[file].0));
            let mut inside = offset + line.len();
            for Heading { offset, line, .. } in headings.by_ref() {
                let Some(path) = line.strip_prefix("  include ") else {
                    self.add_batch(class, Batch::Library(files()[file], inside..offset));
                    break;
                };
                self.splice_module(class, self.existing_class(path).expect("an included module exists"), false);
                inside = offset + line.len();
            }
        }
    }

    pub(in crate::eval) fn index_methods(&self, class: Class, file: File, within: Range<usize>) {
        let source = self.library_source(file, Origin::Core);
        let cref = Cref::new(self, class.into(), Some(self.top_cref(CrefKind::File)), CrefKind::Body);
        for (line, range) in statements(file.1, within) {
            let (keyword, rest) = line.trim_start().split_once(' ').unwrap_or((line.trim_start(), ""));
            let understood = match keyword {
                "#" => Some(()),
                "alias" => {
                    rest.split_once(' ').and_then(|(new_name, old_name)| self.index_alias(class, new_name, old_name))
                }
                _ => {
                    let definition = if keyword == "def" { line.trim_start() } else { rest };
                    let body =
                        Body::Unparsed(source, (range.start + line.len() - definition.len()) as u32, range.end as u32);
                    definition.strip_prefix("def ").and_then(|rest| self.index_method(cref, keyword, rest, body))
                }
            };
            assert!(understood.is_some(), "lib/{}: can't index `{line}`", file.0);
        }
    }

    fn open_class(&self, keyword: &str, rest: &'static str) -> Option<Class> {
        self.existing_class(first_word(rest)).or_else(|| {
            let (owner, name) = self.resolve_path(first_word(rest))?;
            let superclass =
                rest.split_once(" < ").map_or(Some(self.classes.object), |(_, path)| self.existing_class(path))?;
            Some(if keyword == "class" {
                self.define_class(owner, name, superclass)
            } else {
                let module = self.define_module(owner, name);
                // A lookup that starts at the singleton class is what installs the module's own methods.
                self.singleton_class_of(module.into());
                module
            })
        })
    }

    fn index_method(&self, cref: Cref, keyword: &str, rest: &'static str, body: Body) -> Option<()> {
        let (class, singleton) = (cref.class(), || self.singleton_class_of(cref.class().into()));
        let (owner, name) =
            first_word(rest).strip_prefix("self.").map_or((class, first_word(rest)), |name| (singleton(), name));
        let name = self.intern_static(name);
        let visibility = match keyword {
            "def" => self.visibility_for(owner, name, Visibility::Public),
            "private" | "module_function" => Visibility::Private,
            "protected" => Visibility::Protected,
            "helper" => Visibility::Public,
            _ => return None,
        };
        let mut method = MethodData::new(self, owner, name, body).with_cref(cref);
        if keyword == "helper" || (owner != class && self.is_behind_primitive(class.into())) {
            method.standing = Standing::Helper;
        }
        if keyword == "module_function" {
            self.install_method(method.copy_for(singleton()));
        }
        self.install_method(method.with_visibility(visibility));
        Some(())
    }

    fn index_alias(&self, class: Class, new_name: &'static str, old_name: &'static str) -> Option<()> {
        let mut method = self.own_method(class, self.intern_static(old_name.trim_start_matches(':')))?.copy();
        method.name = self.intern_static(new_name.trim_start_matches(':'));
        self.install_method(method);
        Some(())
    }

    pub fn parse_if_unparsed(&self, method: Method) {
        let Body::Unparsed(source, start, end) = method.body() else { return };
        // Loading the core library is not the program's doing, so allocation tracing leaves it out.
        let observer = self.heap.observe_allocations(None);
        let was_paused = self.heap.pause_sampling(true);
        let options = syntax::Options { range: Some(start as usize..end as usize), ..Default::default() };
        let program = syntax::parse(self, source, &options).unwrap_or_else(|error| panic!("{}", error.render(source)));
        let definition = program.scope.body().cast::<ast::Def>().expect("the range holds one def");
        method.set_body(Body::Ruby(Signature::prepare(definition.scope())));
        self.heap.observe_allocations(observer);
        self.heap.pause_sampling(was_paused);
    }
}
