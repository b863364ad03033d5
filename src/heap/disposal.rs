//! Freeing large buffers on another thread.
//!
//! The system takes about as long to unmap a buffer as the program took to fill it. Small ones stay
//! with the thread that made them: its allocator reuses them at once, and takes no lock to do so.

use std::alloc::{Layout, dealloc};
use std::cell::RefCell;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use super::Heap;

/// The smallest buffer that is worth waking a thread for.
const SMALLEST_BUFFER: usize = 1 << 20;
/// The thread is used only while the heap holds this much in buffers.
const SMALLEST_TOTAL: usize = 32 << 20;
/// When this many buffers are waiting, the program frees the next itself.
const LONGEST_QUEUE: usize = 8;

/// Dropping it frees it.
struct DeadBuffer(*mut u8, Layout);

// SAFETY: nothing else refers to the memory.
unsafe impl Send for DeadBuffer {}

impl Drop for DeadBuffer {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the promise made to `dispose`.
        unsafe { dealloc(self.0, self.1) };
    }
}

#[derive(Default)]
pub struct Disposal(RefCell<Option<(SyncSender<DeadBuffer>, JoinHandle<()>)>>);

impl Disposal {
    /// If there is no thread to be had, or it is behind, the buffer is dropped here.
    #[cold]
    fn send(&self, buffer: DeadBuffer) {
        let mut worker = self.0.borrow_mut();
        if worker.is_none() {
            let (sender, receiver) = sync_channel(LONGEST_QUEUE);
            let thread =
                thread::Builder::new().name("balas freer".into()).spawn(|| receiver.into_iter().for_each(drop));
            *worker = thread.ok().map(|thread| (sender, thread));
        }
        if let Some((sender, _)) = &*worker {
            _ = sender.try_send(buffer);
        }
    }

    /// Waits until every buffer is freed, and ends the thread.
    pub fn finish(&self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

impl Heap {
    /// Finishes sweeping and freeing, and leaves the heap with no other thread, so that the process can fork.
    pub fn come_to_rest(&self) {
        self.finish_sweep();
        self.pages.borrow_mut().arena.come_to_rest();
        self.disposal.finish();
    }

    /// Frees a buffer, now or soon.
    ///
    /// # Safety
    /// It must have been allocated with `layout`, and must not be used again.
    #[inline]
    pub unsafe fn dispose(&self, start: *mut u8, layout: Layout) {
        self.note_release(start as usize);
        let buffer = DeadBuffer(start, layout);
        let total = || layout.size() + self.pacing.buffer_bytes();
        if layout.size() >= SMALLEST_BUFFER && total() >= SMALLEST_TOTAL && self.has_second_core() {
            self.disposal.send(buffer);
        }
    }
}
