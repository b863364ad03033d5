//! Waiting for descriptors and for time.

use std::os::fd::RawFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;
use std::{io, mem, ptr};

/// A descriptor, and the `poll` events that are wanted of it.
pub type Interest = (RawFd, i16);

/// Waits until one of `interests` is ready, `timeout` passes or a signal arrives. Says which are ready; a
/// descriptor that is closed or in error counts as ready.
pub fn poll(interests: &[Interest], timeout: Duration) -> Vec<bool> {
    let mut entries: Vec<_> = interests.iter().map(|&(fd, events)| libc::pollfd { fd, events, revents: 0 }).collect();
    // SAFETY: both calls read or write only the valid memory that they are given.
    unsafe {
        if entries.is_empty() {
            let time = libc::timespec { tv_sec: timeout.as_secs() as _, tv_nsec: timeout.subsec_nanos().into() };
            libc::nanosleep(&time, ptr::null_mut());
        } else {
            let milliseconds = timeout.as_micros().div_ceil(1000).try_into().unwrap_or(i32::MAX);
            libc::poll(entries.as_mut_ptr(), entries.len() as _, milliseconds);
        }
    }
    entries.iter().map(|entry| entry.revents != 0).collect()
}

/// Calls a function from another OS thread, once for each `arm`, after a fixed delay.
pub struct Timer {
    armed: Arc<AtomicBool>,
    thread: Thread,
}

impl Timer {
    pub fn start(delay: Duration, ring: impl Fn() + Send + 'static) -> io::Result<Timer> {
        let armed = Arc::new(AtomicBool::new(false));
        let watched = Arc::downgrade(&armed);
        let run = move || {
            while let Some(is_armed) = watched.upgrade().map(|armed| armed.load(Ordering::SeqCst)) {
                if !is_armed {
                    thread::park();
                    continue;
                }
                thread::sleep(delay);
                if let Some(armed) = watched.upgrade() {
                    armed.store(false, Ordering::SeqCst);
                    ring();
                }
            }
        };
        let handle = without_signals(|| thread::Builder::new().name("timer".into()).stack_size(64 << 10).spawn(run))?;
        Ok(Timer { armed, thread: handle.thread().clone() })
    }

    pub fn arm(&self) {
        if !self.armed.swap(true, Ordering::SeqCst) {
            self.thread.unpark();
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // The thread ends when it finds the flag gone.
        self.armed = Arc::default();
        self.thread.unpark();
    }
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
