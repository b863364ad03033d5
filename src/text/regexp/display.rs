//! Writing patterns out.

use bstr::ByteSlice;

use super::{EXTENDED, IGNORE_CASE, MULTILINE};
use crate::text::Encoding;

/// A pattern that matches exactly `text`.
pub fn escape(text: &[u8], encoding: Encoding) -> Vec<u8> {
    if encoding.unit() > 1 {
        return through_utf8(text, encoding, |text| escape(text, Encoding::UTF_8));
    }
    let mut pattern = Vec::with_capacity(text.len() + 8);
    for character in encoding.chars(text) {
        match *character {
            [space @ b'\t'..=b'\r'] => pattern.extend([b'\\', b"tnvfr"[usize::from(space - b'\t')]]),
            [special @ (b' ' | b'#' | b'$' | b'('..=b'+' | b'-' | b'.' | b'?' | b'['..=b'^' | b'{'..=b'}')] => {
                pattern.extend([b'\\', special])
            }
            [byte] => pattern.push(byte),
            _ => pattern.extend(character),
        }
    }
    pattern
}

/// UTF-16 or UTF-32 as UTF-8. What is invalid becomes U+FFFD.
fn to_utf8(text: &[u8], encoding: Encoding) -> Vec<u8> {
    let decode = |bytes| encoding.first_char(bytes).and_then(|(code, _)| char::from_u32(code));
    encoding.chars(text).map(|bytes| decode(bytes).unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into()
}

/// Applies to UTF-16 or UTF-32 a `change` that works on UTF-8.
pub fn through_utf8(text: &[u8], encoding: Encoding, change: impl FnOnce(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let changed = change(&to_utf8(text, encoding));
    changed.chars().filter_map(|character| encoding.encode_char(character.into())).flatten().collect()
}

/// `source` as it goes between slashes. Characters beyond ASCII become escapes unless `keeps_wide`.
pub fn show_source(source: &[u8], encoding: Encoding, keeps_wide: bool) -> Vec<u8> {
    if encoding.unit() > 1 {
        return show_source(&to_utf8(source, encoding), Encoding::UTF_8, false);
    }
    let (mut shown, mut is_escaped) = (Vec::with_capacity(source.len()), false);
    for character in encoding.chars(source) {
        match *character {
            [b'/'] if !is_escaped => shown.extend(br"\/"),
            [byte @ (b' '..=b'~' | b'\t'..=b'\r')] => shown.push(byte),
            [byte] if is_escaped && byte.is_ascii() => shown.push(byte),
            [0x80..=0xff, ..] if keeps_wide && encoding != Encoding::BINARY && encoding.is_valid(character) => {
                shown.extend(character)
            }
            [byte] => shown.extend(format!(r"\x{byte:02X}").bytes()),
            _ => shown.extend(wide_escape(character, encoding).bytes()),
        }
        is_escaped = !is_escaped && character == b"\\";
    }
    shown
}

fn wide_escape(character: &[u8], encoding: Encoding) -> String {
    match str::from_utf8(character).ok().filter(|_| encoding == Encoding::UTF_8).and_then(|text| text.chars().next()) {
        Some(character @ ..='\u{ffff}') => format!(r"\u{:04X}", character as u32),
        Some(character) => format!(r"\u{{{:X}}}", character as u32),
        None => format!(r"\x{{{}}}", character.iter().map(|byte| format!("{byte:02X}")).collect::<String>()),
    }
}

/// Moves the options that open `source`, as in `(?i)a` and `(?i:a)`, into `options`. `is_whole` says whether
/// the inside of such a group is a pattern by itself, which in `(?i:a)(b)` it is not.
pub fn split_options(source: &[u8], options: u32, is_whole: impl Fn(&[u8], u32) -> bool) -> (&[u8], u32) {
    let (mut rest, mut inner_options) = (source, options);
    while let Some(group) = rest.strip_prefix(b"(?") {
        let (letters, after) = group.split_at(group.iter().take_while(|letter| b"mix-".contains(letter)).count());
        let mut is_on = true;
        for letter in letters {
            let bit = match letter {
                b'm' => MULTILINE,
                b'i' => IGNORE_CASE,
                b'x' => EXTENDED,
                _ => 0,
            };
            is_on &= bit != 0;
            inner_options = if is_on { inner_options | bit } else { inner_options & !bit };
        }
        match after {
            [b')', after @ ..] => rest = after,
            [b':', inside @ .., b')'] if is_whole(inside, inner_options) => return (inside, inner_options),
            _ => return (source, options),
        }
    }
    (rest, inner_options)
}
