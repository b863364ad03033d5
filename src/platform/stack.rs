//! Memory for stacks, which grow downward.
//!
//! A limit on address space counts all that is mapped, touched or not. So an *elastic* stack maps only its
//! top, and more as it needs it. The addresses below stay free because they are in a zone that the system
//! doesn't allocate from, and being unmapped they are also its guard.

use std::cell::Cell;
use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::memory::{Mapping, guard_bytes, is_whole_pages};

/// Far above the executable and its `brk` heap, and far below where `mmap` puts things.
const ZONE: Range<usize> = 0x2000_0000_0000..0x3000_0000_0000;
/// The zone is cut into plots, each for one pair of stacks. Whoever has mapped a plot's last page owns it.
const PLOT_BYTES: usize = 32 << 20;
/// Each try at a plot skips twice as far as the last, so this many get past any run of taken ones.
const TRIES: u32 = 18;

static NEXT_PLOT: LazyLock<AtomicUsize> = LazyLock::new(|| AtomicUsize::new(getrandom::u32().unwrap_or(0) as usize));

/// How many stacks the process has. Each is one of its mappings.
static STACK_COUNT: AtomicUsize = AtomicUsize::new(0);

/// Linux limits a process's mappings, and stacks must leave some for the heap and the allocator.
fn has_mappings_to_spare() -> bool {
    static MOST_MAPPINGS: LazyLock<Option<usize>> =
        LazyLock::new(|| std::fs::read_to_string("/proc/sys/vm/max_map_count").ok()?.trim().parse().ok());
    let count = STACK_COUNT.load(Ordering::Relaxed);
    // No limit is so low that a few stacks matter, so most programs never read it.
    count < 1000 || count < MOST_MAPPINGS.map_or(usize::MAX, |most| most - most / 16)
}

pub struct Stack {
    /// The addresses that it may use.
    extent: Range<usize>,
    /// It is mapped from here to the end of its extent.
    start: Cell<usize>,
    is_elastic: bool,
}

impl Stack {
    fn new(extent: Range<usize>, start: usize, is_elastic: bool) -> Stack {
        STACK_COUNT.fetch_add(1, Ordering::Relaxed);
        Stack { extent, start: Cell::new(start), is_elastic }
    }

    /// Two stacks that are mapped in full, the second above the first. Sizes are rounded up to whole steps.
    pub fn rigid_pair(sizes: [usize; 2]) -> Option<[Stack; 2]> {
        let [lower_bytes, upper_bytes] = sizes.map(in_whole_steps);
        if !has_mappings_to_spare() {
            return None;
        }
        let mapping = Mapping::new(guard_bytes() + lower_bytes + upper_bytes).filter(Mapping::guard)?;
        let whole = mapping.into_range();
        let middle = whole.end - upper_bytes;
        Some([
            Stack::new(middle - lower_bytes..middle, whole.start, false),
            Stack::new(middle..whole.end, middle, false),
        ])
    }

    /// As `rigid_pair`, with only the upper one's top mapped. Fails too where the system has no such zone.
    pub fn elastic_pair(sizes: [usize; 2]) -> Option<[Stack; 2]> {
        let [lower_bytes, upper_bytes] = sizes.map(in_whole_steps);
        assert!(guard_bytes() + lower_bytes + upper_bytes <= PLOT_BYTES);
        if !has_mappings_to_spare() {
            return None;
        }
        let end = (0..TRIES).find_map(|attempt| {
            let plot = NEXT_PLOT.fetch_add(1 << attempt, Ordering::Relaxed) % (ZONE.len() / PLOT_BYTES);
            let end = ZONE.start + (plot + 1) * PLOT_BYTES;
            map_exactly(end - guard_bytes()..end).then_some(end)
        })?;
        let middle = end - upper_bytes;
        Some([
            Stack::new(middle - lower_bytes..middle, middle, true),
            Stack::new(middle..end, end - guard_bytes(), true),
        ])
    }

    pub fn extent(&self) -> Range<usize> {
        self.extent.clone()
    }

    /// The part that can be used now.
    #[inline]
    pub fn mapped(&self) -> Range<usize> {
        self.start.get().max(self.extent.start)..self.extent.end
    }

    /// Maps it down to `address`. False if that is outside its extent, or the system refuses.
    #[inline]
    pub fn reach(&self, address: usize) -> bool {
        address >= self.mapped().start || self.extend(address)
    }

    #[cold]
    fn extend(&self, address: usize) -> bool {
        let start = address - address % guard_bytes();
        let is_mapped = start >= self.extent.start && map_exactly(start..self.start.get());
        if is_mapped {
            self.start.set(start);
        }
        is_mapped
    }

    /// Unmaps the pages below `address`, if it is elastic.
    ///
    /// # Safety
    /// Nothing may use them until `reach` has mapped them again.
    pub unsafe fn trim(&self, address: usize) {
        let start = address - address % guard_bytes();
        if self.is_elastic && (self.start.get() + 1..self.extent.end).contains(&start) {
            // SAFETY: the pages are ours, and the caller's promise.
            unsafe { unmap(self.start.replace(start)..start) };
        }
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        STACK_COUNT.fetch_sub(1, Ordering::Relaxed);
        // SAFETY: the pages are ours, and their users hold the stack for as long as they use them.
        unsafe { unmap(self.start.get()..self.extent.end) };
    }
}

fn in_whole_steps(bytes: usize) -> usize {
    bytes.next_multiple_of(guard_bytes())
}

fn map_exactly(range: Range<usize>) -> bool {
    debug_assert!(is_whole_pages(&range));
    let mapping = Mapping::near(range.start, range.len());
    mapping.filter(|mapping| mapping.range() == range).map(Mapping::into_range).is_some()
}

/// # Safety
/// The range must be the caller's, and no longer in use.
unsafe fn unmap(range: Range<usize>) {
    debug_assert!(is_whole_pages(&range));
    if !range.is_empty() {
        // SAFETY: the caller's promise.
        unsafe { libc::munmap(range.start as *mut _, range.len()) };
    }
}
