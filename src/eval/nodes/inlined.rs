//! The common cases of arithmetic, comparison and indexing, which need no call.

use crate::eval::Vm;
use crate::object::node::ast;
use crate::object::{Cast, Class, CodeRange, RArray, RHash, RString};
use crate::value::{Fixnums, Value};

/// The inline part of a method with one argument, or none.
pub trait Operator {
    /// None where the method must be called after all. A unary operator ignores `right`.
    fn apply(vm: &mut Vm, call: ast::Call, left: Value, right: Value) -> Option<Value>;
}

pub struct Add;

impl Operator for Add {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        arithmetic(left, right, Fixnums::sum, |left, right| left + right)
    }
}

pub struct Subtract;

impl Operator for Subtract {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        arithmetic(left, right, Fixnums::difference, |left, right| left - right)
    }
}

pub struct Multiply;

impl Operator for Multiply {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        arithmetic(left, right, Fixnums::product, |left, right| left * right)
    }
}

pub struct Divide;

impl Operator for Divide {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let quotient = |pair: Fixnums| {
            let (dividend, divisor) = pair.numbers();
            (divisor > 0).then(|| Value::fixnum(dividend.div_euclid(divisor)))
        };
        arithmetic(left, right, quotient, |left, right| left / right)
    }
}

pub struct Modulo;

impl Operator for Modulo {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (dividend, divisor) = Fixnums::of(left, right)?.numbers();
        (divisor > 0).then(|| Value::fixnum(dividend.rem_euclid(divisor)))
    }
}

pub struct Less;

impl Operator for Less {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        comparison(left, right, i64::lt, f64::lt)
    }
}

pub struct LessEqual;

impl Operator for LessEqual {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        comparison(left, right, i64::le, f64::le)
    }
}

pub struct Greater;

impl Operator for Greater {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        comparison(left, right, i64::gt, f64::gt)
    }
}

pub struct GreaterEqual;

impl Operator for GreaterEqual {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        comparison(left, right, i64::ge, f64::ge)
    }
}

pub struct Equal;

impl Operator for Equal {
    #[inline(always)]
    fn apply(vm: &mut Vm, call: ast::Call, left: Value, right: Value) -> Option<Value> {
        equal(vm, call, left, right).map(Value::bool)
    }
}

pub struct NotEqual;

impl Operator for NotEqual {
    #[inline(always)]
    fn apply(vm: &mut Vm, call: ast::Call, left: Value, right: Value) -> Option<Value> {
        equal(vm, call, left, right).map(|same| Value::bool(!same))
    }
}

pub struct BitAnd;

impl Operator for BitAnd {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_and)
    }
}

pub struct BitOr;

impl Operator for BitOr {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_or)
    }
}

pub struct BitXor;

impl Operator for BitXor {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        Fixnums::of(left, right).map(Fixnums::bit_xor)
    }
}

pub struct ShiftRight;

impl Operator for ShiftRight {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        let (number, distance) = Fixnums::of(left, right)?.numbers();
        (distance >= 0).then(|| Value::fixnum(number >> distance.min(63)))
    }
}

pub struct ShiftLeft;

impl Operator for ShiftLeft {
    #[inline(always)]
    fn apply(vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        if let Some(pair) = Fixnums::of(left, right) {
            let (number, distance) = pair.numbers();
            let loses_nothing = (0..63).contains(&distance) && (number << distance) >> distance == number;
            return if loses_nothing { Value::try_fixnum(number << distance) } else { None };
        }
        let array = exactly::<RArray>(left, vm.classes.array)?;
        if left.is_frozen() {
            return None;
        }
        array.push(vm, right);
        Some(left)
    }
}

pub struct Index;

impl Operator for Index {
    #[inline(always)]
    fn apply(vm: &mut Vm, _call: ast::Call, left: Value, right: Value) -> Option<Value> {
        match exactly::<RArray>(left, vm.classes.array) {
            Some(array) => element_index(array, right).map(|index| array.at(index)),
            None => hash_index(vm, left, right),
        }
    }
}

pub struct Not;

impl Operator for Not {
    #[inline(always)]
    fn apply(vm: &mut Vm, call: ast::Call, value: Value, _: Value) -> Option<Value> {
        (!value.is_heap() || keeps_default(vm, call, value)).then_some(Value::bool(!value.is_truthy()))
    }
}

pub struct IsNil;

impl Operator for IsNil {
    #[inline(always)]
    fn apply(vm: &mut Vm, call: ast::Call, value: Value, _: Value) -> Option<Value> {
        (!value.is_heap() || keeps_default(vm, call, value)).then_some(Value::bool(value.is_nil()))
    }
}

pub struct Negate;

impl Operator for Negate {
    #[inline(always)]
    fn apply(_vm: &mut Vm, _call: ast::Call, value: Value, _: Value) -> Option<Value> {
        match value.as_fixnum() {
            Some(number) => Value::try_fixnum(-number),
            None => Value::try_flonum(-value.as_flonum()?),
        }
    }
}

pub struct Size;

impl Operator for Size {
    #[inline(always)]
    fn apply(vm: &mut Vm, _call: ast::Call, value: Value, _: Value) -> Option<Value> {
        size(vm, value).map(|size| Value::fixnum(size as i64))
    }
}

pub struct IsEmpty;

impl Operator for IsEmpty {
    #[inline(always)]
    fn apply(vm: &mut Vm, _call: ast::Call, value: Value, _: Value) -> Option<Value> {
        size(vm, value).map(|size| Value::bool(size == 0))
    }
}

#[inline(always)]
fn arithmetic(
    left: Value,
    right: Value,
    exact: impl FnOnce(Fixnums) -> Option<Value>,
    rounded: impl FnOnce(f64, f64) -> f64,
) -> Option<Value> {
    if let Some(pair) = Fixnums::of(left, right) {
        return exact(pair);
    }
    let (left, right) = floats(left, right)?;
    Value::try_flonum(rounded(left, right))
}

#[inline(always)]
fn comparison(
    left: Value,
    right: Value,
    of_integers: impl FnOnce(&i64, &i64) -> bool,
    of_floats: impl FnOnce(&f64, &f64) -> bool,
) -> Option<Value> {
    if let Some(pair) = Fixnums::of(left, right) {
        let (left, right) = pair.ranks();
        return Some(of_integers(&left, &right).into());
    }
    let (left, right) = floats(left, right)?;
    Some(of_floats(&left, &right).into())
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
pub fn exactly<T: Cast>(value: Value, class: Class) -> Option<T> {
    if value.header()?.class() == class.value() { value.cast() } else { None }
}

/// Whether the call has found that the class of `object` keeps BasicObject's or Kernel's method.
#[inline(always)]
fn keeps_default(vm: &Vm, call: ast::Call, object: Value) -> bool {
    call.cache().keeps_default(vm.class_of(object))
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
pub fn element_index(array: RArray, index: Value) -> Option<usize> {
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
            .filter(|string| string.known_code_range() == Some(CodeRange::Ascii))
            .map(RString::len)
    })
}
