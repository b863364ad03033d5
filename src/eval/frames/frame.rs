//! Frames: one for each running method, block, class body, file and native method.
//!
//! A frame is a header followed by its local variables, and its caller starts where it ends. One that a
//! Proc or a Binding has captured is copied into its `Env` when it returns.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use crate::eval::calls::signature::Signature;
use crate::eval::{Block, Call, Cref, Env, Method, Vm};
use crate::heap::write_barrier;
use crate::object::Tracer;
use crate::object::node::ast::{Scope, ScopeKind};
use crate::object::node::{Node, Origin};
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
pub(in crate::eval) const THROUGH_ENV: usize = 1;
/// Its link is the frame around it.
pub(in crate::eval) const NESTED: usize = 1;
/// A lambda's, or a `define_method` body's: `return` and `break` stop here.
pub(in crate::eval) const LAMBDA: usize = 2;
/// A nested frame that doesn't share `$~` and `$_` with the one around it.
pub(in crate::eval) const OWNS_SPECIALS: usize = 4;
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
    pub(in crate::eval) unsafe fn push_native(self, method: Value, receiver: Value, call: Call) -> Frame {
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
    pub(in crate::eval) unsafe fn push(self, bytes: usize, entry: Entry) -> Frame {
        let Entry { scope, receiver, context, link, flags } = entry;
        let (link, site, env) = (Cell::new(link), Cell::new(scope.node()), Cell::new(None));
        // SAFETY: the caller's promise. The blind clearing stays inside the new frame, as its header is larger.
        unsafe {
            let (header, end) = (self.0.as_ptr().byte_sub(bytes), self.0.as_ptr().cast::<Value>());
            end.sub(LOCALS_CLEARED_BLINDLY)
                .cast::<[Value; LOCALS_CLEARED_BLINDLY]>()
                .write([Value::NIL; LOCALS_CLEARED_BLINDLY]);
            if bytes > HEADER_BYTES + LOCALS_CLEARED_BLINDLY * size_of::<Value>() {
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
    /// `slot` must be one of the scope's.
    #[inline(always)]
    pub(in crate::eval) unsafe fn slot<'frame>(self, slot: usize) -> &'frame Cell<Value> {
        // SAFETY: the caller's promise.
        unsafe { &*self.0.as_ptr().add(1).cast::<Cell<Value>>().add(slot) }
    }

    pub fn locals<'frame>(self) -> &'frame [Cell<Value>] {
        // SAFETY: the locals fill the rest of the frame.
        unsafe {
            std::slice::from_raw_parts(
                self.0.as_ptr().add(1).cast(),
                (self.bytes() - HEADER_BYTES) / size_of::<Value>(),
            )
        }
    }

    /// The barrier for a store into a frame that may not be on the running stack.
    #[inline(always)]
    pub(in crate::eval) fn stored(self, value: Value) {
        if let Some(env) = self.env.get() {
            write_barrier(env.value(), value);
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

    /// The node that is running.
    pub fn position(self) -> Option<Node> {
        let (scope, site) = (self.scope?, self.site.get());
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
            tracer.visit_all(self.locals().iter().map(Cell::get));
        }
    }
}

impl Vm {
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
