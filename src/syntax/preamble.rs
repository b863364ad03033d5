//! What a source says about itself before its first token: a byte order mark and magic comments.

use bstr::ByteSlice;

use super::SyntaxError;
use super::lexer::{is_name_byte, is_space};
use crate::object::node::Span;
use crate::text::Encoding;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Default)]
pub(super) struct Preamble {
    /// Where the text starts, after any byte order mark.
    pub start: usize,
    pub encoding: Option<Encoding>,
    pub frozen_string_literal: Option<bool>,
}

impl Preamble {
    pub fn read(text: &[u8]) -> Result<Preamble, SyntaxError> {
        let mut preamble = Preamble::default();
        if text.starts_with(UTF_8_MARK) {
            (preamble.start, preamble.encoding) = (UTF_8_MARK.len(), Some(Encoding::UTF_8));
        }
        let encoding_line = usize::from(text.starts_with(b"#!"));
        let mut offset = preamble.start;
        for (index, line) in text[offset..].lines_with_terminator().enumerate() {
            let comment = line.trim_ascii();
            if !comment.is_empty() && !comment.starts_with(b"#") {
                break;
            }
            if index == encoding_line
                && let Some(name) = setting(comment, b"coding")
            {
                let span = Span { start: offset as u32, end: (offset + line.trim_ascii_end().len()) as u32 };
                preamble.encoding = Some(source_encoding(name).map_err(|message| SyntaxError::new(message, span))?);
            }
            if let Some(value) = frozen_string_literal(comment) {
                preamble.frozen_string_literal = Some(value);
            }
            offset += line.len();
        }
        Ok(preamble)
    }
}

/// The word after `key:` or `key=` in a comment. The key's case is ignored, and `-` stands for `_`.
fn setting<'a>(comment: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let fold = |byte: &u8| if *byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    (0..comment.len().saturating_sub(key.len())).find_map(|start| {
        let (candidate, rest) = comment[start..].split_at(key.len());
        if !candidate.iter().map(fold).eq(key.iter().copied()) {
            return None;
        }
        let [b':' | b'=', value @ ..] = rest.trim_ascii_start() else { return None };
        let value = value.trim_ascii_start();
        let value = value.strip_prefix(b"\"").unwrap_or(value);
        let length = value.iter().take_while(|&&byte| is_name_byte(byte) || byte == b'-').count();
        (length > 0).then(|| &value[..length])
    })
}

/// Unlike an encoding, this setting must be all that a comment says, or be between Emacs's marks.
fn frozen_string_literal(comment: &[u8]) -> Option<bool> {
    let value = setting(comment, b"frozen_string_literal")?;
    let length = comment.iter().filter(|&&byte| !is_space(byte)).count();
    if length != "#frozen_string_literal:".len() + value.len() && !comment.contains_str("-*-") {
        return None;
    }
    [true, false].into_iter().find(|truth| value.eq_ignore_ascii_case(truth.to_string().as_bytes()))
}

fn source_encoding(name: &[u8]) -> Result<Encoding, String> {
    let without_line_ends =
        || [b"-unix".as_slice(), b"-dos", b"-mac"].iter().find_map(|suffix| name.strip_suffix(*suffix));
    match Encoding::find(name).or_else(|| Encoding::find(without_line_ends()?)) {
        Some(encoding) if encoding.is_ascii_compatible() => Ok(encoding),
        Some(encoding) => Err(format!("{} is not ASCII compatible", encoding.name())),
        None => Err(format!("unknown or invalid encoding in the magic comment: {}", name.as_bstr())),
    }
}

/// The UTF-8 form of a text that starts with a UTF-16 byte order mark.
pub fn decode_utf16(text: &[u8]) -> Option<Vec<u8>> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(text).filter(|&(found, _)| found != encoding_rs::UTF_8)?;
    Some(encoding.decode_without_bom_handling(&text[mark..]).0.into_owned().into_bytes())
}
