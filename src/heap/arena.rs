//! Address space for pages: reserved in growing steps, and given back page by page.

use std::alloc::Layout;
use std::ops::Range;

use super::page::{PAGE_BYTES, Page};
use crate::platform::memory::{self, Mapping};

/// Chunks are aligned to this so that they can be made of huge pages.
const CHUNK_UNIT: usize = 2 << 20;
const LARGEST_CHUNK: usize = 64 << 20;
/// A small heap keeps to small pages, which cost only what is touched.
const HUGE_PAGES_FROM: usize = 8 << 20;

#[derive(Default)]
pub struct Arena {
    /// Sorted by address.
    chunks: Vec<(Range<usize>, Mapping)>,
    reserved_bytes: usize,
    untouched: Range<usize>,
    /// Empty pages that still take memory.
    resident: Vec<Page>,
    /// Empty pages whose memory went back to the system.
    discarded: Vec<Page>,
}

impl Arena {
    pub fn take(&mut self) -> Page {
        if let Some(page) = self.resident.pop().or_else(|| self.discarded.pop()) {
            return page;
        }
        if self.untouched.is_empty() {
            self.reserve();
        }
        self.untouched.start += PAGE_BYTES;
        // SAFETY: the address is inside a chunk.
        unsafe { Page::containing(self.untouched.start - PAGE_BYTES) }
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

    #[inline]
    pub fn page_containing(&self, address: usize) -> Option<Page> {
        let (range, _) = self.chunks.get(self.chunks.partition_point(|(range, _)| range.end <= address))?;
        // SAFETY: every address of a chunk is inside a page.
        range.contains(&address).then(|| unsafe { Page::containing(address) })
    }

    fn reserve(&mut self) {
        let wanted = (self.reserved_bytes / 2).next_multiple_of(CHUNK_UNIT).clamp(CHUNK_UNIT, LARGEST_CHUNK);
        let mapped =
            [wanted, CHUNK_UNIT].into_iter().find_map(|bytes| Some((bytes, Mapping::new(bytes + CHUNK_UNIT)?)));
        // The heap limit is set well below what the system allows, so Ruby code sees NoMemoryError first.
        let (bytes, mapping) = mapped.unwrap_or_else(|| memory::exhausted(Layout::new::<[u8; CHUNK_UNIT]>()));
        if self.reserved_bytes >= HUGE_PAGES_FROM {
            mapping.prefer_huge_pages();
        }
        let start = mapping.range().start.next_multiple_of(CHUNK_UNIT);
        self.untouched = start..start + bytes;
        self.reserved_bytes += bytes;
        let position = self.chunks.partition_point(|(range, _)| range.start < start);
        self.chunks.insert(position, (start..start + bytes, mapping));
    }
}
