//! Equality and order, without a call where the answer is certain.

use std::cmp::Ordering;

use crate::eval::{Result, Unwind, Vm};
use crate::object::{Bignum, Class, IntoSym, RHash, RString, Sym, mix};
use crate::value::Value;

impl Vm {
    /// `left.equal?(right) || left == right`, as collections compare their elements.
    #[inline]
    pub fn equal(&mut self, left: Value, right: Value) -> Result<bool> {
        if left == right {
            return Ok(true);
        }
        match self.obviously_equal(left, right, Sym::EQUAL) {
            // Two Strings may be long, and one of many.
            Some(answer) if left.is_heap() => self.check_stop().and(Ok(answer)),
            Some(answer) => Ok(answer),
            None => Ok(self.call(left, Sym::EQUAL, &[right])?.is_truthy()),
        }
    }

    #[inline(always)]
    fn obviously_equal(&self, left: Value, right: Value, operator: Sym) -> Option<bool> {
        let answer = if !left.is_heap() && !right.is_heap() && !left.is_flonum() && !right.is_flonum() {
            left == right
        } else if self.class_of(left) == self.classes.string {
            left.cast::<RString>()?.equals(self, right.cast()?)
        } else {
            return None;
        };
        self.is_original(operator).then_some(answer)
    }

    /// `left.eql?(right)`.
    #[inline]
    pub fn eql(&mut self, left: Value, right: Value) -> Result<bool> {
        if left == right || !left.is_heap() || self.class_of(left) == self.classes.string {
            return Ok(self.plain_eql(left, right));
        }
        Ok(self.call(left, Sym::EQL, &[right])?.is_truthy())
    }

    /// `pattern === value`.
    #[inline]
    pub fn case_equal(&mut self, pattern: Value, value: Value) -> Result<bool> {
        if let Some(answer) = self.obviously_equal(pattern, value, Sym::CASE_EQUAL) {
            return Ok(answer);
        }
        match (pattern.cast::<Class>(), self.find_method(self.class_of(pattern), Sym::CASE_EQUAL)) {
            (Some(class), Some(method)) if method.origin == self.classes.module && method.is_builtin() => {
                Ok(self.is_a(value, class))
            }
            _ => Ok(self.call(pattern, Sym::CASE_EQUAL, &[value])?.is_truthy()),
        }
    }

    /// `left <=> right`, raising ArgumentError for nil.
    #[inline]
    pub fn compare(&mut self, left: Value, right: Value) -> Result<Ordering> {
        let obvious = match (left.as_fixnum(), right.as_fixnum()) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            _ => left.as_flonum().zip(right.as_flonum()).and_then(|(left, right)| left.partial_cmp(&right)),
        };
        match obvious {
            Some(order) if self.is_original(Sym::COMPARE) => Ok(order),
            _ => self.call(left, Sym::COMPARE, &[right]).and_then(|result| self.to_ordering(result, left, right)),
        }
    }

    /// Reads what `<=>` or a sorting block answered for `left` and `right`.
    #[inline]
    pub fn to_ordering(&mut self, result: Value, left: Value, right: Value) -> Result<Ordering> {
        let zero = Value::fixnum(0);
        Ok(match (result.as_fixnum(), result.cast::<Bignum>()) {
            (Some(number), _) => number.cmp(&0),
            (_, Some(big)) => (*big).cmp(&0.into()),
            _ if result.is_nil() => return Err(self.comparison_error(left, right)),
            _ if self.call(result, Sym::GREATER, &[zero])?.is_truthy() => Ordering::Greater,
            _ if self.call(result, Sym::LESS, &[zero])?.is_truthy() => Ordering::Less,
            _ => Ordering::Equal,
        })
    }

    #[cold]
    pub fn comparison_error(&mut self, left: Value, right: Value) -> Unwind {
        let shown =
            if right.is_heap() && !right.is_float() { Ok(self.class_name_of(right)) } else { self.inspect_text(right) };
        shown.map_or_else(
            |unwind| unwind,
            |shown| self.argument_error(format!("comparison of {} with {shown} failed", self.class_name_of(left))),
        )
    }

    /// Runs `body`, unless this fiber is already inside one for the same `purpose`, `subject` and `other`.
    /// It is how `inspect`, `==` and `hash` survive cycles.
    pub fn guard_recursion<T>(
        &mut self,
        purpose: impl IntoSym,
        subject: Value,
        other: Value,
        body: impl FnOnce(&mut Vm) -> Result<T>,
    ) -> Result<Option<T>> {
        self.check_stack()?;
        let active = self.context.recursion.cast::<RHash>().unwrap_or_else(|| self.new_hash());
        active.value().set_class_word(Value::NIL);
        self.context.recursion = active.into();
        let key = self.guard_key(purpose, subject, other);
        if active.get_plain(self, key).is_some() {
            return Ok(None);
        }
        active.set_plain(self, key, Value::TRUE);
        let result = body(self);
        active.remove_plain(self, key);
        std::hint::black_box((subject, other));
        result.map(Some)
    }

    /// Whether this fiber is inside a `guard_recursion` with these arguments.
    pub fn is_guarding(&self, purpose: impl IntoSym, subject: Value, other: Value) -> bool {
        let key = self.guard_key(purpose, subject, other);
        self.context.recursion.cast::<RHash>().is_some_and(|active| active.get_plain(self, key).is_some())
    }

    /// The guard's frame pins both objects. Sixty-two bits of their addresses' hash stand for them.
    fn guard_key(&self, purpose: impl IntoSym, subject: Value, other: Value) -> Value {
        Value::fixnum((mix(mix(mix(self.sym(purpose).value().bits()) ^ subject.bits()) ^ other.bits()) >> 2) as i64)
    }
}
