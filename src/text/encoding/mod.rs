//! Character encodings: their names, and how their bytes make characters.

mod form;
mod table;

use smallvec::SmallVec;

use form::Form;
pub use form::{Endian, Scan};
use table::ENCODINGS;

/// An encoding, by the index that a String's header holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Encoding(u8);

/// The bytes of one character.
pub type CharBytes = SmallVec<[u8; 8]>;

impl Encoding {
    pub const BINARY: Encoding = Encoding(0);
    pub const UTF_8: Encoding = Encoding(1);
    pub const US_ASCII: Encoding = Encoding(2);
    pub const UTF8_MAC: Encoding = Encoding(9);
    pub const GB18030: Encoding = Encoding(20);
    pub const ISO_8859_1: Encoding = Encoding(22);
    const CP51932: Encoding = Encoding(81);

    pub const COUNT: usize = ENCODINGS.len();

    #[inline(always)]
    pub const fn from_index(index: u8) -> Encoding {
        Encoding(index)
    }

    #[inline(always)]
    pub const fn index(self) -> u8 {
        self.0
    }

    pub fn all() -> impl Iterator<Item = Encoding> {
        (0..ENCODINGS.len() as u8).map(Encoding)
    }

    /// Looks up a name or an alias, ignoring case.
    pub fn find(name: &[u8]) -> Option<Encoding> {
        Encoding::all().find(|encoding| encoding.names().iter().any(|own| own.as_bytes().eq_ignore_ascii_case(name)))
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The name, then the aliases.
    pub fn names(self) -> &'static [&'static str] {
        ENCODINGS[usize::from(self.0)].1
    }

    /// The name that messages and `inspect` use.
    pub fn display_name(self) -> &'static str {
        if self == Encoding::BINARY { "BINARY (ASCII-8BIT)" } else { self.name() }
    }

    #[inline]
    fn form(self) -> Form {
        ENCODINGS[usize::from(self.0)].0
    }

    /// Whether bytes below 128 always stand for ASCII characters when they start a character.
    #[inline]
    pub fn is_ascii_compatible(self) -> bool {
        self.0 <= Encoding::US_ASCII.0 || !matches!(self.form(), Form::Dummy | Form::Utf16(_) | Form::Utf32(_))
    }

    pub fn is_dummy(self) -> bool {
        self.form() == Form::Dummy
    }

    #[inline]
    pub fn is_single_byte(self) -> bool {
        matches!(self.form(), Form::SingleByte | Form::Ascii | Form::Dummy)
    }

    /// Whether it is UTF-8 or one of its variants, in which a match of valid text always starts a character.
    #[inline]
    pub fn is_utf8(self) -> bool {
        self == Encoding::UTF_8 || self.form() == Form::Utf8
    }

    /// Whether its code points are Unicode's.
    pub fn is_unicode(self) -> bool {
        matches!(self.form(), Form::Utf8 | Form::Cesu8 | Form::Utf16(_) | Form::Utf32(_))
    }

    /// The width of its narrowest character.
    #[inline]
    pub fn unit(self) -> usize {
        match self.form() {
            Form::Utf16(_) => 2,
            Form::Utf32(_) => 4,
            _ => 1,
        }
    }

    pub fn is_valid(self, bytes: &[u8]) -> bool {
        self.valid_up_to(bytes) == bytes.len()
    }

    /// How many bytes come before the first that belongs to no character.
    pub fn valid_up_to(self, bytes: &[u8]) -> usize {
        match self.form() {
            Form::Utf8 => encoding_rs::Encoding::utf8_valid_up_to(bytes),
            Form::Ascii => encoding_rs::Encoding::ascii_valid_up_to(bytes),
            Form::SingleByte | Form::Dummy => bytes.len(),
            _ => {
                let mut at = self.plain_utf16_bytes(bytes);
                while let Scan::Valid(width) = self.scan(&bytes[at..]) {
                    at += width;
                }
                at
            }
        }
    }

    /// How many bytes of UTF-16 come before the first surrogate. None do in another encoding.
    fn plain_utf16_bytes(self, bytes: &[u8]) -> usize {
        let Form::Utf16(endian) = self.form() else { return 0 };
        2 * bytes.as_chunks().0.iter().take_while(|&&unit| endian.stands_alone(unit)).count()
    }

    /// Looks at the first character. No bytes at all are incomplete.
    #[inline]
    pub fn scan(self, bytes: &[u8]) -> Scan {
        match *bytes {
            [] => Scan::Incomplete,
            [0..0x80, ..] if self.0 <= Encoding::US_ASCII.0 => Scan::Valid(1),
            [0xC2..=0xDF, 0x80..=0xBF, ..] if self == Encoding::UTF_8 => Scan::Valid(2),
            [0xE1..=0xEC, 0x80..=0xBF, 0x80..=0xBF, ..] if self == Encoding::UTF_8 => Scan::Valid(3),
            [one, two, ..] if matches!(self.form(), Form::Utf16(endian) if endian.stands_alone([one, two])) => {
                Scan::Valid(2)
            }
            _ => self.form().scan(bytes),
        }
    }

    /// The same, for a conversion. Ruby converts Big5's additions, though it doesn't count them as valid, and the
    /// reverse holds for the three-byte codes of CP51932.
    #[inline]
    pub fn scan_to_convert(self, bytes: &[u8]) -> Scan {
        match bytes {
            [0x81..=0xA0, ..] if self.form() == Form::Big5 => Form::Big5WithAdditions.scan(bytes),
            [0x8F, ..] if self == Encoding::CP51932 => Scan::Invalid(1),
            _ => self.scan(bytes),
        }
    }

    /// The width of the first character. Invalid bytes count one unit at a time.
    #[inline]
    pub fn char_width(self, bytes: &[u8]) -> usize {
        match self.scan(bytes) {
            Scan::Valid(width) => width,
            _ => self.unit().min(bytes.len()),
        }
    }

    /// The bytes of each character, valid or not.
    #[inline]
    pub fn chars(self, mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(move || bytes.split_off(..self.char_width(bytes)).filter(|char| !char.is_empty()))
    }

    pub fn char_count(self, bytes: &[u8]) -> usize {
        if self.is_single_byte() {
            bytes.len()
        } else if self.is_utf8() && self.is_valid(bytes) {
            super::utf8::count(bytes)
        } else {
            let plain = self.plain_utf16_bytes(bytes);
            plain / 2 + self.chars(&bytes[plain..]).count()
        }
    }

    /// Where the character that holds the byte `at` starts.
    pub fn char_start(self, bytes: &[u8], at: usize) -> usize {
        let covers = |&start: &usize| start + self.char_width(&bytes[start..]) > at;
        match self.form() {
            _ if self.is_single_byte() || at >= bytes.len() => at,
            Form::Utf8 | Form::Utf16(_) | Form::Utf32(_) => {
                let earliest = at.saturating_sub(3).next_multiple_of(self.unit());
                (earliest..=at).step_by(self.unit()).find(covers).unwrap_or(at)
            }
            _ => {
                // No encoding continues a character with a byte below '0', so scanning can resume after one.
                let resume = bytes[..at].iter().rposition(|&byte| byte < b'0').map_or(0, |before| before + 1);
                let next = |&start: &usize| Some(start + self.char_width(&bytes[start..]));
                std::iter::successors(Some(resume), next).find(covers).unwrap_or(at)
            }
        }
    }

    /// Whether the nearby bytes of valid text show that a character starts at `at`, or that the text ends there.
    #[inline]
    pub fn is_plain_boundary(self, bytes: &[u8], at: usize) -> bool {
        const NEARBY: usize = 256;
        if at == 0 || at == bytes.len() || self.is_single_byte() {
            return true;
        }
        if self.is_utf8() {
            return super::utf8::starts_char(bytes[at]);
        }
        let is_quick = self.unit() > 1 || at <= NEARBY || bytes[at - NEARBY..at].iter().any(|&byte| byte < b'0');
        is_quick && self.char_start(bytes, at) == at
    }

    /// The first character's code point and width, if it is valid.
    #[inline]
    pub fn first_char(self, bytes: &[u8]) -> Option<(u32, usize)> {
        match self.scan(bytes) {
            Scan::Valid(1) => Some((bytes[0].into(), 1)),
            Scan::Valid(width) => Some((self.code_point(&bytes[..width]), width)),
            _ => None,
        }
    }

    /// The last character's code point and width, if it is valid.
    #[inline]
    pub fn last_char(self, bytes: &[u8]) -> Option<(u32, usize)> {
        self.first_char(&bytes[self.char_start(bytes, bytes.len().checked_sub(1)?)..])
    }

    #[inline]
    fn code_point(self, char: &[u8]) -> u32 {
        let paired = |high: u32, low: u32| 0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF);
        match (self.form(), char.len()) {
            (Form::Cesu8, 6) => paired(super::utf8::decode(&char[..3]), super::utf8::decode(&char[3..])),
            (Form::Utf8 | Form::Cesu8, _) => super::utf8::decode(char),
            (Form::Utf16(endian), 4) => paired(endian.read(&char[..2]) as u32, endian.read(&char[2..]) as u32),
            (Form::Utf16(endian) | Form::Utf32(endian), _) => endian.read(char) as u32,
            _ => Endian::Big.read(char) as u32,
        }
    }

    /// The bytes for a code point, if it is one of this encoding's.
    pub fn encode_char(self, code: u32) -> Option<CharBytes> {
        let mut bytes = CharBytes::new();
        let units = || char::from_u32(code).map(|char| SmallVec::<[u16; 2]>::from(&*char.encode_utf16(&mut [0; 2])));
        match self.form() {
            Form::Utf8 => super::utf8::encode(code, &mut bytes),
            Form::Cesu8 => units()?.iter().for_each(|&unit| super::utf8::encode(unit.into(), &mut bytes)),
            Form::Utf16(endian) => units()?.iter().for_each(|&unit| endian.write(unit.into(), 2, &mut bytes)),
            Form::Utf32(endian) => endian.write(code.into(), 4, &mut bytes),
            _ => Endian::Big.write(code.into(), (code | 1).ilog(256) as usize + 1, &mut bytes),
        }
        (self.scan(&bytes) == Scan::Valid(bytes.len())).then_some(bytes)
    }

    /// Writes a character that has the same number in this encoding as in Unicode.
    #[inline]
    pub fn write_scalar(self, char: char, out: &mut Vec<u8>) {
        match self.form() {
            // With a length that is known here, no call is needed to copy the bytes.
            Form::Utf8 => match *char.encode_utf8(&mut [0; 4]).as_bytes() {
                [first, second] => out.extend([first, second]),
                [first, second, third] => out.extend([first, second, third]),
                ref bytes => out.extend_from_slice(bytes),
            },
            Form::Utf16(endian) => {
                for unit in char.encode_utf16(&mut [0; 2]) {
                    out.extend(if endian == Endian::Big { unit.to_be_bytes() } else { unit.to_le_bytes() });
                }
            }
            Form::Utf32(Endian::Big) => out.extend(u32::from(char).to_be_bytes()),
            Form::Utf32(Endian::Little) => out.extend(u32::from(char).to_le_bytes()),
            Form::SingleByte | Form::Ascii => out.push(char as u8),
            _ => out.extend(self.encode_char(char.into()).unwrap_or_default()),
        }
    }

    /// ASCII text in this encoding.
    pub fn encode_ascii(self, text: &[u8]) -> CharBytes {
        if self.unit() == 1 {
            return CharBytes::from_slice(text);
        }
        text.iter().filter_map(|&byte| self.encode_char(byte.into())).flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_named_constants_match_the_table() {
        let named = [Encoding::BINARY, Encoding::US_ASCII, Encoding::UTF_8];
        assert_eq!(named.map(Encoding::name), ["ASCII-8BIT", "US-ASCII", "UTF-8"]);
        let named = [Encoding::UTF8_MAC, Encoding::GB18030, Encoding::ISO_8859_1, Encoding::CP51932];
        assert_eq!(named.map(Encoding::name), ["UTF8-MAC", "GB18030", "ISO-8859-1", "CP51932"]);
        assert_eq!(Encoding::find(b"sjis").map(Encoding::name), Some("Windows-31J"));
    }

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn code_points_survive_encoding(char: char, index in 0..ENCODINGS.len() as u8) {
            let (encoding, bytes) = (Encoding(index), Encoding(index).encode_char(char.into()));
            prop_assert!(bytes.is_some() || !encoding.is_unicode());
            if let Some(bytes) = bytes {
                prop_assert_eq!(encoding.first_char(&bytes), Some((char.into(), bytes.len())));
            }
        }

        #[test]
        fn stepping_back_agrees_with_stepping_forward(bytes: Vec<u8>, index in 0..22_u8) {
            let mut start = 0;
            for char in Encoding(index).chars(&bytes) {
                prop_assert_eq!(Encoding(index).char_start(&bytes, start + char.len() - 1), start);
                start += char.len();
            }
        }
    }
}
