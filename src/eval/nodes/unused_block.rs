//! The warning for a block that is passed to a method that can't use it.
//!
//! A call is checked when it first runs, so that no other run pays for it.

use super::calls::{call_on, link, look_up};
use super::{install, run};
use crate::eval::{Body, Frame, Method, Result, Vm};
use crate::object::node::ast::{self, ParameterKind, ScopeKind};
use crate::object::node::{NodeKind, Note, Origin};
use crate::object::{Class, Sym};
use crate::value::Value;

pub fn is_watched(vm: &Vm, call: ast::Call) -> bool {
    (vm.is_verbose() || vm.settings.warnings.strict_unused_block.get())
        && call.block().is_some_and(|block| block.kind() == NodeKind::Scope)
        && !call.has(Note::IN_LIBRARY)
        && !call.has(Note::BLOCK_CHECKED)
}

#[cold]
pub fn first_run(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    call.node().add(Note::BLOCK_CHECKED);
    install(call, link(vm, call));
    let receiver = run(vm, frame, call.receiver())?;
    check(vm, frame, call, receiver)?;
    call_on(vm, frame, call, receiver)
}

fn check(vm: &mut Vm, frame: Frame, call: ast::Call, receiver: Value) -> Result<()> {
    let Ok(found) = look_up(vm, frame, call, vm.class_of(receiver)) else { return Ok(()) };
    let (method, is_strict) = (found.method, vm.settings.warnings.strict_unused_block.get());
    let Body::Ruby(scope) = method.body() else { return Ok(()) };
    if scope.source().origin() != Origin::Program || method.original_name == Sym::INITIALIZE || uses_block(scope) {
        return Ok(());
    }
    // The call may be meant for any object that has a method of this name.
    if scope.has(Note::BLOCK_CHECKED) || (!is_strict && has_namesake_using_block(vm, method.original_name)) {
        return Ok(());
    }
    scope.node().add(Note::BLOCK_CHECKED);
    let (path, line) = (scope.source().path().text(vm), scope.source().line_of(scope.span().start));
    let message = format!("the block passed to '{}' defined at {path}:{line} may be ignored", label(vm, method));
    frame.site.set(call.node());
    vm.warn(message)
}

fn label(vm: &Vm, method: Method) -> String {
    let name = vm.text_of(method.original_name);
    match method.origin.attached().cast::<Class>() {
        Some(owner) if owner.name_is_permanent.get() => format!("{}.{name}", vm.class_name(owner)),
        None if method.origin.name_is_permanent.get() => format!("{}#{name}", vm.class_name(method.origin)),
        _ => name.into_owned(),
    }
}

fn uses_block(scope: ast::Scope) -> bool {
    let mut waiting = scope.node().children();
    while let Some(node) = waiting.pop() {
        let is_use = match node.kind() {
            NodeKind::Yield | NodeKind::Super => true,
            _ => node.cast::<ast::Parameter>().is_some_and(|parameter| parameter.kind() == ParameterKind::Block),
        };
        if is_use {
            return true;
        }
        if node.cast::<ast::Scope>().is_none_or(|inner| inner.kind() == ScopeKind::Block) {
            waiting.extend(node.each_child());
        }
    }
    false
}

fn has_namesake_using_block(vm: &Vm, name: Sym) -> bool {
    let has_one = |module: Class| {
        let namesake = module.tables().methods.get(&name).and_then(|method| method.cast::<Method>());
        namesake.is_some_and(|method| matches!(method.body(), Body::Ruby(scope) if uses_block(scope)))
    };
    let mut waiting = vec![vm.classes.basic_object];
    while let Some(class) = waiting.pop() {
        if class.segment().any(has_one) {
            return true;
        }
        waiting.extend(class.dependents());
    }
    false
}
