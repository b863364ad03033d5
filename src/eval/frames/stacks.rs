//! The two stacks that Ruby code runs on: the machine's, and one of frames.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::{Rc, Weak};

use corosensei::stack::StackPointer;

use crate::eval::{Frame, Vm};
use crate::object::{Data, Tracer};
use crate::platform::machine::{Registers, callee_saved_registers, stack_pointer};
use crate::platform::memory::{address_space_limit, exhausted, guard_bytes};
use crate::platform::stack::Stack;
use crate::value::Value;

/// Kept free below the limit, for the handlers of one scope and for native code that doesn't check.
const MARGIN: usize = 224 << 10;
/// The stack of frames runs out first, at about 45,000 small ones.
const MAIN_FRAME_BYTES: usize = 4 << 20;
const MAIN_MACHINE_BYTES: usize = 64 << 20;
/// What Ruby code can use of an elastic machine stack before it first grows.
const FIRST_MACHINE_BYTES: usize = 64 << 10;
/// A switch pushes a little below the stack pointer that it records.
const SWITCH_BYTES: usize = 2 << 10;

/// The machine stack, and above it the frames. Both grow downward.
pub struct Stacks {
    machine: Stack,
    frames: Stack,
    /// The lowest address in use on the machine stack, or None while code runs on it.
    pub(super) parked_at: Cell<Option<usize>>,
    /// How much of the machine stack `Slack` has counted.
    counted_bytes: Cell<usize>,
}

impl Stacks {
    /// The sizes are what Ruby code can use.
    pub fn new(machine_bytes: usize, frame_bytes: usize) -> Option<Rc<Stacks>> {
        let sizes = [MARGIN + machine_bytes, frame_bytes];
        Stack::elastic_pair(sizes).or_else(|| Stack::rigid_pair(sizes)).map(Stacks::of)
    }

    pub(in crate::eval) fn for_main() -> Option<Rc<Stacks>> {
        Stack::rigid_pair([MARGIN + MAIN_MACHINE_BYTES, MAIN_FRAME_BYTES]).map(Stacks::of)
    }

    fn of([machine, frames]: [Stack; 2]) -> Rc<Stacks> {
        Rc::new(Stacks { machine, frames, parked_at: Cell::new(None), counted_bytes: Cell::new(0) })
    }

    /// Notes that nothing is on them.
    pub(super) fn vacate(&self) {
        self.parked_at.set(Some(self.machine.extent().end));
    }

    /// Makes stacks that nothing is on ready for a coroutine. False if the system refuses.
    pub(super) fn prepare(&self) -> bool {
        self.vacate();
        self.machine.reach(self.machine.extent().end - FIRST_MACHINE_BYTES - MARGIN)
    }

    /// The machine stack, for a coroutine to run on. The result must not outlive `self`.
    pub fn machine(&self) -> MachineStack {
        let extent = self.machine.extent();
        MachineStack(extent.start - guard_bytes()..extent.end)
    }

    /// Whether the machine stack has grown since `Slack` counted it.
    #[inline]
    pub(super) fn has_uncounted_bytes(&self) -> bool {
        self.machine.mapped().len() > self.counted_bytes.get()
    }
}

/// The address space that parked machine stacks have mapped and don't use: their margins at least.
/// When the process has a limit, the oldest give theirs back until they next run.
#[derive(Default)]
pub(super) struct Slack {
    holders: VecDeque<(Weak<Stacks>, usize)>,
    total_bytes: usize,
}

impl Data for Slack {
    const NAME: &'static str = "stack slack";

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Slack {
    #[cold]
    pub(super) fn count(&mut self, stacks: &Rc<Stacks>) {
        let mapped_bytes = stacks.machine.mapped().len();
        let added_bytes = mapped_bytes - stacks.counted_bytes.replace(mapped_bytes);
        let Some(limit) = address_space_limit() else { return };
        while self.total_bytes + added_bytes > limit / 16
            && let Some((oldest, bytes)) = self.holders.pop_front()
        {
            self.total_bytes -= bytes;
            let Some(oldest) = oldest.upgrade() else { continue };
            if let Some(stack_pointer) = oldest.parked_at.get() {
                // SAFETY: nothing runs on it before `Context::resume`.
                unsafe { oldest.machine.trim(stack_pointer - SWITCH_BYTES) };
            }
            oldest.counted_bytes.set(0);
        }
        self.holders.push_back((Rc::downgrade(stacks), added_bytes));
        self.total_bytes += added_bytes;
    }
}

/// Maps `stack` down to `address`, and if it can to twice its size. False if `address` is out of its reach.
fn grow(stack: &Stack, address: usize) -> bool {
    let (mapped, floor) = (stack.mapped(), stack.extent().start);
    let doubled = (mapped.start - mapped.len()).max(floor);
    address >= floor && (stack.reach(doubled.min(address)) || stack.reach(address))
}

pub struct MachineStack(Range<usize>);

// SAFETY: the range is aligned, and what is not mapped of it, its start at least, is a guard.
unsafe impl corosensei::stack::Stack for MachineStack {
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
    /// How far down each stack can be used without growing it.
    pub(in crate::eval) frame_limit: usize,
    machine_limit: Cell<usize>,
    pub(super) stacks: Rc<Stacks>,
    /// The object that owns the stacks, or nil for the main ones.
    pub owner: Value,
    /// `$!`.
    pub error: Cell<Value>,
    /// What `guard_recursion` is inside of, as a hidden Hash, or nil.
    pub(in crate::eval) recursion: Value,
    /// The method or file that the fiber's block was written in, whose `$~` and `$_` the fiber has copies of.
    pub(in crate::eval) root_home: Option<super::env::Env>,
    /// Whether a native file of the library is being loaded, which nothing may interrupt.
    pub(in crate::eval) is_loading_native_file: bool,
}

impl Context {
    pub fn new(stacks: &Rc<Stacks>, owner: Value) -> Context {
        let frames = stacks.frames.mapped();
        Context {
            // SAFETY: the stack of frames is unused.
            frame: unsafe { Frame::bottom(frames.end) },
            frame_limit: frames.start,
            machine_limit: Cell::new(stacks.machine.mapped().start + MARGIN),
            stacks: stacks.clone(),
            owner,
            error: Cell::default(),
            recursion: Value::NIL,
            is_loading_native_file: false,
            root_home: None,
        }
    }

    /// Innermost first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> + use<> {
        std::iter::successors(Some(self.frame), |frame| frame.caller())
    }

    /// The addresses that its frames can have.
    pub(super) fn frame_extent(&self) -> Range<usize> {
        self.stacks.frames.extent()
    }

    /// Whether `frame` is on this stack.
    #[inline]
    pub(in crate::eval) fn holds(&self, frame: Frame) -> bool {
        self.stacks.frames.extent().contains(&frame.address())
    }

    /// Whether the machine stack has `bytes` to spare, once it has grown if need be.
    #[inline]
    pub(in crate::eval) fn has_machine_room(&self, bytes: usize) -> bool {
        stack_pointer() >= self.machine_limit.get() + bytes || self.grow_machine_stack(bytes)
    }

    #[cold]
    #[inline(never)]
    fn grow_machine_stack(&self, bytes: usize) -> bool {
        let has_grown = grow(&self.stacks.machine, stack_pointer().saturating_sub(bytes + MARGIN));
        self.machine_limit.set(self.stacks.machine.mapped().start + MARGIN);
        has_grown
    }

    /// Whether a frame of `bytes` can be pushed, once its stack has grown if need be.
    pub(in crate::eval) fn has_frame_room(&mut self, bytes: usize) -> bool {
        let address = self.frame.address().saturating_sub(bytes);
        if address < self.frame_limit && grow(&self.stacks.frames, address) {
            self.frame_limit = self.stacks.frames.mapped().start;
        }
        address >= self.frame_limit
    }

    /// Takes back what `Slack` may have unmapped while it was parked.
    #[inline]
    pub(super) fn resume(&self) {
        self.stacks.parked_at.set(None);
        if !self.stacks.machine.reach(self.machine_limit.get() - MARGIN) {
            // New stacks are refused while a quarter of the address space is still free.
            exhausted(Layout::new::<[u8; MARGIN]>());
        }
    }

    /// How much of both stacks is in use.
    pub(in crate::eval) fn used_bytes(&self, stack_pointer: usize) -> usize {
        let machine_bytes = self.stacks.machine.extent().end.saturating_sub(stack_pointer);
        machine_bytes + (self.stacks.frames.extent().end - self.frame.address())
    }

    /// Shows what is on neither stack.
    pub fn trace_state(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.owner, self.error.get(), self.recursion]);
    }

    /// Shows the frames, and the machine stack from `stack_pointer` up, if that is inside it.
    pub fn trace(&self, stack_pointer: usize, tracer: &mut Tracer) {
        self.trace_state(tracer);
        self.frames().for_each(|frame| frame.trace(tracer));
        let machine = self.stacks.machine.mapped();
        if machine.contains(&stack_pointer) {
            let words = (machine.end - stack_pointer) / size_of::<usize>();
            // SAFETY: this part of the mapping is readable, and any bits are a valid usize.
            tracer.0.visit_words(unsafe { std::slice::from_raw_parts(stack_pointer as *const usize, words) });
        }
    }
}

/// The registers and the stack pointer of the code that asked for a collection. Taking them before
/// the collector's own calls keeps what those leave on the stack out of the scan.
#[derive(Clone, Copy)]
pub struct MachineState {
    pub registers: Registers,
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
        if self.context.stacks.machine.mapped().contains(&stack_pointer()) {
            return body(self);
        }
        self.rearm();
        corosensei::on_stack(self.main_stacks.machine(), || body(self))
    }

    /// Points the alarm at the current context's stack. Call it after each switch.
    pub fn rearm(&self) {
        self.heap.alarm.rearm(self.context.machine_limit.get());
    }
}
