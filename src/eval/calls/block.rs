//! Blocks: how one is passed in a word, and calling one.
#![allow(unsafe_code)]

use std::num::NonZeroUsize;

use super::parameters::Matching;
use super::signature::{ONLY_REST, PACKS, Signature};
use crate::eval::frames::frame::{Entry, LAMBDA, NESTED, OWNS_SPECIALS};
use crate::eval::{Cref, CrefKind, Frame, Method, Proc, ProcBody, Result, Vm};
use crate::object::RArray;
use crate::object::node::View;
use crate::object::node::ast::Scope;
use crate::value::Value;

/// The block given to a method: a Proc, or the frame that is passing a literal block, which allocates
/// nothing. It is valid until that method returns; keep `to_proc` instead for any longer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Block(NonZeroUsize);

const LITERAL: usize = 1;

impl From<Proc> for Block {
    #[inline(always)]
    fn from(proc: Proc) -> Block {
        // SAFETY: no Value is zero.
        Block(unsafe { NonZeroUsize::new_unchecked(proc.value().bits() as usize) })
    }
}

impl Block {
    /// Passes `scope`, which is prepared, from `frame`. That must not run another node until the call returns.
    #[inline(always)]
    pub(in crate::eval) fn literal(frame: Frame, scope: Scope) -> Block {
        frame.site.set(scope.node());
        Block(NonZeroUsize::MIN | frame.address())
    }

    #[inline(always)]
    pub(in crate::eval) fn word(self) -> usize {
        self.0.get()
    }

    /// # Safety
    /// `word` must be zero, or have come from a Block that is still valid.
    #[inline(always)]
    unsafe fn from_word(word: usize) -> Option<Block> {
        NonZeroUsize::new(word).map(Block)
    }

    #[inline(always)]
    fn as_literal(self) -> Option<(Frame, Scope)> {
        // SAFETY: a literal block is a frame whose site is the block's scope.
        (self.word() & LITERAL != 0).then(|| unsafe {
            let frame = Frame::at(self.word() - LITERAL);
            (frame, Scope::view(frame.site.get()))
        })
    }

    /// The Proc, unless the block is a literal that no one has asked to be one.
    #[inline(always)]
    pub fn as_proc(self) -> Option<Proc> {
        // SAFETY: a block that is not a literal is a Proc.
        (self.word() & LITERAL == 0).then(|| unsafe { Proc::from_value(Value::from_bits(self.word() as u64)) })
    }

    pub fn to_proc(self, vm: &Vm) -> Proc {
        match self.as_literal() {
            Some((frame, scope)) => vm.new_proc(ProcBody::Block(scope, frame.capture(vm)), false),
            None => self.as_proc().expect("a block is a literal or a Proc"),
        }
    }

    /// The frame that it was written in, whose `$~` it sees.
    pub fn frame(self) -> Option<Frame> {
        self.as_literal().map(|literal| literal.0).or_else(|| Some(self.as_proc()?.env()?.frame()))
    }

    /// Whether it has more than one parameter, so that a pair is best given as two values.
    #[inline]
    pub fn takes_several(self) -> bool {
        let scope = self
            .as_literal()
            .map(|literal| literal.1)
            .or_else(|| self.as_proc().filter(|proc| !proc.is_lambda)?.scope());
        scope.is_some_and(|scope| Signature::of(scope).simple_count().is_some_and(|count| count > 1))
    }

    /// How to run it, if it is Ruby code.
    #[inline(always)]
    fn entry(self) -> Option<Entry> {
        let (outer, scope, link, flags) = match (self.as_literal(), self.as_proc()) {
            (Some((outer, scope)), _) => (outer, scope, outer.address(), NESTED),
            (_, proc) => {
                let ProcBody::Block(scope, env) = proc?.body else { return None };
                (env.frame(), scope, env.link(), if proc?.is_lambda { NESTED | LAMBDA } else { NESTED })
            }
        };
        Some(Entry { scope, receiver: outer.receiver(), context: outer.context(), link, flags })
    }
}

/// What a call passes besides its arguments: a block, and whether the last argument is a Hash of keywords.
/// Such a Hash is not empty, and belongs to the callee.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Call(usize);

const KEYWORDS: usize = 2;

impl Call {
    pub const PLAIN: Call = Call(0);
    pub const KEYWORDS: Call = Call(KEYWORDS);

    #[inline(always)]
    pub fn with(block: Option<Block>) -> Call {
        Call(block.map_or(0, Block::word))
    }

    #[inline(always)]
    pub fn and_keywords(self, has_keywords: bool) -> Call {
        Call(self.0 & !KEYWORDS | if has_keywords { KEYWORDS } else { 0 })
    }

    #[inline(always)]
    pub fn has_keywords(self) -> bool {
        self.0 & KEYWORDS != 0
    }

    #[inline(always)]
    pub fn block(self) -> Option<Block> {
        // SAFETY: the other bits came from a Block.
        unsafe { Block::from_word(self.0 & !KEYWORDS) }
    }

    #[inline(always)]
    pub(in crate::eval) fn word(self) -> usize {
        self.0
    }

    /// # Safety
    /// `word` must have come from a Call whose block is still alive.
    #[inline(always)]
    pub(in crate::eval) unsafe fn from_word(word: usize) -> Call {
        Call(word)
    }
}

impl Vm {
    /// `yield *arguments`. With a fixed number of them, this is inlined to the few stores that make a frame.
    #[inline(always)]
    pub fn call_block(&mut self, block: impl Into<Block>, arguments: &[Value]) -> Result<Value> {
        let block = block.into();
        match block.entry() {
            Some(entry) if Signature::of(entry.scope).takes_exactly(arguments.len()) => {
                self.run_simple(self.frame(), entry, arguments)
            }
            Some(entry) if Signature::of(entry.scope).takes_exactly(0) && entry.flags & LAMBDA == 0 => {
                self.run_without_arguments(block)
            }
            _ => self.call_block_with(block, arguments, Call::PLAIN),
        }
    }

    #[inline(never)]
    fn run_without_arguments(&mut self, block: Block) -> Result<Value> {
        self.run_simple(self.frame(), block.entry().expect("it is Ruby code"), &[])
    }

    /// Yields each of `values`, which must come without running Ruby code or allocating. A plain block keeps one frame
    /// for all of its turns, until something captures that.
    #[inline]
    pub fn call_block_for_each(&mut self, block: Block, mut values: impl Iterator<Item = Value>) -> Result<()> {
        let takes_one = |entry: &Entry| match Signature::of(entry.scope).simple_count() {
            Some(0) => entry.flags & LAMBDA == 0,
            count => count == Some(1),
        };
        let Some(entry) = block.entry().filter(takes_one) else {
            return values.try_for_each(|value| self.call_block(block, &[value]).map(drop));
        };
        while let Some(first) = values.next() {
            self.run_repeatedly(entry, first, &mut values)?;
        }
        Ok(())
    }

    /// Yields `[first, second]`, without making the Array if the block would only take it apart.
    #[inline]
    pub fn call_block_with_pair(&mut self, block: Block, first: Value, second: Value) -> Result<Value> {
        if block.takes_several() {
            self.call_block(block, &[first, second])
        } else {
            self.call_block_with(block, &[self.new_array_from(&[first, second]).into()], Call::PLAIN)
        }
    }

    /// Calls a block, with keywords or a block of its own.
    #[inline(never)]
    pub fn call_block_with(&mut self, block: Block, arguments: &[Value], call: Call) -> Result<Value> {
        match (block.entry(), block.as_proc().map(|proc| proc.body)) {
            (Some(entry), _) => self.run_block(entry, arguments, call),
            (_, Some(ProcBody::Method(receiver, method))) => self.invoke(method, receiver, arguments, call),
            (_, Some(ProcBody::Symbol(name))) if !arguments.is_empty() => self.call_public(
                arguments[0],
                name,
                &arguments[1..],
                call.and_keywords(call.has_keywords() && arguments.len() > 1),
            ),
            _ => Err(self.argument_error("no receiver given")),
        }
    }

    #[inline(always)]
    fn run_block(&mut self, entry: Entry, arguments: &[Value], call: Call) -> Result<Value> {
        if entry.flags & LAMBDA != 0 {
            return self.run_scope(entry, arguments, call);
        }
        let signature = Signature::of(entry.scope);
        let pair;
        let given = match (signature.simple_count(), arguments) {
            (Some(2), [only]) if let Some(array) = only.cast::<RArray>() => {
                pair = [array.at(0), array.at(1)];
                &pair[..]
            }
            (Some(count), _) if (count <= 1 || arguments.len() != 1) && !signature.has(PACKS) => {
                &arguments[..count.min(arguments.len())]
            }
            (Some(1), [] | [_]) => arguments,
            _ if signature.has(ONLY_REST) && !call.has_keywords() => &[self.new_array_from(arguments).into()],
            _ => {
                return self
                    .run_after(entry, |vm, frame| vm.bind(frame, entry.scope, arguments, call, Matching::Lenient));
            }
        };
        self.run_simple(self.frame(), entry, given)
    }

    /// Runs the block of a Thread or a Fiber, which has a `$~` and a `$_` of its own.
    pub fn call_root_block(&mut self, block: Block, arguments: &[Value], call: Call) -> Result<Value> {
        self.context.root_home = block.frame().and_then(|frame| frame.home().env.get());
        match block.entry() {
            Some(entry) => self.run_block(Entry { flags: entry.flags | OWNS_SPECIALS, ..entry }, arguments, call),
            None => self.call_block_with(block, arguments, call),
        }
    }

    /// Runs the body of a `define_method`.
    pub(in crate::eval) fn call_as_method(
        &mut self,
        proc: Proc,
        method: Method,
        receiver: Value,
        arguments: &[Value],
        call: Call,
    ) -> Result<Value> {
        match Block::from(proc).entry() {
            Some(entry) => self.run_block(
                Entry { receiver, context: method.into(), flags: NESTED | LAMBDA, ..entry },
                arguments,
                call,
            ),
            None => {
                // No frame is pushed on the way to the next method, which may be this one again.
                self.check_stack()?;
                self.call_block_with(proc.into(), arguments, call)
            }
        }
    }

    /// `instance_exec` and `class_exec`. `prepare` is shown the lexical scope that the block will run in.
    pub fn call_block_under(
        &mut self,
        block: Block,
        receiver: Value,
        kind: CrefKind,
        arguments: &[Value],
        call: Call,
        prepare: impl FnOnce(&Vm, Cref),
    ) -> Result<Value> {
        let Some((entry, outer)) = block.entry().zip(block.frame()) else {
            return self.call_block_with(block, arguments, call);
        };
        let cref = Cref::new(self, receiver, Some(outer.cref()), kind);
        prepare(self, cref);
        self.run_block(Entry { receiver, context: cref.into(), ..entry }, arguments, call)
    }
}
