//! The common cases of arithmetic, comparison and indexing, which need no call.

use crate::eval::Vm;
use crate::object::node::ast;
use crate::object::{Cast, Class, CodeRange, RArray, RHash, RString};
use crate::value::{Fixnums, Value};

/// The inline part of a method with one argument, or none, in three steps. Each gives None to pass to the next, and
/// after the last the method is called. A unary operator ignores `right`.
pub trait Operator {
    /// Whether a call that has met a plain object is likely to meet only those, and so is best made an ordinary call.
    const IS_OFTEN_OVERLOADED: bool = false;

    /// The commonest case. Like the next, it calls no function, so that a handler needs no machine frame.
    fn apply(vm: &Vm, call: ast::Call, left: Value, right: Value) -> Option<Value>;

    #[inline(always)]
    fn apply_to_floats(_left: Value, _right: Value) -> Option<Value> {
        None
    }

    #[inline(always)]
    fn apply_slowly(_vm: &mut Vm, _left: Value, _right: Value) -> Option<Value> {
        None
    }
}

pub struct Add;

impl Operator for Add {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right)?.sum()
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).and_then(|(left, right)| Value::try_flonum(left + right))
    }
}

pub struct Subtract;

impl Operator for Subtract {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right)?.difference()
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).and_then(|(left, right)| Value::try_flonum(left - right))
    }
}

pub struct Multiply;

impl Operator for Multiply {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right)?.product()
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).and_then(|(left, right)| Value::try_flonum(left * right))
    }
}

pub struct Divide;

impl Operator for Divide {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (dividend, divisor) = Fixnums::of(left, right)?.numbers();
        (divisor > 0).then(|| Value::fixnum(dividend.div_euclid(divisor)))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).and_then(|(left, right)| Value::try_flonum(left / right))
    }
}

pub struct Modulo;

impl Operator for Modulo {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (dividend, divisor) = Fixnums::of(left, right)?.numbers();
        (divisor > 0).then(|| Value::fixnum(dividend.rem_euclid(divisor)))
    }
}

pub struct Less;

impl Operator for Less {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::ranks).map(|(left, right)| Value::bool(left < right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left < right))
    }
}

pub struct LessEqual;

impl Operator for LessEqual {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::ranks).map(|(left, right)| Value::bool(left <= right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left <= right))
    }
}

pub struct Greater;

impl Operator for Greater {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::ranks).map(|(left, right)| Value::bool(left > right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left > right))
    }
}

pub struct GreaterEqual;

impl Operator for GreaterEqual {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::ranks).map(|(left, right)| Value::bool(left >= right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left >= right))
    }
}

pub struct Equal;

impl Operator for Equal {
    #[inline(always)]
    fn apply(vm: &Vm, call: ast::Call, left: Value, right: Value) -> Option<Value> {
        compares_by_identity(vm, call, left, right).then(|| Value::bool(left == right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left == right))
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, right: Value) -> Option<Value> {
        equal_otherwise(vm, left, right).map(Value::bool)
    }
}

pub struct NotEqual;

impl Operator for NotEqual {
    #[inline(always)]
    fn apply(vm: &Vm, call: ast::Call, left: Value, right: Value) -> Option<Value> {
        compares_by_identity(vm, call, left, right).then(|| Value::bool(left != right))
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, right: Value) -> Option<Value> {
        floats(left, right).map(|(left, right)| Value::bool(left != right))
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, right: Value) -> Option<Value> {
        equal_otherwise(vm, left, right).map(|same| Value::bool(!same))
    }
}

pub struct IsSame;

impl Operator for IsSame {
    #[inline(always)]
    fn apply(vm: &Vm, call: ast::Call, left: Value, right: Value) -> Option<Value> {
        (!left.is_heap() || keeps_default(vm, call, left)).then(|| Value::bool(left == right))
    }
}

pub struct BitAnd;

impl Operator for BitAnd {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_and)
    }
}

pub struct BitOr;

impl Operator for BitOr {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_or)
    }
}

pub struct BitXor;

impl Operator for BitXor {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_xor)
    }
}

pub struct ShiftRight;

impl Operator for ShiftRight {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (number, distance) = Fixnums::of(left, right)?.numbers();
        (distance >= 0).then(|| Value::fixnum(number >> distance.min(63)))
    }
}

pub struct ShiftLeft;

impl Operator for ShiftLeft {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (number, distance) = Fixnums::of(left, right)?.numbers();
        let loses_nothing = (0..63).contains(&distance) && (number << distance) >> distance == number;
        if loses_nothing { Value::try_fixnum(number << distance) } else { None }
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, right: Value) -> Option<Value> {
        vm.exact_array(left).filter(|_| !left.is_frozen())?.push(vm, right);
        Some(left)
    }
}

pub struct Index;

impl Operator for Index {
    #[inline(always)]
    fn apply(vm: &Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        vm.exact_array(left)?.get(right.as_fixnum()? as usize)
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, right: Value) -> Option<Value> {
        match vm.exact_array(left) {
            Some(array) => element_index(array, right).map(|index| array.at(index)),
            None => hash_index(vm, left, right).or_else(|| character_at(vm, left, right)),
        }
    }
}

pub struct Not;

impl Operator for Not {
    #[inline(always)]
    fn apply(vm: &Vm, call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        (!left.is_heap() || keeps_default(vm, call, left)).then_some(Value::bool(!left.is_truthy()))
    }
}

pub struct IsNil;

impl Operator for IsNil {
    #[inline(always)]
    fn apply(vm: &Vm, call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        (!left.is_heap() || keeps_default(vm, call, left)).then_some(Value::bool(left.is_nil()))
    }
}

pub struct Negate;

impl Operator for Negate {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        Value::try_fixnum(-left.as_fixnum()?)
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, _right: Value) -> Option<Value> {
        Value::try_flonum(-left.as_flonum()?)
    }
}

pub struct Abs;

impl Operator for Abs {
    #[inline(always)]
    fn apply(_vm: &Vm, _call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        Value::try_fixnum(left.as_fixnum()?.abs())
    }

    #[inline(always)]
    fn apply_to_floats(left: Value, _right: Value) -> Option<Value> {
        Value::try_flonum(left.as_flonum()?.abs())
    }
}

pub struct Size;

impl Operator for Size {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(vm: &Vm, _call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        vm.exact_array(left).map(|array| Value::fixnum(array.len() as i64))
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, _right: Value) -> Option<Value> {
        other_size(vm, left).map(|size| Value::fixnum(size as i64))
    }
}

pub struct IsEmpty;

impl Operator for IsEmpty {
    const IS_OFTEN_OVERLOADED: bool = true;

    #[inline(always)]
    fn apply(vm: &Vm, _call: ast::Call, left: Value, _right: Value) -> Option<Value> {
        vm.exact_array(left).map(|array| Value::bool(array.is_empty()))
    }

    #[inline(always)]
    fn apply_slowly(vm: &mut Vm, left: Value, _right: Value) -> Option<Value> {
        other_size(vm, left).map(|size| Value::bool(size == 0))
    }
}

/// Two numbers of which at least one is a Float.
#[inline(always)]
fn floats(left: Value, right: Value) -> Option<(f64, f64)> {
    if let (Some(left), Some(right)) = (left.as_flonum(), right.as_flonum()) {
        return Some((left, right));
    }
    std::hint::cold_path();
    match left.as_flonum() {
        Some(left) => Some((left, small_integer(right)?)),
        None => Some((small_integer(left)?, right.as_flonum()?)),
    }
}

/// An Integer that a Float holds exactly.
#[inline(always)]
fn small_integer(value: Value) -> Option<f64> {
    value.as_fixnum().filter(|number| number.unsigned_abs() <= 1 << 53).map(|number| number as f64)
}

/// `value`, if its class is exactly `class`.
#[inline(always)]
pub fn exactly<T: Cast>(value: Value, class: Class) -> Option<T> {
    if value.header()?.class() == class.value() { value.cast() } else { None }
}

/// Whether the call has found that the class of `object` keeps BasicObject's or Kernel's method.
#[inline(always)]
fn keeps_default(vm: &Vm, call: ast::Call, object: Value) -> bool {
    call.cache().keeps_default(vm.class_of(object))
}

#[inline(always)]
fn compares_by_identity(vm: &Vm, call: ast::Call, left: Value, right: Value) -> bool {
    Fixnums::of(left, right).is_some() || is_special(left) || (left.is_heap() && keeps_default(vm, call, left))
}

/// Whether it is nil, true, false or a static Symbol.
#[inline(always)]
fn is_special(value: Value) -> bool {
    value.bits() & 7 == 4
}

#[inline(always)]
fn equal_otherwise(vm: &Vm, left: Value, right: Value) -> Option<bool> {
    if let Some(left) = exactly::<RString>(left, vm.classes.string) {
        return if right.is_heap() { Some(left.equals(vm, right.cast()?)) } else { Some(false) };
    }
    (is_special(right) && (!left.is_heap() || vm.exact_array(left).is_some())).then_some(false)
}

#[inline(always)]
pub fn element_index(array: RArray, index: Value) -> Option<usize> {
    index.as_fixnum().map(|index| if index < 0 { index + array.len() as i64 } else { index } as usize)
}

#[inline]
fn hash_index(vm: &Vm, hash: Value, key: Value) -> Option<Value> {
    let hash = exactly::<RHash>(hash, vm.classes.hash)?;
    match hash.probe_plain(vm, key)?.found {
        Some((_, value)) => Some(value),
        None => (!hash.default_is_proc() && vm.runs_builtin(hash.into(), "default")).then(|| hash.default()),
    }
}

#[inline]
fn character_at(vm: &Vm, string: Value, index: Value) -> Option<Value> {
    let string = exactly::<RString>(string, vm.classes.string)?;
    let index = index.as_fixnum().map(|index| index as usize).filter(|&index| index < string.len())?;
    (string.known_code_range() == Some(CodeRange::Ascii)).then(|| string.substring(vm, index..index + 1).into())
}

/// Of an ASCII String, or of a Hash.
#[inline(always)]
fn other_size(vm: &Vm, value: Value) -> Option<usize> {
    match exactly::<RString>(value, vm.classes.string) {
        Some(string) => (string.known_code_range() == Some(CodeRange::Ascii)).then(|| string.len()),
        None => exactly::<RHash>(value, vm.classes.hash).map(RHash::len),
    }
}
