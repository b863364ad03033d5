//! Child processes, and this process's environment, limits and times.

use std::ffi::OsStr;
use std::io;
use std::os::fd::{FromRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::RwLock;

use super::calls::checked;
use super::descriptor;

/// What a child does to itself before it runs its program.
#[derive(Default)]
pub struct Setup {
    /// Each descriptor of the child's, and the one of ours that it becomes, or None to close it.
    pub redirections: Vec<(RawFd, Option<RawFd>)>,
    pub umask: Option<libc::mode_t>,
    /// Each resource, with its soft and its hard limit.
    pub limits: Vec<(i64, [u64; 2])>,
}

impl Setup {
    /// Leaves to `command` what it can do itself, since it then starts the child without copying our page tables.
    pub fn apply_to(self, command: &mut Command) -> io::Result<()> {
        let above_all = self.redirections.iter().map(|(target, _)| target.saturating_add(1)).fold(3, RawFd::max);
        let mut moves = Vec::new();
        for (target, source) in self.redirections {
            // Sources are copied out of the way first, so that the order of the moves doesn't matter.
            let copy =
                source.map(|source| descriptor::control(source, libc::F_DUPFD_CLOEXEC, above_all)).transpose()?;
            // SAFETY: the copy is new, and nothing else owns it.
            match (target, copy.map(|copy| unsafe { OwnedFd::from_raw_fd(copy as RawFd) })) {
                (0, Some(copy)) => _ = command.stdin(copy),
                (1, Some(copy)) => _ = command.stdout(copy),
                (2, Some(copy)) => _ = command.stderr(copy),
                other => moves.push(other),
            }
        }
        if moves.is_empty() && self.umask.is_none() && self.limits.is_empty() {
            return Ok(());
        }
        // SAFETY: the closure makes only system calls, and allocates nothing.
        unsafe {
            command.pre_exec(move || {
                for (target, source) in &moves {
                    match source {
                        Some(source) => _ = checked(libc::dup2(std::os::fd::AsRawFd::as_raw_fd(source), *target))?,
                        None => _ = libc::close(*target),
                    }
                }
                if let Some(mask) = self.umask {
                    libc::umask(mask);
                }
                self.limits.iter().try_for_each(|&(resource, limits)| set_limits(resource, limits))
            });
        }
        Ok(())
    }
}

/// The id and the status of a child that has changed state, if there is one yet.
pub fn try_wait(process: i32, flags: i32) -> io::Result<Option<[i64; 2]>> {
    let mut status = 0;
    // SAFETY: the call writes one int.
    let found = checked(unsafe { libc::waitpid(process, &mut status, flags | libc::WNOHANG) })?;
    Ok((found != 0).then_some([found, status.into()]))
}

/// A descriptor that becomes readable when the process ends, where the system has such a thing.
pub fn exit_notifier(process: i32) -> Option<OwnedFd> {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes numbers, and the descriptor that it makes is ours.
    return unsafe {
        checked(libc::syscall(libc::SYS_pidfd_open, process, 0)).ok().map(|new| OwnedFd::from_raw_fd(new as RawFd))
    };
    #[cfg(not(target_os = "linux"))]
    None
}

/// Ends the process without running anything more.
pub fn exit_now(status: i32) -> ! {
    // SAFETY: has no preconditions.
    unsafe { libc::_exit(status) }
}

/// Name lookups hold this for reading, since the C library reads the environment during them.
pub(super) static ENVIRONMENT: RwLock<()> = RwLock::new(());

/// Sets or removes an environment variable.
pub fn set_variable(name: &OsStr, value: Option<&OsStr>) -> io::Result<()> {
    let holds = |text: &OsStr, byte| text.as_encoded_bytes().contains(&byte);
    if name.is_empty() || holds(name, b'=') || holds(name, 0) || value.is_some_and(|value| holds(value, 0)) {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    let _lookups = ENVIRONMENT.write();
    let _accounts = super::accounts::DATABASE.lock();
    // SAFETY: Balas reads the environment only through std, which locks it, or under one of these locks.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
    Ok(())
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
    // SAFETY: the calls take numbers. -1 is a valid priority, so `errno` is first set to a value that they never give.
    let priority = unsafe {
        libc::close(-1);
        libc::getpriority(kind as _, who as _)
    };
    checked(priority).or_else(|error| if error.raw_os_error() == Some(libc::EBADF) { Ok(-1) } else { Err(error) })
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
