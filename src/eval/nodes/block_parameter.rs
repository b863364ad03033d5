//! A method's `&block`, which becomes a Proc only if it is used as a value.
//!
//! Until then its slot is nil and the frame's own block stands in for it, so passing it on, calling it
//! and testing it allocate nothing. Capturing the frame fills the slot, since a Binding could read it.

use super::dispatch::{frame_at, slot_in};
use super::hint::Hint;
use super::operands::{Operand, evaluate};
use super::{Handler, calls, known};
use crate::eval::{Block, Call, Frame, Result, Vm};
use crate::object::Sym;
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind, Note};
use crate::value::Value;

/// Marks the reads of a method's block parameter, unless something may assign to it.
pub fn defer(scope: ast::Scope, slot: u32) -> bool {
    let mut waiting = vec![(scope.body(), 0, false)];
    let mut reads = Vec::new();
    waiting.extend(scope.parameters().iter().map(|&parameter| (parameter, 0, false)));
    while let Some((node, depth, is_target)) = waiting.pop() {
        match (node.cast::<ast::Local>(), node.cast::<ast::Scope>(), node.cast::<ast::Assign>()) {
            (Some(local), ..) if (local.slot(), local.depth()) != (slot, depth) => {}
            (Some(_), ..) if is_target => return false,
            (Some(_), ..) => reads.push(node),
            (_, Some(inner), _) if inner.kind() != ScopeKind::Block => {}
            (.., Some(assign)) => waiting.extend([(assign.target(), depth, true), (assign.value(), depth, false)]),
            (_, inner, _) => {
                let binds = matches!(
                    node.kind(),
                    NodeKind::RescueClause | NodeKind::PatternBind | NodeKind::PatternHash | NodeKind::PatternArray
                );
                let holds_targets =
                    |child: Node| is_target || (binds && matches!(child.kind(), NodeKind::Local | NodeKind::Splat));
                waiting.extend(
                    node.each_child().map(|child| (child, depth + u32::from(inner.is_some()), holds_targets(child))),
                );
            }
        }
    }
    reads.into_iter().for_each(|read| Hint::BlockParameter.put_on(read));
    true
}

pub fn is_read(node: Node) -> bool {
    Hint::BlockParameter.is_on(node)
}

/// The block, without making it a Proc. None once the slot has the last word.
#[inline(always)]
pub fn deferred(frame: Frame, local: ast::Local) -> Option<Option<Block>> {
    let owner = frame_at(frame, local.depth());
    owner.env.get().is_none().then(|| owner.block())
}

pub fn read(vm: &mut Vm, frame: Frame, local: ast::Local) -> Result<Value> {
    let owner = frame_at(frame, local.depth());
    Ok(if owner.env.get().is_some() { slot_in(owner, local).get() } else { owner.keep_block(vm).into() })
}

/// Something as true as the parameter.
pub struct Given;

impl Operand for Given {
    const PEEKS: bool = false;

    #[inline(always)]
    fn peek(_vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        deferred(frame, known(node)).map(|block| block.is_some().into())
    }
}

/// `block.call(…)`.
pub fn link_call(call: ast::Call) -> Option<Handler<ast::Call>> {
    let is_plain = calls::are_plain(call.arguments()) && call.block().is_none() && !call.has(Note::SAFE_NAVIGATION);
    match call.arguments().len() {
        _ if !is_read(call.receiver()) || call.name() != Sym::CALL || !is_plain => None,
        0 => Some(call_block::<0>),
        1 => Some(call_block::<1>),
        2 => Some(call_block::<2>),
        _ => None,
    }
}

/// The block, if calling it needs no Proc.
#[inline(always)]
fn callable_literal(vm: &Vm, frame: Frame, local: ast::Local) -> Option<Block> {
    let literal = deferred(frame, local).flatten().filter(|block| block.as_proc().is_none())?;
    vm.find_method(vm.classes.proc, Sym::CALL)?.is_builtin().then_some(literal)
}

fn call_block<const N: usize>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let literal = callable_literal(vm, frame, known(call.receiver()));
    let receiver = if literal.is_some() { Value::NIL } else { read(vm, frame, known(call.receiver()))? };
    let arguments: [Value; N] = evaluate(vm, frame, call.arguments_embedded())?;
    frame.site.set(call.node());
    match literal {
        Some(block) => vm.call_block(block, &arguments),
        None => calls::dispatch(vm, frame, call, receiver, &arguments, Call::PLAIN),
    }
}
