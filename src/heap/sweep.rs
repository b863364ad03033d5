//! Sweeping: bitmaps at once, corpses and empty pages a little at a time.

use super::page::{PAGE_BYTES, Page, set_bits};
use super::{Header, Heap, Kind};
use crate::platform::memory;
use crate::value::Value;

/// A page with fewer free slots than one in this many is not worth allocating from.
const USEFUL_FRACTION: usize = 16;
/// How many pages are buried or released for each page that the allocator takes.
const PAGES_PER_STEP: usize = 4;
/// How many empty pages one sweep returns to the system, which bounds the pause.
const DISCARDS_PER_SWEEP: usize = 128;
const POISON: u8 = 0xa8;

impl Heap {
    /// Frees every unmarked object: in all pages after a major collection, else in the young ones.
    pub fn sweep(&self, major: bool) {
        self.retire_runs();
        let pages = &mut *self.pages.borrow_mut();
        let mut swept = std::mem::take(&mut pages.young);
        if major {
            swept.clone_from(&pages.in_use);
            pages.pools.iter_mut().for_each(|pool| pool.available.clear());
            pages.unburied.clear();
            pages.emptied.clear();
        }
        pages.pools.iter_mut().for_each(|pool| pool.current = None);

        let (mut before, mut after) = (0, 0);
        for &page in swept.iter().rev() {
            let (pool, live) = (page.pool(), page.marked.count());
            before += page.allocated.count() * pool.slot_bytes();
            after += live * pool.slot_bytes();
            let has_corpses = self.free_unmarked(page);
            if live == 0 && major {
                pages.emptied.push(page);
                continue;
            }
            if has_corpses {
                pages.unburied.push(page);
            }
            if (pool.slots_per_page() - live) * USEFUL_FRACTION >= pool.slots_per_page() {
                pages.pools[pool.index()].available.push(page);
            }
        }
        self.pacing.swept(before - after, major);
        pages.arena.discard(self.pacing.headroom() / PAGE_BYTES, DISCARDS_PER_SWEEP);
    }

    /// Returns whether the page now holds corpses.
    fn free_unmarked(&self, page: Page) -> bool {
        let mut corpses = 0;
        for (position, (allocated, marked)) in page.allocated.0.iter().zip(&page.marked.0).enumerate() {
            let needs_drop = page.needs_drop.0[position].get();
            if self.verifying.get() {
                set_bits(position, allocated.get() & !marked.get() & !needs_drop).for_each(|index| poison(page, index));
            }
            allocated.set(marked.get());
            corpses |= needs_drop & !marked.get();
        }
        corpses != 0
    }

    /// Drops the contents of the page's corpses.
    pub(super) fn bury(&self, page: Page) {
        for (position, (needs_drop, allocated)) in page.needs_drop.0.iter().zip(&page.allocated.0).enumerate() {
            for index in set_bits(position, needs_drop.replace(needs_drop.get() & allocated.get()) & !allocated.get()) {
                (self.drop_contents)(self, page.object(index));
                if self.verifying.get() {
                    poison(page, index);
                }
            }
        }
    }

    /// Buries the corpses of up to `count` pages, and returns whether that was all of them.
    pub fn sweep_pages(&self, count: usize) -> bool {
        for _ in 0..count {
            let mut pages = self.pages.borrow_mut();
            if let Some(page) = pages.emptied.pop() {
                pages.release(page);
                drop(pages);
                self.bury(page);
            } else if let Some(page) = pages.unburied.pop() {
                drop(pages);
                self.bury(page);
            } else {
                self.pacing.sweep_finished();
                return true;
            }
        }
        false
    }

    pub(super) fn sweep_step(&self) {
        self.sweep_pages(PAGES_PER_STEP);
    }

    pub fn finish_sweep(&self) {
        self.sweep_pages(usize::MAX);
    }

    pub fn is_sweeping(&self) -> bool {
        let pages = self.pages.borrow();
        !pages.emptied.is_empty() || !pages.unburied.is_empty()
    }

    pub fn empty_pages(&self) -> usize {
        self.pages.borrow().arena.empty_resident_pages()
    }

    /// Gives back to the system all empty pages beyond a nursery's worth, and freed buffers.
    pub fn release_memory(&self) {
        self.pages.borrow_mut().arena.discard(self.pacing.nursery_bytes() / PAGE_BYTES, usize::MAX);
        self.disposal.finish();
        if self.pacing.take_freed_much() {
            memory::trim_allocator();
        }
    }
}

/// Fills a freed slot so that a stale reference to it fails at once.
pub(super) fn poison(page: Page, index: usize) {
    let slot = page.slot_address(index) as *mut u8;
    // SAFETY: the slot is free, and inside the page.
    unsafe {
        slot.write_bytes(POISON, page.pool().slot_bytes());
        slot.cast::<Header>().write(Header::new(Kind::Free, page.pool(), 0, 0, Value::UNDEF));
    }
}
