//! Waiting for any of a changing set of descriptors.
//!
//! Descriptors are given to `poll` at each wait. When there are many, those that stay idle move to a set that the
//! kernel keeps, so that a wait costs the same however many they are. Without such a set, `poll` serves for all.

use std::collections::BTreeMap;
use std::os::fd::RawFd;
use std::time::Duration;

use super::waiting::{Interest, poll};
use kernel::KernelSet;

/// Up to here `poll` is fast enough, and the program sees no descriptor that it didn't open.
const MOST_POLLED: usize = 24;
/// Polling a descriptor this many times costs about as much as handing it to the kernel.
const WAITS_UNTIL_IDLE: u32 = 8;

#[derive(Default)]
struct Polled {
    events: i16,
    waits: u32,
}

/// Reports a descriptor once for each time that it is armed. It may report one that is not ready.
#[derive(Default)]
pub struct Poller {
    polled: BTreeMap<RawFd, Polled>,
    /// The events of those that are in `kernel`.
    idle: BTreeMap<RawFd, i16>,
    kernel: Option<KernelSet>,
}

impl Poller {
    pub fn is_empty(&self) -> bool {
        self.polled.is_empty() && self.idle.is_empty()
    }

    /// Adds to the events that are awaited of a descriptor.
    pub fn arm(&mut self, (descriptor, events): Interest) {
        self.polled.entry(descriptor).or_default().events |= events | self.idle.remove(&descriptor).unwrap_or(0);
    }

    pub fn disarm(&mut self, descriptor: RawFd) {
        self.polled.remove(&descriptor);
        self.idle.remove(&descriptor);
    }

    /// The descriptors that are ready, once there is one, `timeout` passes or a signal arrives.
    pub fn wait(&mut self, timeout: Duration) -> Vec<RawFd> {
        if self.polled.len() + self.idle.len() > MOST_POLLED {
            self.hand_over_idle();
        }
        let mut interests: Vec<Interest> =
            self.polled.iter().map(|(&descriptor, polled)| (descriptor, polled.events)).collect();
        interests.extend(self.kernel.as_ref().filter(|_| !self.idle.is_empty()).map(KernelSet::interest));
        let found = poll(&interests, timeout);
        let polled = self.polled.keys().zip(&found);
        let mut ready: Vec<RawFd> =
            polled.filter(|&(_, &events)| events != 0).map(|(&descriptor, _)| descriptor).collect();
        if found.get(self.polled.len()).is_some_and(|&events| events != 0) {
            ready.extend(self.take_from_kernel());
        }
        ready.iter().for_each(|&descriptor| self.disarm(descriptor));
        ready
    }

    fn hand_over_idle(&mut self) {
        self.polled.retain(|&descriptor, polled| {
            polled.waits = (polled.waits + 1) % WAITS_UNTIL_IDLE;
            if polled.waits > 0 {
                return true;
            }
            if self.kernel.is_none() {
                self.kernel = KernelSet::new();
            }
            let is_taken = self.kernel.as_ref().is_some_and(|kernel| kernel.arm((descriptor, polled.events)));
            if is_taken {
                self.idle.insert(descriptor, polled.events);
            }
            !is_taken
        });
    }

    /// A program can close any descriptor. If it has closed the set's, all are reported, and so armed afresh.
    fn take_from_kernel(&mut self) -> Vec<RawFd> {
        self.kernel.as_ref().and_then(KernelSet::take_ready).unwrap_or_else(|| {
            std::mem::forget(self.kernel.take());
            self.idle.keys().copied().collect()
        })
    }
}

#[cfg(target_os = "linux")]
mod kernel {
    use std::os::fd::RawFd;

    use crate::platform::calls::{checked, close};
    use crate::platform::waiting::Interest;

    const MOST_EVENTS: usize = 512;

    /// An epoll instance. Its entries fire once, so one that is no longer wanted needn't be removed.
    pub struct KernelSet(RawFd);

    impl KernelSet {
        pub fn new() -> Option<KernelSet> {
            // SAFETY: the call takes a number.
            let descriptor = checked(unsafe { libc::epoll_create1(libc::EPOLL_CLOEXEC) }).ok()?;
            Some(KernelSet(descriptor as RawFd))
        }

        /// What is ready when any of its descriptors is.
        pub fn interest(&self) -> Interest {
            (self.0, libc::POLLIN)
        }

        /// False if the kernel refuses, as it does for a regular file.
        pub fn arm(&self, (descriptor, events): Interest) -> bool {
            let mut event =
                libc::epoll_event { events: (i32::from(events) | libc::EPOLLONESHOT) as u32, u64: descriptor as u64 };
            [libc::EPOLL_CTL_MOD, libc::EPOLL_CTL_ADD].into_iter().any(|operation| {
                // SAFETY: the call reads the event.
                unsafe { libc::epoll_ctl(self.0, operation, descriptor, &mut event) == 0 }
            })
        }

        /// None if the set is gone.
        pub fn take_ready(&self) -> Option<Vec<RawFd>> {
            let mut events = [libc::epoll_event { events: 0, u64: 0 }; MOST_EVENTS];
            // SAFETY: the call writes no more events than there is room for.
            let count =
                checked(unsafe { libc::epoll_wait(self.0, events.as_mut_ptr(), MOST_EVENTS as i32, 0) }).ok()?;
            Some(events[..count as usize].iter().map(|event| event.u64 as RawFd).collect())
        }
    }

    impl Drop for KernelSet {
        fn drop(&mut self) {
            _ = close(&self.0.into());
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod kernel {
    use super::{Interest, RawFd};

    /// There is none here.
    pub enum KernelSet {}

    impl KernelSet {
        pub fn new() -> Option<KernelSet> {
            None
        }

        pub fn arm(&self, _interest: Interest) -> bool {
            match *self {}
        }

        pub fn interest(&self) -> Interest {
            match *self {}
        }

        pub fn take_ready(&self) -> Option<Vec<RawFd>> {
            match *self {}
        }
    }
}
