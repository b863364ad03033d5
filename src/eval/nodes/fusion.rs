//! Fusion: one handler for a node, its first child and that child's operands, such as all of `if a < @b`.
//!
//! A fused handler only peeks at its operands, and leaves by a tail call if anything is unusual. So it saves no
//! registers. A failed peek has changed nothing: the child is run in the ordinary way, which teaches its cache,
//! and the node is linked again by what its operands have then seen.

use super::dispatch::unlink;
use super::operands::{self, Any, Attribute, Mode, Operand, mode_of};
use super::{Handler, run};
use crate::eval::{Frame, Result, Vm};
use crate::object::node::{Node, View};
use crate::value::Value;

/// A kind of node that starts by running one child.
pub trait Fused: Sized {
    type View: View + Into<Node>;

    fn child(node: Self::View) -> Node;

    /// The rest of the node's work.
    fn finish(vm: &mut Vm, frame: Frame, node: Self::View, value: Value) -> Result<Value>;

    /// All of the node's work, with nothing assumed.
    #[inline(always)]
    fn unfused(vm: &mut Vm, frame: Frame, node: Self::View) -> Result<Value> {
        let value = run(vm, frame, Self::child(node))?;
        Self::finish(vm, frame, node, value)
    }
}

#[cold]
#[inline(never)]
pub fn start_again<F: Fused>(vm: &mut Vm, frame: Frame, node: F::View) -> Result<Value> {
    unlink(node.into());
    F::unfused(vm, frame, node)
}

/// The value of `child`, for a `parent` that has already run something else and so can't start again.
#[inline(always)]
pub fn later_operand<O: Operand>(vm: &mut Vm, frame: Frame, parent: Node, child: Node) -> Result<Value> {
    if let Some(value) = O::peek(vm, frame, child) {
        return Ok(value);
    }
    if O::PEEKS {
        std::hint::cold_path();
        unlink(parent);
    }
    run(vm, frame, child)
}

/// `feed` as a handler, with one address.
#[inline(never)]
pub fn with_operand<F: Fused, O: Operand>(vm: &mut Vm, frame: Frame, node: F::View) -> Result<Value> {
    feed::<F, O>(vm, frame, node)
}

#[inline(always)]
pub fn feed<F: Fused, O: Operand>(vm: &mut Vm, frame: Frame, node: F::View) -> Result<Value> {
    let value = match O::peek(vm, frame, F::child(node)) {
        Some(value) => value,
        None if O::PEEKS => return start_again::<F>(vm, frame, node),
        None => run(vm, frame, F::child(node))?,
    };
    F::finish(vm, frame, node, value)
}

/// The handler of `F` for a child that is not an operator.
pub fn plain<F: Fused>(node: F::View) -> Handler<F::View> {
    match mode_of(F::child(node)) {
        Mode::Local => with_operand::<F, operands::Local>,
        Mode::Outer => with_operand::<F, operands::Outer>,
        Mode::Literal => with_operand::<F, operands::Literal>,
        Mode::Constant => with_operand::<F, operands::Simple>,
        Mode::InstanceVariable => with_operand::<F, operands::InstanceVariable>,
        Mode::AttributeOfLocal => with_operand::<F, Attribute<operands::Local>>,
        Mode::AttributeOfReceiver => with_operand::<F, Attribute<operands::Receiver>>,
        Mode::AttributeOfInstanceVariable => with_operand::<F, Attribute<operands::InstanceVariable>>,
        Mode::Receiver | Mode::Any => with_operand::<F, Any>,
    }
}
