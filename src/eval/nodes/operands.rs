//! Ways to get a child's value without a dispatch. A handler that is generic over them is compiled once
//! for each, and linking picks the one that fits.

use super::dispatch::{frame_at, nth, slot_in};
use super::hint::Hint;
use super::{Handler, block_parameter, known, run, variables};
use crate::eval::{Frame, Result, Vm};
use crate::object::node::{Node, NodeKind, ast};
use crate::value::Value;

pub trait Operand {
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value>;
}

/// A kind of node whose handler is generic over one operand.
pub trait Fused {
    type View;

    fn handler<O: Operand>() -> Handler<Self::View>;
}

/// Any node.
pub struct Any;
/// A variable of the running frame.
pub struct Local;
/// A variable of the frame around the running block.
pub struct Outer;
pub struct Literal;
pub struct InstanceVariable;
pub struct Receiver;
/// Any node, but a variable of the running frame for the price of a branch.
pub struct Quick;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Any,
    Local,
    Outer,
    Literal,
    InstanceVariable,
}

pub fn mode_of(node: Node) -> Mode {
    match (node.kind(), node.cast::<ast::Local>().map(ast::Local::depth)) {
        _ if block_parameter::is_read(node) => Mode::Any,
        (_, Some(0)) => Mode::Local,
        (_, Some(1)) => Mode::Outer,
        (NodeKind::Literal, _) => Mode::Literal,
        (NodeKind::InstanceVariable, _) => Mode::InstanceVariable,
        _ => Mode::Any,
    }
}

impl Operand for Any {
    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        run(vm, frame, node)
    }
}

impl Operand for Local {
    #[inline(always)]
    fn get(_vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        Ok(slot_in(frame, known(node)).get())
    }
}

impl Operand for Outer {
    #[inline(always)]
    fn get(_vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        Ok(slot_in(frame_at(frame, 1), known(node)).get())
    }
}

impl Operand for Literal {
    #[inline(always)]
    fn get(_vm: &mut Vm, _frame: Frame, node: Node) -> Result<Value> {
        Ok(known::<ast::Literal>(node).value())
    }
}

impl Operand for InstanceVariable {
    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        variables::instance_variable(vm, frame, known(node))
    }
}

impl Operand for Receiver {
    #[inline(always)]
    fn get(_vm: &mut Vm, frame: Frame, _node: Node) -> Result<Value> {
        Ok(frame.receiver())
    }
}

impl Operand for Quick {
    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        if Hint::OwnLocal.is_on(node) { Local::get(vm, frame, node) } else { run(vm, frame, node) }
    }
}

/// The values of the first `N` of `nodes`, of which linking has seen that there are enough.
#[inline(always)]
pub fn evaluate<const N: usize>(vm: &mut Vm, frame: Frame, nodes: &[Node]) -> Result<[Value; N]> {
    let mut values = [Value::NIL; N];
    for (index, value) in values.iter_mut().enumerate() {
        *value = Quick::get(vm, frame, nth(nodes, index))?;
    }
    Ok(values)
}
