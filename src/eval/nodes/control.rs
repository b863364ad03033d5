//! Sequences and branches.

use super::assignment::{assign, mark_void};
use super::dispatch::nth;
use super::fusion::{Fused, with_operand};
use super::hint::Hint;
use super::operands::{Operand, Quick};
use super::{Handler, block_parameter, known, operators, run};
use crate::eval::{Frame, Result, Vm};
use crate::object::node::{Node, ast};
use crate::platform::machine::keep_branch_apart;
use crate::value::Value;

pub fn link_sequence(node: ast::Sequence) -> Handler<ast::Sequence> {
    node.statements().iter().rev().skip(1).copied().for_each(mark_void);
    if node.statements_embedded().len() >= 2 {
        Hint::ShortSequence.put_on(node);
    }
    match node.statements().len() {
        2 => short_sequence::<2>,
        3 => short_sequence::<3>,
        4 => short_sequence::<4>,
        5 => short_sequence::<5>,
        6 => short_sequence::<6>,
        _ => sequence,
    }
}

/// As `run`, for the body of a scope. If that is a sequence, it is not worth a dispatch.
#[inline(always)]
pub fn run_body(vm: &mut Vm, frame: Frame, body: Node) -> Result<Value> {
    let mut last = body;
    if Hint::ShortSequence.is_on(body) {
        let statements = known::<ast::Sequence>(body).statements_embedded();
        run(vm, frame, nth(statements, 0))?;
        last = nth(statements, 1);
        for index in 2..statements.len() {
            run(vm, frame, last)?;
            last = nth(statements, index);
        }
    }
    run(vm, frame, last)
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
        return with_operand::<If, block_parameter::Given>;
    }
    operators::fuse_test::<If>(vm, node)
}

pub struct If;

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
