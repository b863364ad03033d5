//! What a profiler of allocations is told. Slots are sampled by cutting runs short, so their fast path has no check.

use std::cell::{Cell, RefCell};
use std::num::NonZeroU64;

use super::page::Page;
use super::{Heap, Pool};
use crate::value::Value;

/// Memory outside the slots, that an object has come to own.
#[derive(Clone, Copy)]
pub struct Growth {
    /// The name of the owner's type.
    pub owner: &'static str,
    /// Where the buffer was, or zero if it is new.
    pub old_address: usize,
    pub address: usize,
    pub added_bytes: usize,
}

/// Its methods are called from inside the allocator, so they must not use the heap.
pub trait Sampler {
    /// A run starts at `first`, which is not initialised yet, after `allocated` objects in its pool.
    /// Answers how many slots it may have, which is at least one.
    fn limit_run(&self, first: Value, pool: Pool, allocated: usize) -> usize;

    fn note_growth(&self, growth: Growth);

    fn note_release(&self, address: usize);
}

#[derive(Default)]
pub(super) struct Sampling {
    is_on: Cell<bool>,
    /// While the core library loads, the sampler is told only of what is freed.
    is_paused: Cell<bool>,
    sampler: RefCell<Option<Box<dyn Sampler>>>,
}

impl Sampling {
    /// Of the `free` slots in one word of the page's bitmap, the first few that the sampler allows.
    #[inline(always)]
    pub fn shorten_run(&self, page: Page, position: usize, free: NonZeroU64, allocated: usize) -> NonZeroU64 {
        let shorten = move |sampler: &dyn Sampler| {
            if self.is_paused.get() {
                return Some(free);
            }
            let first = page.object(position * 64 + free.trailing_zeros() as usize);
            let allowed = sampler.limit_run(first, page.pool(), allocated);
            if allowed >= free.get().count_ones() as usize {
                return Some(free);
            }
            let beyond = (0..allowed).fold(free.get(), |rest, _| rest & (rest - 1));
            NonZeroU64::new(free.get() & !beyond)
        };
        self.ask(shorten).flatten().unwrap_or(free)
    }

    #[inline(always)]
    fn ask<R>(&self, question: impl FnOnce(&dyn Sampler) -> R) -> Option<R> {
        if self.is_on.get() { self.ask_sampler(question) } else { None }
    }

    #[cold]
    #[inline(never)]
    fn ask_sampler<R>(&self, question: impl FnOnce(&dyn Sampler) -> R) -> Option<R> {
        self.sampler.borrow().as_deref().map(question)
    }
}

impl Heap {
    pub fn set_sampler(&self, sampler: Option<Box<dyn Sampler>>) {
        self.retire_runs();
        self.sampling.is_on.set(sampler.is_some());
        self.sampling.sampler.replace(sampler);
    }

    /// Answers whether it was paused.
    pub fn pause_sampling(&self, is_paused: bool) -> bool {
        if self.sampling.is_on.get() {
            self.retire_runs();
        }
        self.sampling.is_paused.replace(is_paused)
    }

    /// Tells the sampler, if there is one, of a buffer that is new (`old_address` is zero) or has grown.
    #[inline(always)]
    pub fn note_growth(&self, owner: &'static str, old_address: usize, address: usize, added_bytes: usize) {
        self.sampling.ask(move |sampler| {
            let added_bytes = if self.sampling.is_paused.get() { 0 } else { added_bytes };
            sampler.note_growth(Growth { owner, old_address, address, added_bytes });
        });
    }

    /// Tells the sampler, if there is one, of a buffer that is gone.
    #[inline(always)]
    pub fn note_release(&self, address: usize) {
        self.sampling.ask(move |sampler| sampler.note_release(address));
    }

    /// The object that `word` refers to, if it refers to one. Any word will do.
    pub fn object_for_word(&self, word: usize) -> Option<Value> {
        self.retire_runs();
        self.sweep_bitmaps(&mut self.pages.borrow_mut(), usize::MAX);
        self.object_at(word).filter(|object| object.bits() as usize == word)
    }
}
