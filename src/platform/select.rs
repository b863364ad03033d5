//! `poll` by way of `select`, for macOS. Its own `poll` doesn't support devices such as `/dev/tty`, and takes
//! no time shorter than a millisecond.

use std::io;
use std::os::fd::RawFd;
use std::time::Duration;

use libc::{POLLIN, POLLNVAL, POLLOUT, POLLPRI, c_int, pollfd, timeval};
use smallvec::{SmallVec, smallvec};

use super::calls::checked;
use super::descriptor::control;

/// What each of the three sets stands for.
const EVENTS: [i16; 3] = [POLLIN, POLLOUT, POLLPRI];
/// The system refuses to wait for more than 100,000,000 seconds.
const LONGEST_WAIT: Duration = Duration::from_secs(10_000_000);

unsafe extern "C" {
    /// Under this name it takes sets of any size. The ordinary one stops at `FD_SETSIZE`.
    #[cfg_attr(target_os = "macos", link_name = "select$DARWIN_EXTSN")]
    fn select(count: c_int, read: *mut u64, write: *mut u64, urgent: *mut u64, timeout: *mut timeval) -> c_int;
}

/// A bit for each descriptor. A small one isn't allocated, so a signal's handler may ask about the standard streams.
struct Set(SmallVec<[u64; 16]>);

impl Set {
    fn with_room_for(count: RawFd) -> Set {
        Set(smallvec![0; (count as usize).div_ceil(64)])
    }

    fn insert(&mut self, descriptor: RawFd) {
        self.0[descriptor as usize / 64] |= 1 << (descriptor % 64);
    }

    fn contains(&self, descriptor: RawFd) -> bool {
        self.0[descriptor as usize / 64] & 1 << (descriptor % 64) != 0
    }
}

/// Fills in each entry's `revents`, and answers how many have any. A hang-up or an error shows only as readiness.
pub fn poll(entries: &mut [pollfd], timeout: Duration) -> io::Result<i64> {
    entries.iter_mut().for_each(|entry| entry.revents = 0);
    match wait(entries, timeout) {
        Err(error) if error.raw_os_error() == Some(libc::EBADF) => mark_closed(entries),
        result => result?,
    }
    Ok(entries.iter().filter(|entry| entry.revents != 0).count() as i64)
}

fn wait(entries: &mut [pollfd], timeout: Duration) -> io::Result<()> {
    let count = in_use(entries).map(|entry| entry.fd.saturating_add(1)).max().unwrap_or(0);
    let mut sets = EVENTS.map(|event| {
        let mut set = Set::with_room_for(count);
        in_use(entries).filter(|entry| entry.events & event != 0).for_each(|entry| set.insert(entry.fd));
        set
    });
    let microseconds = timeout.min(LONGEST_WAIT).as_nanos().div_ceil(1000);
    let mut time = timeval { tv_sec: (microseconds / 1_000_000) as _, tv_usec: (microseconds % 1_000_000) as _ };
    let [read, write, urgent] = sets.each_mut().map(|set| set.0.as_mut_ptr());
    // SAFETY: each set has room for `count` descriptors.
    checked(unsafe { select(count, read, write, urgent, &mut time) })?;
    for (event, set) in EVENTS.into_iter().zip(&sets) {
        in_use(entries).filter(|entry| set.contains(entry.fd)).for_each(|entry| entry.revents |= entry.events & event);
    }
    Ok(())
}

fn mark_closed(entries: &mut [pollfd]) {
    in_use(entries)
        .filter(|entry| control(entry.fd, libc::F_GETFD, 0).is_err())
        .for_each(|entry| entry.revents = POLLNVAL);
}

/// An entry whose descriptor is negative is passed over.
fn in_use(entries: &mut [pollfd]) -> impl Iterator<Item = &mut pollfd> {
    entries.iter_mut().filter(|entry| entry.fd >= 0)
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};

    use super::*;

    fn events_of<const COUNT: usize>(interests: [(RawFd, i16); COUNT]) -> (i64, [i16; COUNT]) {
        let mut entries = interests.map(|(fd, events)| pollfd { fd, events, revents: -1 });
        let count = poll(&mut entries, Duration::from_micros(1)).unwrap();
        (count, entries.map(|entry| entry.revents))
    }

    #[test]
    fn each_entry_gets_those_of_its_events_that_are_ready() {
        let (reader, mut writer) = io::pipe().unwrap();
        let (from, to) = (reader.as_raw_fd(), writer.as_raw_fd());
        assert_eq!(events_of([(from, POLLIN), (-1, POLLIN)]), (0, [0, 0]));
        writer.write_all(b"x").unwrap();
        assert_eq!(events_of([(from, POLLIN), (from, POLLPRI), (to, POLLOUT | POLLPRI)]), (2, [POLLIN, 0, POLLOUT]));
    }

    #[test]
    fn a_descriptor_is_invalid_once_it_is_closed() {
        let (_reader, writer) = io::pipe().unwrap();
        // High enough that no other test opens it meanwhile, and is past a set's first word.
        let copy = control(writer.as_raw_fd(), libc::F_DUPFD_CLOEXEC, 200).unwrap() as RawFd;
        assert_eq!(events_of([(copy, POLLOUT)]), (1, [POLLOUT]));
        // SAFETY: nothing else owns the copy.
        drop(unsafe { OwnedFd::from_raw_fd(copy) });
        assert_eq!(events_of([(copy, POLLOUT)]), (1, [POLLNVAL]));
    }
}
