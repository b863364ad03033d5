//! Syntax colouring and bracket matching, from the lexer's tokens.

use std::fmt::Write;

use crate::syntax::lexer::{Kind, Token};

use super::draft::{Draft, range_of};

const KEYWORD: &str = "35";
const STRING: &str = "32";
const NUMBER: &str = "34";
const SYMBOL: &str = "33";
const CONSTANT: &str = "36";
const DEFINITION: &str = "1";
const COMMENT: &str = "2";
const MATCHING_BRACKET: &str = "1;7";

fn style(token: Token, text: &str) -> Option<&'static str> {
    use Kind::*;
    match token.kind {
        StringOpen | LiteralOpen | Text | LiteralClose | LabelClose | Character => Some(STRING),
        Symbol | SymbolOpen | Label => Some(SYMBOL),
        Number | ValueKeyword => Some(NUMBER),
        Constant | InstanceVariable | ClassVariable | GlobalVariable => Some(CONSTANT),
        MethodName => Some(DEFINITION),
        Identifier => None,
        _ => text.starts_with(char::is_alphabetic).then_some(KEYWORD),
    }
}

fn paint(out: &mut String, text: &str, style: Option<&str>) {
    let _ = match style {
        Some(style) => write!(out, "\x1b[{style}m{text}\x1b[0m"),
        None => out.write_str(text),
    };
}

/// What lies between two tokens: white space and comments.
fn paint_gap(out: &mut String, gap: &str) {
    for line in gap.split_inclusive('\n') {
        let (space, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
        out.push_str(space);
        paint(out, comment, (!comment.is_empty()).then_some(COMMENT));
    }
}

/// The draft in colour. The partner of a bracket at or just before `cursor` stands out.
pub fn colour(draft: &Draft, cursor: Option<usize>) -> String {
    let is_bracket = |span| matches!(draft.text_of(span), "(" | ")" | "[" | "]" | "{" | "}" | "#{");
    let ends =
        || draft.pairs.iter().flat_map(|&(open, close)| [(open, close), (close, open)]).filter(|end| is_bracket(end.0));
    let at_cursor = ends().find(|(near, _)| cursor == Some(near.start as usize));
    let partner = at_cursor.or_else(|| ends().find(|(near, _)| cursor == Some(near.end as usize))).map(|(_, far)| far);

    let (mut out, mut done) = (String::new(), 0);
    for &token in &draft.tokens {
        let range = range_of(token.span);
        let (Some(gap), Some(text)) = (draft.text.get(done..range.start), draft.text.get(range.clone())) else {
            continue;
        };
        paint_gap(&mut out, gap);
        paint(&mut out, text, if partner == Some(token.span) { Some(MATCHING_BRACKET) } else { style(token, text) });
        done = range.end;
    }
    paint_gap(&mut out, &draft.text[done..]);
    out
}
