//! Integer's own methods, apart from those on bits.

mod bits;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::monty::MontgomeryRepr;
use dashu_int::ops::SquareRoot;
use dashu_int::{IBig, UBig};

use crate::corelib::encoding;
use crate::corelib::numeric::arithmetic::{self, as_f64};
use crate::corelib::numeric::coerce;
use crate::corelib::numeric::int::Int::{self, Big, Small};
use crate::corelib::numeric::int::{divided_by_zero, in_steps};
use crate::eval::prelude::*;
use crate::text::long::{self, needs_steps};

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.integer, bits::METHODS);
    let integer = vm.classes.integer;
    vm.define_singleton_methods(integer, methods! { "sqrt" => square_root });
    vm.define_methods(
        integer,
        methods! {
            "-@" => |vm: &mut Vm, this: Int| this.negated(vm),
            "abs" | "magnitude" => |vm: &mut Vm, this: Int| this.abs(vm),
            "succ" | "next" => |vm: &mut Vm, this: Int| this.plus(vm, Int::ONE),
            "pred" => |vm: &mut Vm, this: Int| this.minus(vm, Int::ONE),
            "zero?" => |_: &mut Vm, this: Int| this.is_zero(),
            "positive?" => |_: &mut Vm, this: Int| !this.is_zero() && !this.is_negative(),
            "negative?" => |_: &mut Vm, this: Int| this.is_negative(),
            "odd?" => |_: &mut Vm, this: Int| this.is_odd(),
            "even?" => |_: &mut Vm, this: Int| !this.is_odd(),
            "to_i" | "to_int" => |_: &mut Vm, this: Int| this,
            "ord" => |_: &mut Vm, this: Int| this,
            "to_f" => to_float,
            "to_s" | "inspect" => to_text,
            "chr" => character,
            "div" => floored_quotient,
            "fdiv" => float_quotient,
            "remainder" => remainder,
            "pow" => power,
            "gcd" => gcd,
            "lcm" => lcm,
            "digits" => digits,
        },
    );
}

fn to_float(vm: &mut Vm, this: Int) -> Result<f64> {
    let float = this.to_float();
    if float.is_infinite() {
        vm.warn_if_verbose("out of Float range")?;
    }
    Ok(float)
}

fn to_text(vm: &mut Vm, this: Int, radix: Option<i64>) -> Result<RString> {
    match (this, radix.unwrap_or(10)) {
        (Small(number), 10) => Ok(vm.new_string_in(itoa::Buffer::new().format(number).as_bytes(), Encoding::US_ASCII)),
        (_, radix @ 2..=36) => {
            vm.reserve(this.width() / radix.ilog2() as usize)?;
            Ok(vm.new_string_in(&long::text(vm, &this.wide(), radix as u8)?, Encoding::US_ASCII))
        }
        (_, radix) => Err(vm.argument_error(format!("invalid radix {radix}"))),
    }
}

fn character(vm: &mut Vm, this: Int, encoding: Option<Value>) -> Result<Value> {
    match (this, encoding) {
        (Small(code @ 0..=255), None) => {
            Ok(vm.new_string_in(&[code as u8], if code < 128 { Encoding::US_ASCII } else { Encoding::BINARY }).into())
        }
        (Small(code @ 0..=0xffff_ffff), Some(encoding)) => {
            encoding::to_encoding(vm, encoding).and_then(|encoding| encode(vm, code, encoding))
        }
        (Small(code @ 0..=0xffff_ffff), None) if let Some(encoding) = encoding::default_internal(vm) => {
            encode(vm, code, encoding)
        }
        (Small(code), _) => Err(vm.range_error(format!("{code} out of char range"))),
        (Big(_), _) => Err(vm.range_error("bignum out of char range")),
    }
}

fn encode(vm: &Vm, code: i64, encoding: Encoding) -> Result<Value> {
    match encoding.encode_char(code as u32) {
        Some(bytes) => Ok(vm.new_string_in(&bytes, encoding).into()),
        None if code > if encoding.is_single_byte() { 0xff } else { char::MAX as i64 } => {
            Err(vm.range_error(format!("{code} out of char range")))
        }
        None => Err(vm.range_error(format!("invalid codepoint 0x{code:X} in {}", encoding.name()))),
    }
}

fn floored_quotient(vm: &mut Vm, this: Int, divisor: Value) -> Result<Value> {
    match (divisor.cast(), divisor.as_float()) {
        (Some(divisor), _) => this.over(vm, divisor).map(Int::value),
        (_, Some(0.0)) => Err(divided_by_zero(vm)),
        (_, Some(divisor)) => Int::from_float(vm, (this.to_float() / divisor).floor()).map(Int::value),
        _ => coerce::operate(vm, this.into(), "div", divisor),
    }
}

fn float_quotient(vm: &mut Vm, this: Int, divisor: Value) -> Result<Value> {
    match (divisor.cast(), divisor.as_float()) {
        (Some(divisor), _) => Ok(vm.float(this.ratio(divisor))),
        (_, Some(divisor)) => Ok(vm.float(this.to_float() / divisor)),
        _ => coerce::operate(vm, this.into(), "fdiv", divisor),
    }
}

fn remainder(vm: &mut Vm, this: Int, divisor: Value) -> Result<Value> {
    match (divisor.cast(), as_f64(divisor)) {
        (Some(divisor), _) => Ok(this.truncating_divmod(vm, divisor)?.1.into()),
        (_, Some(0.0)) => Err(divided_by_zero(vm)),
        (_, Some(divisor)) => Ok(vm.float(this.to_float() % divisor + 0.0)),
        _ => coerce::operate(vm, this.into(), "remainder", divisor),
    }
}

fn power(vm: &mut Vm, this: Int, exponent: Value, modulus: Option<Value>) -> Result<Value> {
    let Some(modulus) = modulus else { return arithmetic::power(vm, this.into(), exponent) };
    let refusal = |unless| format!("Integer#pow() 2nd argument not allowed unless {unless}");
    let exponent: Int = exponent.cast().ok_or_else(|| vm.type_error(refusal("a 1st argument is integer")))?;
    if exponent.is_negative() {
        return Err(vm.range_error("Integer#pow() 1st argument cannot be negative when 2nd argument specified"));
    }
    let modulus: Int = modulus.cast().ok_or_else(|| vm.type_error(refusal("all arguments are integers")))?;
    let base = this.divmod(vm, modulus.abs(vm))?.1;
    let residue = match (base, exponent, modulus) {
        (_, _, Small(1 | -1)) => Int::ZERO,
        (Small(base), Small(exponent), Small(modulus)) => {
            Small(small_modular_power(base as u64, exponent, modulus.unsigned_abs()) as i64)
        }
        _ if needs_steps(vm, modular_power_work(exponent, modulus)) => {
            let (base, exponent, modulus) = (base.magnitude(), exponent.magnitude(), modulus.magnitude());
            Int::from_wide(vm, in_steps(vm, |steps| steps.modular_power(&base, &exponent, Some(&modulus)))?)
        }
        _ if modulus.is_odd() => {
            let ring = MontgomeryRepr::new(modulus.magnitude());
            Int::from_wide(vm, ring.reduce(base.magnitude()).pow(&exponent.magnitude()).residue())
        }
        _ => {
            let ring = ConstDivisor::new(modulus.magnitude());
            Int::from_wide(vm, ring.reduce(base.magnitude()).pow(&exponent.magnitude()).residue())
        }
    };
    Ok(residue.divmod(vm, modulus)?.1.into())
}

/// The length in bits of a division that takes about as long.
fn modular_power_work(exponent: Int, modulus: Int) -> usize {
    exponent.width().saturating_mul((modulus.width() / 256 + 1).pow(2)) / 4
}

fn small_modular_power(mut square: u64, mut exponent: i64, modulus: u64) -> u64 {
    let multiply = |left: u64, right: u64| match left.checked_mul(right) {
        Some(product) => product % modulus,
        None => (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64,
    };
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, square);
        }
        square = multiply(square, square);
        exponent >>= 1;
    }
    result
}

fn gcd(vm: &mut Vm, this: Int, other: Value) -> Result<Int> {
    this.gcd(vm, other.cast().ok_or_else(|| vm.type_error("not an integer"))?)
}

fn lcm(vm: &mut Vm, this: Int, other: Value) -> Result<Int> {
    match gcd(vm, this, other)? {
        Small(0) => Ok(Int::ZERO),
        common => Ok(this.over(vm, common)?.product(vm, vm.expect(other)?)?.abs(vm)),
    }
}

fn digits(vm: &mut Vm, this: Int, radix: Option<Int>) -> Result<RArray> {
    let radix = radix.unwrap_or(Small(10));
    match radix.saturated() {
        ..0 => return Err(vm.argument_error("negative radix")),
        small @ 0..2 => return Err(vm.argument_error(format!("invalid radix {small}"))),
        _ if this.is_negative() => return Err(vm.error_at("Math::DomainError", "out of domain")),
        _ => vm.reserve(this.width() / (radix.width() - 1) * size_of::<Value>())?,
    }
    if let (Big(_), Small(radix)) = (this, radix) {
        let convert = |part: &UBig| short_digits(part, radix as u64);
        let digits = in_steps(vm, |steps| steps.write(&this.magnitude(), (radix as u64, 0), &convert))?;
        return Ok(vm.collect_array(digits.iter().rev().map(|&digit| Value::fixnum(digit as i64))));
    }
    let (digits, mut rest) = (vm.new_array(), this);
    while digits.is_empty() || !rest.is_zero() {
        let (higher, digit) = rest.divmod(vm, radix)?;
        digits.push(vm, digit);
        rest = higher;
        vm.poll()?;
    }
    Ok(digits)
}

/// Most significant first. Each long division takes off as many as fit in a word.
fn short_digits(number: &UBig, radix: u64) -> Vec<u64> {
    let per_word = u64::MAX.ilog(radix);
    let words = number.to_digits(radix.pow(per_word));
    let mut digits = Vec::with_capacity(words.len() * per_word as usize);
    for mut word in words.into_iter().rev() {
        for _ in 0..per_word {
            digits.push(word % radix);
            word /= radix;
        }
    }
    digits.truncate(digits.iter().rposition(|&digit| digit != 0).map_or(1, |highest| highest + 1));
    digits.reverse();
    digits
}

fn square_root(vm: &mut Vm, _class: Value, number: Int) -> Result<IBig> {
    match number {
        _ if number.is_negative() => Err(crate::corelib::math::domain_error(vm, "\"isqrt\"")),
        Small(number) => Ok(number.isqrt().into()),
        Big(_) if needs_steps(vm, number.width()) => {
            in_steps(vm, |steps| steps.square_root(&number.magnitude())).map(IBig::from)
        }
        Big(_) => Ok(number.magnitude().sqrt().into()),
    }
}
