//! Safepoints: where the evaluator collects, takes signals, switches threads and finds stack overflow.

use crate::eval::{Frame, Result, Vm};
use crate::heap::Reason;
use crate::object::node::Node;
use crate::platform::machine::stack_pointer;
use crate::text::watch::{Stopped, Watch};

impl Watch for Vm {
    #[inline]
    fn may_stop(&self) -> bool {
        self.settings.stop_check.get().is_some()
    }

    #[inline]
    fn check(&self) -> std::result::Result<(), Stopped> {
        self.check_stop().map_err(|_| Stopped)
    }
}

impl Vm {
    #[inline(always)]
    pub(in crate::eval) fn is_safepoint_due(&self) -> bool {
        stack_pointer() < self.heap.alarm.threshold()
    }

    /// A safepoint. Calls and loops have one already; a long native loop that calls nothing needs its own.
    #[inline(always)]
    pub fn poll(&mut self) -> Result<()> {
        if self.is_safepoint_due() { self.safepoint_before_push(0) } else { Ok(()) }
    }

    /// The safepoint of a loop, where `frame` is no longer passing a block that a signal's handler could break from.
    #[inline(always)]
    pub(in crate::eval) fn poll_at(&mut self, frame: Frame, site: Node) -> Result<()> {
        if !self.is_safepoint_due() {
            return Ok(());
        }
        frame.site.set(site);
        self.safepoint_before_push(0)
    }

    /// Unwinds if the host wants the program stopped. Unlike a safepoint it neither collects nor runs Ruby code,
    /// so any long native step can afford it.
    #[inline]
    pub fn check_stop(&self) -> Result<()> {
        if self.heap.alarm.threshold() == usize::MAX { self.stop_if_told() } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn stop_if_told(&self) -> Result<()> {
        match self.settings.stop_check.get() {
            Some(check) if self.heap.alarm.is_ringing(Reason::HOST) => check(self),
            _ => Ok(()),
        }
    }

    /// Raises SystemStackError if the stack is low. Native code that recurses calls it at each level.
    #[inline]
    pub fn check_stack(&self) -> Result<()> {
        if self.context.has_machine_room(0) { Ok(()) } else { Err(self.stack_error()) }
    }

    #[cold]
    #[inline(never)]
    pub(in crate::eval) fn safepoint_before_push(&mut self, frame_bytes: usize) -> Result<()> {
        self.check_stack()?;
        if !self.context.has_frame_room(frame_bytes) {
            return Err(self.stack_error());
        }
        let result = self.answer_alarm();
        self.rearm();
        result
    }

    fn answer_alarm(&mut self) -> Result<()> {
        // A NoMemoryError must not stand in the way of an order to stop.
        if !self.heap.alarm.is_ringing(Reason::HOST) && self.heap.alarm.take(Reason::COLLECT) {
            self.collect_as_needed()?;
        }
        if let Some(watcher) = self.collector.watcher.clone() {
            watcher.at_safepoint(self);
        }
        for index in 0..self.alarm_handlers.len() {
            let (reason, handler) = self.alarm_handlers[index];
            let must_wait = self.context.is_loading_native_file && reason != Reason::HOST;
            if !must_wait && self.heap.alarm.take(reason) {
                self.rearm();
                handler(self)?;
            }
        }
        // With no finalizers to run, no one else takes this.
        if self.alarm_handlers.iter().all(|handler| handler.0 != Reason::FINALIZE) {
            self.heap.alarm.take(Reason::FINALIZE);
        }
        Ok(())
    }

    /// Raises NoMemoryError unless `bytes` more can be allocated. Call it before allocating a size that the
    /// program chose; it may collect.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<()> {
        if bytes < 1 << 16 { Ok(()) } else { self.reserve_much(bytes) }
    }

    /// For native code that allocates without end and can't stop at a safepoint. Raises NoMemoryError once the heap
    /// is so far past its limit that garbage can't account for it. `held_bytes` have yet to be put in an object.
    #[inline]
    pub fn check_overrun(&self, held_bytes: usize) -> Result<()> {
        let pacing = &self.heap.pacing;
        let is_overrun = pacing.used_bytes() + held_bytes > pacing.limit() + pacing.limit() / 4;
        if is_overrun { Err(self.memory_error()) } else { Ok(()) }
    }

    fn reserve_much(&mut self, bytes: usize) -> Result<()> {
        let limit = self.heap.pacing.settled_limit();
        let fits = |vm: &Vm| bytes <= limit.saturating_sub(vm.heap.pacing.used_bytes());
        self.check_stop()?;
        if fits(self) {
            return Ok(());
        }
        if bytes > limit {
            return Err(self.memory_error());
        }
        self.collect(true, crate::eval::Cause::Limit);
        if fits(self) { Ok(()) } else { Err(self.refuse_memory()) }
    }
}
