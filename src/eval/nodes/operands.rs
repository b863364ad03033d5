//! Ways to get a child's value without a dispatch. A handler that is generic over them is compiled once
//! for each, and linking picks the one that fits.

use std::hint::cold_path;
use std::marker::PhantomData;

use super::dispatch::{frame_at, is_linked, nth, slot_in};
use super::hint::{self, Hint};
use super::{block_parameter, calls, known, operators, run};
use crate::eval::{Frame, Result, Vm};
use crate::object::Sym;
use crate::object::node::{Node, NodeKind, ast};
use crate::value::{Fixnums, Value};

pub trait Operand {
    /// Whether `peek` is expected to succeed.
    const PEEKS: bool = true;

    /// The value, if a few loads give it. It has no effect, so the node can still be run instead.
    fn peek(vm: &Vm, frame: Frame, node: Node) -> Option<Value>;

    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        if let Some(value) = Self::peek(vm, frame, node) {
            return Ok(value);
        }
        if Self::PEEKS {
            cold_path();
        }
        run(vm, frame, node)
    }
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
/// A call without arguments on an `R`, whose method only reads an instance variable.
pub struct Attribute<R>(PhantomData<R>);
/// Any node, but a variable, a literal or a constant for the price of a few branches.
pub struct Quick;
/// A variable of the frame around the running block, a literal or a constant, told apart by branches.
pub struct Simple;
/// The sum or the difference of two Fixnums, which are variables or literals. It is what most indexes are.
pub struct Offset;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Any,
    Local,
    Outer,
    Literal,
    Constant,
    InstanceVariable,
    Receiver,
    AttributeOfLocal,
    AttributeOfReceiver,
    AttributeOfInstanceVariable,
}

/// The operand that suits `node`, by what it has seen so far. It hopes for the best of one that has not run.
pub fn mode_of(node: Node) -> Mode {
    match node.kind() {
        NodeKind::Local if block_parameter::is_read(node) => Mode::Any,
        NodeKind::Local => match known::<ast::Local>(node).depth() {
            0 => {
                Hint::OwnLocal.put_on(node);
                Mode::Local
            }
            1 => {
                Hint::OuterLocal.put_on(node);
                Mode::Outer
            }
            _ => Mode::Any,
        },
        NodeKind::Literal => Mode::Literal,
        NodeKind::Constant => Mode::Constant,
        NodeKind::SelfRef => Mode::Receiver,
        NodeKind::InstanceVariable if hint::seldom_misses(node) => Mode::InstanceVariable,
        NodeKind::Call if may_be_attribute(known(node)) => mode_of_attribute(known::<ast::Call>(node).receiver()),
        _ => Mode::Any,
    }
}

/// Whether `Offset` suits `node`.
pub fn is_offset(vm: &Vm, node: Node) -> bool {
    let is_term = |node| matches!(mode_of(node), Mode::Local | Mode::Outer | Mode::Literal | Mode::Constant);
    matches!(operators::inlinable(vm, node), Some((call, Sym::PLUS | Sym::MINUS, 1))
        if hint::seldom_misses(node) && is_term(call.receiver()) && is_term(call.arguments()[0]))
}

fn may_be_attribute(call: ast::Call) -> bool {
    let has_been_one = call.cache().holds_reader() && hint::seldom_misses(call.node());
    call.arguments().is_empty() && !calls::has_extras(call) && (has_been_one || !is_linked(call.node()))
}

fn mode_of_attribute(receiver: Node) -> Mode {
    if receiver.kind() == NodeKind::Call {
        return Mode::Any;
    }
    match mode_of(receiver) {
        Mode::Local => Mode::AttributeOfLocal,
        Mode::Receiver => Mode::AttributeOfReceiver,
        Mode::InstanceVariable => Mode::AttributeOfInstanceVariable,
        _ => Mode::Any,
    }
}

impl Operand for Any {
    const PEEKS: bool = false;

    #[inline(always)]
    fn peek(_vm: &Vm, _frame: Frame, _node: Node) -> Option<Value> {
        None
    }
}

impl Operand for Local {
    #[inline(always)]
    fn peek(_vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        Some(slot_in(frame, known(node)).get())
    }
}

impl Operand for Outer {
    #[inline(always)]
    fn peek(_vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        Some(slot_in(frame_at(frame, 1), known(node)).get())
    }
}

impl Operand for Literal {
    #[inline(always)]
    fn peek(_vm: &Vm, _frame: Frame, node: Node) -> Option<Value> {
        Some(known::<ast::Literal>(node).value())
    }
}

impl Operand for InstanceVariable {
    #[inline(always)]
    fn peek(_vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        known::<ast::InstanceVariable>(node).cache().read_latest(frame.receiver())
    }
}

impl Operand for Receiver {
    #[inline(always)]
    fn peek(_vm: &Vm, frame: Frame, _node: Node) -> Option<Value> {
        Some(frame.receiver())
    }
}

impl<R: Operand> Operand for Attribute<R> {
    #[inline(always)]
    fn peek(vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        let call = known::<ast::Call>(node);
        call.cache().read_attribute(vm, R::peek(vm, frame, call.receiver())?)
    }
}

impl Operand for Quick {
    const PEEKS: bool = false;

    #[inline(always)]
    fn peek(vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        if Hint::OwnLocal.is_on(node) {
            return Local::peek(vm, frame, node);
        }
        match node.kind() {
            NodeKind::InstanceVariable => InstanceVariable::peek(vm, frame, node),
            _ => Simple::peek(vm, frame, node),
        }
    }
}

impl Operand for Simple {
    #[inline(always)]
    fn peek(vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        if Hint::OuterLocal.is_on(node) {
            return Outer::peek(vm, frame, node);
        }
        match node.kind() {
            NodeKind::Literal => Literal::peek(vm, frame, node),
            NodeKind::Constant => known::<ast::Constant>(node).cache().get(vm),
            _ => None,
        }
    }
}

impl Operand for Offset {
    #[inline(always)]
    fn peek(vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
        #[inline(always)]
        fn term(vm: &Vm, frame: Frame, node: Node) -> Option<Value> {
            if Hint::OwnLocal.is_on(node) { Local::peek(vm, frame, node) } else { Simple::peek(vm, frame, node) }
        }
        let call = known::<ast::Call>(node);
        let terms = term(vm, frame, call.receiver()).zip(term(vm, frame, nth(call.arguments_embedded(), 0)));
        let pair = terms.and_then(|(left, right)| Fixnums::of(left, right));
        let offset = pair.and_then(|pair| if call.name() == Sym::PLUS { pair.sum() } else { pair.difference() });
        if offset.is_none() {
            cold_path();
            hint::count_miss(node);
        }
        offset
    }
}

/// The values of the first `N` of `nodes`, of which linking has seen that there are enough.
#[inline(always)]
pub fn evaluate<const N: usize>(vm: &mut Vm, frame: Frame, nodes: &[Node]) -> Result<[Value; N]> {
    evaluate_as::<Quick, N>(vm, frame, nodes)
}

#[inline(always)]
pub fn evaluate_as<O: Operand, const N: usize>(vm: &mut Vm, frame: Frame, nodes: &[Node]) -> Result<[Value; N]> {
    let mut values = [Value::NIL; N];
    for (index, value) in values.iter_mut().enumerate() {
        *value = O::get(vm, frame, nth(nodes, index))?;
    }
    Ok(values)
}
