//! Huge pages, faulted in by another thread.
//!
//! They make a large heap cheaper to fill and to walk. But the system can take tens of milliseconds to supply one, when
//! it must defragment memory or get it from a hypervisor. So the program never waits: until a region is ready, it
//! allocates from small pages.

use std::ops::Range;
use std::thread::{self, JoinHandle};

use crate::platform::memory;

const SMALL_PAGE_BYTES: usize = 4096;
const STACK_BYTES: usize = 64 << 10;

/// A region that is being faulted in. Dropping this waits for that to end.
pub struct Prefault {
    region: Range<usize>,
    thread: Option<JoinHandle<()>>,
}

impl Prefault {
    /// If there is no thread to be had, the region is ready as it is.
    ///
    /// # Safety
    /// The region must be fresh, page-aligned memory, which stays mapped and is not written to while this exists.
    pub unsafe fn start(region: Range<usize>) -> Prefault {
        let addresses = region.clone();
        let touch = move || {
            memory::prefer_huge_pages(addresses.clone(), true);
            // The system may give small pages after all. The last byte of each is in no page's header, which
            // a stale word on a stack may have the heap read meanwhile.
            for address in addresses.clone().skip(SMALL_PAGE_BYTES - 1).step_by(SMALL_PAGE_BYTES) {
                // SAFETY: the caller's promise.
                unsafe { (address as *mut u8).write_volatile(0) };
            }
            // If the heap gives some of it back, the system must neither fill it up again nor be slow to refault it.
            memory::prefer_huge_pages(addresses, false);
        };
        let thread = thread::Builder::new().name("balas pager".into()).stack_size(STACK_BYTES).spawn(touch).ok();
        Prefault { region, thread }
    }

    pub fn is_ready(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub fn wait(&mut self) {
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }

    pub fn into_region(self) -> Range<usize> {
        self.region.clone()
    }
}

impl Drop for Prefault {
    fn drop(&mut self) {
        self.wait();
    }
}
