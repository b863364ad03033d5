//! Laying out one number or one piece of text for `format`.

use std::io::Write;
use std::iter::repeat_n;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use super::long;
use super::watch::{Stopped, Unwatched, Watch};

pub type Buffer = SmallVec<[u8; 128]>;

/// No double has a digit other than zero further than this from its point.
const MOST_DECIMALS: usize = 1100;

/// The flags, width and precision of a directive.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Spec {
    pub left: bool,
    pub plus: bool,
    pub space: bool,
    pub zero: bool,
    pub alternate: bool,
    pub width: Option<usize>,
    pub precision: Option<usize>,
}

/// A number in the parts between which padding can go.
struct Parts<'a> {
    negative: bool,
    prefix: &'a [u8],
    /// The digit that can be repeated on the left without changing the number.
    filler: u8,
    /// How many digits there must be at least.
    least: usize,
    digits: &'a [u8],
}

impl Parts<'_> {
    fn plain(negative: bool, digits: &[u8]) -> Parts<'_> {
        Parts { negative, prefix: b"", filler: b'0', least: 0, digits }
    }
}

/// Lets `write!` add to a Buffer.
struct Appender<'a>(&'a mut Buffer);

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn render(arguments: std::fmt::Arguments) -> Buffer {
    let mut buffer = Buffer::new();
    // An Appender never fails.
    _ = Appender(&mut buffer).write_fmt(arguments);
    buffer
}

impl Spec {
    #[inline]
    pub fn set_flag(&mut self, flag: u8) {
        match flag {
            b'-' => self.left = true,
            b'+' => self.plus = true,
            b' ' => self.space = true,
            b'0' => self.zero = true,
            _ => self.alternate = true,
        }
    }

    /// Writes what `body` does, with spaces to make `columns` up to the width.
    #[inline]
    fn pad(&self, columns: usize, out: &mut Buffer, body: impl FnOnce(&mut Buffer)) {
        let spaces = self.width.unwrap_or(0).saturating_sub(columns);
        let (before, after) = if self.left { (0, spaces) } else { (spaces, 0) };
        out.extend(repeat_n(b' ', before));
        body(out);
        out.extend(repeat_n(b' ', after));
    }

    pub fn write_text(&self, bytes: &[u8], columns: usize, out: &mut Buffer) {
        self.pad(columns, out, |out| out.extend_from_slice(bytes));
    }

    fn write_parts(&self, parts: Parts, may_fill: bool, capitals: bool, out: &mut Buffer) {
        let signs = [(parts.negative, b'-'), (self.plus, b'+'), (self.space, b' ')];
        let sign = signs.into_iter().find_map(|(applies, sign)| applies.then_some(sign));
        let lead = usize::from(sign.is_some()) + parts.prefix.len();
        let fills = may_fill && self.zero && !self.left;
        let least = if fills { self.width.unwrap_or(0).saturating_sub(lead) } else { parts.least };
        self.pad(lead + least.max(parts.digits.len()), out, |out| {
            let start = out.len();
            out.extend(sign.into_iter().chain(parts.prefix.iter().copied()));
            out.extend(repeat_n(parts.filler, least.saturating_sub(parts.digits.len())));
            out.extend_from_slice(parts.digits);
            if capitals {
                out[start..].make_ascii_uppercase();
            }
        });
    }

    #[inline]
    pub fn write_small_integer(&self, number: i64, letter: u8, out: &mut Buffer) {
        match (letter, self.precision) {
            (b'd', None) => {
                let mut digits = itoa::Buffer::new();
                let parts = Parts::plain(number < 0, digits.format(number.unsigned_abs()).as_bytes());
                self.write_parts(parts, true, false, out);
            }
            (b'x' | b'X', None) if number >= 0 && !self.alternate => {
                self.write_parts(Parts::plain(false, &render(format_args!("{number:x}"))), true, letter == b'X', out);
            }
            _ => _ = self.write_integer(&Unwatched, &number.into(), letter, out),
        }
    }

    /// Unless a sign is asked for, a negative number in base 2, 8 or 16 is in two's complement, as in `..f01`.
    pub fn write_integer(&self, watch: &dyn Watch, number: &IBig, letter: u8, out: &mut Buffer) -> Result<(), Stopped> {
        let (radix, marker, highest) = match letter.to_ascii_lowercase() {
            b'b' => (2_u8, &b"0b.."[..], b'1'),
            b'o' => (8, &b".."[..], b'7'),
            b'x' => (16, &b"0x.."[..], b'f'),
            _ => (10, &b".."[..], b'9'),
        };
        let negative = *number < IBig::ZERO;
        let complements = negative && radix != 10 && !self.plus && !self.space;
        let bits = radix.ilog2() as usize;
        let shown =
            if complements { number + (IBig::ONE << ((number.bit_len() / bits + 2) * bits)) } else { number.clone() };
        let marked = self.alternate && !number.is_zero();
        let mut text = long::digits(watch, &shown.unsigned_abs(), radix)?;
        if marked && radix == 8 && !complements {
            text.insert(0, b'0');
        }
        let (mut least, mut digits) = (self.precision.unwrap_or(0), &text[..]);
        let prefix = &marker[if marked { 0 } else { marker.len() - 2 }..marker.len() - if complements { 0 } else { 2 }];
        if complements {
            digits = &digits[digits.iter().take_while(|&&digit| digit == highest).count().saturating_sub(1)..];
            least = least.saturating_sub(2);
        } else if number.is_zero() && self.precision == Some(0) && !(self.alternate && radix == 8) {
            digits = b"";
        }
        let filler = if complements { highest } else { b'0' };
        let parts = Parts { negative: negative && !complements, prefix, filler, least, digits };
        self.write_parts(parts, self.precision.is_none(), letter.is_ascii_uppercase(), out);
        Ok(())
    }

    /// `%f` for an exact fraction whose denominator is positive. Halves round away from zero.
    pub fn write_fraction(
        &self,
        watch: &dyn Watch,
        numerator: &IBig,
        denominator: &IBig,
        out: &mut Buffer,
    ) -> Result<(), Stopped> {
        let decimals = self.precision.unwrap_or(6);
        let denominator = denominator.unsigned_abs();
        let scale = long::power(watch, &UBig::from(10_u8), decimals)?;
        let scaled = long::multiply(watch, &numerator.unsigned_abs(), &scale)?;
        let (rounded, _) = long::divide(watch, &(scaled + (&denominator >> 1_usize)), &denominator)?;
        let digits = with_point(&long::digits(watch, &rounded, 10)?, decimals);
        self.write_parts(Parts::plain(*numerator < IBig::ZERO, &digits), true, false, out);
        Ok(())
    }

    pub fn write_float(&self, number: f64, letter: u8, out: &mut Buffer) {
        if !number.is_finite() {
            let name = if number.is_nan() { b"NaN" } else { b"Inf" };
            return self.write_parts(Parts::plain(number < 0.0, name), false, false, out);
        }
        let (size, precision) = (number.abs(), self.precision.unwrap_or(6));
        let (mut digits, exponent) = match letter.to_ascii_lowercase() {
            b'f' => (fixed(size, precision), None),
            b'e' => scientific(size, precision),
            b'g' => general(size, precision.max(1), self.alternate),
            _ => hexadecimal(size, self.precision),
        };
        if self.alternate && !digits.contains(&b'.') {
            digits.push(b'.');
        }
        let is_hexadecimal = letter.eq_ignore_ascii_case(&b'a');
        match exponent {
            Some(exponent) if is_hexadecimal => digits.extend(render(format_args!("p{exponent:+}"))),
            Some(exponent) => digits.extend(render(format_args!("e{exponent:+03}"))),
            None => {}
        }
        let parts = Parts {
            prefix: if is_hexadecimal { b"0x" } else { b"" },
            ..Parts::plain(number.is_sign_negative(), &digits)
        };
        self.write_parts(parts, true, letter.is_ascii_uppercase(), out);
    }
}

/// Digits with their point, and the exponent if one is shown.
type Digits = (Buffer, Option<i32>);

/// `size` in units of its last decimal place, if that has one to fourteen digits. Ruby rounds such a number
/// as it was written: 2.675 is a tie, which goes to the even digit, although the double is a little less.
#[inline]
fn rounded_as_written(size: f64, decimals: i32) -> Option<u64> {
    /// Larger powers of ten are not exact.
    const LARGEST_POWER: u32 = 22;
    let power = (decimals.unsigned_abs() <= LARGEST_POWER).then(|| 10_f64.powi(decimals.abs()))?;
    let scaled =
        Some(if decimals < 0 { size / power } else { size * power }).filter(|scaled| (1.0..1e14).contains(scaled))?;
    let (whole, excess) = (scaled as u64, scaled - (scaled as u64) as f64 - 0.5);
    let is_tie = excess.abs() <= 3.0 * f64::EPSILON * scaled;
    Some(whole + if is_tie { whole % 2 } else { u64::from(excess > 0.0) })
}

/// Puts a point before the last `decimals` digits.
fn with_point(digits: &[u8], decimals: usize) -> Buffer {
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    let mut out = Buffer::from_slice(if whole.is_empty() { b"0" } else { whole });
    out.extend((decimals > 0).then_some(b'.').into_iter().chain(repeat_n(b'0', decimals - fraction.len())));
    out.extend_from_slice(fraction);
    out
}

fn fixed(size: f64, decimals: usize) -> Buffer {
    if let Some(units) = rounded_as_written(size, decimals as i32) {
        return with_point(itoa::Buffer::new().format(units).as_bytes(), decimals);
    }
    let mut digits = render(format_args!("{size:.*}", decimals.min(MOST_DECIMALS)));
    digits.extend(repeat_n(b'0', decimals.saturating_sub(MOST_DECIMALS)));
    digits
}

fn scientific(size: f64, decimals: usize) -> Digits {
    let exponent = size.log10().floor() as i32;
    if let Some(units) = rounded_as_written(size, (decimals as i32).saturating_sub(exponent)) {
        // Rounding up can add a digit.
        let text = units.to_string();
        if let Some((digits, extra)) = text.as_bytes().split_at_checked(decimals + 1) {
            return (with_point(digits, decimals), Some(exponent + extra.len() as i32));
        }
    }
    let text = format!("{size:.*e}", decimals.min(MOST_DECIMALS));
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.bytes().chain(repeat_n(b'0', decimals.saturating_sub(MOST_DECIMALS))).collect(), exponent.parse().ok())
}

fn general(size: f64, significant: usize, keeps_zeros: bool) -> Digits {
    let (mut digits, exponent) = match scientific(size, significant - 1) {
        (_, Some(exponent @ -4..)) if (exponent as isize) < significant as isize => {
            (fixed(size, (significant - 1).saturating_add_signed(-exponent as isize)), None)
        }
        shown => shown,
    };
    if !keeps_zeros {
        trim_fraction(&mut digits);
    }
    (digits, exponent)
}

fn trim_fraction(digits: &mut Buffer) {
    if let Some(point) = digits.iter().position(|&digit| digit == b'.') {
        let last = digits.iter().rposition(|&digit| digit != b'0').unwrap_or(point);
        digits.truncate(if last == point { point } else { last + 1 });
    }
}

fn hexadecimal(size: f64, places: Option<usize>) -> Digits {
    const FRACTION_BITS: u32 = 52;
    const ALL_PLACES: usize = 13;
    let (scaled, bias) = if size.is_subnormal() { (size * 2_f64.powi(64), 1023 + 64) } else { (size, 1023) };
    let mut bits = scaled.to_bits();
    if let Some(places @ 0..ALL_PLACES) = places {
        // To nearest, with ties to even. A carry runs on into the exponent.
        let dropped = 4 * (ALL_PLACES - places);
        let is_odd = if places == 0 { 1 } else { bits >> dropped & 1 };
        bits = (bits + (1 << (dropped - 1)) - 1 + is_odd) >> dropped << dropped;
    }
    let mut digits = render(format_args!("{}.{:013x}", u8::from(size != 0.0), bits & ((1 << FRACTION_BITS) - 1)));
    match places {
        None | Some(0) => trim_fraction(&mut digits),
        Some(places) => digits.resize(2 + places, b'0'),
    }
    (digits, Some(if size == 0.0 { 0 } else { (bits >> FRACTION_BITS) as i32 - bias }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl FnOnce(&mut Buffer)) -> String {
        let mut out = Buffer::new();
        write(&mut out);
        String::from_utf8(out.to_vec()).unwrap()
    }

    #[test]
    fn negative_numbers_are_complemented_unless_signed() {
        let padded = Spec { zero: true, alternate: true, width: Some(10), ..Spec::default() };
        assert_eq!(written(|out| Spec::default().write_small_integer(-255, b'x', out)), "..f01");
        assert_eq!(written(|out| padded.write_small_integer(-5, b'b', out)), "0b..111011");
        assert_eq!(written(|out| Spec { plus: true, ..padded }.write_small_integer(-255, b'X', out)), "-0X00000FF");
    }

    #[test]
    fn ties_as_written_go_to_the_even_digit() {
        let cents = Spec { precision: Some(2), ..Spec::default() };
        let shown = [2.675, 2.665, 2.6651, 0.005].map(|number| written(|out| cents.write_float(number, b'f', out)));
        assert_eq!(shown, ["2.68", "2.66", "2.67", "0.01"]);
    }

    #[test]
    fn floats_take_each_notation() {
        let shown =
            [b'f', b'e', b'g', b'a'].map(|letter| written(|out| Spec::default().write_float(1234567.5, letter, out)));
        assert_eq!(shown, ["1234567.500000", "1.234568e+06", "1.23457e+06", "0x1.2d6878p+20"]);
    }
}
