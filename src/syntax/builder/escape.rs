//! Backslash escapes: from a literal's source text to its bytes.

use smallvec::SmallVec;

use crate::syntax::lexer::{Quote, QuoteKind, is_space};
use crate::text::Encoding;

type Unescaped<T> = Result<T, &'static str>;

/// The bytes of a literal, and what its escapes say about their encoding.
#[derive(Default)]
pub(super) struct Content {
    pub bytes: SmallVec<[u8; 96]>,
    /// Whether a `\u` escape gave a character beyond ASCII.
    has_unicode: bool,
}

impl Content {
    pub fn encoding(&self, source: Encoding) -> Encoding {
        if self.has_unicode {
            Encoding::UTF_8
        } else if source == Encoding::US_ASCII && !self.bytes.is_ascii() {
            Encoding::BINARY
        } else {
            source
        }
    }

    /// Appends what `text` stands for inside `quote`.
    pub fn append(&mut self, mut text: &[u8], quote: Quote) -> Unescaped<()> {
        while let Some(index) = memchr::memchr2(b'\\', b'\r', text) {
            self.bytes.extend_from_slice(&text[..index]);
            text = match &text[index..] {
                [b'\r', rest @ ..] if rest.starts_with(b"\n") => rest,
                [b'\\', b'\r', b'\n', rest @ ..] | [b'\\', b'\n', rest @ ..] => {
                    self.escaped_line_end(quote);
                    rest
                }
                [b'\\', escape @ ..] if !escape.is_empty() => self.escape(escape, quote)?,
                rest => self.take_byte(rest),
            };
        }
        self.bytes.extend_from_slice(text);
        Ok(())
    }

    fn take_byte<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        self.bytes.push(text[0]);
        &text[1..]
    }

    fn escaped_line_end(&mut self, quote: Quote) {
        if quote.is_list() {
            self.bytes.push(b'\n');
        } else if !quote.interpolates {
            self.bytes.extend_from_slice(b"\\\n");
        }
    }

    /// Takes one escape, given what follows its backslash, and returns the rest.
    fn escape<'t>(&mut self, text: &'t [u8], quote: Quote) -> Unescaped<&'t [u8]> {
        let first = text[0];
        if quote.kind == QuoteKind::Regexp {
            return self.regexp_escape(text, quote);
        }
        if !quote.interpolates {
            if quote.delimiters.is_none() {
                self.bytes.push(b'\\');
                return Ok(text);
            }
            if first != b'\\' && !quote.is_delimiter(first) && !(quote.is_list() && is_space(first)) {
                self.bytes.push(b'\\');
            }
            return Ok(self.take_byte(text));
        }
        if first == b'u' {
            return self.unicode(&text[1..]);
        }
        let (byte, rest) = escaped_byte(text, 0)?;
        self.bytes.push(byte);
        Ok(rest)
    }

    /// A regexp keeps its escapes, except those of delimiters that mean nothing to it.
    fn regexp_escape<'t>(&mut self, text: &'t [u8], quote: Quote) -> Unescaped<&'t [u8]> {
        if matches!(text[0], b'c' | b'C' | b'M') {
            let (byte, rest) = escaped_byte(text, 0)?;
            self.bytes.extend_from_slice(format!("\\x{byte:02X}").as_bytes());
            return Ok(rest);
        }
        if !quote.is_delimiter(text[0]) || b"$*+.?^|()[]{}<>".contains(&text[0]) {
            self.bytes.push(b'\\');
        }
        Ok(self.take_byte(text))
    }

    fn unicode<'t>(&mut self, text: &'t [u8]) -> Unescaped<&'t [u8]> {
        let Some(list) = text.strip_prefix(b"{") else {
            let (code, rest) = digits(text, 16, 4);
            if text.len() - rest.len() < 4 {
                return Err("too short escape sequence: invalid Unicode escape");
            }
            self.code_point(code)?;
            return Ok(rest);
        };
        let mut list = list.trim_ascii_start();
        while !list.starts_with(b"}") {
            let (code, rest) = digits(list, 16, 7);
            match list.len() - rest.len() {
                0 if list.is_empty() => return Err("unterminated Unicode escape"),
                0 => return Err("invalid Unicode escape sequence"),
                7 => return Err("invalid Unicode escape sequence; maximum length is 6 digits"),
                _ => self.code_point(code)?,
            }
            list = rest.trim_ascii_start();
        }
        Ok(&list[1..])
    }

    fn code_point(&mut self, code: u32) -> Unescaped<()> {
        let problem =
            if code > 0x10ffff { "invalid Unicode codepoint (too large)" } else { "invalid Unicode codepoint" };
        let character = char::from_u32(code).ok_or(problem)?;
        self.has_unicode |= !character.is_ascii();
        self.bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        Ok(())
    }
}

/// The value of up to `most` leading digits, and the rest of the text.
fn digits(text: &[u8], radix: u32, most: usize) -> (u32, &[u8]) {
    let values = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, count) = values.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
    (value, &text[count..])
}

/// The byte that an escape stands for. `modifiers` counts the `\C-` and `\M-` before it.
fn escaped_byte<'t>(text: &'t [u8], modifiers: u8) -> Unescaped<(u8, &'t [u8])> {
    const INVALID: &str = "Invalid escape character syntax";
    let modified = |text: &'t [u8]| match text {
        _ if modifiers >= 2 => Err(INVALID),
        [b'\\', b'u', ..] => Err(INVALID),
        [b'\\', rest @ ..] => escaped_byte(rest, modifiers + 1),
        [byte, rest @ ..] if byte.is_ascii() => Ok((*byte, rest)),
        _ => Err(INVALID),
    };
    Ok(match text {
        [b'0'..=b'7', ..] => {
            let (value, rest) = digits(text, 8, 3);
            (value as u8, rest)
        }
        [b'x', after @ ..] => match digits(after, 16, 2) {
            (_, rest) if rest.len() == after.len() => return Err("invalid hex escape sequence"),
            (value, rest) => (value as u8, rest),
        },
        [b'M', b'-', rest @ ..] => modified(rest).map(|(byte, rest)| (byte | 0x80, rest))?,
        [b'C', b'-', rest @ ..] | [b'c', rest @ ..] => {
            modified(rest).map(|(byte, rest)| (if byte == b'?' { 0x7f } else { byte & 0x9f }, rest))?
        }
        [] | [b'C' | b'M', ..] => return Err(INVALID),
        [letter, rest @ ..] => {
            let named = b"abefnrstv".iter().position(|known| known == letter);
            (named.map_or(*letter, |index| b"\x07\x08\x1b\x0c\n\r \t\x0b"[index]), rest)
        }
    })
}
