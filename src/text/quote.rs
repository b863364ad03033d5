//! Writing text between double quotes, with escapes.

use std::io::Write;

use ferroni::encodings::utf8::ONIG_ENCODING_UTF8;
use ferroni::oniguruma::{ONIGENC_CTYPE_DIGIT, ONIGENC_CTYPE_PRINT};
use ferroni::regenc::Encoding as _;

use super::Encoding;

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
    // Writing to a Vec can't fail.
    _ = match (is_unicode, code) {
        (true, 0..=0xFFFF) => write!(out, "\\u{code:04X}"),
        (true, _) => write!(out, "\\u{{{code:X}}}"),
        (false, 0..=0xFF) => write!(out, "\\x{code:02X}"),
        (false, _) => write!(out, "\\x{{{code:X}}}"),
    };
}

/// Quotes `rest`, leaving to `other` the valid characters that are not printable ASCII and have no short escape.
#[inline]
fn quote(mut rest: &[u8], encoding: Encoding, other: impl Fn(u32, &[u8], &mut Vec<u8>)) -> Vec<u8> {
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
    }
    out.push(b'"');
    out
}

/// Printable characters stay as they are if the result, which is in `target`, can hold them.
pub fn inspect(bytes: &[u8], encoding: Encoding, target: Encoding) -> Vec<u8> {
    quote(bytes, encoding, |code, char, out| {
        if encoding == target && is_printable(code, encoding) {
            out.extend_from_slice(char)
        } else {
            escape_code(code, encoding.is_unicode(), out)
        }
    })
}

/// Only printable ASCII, from which the same String can be read back.
pub fn dump(bytes: &[u8], encoding: Encoding) -> Vec<u8> {
    let read_as = if encoding == Encoding::UTF_8 { encoding } else { Encoding::BINARY };
    let mut out = quote(bytes, read_as, |code, char, out| escape_code(code, char.len() > 1, out));
    if !encoding.is_ascii_compatible() {
        out.extend_from_slice(format!(".dup.force_encoding(\"{}\")", encoding.name()).as_bytes());
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inspect_keeps_what_the_reader_can_see() {
        let text = b"\xC3\xA9\t#{a} #a\xFF\0";
        assert_eq!(inspect(text, Encoding::UTF_8, Encoding::UTF_8), r#""é\t\#{a} #a\xFF\u0000""#.as_bytes());
        assert_eq!(inspect(text, Encoding::BINARY, Encoding::UTF_8), br#""\xC3\xA9\t\#{a} #a\xFF\x00""#);
    }

    #[test]
    fn dump_is_ascii() {
        assert_eq!(dump("é😀\0".as_bytes(), Encoding::UTF_8), br#""\u00E9\u{1F600}\x00""#);
    }
}
