//! A Hash literal whose keys are constant is copied from a template, so that no key is hashed or looked for.
//!
//! The node's memo is nil until it has run, and then true. The second run replaces that with the template, or with
//! false if there can be none. So a table that is made once isn't kept twice.

use super::operands::{Operand, Quick};
use crate::eval::{Frame, Result, Vm};
use crate::object::RHash;
use crate::object::node::{Node, NodeKind, ast};
use crate::value::Value;

#[inline(always)]
pub fn of(vm: &Vm, node: ast::Hash) -> Option<RHash> {
    match node.memo() {
        Value::FALSE => None,
        memo => memo.cast().or_else(|| note_run(vm, node)),
    }
}

#[cold]
fn note_run(vm: &Vm, node: ast::Hash) -> Option<RHash> {
    if node.memo().is_nil() {
        node.set_memo(Value::TRUE);
        return None;
    }
    let template = build(vm, node.entries());
    node.set_memo(template.map_or(Value::FALSE, Value::from));
    template
}

/// Each key in its place, with its value if that is constant too.
fn build(vm: &Vm, entries: &[Node]) -> Option<RHash> {
    if entries.is_empty() || entries.iter().any(|entry| entry.kind() == NodeKind::DoubleSplat) {
        return None;
    }
    let constant = |node: Node| node.cast::<ast::Literal>().map(ast::Literal::value);
    let template = vm.new_hash_with_capacity(entries.len() / 2);
    template.value().set_class_word(Value::NIL);
    for &[key, value] in entries.as_chunks().0 {
        let key = constant(key).or_else(|| Some(key.cast::<ast::Str>()?.value().into()))?;
        let probe = template.probe_plain(vm, key).filter(|probe| probe.found.is_none())?;
        template.store(vm, probe, key, constant(value).into());
    }
    Some(template)
}

#[inline]
pub fn fill(vm: &mut Vm, frame: Frame, node: ast::Hash, template: RHash) -> Result<RHash> {
    let hash = template.replicate(vm);
    for (position, &[_, value]) in node.entries().as_chunks().0.iter().enumerate() {
        if value.kind() != NodeKind::Literal {
            hash.set_value(position, Quick::get(vm, frame, value)?);
        }
    }
    Ok(hash)
}
