//! The profiler of allocations.
//!
//! It starts by recording each one, so that a small profile is exact. Then it takes samples, as many as it can
//! afford. Each
//! byte is as likely as another to be sampled, and a sample's weight is the inverse of its chance.
//!
//! Objects and buffers are sampled apart. An object is retained if the collector still marks it, and a buffer if it
//! has not been freed, whichever objects have come to share it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::calls::Calls;
use super::tree::{BYTES, Kind, OBJECTS, Profile, RETAINED_BYTES, RETAINED_OBJECTS, ROOT, Subject};
use crate::eval::prelude::*;
use crate::eval::{Cause, Peephole, Step};
use crate::heap::{Alarm, Growth, Heap, Pool, Reason, Sampler};
use crate::inspection::census::Group;
use crate::object::{RefField, WordMap};
use crate::platform::clock::thread_time;
use crate::platform::machine::scrub_stack;

/// The effort that is spent before sampling starts, which is enough for 10,000 allocations from ordinary stacks.
const EXACT_EFFORT: f64 = 16_000.0;
/// The least mean distance between samples, in bytes.
const SHORTEST_INTERVAL: f64 = 256.0;
/// After each batch of samples, the interval is moved toward the one that takes a sample in this much processor time.
const SECONDS_PER_SAMPLE: f64 = 20e-6;
const BATCH: f64 = 200.0;
/// Reading this many frames, or adding this many nodes to the tree, costs as much as the rest of a sample.
const FRAMES_PER_SAMPLE: f64 = 100.0;
const NODES_PER_SAMPLE: f64 = 2.0;
/// Recursion makes new stacks without end, so once the tree has this many nodes, samples are taken ever more seldom.
const LARGE_TREE: f64 = 30_000.0;

/// A sampled object.
#[derive(Clone, Copy)]
struct Sample {
    object: Value,
    node: usize,
    /// How many objects it stands for.
    weight: f64,
}

impl Sample {
    fn put_down(self, calls: Calls, [objects, bytes]: [usize; 2]) {
        let slot_bytes = self.object.header().map_or(0, |header| header.pool().slot_bytes());
        calls.add(self.node, objects, self.weight);
        calls.add(self.node, bytes, self.weight * slot_bytes as f64);
    }
}

pub struct RecordingData {
    calls: Calls,
    start: Instant,
    process: u32,
    is_sampled: Cell<bool>,
    /// The objects that had no class yet when they were sampled.
    unclassified: RefField<Vec<Sample>>,
    /// Those that are not known to be dead. The first `old_count` have survived a collection.
    survivors: RefCell<Vec<Sample>>,
    old_count: Cell<usize>,
    /// For each sampled buffer that has not been freed, by its address, the nodes that grew it and by how much.
    buffers: RefCell<WordMap<usize, Vec<(usize, f64)>>>,
}

pub type Recording = Gc<RecordingData>;

impl Data for RecordingData {
    const NAME: &'static str = "allocation profile";
    const SHARED: bool = true;
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.calls);
        tracer.visit_all(self.unclassified.borrow().iter().map(|sample| sample.object));
    }

    fn forget_dead(&mut self, major: bool) {
        let survivors = self.survivors.get_mut();
        let young = survivors.split_off(if major { 0 } else { self.old_count.get() });
        let marked = young.into_iter().filter(|sample| Heap::is_marked(sample.object));
        survivors.extend(marked.inspect(|sample| sample.object.pin()));
        self.old_count.set(survivors.len());
    }
}

impl Recording {
    pub(super) fn start(vm: &mut Vm) -> Recording {
        let recording = vm.new_internal(RecordingData {
            calls: Calls::starting_here(vm),
            start: Instant::now(),
            process: std::process::id(),
            is_sampled: Cell::new(false),
            unclassified: RefField::default(),
            survivors: RefCell::default(),
            old_count: Cell::new(0),
            buffers: RefCell::default(),
        });
        let (peephole, alarm) = (vm.peephole(), vm.heap.alarm.clone());
        vm.heap.set_sampler(Some(Box::new(Chooser { recording, peephole, alarm, state: RefCell::default() })));
        recording
    }

    /// Whether this is a forked child's copy of its parent's.
    pub(super) fn is_inherited(self) -> bool {
        self.process != std::process::id()
    }

    /// Does at a safepoint what can't be done inside the allocator.
    #[inline(never)]
    pub(super) fn attend(self, vm: &Vm) {
        self.calls.name_new_steps(vm);
        for sample in self.unclassified.take() {
            let node = self.calls.labelled(sample.node, Group::of(vm, sample.object).lasting_name(vm), Kind::Class);
            let sample = Sample { node, ..sample };
            sample.put_down(self.calls, [OBJECTS, BYTES]);
            self.survivors.borrow_mut().push(sample);
        }
    }

    #[inline(never)]
    pub(super) fn finish(self, vm: &mut Vm) -> Profile {
        let seconds = self.start.elapsed().as_secs_f64();
        self.attend(vm);
        self.calls.let_go(vm);
        // The last samples have just been on the machine stack.
        scrub_stack();
        vm.collect(true, Cause::Request);
        vm.heap.set_sampler(None);
        for sample in self.survivors.take() {
            sample.put_down(self.calls, [RETAINED_OBJECTS, RETAINED_BYTES]);
        }
        self.old_count.set(0);
        for (node, bytes) in self.buffers.take().into_values().flatten() {
            self.calls.add(node, RETAINED_BYTES, bytes);
        }
        self.calls.finish(vm, Subject::Allocations, seconds, self.is_sampled.get())
    }
}

/// When the next samples are due.
#[derive(Default)]
struct Schedule {
    /// The mean bytes between samples. Zero while every allocation is recorded.
    interval: f64,
    /// How many samples this batch has, counting a costly one as several.
    effort: f64,
    node_count: usize,
    batch_start: Duration,
    draws: u64,
    /// For each pool, the number of the next object to sample, and the interval that was drawn with.
    next_objects: [(usize, f64); Pool::COUNT],
    buffer_bytes_left: f64,
    buffer_interval: f64,
    steps: Vec<Step>,
}

impl Schedule {
    /// Notes that `steps` have been sampled, which has left the tree with `node_count` nodes.
    fn count_sample(&mut self, node_count: usize) {
        let new_nodes = node_count - std::mem::replace(&mut self.node_count, node_count);
        self.effort += 1.0 + self.steps.len() as f64 / FRAMES_PER_SAMPLE + new_nodes as f64 / NODES_PER_SAMPLE;
        if self.effort < if self.interval == 0.0 { EXACT_EFFORT } else { BATCH } {
            return;
        }
        let now = thread_time();
        let seconds = now.saturating_sub(std::mem::replace(&mut self.batch_start, now)).as_secs_f64();
        let wanted_seconds = self.effort * SECONDS_PER_SAMPLE * (1.0 + (node_count as f64 / LARGE_TREE).powi(2));
        let factor = (wanted_seconds / seconds).clamp(0.5, 2.0);
        self.interval = (self.interval * factor).max(SHORTEST_INTERVAL);
        self.effort = 0.0;
    }

    /// The bytes until the next sample. They are random, so that samples can't fall in step with a loop.
    fn draw(&mut self, interval: f64) -> f64 {
        self.draws += 1;
        let bits = crate::object::mix(crate::object::mix(self.draws)) >> 11;
        let uniform = (bits + 1) as f64 / (1u64 << 53) as f64;
        -uniform.ln() * interval
    }
}

/// How many allocations of `bytes` one sample of that size stands for.
fn weight_of(bytes: usize, interval: f64) -> f64 {
    if interval == 0.0 { 1.0 } else { -1.0 / (-(bytes as f64) / interval).exp_m1() }
}

/// The part that the allocator calls.
struct Chooser {
    recording: Recording,
    peephole: Peephole,
    alarm: Arc<Alarm>,
    state: RefCell<Schedule>,
}

impl Chooser {
    /// The node for the running stack, and the interval to go on with.
    fn take_sample(&self, schedule: &mut Schedule) -> (usize, f64) {
        let node = self.peephole.with_context(|context| {
            schedule.steps.clear();
            schedule.steps.extend(context.steps());
            self.recording.calls.node_for(ROOT, context, &schedule.steps)
        });
        self.alarm.ring(Reason::SAMPLE);
        schedule.count_sample(self.recording.calls.node_count());
        self.recording.is_sampled.set(schedule.interval > 0.0);
        (node, schedule.interval)
    }
}

impl Sampler for Chooser {
    fn limit_run(&self, first: Value, pool: Pool, allocated: usize) -> usize {
        let schedule = &mut *self.state.borrow_mut();
        let (due, drawn_with) = schedule.next_objects[pool.index()];
        if allocated < due {
            return due - allocated;
        }
        let (node, interval) = self.take_sample(schedule);
        let sample = Sample { object: first, node, weight: weight_of(pool.slot_bytes(), drawn_with) };
        self.recording.field_mut(|recording| &recording.unclassified).push(sample);
        let slots = 1 + schedule.draw(interval) as usize / pool.slot_bytes();
        schedule.next_objects[pool.index()] = (allocated + slots, interval);
        slots
    }

    fn note_growth(&self, Growth { owner, old_address, address, added_bytes }: Growth) {
        // A class's tables are measured by the collector, and not by the code that filled them.
        if owner == <Class as Cast>::NAME {
            return;
        }
        let (schedule, buffers) = (&mut *self.state.borrow_mut(), &mut *self.recording.buffers.borrow_mut());
        if old_address != 0
            && old_address != address
            && let Some(samples) = buffers.remove(&old_address)
        {
            buffers.insert(address, samples);
        }
        schedule.buffer_bytes_left -= added_bytes as f64;
        if schedule.buffer_bytes_left >= 0.0 {
            return;
        }
        let bytes = added_bytes as f64 * weight_of(added_bytes, schedule.buffer_interval);
        let (node, interval) = self.take_sample(schedule);
        (schedule.buffer_bytes_left, schedule.buffer_interval) = (schedule.draw(interval), interval);
        // The interpreter's own types have names in lower case.
        let name = if owner.starts_with(char::is_uppercase) { owner.into() } else { format!("({owner})") };
        let node = self.recording.calls.labelled(node, name, Kind::Class);
        self.recording.calls.add(node, BYTES, bytes);
        buffers.entry(address).or_default().push((node, bytes));
    }

    fn note_release(&self, address: usize) {
        self.recording.buffers.borrow_mut().remove(&address);
    }
}
