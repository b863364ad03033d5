//! A small number for each slot, so that a table about every object can be a plain array.

use std::marker::PhantomData;

use super::Heap;
use super::page::Page;
use crate::value::Value;

/// No page has fewer slots than this, so a run of this many numbers is in at most two pages.
const RUN: usize = 32;

/// It borrows the heap, so nothing is collected or moved while it lasts. Pages that come later are left out.
pub struct Numbering<'heap> {
    pages: Vec<Page>,
    /// The number of each page's first slot, and then the count of all slots.
    starts: Vec<u32>,
    /// The position of the page that each run starts in.
    run_pages: Vec<u32>,
    heap: PhantomData<&'heap Heap>,
}

impl Numbering<'_> {
    pub fn of(heap: &Heap) -> Numbering<'_> {
        // Otherwise an allocation could release a page, and so give another a new position.
        heap.finish_sweep();
        let (mut pages, mut starts, mut run_pages) = (Vec::new(), vec![0], Vec::new());
        let mut count: u32 = 0;
        for (position, &page) in (0..).zip(&heap.pages.borrow().in_use) {
            let end = count.checked_add(page.pool().slots_per_page() as u32);
            let Some(end) = end.filter(|&end| end < u32::MAX - 1) else { break };
            count = end;
            pages.push(page);
            starts.push(count);
            run_pages.resize((count as usize).div_ceil(RUN), position);
        }
        Numbering { pages, starts, run_pages, heap: PhantomData }
    }

    /// Every number is below this.
    pub fn limit(&self) -> usize {
        self.starts[self.pages.len()] as usize
    }

    #[inline]
    pub fn number(&self, object: Value) -> Option<u32> {
        let page = object.is_heap().then(|| Page::of(object))?;
        let position = page.position.get() as usize;
        (position < self.pages.len()).then(|| self.starts[position] + page.index_of(object) as u32)
    }

    /// The object that `number` answered for.
    #[inline]
    pub fn object(&self, number: u32) -> Value {
        let mut position = self.run_pages[number as usize / RUN] as usize;
        if number >= self.starts[position + 1] {
            position += 1;
        }
        let (page, index) = (self.pages[position], (number - self.starts[position]) as usize);
        assert!(page.allocated.get(index), "only objects have numbers");
        page.object(index)
    }
}
