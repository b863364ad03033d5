//! The macros that turn the list in `ast.rs` into typed views of nodes.

use super::{Node, Source};
use crate::object::{RArray, RString, Sym};
use crate::value::Value;

/// A type that a node's field can have. Every field is stored as a Value, so all are traced alike.
pub trait Field: Copy {
    fn to_word(self) -> Value;

    /// # Safety
    /// `word` must have come from `to_word` of the same type.
    unsafe fn from_word(word: Value) -> Self;
}

macro_rules! field_by_handle {
    ($($name:ty),*) => {$(
        impl $crate::object::node::declare::Field for $name {
            #[inline(always)]
            fn to_word(self) -> $crate::value::Value {
                self.into()
            }

            #[inline(always)]
            #[allow(clippy::useless_transmute)]
            unsafe fn from_word(word: $crate::value::Value) -> $name {
                // SAFETY: a handle is a transparent wrapper of its Value.
                unsafe { std::mem::transmute::<$crate::value::Value, $name>(word) }
            }
        }
    )*};
}
pub(super) use field_by_handle;

field_by_handle!(Value, Node, Sym, RString, RArray, Source);

impl Field for Option<Node> {
    #[inline(always)]
    fn to_word(self) -> Value {
        self.into()
    }

    #[inline(always)]
    unsafe fn from_word(word: Value) -> Option<Node> {
        word.non_nil().map(Node)
    }
}

impl Field for bool {
    #[inline(always)]
    fn to_word(self) -> Value {
        self.into()
    }

    #[inline(always)]
    unsafe fn from_word(word: Value) -> bool {
        word == Value::TRUE
    }
}

impl Field for u32 {
    #[inline(always)]
    fn to_word(self) -> Value {
        Value::fixnum(self.into())
    }

    #[inline(always)]
    unsafe fn from_word(word: Value) -> u32 {
        (word.bits() >> 1) as u32
    }
}

/// Declares an enum that can be a field.
macro_rules! field_by_code {
    ($(#[$doc:meta])* pub enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        #[repr(u8)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $crate::object::node::declare::Field for $name {
            #[inline(always)]
            fn to_word(self) -> Value {
                Value::fixnum(self as i64)
            }

            #[inline(always)]
            unsafe fn from_word(word: Value) -> $name {
                // SAFETY: the word holds a variant's code.
                unsafe { std::mem::transmute::<u8, $name>((word.bits() >> 1) as u8) }
            }
        }
    };
}
pub(super) use field_by_code;

/// Where a kind of node keeps things.
pub struct Layout {
    pub name: &'static str,
    pub fields: &'static [&'static str],
    pub tail: Option<&'static str>,
    pub cache_words: usize,
}

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* } $([$tail:ident])? + $cache:literal;)*) => {
        /// Which of the typed views a node has.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        #[repr(u8)]
        pub enum NodeKind { $($name,)* }

        pub(super) static LAYOUTS: &[$crate::object::node::declare::Layout] = &[$($name::LAYOUT,)*];

        $(
            $(#[$doc])*
            #[derive(Clone, Copy, PartialEq, Eq)]
            #[repr(transparent)]
            pub struct $name(Node);

            // Not every field is read through its getter, or is ever set again.
            #[allow(dead_code)]
            impl $name {
                const LAYOUT: $crate::object::node::declare::Layout = $crate::object::node::declare::Layout {
                    name: stringify!($name),
                    fields: &[$(stringify!($field)),*],
                    tail: nodes!(@name $($tail)?),
                    cache_words: $cache,
                };

                #[inline]
                #[allow(clippy::too_many_arguments)]
                pub fn new(space: &$crate::object::Space, span: $crate::object::node::Span, $($field: $type,)* $($tail: &[Node])?) -> $name {
                    let fields = [$($crate::object::node::declare::Field::to_word($field)),*];
                    $name(Node::allocate(space, NodeKind::$name, span, &fields, nodes!(@tail $($tail)?)))
                }

                #[inline(always)]
                pub fn node(self) -> Node {
                    self.0
                }

                /// The evaluator's untraced words, which start as zero.
                #[inline(always)]
                pub fn cache_words<'slot>(self) -> &'slot [std::cell::Cell<u64>; $cache] {
                    // SAFETY: cache words follow the fields.
                    unsafe { &*self.0.word(Self::LAYOUT.fields.len()).cast() }
                }

                nodes!(@fields 0; $($field: $type,)*);

                $(
                    #[inline(always)]
                    pub fn $tail<'slot>(self) -> &'slot [Node] {
                        // SAFETY: the tail follows the cache words.
                        unsafe { self.0.tail_at(Self::LAYOUT.fields.len() + $cache) }
                    }

                    pastey::paste! {
                        /// The tail without the test for overflow, so empty if it is too long for the slot.
                        #[inline(always)]
                        pub fn [<$tail _embedded>]<'slot>(self) -> &'slot [Node] {
                            // SAFETY: the tail follows the cache words.
                            unsafe { self.0.embedded_tail_at(Self::LAYOUT.fields.len() + $cache) }
                        }
                    }
                )?
            }

            impl $crate::object::node::View for $name {
                const KIND: NodeKind = NodeKind::$name;

                #[inline(always)]
                unsafe fn view(node: Node) -> $name {
                    $name(node)
                }
            }

            impl std::ops::Deref for $name {
                type Target = Node;

                #[inline(always)]
                fn deref(&self) -> &Node {
                    &self.0
                }
            }

            impl From<$name> for Node {
                #[inline(always)]
                fn from(view: $name) -> Node {
                    view.0
                }
            }

            impl From<$name> for Value {
                #[inline(always)]
                fn from(view: $name) -> Value {
                    view.0.into()
                }
            }
        )*

        $crate::object::node::declare::field_by_handle!(Scope);
    };
    (@name) => { None };
    (@name $tail:ident) => { Some(stringify!($tail)) };
    (@tail) => { &[] };
    (@tail $tail:ident) => { $tail };
    (@fields $index:expr;) => {};
    (@fields $index:expr; $field:ident: $type:ty, $($rest:tt)*) => {
        #[inline(always)]
        pub fn $field(self) -> $type {
            // SAFETY: the word was written by `new` or by the setter.
            unsafe { $crate::object::node::declare::Field::from_word(*self.0.word($index)) }
        }

        pastey::paste! {
            pub fn [<set_ $field>](self, $field: $type) {
                // SAFETY: this is the field's own word and type.
                unsafe { self.0.set_field($index, $crate::object::node::declare::Field::to_word($field)) }
            }
        }

        nodes!(@fields $index + 1; $($rest)*);
    };
}
pub(super) use nodes;
