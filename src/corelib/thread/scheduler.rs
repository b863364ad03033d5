//! Which thread runs next.
//!
//! Threads take turns in a queue. One leaves the processor when it waits, passes, ends, or is at a
//! safepoint when its time slice is over. With none ready, the process sleeps in `poll`.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::interrupts::{self, Interrupt};
use super::life::Thread;
use crate::eval::prelude::*;
use crate::eval::{Coroutine, Frame};
use crate::heap::Reason;
use crate::platform::waiting::{Interest, Timer, poll};

const TIME_SLICE: Duration = Duration::from_millis(20);
/// A signal that arrives just before the process goes to sleep is noticed within this time.
const LONGEST_SLEEP: Duration = Duration::from_millis(200);
/// Core methods written in Ruby stand for atomic ones, so a thread in one may pass this many more safepoints.
const GRACE_SAFEPOINTS: u32 = 500;

/// What a waiting thread is woken by, besides another thread.
#[derive(Default)]
pub struct Wait {
    pub deadline: Option<Instant>,
    pub interests: Vec<Interest>,
    /// Whether it is content never to be woken, as `sleep` is. Then there is no deadlock.
    pub is_patient: bool,
}

impl Wait {
    pub fn until(deadline: Option<Instant>) -> Wait {
        Wait { deadline, ..Wait::default() }
    }

    fn needs_another_thread(&self) -> bool {
        self.deadline.is_none() && self.interests.is_empty() && !self.is_patient
    }
}

#[derive(Default)]
pub struct SchedulerData {
    /// The living, oldest first. The first is the main thread.
    pub threads: Vec<Thread>,
    current: Option<Thread>,
    ready: VecDeque<Thread>,
    /// Started with the second thread.
    timer: Option<Timer>,
    grace_used: u32,
    /// False only if no thread waits for a time or a descriptor, so that `pass` needn't look.
    has_outside_waits: bool,
    pub ignores_deadlock: bool,
}

pub type Scheduler = Gc<SchedulerData>;

impl Data for SchedulerData {
    const NAME: &'static str = "threads";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.threads.iter().copied());
        tracer.visit(self.current);
    }
}

impl Thread {
    #[inline]
    pub(super) fn current(vm: &mut Vm) -> Thread {
        let scheduler: Scheduler = vm.state();
        scheduler.get(vm).current.unwrap_or_else(|| {
            let main = Thread::for_main_stack(vm);
            scheduler.get_mut(vm).threads.push(main);
            *scheduler.get_mut(vm).current.insert(main)
        })
    }

    pub(super) fn main(vm: &mut Vm) -> Thread {
        let current = Thread::current(vm);
        living(vm).first().copied().unwrap_or(current)
    }

    /// Ends its wait, if it is waiting. It will look again at what it was waiting for.
    pub(super) fn wake(self, vm: &mut Vm) {
        if self.get_mut(vm).wait.take().is_some() {
            vm.state::<SchedulerData>().get_mut(vm).ready.push_back(self);
        }
    }
}

pub fn living(vm: &Vm) -> &[Thread] {
    &vm.state::<SchedulerData>().get(vm).threads
}

/// Starts the timer that ends time slices, unless it has been started.
pub fn prepare_for_threads(vm: &mut Vm) -> Result<()> {
    let scheduler: Scheduler = vm.state();
    if scheduler.get(vm).timer.is_none() {
        let alarm = vm.heap.alarm.clone();
        let timer = Timer::start(TIME_SLICE, move || alarm.ring(Reason::THREAD))
            .map_err(|error| vm.error(vm.classes.thread_error, format!("can't create Thread: {error}")))?;
        scheduler.get_mut(vm).timer = Some(timer);
        vm.on_alarm(Reason::THREAD, end_time_slice);
        vm.intercept_alarm(Reason::SIGNAL, pass_signal_to_main);
    }
    Ok(())
}

pub fn add(vm: &mut Vm, thread: Thread) {
    let scheduler = vm.state::<SchedulerData>().get_mut(vm);
    scheduler.threads.push(thread);
    scheduler.ready.push_back(thread);
    scheduler.timer.iter().for_each(Timer::arm);
}

/// Forgets the current thread, which has ended, and returns what runs next.
pub fn remove(vm: &mut Vm, thread: Thread) -> Coroutine {
    vm.state::<SchedulerData>().get_mut(vm).threads.retain(|&other| other != thread);
    choose_next(vm).coroutine(vm)
}

/// Waits, and then answers interrupts and signals. It may return early, so call it in a loop.
pub fn wait(vm: &mut Vm, wait: Wait) -> Result<()> {
    let thread = Thread::current(vm);
    if !interrupts::is_due(vm, thread, true) {
        vm.state::<SchedulerData>().get_mut(vm).has_outside_waits |= !wait.needs_another_thread();
        thread.get_mut(vm).wait = Some(wait);
        run_next(vm, thread);
    }
    interrupts::deliver(vm, true)?;
    vm.poll()
}

/// Gives every other thread that is ready a turn.
pub fn pass(vm: &mut Vm) -> Result<()> {
    let thread = Thread::current(vm);
    let scheduler: Scheduler = vm.state();
    if scheduler.get(vm).has_outside_waits {
        wake_finished_waits(vm, false);
    }
    scheduler.get_mut(vm).ready.push_back(thread);
    run_next(vm, thread);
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
    loop {
        if let Some(next) = scheduler.get_mut(vm).ready.pop_front() {
            return *scheduler.get_mut(vm).current.insert(next);
        }
        let main = Thread::main(vm);
        let is_stuck = |thread: &Thread| thread.get(vm).wait.as_ref().is_some_and(Wait::needs_another_thread);
        if vm.heap.alarm.is_ringing(Reason::SIGNAL) || vm.heap.alarm.is_ringing(Reason::HOST) {
            main.wake(vm);
        } else if living(vm).iter().all(is_stuck) && !scheduler.get(vm).ignores_deadlock {
            main.interrupt(vm, Interrupt::Deadlock);
        } else {
            wake_finished_waits(vm, true);
        }
    }
}

/// Wakes the threads whose descriptors are ready or whose time has come, after sleeping for one if `sleeps`.
fn wake_finished_waits(vm: &mut Vm, sleeps: bool) {
    let (mut interests, mut interested, mut sleepers) = (Vec::new(), Vec::new(), Vec::new());
    for (thread, wait) in living(vm).iter().filter_map(|&thread| Some((thread, thread.get(vm).wait.as_ref()?))) {
        interests.extend(&wait.interests);
        interested.resize(interests.len(), thread);
        sleepers.extend(wait.deadline.map(|deadline| (deadline, thread)));
    }
    vm.state::<SchedulerData>().get_mut(vm).has_outside_waits = !interests.is_empty() || !sleepers.is_empty();
    if sleeps || !interests.is_empty() {
        let earliest = sleepers.iter().map(|sleeper| sleeper.0).min();
        let time_left = earliest.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        let ready = poll(&interests, if sleeps { time_left.min(LONGEST_SLEEP) } else { Duration::ZERO });
        interested.into_iter().zip(ready).filter(|entry| entry.1).for_each(|entry| entry.0.wake(vm));
    }
    let now = Instant::now();
    sleepers.retain(|sleeper| sleeper.0 <= now);
    sleepers.sort_by_key(|sleeper| sleeper.0);
    sleepers.into_iter().for_each(|sleeper| sleeper.1.wake(vm));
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
    scheduler.timer.iter().for_each(Timer::arm);
    pass(vm)
}

/// Only the main thread takes signals, so any other gives way to it.
fn pass_signal_to_main(vm: &mut Vm) -> Result<()> {
    vm.heap.alarm.ring(Reason::SIGNAL);
    let (current, main) = (Thread::current(vm), Thread::main(vm));
    while current != main && vm.heap.alarm.is_ringing(Reason::SIGNAL) {
        main.get_mut(vm).wait = None;
        let ready = &mut vm.state::<SchedulerData>().get_mut(vm).ready;
        ready.retain(|&thread| thread != main);
        ready.push_front(main);
        ready.push_back(current);
        run_next(vm, current);
        interrupts::deliver(vm, false)?;
    }
    Ok(())
}
