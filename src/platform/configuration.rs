//! The system's limits and options, as `sysconf`, `fpathconf` and `confstr` give them.

use std::ffi::{c_int, c_long};
use std::io;
use std::os::fd::RawFd;

macro_rules! names {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}

/// What can be asked, by its name in C.
pub const NAMES: &[(&str, c_int)] = names! {
    _CS_PATH _PC_2_SYMLINKS _PC_ALLOC_SIZE_MIN _PC_ASYNC_IO _PC_CHOWN_RESTRICTED _PC_FILESIZEBITS _PC_LINK_MAX
    _PC_MAX_CANON _PC_MAX_INPUT _PC_NAME_MAX _PC_NO_TRUNC _PC_PATH_MAX _PC_PIPE_BUF _PC_PRIO_IO
    _PC_REC_INCR_XFER_SIZE _PC_REC_MAX_XFER_SIZE _PC_REC_MIN_XFER_SIZE _PC_REC_XFER_ALIGN _PC_SYMLINK_MAX
    _PC_SYNC_IO _PC_VDISABLE _SC_2_C_BIND _SC_2_C_DEV _SC_2_CHAR_TERM _SC_2_FORT_DEV _SC_2_FORT_RUN _SC_2_LOCALEDEF
    _SC_2_SW_DEV _SC_2_UPE _SC_2_VERSION _SC_AIO_LISTIO_MAX _SC_AIO_MAX _SC_AIO_PRIO_DELTA_MAX _SC_ARG_MAX
    _SC_ASYNCHRONOUS_IO _SC_ATEXIT_MAX _SC_BARRIERS _SC_BC_BASE_MAX _SC_BC_DIM_MAX _SC_BC_SCALE_MAX
    _SC_BC_STRING_MAX _SC_CHILD_MAX _SC_CLK_TCK _SC_CLOCK_SELECTION _SC_COLL_WEIGHTS_MAX _SC_CPUTIME
    _SC_DELAYTIMER_MAX _SC_EXPR_NEST_MAX _SC_FSYNC _SC_GETGR_R_SIZE_MAX _SC_GETPW_R_SIZE_MAX _SC_HOST_NAME_MAX
    _SC_IOV_MAX _SC_JOB_CONTROL _SC_LINE_MAX _SC_LOGIN_NAME_MAX _SC_MAPPED_FILES _SC_MEMLOCK _SC_MEMLOCK_RANGE
    _SC_MEMORY_PROTECTION _SC_MESSAGE_PASSING _SC_MONOTONIC_CLOCK _SC_MQ_OPEN_MAX _SC_MQ_PRIO_MAX _SC_NGROUPS_MAX
    _SC_NPROCESSORS_CONF _SC_NPROCESSORS_ONLN _SC_OPEN_MAX _SC_PAGESIZE _SC_PAGE_SIZE _SC_PHYS_PAGES
    _SC_PRIORITY_SCHEDULING _SC_RAW_SOCKETS _SC_READER_WRITER_LOCKS _SC_REALTIME_SIGNALS _SC_REGEXP _SC_RE_DUP_MAX
    _SC_RTSIG_MAX _SC_SAVED_IDS _SC_SEMAPHORES _SC_SEM_NSEMS_MAX _SC_SEM_VALUE_MAX _SC_SHARED_MEMORY_OBJECTS
    _SC_SHELL _SC_SIGQUEUE_MAX _SC_SPAWN _SC_SPIN_LOCKS _SC_STREAM_MAX _SC_SYMLOOP_MAX _SC_SYNCHRONIZED_IO
    _SC_THREADS _SC_THREAD_CPUTIME _SC_THREAD_KEYS_MAX _SC_THREAD_STACK_MIN _SC_THREAD_THREADS_MAX _SC_TIMEOUTS
    _SC_TIMERS _SC_TIMER_MAX _SC_TTY_NAME_MAX _SC_TZNAME_MAX _SC_VERSION _SC_XOPEN_UNIX _SC_XOPEN_VERSION
};

#[cfg(target_os = "linux")]
pub const LINUX_NAMES: &[(&str, c_int)] = names! { _SC_AVPHYS_PAGES _CS_GNU_LIBC_VERSION _CS_GNU_LIBPTHREAD_VERSION };
#[cfg(not(target_os = "linux"))]
pub const LINUX_NAMES: &[(&str, c_int)] = &[];

/// These calls give the same answer for a failure and for "no limit", and only `errno` tells them apart. So it
/// is first set to an error that they never give for a valid descriptor.
fn ask<T: PartialEq>(no_answer: T, call: impl FnOnce() -> T) -> io::Result<Option<T>> {
    // SAFETY: an empty path names nothing, so the call only sets `errno` to ENOENT.
    unsafe { libc::access(c"".as_ptr(), libc::F_OK) };
    let answer = call();
    let error = io::Error::last_os_error();
    if answer != no_answer {
        Ok(Some(answer))
    } else if error.raw_os_error() == Some(libc::ENOENT) {
        Ok(None)
    } else {
        Err(error)
    }
}

pub fn system_limit(name: c_int) -> io::Result<Option<c_long>> {
    // SAFETY: the call takes only a number.
    ask(-1, || unsafe { libc::sysconf(name) })
}

pub fn file_limit(descriptor: RawFd, name: c_int) -> io::Result<Option<c_long>> {
    // SAFETY: the call takes only numbers.
    ask(-1, || unsafe { libc::fpathconf(descriptor, name) })
}

pub fn system_text(name: c_int) -> io::Result<Option<Vec<u8>>> {
    // SAFETY: with no room, the call only says how much it needs, the terminator included.
    let Some(size) = ask(0, || unsafe { libc::confstr(name, std::ptr::null_mut(), 0) })? else { return Ok(None) };
    let mut text = vec![0_u8; size];
    // SAFETY: the call writes no more than the length that it is given.
    unsafe { libc::confstr(name, text.as_mut_ptr().cast(), size) };
    text.pop();
    Ok(Some(text))
}
