//! Marking on two threads. Each drains a stack of its own, and gives half away when the other runs out.
//!
//! The helper scans only plain objects. It hands the rest back to the heap's owner, since tracing a Rust
//! value may use cells and reference counts.
//!
//! Both may read one object at once, as when they scan pieces of one Array, so tracing makes no `&mut` to a page,
//! a header or contents. They write two things: mark bits, atomically, and the flags of an object that only one has.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::mark::{Grey, Marker};
use super::{Heap, Model, Visitor};
use crate::value::Value;

/// Marking that ends within this many objects, a millisecond or two, would gain less than a thread costs.
const ALONE_FOR: usize = 250_000;
/// How many objects a thread scans between looks at whether the other is hungry.
const TURN: usize = 2000;

const OWNER: usize = 0;
const HELPER: usize = 1;

#[derive(Default)]
struct Exchange {
    state: Mutex<State>,
    changed: Condvar,
    /// Set by a thread that waits, and cleared by the one that feeds it.
    is_hungry: [AtomicBool; 2],
}

#[derive(Default)]
struct State {
    /// The work that waits for each thread.
    inboxes: [Vec<Grey>; 2],
    is_over: bool,
}

impl Exchange {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn give(&self, receiver: usize, work: Grey) {
        if !work.is_empty() {
            let mut state = self.lock();
            state.inboxes[receiver].push(work);
            self.is_hungry[receiver].store(false, Ordering::Relaxed);
            self.changed.notify_one();
        }
    }

    /// Waits for work. There is none once both threads wait.
    fn take(&self, taker: usize) -> Option<Grey> {
        let mut state = self.lock();
        loop {
            let work = state.inboxes[taker].pop();
            if work.is_some() || state.is_over || self.is_hungry[1 - taker].load(Ordering::Relaxed) {
                return work;
            }
            self.is_hungry[taker].store(true, Ordering::Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// Marks until neither thread has work. `after_turn` is called before any wait.
    fn work(&self, role: usize, marker: &mut Marker<true>, model: &impl Model, after_turn: impl Fn()) {
        let _leaving = Leaving(self);
        loop {
            let is_drained = marker.drain(model, TURN);
            after_turn();
            if is_drained {
                let Some(work) = self.take(role) else { return };
                marker.grey = work;
            } else if self.is_hungry[1 - role].load(Ordering::Relaxed) {
                self.give(1 - role, marker.grey.split());
            }
        }
    }
}

/// Lets the other thread go, even if this one panics.
struct Leaving<'exchange>(&'exchange Exchange);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.lock().is_over = true;
        self.0.changed.notify_one();
    }
}

/// The helper's view of the model, which sets aside what it may not trace.
struct PlainOnly<'model, M> {
    model: &'model M,
    set_aside: RefCell<Grey>,
}

impl<M: Model> Model for PlainOnly<'_, M> {
    #[inline(always)]
    fn trace(&self, object: Value, visitor: &mut impl Visitor) {
        if M::is_plain(object) {
            self.model.trace(object, visitor)
        } else {
            self.set_aside.borrow_mut().objects.push(object)
        }
    }

    fn trace_elements(&self, container: Value, range: Range<usize>, visitor: &mut impl Visitor) {
        self.model.trace_elements(container, range, visitor);
    }

    fn is_plain(object: Value) -> bool {
        M::is_plain(object)
    }

    fn drop_contents(heap: &Heap, object: Value) {
        M::drop_contents(heap, object);
    }
}

/// All that the helper is given.
struct Loan<'heap, M>(&'heap Heap, &'heap M, &'heap Exchange);

// SAFETY: the program is stopped, and tracing a plain object uses neither the heap's cells nor the model's.
// Marks are claimed atomically, and work changes hands under the lock.
unsafe impl<M> Send for Loan<'_, M> {}

impl<M: Model> Loan<'_, M> {
    /// Returns the bytes that it marked.
    fn help(self) -> usize {
        let Loan(heap, model, exchange) = self;
        let model = PlainOnly { model, set_aside: RefCell::default() };
        let hand_back = || exchange.give(OWNER, model.set_aside.take());
        let mut marker = Marker { heap, grey: Grey::default(), marked_bytes: 0 };
        exchange.work(HELPER, &mut marker, &model, hand_back);
        marker.marked_bytes
    }
}

impl Marker<'_, false> {
    /// Marks all that is left, with a second thread if that turns out to be much.
    pub fn finish<M: Model>(&mut self, model: &M) {
        if !self.drain(model, ALONE_FOR) && self.heap.has_second_core() {
            self.watch_grey();
            let exchange = Exchange::default();
            let loan = Loan(self.heap, model, &exchange);
            thread::scope(|scope| {
                if let Ok(helper) =
                    thread::Builder::new().name("balas marker".into()).spawn_scoped(scope, || loan.help())
                {
                    let mut marker = Marker { heap: self.heap, grey: std::mem::take(&mut self.grey), marked_bytes: 0 };
                    exchange.work(OWNER, &mut marker, model, || ());
                    // The scope alone doesn't wait for the thread to be gone, and a fork may come next.
                    let by_helper = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    self.marked_bytes += marker.marked_bytes + by_helper;
                }
            });
        }
        self.drain(model, usize::MAX);
    }
}
