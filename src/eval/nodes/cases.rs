//! `case … when`.

use super::arguments::any_value;
use super::operands::{Operand, Quick};
use super::{Handler, known, run};
use crate::eval::{Frame, Result, Vm};
use crate::object::node::{Node, Note, ast};
use crate::object::{RHash, Sym};
use crate::value::Value;

/// The value of a test that matches only what is `eql?` to it, given a subject that is one too.
fn key_of(vm: &Vm, test: Node) -> Option<Value> {
    let value = test
        .cast::<ast::Literal>()
        .map(ast::Literal::value)
        .or_else(|| Some(test.cast::<ast::Str>()?.value().into()))?;
    is_key(vm, value).then_some(value)
}

/// ObjectSpace can reach a literal's String and give it a singleton class, so the class is checked too.
#[inline(always)]
fn is_key(vm: &Vm, value: Value) -> bool {
    if value.is_heap() { vm.class_of(value) == vm.classes.string } else { !value.is_flonum() }
}

pub fn link(vm: &Vm, node: ast::Case) -> Handler<ast::Case> {
    let clauses = || node.clauses().iter().map(|&clause| known::<ast::When>(clause));
    let all_are_keys = clauses().all(|clause| clause.tests().iter().all(|&test| key_of(vm, test).is_some()));
    if node.subject().is_none() || !all_are_keys || !vm.is_original(Sym::CASE_EQUAL) {
        return in_order;
    }
    let table = vm.new_hash();
    for clause in clauses().rev() {
        clause
            .tests()
            .iter()
            .filter_map(|&test| key_of(vm, test))
            .for_each(|key| table.set_plain(vm, key, clause.body()));
    }
    table.value().set_class_word(Value::NIL);
    node.set_table(table.into());
    by_table
}

fn by_table(vm: &mut Vm, frame: Frame, node: ast::Case) -> Result<Value> {
    let subject = node.subject().map_or(Ok(Value::NIL), |subject| Quick::get(vm, frame, subject))?;
    let body = match node.table().cast::<RHash>() {
        Some(table) if is_key(vm, subject) => {
            table.get_plain(vm, subject).and_then(Node::of).unwrap_or(node.otherwise())
        }
        _ => choose(vm, frame, node, Some(subject))?,
    };
    run(vm, frame, body)
}

fn in_order(vm: &mut Vm, frame: Frame, node: ast::Case) -> Result<Value> {
    let subject = node.subject().map(|subject| Quick::get(vm, frame, subject)).transpose()?;
    let body = choose(vm, frame, node, subject)?;
    run(vm, frame, body)
}

fn choose(vm: &mut Vm, frame: Frame, node: ast::Case, subject: Option<Value>) -> Result<Node> {
    for clause in node.clauses().iter().map(|&clause| known::<ast::When>(clause)) {
        if any_value(vm, frame, clause.tests(), |vm, test| match subject {
            None => Ok(test.is_truthy()),
            Some(subject)
                if node.has(Note::BOUND)
                    && let Some(class) = test.cast() =>
            {
                Ok(vm.is_a(subject, class))
            }
            Some(subject) => vm.case_equal_in(frame, test, subject),
        })? {
            return Ok(clause.body());
        }
    }
    Ok(node.otherwise())
}
