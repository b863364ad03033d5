//! Captured frames.
//!
//! An Env is *open* while its frame runs, and points at the stack. When the frame returns it is copied
//! to the heap, and the Env points there. So a frame costs nothing extra until something captures it.

use super::frame::{Entry, NESTED, OWNS_SPECIALS, THROUGH_ENV};
use crate::eval::calls::signature::Signature;
use crate::eval::{Call, Cref, Frame, Proc, Vm};
use crate::object::node::Source;
use crate::object::node::ast::ScopeKind;
use crate::object::{Data, Field, Gc, Space, Tracer};
use crate::value::Value;

pub struct EnvData {
    frame: Field<Frame>,
    /// What keeps the frame's memory: the owner of its stack, or the empty Array whose room it is in.
    keeper: Field<Value>,
    /// `$~` and `$_`.
    specials: [Field<Value>; 2],
}

pub type Env = Gc<EnvData>;

impl Data for EnvData {
    const NAME: &'static str = "env";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.keeper.get(), self.specials[0].get(), self.specials[1].get()]);
        self.frame.get().trace(tracer);
    }
}

impl EnvData {
    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.frame.get()
    }
}

impl Env {
    /// The link for a frame nested in this one.
    #[inline(always)]
    pub(in crate::eval) fn link(self) -> usize {
        self.value().bits() as usize | THROUGH_ENV
    }

    /// Moves the frame to the heap, as it returns.
    #[inline(never)]
    pub(in crate::eval) fn close(self, space: &Space) {
        let (frame, keeper) = self.frame().copy_to_heap(space);
        self.set_field(|env| &env.frame, frame);
        self.set_field(|env| &env.keeper, keeper.into());
    }
}

const LAST_MATCH: usize = 0;
const LAST_LINE: usize = 1;

impl Frame {
    /// The Env of a frame on the running stack that runs Ruby code. Its links are rewritten so that
    /// nothing that it reaches points into a stack.
    pub fn capture(self, vm: &Vm) -> Env {
        if let Some(env) = self.env.get() {
            return env;
        }
        if !vm.context.has_machine_room(0) {
            self.capture_links(vm);
        }
        match self.outer() {
            Some(outer) => self.link.set(outer.capture(vm).link()),
            None => {
                let block = self.keep_block(vm);
                if let Some(slot) = self.scope().and_then(Signature::deferred_block_slot) {
                    self.locals()[slot].set_while_running(block.into());
                }
            }
        }
        let env = vm.new_internal(EnvData {
            frame: Field::new(self),
            keeper: Field::new(vm.context.owner),
            specials: Default::default(),
        });
        self.env.set(Some(env));
        env
    }

    /// The frame around this one, or the one that is passing its block, unless that has been captured.
    fn uncaptured_link(self) -> Option<Frame> {
        let linked = self.outer().or_else(|| self.block()?.frame())?;
        linked.env.get().is_none().then_some(linked)
    }

    /// Blocks that yield to blocks make a chain as long as the stack, so when there is no room to recurse it is
    /// captured from its far end.
    #[cold]
    fn capture_links(self, vm: &Vm) {
        let chain: Vec<Frame> =
            std::iter::successors(self.uncaptured_link(), |frame| frame.uncaptured_link()).collect();
        for frame in chain.into_iter().rev() {
            frame.capture(vm);
        }
    }

    /// The block of a frame that is not nested, as the same Proc each time.
    pub(in crate::eval) fn keep_block(self, vm: &Vm) -> Option<Proc> {
        let proc = self.block().map(|block| block.to_proc(vm));
        self.link.set(Call::with(proc.map(Into::into)).word());
        proc
    }

    /// Whatever was written in the same method as a fiber's block shares that block's `$~` while that fiber runs it.
    fn owner_of_specials(mut self, vm: &Vm) -> Frame {
        while let Some(outer) = self.outer() {
            if self.has(OWNS_SPECIALS) {
                return self;
            }
            self = outer;
        }
        if vm.context.root_home.is_none() || vm.context.root_home != self.env.get() {
            return self;
        }
        vm.context.frames().filter(|frame| frame.scope().is_some() && frame.has(OWNS_SPECIALS)).last().unwrap_or(self)
    }

    fn special(self, vm: &Vm, index: usize) -> Value {
        self.owner_of_specials(vm).env.get().map_or(Value::NIL, |env| env.specials[index].get())
    }

    fn set_special(self, vm: &Vm, index: usize, value: Value) {
        if self.special(vm, index) != value {
            let env = self.owner_of_specials(vm).capture(vm);
            env.set_field(|env| &env.specials[index], value);
        }
    }

    /// `$~`.
    pub fn last_match(self, vm: &Vm) -> Value {
        self.special(vm, LAST_MATCH)
    }

    pub fn set_last_match(self, vm: &Vm, value: Value) {
        self.set_special(vm, LAST_MATCH, value);
    }

    /// `$_`.
    pub fn last_line(self, vm: &Vm) -> Value {
        self.special(vm, LAST_LINE)
    }

    pub fn set_last_line(self, vm: &Vm, value: Value) {
        self.set_special(vm, LAST_LINE, value);
    }
}

impl Vm {
    /// The Env of a frame that never ran. Its variables are nil, and have these names.
    pub fn detached_env(
        &self,
        outer: Option<Env>,
        names: &[Value],
        source: Source,
        receiver: Value,
        cref: Cref,
    ) -> Env {
        let (kind, link, flags) = outer.map_or((ScopeKind::Top, 0, 0), |outer| (ScopeKind::Eval, outer.link(), NESTED));
        let scope = Signature::prepare(self.empty_scope(kind, source, names));
        let (frame, keeper) = Frame::in_heap(self, Entry { scope, receiver, context: cref.into(), link, flags });
        let env = self.new_internal(EnvData {
            frame: Field::new(frame),
            keeper: Field::new(keeper.into()),
            specials: Default::default(),
        });
        frame.env.set(Some(env));
        env
    }

    /// The `$~` of a native method's caller.
    pub fn last_match(&self) -> Value {
        self.ruby_frame().map_or(Value::NIL, |frame| frame.last_match(self))
    }

    pub fn set_last_match(&self, value: impl Into<Value>) {
        if let Some(frame) = self.ruby_frame() {
            frame.set_last_match(self, value.into());
        }
    }
}
