//! Address space from the system.

use std::alloc::{GlobalAlloc, Layout, System, handle_alloc_error};
use std::ops::Range;
use std::sync::OnceLock;

const READ_AND_WRITE: i32 = libc::PROT_READ | libc::PROT_WRITE;
const ANONYMOUS: i32 = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;

/// The size of the system's pages: 4, 16 or 64 KiB.
pub fn page_bytes() -> usize {
    // SAFETY: it only reports.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// The size of a stack's guard, and of the steps that a stack is mapped in. It is a whole number of pages.
pub fn guard_bytes() -> usize {
    page_bytes().max(16 << 10)
}

/// The system would round a range outward, and so take its neighbours' memory with it.
pub(super) fn is_whole_pages(range: &Range<usize>) -> bool {
    range.start.is_multiple_of(page_bytes()) && range.end.is_multiple_of(page_bytes())
}

/// Zeroed, readable and writable memory that takes no room until it is touched.
pub struct Mapping {
    start: usize,
    len: usize,
}

impl Mapping {
    pub fn new(len: usize) -> Option<Mapping> {
        Mapping::near(0, len)
    }

    /// At `address` if that is free, and otherwise anywhere.
    pub fn near(address: usize, len: usize) -> Option<Mapping> {
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let start = unsafe { libc::mmap(address as *mut _, len, READ_AND_WRITE, ANONYMOUS, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as usize, len })
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// Leaves it to the caller to unmap.
    pub fn into_range(self) -> Range<usize> {
        std::mem::ManuallyDrop::new(self).range()
    }

    /// Makes its first `guard_bytes` fault when touched. Fails when the process has too many mappings.
    pub fn guard(&self) -> bool {
        assert!(guard_bytes() <= self.len);
        // SAFETY: the range is inside this mapping.
        unsafe { libc::mprotect(self.start as *mut _, guard_bytes(), libc::PROT_NONE) == 0 }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and its users hold it for as long as they use its addresses.
        unsafe { libc::munmap(self.start as *mut _, self.len) };
    }
}

/// Says whether what is first touched in `range` from now on should be made of huge pages.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn prefer_huge_pages(range: Range<usize>, on: bool) {
    #[cfg(target_os = "linux")]
    // SAFETY: this advice leaves the contents of any memory alone.
    unsafe {
        libc::madvise(range.start as *mut _, range.len(), if on { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE });
    }
}

/// Gives back to the system those of its pages that lie wholly in `range`, keeping the addresses.
///
/// # Safety
/// The range must lie in a `Mapping`, and its contents must no longer be needed.
pub unsafe fn discard(range: Range<usize>) {
    let pages = pages_within(range, page_bytes());
    if pages.is_empty() {
        return;
    }
    // SAFETY: the caller's promise.
    unsafe {
        #[cfg(target_os = "linux")]
        libc::madvise(pages.start as *mut _, pages.len(), libc::MADV_DONTNEED);
        // On macOS that advice frees nothing, so fresh pages take the place of these.
        #[cfg(not(target_os = "linux"))]
        libc::mmap(pages.start as *mut _, pages.len(), READ_AND_WRITE, ANONYMOUS | libc::MAP_FIXED, -1, 0);
    }
}

fn pages_within(range: Range<usize>, page_bytes: usize) -> Range<usize> {
    range.start.next_multiple_of(page_bytes)..range.end - range.end % page_bytes
}

/// Asks the C allocator to give its free memory back to the system.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: has no preconditions.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// What `ulimit -v` allows, if it is set.
pub fn address_space_limit() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: it only reports, into a valid struct.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
}

/// The most memory that this process can hope to use: the machine's, its container's, or its address-space limit.
pub fn available_bytes() -> usize {
    machine_bytes().min(super::container::memory_limit().unwrap_or(usize::MAX))
}

/// As `available_bytes`, without reading the files that tell of a container.
pub fn machine_bytes() -> usize {
    // SAFETY: it only reports.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    (pages as usize).saturating_mul(page_bytes()).min(address_space_limit().unwrap_or(usize::MAX))
}

static ON_EXHAUSTION: OnceLock<fn() -> !> = OnceLock::new();

/// Has `end` called in place of an abort. It must not allocate.
pub fn on_exhaustion(end: fn() -> !) {
    _ = ON_EXHAUSTION.set(end);
}

#[cold]
pub fn exhausted(wanted: Layout) -> ! {
    ON_EXHAUSTION.get().map_or_else(|| handle_alloc_error(wanted), |end| end())
}

/// The system's allocator, except that a failure is `exhausted`.
pub struct WatchedAllocator;

#[inline(always)]
fn granted(memory: *mut u8, wanted: Layout) -> *mut u8 {
    if memory.is_null() { exhausted(wanted) } else { memory }
}

// SAFETY: every call is passed on unchanged, and a failure ends the process without unwinding.
unsafe impl GlobalAlloc for WatchedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.alloc(layout) }, layout)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.alloc_zeroed(layout) }, layout)
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        granted(unsafe { System.realloc(memory, layout, size) }, layout)
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[cfg(test)]
mod tests {
    use super::pages_within;

    #[test]
    fn a_page_that_is_partly_outside_a_range_is_not_discarded() {
        assert_eq!(pages_within(0x8000..0x28000, 0x1000), 0x8000..0x28000);
        assert_eq!(pages_within(0x8000..0x28000, 0x10000), 0x10000..0x20000);
        assert!(pages_within(0x10000..0x18000, 0x10000).is_empty());
    }
}
