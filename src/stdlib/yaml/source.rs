//! Makes bytes fit for libyaml-safer, which can't say where a bad character is, and panics on three kinds of text:
//! a block scalar that ends without a line break, a final backslash, and a tag that touches a comma in brackets.

use bstr::ByteSlice;
use libyaml_safer::{Scanner, TokenData};

use super::writer::is_break;

/// Ends a text whose last line is open. Of the line breaks, this kind reaches a block scalar as itself, so it can
/// be told from the text's own and taken off again.
pub const ADDED_BREAK: char = '\u{2028}';

pub struct Source {
    pub text: Vec<u8>,
    /// The length without `ADDED_BREAK`.
    pub own_length: usize,
}

/// Lines and columns count from 1.
pub struct BadCharacter {
    pub problem: &'static str,
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub fn new(bytes: &[u8]) -> Result<Source, BadCharacter> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        if let Some((offset, problem)) = first_bad_character(bytes) {
            let before = &bytes[..offset];
            let line_start = before.rfind_byte(b'\n').map_or(0, |at| at + 1);
            let line = before.find_iter("\n").count() + 1;
            return Err(BadCharacter { problem, offset, line, column: before[line_start..].chars().count() + 1 });
        }
        let mut text = with_spaces_at(bytes, &commas_after_tags(bytes));
        let own_length = text.len();
        if bstr::decode_last_utf8(&text).0.is_some_and(|last| !is_break(last)) {
            text.extend(ADDED_BREAK.encode_utf8(&mut [0; 4]).bytes());
        }
        Ok(Source { text, own_length })
    }
}

fn first_bad_character(bytes: &[u8]) -> Option<(usize, &'static str)> {
    let mut at = 0;
    loop {
        at += bytes[at..].iter().position(|byte| !matches!(byte, b' '..=b'~' | b'\n' | b'\r' | b'\t'))?;
        let problem = match bstr::decode_utf8(&bytes[at..]) {
            (Some('\u{85}' | '\u{a0}'..='\u{fffd}' | '\u{10000}'..), width) => {
                at += width;
                continue;
            }
            (Some(_), _) => "control characters are not allowed",
            (None, _) if !matches!(bytes[at], 0xc0..=0xf7) => "invalid leading UTF-8 octet",
            (None, width) if at + width == bytes.len() => "incomplete UTF-8 octet sequence",
            (None, _) => "invalid trailing UTF-8 octet",
        };
        return Some((at, problem));
    }
}

/// The commas at which a tag would end, if each `!` began one. Most are in scalars and comments.
fn suspect_commas(bytes: &[u8]) -> Vec<usize> {
    let is_in_tag = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_;/?:@&=+$.%!~*'()".contains(byte);
    let mut commas = Vec::new();
    let mut at = 0;
    while let Some(distance) = bytes[at..].find_byte(b'!') {
        at += distance;
        at += bytes[at..].iter().take_while(|byte| is_in_tag(byte)).count();
        match bytes[at - 1..] {
            [_, b',', ..] => commas.push(at),
            [b'!', b'<', ref rest @ ..] => {
                let length = rest.iter().take_while(|byte| is_in_tag(byte) || b",[]".contains(byte)).count();
                if rest[length..].starts_with(b">,") {
                    commas.push(at + length + 2);
                }
            }
            _ => {}
        }
    }
    commas.sort_unstable();
    commas
}

/// Scans a copy in which every suspect is set apart, and so harmless, to see which of them follow tags.
fn commas_after_tags(bytes: &[u8]) -> Vec<usize> {
    let suspects = suspect_commas(bytes);
    if suspects.is_empty() {
        return suspects;
    }
    let mut spaced = with_spaces_at(bytes, &suspects);
    spaced.push(b'\n');
    let mut scanner = Scanner::new();
    scanner.set_encoding(libyaml_safer::Encoding::Utf8);
    scanner.set_input(std::io::BufReader::new(&spaced[..]));
    let mut unjudged = suspects.iter().enumerate().map(|(added, &comma)| (comma, (comma + added) as u64)).peekable();
    let mut found = Vec::new();
    let mut depth = 0_usize;
    for token in scanner {
        let Ok(token) = token else { break };
        match token.data {
            TokenData::FlowSequenceStart | TokenData::FlowMappingStart => depth += 1,
            TokenData::FlowSequenceEnd | TokenData::FlowMappingEnd => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > super::reader::MAX_DEPTH {
            break;
        }
        while let Some((comma, space)) = unjudged.next_if(|&(_, space)| space <= token.end_mark.index) {
            if space == token.end_mark.index && depth > 0 && matches!(token.data, TokenData::Tag { .. }) {
                found.push(comma);
            }
        }
    }
    // The text has a mistake if any are left.
    found.extend(unjudged.map(|(comma, _)| comma));
    found
}

fn with_spaces_at(bytes: &[u8], places: &[usize]) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len() + places.len() + ADDED_BREAK.len_utf8());
    let mut copied = 0;
    for &place in places {
        text.extend_from_slice(&bytes[copied..place]);
        text.push(b' ');
        copied = place;
    }
    text.extend_from_slice(&bytes[copied..]);
    text
}
