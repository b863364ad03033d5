//! Operators as handlers: each is compiled for each kind of operand, and fused into the node around it, until the
//! program redefines it. `inlined.rs` has what they compute.

use std::marker::PhantomData;

use super::dispatch::nth;
use super::inlined::*;
use super::operands::{self, Any, Fused, Mode, Operand, Quick, mode_of};
use super::{Handler, calls, known};
use crate::eval::{Call, Frame, Method, Result, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::object::{Class, RArray, RHash, Sym};
use crate::value::Value;

const INLINED: [Sym; 26] = [
    Sym::PLUS,
    Sym::MINUS,
    Sym::TIMES,
    Sym::DIVIDE,
    Sym::MODULO,
    Sym::LESS,
    Sym::LESS_EQUAL,
    Sym::GREATER,
    Sym::GREATER_EQUAL,
    Sym::EQUAL,
    Sym::NOT_EQUAL,
    Sym::CASE_EQUAL,
    Sym::COMPARE,
    Sym::SHIFT_LEFT,
    Sym::SHIFT_RIGHT,
    Sym::BIT_AND,
    Sym::BIT_OR,
    Sym::BIT_XOR,
    Sym::NOT,
    Sym::NEGATE,
    Sym::INDEX,
    Sym::INDEX_SET,
    Sym::IS_NIL,
    Sym::SIZE,
    Sym::LENGTH,
    Sym::IS_EMPTY,
];

impl Vm {
    /// Whether the core value classes still have their own method of this name, if it is one that is inlined.
    #[inline]
    pub fn is_original(&self, name: Sym) -> bool {
        !self.method_caches.redefined.borrow().contains(&name)
    }

    /// Stops inlining `name` if a change to it in `class` could affect a core value class.
    pub(in crate::eval) fn note_redefinition(&self, class: Class, name: Sym) {
        let core = &self.classes;
        let inlined = [
            core.integer,
            core.float,
            core.string,
            core.symbol,
            core.array,
            core.hash,
            core.nil,
            core.true_class,
            core.false_class,
        ];
        let is_affected = |value_class: &Class| {
            let is_original = |method: Method| method.is_builtin() && method.original_name == name;
            match self.refined_class(class) {
                Some(target) => value_class.inherits(target),
                None => value_class.inherits(class) && !self.find_method(*value_class, name).is_some_and(is_original),
            }
        };
        if INLINED.contains(&name) && self.is_original(name) && inlined.iter().any(is_affected) {
            let mut redefined = self.method_caches.redefined.borrow_mut();
            redefined.push(name);
            // `!=` is inlined as the opposite of `==`.
            if name == Sym::EQUAL {
                redefined.push(Sym::NOT_EQUAL);
            }
            self.unlink_all_nodes();
        }
    }
}

struct Binary<P, L, R>(PhantomData<(P, L, R)>);

impl<P: Operator, L: Operand, R: Operand> Operand for Binary<P, L, R> {
    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        let call = known::<ast::Call>(node);
        let left = L::get(vm, frame, call.receiver())?;
        let right = R::get(vm, frame, nth(call.arguments_embedded(), 0))?;
        match P::apply(vm, call, left, right) {
            Some(result) => Ok(result),
            None => call_binary(vm, frame, call, left, right),
        }
    }
}

#[inline(never)]
fn call_binary(vm: &mut Vm, frame: Frame, call: ast::Call, left: Value, right: Value) -> Result<Value> {
    frame.site.set(call.node());
    calls::dispatch_operator(vm, frame, call, left, &[right])
}

struct Unary<P, O>(PhantomData<(P, O)>);

impl<P: Operator, O: Operand> Operand for Unary<P, O> {
    #[inline(always)]
    fn get(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
        let call = known::<ast::Call>(node);
        let value = O::get(vm, frame, call.receiver())?;
        match P::apply(vm, call, value, value) {
            Some(result) => Ok(result),
            None => call_unary(vm, frame, call, value),
        }
    }
}

#[inline(never)]
fn call_unary(vm: &mut Vm, frame: Frame, call: ast::Call, value: Value) -> Result<Value> {
    frame.site.set(call.node());
    calls::dispatch_operator(vm, frame, call, value, &[])
}

fn binary<F: Fused, P: Operator>(call: ast::Call) -> Handler<F::View> {
    fn with_left<F: Fused, P: Operator, L: Operand>(right: Node) -> Handler<F::View> {
        match mode_of(right) {
            Mode::Local => F::handler::<Binary<P, L, operands::Local>>(),
            Mode::Literal => F::handler::<Binary<P, L, operands::Literal>>(),
            Mode::InstanceVariable => F::handler::<Binary<P, L, operands::InstanceVariable>>(),
            _ => F::handler::<Binary<P, L, Any>>(),
        }
    }
    match mode_of(call.receiver()) {
        Mode::Local => with_left::<F, P, operands::Local>(call.arguments()[0]),
        Mode::Outer => with_left::<F, P, operands::Outer>(call.arguments()[0]),
        Mode::InstanceVariable => with_left::<F, P, operands::InstanceVariable>(call.arguments()[0]),
        _ => with_left::<F, P, Any>(call.arguments()[0]),
    }
}

fn unary<F: Fused, P: Operator>(call: ast::Call) -> Handler<F::View> {
    match mode_of(call.receiver()) {
        Mode::Local => F::handler::<Unary<P, operands::Local>>(),
        Mode::InstanceVariable => F::handler::<Unary<P, operands::InstanceVariable>>(),
        _ => F::handler::<Unary<P, Any>>(),
    }
}

/// The call that `node` is, with its name and its number of arguments, if it can be inlined.
fn inlinable(vm: &Vm, node: Node) -> Option<(ast::Call, Sym, usize)> {
    let call = node.cast::<ast::Call>().filter(|call| call.block().is_none() && !call.has(Note::SAFE_NAVIGATION))?;
    let is_plain = calls::are_plain(call.arguments()) && call.receiver().kind() != NodeKind::SelfRef;
    (is_plain && (call.has(Note::BOUND) || vm.is_original(call.name())))
        .then(|| (call, call.name(), call.arguments().len()))
}

fn test<F: Fused>(vm: &Vm, node: Node) -> Option<Handler<F::View>> {
    Some(match inlinable(vm, node)? {
        (call, Sym::LESS, 1) => binary::<F, Less>(call),
        (call, Sym::LESS_EQUAL, 1) => binary::<F, LessEqual>(call),
        (call, Sym::GREATER, 1) => binary::<F, Greater>(call),
        (call, Sym::GREATER_EQUAL, 1) => binary::<F, GreaterEqual>(call),
        (call, Sym::EQUAL, 1) => binary::<F, Equal>(call),
        (call, Sym::NOT_EQUAL, 1) => binary::<F, NotEqual>(call),
        (call, Sym::NOT, 0) => unary::<F, Not>(call),
        (call, Sym::IS_NIL, 0) => unary::<F, IsNil>(call),
        _ => return None,
    })
}

fn variable<F: Fused>(node: Node) -> Handler<F::View> {
    match mode_of(node) {
        Mode::Local => F::handler::<operands::Local>(),
        Mode::InstanceVariable => F::handler::<operands::InstanceVariable>(),
        _ => F::handler::<Any>(),
    }
}

/// The handler of `F` that has `condition` inlined.
pub fn fuse<F: Fused>(vm: &Vm, condition: Node) -> Handler<F::View> {
    test::<F>(vm, condition).unwrap_or_else(|| variable::<F>(condition))
}

/// The handler of `F` that has `value` inlined, for an assignment.
pub fn fuse_value<F: Fused>(vm: &Vm, value: Node) -> Handler<F::View> {
    match inlinable(vm, value) {
        Some((call, Sym::PLUS, 1)) => binary::<F, Add>(call),
        Some((call, Sym::MINUS, 1)) => binary::<F, Subtract>(call),
        Some((call, Sym::INDEX, 1)) => binary::<F, Index>(call),
        _ if mode_of(value) == Mode::Literal => F::handler::<operands::Literal>(),
        _ => variable::<F>(value),
    }
}

/// An operator that is not part of another node.
struct Alone;

impl Fused for Alone {
    type View = ast::Call;

    fn handler<O: Operand>() -> Handler<ast::Call> {
        |vm, frame, call| O::get(vm, frame, call.node())
    }
}

pub fn link(vm: &Vm, call: ast::Call) -> Option<Handler<ast::Call>> {
    Some(match inlinable(vm, call.node())? {
        (_, Sym::PLUS, 1) => binary::<Alone, Add>(call),
        (_, Sym::MINUS, 1) => binary::<Alone, Subtract>(call),
        (_, Sym::TIMES, 1) => binary::<Alone, Multiply>(call),
        (_, Sym::DIVIDE, 1) => binary::<Alone, Divide>(call),
        (_, Sym::MODULO, 1) => binary::<Alone, Modulo>(call),
        (_, Sym::BIT_AND, 1) => binary::<Alone, BitAnd>(call),
        (_, Sym::BIT_OR, 1) => binary::<Alone, BitOr>(call),
        (_, Sym::BIT_XOR, 1) => binary::<Alone, BitXor>(call),
        (_, Sym::SHIFT_LEFT, 1) => binary::<Alone, ShiftLeft>(call),
        (_, Sym::SHIFT_RIGHT, 1) => binary::<Alone, ShiftRight>(call),
        (_, Sym::INDEX, 1) => binary::<Alone, Index>(call),
        (_, Sym::NEGATE, 0) => unary::<Alone, Negate>(call),
        (_, Sym::SIZE | Sym::LENGTH, 0) => unary::<Alone, Size>(call),
        (_, Sym::IS_EMPTY, 0) => unary::<Alone, IsEmpty>(call),
        (_, Sym::INDEX_SET, 2) if call.has(Note::SETTER) => match mode_of(call.receiver()) {
            Mode::InstanceVariable => set_index::<operands::InstanceVariable>,
            Mode::Outer => set_index::<operands::Outer>,
            _ => set_index::<Quick>,
        },
        _ => return test::<Alone>(vm, call.node()),
    })
}

fn set_index<R: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    let [index, value] = operands::evaluate(vm, frame, call.arguments_embedded())?;
    if let Some(array) = exactly::<RArray>(receiver, vm.classes.array)
        && !receiver.is_frozen()
        && element_index(array, index).is_some_and(|index| array.try_set(vm, index, value))
    {
        return Ok(value);
    }
    set_other_index(vm, frame, call, receiver, index, value)
}

#[inline(never)]
fn set_other_index(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
    index: Value,
    value: Value,
) -> Result<Value> {
    frame.site.set(call.node());
    let hash = exactly::<RHash>(receiver, vm.classes.hash).filter(|hash| !receiver.is_frozen() && !hash.is_iterating());
    match hash.and_then(|hash| Some((hash, hash.probe_plain(vm, index)?))) {
        Some((hash, probe)) => hash.store(vm, probe, index, value),
        None => drop(calls::dispatch(vm, frame, call, receiver, &[index, value], Call::PLAIN)?),
    }
    Ok(value)
}
