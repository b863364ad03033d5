//! Pages: aligned blocks of equal slots, described by bitmaps at their start.

use std::cell::Cell;
use std::num::NonZeroU64;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};

use super::barrier::Remembered;
use crate::platform::machine::prefetch;
use crate::value::Value;

pub const PAGE_BYTES: usize = 32 * 1024;
const SMALLEST_SLOT: usize = 40;
const FIRST_SLOT: usize = size_of::<PageHeader>().next_multiple_of(64);
const BITMAP_WORDS: usize = (PAGE_BYTES / SMALLEST_SLOT).div_ceil(64);

/// One of the five slot sizes: 40, 80, 160, 320 and 640 bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Pool(u8);

impl Pool {
    pub const COUNT: usize = 5;
    pub const SMALLEST: Pool = Pool(0);
    pub const LARGEST: Pool = Pool(4);

    #[inline(always)]
    pub const fn new(index: usize) -> Pool {
        debug_assert!(index < Pool::COUNT);
        Pool(index as u8)
    }

    pub fn all() -> impl Iterator<Item = Pool> {
        (0..Pool::COUNT).map(Pool::new)
    }

    /// The smallest pool with room for `bytes` after the header.
    #[inline(always)]
    pub const fn holding(bytes: usize) -> Option<Pool> {
        match bytes {
            0..=24 => Some(Pool(0)),
            25..=64 => Some(Pool(1)),
            65..=144 => Some(Pool(2)),
            145..=304 => Some(Pool(3)),
            305..=624 => Some(Pool(4)),
            _ => None,
        }
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub const fn slot_bytes(self) -> usize {
        SMALLEST_SLOT << self.0
    }

    /// The room after the header.
    #[inline(always)]
    pub const fn content_bytes(self) -> usize {
        self.slot_bytes() - super::Header::BYTES
    }

    #[inline(always)]
    pub const fn content_words(self) -> usize {
        self.content_bytes() / size_of::<Value>()
    }

    pub const fn slots_per_page(self) -> usize {
        ((PAGE_BYTES - FIRST_SLOT) / SMALLEST_SLOT) >> self.0
    }
}

/// One bit for each slot of a page.
#[derive(Default)]
pub struct Bitmap(pub [Cell<u64>; BITMAP_WORDS]);

impl Bitmap {
    #[inline(always)]
    pub fn get(&self, index: usize) -> bool {
        self.0[index / 64].get() & (1 << (index % 64)) != 0
    }

    #[inline(always)]
    pub fn set(&self, index: usize) {
        self.0[index / 64].update(|word| word | 1 << (index % 64));
    }

    /// Sets a bit, and returns whether it was clear.
    #[inline(always)]
    pub fn claim(&self, index: usize) -> bool {
        let was_clear = !self.get(index);
        if was_clear {
            self.set(index);
        }
        was_clear
    }

    /// As `claim`, while another thread does the same.
    #[inline(always)]
    pub fn claim_atomically(&self, index: usize) -> bool {
        // SAFETY: the word is aligned, and while two threads mark, this is the only use of the mark bitmaps.
        let (word, bit) = (unsafe { AtomicU64::from_ptr(self.0[index / 64].as_ptr()) }, 1 << (index % 64));
        word.load(Ordering::Relaxed) & bit == 0 && word.fetch_or(bit, Ordering::Relaxed) & bit == 0
    }

    pub fn unset(&self, index: usize) {
        self.0[index / 64].update(|word| word & !(1 << (index % 64)));
    }

    pub fn clear(&self) {
        self.0.iter().for_each(|word| word.set(0));
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.get().count_ones() as usize).sum()
    }

    /// The first word, from word `from` on, in which any of the bitmap's first `length` bits is clear, and those bits.
    #[inline(always)]
    pub fn first_word_with_room(&self, from: usize, length: usize) -> Option<(usize, NonZeroU64)> {
        (from..length.div_ceil(64)).find_map(|position| {
            let in_range = u64::MAX >> (64 - (length - position * 64).min(64));
            Some((position, NonZeroU64::new(!self.0[position].get() & in_range)?))
        })
    }
}

/// The indexes of the set bits in `word`, which is word `position` of a bitmap.
pub fn set_bits(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position * 64 + bit)
    })
}

/// A page that was never used, or was given back, is all zeroes and so has no objects.
#[repr(C)]
pub struct PageHeader {
    pool: Pool,
    /// Where the page is in the list of pages in use.
    pub position: Cell<u32>,
    pub marked: Bitmap,
    pub allocated: Bitmap,
    /// Slots that own something outside the heap. One that is no longer allocated is a corpse.
    pub needs_drop: Bitmap,
    pub remembered: *const Remembered,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Page(NonNull<PageHeader>);

impl Deref for Page {
    type Target = PageHeader;

    #[inline(always)]
    fn deref(&self) -> &PageHeader {
        // SAFETY: pages stay mapped while their heap lives, and zeroes are a valid header.
        unsafe { self.0.as_ref() }
    }
}

impl Page {
    /// # Safety
    /// `address` must be inside a page of a live heap.
    #[inline(always)]
    pub unsafe fn containing(address: usize) -> Page {
        // SAFETY: no page is at address zero.
        Page(unsafe { NonNull::new_unchecked((address & !(PAGE_BYTES - 1)) as *mut PageHeader) })
    }

    #[inline(always)]
    pub fn of(object: Value) -> Page {
        debug_assert!(object.is_heap());
        // SAFETY: the heap's modules call this only with heap objects.
        unsafe { Page::containing(object.bits() as usize) }
    }

    /// Prepares a page without objects to hold slots of `pool`.
    pub fn format(self, pool: Pool, position: usize, remembered: &Remembered) {
        let (marked, allocated, needs_drop) = Default::default();
        let position = Cell::new(position as u32);
        // SAFETY: the page is mapped, and no reference to its header is held across this call.
        unsafe { self.0.write(PageHeader { pool, position, marked, allocated, needs_drop, remembered }) }
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    pub fn prefetch_header(self) {
        (self.address()..self.address() + FIRST_SLOT).step_by(64).for_each(prefetch);
    }

    #[inline(always)]
    pub fn pool(self) -> Pool {
        self.pool
    }

    #[inline(always)]
    pub fn slot_address(self, index: usize) -> usize {
        self.address() + FIRST_SLOT + index * self.pool.slot_bytes()
    }

    /// The slot containing `address`, which is not in the page's header.
    #[inline(always)]
    pub fn index_at(self, address: usize) -> usize {
        let offset = (address - self.address() - FIRST_SLOT) as u16;
        usize::from(offset / SMALLEST_SLOT as u16) >> self.pool.0
    }

    #[inline(always)]
    pub fn index_of(self, object: Value) -> usize {
        self.index_at(object.bits() as usize)
    }

    /// The object in a slot that is allocated or holds a corpse.
    #[inline(always)]
    pub fn object(self, index: usize) -> Value {
        // SAFETY: such a slot was initialised when it was allocated.
        unsafe { Value::from_bits(self.slot_address(index) as u64) }
    }

    pub fn object_containing(self, address: usize) -> Option<Value> {
        let index = (address >= self.address() + FIRST_SLOT).then(|| self.index_at(address))?;
        self.allocated.get(index).then(|| self.object(index))
    }

    #[inline(always)]
    pub fn is_marked(self, object: Value) -> bool {
        self.marked.get(self.index_of(object))
    }

    pub fn objects(self) -> impl Iterator<Item = Value> {
        (0..BITMAP_WORDS)
            .flat_map(move |position| set_bits(position, self.allocated.0[position].get()))
            .map(move |index| self.object(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn an_object_takes_the_smallest_slot_that_holds_it() {
        for bytes in 0..700 {
            assert_eq!(Pool::holding(bytes), Pool::all().find(|pool| pool.content_bytes() >= bytes));
        }
    }

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn the_one_clear_bit_is_found_if_it_is_in_range(clear in 0usize..810, length in 1usize..810) {
            let bitmap = Bitmap::default();
            (0..length).filter(|&index| index != clear).for_each(|index| bitmap.set(index));
            let found = bitmap.first_word_with_room(0, length).map(|(position, bits)| (position, bits.get()));
            prop_assert_eq!(found, (clear < length).then_some((clear / 64, 1 << (clear % 64))));
            prop_assert_eq!(bitmap.first_word_with_room(clear / 64 + 1, length), None);
        }
    }
}
