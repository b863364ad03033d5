//! Reads the characters of the text that is searched.
//!
//! The text is valid, but a StringScanner may start it inside a character, so nothing here trusts a width.

use unicode_segmentation::UnicodeSegmentation;

use super::set::{SHORT_STRETCH, Set};
use super::tree::{Anchor, UNBOUNDED};
use super::{Alphabet, fold};
use crate::text::Encoding;

pub const BYTES: u8 = Alphabet::Bytes as u8;
pub const UTF8: u8 = Alphabet::Utf8 as u8;
pub const OTHER: u8 = Alphabet::Other as u8;

#[derive(Clone, Copy)]
pub struct Subject<'text, const ALPHABET: u8> {
    pub bytes: &'text [u8],
    pub encoding: Encoding,
}

impl<const ALPHABET: u8> Subject<'_, ALPHABET> {
    /// The character at `at`, and its end.
    #[inline(always)]
    pub fn read(self, at: usize) -> Option<(u32, usize)> {
        let first = *self.bytes.get(at)?;
        if ALPHABET == BYTES || ALPHABET == UTF8 && first.is_ascii() {
            return Some((first.into(), at + 1));
        }
        let (code, width) = self.encoding.first_char(&self.bytes[at..]).unwrap_or((0xfffd, 1));
        Some((code, at + width))
    }

    /// The start of the character before `at`, which must not be 0.
    #[inline(always)]
    pub fn before(self, at: usize) -> usize {
        match ALPHABET {
            BYTES => at - 1,
            UTF8 => self.bytes[..at].iter().rposition(|&byte| !is_continuation(byte)).unwrap_or(0),
            _ => self.encoding.char_start(self.bytes, at - 1),
        }
    }

    pub fn back(self, at: usize, count: u32) -> Option<usize> {
        (0..count).try_fold(at, |at, _| (at > 0).then(|| self.before(at)))
    }

    #[inline(always)]
    pub fn is_inside_character(self, at: usize) -> bool {
        ALPHABET == UTF8 && self.bytes.get(at).is_some_and(|&byte| is_continuation(byte))
    }

    /// The end of the character at `at`, if it is in `set`.
    #[inline(always)]
    pub fn member(self, set: &Set, at: usize) -> Option<usize> {
        let first = *self.bytes.get(at)?;
        if ALPHABET == BYTES || ALPHABET == UTF8 && first.is_ascii() {
            return set.bytes[usize::from(first)].then_some(at + 1);
        }
        let (code, end) = self.read(at)?;
        set.ranges.contains(code).then_some(end)
    }

    /// The end of up to `most` members of `set`.
    #[inline(always)]
    pub fn run(self, set: &Set, mut at: usize, most: u32) -> usize {
        if ALPHABET == BYTES || most == UNBOUNDED && set.is_bytewise {
            return at + set.span(&self.bytes[at..self.bytes.len().min(at + most as usize)]);
        }
        for _ in 0..most {
            let Some(end) = self.member(set, at) else { break };
            at = end;
        }
        at
    }

    /// The end of `text`, if it is at `at`. Most attempts fail on the first byte, so this calls nothing.
    #[inline(always)]
    pub fn text_end(self, text: &[u8], at: usize) -> Option<usize> {
        self.bytes.get(at..at + text.len())?.iter().eq(text).then_some(at + text.len())
    }

    #[inline(always)]
    fn newline_end(self, at: usize) -> Option<usize> {
        if ALPHABET != OTHER {
            return (self.bytes.get(at) == Some(&b'\n')).then_some(at + 1);
        }
        self.read(at).filter(|&(code, _)| code == 0x0a).map(|(_, end)| end)
    }

    #[inline(always)]
    pub fn is_at(self, anchor: Anchor, at: usize, search_start: usize, word: Option<&Set>) -> bool {
        let end = self.bytes.len();
        match anchor {
            Anchor::Start => at == 0,
            Anchor::End => at == end,
            Anchor::SearchStart => at == search_start,
            Anchor::EndBeforeNewline => at == end || self.newline_end(at) == Some(end),
            Anchor::LineEnd => at == end || self.newline_end(at).is_some(),
            Anchor::LineStart => {
                let unit = if ALPHABET == OTHER { self.encoding.unit() } else { 1 };
                at == 0 || at < end && self.newline_end(at.saturating_sub(unit)).is_some()
            }
            Anchor::Boundary { is_ascii, is_negated } => {
                let is_word = |at: usize| {
                    word.is_some_and(|word| self.member(word, at).is_some())
                        && (!is_ascii || self.read(at).is_some_and(|(code, _)| code < 0x80))
                };
                (is_word(at) != (at > 0 && is_word(self.before(at)))) != is_negated
            }
        }
    }

    /// The end of a copy, at `at`, of the bytes from `start` to `end`.
    #[inline(always)]
    pub fn repeated(self, start: usize, end: usize, at: usize) -> Option<usize> {
        let text = self.bytes.get(start..end)?;
        if text.len() <= SHORT_STRETCH {
            return self.text_end(text, at);
        }
        self.bytes[at..].starts_with(text).then_some(at + text.len())
    }

    pub fn repeated_in_any_case(self, mut start: usize, end: usize, mut at: usize) -> Option<usize> {
        while start < end {
            let (wanted, found);
            (wanted, start) = self.read(start)?;
            (found, at) = self.read(at)?;
            if wanted != found && !fold::cases(wanted, self.encoding).contains(&found) {
                return None;
            }
        }
        Some(at)
    }

    pub fn grapheme_end(self, at: usize) -> Option<usize> {
        let (first, end) = self.read(at)?;
        if !self.encoding.is_unicode() {
            return Some(if first == 0x0d { self.newline_end(end).unwrap_or(end) } else { end });
        }
        let characters = std::iter::successors(Some((first, end)), |&(_, end)| self.read(end));
        let mut window = 4;
        loop {
            let text: String = characters.clone().take(window).map_while(|(code, _)| char::from_u32(code)).collect();
            let count = text.graphemes(true).next()?.chars().count();
            if count < window {
                return characters.map(|(_, end)| end).nth(count - 1);
            }
            window *= 4;
        }
    }
}

#[inline(always)]
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
