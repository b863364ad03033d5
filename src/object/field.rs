//! The fields of a shared Rust value that hold references and can change.
//!
//! Anyone may read one. Only the handle of the object that has it can change it, and that runs the write barrier:
//!
//! ```text
//! global.set_field(|global| &global.watchers, Some(list));
//! ```

use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};

use super::{Data, Gc};
use crate::heap::{write_barrier, write_barrier_bulk};
use crate::value::Value;

/// A field that is read and replaced whole, as a `Cell` is.
#[derive(Default, Clone)]
pub struct Field<T: Copy>(Cell<T>);

impl<T: Copy> Field<T> {
    #[inline(always)]
    pub fn new(contents: T) -> Field<T> {
        Field(Cell::new(contents))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.0.get()
    }
}

/// A field that is borrowed, as a `RefCell` is.
#[derive(Default)]
pub struct RefField<T>(RefCell<T>);

impl<T> RefField<T> {
    #[inline]
    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    /// Empties it. That stores no reference, so it needs no barrier.
    pub fn take(&self) -> T
    where
        T: Default,
    {
        self.0.take()
    }
}

/// A field that is filled once, as a `OnceCell` is.
pub struct OnceField<T>(OnceCell<T>);

impl<T> Default for OnceField<T> {
    fn default() -> OnceField<T> {
        OnceField(OnceCell::new())
    }
}

impl<T> OnceField<T> {
    pub fn new(contents: T) -> OnceField<T> {
        OnceField(contents.into())
    }

    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }
}

impl<T: Data> Gc<T> {
    #[inline(always)]
    pub fn set_field<F: Copy>(self, field: impl FnOnce(&T) -> &Field<F>, contents: F) {
        field(&self).0.set(contents);
        write_barrier_bulk(self.value());
    }

    /// The barrier runs first, so the borrow must end before anything that may collect.
    #[inline]
    pub fn field_mut<F>(&self, field: impl FnOnce(&T) -> &RefField<F>) -> RefMut<'_, F> {
        write_barrier_bulk(self.value());
        field(self).0.borrow_mut()
    }

    /// Gives `contents` back if the field is already filled.
    pub fn fill_field<F>(self, field: impl FnOnce(&T) -> &OnceField<F>, contents: F) -> Result<(), F> {
        write_barrier_bulk(self.value());
        field(&self).0.set(contents)
    }

    /// Stores in a word that is not in this object, but that its `trace` shows: a captured frame's variable.
    #[inline(always)]
    pub fn set_traced_word(self, word: &Cell<Value>, value: Value) {
        word.set(value);
        write_barrier(self.value(), value);
    }
}
