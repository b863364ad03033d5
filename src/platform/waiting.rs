//! Waiting for descriptors and for time.

use std::os::fd::RawFd;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Barrier};
use std::thread::{self, Thread};
use std::time::Duration;
use std::{io, mem, ptr};

#[cfg(target_os = "macos")]
use super::select::poll as poll_entries;

/// How often to try again for something that no descriptor announces.
pub const RETRY_INTERVAL: Duration = Duration::from_millis(5);

/// A descriptor, and the `poll` events that are wanted of it.
pub type Interest = (RawFd, i16);

/// Waits until one of `interests` is ready, `timeout` passes or a signal arrives. Answers the events that each
/// is ready for, which are not zero for a descriptor that is closed or in error.
pub fn poll(interests: &[Interest], timeout: Duration) -> Vec<i16> {
    let mut entries: Vec<_> = interests.iter().map(|&(fd, events)| libc::pollfd { fd, events, revents: 0 }).collect();
    if entries.is_empty() {
        pause(timeout);
    } else if poll_entries(&mut entries, timeout).is_err_and(|error| error.kind() != io::ErrorKind::Interrupted) {
        // The system takes no more at once than the limit on open files, and may be short of memory.
        entries.chunks_mut(1).for_each(|entry| _ = poll_entries(entry, Duration::ZERO));
        if entries.iter().all(|entry| entry.revents == 0) {
            pause(timeout.min(RETRY_INTERVAL));
        }
    }
    entries.iter().map(|entry| entry.revents).collect()
}

/// As `poll`, for whether one descriptor is ready now.
pub fn is_ready((fd, events): Interest) -> bool {
    poll_entries(&mut [libc::pollfd { fd, events, revents: 0 }], Duration::ZERO).is_ok_and(|count| count > 0)
}

#[cfg(not(target_os = "macos"))]
fn poll_entries(entries: &mut [libc::pollfd], timeout: Duration) -> io::Result<i64> {
    let (start, count) = (entries.as_mut_ptr(), entries.len() as libc::nfds_t);
    // SAFETY: the call stays inside the slice, and reads the time.
    super::calls::checked(unsafe { libc::ppoll(start, count, &to_timespec(timeout), ptr::null()) })
}

fn to_timespec(time: Duration) -> libc::timespec {
    libc::timespec { tv_sec: time.as_secs() as _, tv_nsec: time.subsec_nanos().into() }
}

/// Sleeps, unless a signal arrives.
fn pause(time: Duration) {
    if !time.is_zero() {
        // SAFETY: the call reads the time.
        unsafe { libc::nanosleep(&to_timespec(time), ptr::null_mut()) };
    }
}

/// Calls a function from another OS thread, once for each `arm`.
pub struct Timer {
    /// In microseconds, or zero while it isn't armed.
    delay: Arc<AtomicU64>,
    thread: Thread,
}

impl Timer {
    pub fn start(ring: impl Fn() + Send + 'static) -> io::Result<Timer> {
        let delay = Arc::new(AtomicU64::new(0));
        let watched = Arc::downgrade(&delay);
        let run = move || {
            while let Some(microseconds) = watched.upgrade().map(|delay| delay.load(Ordering::SeqCst)) {
                if microseconds == 0 {
                    thread::park();
                    continue;
                }
                thread::sleep(Duration::from_micros(microseconds));
                if let Some(delay) = watched.upgrade() {
                    delay.store(0, Ordering::SeqCst);
                    ring();
                }
            }
        };
        Ok(Timer { delay, thread: start_helper("timer", run)? })
    }

    /// Does nothing if it is armed already.
    pub fn arm(&self, delay: Duration) {
        if self.delay.compare_exchange(0, delay.as_micros() as u64, Ordering::SeqCst, Ordering::SeqCst).is_ok() {
            self.thread.unpark();
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // The thread ends when it finds the delay gone.
        self.delay = Arc::default();
        self.thread.unpark();
    }
}

/// Starts a small thread that takes no signals. It is running `body` by the time this returns: until then it may
/// hold locks of the standard library's, which a forked child would never see released.
pub fn start_helper(name: &str, body: impl FnOnce() + Send + 'static) -> io::Result<Thread> {
    let started = Arc::new(Barrier::new(2));
    let announcement = started.clone();
    let run = move || {
        announcement.wait();
        body();
    };
    let handle = without_signals(|| thread::Builder::new().name(name.into()).stack_size(64 << 10).spawn(run))?;
    started.wait();
    Ok(handle.thread().clone())
}

/// A thread started by `body` inherits the mask, so signals go on interrupting the waits of this one.
pub fn without_signals<R>(body: impl FnOnce() -> R) -> R {
    blocking_signals(1..=64, body)
}

/// Leaves `signals` to the other threads while `body` runs.
pub fn blocking_signals<R>(signals: impl IntoIterator<Item = i32>, body: impl FnOnce() -> R) -> R {
    // SAFETY: the sets are plain data, and each is filled before it is read.
    unsafe {
        let (mut blocked, mut previous) = (mem::zeroed(), mem::zeroed());
        libc::sigemptyset(&mut blocked);
        for signal in signals {
            libc::sigaddset(&mut blocked, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut previous);
        let result = body();
        libc::pthread_sigmask(libc::SIG_SETMASK, &previous, ptr::null_mut());
        result
    }
}
