//! The object model: how each kind of object is laid out, and the tables that describe them.
//!
//! Nothing here runs Ruby code, so nothing here collects. Two rules are kept by the types:
//!
//! - Every store of a reference goes through a method that runs the write barrier.
//! - Contents are borrowed from a `&Space` and changed through a `&mut impl Exclusive`. Calling Ruby
//!   takes a `&mut Vm`, so no borrow of a String's or an Array's contents can outlive such a call.
#![allow(unsafe_code)]

mod ancestry;
mod array;
mod array_sharing;
mod class;
mod core_classes;
mod data;
mod field;
mod hash;
mod hash_key;
mod hash_table;
mod hidden;
mod ids;
mod instance;
mod model;
pub mod node;
mod number;
mod range;
mod replica;
mod shape;
mod space;
mod string;
mod string_bookmarks;
mod string_buffer;
mod string_chill;
mod string_code_range;
mod symbol;
mod weak;

pub use array::{PrivateList, RArray, RStruct};
pub use class::{Allocator, Class, ClassData, Constant, Role};
pub use core_classes::CoreClasses;
pub use data::{Data, Gc, Tracer};
pub use field::{Field, OnceField, RefField};
pub use hash::RHash;
pub use hash_key::{WordMap, WordTable, address_hash, hash_bytes, mix};
pub use hidden::Hidden;
pub use instance::{Place, RObject, Store};
pub use number::Bignum;
pub use range::RRange;
pub use replica::{Mould, Replica};
pub use shape::ShapeId;
pub use space::{Exclusive, Space};
pub use string::{PortableBytes, RString};
pub use string_bookmarks::{Bookmark, Bookmarks};
pub use string_chill::Chill;
pub use string_code_range::CodeRange;
pub use symbol::{IntoSym, Sym};

use crate::heap::Flag;
use crate::value::Value;

/// A typed handle on some kind of Value.
pub trait Cast: Copy + Into<Value> {
    /// What error messages call the type.
    const NAME: &'static str;

    fn cast(value: Value) -> Option<Self>;
}

impl Cast for Value {
    const NAME: &'static str = "Object";

    #[inline(always)]
    fn cast(value: Value) -> Option<Value> {
        Some(value)
    }
}

impl Value {
    /// The typed handle, if the value is of that type. Calls no conversion method.
    #[inline(always)]
    pub fn cast<T: Cast>(self) -> Option<T> {
        T::cast(self)
    }

    #[inline(always)]
    pub fn is<T: Cast>(self) -> bool {
        T::cast(self).is_some()
    }

    #[inline(always)]
    pub fn is_frozen(self) -> bool {
        self.header().is_none_or(|header| header.has(Flag::FROZEN))
    }

    #[inline(always)]
    pub fn is_frozen_or_chilled(self) -> bool {
        self.header().is_none_or(|header| header.has(Flag::FROZEN.or(Flag::CHILLED)))
    }

    /// Sets the flag alone. `Space::freeze` also freezes the singleton class.
    #[inline]
    pub fn frozen(self) -> Value {
        if let Some(header) = self.header() {
            header.set(Flag::FROZEN);
        }
        self
    }

    /// Whether this is an object that Ruby code must never see, such as a node.
    pub fn is_internal(self) -> bool {
        self.header().is_some_and(|header| !header.class().is_heap())
    }
}

/// Declares a handle on the heap objects of one `Kind`.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident, $kind:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[repr(transparent)]
        pub struct $name($crate::value::Value);

        impl $name {
            #[inline(always)]
            pub fn value(self) -> $crate::value::Value {
                self.0
            }

            #[inline(always)]
            #[allow(dead_code, reason = "a Struct reads its header as an Array")]
            pub(in $crate::object) fn header<'slot>(self) -> &'slot $crate::heap::Header {
                // SAFETY: a handle is only ever made from a heap object.
                unsafe { self.0.header_unchecked() }
            }
        }

        impl $crate::object::Cast for $name {
            const NAME: &'static str = stringify!($kind);

            #[inline(always)]
            fn cast(value: $crate::value::Value) -> Option<$name> {
                value.is_kind($crate::heap::Kind::$kind).then_some($name(value))
            }
        }

        impl From<$name> for $crate::value::Value {
            #[inline(always)]
            fn from(handle: $name) -> $crate::value::Value {
                handle.0
            }
        }
    };
}
use handle;
