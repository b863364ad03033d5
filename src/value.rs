//! A Ruby value in one 64-bit word.
//!
//! ```text
//! nnnnnnnn … nnnnnnn1   Fixnum: a 63-bit integer
//! ffffffff … ffffff10   flonum: a Float whose exponent is not extreme
//! ssssssss … 00001100   static Symbol: its index in the symbol table
//! 00000000 … 00000100   false
//! 00000000 … 00010100   nil      (differs from false in one bit)
//! 00000000 … 00100100   true
//! 00000000 … 00110100   undef    (never seen by Ruby code)
//! pppppppp … ppppp000   the address of a heap slot, never zero
//! ```
//!
//! No value is zero, so `Option<Value>` and `Result<Value, ZeroSized>` fit in one register.
#![allow(unsafe_code)]

use std::fmt;
use std::num::NonZeroU64;

/// Any Ruby value. `==` is identity, as Ruby's `equal?`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(NonZeroU64);

const NIL_BIT: u64 = 0x10;
const SYMBOL_TAG: u64 = 0x0c;

/// Adding `1 << 59` to a Float's bits clears bits 60 and 61 exactly when its magnitude is within
/// 2⁻¹²⁷..2¹²⁹, or it is zero, tiny, huge, infinite or NaN. `2 << 60` then writes the tag there, and
/// a rotation brings it to the bottom. Both directions are free of branches.
const FLONUM_BIAS: u64 = (1 << 59) + (2 << 60);

impl Value {
    pub const FALSE: Value = Value::immediate(0x04);
    pub const NIL: Value = Value::immediate(0x14);
    pub const TRUE: Value = Value::immediate(0x24);
    /// Marks an absent argument or a deleted entry.
    pub const UNDEF: Value = Value::immediate(0x34);

    pub const FIXNUM_MAX: i64 = i64::MAX >> 1;

    #[inline(always)]
    const fn immediate(bits: u64) -> Value {
        debug_assert!(bits & 7 != 0);
        // SAFETY: every caller passes a tag, so the word is not zero.
        Value(unsafe { NonZeroU64::new_unchecked(bits) })
    }

    /// # Safety
    /// `bits` must be those of an immediate, or the address of an initialised slot.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        // SAFETY: neither kind of word is zero.
        Value(unsafe { NonZeroU64::new_unchecked(bits) })
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub const fn is_heap(self) -> bool {
        self.bits() & 7 == 0
    }

    #[inline(always)]
    pub const fn is_truthy(self) -> bool {
        self.bits() | NIL_BIT != Value::NIL.bits()
    }

    #[inline(always)]
    pub const fn is_nil(self) -> bool {
        self.bits() == Value::NIL.bits()
    }

    /// `None` for nil.
    #[inline(always)]
    pub const fn non_nil(self) -> Option<Value> {
        if self.is_nil() { None } else { Some(self) }
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    /// The Fixnum for a number known to fit in 63 bits, such as a length. `Space::integer` takes any.
    #[inline(always)]
    pub const fn fixnum(number: i64) -> Value {
        Value::immediate(((number as u64) << 1) | 1)
    }

    #[inline(always)]
    pub const fn try_fixnum(number: i64) -> Option<Value> {
        match number.checked_add(number) {
            Some(doubled) => Some(Value::immediate(doubled as u64 | 1)),
            None => None,
        }
    }

    #[inline(always)]
    pub const fn is_fixnum(self) -> bool {
        self.bits() & 1 == 1
    }

    #[inline(always)]
    pub const fn as_fixnum(self) -> Option<i64> {
        if self.is_fixnum() { Some(self.bits() as i64 >> 1) } else { None }
    }

    #[inline(always)]
    pub const fn try_flonum(number: f64) -> Option<Value> {
        let bits = number.to_bits().wrapping_add(FLONUM_BIAS).rotate_left(4);
        if bits & 3 == 2 { Some(Value::immediate(bits)) } else { None }
    }

    #[inline(always)]
    pub const fn is_flonum(self) -> bool {
        self.bits() & 3 == 2
    }

    /// The Float held in the word itself. `as_float` also reads boxed ones.
    #[inline(always)]
    pub const fn as_flonum(self) -> Option<f64> {
        if self.is_flonum() {
            Some(f64::from_bits(self.bits().rotate_right(4).wrapping_sub(FLONUM_BIAS)))
        } else {
            None
        }
    }

    #[inline(always)]
    pub const fn static_symbol(index: u32) -> Value {
        Value::immediate(((index as u64) << 8) | SYMBOL_TAG)
    }

    #[inline(always)]
    pub const fn as_static_symbol(self) -> Option<u32> {
        if self.bits() & 0xff == SYMBOL_TAG { Some((self.bits() >> 8) as u32) } else { None }
    }
}

/// Two Fixnums, still tagged. Most operations on them need not remove the tags.
#[derive(Clone, Copy)]
pub struct Fixnums(i64, i64);

impl Fixnums {
    #[inline(always)]
    pub fn of(left: Value, right: Value) -> Option<Fixnums> {
        (left.bits() & right.bits() & 1 == 1).then_some(Fixnums(left.bits() as i64, right.bits() as i64))
    }

    #[inline(always)]
    pub fn numbers(self) -> (i64, i64) {
        (self.0 >> 1, self.1 >> 1)
    }

    /// Two words that compare as the numbers do.
    #[inline(always)]
    pub fn ranks(self) -> (i64, i64) {
        (self.0, self.1)
    }

    /// None unless the result is a Fixnum, as for `difference` and `product`.
    #[inline(always)]
    pub fn sum(self) -> Option<Value> {
        Some(Value::immediate(self.0.checked_add(self.1 - 1)? as u64))
    }

    #[inline(always)]
    pub fn difference(self) -> Option<Value> {
        Some(Value::immediate(self.0.checked_sub(self.1 - 1)? as u64))
    }

    #[inline(always)]
    pub fn product(self) -> Option<Value> {
        Some(Value::immediate((self.0 - 1).checked_mul(self.1 >> 1)? as u64 | 1))
    }

    #[inline(always)]
    pub fn bit_and(self) -> Value {
        Value::immediate((self.0 & self.1) as u64)
    }

    #[inline(always)]
    pub fn bit_or(self) -> Value {
        Value::immediate((self.0 | self.1) as u64)
    }

    #[inline(always)]
    pub fn bit_xor(self) -> Value {
        Value::immediate((self.0 ^ self.1) as u64 | 1)
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NIL
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::bool(truth)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::NIL, Into::into)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (*self, self.as_fixnum(), self.as_flonum()) {
            (Value::NIL, ..) => out.write_str("nil"),
            (Value::TRUE, ..) => out.write_str("true"),
            (Value::FALSE, ..) => out.write_str("false"),
            (_, Some(integer), _) => write!(out, "{integer}"),
            (_, _, Some(float)) => write!(out, "{float:?}"),
            _ => write!(out, "{:#x}", self.bits()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Fixnums, Value};
    use proptest::prelude::*;

    #[test]
    fn only_nil_and_false_are_falsy() {
        assert!(!Value::NIL.is_truthy() && !Value::FALSE.is_truthy());
        for value in [Value::TRUE, Value::fixnum(0), Value::fixnum(2), Value::fixnum(10), Value::static_symbol(0)] {
            assert!(value.is_truthy());
        }
    }

    #[test]
    fn everyday_floats_are_immediate() {
        for float in [0.0, -0.0, 1.0, -2.5, 1e-30, 1e30, f64::INFINITY] {
            assert!(Value::try_flonum(float).is_some(), "{float}");
        }
        assert!(Value::try_flonum(1e100).is_none());
    }

    #[test]
    fn a_result_fits_in_a_register() {
        assert_eq!(size_of::<Result<Value, ()>>(), 8);
    }

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn fixnums_round_trip(number: i64) {
            let fits = (!Value::FIXNUM_MAX..=Value::FIXNUM_MAX).contains(&number);
            prop_assert_eq!(Value::try_fixnum(number).and_then(Value::as_fixnum), fits.then_some(number));
        }

        #[test]
        fn tagged_arithmetic_agrees_with_plain(left: i64, right: i64, left_shift in 1..64, right_shift in 1..64) {
            let (left, right) = (left >> left_shift, right >> right_shift);
            let pair = Fixnums::of(Value::fixnum(left), Value::fixnum(right)).expect("both are Fixnums");
            prop_assert_eq!(pair.sum(), Value::try_fixnum(left + right));
            prop_assert_eq!(pair.difference(), Value::try_fixnum(left - right));
            prop_assert_eq!(pair.product(), left.checked_mul(right).and_then(Value::try_fixnum));
            prop_assert_eq!(pair.bit_xor(), Value::fixnum(left ^ right));
        }

        #[test]
        fn flonums_round_trip_and_are_nothing_else(bits: u64) {
            if let Some(value) = Value::try_flonum(f64::from_bits(bits)) {
                prop_assert_eq!(value.as_flonum().map(f64::to_bits), Some(bits));
                prop_assert!(value.is_truthy() && !value.is_heap() && !value.is_fixnum());
                prop_assert!(value.as_static_symbol().is_none());
            }
        }
    }
}
