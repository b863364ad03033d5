//! Opening, reading and writing file descriptors. A program can name any descriptor, so they are plain numbers.

use std::ffi::CStr;
use std::fs::{File, Metadata};
use std::io;
use std::mem::ManuallyDrop;
use std::os::fd::{FromRawFd, IntoRawFd, RawFd};
use std::os::unix::fs::FileTypeExt;

use super::calls::{checked, clear_error, error_since_clearing};
use super::waiting::is_ready;

/// macOS refuses a longer read or write, and Linux cuts it short.
const LONGEST_TRANSFER: usize = 1 << 30;

pub const ADVICE: [&str; 6] = ["normal", "sequential", "random", "willneed", "dontneed", "noreuse"];

/// What is behind a descriptor, as far as waiting for it goes.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Medium {
    /// It is always ready.
    File,
    Pipe,
    Socket,
    #[default]
    Device,
}

impl Medium {
    pub fn of(descriptor: RawFd) -> Medium {
        match status(descriptor).map(|status| status.file_type()) {
            Ok(kind) if kind.is_file() => Medium::File,
            Ok(kind) if kind.is_fifo() => Medium::Pipe,
            Ok(kind) if kind.is_socket() => Medium::Socket,
            _ => Medium::Device,
        }
    }
}

/// Child processes don't inherit the descriptor.
pub fn open(path: &CStr, flags: i32, permissions: u32) -> io::Result<i64> {
    // SAFETY: the path is terminated.
    checked(unsafe { libc::open(path.as_ptr(), flags | libc::O_CLOEXEC, permissions) })
}

/// The reading end and the writing end.
pub fn pipe() -> io::Result<[i64; 2]> {
    io::pipe().map(|(reader, writer)| [reader.into_raw_fd().into(), writer.into_raw_fd().into()])
}

/// Adds up to `most` bytes to `buffer`, from `offset` if there is one, and answers how many.
pub fn read(descriptor: RawFd, buffer: &mut Vec<u8>, most: usize, offset: Option<i64>) -> io::Result<usize> {
    // SAFETY: each call writes no more than it is told to, and reports how much.
    unsafe {
        append(buffer, most, |room, most| match offset {
            Some(offset) => libc::pread(descriptor, room, most, offset),
            None => libc::read(descriptor, room, most),
        })
    }
}

/// As `read`, but fails with `WouldBlock` sooner than wait, whatever the descriptor's flags are.
pub fn read_at_once(descriptor: RawFd, medium: Medium, buffer: &mut Vec<u8>, most: usize) -> io::Result<usize> {
    if medium == Medium::Socket {
        // SAFETY: as in `read`.
        return unsafe { append(buffer, most, |room, most| libc::recv(descriptor, room, most, libc::MSG_DONTWAIT)) };
    }
    // A named pipe that has had no writer yet reads as ended, but isn't ready.
    if medium != Medium::File && !is_ready((descriptor, libc::POLLIN)) {
        return Err(would_block());
    }
    // Another process may take what is ready first.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if medium == Medium::Pipe {
        // SAFETY: as in `read`.
        let result = unsafe {
            append(buffer, most, |iov_base, iov_len| {
                libc::preadv2(descriptor, &libc::iovec { iov_base, iov_len }, 1, -1, libc::RWF_NOWAIT)
            })
        };
        if !result.as_ref().is_err_and(is_not_offered) {
            return result;
        }
    }
    read(descriptor, buffer, most, None)
}

/// # Safety
/// `fill` must stay within the room that it is given, and answer how many bytes it has set, or -1.
unsafe fn append(
    buffer: &mut Vec<u8>,
    most: usize,
    fill: impl FnOnce(*mut libc::c_void, usize) -> isize,
) -> io::Result<usize> {
    let most = most.min(LONGEST_TRANSFER);
    buffer.try_reserve(most).map_err(|_| io::Error::from_raw_os_error(libc::ENOMEM))?;
    let count = checked(fill(buffer.spare_capacity_mut().as_mut_ptr().cast(), most))? as usize;
    // SAFETY: the caller's promise.
    unsafe { buffer.set_len(buffer.len() + count) };
    Ok(count)
}

/// Writes some of `bytes`, at `offset` if there is one, and answers how many.
pub fn write(descriptor: RawFd, bytes: &[u8], offset: Option<i64>) -> io::Result<usize> {
    let length = bytes.len().min(LONGEST_TRANSFER);
    // SAFETY: the call reads no more than the slice.
    let count = unsafe {
        match offset {
            Some(offset) => libc::pwrite(descriptor, bytes.as_ptr().cast(), length, offset),
            None => libc::write(descriptor, bytes.as_ptr().cast(), length),
        }
    };
    checked(count).map(|count| count as usize)
}

/// As `write`, but fails with `WouldBlock` sooner than wait. It leaves the descriptor's flags alone, since other
/// processes share them. A terminal that is ready may still hold up a long write.
pub fn write_at_once(descriptor: RawFd, medium: Medium, bytes: &[u8]) -> io::Result<usize> {
    if medium == Medium::File {
        return write(descriptor, bytes, None);
    }
    if let Some(result) = write_without_waiting(descriptor, medium, bytes) {
        return result;
    }
    if control(descriptor, libc::F_GETFL, 0)? & i64::from(libc::O_NONBLOCK) != 0 {
        return write(descriptor, bytes, None);
    }
    if !is_ready((descriptor, libc::POLLOUT)) {
        return Err(would_block());
    }
    // A pipe that is ready takes this much.
    let most = if medium == Medium::Device { bytes.len() } else { bytes.len().min(libc::PIPE_BUF) };
    write(descriptor, &bytes[..most], None)
}

/// Asks the system itself not to wait. None if it doesn't offer that for this descriptor.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn write_without_waiting(descriptor: RawFd, medium: Medium, bytes: &[u8]) -> Option<io::Result<usize>> {
    let piece = libc::iovec { iov_base: bytes.as_ptr().cast_mut().cast(), iov_len: bytes.len() };
    // SAFETY: each call reads no more than the slice.
    let count = checked(unsafe {
        match medium {
            Medium::Socket => libc::send(descriptor, piece.iov_base, piece.iov_len, libc::MSG_DONTWAIT),
            Medium::Pipe => libc::pwritev2(descriptor, &piece, 1, -1, libc::RWF_NOWAIT),
            Medium::File | Medium::Device => return None,
        }
    });
    (!count.as_ref().is_err_and(is_not_offered)).then(|| count.map(|count| count as usize))
}

/// Whether the kernel, the kind of file or a filter on system calls may have refused the way of asking.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn is_not_offered(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EOPNOTSUPP | libc::ENOSYS | libc::EINVAL | libc::EPERM | libc::ENOTSOCK))
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn write_without_waiting(_descriptor: RawFd, _medium: Medium, _bytes: &[u8]) -> Option<io::Result<usize>> {
    None
}

/// Has the system move up to `most` bytes of a file, from `offset` if there is one, and answers how many.
/// None if it can't, or if `target` is of a kind that could keep it waiting.
#[cfg(target_os = "linux")]
pub fn send_file(source: RawFd, target: RawFd, most: usize, mut offset: Option<i64>) -> Option<i64> {
    use std::os::unix::fs::MetadataExt;

    const NULL_DEVICE: u64 = libc::makedev(1, 3);
    let (from, to) = (status(source).ok()?, status(target).ok()?);
    let is_other_file = to.is_file() && (from.dev(), from.ino()) != (to.dev(), to.ino());
    let is_null = to.file_type().is_char_device() && to.rdev() == NULL_DEVICE;
    if !is_other_file && !is_null {
        return None;
    }
    let offset = offset.as_mut().map_or(std::ptr::null_mut(), std::ptr::from_mut);
    // SAFETY: the only memory that the call uses is the offset, which is ours or absent.
    checked(unsafe { libc::sendfile(target, source, offset, most) }).ok()
}

/// This system sends files only to sockets.
#[cfg(not(target_os = "linux"))]
pub fn send_file(_source: RawFd, _target: RawFd, _most: usize, _offset: Option<i64>) -> Option<i64> {
    None
}

fn would_block() -> io::Error {
    io::Error::from_raw_os_error(libc::EAGAIN)
}

pub fn status(descriptor: RawFd) -> io::Result<Metadata> {
    if descriptor < 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: the File is never dropped, so it only borrows the descriptor.
    ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) }).metadata()
}

/// `fcntl`, for the commands whose argument is a number. The others would take it as an address.
pub fn control(descriptor: RawFd, command: i32, argument: i32) -> io::Result<i64> {
    match command {
        libc::F_DUPFD | libc::F_DUPFD_CLOEXEC | libc::F_GETFD | libc::F_SETFD | libc::F_GETFL | libc::F_SETFL => {}
        #[cfg(target_os = "linux")]
        libc::F_GETPIPE_SZ | libc::F_SETPIPE_SZ => {}
        _ => return Err(io::Error::from_raw_os_error(libc::EINVAL)),
    }
    // SAFETY: these commands use no memory.
    checked(unsafe { libc::fcntl(descriptor, command, argument) })
}

/// Tells the system how a part of a file will be used. `advice` is its place in `ADVICE`.
#[cfg(target_os = "linux")]
pub fn advise(descriptor: RawFd, advice: usize, offset: i64, length: i64) -> io::Result<()> {
    use libc::*;
    let numbers = [
        POSIX_FADV_NORMAL,
        POSIX_FADV_SEQUENTIAL,
        POSIX_FADV_RANDOM,
        POSIX_FADV_WILLNEED,
        POSIX_FADV_DONTNEED,
        POSIX_FADV_NOREUSE,
    ];
    // SAFETY: the call takes numbers. It answers its error, and leaves `errno` alone.
    match unsafe { posix_fadvise(descriptor, offset, length, numbers[advice]) } {
        0 | ENOSYS => Ok(()),
        error => Err(io::Error::from_raw_os_error(error)),
    }
}

/// This system takes no advice, as Ruby allows.
#[cfg(not(target_os = "linux"))]
pub fn advise(_descriptor: RawFd, _advice: usize, _offset: i64, _length: i64) -> io::Result<()> {
    Ok(())
}

/// Shows `visit` the name and the `DT_` type of each entry of an open directory, `.` and `..` included.
pub fn each_entry(descriptor: RawFd, mut visit: impl FnMut(&[u8], u8)) -> io::Result<()> {
    let copy = control(descriptor, libc::F_DUPFD_CLOEXEC, 0)? as RawFd;
    // SAFETY: the stream owns the copy and is closed once. An entry is used before the next is read.
    unsafe {
        let stream = libc::fdopendir(copy);
        if stream.is_null() {
            let error = io::Error::last_os_error();
            libc::close(copy);
            return Err(error);
        }
        libc::rewinddir(stream);
        let result = loop {
            clear_error();
            let entry = libc::readdir(stream);
            if entry.is_null() {
                break error_since_clearing();
            }
            visit(CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes(), (*entry).d_type);
        };
        libc::closedir(stream);
        result
    }
}

/// Sets the times of access and of modification, each as seconds and nanoseconds. Only the file's owner may
/// choose them, but whoever may write to it can make both the present.
pub fn set_times(path: &CStr, times: Option<[[i64; 2]; 2]>, follow_link: bool) -> io::Result<i64> {
    let times = times.unwrap_or([[0, libc::UTIME_NOW]; 2]).map(|[tv_sec, tv_nsec]| libc::timespec { tv_sec, tv_nsec });
    let flags = if follow_link { 0 } else { libc::AT_SYMLINK_NOFOLLOW };
    // SAFETY: the path is terminated, and the call reads two timespecs.
    checked(unsafe { libc::utimensat(libc::AT_FDCWD, path.as_ptr(), times.as_ptr(), flags) })
}
