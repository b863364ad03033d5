//! The two stacks that Ruby code runs on: the machine's, and one of frames.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Range;

use corosensei::stack::{Stack, StackPointer};

use crate::eval::{Frame, Vm};
use crate::object::Tracer;
use crate::platform::machine::{callee_saved_registers, stack_pointer};
use crate::platform::memory::{GUARD_BYTES, Mapping};
use crate::value::Value;

/// Kept free below the limit, for the handlers of one scope and for native code that doesn't check.
const MARGIN: usize = 224 << 10;
/// The stack of frames runs out first, at about 45,000 small ones.
const MAIN_FRAME_BYTES: usize = 4 << 20;
const MAIN_MACHINE_BYTES: usize = 64 << 20;

/// One mapping: a guard, the machine stack, and the frames. Both stacks grow downward.
pub struct Stacks {
    mapping: Mapping,
    machine_bytes: usize,
}

impl Stacks {
    /// Both sizes are multiples of `GUARD_BYTES`, and are what Ruby code can use.
    pub fn new(machine_bytes: usize, frame_bytes: usize) -> Option<Stacks> {
        let mapping = Mapping::new(GUARD_BYTES + MARGIN + machine_bytes + frame_bytes)?;
        mapping.guard(0).then_some(Stacks { mapping, machine_bytes: MARGIN + machine_bytes })
    }

    pub(in crate::eval) fn for_main() -> Option<Stacks> {
        Stacks::new(MAIN_MACHINE_BYTES, MAIN_FRAME_BYTES)
    }

    /// The machine stack, for a coroutine to run on. The result must not outlive `self`.
    pub fn machine(&self) -> MachineStack {
        let start = self.mapping.range().start;
        MachineStack(start..start + GUARD_BYTES + self.machine_bytes)
    }
}

pub struct MachineStack(Range<usize>);

// SAFETY: the range is mapped and aligned, and starts with a guard.
unsafe impl Stack for MachineStack {
    fn base(&self) -> StackPointer {
        StackPointer::new(self.0.end).expect("nothing is mapped at zero")
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.0.start).expect("nothing is mapped at zero")
    }
}

/// What each fiber has of its own. Switching fibers swaps the Vm's.
pub struct Context {
    /// The innermost frame.
    pub(in crate::eval) frame: Frame,
    /// Where frames may be. Its start is also the top of the machine stack.
    pub(in crate::eval) frames: Range<usize>,
    pub(in crate::eval) machine_limit: usize,
    /// The object that owns the stacks, or nil for the main ones.
    pub owner: Value,
    /// `$!`.
    pub error: Cell<Value>,
    /// What `guard_recursion` is inside of, as a hidden Hash, or nil.
    pub(in crate::eval) recursion: Value,
    /// Whether a native file of the library is being loaded, which nothing may interrupt.
    pub(in crate::eval) is_loading_native_file: bool,
}

impl Context {
    pub fn new(stacks: &Stacks, owner: Value) -> Context {
        let machine = stacks.machine().0;
        let frames = machine.end..stacks.mapping.range().end;
        Context {
            // SAFETY: the frames' part of the mapping is unused.
            frame: unsafe { Frame::bottom(frames.end) },
            frames,
            machine_limit: machine.start + GUARD_BYTES + MARGIN,
            owner,
            error: Cell::default(),
            recursion: Value::NIL,
            is_loading_native_file: false,
        }
    }

    /// Innermost first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> + use<> {
        std::iter::successors(Some(self.frame), |frame| frame.caller())
    }

    /// How much of both stacks is in use.
    pub(in crate::eval) fn used_bytes(&self, stack_pointer: usize) -> usize {
        self.frames.start.saturating_sub(stack_pointer) + (self.frames.end - self.frame.address())
    }

    /// Shows what is on neither stack.
    pub fn trace_state(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.owner, self.error.get(), self.recursion]);
    }

    /// Shows the frames, and the machine stack from `stack_pointer` up, if that is inside it.
    pub fn trace(&self, stack_pointer: usize, tracer: &mut Tracer) {
        self.trace_state(tracer);
        self.frames().for_each(|frame| frame.trace(tracer));
        if (self.machine_limit - MARGIN..self.frames.start).contains(&stack_pointer) {
            let words = (self.frames.start - stack_pointer) / size_of::<usize>();
            // SAFETY: this part of the mapping is readable, and any bits are a valid usize.
            tracer.0.visit_words(unsafe { std::slice::from_raw_parts(stack_pointer as *const usize, words) });
        }
    }
}

/// The registers and the stack pointer of the code that asked for a collection. Taking them before
/// the collector's own calls keeps what those leave on the stack out of the scan.
#[derive(Clone, Copy)]
pub struct MachineState {
    pub registers: [usize; 12],
    pub stack_pointer: usize,
}

impl MachineState {
    #[inline(always)]
    pub fn here() -> MachineState {
        MachineState { registers: callee_saved_registers(), stack_pointer: stack_pointer() }
    }
}

impl Vm {
    /// Runs `body` on the Vm's own machine stack, which is the only place where Ruby code may run.
    pub fn enter<R>(&mut self, body: impl FnOnce(&mut Vm) -> R) -> R {
        if (self.context.machine_limit - MARGIN..self.context.frames.start).contains(&stack_pointer()) {
            return body(self);
        }
        self.rearm();
        corosensei::on_stack(self.main_stacks.machine(), || body(self))
    }

    /// Points the alarm at the current context's stack. Call it after each switch.
    pub fn rearm(&self) {
        self.heap.alarm.rearm(self.context.machine_limit);
    }
}
