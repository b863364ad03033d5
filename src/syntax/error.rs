//! What the parser has to say about a source, and how it is shown.

use lalrpop_util::ParseError;

use super::lexer::{Kind, Lexer, Token};
use crate::object::node::{Source, Span};

/// How much of a long line is shown on each side of an error.
const CONTEXT_BYTES: usize = 100;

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
    pub(super) fn explain(failure: ParseError<u32, Token, Box<SyntaxError>>, lexer: &Lexer, source: Source) -> Self {
        let text_of = |span: Span| String::from_utf8_lossy(&source.text()[span.start as usize..span.end as usize]);
        let unclosed = |opener: Span| {
            let (opening, line) = (text_of(opener), source.line_of(opener.start));
            format!("; expected {} to close the `{opening}` on line {line}", closer_of(&opening))
        };
        match failure {
            ParseError::User { error } => *error,
            ParseError::UnrecognizedToken { token: (_, token, _), .. }
            | ParseError::ExtraToken { token: (_, token, _) } => {
                let mut message = format!("unexpected {}", describe(token.kind, &text_of(token.span)));
                let is_closer =
                    matches!(token.kind, Kind::End | Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
                let opener = if is_closer { lexer.last_closed_opener() } else { lexer.innermost_list_opener() };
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
        let line_start = memchr::memrchr(b'\n', &text[..start]).map_or(0, |index| index + 1);
        let line_end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |index| start + index);
        let shown = line_start.max(start.saturating_sub(CONTEXT_BYTES))..line_end.min(start + CONTEXT_BYTES);
        let ellipsis = |is_cut: bool| if is_cut { "..." } else { "" };

        let before = ellipsis(shown.start > line_start).to_owned() + &printable(&text[shown.start..start]);
        let after = printable(&text[start..shown.end]) + ellipsis(shown.end < line_end);
        let indent: String = before.chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
        let marked = printable(&text[start..(self.span.end as usize).clamp(start, shown.end)]).chars().count();

        let line = source.line_of(start as u32).to_string();
        let column = printable(&text[line_start..start]).chars().count() + 1;
        format!(
            "{path}:{line}:{column}: syntax error: {message}\n> {line} | {before}{after}\n  {gap} | {indent}^{rest}",
            path = source.path_text(),
            message = self.message,
            gap = " ".repeat(line.len()),
            rest = "~".repeat(marked.saturating_sub(1)),
        )
    }
}

/// `bytes` without anything that would upset a terminal.
fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes.strip_suffix(b"\r").unwrap_or(bytes));
    let visible = |character: char| if character.is_control() && character != '\t' { '\u{fffd}' } else { character };
    text.chars().filter(|&character| character != '\u{feff}').map(visible).collect()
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
    let shown: String = printable(text.as_bytes()).chars().take(CONTEXT_BYTES).collect();
    format!("{what}'{shown}'")
}
