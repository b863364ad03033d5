//! The ways in which encodings divide bytes into characters.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Endian {
    Big,
    Little,
}

impl Endian {
    pub const NATIVE: Endian = if cfg!(target_endian = "big") { Endian::Big } else { Endian::Little };

    /// The unsigned number in at most eight bytes.
    #[inline]
    pub fn read(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match (self, bytes) {
            (Endian::Big, &[high, low]) | (Endian::Little, &[low, high]) => push(high.into(), &low),
            (Endian::Big, _) => bytes.iter().fold(0, push),
            (Endian::Little, _) => bytes.iter().rev().fold(0, push),
        }
    }

    /// Whether a unit of UTF-16 is a character by itself.
    #[inline(always)]
    pub(super) fn stands_alone(self, unit: [u8; 2]) -> bool {
        unit[usize::from(self == Endian::Little)] & 0xF8 != 0xD8
    }

    /// Writes the low `size` bytes of `number`.
    #[inline]
    pub fn write(self, number: u64, size: usize, out: &mut impl Extend<u8>) {
        match self {
            Endian::Big => out.extend(number.to_be_bytes()[8 - size..].iter().copied()),
            Endian::Little => out.extend(number.to_le_bytes()[..size].iter().copied()),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Form {
    SingleByte,
    /// A name only: Ruby treats the text as bytes, and none of them as ASCII.
    Dummy,
    Ascii,
    Utf8,
    Cesu8,
    Utf16(Endian),
    Utf32(Endian),
    Euc,
    EucJp,
    EucTw,
    ShiftJis,
    Big5,
    Big5WithAdditions,
    Cp949,
    Gbk,
    Gb18030,
    EmacsMule,
}

/// What some bytes start with.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scan {
    /// A character of this width.
    Valid(usize),
    /// This many bytes that belong to no character. What follows them might.
    Invalid(usize),
    /// The start of a character, cut off by the end.
    Incomplete,
}

/// The values that one byte of a character can have.
type Allowed = &'static [RangeInclusive<u8>];

const TAIL: Allowed = &[0x80..=0xBF];
const HIGH: Allowed = &[0xA1..=0xFE];
const DIGIT: Allowed = &[b'0'..=b'9'];
const MULE: Allowed = &[0xA0..=0xFF];

impl Form {
    /// `bytes` must not be empty.
    #[inline]
    pub fn scan(self, bytes: &[u8]) -> Scan {
        match (self, bytes) {
            (Form::SingleByte, _) => Scan::Valid(1),
            (Form::Euc | Form::EucJp, [0xA1..=0xFE, 0xA1..=0xFE, ..])
            | (Form::ShiftJis, [0x81..=0x9F, 0x40..=0x7E | 0x80..=0xFC, ..]) => Scan::Valid(2),
            _ => self.scan_any(bytes),
        }
    }

    fn scan_any(self, bytes: &[u8]) -> Scan {
        match self {
            Form::SingleByte | Form::Dummy => Scan::Valid(1),
            Form::Utf16(endian) => scan_utf16(bytes, endian),
            Form::Utf32(endian) => match bytes.get(..4).map(|unit| char::from_u32(endian.read(unit) as u32)) {
                Some(Some(_)) => Scan::Valid(4),
                Some(None) => Scan::Invalid(4),
                None => Scan::Incomplete,
            },
            _ if bytes[0].is_ascii() => Scan::Valid(1),
            _ => self.followers(bytes).map_or(Scan::Invalid(1), |followers| scan_followers(bytes, followers)),
        }
    }

    /// What must come after a first byte that is not ASCII. None if it starts no character.
    fn followers(self, bytes: &[u8]) -> Option<&'static [Allowed]> {
        use Form::*;
        let second = bytes.get(1).copied().unwrap_or(0);
        Some(match (self, bytes[0]) {
            (Utf8 | Cesu8, 0xC2..=0xDF) => &[TAIL],
            (Utf8 | Cesu8, 0xE0) => &[&[0xA0..=0xBF], TAIL],
            (Cesu8, 0xED) if second >= 0xA0 => &[&[0xA0..=0xAF], TAIL, &[0xED..=0xED], &[0xB0..=0xBF], TAIL],
            (Utf8 | Cesu8, 0xED) => &[&[0x80..=0x9F], TAIL],
            (Utf8 | Cesu8, 0xE1..=0xEF) => &[TAIL, TAIL],
            (Utf8, 0xF0) => &[&[0x90..=0xBF], TAIL, TAIL],
            (Utf8, 0xF1..=0xF3) => &[TAIL, TAIL, TAIL],
            (Utf8, 0xF4) => &[&[0x80..=0x8F], TAIL, TAIL],
            (Euc | EucJp | EucTw, 0xA1..=0xFE) | (EucJp, 0x8E) => &[HIGH],
            (EucJp, 0x8F) => &[HIGH, HIGH],
            (EucTw, 0x8E) => &[&[0xA1..=0xB0], HIGH, HIGH],
            (ShiftJis, 0xA1..=0xDF) | (Cp949 | Gbk, 0x80) => &[],
            (ShiftJis, 0x81..=0x9F | 0xE0..=0xFC) => &[&[0x40..=0x7E, 0x80..=0xFC]],
            (Big5, 0xA1..=0xFE) | (Big5WithAdditions, 0x81..=0xFE) => &[&[0x40..=0x7E, 0xA1..=0xFE]],
            (Cp949, 0x81..=0xFE) => &[&[0x41..=0x5A, 0x61..=0x7A, 0x81..=0xFE]],
            (Gb18030, 0x81..=0x84 | 0x90..=0xE3) if second.is_ascii_digit() => &[DIGIT, &[0x81..=0xFE], DIGIT],
            (Gbk | Gb18030, 0x81..=0xFE) => &[&[0x40..=0x7E, 0x80..=0xFE]],
            (EmacsMule, 0x81..=0x8F) => &[MULE],
            (EmacsMule, 0x90..=0x99) => &[MULE, MULE],
            (EmacsMule, 0x9A..=0x9B) => &[&[0xE0..=0xEF], MULE],
            (EmacsMule, 0x9C) => &[&[0xF0..=0xF4], MULE, MULE],
            (EmacsMule, 0x9D) => &[&[0xF5..=0xFE], MULE, MULE],
            _ => return None,
        })
    }
}

fn scan_followers(bytes: &[u8], followers: &[Allowed]) -> Scan {
    for (at, allowed) in (1..).zip(followers) {
        match bytes.get(at) {
            None => return Scan::Incomplete,
            Some(byte) if !allowed.iter().any(|range| range.contains(byte)) => return Scan::Invalid(at),
            Some(_) => {}
        }
    }
    Scan::Valid(1 + followers.len())
}

fn scan_utf16(bytes: &[u8], endian: Endian) -> Scan {
    let unit = |at: usize| bytes.get(at..at + 2).map(|unit| endian.read(unit));
    match (unit(0), unit(2)) {
        (None, _) | (Some(0xD800..=0xDBFF), None) => Scan::Incomplete,
        (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => Scan::Valid(4),
        (Some(0xD800..=0xDFFF), _) => Scan::Invalid(2),
        _ => Scan::Valid(2),
    }
}
