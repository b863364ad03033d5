//! `return`, `break`, `next`, `redo` and `retry`.

use super::Handler;
use super::hint::Hint;
use super::operands::{Operand, Quick};
use crate::eval::frames::frame::{LAMBDA, NESTED};
use crate::eval::{Frame, Jump, Result, Vm};
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind};
use crate::value::Value;

/// Finds the jumps and the assignments that are the last thing that `scope` does. Such a jump need not unwind.
pub fn mark_tail_jumps(scope: ast::Scope) {
    let leaving = if scope.kind() == ScopeKind::Block { NodeKind::Next } else { NodeKind::Return };
    let mut waiting = smallvec::SmallVec::<[Node; 8]>::from_slice(&[scope.body()]);
    while let Some(node) = waiting.pop() {
        if let Some(branch) = node.cast::<ast::If>() {
            waiting.extend([branch.then(), branch.otherwise()]);
        } else if let Some(case) = node.cast::<ast::Case>() {
            waiting.extend(
                case.clauses().iter().filter_map(|clause| clause.cast()).map(ast::When::body).chain([case.otherwise()]),
            );
        } else if node.kind() == NodeKind::Sequence {
            waiting.extend(node.tail().last().copied());
        } else if node.kind() == NodeKind::Assign
            || (node.kind() == leaving && !matches!(scope.kind(), ScopeKind::Eval | ScopeKind::Class))
        {
            Hint::Tail.put_on(node);
        }
    }
}

/// Finds the jumps that belong to `repetition`, rather than to a block.
pub fn mark_loop_jumps(repetition: ast::While) {
    let mut waiting = repetition.children();
    while let Some(node) = waiting.pop() {
        if matches!(node.kind(), NodeKind::Break | NodeKind::Next | NodeKind::Redo) {
            Hint::InLoop.put_on(node);
        }
        if !matches!(node.kind(), NodeKind::Scope | NodeKind::While) {
            waiting.extend(node.each_child());
        }
    }
}

fn is_running(vm: &Vm, frame: Frame) -> bool {
    vm.context.holds(frame)
}

pub fn link_return(node: ast::Return) -> Handler<ast::Return> {
    if Hint::Tail.is_on(node) { |vm, frame, node| Quick::get(vm, frame, node.value()) } else { return_early }
}

fn is_of_kind(frame: Frame, kind: ScopeKind) -> bool {
    frame.scope().is_some_and(|scope| scope.kind() == kind)
}

fn is_class_body(frame: Frame) -> bool {
    is_of_kind(frame, ScopeKind::Class)
}

/// A `return` there can leave a method, but not a file.
fn is_eval_in_block(frame: Frame) -> bool {
    let mut from_eval = frame.enclosing().skip_while(|&frame| !is_of_kind(frame, ScopeKind::Eval));
    from_eval.any(|frame| is_of_kind(frame, ScopeKind::Block))
}

/// The running method or lambda that a `return` in `frame` leaves. It passes through a `class << object` body.
fn return_target(vm: &Vm, mut frame: Frame) -> Option<Frame> {
    loop {
        let home = frame.enclosing().find(|frame| frame.has(LAMBDA) || !frame.has(NESTED));
        let home = home.filter(|&home| is_running(vm, home))?;
        if is_of_kind(home, ScopeKind::Top) && is_eval_in_block(frame) {
            return None;
        }
        if !is_class_body(home) {
            return Some(home);
        }
        frame =
            home.caller().filter(|opener| opener.position().map(Node::kind) == Some(NodeKind::SingletonClassDef))?;
    }
}

fn return_early(vm: &mut Vm, frame: Frame, node: ast::Return) -> Result<Value> {
    let value = Quick::get(vm, frame, node.value())?;
    if !frame.has(NESTED) && !is_class_body(frame) {
        return Err(vm.jump_to(Jump::Leave, frame, value));
    }
    match return_target(vm, frame) {
        Some(target) => Err(vm.jump_to(Jump::Leave, target, value)),
        None => {
            frame.site.set(node.node());
            Err(vm.local_jump_error("unexpected return", "return", value))
        }
    }
}

pub fn break_out(vm: &mut Vm, frame: Frame, node: ast::Break) -> Result<Value> {
    let value = Quick::get(vm, frame, node.value())?;
    let is_passing = |outer: &Frame| is_running(vm, *outer) && Some(outer.site.get()) == frame.scope().map(Into::into);
    Err(match frame.outer().filter(is_passing) {
        _ if Hint::InLoop.is_on(node) => vm.jump_to(Jump::LoopBreak, frame, value),
        _ if frame.has(LAMBDA) => vm.jump_to(Jump::Leave, frame, value),
        Some(outer) => vm.jump_to(Jump::Break, outer, value),
        None => {
            frame.site.set(node.node());
            vm.local_jump_error("break from proc-closure", "break", value)
        }
    })
}

pub fn link_next(node: ast::Next) -> Handler<ast::Next> {
    if Hint::Tail.is_on(node) {
        |vm, frame, node| Quick::get(vm, frame, node.value())
    } else if Hint::InLoop.is_on(node) {
        next_in_loop
    } else {
        next_in_block
    }
}

fn next_in_loop(vm: &mut Vm, frame: Frame, node: ast::Next) -> Result<Value> {
    Quick::get(vm, frame, node.value())?;
    Err(vm.jump_to(Jump::LoopNext, frame, Value::NIL))
}

fn next_in_block(vm: &mut Vm, frame: Frame, node: ast::Next) -> Result<Value> {
    let value = Quick::get(vm, frame, node.value())?;
    Err(vm.jump_to(Jump::Leave, frame, value))
}

pub fn redo(vm: &mut Vm, frame: Frame, node: ast::Redo) -> Result<Value> {
    Err(vm.jump_to(if Hint::InLoop.is_on(node) { Jump::LoopRedo } else { Jump::Redo }, frame, Value::NIL))
}

pub fn retry(vm: &mut Vm, frame: Frame, _node: ast::Retry) -> Result<Value> {
    Err(vm.jump_to(Jump::Retry, frame, Value::NIL))
}
