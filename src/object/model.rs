//! Each kind's references and buffers, listed once for marking, moving, verifying and ObjectSpace.

use std::ops::Range;

use super::data::{charged_bytes, vtable_of};
use super::node::Node;
use super::{RArray, RHash, RObject, RString, Space, Tracer};
use crate::heap::{Flag, Heap, Kind, Model, Visitor};
use crate::value::Value;

impl Model for Space {
    #[inline(always)]
    fn trace(&self, object: Value, visitor: &mut impl Visitor) {
        // SAFETY: the heap passes only its own objects, and each handle is made for the matching kind.
        unsafe {
            let header = object.header_unchecked();
            visitor.visit(header.class());
            if header.has(Flag::SIDE) {
                visitor.visit(self.side_variables(object).into());
            }
            match header.kind() {
                Kind::Free | Kind::Moved | Kind::Float | Kind::String => {}
                Kind::Object => RObject::from_value(object).trace(visitor),
                Kind::Array | Kind::Struct => RArray::storage_of(object).trace(visitor),
                Kind::Hash => RHash::from_value(object).trace(visitor),
                Kind::Node => Node::from_value(object).trace(visitor),
                _ => (vtable_of(object).trace)(object, &mut Tracer(visitor)),
            }
        }
    }

    fn trace_elements(&self, container: Value, range: Range<usize>, visitor: &mut impl Visitor) {
        match container.cast::<RHash>() {
            Some(hash) => hash.trace_entries(range, visitor),
            // SAFETY: the only other containers are Arrays and Structs.
            None => unsafe { RArray::storage_of(container) }.trace_elements(range, visitor),
        }
    }

    #[inline(always)]
    fn is_plain(object: Value) -> bool {
        object.header().is_some_and(|header| header.kind() < Kind::Node && !header.has(Flag::SIDE))
    }

    fn drop_contents(heap: &Heap, object: Value) {
        // SAFETY: the object is dead, so nothing uses its contents again.
        unsafe {
            let header = object.header_unchecked();
            match header.kind() {
                Kind::String => RString::from_value(object).release_buffer(heap),
                Kind::Array | Kind::Struct => RArray::storage_of(object).free_buffer(heap),
                Kind::Hash => RHash::from_value(object).free_table(heap),
                kind if kind >= Kind::Class => {
                    heap.refund(charged_bytes(header));
                    heap.note_release(object.bits() as usize);
                    (vtable_of(object).drop)(object);
                }
                _ => {}
            }
        }
    }
}

impl Space {
    /// The memory that `object` owns outside its slot.
    pub fn buffer_bytes_of(&self, object: Value) -> usize {
        let Some(header) = object.header() else { return 0 };
        // SAFETY: each handle is made for the matching kind.
        unsafe {
            match header.kind() {
                Kind::String => RString::from_value(object).buffer_bytes(),
                Kind::Array | Kind::Struct => RArray::storage_of(object).buffer_bytes(),
                Kind::Hash => RHash::from_value(object).buffer_bytes(),
                kind if kind >= Kind::Class => charged_bytes(header),
                _ => 0,
            }
        }
    }
}
