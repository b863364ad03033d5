//! Procs that can leave their heap.
//!
//! An *isolated* Proc is marked with `IS_ISOLATED`. It assigns to no variable outside itself, so a
//! copy needs only its code, its `self`, its lexical scope and the values of the variables that it reads.

use super::pack::Packer;
use super::parcel::{Contents, Link};
use super::sharing;
use super::unpack::Unpacker;
use crate::eval::prelude::*;
use crate::eval::{Cref, Env, Frame, ProcBody};
use crate::object::node::ast::{self, Scope, ScopeKind};
use crate::object::node::{Node, NodeKind, Origin};

const IS_ISOLATED: Hidden<Value> = Hidden::new("<is isolated>");

/// A variable of the frames around a block.
#[derive(Clone, Copy)]
pub struct Outer<T> {
    /// Zero for the frame that the block is written in.
    depth: usize,
    slot: usize,
    /// Nil for a hidden one, such as a flip-flop's state, which starts afresh.
    name: T,
    pub value: T,
    is_assigned: bool,
}

impl<T: Copy> Outer<T> {
    fn map<U>(&self, mut convert: impl FnMut(T) -> U) -> Outer<U> {
        let &Outer { depth, slot, name, value, is_assigned } = self;
        Outer { depth, slot, name: convert(name), value: convert(value), is_assigned }
    }
}

pub struct Closure {
    scope: Link,
    prepare: fn(Scope),
    receiver: Link,
    cref: Link,
    outers: Vec<Outer<Link>>,
    is_lambda: bool,
}

/// Whether `child` is a variable that `parent` assigns to, or holds some.
fn is_target(parent: Node, child: Node, parent_is_target: bool) -> bool {
    match parent.kind() {
        NodeKind::Assign => parent.cast().is_some_and(|assign: ast::Assign| assign.target() == child),
        NodeKind::RescueClause => parent.cast().is_some_and(|clause: ast::RescueClause| clause.target() == Some(child)),
        NodeKind::PatternBind => parent.cast().is_some_and(|bind: ast::PatternBind| bind.target() == child),
        NodeKind::PatternHash => parent.cast().is_some_and(|hash: ast::PatternHash| hash.rest() == Some(child)),
        NodeKind::PatternArray => child.kind() == NodeKind::Splat,
        NodeKind::Targets | NodeKind::Splat => parent_is_target,
        _ => false,
    }
}

/// The variables outside itself that `proc` mentions, in order.
pub fn outer_variables(proc: Proc) -> Vec<Outer<Value>> {
    let ProcBody::Block(scope, env) = proc.body else { return Vec::new() };
    let frames: Vec<Frame> = env.frame().enclosing().collect();
    let (mut waiting, mut found) = (vec![(scope.node(), 0, false)], std::collections::BTreeMap::new());
    while let Some((node, nesting, is_assigned)) = waiting.pop() {
        match (node.cast::<ast::Local>(), node.cast::<Scope>()) {
            (Some(local), _) if let Some(depth) = (local.depth() as usize).checked_sub(nesting) => {
                *found.entry((depth, local.slot() as usize)).or_default() |= is_assigned;
            }
            (_, Some(inner)) if inner.kind() != ScopeKind::Block => {}
            (_, inner) => waiting.extend(
                node.each_child()
                    .map(|child| (child, nesting + usize::from(inner.is_some()), is_target(node, child, is_assigned))),
            ),
        }
    }
    let describe = |((depth, slot), is_assigned): ((usize, usize), bool)| {
        let name = frames[depth].scope().map_or(Value::NIL, |scope| scope.locals().at(slot));
        let value = if name.is_nil() { Value::NIL } else { frames[depth].locals()[slot].get() };
        Outer { depth, slot, name, value, is_assigned: is_assigned && !name.is_nil() }
    };
    found.into_iter().map(describe).collect()
}

pub fn is_isolated(vm: &Vm, proc: Proc) -> bool {
    proc.scope().is_some() && IS_ISOLATED.get(vm, proc).is_some()
}

pub fn mark_isolated(vm: &Vm, proc: Proc) -> Proc {
    IS_ISOLATED.set(vm, proc, Value::TRUE);
    proc
}

/// A Proc around which there are only the variables in `outers`.
fn assemble(vm: &Vm, scope: Scope, receiver: Value, cref: Cref, outers: &[Outer<Value>], is_lambda: bool) -> Proc {
    let deepest = outers.iter().map(|outer| outer.depth).max().unwrap_or(0);
    let env = (0..=deepest).rev().fold(None, |around: Option<Env>, depth| {
        let mut names = Vec::new();
        for outer in outers.iter().filter(|outer| outer.depth == depth) {
            names.resize(outer.slot, Value::NIL);
            names.push(outer.name);
        }
        Some(vm.detached_env(around, &names, scope.source(), receiver, cref))
    });
    let proc = vm.new_proc(ProcBody::Block(scope, env.expect("there is at least one frame")), is_lambda);
    outers.iter().for_each(|outer| assign(proc, outer));
    mark_isolated(vm, proc)
}

fn assign(proc: Proc, outer: &Outer<Value>) {
    if let Some(frame) = proc.env().and_then(|env| env.frame().enclosing().nth(outer.depth)) {
        frame.set_local(outer.slot, outer.value);
    }
}

/// An isolated Proc with the same code and another `self`. None for one that was made from a Method.
fn twin(vm: &Vm, proc: Proc, receiver: Value, outers: &[Outer<Value>], is_lambda: bool) -> Option<Proc> {
    match proc.body {
        ProcBody::Block(scope, env) => Some(assemble(vm, scope, receiver, env.frame().cref(), outers, is_lambda)),
        ProcBody::Symbol(_) => Some(proc),
        ProcBody::Method(..) => None,
    }
}

fn refuse_outers<'list>(vm: &Vm, deed: &str, outers: impl Iterator<Item = &'list Outer<Value>>) -> Result<()> {
    let names: Vec<_> = outers.filter_map(|outer| Some(vm.text_of(outer.name.cast()?))).collect();
    if names.is_empty() {
        return Ok(());
    }
    Err(vm.argument_error(format!("can not {deed} because it accesses outer variables ({}).", names.join(", "))))
}

/// The block of `Ractor.new`.
pub fn isolate(vm: &Vm, proc: Proc, ractor: Value) -> Result<Proc> {
    let outers = outer_variables(proc);
    refuse_outers(vm, "isolate a Proc", outers.iter())?;
    twin(vm, proc, ractor, &outers, proc.is_lambda).ok_or_else(|| vm.argument_error("can not isolate a Method's Proc"))
}

/// Raises unless `proc` only reads the variables outside itself, and their values are shareable.
pub fn check_outers(vm: &mut Vm, proc: Proc) -> Result<()> {
    let outers = outer_variables(proc);
    refuse_outers(vm, "make a Proc shareable", outers.iter().filter(|outer| outer.is_assigned))?;
    let Some(&Outer { name, value, .. }) = outers.iter().find(|outer| !sharing::is_shareable(vm, outer.value)) else {
        return Ok(());
    };
    let (shown, name) = (vm.inspect_text(value)?, vm.expect::<Sym>(name)?);
    let variable = format!("unshareable object {shown} from variable '{}'", vm.text_of(name));
    Err(vm.isolation_error(format!("cannot make a shareable Proc because it can refer {variable}")))
}

/// `Ractor.shareable_proc` and `Ractor.shareable_lambda`.
pub fn make_shareable(vm: &mut Vm, _: Value, proc: Proc, receiver: Value, is_lambda: bool) -> Result<Value> {
    if !sharing::is_shareable(vm, receiver) {
        let shown = vm.inspect_text(receiver)?;
        return Err(vm.isolation_error(format!("self should be shareable: {shown}")));
    }
    check_outers(vm, proc)?;
    let twin = twin(vm, proc, receiver, &outer_variables(proc), is_lambda || proc.is_lambda);
    twin.map(|twin| twin.value().frozen()).ok_or_else(|| vm.isolation_error("can not make a Method's Proc shareable"))
}

/// What to send for the body of a `define_method`, if anything. The library's own may take copies.
pub fn as_method_body(vm: &Vm, proc: Proc) -> Option<Proc> {
    let is_library = proc.scope().is_some_and(|scope| scope.source().origin() != Origin::Program);
    let (outers, can_go) =
        (outer_variables(proc), if is_library { sharing::can_be_copied } else { sharing::is_shareable });
    let is_isolable = outers.iter().all(|outer| !outer.is_assigned && can_go(vm, outer.value));
    is_isolable.then(|| twin(vm, proc, Value::NIL, &outers, proc.is_lambda))?
}

impl Packer<'_> {
    pub fn closure(&mut self, proc: Proc) -> Contents {
        let ProcBody::Block(scope, env) = proc.body else { unreachable!("only a block is ever isolated") };
        Contents::Closure(Box::new(Closure {
            scope: self.link(scope),
            prepare: scope.preparation(),
            receiver: self.link(env.frame().receiver()),
            cref: self.link(env.frame().cref()),
            outers: outer_variables(proc).iter().map(|outer| outer.map(|value| self.link(value))).collect(),
            is_lambda: proc.is_lambda,
        }))
    }
}

impl Unpacker<'_> {
    pub fn make_closure(&mut self, closure: &Closure) -> Result<Proc> {
        let names = closure.outers.iter().map(|outer| outer.name);
        names.chain([closure.scope, closure.receiver, closure.cref]).try_for_each(|link| self.make(link).map(drop))?;
        let scope = Node::of(self.get(closure.scope)).and_then(Node::cast).expect("a scope is copied as one");
        let outers: Vec<_> = closure.outers.iter().map(|outer| outer.map(|link| self.get(link))).collect();
        Ok(assemble(self.vm, scope, self.get(closure.receiver), self.get_as(closure.cref), &outers, closure.is_lambda))
    }

    /// The Arrays must have been filled, since a scope has its variables in one.
    pub fn fill_closure(&self, closure: &Closure, proc: Proc) {
        proc.scope().into_iter().for_each(closure.prepare);
        closure.outers.iter().for_each(|outer| assign(proc, &outer.map(|link| self.get(link))));
    }
}
