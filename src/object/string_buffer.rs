//! The bytes of long Strings, shared by reference count and copied on write.

use std::alloc::{self, Layout};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::heap::Heap;

// The low bits of a buffer's count are for the Strings of the heap that made it, and that is charged for it.
const STRINGS: usize = LOAN - 1;
/// The unit in which the count has the buffer's `Loan`s.
const LOAN: usize = 1 << 32;
/// Marks a buffer that holds a `Loan` instead of bytes. It is never unique, so it is never written to.
const PROXY: usize = 1 << 63;
const PROXY_BYTES: usize = size_of::<Loan>();

/// Followed by `capacity` bytes.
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
        let buffer = unsafe { Buffer::adopt(alloc::alloc(layout(capacity)), capacity) };
        heap.note_growth("String", 0, buffer.0.as_ptr() as usize, capacity);
        buffer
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

    pub fn string_count(self) -> usize {
        self.prefix().references.load(Ordering::Relaxed) & STRINGS
    }

    pub fn share(self) -> Buffer {
        self.prefix().references.fetch_add(1, Ordering::Relaxed);
        self
    }

    /// # Safety
    /// The buffer must be unique, and is replaced by the result.
    pub unsafe fn grow(self, heap: &Heap, capacity: usize) -> Buffer {
        let added_bytes = capacity - self.capacity();
        heap.charge(added_bytes);
        // SAFETY: the old layout is the one that it was allocated with.
        let grown = unsafe {
            Buffer::adopt(
                alloc::realloc(self.0.as_ptr().cast(), layout(self.capacity()), layout(capacity).size()),
                capacity,
            )
        };
        heap.note_growth("String", self.0.as_ptr() as usize, grown.0.as_ptr() as usize, added_bytes);
        grown
    }

    /// # Safety
    /// Gives up the caller's reference, which must not be used again.
    pub unsafe fn release(self, heap: &Heap) {
        let capacity = self.capacity();
        let count = if self.is_unique() { 1 } else { self.prefix().references.fetch_sub(1, Ordering::AcqRel) };
        if count & STRINGS == 1 {
            heap.refund(capacity);
        }
        // SAFETY: in both cases that was the last reference, and a proxy holds a Loan.
        unsafe {
            if count == 1 {
                heap.dispose(self.0.as_ptr().cast(), layout(capacity));
            } else if count == PROXY + 1 {
                self.start().cast::<Loan>().drop_in_place();
                self.free(PROXY_BYTES);
            }
        }
    }

    /// # Safety
    /// Nothing may refer to the buffer, which was allocated for `bytes`.
    unsafe fn free(self, bytes: usize) {
        // SAFETY: the caller's promise.
        unsafe { alloc::dealloc(self.0.as_ptr().cast(), layout(bytes)) };
    }

    pub fn lend(self) -> Loan {
        if self.prefix().references.load(Ordering::Relaxed) & PROXY != 0 {
            // SAFETY: a proxy holds a Loan.
            return unsafe { &*self.start().cast::<Loan>() }.0.lend();
        }
        self.prefix().references.fetch_add(LOAN, Ordering::Relaxed);
        Loan(self)
    }
}

/// Keeps a buffer's bytes alive and unchanged, from outside the heap that made it.
pub(super) struct Loan(Buffer);

impl Loan {
    /// A buffer through which the Strings of `heap` can use `bytes` of the lent one.
    pub fn proxy(&self, heap: &Heap, bytes: usize) -> Buffer {
        heap.charge(bytes);
        // SAFETY: the memory is new, and has room for a Loan after its prefix.
        unsafe {
            let proxy = Buffer::adopt(alloc::alloc(layout(PROXY_BYTES)), PROXY_BYTES);
            proxy.0.write(Prefix { references: AtomicUsize::new(PROXY + 1), capacity: bytes });
            proxy.start().cast::<Loan>().write(self.0.lend());
            proxy
        }
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if self.0.prefix().references.fetch_sub(LOAN, Ordering::AcqRel) == LOAN {
            // SAFETY: that was the last reference.
            unsafe { self.0.free(self.0.capacity()) };
        }
    }
}
