//! Explicit conversion to numbers: `Integer()`, `Float()`, `String#to_i` and their kin.

use bstr::ByteSlice;
use dashu_int::IBig;

use super::arithmetic::as_f64;
use super::complex_number;
use super::int::Int::{self, Small};
use super::ratio::Ratio;
use crate::eval::prelude::*;
use crate::text::numeral::{self, Exact, Extent, Real};
use crate::text::watch::{Unwatched, Watch};

pub fn install(vm: &mut Vm) {
    vm.define_module_functions(
        vm.classes.kernel,
        methods! { "Integer" => kernel_integer, "Float" => kernel_float, "Rational" => kernel_rational, "Complex" => kernel_complex },
    );
    vm.define_methods(
        vm.classes.string,
        methods! {
            "to_i" => to_integer,
            "hex" => |vm: &mut Vm, this: RString| leading_integer(vm, this, 16),
            "oct" => |vm: &mut Vm, this: RString| leading_integer(vm, this, -8),
            "to_f" => |vm: &mut Vm, this: RString| read_float(vm, this, Extent::Prefix),
            "to_r" => |vm: &mut Vm, this: RString| read_rational(vm, this, Extent::Prefix),
            "to_c" => |vm: &mut Vm, this: RString| read_complex(vm, this, Extent::Prefix),
        },
    );
    vm.define_primitives(primitives! { "Numeric":
        "read_rational" => |vm: &mut Vm, _: Value, text: RString| read_rational(vm, text, Extent::Whole),
        "read_complex" => |vm: &mut Vm, _: Value, text: RString| read_complex(vm, text, Extent::Whole),
    });
}

/// None if no numeral starts the text. When it must be whole, that is an error of `function`.
#[inline(always)]
fn read<T>(
    vm: &mut Vm,
    text: RString,
    extent: Extent,
    function: &str,
    parse: impl FnOnce(&dyn Watch, &[u8], Extent) -> Option<T>,
) -> Result<Option<T>> {
    check_readable(vm, text.into())?;
    let number = parse(vm, text.bytes(vm), extent);
    vm.check_stop()?;
    match number {
        None if extent == Extent::Whole => Err(malformed(vm, text, function)),
        number => Ok(number),
    }
}

/// Refuses a String in which digits are not ASCII's. `exception: false` doesn't forgive that.
#[inline]
fn check_readable(vm: &mut Vm, value: Value) -> Result<()> {
    match value.cast::<RString>().map(|text| text.encoding()) {
        Some(encoding) if !encoding.is_ascii_compatible() => {
            Err(vm.error(vm.classes.compatibility_error, format!("ASCII incompatible encoding: {}", encoding.name())))
        }
        _ => Ok(()),
    }
}

#[cold]
fn malformed(vm: &mut Vm, text: RString, function: &str) -> Unwind {
    if function != "Integer" && text.bytes(vm).contains_str("\0") {
        return vm.argument_error(if function == "Float" {
            "string for Float contains null byte"
        } else {
            "string contains null byte"
        });
    }
    let shown = vm.inspect_text(text.into());
    shown.map_or_else(|unwind| unwind, |shown| vm.argument_error(format!("invalid value for {function}(): {shown}")))
}

fn to_integer(vm: &mut Vm, this: RString, radix: Option<i64>) -> Result<IBig> {
    match radix.unwrap_or(10) {
        0 => leading_integer(vm, this, -10),
        radix @ 2..=36 => leading_integer(vm, this, radix as i32),
        radix => Err(vm.argument_error(format!("invalid radix {radix}"))),
    }
}

fn leading_integer(vm: &mut Vm, text: RString, radix: i32) -> Result<IBig> {
    read_integer(vm, text, radix, Extent::Prefix)
}

fn read_integer(vm: &mut Vm, text: RString, radix: i32, extent: Extent) -> Result<IBig> {
    Ok(read(vm, text, extent, "Integer", |watch, bytes, extent| numeral::integer(watch, bytes, radix, extent))?
        .unwrap_or_default())
}

fn read_float(vm: &mut Vm, text: RString, extent: Extent) -> Result<f64> {
    Ok(read(vm, text, extent, "Float", numeral::float)?.unwrap_or(0.0))
}

fn read_rational(vm: &mut Vm, text: RString, extent: Extent) -> Result<Ratio> {
    match read(vm, text, extent, "convert", numeral::rational)? {
        Some((numerator, denominator)) => fraction(vm, numerator, denominator),
        None => Ok(Int::ZERO.into()),
    }
}

fn fraction(vm: &mut Vm, numerator: Exact, denominator: Exact) -> Result<Ratio> {
    let exponent = if numerator.digits.is_zero() { 0 } else { numerator.exponent - denominator.exponent };
    let scale = Small(10).power(vm, Small(exponent))?;
    let (numerator, denominator) = (Int::from_wide(vm, numerator.digits), Int::from_wide(vm, denominator.digits));
    if exponent < 0 {
        Ratio::new(vm, numerator, denominator.product(vm, scale)?)
    } else {
        Ratio::new(vm, numerator.product(vm, scale)?, denominator)
    }
}

fn read_complex(vm: &mut Vm, text: RString, extent: Extent) -> Result<Value> {
    let part = |vm: &mut Vm, real| match real {
        Real::Integer(integer) => Ok(vm.big_integer(integer)),
        Real::Float(float) => Ok(vm.float(float)),
        Real::Fraction(numerator, denominator) => fraction(vm, numerator, denominator).map(|ratio| ratio.wrap(vm)),
    };
    match read(vm, text, extent, "convert", numeral::complex)? {
        Some(numeral::Complex::Rectangular(real, imaginary)) => {
            let (real, imaginary) = (part(vm, real)?, part(vm, imaginary)?);
            Ok(complex_number::new(vm, real, imaginary))
        }
        Some(numeral::Complex::Polar(radius, angle)) => {
            let arguments = [part(vm, radius)?, part(vm, angle)?];
            vm.call_original(vm.classes.complex, "polar", &arguments)
        }
        None => Ok(complex_number::new(vm, Value::fixnum(0), Value::fixnum(0))),
    }
}

/// Runs `convert`, whose errors become nil with `exception: false`.
#[inline(always)]
fn unless_forgiven(vm: &mut Vm, keywords: Keywords, convert: impl FnOnce(&mut Vm) -> Result<Value>) -> Result<Value> {
    let raises = match keywords.0.map(|_| keywords.only(vm, ["exception"])).transpose()? {
        None | Some([None | Some(Value::TRUE)]) => true,
        Some([Some(Value::FALSE)]) => false,
        Some([Some(other)]) => {
            let shown = vm.inspect_text(other)?;
            return Err(vm.argument_error(format!("expected true or false as exception: {shown}")));
        }
    };
    match convert(vm) {
        Err(unwind) if !raises => vm.rescue(unwind, vm.classes.standard_error).map(|_| Value::NIL),
        result => result,
    }
}

/// Whether `value` is a String that `parse` refuses, in a call with `exception: false`. Programs test their input that
/// way, and an exception takes long to make.
#[inline]
fn is_quietly_refused<T>(vm: &Vm, value: Value, keywords: Keywords, parse: impl FnOnce(&[u8]) -> Option<T>) -> bool {
    /// What is accepted is read twice, so it must be short.
    const LONGEST: usize = 256;
    keywords.0.is_some_and(|keywords| keywords.len() == 1)
        && keywords.get(vm, "exception") == Some(Value::FALSE)
        && value.cast::<RString>().is_some_and(|text| text.len() <= LONGEST && parse(text.bytes(vm)).is_none())
}

fn kernel_integer(vm: &mut Vm, _: Value, value: Value, radix: Option<Value>, keywords: Keywords) -> Result<Value> {
    let radix = match radix.and_then(Value::non_nil) {
        Some(radix) => vm.to_i64(radix)?,
        None => 0,
    };
    check_readable(vm, value)?;
    let named_radix = if radix == 0 { -10 } else { radix as i32 };
    let parse = |text: &[u8]| numeral::integer(&Unwatched, text, named_radix, Extent::Whole);
    if matches!(radix, 0 | 2..=36) && is_quietly_refused(vm, value, keywords, parse) {
        return Ok(Value::NIL);
    }
    unless_forgiven(vm, keywords, |vm| {
        if radix == 0 {
            return integer_from(vm, value);
        }
        let text =
            vm.try_convert(value, "to_str")?.ok_or_else(|| vm.argument_error("base specified for non string value"))?;
        if radix == 1 || radix.unsigned_abs() > 36 {
            return Err(vm.argument_error(format!("invalid radix {}", radix.unsigned_abs())));
        }
        read_integer(vm, text, if radix == -1 { -10 } else { radix as i32 }, Extent::Whole)
            .map(|integer| vm.big_integer(integer))
    })
}

fn integer_from(vm: &mut Vm, value: Value) -> Result<Value> {
    match (value.cast(), value.as_float()) {
        _ if value.is_integer() => return Ok(value),
        _ if value.is_nil() => return Err(vm.type_error("can't convert nil into Integer")),
        (Some(text), _) => return read_integer(vm, text, -10, Extent::Whole).map(|integer| vm.big_integer(integer)),
        (_, Some(float)) => return Int::from_float(vm, float).map(Int::value),
        _ => {}
    }
    match vm.call_if_responds(value, "to_int", &[]) {
        Ok(Some(integer)) if integer.is_integer() => return Ok(integer),
        Ok(_) => {}
        Err(unwind) => drop(vm.rescue(unwind, vm.classes.standard_error)?),
    }
    match vm.try_convert::<RString>(value, "to_str")? {
        Some(text) => integer_from(vm, text.into()),
        None => vm.convert_by(value, "Integer", "to_i", Value::is_integer),
    }
}

fn kernel_float(vm: &mut Vm, _: Value, value: Value, keywords: Keywords) -> Result<Value> {
    check_readable(vm, value)?;
    if is_quietly_refused(vm, value, keywords, |text| numeral::float(&Unwatched, text, Extent::Whole)) {
        return Ok(Value::NIL);
    }
    unless_forgiven(vm, keywords, |vm| match as_f64(value) {
        _ if value.is_float() => Ok(value),
        Some(float) => Ok(vm.float(float)),
        None if value.is_nil() => Err(vm.type_error("can't convert nil into Float")),
        None => match vm.try_convert(value, "to_str")? {
            Some(text) => read_float(vm, text, Extent::Whole).map(|float| vm.float(float)),
            None => vm.convert_by(value, "Float", "to_f", Value::is_float),
        },
    })
}

fn kernel_rational(
    vm: &mut Vm,
    _: Value,
    numerator: Value,
    denominator: Option<Value>,
    keywords: Keywords,
) -> Result<Value> {
    if let (Some(numerator), Some(denominator)) = (numerator.cast(), denominator.map_or(Some(Int::ONE), Value::cast)) {
        // A zero denominator is not a fault of conversion, so it is never forgiven.
        let ratio = Ratio::new(vm, numerator, denominator)?;
        return unless_forgiven(vm, keywords, |vm| Ok(ratio.wrap(vm)));
    }
    [numerator].into_iter().chain(denominator).try_for_each(|part| check_readable(vm, part))?;
    unless_forgiven(vm, keywords, |vm| match denominator {
        Some(denominator) => vm.call_primitive(primitive!("Rational.rational_from_pair"), &[numerator, denominator]),
        None if let Some(text) = numerator.cast() => read_rational(vm, text, Extent::Whole).map(|ratio| ratio.wrap(vm)),
        None => vm.call_primitive(primitive!("Rational.rational_from"), &[numerator]),
    })
}

fn kernel_complex(vm: &mut Vm, _: Value, real: Value, imaginary: Option<Value>, keywords: Keywords) -> Result<Value> {
    if [real].into_iter().chain(imaginary).all(|part| part.is_float() || Ratio::of(part).is_some()) {
        let imaginary = imaginary.unwrap_or(Value::fixnum(0));
        return unless_forgiven(vm, keywords, |vm| Ok(complex_number::new(vm, real, imaginary)));
    }
    [real].into_iter().chain(imaginary).try_for_each(|part| check_readable(vm, part))?;
    // `exception: false` doesn't forgive a wrong real part beside a right imaginary one.
    let is_number = |value| vm.is_a(value, vm.classes.numeric);
    if imaginary.is_some_and(is_number) && !is_number(real) && !real.is_nil() && !real.is::<RString>() {
        return Err(vm.type_error("not a real"));
    }
    unless_forgiven(vm, keywords, |vm| match imaginary {
        Some(imaginary) => vm.call_primitive(primitive!("Complex.complex_from_pair"), &[real, imaginary]),
        None => vm.call_primitive(primitive!("Complex.complex_from"), &[real]),
    })
}
