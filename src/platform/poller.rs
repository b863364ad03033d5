//! Waiting for any of a changing set of descriptors.
//!
//! A few are given to `poll` at each wait. Many are kept in the kernel's own set, so that a wait costs the
//! same however many are idle. Where there is no such set, or it can't be had, `poll` serves for all.

use std::collections::BTreeMap;
use std::os::fd::RawFd;
use std::time::Duration;

use super::waiting::{Interest, poll};
use kernel::KernelSet;

/// Up to here `poll` is as fast, and the program sees no descriptor that it didn't open.
const MOST_POLLED: usize = 24;

/// Reports a descriptor once for each time that it is armed. It may report one that is not ready.
#[derive(Default)]
pub struct Poller {
    armed: BTreeMap<RawFd, i16>,
    kernel: Option<KernelSet>,
}

impl Poller {
    pub fn is_empty(&self) -> bool {
        self.armed.is_empty()
    }

    /// Adds to the events that are awaited of a descriptor.
    pub fn arm(&mut self, (descriptor, events): Interest) {
        let armed = self.armed.entry(descriptor).or_default();
        *armed |= events;
        let interest = (descriptor, *armed);
        if let Some(kernel) = &self.kernel {
            if !kernel.arm(interest) {
                self.kernel = None;
            }
        } else if self.armed.len() > MOST_POLLED {
            self.kernel = KernelSet::new().filter(|kernel| self.interests().all(|interest| kernel.arm(interest)));
        }
    }

    pub fn disarm(&mut self, descriptor: RawFd) {
        self.armed.remove(&descriptor);
    }

    /// The descriptors that are ready, once there is one, `timeout` passes or a signal arrives.
    pub fn wait(&mut self, timeout: Duration) -> Vec<RawFd> {
        let from_kernel = match &self.kernel {
            Some(kernel) if !self.armed.is_empty() => kernel.wait(timeout),
            _ => Some(self.poll_all(timeout)),
        };
        let ready = from_kernel.unwrap_or_else(|| {
            self.kernel = None;
            Vec::new()
        });
        ready.iter().for_each(|&descriptor| self.disarm(descriptor));
        ready
    }

    fn interests(&self) -> impl Iterator<Item = Interest> {
        self.armed.iter().map(|(&descriptor, &events)| (descriptor, events))
    }

    fn poll_all(&self, timeout: Duration) -> Vec<RawFd> {
        let interests: Vec<Interest> = self.interests().collect();
        let found = poll(&interests, timeout);
        interests.iter().zip(found).filter(|&(_, events)| events != 0).map(|(interest, _)| interest.0).collect()
    }
}

#[cfg(target_os = "linux")]
mod kernel {
    use std::cell::Cell;
    use std::os::fd::RawFd;
    use std::time::Duration;

    use crate::platform::calls::checked;
    use crate::platform::waiting::{Interest, whole_milliseconds};

    const MOST_EVENTS: usize = 512;

    /// An epoll instance. Its entries fire once, so one that outlives its descriptor does no harm.
    pub struct KernelSet {
        descriptor: RawFd,
        /// A program can close any descriptor, and the number is then no longer ours to close.
        is_lost: Cell<bool>,
    }

    impl KernelSet {
        pub fn new() -> Option<KernelSet> {
            // SAFETY: the call takes a number.
            let descriptor = checked(unsafe { libc::epoll_create1(libc::EPOLL_CLOEXEC) }).ok()?;
            Some(KernelSet { descriptor: descriptor as RawFd, is_lost: Cell::new(false) })
        }

        pub fn arm(&self, (descriptor, events): Interest) -> bool {
            let mut event =
                libc::epoll_event { events: (i32::from(events) | libc::EPOLLONESHOT) as u32, u64: descriptor as u64 };
            let is_armed = [libc::EPOLL_CTL_MOD, libc::EPOLL_CTL_ADD].into_iter().any(|operation| {
                // SAFETY: the call reads the event.
                unsafe { libc::epoll_ctl(self.descriptor, operation, descriptor, &mut event) == 0 }
            });
            if !is_armed {
                // The caller gives up on the set, and this finds whether it is still ours to close.
                self.wait(Duration::ZERO);
            }
            is_armed
        }

        /// None if the set has been lost.
        pub fn wait(&self, timeout: Duration) -> Option<Vec<RawFd>> {
            let mut events = [libc::epoll_event { events: 0, u64: 0 }; MOST_EVENTS];
            // SAFETY: the call writes no more events than there is room for.
            let count = checked(unsafe {
                libc::epoll_wait(self.descriptor, events.as_mut_ptr(), MOST_EVENTS as i32, whole_milliseconds(timeout))
            });
            match count {
                Ok(count) => Some(events[..count as usize].iter().map(|event| event.u64 as RawFd).collect()),
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => Some(Vec::new()),
                Err(_) => {
                    self.is_lost.set(true);
                    None
                }
            }
        }
    }

    impl Drop for KernelSet {
        fn drop(&mut self) {
            if !self.is_lost.get() {
                _ = crate::platform::calls::close(&self.descriptor.into());
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod kernel {
    use super::{Duration, Interest, RawFd};

    /// There is none here.
    pub enum KernelSet {}

    impl KernelSet {
        pub fn new() -> Option<KernelSet> {
            None
        }

        pub fn arm(&self, _interest: Interest) -> bool {
            match *self {}
        }

        pub fn wait(&self, _timeout: Duration) -> Option<Vec<RawFd>> {
            match *self {}
        }
    }
}
