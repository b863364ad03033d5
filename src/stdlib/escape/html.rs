//! The five characters that HTML gives a meaning to, and numeric character references.

use crate::text::Encoding;

const NAMED: [(&[u8], u8); 5] =
    [(b"&amp;", b'&'), (b"&lt;", b'<'), (b"&gt;", b'>'), (b"&quot;", b'"'), (b"&apos;", b'\'')];

const fn reference_for(byte: u8) -> Option<&'static [u8]> {
    match byte {
        b'&' => Some(b"&amp;"),
        b'<' => Some(b"&lt;"),
        b'>' => Some(b"&gt;"),
        b'"' => Some(b"&quot;"),
        b'\'' => Some(b"&#39;"),
        _ => None,
    }
}

/// How many bytes each byte becomes.
const WIDTHS: [u8; 256] = {
    let mut widths = [1; 256];
    let mut byte = 0;
    while byte < widths.len() {
        if let Some(reference) = reference_for(byte as u8) {
            widths[byte] = reference.len() as u8;
        }
        byte += 1;
    }
    widths
};

pub fn escaped_size(text: &[u8]) -> usize {
    text.iter().map(|&byte| usize::from(WIDTHS[usize::from(byte)])).sum()
}

pub fn escape(text: &[u8], capacity: usize) -> Vec<u8> {
    let mut out = Vec::with_capacity(capacity);
    let mut copied = 0;
    for (index, &byte) in text.iter().enumerate() {
        if WIDTHS[usize::from(byte)] > 1 {
            out.extend_from_slice(&text[copied..index]);
            out.extend_from_slice(reference_for(byte).unwrap_or_default());
            copied = index + 1;
        }
    }
    out.extend_from_slice(&text[copied..]);
    out
}

/// A reference that is unknown, or to a character that the encoding lacks, stays as it is.
pub fn unescape(mut text: &[u8], encoding: Encoding) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(start) = memchr::memchr(b'&', text) {
        out.extend_from_slice(&text[..start]);
        text = &text[start..];
        let (code, width) = reference_at(text).unwrap_or((u32::from(b'&'), 1));
        if !push_char(&mut out, code, encoding) {
            out.extend_from_slice(&text[..width]);
        }
        text = &text[width..];
    }
    out.extend_from_slice(text);
    out
}

/// The code point and the width of the reference that `text` starts with.
fn reference_at(text: &[u8]) -> Option<(u32, usize)> {
    let (radix, start) = match text {
        [b'&', b'#', b'x' | b'X', ..] => (16, 3),
        [b'&', b'#', ..] => (10, 2),
        _ => {
            let (name, byte) = NAMED.iter().find(|(name, _)| text.starts_with(name))?;
            return Some((u32::from(*byte), name.len()));
        }
    };
    let mut code: u32 = 0;
    for (index, &byte) in text.iter().enumerate().skip(start) {
        if byte == b';' && index > start {
            return Some((code, index + 1));
        }
        code = code.checked_mul(radix)?.checked_add(char::from(byte).to_digit(radix)?)?;
    }
    None
}

fn push_char(out: &mut Vec<u8>, code: u32, encoding: Encoding) -> bool {
    match char::from_u32(code) {
        Some(char) if char.is_ascii() || encoding == Encoding::UTF_8 => {
            out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Some(_) if code < 256 && encoding.name() == "ISO-8859-1" => out.push(code as u8),
        _ => return false,
    }
    true
}
