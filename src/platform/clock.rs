//! The system's clocks.

use std::io;

use libc::{c_int, clockid_t, timespec};

/// Seconds and nanoseconds.
pub type Reading = (i64, i64);

pub fn read(clock: clockid_t) -> io::Result<Reading> {
    ask(libc::clock_gettime, clock)
}

/// The processor time that this thread has used.
pub fn thread_time() -> std::time::Duration {
    let (seconds, nanoseconds) = read(libc::CLOCK_THREAD_CPUTIME_ID).unwrap_or_default();
    std::time::Duration::new(seconds as u64, nanoseconds as u32)
}

pub fn resolution(clock: clockid_t) -> io::Result<Reading> {
    ask(libc::clock_getres, clock)
}

fn ask(function: unsafe extern "C" fn(clockid_t, *mut timespec) -> c_int, clock: clockid_t) -> io::Result<Reading> {
    let mut time = timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: both functions only write to `time`.
    match unsafe { function(clock, &mut time) } {
        0 => Ok((time.tv_sec, time.tv_nsec)),
        _ => Err(io::Error::last_os_error()),
    }
}
