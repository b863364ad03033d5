//! Long Arrays share their elements until they are written to.
//!
//! The first time an Array is shared, its buffer passes to a hidden Array, the *store*, which never changes. The
//! Arrays that show some of the store's elements refer to it and own nothing. So the elements are marked, moved and
//! counted once, however many Arrays show them.

use std::cell::Cell;
use std::ops::Range;

use super::{Exclusive, RArray, Space};
use crate::heap::{Header, Heap, Pool, write_barrier};
use crate::value::Value;

/// The `length` in the header of an Array that shows a store's elements. One compare finds this or `SPILLED`.
pub(super) const SHARED: u16 = Header::SPILLED - 1;

/// An Array shows at least one in this many of its store's words, which bounds what it keeps alive for nothing.
const LEAST_FRACTION: usize = 8;

/// Starts as an owned buffer's description does, so that reading needn't tell them apart.
#[repr(C)]
struct Shared {
    start: *mut Value,
    len: usize,
    store: Cell<Value>,
}

impl RArray {
    #[inline(always)]
    pub fn is_shared(self) -> bool {
        self.header().length.get() == SHARED
    }

    #[inline(always)]
    fn shared<'slot>(self) -> Option<&'slot Shared> {
        // SAFETY: those are a shared Array's contents, and no method here uses this after changing them.
        self.is_shared().then(|| unsafe { &*self.value().contents::<Shared>() })
    }

    #[inline(always)]
    pub(super) fn store_slot<'slot>(self) -> Option<&'slot Cell<Value>> {
        self.shared().map(|shared| &shared.store)
    }

    /// The store, or else this Array.
    #[inline]
    fn buffer_owner(self) -> RArray {
        // SAFETY: a store is an Array.
        self.store_slot().map_or(self, |store| unsafe { RArray::storage_of(store.get()) })
    }

    /// What fits in a slot is quicker to copy.
    #[inline]
    fn is_worth_sharing(self, len: usize) -> bool {
        len > Pool::LARGEST.content_words()
            && len * size_of::<Value>() >= self.buffer_owner().buffer_bytes() / LEAST_FRACTION
    }

    /// # Safety
    /// The Array must own no buffer, and the elements must be among those of `store`.
    #[inline]
    unsafe fn show(self, store: RArray, start: *mut Value, len: usize) {
        self.header().length.set(SHARED);
        // SAFETY: the smallest slot has room for this.
        unsafe { self.value().contents::<Shared>().write(Shared { start, len, store: Cell::new(store.into()) }) };
        write_barrier(self.value(), store.into());
    }

    /// Only for an Array that is too long for a slot. Its elements stay where they are, so borrows of them hold.
    fn shared_store(self, space: &Space) -> RArray {
        if !self.is_shared() {
            let store = space.new_array_with_capacity(0).hidden();
            let (start, len) = self.parts();
            // SAFETY: the new Array has no buffer, and this one forgets its own at once.
            unsafe {
                store.adopt_buffer_of(&space.heap, self);
                self.show(store, start, len);
            }
        }
        self.buffer_owner()
    }

    /// A new Array, of class Array, of the elements at these positions, which must exist. If they are shared, the
    /// next write to either Array copies it. So `duplicate` is better for a result that is about to be changed.
    #[inline]
    pub fn subarray(self, space: &Space, positions: Range<usize>) -> RArray {
        let elements = &self.as_slice(space)[positions];
        if !self.is_worth_sharing(elements.len()) {
            return space.new_array_from(elements);
        }
        let store = self.shared_store(space);
        let part = space.new_array_with_capacity(0);
        // SAFETY: the new Array has no buffer, and the store has all the elements of this one.
        unsafe { part.show(store, elements.as_ptr().cast_mut(), elements.len()) };
        part
    }

    /// As `subarray`, of all the elements.
    #[inline]
    pub fn share(self, space: &Space) -> RArray {
        self.subarray(space, 0..self.len())
    }

    /// As `replace`, by sharing if that pays.
    pub fn replace_sharing(self, space: &mut impl Exclusive, other: RArray) {
        if self == other || !other.is_worth_sharing(other.len()) {
            return self.replace(space, other);
        }
        let store = other.shared_store(space.space());
        let (start, len) = other.parts();
        self.clear(space);
        // SAFETY: the buffer has just been freed, and the store has all the elements of `other`.
        unsafe { self.show(store, start, len) };
    }

    /// Narrows a shared Array to these positions, which must exist. It lets go of the store once little is left.
    #[inline(never)]
    pub(super) fn narrow_shared(self, heap: &Heap, positions: Range<usize>) {
        if positions.is_empty() {
            return self.header().length.set(0);
        }
        // SAFETY: the Array is shared, and those elements are among its own.
        unsafe { self.show(self.buffer_owner(), self.parts().0.add(positions.start), positions.len()) };
        if !self.is_worth_sharing(positions.len()) {
            self.unshare(heap);
        }
    }

    /// Gives a shared Array a buffer of its own.
    #[inline(always)]
    pub(super) fn unshare(self, heap: &Heap) {
        if self.is_shared() {
            self.reallocate(heap, 0, self.len());
        }
    }
}
