//! `defined?`.

use super::calls::may_call_protected;
use super::variables::{constant_owner, nth_reference};
use super::{known, run};
use crate::eval::{Frame, Result, Visibility, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::text::Encoding;
use crate::value::Value;

pub fn defined(vm: &mut Vm, frame: Frame, node: ast::Defined) -> Result<Value> {
    frame.site.set(node.node());
    let answer = describe(vm, frame, node.expression())
        .or_else(|unwind| vm.rescue(unwind, vm.classes.exception).map(|_| None))?;
    Ok(answer.map(|answer| vm.interned_string(answer.as_bytes(), Encoding::US_ASCII)).into())
}

fn describe(vm: &mut Vm, frame: Frame, node: Node) -> Result<Option<&'static str>> {
    let (is_defined, answer) = match node.kind() {
        NodeKind::InstanceVariable => {
            (vm.variable(frame.receiver(), known::<ast::InstanceVariable>(node).name()).is_some(), "instance-variable")
        }
        NodeKind::ClassVariable => {
            let class = frame
                .cref()
                .nesting()
                .map(|body| body.1)
                .find(|class| !class.is_singleton())
                .unwrap_or(vm.classes.object);
            (vm.class_variable_owner(class, known::<ast::ClassVariable>(node).name())?.is_some(), "class variable")
        }
        NodeKind::Global => {
            let name = known::<ast::Global>(node).name();
            let is_part_of_match = matches!(vm.name_of(name), b"$&" | b"$`" | b"$'" | b"$+");
            (
                if is_part_of_match { !run(vm, frame, node)?.is_nil() } else { vm.global(name).is_defined() },
                "global-variable",
            )
        }
        NodeKind::NthReference => (!nth_reference(vm, frame, known(node))?.is_nil(), "global-variable"),
        NodeKind::Constant => {
            let name = known::<ast::Constant>(node).name();
            (
                vm.lexical_constant(frame.cref(), name, false)?.is_some()
                    || (frame.is_core() && vm.name_of(name) == b"Primitive"),
                "constant",
            )
        }
        NodeKind::ScopedConstant => (has_scoped_constant(vm, frame, known(node))?, "constant"),
        NodeKind::Call if !node.has(Note::ASSIGNMENT) => {
            (all_defined(vm, frame, node.tail())? && has_method(vm, frame, known(node))?, "method")
        }
        NodeKind::Yield => (frame.block().is_some(), "yield"),
        NodeKind::Super => (has_super_method(vm, frame)?, "super"),
        NodeKind::Array | NodeKind::Hash | NodeKind::Splat | NodeKind::DoubleSplat => {
            (all_defined(vm, frame, &node.children())?, "expression")
        }
        _ => (true, "expression"),
    };
    Ok(is_defined.then_some(answer))
}

fn all_defined(vm: &mut Vm, frame: Frame, nodes: &[Node]) -> Result<bool> {
    nodes.iter().try_fold(true, |so_far, &node| Ok(so_far && describe(vm, frame, node)?.is_some()))
}

fn has_scoped_constant(vm: &mut Vm, frame: Frame, node: ast::ScopedConstant) -> Result<bool> {
    if !all_defined(vm, frame, node.owner().as_slice())? {
        return Ok(false);
    }
    let Some(owner) = constant_owner(vm, frame, node)?.cast() else { return Ok(false) };
    Ok(vm.inherited_constant(owner, node.name(), false, false)?.is_some_and(|(_, constant)| !constant.private))
}

fn has_method(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<bool> {
    if describe(vm, frame, call.receiver())?.is_none() {
        return Ok(false);
    }
    let receiver = run(vm, frame, call.receiver())?;
    let class = vm.class_of(receiver);
    Ok(match vm.refined_method(frame, class, call.name()).or_else(|| vm.find_method(class, call.name())) {
        Some(method) if method.visibility == Visibility::Public || call.has(Note::PRIVATE_OK) => true,
        Some(method) => method.visibility == Visibility::Protected && may_call_protected(vm, frame, method),
        None => vm.responds_to_missing(receiver, call.name(), call.has(Note::PRIVATE_OK))? == Some(true),
    })
}

fn has_super_method(vm: &mut Vm, frame: Frame) -> Result<bool> {
    let Some(method) = frame.method() else { return Ok(false) };
    Ok(vm.find_super_method(method, vm.class_of(frame.receiver())).is_some()
        || vm.responds_to_missing(frame.receiver(), method.original_name, true)? == Some(true))
}
