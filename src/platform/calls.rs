//! System calls that take only numbers and paths, and so can't touch the process's memory.

use std::ffi::{CStr, c_char};
use std::io;

/// A Rust value that can stand for the C type `Raw`.
trait Argument<Raw> {
    fn lower(self) -> io::Result<Raw>;
}

/// A number is refused, never truncated: `kill(2**32 - 1)` must not become `kill(-1)`.
impl<Raw: TryFrom<i64>> Argument<Raw> for &i64 {
    fn lower(self) -> io::Result<Raw> {
        Raw::try_from(*self).map_err(|_| io::Error::from_raw_os_error(libc::EINVAL))
    }
}

impl Argument<*const c_char> for &CStr {
    fn lower(self) -> io::Result<*const c_char> {
        Ok(self.as_ptr())
    }
}

/// Turns C's -1 into the error in `errno`.
pub(super) fn checked(result: impl TryInto<i64>) -> io::Result<i64> {
    result.try_into().ok().filter(|&result| result != -1).ok_or_else(io::Error::last_os_error)
}

macro_rules! plain_calls {
    ($($name:ident($($parameter:ident: $type:ty),*);)*) => {$(
        pub fn $name($($parameter: &$type),*) -> io::Result<i64> {
            loop {
                // SAFETY: the arguments are numbers and terminated strings, which the call only reads.
                match checked(unsafe { libc::$name($($parameter.lower()?),*) }) {
                    // A network file system lets a signal interrupt almost any call.
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    result => return result,
                }
            }
        }
    )*};
}

/// An interrupted `close` has closed the descriptor, so it has not failed and must not be repeated.
pub fn close(descriptor: &i64) -> io::Result<i64> {
    // SAFETY: the call takes a number.
    match checked(unsafe { libc::close(descriptor.lower()?) }) {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(0),
        result => result,
    }
}

/// Sets `errno` to zero, ahead of a call whose result doesn't say whether it has failed.
pub(super) fn clear_error() {
    // SAFETY: the address is this thread's `errno`.
    unsafe {
        #[cfg(target_os = "linux")]
        libc::__errno_location().write(0);
        #[cfg(not(target_os = "linux"))]
        libc::__error().write(0);
    }
}

/// The error in `errno`, if there has been one since `clear_error`.
pub(super) fn error_since_clearing() -> io::Result<()> {
    let error = io::Error::last_os_error();
    if error.raw_os_error() == Some(0) { Ok(()) } else { Err(error) }
}

plain_calls! {
    chdir(path: CStr);
    chmod(path: CStr, mode: i64);
    chown(path: CStr, user: i64, group: i64);
    chroot(path: CStr);
    faccessat(folder: i64, path: CStr, mode: i64, flags: i64);
    fchmodat(folder: i64, path: CStr, mode: i64, flags: i64);
    lchown(path: CStr, user: i64, group: i64);
    link(old: CStr, new: CStr);
    mkdir(path: CStr, mode: i64);
    mkfifo(path: CStr, mode: i64);
    rename(old: CStr, new: CStr);
    rmdir(path: CStr);
    symlink(old: CStr, new: CStr);
    truncate(path: CStr, length: i64);
    umask(mask: i64);
    unlink(path: CStr);

    dup2(old: i64, new: i64);
    fchdir(descriptor: i64);
    fchmod(descriptor: i64, mode: i64);
    fchown(descriptor: i64, user: i64, group: i64);
    flock(descriptor: i64, operation: i64);
    fsync(descriptor: i64);
    ftruncate(descriptor: i64, length: i64);
    isatty(descriptor: i64);
    lseek(descriptor: i64, offset: i64, whence: i64);

    getegid();
    geteuid();
    getgid();
    getpgid(process: i64);
    getpid();
    getppid();
    getsid(process: i64);
    getuid();
    kill(process: i64, signal: i64);
    setegid(group: i64);
    seteuid(user: i64);
    setgid(group: i64);
    setpgid(process: i64, group: i64);
    setpriority(kind: i64, who: i64, priority: i64);
    setregid(real: i64, effective: i64);
    setreuid(real: i64, effective: i64);
    setsid();
    setuid(user: i64);
}
