//! Sweeping: bitmaps first, then corpses and empty pages, each a little at a time.

use super::allocate::Pages;
use super::page::{PAGE_BYTES, Page, set_bits};
use super::{Header, Heap, Kind};
use crate::platform::memory;
use crate::value::Value;

/// A page with fewer free slots than one in this many is not worth allocating from.
const USEFUL_FRACTION: usize = 16;
/// The bitmaps of a heap of up to this many pages are swept at once.
const BITMAPS_PER_STEP: usize = 256;
/// Those of a larger heap take this many steps, which is fewer than the smallest nursery has pages.
const BITMAP_STEPS: usize = 24;
/// How many pages are buried or released for each page that the allocator takes.
const PAGES_PER_STEP: usize = 4;
/// How many empty pages one sweep returns to the system, which bounds the pause.
const DISCARDS_PER_SWEEP: usize = 64;
const POISON: u8 = 0xa8;

impl Heap {
    /// Frees every unmarked object: after a minor collection those in the young pages, and after a major one all, as
    /// the allocator goes on.
    pub fn sweep(&self, major: bool) {
        self.retire_runs();
        let pages = &mut *self.pages.borrow_mut();
        pages.pools.iter_mut().for_each(|pool| pool.current = None);
        if major {
            pages.young.clear();
            pages.unswept.clone_from(&pages.in_use);
            pages.pools.iter_mut().for_each(|pool| pool.available.clear());
            pages.unburied.clear();
            pages.emptied.clear();
        }
        while let Some(page) = pages.young.pop() {
            self.sweep_bitmap(pages, page, false);
        }
        self.pacing.swept(self.marked_bytes.get(), major);
        pages.arena.discard(self.pacing.headroom() / PAGE_BYTES, DISCARDS_PER_SWEEP);
    }

    /// Sweeps up to `count` of the pages that a major collection has left.
    pub(super) fn sweep_bitmaps(&self, pages: &mut Pages, count: usize) {
        for _ in 0..count {
            let Some(page) = pages.unswept.pop() else { return };
            if let Some(next) = pages.unswept.last() {
                next.prefetch_header();
            }
            self.sweep_bitmap(pages, page, true);
        }
    }

    fn sweep_bitmap(&self, pages: &mut Pages, page: Page, releases_empty: bool) {
        let (pool, live) = (page.pool(), page.marked.count());
        let has_corpses = self.free_unmarked(page);
        if live == 0 && releases_empty {
            return pages.emptied.push(page);
        }
        if has_corpses {
            pages.unburied.push(page);
        }
        if (pool.slots_per_page() - live) * USEFUL_FRACTION >= pool.slots_per_page() {
            pages.pools[pool.index()].available.push(page);
        }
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

    /// Takes a step through the unswept pages, and buries the corpses of up to `count` pages.
    pub fn sweep_pages(&self, count: usize) {
        let mut pages = self.pages.borrow_mut();
        let share = (pages.in_use.len() / BITMAP_STEPS).max(BITMAPS_PER_STEP).max(count);
        self.sweep_bitmaps(&mut pages, share);
        drop(pages);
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
                if pages.unswept.is_empty() {
                    self.pacing.sweep_finished();
                }
                return;
            }
        }
    }

    pub(super) fn sweep_step(&self) {
        self.sweep_pages(PAGES_PER_STEP);
    }

    pub fn finish_sweep(&self) {
        self.sweep_pages(usize::MAX);
    }

    pub fn is_sweeping(&self) -> bool {
        let pages = self.pages.borrow();
        !pages.unswept.is_empty() || !pages.emptied.is_empty() || !pages.unburied.is_empty()
    }

    pub fn empty_pages(&self) -> usize {
        self.pages.borrow().arena.empty_resident_pages()
    }

    /// Gives back to the system all empty pages beyond a small nursery's worth, and freed buffers. No marking may be
    /// under way.
    pub fn release_memory(&self) {
        let arena = &mut self.pages.borrow_mut().arena;
        arena.discard(self.pacing.shrink_nursery() / PAGE_BYTES, usize::MAX);
        arena.discard_huge_regions();
        self.grey.take();
        self.remembered.objects.borrow_mut().shrink_to_fit();
        self.remembered.cards.borrow_mut().shrink_to_fit();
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
