//! Rust functions as Ruby methods.

use std::rc::Rc;

use super::ruby::lend;
use super::wrapped::Guarded;
use super::{Error, FromRuby, IntoRuby, Result, Ruby, Value};
use crate::eval::prelude::{Class, Data, Gc, Nilable, Proc, RArray, Tracer, Vm};
use crate::eval::primitive;
use crate::eval::primitives;
use crate::eval::{self, Body, MethodData, Visibility};
use crate::text::Encoding;
use crate::value::Value as Raw;

mod sealed {
    use super::{Result, Ruby, Value};

    pub trait Apply<Signature> {
        /// The first `given` of `values` are not the caller's arguments, and so don't count in an error.
        fn apply(&self, ruby: &mut Ruby, values: Vec<Value>, given: usize) -> Result<Value>;
    }
}
use sealed::Apply;

/// A function or closure with up to six [`FromRuby`] parameters, perhaps after a `&mut Ruby`, and an
/// [`IntoRuby`] result. `Signature` is inferred.
pub trait Function<Signature>: Apply<Signature> + 'static {}

/// A [`Function`] whose first [`FromRuby`] parameter is the receiver.
pub trait Method<Signature>: Function<Signature> {}

impl<F: Apply<Signature> + 'static, Signature> Function<Signature> for F {}

fn exactly<const COUNT: usize>(values: Vec<Value>, given: usize) -> Result<[Value; COUNT]> {
    values.try_into().map_err(|values: Vec<Value>| {
        let (given, expected) = (values.len() - given, COUNT - given);
        Error::new("ArgumentError", format!("wrong number of arguments (given {given}, expected {expected})"))
    })
}

macro_rules! functions {
    ($(($($name:ident: $type:ident),*))*) => {$(
        impl<Call: Fn($($type),*) -> R, $($type: FromRuby,)* R: IntoRuby> Apply<fn($($type),*) -> R> for Call {
            fn apply(&self, ruby: &mut Ruby, values: Vec<Value>, given: usize) -> Result<Value> {
                let [$($name),*] = exactly(values, given)?;
                self($($type::from_ruby($name, ruby)?),*).into_ruby(ruby)
            }
        }

        impl<Call: Fn(&mut Ruby, $($type),*) -> R, $($type: FromRuby,)* R: IntoRuby> Apply<(fn($($type),*) -> R,)> for Call {
            fn apply(&self, ruby: &mut Ruby, values: Vec<Value>, given: usize) -> Result<Value> {
                let [$($name),*] = exactly(values, given)?;
                $(let $name = $type::from_ruby($name, ruby)?;)*
                self(ruby, $($name),*).into_ruby(ruby)
            }
        }

        functions!(@method $($type)*);
    )*};
    (@method) => {};
    (@method $($type:ident)*) => {
        impl<Call: Function<fn($($type),*) -> R>, $($type,)* R> Method<fn($($type),*) -> R> for Call {}
        impl<Call: Function<(fn($($type),*) -> R,)>, $($type,)* R> Method<(fn($($type),*) -> R,)> for Call {}
    };
}

functions! {
    ()
    (a: A)
    (a: A, b: B)
    (a: A, b: B, c: C)
    (a: A, b: B, c: C, d: D)
    (a: A, b: B, c: C, d: D, e: E)
    (a: A, b: B, c: C, d: D, e: E, f: F)
}

type Erased = dyn Fn(&mut Ruby, Vec<Value>, usize) -> Result<Value>;

/// What the Proc that is a host method's body calls.
struct Closure {
    function: Guarded<Rc<Erased>>,
    takes_receiver: bool,
}

impl Data for Closure {
    const NAME: &'static str = "host function";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

fn call_closure(
    vm: &mut Vm,
    _: Raw,
    closure: Gc<Closure>,
    receiver: Raw,
    arguments: RArray,
    block: Nilable<Proc>,
) -> eval::Result<Raw> {
    let (function, receiver) = (Rc::clone(&closure.function), closure.takes_receiver.then_some(receiver));
    lend(vm, block.0, |ruby| {
        let values = receiver.into_iter().chain(arguments.iter()).map(|value| ruby.root(value)).collect();
        function(ruby, values, usize::from(receiver.is_some()))
    })
}

pub(super) fn install(vm: &Vm) {
    vm.define_primitives(primitives! { "Host": "call_host" => call_closure });
}

impl Ruby<'_> {
    /// Defines a function that any code can call, as a `def` at the top level does.
    pub fn define_function<Signature>(&mut self, name: &str, function: impl Function<Signature>) -> Result<()> {
        self.define(|vm| Ok(vm.classes.object), name, Visibility::Private, false, function)
    }

    /// Defines an instance method of a class or a module.
    pub fn define_method<Signature>(
        &mut self,
        class: &Value,
        name: &str,
        method: impl Method<Signature>,
    ) -> Result<()> {
        let class = self.raw_as::<Class>(class)?;
        self.define(|_| Ok(class), name, Visibility::Public, true, method)
    }

    /// Defines a method of one object, such as a class's `new`.
    pub fn define_singleton_method<Signature>(
        &mut self,
        object: &Value,
        name: &str,
        method: impl Method<Signature>,
    ) -> Result<()> {
        let object = self.raw(object)?;
        self.define(|vm| vm.singleton_class(object), name, Visibility::Public, true, method)
    }

    fn define<Signature>(
        &mut self,
        owner: impl FnOnce(&Vm) -> eval::Result<Class>,
        name: &str,
        visibility: Visibility,
        takes_receiver: bool,
        function: impl Function<Signature>,
    ) -> Result<()> {
        let function: Rc<Erased> = Rc::new(move |ruby, values, given| function.apply(ruby, values, given));
        self.run(|vm| {
            let closure =
                vm.new_data(vm.classes.basic_object, Closure { function: Guarded::new(function), takes_receiver });
            let body = vm
                .call_primitive(primitive!("Host.host_method_body"), &[closure.into()])
                .and_then(|body| vm.expect(body))?;
            let method =
                MethodData::new(vm, owner(vm)?, vm.intern_in(name.as_bytes(), Encoding::UTF_8), Body::Proc(body));
            vm.add_method(method.with_visibility(visibility)).and(Ok(Raw::NIL))
        })
    }
}
