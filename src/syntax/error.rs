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
                let hint = outdented_end(source).map(|(opener, end)| {
                    let [opened, closed] = [opener, end].map(|span| source.line_of(span.start));
                    format!(
                        " (the `{}` on line {opened} may lack its own: the `end` on line {closed} is indented less)",
                        text_of(opener)
                    )
                });
                SyntaxError {
                    message: message + &hint.unwrap_or_default(),
                    span: lexer.end_of_text(),
                    incomplete: true,
                }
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

/// The first keyword whose `end` starts a line and is indented less than it is, and that `end`.
fn outdented_end(source: Source) -> Option<(Span, Span)> {
    let text = source.text();
    let line_before = |span: Span| text[..span.start as usize].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let indentation = |line: &[u8]| line.len() - line.trim_ascii_start().len();
    let mut lexer = Lexer::new(text, 0..text.len(), source.encoding(), &|_| true);
    loop {
        let token = lexer.next()?.ok()?;
        let mut before = text[..token.span.start as usize].iter().rev().skip_while(|byte| matches!(byte, b' ' | b'\t'));
        if token.kind == Kind::End && before.next() == Some(&b'\n') {
            let opener = lexer.last_closed_opener()?;
            if line_before(token.span).len() < indentation(line_before(opener)) {
                return Some((opener, token.span));
            }
        }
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
