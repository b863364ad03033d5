//! Writing text between double quotes, with escapes.

use ferroni::encodings::utf8::ONIG_ENCODING_UTF8;
use ferroni::oniguruma::{ONIGENC_CTYPE_DIGIT, ONIGENC_CTYPE_PRINT};
use ferroni::regenc::Encoding as _;

use super::Encoding;
use super::watch::{Stopped, Watch};

pub fn is_printable(code: u32, encoding: Encoding) -> bool {
    match code {
        0..0x80 => (0x20..0x7F).contains(&code),
        0x85 | 0x2028 | 0x2029 if encoding.is_unicode() => false,
        _ if encoding.is_unicode() => ONIG_ENCODING_UTF8.is_code_ctype(code, ONIGENC_CTYPE_PRINT),
        _ => code >= 0xA0 && encoding != Encoding::BINARY,
    }
}

/// Whether it is a decimal digit in some script.
pub(super) fn is_digit(char: char) -> bool {
    ONIG_ENCODING_UTF8.is_code_ctype(char.into(), ONIGENC_CTYPE_DIGIT)
}

/// The letter that follows a backslash to stand for `code`. `#` needs one only where it would interpolate.
fn short_escape(code: u32, next: Option<u32>) -> Option<u8> {
    Some(match u8::try_from(code).ok()? {
        byte @ (b'"' | b'\\') => byte,
        b'#' if matches!(next.map(u8::try_from), Some(Ok(b'{' | b'$' | b'@'))) => b'#',
        control @ 0x07..=0x0D => b"abtnvfr"[usize::from(control - 0x07)],
        0x1B => b'e',
        _ => return None,
    })
}

fn escape_code(code: u32, is_unicode: bool, out: &mut Vec<u8>) {
    let (letter, width) = if is_unicode { (b'u', 4) } else { (b'x', 2) };
    let digits = ((code | 1).ilog2() / 4 + 1).max(width);
    out.extend([b'\\', letter]);
    if digits > width {
        out.push(b'{');
    }
    out.extend((0..digits).rev().map(|place| b"0123456789ABCDEF"[(code >> (4 * place)) as usize & 0xF]));
    if digits > width {
        out.push(b'}');
    }
}

/// Quotes `rest`, leaving to `other` the valid characters that are not printable ASCII and have no short escape.
#[inline]
fn quote(
    watch: &impl Watch,
    mut rest: &[u8],
    encoding: Encoding,
    other: impl Fn(u32, &[u8], &mut Vec<u8>),
) -> Result<Vec<u8>, Stopped> {
    let is_plain = |byte: &&u8| matches!(byte, b' ' | b'!' | b'$'..=b'[' | b']'..=b'~');
    let mut out = Vec::with_capacity(rest.len() + 8);
    out.push(b'"');
    loop {
        if encoding.is_ascii_compatible() {
            let (plain, after) = rest.split_at(rest.iter().take_while(is_plain).count());
            out.extend_from_slice(plain);
            rest = after;
        }
        let (char, after) = rest.split_at(encoding.char_width(rest));
        match encoding.first_char(char).filter(|_| !encoding.is_dummy()) {
            _ if char.is_empty() => break,
            None => char.iter().for_each(|&byte| escape_code(byte.into(), false, &mut out)),
            Some((code, _)) => match short_escape(code, encoding.first_char(after).map(|next| next.0)) {
                Some(letter) => out.extend([b'\\', letter]),
                None if (0x20..0x7F).contains(&code) => out.push(code as u8),
                None => other(code, char, &mut out),
            },
        }
        rest = after;
        watch.check()?;
    }
    out.push(b'"');
    Ok(out)
}

/// Printable characters stay as they are if the result, which is in `target`, can hold them.
pub fn inspect(watch: &impl Watch, bytes: &[u8], encoding: Encoding, target: Encoding) -> Result<Vec<u8>, Stopped> {
    quote(watch, bytes, encoding, |code, char, out| {
        if encoding == target && is_printable(code, encoding) {
            out.extend_from_slice(char)
        } else {
            escape_code(code, encoding.is_unicode(), out)
        }
    })
}

/// Only printable ASCII, from which the same String can be read back.
pub fn dump(watch: &impl Watch, bytes: &[u8], encoding: Encoding) -> Result<Vec<u8>, Stopped> {
    let read_as = if encoding == Encoding::UTF_8 { encoding } else { Encoding::BINARY };
    let mut out = quote(watch, bytes, read_as, |code, char, out| escape_code(code, char.len() > 1, out))?;
    if !encoding.is_ascii_compatible() {
        out.extend_from_slice(format!(".dup.force_encoding(\"{}\")", encoding.name()).as_bytes());
    }
    Ok(out)
}

/// Reads back what `dump` put between its quotes, and says whether that had a Unicode escape.
pub fn unescape(mut rest: &[u8]) -> Result<(Vec<u8>, bool), &'static str> {
    let mut out = Vec::with_capacity(rest.len());
    let (mut has_unicode, mut has_high_bytes) = (false, false);
    while let Some(at) = memchr::memchr(b'\\', rest).filter(|at| at + 1 < rest.len()) {
        let letter = rest[at + 1];
        out.extend_from_slice(&rest[..at]);
        rest = &rest[at + 2..];
        match letter {
            b'x' => {
                let byte = rest.split_off(..2).and_then(hexadecimal).ok_or("invalid hex escape")? as u8;
                has_high_bytes |= !byte.is_ascii();
                out.push(byte);
            }
            b'u' => {
                has_unicode = true;
                rest = unescape_unicode(rest, &mut out)?;
            }
            b'"' | b'\\' | b'#' => out.push(letter),
            b'e' => out.push(0x1B),
            _ => match b"abtnvfr".iter().position(|&known| known == letter) {
                Some(place) => out.push(0x07 + place as u8),
                None => out.extend([b'\\', letter]),
            },
        }
    }
    out.extend_from_slice(rest);
    if has_unicode && has_high_bytes { Err("hex escape and Unicode escape are mixed") } else { Ok((out, has_unicode)) }
}

/// Reads what follows `\u`, and returns the rest.
fn unescape_unicode<'a>(text: &'a [u8], out: &mut Vec<u8>) -> Result<&'a [u8], &'static str> {
    const MALFORMED: &str = "invalid Unicode escape";
    let mut write = |digits: &[u8]| match hexadecimal(digits).ok_or(MALFORMED)? {
        0x11_0000.. => Err("invalid Unicode codepoint (too large)"),
        0xD800..=0xDFFF => Err("invalid Unicode codepoint"),
        code => {
            super::utf8::encode(code, out);
            Ok(())
        }
    };
    let Some(list) = text.strip_prefix(b"{") else {
        let (digits, rest) = text.split_at_checked(4).ok_or(MALFORMED)?;
        return write(digits).map(|()| rest);
    };
    let end = memchr::memchr(b'}', list).ok_or(MALFORMED)?;
    let words = list[..end].split(|byte| matches!(byte, b' ' | 0x09..=0x0D));
    words.filter(|digits| !digits.is_empty()).try_for_each(write)?;
    Ok(&list[end + 1..])
}

/// A number too large for the type comes out as the largest.
fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0_u32, |number, &digit| Some(number.saturating_mul(16) | char::from(digit).to_digit(16)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::watch::Unwatched;

    #[test]
    fn inspect_keeps_what_the_reader_can_see() {
        let text = b"\xC3\xA9\t#{a} #a\xFF\0";
        assert_eq!(
            inspect(&Unwatched, text, Encoding::UTF_8, Encoding::UTF_8).unwrap(),
            r#""é\t\#{a} #a\xFF\u0000""#.as_bytes()
        );
        assert_eq!(
            inspect(&Unwatched, text, Encoding::BINARY, Encoding::UTF_8).unwrap(),
            br#""\xC3\xA9\t\#{a} #a\xFF\x00""#
        );
    }

    #[test]
    fn dump_is_ascii() {
        assert_eq!(dump(&Unwatched, "é😀\0".as_bytes(), Encoding::UTF_8).unwrap(), br#""\u00E9\u{1F600}\x00""#);
    }
}
