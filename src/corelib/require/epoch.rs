//! How long what `require` has learnt of the file system is trusted.
//!
//! An *epoch* ends when this program makes a file or reaps a child, and after a short time, for what other processes do.

use std::time::{Duration, Instant};

use crate::corelib::system::file_changes;
use crate::eval::prelude::*;

const EPOCH_LENGTH: Duration = Duration::from_millis(50);

#[derive(Default)]
struct Epoch {
    number: u64,
    /// When it began, and how many changes the program had made to files by then.
    start: Option<(Instant, u64)>,
}

impl Data for Epoch {
    const NAME: &'static str = "file system epoch";

    fn trace(&self, _tracer: &mut Tracer) {}
}

/// The first is 1.
pub fn current_epoch(vm: &mut Vm) -> u64 {
    let changes = file_changes(vm);
    let epoch = vm.state::<Epoch>().get_mut(vm);
    if epoch.start.is_none_or(|(time, count)| count != changes || time.elapsed() > EPOCH_LENGTH) {
        epoch.number += 1;
        epoch.start = Some((Instant::now(), changes));
    }
    epoch.number
}
