//! The bytes of long Strings, shared by reference count and copied on write.

use std::alloc::{self, Layout};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::heap::Heap;

/// Followed by `capacity` bytes. The count is atomic so that several heaps can share a buffer.
#[repr(C)]
struct Prefix {
    references: AtomicUsize,
    capacity: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Buffer(NonNull<Prefix>);

fn layout(capacity: usize) -> Layout {
    Layout::from_size_align(size_of::<Prefix>() + capacity, align_of::<Prefix>()).expect("sizes are checked first")
}

impl Buffer {
    pub fn new(heap: &Heap, capacity: usize) -> Buffer {
        heap.charge(capacity);
        // SAFETY: the layout is not empty, and is the one for this capacity.
        unsafe { Buffer::adopt(alloc::alloc(layout(capacity)), capacity) }
    }

    /// # Safety
    /// `memory` must be null, or allocated for `capacity`.
    unsafe fn adopt(memory: *mut u8, capacity: usize) -> Buffer {
        let prefix = NonNull::new(memory.cast()).unwrap_or_else(|| alloc::handle_alloc_error(layout(capacity)));
        // SAFETY: the memory starts with room for a prefix.
        unsafe { prefix.write(Prefix { references: AtomicUsize::new(1), capacity }) };
        Buffer(prefix)
    }

    #[inline(always)]
    fn prefix(&self) -> &Prefix {
        // SAFETY: a Buffer is used only while its String holds a reference.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn start(self) -> *mut u8 {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    #[inline(always)]
    pub fn capacity(self) -> usize {
        self.prefix().capacity
    }

    #[inline(always)]
    pub fn is_unique(self) -> bool {
        self.prefix().references.load(Ordering::Acquire) == 1
    }

    pub fn share(self) -> Buffer {
        self.prefix().references.fetch_add(1, Ordering::Relaxed);
        self
    }

    /// # Safety
    /// The buffer must be unique, and is replaced by the result.
    pub unsafe fn grow(self, heap: &Heap, capacity: usize) -> Buffer {
        heap.charge(capacity - self.capacity());
        // SAFETY: the old layout is the one that it was allocated with.
        unsafe {
            Buffer::adopt(
                alloc::realloc(self.0.as_ptr().cast(), layout(self.capacity()), layout(capacity).size()),
                capacity,
            )
        }
    }

    /// # Safety
    /// Gives up the caller's reference, which must not be used again.
    pub unsafe fn release(self, heap: &Heap) {
        if self.is_unique() || self.prefix().references.fetch_sub(1, Ordering::AcqRel) == 1 {
            heap.refund(self.capacity());
            // SAFETY: that was the last reference.
            unsafe { alloc::dealloc(self.0.as_ptr().cast(), layout(self.capacity())) };
        }
    }
}
