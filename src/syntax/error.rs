//! What the parser has to say about a source, and how it is shown.

use lalrpop_util::ParseError;

use super::excerpt::{Excerpt, line_around, printable};
use super::hints::Hint;
use super::lexer::{Kind, Lexer, Token};
use crate::object::node::{Source, Span};

/// How much of a long token is quoted.
const QUOTED_CHARACTERS: usize = 100;

/// Something doubtful in a source that is still valid.
#[derive(Clone, Debug)]
pub struct Warning {
    pub offset: u32,
    pub message: String,
    pub verbose_only: bool,
}

/// The first reason that a source is invalid.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    /// Whether more text could make the source valid.
    pub incomplete: bool,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { message: message.into(), span, incomplete: false }
    }

    /// Puts the grammar's refusal into words.
    pub(super) fn explain(
        failure: ParseError<u32, Token, Box<SyntaxError>>,
        lexer: &mut Lexer,
        source: Source,
    ) -> Self {
        let text_of = |span: Span| String::from_utf8_lossy(&source.text()[span.start as usize..span.end as usize]);
        let unclosed = |opener: Span| {
            let (opening, line) = (text_of(opener), source.line_of(opener.start));
            format!("; expected {} to close the `{opening}` on line {line}", closer_of(&opening))
        };
        match failure {
            ParseError::User { error } => *error,
            ParseError::UnrecognizedToken { token: (_, mut token, _), .. }
            | ParseError::ExtraToken { token: (_, mut token, _) } => {
                let is_closer =
                    matches!(token.kind, Kind::End | Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
                let opener = if is_closer { lexer.last_closed_opener() } else { lexer.innermost_list_opener() };
                if opener.is_some() && text_of(token.span) == "\n" {
                    // A list's last line may end, so the fault is with what comes in place of its bracket.
                    token = lexer.next().and_then(Result::ok).unwrap_or(token);
                }
                let mut message = format!("unexpected {}", describe(token.kind, &text_of(token.span)));
                if let Some(opener) = opener.filter(|&opener| opener != token.span)
                    && !closer_of(&text_of(opener)).contains(&format!("`{}`", text_of(token.span)))
                {
                    message += &unclosed(opener);
                }
                SyntaxError::new(message, token.span)
            }
            ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. } => {
                let message =
                    "unexpected end-of-input".to_owned() + &lexer.innermost_opener().map_or_else(String::new, unclosed);
                SyntaxError { message, span: lexer.end_of_text(), incomplete: true }
            }
        }
    }

    /// The file, line and column, the message, and the source line with a marker under the error.
    pub fn render(&self, source: Source) -> String {
        let text = source.text();
        let start = (self.span.start as usize).min(text.len());
        let column = printable(&text[line_around(text, start).start..start]).chars().count() + 1;
        let (path, line) = (source.path_text(), source.line_of(self.span.start));
        format!("{path}:{line}:{column}: syntax error: {}\n{}", self.message, marked_line(source, self.span, '>'))
    }

    /// As `render`, and then the hint, with its own line if that points elsewhere.
    pub fn render_with_hint(&self, source: Source, hint: Option<Hint>) -> String {
        let report = self.render(source);
        match hint {
            None => report,
            Some(Hint { advice, span }) if span.start == self.span.start => format!("{report}\nhint: {advice}"),
            Some(Hint { advice, span }) => format!("{report}\nhint: {advice}\n{}", marked_line(source, span, ' ')),
        }
    }
}

fn marked_line(source: Source, span: Span, pointer: char) -> String {
    let Excerpt { text, indent, width } = Excerpt::of(source.text(), span);
    let number = source.line_of(span.start).to_string();
    format!("{pointer} {number} | {text}\n  {} | {indent}^{}", " ".repeat(number.len()), "~".repeat(width - 1))
}

fn closer_of(opening: &str) -> &'static str {
    match opening {
        "(" => "a `)`",
        "[" => "a `]`",
        "{" | "#{" => "a `}`",
        "|" => "a `|`",
        "->" => "a body",
        _ if opening.starts_with(char::is_alphabetic) => "an `end`",
        _ => "a delimiter",
    }
}

fn describe(kind: Kind, text: &str) -> String {
    let what = match kind {
        Kind::Terminator if text != ";" => return "newline".to_owned(),
        Kind::StringOpen | Kind::Text | Kind::LiteralClose | Kind::LabelClose => return "string literal".to_owned(),
        Kind::Identifier => "local variable or method ",
        Kind::Constant => "constant ",
        Kind::Label => "label ",
        Kind::Number => "number ",
        Kind::Symbol => "symbol ",
        _ => "",
    };
    let shown: String = printable(text.as_bytes()).chars().take(QUOTED_CHARACTERS).collect();
    format!("{what}'{shown}'")
}
