//! Primitives: the helpers through which a class's Rust and its Ruby call each other.
//!
//! Those of Time are the singleton methods of `Primitive::Time`, whichever language each is in. `Primitive` itself
//! has the conversions that all classes share. They are hidden methods, which only code in `lib/` can call, and
//! `build.rs` checks that each one that is named exists.

use super::install::Batch;
use crate::eval::native::Row;
use crate::eval::{Call, Method, Result, Vm};
use crate::object::{Class, Sym};
use crate::value::Value;

/// A table of native primitives, and the name of the class that they belong to.
pub struct Primitives {
    pub owner: &'static str,
    pub rows: &'static [Row],
}

/// Makes `Primitives` from an owner's name, a colon, and rows as for `methods!`.
macro_rules! primitives {
    ($owner:literal: $($rows:tt)*) => {
        $crate::eval::Primitives { owner: $owner, rows: $crate::eval::native::methods! { $($rows)* } }
    };
}
pub(crate) use primitives;

/// The name of a primitive, such as `Time.round_time`. Make one with `primitive!`, which is what `build.rs` looks for.
#[derive(Clone, Copy)]
pub struct Primitive(pub &'static str);

macro_rules! primitive {
    ($path:literal) => {
        $crate::eval::Primitive($path)
    };
}
pub(crate) use primitive;

impl Vm {
    /// The module `Primitive::owner`, or `Primitive` itself for no name.
    pub fn primitives_of(&self, owner: &'static str) -> Class {
        if owner.is_empty() { self.primitive } else { self.define_module(self.primitive, owner) }
    }

    pub fn define_primitives(&self, primitives: Primitives) {
        let module = self.primitives_of(primitives.owner);
        self.add_batch(self.singleton_class_of(module.into()), Batch::Helpers(primitives.rows));
    }

    /// Whether `value` is `Primitive`, a class or a module in it, or a singleton class of one of those.
    pub fn is_behind_primitive(&self, mut value: Value) -> bool {
        while let Some(singleton) = value.cast::<Class>().filter(|class| class.is_singleton()) {
            value = singleton.attached();
        }
        let Some(class) = value.cast::<Class>() else { return false };
        class == self.primitive || self.primitive.tables().constants.values().any(|constant| constant.value == value)
    }

    pub fn call_primitive(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value> {
        self.call_primitive_with(primitive, arguments, Call::PLAIN)
    }

    /// As `call_primitive`, with a block or keywords.
    pub fn call_primitive_with(&mut self, primitive: Primitive, arguments: &[Value], call: Call) -> Result<Value> {
        self.call_primitive_named(self.sym(primitive.0), arguments, call)
    }

    /// Calls the primitive that `path` names, which was not known when Balas was built.
    pub fn call_primitive_at(&mut self, path: &str, arguments: &[Value], call: Call) -> Result<Value> {
        self.call_primitive_named(self.intern(path.as_bytes()), arguments, call)
    }

    fn call_primitive_named(&mut self, path: Sym, arguments: &[Value], call: Call) -> Result<Value> {
        let known = self.library.primitives.borrow().get(&path).copied();
        let (module, method) = known.map_or_else(|| self.find_primitive(path), Ok)?;
        self.invoke(method, module, arguments, call)
    }

    #[cold]
    fn find_primitive(&mut self, path: Sym) -> Result<(Value, Method)> {
        let text = self.text_of(path).into_owned();
        let (owner, name) = text.split_once('.').unwrap_or(("", &text));
        let found = self.own_constant(self.primitive, self.intern(owner.as_bytes()), true)?;
        let module = found.map_or(self.primitive.value(), |(_, constant)| constant.value);
        let method = self
            .find_original(self.class_of(module), self.intern(name.as_bytes()))
            .ok_or_else(|| self.runtime_error(format!("the primitive {text} is not loaded")))?;
        self.library.primitives.borrow_mut().insert(path, (module, method));
        Ok((module, method))
    }
}
