//! How the heap learns what an object refers to.

use std::cell::Cell;
use std::ops::Range;

use super::Heap;
use crate::value::Value;

/// Is shown references. Marking, moving, verifying and ObjectSpace are each a visitor.
pub trait Visitor {
    fn heap(&self) -> &Heap;

    /// A reference that can't be updated, so its target won't be moved.
    fn visit(&mut self, value: Value);

    /// A reference that compaction may update.
    #[inline(always)]
    fn visit_slot(&mut self, slot: &Cell<Value>) {
        self.visit(slot.get());
    }

    /// Offers the elements of a container. A visitor that returns true will ask for them later, in
    /// pieces, through `Model::trace_elements`.
    #[inline(always)]
    fn defers(&mut self, _container: Value, _elements: Range<usize>) -> bool {
        false
    }

    /// Words from a machine stack: any that points into a slot counts as a reference.
    fn visit_words(&mut self, words: &[usize]) {
        for &word in words {
            if let Some(object) = self.heap().object_at(word) {
                self.visit(object);
            }
        }
    }
}

/// The layout of objects, as far as the heap needs it.
pub trait Model {
    /// Shows every reference in `object`.
    fn trace(&self, object: Value, visitor: &mut impl Visitor);

    /// Shows those of a container's elements that are in `range`.
    fn trace_elements(&self, container: Value, range: Range<usize>, visitor: &mut impl Visitor);

    /// Whether tracing `object` reads nothing but its own slot and buffer, so that any thread may do it.
    fn is_plain(object: Value) -> bool;

    /// Frees what a dead object owns. It must not read other objects, which may be gone.
    fn drop_contents(heap: &Heap, object: Value);
}
