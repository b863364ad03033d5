//! The evaluator's side of the profilers: reading stacks at moments that are not safepoints.
//!
//! Safepoints come before calls, so by the time one is reached, the method that took the time has returned. A tick
//! therefore copies the top of the stack of frames, without following any pointer, and the safepoint makes sense of
//! that *glimpse*. The copy may have a frame that was half written, so none of its words is trusted.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use super::frame::{HEADER_BYTES, STEP_OFFSETS};
use crate::eval::calls::signature::Signature;
use crate::eval::{Context, Cref, CrefKind, Frame, Method, Vm};
use crate::object::node::Node;
use crate::object::node::ast::Scope;
use crate::platform::ticker::{Interval, Tick, Ticker};
use crate::value::Value;

/// Room for about 25 frames. If more return before the next call, the time goes to the frame that makes it.
const GLIMPSE_WORDS: usize = 256;

/// When a profiler is called, besides at the safepoints that it rings for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    CollectionStarts,
    CollectionEnds,
    /// The current thread is about to wait, give way or end.
    ThreadStops,
    /// A thread has become the current one, and is about to be switched to.
    ThreadResumes,
}

pub type MomentHandler = fn(&mut Vm, Moment);

/// What a profile needs of one frame. None of these objects ever moves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    /// Nil for a native method, as is `site`.
    pub scope: Value,
    /// A Method or a Cref. Nil for a block that runs with another `self`, whose Cref is new each time.
    pub context: Value,
    pub site: Value,
}

impl Step {
    fn new(scope: Value, context: Value, site: Value) -> Step {
        let is_fleeting = |cref: Cref| matches!(cref.kind, CrefKind::ClassEval | CrefKind::InstanceEval);
        let context = if context.cast().is_some_and(is_fleeting) { Value::NIL } else { context };
        Step { scope, context, site }
    }

    fn of(frame: Frame) -> Step {
        match frame.scope() {
            Some(scope) => Step::new(scope.into(), frame.context(), frame.site.get().into()),
            None => Step { scope: Value::NIL, context: frame.context(), site: Value::NIL },
        }
    }
}

impl Context {
    /// Innermost first.
    pub fn steps(&self) -> impl Iterator<Item = Step> + use<> {
        self.frames().map(Step::of)
    }
}

/// Lets the allocator's sampler see the running stack. It must not outlive its Vm.
#[derive(Clone, Copy)]
pub struct Peephole(*const Context);

impl Peephole {
    pub fn with_context<R>(self, read: impl FnOnce(&Context) -> R) -> R {
        // SAFETY: the Vm is boxed, so its Context stays put, and nothing allocates while that is being replaced.
        read(unsafe { &*self.0 })
    }
}

struct Glimpse {
    /// The address of the innermost frame, and the words from there up.
    start: Cell<usize>,
    length: Cell<usize>,
    words: [Cell<usize>; GLIMPSE_WORDS],
}

impl Glimpse {
    /// A signal's handler calls this, perhaps halfway through a switch of stacks.
    fn take(&self, context: &Context) {
        let (start, extent) = (context.frame.address(), context.frame_extent());
        let length = if extent.contains(&start) { (extent.end - start) / size_of::<usize>() } else { 0 };
        self.start.set(start);
        self.length.set(length.min(GLIMPSE_WORDS));
        for (index, word) in self.words.iter().take(length).enumerate() {
            // SAFETY: a stack is mapped from its innermost frame up, and any bits are a valid usize.
            word.set(unsafe { (start as *const usize).add(index).read_volatile() });
        }
    }

    fn word_at(&self, address: usize) -> Option<usize> {
        let index = (address - self.start.get()) / size_of::<usize>();
        self.words[..self.length.get()].get(index).map(Cell::get)
    }

    /// The frame that was at `address`, and its size.
    fn frame_at(&self, vm: &Vm, address: usize) -> Option<(Step, usize)> {
        let [scope, context, site] = STEP_OFFSETS.map(|offset| self.word_at(address + offset));
        let object = |word: Option<usize>| vm.heap.object_for_word(word?);
        let context = object(context).filter(|context| context.is::<Method>() || context.is::<Cref>())?;
        if scope? == 0 {
            return Some((Step::new(Value::NIL, context, Value::NIL), HEADER_BYTES));
        }
        let scope = Node::of(object(scope)?)?.cast::<Scope>()?;
        let site = Node::of(object(site)?)?;
        let bytes = Signature::of(scope).frame_bytes();
        (bytes > 0).then(|| (Step::new(scope.into(), context, site.into()), bytes))
    }

    /// The frames that have returned since, and the one that went on from there, are read from the copy. The rest
    /// have not changed.
    fn steps(&self, vm: &Vm) -> Option<Vec<Step>> {
        let (mut address, mut steps) = (self.start.get(), Vec::new());
        loop {
            let (step, bytes) = self.frame_at(vm, address)?;
            let is_still_there = address >= vm.frame().address();
            steps.push(step);
            address += bytes;
            if is_still_there {
                break;
            }
        }
        let mut callers = vm.context.frames().skip_while(|frame| frame.address() < address).peekable();
        let is_joined = callers.peek()?.address() == address;
        steps.extend(callers.map(Step::of));
        is_joined.then_some(steps)
    }
}

/// Looks at a Vm's running stack at each tick. It must not outlive the Vm.
pub struct StackWatch {
    pub ticker: Ticker,
    glimpse: Rc<Glimpse>,
}

impl StackWatch {
    /// The stack at the time of `tick`, as far as it is known, innermost first.
    pub fn steps_at(&self, vm: &Vm, tick: Tick) -> Vec<Step> {
        let glimpsed = if tick.was_seen { self.glimpse.steps(vm) } else { None };
        glimpsed.unwrap_or_else(|| vm.context.steps().collect())
    }
}

impl Vm {
    pub fn peephole(&self) -> Peephole {
        Peephole(&raw const self.context)
    }

    /// The alarm then rings for `Reason::SAMPLE` at each tick.
    pub fn watch_stack(&self, interval: Interval) -> io::Result<StackWatch> {
        let words = [const { Cell::new(0) }; GLIMPSE_WORDS];
        let glimpse = Rc::new(Glimpse { start: Cell::new(0), length: Cell::new(0), words });
        let (copy, peephole) = (glimpse.clone(), self.peephole());
        let look = Box::new(move || peephole.with_context(|context| copy.take(context)));
        // SAFETY: `look` only copies words.
        let ticker = unsafe { Ticker::start(interval, self.heap.alarm.clone(), look) }?;
        Ok(StackWatch { ticker, glimpse })
    }

    /// Tells the profiler of time, if one is running.
    #[inline]
    pub fn announce(&mut self, moment: Moment) {
        if let Some(handler) = self.moment_handler {
            handler(self, moment);
        }
    }
}
