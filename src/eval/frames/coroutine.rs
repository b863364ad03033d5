//! Coroutines: stacks of their own for Fibers and Threads to run on.
//!
//! Any coroutine may switch to any other. Underneath, each is resumed from the main stack, which waits
//! in `dispatch` while the others run.
//!
//! A *parked* coroutine holds its Context, and shows the collector its frames and its machine stack.
//! One that nothing refers to is never unwound: its stacks are simply used again. An open Env refers
//! to the coroutine that its frame is on, so that happens only when nothing points into them.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell, UnsafeCell};
use std::hint::black_box;
use std::rc::Rc;

use corosensei::{CoroutineResult, Yielder};

use super::stacks::{MachineStack, Slack};
use crate::eval::{Cause, Context, Stacks, Vm};
use crate::object::{Data, Gc, RefField, Tracer};
use crate::platform::machine::callee_saved_registers;
use crate::platform::memory::{Mapping, address_space_limit};
use crate::value::Value;

/// What a shallow coroutine's stacks cost, page tables included. They are charged in multiples of it.
const STACK_CHARGE: usize = 32 << 10;
/// Enough to reuse all the stacks that are abandoned between two collections.
const MOST_SPARE_STACKS: usize = 320;

#[derive(Clone, Copy)]
pub enum StackSize {
    Fiber,
    Thread,
}

impl StackSize {
    fn map(self) -> Option<Rc<Stacks>> {
        match self {
            StackSize::Fiber => Stacks::new(1504 << 10, 256 << 10),
            StackSize::Thread => Stacks::new(16 << 20, 1280 << 10),
        }
    }
}

type Shelf = Rc<RefCell<Vec<Rc<Stacks>>>>;

/// Stacks that wait to be used again, by size. A major collection gives them back to the system.
#[derive(Default)]
struct SpareStacks([Shelf; 2]);

impl Data for SpareStacks {
    const NAME: &'static str = "spare stacks";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn forget_dead(&mut self, major: bool) {
        if major {
            self.0 = Default::default();
        }
    }
}

/// The Vm goes along with each switch, so the compiler knows that the other side may change it.
type Request = (*mut Vm, Coroutine);

struct Machine {
    inner: corosensei::Coroutine<*mut Vm, Request, Request, MachineStack>,
    stacks: Rc<Stacks>,
    shelf: std::rc::Weak<RefCell<Vec<Rc<Stacks>>>>,
}

impl Drop for Machine {
    fn drop(&mut self) {
        // SAFETY: nothing points into the stack any more, so what is on it can be forgotten.
        unsafe { self.inner.force_reset() };
        if let Some(shelf) = self.shelf.upgrade().filter(|shelf| shelf.borrow().len() < MOST_SPARE_STACKS) {
            self.stacks.vacate();
            shelf.borrow_mut().push(self.stacks.clone());
        }
    }
}

/// The default one stands for the main stack.
#[derive(Default)]
pub struct CoroutineData {
    /// None while it runs, and when it has finished.
    parked: RefField<Option<Context>>,
    /// None for the main stack, and when it has finished. Only `dispatch` uses it.
    machine: UnsafeCell<Option<Machine>>,
    yielder: Cell<Option<*const Yielder<*mut Vm, Request>>>,
    charge: Cell<usize>,
}

pub type Coroutine = Gc<CoroutineData>;

impl Data for CoroutineData {
    const NAME: &'static str = "stack";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        if let Some(context) = &*self.parked.borrow() {
            context.trace(context.stacks.parked_at.get().unwrap_or(0), tracer);
        }
    }

    fn buffer_bytes(&self) -> usize {
        self.charge.get()
    }
}

impl Coroutine {
    /// Shows `read` the coroutine's Context, unless it has finished.
    pub fn with_context<R>(self, vm: &Vm, read: impl FnOnce(&Context) -> R) -> Option<R> {
        if self == vm.current_coroutine() { Some(read(&vm.context)) } else { self.parked.borrow().as_ref().map(read) }
    }

    fn park(self, context: Context) {
        *self.field_mut(|coroutine| &coroutine.parked) = Some(context);
    }

    fn set_charge(self, vm: &Vm, bytes: usize) {
        self.charge.set(bytes);
        self.recharge(vm);
    }
}

impl Vm {
    /// A coroutine that runs `body` when it is first switched to, and then switches for good to what
    /// that returns. Fails if the system refuses the stacks even after a collection.
    pub fn new_coroutine(&mut self, size: StackSize, body: fn(&mut Vm) -> Coroutine) -> Option<Coroutine> {
        let stacks = self.find_stacks(size).or_else(|| {
            self.collect(true, Cause::Limit);
            self.find_stacks(size)
        })?;
        let inner = corosensei::Coroutine::with_stack(stacks.machine(), move |yielder, pointer: *mut Vm| {
            // SAFETY: whoever passed the Vm doesn't use it until it is passed back.
            let vm = unsafe { &mut *pointer };
            vm.current_coroutine().yielder.set(Some(yielder));
            let next = body(vm);
            vm.adopt_context(next);
            (std::ptr::from_mut(vm), next)
        });
        let coroutine = self.new_internal(CoroutineData { charge: Cell::new(STACK_CHARGE), ..Default::default() });
        coroutine.park(Context::new(&stacks, coroutine.into()));
        self.count_slack(&stacks);
        let shelf = Rc::downgrade(&self.state::<SpareStacks>().get(self).0[size as usize]);
        // SAFETY: nothing else has the coroutine yet.
        unsafe { *coroutine.machine.get() = Some(Machine { inner, stacks, shelf }) };
        Some(coroutine)
    }

    fn find_stacks(&self, size: StackSize) -> Option<Rc<Stacks>> {
        let spare = self.state::<SpareStacks>().get(self).0[size as usize].borrow_mut().pop();
        // Stacks must leave the heap the address space to reach its limit.
        let leaves_room = |limit: usize| {
            let unused = self.heap.pacing.limit().saturating_sub(self.heap.total_bytes());
            Mapping::new(unused + limit / 4).is_some()
        };
        let stacks = spare.or_else(|| size.map().filter(|_| address_space_limit().is_none_or(leaves_room)))?;
        stacks.prepare().then_some(stacks)
    }

    #[cold]
    fn count_slack(&mut self, stacks: &Rc<Stacks>) {
        if stacks.has_uncounted_bytes() {
            self.state::<Slack>().get_mut(self).count(stacks);
        }
    }

    pub fn current_coroutine(&self) -> Coroutine {
        self.context.owner.cast().unwrap_or_else(|| self.state())
    }

    /// Parks the running coroutine and runs `target`, which is parked. Returns when something switches back.
    #[inline(never)]
    pub fn switch_to(&mut self, target: Coroutine) {
        // What the callers hold is in these, or has been saved above them.
        let registers = callee_saved_registers();
        let (current, stack_pointer) = (self.current_coroutine(), black_box(&registers).as_ptr() as usize);
        let depth = self.context.used_bytes(stack_pointer);
        if depth > current.charge.get() && self.context.owner != Value::NIL {
            current.set_charge(self, depth.next_multiple_of(STACK_CHARGE));
        }
        if self.context.stacks.has_uncounted_bytes() && self.context.owner != Value::NIL {
            self.count_slack(&self.context.stacks.clone());
        }
        self.context.stacks.parked_at.set(Some(stack_pointer));
        current.park(self.adopt_context(target));
        match current.yielder.get() {
            // SAFETY: the yielder is on the running stack.
            Some(yielder) => _ = unsafe { (*yielder).suspend((self, target)) },
            None => self.dispatch(current, target),
        }
        black_box(&registers);
    }

    /// Takes on the Context of `target`, and returns the one that it replaces.
    #[inline]
    fn adopt_context(&mut self, target: Coroutine) -> Context {
        let context = target.parked.take().expect("only a parked coroutine is switched to");
        context.resume();
        let previous = std::mem::replace(&mut self.context, context);
        self.rearm();
        previous
    }

    /// Runs coroutines, starting with `next`, until one asks for the `main` stack.
    #[inline]
    fn dispatch(&mut self, main: Coroutine, mut next: Coroutine) {
        while next != main {
            // SAFETY: this is the only user, and the Vm's Context keeps the coroutine alive while it runs.
            let machine = unsafe { &mut *next.machine.get() };
            next = match machine.as_mut().expect("a parked coroutine has a stack").inner.resume(self) {
                CoroutineResult::Yield((_, target)) => target,
                CoroutineResult::Return((_, target)) => {
                    *machine = None;
                    next.set_charge(self, 0);
                    target
                }
            };
        }
    }
}
