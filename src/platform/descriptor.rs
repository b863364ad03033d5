//! Opening, reading and writing file descriptors. A program can name any descriptor, so they are plain numbers.

use std::ffi::CStr;
use std::fs::{File, Metadata};
use std::io;
use std::mem::ManuallyDrop;
use std::os::fd::{FromRawFd, IntoRawFd, RawFd};

use super::calls::checked;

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
    buffer.try_reserve(most).map_err(|_| io::Error::from_raw_os_error(libc::ENOMEM))?;
    let room = buffer.spare_capacity_mut().as_mut_ptr().cast();
    // SAFETY: there is room for `most` bytes, and the call initialises as many as it reports.
    unsafe {
        let count = checked(match offset {
            Some(offset) => libc::pread(descriptor, room, most, offset),
            None => libc::read(descriptor, room, most),
        })? as usize;
        buffer.set_len(buffer.len() + count);
        Ok(count)
    }
}

/// Writes some of `bytes`, at `offset` if there is one, and answers how many.
pub fn write(descriptor: RawFd, bytes: &[u8], offset: Option<i64>) -> io::Result<usize> {
    // SAFETY: the call reads no more than the slice.
    let count = unsafe {
        match offset {
            Some(offset) => libc::pwrite(descriptor, bytes.as_ptr().cast(), bytes.len(), offset),
            None => libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()),
        }
    };
    checked(count).map(|count| count as usize)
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

/// Fills in each entry's `revents`, waiting up to `milliseconds` for one, or forever if that is negative.
pub fn poll(entries: &mut [libc::pollfd], milliseconds: i32) -> io::Result<i64> {
    // SAFETY: the call stays inside the slice.
    checked(unsafe { libc::poll(entries.as_mut_ptr(), entries.len() as libc::nfds_t, milliseconds) })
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
        while let Some(entry) = std::ptr::NonNull::new(libc::readdir(stream)).map(|entry| entry.as_ptr()) {
            visit(CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes(), (*entry).d_type);
        }
        libc::closedir(stream);
    }
    Ok(())
}

/// Sets the times of access and of modification, each as seconds and nanoseconds.
pub fn set_times(path: &CStr, times: [[i64; 2]; 2], follow_link: bool) -> io::Result<i64> {
    let times = times.map(|[tv_sec, tv_nsec]| libc::timespec { tv_sec, tv_nsec });
    let flags = if follow_link { 0 } else { libc::AT_SYMLINK_NOFOLLOW };
    // SAFETY: the path is terminated, and the call reads two timespecs.
    checked(unsafe { libc::utimensat(libc::AT_FDCWD, path.as_ptr(), times.as_ptr(), flags) })
}
