//! When to collect, and how much.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Pool;
use crate::platform::memory;

/// The nursery starts small enough to stay in the second-level cache.
const SMALLEST_NURSERY: usize = 1 << 20;
/// It grows while part of it survives, up to this and to a quarter of what is old.
const LARGEST_NURSERY: usize = 8 << 20;
/// Buffer bytes allocated between collections. They cost nothing to mark, so more are allowed.
const BUFFER_ALLOWANCE: usize = 8 << 20;
const FIRST_MAJOR_AT: usize = 16 << 20;
/// The heap grows by this many percent of what survived before the next major collection.
const GROWTH_PERCENT: usize = 70;
/// While a marking is under way, a step follows each time this much is allocated.
const STEP_EVERY: usize = 64 << 10;
/// How many objects a step scans: eight times as many as can have been allocated since the last.
pub const STEP_OBJECTS: usize = 8 * STEP_EVERY / Pool::SMALLEST.slot_bytes();

/// What the collector should do next.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Work {
    Minor,
    /// A major collection, in steps.
    MajorStep,
    /// A whole major collection, at once.
    Major,
}

/// Bytes that count against a heap until this is dropped, which any thread may do.
pub struct Debit {
    bytes: usize,
    repaid: Arc<AtomicUsize>,
}

impl Drop for Debit {
    fn drop(&mut self) {
        self.repaid.fetch_add(self.bytes, Ordering::Relaxed);
    }
}

pub struct Pacing {
    /// Allocated slots, live or not.
    slot_bytes: Cell<usize>,
    /// Those that survived the last collection.
    old_slot_bytes: Cell<usize>,
    buffer_bytes: Cell<usize>,
    /// Allocated since the collector last ran.
    new_slot_bytes: Cell<usize>,
    new_buffer_bytes: Cell<usize>,
    peak_buffer_bytes: Cell<usize>,
    slot_allowance: Cell<usize>,
    nursery_bytes: Cell<usize>,
    major_at: Cell<usize>,
    /// Whether `major_at` was worked out while dead buffers still counted.
    major_at_is_provisional: Cell<bool>,
    limit: Cell<usize>,
    /// Where a full collection is due: the limit, or after a NoMemoryError a little more, for the code that rescues it.
    ceiling: Cell<usize>,
    /// What the ceiling never passes, however many errors follow one another.
    highest_ceiling: Cell<usize>,
    /// Whether the limit is the default for the machine, and a container's has yet to be looked for.
    limit_is_provisional: Cell<bool>,
    /// What a host has set the limit to, which the program can't go beyond.
    pub highest_limit: Cell<usize>,
    /// The bytes of Debits that have been dropped, and still count.
    repaid: Arc<AtomicUsize>,
}

impl Default for Pacing {
    fn default() -> Pacing {
        let pacing = Pacing {
            slot_bytes: Cell::new(0),
            old_slot_bytes: Cell::new(0),
            buffer_bytes: Cell::new(0),
            new_slot_bytes: Cell::new(0),
            new_buffer_bytes: Cell::new(0),
            peak_buffer_bytes: Cell::new(0),
            slot_allowance: Cell::new(SMALLEST_NURSERY),
            nursery_bytes: Cell::new(SMALLEST_NURSERY),
            major_at: Cell::new(FIRST_MAJOR_AT),
            major_at_is_provisional: Cell::new(false),
            limit: Cell::new(0),
            ceiling: Cell::new(0),
            highest_ceiling: Cell::new(0),
            limit_is_provisional: Cell::new(false),
            highest_limit: Cell::new(usize::MAX),
            repaid: Arc::default(),
        };
        pacing.set_limit(share_of(memory::machine_bytes()));
        pacing.limit_is_provisional.set(true);
        pacing
    }
}

/// Leaves room for a buffer to double, and for Rust's own temporary memory.
fn share_of(available_bytes: usize) -> usize {
    available_bytes / 5 * 2
}

impl Pacing {
    pub fn default_limit() -> usize {
        share_of(memory::available_bytes())
    }

    /// The limit, once a container's has been looked for. A program that allocates little never pays for that.
    pub fn settled_limit(&self) -> usize {
        if self.limit_is_provisional.get() {
            self.set_limit(Pacing::default_limit());
        }
        self.limit.get()
    }

    /// `bytes` must have been charged.
    pub(super) fn debit(&self, bytes: usize) -> Debit {
        self.take_repayments();
        Debit { bytes, repaid: self.repaid.clone() }
    }

    fn take_repayments(&self) {
        self.remove_buffer(self.repaid.swap(0, Ordering::Relaxed));
    }

    /// Returns whether the collector should run.
    pub(super) fn add_slots(&self, bytes: usize) -> bool {
        self.slot_bytes.update(|total| total + bytes);
        self.new_slot_bytes.update(|new| new + bytes);
        self.new_slot_bytes.get() > self.slot_allowance.get() || self.used_bytes() > self.ceiling.get()
    }

    pub(super) fn remove_slots(&self, bytes: usize) {
        self.slot_bytes.update(|total| total - bytes);
        self.new_slot_bytes.update(|new| new.saturating_sub(bytes));
    }

    /// Returns whether the collector should run.
    #[inline]
    pub(super) fn add_buffer(&self, bytes: usize) -> bool {
        self.buffer_bytes.update(|total| total + bytes);
        self.new_buffer_bytes.update(|new| new + bytes);
        self.wants_buffers_back() || self.used_bytes() > self.ceiling.get()
    }

    #[inline]
    pub(super) fn remove_buffer(&self, bytes: usize) {
        self.buffer_bytes.update(|total| total.saturating_sub(bytes));
    }

    /// Whether it is buffers, rather than slots, that call for a collection.
    pub fn wants_buffers_back(&self) -> bool {
        self.new_buffer_bytes.get() > BUFFER_ALLOWANCE
    }

    pub fn buffer_bytes(&self) -> usize {
        self.buffer_bytes.get()
    }

    /// Buffer bytes allocated since the collector last ran, and how many it allows.
    pub fn new_buffer_bytes(&self) -> (usize, usize) {
        (self.new_buffer_bytes.get(), BUFFER_ALLOWANCE)
    }

    /// Allocated slots and buffers.
    pub fn used_bytes(&self) -> usize {
        self.slot_bytes.get() + self.buffer_bytes.get()
    }

    pub fn nursery_bytes(&self) -> usize {
        self.nursery_bytes.get()
    }

    /// The value of `used_bytes` at which a major collection starts.
    pub fn major_at(&self) -> usize {
        self.major_at.get()
    }

    pub fn limit(&self) -> usize {
        self.limit.get()
    }

    pub fn set_limit(&self, bytes: usize) {
        let bytes = bytes.min(self.highest_limit.get());
        self.limit_is_provisional.set(false);
        self.limit.set(bytes);
        self.ceiling.set(bytes);
        self.highest_ceiling.set(bytes.saturating_add(bytes / 8));
    }

    /// How much more the heap is expected to hold before the next major collection.
    pub(super) fn headroom(&self) -> usize {
        self.major_at.get().min(self.limit.get()).saturating_sub(self.used_bytes()) + self.nursery_bytes.get()
    }

    /// Whether enough has been allocated for the collector to run. The alarm may have rung before it last did.
    pub fn is_due(&self) -> bool {
        self.new_slot_bytes.get() >= self.slot_allowance.get() || self.wants_buffers_back()
    }

    /// Whether a full collection has left enough room to go on without collecting all the time. If it hasn't, the
    /// ceiling is raised by half of what is left of the reprieve.
    pub fn has_room_or_reprieve(&self) -> bool {
        let (used, limit, ceiling) = (self.used_bytes(), self.limit.get(), self.ceiling.get());
        if used <= ceiling - (self.highest_ceiling.get() - ceiling).max(limit / 16) / 4 {
            return true;
        }
        if ceiling == limit {
            self.highest_ceiling.set(used.max(limit) + limit / 8);
        }
        self.ceiling.set(used.clamp(ceiling, self.highest_ceiling.get()).midpoint(self.highest_ceiling.get()));
        false
    }

    pub fn next_work(&self) -> Work {
        let old_bytes = self.used_bytes().saturating_sub(self.new_slot_bytes.get() + self.new_buffer_bytes.get());
        self.settled_limit();
        if self.used_bytes() > self.ceiling.get() {
            Work::Major
        } else if old_bytes > self.major_at.get() {
            Work::MajorStep
        } else {
            Work::Minor
        }
    }

    /// How many objects to scan in a step after the first: enough to finish before the heap has grown by an eighth.
    pub fn step_budget(&self) -> usize {
        let allocated = self.new_slot_bytes.get() + self.new_buffer_bytes.get() / 8;
        STEP_OBJECTS * allocated.clamp(STEP_EVERY, 4 * STEP_EVERY) / STEP_EVERY
    }

    /// Starts the wait for the next step of a marking.
    pub fn await_step(&self) {
        self.slot_allowance.set(STEP_EVERY);
        self.postpone();
    }

    /// Starts the wait for the next collection without having collected.
    pub fn postpone(&self) {
        self.new_slot_bytes.set(0);
        self.new_buffer_bytes.set(0);
    }

    /// A collection has left `live_bytes` of slots.
    pub(super) fn swept(&self, live_bytes: usize, major: bool) {
        self.peak_buffer_bytes.update(|peak| peak.max(self.buffer_bytes.get()));
        let bytes_before = self.slot_bytes.replace(live_bytes);
        let old_bytes = self.old_slot_bytes.replace(live_bytes);
        let mut nursery = self.nursery_bytes.get();
        if major {
            self.plan_major();
            self.major_at_is_provisional.set(true);
        } else if bytes_before - old_bytes >= nursery / 2 {
            let (allocated, survived) = (bytes_before - old_bytes, live_bytes - old_bytes);
            // Growing gives objects time to die. If hardly any do, it only has them marked after they have left the cache.
            if survived < allocated / 256 || survived > allocated / 8 * 7 {
                nursery /= 2;
            } else if survived > allocated / 16 {
                nursery *= 2;
            }
        }
        self.nursery_bytes.set(nursery.min(live_bytes / 4).clamp(SMALLEST_NURSERY, LARGEST_NURSERY));
        // A large nursery must not put off the start of a major collection.
        let before_major = self.major_at.get().saturating_sub(self.used_bytes());
        self.slot_allowance.set(self.nursery_bytes.get().min(before_major).max(SMALLEST_NURSERY));
        self.postpone();
    }

    pub(super) fn sweep_finished(&self) {
        self.take_repayments();
        if self.major_at_is_provisional.take() {
            self.plan_major();
            if self.used_bytes() < self.limit.get() - self.limit.get() / 32 {
                self.set_limit(self.settled_limit());
            }
        }
    }

    /// Starts again from the smallest nursery, and returns its size.
    pub(super) fn shrink_nursery(&self) -> usize {
        self.nursery_bytes.set(SMALLEST_NURSERY);
        self.slot_allowance.set(SMALLEST_NURSERY);
        SMALLEST_NURSERY
    }

    fn plan_major(&self) {
        self.major_at.set((self.used_bytes() / 100 * (100 + GROWTH_PERCENT)).max(FIRST_MAJOR_AT));
    }

    /// Whether enough buffers have been freed, since this last said so, to be worth trimming the allocator.
    pub(super) fn take_freed_much(&self) -> bool {
        let much = self.peak_buffer_bytes.get() > self.buffer_bytes.get() + BUFFER_ALLOWANCE;
        if much {
            self.peak_buffer_bytes.set(0);
        }
        much
    }
}
