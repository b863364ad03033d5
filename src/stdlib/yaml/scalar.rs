//! What an unquoted scalar means: the types of YAML 1.1, as Ruby reads them.

#[derive(Debug, PartialEq)]
pub enum Meaning {
    Text,
    Null,
    Boolean(bool),
    Integer(i64),
    /// One that takes time to read, which is left to whoever wants its value.
    LongInteger {
        is_negative: bool,
        digits: String,
        radix: u32,
    },
    Float(f64),
    /// These have names, by which the library's Ruby knows how to make them.
    Other(&'static str),
}

/// Commas may group an Integer's digits unless `is_strict`.
pub fn meaning(text: &[u8], is_strict: bool) -> Meaning {
    let is_any = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
    match text {
        [] | [b'~'] => Meaning::Null,
        [b':', next, ..] if *next != b'\n' => Meaning::Other("symbol"),
        [b'0'..=b'9' | b'-' | b'+' | b'.', ..] => number_or_time(text, is_strict).unwrap_or(Meaning::Text),
        _ if text.len() > 5 => Meaning::Text,
        _ if is_any(&["null"]) => Meaning::Null,
        _ if is_any(&["true", "yes", "on"]) => Meaning::Boolean(true),
        _ if is_any(&["false", "no", "off"]) => Meaning::Boolean(false),
        _ => Meaning::Text,
    }
}

fn number_or_time(text: &[u8], is_strict: bool) -> Option<Meaning> {
    let is_negative = text[0] == b'-';
    let unsigned = if matches!(text[0], b'-' | b'+') { &text[1..] } else { text };
    if let Some(integer) = integer(is_negative, unsigned, is_strict) {
        Some(integer)
    } else if let Some(magnitude) = float(unsigned) {
        Some(Meaning::Float(if is_negative { -magnitude } else { magnitude }))
    } else if text.eq_ignore_ascii_case(b".nan") {
        Some(Meaning::Float(f64::NAN))
    } else {
        base_60(unsigned).or_else(|| date_or_time(text)).map(Meaning::Other)
    }
}

fn integer(is_negative: bool, text: &[u8], is_strict: bool) -> Option<Meaning> {
    let is_separator = |byte: u8| byte == b'_' || byte == b',' && !is_strict;
    let (radix, body) = match text {
        [b'0'] => return Some(Meaning::Integer(0)),
        [b'0', b'x', body @ ..] => (16, body),
        [b'0', b'b', body @ ..] => (2, body),
        [b'0', body @ ..] => (8, body),
        [b'1'..=b'9', ..] => (10, text),
        _ => return None,
    };
    let mut small = Some(0_i64);
    let mut has_digits = false;
    for (index, &byte) in body.iter().enumerate() {
        if let Some(digit) = char::from(byte).to_digit(radix) {
            small = small.and_then(|number| number.checked_mul(radix.into())?.checked_add(digit.into()));
            has_digits = true;
        } else if !is_separator(byte) || radix == 10 && !body.get(index + 1)?.is_ascii_digit() {
            return None;
        }
    }
    match small {
        Some(number) => has_digits.then_some(Meaning::Integer(if is_negative { -number } else { number })),
        None => Some(Meaning::LongInteger { is_negative, digits: without_separators(body), radix }),
    }
}

fn without_separators(text: &[u8]) -> String {
    text.iter().filter(|byte| !matches!(byte, b'_' | b',')).map(|&byte| char::from(byte)).collect()
}

/// It needs a point, and its exponent needs a sign.
fn float(text: &[u8]) -> Option<f64> {
    if text.eq_ignore_ascii_case(b".inf") {
        return Some(f64::INFINITY);
    }
    let mut rest = Rest(text);
    if rest.number(1, 1).is_some() {
        rest.skip(b"0123456789_,");
    }
    rest.take(b".")?;
    rest.skip(DIGITS);
    if rest.take(b"eE").is_some() {
        rest.take(b"+-")?;
        rest.skip(DIGITS);
    }
    rest.end()?;
    without_separators(text).parse().ok()
}

fn base_60(text: &[u8]) -> Option<&'static str> {
    let mut rest = Rest(text);
    rest.number(1, 1)?;
    rest.skip(b"0123456789_");
    rest.take(b":")?;
    rest.number(1, 2).filter(|&minutes| minutes < 60)?;
    if rest.take(b":").is_some() {
        rest.number(1, 2).filter(|&seconds| seconds < 60)?;
    }
    if rest.take(b".").is_some() {
        rest.skip(b"0123456789_");
    }
    rest.end().map(|()| "base_60")
}

fn date_or_time(text: &[u8]) -> Option<&'static str> {
    let mut rest = Rest(text);
    let is_before_year_zero = rest.take(b"-").is_some();
    let year = rest.number(4, 4)?;
    rest.take(b"-")?;
    let month = rest.number(1, 2).filter(|month| (1..=12).contains(month))?;
    rest.take(b"-")?;
    let day = rest.number(1, 2).filter(|day| (1..=31).contains(day))?;
    if rest.end().is_some() {
        let is_real = jiff::civil::Date::new(year as i16, month as i8, day as i8).is_ok();
        return (is_real && !is_before_year_zero).then_some("date");
    }
    if rest.take(b"Tt").is_none() {
        rest.take(SPACES)?;
        rest.skip(SPACES);
    }
    let hour = rest.number(1, 2)?;
    rest.take(b":")?;
    let minute = rest.number(2, 2)?;
    rest.take(b":")?;
    let second = rest.number(2, 2)?;
    if minute > 59 || second > 60 || (hour, minute, second) > (24, 0, 0) {
        return None;
    }
    if rest.take(b".").is_some() {
        rest.skip(DIGITS);
    }
    if rest.end().is_none() {
        rest.skip(SPACES);
        if rest.take(b"Z+-")? != b'Z' {
            rest.number(1, 2).filter(|&hours| hours < 24)?;
            rest.take(b":");
            rest.number(0, 2).filter(|&minutes| minutes < 60)?;
        }
    }
    rest.end().map(|()| "time")
}

const DIGITS: &[u8] = b"0123456789";
const SPACES: &[u8] = b" \t\n";

/// What is left to read.
struct Rest<'text>(&'text [u8]);

impl Rest<'_> {
    fn take(&mut self, choices: &[u8]) -> Option<u8> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| choices.contains(first))?;
        self.0 = rest;
        Some(*first)
    }

    fn skip(&mut self, choices: &[u8]) {
        while self.take(choices).is_some() {}
    }

    fn number(&mut self, fewest_digits: usize, most_digits: usize) -> Option<u32> {
        let count = self.0.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        (count >= fewest_digits).then(|| digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')))
    }

    fn end(&self) -> Option<()> {
        self.0.is_empty().then_some(())
    }
}
