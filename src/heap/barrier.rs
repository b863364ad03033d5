//! The write barrier. The object layer calls it for every store of a reference into an object.

use std::cell::RefCell;
use std::ops::Range;

use super::page::Page;
use super::{Flag, Heap};
use crate::value::Value;

/// Up to this many elements, it is cheaper to scan a whole container than to list its cards.
const CARDS_FROM: usize = 64;

/// What has been written to since the collector scanned it.
#[derive(Default)]
pub struct Remembered {
    pub objects: RefCell<Vec<Value>>,
    /// A card is a container and a run of its elements that were stored in.
    pub cards: RefCell<Vec<(Value, Range<usize>)>>,
}

fn remembered_for<'heap>(object: Value) -> &'heap Remembered {
    // SAFETY: the heap that owns the page owns the boxed set, and outlives its objects.
    unsafe { &*Page::of(object).remembered }
}

#[inline(always)]
fn is_watched(owner: Value) -> bool {
    // SAFETY: only heap objects are stored into.
    unsafe { owner.header_unchecked() }.has(Flag::WATCHED)
}

/// `value` has been stored in `owner`.
#[inline(always)]
pub fn write_barrier(owner: Value, value: Value) {
    if is_watched(owner) && value.is_heap() {
        remember(owner);
    }
}

/// Any of `owner`'s references may have changed or moved.
#[inline(always)]
pub fn write_barrier_bulk(owner: Value) {
    if is_watched(owner) {
        remember(owner);
    }
}

/// `value` has been stored in an element of `owner`. `position` gives its index, and the number of elements.
#[inline(always)]
pub fn write_barrier_at(owner: Value, position: impl FnOnce() -> (usize, usize), value: Value) {
    if is_watched(owner) && value.is_heap() {
        let (index, len) = position();
        remember_card(owner, index, len, value);
    }
}

#[cold]
#[inline(never)]
fn remember(owner: Value) {
    // SAFETY: only heap objects are stored into.
    unsafe { owner.header_unchecked() }.clear(Flag::WATCHED);
    remembered_for(owner).objects.borrow_mut().push(owner);
}

#[cold]
#[inline(never)]
fn remember_card(owner: Value, index: usize, len: usize, value: Value) {
    if len <= CARDS_FROM {
        return remember(owner);
    }
    if Heap::is_marked(value) {
        return;
    }

    // Every page leads to the same set, and that of a young object is in the cache.
    let mut cards = remembered_for(value).cards.borrow_mut();
    // A program that shuffles young objects without allocating must not grow the list for ever.
    if cards.len() > len.max(1 << 20) {
        remember(owner);
    } else if let Some((_, run)) =
        cards.last_mut().filter(|(last, run)| *last == owner && (run.start..=run.end).contains(&index))
    {
        run.end = run.end.max(index + 1);
    } else {
        cards.push((owner, index..index + 1));
    }
}

impl Heap {
    pub fn remembered_count(&self) -> usize {
        self.remembered.objects.borrow().len() + self.remembered.cards.borrow().len()
    }
}
