//! Splits one row into its fields. It knows nothing of Ruby.

use std::borrow::Cow;

use super::dialect::{Dialect, has};

/// What is forgiven, and what is not.
#[derive(Default)]
pub struct Rules {
    /// The characters to take off both ends of each field.
    pub strips: Vec<Vec<u8>>,
    pub is_liberal: bool,
    pub has_backslash_quotes: bool,
    pub has_doubled_quotes_outside: bool,
    /// In characters.
    pub max_field_size: Option<usize>,
}

/// Why there is no row.
pub enum Stop {
    /// More of the text is needed to tell.
    Unfinished,
    Unclosed,
    TextAfterQuote,
    StrayQuote,
    /// The scanner is at a line break that isn't the row separator, in a field without quotes.
    BreakInField,
    /// The same, after a quoted field.
    BreakAfterQuote,
    /// The same, where a field would start.
    WrongBreak,
    /// With the field's size.
    TooLong(usize),
}

/// One that is empty and has no quotes stands for nil.
pub struct Field<'text> {
    pub text: Cow<'text, [u8]>,
    pub is_quoted: bool,
}

pub struct Scanner<'text> {
    pub dialect: &'text Dialect,
    pub rules: &'text Rules,
    pub text: &'text [u8],
    /// Whether no more text will come.
    pub is_complete: bool,
    pub at: usize,
}

impl<'text> Scanner<'text> {
    /// Gives `each` the fields, and ends after the row separator. A blank row has none.
    pub fn row(&mut self, mut each: impl FnMut(Field<'text>)) -> Result<(), Stop> {
        let mut is_first = true;
        loop {
            let field = self.field()?;
            let is_quoted = field.is_quoted;
            let is_nil = !is_quoted && field.text.is_empty();
            self.check_size(&field.text)?;
            if self.eat(&self.dialect.column_separator) {
                each(field);
                is_first = false;
            } else if self.eat(&self.dialect.row_separator) || self.at == self.text.len() && self.is_complete {
                if !(is_first && is_nil) {
                    each(field);
                }
                return Ok(());
            } else {
                return Err(self.fault(is_quoted, is_nil));
            }
        }
    }

    /// What is wrong, when a field is not followed by a separator.
    #[cold]
    fn fault(&self, is_quoted: bool, is_nil: bool) -> Stop {
        let is_at_break = self.dialect.line_break(self.rest()) > 0;
        if self.rest().is_empty() {
            Stop::Unfinished
        } else if is_quoted && is_at_break && self.rules.is_liberal {
            Stop::BreakAfterQuote
        } else if is_quoted {
            Stop::TextAfterQuote
        } else if !is_at_break {
            Stop::StrayQuote
        } else if is_nil {
            Stop::WrongBreak
        } else {
            Stop::BreakInField
        }
    }

    #[inline]
    fn rest(&self) -> &'text [u8] {
        &self.text[self.at..]
    }

    #[inline]
    fn eat(&mut self, mark: &[u8]) -> bool {
        let is_there = has(self.rest(), mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    #[inline]
    fn check_size(&self, field: &[u8]) -> Result<(), Stop> {
        match self.rules.max_field_size {
            Some(most) if field.len() > most => {
                let size = self.dialect.encoding.char_count(field);
                if size > most { Err(Stop::TooLong(size)) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn skip_padding(&mut self) {
        while self.rules.strips.iter().any(|padding| self.eat(padding)) {}
    }

    #[inline]
    fn field(&mut self) -> Result<Field<'text>, Stop> {
        self.skip_padding();
        if !self.eat(&self.dialect.quote) {
            return Ok(Field { text: self.unquoted(), is_quoted: false });
        }
        let mut text = self.quoted()?;
        self.skip_padding();
        if self.rules.is_liberal {
            text = self.with_tail(text);
        }
        Ok(Field { text, is_quoted: true })
    }

    #[inline]
    fn unquoted(&mut self) -> Cow<'text, [u8]> {
        let Dialect { column_separator, row_separator, quote, .. } = self.dialect;
        let start = self.at;
        self.at = self.dialect.find(self.text, start, |rest| {
            has(rest, column_separator)
                || has(rest, row_separator)
                || !quote.is_empty()
                    && (self.dialect.line_break(rest) > 0 || !self.rules.is_liberal && has(rest, quote))
        });
        let mut text = &self.text[start..self.at];
        while let Some(padding) = self.rules.strips.iter().find(|padding| self.ends_with(text, padding)) {
            text = &text[..text.len() - padding.len()];
        }
        if self.rules.has_backslash_quotes { self.unescaped(text, &self.dialect.backslash).into() } else { text.into() }
    }

    fn ends_with(&self, text: &[u8], character: &[u8]) -> bool {
        let Some(start) = text.strip_suffix(character).map(<[u8]>::len) else { return false };
        start < text.len() && self.dialect.encoding.char_start(text, start) == start
    }

    /// What is between the opening quote, which has been read, and the closing one.
    #[inline]
    fn quoted(&mut self) -> Result<Cow<'text, [u8]>, Stop> {
        let Dialect { quote, backslash, .. } = self.dialect;
        let start = self.at;
        let mut unescaped = Vec::new();
        loop {
            let from = self.at;
            self.at = self.dialect.find(self.text, from, |rest| {
                has(rest, quote) || self.rules.has_backslash_quotes && has(rest, backslash)
            });
            let piece = &self.text[from..self.at];
            let escaped = if self.eat(quote) {
                if !self.eat(quote) {
                    return Ok(if from == start { piece.into() } else { [&unescaped[..], piece].concat().into() });
                }
                quote
            } else if self.eat(backslash) {
                if self.eat(quote) { quote } else { backslash }
            } else if self.is_complete {
                return Err(Stop::Unclosed);
            } else {
                // This is what keeps an unclosed quote from pulling in the whole file.
                unescaped.extend_from_slice(&piece[..self.dialect.encoding.valid_up_to(piece)]);
                return self.check_size(&unescaped).and(Err(Stop::Unfinished));
            };
            unescaped.extend_from_slice(piece);
            unescaped.extend_from_slice(escaped);
        }
    }

    /// A field that goes on after its closing quote keeps its quotes.
    fn with_tail(&mut self, quoted: Cow<'text, [u8]>) -> Cow<'text, [u8]> {
        let quote = &self.dialect.quote[..];
        let tail = self.unquoted();
        if tail.is_empty() {
            return quoted;
        }
        if !self.rules.has_doubled_quotes_outside {
            return [quote, &quoted, quote, &tail].concat().into();
        }
        let tail = self.unescaped(&tail, quote);
        if quoted.is_empty() { [quote, &tail].concat().into() } else { [quote, &quoted, quote, &tail].concat().into() }
    }

    /// Drops each `escape` that comes before a quote.
    fn unescaped(&self, mut text: &[u8], escape: &[u8]) -> Vec<u8> {
        let quote = &self.dialect.quote;
        let mut result = Vec::with_capacity(text.len());
        loop {
            let at = self.dialect.find(text, 0, |rest| has(rest, escape) && has(&rest[escape.len()..], quote));
            result.extend_from_slice(&text[..at]);
            if at == text.len() {
                return result;
            }
            result.extend_from_slice(quote);
            text = &text[at + escape.len() + quote.len()..];
        }
    }
}
