//! Rust values inside Ruby objects.

use std::any::{Any, type_name};
use std::cell::{Ref, RefCell, RefMut};
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::slots::{Slot, Slots};
use super::{Error, FromRuby, IntoRuby, Result, Ruby, Value};
use crate::object::{Allocator, Class, Data, Gc, Tracer};

/// A host's value in the heap. A panic in its `Drop` goes no further, since the sweep couldn't survive one.
pub(super) struct Guarded<T>(Option<T>);

impl<T> Guarded<T> {
    pub fn new(value: T) -> Guarded<T> {
        Guarded(Some(value))
    }
}

impl<T> Deref for Guarded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is taken only when dropped")
    }
}

impl<T> Drop for Guarded<T> {
    fn drop(&mut self) {
        _ = catch_unwind(AssertUnwindSafe(|| self.0 = None));
    }
}

struct Wrapper {
    /// A `RefCell` of the host's type.
    contents: Guarded<Rc<dyn Any>>,
    held: Slots,
}

impl AsRef<Slots> for Wrapper {
    fn as_ref(&self) -> &Slots {
        &self.held
    }
}

impl Data for Wrapper {
    const NAME: &'static str = "host object";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        self.held.trace(tracer);
    }
}

/// A handle on a Ruby object that contains a `T`. That is dropped once, after the object is collected or its
/// interpreter is dropped, and no handle is left.
pub struct Wrapped<T> {
    object: Value,
    contents: Rc<RefCell<T>>,
}

/// A Ruby object that a wrapped value refers to. It is no root: the collector traces it from its holder,
/// so a cycle through it is collected.
pub struct Held(Slot);

impl Ruby<'_> {
    /// Makes an instance of `class` that contains `contents`. The class's instances must otherwise be plain objects.
    pub fn wrap<T: 'static>(&mut self, class: &Value, contents: T) -> Result<Wrapped<T>> {
        let (class, vm) = (self.raw_as::<Class>(class)?, self.live_vm()?);
        if class.is_module() || class.is_singleton() || !matches!(class.allocator.get(), Allocator::Object) {
            return Err(Error::new("TypeError", format!("an instance of {} can't wrap a value", vm.class_name(class))));
        }
        let contents = Rc::new(RefCell::new(contents));
        let object = vm.new_data(class, Wrapper { contents: Guarded::new(contents.clone()), held: Slots::default() });
        Ok(Wrapped { object: self.root(object), contents })
    }
}

impl<T> Wrapped<T> {
    /// Fails while the contents are borrowed mutably, as they may be by a method that has called back into Ruby.
    pub fn borrow(&self) -> Result<Ref<'_, T>> {
        self.contents.try_borrow().map_err(|_| in_use::<T>())
    }

    /// Fails while the contents are borrowed.
    pub fn borrow_mut(&self) -> Result<RefMut<'_, T>> {
        self.contents.try_borrow_mut().map_err(|_| in_use::<T>())
    }

    /// Keeps `value` alive for as long as both this object and the result are.
    pub fn hold(&self, ruby: &mut Ruby, value: impl IntoRuby) -> Result<Held> {
        let value = value.into_ruby(ruby)?;
        let wrapper = ruby.raw_as::<Gc<Wrapper>>(&self.object)?;
        Ok(Held(Slot::new(wrapper, ruby.raw(&value)?)))
    }

    /// What `held` refers to. Fails if it is another object's.
    pub fn held(&self, ruby: &Ruby, held: &Held) -> Result<Value> {
        let value = ruby.raw_as::<Gc<Wrapper>>(&self.object)?.held.get(&held.0);
        value
            .map(|value| ruby.root(value))
            .ok_or_else(|| Error::new("ArgumentError", "the value is held by another object"))
    }
}

fn in_use<T>() -> Error {
    Error::new("RuntimeError", format!("the {} is in use", type_name::<T>()))
}

impl<T> Clone for Wrapped<T> {
    fn clone(&self) -> Wrapped<T> {
        Wrapped { object: self.object.clone(), contents: self.contents.clone() }
    }
}

impl<T> IntoRuby for Wrapped<T> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        self.object.into_ruby(ruby)
    }
}

impl<T> IntoRuby for &Wrapped<T> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        self.clone().into_ruby(ruby)
    }
}

impl<T: 'static> FromRuby for Wrapped<T> {
    fn from_ruby(object: Value, ruby: &mut Ruby) -> Result<Wrapped<T>> {
        let raw = ruby.raw(&object)?;
        let contents = raw.cast::<Gc<Wrapper>>().and_then(|wrapper| Rc::clone(&wrapper.contents).downcast().ok());
        contents.map(|contents| Wrapped { object, contents }).ok_or_else(|| ruby.wrong_type(raw, type_name::<T>()))
    }
}
