//! The one word that a safepoint reads.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

/// Why the evaluator should stop at its next safepoint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason(u32);

impl Reason {
    /// The collector has work to do.
    pub const COLLECT: Reason = Reason(1);
    /// Finalizers are waiting to run.
    pub const FINALIZE: Reason = Reason(1 << 1);
    /// A signal has arrived.
    pub const SIGNAL: Reason = Reason(1 << 2);
    /// The thread's time slice is over, or another thread has interrupted it.
    pub const THREAD: Reason = Reason(1 << 3);
    /// Another Ractor has a question.
    pub const ERRAND: Reason = Reason(1 << 5);
    /// The host wants the program to stop.
    pub const HOST: Reason = Reason(1 << 4);
    /// A profiler has a sample to finish.
    pub const SAMPLE: Reason = Reason(1 << 8);
}

/// A safepoint compares the stack pointer with `threshold`. That is normally the stack's limit, so the
/// compare finds overflow; ringing raises it above every stack, so the same compare finds that too.
#[derive(Default)]
pub struct Alarm {
    threshold: AtomicUsize,
    reasons: AtomicU32,
}

impl Alarm {
    /// May be called from any thread, and from a signal handler.
    pub fn ring(&self, reason: Reason) {
        self.reasons.fetch_or(reason.0, Ordering::SeqCst);
        self.threshold.store(usize::MAX, Ordering::SeqCst);
    }

    #[inline(always)]
    pub fn threshold(&self) -> usize {
        self.threshold.load(Ordering::Relaxed)
    }

    pub fn is_ringing(&self, reason: Reason) -> bool {
        self.reasons.load(Ordering::SeqCst) & reason.0 != 0
    }

    /// Whether `reason` was rung, which it no longer is.
    pub fn take(&self, reason: Reason) -> bool {
        self.is_ringing(reason) && self.reasons.fetch_and(!reason.0, Ordering::SeqCst) & reason.0 != 0
    }

    /// Goes back to guarding `stack_limit`, unless a reason is still waiting.
    pub fn rearm(&self, stack_limit: usize) {
        self.threshold.store(stack_limit, Ordering::SeqCst);
        if self.reasons.load(Ordering::SeqCst) != 0 {
            self.threshold.store(usize::MAX, Ordering::SeqCst);
        }
    }
}
