//! What follows a backslash. Escapes beyond ASCII decide the pattern's encoding.

use bstr::ByteSlice;
use smallvec::{SmallVec, smallvec};

use super::{Classes, Parser, Result, number};
use crate::text::{Encoding, Scan};

use crate::text::regexp::properties::Property;
use crate::text::regexp::tree::{Anchor, Class, Node};

type Codes = SmallVec<[u32; 4]>;

impl Parser<'_> {
    /// Outside brackets.
    pub(super) fn escape(&mut self) -> Result<Node> {
        if let Some(class) = self.class_escape()? {
            return Ok(Node::Class { class, folds: self.mode.folds });
        }
        let before = self.rest;
        let is_ascii = self.mode.classes == Classes::Ascii;
        match (self.next(), self.rest.first()) {
            (Some(b'A'), _) => return Ok(Node::Anchor(Anchor::Start)),
            (Some(b'z'), _) => return Ok(Node::Anchor(Anchor::End)),
            (Some(b'Z'), _) => return Ok(Node::Anchor(Anchor::EndBeforeNewline)),
            (Some(b'G'), _) => return Ok(Node::Anchor(Anchor::SearchStart)),
            (Some(b'b'), _) => return Ok(Node::Anchor(Anchor::Boundary { is_ascii, is_negated: false })),
            (Some(b'B'), _) => return Ok(Node::Anchor(Anchor::Boundary { is_ascii, is_negated: true })),
            (Some(b'K'), _) => return Ok(Node::Keep),
            (Some(b'X'), _) => return Ok(Node::Grapheme),
            (Some(b'R'), _) => return Ok(line_break()),
            (Some(letter @ (b'k' | b'g')), Some(&open @ (b'<' | b'\''))) => {
                self.next();
                return if letter == b'k' { self.named_reference(open) } else { self.call(open) };
            }
            (Some(b'1'..=b'9'), _) => {
                self.rest = before;
                // Any other number is a character in octal.
                if let Some(group) = number(self.take_while(usize::MAX, u8::is_ascii_digit), 10)
                    && group <= self.groups.clamp(9, 1000).into()
                {
                    return self.numbered_reference(group);
                }
            }
            _ => {}
        }
        self.rest = before;
        Ok(Node::Text { codes: self.escaped_characters()?, folds: self.mode.folds })
    }

    /// One character, or the several of `\u{…}`.
    pub(super) fn escaped_characters(&mut self) -> Result<Codes> {
        let letter = *self.rest.first().ok_or("too short escape sequence")?;
        if b"01234567xcCMntrfvae".contains(&letter) {
            return Ok(smallvec![self.escaped_character()?]);
        }
        self.next();
        if letter == b'u' { self.unicode_escape() } else { Ok(smallvec![self.code(letter)?]) }
    }

    /// One byte, or as many escaped bytes as make one character.
    fn escaped_character(&mut self) -> Result<u32> {
        let first = self.escaped_byte()?;
        if first.is_ascii() {
            return Ok(first.into());
        }
        let encoding = if self.encoding == Encoding::US_ASCII { Encoding::BINARY } else { self.encoding };
        let mut bytes = vec![first];
        while encoding.scan(&bytes) == Scan::Incomplete {
            if !self.eat(b"\\") {
                return Err("too short escaped multibyte character".into());
            }
            bytes.push(self.escaped_byte()?);
        }
        let (code, _) = encoding.first_char(&bytes).ok_or("invalid multibyte escape")?;
        self.need(encoding)?;
        Ok(code)
    }

    fn escaped_byte(&mut self) -> Result<u8> {
        let (mut is_control, mut is_meta) = (false, false);
        let byte = loop {
            if self.eat(b"c") || self.eat(b"C-") {
                if std::mem::replace(&mut is_control, true) {
                    return Err("duplicate ctrl prefix escape".into());
                }
            } else if !self.eat(b"M-") {
                break self.plain_escaped_byte()?;
            } else if std::mem::replace(&mut is_meta, true) {
                return Err("duplicate meta prefix escape".into());
            }
            if !self.eat(b"\\") {
                break self.next().filter(u8::is_ascii).ok_or("too short escape sequence")?;
            }
        };
        Ok(if is_control { byte & 0x1f } else { byte } | if is_meta { 0x80 } else { 0 })
    }

    fn plain_escaped_byte(&mut self) -> Result<u8> {
        if self.eat(b"x") {
            return Ok(number(self.take_while(2, u8::is_ascii_hexdigit), 16).ok_or("invalid hex escape")? as u8);
        }
        if let Some(code) = number(self.take_while(3, |byte| matches!(byte, b'0'..=b'7')), 8) {
            return u8::try_from(code).map_err(|_| "invalid escape code".into());
        }
        let letter = self.next().ok_or("too short escape sequence")?;
        Ok(b"\\\n\t\r\x0c\x0b\x07\x1b"[br"\ntrfvae".find_byte(letter).ok_or("unexpected escape sequence")?])
    }

    fn unicode_escape(&mut self) -> Result<Codes> {
        if !self.eat(b"{") {
            let digits = self.take_while(4, u8::is_ascii_hexdigit);
            if digits.len() < 4 {
                return Err("invalid Unicode escape".into());
            }
            return Ok(smallvec![self.code_point(digits)?]);
        }
        let list = self.take_while(usize::MAX, |byte| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace());
        if list.trim_ascii().is_empty() || !self.eat(b"}") {
            return Err("invalid Unicode list".into());
        }
        let numbers = list.split(u8::is_ascii_whitespace).filter(|digits| !digits.is_empty());
        numbers.map(|digits| self.code_point(digits)).collect()
    }

    fn code_point(&mut self, digits: &[u8]) -> Result<u32> {
        let (Some(character), ..=6) = (number(digits, 16).and_then(char::from_u32), digits.len()) else {
            return Err("invalid Unicode range".into());
        };
        if !character.is_ascii() {
            self.need(if self.encoding.unit() > 1 { self.encoding } else { Encoding::UTF_8 })?;
        }
        Ok(character.into())
    }
}

/// `\R`.
fn line_break() -> Node {
    let pair = Node::Text { codes: smallvec![0x0d, 0x0a], folds: false };
    let single = Node::Class { class: Class::Property(Property::LineBreak), folds: false };
    Node::Atomic(Box::new(Node::Choice(vec![pair, single])))
}
