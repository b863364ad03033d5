//! Operators as handlers: each is compiled for each kind of operand, and fused into the node around it, until the
//! program redefines it. `inlined.rs` has what they compute.

use super::dispatch::{nth, unlink};
use super::fusion::{self, Fused, later_operand, start_again};
use super::inlined::*;
use super::operands::{self, Any, Attribute, Mode, Offset, Operand, mode_of};
use super::{Handler, calls, indexing, known, run};
use crate::eval::{Frame, Method, Result, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::object::{Class, RObject, Sym};
use crate::value::Value;

const INLINED: [Sym; 28] = [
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
    Sym::IS_SAME,
    Sym::ABS,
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

/// `feed_binary` as a handler, with one address.
#[inline(never)]
pub fn binary_handler<F: Fused, P: Operator, L: Operand, R: Operand>(
    vm: &mut Vm,
    frame: Frame,
    node: F::View,
) -> Result<Value> {
    feed_binary::<F, P, L, R>(vm, frame, node)
}

#[inline(always)]
pub fn feed_binary<F: Fused, P: Operator, L: Operand, R: Operand>(
    vm: &mut Vm,
    frame: Frame,
    node: F::View,
) -> Result<Value> {
    let call = known::<ast::Call>(F::child(node));
    let left = match L::peek(vm, frame, call.receiver()) {
        Some(left) => left,
        None if L::PEEKS => return start_again::<F>(vm, frame, node),
        None => run(vm, frame, call.receiver())?,
    };
    let argument = nth(call.arguments_embedded(), 0);
    let right = if L::PEEKS && R::PEEKS {
        let Some(right) = R::peek(vm, frame, argument) else { return start_again::<F>(vm, frame, node) };
        right
    } else {
        later_operand::<R>(vm, frame, node.into(), argument)?
    };
    apply::<F, P>(vm, frame, node, call, left, right)
}

fn unary_handler<F: Fused, P: Operator, O: Operand>(vm: &mut Vm, frame: Frame, node: F::View) -> Result<Value> {
    let call = known::<ast::Call>(F::child(node));
    let value = match O::peek(vm, frame, call.receiver()) {
        Some(value) => value,
        None if O::PEEKS => return start_again::<F>(vm, frame, node),
        None => run(vm, frame, call.receiver())?,
    };
    apply::<F, P>(vm, frame, node, call, value, value)
}

#[inline(always)]
fn apply<F: Fused, P: Operator>(
    vm: &mut Vm,
    frame: Frame,
    node: F::View,
    call: ast::Call,
    left: Value,
    right: Value,
) -> Result<Value> {
    if let Some(result) = P::apply(vm, call, left, right) {
        return F::finish(vm, frame, node, result);
    }
    std::hint::cold_path();
    if let Some(result) = P::apply_to_floats(left, right) {
        return F::finish(vm, frame, node, result);
    }
    apply_otherwise::<F, P>(vm, frame, node, left, right)
}

#[inline(never)]
fn apply_otherwise<F: Fused, P: Operator>(
    vm: &mut Vm,
    frame: Frame,
    node: F::View,
    left: Value,
    right: Value,
) -> Result<Value> {
    frame.site.set(F::child(node));
    let result = match P::apply_slowly(vm, left, right) {
        Some(result) => result,
        None => {
            if P::IS_OFTEN_OVERLOADED && left.is::<RObject>() {
                stop_inlining(node.into(), F::child(node));
            }
            call_operator(vm, frame, known(F::child(node)), left, right)?
        }
    };
    F::finish(vm, frame, node, result)
}

#[inline(never)]
fn call_operator(vm: &mut Vm, frame: Frame, call: ast::Call, left: Value, right: Value) -> Result<Value> {
    frame.site.set(call.node());
    if call.arguments().is_empty() {
        calls::dispatch_operator(vm, frame, call, left, &[])
    } else {
        calls::dispatch_operator(vm, frame, call, left, &[right])
    }
}

#[cold]
fn stop_inlining(parent: Node, call: Node) {
    call.add(Note::OVERLOADED);
    unlink(call);
    unlink(parent);
}

fn binary<F: Fused, P: Operator>(call: ast::Call) -> Handler<F::View> {
    fn with_left<F: Fused, P: Operator, L: Operand>(right: Node) -> Handler<F::View> {
        match mode_of(right) {
            Mode::Local => binary_handler::<F, P, L, operands::Local>,
            Mode::Literal => binary_handler::<F, P, L, operands::Literal>,
            Mode::InstanceVariable => binary_handler::<F, P, L, operands::InstanceVariable>,
            Mode::AttributeOfLocal => binary_handler::<F, P, L, Attribute<operands::Local>>,
            Mode::Outer | Mode::Constant => binary_handler::<F, P, L, operands::Simple>,
            _ => binary_handler::<F, P, L, Any>,
        }
    }
    let right = call.arguments()[0];
    match mode_of(call.receiver()) {
        Mode::Local => with_left::<F, P, operands::Local>(right),
        Mode::Outer | Mode::Literal | Mode::Constant => with_left::<F, P, operands::Simple>(right),
        Mode::InstanceVariable => with_left::<F, P, operands::InstanceVariable>(right),
        Mode::AttributeOfLocal => with_left::<F, P, Attribute<operands::Local>>(right),
        _ => with_left::<F, P, Any>(right),
    }
}

fn index<F: Fused>(vm: &Vm, call: ast::Call) -> Handler<F::View> {
    match mode_of(call.receiver()) {
        _ if !operands::is_offset(vm, call.arguments()[0]) => binary::<F, Index>(call),
        Mode::Local => binary_handler::<F, Index, operands::Local, Offset>,
        Mode::Outer | Mode::Constant => binary_handler::<F, Index, operands::Simple, Offset>,
        Mode::InstanceVariable => binary_handler::<F, Index, operands::InstanceVariable, Offset>,
        _ => binary::<F, Index>(call),
    }
}

fn unary<F: Fused, P: Operator>(call: ast::Call) -> Handler<F::View> {
    match mode_of(call.receiver()) {
        Mode::Local => unary_handler::<F, P, operands::Local>,
        Mode::InstanceVariable => unary_handler::<F, P, operands::InstanceVariable>,
        _ => unary_handler::<F, P, Any>,
    }
}

/// The call that `node` is, with its name and its number of arguments, if it can be inlined.
pub fn inlinable(vm: &Vm, node: Node) -> Option<(ast::Call, Sym, usize)> {
    let call = node.cast::<ast::Call>().filter(|&call| !calls::has_extras(call) && !call.has(Note::OVERLOADED))?;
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
        (call, Sym::INDEX, 1) => index::<F>(vm, call),
        (call, Sym::NOT, 0) => unary::<F, Not>(call),
        (call, Sym::IS_NIL, 0) => unary::<F, IsNil>(call),
        (call, Sym::IS_EMPTY, 0) => unary::<F, IsEmpty>(call),
        _ => return None,
    })
}

/// The handler of `F`, whose child is a condition.
pub fn fuse_test<F: Fused>(vm: &Vm, node: F::View) -> Handler<F::View> {
    test::<F>(vm, F::child(node)).unwrap_or_else(|| fusion::plain::<F>(node))
}

/// The handler of `F`, whose child is a value to assign.
pub fn fuse_value<F: Fused>(vm: &Vm, node: F::View) -> Handler<F::View> {
    match inlinable(vm, F::child(node)) {
        Some((call, Sym::PLUS, 1)) => binary::<F, Add>(call),
        Some((call, Sym::MINUS, 1)) => binary::<F, Subtract>(call),
        Some((call, Sym::INDEX, 1)) => index::<F>(vm, call),
        _ => fusion::plain::<F>(node),
    }
}

/// An operator that is not part of another node.
pub struct Alone;

impl Fused for Alone {
    type View = ast::Call;

    #[inline(always)]
    fn child(call: ast::Call) -> Node {
        call.node()
    }

    #[inline(always)]
    fn finish(_vm: &mut Vm, _frame: Frame, _call: ast::Call, value: Value) -> Result<Value> {
        Ok(value)
    }

    fn unfused(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
        let left = run(vm, frame, call.receiver())?;
        let right = call.arguments().first().map_or(Ok(left), |&argument| run(vm, frame, argument))?;
        call_operator(vm, frame, call, left, right)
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
        (_, Sym::IS_SAME, 1) => binary::<Alone, IsSame>(call),
        (_, Sym::NEGATE, 0) => unary::<Alone, Negate>(call),
        (_, Sym::ABS, 0) => unary::<Alone, Abs>(call),
        (_, Sym::SIZE | Sym::LENGTH, 0) => unary::<Alone, Size>(call),
        (_, Sym::INDEX_SET, 2) if call.has(Note::SETTER) => indexing::link_store(vm, call),
        _ => return test::<Alone>(vm, call.node()),
    })
}
