//! Percent-encoding. Each set holds the ASCII characters that are escaped; other bytes always are.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};

/// The most bytes that one byte can become.
pub const GROWTH: usize = 3;

const ALWAYS_PLAIN: AsciiSet = NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// All but RFC 3986's unreserved characters.
pub const COMPONENT: &AsciiSet = &ALWAYS_PLAIN.remove(b'~');

/// The URL standard's set for application/x-www-form-urlencoded.
pub const FORM: &AsciiSet = &ALWAYS_PLAIN.remove(b'*');

/// What RFC 2396 and RFC 2732 allow nowhere in a URI, and "%" and "#".
pub const EXCLUDED: &AsciiSet = &{
    let excluded = b" \"#%<>\\^`{|}";
    let mut set = percent_encoding::CONTROLS.add(b' ');
    let mut index = 0;
    while index < excluded.len() {
        set = set.add(excluded[index]);
        index += 1;
    }
    set
};

pub fn encode(text: &[u8], escaped: &'static AsciiSet, plus_is_space: bool) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len() + text.len() / 2);
    for piece in percent_encode(text, escaped) {
        if plus_is_space && piece == "%20" {
            out.push(b'+');
        } else {
            out.extend_from_slice(piece.as_bytes());
        }
    }
    out
}

/// A "%" without two hexadecimal digits stays as it is.
pub fn decode(text: &[u8], plus_is_space: bool) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    for (index, word) in text.split(|&byte| plus_is_space && byte == b'+').enumerate() {
        if index > 0 {
            out.push(b' ');
        }
        out.extend(percent_decode(word));
    }
    out
}

/// Whether two hexadecimal digits follow every "%".
pub fn is_well_formed(text: &[u8]) -> bool {
    memchr::memchr_iter(b'%', text)
        .all(|at| text.get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)))
}
