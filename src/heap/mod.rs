//! The heap: slots, pages and a generational, incremental mark-and-sweep collector.
//!
//! **Allocation** takes the lowest bit from a word of free slots, in a page of the right size pool. It
//! never collects. When enough has been allocated it rings the [`Alarm`], and the evaluator collects
//! at its next safepoint. So code that doesn't run Ruby needs no rooting.
//!
//! **Marking** sets bits in each page's bitmap, from an explicit stack. Marks stick: an object that
//! survives a collection is old, and a minor collection stops at it. A major collection clears all
//! marks first. Either proceeds in steps of bounded size, between which the program runs.
//!
//! **One barrier** serves both. Once the collector has scanned an object it is *watched*. Storing a
//! reference in a watched object puts it in the remembered set, to be scanned again. Large
//! containers remember only the elements that were written.
//!
//! **Sweeping** copies the mark bitmap over the allocation bitmap, so a dead object is never
//! touched, unless it has something to drop. Those *corpses* are buried a few pages at a time.
//! After a major collection the bitmaps too are left to the allocator, which uses no page before it is swept.
//!
//! **Compaction** moves objects that nothing pins out of sparse pages.
//!
//! **A second core** shares any long marking, faults in huge pages ahead of the allocator, and frees
//! large buffers. A small heap starts no thread.
//!
//! The heap learns an object's references from a [`Model`], and knows nothing else about it.
#![allow(unsafe_code)]

mod allocate;
mod arena;
mod barrier;
mod compact;
mod disposal;
mod header;
mod mark;
mod numbering;
mod pacing;
mod page;
mod parallel;
mod prefault;
mod sampling;
mod sweep;
mod verify;
mod visit;

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread::available_parallelism;

pub use crate::platform::alarm::{Alarm, Reason};
pub use barrier::{write_barrier, write_barrier_at, write_barrier_bulk};
pub use compact::Compaction;
pub use header::{Flag, Header, Kind};
pub use numbering::Numbering;
pub use pacing::{Debit, Pacing, STEP_OBJECTS, Work};
pub use page::{PAGE_BYTES, Pool};
pub use sampling::{Growth, Sampler};
pub use visit::{Model, Visitor};

use crate::value::Value;
use allocate::{Observer, Pages, Run};
use barrier::Remembered;
use disposal::Disposal;
use mark::Grey;
use page::Page;

/// How many heaps the process has. Each may have a thread that needs a core.
static HEAP_COUNT: AtomicUsize = AtomicUsize::new(0);

/// All the objects of one Vm.
pub struct Heap {
    runs: [Run; Pool::COUNT],
    pub alarm: Arc<Alarm>,
    pub pacing: Pacing,
    pages: RefCell<Pages>,
    /// Boxed, because every page points to it.
    remembered: Box<Remembered>,
    grey: RefCell<Grey>,
    /// The slots whose marks are set. So what survives is known before any page is swept.
    marked_bytes: Cell<usize>,
    /// Whether to check the heap at each collection and poison freed slots.
    pub verifying: Cell<bool>,
    /// Whether a large heap may have other threads mark, fault in its pages and free its buffers.
    pub uses_second_core: Cell<bool>,
    disposal: Disposal,
    drop_contents: fn(&Heap, Value),
    observer: RefCell<Option<Observer>>,
    sampling: sampling::Sampling,
}

/// The state of one size pool.
#[derive(Clone, Copy, Default)]
pub struct PoolStatistics {
    pub pages: usize,
    pub slots: usize,
    pub live_slots: usize,
    pub marked_slots: usize,
    pub allocated_objects: usize,
    pub allocated_pages: usize,
}

impl Heap {
    pub fn new<M: Model>() -> Heap {
        HEAP_COUNT.fetch_add(1, Ordering::Relaxed);
        Heap {
            runs: Default::default(),
            alarm: Arc::default(),
            pacing: Pacing::default(),
            pages: RefCell::default(),
            remembered: Box::default(),
            grey: RefCell::default(),
            marked_bytes: Cell::new(0),
            verifying: Cell::new(false),
            uses_second_core: Cell::new(true),
            disposal: Disposal::default(),
            drop_contents: M::drop_contents,
            observer: RefCell::default(),
            sampling: Default::default(),
        }
    }

    /// Whether a core is spare. A helper that took one from another Ractor would stall it for a time slice.
    fn has_second_core(&self) -> bool {
        static CORES: LazyLock<usize> = LazyLock::new(|| available_parallelism().map_or(1, usize::from));
        self.uses_second_core.get() && HEAP_COUNT.load(Ordering::Relaxed) < *CORES
    }

    /// The object whose slot contains `address`, if there is one. Unused parts of the current runs
    /// count as allocated, so `retire_runs` must have been called since the last allocation.
    fn object_at(&self, address: usize) -> Option<Value> {
        self.pages.borrow().arena.page_containing(address)?.object_containing(address)
    }

    /// Whether `value` has survived so far. Meaningful between the end of marking and the sweep, when
    /// weak tables are pruned; at other times it says whether the value is old.
    #[inline]
    pub fn is_marked(value: Value) -> bool {
        !value.is_heap() || Page::of(value).is_marked(value)
    }

    /// Calls `each` with every object, internal ones included. Objects that it allocates may be seen too.
    pub fn each_object(&self, mut each: impl FnMut(Value)) {
        let pages = self.pages.borrow().in_use.clone();
        let mut objects = Vec::new();
        for page in pages {
            self.retire_runs();
            objects.extend(page.objects());
            objects.drain(..).for_each(&mut each);
        }
    }

    pub fn statistics(&self) -> [PoolStatistics; Pool::COUNT] {
        self.retire_runs();
        let pages = self.pages.borrow();
        let mut all = [PoolStatistics::default(); Pool::COUNT];
        for (statistics, pool) in all.iter_mut().zip(&pages.pools) {
            statistics.allocated_objects = pool.allocated_objects;
            statistics.allocated_pages = pool.allocated_pages;
        }
        for page in &pages.in_use {
            let statistics = &mut all[page.pool().index()];
            statistics.pages += 1;
            statistics.slots += page.pool().slots_per_page();
            statistics.live_slots += page.allocated.count();
            statistics.marked_slots += page.marked.count();
        }
        all
    }

    /// The pool of each page in use and how many objects it holds, in order of address.
    pub fn page_occupancy(&self) -> Vec<(Pool, usize)> {
        self.retire_runs();
        let mut pages = self.pages.borrow().in_use.clone();
        pages.sort_unstable();
        pages.into_iter().map(|page| (page.pool(), page.allocated.count())).collect()
    }

    /// The memory that counts toward the heap limit: pages in use, and buffers.
    pub fn total_bytes(&self) -> usize {
        self.pages.borrow().in_use.len() * PAGE_BYTES + self.pacing.buffer_bytes()
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.set_sampler(None);
        self.verifying.set(false);
        self.begin_major();
        self.sweep(true);
        self.finish_sweep();
        self.disposal.finish();
        HEAP_COUNT.fetch_sub(1, Ordering::Relaxed);
    }
}
