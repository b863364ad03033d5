//! The last resort, for when the system refuses memory that the heap's limit had allowed, or Balas panics.
//! The program can't go on, but what it has written is flushed.

use crate::corelib;
use crate::eval::Vm;
use crate::platform::{memory, process};

pub(super) fn prepare(vm: &Vm) {
    corelib::prepare_last_flush(vm);
    memory::on_exhaustion(|| {
        corelib::flush_as_last_act();
        super::complain("failed to allocate memory (NoMemoryError)");
        process::exit_now(1)
    });
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        corelib::flush_as_last_act();
        report(panic);
    }));
}
