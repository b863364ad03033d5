//! A terminal's size and modes.

use std::io;
use std::os::fd::RawFd;

use super::calls::checked;

/// A terminal's rows and columns.
pub fn window_size(descriptor: RawFd) -> io::Result<[i64; 2]> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills in a winsize.
    checked(unsafe { libc::ioctl(descriptor, libc::TIOCGWINSZ, &mut size) })?;
    Ok([size.ws_row.into(), size.ws_col.into()])
}

/// Puts a terminal's mode back when it is dropped.
pub struct SavedMode(RawFd, libc::termios);

impl Drop for SavedMode {
    fn drop(&mut self) {
        // SAFETY: the call reads the struct.
        unsafe { libc::tcsetattr(self.0, libc::TCSANOW, &self.1) };
    }
}

pub fn save_mode(descriptor: RawFd) -> io::Result<SavedMode> {
    // SAFETY: zeroes are a valid termios, and the call fills it in.
    unsafe {
        let mut mode: libc::termios = std::mem::zeroed();
        checked(libc::tcgetattr(descriptor, &mut mode)).map(|_| SavedMode(descriptor, mode))
    }
}

/// Turns echo off, and if `is_raw` all other handling of input and output.
pub fn change_mode(descriptor: RawFd, is_raw: bool) -> io::Result<SavedMode> {
    let saved = save_mode(descriptor)?;
    let mut mode = saved.1;
    mode.c_lflag &= !(libc::ECHO | libc::ECHONL);
    // SAFETY: the calls use only that struct.
    unsafe {
        if is_raw {
            libc::cfmakeraw(&mut mode);
        }
        checked(libc::tcsetattr(descriptor, libc::TCSANOW, &mode)).map(|_| saved)
    }
}
