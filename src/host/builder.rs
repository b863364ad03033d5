//! Making an interpreter.

use std::time::Duration;

use super::{Error, Result, Ruby, exit, function, limits};
use crate::eval::Vm;
use crate::{corelib, stdlib};

/// The settings of a new interpreter. [`Ruby::builder`] makes one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    heap_limit: Option<usize>,
    time_limit: Option<Duration>,
    is_sandboxed: bool,
    captures_output: bool,
    allows_fork: bool,
}

impl Builder {
    /// Raises NoMemoryError when the objects, and the contents of Strings, Arrays and Hashes, need more bytes.
    /// Ruby code can't raise the limit, and a call that keeps rescuing the error fails with it.
    pub fn heap_limit(self, bytes: usize) -> Builder {
        Builder { heap_limit: Some(bytes), ..self }
    }

    /// Stops any one call from the host that takes longer. Ruby code can't rescue that.
    pub fn time_limit(self, limit: Duration) -> Builder {
        Builder { time_limit: Some(limit), ..self }
    }

    /// Leaves out files, processes, signals, standard input and the environment.
    pub fn sandbox(self) -> Builder {
        Builder { is_sandboxed: true, ..self }
    }

    /// Keeps what is written to standard output and standard error, for [`Ruby::take_stdout`] and [`Ruby::take_stderr`].
    pub fn capture_output(self) -> Builder {
        Builder { captures_output: true, ..self }
    }

    /// Lets Ruby code `fork`, unless it is in a [`sandbox`](Builder::sandbox). The child is a copy of the host with
    /// only the calling thread, so no other thread may hold a lock that the child needs.
    ///
    /// The child of `fork { }` ends with its block. Without a block it returns to the host, as its parent does.
    pub fn allow_fork(self) -> Builder {
        Builder { allows_fork: true, ..self }
    }

    /// Fails if the system refuses the memory.
    pub fn build(&self) -> Result<Ruby<'static>> {
        let mut vm = Vm::bare().ok_or_else(|| Error::new("NoMemoryError", "failed to allocate memory"))?;
        corelib::install(&mut vm);
        vm.library.extensions = stdlib::EXTENSIONS;
        function::install(&vm);
        if self.captures_output {
            corelib::capture_output(&vm);
        }
        if self.is_sandboxed {
            corelib::confine(&mut vm);
            corelib::release_input(&vm);
        } else if self.allows_fork {
            corelib::allow_fork(&mut vm, corelib::ChildCare { start: limits::restart_clock, end: exit::end_child });
        }
        // A Ractor has a heap and a standard output of its own, and runs on between the host's calls.
        let bars_to_ractors = [
            (self.is_sandboxed, "a sandbox"),
            (self.heap_limit.is_some(), "a heap limit"),
            (self.time_limit.is_some(), "a time limit"),
            (self.captures_output, "captured output"),
        ];
        if let Some((_, reason)) = bars_to_ractors.into_iter().find(|bar| bar.0) {
            corelib::refuse_ractors(&mut vm, reason);
        }
        if let Some(bytes) = self.heap_limit {
            vm.heap.pacing.highest_limit.set(bytes);
            vm.heap.pacing.set_limit(bytes);
        }
        Ok(Ruby::owning(vm, self.time_limit))
    }
}
