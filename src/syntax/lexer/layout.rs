//! White space, comments, and which line ends end a statement.

use super::lexeme::{self, Lexeme, is_name_byte, is_space};
use super::nesting::{Opener, Part};
use super::{Expect, Kind, Lexer, Scan};
use crate::object::node::Span;

impl Lexer<'_> {
    fn skip_comment(&mut self) {
        self.position += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
        let follows_token = self.previous.span.start < self.previous.span.end;
        if follows_token && self.lexeme_text().starts_with(b"# frozen_string_literal:") {
            self.late_settings.push(self.start as u32);
        }
    }

    /// Moves to the next lexeme that matters. A run of line ends and semicolons counts as one.
    pub(super) fn skip_layout(&mut self) -> Scan<Option<Lexeme>> {
        let mut line_end = None;
        self.spaced = false;
        let lexeme = loop {
            // Half of all lexemes would be plain spaces.
            while self.peek(0) == b' ' {
                self.position += 1;
                self.spaced = true;
            }
            self.start = self.position;
            if matches!(self.peek(0), b'=' | b'_') && self.is_at_line_start() && self.skip_marked_section()? {
                continue;
            }
            let Some((lexeme, length)) = lexeme::first(self.rest()) else { break None };
            self.position += length;
            match lexeme {
                Lexeme::Space => {}
                Lexeme::Comment => self.skip_comment(),
                Lexeme::Semicolon if self.previous.kind == Kind::Terminator => {}
                Lexeme::LineContinuation if self.rest().is_empty() => {
                    return self.fail_at_end("unexpected end-of-input after a backslash", self.span());
                }
                Lexeme::LineContinuation => self.start_line(),
                Lexeme::LineEnd => {
                    line_end = line_end.or(Some(self.start));
                    self.start_line();
                }
                Lexeme::EndOfProgram => {
                    self.text = &self.text[..self.start];
                    self.position = self.start;
                    break None;
                }
                _ => break Some(lexeme),
            }
            self.spaced = true;
        };
        if lexeme.is_none() && !self.rest().is_empty() {
            return self.reject_character();
        }
        match (line_end, lexeme) {
            (Some(offset), Some(lexeme)) if self.line_end_matters(lexeme) => {
                self.resume = Some(self.start);
                (self.start, self.position) = (offset, offset + 1);
                Ok(Some(Lexeme::LineEnd))
            }
            _ => Ok(lexeme),
        }
    }

    /// Whether the line end before `next` ends a statement.
    fn line_end_matters(&self, next: Lexeme) -> bool {
        if matches!(self.expect, Expect::Value | Expect::Message | Expect::MethodName) {
            return false;
        }
        let is_list = matches!(self.level.opener, Opener::List | Opener::Parameters | Opener::BlockParameters);
        match next {
            Lexeme::Dot => false,
            Lexeme::Binary => !matches!(self.lexeme_text(), b"&&" | b"||"),
            Lexeme::Word => !matches!(self.lexeme_text(), b"and" | b"or") || matches!(self.peek(0), b'?' | b'!' | b':'),
            Lexeme::Colon => self.level.statement.open_ternaries == 0,
            Lexeme::CloseParen | Lexeme::CloseBracket | Lexeme::CloseBrace | Lexeme::Bar | Lexeme::Semicolon => {
                !is_list
            }
            _ => true,
        }
    }

    /// A body may follow a class's name at once, as in `module Parser include Rules`. If this lexeme starts one, puts it
    /// back, so that an empty terminator can come first.
    pub(super) fn end_class_name(&mut self) -> bool {
        if self.part() != Part::ClassName {
            return false;
        }
        let text = self.lexeme_text();
        if text.starts_with(b"<") {
            self.enter(Part::Code);
            return false;
        }
        let is_apart = self.previous.kind == Kind::Constant && self.start > self.previous.span.end as usize;
        if !is_apart || matches!(text, b"." | b"&." | b"::") {
            return false;
        }
        self.position = self.start;
        true
    }

    pub(super) fn terminator(&mut self) -> Kind {
        if self.part() != Part::DefName {
            self.end_statement();
        }
        self.emit(Kind::Terminator, Expect::Value)
    }

    /// Having passed a line end, skips the bodies of the heredocs that began on that line.
    pub(super) fn start_line(&mut self) {
        if let Some(position) = self.after_heredocs.take() {
            self.position = position;
        }
    }

    fn is_at_line_start(&self) -> bool {
        let before = &self.text[..self.position];
        matches!(before, [] | [.., b'\n'] | [0xef, 0xbb, 0xbf])
    }

    /// Where the line after the one that holds `offset` starts.
    pub(super) fn next_line(&self, offset: usize) -> usize {
        memchr::memchr(b'\n', &self.text[offset..]).map_or(self.text.len(), |index| offset + index + 1)
    }

    /// Skips `=begin` to `=end`, or `__END__` and all that follows it.
    fn skip_marked_section(&mut self) -> Scan<bool> {
        let starts_with = |text: &[u8], marker: &[u8]| {
            text.strip_prefix(marker).is_some_and(|rest| rest.first().is_none_or(|&byte| is_space(byte)))
        };
        if let Some([] | [b'\n', ..] | [b'\r', b'\n', ..]) = self.rest().strip_prefix(b"__END__") {
            self.data_offset = Some(self.next_line(self.position));
            self.text = &self.text[..self.position];
            return Ok(true);
        }
        if !starts_with(self.rest(), b"=begin") {
            return Ok(false);
        }
        while !starts_with(self.rest(), b"=end") {
            if self.rest().is_empty() {
                let span = Span { start: self.start as u32, end: self.start as u32 + 6 };
                return self.fail_at_end("embedded document meets end of file", span);
            }
            self.position = self.next_line(self.position);
        }
        self.position = self.next_line(self.position);
        Ok(true)
    }

    /// Explains a character that starts no lexeme.
    fn reject_character<T>(&mut self) -> Scan<T> {
        let byte = self.peek(0);
        self.position += 1;
        if matches!(byte, b'@' | b'$') {
            self.position += usize::from(byte == b'@' && self.peek(0) == b'@');
            self.position += self.rest().iter().take_while(|&&byte| is_name_byte(byte)).count();
        }
        let text = String::from_utf8_lossy(self.lexeme_text());
        self.fail(match self.lexeme_text() {
            [b'@', b'@', ..] => format!("'{text}' is not allowed as a class variable name"),
            [b'@', ..] => format!("'{text}' is not allowed as an instance variable name"),
            [b'$', ..] => format!("'{text}' without identifiers is not allowed as a global variable name"),
            [b'\\'] => "unexpected backslash".to_owned(),
            _ => format!("Invalid char '\\x{byte:02X}' in expression"),
        })
    }
}
