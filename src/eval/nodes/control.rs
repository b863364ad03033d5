//! Sequences, branches and loops.

use super::assignment::{assign, mark_void};
use super::dispatch::nth;
use super::fusion::{Fused, with_operand};
use super::operands::{self, Any, Mode, Operand, Quick, mode_of};
use super::{Handler, block_parameter, jumps, known, operators, run};
use crate::eval::{Frame, Jump, Result, Unwind, Vm};
use crate::object::node::{Node, ast};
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

#[inline(always)]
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
        return with_operand::<If, block_parameter::Given>;
    }
    operators::fuse_test::<If>(vm, node)
}

struct If;

impl Fused for If {
    type View = ast::If;

    #[inline(always)]
    fn child(node: ast::If) -> Node {
        node.condition()
    }

    #[inline(always)]
    fn finish(vm: &mut Vm, frame: Frame, node: ast::If, condition: Value) -> Result<Value> {
        if condition.is_truthy() {
            let then = node.then();
            keep_branch_apart();
            return run_arm(vm, frame, then);
        }
        run_arm(vm, frame, node.otherwise())
    }
}

/// A missing arm is a literal, which is not worth a dispatch.
#[inline(always)]
fn run_arm(vm: &mut Vm, frame: Frame, arm: Node) -> Result<Value> {
    match arm.cast::<ast::Literal>() {
        Some(literal) => Ok(literal.value()),
        None => run(vm, frame, arm),
    }
}

pub fn link_and(vm: &Vm, node: ast::And) -> Handler<ast::And> {
    operators::fuse_test::<And>(vm, node)
}

struct And;

impl Fused for And {
    type View = ast::And;

    #[inline(always)]
    fn child(node: ast::And) -> Node {
        node.left()
    }

    #[inline(always)]
    fn finish(vm: &mut Vm, frame: Frame, node: ast::And, left: Value) -> Result<Value> {
        if left.is_truthy() { run(vm, frame, node.right()) } else { Ok(left) }
    }
}

pub fn link_or(vm: &Vm, node: ast::Or) -> Handler<ast::Or> {
    operators::fuse_test::<Or>(vm, node)
}

struct Or;

impl Fused for Or {
    type View = ast::Or;

    #[inline(always)]
    fn child(node: ast::Or) -> Node {
        node.left()
    }

    #[inline(always)]
    fn finish(vm: &mut Vm, frame: Frame, node: ast::Or, left: Value) -> Result<Value> {
        if left.is_truthy() { Ok(left) } else { run(vm, frame, node.right()) }
    }
}

/// A loop runs the statements of a short body itself.
pub fn link_while(node: ast::While) -> Handler<ast::While> {
    fn with_condition<O: Operand>(node: ast::While) -> Handler<ast::While> {
        let statements = node.body().cast::<ast::Sequence>().map_or(&[][..], ast::Sequence::statements);
        statements.iter().copied().for_each(mark_void);
        match statements.len() {
            2 => while_loop::<O, 2>,
            3 => while_loop::<O, 3>,
            4 => while_loop::<O, 4>,
            _ => while_loop::<O, 1>,
        }
    }
    jumps::mark_loop_jumps(node);
    mark_void(node.body());
    match mode_of(node.condition()) {
        Mode::Local => with_condition::<operands::Local>(node),
        _ => with_condition::<Any>(node),
    }
}

fn while_loop<O: Operand, const N: usize>(vm: &mut Vm, frame: Frame, node: ast::While) -> Result<Value> {
    let mut skips_test = node.body_first();
    loop {
        let unwind = match repeat::<O, N>(vm, frame, node, skips_test) {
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
fn repeat<O: Operand, const N: usize>(vm: &mut Vm, frame: Frame, node: ast::While, skips_test: bool) -> Result<Value> {
    if skips_test {
        std::hint::cold_path();
        run(vm, frame, node.body())?;
    }
    let body = node.body();
    let until = node.until();
    while O::get(vm, frame, node.condition())?.is_truthy() != until {
        if N == 1 {
            run(vm, frame, body)?;
        } else {
            short_sequence::<N>(vm, frame, known(body))?;
        }
        vm.poll_at(frame, node.node())?;
    }
    Ok(Value::NIL)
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
