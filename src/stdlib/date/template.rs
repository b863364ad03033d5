//! Reads a text by a template of strftime's directives, for `Date._strptime`.

use std::ops::RangeInclusive;

use super::reading::{Fields, fraction, integer};
use super::zone::{self, count_digits, decimal, starts_with_word};
use crate::corelib::numeric::int::Int;
use crate::eval::prelude::*;
use crate::text::strftime::{MONTHS, WEEKDAYS};

/// Nil if the text doesn't fit.
pub(super) fn read(vm: &mut Vm, _: Value, text: RString, template: RString) -> Result<Option<RHash>> {
    let vm = &*vm;
    let fields = Fields { vm, hash: vm.new_hash() };
    let mut reader = Reader { fields, text: text.bytes(vm), encoding: text.encoding(), century: None, half_day: None };
    if reader.follow(template.bytes(vm)).is_none() {
        return vm.check_stop().and(Ok(None));
    }
    reader.finish();
    Ok(Some(fields.hash))
}

struct Reader<'vm> {
    fields: Fields<'vm>,
    /// What is left to read.
    text: &'vm [u8],
    encoding: Encoding,
    century: Option<Int>,
    /// The hours that AM or PM adds.
    half_day: Option<i64>,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The letter of the directive that follows a `%`, and the rest of the template.
fn directive(template: &[u8]) -> Option<(u8, &[u8])> {
    let flags =
        template.iter().take_while(|byte| matches!(byte, b'-' | b'_' | b'^' | b'#' | b':' | b'0'..=b'9')).count();
    match template[flags..] {
        [b'E', letter, ref rest @ ..] => b"cCxXyY".contains(&letter).then_some((letter, rest)),
        [b'O', letter, ref rest @ ..] => b"deHImMSuUVwWy".contains(&letter).then_some((letter, rest)),
        [letter, ref rest @ ..] => {
            b"AaBbhCcDdeFGgHkIljLNMmntPpQRrSsTUWuVvwXxYyZz%+".contains(&letter).then_some((letter, rest))
        }
        [] => None,
    }
}

/// A number of any length takes only its usual one when another follows at once.
fn starts_with_number(template: &[u8]) -> bool {
    match template {
        [b'%', rest @ ..] => {
            directive(rest).is_some_and(|(letter, _)| b"CDdeFGgHIjkLlMmNQRrSsTUuVvWwXxYy".contains(&letter))
        }
        _ => template.first().is_some_and(u8::is_ascii_digit),
    }
}

impl<'vm> Reader<'vm> {
    fn follow(&mut self, mut template: &[u8]) -> Option<()> {
        while let Some(&byte) = template.split_off_first() {
            if byte == b'%'
                && let Some((letter, rest)) = directive(template)
            {
                template = rest;
                self.field(letter, starts_with_number(rest))?;
            } else if is_space(byte) {
                self.take(self.text.iter().take_while(|&&byte| is_space(byte)).count());
            } else {
                self.text = self.text.strip_prefix(&[byte])?;
            }
        }
        Some(())
    }

    fn field(&mut self, letter: u8, is_crowded: bool) -> Option<()> {
        let usual = |digits: usize| if is_crowded { digits } else { usize::MAX };
        match letter {
            b'Y' | b'G' => {
                let (year, _) = self.signed(usual(4), b"+-")?;
                self.fields.set(if letter == b'Y' { "year" } else { "cwyear" }, year);
                self.century = None;
            }
            b'y' | b'g' => {
                let year = self.number(if letter == b'y' { "year" } else { "cwyear" }, 2, 0..=99)?;
                self.century.get_or_insert(Int::Small(if year >= 69 { 19 } else { 20 }));
            }
            b'C' => self.century = Some(self.signed(usual(2), b"+-")?.0),
            b'm' => _ = self.number("mon", 2, 1..=12)?,
            b'j' => _ = self.number("yday", 3, 1..=366)?,
            b'M' => _ = self.number("min", 2, 0..=59)?,
            b'S' => _ = self.number("sec", 2, 0..=60)?,
            b'V' => _ = self.number("cweek", 2, 1..=53)?,
            b'u' => _ = self.number("cwday", 1, 1..=7)?,
            b'w' => _ = self.number("wday", 1, 0..=6)?,
            b'd' | b'e' => self.padded("mday", 1..=31)?,
            b'H' | b'k' => self.padded("hour", 0..=24)?,
            b'I' | b'l' => self.padded("hour", 1..=12)?,
            b'U' => self.padded("wnum0", 0..=53)?,
            b'W' => self.padded("wnum1", 0..=53)?,
            b'A' | b'a' => self.name("wday", &WEEKDAYS, 0)?,
            b'B' | b'b' | b'h' => self.name("mon", &MONTHS, 1)?,
            b'P' | b'p' => {
                let word = ["am", "pm", "a.m.", "p.m."].into_iter().find(|word| starts_with_word(self.text, word))?;
                self.take(word.len());
                self.half_day = Some(if word.starts_with('p') { 12 } else { 0 });
            }
            b'L' | b'N' => {
                let (number, digits) = self.signed(usual(if letter == b'L' { 3 } else { 9 }), b"+-")?;
                self.fields.set("sec_fraction", fraction(self.fields.vm, number, digits)?);
            }
            b's' | b'Q' => {
                let (count, _) = self.signed(usize::MAX, b"-")?;
                self.fields
                    .set("seconds", if letter == b's' { count.value() } else { fraction(self.fields.vm, count, 3)? });
            }
            b'Z' | b'z' => {
                let name = Some(self.take(zone::length(self.text))).filter(|name| !name.is_empty())?;
                self.fields.set_zone(name, self.encoding);
            }
            b'c' => self.follow(b"%a %b %e %H:%M:%S %Y")?,
            b'D' | b'x' => self.follow(b"%m/%d/%y")?,
            b'F' => self.follow(b"%Y-%m-%d")?,
            b'T' | b'X' => self.follow(b"%H:%M:%S")?,
            b'R' => self.follow(b"%H:%M")?,
            b'r' => self.follow(b"%I:%M:%S %p")?,
            b'v' => self.follow(b"%e-%b-%Y")?,
            b'+' => self.follow(b"%a %b %e %H:%M:%S %Z %Y")?,
            b'n' | b't' => self.follow(b" ")?,
            _ => self.text = self.text.strip_prefix(&[letter])?,
        }
        Some(())
    }

    fn take(&mut self, count: usize) -> &'vm [u8] {
        let (taken, rest) = self.text.split_at(count);
        self.text = rest;
        taken
    }

    fn digits(&mut self, most: usize) -> Option<&'vm [u8]> {
        let count = count_digits(&self.text[..self.text.len().min(most)]);
        (count > 0).then(|| self.take(count))
    }

    /// A number, and how many digits it had.
    fn signed(&mut self, most: usize, signs: &[u8]) -> Option<(Int, usize)> {
        let sign = self.take(self.text.first().is_some_and(|byte| signs.contains(byte)).into());
        let digits = self.digits(most)?;
        let number = integer(self.fields.vm, digits)?;
        Some((if sign == b"-" { number.negated(self.fields.vm) } else { number }, digits.len()))
    }

    fn number(&mut self, key: &'static str, most: usize, range: RangeInclusive<i64>) -> Option<i64> {
        let number = Some(decimal(self.digits(most)?)).filter(|number| range.contains(number))?;
        self.fields.set(key, Value::fixnum(number));
        Some(number)
    }

    /// Two digits, of which the first may be left out or be a space.
    fn padded(&mut self, key: &'static str, range: RangeInclusive<i64>) -> Option<()> {
        let padding = self.take(self.text.starts_with(b" ").into());
        self.number(key, 2 - padding.len(), range).map(drop)
    }

    /// One of `names`, or its first three letters.
    fn name(&mut self, key: &'static str, names: &[&str], first: i64) -> Option<()> {
        let index = names.iter().position(|name| starts_with_word(self.text, &name[..3]))?;
        self.take(if starts_with_word(self.text, names[index]) { names[index].len() } else { 3 });
        self.fields.set(key, Value::fixnum(first + index as i64));
        Some(())
    }

    fn finish(self) {
        let Reader { fields, text, encoding, century, half_day } = self;
        let vm = fields.vm;
        if !text.is_empty() {
            fields.set("leftover", vm.new_string_in(text, encoding));
        }
        for key in ["year", "cwyear"] {
            if let Some(century) = century
                && let Some(year) = fields.get(key)
            {
                fields.set(key, century.times(vm, Int::Small(100)).plus(vm, year));
            }
        }
        if let Some(half_day) = half_day
            && let Some(hour) = fields.get("hour")
        {
            fields.set("hour", Value::fixnum(hour.saturated() % 12 + half_day));
        }
    }
}
