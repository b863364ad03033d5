//! The String that comes next: the last letter or digit is stepped, with a carry to the left.

use std::ops::Range;

use super::transcode::Codec;
use super::watch::{Stopped, Watch};
use super::{CharBytes, Encoding, Scan};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Letter,
    Digit,
}

/// A character's replacement and, if it wrapped round, what to insert should nothing take the carry.
struct Step(CharBytes, Option<CharBytes>);

fn class_of(code: u32, encoding: Encoding) -> Option<Class> {
    let char = match u8::try_from(code) {
        Ok(byte @ 0x80..) if encoding.is_single_byte() => Codec::of(encoding)?.decode(&[byte])?,
        _ => char::from_u32(code).filter(|char| char.is_ascii() || encoding.is_unicode())?,
    };
    char.is_alphabetic().then_some(Class::Letter).or(super::quote::is_digit(char).then_some(Class::Digit))
}

/// Steps within a run of letters or of digits, such as `a-z`.
fn step_alphanumeric(code: u32, width: usize, class: Class, encoding: Encoding) -> Option<Step> {
    let member = |code| {
        encoding.encode_char(code).filter(|bytes| bytes.len() == width && class_of(code, encoding) == Some(class))
    };
    // Unicode's alphabets have gaps of one, such as × among the Latin letters.
    if let Some(next) = member(code + 1).or_else(|| member(code + 2).filter(|_| code >= 0x80)) {
        return Some(Step(next, None));
    }
    let first = (0..code).rev().take_while(|&earlier| member(earlier).is_some()).last()?;
    Some(Step(member(first)?, member(first + u32::from(class == Class::Digit))))
}

/// Steps to the next character of the same width.
fn step_any(char: &[u8], code: u32, encoding: Encoding) -> Option<Step> {
    /// No gap between characters of one width is wider than the surrogates.
    const WIDEST_GAP: u32 = 0x801;
    let same_width = |code| encoding.encode_char(code).filter(|bytes| bytes.len() == char.len());
    let reach = if char.len() == 1 { 0xFF } else { WIDEST_GAP };
    match (code + 1..=code + reach).find_map(same_width) {
        Some(next) => Some(Step(next, None)),
        None => Some(Step((0..=code.min(0x10000)).find_map(same_width)?, encoding.encode_char(1))),
    }
}

/// The valid characters, from the last to the first.
fn backwards(bytes: &[u8], encoding: Encoding) -> impl Iterator<Item = (Range<usize>, u32)> {
    let before = move |end: usize| Some(encoding.char_start(bytes, end.checked_sub(1)?)..end);
    std::iter::successors(before(bytes.len()), move |place| before(place.start))
        .filter(move |place| encoding.scan(&bytes[place.clone()]) == Scan::Valid(place.len()))
        .filter_map(move |place| Some((place.clone(), encoding.first_char(&bytes[place])?.0)))
}

pub fn successor(watch: &impl Watch, bytes: &[u8], encoding: Encoding) -> Result<CharBytes, Stopped> {
    let mut result = CharBytes::from_slice(bytes);
    if let [.., last @ (b'0'..=b'8' | b'a'..=b'y' | b'A'..=b'Y')] = &mut *result
        && encoding.is_utf8()
    {
        *last += 1;
        return Ok(result);
    }
    // Where the last character to wrap round was, and its carry.
    let mut carry: Option<(usize, CharBytes)> = None;
    let mut previous_class = None;
    for (place, code) in backwards(bytes, encoding) {
        watch.check()?;
        let Some(class) = class_of(code, encoding) else { continue };
        // A carry crosses punctuation only between letters, or between digits.
        if carry.as_ref().is_some_and(|carry| carry.0 != place.end) && previous_class != Some(class) && code < 0x80 {
            break;
        }
        let Some(Step(next, wrapped)) = step_alphanumeric(code, place.len(), class, encoding) else { continue };
        result[place.clone()].copy_from_slice(&next);
        let Some(wrapped) = wrapped else { return Ok(result) };
        (carry, previous_class) = (Some((place.start, wrapped)), Some(class));
    }
    if carry.is_none() && !bytes.is_empty() {
        carry = encoding.encode_char(1).map(|one| (0, one));
        for (place, code) in backwards(bytes, encoding) {
            watch.check()?;
            let Some(Step(next, wrapped)) = step_any(&bytes[place.clone()], code, encoding) else { continue };
            result[place.clone()].copy_from_slice(&next);
            let Some(wrapped) = wrapped else { return Ok(result) };
            carry = Some((place.start, wrapped));
        }
    }
    if let Some((at, inserted)) = carry {
        result.insert_from_slice(at, &inserted);
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::watch::Unwatched;

    #[test]
    fn carries_through_letters_and_digits() {
        let cases =
            [("az", "ba"), ("Zz", "AAa"), ("a9", "b0"), ("1.9", "2.0"), ("a-9", "a-10"), ("<<", "<="), ("", "")];
        for (text, next) in cases {
            assert_eq!(&*successor(&Unwatched, text.as_bytes(), Encoding::UTF_8).unwrap(), next.as_bytes());
        }
    }

    #[test]
    fn bytes_wrap_round() {
        assert_eq!(&*successor(&Unwatched, b"\xFF\xFF", Encoding::BINARY).unwrap(), b"\x01\0\0");
    }
}
