//! Copying the process. The child has only the OS thread that forked, so nothing in it may rely on another.

use crate::corelib::io::writers;
use crate::corelib::system::os::outcome;
use crate::corelib::thread::forking::{self, Ending};
use crate::corelib::{ractor, random, require, signal};
use crate::eval::Jump;
use crate::eval::prelude::*;
use crate::platform::process;

/// What the owner of the process does for a child.
#[derive(Clone, Copy)]
pub struct ChildCare {
    /// Replaces the owner's own OS threads.
    pub start: fn(&mut Vm),
    pub end: Ending,
}

#[derive(Default)]
struct Permission(Option<ChildCare>);

impl Data for Permission {
    const NAME: &'static str = "permission to fork";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub(super) fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "OS": "fork" => fork });
    vm.define_primitives(primitives! { "Process":
        "may_fork?" => |vm: &mut Vm, _: Value| vm.state::<Permission>().get(vm).0.is_some(),
        "fork_to_run" => fork_to_run,
    });
}

pub fn allow_fork(vm: &mut Vm, care: ChildCare) {
    vm.state::<Permission>().get_mut(vm).0 = Some(care);
}

/// The child's id, or 0 in the child.
fn fork(vm: &mut Vm, _: Value) -> Result<i64> {
    ractor::check_may_fork(vm)?;
    let Some(care) = vm.state::<Permission>().get(vm).0 else {
        return Err(vm.error(vm.classes.not_implemented_error, "fork is not allowed by this interpreter's host"));
    };
    writers::flush_output(vm)?;
    // Other threads may have run meanwhile.
    ractor::check_may_fork(vm)?;
    vm.heap.come_to_rest();
    let child = outcome(vm, process::fork())?;
    if child == 0 {
        writers::discard_output(vm);
        forking::become_child(vm, care.end);
        ractor::forget_listeners(vm);
        random::forget_shared_generator(vm);
        signal::resume_delivery(vm);
        (care.start)(vm);
        require::forget_other_threads(vm)?;
    }
    Ok(child)
}

/// `fork` with a block. Whatever unwinds in the child ends it, be that a signal that comes before the block starts,
/// so that it never goes on with its parent's work.
fn fork_to_run(vm: &mut Vm, _: Value, block: Block) -> Result<Value> {
    let parent = std::process::id();
    let child = vm.call_primitive(primitive!("Process.fork"), &[]);
    let care = vm.state::<Permission>().get(vm).0;
    let Some(care) = care.filter(|_| std::process::id() != parent) else { return child };
    let result = child.and_then(|_| vm.call_block(block, &[])).map(drop).map_err(|unwind| match vm.peek(&unwind).0 {
        Jump::Raise | Jump::Terminate => unwind,
        _ => {
            vm.catch(unwind);
            vm.error(vm.classes.local_jump_error, "unexpected jump out of a forked child's block")
        }
    });
    (care.end)(vm, result)
}
