//! Address space for pages: reserved in growing steps, and given back page by page.

use std::alloc::Layout;
use std::ops::Range;

use super::page::{PAGE_BYTES, Page};
use super::prefault::Prefault;
use crate::platform::memory::{self, Mapping};

/// Chunks are made of aligned regions, each the size of a huge page.
const REGION_BYTES: usize = 2 << 20;
const LARGEST_CHUNK: usize = 64 << 20;
/// A small heap keeps to small pages, which cost only what is touched.
const HUGE_PAGES_FROM: usize = 16 << 20;

#[derive(Default)]
pub struct Arena {
    /// The next region of huge pages. It comes before the chunks, so that it is dropped first.
    prefault: Option<Prefault>,
    /// Sorted by address.
    chunks: Vec<(Range<usize>, Mapping)>,
    reserved_bytes: usize,
    /// The regions of the latest chunk that have yet to be taken.
    untouched: Range<usize>,
    /// What is left of the latest region of small pages, and of the latest that was faulted in.
    small: Range<usize>,
    huge: Range<usize>,
    /// Empty pages that still take memory.
    resident: Vec<Page>,
    /// Empty pages whose memory went back to the system.
    discarded: Vec<Page>,
}

impl Arena {
    pub fn take(&mut self, has_second_core: impl FnOnce() -> bool) -> Page {
        if let Some(page) = self.resident.pop().or_else(|| self.discarded.pop()) {
            return page;
        }
        if self.huge.is_empty() {
            self.renew_huge_region(has_second_core);
        }
        if self.huge.is_empty() && self.small.is_empty() {
            self.small = self.take_region();
        }
        let region = if self.huge.is_empty() { &mut self.small } else { &mut self.huge };
        region.start += PAGE_BYTES;
        // SAFETY: the address is inside a chunk.
        unsafe { Page::containing(region.start - PAGE_BYTES) }
    }

    /// Takes the region that was being faulted in, if it is ready, and sends for the next.
    fn renew_huge_region(&mut self, has_second_core: impl FnOnce() -> bool) {
        if let Some(ready) = self.prefault.take_if(|prefault| prefault.is_ready()) {
            self.huge = ready.into_region();
        }
        let is_large = self.reserved_bytes - self.untouched.len() > HUGE_PAGES_FROM;
        if self.prefault.is_none() && is_large && has_second_core() {
            // SAFETY: no page of the region is given out before the Prefault is gone, and the chunks outlive that.
            self.prefault = Some(unsafe { Prefault::start(self.take_region()) });
        }
    }

    fn take_region(&mut self) -> Range<usize> {
        if self.untouched.is_empty() {
            self.reserve();
        }
        self.untouched.start += REGION_BYTES;
        self.untouched.start - REGION_BYTES..self.untouched.start
    }

    /// Waits until no other thread works for the arena.
    pub fn come_to_rest(&mut self) {
        if let Some(prefault) = &mut self.prefault {
            prefault.wait();
        }
    }

    /// Takes back a page that has neither objects nor corpses.
    pub fn give_back(&mut self, page: Page) {
        self.resident.push(page);
    }

    pub fn empty_resident_pages(&self) -> usize {
        self.resident.len()
    }

    /// Returns the memory of up to `most` empty pages to the system, sparing `keep` pages.
    pub fn discard(&mut self, keep: usize, most: usize) {
        let count = self.resident.len().saturating_sub(keep).min(most);
        let mut pages = self.resident.split_off(self.resident.len() - count);
        pages.sort_unstable();
        for neighbours in pages.chunk_by(|page, next| page.address() + PAGE_BYTES == next.address()) {
            let start = neighbours[0].address();
            // SAFETY: these pages are in our chunks and hold nothing.
            unsafe { memory::discard(start..start + neighbours.len() * PAGE_BYTES) };
        }
        self.discarded.extend(pages);
    }

    /// Returns the memory that was faulted in ahead of need.
    pub fn discard_huge_regions(&mut self) {
        let next = self.prefault.take().map(Prefault::into_region);
        for region in next.into_iter().chain([std::mem::take(&mut self.huge)]).filter(|region| !region.is_empty()) {
            // SAFETY: the region is in our chunks and holds nothing.
            unsafe {
                memory::discard(region.clone());
                self.discarded.extend(region.step_by(PAGE_BYTES).map(|address| Page::containing(address)));
            }
        }
    }

    #[inline]
    pub fn page_containing(&self, address: usize) -> Option<Page> {
        let (range, _) = self.chunks.get(self.chunks.partition_point(|(range, _)| range.end <= address))?;
        // SAFETY: every address of a chunk is inside a page.
        range.contains(&address).then(|| unsafe { Page::containing(address) })
    }

    fn reserve(&mut self) {
        let wanted = (self.reserved_bytes / 2).next_multiple_of(REGION_BYTES).clamp(REGION_BYTES, LARGEST_CHUNK);
        let mapped =
            [wanted, REGION_BYTES].into_iter().find_map(|bytes| Some((bytes, Mapping::new(bytes + REGION_BYTES)?)));
        // The heap limit is set well below what the system allows, so Ruby code sees NoMemoryError first.
        let (bytes, mapping) = mapped.unwrap_or_else(|| memory::exhausted(Layout::new::<[u8; REGION_BYTES]>()));
        let start = mapping.range().start.next_multiple_of(REGION_BYTES);
        self.untouched = start..start + bytes;
        self.reserved_bytes += bytes;
        let position = self.chunks.partition_point(|(range, _)| range.start < start);
        self.chunks.insert(position, (start..start + bytes, mapping));
    }
}
