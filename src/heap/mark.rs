//! Marking, from an explicit stack and in steps of bounded size.

use std::cell::Cell;
use std::ops::Range;

use super::page::Page;
use super::{Flag, Heap, Model, Pool, Visitor};
use crate::platform::machine::prefetch;
use crate::value::Value;

/// Longer containers are scanned in pieces, which bounds both a step and the stack.
const PIECE_ELEMENTS: usize = 512;
/// Scanning this many elements costs about as much as scanning an object.
const ELEMENTS_PER_OBJECT: usize = 4;
/// How many objects, or pieces, are on their way into the cache while one is scanned.
const PREFETCH_DEPTH: usize = 16;

/// What is marked but not yet scanned.
#[derive(Default)]
pub struct Grey {
    pub(super) objects: Vec<Value>,
    pieces: Vec<(Value, Range<usize>)>,
}

impl Grey {
    pub(super) fn is_empty(&self) -> bool {
        self.objects.is_empty() && self.pieces.is_empty()
    }

    /// Takes about half of the work, for another thread. The oldest entries tend to lead to the most.
    pub(super) fn split(&mut self) -> Grey {
        let objects = self.objects.drain(..self.objects.len() / 2).collect();
        let mut pieces: Vec<_> = self.pieces.drain(..self.pieces.len() / 2).collect();
        if let Some((container, range)) = self.pieces.first_mut().filter(|piece| piece.1.len() > 2 * PIECE_ELEMENTS) {
            let middle = range.start.midpoint(range.end);
            pieces.push((*container, middle..std::mem::replace(&mut range.end, middle)));
        }
        Grey { objects, pieces }
    }
}

/// The visitor that marks. Nothing may be allocated while one exists. It is `SHARED` if another thread marks too.
pub struct Marker<'heap, const SHARED: bool> {
    pub(super) heap: &'heap Heap,
    pub(super) grey: Grey,
    /// The slots that this has marked.
    pub(super) marked_bytes: usize,
}

/// Asks for the slots that it is shown, without reading them.
struct Prefetcher<'heap>(&'heap Heap);

impl Visitor for Prefetcher<'_> {
    fn heap(&self) -> &Heap {
        self.0
    }

    #[inline(always)]
    fn visit(&mut self, _value: Value) {}

    #[inline(always)]
    fn visit_slot(&mut self, slot: &Cell<Value>) {
        prefetch(slot.as_ptr().addr());
    }
}

impl<const SHARED: bool> Visitor for Marker<'_, SHARED> {
    fn heap(&self) -> &Heap {
        self.heap
    }

    #[inline(always)]
    fn visit(&mut self, value: Value) {
        if value.is_heap() {
            let page = Page::of(value);
            let index = page.index_of(value);
            let is_new = if SHARED { page.marked.claim_atomically(index) } else { page.marked.claim(index) };
            if is_new {
                self.marked_bytes += page.pool().slot_bytes();
                self.grey.objects.push(value);
            }
        }
    }

    #[inline(always)]
    fn defers(&mut self, container: Value, elements: Range<usize>) -> bool {
        let long = elements.len() > PIECE_ELEMENTS;
        if long {
            self.grey.pieces.push((container, elements));
        }
        long
    }
}

impl<const SHARED: bool> Marker<'_, SHARED> {
    /// Queues what the barrier has remembered. Unmarked objects in the set are either dead or still to
    /// be scanned whole. The cards of such an object are not worth a search: at worst they keep garbage for one cycle.
    pub fn visit_remembered(&mut self) {
        let remembered = &self.heap.remembered;
        self.grey.objects.extend(remembered.objects.borrow_mut().drain(..).filter(|&object| Heap::is_marked(object)));
        let mut cards = remembered.cards.borrow_mut();
        if self.grey.pieces.is_empty() {
            std::mem::swap(&mut self.grey.pieces, &mut cards);
        }
        self.grey.pieces.append(&mut cards);
    }

    /// Sets the flag that scanning would, on all that waits. The remembered set may have queued an object twice,
    /// whereas what is found from here on is queued once, by the thread that claims its mark.
    pub(super) fn watch_grey(&self) {
        self.grey.objects.iter().filter_map(|object| object.header()).for_each(|header| header.set(Flag::WATCHED));
    }

    /// Scans about `budget` objects, and returns whether none is left.
    pub fn drain<M: Model>(&mut self, model: &M, mut budget: usize) -> bool {
        let mut waiting = [None::<Value>; PREFETCH_DEPTH];
        let (mut turn, mut in_flight) = (0, 0);
        loop {
            let next = if budget > 0 { self.grey.objects.pop() } else { None };
            if let Some(object) = next {
                // Half of the smallest slots cross into a second cache line.
                prefetch(object.bits() as usize);
                prefetch(object.bits() as usize + Pool::SMALLEST.slot_bytes() - 1);
                in_flight += 1;
                budget -= 1;
            } else if budget > 0
                && let Some((container, range)) = self.grey.pieces.pop()
            {
                budget = budget.saturating_sub(self.scan_piece(model, container, range));
                continue;
            } else if in_flight == 0 {
                return self.grey.is_empty();
            }
            turn = (turn + 1) % PREFETCH_DEPTH;
            if let Some(object) = std::mem::replace(&mut waiting[turn], next) {
                in_flight -= 1;
                // SAFETY: only heap objects are queued.
                let header = unsafe { object.header_unchecked() };
                // Two threads may both have an object that `watch_grey` has seen, so neither may write its flags.
                if !header.has(Flag::WATCHED) {
                    header.set(Flag::WATCHED);
                }
                model.trace(object, self);
            }
        }
    }

    /// Scans the start of `range`, queues the rest, and returns the cost in objects.
    #[inline]
    fn scan_piece<M: Model>(&mut self, model: &M, container: Value, range: Range<usize>) -> usize {
        if let Some((later, card)) = self.grey.pieces.iter().nth_back(PREFETCH_DEPTH) {
            model.trace_elements(*later, card.start..card.start + 1, &mut Prefetcher(self.heap));
        }
        let end = range.end.min(range.start + PIECE_ELEMENTS);
        if end < range.end {
            self.grey.pieces.push((container, end..range.end));
        }
        model.trace_elements(container, range.start..end, self);
        (end - range.start).div_ceil(ELEMENTS_PER_OBJECT)
    }
}

impl Heap {
    /// Lends the marker, with what is left from the last step.
    pub fn mark<T>(&self, work: impl FnOnce(&mut Marker<false>) -> T) -> T {
        self.retire_runs();
        let mut marker = Marker { heap: self, grey: self.grey.take(), marked_bytes: 0 };
        let result = work(&mut marker);
        self.marked_bytes.update(|total| total + marker.marked_bytes);
        self.grey.replace(marker.grey);
        result
    }

    /// Forgets all marks, and any marking under way.
    pub fn begin_major(&self) {
        self.retire_runs();
        self.marked_bytes.set(0);
        let pages = &self.pages.borrow().in_use;
        for (position, page) in pages.iter().enumerate() {
            if let Some(later) = pages.get(position + PREFETCH_DEPTH) {
                prefetch(later.address());
            }
            page.marked.clear();
        }
        // The lists keep their room, since growing a long one again would be a pause of its own.
        let grey = &mut *self.grey.borrow_mut();
        grey.objects.clear();
        grey.pieces.clear();
        self.remembered.objects.borrow_mut().clear();
        self.remembered.cards.borrow_mut().clear();
    }
}
