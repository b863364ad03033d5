//! Child processes, and this process's limits and times.

use std::ffi::CStr;
use std::io;
use std::os::fd::OwnedFd;

use super::calls::{checked, clear_error, error_since_clearing};
use super::environment::ENVIRONMENT;
use super::waiting::without_signals;

/// Answers the child's id, or 0 in the child, which starts with no signal pending.
///
/// Another OS thread that holds a lock leaves it locked in the child, so the caller has its own threads at rest.
/// Name lookups are waited for.
pub fn fork() -> io::Result<i64> {
    let _lookups = ENVIRONMENT.write();
    let _lock = super::accounts::DATABASE.lock();
    without_signals(|| {
        // SAFETY: the child has a copy of all memory, and the C library keeps its allocator usable.
        let child = checked(unsafe { libc::fork() })?;
        if child == 0 {
            super::signal::forget_pending();
        }
        Ok(child)
    })
}

/// The id and the status of a child that has changed state, if there is one yet.
pub fn try_wait(process: i32, flags: i32) -> io::Result<Option<[i64; 2]>> {
    let mut status = 0;
    // SAFETY: the call writes one int.
    let found = checked(unsafe { libc::waitpid(process, &mut status, flags | libc::WNOHANG) })?;
    Ok((found != 0).then_some([found, status.into()]))
}

/// A descriptor that becomes readable when the process ends, where the system has such a thing.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn exit_notifier(process: i32) -> Option<OwnedFd> {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes numbers, and the descriptor that it makes is ours.
    return unsafe {
        let new = checked(libc::syscall(libc::SYS_pidfd_open, process, 0)).ok()?;
        Some(std::os::fd::FromRawFd::from_raw_fd(new as i32))
    };
    #[cfg(not(target_os = "linux"))]
    None
}

/// Ends the process without running anything more.
pub fn exit_now(status: i32) -> ! {
    // SAFETY: has no preconditions.
    unsafe { libc::_exit(status) }
}

/// The soft and the hard limit on a resource.
pub fn limits(resource: i64) -> io::Result<[u64; 2]> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call fills in the struct.
    checked(unsafe { libc::getrlimit(resource as _, &mut limit) })?;
    Ok([limit.rlim_cur, limit.rlim_max])
}

pub fn set_limits(resource: i64, [rlim_cur, rlim_max]: [u64; 2]) -> io::Result<()> {
    // SAFETY: the call reads the struct.
    checked(unsafe { libc::setrlimit(resource as _, &libc::rlimit { rlim_cur, rlim_max }) }).map(drop)
}

pub fn priority(kind: i64, who: i64) -> io::Result<i64> {
    clear_error();
    // SAFETY: the call takes numbers.
    match unsafe { libc::getpriority(kind as _, who as _) } {
        -1 => error_since_clearing().map(|()| -1),
        priority => Ok(priority.into()),
    }
}

/// Seconds of user time and of system time: this process's, then its finished children's.
pub fn times() -> [f64; 4] {
    let [own, children] = [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].map(|who| {
        // SAFETY: zeroes are a valid rusage, which the call fills in.
        unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        }
    });
    [own.ru_utime, own.ru_stime, children.ru_utime, children.ru_stime]
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
}

/// The supplementary groups.
pub fn groups() -> Vec<u32> {
    // SAFETY: the second call writes no more ids than there is room for.
    unsafe {
        let mut groups = vec![0; libc::getgroups(0, std::ptr::null_mut()).max(0) as usize];
        let count = libc::getgroups(groups.len() as i32, groups.as_mut_ptr());
        groups.truncate(count.max(0) as usize);
        groups
    }
}

pub fn set_groups(groups: &[u32]) -> io::Result<i64> {
    // SAFETY: the call reads the slice.
    checked(unsafe { libc::setgroups(groups.len() as _, groups.as_ptr()) })
}

/// Makes the supplementary groups those of `user`, and `group`.
pub fn set_groups_of(user: &CStr, group: u32) -> io::Result<i64> {
    let _lock = super::accounts::DATABASE.lock();
    // SAFETY: the name is terminated.
    checked(unsafe { libc::initgroups(user.as_ptr(), group as _) })
}
