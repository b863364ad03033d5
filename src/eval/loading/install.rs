//! Installing builtins. Nothing here calls a hook.
//!
//! Start-up only notes which tables belong to which class. A class gets its methods when a lookup first
//! reaches it, so a script pays for the classes that it uses.

use std::ops::Range;

use super::library::File;
use crate::eval::native::Row;
use crate::eval::{Body, Method, MethodData, Standing, Visibility, Vm};
use crate::object::{Class, Constant, Sym};
use crate::value::Value;

/// Methods that wait to be entered in a class's table.
pub(in crate::eval) enum Batch {
    Native(&'static [Row], Visibility),
    Shortcuts(&'static [Row]),
    Helpers(&'static [Row]),
    Undefined(&'static str),
    /// The inside of a `class` or `module` in `lib/core/`, which may define singleton methods too.
    Library(File, Range<usize>),
}

/// A class and its singleton class get their methods together, in the order that they were given.
fn pair_of(class: Class) -> Value {
    class.attached().cast::<Class>().unwrap_or(class).into()
}

impl Vm {
    pub(in crate::eval) fn add_batch(&self, class: Class, batch: Batch) {
        self.library.uninstalled.borrow_mut().entry(pair_of(class)).or_default().push((class, batch));
        if self.library.has_started.get() {
            self.install_methods(class);
            self.invalidate_methods(class, None);
        }
    }

    /// Completes the table of `class`. Call it before reading the table directly.
    pub fn install_methods(&self, class: Class) {
        let batches = self.library.uninstalled.borrow_mut().remove(&pair_of(class));
        let Some(batches) = batches else { return };
        let was_paused = self.heap.pause_sampling(true);
        for (class, batch) in batches {
            match batch {
                Batch::Native(rows, visibility) => self.install_rows(class, rows, visibility, Standing::Original),
                Batch::Shortcuts(rows) => self.install_rows(class, rows, Visibility::Public, Standing::Shortcut),
                Batch::Helpers(rows) => self.install_rows(class, rows, Visibility::Public, Standing::Helper),
                Batch::Undefined(name) => {
                    self.install_method(MethodData::new(self, class, self.intern_static(name), Body::Undefined))
                }
                Batch::Library(file, range) => self.index_methods(class, file, range),
            }
        }
        self.heap.pause_sampling(was_paused);
    }

    /// The entry in the table of `class` itself, which may be `Undefined` or `Inherited`.
    pub fn own_method(&self, class: Class, name: Sym) -> Option<Method> {
        self.install_methods(class);
        class.tables().methods.get(&name).and_then(|entry| entry.cast())
    }

    fn install_rows(&self, class: Class, rows: &'static [Row], visibility: Visibility, standing: Standing) {
        if standing != Standing::Helper {
            class.tables_mut().methods.reserve(rows.len());
        }
        for row in rows {
            for name in row.names.iter().map(|name| self.intern_static(name)) {
                let method = MethodData::new(self, class, name, Body::Native(row)).with_standing(standing);
                self.install_method(method.with_visibility(self.visibility_for(class, name, visibility)));
            }
        }
    }

    pub(in crate::eval) fn install_method(&self, mut method: MethodData) {
        if method.standing == Standing::Program {
            method.standing = Standing::Original;
        }
        let method = self.new_internal(method);
        if method.standing == Standing::Helper {
            self.hide_method(method);
        } else {
            method.owner.tables_mut().methods.insert(method.name, method.into());
        }
    }

    pub fn define_methods(&self, class: Class, rows: &'static [Row]) {
        self.add_batch(class, Batch::Native(rows, Visibility::Public));
    }

    pub fn define_private_methods(&self, class: Class, rows: &'static [Row]) {
        self.add_batch(class, Batch::Native(rows, Visibility::Private));
    }

    /// Makes instances of `class` not respond to `name`.
    pub fn define_undefined(&self, class: Class, name: &'static str) {
        self.add_batch(class, Batch::Undefined(name));
    }

    pub fn define_singleton_methods(&self, object: impl Into<Value>, rows: &'static [Row]) {
        self.define_methods(self.singleton_class_of(object.into()), rows);
    }

    pub fn define_module_functions(&self, module: Class, rows: &'static [Row]) {
        self.define_private_methods(module, rows);
        self.define_singleton_methods(module, rows);
    }

    /// Gives `class` faster copies of Enumerable's methods.
    pub fn define_shortcuts(&self, class: Class, rows: &'static [Row]) {
        self.add_batch(class, Batch::Shortcuts(rows));
    }

    pub fn define_constant(&self, owner: Class, name: &'static str, value: impl Into<Value>) {
        self.store_constant(owner, self.intern_static(name), Constant::new(value.into()));
    }

    /// `class owner::name < superclass`. It is never collected.
    pub fn define_class(&self, owner: Class, name: &'static str, superclass: Class) -> Class {
        self.define_permanent(owner, name, || self.new_class(superclass))
    }

    /// `module owner::name`. It is never collected.
    pub fn define_module(&self, owner: Class, name: &'static str) -> Class {
        self.define_permanent(owner, name, || self.allocate_module(self.classes.module))
    }

    fn define_permanent(&self, owner: Class, name: &'static str, make: impl FnOnce() -> Class) -> Class {
        let known = owner.tables().constants.get(&self.intern_static(name)).and_then(|constant| constant.value.cast());
        known.unwrap_or_else(|| {
            let class = make();
            self.keep_forever(class);
            self.define_constant(owner, name, class);
            class
        })
    }
}
