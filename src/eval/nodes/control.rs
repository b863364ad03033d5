//! Sequences, branches and loops.

use super::assignment::{assign, mark_void};
use super::dispatch::nth;
use super::operands::{Any, Fused, Operand, Quick};
use super::{Handler, block_parameter, jumps, operators, run};
use crate::eval::{Frame, Jump, Result, Unwind, Vm};
use crate::object::node::ast;
use crate::platform::machine::keep_branch_apart;
use crate::value::Value;

pub fn link_sequence(node: ast::Sequence) -> Handler<ast::Sequence> {
    node.statements().iter().rev().skip(1).copied().for_each(mark_void);
    match node.statements().len() {
        2 => short_sequence::<2>,
        3 => short_sequence::<3>,
        4 => short_sequence::<4>,
        5 => short_sequence::<5>,
        6 => short_sequence::<6>,
        _ => sequence,
    }
}

fn short_sequence<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::Sequence) -> Result<Value> {
    for index in 0..N - 1 {
        run(vm, frame, nth(node.statements_embedded(), index))?;
    }
    run(vm, frame, nth(node.statements_embedded(), N - 1))
}

fn sequence(vm: &mut Vm, frame: Frame, node: ast::Sequence) -> Result<Value> {
    let Some((&last, others)) = node.statements().split_last() else { return Ok(Value::NIL) };
    for &statement in others {
        run(vm, frame, statement)?;
    }
    run(vm, frame, last)
}

pub fn is_nil(vm: &mut Vm, frame: Frame, node: ast::IsNil) -> Result<Value> {
    Ok(Quick::get(vm, frame, node.value())?.is_nil().into())
}

pub fn link_if(vm: &Vm, node: ast::If) -> Handler<ast::If> {
    if block_parameter::is_read(node.condition()) {
        return If::handler::<block_parameter::Given>();
    }
    operators::fuse::<If>(vm, node.condition())
}

struct If;

impl Fused for If {
    type View = ast::If;

    fn handler<O: Operand>() -> Handler<ast::If> {
        |vm, frame, node| {
            if O::get(vm, frame, node.condition())?.is_truthy() {
                let then = node.then();
                keep_branch_apart();
                return run(vm, frame, then);
            }
            match node.otherwise().cast::<ast::Literal>() {
                Some(literal) => Ok(literal.value()),
                None => run(vm, frame, node.otherwise()),
            }
        }
    }
}

pub fn link_and(vm: &Vm, node: ast::And) -> Handler<ast::And> {
    operators::fuse::<And>(vm, node.left())
}

struct And;

impl Fused for And {
    type View = ast::And;

    fn handler<O: Operand>() -> Handler<ast::And> {
        |vm, frame, node| {
            let left = O::get(vm, frame, node.left())?;
            if left.is_truthy() { run(vm, frame, node.right()) } else { Ok(left) }
        }
    }
}

pub fn link_or(vm: &Vm, node: ast::Or) -> Handler<ast::Or> {
    operators::fuse::<Or>(vm, node.left())
}

struct Or;

impl Fused for Or {
    type View = ast::Or;

    fn handler<O: Operand>() -> Handler<ast::Or> {
        |vm, frame, node| {
            let left = O::get(vm, frame, node.left())?;
            if left.is_truthy() { Ok(left) } else { run(vm, frame, node.right()) }
        }
    }
}

pub fn link_while(vm: &Vm, node: ast::While) -> Handler<ast::While> {
    jumps::mark_loop_jumps(node);
    mark_void(node.body());
    if node.body_first() { While::handler::<Any>() } else { operators::fuse::<While>(vm, node.condition()) }
}

struct While;

impl Fused for While {
    type View = ast::While;

    fn handler<O: Operand>() -> Handler<ast::While> {
        |vm, frame, node| {
            let handler = node.handler();
            let mut skips_test = node.body_first();
            loop {
                let unwind = match repeat::<O>(vm, frame, node, handler, skips_test) {
                    Ok(value) => return Ok(value),
                    Err(unwind) => unwind,
                };
                match after_jump(vm, frame, node, unwind)? {
                    Jump::LoopBreak => return Ok(vm.unwinding.take()),
                    jump => skips_test = jump == Jump::LoopRedo,
                }
            }
        }
    }
}

#[inline(always)]
fn repeat<O: Operand>(
    vm: &mut Vm,
    frame: Frame,
    node: ast::While,
    handler: *const (),
    skips_test: bool,
) -> Result<Value> {
    if skips_test {
        run(vm, frame, node.body())?;
    }
    loop {
        // The inlined condition may have been redefined.
        let condition = if node.handler() == handler {
            O::get(vm, frame, node.condition())?
        } else {
            run(vm, frame, node.condition())?
        };
        if condition.is_truthy() == node.until() {
            return Ok(Value::NIL);
        }
        run(vm, frame, node.body())?;
        vm.poll_at(frame, node.node())?;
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

pub fn flip_flop(vm: &mut Vm, frame: Frame, node: ast::FlipFlop) -> Result<Value> {
    if !run(vm, frame, node.state())?.is_truthy() {
        if !run(vm, frame, node.from())?.is_truthy() {
            return Ok(Value::FALSE);
        }
        assign(vm, frame, node.state(), Value::TRUE)?;
        if node.exclusive() {
            return Ok(Value::TRUE);
        }
    }
    if run(vm, frame, node.to())?.is_truthy() {
        assign(vm, frame, node.state(), Value::FALSE)?;
    }
    Ok(Value::TRUE)
}
