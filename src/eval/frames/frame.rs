//! Frames: one for each running method, block, class body, file and native method.
//!
//! A frame is a header followed by its local variables, and its caller starts where it ends. One that a
//! Proc or a Binding has captured is copied into its `Env` when it returns.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use crate::eval::calls::signature::Signature;
use crate::eval::{Block, Call, Cref, Env, Method, Result, Vm};
use crate::object::node::ast::{Scope, ScopeKind};
use crate::object::node::{Node, Origin};
use crate::object::{RArray, Space, Tracer};
use crate::value::Value;

#[repr(C)]
pub struct Header {
    /// None for a native method, which sets only the next three fields.
    scope: Option<Scope>,
    receiver: Value,
    /// The Method that is running, or else a Cref. Nil only at the bottom of the stack.
    context: Value,
    /// In a block or an `eval`, the frame around it: its address, or its Env's with `THROUGH_ENV`.
    /// Otherwise the word of the `Call` that it was given.
    pub(in crate::eval) link: Cell<usize>,
    /// The node that is running. While a literal block is being passed, that block's Scope.
    pub(in crate::eval) site: Cell<Node>,
    pub(in crate::eval) env: Cell<Option<Env>>,
    flags: usize,
}

pub(in crate::eval) const HEADER_BYTES: usize = size_of::<Header>();
/// Where `sampling.rs` finds the scope, the context and the site in a copy of a header.
pub(super) const STEP_OFFSETS: [usize; 3] =
    [std::mem::offset_of!(Header, scope), std::mem::offset_of!(Header, context), std::mem::offset_of!(Header, site)];
pub(in crate::eval) const THROUGH_ENV: usize = 1;
/// Its link is the frame around it.
pub(in crate::eval) const NESTED: usize = 1;
/// A lambda's, or a `define_method` body's: `return` and `break` stop here.
pub(in crate::eval) const LAMBDA: usize = 2;
/// A nested frame that doesn't share `$~` and `$_` with the one around it.
pub(in crate::eval) const OWNS_SPECIALS: usize = 4;
/// That of an `initialize` which `new` has called.
pub(in crate::eval) const RESULT_UNUSED: usize = 8;
/// This many locals are cleared without asking how many there are. The excess falls on the header.
const LOCALS_CLEARED_BLINDLY: usize = 6;

/// Valid until the frame returns. Keep its `capture` instead for any longer.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(NonNull<Header>);

impl Deref for Frame {
    type Target = Header;

    #[inline(always)]
    fn deref(&self) -> &Header {
        // SAFETY: frames are used only while they are on a stack or in a live Env.
        unsafe { self.0.as_ref() }
    }
}

/// What a new frame starts with.
#[derive(Clone, Copy)]
pub(in crate::eval) struct Entry {
    pub scope: Scope,
    pub receiver: Value,
    pub context: Value,
    pub link: usize,
    pub flags: usize,
}

impl Entry {
    #[inline(always)]
    pub fn of_method(method: Method, scope: Scope, receiver: Value, call: Call) -> Entry {
        Entry { scope, receiver, context: method.into(), link: call.word(), flags: 0 }
    }
}

/// Where a frame keeps a local variable. `Frame::store` sets one in any frame.
#[repr(transparent)]
pub struct Slot(Cell<Value>);

impl Slot {
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.0.get()
    }

    /// Only for a frame on the running stack. That is a root, so it needs no barrier.
    #[inline(always)]
    pub(in crate::eval) fn set_while_running(&self, value: Value) {
        self.0.set(value);
    }
}

impl Frame {
    /// # Safety
    /// `address` must be that of a frame.
    #[inline(always)]
    pub(in crate::eval) unsafe fn at(address: usize) -> Frame {
        // SAFETY: the caller's promise.
        Frame(unsafe { NonNull::new_unchecked(address as *mut Header) })
    }

    /// # Safety
    /// There must be room for a header below `end`.
    pub(in crate::eval) unsafe fn bottom(end: usize) -> Frame {
        // SAFETY: the caller's promise.
        unsafe { Frame::at(end).push_native(Value::NIL, Value::NIL, Call::PLAIN) }
    }

    #[inline(always)]
    pub(in crate::eval) fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// # Safety
    /// This must be the innermost frame, with room below it.
    #[inline(always)]
    unsafe fn push_native(self, method: Value, receiver: Value, call: Call) -> Frame {
        // SAFETY: the caller's promise.
        unsafe {
            let header = self.0.as_ptr().sub(1);
            (&raw mut (*header).scope).write(None);
            (&raw mut (*header).receiver).write(receiver);
            (&raw mut (*header).context).write(method);
            (&raw mut (*header).link).write(Cell::new(call.word()));
            Frame::at(header as usize)
        }
    }

    /// A frame of `bytes` whose locals are nil.
    ///
    /// # Safety
    /// This must be the innermost frame, with that much room below it, and `bytes` must be the scope's.
    #[inline(always)]
    unsafe fn push(self, bytes: usize, entry: Entry) -> Frame {
        let Entry { scope, receiver, context, link, flags } = entry;
        let link = Cell::new(link);
        let site = Cell::new(scope.node());
        let env = Cell::new(None);
        // SAFETY: the caller's promise. The blind clearing stays inside the new frame, as its header is larger.
        unsafe {
            let (header, end) = (self.0.as_ptr().byte_sub(bytes), self.0.as_ptr().cast::<Value>());
            end.sub(LOCALS_CLEARED_BLINDLY)
                .cast::<[Value; LOCALS_CLEARED_BLINDLY]>()
                .write([Value::NIL; LOCALS_CLEARED_BLINDLY]);
            if bytes > HEADER_BYTES + LOCALS_CLEARED_BLINDLY * size_of::<Value>() {
                std::hint::cold_path();
                // In threes, from the top down, so that any excess falls on the header too.
                let mut cleared = end.sub(LOCALS_CLEARED_BLINDLY);
                while cleared > header.add(1).cast() {
                    cleared = cleared.sub(3);
                    (0..3).for_each(|index| cleared.add(index).write_volatile(Value::NIL));
                }
            }
            header.write(Header { scope: Some(scope), receiver, context, link, site, env, flags });
            Frame::at(header as usize)
        }
    }

    /// A copy in the heap, and the empty Array whose room it is in. Whoever has the frame must keep that pinned.
    #[inline(always)]
    pub(super) fn copy_to_heap(self, space: &Space) -> (Frame, RArray) {
        let keeper = space.new_array_with_capacity(self.bytes() / size_of::<Value>()).hidden();
        // SAFETY: the Array has room, and never grows.
        unsafe {
            keeper.room().cast::<u8>().copy_from_nonoverlapping(self.address() as *const u8, self.bytes());
            (Frame::at(keeper.room() as usize), keeper)
        }
    }

    /// As `copy_to_heap`, for a new frame that never runs.
    pub(super) fn in_heap(space: &Space, entry: Entry) -> (Frame, RArray) {
        let bytes = Signature::of(entry.scope).frame_bytes();
        let keeper = space.new_array_with_capacity(bytes / size_of::<Value>()).hidden();
        // SAFETY: the Array has room for the frame below that address, and never grows.
        (unsafe { Frame::at(keeper.room() as usize + bytes).push(bytes, entry) }, keeper)
    }

    #[inline(always)]
    pub(in crate::eval) fn bytes(self) -> usize {
        self.scope.map_or(HEADER_BYTES, |scope| Signature::of(scope).frame_bytes())
    }

    /// Only for a frame on a stack.
    pub(in crate::eval) fn caller(self) -> Option<Frame> {
        // SAFETY: frames are contiguous down to the bottom one.
        (!self.context.is_nil()).then(|| unsafe { Frame::at(self.address() + self.bytes()) })
    }

    #[inline(always)]
    pub fn receiver(self) -> Value {
        self.receiver
    }

    /// None for a native method.
    #[inline(always)]
    pub fn scope(self) -> Option<Scope> {
        self.scope
    }

    #[inline(always)]
    pub(in crate::eval) fn context(self) -> Value {
        self.context
    }

    /// Only for a frame with a scope.
    #[inline(always)]
    pub(in crate::eval) fn has(self, flag: usize) -> bool {
        self.flags & flag != 0
    }

    pub fn is_core(self) -> bool {
        self.scope.is_some_and(|scope| scope.source().origin() == Origin::Core)
    }

    /// # Safety
    /// `offset`, in bytes, must be that of one of the scope's slots.
    #[inline(always)]
    pub(in crate::eval) unsafe fn slot_at<'frame>(self, offset: usize) -> &'frame Slot {
        // SAFETY: the caller's promise.
        unsafe { &*self.0.as_ptr().add(1).cast::<Slot>().byte_add(offset) }
    }

    #[inline(always)]
    pub fn locals<'frame>(self) -> &'frame [Slot] {
        // SAFETY: the locals fill the rest of the frame.
        unsafe {
            std::slice::from_raw_parts(
                self.0.as_ptr().add(1).cast(),
                (self.bytes() - HEADER_BYTES) / size_of::<Value>(),
            )
        }
    }

    /// For another turn of a block in a running frame: its locals become nil, but for a first parameter.
    #[inline(always)]
    pub(in crate::eval) fn reset_locals(self, parameter: Option<Value>) {
        let Some((first, others)) = self.locals().split_first() else { return };
        first.set_while_running(parameter.into());
        for local in others {
            // SAFETY: it is a cell. There are too few for a vectorised loop to pay.
            unsafe { local.0.as_ptr().write_volatile(Value::NIL) };
        }
    }

    /// Sets one of this frame's slots. A frame that is not on the running stack has an Env, which traces it.
    #[inline(always)]
    pub(in crate::eval) fn store(self, slot: &Slot, value: Value) {
        match self.env.get() {
            Some(env) => env.set_traced_word(&slot.0, value),
            None => slot.set_while_running(value),
        }
    }

    /// # Safety
    /// The frame must be `NESTED`.
    #[inline(always)]
    pub(in crate::eval) unsafe fn outer_unchecked(self) -> Frame {
        let link = self.link.get();
        // SAFETY: a nested frame's link is a frame or an Env.
        unsafe {
            if link & THROUGH_ENV == 0 {
                Frame::at(link)
            } else {
                std::hint::cold_path();
                Env::from_value(Value::from_bits((link - THROUGH_ENV) as u64)).frame()
            }
        }
    }

    /// The frame whose variables this block or `eval` sees.
    #[inline]
    pub fn outer(self) -> Option<Frame> {
        // SAFETY: the flag is checked.
        (self.scope.is_some() && self.has(NESTED)).then(|| unsafe { self.outer_unchecked() })
    }

    /// This frame and those around it.
    #[inline]
    pub fn enclosing(self) -> impl Iterator<Item = Frame> {
        std::iter::successors(Some(self), |frame| frame.outer())
    }

    /// The method, class body or file that this frame is in.
    #[inline]
    pub fn home(mut self) -> Frame {
        while let Some(outer) = self.outer() {
            self = outer;
        }
        self
    }

    /// The block that `yield` would call.
    #[inline]
    pub fn block(self) -> Option<Block> {
        // SAFETY: that is what the link of a frame that is not nested holds.
        unsafe { Call::from_word(self.home().link.get()) }.block()
    }

    /// The method that `super` and `__method__` speak of.
    #[inline]
    pub fn method(self) -> Option<Method> {
        self.enclosing().find_map(|frame| frame.context.cast())
    }

    /// The lexical scope of a frame that runs Ruby code.
    pub fn cref(self) -> Cref {
        self.context.cast().or_else(|| self.context.cast::<Method>()?.cref).expect("Ruby code has a lexical scope")
    }

    /// The lexical scope whose default visibility `def` follows and `private` sets. Methods have none.
    pub fn visibility_scope(self) -> Option<Cref> {
        self.context.cast()
    }

    /// Whether this is a `def`'s own frame, and not that of a block or an `eval` in it.
    pub fn is_method_body(self) -> bool {
        self.scope.is_some_and(|scope| scope.kind() == ScopeKind::Method)
    }

    /// The node that is running.
    pub fn position(self) -> Option<Node> {
        let scope = self.scope?;
        let site = self.site.get();
        let literal = site.cast::<Scope>().filter(|&literal| literal != scope && literal.kind() == ScopeKind::Block);
        Some(literal.and_then(Signature::call_passing).unwrap_or(site))
    }

    pub fn trace(self, tracer: &mut Tracer) {
        tracer.visit_all([self.receiver, self.context]);
        match self.outer() {
            Some(outer) => tracer.visit(outer.env.get()),
            None => tracer.visit(self.block().and_then(Block::as_proc)),
        }
        if let Some(scope) = self.scope {
            tracer.visit_all([scope.into(), Value::from(self.env.get())]);
            tracer.visit_all(self.locals().iter().map(Slot::get));
        }
    }
}

impl Vm {
    /// Pushes a native method's frame on `caller`, which is the innermost, stopping at a safepoint if need be.
    #[inline(always)]
    pub(in crate::eval) fn push_native_frame(
        &mut self,
        caller: Frame,
        method: Method,
        receiver: Value,
        call: Call,
    ) -> Result<()> {
        if !self.may_push(caller, HEADER_BYTES) {
            self.safepoint_before_push(HEADER_BYTES)?;
        }
        // SAFETY: there is room.
        self.context.frame = unsafe { caller.push_native(method.into(), receiver, call) };
        Ok(())
    }

    /// As `push_native_frame`, for Ruby code. `arguments` are none, or what the scope `takes_exactly`.
    #[inline(always)]
    pub(in crate::eval) fn push_frame(&mut self, caller: Frame, entry: Entry, arguments: &[Value]) -> Result<Frame> {
        let bytes = Signature::of(entry.scope).frame_bytes();
        if !self.may_push(caller, bytes) {
            self.safepoint_before_push(bytes)?;
        }
        // SAFETY: there is room.
        Ok(unsafe { self.push_frame_unchecked(caller, bytes, entry, arguments) })
    }

    /// As `push_frame`, or None if a safepoint is due.
    #[inline(always)]
    pub(in crate::eval) fn try_push_frame(
        &mut self,
        caller: Frame,
        entry: Entry,
        arguments: &[Value],
    ) -> Option<Frame> {
        let bytes = Signature::of(entry.scope).frame_bytes();
        if !self.may_push(caller, bytes) {
            std::hint::cold_path();
            return None;
        }
        // SAFETY: there is room.
        Some(unsafe { self.push_frame_unchecked(caller, bytes, entry, arguments) })
    }

    /// # Safety
    /// There must be room for `bytes`, which is the size of the scope's frames.
    #[inline(always)]
    unsafe fn push_frame_unchecked(&mut self, caller: Frame, bytes: usize, entry: Entry, arguments: &[Value]) -> Frame {
        // SAFETY: the caller's promise, and the scope has a slot for each argument.
        let frame = unsafe {
            let frame = caller.push(bytes, entry);
            arguments
                .iter()
                .enumerate()
                .for_each(|(slot, &argument)| frame.slot_at(slot * size_of::<Value>()).set_while_running(argument));
            frame
        };
        self.context.frame = frame;
        frame
    }

    /// What the running native method was given.
    #[inline(always)]
    pub(in crate::eval) fn given(&self) -> Call {
        // SAFETY: a native frame's link is its Call.
        unsafe { Call::from_word(self.frame().link.get()) }
    }

    /// Shows `observer` each new object, before it is initialised, so that it can look at the frames.
    pub(in crate::eval) fn show_allocations_to(&self, observer: impl Fn(&Vm, Value) + 'static) {
        let vm = std::ptr::from_ref(self);
        // SAFETY: the Vm is boxed, so it stays put, and it owns the heap that calls this. Only its frames
        // and counts are read, and those are not being changed while it allocates.
        self.heap.observe_allocations(Some(Box::new(move |object| observer(unsafe { &*vm }, object))));
    }

    /// The innermost frame: in a native method, its own.
    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.context.frame
    }

    /// The innermost frame that runs Ruby code: in a native method, its caller's.
    #[inline]
    pub fn ruby_frame(&self) -> Option<Frame> {
        self.context.frames().find(|frame| frame.scope.is_some())
    }

    /// The innermost frame that runs Ruby code from outside the core library.
    pub fn program_frame(&self) -> Option<Frame> {
        self.context.frames().find(|frame| frame.scope.is_some() && !frame.is_core())
    }
}
