//! The marks that give a text its structure, as bytes in that text's encoding.

use crate::text::Encoding;

pub struct Dialect {
    pub encoding: Encoding,
    pub column_separator: Vec<u8>,
    pub row_separator: Vec<u8>,
    /// Empty if fields are never quoted.
    pub quote: Vec<u8>,
    pub carriage_return: Vec<u8>,
    pub line_feed: Vec<u8>,
    pub backslash: Vec<u8>,
    /// The bytes that a mark can start with.
    starts_mark: [bool; 256],
    /// Whether a character's bytes are never found inside other characters.
    is_searchable: bool,
}

/// Whether `text` starts with `mark`. An empty mark is never there.
#[inline]
pub fn has(text: &[u8], mark: &[u8]) -> bool {
    match *mark {
        [] => false,
        [byte] => text.first() == Some(&byte),
        _ => text.starts_with(mark),
    }
}

impl Dialect {
    pub fn new(encoding: Encoding, column_separator: &[u8], row_separator: &[u8], quote: &[u8]) -> Dialect {
        let [carriage_return, line_feed, backslash] =
            [b"\r", b"\n", b"\\"].map(|text| encoding.encode_ascii(text).to_vec());
        let mut starts_mark = [false; 256];
        for mark in
            encoding.chars(column_separator).chain([row_separator, quote, &carriage_return, &line_feed, &backslash])
        {
            if let Some(&first) = mark.first() {
                starts_mark[usize::from(first)] = true;
            }
        }
        Dialect {
            encoding,
            column_separator: column_separator.into(),
            row_separator: row_separator.into(),
            quote: quote.into(),
            carriage_return,
            line_feed,
            backslash,
            starts_mark,
            is_searchable: encoding.is_single_byte() || encoding.is_utf8(),
        }
    }

    /// Where the first character from `at` on is, whose rest of the text `is_wanted` accepts, or else the text's end.
    /// Only places where a mark may start are tried.
    #[inline]
    pub fn find(&self, text: &[u8], mut at: usize, is_wanted: impl Fn(&[u8]) -> bool) -> usize {
        if self.is_searchable {
            while at < text.len() && !(self.starts_mark[usize::from(text[at])] && is_wanted(&text[at..])) {
                at += 1;
            }
        } else {
            while at < text.len() && !is_wanted(&text[at..]) {
                at += self.encoding.char_width(&text[at..]).max(1);
            }
        }
        at
    }

    /// The length of the CR, LF or CRLF that `text` starts with, or zero.
    #[inline]
    pub fn line_break(&self, text: &[u8]) -> usize {
        let first = if has(text, &self.carriage_return) { self.carriage_return.len() } else { 0 };
        first + if has(&text[first..], &self.line_feed) { self.line_feed.len() } else { 0 }
    }
}
