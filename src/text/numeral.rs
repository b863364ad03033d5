//! Reads numbers from text, for `String#to_i`, `Float()` and their kin.
//!
//! A reading that its `Watch` stops has an answer that means nothing, so the caller checks that first.

use std::borrow::Cow;

use dashu_int::IBig;

use super::long;
use super::watch::Watch;

/// Whether the numeral must be the whole text, white space aside, or only start it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
}

/// A real number as it was written.
#[derive(Debug, PartialEq)]
pub enum Real {
    Integer(IBig),
    Float(f64),
    Fraction(Exact, Exact),
}

/// `digits × 10^exponent`.
#[derive(Debug, PartialEq)]
pub struct Exact {
    pub digits: IBig,
    pub exponent: i64,
}

#[derive(Debug, PartialEq)]
pub enum Complex {
    Rectangular(Real, Real),
    Polar(Real, Real),
}

/// A positive `radix` allows only its own prefix, such as `0x`. With a negative one the prefix decides,
/// and the radix is what applies without one.
pub fn integer(watch: &dyn Watch, text: &[u8], radix: i32, extent: Extent) -> Option<IBig> {
    Scanner::read(text, extent, |scanner| {
        let is_negative = scanner.sign();
        let radix = scanner.radix_prefix(radix)?;
        let magnitude = to_integer(watch, scanner.digits(radix)?, radix)?;
        Some(if is_negative { -magnitude } else { magnitude })
    })
}

/// Only a whole text can be hexadecimal.
pub fn float(watch: &dyn Watch, text: &[u8], extent: Extent) -> Option<f64> {
    Scanner::read(text, extent, |scanner| {
        let is_negative = scanner.sign();
        let is_hexadecimal = extent == Extent::Whole && matches!(scanner.rest, [b'0', b'x' | b'X', ..]);
        let magnitude =
            if is_hexadecimal { scanner.hexadecimal_float(watch)? } else { scanner.decimal()?.to_float()? };
        Some(if is_negative { -magnitude } else { magnitude })
    })
}

/// The numerator and the denominator.
pub fn rational(watch: &dyn Watch, text: &[u8], extent: Extent) -> Option<(Exact, Exact)> {
    Scanner::read(text, extent, |scanner| {
        let is_negative = scanner.sign();
        let numerator = scanner.strict_decimal()?.to_exact(watch, is_negative)?;
        scanner.attempt(|scanner| scanner.after(b".").map(drop));
        let denominator = scanner.attempt(|scanner| scanner.after(b"/")?.decimal()?.to_exact(watch, false));
        Some((numerator, denominator.unwrap_or(Exact { digits: IBig::ONE, exponent: 0 })))
    })
}

pub fn complex(watch: &dyn Watch, text: &[u8], extent: Extent) -> Option<Complex> {
    let zero = || Real::Integer(IBig::ZERO);
    Scanner::read(text, extent, |scanner| {
        if let Some(imaginary) = scanner.attempt(|scanner| scanner.imaginary(watch)) {
            return Some(Complex::Rectangular(zero(), imaginary));
        }
        let real = scanner.real(watch)?;
        if let Some(angle) = scanner.attempt(|scanner| scanner.after(b"@")?.real(watch)) {
            return Some(Complex::Polar(real, angle));
        }
        let is_signed = matches!(scanner.rest, [b'+' | b'-', ..]);
        let imaginary = if is_signed { scanner.attempt(|scanner| scanner.imaginary(watch)) } else { None };
        Some(Complex::Rectangular(real, imaginary.unwrap_or_else(zero)))
    })
}

pub fn without_underscores(digits: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(digits).unwrap_or_default();
    if digits.contains(&b'_') { text.replace('_', "").into() } else { text.into() }
}

fn to_integer(watch: &dyn Watch, digits: &[u8], radix: u32) -> Option<IBig> {
    to_word(digits, radix)
        .map(IBig::from)
        .or_else(|| long::read(watch, &without_underscores(digits), radix).ok().map(IBig::from))
}

/// None if there is an underscore, or the number is too large.
#[inline]
fn to_word<'text>(digits: impl IntoIterator<Item = &'text u8>, radix: u32) -> Option<u64> {
    let append =
        |sum: u64, &digit: &u8| sum.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into());
    digits.into_iter().try_fold(0, append)
}

/// An unsigned decimal numeral and its parts.
struct Decimal<'text> {
    text: &'text [u8],
    whole: &'text [u8],
    fraction: &'text [u8],
    exponent: i64,
}

impl Decimal<'_> {
    fn to_float(&self) -> Option<f64> {
        without_underscores(self.text).parse().ok()
    }

    fn to_exact(&self, watch: &dyn Watch, is_negative: bool) -> Option<Exact> {
        let digits = match to_word(self.whole.iter().chain(self.fraction), 10) {
            Some(word) => word.into(),
            None => to_integer(watch, &[self.whole, self.fraction].concat(), 10)?,
        };
        let exponent = self.exponent.saturating_sub(self.fraction.iter().filter(|&&byte| byte != b'_').count() as i64);
        Some(Exact { digits: if is_negative { -digits } else { digits }, exponent })
    }
}

struct Scanner<'text> {
    rest: &'text [u8],
}

impl<'text> Scanner<'text> {
    #[inline]
    fn read<T>(text: &'text [u8], extent: Extent, numeral: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
        let mut scanner = Scanner { rest: &text[text.iter().take_while(|byte| is_space(byte)).count()..] };
        numeral(&mut scanner).filter(|_| extent == Extent::Prefix || scanner.rest.iter().all(is_space))
    }

    /// Consumes nothing unless `part` succeeds.
    fn attempt<T>(&mut self, part: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = Scanner { rest: self.rest };
        part(&mut trial).inspect(|_| self.rest = trial.rest)
    }

    /// Consumes any one of `bytes`.
    fn after(&mut self, bytes: &[u8]) -> Option<&mut Self> {
        self.rest = self.rest.split_first().filter(|(first, _)| bytes.contains(first))?.1;
        Some(self)
    }

    /// Whether there is a minus.
    fn sign(&mut self) -> bool {
        let is_negative = self.rest.starts_with(b"-");
        self.after(b"+-");
        is_negative
    }

    fn radix_prefix(&mut self, requested: i32) -> Option<u32> {
        let named = match self.rest {
            [b'0', b'b' | b'B', ..] => 2,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'd' | b'D', ..] => 10,
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', _, ..] if requested < 0 => return Some(8),
            _ => return Some(requested.unsigned_abs()),
        };
        if requested > 0 && requested != named {
            return Some(requested.unsigned_abs());
        }
        self.rest = self.rest.get(2..)?;
        Some(named as u32)
    }

    /// One or more digits, which single underscores may separate.
    #[inline]
    fn digits(&mut self, radix: u32) -> Option<&'text [u8]> {
        let is_digit_at = |at: usize| self.rest.get(at).is_some_and(|&byte| char::from(byte).is_digit(radix));
        // The last of these may have an underscore after it.
        let mut end = self.rest.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count().saturating_sub(1);
        while is_digit_at(end) {
            end += if self.rest.get(end + 1) == Some(&b'_') && is_digit_at(end + 2) { 2 } else { 1 };
        }
        self.rest.split_off(..end).filter(|digits| !digits.is_empty())
    }

    /// Zero if there is none.
    fn exponent(&mut self, markers: &[u8]) -> i64 {
        let exponent = self.attempt(|scanner| {
            let is_negative = scanner.after(markers)?.sign();
            let magnitude = without_underscores(scanner.digits(10)?).parse().unwrap_or(i32::MAX);
            Some(if is_negative { -magnitude } else { magnitude })
        });
        exponent.map_or(0, i64::from)
    }

    /// The digits before and after the point, of which one run may be missing.
    fn mantissa(&mut self, radix: u32) -> Option<(&'text [u8], &'text [u8])> {
        let whole = self.digits(radix);
        let fraction = self.after(b".").and_then(|scanner| scanner.digits(radix));
        whole.or(fraction).map(|_| (whole.unwrap_or_default(), fraction.unwrap_or_default()))
    }

    fn decimal(&mut self) -> Option<Decimal<'text>> {
        let start = self.rest;
        let (whole, fraction) = self.mantissa(10)?;
        let exponent = self.exponent(b"eE");
        Some(Decimal { text: &start[..start.len() - self.rest.len()], whole, fraction, exponent })
    }

    /// As `decimal`, but a point needs a digit after it.
    fn strict_decimal(&mut self) -> Option<Decimal<'text>> {
        let start = self.rest;
        let decimal = self.decimal()?;
        if decimal.fraction.is_empty() && decimal.text.contains(&b'.') {
            self.rest = &start[decimal.whole.len()..];
            return Some(Decimal { text: decimal.whole, exponent: 0, ..decimal });
        }
        Some(decimal)
    }

    fn hexadecimal_float(&mut self, watch: &dyn Watch) -> Option<f64> {
        let (whole, fraction) = self.after(b"0")?.after(b"xX")?.mantissa(16)?;
        let mantissa = to_integer(watch, &[whole, fraction].concat(), 16)?.to_f64().value();
        let exponent =
            (self.exponent(b"pP") - 4 * without_underscores(fraction).len() as i64).clamp(-2044, 2044) as i32;
        // Two steps, since the whole power of two may be out of range when the product is not.
        Some(mantissa * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
    }

    fn real(&mut self, watch: &dyn Watch) -> Option<Real> {
        let is_negative = self.sign();
        let decimal = self.strict_decimal()?;
        if let Some(digits) = self.attempt(|scanner| to_integer(watch, scanner.after(b"/")?.digits(10)?, 10)) {
            return Some(Real::Fraction(decimal.to_exact(watch, is_negative)?, Exact { digits, exponent: 0 }));
        }
        if decimal.text == decimal.whole {
            return Some(Real::Integer(decimal.to_exact(watch, is_negative)?.digits));
        }
        decimal.to_float().map(|magnitude| Real::Float(if is_negative { -magnitude } else { magnitude }))
    }

    fn imaginary(&mut self, watch: &dyn Watch) -> Option<Real> {
        let factor = self
            .attempt(|scanner| scanner.real(watch))
            .unwrap_or_else(|| Real::Integer(if self.sign() { IBig::NEG_ONE } else { IBig::ONE }));
        self.after(b"iIjJ").map(|_| factor)
    }
}

#[cfg(test)]
mod tests {
    use super::Extent::{Prefix, Whole};
    use super::*;
    use crate::text::watch::Unwatched;

    #[test]
    fn a_prefix_stops_where_a_whole_text_fails() {
        assert_eq!(integer(&Unwatched, b" -1_2__3", 10, Prefix), Some(IBig::from(-12)));
        assert_eq!(integer(&Unwatched, b" -1_2__3", 10, Whole), None);
        assert_eq!(float(&Unwatched, b"1.5e+x", Prefix), Some(1.5));
        assert_eq!(float(&Unwatched, b"1.5e+x", Whole), None);
    }

    #[test]
    fn a_radix_prefix_counts_only_where_it_is_allowed() {
        assert_eq!(integer(&Unwatched, b"0x1f", -10, Whole), Some(IBig::from(31)));
        assert_eq!(integer(&Unwatched, b"017", -10, Whole), Some(IBig::from(15)));
        assert_eq!(integer(&Unwatched, b"0b1", 16, Whole), Some(IBig::from(0xb1)));
        assert_eq!(float(&Unwatched, b"0x1.8p1", Whole), Some(3.0));
        assert_eq!(float(&Unwatched, b"0x1.8p1", Prefix), Some(0.0));
    }

    #[test]
    fn fractions_stay_exact() {
        let exact = |digits: i32, exponent| Exact { digits: digits.into(), exponent };
        assert_eq!(rational(&Unwatched, b"-1.25e1/3", Whole), Some((exact(-125, -1), exact(3, 0))));
    }

    #[test]
    fn each_part_of_a_complex_number_keeps_its_kind() {
        assert_eq!(
            complex(&Unwatched, b"1.5-i", Whole),
            Some(Complex::Rectangular(Real::Float(1.5), Real::Integer(IBig::NEG_ONE)))
        );
        assert_eq!(
            complex(&Unwatched, b"1@0.5", Whole),
            Some(Complex::Polar(Real::Integer(IBig::ONE), Real::Float(0.5)))
        );
    }
}
