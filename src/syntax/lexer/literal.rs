//! The insides of quoted literals and heredocs.
//!
//! A heredoc's body is read straight after its opening token. The lexer then returns to the rest of
//! that line, and skips the body when it reaches the line's end.

use super::lexeme::{self, Lexeme, Quoted, is_name_byte, is_space};
use super::nesting::Opener;
use super::{Expect, Kind, Lexer, Quote, QuoteKind, Scan};

/// A literal whose end has not been reached.
#[derive(Clone, Copy)]
pub(super) struct OpenLiteral {
    quote: Quote,
    /// How many opening delimiters inside it wait for their closing ones.
    depth: u32,
    /// Whether `":` would make it a label.
    may_be_label: bool,
    /// Whether the next token starts a line of a heredoc.
    at_line_start: bool,
}

impl<'a> Lexer<'a> {
    /// Opens the literal whose opening token has been read.
    pub(super) fn open_literal(&mut self) -> Scan<Kind> {
        let quote = Quote::of(self.lexeme_text());
        let may_be_label = matches!(self.lexeme_text(), b"\"" | b"'") && self.previous.kind != Kind::LiteralClose;
        self.open(Opener::Literal)?;
        self.literals.push(OpenLiteral { quote, depth: 0, may_be_label, at_line_start: true });
        if quote.delimiters.is_none() {
            self.resume = Some(self.after_heredocs.take().unwrap_or_else(|| self.next_line(self.position)));
        }
        let kind = match quote.kind {
            QuoteKind::String => Kind::StringOpen,
            QuoteKind::Symbol => Kind::SymbolOpen,
            _ => Kind::LiteralOpen,
        };
        Ok(self.emit(kind, Expect::Value))
    }

    pub(super) fn percent_literal(&mut self) -> Scan<Kind> {
        self.position = self.start + 1;
        let has_letter = b"qQwWiIrsx".contains(&self.peek(0));
        self.position += usize::from(has_letter);
        let Some(&delimiter) = self.rest().first() else {
            return self.fail_at_end("unterminated quoted string meets end of file", self.span());
        };
        self.position += 1;
        if delimiter.is_ascii_alphanumeric() || !delimiter.is_ascii() {
            return self.fail("unknown type of `%string`");
        }
        self.open_literal()
    }

    /// Having read `<<`, takes the rest of a heredoc's opening token if one is there.
    pub(super) fn take_heredoc_name(&mut self) -> Scan<bool> {
        let marker = usize::from(matches!(self.peek(0), b'-' | b'~'));
        let length = match &self.rest()[marker..] {
            [quote @ (b'"' | b'\'' | b'`'), name @ ..] => match memchr::memchr2(*quote, b'\n', name) {
                Some(index) if name[index] == *quote => index + 2,
                _ => return self.fail("unterminated here document identifier meets end of file"),
            },
            name => name.iter().take_while(|&&byte| is_name_byte(byte)).count(),
        };
        if length > 0 {
            self.position += marker + length;
        }
        Ok(length > 0)
    }

    pub(super) fn literal_token(&mut self) -> Scan<Kind> {
        self.start = self.position;
        let Some(mut literal) = self.literals.pop() else { return self.fail("unexpected end of a literal") };
        if literal.quote.delimiters.is_none() && literal.at_line_start && self.close_heredoc() {
            return Ok(self.emit(Kind::LiteralClose, Expect::Operator));
        }
        if literal.depth == 0 && literal.quote.delimiters.is_some_and(|(_, close)| self.rest().first() == Some(&close))
        {
            return Ok(self.close_literal(literal));
        }
        literal.at_line_start = false;
        let kind = self.literal_content(&mut literal)?;
        self.literals.push(literal);
        Ok(kind)
    }

    fn literal_content(&mut self, literal: &mut OpenLiteral) -> Scan<Kind> {
        let quote = literal.quote;
        match lexeme::first(self.rest()) {
            None => self.unterminated(quote),
            Some((Quoted::Interpolation, length)) if quote.interpolates => {
                self.position += length;
                self.open(Opener::Interpolation)?;
                Ok(self.emit(Kind::InterpolationOpen, Expect::Value))
            }
            Some((Quoted::Variable, _)) if quote.interpolates => {
                self.start += 1;
                let (lexeme, length) = lexeme::first(&self.text[self.start..]).unwrap_or((Lexeme::GlobalVariable, 1));
                self.position = self.start + length;
                self.punctuation(lexeme)
            }
            Some((Quoted::Space | Quoted::LineEnd, _)) if quote.is_list() => {
                self.position += 1;
                self.pass_line_end();
                Ok(Kind::WordSeparator)
            }
            Some(_) => {
                self.take_text(literal);
                self.check_encoding()?;
                Ok(Kind::Text)
            }
        }
    }

    /// Takes characters up to the next thing that needs a token of its own.
    fn take_text(&mut self, literal: &mut OpenLiteral) {
        let quote = literal.quote;
        while let Some((piece, mut length)) = lexeme::first(self.rest()) {
            match (piece, quote.delimiters) {
                (_, Some((_, close))) if self.peek(0) == close && literal.depth == 0 => return,
                (_, Some((_, close))) if self.peek(0) == close => literal.depth -= 1,
                (_, Some((open, _))) if self.peek(0) == open => literal.depth += 1,
                (Quoted::Interpolation | Quoted::Variable, _) if quote.interpolates => return,
                (Quoted::Interpolation | Quoted::Variable, _) => length = 1,
                (Quoted::Space | Quoted::LineEnd, _) if quote.is_list() => return,
                (Quoted::Escape, _) if quote.is_list() && quote.interpolates && self.rest().starts_with(b"\\u{") => {
                    // The spaces between code points don't end the word.
                    let is_inside = |byte: &&u8| byte.is_ascii_hexdigit() || matches!(byte, b' ' | b'\t');
                    let end = 3 + self.rest()[3..].iter().take_while(is_inside).count();
                    if self.peek(end) == b'}' {
                        length = end + 1;
                    }
                }
                (Quoted::Escape | Quoted::EscapedLineEnd, None) if !quote.interpolates => length = 1,
                (Quoted::ModifiedHash, _) if !quote.interpolates => length -= 1,
                (Quoted::LineEnd | Quoted::EscapedLineEnd, None) => {
                    self.position += length;
                    literal.at_line_start = piece == Quoted::LineEnd;
                    self.pass_line_end();
                    return;
                }
                _ => {}
            }
            self.position += length;
            if self.pass_line_end() {
                return;
            }
        }
    }

    /// If a line has just ended and heredoc bodies follow it, has the next token start after them.
    pub(super) fn pass_line_end(&mut self) -> bool {
        let skips = self.after_heredocs.is_some() && self.text[self.position - 1] == b'\n';
        if skips {
            self.resume = self.after_heredocs.take();
        }
        skips
    }

    fn close_literal(&mut self, literal: OpenLiteral) -> Kind {
        self.position += 1;
        self.close();
        if literal.quote.kind == QuoteKind::Regexp && !self.pass_line_end() {
            self.position += self.rest().iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        }
        if literal.may_be_label && self.is_at_label_colon() {
            self.position += 1;
            return self.emit(Kind::LabelClose, self.value_unless_line_ends());
        }
        self.emit(Kind::LiteralClose, Expect::Operator)
    }

    /// The name that ends the current heredoc, and whether it may be indented.
    fn heredoc_name(&self) -> (&'a [u8], bool) {
        let opening = &self.text[self.level.span.start as usize + 2..self.level.span.end as usize];
        let may_indent = matches!(opening[0], b'-' | b'~');
        match &opening[usize::from(may_indent)..] {
            [b'"' | b'\'' | b'`', name @ .., _] | name => (name, may_indent),
        }
    }

    /// Closes the current heredoc if this line ends it.
    fn close_heredoc(&mut self) -> bool {
        let (name, may_indent) = self.heredoc_name();
        let next_line = self.next_line(self.position);
        let ([line @ .., b'\r', b'\n'] | [line @ .., b'\n'] | line) = &self.text[self.position..next_line];
        let is_last = match line.strip_suffix(name) {
            Some(indentation) if may_indent => indentation.iter().all(|&byte| is_space(byte)),
            indentation => indentation.is_some_and(<[u8]>::is_empty),
        };
        if !is_last || self.rest().is_empty() {
            return false;
        }
        self.position += line.len();
        self.resume = Some(self.level.span.end as usize);
        self.after_heredocs = Some(next_line);
        self.close();
        true
    }

    fn unterminated<T>(&self, quote: Quote) -> Scan<T> {
        let message = match quote.kind {
            _ if quote.delimiters.is_none() => {
                let name = String::from_utf8_lossy(self.heredoc_name().0);
                format!("unterminated heredoc; can't find string \"{name}\" anywhere before EOF")
            }
            QuoteKind::Regexp => "unterminated regexp meets end of file".to_owned(),
            QuoteKind::Words | QuoteKind::Symbols => "unterminated list meets end of file".to_owned(),
            _ => "unterminated string meets end of file".to_owned(),
        };
        self.fail_at_end(message, self.level.span)
    }
}
