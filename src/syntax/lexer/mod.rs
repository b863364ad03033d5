//! Turns source text into the grammar's tokens.
//!
//! logos finds the lexemes. This layer decides what each one means from three things: what the
//! previous token leads one to expect, the constructs that are open, and whether a name is a local
//! variable. It asks the last only at the token *after* the name, by which time the parser has run
//! every action that could have declared it.

mod deferral;
mod layout;
mod lexeme;
mod literal;
mod nesting;
mod punctuation;
mod quote;
#[cfg(test)]
mod tests;
mod token;
mod word;

use std::ops::Range;

pub use lexeme::{is_name_byte, is_space};
pub use quote::{Quote, QuoteKind};
pub use token::{Kind, Token};
pub use word::{is_constant_name, is_local_name};

use self::lexeme::Lexeme;
use self::literal::OpenLiteral;
use self::nesting::{Level, Opener, Part};
use super::SyntaxError;
use crate::object::node::Span;
use crate::text::Encoding;

type Scan<T> = Result<T, Box<SyntaxError>>;

/// What the previous token leads one to expect.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Expect {
    /// A value, which may be on a later line.
    Value,
    /// A value or the end of the statement, as after `return`.
    OptionalValue,
    /// An argument or an operator, as after a method's name.
    Argument,
    /// As `Argument`, unless the previous token names a local variable.
    ArgumentUnlessLocal,
    /// An operator, as after a value.
    Operator,
    /// The name after a dot.
    Message,
    /// The name after `def`, `alias` or `undef`.
    MethodName,
}

/// An iterator over the tokens of a program. It ends after the first error.
pub struct Lexer<'a> {
    text: &'a [u8],
    encoding: Encoding,
    is_local: &'a dyn Fn(&[u8]) -> bool,
    /// Where the current token starts.
    start: usize,
    position: usize,
    /// Where the next token starts, when that isn't the end of the current one.
    resume: Option<usize>,
    /// Whether white space comes before the current token.
    spaced: bool,
    expect: Expect,
    previous: Token,
    level: Level,
    outer_levels: Vec<Level>,
    last_closed: Level,
    literals: Vec<OpenLiteral>,
    /// Where the next line starts, when heredoc bodies lie between it and this one.
    after_heredocs: Option<usize>,
    data_offset: Option<usize>,
    /// Where the magic comments start that come too late to count.
    pub late_settings: Vec<u32>,
    finished: bool,
    /// Whether methods may be passed over, and where the one that is being passed over ends.
    pub(super) defers_methods: bool,
    deferred_end: Option<usize>,
}

impl<'a> Lexer<'a> {
    /// A lexer for `range` of `text`, which must be shorter than 4 GiB.
    pub fn new(text: &'a [u8], range: Range<usize>, encoding: Encoding, is_local: &'a dyn Fn(&[u8]) -> bool) -> Self {
        let span = Span { start: range.start as u32, end: range.start as u32 };
        Lexer {
            text: &text[..range.end],
            encoding,
            is_local,
            start: range.start,
            position: range.start,
            resume: None,
            spaced: false,
            expect: Expect::Value,
            previous: Token { kind: Kind::Terminator, span },
            level: Level::new(Opener::Program, span),
            outer_levels: Vec::new(),
            last_closed: Level::new(Opener::Program, span),
            literals: Vec::new(),
            after_heredocs: None,
            data_offset: None,
            late_settings: Vec::new(),
            finished: false,
            defers_methods: false,
            deferred_end: None,
        }
    }

    /// Where the text after `__END__` starts, once the lexer has reached it.
    pub fn data_offset(&self) -> Option<usize> {
        self.data_offset
    }

    /// The end of the last line.
    pub fn end_of_text(&self) -> Span {
        let end = self.text.strip_suffix(b"\n").unwrap_or(self.text).len() as u32;
        Span { start: end, end }
    }

    fn scan(&mut self) -> Scan<Option<Token>> {
        let kind = if self.level.opener == Opener::Literal {
            self.literal_token()?
        } else if let Some(end) = self.deferred_end {
            self.deferred_token(end)
        } else {
            let Some(kind) = self.code_token()? else { return Ok(None) };
            kind
        };
        if self.expect == Expect::Operator && self.part() == Part::AliasName {
            self.enter(Part::Code);
            self.expect = Expect::MethodName;
        }
        let token = Token { kind, span: self.span() };
        self.previous = token;
        // A line may end inside a token, such as a `%` literal's delimiter.
        if self.resume.is_none() {
            self.pass_line_end();
        }
        if let Some(position) = self.resume.take() {
            self.position = position.min(self.text.len());
        }
        Ok(Some(token))
    }

    fn code_token(&mut self) -> Scan<Option<Kind>> {
        let Some(lexeme) = self.skip_layout()? else { return Ok(None) };
        let (expected, depth) = (self.expect, self.outer_levels.len());
        let kind = match lexeme {
            Lexeme::LineEnd | Lexeme::Semicolon => self.terminator(),
            _ if self.end_class_name() => self.terminator(),
            Lexeme::Word => self.word()?,
            _ if self.operator_name() => self.method_name(),
            _ => self.punctuation(lexeme)?,
        };
        let takes_arguments = matches!(expected, Expect::Argument | Expect::ArgumentUnlessLocal);
        if (takes_arguments || self.previous.kind == Kind::Jump) && kind.starts_argument() {
            let statement = &mut self.outer_levels.get_mut(depth).unwrap_or(&mut self.level).statement;
            statement.in_command |= takes_arguments;
            statement.in_assignment = false;
        }
        Ok(Some(kind))
    }

    fn span(&self) -> Span {
        Span { start: self.start as u32, end: self.position as u32 }
    }

    fn lexeme_text(&self) -> &'a [u8] {
        &self.text[self.start..self.position]
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.position..]
    }

    /// The byte `ahead` places after the current lexeme, or a line end past the end of the text.
    fn peek(&self, ahead: usize) -> u8 {
        self.text.get(self.position + ahead).copied().unwrap_or(b'\n')
    }

    /// Returns `kind`, and notes what should follow it.
    fn emit(&mut self, kind: Kind, expect: Expect) -> Kind {
        self.expect = expect;
        kind
    }

    fn expects_value(&self) -> bool {
        matches!(self.expect, Expect::Value | Expect::OptionalValue)
    }

    /// Whether the previous token is the name of a method that may take arguments.
    fn follows_method_name(&self) -> bool {
        let Span { start, end } = self.previous.span;
        match self.expect {
            Expect::Argument => true,
            Expect::ArgumentUnlessLocal => !(self.is_local)(&self.text[start as usize..end as usize]),
            _ => false,
        }
    }

    /// Whether an operator that can also start a value does so here, as in `x = -1` and `puts -1`.
    fn is_prefix(&self) -> bool {
        self.expects_value() || (self.spaced && !is_space(self.peek(0)) && self.follows_method_name())
    }

    fn fail<T>(&self, message: impl Into<String>) -> Scan<T> {
        Err(Box::new(SyntaxError { message: message.into(), span: self.span(), incomplete: false }))
    }

    /// Fails because the text ended inside something that opened at `span`.
    fn fail_at_end<T>(&self, message: impl Into<String>, span: Span) -> Scan<T> {
        Err(Box::new(SyntaxError { message: message.into(), span, incomplete: true }))
    }

    /// Rejects a token that isn't valid in the source's encoding.
    fn check_encoding(&mut self) -> Scan<()> {
        let text = self.lexeme_text();
        if text.is_ascii() || self.encoding.is_valid(text) {
            return Ok(());
        }
        let valid = match str::from_utf8(text) {
            Err(error) if self.encoding == Encoding::UTF_8 => error.valid_up_to(),
            _ => text.iter().take_while(|byte| byte.is_ascii()).count(),
        };
        self.start += valid;
        self.position = self.start + 1;
        self.fail(format!(
            "invalid multibyte character '\\x{:02X}': the source is not valid {}; \
             convert the file, or name its encoding in an `# encoding:` comment on the first line",
            text[valid],
            self.encoding.name()
        ))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Box<SyntaxError>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let token = self.scan().transpose();
        self.finished = !matches!(token, Some(Ok(_)));
        token
    }
}
