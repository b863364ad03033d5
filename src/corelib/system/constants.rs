//! The system's numbers: open flags, resources, signals and errors.

use crate::eval::prelude::*;

type Table = &'static [(&'static str, i64)];

/// Constants of the C library, each named without `prefix`.
macro_rules! table {
    ($prefix:literal: $($name:ident)*) => {
        &[$((stringify!($name), pastey::paste!(libc::[<$prefix $name>]) as i64)),*]
    };
}

const OPEN_FLAGS: Table = table!("O_": RDONLY WRONLY RDWR APPEND CREAT EXCL NONBLOCK TRUNC NOCTTY SYNC DSYNC NOFOLLOW);
const LOCKS: Table = table!("": LOCK_SH LOCK_EX LOCK_UN LOCK_NB);
const SEEKS: Table = table!("": SEEK_SET SEEK_CUR SEEK_END SEEK_DATA SEEK_HOLE);
const EVENTS: Table =
    &[("READABLE", libc::POLLIN as i64), ("PRIORITY", libc::POLLPRI as i64), ("WRITABLE", libc::POLLOUT as i64)];
const PROCESS: Table = table!("": WNOHANG WUNTRACED PRIO_PROCESS PRIO_PGRP PRIO_USER RLIMIT_AS RLIMIT_CORE RLIMIT_CPU
    RLIMIT_DATA RLIMIT_FSIZE RLIMIT_MEMLOCK RLIMIT_NOFILE RLIMIT_NPROC RLIMIT_RSS RLIMIT_STACK);
const FOR_LIBRARY: Table = table!("": F_DUPFD F_DUPFD_CLOEXEC F_GETFD F_SETFD F_GETFL F_SETFL FD_CLOEXEC O_ACCMODE O_DIRECTORY
    AT_FDCWD AT_SYMLINK_NOFOLLOW);

/// Where two names share a number, the usual one is first.
const SIGNALS: Table = table!("SIG": HUP INT QUIT ILL TRAP ABRT IOT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM CHLD CONT STOP
    TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO SYS);
const ERRORS: Table = table!("": EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT
    ENOTBLK EBUSY EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG ENOSPC ESPIPE EROFS EMLINK
    EPIPE EDOM ERANGE EDEADLK ENAMETOOLONG ENOLCK ENOSYS ENOTEMPTY ELOOP EWOULDBLOCK ENOMSG EIDRM ENOSTR ENODATA ETIME ENOSR
    EREMOTE ENOLINK EPROTO EMULTIHOP EBADMSG EOVERFLOW EILSEQ EUSERS ENOTSOCK EDESTADDRREQ EMSGSIZE EPROTOTYPE ENOPROTOOPT
    EPROTONOSUPPORT ESOCKTNOSUPPORT EOPNOTSUPP ENOTSUP EPFNOSUPPORT EAFNOSUPPORT EADDRINUSE EADDRNOTAVAIL ENETDOWN ENETUNREACH
    ENETRESET ECONNABORTED ECONNRESET ENOBUFS EISCONN ENOTCONN ESHUTDOWN ETOOMANYREFS ETIMEDOUT ECONNREFUSED EHOSTDOWN
    EHOSTUNREACH EALREADY EINPROGRESS ESTALE EDQUOT ECANCELED EOWNERDEAD ENOTRECOVERABLE);

#[cfg(target_os = "linux")]
mod particular {
    use super::Table;

    pub const OPEN_FLAGS: Table = table!("O_": RSYNC DIRECT TMPFILE NOATIME);
    pub const PROCESS: Table = table!("": RLIMIT_MSGQUEUE RLIMIT_NICE RLIMIT_RTPRIO RLIMIT_RTTIME RLIMIT_SIGPENDING);
    pub const SIGNALS: Table = table!("SIG": POLL PWR);
    pub const ERRORS: Table = table!("": ECHRNG EL2NSYNC EL3HLT EL3RST ELNRNG EUNATCH ENOCSI EL2HLT EBADE EBADR EXFULL ENOANO
        EBADRQC EBADSLT EDEADLOCK EBFONT ENONET ENOPKG EADV ESRMNT ECOMM EDOTDOT ENOTUNIQ EBADFD EREMCHG ELIBACC ELIBBAD ELIBSCN
        ELIBMAX ELIBEXEC ERESTART ESTRPIPE EUCLEAN ENOTNAM ENAVAIL EISNAM EREMOTEIO ENOMEDIUM EMEDIUMTYPE ENOKEY EKEYEXPIRED
        EKEYREVOKED EKEYREJECTED ERFKILL EHWPOISON);
}

#[cfg(target_os = "macos")]
mod particular {
    use super::Table;

    pub const OPEN_FLAGS: Table = &[];
    pub const PROCESS: Table = &[];
    pub const SIGNALS: Table = table!("SIG": EMT INFO);
    pub const ERRORS: Table = table!("": EAUTH EBADARCH EBADEXEC EBADMACHO EBADRPC EDEVERR EFTYPE ENEEDAUTH ENOATTR ENOPOLICY
        EPROCLIM EPROCUNAVAIL EPROGMISMATCH EPROGUNAVAIL EPWROFF EQFULL ERPCMISMATCH ESHLIBVERS);
}

pub fn install(vm: &mut Vm) {
    let (io, file) = (vm.classes.io, vm.classes.file);
    let constants = vm.define_module(file, "Constants");
    let process = vm.define_module(vm.classes.object, "Process");
    vm.splice_module(io, constants, false);
    define(vm, constants, &[OPEN_FLAGS, particular::OPEN_FLAGS, LOCKS, &[("BINARY", 0), ("SHARE_DELETE", 0)]]);
    define(vm, io, &[SEEKS, EVENTS]);
    define(vm, process, &[PROCESS, particular::PROCESS]);
    define(vm, vm.primitives_of("OS"), &[FOR_LIBRARY]);
    for name in ["RLIM_INFINITY", "RLIM_SAVED_MAX", "RLIM_SAVED_CUR"] {
        vm.define_constant(process, name, vm.big_integer(libc::RLIM_INFINITY.into()));
    }
    for (owner, name, text) in [
        (constants, "NULL", "/dev/null"),
        (file, "SEPARATOR", "/"),
        (file, "Separator", "/"),
        (file, "PATH_SEPARATOR", ":"),
    ] {
        vm.define_constant(owner, name, vm.interned_string(text.as_bytes(), Encoding::US_ASCII));
    }
    vm.define_constant(file, "ALT_SEPARATOR", Value::NIL);
    vm.define_primitives(primitives! { "OS":
        "signal_numbers" => |vm: &mut Vm, _: Value| pairs(vm, &[SIGNALS, particular::SIGNALS]),
        "error_numbers" => |vm: &mut Vm, _: Value| pairs(vm, &[ERRORS, particular::ERRORS]),
    });
}

fn define(vm: &Vm, owner: Class, tables: &[Table]) {
    for &(name, number) in tables.iter().copied().flatten() {
        vm.define_constant(owner, name, Value::fixnum(number));
    }
}

fn pairs(vm: &Vm, tables: &[Table]) -> RArray {
    vm.collect_array(tables.iter().copied().flatten().map(|&(name, number)| {
        vm.new_array_from(&[vm.interned_string(name.as_bytes(), Encoding::US_ASCII).into(), Value::fixnum(number)])
    }))
}
