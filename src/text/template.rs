//! The templates of `Array#pack` and `String#unpack`.

use std::ffi::c_long;

use super::Endian;

/// What a directive's letter and modifiers stand for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Field {
    Integer {
        size: usize,
        signed: bool,
        endian: Endian,
    },
    Float {
        size: usize,
        endian: Endian,
    },
    /// `a`, `A` or `Z`.
    Text(u8),
    /// Digits of one bit or four. `endian` is their order within a byte.
    Digits {
        bits: usize,
        endian: Endian,
    },
    Utf8,
    /// An unsigned number in base 128.
    Compressed,
    Base64,
    QuotedPrintable,
    Uuencoded,
    /// `p`, to text that ends in NUL, or `P`, to a counted one.
    Pointer {
        counted: bool,
    },
    Forward,
    Back,
    Absolute,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Count {
    Absent,
    Star,
    Exactly(usize),
}

impl Count {
    /// The number, with `star` for `*` and 1 for none.
    #[inline]
    pub fn or_all(self, star: usize) -> usize {
        match self {
            Count::Absent => 1,
            Count::Star => star,
            Count::Exactly(count) => count,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fault {
    Unknown(u8),
    MisplacedModifier(u8),
    TwoByteOrders,
    CountTooBig,
}

/// Iterates over the directives in the bytes that it holds.
pub struct Template<'a>(pub &'a [u8]);

impl Iterator for Template<'_> {
    type Item = Result<(Field, Count), Fault>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match *self.0.split_off_first()? {
                b' ' | b'\t'..=b'\r' => {}
                b'#' => self.0 = &self.0[memchr::memchr(b'\n', self.0)?..],
                letter => return Some(self.directive(letter)),
            }
        }
    }
}

impl Template<'_> {
    #[inline]
    fn directive(&mut self, letter: u8) -> Result<(Field, Count), Fault> {
        let (mut native_size, mut endian) = (false, None);
        while let [modifier @ (b'_' | b'!' | b'<' | b'>'), ref rest @ ..] = *self.0 {
            self.0 = rest;
            match modifier {
                _ if !b"sSiIlLqQjJ".contains(&letter) => return Err(Fault::MisplacedModifier(modifier)),
                b'_' | b'!' => native_size = true,
                _ if endian.is_some() => return Err(Fault::TwoByteOrders),
                _ => endian = Some(if modifier == b'<' { Endian::Little } else { Endian::Big }),
            }
        }
        let field = field(letter, native_size, endian.unwrap_or(Endian::NATIVE)).ok_or(Fault::Unknown(letter))?;
        Ok((field, self.count()?))
    }

    #[inline]
    fn count(&mut self) -> Result<Count, Fault> {
        if let Some(rest) = self.0.strip_prefix(b"*") {
            self.0 = rest;
            return Ok(Count::Star);
        }
        let mut count = None::<isize>;
        while let [digit @ b'0'..=b'9', ref rest @ ..] = *self.0 {
            let next = count.unwrap_or(0).checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()));
            (count, self.0) = (Some(next.ok_or(Fault::CountTooBig)?), rest);
        }
        Ok(count.map_or(Count::Absent, |count| Count::Exactly(count as usize)))
    }
}

#[inline]
fn field(letter: u8, native_size: bool, endian: Endian) -> Option<Field> {
    let integer = |size| Field::Integer { size, signed: letter.is_ascii_lowercase(), endian };
    let unsigned = |size, endian| Field::Integer { size, signed: false, endian };
    let digit_order = if letter.is_ascii_lowercase() { Endian::Little } else { Endian::Big };
    Some(match letter {
        b'c' | b'C' => integer(1),
        b's' | b'S' => integer(2),
        b'l' | b'L' if native_size => integer(size_of::<c_long>()),
        b'i' | b'I' | b'l' | b'L' => integer(4),
        b'q' | b'Q' => integer(8),
        b'j' | b'J' => integer(size_of::<usize>()),
        b'n' => unsigned(2, Endian::Big),
        b'N' => unsigned(4, Endian::Big),
        b'v' => unsigned(2, Endian::Little),
        b'V' => unsigned(4, Endian::Little),
        b'f' | b'F' => Field::Float { size: 4, endian },
        b'd' | b'D' => Field::Float { size: 8, endian },
        b'e' => Field::Float { size: 4, endian: Endian::Little },
        b'E' => Field::Float { size: 8, endian: Endian::Little },
        b'g' => Field::Float { size: 4, endian: Endian::Big },
        b'G' => Field::Float { size: 8, endian: Endian::Big },
        b'a' | b'A' | b'Z' => Field::Text(letter),
        b'b' | b'B' => Field::Digits { bits: 1, endian: digit_order },
        b'h' | b'H' => Field::Digits { bits: 4, endian: digit_order },
        b'U' => Field::Utf8,
        b'w' => Field::Compressed,
        b'm' => Field::Base64,
        b'M' => Field::QuotedPrintable,
        b'u' => Field::Uuencoded,
        b'p' | b'P' => Field::Pointer { counted: letter == b'P' },
        b'x' => Field::Forward,
        b'X' => Field::Back,
        b'@' => Field::Absolute,
        _ => return None,
    })
}

/// How far up its byte the digit `index` sits.
#[inline]
pub fn digit_shift(index: usize, bits: usize, endian: Endian) -> usize {
    let from_bottom = index * bits % 8;
    if endian == Endian::Little { from_bottom } else { 8 - bits - from_bottom }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_modifiers_and_counts_between_comments() {
        let short = Field::Integer { size: 2, signed: true, endian: Endian::Big };
        let read: Vec<_> = Template(b"s>12 # a\nU* a_").collect();
        assert_eq!(
            read,
            [Ok((short, Count::Exactly(12))), Ok((Field::Utf8, Count::Star)), Err(Fault::MisplacedModifier(b'_'))]
        );
    }
}
