//! Typed variables that Rust keeps on any object, and that only Rust can name.

use std::marker::PhantomData;

use super::{Cast, Space};
use crate::value::Value;

/// A hidden variable that holds a `T`.
///
/// Its name is in angle brackets. No `@name`, attribute or field of Marshal data can be spelled that way, in a
/// program or in `lib/`. So it may hold what Ruby code must never see.
pub struct Hidden<T> {
    name: &'static str,
    contents: PhantomData<fn() -> T>,
}

impl<T: Cast> Hidden<T> {
    pub const fn new(name: &'static str) -> Hidden<T> {
        assert!(matches!(name.as_bytes(), [b'<', .., b'>']), "the name must be in angle brackets");
        Hidden { name, contents: PhantomData }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    pub fn get(&self, space: &Space, object: impl Into<Value>) -> Option<T> {
        space.variable(object, self.name)?.cast()
    }

    #[inline]
    pub fn set(&self, space: &Space, object: impl Into<Value>, contents: T) {
        space.set_variable(object, self.name, contents);
    }

    pub fn clear(&self, space: &Space, object: impl Into<Value>) {
        space.remove_variable(object.into(), space.sym(self.name));
    }
}
