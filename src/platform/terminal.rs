//! A terminal's size and modes.

use std::ffi::CStr;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, OwnedFd, RawFd};

use super::calls::checked;

/// A terminal's rows and columns.
pub fn window_size(descriptor: RawFd) -> io::Result<[i64; 2]> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills in a winsize.
    checked(unsafe { libc::ioctl(descriptor, libc::TIOCGWINSZ, &mut size) })?;
    Ok([size.ws_row.into(), size.ws_col.into()])
}

/// `size` holds rows and columns, then the width and height in pixels.
pub fn set_window_size(descriptor: RawFd, [ws_row, ws_col, ws_xpixel, ws_ypixel]: [u16; 4]) -> io::Result<()> {
    let size = libc::winsize { ws_row, ws_col, ws_xpixel, ws_ypixel };
    // SAFETY: this request reads a winsize.
    checked(unsafe { libc::ioctl(descriptor, libc::TIOCSWINSZ, &size) }).map(drop)
}

/// Room for the structure of any request that `control` knows.
#[repr(C, align(8))]
pub struct ControlBuffer(pub [u8; 256]);

/// `ioctl`, for the requests that read or fill in a small structure with no addresses in it. False for any other,
/// which could write anywhere.
pub fn control(descriptor: RawFd, request: u64, buffer: &mut ControlBuffer) -> io::Result<bool> {
    use libc::{FIONBIO, FIONREAD, TIOCGPGRP, TIOCGWINSZ, TIOCOUTQ, TIOCSPGRP, TIOCSWINSZ};
    let known = [FIONBIO, FIONREAD, TIOCGPGRP, TIOCGWINSZ, TIOCOUTQ, TIOCSPGRP, TIOCSWINSZ];
    let Some(request) = known.into_iter().find(|&known| i128::from(known) == i128::from(request)) else {
        return Ok(false);
    };
    // SAFETY: these requests use an int or a winsize, for which the buffer is large enough and aligned.
    checked(unsafe { libc::ioctl(descriptor, request, buffer.0.as_mut_ptr()) }).map(|_| true)
}

/// Throws away what has been typed but not read, what has been written but not shown, or both.
pub fn discard(descriptor: RawFd, input: bool, output: bool) -> io::Result<()> {
    let queue = match (input, output) {
        (true, true) => libc::TCIOFLUSH,
        (true, false) => libc::TCIFLUSH,
        (false, _) => libc::TCOFLUSH,
    };
    // SAFETY: the call takes only numbers.
    checked(unsafe { libc::tcflush(descriptor, queue) }).map(drop)
}

/// The path of the terminal's device, or None if it is not a terminal.
pub fn device_path(descriptor: RawFd) -> Option<Vec<u8>> {
    let mut path = [0_u8; 256];
    // SAFETY: the call writes no more than the length that it is given.
    let error = unsafe { libc::ttyname_r(descriptor, path.as_mut_ptr().cast(), path.len()) };
    (error == 0).then(|| path.into_iter().take_while(|&byte| byte != 0).collect())
}

/// Makes a pseudo-terminal. Returns the descriptor of its master side, and the path of the side that programs use.
pub fn open_pseudo_terminal() -> io::Result<(RawFd, Vec<u8>)> {
    // `ptsname` answers in static memory.
    let _lock = super::accounts::DATABASE.lock();
    // SAFETY: the descriptor is new, so it has no other owner. The name is terminated, and is copied under the lock.
    unsafe {
        // Only Linux promises to take this flag here.
        let close_on_exec = if cfg!(target_os = "linux") { libc::O_CLOEXEC } else { 0 };
        let master = checked(libc::posix_openpt(libc::O_RDWR | libc::O_NOCTTY | close_on_exec))?;
        let master = OwnedFd::from_raw_fd(master as RawFd);
        checked(libc::fcntl(master.as_raw_fd(), libc::F_SETFD, libc::FD_CLOEXEC))?;
        checked(libc::grantpt(master.as_raw_fd()))?;
        checked(libc::unlockpt(master.as_raw_fd()))?;
        let path = libc::ptsname(master.as_raw_fd());
        if path.is_null() {
            return Err(io::Error::last_os_error());
        }
        Ok((master.into_raw_fd(), CStr::from_ptr(path).to_bytes().to_vec()))
    }
}

/// How a terminal treats what is typed and written.
#[derive(Clone, Copy)]
pub struct Mode(libc::termios);

impl Mode {
    pub fn of(descriptor: RawFd) -> io::Result<Mode> {
        // SAFETY: zeroes are a valid termios, and the call fills it in.
        unsafe {
            let mut mode: libc::termios = std::mem::zeroed();
            checked(libc::tcgetattr(descriptor, &mut mode)).map(|_| Mode(mode))
        }
    }

    pub fn apply(self, descriptor: RawFd) -> io::Result<()> {
        // SAFETY: the call reads the struct.
        checked(unsafe { libc::tcsetattr(descriptor, libc::TCSANOW, &self.0) }).map(drop)
    }

    pub fn echoes(self) -> bool {
        self.0.c_lflag & libc::ECHO != 0
    }

    pub fn with_echo(mut self, echoes: bool) -> Mode {
        if echoes {
            self.0.c_lflag |= libc::ECHO;
        } else {
            self.0.c_lflag &= !(libc::ECHO | libc::ECHONL);
        }
        self
    }

    /// No echo, editing or translation. A read waits for `min_bytes`, or for `tenths` of a second.
    pub fn raw(mut self, min_bytes: u8, tenths: u8, keeps_signals: bool) -> Mode {
        // SAFETY: the call uses only that struct.
        unsafe { libc::cfmakeraw(&mut self.0) };
        self.0.c_lflag &= !(libc::ECHOE | libc::ECHOK);
        self.0.c_cc[libc::VMIN] = min_bytes;
        self.0.c_cc[libc::VTIME] = tenths;
        if keeps_signals {
            self.0.c_iflag |= libc::BRKINT;
            self.0.c_lflag |= libc::ISIG;
            self.0.c_oflag |= libc::OPOST;
        }
        self
    }

    /// Lines are echoed and can be edited, as a shell leaves the terminal for a program.
    pub fn cooked(mut self) -> Mode {
        self.0.c_iflag |= libc::BRKINT | libc::ICRNL | libc::IXON;
        self.0.c_oflag |= libc::OPOST;
        self.0.c_lflag |= libc::ECHO | libc::ECHOE | libc::ECHOK | libc::ICANON | libc::ISIG | libc::IEXTEN;
        self
    }
}

/// Puts a terminal's mode back when it is dropped.
pub struct SavedMode(RawFd, Mode);

impl Drop for SavedMode {
    fn drop(&mut self) {
        _ = self.1.apply(self.0);
    }
}

pub fn save_mode(descriptor: RawFd) -> io::Result<SavedMode> {
    Mode::of(descriptor).map(|mode| SavedMode(descriptor, mode))
}
