//! What becomes of the threads in a forked child: the one that forked is the main one, and the rest are dead.

use super::life::Thread;
use super::{descriptors, scheduler};
use crate::eval::prelude::*;

/// Ends the process, as a program with this result ends.
pub type Ending = fn(&mut Vm, Result<()>) -> !;

/// A child can't leave the ending to whoever called the interpreter: that may be on a dead thread's stack.
#[derive(Default)]
struct Child(Option<Ending>);

impl Data for Child {
    const NAME: &'static str = "forked child";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn become_child(vm: &mut Vm, ending: Ending) {
    vm.state::<Child>().get_mut(vm).0 = Some(ending);
    let current = Thread::current(vm);
    let others: Vec<Thread> = scheduler::living(vm).filter(|&thread| thread != current).collect();
    others.into_iter().for_each(|thread| thread.abandon(vm));
    scheduler::keep_only(vm, current);
    descriptors::keep_only(vm, current);
}

/// Only for a forked child, when the block of its main thread has ended.
pub(super) fn end_child(vm: &mut Vm, result: Result<()>) -> ! {
    let ending = vm.state::<Child>().get(vm).0.expect("this is a forked child");
    ending(vm, result)
}
