//! Which thread runs next.
//!
//! Threads take turns in a queue. One leaves the processor when it waits, passes, ends, or is at a
//! safepoint when its time slice is over. With none ready, the process sleeps in the `Poller`.
//! No step goes through all the threads, so those that wait cost the others nothing.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use super::descriptors;
use super::interrupts::{self, Interrupt};
use super::life::Thread;
use crate::eval::prelude::*;
use crate::eval::{Coroutine, Frame, Moment};
use crate::heap::Reason;
use crate::platform::waiting::Timer;

const TIME_SLICE: Duration = Duration::from_millis(20);
/// An alarm from another OS thread, or a signal just before the process goes to sleep, is noticed within this time.
const LONGEST_SLEEP: Duration = Duration::from_millis(100);
/// Core methods written in Ruby stand for atomic ones, so a thread in one may pass this many more safepoints.
const GRACE_SAFEPOINTS: u32 = 500;

/// What a waiting thread is woken by, besides another thread.
#[derive(Default)]
pub struct Wait {
    pub deadline: Option<Instant>,
    pub has_descriptors: bool,
    /// Whether it is content never to be woken, as `sleep` is. Then there is no deadlock.
    pub is_patient: bool,
}

impl Wait {
    pub fn until(deadline: Option<Instant>) -> Wait {
        Wait { deadline, ..Wait::default() }
    }

    fn needs_another_thread(&self) -> bool {
        self.deadline.is_none() && !self.has_descriptors && !self.is_patient
    }
}

#[derive(Default)]
pub struct SchedulerData {
    /// The living, by their numbers, so oldest first. The first is the main thread.
    threads: BTreeMap<u64, Thread>,
    last_number: u64,
    current: Option<Thread>,
    ready: VecDeque<Thread>,
    /// The threads that wait with a deadline, by that and their numbers.
    sleepers: BTreeMap<(Instant, u64), Thread>,
    /// How many threads wait for what only another can do.
    stuck_count: usize,
    /// Started with the second thread.
    timer: Option<Timer>,
    has_alarm_handlers: bool,
    grace_used: u32,
    pub ignores_deadlock: bool,
}

pub type Scheduler = Gc<SchedulerData>;

impl Data for SchedulerData {
    const NAME: &'static str = "threads";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.threads.values().copied());
        tracer.visit(self.current);
    }
}

impl Thread {
    #[inline]
    pub fn current(vm: &mut Vm) -> Thread {
        let scheduler: Scheduler = vm.state();
        scheduler.get(vm).current.unwrap_or_else(|| {
            let main = Thread::for_main_stack(vm);
            enrol(vm, main);
            *scheduler.get_mut(vm).current.insert(main)
        })
    }

    pub(super) fn main(vm: &mut Vm) -> Thread {
        let current = Thread::current(vm);
        living(vm).next().unwrap_or(current)
    }

    /// Ends its wait, if it is waiting. It will look again at what it was waiting for.
    pub(super) fn wake(self, vm: &mut Vm) {
        let Some(wait) = self.get_mut(vm).wait.take() else { return };
        let number = self.get(vm).number;
        let scheduler = vm.state::<SchedulerData>().get_mut(vm);
        if let Some(deadline) = wait.deadline {
            scheduler.sleepers.remove(&(deadline, number));
        }
        scheduler.stuck_count -= usize::from(wait.needs_another_thread());
        scheduler.ready.push_back(self);
    }

    fn begin_wait(self, vm: &mut Vm, wait: Wait) {
        let number = self.get(vm).number;
        let scheduler = vm.state::<SchedulerData>().get_mut(vm);
        if let Some(deadline) = wait.deadline {
            scheduler.sleepers.insert((deadline, number), self);
        }
        scheduler.stuck_count += usize::from(wait.needs_another_thread());
        self.get_mut(vm).wait = Some(wait);
    }
}

/// Oldest first.
pub fn living(vm: &Vm) -> impl ExactSizeIterator<Item = Thread> + DoubleEndedIterator {
    vm.state::<SchedulerData>().get(vm).threads.values().copied()
}

/// Tells the current thread from all the others that there have been.
pub fn current_number(vm: &mut Vm) -> u64 {
    Thread::current(vm).get(vm).number
}

pub fn is_living(vm: &Vm, number: u64) -> bool {
    vm.state::<SchedulerData>().get(vm).threads.contains_key(&number)
}

/// Starts the timer that ends time slices, unless it has been started.
pub fn prepare_for_threads(vm: &mut Vm) -> Result<()> {
    let scheduler: Scheduler = vm.state();
    if scheduler.get(vm).timer.is_none() {
        let alarm = vm.heap.alarm.clone();
        let timer = Timer::start(move || alarm.ring(Reason::THREAD))
            .map_err(|error| vm.error(vm.classes.thread_error, format!("can't create Thread: {error}")))?;
        scheduler.get_mut(vm).timer = Some(timer);
    }
    if !std::mem::replace(&mut scheduler.get_mut(vm).has_alarm_handlers, true) {
        vm.on_alarm(Reason::THREAD, end_time_slice);
        vm.intercept_alarm(Reason::SIGNAL, pass_signal_to_main);
    }
    Ok(())
}

fn enrol(vm: &mut Vm, thread: Thread) {
    let scheduler = vm.state::<SchedulerData>().get_mut(vm);
    scheduler.last_number += 1;
    let number = scheduler.last_number;
    scheduler.threads.insert(number, thread);
    thread.get_mut(vm).number = number;
}

pub fn add(vm: &mut Vm, thread: Thread) {
    enrol(vm, thread);
    let scheduler = vm.state::<SchedulerData>().get_mut(vm);
    scheduler.ready.push_back(thread);
    scheduler.timer.iter().for_each(|timer| timer.arm(TIME_SLICE));
}

/// Forgets the current thread, which has ended, and returns what runs next.
pub fn remove(vm: &mut Vm, thread: Thread) -> Coroutine {
    let number = thread.get(vm).number;
    vm.state::<SchedulerData>().get_mut(vm).threads.remove(&number);
    choose_next(vm).coroutine(vm)
}

/// In a forked child, forgets every thread but the current one, which is then the main one.
pub fn keep_only(vm: &mut Vm, current: Thread) {
    let scheduler = vm.state::<SchedulerData>().get_mut(vm);
    scheduler.threads.retain(|_, &mut thread| thread == current);
    scheduler.ready.clear();
    scheduler.sleepers.clear();
    scheduler.stuck_count = 0;
    // Its OS thread stayed in the parent, so there is nothing to stop.
    std::mem::forget(scheduler.timer.take());
}

/// Waits, and then answers interrupts and signals. It may return early, so call it in a loop.
pub fn wait(vm: &mut Vm, wait: Wait) -> Result<()> {
    let thread = Thread::current(vm);
    if !interrupts::is_due(vm, thread, true) {
        thread.begin_wait(vm, wait);
        run_next(vm, thread);
    }
    interrupts::deliver(vm, true)?;
    vm.poll()
}

/// Gives every other thread that is ready a turn.
pub fn pass(vm: &mut Vm) -> Result<()> {
    let thread = Thread::current(vm);
    let scheduler: Scheduler = vm.state();
    if scheduler.get(vm).ready.len() + scheduler.get(vm).stuck_count + 1 < scheduler.get(vm).threads.len() {
        wake_finished_waits(vm, Duration::ZERO);
    }
    give_way(vm, thread)
}

fn give_way(vm: &mut Vm, current: Thread) -> Result<()> {
    vm.state::<SchedulerData>().get_mut(vm).ready.push_back(current);
    run_next(vm, current);
    interrupts::deliver(vm, false)
}

fn run_next(vm: &mut Vm, current: Thread) {
    let next = choose_next(vm);
    if next != current {
        vm.switch_to(next.coroutine(vm));
    }
}

/// Makes the next thread current, sleeping until there is one.
fn choose_next(vm: &mut Vm) -> Thread {
    let scheduler: Scheduler = vm.state();
    vm.announce(Moment::ThreadStops);
    loop {
        if let Some(next) = scheduler.get_mut(vm).ready.pop_front() {
            scheduler.get_mut(vm).current = Some(next);
            vm.announce(Moment::ThreadResumes);
            return next;
        }
        let main = Thread::main(vm);
        let is_deadlock = scheduler.get(vm).stuck_count == scheduler.get(vm).threads.len();
        if [Reason::SIGNAL, Reason::HOST, Reason::ERRAND].into_iter().any(|reason| vm.heap.alarm.is_ringing(reason)) {
            main.wake(vm);
        } else if is_deadlock && !scheduler.get(vm).ignores_deadlock {
            main.interrupt(vm, Interrupt::Deadlock);
        } else {
            wake_finished_waits(vm, LONGEST_SLEEP);
        }
    }
}

/// Wakes the threads whose descriptors are ready or whose time has come, after sleeping up to `longest` for one.
fn wake_finished_waits(vm: &mut Vm, longest: Duration) {
    let scheduler: Scheduler = vm.state();
    let first_sleeper =
        |vm: &Vm| scheduler.get(vm).sleepers.first_key_value().map(|(&(deadline, _), &thread)| (deadline, thread));
    let time_left = first_sleeper(vm).map(|(deadline, _)| deadline.saturating_duration_since(Instant::now()));
    descriptors::wake_ready(vm, time_left.map_or(longest, |left| left.min(longest)));
    let now = Instant::now();
    while let Some((deadline, thread)) = first_sleeper(vm)
        && deadline <= now
    {
        thread.wake(vm);
    }
}

fn end_time_slice(vm: &mut Vm) -> Result<()> {
    let in_core = vm.ruby_frame().is_some_and(Frame::is_core);
    let scheduler = vm.state::<SchedulerData>().get_mut(vm);
    if scheduler.threads.len() == 1 {
        return Ok(());
    }
    if in_core && scheduler.grace_used < GRACE_SAFEPOINTS {
        scheduler.grace_used += 1;
        vm.heap.alarm.ring(Reason::THREAD);
        return Ok(());
    }
    scheduler.grace_used = 0;
    wake_finished_waits(vm, Duration::ZERO);
    let current = Thread::current(vm);
    let scheduler = vm.state::<SchedulerData>().get(vm);
    let slice = time_slice_of(vm, scheduler.ready.front().copied().unwrap_or(current));
    scheduler.timer.iter().for_each(|timer| timer.arm(slice));
    give_way(vm, current)
}

/// Each step of priority doubles it.
fn time_slice_of(vm: &Vm, thread: Thread) -> Duration {
    let priority = vm.variable(thread, "priority").and_then(Value::as_fixnum).unwrap_or(0);
    TIME_SLICE.mul_f64(2_f64.powi(priority.clamp(-3, 3) as i32))
}

/// Only the main thread takes signals, so any other gives way to it.
fn pass_signal_to_main(vm: &mut Vm) -> Result<()> {
    vm.heap.alarm.ring(Reason::SIGNAL);
    let (current, main) = (Thread::current(vm), Thread::main(vm));
    while current != main && vm.heap.alarm.is_ringing(Reason::SIGNAL) {
        main.wake(vm);
        let ready = &mut vm.state::<SchedulerData>().get_mut(vm).ready;
        ready.retain(|&thread| thread != main);
        ready.push_front(main);
        ready.push_back(current);
        run_next(vm, current);
        interrupts::deliver(vm, false)?;
    }
    Ok(())
}
