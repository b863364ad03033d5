//! The one coercion protocol: implicit conversions, and their errors.

use std::ops::Range;

use crate::eval::{Result, Unwind, Vm};
use crate::object::{Bignum, Cast, RArray, RHash, RRange, RString, Sym};
use crate::text::Encoding;
use crate::value::Value;

impl Vm {
    /// A checked cast, with no conversion.
    #[inline(always)]
    pub fn expect<T: Cast>(&self, value: Value) -> Result<T> {
        value.cast().ok_or_else(|| self.wrong_type_error(value, T::NAME))
    }

    /// `value`, or what its `method` gives, or None if it has no such method or that gives nil.
    #[inline]
    pub fn try_convert<T: Cast>(&mut self, value: Value, method: &'static str) -> Result<Option<T>> {
        if let Some(converted) = value.cast() {
            return Ok(Some(converted));
        }
        let Some(result) = self.call_if_responds(value, method, &[])?.and_then(Value::non_nil) else { return Ok(None) };
        result.cast().map(Some).ok_or_else(|| self.bad_conversion_error(value, T::NAME, method, result))
    }

    /// `value`, or what its `method` gives.
    #[inline]
    pub fn convert<T: Cast>(&mut self, value: Value, method: &'static str) -> Result<T> {
        if let Some(converted) = value.cast() {
            return Ok(converted);
        }
        let result = self.convert_by(value, T::NAME, method, |result| result.is::<T>())?;
        self.expect(result)
    }

    /// Calls a conversion method, and checks its result.
    #[inline(never)]
    pub fn convert_by(
        &mut self,
        value: Value,
        target: &str,
        method: &'static str,
        accepts: fn(Value) -> bool,
    ) -> Result<Value> {
        match self.call_if_responds(value, method, &[])? {
            Some(result) if accepts(result) => Ok(result),
            Some(result) => Err(self.bad_conversion_error(value, target, method, result)),
            None => Err(self.no_conversion_error(value, target, method)),
        }
    }

    #[cold]
    pub fn no_conversion_error(&self, value: Value, target: &str, method: &str) -> Unwind {
        let is_implicit = ["to_int", "to_ary", "to_str", "to_sym", "to_hash", "to_proc", "to_io"].contains(&method);
        let verb = if is_implicit { "no implicit conversion of" } else { "can't convert" };
        self.type_error(format!("{verb} {} into {target}", self.type_name(value)))
    }

    #[cold]
    pub fn bad_conversion_error(&self, value: Value, target: &str, method: &str, result: Value) -> Unwind {
        let name = self.class_name_of(value);
        self.type_error(format!(
            "can't convert {name} to {target} ({name}#{method} gives {})",
            self.class_name_of(result)
        ))
    }

    /// By `to_str`.
    #[inline]
    pub fn to_string(&mut self, value: Value) -> Result<RString> {
        self.convert(value, "to_str")
    }

    /// By `to_ary`.
    #[inline]
    pub fn to_array(&mut self, value: Value) -> Result<RArray> {
        self.convert(value, "to_ary")
    }

    /// By `to_hash`.
    #[inline]
    pub fn to_hash(&mut self, value: Value) -> Result<RHash> {
        self.convert(value, "to_hash")
    }

    /// An Integer of any size, by `to_int`.
    #[inline]
    pub fn to_integer(&mut self, value: Value) -> Result<Value> {
        if value.is_integer() { Ok(value) } else { self.convert_by(value, "Integer", "to_int", Value::is_integer) }
    }

    /// An index, a count or the like: by truncating a Float, or by `to_int`.
    #[inline(always)]
    pub fn to_i64(&mut self, value: Value) -> Result<i64> {
        match value.as_fixnum() {
            Some(number) => Ok(number),
            None => self.other_to_i64(value),
        }
    }

    #[inline(never)]
    fn other_to_i64(&mut self, value: Value) -> Result<i64> {
        if let Some(big) = value.cast::<Bignum>() {
            return i64::try_from(&*big).map_err(|_| self.range_error("bignum too big to convert into 'long'"));
        }
        match value.as_float() {
            Some(float) if (i64::MIN as f64..-(i64::MIN as f64)).contains(&float) => Ok(float as i64),
            Some(float) => {
                let shown = if float.is_finite() {
                    self.inspect_text(value)?
                } else {
                    format!("{float}").replace("inf", "Inf")
                };
                Err(self.range_error(format!("float {shown} out of range of integer")))
            }
            None if value.is_nil() => Err(self.type_error("no implicit conversion from nil to integer")),
            None => self.to_integer(value).and_then(|integer| self.to_i64(integer)),
        }
    }

    /// A Numeric as a Float.
    #[inline(always)]
    pub fn to_f64(&mut self, value: Value) -> Result<f64> {
        match value.as_float().or(value.as_fixnum().map(|number| number as f64)) {
            Some(float) => Ok(float),
            None => self.other_to_f64(value),
        }
    }

    #[inline(never)]
    fn other_to_f64(&mut self, value: Value) -> Result<f64> {
        if !self.is_a(value, self.classes.numeric) {
            return Err(self.type_error(format!("can't convert {} into Float", self.type_name(value))));
        }
        self.convert_by(value, "Float", "to_f", Value::is_float).and_then(|float| self.to_f64(float))
    }

    /// The name of a method, a variable or a constant: a Symbol, or a String.
    #[inline]
    pub fn to_symbol(&mut self, value: Value) -> Result<Sym> {
        if let Some(symbol) = value.cast() {
            return Ok(symbol);
        }
        match self.try_convert::<RString>(value, "to_str")? {
            Some(string) => self.string_to_symbol(string),
            None => self
                .inspect_text(value)
                .and_then(|shown| Err(self.type_error(format!("{shown} is not a symbol nor a string")))),
        }
    }

    pub fn string_to_symbol(&mut self, string: RString) -> Result<Sym> {
        if !string.is_valid(self) {
            let message = format!(
                "invalid symbol in encoding {} :{}",
                string.encoding().name(),
                self.inspect_text(string.into())?
            );
            return Err(self.error(self.classes.encoding_error, message));
        }
        Ok(self.dynamic_symbol(string.bytes(self), string.encoding()))
    }

    /// What `"#{value}"` inserts. A String is returned itself.
    #[inline]
    pub fn stringify(&mut self, value: Value) -> Result<RString> {
        match value.cast() {
            Some(string) => Ok(string),
            None => {
                Ok(self.call(value, Sym::TO_S, &[])?.cast().unwrap_or_else(|| self.new_string(self.describe(value))))
            }
        }
    }

    pub fn inspect(&mut self, value: Value) -> Result<RString> {
        self.call(value, "inspect", &[]).and_then(|shown| self.stringify(shown))
    }

    /// `inspect`, for a message.
    pub fn inspect_text(&mut self, value: Value) -> Result<String> {
        Ok(self.inspect(value)?.text(self).into_owned())
    }

    /// What `[*value]` holds. An Array is returned itself.
    pub fn splat(&mut self, value: Value) -> Result<RArray> {
        if value.is_nil() {
            return Ok(self.new_array_with_capacity(0));
        }
        Ok(self.try_convert(value, "to_a")?.unwrap_or_else(|| self.new_array_from(&[value])))
    }

    /// The encoding of the two joined, if they can be.
    #[inline]
    pub fn compatible_encoding(&self, first: RString, second: RString) -> Option<Encoding> {
        let one = first.encoding();
        let other = second.encoding();
        if one == other || second.is_empty() {
            Some(one)
        } else if first.is_empty() {
            Some(if one.is_ascii_compatible() && second.is_ascii(self) { one } else { other })
        } else if !one.is_ascii_compatible() || !other.is_ascii_compatible() {
            None
        } else if second.is_ascii(self) {
            Some(one)
        } else {
            first.is_ascii(self).then_some(other)
        }
    }

    /// As `compatible_encoding`, raising Encoding::CompatibilityError.
    #[inline]
    pub fn common_encoding(&self, first: RString, second: RString) -> Result<Encoding> {
        self.compatible_encoding(first, second).ok_or_else(|| {
            let name = |string: RString| {
                if string.encoding() == Encoding::BINARY { "BINARY (ASCII-8BIT)" } else { string.encoding().name() }
            };
            self.error(
                self.classes.compatibility_error,
                format!("incompatible character encodings: {} and {}", name(first), name(second)),
            )
        })
    }

    /// `string << other`, without the frozen check.
    #[inline(always)]
    pub fn append(&mut self, string: RString, other: RString) -> Result<()> {
        if string.try_append_ascii(self, other) { Ok(()) } else { self.append_any(string, other) }
    }

    #[inline(never)]
    fn append_any(&mut self, string: RString, other: RString) -> Result<()> {
        self.reserve(other.len())?;
        if string.encoding() != other.encoding() {
            let encoding = self.common_encoding(string, other)?;
            if encoding != string.encoding() {
                string.set_encoding(encoding);
            }
        }
        string.append_string(self, other);
        Ok(())
    }

    /// `begin..end`, if the two can be compared.
    pub fn checked_range(&mut self, begin: Value, end: Value, exclusive: bool) -> Result<RRange> {
        let obviously = (begin.is_fixnum() && end.is_fixnum()) || begin.is_nil() || end.is_nil();
        if !obviously && self.call(begin, Sym::COMPARE, &[end])?.is_nil() {
            return Err(self.argument_error("bad value for range"));
        }
        Ok(self.new_range(begin, end, exclusive))
    }

    /// Converts a Range's ends, for use as indexes.
    pub fn index_range(&mut self, range: RRange) -> Result<IndexRange> {
        let begin = range.begin().non_nil().map_or(Ok(0), |begin| self.to_i64(begin))?;
        let end = range.end().non_nil().map(|end| self.to_i64(end)).transpose()?;
        Ok(IndexRange { begin, end: end.unwrap_or(-1), exclusive: range.is_exclusive() && end.is_some() })
    }
}

/// A Range of indexes, of which the negative count from the end. Read the length after making one,
/// since converting the ends can run Ruby code.
#[derive(Clone, Copy)]
pub struct IndexRange {
    pub begin: i64,
    pub end: i64,
    pub exclusive: bool,
}

impl IndexRange {
    /// The positions, which may reach past `len`. None if it starts before the first.
    pub fn unclamped(self, len: usize) -> Option<Range<usize>> {
        let absolute = |index: i64| if index < 0 { index + len as i64 } else { index };
        let start = usize::try_from(absolute(self.begin)).ok()?;
        let end = usize::try_from(absolute(self.end).saturating_add(i64::from(!self.exclusive))).unwrap_or(0);
        Some(start..end.max(start))
    }

    /// The positions that exist. None if it starts outside `0..=len`.
    pub fn within(self, len: usize) -> Option<Range<usize>> {
        self.unclamped(len).filter(|range| range.start <= len).map(|range| range.start..range.end.min(len))
    }

    /// As `within`, for a start and a count.
    pub fn counted(start: i64, count: i64, len: usize) -> Option<Range<usize>> {
        let start =
            usize::try_from(if start < 0 { start + len as i64 } else { start }).ok().filter(|&start| start <= len)?;
        Some(start..start + usize::try_from(count).ok()?.min(len - start))
    }
}
