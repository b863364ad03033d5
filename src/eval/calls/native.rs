//! How a plain Rust function becomes a Ruby method. Its arity and conversions come from its signature:
//!
//! ```text
//! fn first(vm: &mut Vm, array: RArray, count: Option<i64>) -> Result<Value>
//! const METHODS: &[Row] = methods! { "first" => first, "size" | "length" => size };
//! ```
//!
//! | Parameter | Takes |
//! |---|---|
//! | the first after `vm` | the receiver, by a checked cast; as `Mut<T>`, it must not be frozen |
//! | `Value`, `bool` | anything; its truth |
//! | `i64`, `f64`, `RString`, `RArray`, `RHash`, `Sym` | what `to_i64`, `to_f64`, `to_string`, … convert |
//! | `Class`, `Proc`, `RRange`, `Gc<T>` | exactly that |
//! | `Option<T>`, `Nilable<T>` | an optional argument; the same, with nil as absent |
//! | `&[Value]` | the remaining arguments |
//! | `Keywords` | the keywords, which are otherwise a last Hash argument |
//! | `Block`, `Option<Block>`, `Call` | the block; or the block and the keywords flag, to pass on |

use std::ops::Deref;

use crate::eval::{Block, Call, Result, Vm};
use crate::object::{Cast, Data, Gc, IntoSym, RArray, RHash, RObject, RString, RStruct, Sym};
use crate::value::Value;

/// One line of a class's table.
pub struct Row {
    pub names: &'static [&'static str],
    pub arity: Arity,
    pub function: fn(&mut Vm, Value, &[Value]) -> Result<Value>,
}

/// Makes a `&'static [Row]`.
macro_rules! methods {
    ($($($name:literal)|+ => $function:expr),* $(,)?) => {
        const { &[$($crate::eval::native::Row {
            names: &[$($name),+],
            arity: $crate::eval::native::arity_of($function),
            function: |vm, receiver, arguments| $crate::eval::native::Native::run($function, vm, receiver, arguments),
        }),*] }
    };
}
pub(crate) use methods;

#[derive(Clone, Copy)]
pub struct Arity {
    pub required: usize,
    pub optional: usize,
    pub rest: bool,
    pub keywords: bool,
}

impl Arity {
    const NONE: Arity = Arity { required: 0, optional: 0, rest: false, keywords: false };
    const REQUIRED: Arity = Arity { required: 1, ..Arity::NONE };
    const OPTIONAL: Arity = Arity { optional: 1, ..Arity::NONE };

    const fn and(self, other: Arity) -> Arity {
        Arity {
            required: self.required + other.required,
            optional: self.optional + other.optional,
            rest: self.rest || other.rest,
            keywords: self.keywords || other.keywords,
        }
    }

    /// What `Method#arity` answers.
    pub fn as_number(self) -> i64 {
        if self.optional > 0 || self.rest || self.keywords { -1 } else { self.required as i64 }
    }
}

pub const fn arity_of<F: Native<Marker> + Copy, Marker>(_function: F) -> Arity {
    F::ARITY
}

/// The arguments that parameters have not yet taken.
pub struct Arguments<'call> {
    positional: &'call [Value],
    keywords: Option<RHash>,
}

impl<'call> Arguments<'call> {
    #[inline(always)]
    fn checked(vm: &Vm, mut positional: &'call [Value], arity: Arity) -> Result<Arguments<'call>> {
        let keywords = if arity.keywords && vm.given().has_keywords() {
            positional.split_off_last().and_then(|last| last.cast())
        } else {
            None
        };
        let most = if arity.rest { None } else { Some(arity.required + arity.optional) };
        if positional.len() < arity.required || matches!(most, Some(most) if positional.len() > most) {
            return Err(vm.arity_error(positional.len(), arity.required, most));
        }
        Ok(Arguments { positional, keywords })
    }

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        self.positional.split_off_first().copied()
    }
}

/// A type that one argument can be converted to.
pub trait FromRuby: Sized {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Self>;
}

/// A type that a native method's parameter can have.
pub trait Parameter {
    type Taken<'call>;
    const ARITY: Arity;

    fn take<'call>(vm: &mut Vm, arguments: &mut Arguments<'call>) -> Result<Self::Taken<'call>>;
}

macro_rules! parameter {
    ({$($generics:tt)*} $type:ty, $arity:expr, |$vm:pat_param, $arguments:pat_param| $take:expr) => {
        impl<$($generics)*> Parameter for $type {
            type Taken<'call> = $type;
            const ARITY: Arity = $arity;

            #[inline(always)]
            fn take<'call>($vm: &mut Vm, $arguments: &mut Arguments<'call>) -> Result<$type> {
                $take
            }
        }
    };
}

macro_rules! from_ruby {
    ($({$($generics:tt)*} $type:ty: |$vm:pat_param, $value:ident| $convert:expr;)*) => {$(
        impl<$($generics)*> FromRuby for $type {
            #[inline(always)]
            fn from_ruby($vm: &mut Vm, $value: Value) -> Result<$type> {
                $convert
            }
        }
    )*};
}

from_ruby! {
    {} Value: |_, value| Ok(value);
    {} bool: |_, value| Ok(value.is_truthy());
    {} i64: |vm, value| vm.to_i64(value);
    {} f64: |vm, value| vm.to_f64(value);
    {} RString: |vm, value| vm.to_string(value);
    {} RArray: |vm, value| vm.to_array(value);
    {} RHash: |vm, value| vm.to_hash(value);
    {} Sym: |vm, value| vm.to_symbol(value);
    {} RStruct: |vm, value| vm.expect(value);
    {T: Data} Gc<T>: |vm, value| vm.expect(value);
}

parameter!({T: FromRuby} T, Arity::REQUIRED, |vm, arguments| T::from_ruby(vm, arguments.next().into()));
parameter!({T: FromRuby} Option<T>, Arity::OPTIONAL, |vm, arguments| arguments.next().map(|value| T::from_ruby(vm, value)).transpose());
parameter!({T: FromRuby} Nilable<T>, Arity::OPTIONAL, |vm, arguments| {
    arguments.next().and_then(Value::non_nil).map(|value| T::from_ruby(vm, value)).transpose().map(Nilable)
});
parameter!({} Keywords, Arity { keywords: true, ..Arity::NONE }, |_, arguments| Ok(Keywords(arguments.keywords)));
parameter!({} Call, Arity::NONE, |vm, _| Ok(vm.given()));
parameter!({} Option<Block>, Arity::NONE, |vm, _| Ok(vm.given().block()));
parameter!({} Block, Arity::NONE, |vm, _| vm.given().block().ok_or_else(|| vm.no_block_error()));

impl Parameter for &[Value] {
    type Taken<'call> = &'call [Value];
    const ARITY: Arity = Arity { rest: true, ..Arity::NONE };

    #[inline(always)]
    fn take<'call>(_vm: &mut Vm, arguments: &mut Arguments<'call>) -> Result<&'call [Value]> {
        Ok(std::mem::take(&mut arguments.positional))
    }
}

/// An optional argument for which nil means the same as leaving it out.
#[derive(Clone, Copy)]
pub struct Nilable<T>(pub Option<T>);

/// A call's keyword arguments.
#[derive(Clone, Copy, Default)]
pub struct Keywords(pub Option<RHash>);

impl Keywords {
    pub fn get(self, vm: &Vm, name: impl IntoSym) -> Option<Value> {
        self.0?.get_plain(vm, vm.sym(name).into())
    }

    /// The values of `names`. Any other keyword is an ArgumentError.
    pub fn only<const N: usize>(self, vm: &mut Vm, names: [&'static str; N]) -> Result<[Option<Value>; N]> {
        let values = names.map(|name| self.get(vm, name));
        match self.0.filter(|hash| hash.len() > values.iter().flatten().count()) {
            None => Ok(values),
            Some(hash) => {
                let unknown = hash
                    .iter()
                    .map(|entry| entry.0)
                    .filter(|&key| names.iter().all(|&name| vm.sym(name).value() != key));
                Err(vm.keyword_error("unknown", vm.collect_array(unknown)))
            }
        }
    }
}

/// A type that a native method's receiver can have.
pub trait Receiver: Sized {
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<Self>;
}

impl<T: Cast> Receiver for T {
    #[inline(always)]
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<T> {
        vm.expect(value)
    }
}

impl Receiver for f64 {
    #[inline(always)]
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<f64> {
        value.as_float().ok_or_else(|| vm.wrong_type_error(value, "Float"))
    }
}

/// A receiver that was not frozen when the method was called.
#[derive(Clone, Copy)]
pub struct Mut<T>(pub T);

impl<T> Deref for Mut<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Cast> Receiver for Mut<T> {
    #[inline(always)]
    fn from_receiver(vm: &mut Vm, value: Value) -> Result<Mut<T>> {
        vm.check_frozen(value)?;
        vm.expect(value).map(Mut)
    }
}

/// A type that a native method can return. `()` and `None` are nil.
pub trait IntoRuby {
    fn into_ruby(self, vm: &Vm) -> Result<Value>;
}

macro_rules! into_ruby {
    ($({$($generics:tt)*} $type:ty: |$vm:pat_param, $this:pat_param| $convert:expr;)*) => {$(
        impl<$($generics)*> IntoRuby for $type {
            #[inline(always)]
            fn into_ruby(self, $vm: &Vm) -> Result<Value> {
                let $this = self;
                $convert
            }
        }
    )*};
}

into_ruby! {
    {} (): |_, ()| Ok(Value::NIL);
    {} Value: |_, value| Ok(value);
    {} bool: |_, truth| Ok(truth.into());
    {} i64: |vm, number| Ok(vm.integer(number));
    {} usize: |vm, number| Ok(vm.integer(number as i64));
    {} f64: |vm, number| Ok(vm.float(number));
    {} dashu_int::IBig: |vm, number| Ok(vm.big_integer(number));
    {} std::cmp::Ordering: |_, order| Ok(Value::fixnum(order as i64));
    {} String: |vm, text| Ok(vm.new_string(text).into());
    {} Sym: |_, handle| Ok(handle.into());
    {} RString: |_, handle| Ok(handle.into());
    {} RArray: |_, handle| Ok(handle.into());
    {} RHash: |_, handle| Ok(handle.into());
    {} RStruct: |_, handle| Ok(handle.into());
    {} RObject: |_, handle| Ok(handle.into());
    {T: Data} Gc<T>: |_, handle| Ok(handle.into());
    {T: IntoRuby} Option<T>: |vm, option| option.map_or(Ok(Value::NIL), |value| value.into_ruby(vm));
    {T: IntoRuby} Result<T>: |vm, result| result?.into_ruby(vm);
}

/// A function that can be a method. `Marker` only tells the implementations apart.
pub trait Native<Marker> {
    const ARITY: Arity;

    fn run(self, vm: &mut Vm, receiver: Value, arguments: &[Value]) -> Result<Value>;
}

macro_rules! native {
    ($($parameter:ident)*) => {
        impl<F, S: Receiver, R: IntoRuby, $($parameter: Parameter),*> Native<(S, R, $($parameter),*)> for F
        where
            F: Fn(&mut Vm, S, $($parameter),*) -> R + for<'call> Fn(&mut Vm, S, $($parameter::Taken<'call>),*) -> R,
        {
            const ARITY: Arity = Arity::NONE$(.and($parameter::ARITY))*;

            #[inline(always)]
            #[allow(non_snake_case, unused_mut, unused_variables, clippy::too_many_arguments)]
            fn run(self, vm: &mut Vm, receiver: Value, arguments: &[Value]) -> Result<Value> {
                // Picks the bound for the borrowed types.
                #[inline(always)]
                fn apply<S, R, $($parameter),*>(function: impl Fn(&mut Vm, S, $($parameter),*) -> R, vm: &mut Vm, receiver: S, $($parameter: $parameter),*) -> R {
                    function(vm, receiver, $($parameter),*)
                }
                let mut arguments = Arguments::checked(vm, arguments, <Self as Native<(S, R, $($parameter),*)>>::ARITY)?;
                let receiver = S::from_receiver(vm, receiver)?;
                $(let $parameter = $parameter::take(vm, &mut arguments)?;)*
                apply(self, vm, receiver, $($parameter),*).into_ruby(vm)
            }
        }
    };
}

native!();
native!(A);
native!(A B);
native!(A B C);
native!(A B C D);
native!(A B C D E);
native!(A B C D E G);
