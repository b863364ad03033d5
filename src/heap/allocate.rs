//! Allocation from runs: the free slots of one word of a page's bitmap.

use std::cell::Cell;
use std::num::NonZeroU64;

use super::arena::Arena;
use super::page::{Page, Pool};
use super::{Header, Heap, Reason};
use crate::platform::machine::prefetch;
use crate::value::Value;

/// A large nursery is not in the cache, so the slots this many bytes ahead are asked for early.
const PREFETCH_DISTANCE: usize = 384;

/// The free ones of 64 consecutive slots. Their allocation bits are set in advance, so allocating touches no page's
/// bitmap, and costs the same however the free slots are scattered.
#[derive(Default)]
pub struct Run {
    free: Cell<u64>,
    /// The address of the slot that the lowest bit stands for.
    first_slot: Cell<usize>,
}

/// Is told of each object just before it is initialised. It must not allocate.
pub type Observer = Box<dyn Fn(Value)>;

#[derive(Default)]
pub struct PoolPages {
    /// The page being filled, and the word of its bitmap that the latest run came from.
    pub current: Option<(Page, usize)>,
    /// Pages with room. The last was used most recently, so it is likeliest to be in the cache.
    pub available: Vec<Page>,
    pub allocated_objects: usize,
    pub allocated_pages: usize,
}

#[derive(Default)]
pub struct Pages {
    pub arena: Arena,
    pub pools: [PoolPages; Pool::COUNT],
    pub in_use: Vec<Page>,
    /// Pages allocated into since the last sweep: the only ones that a minor collection sweeps.
    pub young: Vec<Page>,
    /// Pages whose allocation bitmaps still have what the last major collection found dead.
    pub unswept: Vec<Page>,
    /// Pages that may hold corpses.
    pub unburied: Vec<Page>,
    /// Pages in use that hold only corpses, on their way back to the arena.
    pub emptied: Vec<Page>,
}

impl Pages {
    pub fn release(&mut self, page: Page) {
        let position = page.position.get();
        self.in_use.swap_remove(position as usize);
        if let Some(moved) = self.in_use.get(position as usize) {
            moved.position.set(position);
        }
        self.arena.give_back(page);
    }
}

impl Heap {
    /// A slot in the header's pool.
    ///
    /// # Safety
    /// The caller must initialise the contents, as the header describes them, before the object is used.
    #[inline(always)]
    pub unsafe fn allocate(&self, header: Header) -> Value {
        let pool = header.pool();
        // SAFETY: a Pool is always a valid index.
        let run = unsafe { self.runs.get_unchecked(pool.index()) };
        let free = NonZeroU64::new(run.free.get()).unwrap_or_else(|| self.next_run(pool));
        run.free.set(free.get() & (free.get() - 1));
        let slot = run.first_slot.get() + free.trailing_zeros() as usize * pool.slot_bytes();
        prefetch(slot + PREFETCH_DISTANCE);
        // SAFETY: the slot is free, aligned and at least as large as a header.
        unsafe {
            (slot as *mut Header).write(header);
            Value::from_bits(slot as u64)
        }
    }

    /// Has `Model::drop_contents` called for `object` when it dies.
    #[inline]
    pub fn drop_when_dead(&self, object: Value) {
        let page = Page::of(object);
        page.needs_drop.set(page.index_of(object));
    }

    /// Counts memory outside the heap that an object has come to own.
    #[inline]
    pub fn charge(&self, bytes: usize) {
        if self.pacing.add_buffer(bytes) {
            self.alarm.ring(Reason::COLLECT);
        }
    }

    /// Counts memory that no object owns, and that may leave this thread.
    pub fn debit(&self, bytes: usize) -> super::Debit {
        self.charge(bytes);
        self.pacing.debit(bytes)
    }

    /// Undoes a `charge`.
    #[inline]
    pub fn refund(&self, bytes: usize) {
        self.pacing.remove_buffer(bytes);
    }

    /// While there is an observer, each run is one slot long, so that every allocation takes the slow path.
    /// Returns the observer that this replaces.
    pub fn observe_allocations(&self, observer: Option<Observer>) -> Option<Observer> {
        if observer.is_some() {
            self.retire_runs();
        }
        self.observer.replace(observer)
    }

    /// Starts a new run in `pool`, and returns its free slots.
    #[cold]
    #[inline(never)]
    fn next_run(&self, pool: Pool) -> NonZeroU64 {
        loop {
            match self.next_run_in_current_page(pool) {
                Some(free) => return free,
                None => self.next_page(pool),
            }
        }
    }

    #[inline(always)]
    fn next_run_in_current_page(&self, pool: Pool) -> Option<NonZeroU64> {
        let state = &mut self.pages.borrow_mut().pools[pool.index()];
        let (page, from) = state.current?;
        let (position, mut free) = page.allocated.first_word_with_room(from, pool.slots_per_page())?;
        free = self.sampling.shorten_run(page, position, free, state.allocated_objects);
        if let Some(observer) = &*self.observer.borrow() {
            observer(page.object(position * 64 + free.trailing_zeros() as usize));
            free = NonZeroU64::new(1 << free.trailing_zeros())?;
        }
        page.allocated.0[position].update(|word| word | free.get());
        state.current = Some((page, position));
        let count = free.get().count_ones() as usize;
        state.allocated_objects += count;
        self.runs[pool.index()].first_slot.set(page.slot_address(position * 64));
        if self.pacing.add_slots(count * pool.slot_bytes()) {
            self.alarm.ring(Reason::COLLECT);
        }
        Some(free)
    }

    pub(super) fn add_page(&self, pages: &mut Pages, pool: Pool) -> Page {
        let page = pages.arena.take(|| self.has_second_core());
        page.format(pool, pages.in_use.len(), &self.remembered);
        pages.in_use.push(page);
        pages.pools[pool.index()].allocated_pages += 1;
        page
    }

    #[inline(never)]
    fn next_page(&self, pool: Pool) {
        self.sweep_step();
        let mut pages = self.pages.borrow_mut();
        let page = pages.pools[pool.index()].available.pop().unwrap_or_else(|| self.add_page(&mut pages, pool));
        pages.young.push(page);
        pages.pools[pool.index()].current = Some((page, 0));
        drop(pages);
        self.bury(page);
    }

    /// Makes the allocation bitmaps exact: gives up the unused part of each run, and sweeps any page that waits for it.
    pub fn retire_runs(&self) {
        let pages = &mut *self.pages.borrow_mut();
        for (run, state) in self.runs.iter().zip(&mut pages.pools) {
            let free = run.free.take();
            if let Some((page, position)) = state.current {
                page.allocated.0[position].update(|word| word & !free);
                state.allocated_objects -= free.count_ones() as usize;
                self.pacing.remove_slots(free.count_ones() as usize * page.pool().slot_bytes());
            }
        }
        self.sweep_bitmaps(pages, usize::MAX);
    }
}
