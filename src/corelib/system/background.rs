//! Calls into the C library that can't be stopped. Each runs on an OS thread of its own, which the Ruby thread waits
//! for as for any descriptor, and abandons if it is interrupted.

use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::sync::mpsc;
use std::time::Duration;

use super::os::with_descriptors;
use crate::corelib::thread::wait_for;
use crate::eval::prelude::*;
use crate::platform::waiting::without_signals;

/// What `job` gives, or None if `timeout` passes first.
pub fn in_background<T: Send + 'static>(
    vm: &mut Vm,
    timeout: Option<Duration>,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>> {
    let ends = with_descriptors(vm, io::pipe);
    let (bell, mut rope) = ends.map_err(|error| vm.system_error(error, "pipe(2)"))?;
    let (sender, receiver) = mpsc::channel();
    let run = move || {
        if sender.send(job()).is_ok() {
            // Closing is not enough, because a child process may hold a copy of this end.
            _ = rope.write(&[0]);
        }
    };
    let started = without_signals(|| std::thread::Builder::new().name("background".into()).spawn(run));
    let helper = started.map_err(|error| vm.system_error(error, "pthread_create(3)"))?;
    if wait_for(vm, &[(bell.as_raw_fd(), libc::POLLIN)], timeout)? {
        // A thread holds locks as it ends, and a fork may come next.
        _ = helper.join();
    }
    Ok(receiver.try_recv().ok())
}
