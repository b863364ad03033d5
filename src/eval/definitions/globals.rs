//! Global variables.

use std::cell::{Cell, RefCell};
use std::ops::Deref;

use crate::eval::primitive;
use crate::eval::{Result, Vm};
use crate::object::{Data, Field, Gc, IntoSym, RArray, Sym, Tracer, WordTable};
use crate::value::Value;

/// Answers a special variable's value.
pub type Getter = fn(&mut Vm) -> Result<Value>;
/// Checks or acts on an assignment to the variable of this name, and answers what to store.
pub type Setter = fn(&mut Vm, Sym, Value) -> Result<Value>;

#[derive(Default)]
pub struct GlobalData {
    /// None until it is assigned.
    value: Field<Option<Value>>,
    getter: Cell<Option<Getter>>,
    setter: Cell<Option<Setter>>,
    /// What `trace_var` calls with each new value.
    watchers: Field<Option<RArray>>,
}

/// The storage that a name and its aliases share.
pub type Global = Gc<GlobalData>;

impl Data for GlobalData {
    const NAME: &'static str = "global variable";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.value.get().into(), Value::from(self.watchers.get())]);
    }
}

impl Global {
    /// What was last stored, whatever the getter says.
    #[inline]
    pub fn stored(self) -> Value {
        self.deref().value.get().into()
    }

    /// Stores without asking the setter.
    #[inline]
    pub fn store(self, value: impl Into<Value>) {
        self.set_field(|global| &global.value, Some(value.into()));
    }

    pub fn is_defined(self) -> bool {
        self.deref().value.get().is_some() || self.getter.get().is_some()
    }

    pub fn with_value(self, value: impl Into<Value>) -> Global {
        self.store(value);
        self
    }

    pub fn with_getter(self, getter: Getter) -> Global {
        self.getter.set(Some(getter));
        self
    }

    pub fn with_setter(self, setter: Setter) -> Global {
        self.setter.set(Some(setter));
        self
    }

    pub fn read_only(self) -> Global {
        self.with_setter(|vm, name, _| {
            Err(vm.name_error(format!("{} is a read-only variable", vm.text_of(name)), name.into(), Value::NIL))
        })
    }

    pub fn watchers(self, vm: &Vm) -> RArray {
        let watchers = self.watchers.get().unwrap_or_else(|| vm.new_array());
        self.set_field(|global| &global.watchers, Some(watchers));
        watchers
    }

    #[inline]
    pub fn read(self, vm: &mut Vm) -> Result<Value> {
        self.getter.get().map_or(Ok(self.stored()), |getter| getter(vm))
    }

    #[inline]
    pub fn assign(self, vm: &mut Vm, name: Sym, value: Value) -> Result<()> {
        self.store(self.setter.get().map_or(Ok(value), |setter| setter(vm, name, value))?);
        match self.watchers.get() {
            Some(watchers) => vm
                .guard_recursion("trace_var", self.into(), Value::NIL, |vm| {
                    vm.call_primitive(primitive!("Kernel.call_watchers"), &[watchers.into(), value])
                })
                .map(drop),
            None => Ok(()),
        }
    }
}

/// Every global variable, by name.
#[derive(Default)]
pub(in crate::eval) struct Globals(RefCell<WordTable<Sym, Global>>);

impl Globals {
    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0.borrow().values().copied());
    }
}

impl Vm {
    /// The variable `name`, which includes the `$`. It is made if need be.
    pub fn global(&self, name: impl IntoSym) -> Global {
        let name = self.keep_symbol(self.sym(name));
        *self.globals.0.borrow_mut().entry(name).or_insert_with(|| self.new_internal(GlobalData::default()))
    }

    pub fn alias_global(&self, new_name: impl IntoSym, old_name: impl IntoSym) {
        let new_name = self.keep_symbol(self.sym(new_name));
        let global = self.global(old_name);
        if self.globals.0.borrow_mut().insert(new_name, global).is_some_and(|replaced| replaced != global) {
            self.unlink_all_nodes();
        }
    }

    pub fn all_globals(&self) -> Vec<(Sym, Global)> {
        self.globals.0.borrow().iter().map(|(&name, &global)| (name, global)).collect()
    }
}
