//! What the `balas` executable does with a program, from its settings to its exit status.

mod exit;
mod script;
mod settings;
mod timeout;

pub use exit::Exit;
pub use script::Script;
pub use settings::{Setting, Verbosity};

use crate::builtins;
use crate::eval::{Result, Vm};
pub use crate::syntax::LineLoop;

/// A Ruby interpreter with its core library.
pub struct Interpreter {
    vm: Box<Vm>,
}

impl Interpreter {
    /// Fails if the system refuses the address space for its stacks.
    pub fn new() -> Option<Interpreter> {
        let mut vm = Vm::bare()?;
        builtins::install(&mut vm);
        Some(Interpreter { vm })
    }

    /// Makes Ctrl-C and the other fatal signals raise exceptions here. Only for a host that owns its process.
    pub fn catch_signals(&mut self) {
        builtins::catch_fatal_signals(&self.vm);
    }

    /// Runs `body` as a whole program: then come the `at_exit` handlers, the flushing of output, and the
    /// report of an uncaught exception.
    pub fn run_program(&mut self, body: impl FnOnce(&mut Vm) -> Result<()>) -> Exit {
        self.vm.enter(|vm| {
            let result = body(vm);
            exit::finish(vm, result)
        })
    }
}
