//! Leaving code early. Exceptions and jumps all travel as `Err(Unwind)`, and what they carry waits in the Vm.

use std::cell::Cell;

use crate::eval::{FRAMES, Frame, Vm};
use crate::object::Class;
use crate::text::watch::Stopped;
use crate::value::Value;

/// Says that the Vm is unwinding. Pass it on, or give it to `rescue` or `catch`.
#[derive(Debug)]
#[must_use]
pub struct Unwind(());

/// Only the Vm's own `Watch` fails, and that has begun to unwind.
impl From<Stopped> for Unwind {
    fn from(_: Stopped) -> Unwind {
        Unwind(())
    }
}

pub type Result<T> = std::result::Result<T, Unwind>;

/// Why the Vm is unwinding.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Jump {
    /// The value is an exception.
    #[default]
    Raise,
    /// `throw`. The value is the Array `[tag, result]`.
    Throw,
    /// A thread is being killed, or the host is stopping the program. Only `ensure` sees it.
    Terminate,
    /// `return`, or `next` in a block: the target frame returns the value.
    Leave,
    /// `break` in a block: the call that the target frame is making returns the value.
    Break,
    Redo,
    Retry,
    LoopBreak,
    LoopNext,
    LoopRedo,
}

#[derive(Default, Clone)]
pub(in crate::eval) struct Unwinding {
    pub jump: Cell<Jump>,
    /// The address of a frame, or zero.
    pub target: Cell<usize>,
    pub value: Cell<Value>,
}

/// An unwinding that has been set aside. Whoever has it must keep its value alive.
pub struct Suspended(Unwinding);

impl Unwinding {
    /// Ends the unwinding.
    #[inline(always)]
    pub fn take(&self) -> Value {
        self.value.replace(Value::NIL)
    }

    #[inline(always)]
    pub fn is(&self, jump: Jump, target: Frame) -> bool {
        self.target.get() == target.address() && self.jump.get() == jump
    }

    #[inline(always)]
    fn start(&self, jump: Jump, target: usize, value: Value) -> Unwind {
        self.jump.set(jump);
        self.target.set(target);
        self.value.set(value);
        Unwind(())
    }
}

impl Vm {
    #[inline(always)]
    pub(in crate::eval) fn jump_to(&self, jump: Jump, target: Frame, value: Value) -> Unwind {
        self.unwinding.start(jump, target.address(), value)
    }

    /// Starts a `Raise`, a `Throw` or a `Terminate`, leaving `value` as it is.
    pub fn unwind(&self, jump: Jump, value: Value) -> Unwind {
        self.unwinding.start(jump, 0, value)
    }

    /// What is unwinding.
    pub fn peek(&self, _unwind: &Unwind) -> (Jump, Value) {
        (self.unwinding.jump.get(), self.unwinding.value.get())
    }

    /// Stops whatever is unwinding.
    pub fn catch(&self, _unwind: Unwind) -> (Jump, Value) {
        (self.unwinding.jump.get(), self.unwinding.take())
    }

    /// Stops whatever is unwinding, so that other code can run before it goes on.
    pub fn suspend(&self, _unwind: Unwind) -> Suspended {
        let suspended = Suspended(self.unwinding.clone());
        self.unwinding.take();
        suspended
    }

    /// Goes on unwinding. The native method that suspended it must still be running.
    pub fn resume(&mut self, suspended: Suspended) -> Unwind {
        self.unwinding = suspended.0;
        Unwind(())
    }

    /// Stops an exception of `class`, and passes anything else on.
    pub fn rescue(&self, unwind: Unwind, class: Class) -> Result<Value> {
        match self.peek(&unwind) {
            (Jump::Raise, exception) if self.is_a(exception, class) => Ok(self.catch(unwind).1),
            _ => Err(unwind),
        }
    }

    /// Runs `cleanup` as an `ensure` clause does, after the code that gave `result`.
    #[inline]
    pub fn ensure<T>(&mut self, result: Result<T>, cleanup: impl FnOnce(&mut Vm) -> Result<()>) -> Result<T> {
        if result.is_ok() {
            return cleanup(self).and(result);
        }
        let saved = self.unwinding.clone();
        let outer_error = self.context.error.get();
        if saved.jump.get() == Jump::Raise {
            self.context.error.set(saved.value.get());
        }
        let cleaned = cleanup(self);
        self.context.error.set(outer_error);
        cleaned?;
        self.unwinding = saved;
        result
    }

    /// Raises an exception, giving it a backtrace and a cause if it has none.
    pub fn raise(&self, exception: Value) -> Unwind {
        if !exception.is_frozen() {
            let has_backtrace = self.variable(exception, "backtrace").is_some_and(|lines| !lines.is_nil());
            if !has_backtrace && FRAMES.get(self, exception).is_none() {
                FRAMES.set(self, exception, self.capture_backtrace(&self.context));
                if self.settings.keeps_failed_frames.get() {
                    self.keep_failed_frames(exception);
                }
            }
            self.give_cause(exception);
        }
        self.unwind(Jump::Raise, exception)
    }

    /// Makes `$!` the cause of `exception`, unless it has one or that would make a circle.
    pub fn give_cause(&self, exception: Value) {
        let cause = self.context.error.get();
        let causes = std::iter::successors(cause.non_nil(), |&cause| self.variable(cause, "cause")?.non_nil());
        if self.variable(exception, "cause").is_none() && causes.take(1 << 16).all(|cause| cause != exception) {
            self.set_variable(exception, "cause", cause);
        }
    }
}
