//! A profiler's clock. At each tick a signal stops the thread that is being profiled, wherever it is, just long
//! enough to look at it. The rest waits for its next safepoint, and until then no other signal is sent.

use std::cell::Cell;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{io, mem, ptr, thread};

use super::alarm::{Alarm, Reason};
use super::waiting::start_helper;

/// It is ignored by default, so one that is still on its way at `exec` does no harm.
const SIGNAL: i32 = libc::SIGURG;

// A tick goes through these states. It is `UNSEEN` if the program has its own use for the signal.
const ANSWERED: u8 = 0;
const SENT: u8 = 1;
const UNSEEN: u8 = 2;
const SEEN: u8 = 3;

/// The wait for the next tick, given the time since the start.
pub type Interval = fn(Duration) -> Duration;

thread_local! {
    /// This thread's Ticker's, or null.
    static WATCHER: Cell<*const Watcher> = const { Cell::new(ptr::null()) };
}

struct Shared {
    /// Microseconds from the start to the latest tick.
    clock: AtomicU64,
    state: AtomicU8,
    alarm: Arc<Alarm>,
    /// The thread to signal. It can't end while this is locked.
    target: Mutex<Option<usize>>,
}

/// What the signal's handler uses.
struct Watcher {
    shared: Arc<Shared>,
    look: Box<dyn Fn()>,
    usage_when_seen: Cell<Usage>,
}

pub struct Ticker {
    watcher: Box<Watcher>,
    process: u32,
    usage_at_last_tick: Cell<Usage>,
}

#[derive(Clone, Copy)]
pub struct Tick {
    /// Whether `look` was called for it.
    pub was_seen: bool,
    /// Whether the thread has slept in a system call for most of the time since.
    pub was_blocked: bool,
    /// Whether it has slept at all.
    pub has_slept: bool,
    /// What the thread has used since the tick before.
    pub processor_time: Duration,
}

impl Ticker {
    /// Rings `alarm` for `Reason::SAMPLE` at each tick, after calling `look` on this thread.
    ///
    /// # Safety
    /// `look` must do only what a signal's handler may.
    pub unsafe fn start(interval: Interval, alarm: Arc<Alarm>, look: Box<dyn Fn()>) -> io::Result<Ticker> {
        if !WATCHER.get().is_null() {
            return Err(io::Error::other("another interpreter on this thread is being profiled"));
        }
        // SAFETY: has no preconditions.
        let target = Mutex::new(Some(unsafe { libc::pthread_self() } as usize));
        let shared = Arc::new(Shared { clock: AtomicU64::new(0), state: AtomicU8::new(ANSWERED), alarm, target });
        let watcher = Box::new(Watcher { shared: shared.clone(), look, usage_when_seen: Cell::new(Usage::now()) });
        WATCHER.set(&raw const *watcher);
        let ticker = Ticker { watcher, process: std::process::id(), usage_at_last_tick: Cell::new(Usage::now()) };
        claim_signal();
        start_helper("profiler", move || shared.keep_ticking(interval))?;
        Ok(ticker)
    }

    /// The time from the start to the latest tick.
    #[inline]
    pub fn clock(&self) -> Duration {
        Duration::from_micros(self.watcher.shared.clock.load(Ordering::Relaxed))
    }

    /// The tick that has not been answered, if there is one.
    pub fn pending(&self) -> Option<Tick> {
        let state = self.watcher.shared.state.load(Ordering::SeqCst);
        if state != SEEN && state != UNSEEN {
            return None;
        }
        let now = Usage::now();
        let last = self.usage_at_last_tick.replace(now);
        let then = if state == SEEN { self.watcher.usage_when_seen.get() } else { last };
        // Having to wait for a processor on a busy machine is not sleeping.
        let has_slept = now.sleeps != then.sleeps;
        let was_idle = now.processor_time.saturating_sub(then.processor_time) < (now.moment - then.moment) / 2;
        let processor_time = now.processor_time.saturating_sub(last.processor_time);
        Some(Tick { was_seen: state == SEEN, was_blocked: has_slept && was_idle, has_slept, processor_time })
    }

    /// Lets the next tick come.
    #[inline]
    pub fn answer(&self) {
        self.watcher.shared.state.store(ANSWERED, Ordering::Release);
    }

    /// Whether this is a forked child's copy, which doesn't tick.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        WATCHER.set(ptr::null());
        // In a child, the lock may be held by a thread that stayed in the parent.
        if !self.is_inherited()
            && let Ok(mut target) = self.watcher.shared.target.lock()
        {
            *target = None;
        }
    }
}

impl Shared {
    fn keep_ticking(&self, interval: Interval) {
        let start = Instant::now();
        loop {
            thread::sleep(interval(start.elapsed()));
            let Ok(target) = self.target.lock() else { return };
            let Some(thread) = *target else { return };
            self.clock.store(start.elapsed().as_micros() as u64, Ordering::Relaxed);
            if self.advance(SENT, UNSEEN) {
                self.alarm.ring(Reason::SAMPLE);
            } else if self.advance(ANSWERED, SENT) && current_handler() == our_handler() {
                // SAFETY: the thread takes itself out of `target` before it ends.
                unsafe { libc::pthread_kill(thread as libc::pthread_t, SIGNAL) };
            }
        }
    }

    fn advance(&self, from: u8, to: u8) -> bool {
        self.state.compare_exchange(from, to, Ordering::SeqCst, Ordering::SeqCst).is_ok()
    }
}

extern "C" fn see_tick(_signal: i32) {
    // SAFETY: a Ticker stays on its thread, and clears the pointer before it frees the Watcher.
    let Some(watcher) = (unsafe { WATCHER.get().as_ref() }) else { return };
    if watcher.shared.advance(SENT, SEEN) || watcher.shared.advance(UNSEEN, SEEN) {
        (watcher.look)();
        watcher.usage_when_seen.set(Usage::now());
        watcher.shared.alarm.ring(Reason::SAMPLE);
    }
}

fn our_handler() -> usize {
    see_tick as extern "C" fn(i32) as usize
}

fn current_handler() -> usize {
    // SAFETY: zeroes are a valid sigaction, which the call fills in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(SIGNAL, ptr::null(), &mut action);
        action.sa_sigaction
    }
}

/// Handles the signal, unless the program or its host does, and lets it reach this thread.
fn claim_signal() {
    // SAFETY: zeroes are a valid sigaction, the set is emptied before it is read, and the handler is fit to be one.
    unsafe {
        if current_handler() == libc::SIG_DFL {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = our_handler();
            action.sa_flags = libc::SA_RESTART;
            libc::sigaction(SIGNAL, &action, ptr::null_mut());
        }
        if current_handler() == our_handler() {
            let mut signals = mem::zeroed();
            libc::sigemptyset(&mut signals);
            libc::sigaddset(&mut signals, SIGNAL);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut());
        }
    }
}

/// What this thread had used at some moment. Only Linux tells that apart from the whole process's.
#[derive(Clone, Copy)]
struct Usage {
    moment: Instant,
    processor_time: Duration,
    /// How often it had given up the processor of its own accord.
    sleeps: libc::c_long,
}

impl Usage {
    fn now() -> Usage {
        #[cfg(target_os = "linux")]
        let whose = libc::RUSAGE_THREAD;
        #[cfg(not(target_os = "linux"))]
        let whose = libc::RUSAGE_SELF;
        // SAFETY: zeroes are a valid rusage, which the call fills in.
        let usage = unsafe {
            let mut usage: libc::rusage = mem::zeroed();
            libc::getrusage(whose, &mut usage);
            usage
        };
        Usage { moment: Instant::now(), processor_time: super::clock::thread_time(), sleeps: usage.ru_nvcsw }
    }
}
