//! Decimals to and from text and Floats.

use bstr::{ByteSlice, ByteVec};
use dashu_int::UBig;

use super::decimal::{Computed, Decimal, Kind, Rounding, Trouble, checked_length};
use crate::text::long;
use crate::text::watch::{Stopped, Watch};

/// As many digits as are taken from a Float.
pub const FLOAT_DIGITS: usize = 16;

/// Any exponent beyond this is out of range, however many zeros come before it.
const EXPONENT_BOUND: i128 = 1 << 80;

/// Takes digits, which single underscores may part, off the front of `text`.
fn take_digits<'text>(text: &mut &'text [u8]) -> &'text [u8] {
    let mut end = 0;
    while let [b'0'..=b'9', ..] | [b'_', b'0'..=b'9', ..] = text[end..] {
        if end == 0 && text[0] == b'_' {
            break;
        }
        end += 1;
    }
    let (digits, rest) = text.split_at(end);
    *text = rest;
    digits
}

/// Answers whether it took a minus.
fn take_sign(text: &mut &[u8]) -> bool {
    let is_negative = text.starts_with(b"-");
    if is_negative || text.starts_with(b"+") {
        *text = &text[1..];
    }
    is_negative
}

fn digits_in(text: &[u8]) -> impl Iterator<Item = u8> {
    text.iter().filter(|byte| byte.is_ascii_digit()).map(|byte| byte - b'0')
}

/// The number that `text` starts with, or zero, and whether that was all of it.
pub fn parse(watch: &dyn Watch, text: &[u8]) -> (Computed, bool) {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let text = &text[text.iter().take_while(is_space).count()..];
    let mut rest = &text[..text.len() - text.iter().rev().take_while(is_space).count()];
    if rest == b"NaN" {
        return (Ok(Decimal::NAN), true);
    }
    let is_negative = take_sign(&mut rest);
    if rest == b"Infinity" {
        return (Ok(Decimal::infinity(is_negative)), true);
    }
    let whole = take_digits(&mut rest);
    let mut fraction: &[u8] = &[];
    if let Some(after) = rest.strip_prefix(b".") {
        rest = after;
        fraction = take_digits(&mut rest);
    } else if rest == b"_" {
        rest = &[];
    }
    let mut exponent = 0;
    if let [b'e' | b'E' | b'd' | b'D', after @ ..] = rest {
        let mut after = after;
        let sign = if take_sign(&mut after) { -1 } else { 1 };
        let digits = take_digits(&mut after);
        if !digits.is_empty() {
            exponent =
                sign * digits_in(digits).fold(0, |sum, digit| (sum * 10 + i128::from(digit)).min(EXPONENT_BOUND));
            rest = after;
        }
    }
    let unit = exponent - digits_in(fraction).count() as i128;
    let number = integer_from(watch, digits_in(whole).chain(digits_in(fraction)), whole.len() + fraction.len())
        .and_then(|integer| Decimal::new(watch, is_negative, integer, unit));
    // An exponent that doesn't even fit in a word gives zero in any mode.
    let number = if exponent < i128::from(i64::MIN) { Ok(Decimal::zero(is_negative)) } else { number };
    (number, rest.is_empty() && !(whole.is_empty() && fraction.is_empty()))
}

fn integer_from(watch: &dyn Watch, digits: impl Iterator<Item = u8>, most: usize) -> Result<UBig, Trouble> {
    if most <= u128::MAX.ilog10() as usize {
        return Ok(digits.fold(0, |sum, digit| sum * 10 + u128::from(digit)).into());
    }
    checked_length(most as i128)?;
    Ok(long::read(watch, &digits.map(|digit| char::from(b'0' + digit)).collect::<String>(), 10)?)
}

/// To `length` digits, or if that is 0, to as many as identify the Float, but no more than `FLOAT_DIGITS`.
pub fn from_float(watch: &dyn Watch, number: f64, length: usize) -> Computed {
    if number.is_nan() {
        return Ok(Decimal::NAN);
    }
    if number.is_infinite() {
        return Ok(Decimal::infinity(number < 0.0));
    }
    let shortest = parse(watch, ryu::Buffer::new().format_finite(number).as_bytes()).0?;
    match length {
        0 => shortest.round_to_length(watch, FLOAT_DIGITS, Rounding::Down),
        FLOAT_DIGITS => parse(watch, format!("{number:.*e}", FLOAT_DIGITS - 1).as_bytes()).0,
        _ => shortest.round_to_length(watch, length, Rounding::HalfEven),
    }
}

pub fn to_float(watch: &dyn Watch, number: &Decimal) -> Result<f64, Stopped> {
    let magnitude = match (number.kind(), u32::try_from(number.coefficient()), number.unit()) {
        (Kind::NaN, ..) => f64::NAN,
        (Kind::Infinite, ..) => f64::INFINITY,
        // Both operands are exact, so the quotient is the nearest Float.
        (_, Ok(small), unit @ -19..=0) => f64::from(small) / 10_u64.pow(-unit as u32) as f64,
        _ => format!("0.{}e{}", digits_of(watch, number)?, number.exponent().clamp(-999, 999))
            .parse()
            .unwrap_or(f64::NAN),
    };
    Ok(if number.is_negative() { -magnitude } else { magnitude })
}

#[derive(Default)]
pub struct Format {
    /// What a positive number starts with.
    plus: &'static str,
    /// How many digits go between spaces, or 0 for all.
    group: usize,
    is_plain: bool,
}

impl Format {
    /// As `BigDecimal#to_s` takes it.
    pub fn parse(text: &[u8]) -> Format {
        let plus = ["+", " "].into_iter().find(|plus| text.starts_with_str(plus)).unwrap_or("");
        let rest = text[plus.len()..].trim_ascii_start();
        let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let group = digits_in(digits).fold(0_usize, |sum, digit| sum.saturating_mul(10).saturating_add(digit.into()));
        Format { plus, group, is_plain: matches!(rest.trim_ascii_start(), [b'f' | b'F', ..]) }
    }

    pub fn write(&self, watch: &dyn Watch, number: &Decimal) -> Result<String, Trouble> {
        let mut text = String::from(if number.is_negative() { "-" } else { self.plus });
        match number.kind() {
            Kind::NaN => text = "NaN".into(),
            Kind::Infinite => text.push_str("Infinity"),
            Kind::Zero => text.push_str("0.0"),
            Kind::Finite if self.is_plain => self.write_plain(watch, &mut text, number)?,
            Kind::Finite => {
                text.push_str("0.");
                self.push_groups(&mut text, &digits_of(watch, number)?, 0);
                text.push('e');
                text.push_str(itoa::Buffer::new().format(number.exponent()));
            }
        }
        Ok(text)
    }

    fn write_plain(&self, watch: &dyn Watch, text: &mut String, number: &Decimal) -> Result<(), Trouble> {
        checked_length(number.precision())?;
        // There is at least one digit on each side of the point.
        let zeros = |count: i128| "0".repeat(count.max(0) as usize);
        let digits = zeros(1 - number.exponent()) + &digits_of(watch, number)? + &zeros(number.unit() + 1);
        let (whole, fraction) = digits.split_at(number.exponent().max(1) as usize);
        self.push_groups(text, whole, whole.len().checked_rem(self.group).unwrap_or(0));
        text.push('.');
        self.push_groups(text, fraction, 0);
        Ok(())
    }

    /// The first group has `first` digits, unless that is 0.
    fn push_groups(&self, text: &mut String, mut digits: &str, first: usize) {
        let mut size = if first > 0 { first } else { self.group };
        while size > 0 && digits.len() > size {
            let (group, rest) = digits.split_at(size);
            text.push_str(group);
            text.push(' ');
            digits = rest;
            size = self.group;
        }
        text.push_str(digits);
    }
}

pub fn digits_of(watch: &dyn Watch, number: &Decimal) -> Result<String, Stopped> {
    match u128::try_from(number.coefficient()) {
        Ok(small) => Ok(itoa::Buffer::new().format(small).into()),
        Err(_) => Ok(long::digits(watch, number.coefficient(), 10)?.into_string_lossy()),
    }
}
