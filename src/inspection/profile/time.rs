//! The profiler of time.
//!
//! All its times are read from the ticker's clock, which moves only at a tick. So a thread's turn or wait that no tick
//! falls in costs nothing to record, and each thread's times add up to its whole life.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use super::calls::Calls;
use super::tree::{Kind, Profile, ROOT, SECONDS, Subject};
use crate::corelib::thread::{Thread, is_living, living};
use crate::eval::prelude::*;
use crate::eval::{Context, Moment, StackWatch, Step};
use crate::object::WordMap;
use crate::platform::ticker::Tick;

/// A server may start a thread for each request. Those after this many are shown as one.
const MOST_THREADS: usize = 100;

pub const WAITING: &str = "(waiting)";
const WAITING_FOR_A_TURN: &str = "(waiting for its turn)";
const WAITING_FOR_A_PROCESSOR: &str = "(waiting for a processor)";

/// When a thread stopped running, and what to call the time since.
#[derive(Clone, Copy)]
struct Pause(Duration, &'static str);

pub struct RecordingData {
    calls: Calls,
    /// None once it has finished.
    watch: RefCell<Option<StackWatch>>,
    start: Instant,
    /// How far the running thread's time has been put down.
    accounted: Cell<Duration>,
    /// These two are by the threads' numbers.
    pauses: RefCell<WordMap<u64, Pause>>,
    roots: RefCell<WordMap<u64, usize>>,
}

pub type Recording = Gc<RecordingData>;

impl Data for RecordingData {
    const NAME: &'static str = "time profile";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.calls);
    }
}

/// A short profile needs close samples. Further apart they cost less, and keep a long profile's tree small.
fn interval(elapsed: Duration) -> Duration {
    let [shortest, usual, longest] = [1, 4, 50].map(Duration::from_millis);
    (elapsed / 100).clamp(shortest, usual).max(elapsed / 15_000).min(longest)
}

fn pause_of(vm: &Vm, thread: Thread, now: Duration) -> (u64, Pause) {
    let thread = thread.get(vm);
    (thread.number, Pause(now, if thread.wait.is_some() { WAITING } else { WAITING_FOR_A_TURN }))
}

impl Recording {
    pub(super) fn start(vm: &mut Vm) -> Result<Recording> {
        let current = Thread::current(vm);
        let others = living(vm).filter(|&thread| thread != current);
        let pauses = others.map(|thread| pause_of(vm, thread, Duration::ZERO)).collect();
        let watch = vm.watch_stack(interval).map_err(|error| vm.runtime_error(format!("can't profile: {error}")))?;
        Ok(vm.new_internal(RecordingData {
            calls: Calls::starting_here(vm),
            watch: RefCell::new(Some(watch)),
            start: Instant::now(),
            accounted: Cell::default(),
            pauses: RefCell::new(pauses),
            roots: RefCell::default(),
        }))
    }

    /// Whether this is a forked child's copy of its parent's.
    pub(super) fn is_inherited(self) -> bool {
        self.watch.borrow().as_ref().is_some_and(|watch| watch.ticker.is_inherited())
    }

    /// `moment` is None at a safepoint.
    pub(super) fn attend(self, vm: &mut Vm, moment: Option<Moment>) {
        let Some(watch) = &*self.watch.borrow() else { return };
        let thread = Thread::current(vm);
        if moment == Some(Moment::ThreadResumes) {
            // A tick that came while no thread ran is in the pauses.
            watch.ticker.answer();
            self.accounted.set(watch.ticker.clock());
            return self.end_pause(vm, thread, self.accounted.get());
        }
        if let Some(tick) = watch.ticker.pending() {
            let now = watch.ticker.clock();
            let node = self.node_for(vm, thread, &vm.context, &watch.steps_at(vm, tick));
            let is_collecting = moment == Some(Moment::CollectionEnds);
            self.put_down(node, tick, now.saturating_sub(self.accounted.replace(now)), is_collecting);
            watch.ticker.answer();
        }
        if moment == Some(Moment::ThreadStops) && is_living(vm, thread.get(vm).number) {
            let (number, pause) = pause_of(vm, thread, self.accounted.get());
            self.pauses.borrow_mut().insert(number, pause);
        }
    }

    /// One interval goes whole to what the tick saw. A longer time is split by what the processor spent on it.
    fn put_down(self, node: usize, tick: Tick, time: Duration, is_collecting: bool) {
        let running = match time < 2 * interval(self.accounted.get()) {
            true if tick.was_blocked && !is_collecting => Duration::ZERO,
            true => time,
            false => time.min(tick.processor_time),
        };
        if running < time {
            let name = if tick.has_slept { WAITING } else { WAITING_FOR_A_PROCESSOR };
            self.calls.add(self.calls.labelled(node, name, Kind::Waiting), SECONDS, (time - running).as_secs_f64());
        }
        let node =
            if is_collecting { self.calls.labelled(node, "(garbage collection)", Kind::Collector) } else { node };
        self.calls.add(node, SECONDS, running.as_secs_f64());
    }

    /// The thread's stack is still as it was when it stopped.
    fn end_pause(self, vm: &Vm, thread: Thread, now: Duration) {
        let pause = self.pauses.borrow_mut().remove(&thread.get(vm).number);
        let Some(Pause(start, name)) = pause.filter(|pause| pause.0 < now) else { return };
        let Some(coroutine) = thread.get(vm).fiber.get(vm).coroutine else { return };
        coroutine.with_context(vm, |context| {
            let node = self.node_for(vm, thread, context, &context.steps().collect::<Vec<_>>());
            self.calls.add(self.calls.labelled(node, name, Kind::Waiting), SECONDS, (now - start).as_secs_f64());
        });
    }

    fn node_for(self, vm: &Vm, thread: Thread, context: &Context, steps: &[Step]) -> usize {
        let node = self.calls.node_for(self.root_of(vm, thread), context, steps);
        self.calls.name_new_steps(vm);
        node
    }

    fn root_of(self, vm: &Vm, thread: Thread) -> usize {
        let (number, roots) = (thread.get(vm).number, &mut *self.roots.borrow_mut());
        if !roots.contains_key(&number) && roots.len() >= MOST_THREADS {
            return self.calls.labelled(ROOT, "other threads", Kind::Thread);
        }
        let root = *roots.entry(number).or_insert_with(|| {
            let name = if number == 1 { "main thread".into() } else { format!("thread {number}") };
            self.calls.labelled(ROOT, name, Kind::Thread)
        });
        // A thread is often named after it has started.
        if let Some(name) = vm.variable(thread, "name").and_then(Value::cast::<RString>) {
            self.calls.rename(root, format!("thread {number} ({})", name.text(vm)));
        }
        root
    }

    pub(super) fn finish(self, vm: &mut Vm) -> Profile {
        self.attend(vm, None);
        if let Some(watch) = self.watch.take() {
            living(vm).for_each(|thread| self.end_pause(vm, thread, watch.ticker.clock()));
        }
        self.calls.finish(vm, Subject::Time, self.start.elapsed().as_secs_f64(), true)
    }
}
