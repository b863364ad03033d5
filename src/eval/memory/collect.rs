//! Running the collector: its roots, and the order of its steps.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::history::{History, Record};
use crate::eval::frames::stacks::MachineState;
use crate::eval::{Jump, Moment, Result, Unwind, Vm};
use crate::heap::{Compaction, Heap, Reason, STEP_OBJECTS, Visitor, Work};
use crate::object::{Space, Tracer};
use crate::platform::machine::scrub_stack;
use crate::value::Value;

/// Why a collection ran.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Cause {
    #[default]
    Slots,
    Buffers,
    /// The program asked.
    Request,
    Stress,
    /// The heap is at its limit.
    Limit,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Cause::Slots => "slots",
            Cause::Buffers => "buffers",
            Cause::Request => "request",
            Cause::Stress => "stress",
            Cause::Limit => "limit",
        }
    }
}

/// A marking that the program has interrupted.
#[derive(Clone, Copy)]
struct Marking {
    major: bool,
    /// How many times it has scanned the roots and the remembered set.
    rounds: usize,
}

/// Is told of the moments at which a heap is worth looking at. A Ractor has the same one as its parent.
pub trait Watcher: Send + Sync {
    /// Before a NoMemoryError is raised. It must neither collect nor run Ruby code.
    fn memory_ran_out(&self, vm: &Vm);

    /// At each safepoint that has had work to do, which includes the first after a collection.
    fn at_safepoint(&self, vm: &mut Vm);
}

/// The collector's settings and counts.
#[derive(Default)]
pub struct Collector {
    pub disabled: bool,
    /// Whether major collections run only when asked for, or at the heap limit.
    pub avoids_major: bool,
    /// Whether each major collection ends by compacting.
    pub compacts: bool,
    /// While this lasts, something keys on the address of every object, so none is moved.
    pub keeps_addresses: std::rc::Weak<()>,
    /// Whether compacting moves every object that can move, to try the references to them.
    pub moves_all: bool,
    /// Collect at every Nth safepoint, if N is not zero.
    stress: u64,
    safepoints: u64,
    marking: Option<Marking>,
    pub minor_count: usize,
    pub major_count: usize,
    pub compaction_count: usize,
    pub moved_objects: usize,
    pub latest_compaction: Compaction,
    /// All pauses, and the part of them that came after marking.
    pub time: Duration,
    pub sweeping_time: Duration,
    /// Whether those two are left as they are.
    pub ignores_time: bool,
    pub history: History,
    pub watcher: Option<Arc<dyn Watcher>>,
    /// How many NoMemoryErrors have come in a row, and after which collection the last did.
    refusals: u32,
    last_refused_at: usize,
    /// Whether the program must be stopped for want of memory. Whoever answers `Reason::HOST` takes it.
    pub has_given_up: Cell<bool>,
}

/// Each costs a full collection, and lets the heap grow a little.
const MOST_REFUSALS: u32 = 20;
/// Each round has only what the program did during the last to catch up with. But one that keeps rearranging a huge
/// Array leaves as much every time, so the round after these is finished at once.
const MOST_ROUNDS: usize = 6;
/// Under stress, one collection in this many is major, and every other one of those is incremental. The minor one
/// after it is made incremental too.
const STRESS_MAJOR_EVERY: usize = 16;
/// Few enough that the program runs between the steps of even a small heap's marking.
const STRESS_STEP: usize = 2000;
/// The most pages whose dead buffers are freed in one pause.
const BURIALS_PER_PAUSE: usize = 256;

impl Collector {
    pub(in crate::eval) fn from_environment(heap: &Heap) -> Collector {
        let number = |name| std::env::var(name).ok().and_then(|text| text.parse::<u64>().ok()).unwrap_or(0);
        heap.verifying.set(number("BALAS_GC_VERIFY") != 0);
        heap.uses_second_core.set(number("BALAS_GC_THREADS") != 1);
        let stress = number("BALAS_GC_STRESS");
        if stress != 0 {
            heap.alarm.ring(Reason::COLLECT);
        }
        Collector { stress, compacts: number("BALAS_GC_COMPACT") != 0, ..Collector::default() }
    }

    pub fn stress(&self) -> u64 {
        self.stress
    }

    pub fn is_marking(&self) -> bool {
        self.marking.is_some()
    }

    pub fn count(&self) -> usize {
        self.minor_count + self.major_count
    }
}

impl Vm {
    /// Collects at every `interval`th safepoint, or stops doing so if that is zero.
    pub fn set_stress(&mut self, interval: u64) {
        self.collector.stress = interval;
        self.heap.alarm.ring(Reason::COLLECT);
    }

    /// Shows every root.
    pub fn trace_roots(&self, machine: &MachineState, visitor: &mut dyn Visitor) {
        visitor.visit_words(&machine.registers);
        let tracer = &mut Tracer(visitor);
        self.trace_own_roots(tracer);
        self.globals.trace(tracer);
        self.context.trace(machine.stack_pointer, tracer);
    }

    /// Does what the alarm was rung for.
    #[inline(never)]
    pub(in crate::eval) fn collect_as_needed(&mut self) -> Result<()> {
        let machine = MachineState::here();
        let work = self.heap.pacing.next_work();
        let stress = self.collector.stress;
        if stress != 0 {
            self.heap.alarm.ring(Reason::COLLECT);
            self.collector.safepoints += 1;
        }
        if work == Work::Major {
            return self.collect_at_limit();
        }
        let cause = if self.heap.pacing.wants_buffers_back() { Cause::Buffers } else { Cause::Slots };
        if self.collector.disabled {
            self.heap.pacing.postpone();
        } else if stress != 0 {
            if self.collector.safepoints.is_multiple_of(stress) {
                self.collect_under_stress(&machine);
            }
        } else if self.heap.pacing.is_due() {
            let major = work == Work::MajorStep && !self.collector.avoids_major;
            let budget = if self.collector.is_marking() { self.heap.pacing.step_budget() } else { STEP_OBJECTS };
            self.pause(cause, |vm| vm.step(&machine, major, budget, cause));
        }
        Ok(())
    }

    fn collect_at_limit(&mut self) -> Result<()> {
        self.collect(true, Cause::Limit);
        if self.heap.pacing.has_room_or_reprieve() { Ok(()) } else { Err(self.refuse_memory()) }
    }

    /// The error for when a full collection has left too little room. A program that gets one after another,
    /// with no collection between that let it go on, is stopped.
    #[cold]
    pub(in crate::eval) fn refuse_memory(&mut self) -> Unwind {
        let is_nearly_empty = self.heap.pacing.used_bytes() < self.heap.pacing.limit() / 4;
        let collector = &mut self.collector;
        let follows_another = collector.count() == collector.last_refused_at + 1 && !is_nearly_empty;
        collector.refusals = if follows_another { collector.refusals + 1 } else { 1 };
        collector.last_refused_at = collector.count();
        if collector.refusals < MOST_REFUSALS {
            return self.memory_error();
        }
        collector.refusals = 0;
        collector.has_given_up.set(true);
        self.heap.alarm.ring(Reason::HOST);
        self.unwind(Jump::Terminate, Value::NIL)
    }

    fn collect_under_stress(&mut self, machine: &MachineState) {
        let (major, budget) = match self.collector.count() % (2 * STRESS_MAJOR_EVERY) {
            turn if self.collector.is_marking() || turn == STRESS_MAJOR_EVERY => (true, STRESS_STEP),
            0 => return self.collect(true, Cause::Stress),
            turn if turn % STRESS_MAJOR_EVERY == 1 => (false, 1),
            _ => (false, usize::MAX),
        };
        self.pause(Cause::Stress, |vm| vm.step(machine, major, budget, Cause::Stress));
    }

    /// A whole collection, at once.
    #[inline(never)]
    pub fn collect(&mut self, major: bool, cause: Cause) {
        let machine = MachineState::here();
        self.pause(cause, |vm| {
            let major = major || vm.collector.is_marking();
            if major {
                vm.heap.begin_major();
            }
            vm.mark_round(&machine, None);
            vm.finish_cycle(&machine, major, cause);
            vm.heap.finish_sweep();
            if major && cause != Cause::Stress {
                vm.heap.release_memory();
            }
        });
    }

    /// Collects, then moves objects out of sparse pages.
    pub fn compact(&mut self) {
        let compacts = std::mem::replace(&mut self.collector.compacts, true);
        self.collect(true, Cause::Request);
        self.collector.compacts = compacts;
    }

    /// Does `work`, which may finish a collection, and records it.
    #[inline(never)]
    fn pause(&mut self, cause: Cause, work: impl FnOnce(&mut Vm)) {
        self.announce(Moment::CollectionStarts);
        self.heap.retire_runs();
        let start = Instant::now();
        let bytes_before = self.heap.pacing.used_bytes();
        let count = self.collector.count();
        let major_count = self.collector.major_count;
        work(self);
        let pause = start.elapsed();
        let number = self.collector.count();
        let major = self.collector.major_count > major_count;
        if !self.collector.ignores_time {
            self.collector.time += pause;
        }
        self.collector.history.add_pause(pause);
        if number > count {
            let bytes_after = self.heap.pacing.used_bytes();
            let heap_bytes = self.heap.total_bytes();
            let mut outcome =
                Record { number, cause, major, bytes_before, bytes_after, heap_bytes, ..Record::default() };
            if self.collector.history.profiles {
                outcome.slots = self.heap.statistics().iter().map(|pool| pool.slots).sum();
            }
            self.collector.history.add_collection(outcome);
        }
        self.announce(Moment::CollectionEnds);
        scrub_stack();
    }

    /// Goes on with the marking that is under way, or else starts one, which may be `major`. It is complete once a
    /// round has ended within the pause that it began in.
    fn step(&mut self, machine: &MachineState, major: bool, budget: usize, cause: Cause) {
        if major && !self.collector.is_marking() {
            self.heap.begin_major();
        }
        let mut marking = self.collector.marking.unwrap_or(Marking { major, rounds: 0 });
        if self.heap.mark(|marker| marker.drain::<Space>(self, budget)) {
            marking.rounds += 1;
            if self.mark_round(machine, (marking.rounds <= MOST_ROUNDS).then_some(budget)) {
                return self.finish_cycle(machine, marking.major, cause);
            }
        }
        self.collector.marking = Some(marking);
        self.heap.pacing.await_step();
    }

    /// Marks what the roots and the remembered set reach, as far as any `budget` goes. Returns whether that was all.
    #[inline(never)]
    fn mark_round(&self, machine: &MachineState, budget: Option<usize>) -> bool {
        if !self.collector.is_marking() {
            self.verify(false);
        }
        self.heap.mark(|marker| {
            marker.visit_remembered();
            self.trace_roots(machine, marker);
            let Some(budget) = budget else {
                marker.finish::<Space>(self);
                return true;
            };
            marker.drain::<Space>(self, budget)
        })
    }

    /// Frees what a complete marking has not reached.
    #[inline(never)]
    fn finish_cycle(&mut self, machine: &MachineState, major: bool, cause: Cause) {
        self.verify(true);
        let marking_ended = Instant::now();
        self.prune_weak_tables(major);
        self.heap.sweep(major);
        if cause == Cause::Buffers {
            self.heap.sweep_pages(BURIALS_PER_PAUSE);
        }
        if major && self.collector.compacts && self.collector.keeps_addresses.strong_count() == 0 {
            self.move_objects(machine);
        }
        if !self.collector.ignores_time {
            self.collector.sweeping_time += marking_ended.elapsed();
        }
        self.collector.marking = None;
        *if major { &mut self.collector.major_count } else { &mut self.collector.minor_count } += 1;
        self.heap.alarm.ring(Reason::FINALIZE);
    }

    fn move_objects(&mut self, machine: &MachineState) {
        self.heap.finish_sweep();
        let compaction =
            self.heap.compact::<Space>(self, self.collector.moves_all, |visitor| self.trace_roots(machine, visitor));
        self.verify(true);
        self.collector.compaction_count += 1;
        self.collector.moved_objects += compaction.moved.iter().sum::<usize>();
        self.collector.latest_compaction = compaction;
    }

    fn verify(&self, marking_is_complete: bool) {
        if self.heap.verifying.get()
            && let Err(fault) = self.heap.verify::<Space>(self, marking_is_complete)
        {
            panic!("heap verification failed: {fault}");
        }
    }
}
