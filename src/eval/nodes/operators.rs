//! Arithmetic, comparison and indexing, run inline until the program redefines them.

use std::marker::PhantomData;

use super::calls::{self, DEFAULT_BEHAVIOUR};
use super::operands::{self, Any, Fused, Mode, Operand, Quick, mode_of, nth};
use super::{Handler, known};
use crate::eval::{Call, Frame, Method, Result, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::object::{Cast, Class, RArray, RHash, RString, Sym};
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
        !self.redefined.borrow().contains(&name)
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
            // `!=` is inlined as the opposite of `==`.
            self.redefined
                .borrow_mut()
                .extend([name].into_iter().chain((name == Sym::EQUAL).then_some(Sym::NOT_EQUAL)));
            self.unlink_all_nodes();
        }
    }
}

/// The inline part of a method with one argument, or none.
trait Operator {
    /// None where the method must be called after all. A unary operator ignores `right`.
    fn apply(vm: &mut Vm, call: ast::Call, left: Value, right: Value) -> Option<Value>;
}

#[inline(always)]
fn fixnums(left: Value, right: Value) -> Option<(i64, i64)> {
    (left.bits() & right.bits() & 1 == 1).then_some((left.bits() as i64 >> 1, right.bits() as i64 >> 1))
}

/// Two Fixnums as they are tagged, which keeps their order.
#[inline(always)]
fn tagged(left: Value, right: Value) -> Option<(i64, i64)> {
    (left.bits() & right.bits() & 1 == 1).then_some((left.bits() as i64, right.bits() as i64))
}

#[inline(always)]
fn retag(bits: i64) -> Value {
    debug_assert!(bits & 1 == 1);
    // SAFETY: the callers keep the tag bit set, so the word is a Fixnum.
    unsafe { Value::from_bits(bits as u64) }
}

/// Two numbers of which at least one is a Float.
#[inline(always)]
fn floats(left: Value, right: Value) -> Option<(f64, f64)> {
    match (left.as_flonum(), right.as_flonum()) {
        (Some(left), Some(right)) => Some((left, right)),
        (Some(left), None) => Some((left, small_integer(right)?)),
        (None, right) => Some((small_integer(left)?, right?)),
    }
}

/// An Integer that a Float holds exactly.
#[inline(always)]
fn small_integer(value: Value) -> Option<f64> {
    value.as_fixnum().filter(|number| number.unsigned_abs() <= 1 << 53).map(|number| number as f64)
}

/// `value`, if its class is exactly `class`.
#[inline(always)]
fn exactly<T: Cast>(value: Value, class: Class) -> Option<T> {
    value.header().filter(|header| header.class() == class.value()).and_then(|_| value.cast())
}

/// Whether the call has found that the class of `object` keeps BasicObject's or Kernel's method.
#[inline(always)]
fn keeps_default(vm: &Vm, call: ast::Call, object: Value) -> bool {
    call.cache(0).get() == vm.class_of(object).serial() | DEFAULT_BEHAVIOUR
}

#[inline(always)]
fn equal(vm: &Vm, call: ast::Call, left: Value, right: Value) -> Option<bool> {
    if left.is_heap() {
        return if keeps_default(vm, call, left) { Some(left == right) } else { equal_strings(vm, left, right) };
    }
    // Tags are 01 or 11 for a Fixnum, 10 for a Float, and 00 for the other immediates.
    if left.bits() & right.bits() & 1 == 1 || left.bits() & 3 == 0 || right.bits() & 7 == 4 {
        return Some(left == right);
    }
    floats(left, right).map(|(left, right)| left == right)
}

#[inline(never)]
fn equal_strings(vm: &Vm, left: Value, right: Value) -> Option<bool> {
    let left = exactly::<RString>(left, vm.classes.string)?;
    if right.is_heap() { Some(left.equals(vm, right.cast()?)) } else { Some(false) }
}

#[inline(always)]
fn element_index(array: RArray, index: Value) -> Option<usize> {
    index.as_fixnum().map(|index| if index < 0 { index + array.len() as i64 } else { index } as usize)
}

#[inline(never)]
fn hash_index(vm: &Vm, hash: Value, key: Value) -> Option<Value> {
    let hash = exactly::<RHash>(hash, vm.classes.hash)?;
    match hash.probe_plain(vm, key)?.found {
        Some((_, value)) => Some(value),
        None => (!hash.default_is_proc() && vm.runs_builtin(hash.into(), "default")).then(|| hash.default()),
    }
}

#[inline(always)]
fn size(vm: &Vm, value: Value) -> Option<usize> {
    let of_array = exactly::<RArray>(value, vm.classes.array).map(RArray::len);
    of_array.or_else(|| {
        exactly::<RString>(value, vm.classes.string)
            .filter(|string| string.known_code_range() == Some(crate::object::CodeRange::Ascii))
            .map(RString::len)
    })
}

macro_rules! operators {
    ($($name:ident: |$vm:pat_param, $call:pat_param, $left:pat_param, $right:pat_param| $apply:expr;)*) => {$(
        struct $name;

        impl Operator for $name {
            #[inline(always)]
            fn apply($vm: &mut Vm, $call: ast::Call, $left: Value, $right: Value) -> Option<Value> {
                $apply
            }
        }
    )*};
}

macro_rules! arithmetic {
    ($left:ident, $right:ident, $integers:ident($a:ident, $b:ident) => $exact:expr, $operator:tt) => {
        match $integers($left, $right) {
            Some(($a, $b)) => $exact,
            None => floats($left, $right).and_then(|(left, right)| Value::try_flonum(left $operator right)),
        }
    };
}

macro_rules! comparison {
    ($left:ident $operator:tt $right:ident) => {
        match tagged($left, $right) {
            Some((left, right)) => Some((left $operator right).into()),
            None => floats($left, $right).map(|(left, right)| (left $operator right).into()),
        }
    };
}

operators! {
    Add: |_, _, left, right| arithmetic!(left, right, tagged(a, b) => a.checked_add(b - 1).map(retag), +);
    Subtract: |_, _, left, right| arithmetic!(left, right, tagged(a, b) => a.checked_sub(b - 1).map(retag), -);
    Multiply: |_, _, left, right| arithmetic!(left, right, tagged(a, b) => (a - 1).checked_mul(b >> 1).map(|product| retag(product | 1)), *);
    Divide: |_, _, left, right| arithmetic!(left, right, fixnums(a, b) => (b > 0).then(|| Value::fixnum(a.div_euclid(b))), /);
    Modulo: |_, _, left, right| fixnums(left, right).filter(|&(_, b)| b > 0).map(|(a, b)| Value::fixnum(a.rem_euclid(b)));
    Less: |_, _, left, right| comparison!(left < right);
    LessEqual: |_, _, left, right| comparison!(left <= right);
    Greater: |_, _, left, right| comparison!(left > right);
    GreaterEqual: |_, _, left, right| comparison!(left >= right);
    Equal: |vm, call, left, right| equal(vm, call, left, right).map(Value::bool);
    NotEqual: |vm, call, left, right| equal(vm, call, left, right).map(|same| Value::bool(!same));
    BitAnd: |_, _, left, right| tagged(left, right).map(|(a, b)| retag(a & b));
    BitOr: |_, _, left, right| tagged(left, right).map(|(a, b)| retag(a | b));
    BitXor: |_, _, left, right| tagged(left, right).map(|(a, b)| retag(a ^ b | 1));
    ShiftRight: |_, _, left, right| fixnums(left, right).filter(|&(_, b)| b >= 0).map(|(a, b)| Value::fixnum(a >> b.min(63)));
    ShiftLeft: |vm, _, left, right| match fixnums(left, right) {
        Some((a, b)) => ((0..63).contains(&b) && (a << b) >> b == a).then(|| Value::try_fixnum(a << b))?,
        None => {
            exactly::<RArray>(left, vm.classes.array).filter(|_| !left.is_frozen())?.push(vm, right);
            Some(left)
        }
    };
    Index: |vm, _, left, right| match exactly::<RArray>(left, vm.classes.array) {
        Some(array) => element_index(array, right).map(|index| array.at(index)),
        None => hash_index(vm, left, right),
    };
    Not: |vm, call, value, _| (!value.is_heap() || keeps_default(vm, call, value)).then_some(Value::bool(!value.is_truthy()));
    IsNil: |vm, call, value, _| (!value.is_heap() || keeps_default(vm, call, value)).then_some(Value::bool(value.is_nil()));
    Negate: |_, _, value, _| match value.as_fixnum() {
        Some(number) => Value::try_fixnum(-number),
        None => Value::try_flonum(-value.as_flonum()?),
    };
    Size: |vm, _, value, _| size(vm, value).map(|size| Value::fixnum(size as i64));
    IsEmpty: |vm, _, value, _| size(vm, value).map(|size| Value::bool(size == 0));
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
    if let Some(array) = exactly::<RArray>(receiver, vm.classes.array).filter(|_| !receiver.is_frozen())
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
