//! Address space from the system.

use std::ops::Range;
use std::ptr;

/// A multiple of the system's page size on every supported platform.
pub const GUARD_BYTES: usize = 16 * 1024;

/// Zeroed, readable and writable memory that takes no room until it is touched.
pub struct Mapping {
    start: usize,
    len: usize,
}

impl Mapping {
    pub fn new(len: usize) -> Option<Mapping> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), len, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as usize, len })
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// Makes `GUARD_BYTES` at `offset` fault when touched. Fails when the process has too many mappings.
    pub fn guard(&self, offset: usize) -> bool {
        assert!(offset + GUARD_BYTES <= self.len);
        // SAFETY: the range is inside this mapping.
        unsafe { libc::mprotect((self.start + offset) as *mut _, GUARD_BYTES, libc::PROT_NONE) == 0 }
    }

    /// Asks for huge pages, which make a large heap cheaper to fault in and to walk.
    pub fn prefer_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        // SAFETY: advice about this mapping's own range, which leaves its contents alone.
        unsafe {
            libc::madvise(self.start as *mut _, self.len, libc::MADV_HUGEPAGE);
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and its users hold it for as long as they use its addresses.
        unsafe { libc::munmap(self.start as *mut _, self.len) };
    }
}

/// Gives the memory behind `range` back to the system, keeping the addresses.
///
/// # Safety
/// The range must lie in a `Mapping`, and its contents must no longer be needed.
pub unsafe fn discard(range: Range<usize>) {
    // SAFETY: the caller's promise.
    unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_DONTNEED) };
}

/// Asks the C allocator to give its free memory back to the system.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: has no preconditions.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The most memory that this process can hope to use: the machine's, or its address-space limit.
pub fn available_bytes() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: both calls only report, the first into a valid struct.
    let physical = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        (libc::sysconf(libc::_SC_PHYS_PAGES) as usize).saturating_mul(libc::sysconf(libc::_SC_PAGESIZE) as usize)
    };
    physical.min(limit.rlim_cur as usize)
}
