//! `while` and `until`. A loop runs the statements of its body itself, and has the commonest tests and steps inlined.

use super::assignment::{ToLocal, mark_void};
use super::control::If;
use super::dispatch::{has_handler, nth};
use super::fusion::{feed, with_operand};
use super::hint::Hint;
use super::inlined::{Add, Less, LessEqual};
use super::operands::{Attribute, Literal, Local, Operand};
use super::operators::{Alone, binary_handler, feed_binary};
use super::{Handler, jumps, known, run};
use crate::eval::{Frame, Jump, Result, Unwind, Vm};
use crate::object::node::{Node, ast};
use crate::value::Value;

pub fn link(node: ast::While) -> Handler<ast::While> {
    jumps::mark_loop_jumps(node);
    mark_void(node.body());
    let statements = node.body().cast::<ast::Sequence>().map_or(&[][..], ast::Sequence::statements);
    statements.iter().copied().for_each(mark_void);
    match statements.len() {
        2 => while_loop::<2>,
        3 => while_loop::<3>,
        4 => while_loop::<4>,
        _ => while_loop::<1>,
    }
}

fn while_loop<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::While) -> Result<Value> {
    let mut skips_test = node.body_first();
    loop {
        let unwind = match repeat::<N>(vm, frame, node, skips_test) {
            Ok(value) => return Ok(value),
            Err(unwind) if vm.unwinding.jump.get() == Jump::Leave => return Err(unwind),
            Err(unwind) => unwind,
        };
        match after_jump(vm, frame, node, unwind)? {
            Jump::LoopBreak => return Ok(vm.unwinding.take()),
            jump => skips_test = jump == Jump::LoopRedo,
        }
    }
}

#[inline(always)]
fn repeat<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::While, skips_test: bool) -> Result<Value> {
    let body = node.body();
    if skips_test {
        std::hint::cold_path();
        run(vm, frame, body)?;
    }
    let statement = |index| nth(known::<ast::Sequence>(body).statements_embedded(), index);
    while run_test(vm, frame, node.condition())?.is_truthy() != node.until() {
        run_statement(vm, frame, if N == 1 { body } else { statement(0) })?;
        if N > 1 {
            run_statement(vm, frame, statement(1))?;
        }
        if N > 2 {
            run_statement(vm, frame, statement(2))?;
        }
        if N > 3 {
            run_statement(vm, frame, statement(3))?;
        }
        vm.poll_at(frame, node.node())?;
    }
    Ok(Value::NIL)
}

/// As `run`. A node's handler vouches for all that was assumed in choosing it, so comparing that is the whole guard.
#[inline(always)]
fn run_test(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    if Hint::OwnLocal.is_on(node) {
        Local::get(vm, frame, node)
    } else if has_handler(node, binary_handler::<Alone, Less, Local, Local>) {
        feed_binary::<Alone, Less, Local, Local>(vm, frame, known(node))
    } else if has_handler(node, binary_handler::<Alone, LessEqual, Local, Local>) {
        feed_binary::<Alone, LessEqual, Local, Local>(vm, frame, known(node))
    } else if has_handler(node, binary_handler::<Alone, Less, Local, Literal>) {
        feed_binary::<Alone, Less, Local, Literal>(vm, frame, known(node))
    } else {
        run(vm, frame, node)
    }
}

/// As `run_test`, for `a = b.next`, `… if a`, `a += 1` and `a += b`.
#[inline(always)]
fn run_statement(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    if has_handler(node, with_operand::<ToLocal, Attribute<Local>>) {
        feed::<ToLocal, Attribute<Local>>(vm, frame, known(node))
    } else if has_handler(node, with_operand::<If, Local>) {
        feed::<If, Local>(vm, frame, known(node))
    } else if has_handler(node, binary_handler::<ToLocal, Add, Local, Literal>) {
        feed_binary::<ToLocal, Add, Local, Literal>(vm, frame, known(node))
    } else if has_handler(node, binary_handler::<ToLocal, Add, Local, Local>) {
        feed_binary::<ToLocal, Add, Local, Local>(vm, frame, known(node))
    } else {
        run(vm, frame, node)
    }
}

/// Catches a jump that belongs to the innermost loop of `frame`.
#[inline(never)]
fn after_jump(vm: &mut Vm, frame: Frame, node: ast::While, unwind: Unwind) -> Result<Jump> {
    match vm.unwinding.jump.get() {
        _ if vm.unwinding.target.get() != frame.address() => Err(unwind),
        Jump::LoopBreak => Ok(Jump::LoopBreak),
        jump @ (Jump::LoopNext | Jump::LoopRedo) => vm.poll_at(frame, node.node()).map(|()| jump),
        _ => Err(unwind),
    }
}
