//! The heap's check of itself.

use super::{Heap, Kind, Model, Visitor};
use crate::value::Value;

struct Verifier<'heap> {
    heap: &'heap Heap,
    owner: Value,
    owner_is_marked: bool,
    fault: Option<String>,
}

impl Visitor for Verifier<'_> {
    fn heap(&self) -> &Heap {
        self.heap
    }

    fn visit(&mut self, value: Value) {
        let problem = if !value.is_heap() {
            return;
        } else if self.heap.object_at(value.bits() as usize) != Some(value) || value.is_kind(Kind::Free) {
            "a free slot (a missed root)"
        } else if self.owner_is_marked && !Heap::is_marked(value) {
            "an unmarked object (a missed write barrier)"
        } else {
            return;
        };
        let kind = self.owner.header().map(|header| header.kind());
        self.fault.get_or_insert_with(|| format!("{kind:?} {:?} refers to {value:?}, {problem}", self.owner));
    }

    /// A stale word on a stack may point anywhere.
    fn visit_words(&mut self, _words: &[usize]) {}
}

impl Heap {
    /// Checks that no object refers to a free slot and, once `marking_is_complete`, that no marked
    /// object refers to an unmarked one.
    pub fn verify<M: Model>(&self, model: &M, marking_is_complete: bool) -> Result<(), String> {
        self.retire_runs();
        let mut verifier = Verifier { heap: self, owner: Value::NIL, owner_is_marked: false, fault: None };
        for object in self.pages.borrow().in_use.iter().flat_map(|page| page.objects()) {
            verifier.owner = object;
            verifier.owner_is_marked = marking_is_complete && Heap::is_marked(object);
            model.trace(object, &mut verifier);
        }
        verifier.fault.map_or(Ok(()), Err)
    }
}
