//! Rust values as Ruby objects, and back.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use dashu_int::IBig;

use super::{Error, Result, Ruby, Value};
use crate::object::{RArray, RHash, RString, Sym};
use crate::text::Encoding;
use crate::value::Value as Raw;

/// A type that can be given to Ruby.
pub trait IntoRuby {
    /// Makes the object.
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value>;
}

/// A type that can be taken from Ruby. The built-in conversions copy, and call no `to_str` or the like.
pub trait FromRuby: Sized {
    /// Fails with a TypeError if `value` is of the wrong class.
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Self>;
}

/// The arguments of a call: a tuple of up to six, or a `Vec`.
pub trait IntoArguments {
    /// Converts each one.
    fn into_arguments(self, ruby: &mut Ruby) -> Result<Vec<Value>>;
}

/// A Symbol, by its name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Symbol(pub String);

/// The bytes of any String. It goes to Ruby as a binary one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Bytes(pub Vec<u8>);

/// For the types that need only an allocation.
macro_rules! plain_into_ruby {
    ($($type:ty: |$vm:pat_param, $this:pat_param| $make:expr;)*) => {$(
        impl IntoRuby for $type {
            fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
                let ($vm, $this) = (ruby.live_vm()?, self);
                Ok(ruby.root($make))
            }
        }
    )*};
}

plain_into_ruby! {
    (): |_, ()| Raw::NIL;
    bool: |_, truth| truth;
    f64: |vm, number| vm.float(number);
    &str: |vm, text| vm.new_string(text);
    String: |vm, text| vm.new_string(text);
    Bytes: |vm, Bytes(bytes)| vm.new_string_in(&bytes, Encoding::BINARY);
    Symbol: |vm, Symbol(name)| vm.dynamic_symbol(name.as_bytes(), Encoding::UTF_8);
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        plain_into_ruby! { $type: |vm, number| vm.big_integer(IBig::from(number)); }

        impl FromRuby for $type {
            fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<$type> {
                let raw = ruby.raw(&value)?;
                let number = raw.to_big_integer().ok_or_else(|| ruby.wrong_type(raw, "Integer"))?;
                number.try_into().map_err(|_| Error::new("RangeError", concat!("integer out of range for ", stringify!($type))))
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl IntoRuby for Value {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        ruby.raw(&self).and(Ok(self))
    }
}

impl IntoRuby for &Value {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        self.clone().into_ruby(ruby)
    }
}

impl FromRuby for Value {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Value> {
        value.into_ruby(ruby)
    }
}

/// Takes anything, and ignores it.
impl FromRuby for () {
    fn from_ruby(_value: Value, _ruby: &mut Ruby) -> Result<()> {
        Ok(())
    }
}

/// Takes anything, for its truth.
impl FromRuby for bool {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<bool> {
        ruby.raw(&value).map(Raw::is_truthy)
    }
}

/// Takes an Integer too.
impl FromRuby for f64 {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<f64> {
        let raw = ruby.raw(&value)?;
        raw.as_float()
            .or_else(|| Some(raw.to_big_integer()?.to_f64().value()))
            .ok_or_else(|| ruby.wrong_type(raw, "Float"))
    }
}

impl FromRuby for Bytes {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Bytes> {
        Ok(Bytes(ruby.raw_as::<RString>(&value)?.bytes(ruby.vm()).into()))
    }
}

fn to_utf8(bytes: &[u8], encoding: Encoding) -> Result<String> {
    let is_readable =
        matches!(encoding, Encoding::UTF_8 | Encoding::BINARY) || encoding.is_ascii_compatible() && bytes.is_ascii();
    let text = str::from_utf8(bytes).ok().filter(|_| is_readable).map(str::to_owned);
    text.ok_or_else(|| Error::new("EncodingError", format!("the {} text is not valid UTF-8", encoding.name())))
}

impl FromRuby for String {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<String> {
        ruby.raw_as::<RString>(&value).and_then(|text| to_utf8(text.bytes(ruby.vm()), text.encoding()))
    }
}

impl FromRuby for Symbol {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Symbol> {
        let (symbol, vm) = (ruby.raw_as::<Sym>(&value)?, ruby.vm());
        to_utf8(vm.name_of(symbol), vm.symbol_encoding(symbol)).map(Symbol)
    }
}

impl<T: IntoRuby> IntoRuby for Option<T> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        match self {
            Some(value) => value.into_ruby(ruby),
            None => ().into_ruby(ruby),
        }
    }
}

impl<T: FromRuby> FromRuby for Option<T> {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Option<T>> {
        ruby.raw(&value)?.non_nil().map(|_| T::from_ruby(value, ruby)).transpose()
    }
}

/// Lets a host function fail.
impl<T: IntoRuby> IntoRuby for Result<T> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        self?.into_ruby(ruby)
    }
}

impl<T: IntoRuby> IntoArguments for Vec<T> {
    fn into_arguments(self, ruby: &mut Ruby) -> Result<Vec<Value>> {
        self.into_iter().map(|element| element.into_ruby(ruby)).collect()
    }
}

impl IntoArguments for () {
    fn into_arguments(self, _ruby: &mut Ruby) -> Result<Vec<Value>> {
        Ok(Vec::new())
    }
}

fn array(elements: impl IntoArguments, ruby: &mut Ruby) -> Result<Value> {
    let elements = elements.into_arguments(ruby)?;
    ruby.array_of(&elements).map(|array| ruby.root(array))
}

/// They are all rooted first, since a host's own conversion may change the Array.
fn elements(array: &Value, ruby: &Ruby) -> Result<Vec<Value>> {
    Ok(ruby.raw_as::<RArray>(array)?.iter().map(|element| ruby.root(element)).collect())
}

impl<T: IntoRuby> IntoRuby for Vec<T> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        array(self, ruby)
    }
}

impl<T: FromRuby> FromRuby for Vec<T> {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Vec<T>> {
        elements(&value, ruby)?.into_iter().map(|element| T::from_ruby(element, ruby)).collect()
    }
}

macro_rules! tuples {
    ($($count:literal ($($name:ident: $type:ident),*))*) => {$(
        impl<$($type: IntoRuby),*> IntoArguments for ($($type,)*) {
            fn into_arguments(self, ruby: &mut Ruby) -> Result<Vec<Value>> {
                let ($($name,)*) = self;
                Ok(vec![$($name.into_ruby(ruby)?),*])
            }
        }

        impl<$($type: IntoRuby),*> IntoRuby for ($($type,)*) {
            fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
                array(self, ruby)
            }
        }

        impl<$($type: FromRuby),*> FromRuby for ($($type,)*) {
            fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Self> {
                let [$($name),*] = elements(&value, ruby)?.try_into().map_err(|found: Vec<Value>| {
                    Error::new("ArgumentError", format!("wrong array length (expected {}, was {})", $count, found.len()))
                })?;
                Ok(($($type::from_ruby($name, ruby)?,)*))
            }
        }
    )*};
}

tuples! {
    1 (a: A)
    2 (a: A, b: B)
    3 (a: A, b: B, c: C)
    4 (a: A, b: B, c: C, d: D)
    5 (a: A, b: B, c: C, d: D, e: E)
    6 (a: A, b: B, c: C, d: D, e: E, f: F)
}

fn hash<K: IntoRuby, V: IntoRuby>(entries: impl IntoIterator<Item = (K, V)>, ruby: &mut Ruby) -> Result<Value> {
    ruby.call(Vec::from_iter(entries), "to_h", ())
}

fn entries<K: FromRuby, V: FromRuby, M: FromIterator<(K, V)>>(hash: Value, ruby: &mut Ruby) -> Result<M> {
    let rooted: Vec<_> =
        ruby.raw_as::<RHash>(&hash)?.iter().map(|(key, value)| (ruby.root(key), ruby.root(value))).collect();
    rooted.into_iter().map(|(key, value)| Ok((K::from_ruby(key, ruby)?, V::from_ruby(value, ruby)?))).collect()
}

impl<K: IntoRuby, V: IntoRuby, S> IntoRuby for HashMap<K, V, S> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        hash(self, ruby)
    }
}

impl<K: IntoRuby, V: IntoRuby> IntoRuby for BTreeMap<K, V> {
    fn into_ruby(self, ruby: &mut Ruby) -> Result<Value> {
        hash(self, ruby)
    }
}

impl<K: FromRuby + Eq + Hash, V: FromRuby, S: BuildHasher + Default> FromRuby for HashMap<K, V, S> {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Self> {
        entries(value, ruby)
    }
}

impl<K: FromRuby + Ord, V: FromRuby> FromRuby for BTreeMap<K, V> {
    fn from_ruby(value: Value, ruby: &mut Ruby) -> Result<Self> {
        entries(value, ruby)
    }
}
