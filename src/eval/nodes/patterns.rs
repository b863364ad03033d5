//! Pattern matching.

use super::assignment::assign;
use super::{known, run};
use crate::eval::{Call, Frame, Result, Unwind, Vm};
use crate::object::node::{Node, NodeKind, ast};
use crate::object::{RArray, RHash};
use crate::value::Value;

/// Why the latest test failed. It is put into words only for an error.
#[derive(Clone, Copy)]
enum Mismatch {
    NotEqual { pattern: Value, value: Value },
    Lacks { value: Value, method: &'static str },
    Length { array: RArray, expected: usize, has_rest: bool },
    NotFound(RArray),
    Key { hash: RHash, key: Value },
    NotEmpty { hash: RHash, is_rest: bool },
    Guard,
}

struct Matcher {
    frame: Frame,
    /// The subject and what its `deconstruct` gave, which is asked for once.
    deconstructed: Option<(Value, Option<RArray>)>,
    mismatch: Mismatch,
}

pub fn case_in(vm: &mut Vm, frame: Frame, node: ast::CaseIn) -> Result<Value> {
    let subject = run(vm, frame, node.subject())?;
    let mut matcher = Matcher { frame, deconstructed: None, mismatch: Mismatch::Guard };
    for clause in node.clauses().iter().map(|&clause| known::<ast::InClause>(clause)) {
        if matcher.matches(vm, clause.pattern(), subject, true)? {
            if clause.guard().map_or(Ok(true), |guard| {
                run(vm, frame, guard).map(|passed| passed.is_truthy() != clause.guard_is_unless())
            })? {
                return run(vm, frame, clause.body());
            }
            matcher.mismatch = Mismatch::Guard;
        }
    }
    frame.site.set(node.node());
    match node.otherwise() {
        Some(otherwise) => run(vm, frame, otherwise),
        None => Err(no_match_error(vm, subject, (node.clauses().len() == 1).then_some(matcher.mismatch))?),
    }
}

fn no_match_error(vm: &mut Vm, subject: Value, mismatch: Option<Mismatch>) -> Result<Unwind> {
    let mut message = vm.inspect_text(subject)?;
    let mut show = |value: Value| vm.inspect_text(value);
    message += &match mismatch {
        None => String::new(),
        Some(Mismatch::NotEqual { pattern, value }) => {
            format!(": {} === {} does not return true", show(pattern)?, show(value)?)
        }
        Some(Mismatch::Lacks { value, method }) => format!(": {} does not respond to #{method}", show(value)?),
        Some(Mismatch::Length { array, expected, has_rest }) => {
            format!(
                ": {} length mismatch (given {}, expected {expected}{})",
                show(array.into())?,
                array.len(),
                if has_rest { "+" } else { "" }
            )
        }
        Some(Mismatch::NotFound(array)) => format!(": {} does not match to find pattern", show(array.into())?),
        Some(Mismatch::Key { key, .. }) => format!(": key not found: {}", show(key)?),
        Some(Mismatch::NotEmpty { hash, is_rest }) => {
            format!(": {}{} is not empty", if is_rest { "rest of " } else { "" }, show(hash.into())?)
        }
        Some(Mismatch::Guard) => ": guard clause does not return true".into(),
    };
    Ok(match mismatch {
        Some(Mismatch::Key { hash, key }) => {
            vm.error_with(vm.classes.no_matching_pattern_key_error, message, &[("key", key), ("matchee", hash.into())])
        }
        _ => vm.error(vm.classes.no_matching_pattern_error, message),
    })
}

impl Matcher {
    fn fail(&mut self, mismatch: Mismatch) -> Result<bool> {
        self.mismatch = mismatch;
        Ok(false)
    }

    fn matches(&mut self, vm: &mut Vm, pattern: Node, value: Value, is_subject: bool) -> Result<bool> {
        match pattern.kind() {
            NodeKind::PatternBind => {
                let binding = known::<ast::PatternBind>(pattern);
                let matched = binding.pattern().map_or(Ok(true), |inner| self.matches(vm, inner, value, is_subject))?;
                if matched { assign(vm, self.frame, binding.target(), value).map(|()| true) } else { Ok(false) }
            }
            NodeKind::PatternAlternative => {
                let either = known::<ast::PatternAlternative>(pattern);
                Ok(self.matches(vm, either.left(), value, is_subject)?
                    || self.matches(vm, either.right(), value, is_subject)?)
            }
            NodeKind::PatternArray => self.matches_array(vm, known(pattern), value, is_subject),
            NodeKind::PatternHash => self.matches_hash(vm, known(pattern), value),
            _ => {
                let test = run(vm, self.frame, pattern)?;
                self.frame.site.set(pattern);
                if vm.case_equal_in(self.frame, test, value)? {
                    Ok(true)
                } else {
                    self.fail(Mismatch::NotEqual { pattern: test, value })
                }
            }
        }
    }

    fn matches_constant(&mut self, vm: &mut Vm, constant: Option<Node>, value: Value) -> Result<bool> {
        constant.map_or(Ok(true), |constant| self.matches(vm, constant, value, false))
    }

    /// Calls `deconstruct` or `deconstruct_keys`, if `value` has it. Only then are the arguments made.
    fn take_apart<const COUNT: usize>(
        &self,
        vm: &mut Vm,
        value: Value,
        name: &'static str,
        arguments: impl FnOnce(&Vm) -> [Value; COUNT],
    ) -> Result<Option<Value>> {
        let name = vm.sym(name);
        let refined = vm.refined_method(self.frame, vm.class_of(value), name);
        if refined.is_none() && !vm.responds_to(value, name, false)? {
            return Ok(None);
        }
        let arguments = arguments(vm);
        match refined {
            Some(method) => vm.invoke(method, value, &arguments, Call::PLAIN).map(Some),
            None => vm.call(value, name, &arguments).map(Some),
        }
    }

    fn deconstruct(&mut self, vm: &mut Vm, value: Value, is_subject: bool) -> Result<Option<RArray>> {
        if is_subject && let Some((_, array)) = self.deconstructed {
            return Ok(array);
        }
        let array = self
            .take_apart(vm, value, "deconstruct", |_| [])?
            .map(|result| result.cast().ok_or_else(|| vm.type_error("deconstruct must return Array")))
            .transpose()?;
        if is_subject {
            self.deconstructed = Some((value, array));
        }
        Ok(array)
    }

    fn matches_array(
        &mut self,
        vm: &mut Vm,
        pattern: ast::PatternArray,
        value: Value,
        is_subject: bool,
    ) -> Result<bool> {
        if !self.matches_constant(vm, pattern.constant(), value)? {
            return Ok(false);
        }
        self.frame.site.set(pattern.node());
        let Some(array) = self.deconstruct(vm, value, is_subject)? else {
            return self.fail(Mismatch::Lacks { value, method: "deconstruct" });
        };
        let items = pattern.items();
        let splats = items.iter().filter(|item| item.kind() == NodeKind::Splat).count();
        let expected = items.len() - splats;
        if array.len() < expected || (splats == 0 && array.len() > expected) {
            return self.fail(Mismatch::Length { array, expected, has_rest: splats > 0 });
        }
        let spare = array.len() - expected;
        if splats < 2 {
            return self.matches_elements(vm, items, array, 0, spare);
        }
        for start in 0..=spare {
            if self.matches_elements(vm, &items[1..=expected], array, start, 0)? {
                return Ok(self.matches_elements(vm, &items[..1], array, 0, start)?
                    && self.matches_elements(vm, &items[expected + 1..], array, start + expected, spare - start)?);
            }
        }
        self.fail(Mismatch::NotFound(array))
    }

    /// Matches `items` from `index` on. A splat among them takes `spare` elements.
    fn matches_elements(
        &mut self,
        vm: &mut Vm,
        items: &[Node],
        array: RArray,
        mut index: usize,
        spare: usize,
    ) -> Result<bool> {
        for &item in items {
            match item.cast::<ast::Splat>().map(ast::Splat::value) {
                Some(Some(target)) => {
                    // An earlier pattern may have shortened the Array.
                    let rest = array.subarray(vm, index.min(array.len())..(index + spare).min(array.len()));
                    assign(vm, self.frame, target, rest.into())?
                }
                Some(None) => {}
                None if self.matches(vm, item, array.at(index), false)? => {}
                None => return Ok(false),
            }
            index += if item.kind() == NodeKind::Splat { spare } else { 1 };
        }
        Ok(true)
    }

    fn matches_hash(&mut self, vm: &mut Vm, pattern: ast::PatternHash, value: Value) -> Result<bool> {
        if !self.matches_constant(vm, pattern.constant(), value)? {
            return Ok(false);
        }
        self.frame.site.set(pattern.node());
        let entries =
            || pattern.entries().chunks_exact(2).map(|entry| (known::<ast::Literal>(entry[0]).value(), entry[1]));
        let names_all_keys = pattern.rest().is_none() && !pattern.entries().is_empty();
        let keys = |vm: &Vm| [names_all_keys.then(|| vm.collect_array(entries().map(|entry| entry.0))).into()];
        let Some(hash) = self.take_apart(vm, value, "deconstruct_keys", keys)? else {
            return self.fail(Mismatch::Lacks { value, method: "deconstruct_keys" });
        };
        let hash = hash.cast::<RHash>().ok_or_else(|| vm.type_error("deconstruct_keys must return Hash"))?;
        for (key, inner) in entries() {
            let Some(found) = hash.get_plain(vm, key) else { return self.fail(Mismatch::Key { hash, key }) };
            if !self.matches(vm, inner, found, false)? {
                return Ok(false);
            }
        }
        if pattern.rest().is_none() && !pattern.exact() {
            return Ok(true);
        }
        let rest = hash.duplicate(vm);
        entries().for_each(|(key, _)| _ = rest.remove_plain(vm, key));
        match pattern.rest() {
            Some(target) => assign(vm, self.frame, target, rest.into()).map(|()| true),
            None if rest.is_empty() => Ok(true),
            None => self.fail(Mismatch::NotEmpty { hash: rest, is_rest: !pattern.entries().is_empty() }),
        }
    }
}
