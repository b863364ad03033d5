//! Constants: lookup, assignment and autoloading.

use std::cell::{Cell, RefCell};

use crate::eval::primitive;
use crate::eval::{Cref, Result, Unwind, Vm};
use crate::object::RString;
use crate::object::{Class, Constant, IntoSym, Sym, WordMap};
use crate::value::Value;

/// A constant that has a value, and the class or module that has it.
pub type Found = (Class, Constant);

/// Says whether what nodes have cached about constants and class variables is still true.
pub(in crate::eval) struct ConstantCaches {
    /// Changes whenever a cached one might. It is never zero.
    epoch: Cell<u64>,
    /// The names that have been cached in this epoch.
    watched: RefCell<WordMap<Sym, ()>>,
    /// What `class_at` has found, by the address and the length of the path, with the epoch in which it did.
    classes: RefCell<WordMap<(usize, usize), (u64, Class)>>,
}

impl Default for ConstantCaches {
    fn default() -> ConstantCaches {
        ConstantCaches { epoch: Cell::new(1), watched: RefCell::default(), classes: RefCell::default() }
    }
}

impl ConstantCaches {
    #[inline(always)]
    pub fn epoch(&self) -> u64 {
        self.epoch.get()
    }

    /// The epoch, which from now on a change to `name` ends.
    pub fn watch(&self, name: Sym) -> u64 {
        self.watched.borrow_mut().insert(name, ());
        self.epoch()
    }

    fn invalidate(&self, name: Sym) {
        let mut watched = self.watched.borrow_mut();
        if watched.contains_key(&name) {
            watched.clear();
            self.epoch.update(|epoch| epoch + 1);
        }
    }
}

impl Vm {
    /// The constant in the table of `class` itself. One that waits to be autoloaded is loaded if `load` is
    /// set, and is otherwise returned with an undef value.
    pub fn own_constant(&mut self, class: Class, name: Sym, load: bool) -> Result<Option<Found>> {
        let entry = || class.tables().constants.get(&name).copied();
        let is_waiting = |constant: &Constant| constant.value == Value::UNDEF || (load && !constant.autoload.is_nil());
        let waiting = match entry() {
            Some(constant) if is_waiting(&constant) => constant,
            found => return Ok(found.map(|constant| (class, constant))),
        };
        if let Some(file) = waiting.autoload.as_fixnum() {
            self.autoload_library(file as usize)?;
        } else if waiting.autoload == Constant::WITHHELD {
            return if load { Err(self.withheld_constant_error(class, name)) } else { Ok(Some((class, waiting))) };
        } else if load {
            self.call_primitive(
                primitive!("Require.autoload_constant"),
                &[class.into(), name.into(), waiting.autoload],
            )?;
        } else {
            let pending = self.call_primitive(
                primitive!("Require.autoload_pending?"),
                &[class.into(), name.into(), waiting.autoload],
            )?;
            return Ok(pending.is_truthy().then_some((class, waiting)));
        }
        Ok(entry().filter(|constant| constant.value != Value::UNDEF).map(|constant| (class, constant)))
    }

    /// Searches the ancestors. `with_object` allows what Object has, for a module too, as a bare name does.
    pub fn inherited_constant(
        &mut self,
        class: Class,
        name: Sym,
        with_object: bool,
        load: bool,
    ) -> Result<Option<Found>> {
        let object = self.classes.object;
        // A class's own constants come before those of the modules prepended to it.
        let order = |class: Class| {
            class
                .superclasses()
                .flat_map(|host| std::iter::once(host).chain(host.segment().filter(move |&module| module != host)))
        };
        let fallback = (with_object && class.is_module()).then_some(object);
        for ancestor in order(class).chain(fallback.into_iter().flat_map(order)) {
            if (with_object || ancestor != object || class == object)
                && let Some(found) = self.own_constant(ancestor, name, load)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Searches as a bare name does.
    pub fn lexical_constant(&mut self, cref: Cref, name: Sym, load: bool) -> Result<Option<Found>> {
        for class in cref.constant_scopes() {
            if let Some(found) = self.own_constant(class, name, load)? {
                return Ok(Some(found));
            }
        }
        let class = cref.class();
        match (self.inherited_constant(class, name, true, load)?, class.attached().cast::<Class>()) {
            (None, Some(attached)) => self.inherited_constant(attached, name, true, load),
            (found, _) => Ok(found),
        }
    }

    /// The value of what was found, with a warning if it is deprecated.
    pub fn use_constant(&mut self, (owner, constant): Found, name: Sym) -> Result<Value> {
        if constant.deprecated {
            self.warn_deprecated(format!("constant {}::{} is deprecated", self.class_name(owner), self.text_of(name)))?;
        }
        Ok(constant.value)
    }

    /// `class::name`.
    pub fn constant(&mut self, class: Class, name: impl IntoSym) -> Result<Value> {
        let name = self.sym(name);
        match self.inherited_constant(class, name, false, true)? {
            Some((owner, constant)) if constant.private && self.runs_builtin(class.into(), "const_missing") => {
                let message = format!("private constant {}::{} referenced", self.class_name(owner), self.text_of(name));
                Err(self.name_error(message, name.into(), owner.into()))
            }
            Some(found) if !found.1.private => self.use_constant(found, name),
            _ => self.missing_constant(class, name),
        }
    }

    /// Calls `const_missing`.
    pub fn missing_constant(&mut self, class: Class, name: Sym) -> Result<Value> {
        if self.runs_builtin(class.into(), "const_missing") {
            return Err(self.uninitialized_constant_error(class, name));
        }
        self.call(class, "const_missing", &[name.into()])
    }

    pub fn uninitialized_constant_error(&mut self, class: Class, name: Sym) -> Unwind {
        let path = self.constant_path(class, name);
        if matches!(&*path, "TracePoint" | "RubyVM") {
            return self.error(self.classes.not_implemented_error, format!("{path} is not part of Balas"));
        }
        let path = match self.name_given_by(class) {
            Ok(Some(owner)) => format!("{owner}::{}", self.text_of(name)),
            Ok(None) => path,
            Err(unwind) => return unwind,
        };
        self.name_error(format!("uninitialized constant {path}"), name.into(), class.into())
    }

    /// What a class calls itself, if it has a `name` or an `inspect` of its own.
    fn name_given_by(&mut self, class: Class) -> Result<Option<String>> {
        if class == self.classes.object {
            return Ok(None);
        }
        for method in ["name", "inspect"] {
            if !self.runs_builtin(class.into(), method) {
                let ask = |vm: &mut Vm| vm.call_if_responds(class.into(), method, &[]);
                let answer = self.guard_recursion("name", class.into(), Value::NIL, ask)?;
                if let Some(name) = answer.flatten().and_then(Value::cast::<RString>) {
                    return Ok(Some(name.text(self).into_owned()));
                }
            } else if class.name().is_some() {
                break;
            }
        }
        Ok(None)
    }

    /// `Owner::Name`, or `Name` in Object.
    pub fn constant_path(&self, class: Class, name: Sym) -> String {
        if class == self.classes.object {
            self.text_of(name).into_owned()
        } else {
            format!("{}::{}", self.class_name(class), self.text_of(name))
        }
    }

    /// The class or module at a path such as `"Enumerator::Lazy"`.
    pub fn class_at(&mut self, path: &'static str) -> Result<Class> {
        let key = (path.as_ptr().addr(), path.len());
        let epoch = self.constant_caches.epoch();
        if let Some(&(_, class)) = self.constant_caches.classes.borrow().get(&key).filter(|known| known.0 == epoch) {
            return Ok(class);
        }
        let mut class = self.classes.object;
        let mut is_kept = true;
        for name in path.split("::") {
            let (owner, name) = (class, self.sym(name));
            self.constant_caches.watch(name);
            class = self.constant(owner, name).and_then(|value| self.expect(value))?;
            // Nothing may keep a class that `const_missing` made.
            is_kept &= owner.tables().constants.get(&name).is_some_and(|constant| constant.value == class.value());
        }
        if is_kept {
            self.constant_caches.classes.borrow_mut().insert(key, (epoch, class));
        }
        Ok(class)
    }

    /// `class::name = value`, with its checks, warnings and hook.
    pub fn assign_constant(&mut self, class: Class, name: Sym, value: Value) -> Result<()> {
        self.assign_constant_quietly(class, name, value)?;
        self.call(class, "const_added", &[name.into()]).map(drop)
    }

    /// As `assign_constant`, without calling `const_added`.
    pub fn assign_constant_quietly(&mut self, class: Class, name: Sym, value: Value) -> Result<()> {
        self.check_frozen(class)?;
        let old = class.tables().constants.get(&name).copied();
        if let Some(old) = old.filter(|old| old.value != Value::UNDEF) {
            self.warn(format!("already initialized constant {}", self.constant_path(class, name)))?;
            if let Some((path, line)) = old.location {
                let place = format!("{}:{line}", path.text(self));
                self.warn_at(Some(place), &format!("previous definition of {} was here", self.text_of(name)), None)?;
            }
        }
        let here = self.ruby_frame().filter(|frame| !frame.is_core()).and_then(crate::eval::Location::of);
        let location = here.map(|here| (here.source.path(), here.line()));
        // Other threads wait for the rest of an autoloaded file, so its name is kept for now.
        let autoload = old.map(|old| old.autoload).filter(|feature| feature.is_heap()).into();
        self.store_constant(class, name, Constant { value, autoload, location, ..old.unwrap_or(Constant::new(value)) });
        Ok(())
    }

    /// Writes the table's entry, names an anonymous class, and invalidates caches.
    pub fn store_constant(&self, class: Class, name: Sym, constant: Constant) {
        self.keep_original_constant(class, name);
        class.tables_mut().constants.insert(self.keep_symbol(name), constant);
        self.invalidate_constant(name);
        if let Some(named) = constant.value.cast::<Class>() {
            self.christen(named, class, name);
        }
    }

    pub fn remove_constant(&self, class: Class, name: Sym) -> Option<Constant> {
        self.keep_original_constant(class, name);
        self.invalidate_constant(name);
        class.tables_mut().constants.swap_remove(&name)
    }

    /// Keeps a core class for native code, when the program is about to put another in its place.
    fn keep_original_constant(&self, class: Class, name: Sym) {
        let Some(constant) = class.tables().constants.get(&name).copied() else { return };
        if class == self.classes.object && constant.location.is_none() && constant.value.is::<Class>() {
            class.tables_mut().hidden.get_or_insert_default().constants.entry(name).or_insert(constant.value);
        }
    }

    /// The core class that the constant `name` held before the program changed it.
    pub(in crate::eval) fn original_constant(&self, name: Sym) -> Option<Value> {
        self.classes.object.tables().hidden.as_ref()?.constants.get(&name).copied()
    }

    /// Empties the caches of constants and class variables, if any holds this name.
    pub fn invalidate_constant(&self, name: Sym) {
        self.constant_caches.invalidate(name);
    }
}
