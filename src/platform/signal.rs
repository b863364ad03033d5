//! Catching signals. A handler only notes the signal and rings an alarm; Ruby code runs at the next safepoint.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, Ordering};

use super::alarm::{Alarm, Reason};
use super::calls::checked;

/// How many of each signal have arrived and not been taken.
static PENDING: [AtomicU32; 65] = [const { AtomicU32::new(0) }; 65];
/// The alarm of the interpreter that last asked for a signal. Each is leaked, so a handler never sees it freed.
static LISTENER: AtomicPtr<Alarm> = AtomicPtr::new(std::ptr::null_mut());
/// Which signals the program has asked to ignore. Rust ignores SIGPIPE by itself, and keeps that from children.
static IGNORED: [AtomicBool; 65] = [const { AtomicBool::new(false) }; 65];

/// What happens when a signal arrives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Disposition {
    Default,
    Ignore,
    Catch,
}

extern "C" fn note(signal: i32) {
    if let Some(count) = PENDING.get(signal as usize) {
        count.fetch_add(1, Ordering::SeqCst);
    }
    // SAFETY: the pointer is null or a leaked Arc's.
    if let Some(alarm) = unsafe { LISTENER.load(Ordering::SeqCst).as_ref() } {
        alarm.ring(Reason::SIGNAL);
    }
}

/// Has caught signals ring `alarm`.
pub fn listen(alarm: &Arc<Alarm>) {
    if LISTENER.load(Ordering::SeqCst).cast_const() != Arc::as_ptr(alarm) {
        LISTENER.store(Arc::into_raw(alarm.clone()).cast_mut(), Ordering::SeqCst);
    }
}

/// Answers what the disposition was. A caught signal interrupts a system call that is waiting.
pub fn set_disposition(signal: i32, disposition: Disposition) -> io::Result<Disposition> {
    // SAFETY: zeroes are a valid sigaction, and the handler touches only atomics.
    let old = unsafe {
        let [mut new, mut old]: [libc::sigaction; 2] = std::mem::zeroed();
        new.sa_sigaction = match disposition {
            Disposition::Default => libc::SIG_DFL,
            Disposition::Ignore => libc::SIG_IGN,
            Disposition::Catch => note as extern "C" fn(i32) as usize,
        };
        checked(libc::sigaction(signal, &new, &mut old))?;
        old.sa_sigaction
    };
    if let Some(is_ignored) = IGNORED.get(signal as usize) {
        is_ignored.store(disposition == Disposition::Ignore, Ordering::SeqCst);
    }
    Ok(match old {
        libc::SIG_DFL => Disposition::Default,
        libc::SIG_IGN => Disposition::Ignore,
        _ => Disposition::Catch,
    })
}

pub(super) fn is_ignored_on_purpose(signal: i32) -> bool {
    IGNORED[signal as usize].load(Ordering::SeqCst)
}

/// Puts back what a signal does when it is dropped.
pub(super) struct SavedAction(i32, libc::sigaction);

impl SavedAction {
    pub(super) fn of(signal: i32) -> SavedAction {
        // SAFETY: zeroes are a valid sigaction, which the call fills in.
        unsafe {
            let mut action = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            SavedAction(signal, action)
        }
    }
}

impl Drop for SavedAction {
    fn drop(&mut self) {
        // SAFETY: the action is one that was in force.
        unsafe { libc::sigaction(self.0, &self.1, std::ptr::null_mut()) };
    }
}

pub(super) fn forget_pending() {
    PENDING.iter().for_each(|count| count.store(0, Ordering::SeqCst));
}

/// A signal that has arrived.
pub fn take_pending() -> Option<i32> {
    let take = |count: &AtomicU32| count.load(Ordering::SeqCst) > 0 && count.fetch_sub(1, Ordering::SeqCst) > 0;
    PENDING.iter().position(take).map(|signal| signal as i32)
}

pub fn is_any_pending() -> bool {
    PENDING.iter().any(|count| count.load(Ordering::SeqCst) > 0)
}

/// Ends the process as `signal` would have, so that its parent sees why. Returns if the signal is not fatal.
pub fn die_of(signal: i32) {
    _ = set_disposition(signal, Disposition::Default);
    // SAFETY: has no preconditions.
    unsafe { libc::raise(signal) };
}

/// A way to make one thread call a function, whatever it is doing.
pub struct Diversion(usize);

impl Diversion {
    /// Only for a thread that lasts as long as the process.
    pub fn of_this_thread() -> Diversion {
        // SAFETY: has no preconditions.
        Diversion(unsafe { libc::pthread_self() } as usize)
    }

    /// Takes over SIGALRM. `handler` must do only what a signal's handler may.
    pub fn call(&self, handler: extern "C" fn(i32)) {
        // SAFETY: zeroes are a valid sigaction, and the thread is still there.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handler as usize;
            libc::sigaction(libc::SIGALRM, &action, std::ptr::null_mut());
            libc::pthread_kill(self.0 as libc::pthread_t, libc::SIGALRM);
        }
    }
}
