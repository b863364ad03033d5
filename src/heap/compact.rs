//! Compaction: moving objects out of sparse pages into the free slots of dense ones.

use std::cell::Cell;

use ahash::AHashSet;

use super::page::{Page, Pool};
use super::{Flag, Heap, Kind, Model, Visitor};
use crate::value::Value;

/// The kinds of the objects that a compaction looked at, and of those that it moved.
#[derive(Default, Clone)]
pub struct Compaction {
    pub considered: [usize; Kind::Data as usize + 1],
    pub moved: [usize; Kind::Data as usize + 1],
}

/// Finds the targets of references that can't be updated.
struct Pinner<'heap>(&'heap Heap, AHashSet<u64>);

impl Visitor for Pinner<'_> {
    fn heap(&self) -> &Heap {
        self.0
    }

    fn visit(&mut self, value: Value) {
        if can_move(value) {
            self.1.insert(value.bits());
        }
    }

    fn visit_slot(&mut self, _slot: &Cell<Value>) {}
}

/// Follows forwarding addresses.
struct Updater<'heap>(&'heap Heap);

impl Visitor for Updater<'_> {
    fn heap(&self) -> &Heap {
        self.0
    }

    fn visit(&mut self, _value: Value) {}

    fn visit_words(&mut self, _words: &[usize]) {}

    fn visit_slot(&mut self, slot: &Cell<Value>) {
        if let Some(header) = slot.get().header().filter(|header| header.kind() == Kind::Moved) {
            slot.set(header.class());
        }
    }
}

/// Code, classes and Rust values stay put, because caches and Rust references point at them.
fn can_move(value: Value) -> bool {
    value.header().is_some_and(|header| header.kind() < Kind::Node && !header.has(Flag::PINNED))
}

impl Heap {
    /// Must directly follow a major collection whose sweep has finished, so that every object is live. With
    /// `moves_all`, every object that can move goes to a new page, however full its own is.
    pub fn compact<M: Model>(
        &self,
        model: &M,
        moves_all: bool,
        trace_roots: impl FnOnce(&mut dyn Visitor),
    ) -> Compaction {
        let pages = self.pages.borrow().in_use.clone();
        let all_objects = || pages.iter().flat_map(|page| page.objects());
        let mut pinner = Pinner(self, AHashSet::with_hasher(ahash::RandomState::with_seed(0)));
        trace_roots(&mut pinner);
        all_objects().for_each(|object| model.trace(object, &mut pinner));
        let is_movable = |object: Value| can_move(object) && !pinner.1.contains(&object.bits());

        let mut report = Compaction::default();
        for pool in Pool::all() {
            let mut pool_pages: Vec<Page> = pages.iter().copied().filter(|page| page.pool() == pool).collect();
            // Pages that can't be emptied are filled first, then the fullest.
            pool_pages.sort_by_cached_key(|page| (page.objects().all(is_movable), !page.allocated.count()));
            let first_source = if moves_all { pool_pages.len() } else { 0 };
            if moves_all {
                let add_page = |_| self.add_page(&mut self.pages.borrow_mut(), pool);
                pool_pages.splice(..0, (0..pool_pages.len()).map(add_page));
            }
            evacuate(&pool_pages, first_source, is_movable, &mut report);
        }
        let pages = self.pages.borrow().in_use.clone();
        pages.iter().flat_map(|page| page.objects()).for_each(|object| model.trace(object, &mut Updater(self)));
        self.sweep(true);
        self.finish_sweep();
        report
    }
}

/// Moves objects from the last of `pages` to the first, until the two ends meet. Nothing leaves the pages before
/// `first_source`.
fn evacuate(pages: &[Page], first_source: usize, is_movable: impl Fn(Value) -> bool, report: &mut Compaction) {
    let (mut target, mut word) = (0, 0);
    for (position, &source) in pages.iter().enumerate().skip(first_source).rev() {
        for object in source.objects() {
            // SAFETY: the page's objects are heap objects.
            let header = unsafe { object.header_unchecked() };
            report.considered[header.kind() as usize] += 1;
            if !is_movable(object) {
                continue;
            }
            let slots = source.pool().slots_per_page();
            let index = loop {
                if target >= position {
                    return;
                }
                if let Some((found, free)) = pages[target].allocated.first_word_with_room(word, slots) {
                    word = found;
                    break word * 64 + free.trailing_zeros() as usize;
                }
                (target, word) = (target + 1, 0);
            };
            report.moved[header.kind() as usize] += 1;
            relocate(object, pages[target], index);
        }
    }
}

/// Frees the old slot, but leaves the new address in it for the references still to be updated.
fn relocate(object: Value, target: Page, index: usize) {
    let source = Page::of(object);
    let old_index = source.index_of(object);
    // SAFETY: the target is a free slot of the same size, and movable kinds hold no pointer into themselves.
    let header = unsafe {
        (target.slot_address(index) as *mut u8)
            .copy_from_nonoverlapping(object.bits() as *const u8, target.pool().slot_bytes());
        object.header_unchecked()
    };
    header.kind.set(Kind::Moved);
    header.class.set(target.object(index));
    target.allocated.set(index);
    target.marked.set(index);
    source.marked.unset(old_index);
    source.allocated.unset(old_index);
    if source.needs_drop.get(old_index) {
        source.needs_drop.unset(old_index);
        target.needs_drop.set(index);
    }
}
