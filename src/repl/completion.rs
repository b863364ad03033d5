//! Works out from the tokens before the cursor what kind of name is being typed.

use crate::syntax::lexer::{Kind, Quote, QuoteKind, Token};

use super::draft::Draft;

/// A question for `Balas::REPL::Completion`.
#[derive(PartialEq, Debug)]
pub struct Request<'a> {
    /// The method that lists the candidates.
    pub topic: &'static str,
    /// The variable, constant path or class whose names are wanted.
    pub subject: &'a str,
    /// What has been typed of the name.
    pub prefix: &'a str,
}

pub fn request<'a>(text: &'a str, locals: &[String]) -> Option<Request<'a>> {
    let whole = Draft::read(text, locals);
    if whole.ends_in_literal {
        let open = whole.unclosed?;
        let function =
            whole.tokens.iter().rfind(|token| token.span.end <= open.start && token.kind != Kind::CallParen)?;
        let subject = Some(whole.text_of(function.span))
            .filter(|name| matches!(*name, "require" | "require_relative" | "load"))?;
        return Some(Request { topic: "paths", subject, prefix: &text[open.end as usize..] });
    }
    let stem = text.strip_suffix(['?', '!']).unwrap_or(text);
    let before = stem
        .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_')
        .trim_end_matches(['$', '@']);
    let (draft, prefix) = (Draft::read(before, locals), &text[before.len()..]);
    let (topic, subject) = match &draft.tokens[..] {
        [receiver @ .., dot] if dot.kind == Kind::Dot => receiver_of(&draft, receiver)?,
        [receiver @ .., colons] if colons.kind == Kind::DoubleColon => ("members", receiver_of(&draft, receiver)?.1),
        [.., colons] if colons.kind == Kind::LeadingDoubleColon => ("members", "Object"),
        _ => ("names", ""),
    };
    Some(Request { topic, subject, prefix })
}

/// The receiver that `tokens` end in, if it is a name or a literal.
fn receiver_of<'a>(draft: &Draft<'a>, tokens: &[Token]) -> Option<(&'static str, &'a str)> {
    let (&last, before) = tokens.split_last()?;
    let text = draft.text_of(last.span);
    let opener = || {
        let (open, _) = draft.pairs.iter().find(|(_, close)| *close == last.span)?;
        before.iter().rfind(|token| token.span == *open)
    };
    let class = match last.kind {
        Kind::Identifier if before.last().is_some_and(|dot| matches!(dot.kind, Kind::Dot | Kind::DoubleColon)) => {
            return None;
        }
        Kind::Identifier | Kind::InstanceVariable | Kind::GlobalVariable | Kind::ValueKeyword => {
            return Some(("methods_of", text));
        }
        Kind::Constant => {
            let path = tokens.iter().rev().take_while(|token| matches!(token.kind, Kind::Constant | Kind::DoubleColon));
            return Some(("methods_of", &draft.text[path.last()?.span.start as usize..last.span.end as usize]));
        }
        Kind::Number if text.ends_with('i') => "Complex",
        Kind::Number if text.ends_with('r') => "Rational",
        Kind::Number if text.contains(['.', 'e', 'E']) && !text.contains(['x', 'X']) => "Float",
        Kind::Number => "Integer",
        Kind::Symbol => "Symbol",
        Kind::Character => "String",
        Kind::LiteralClose => match Quote::of(draft.text_of(opener()?.span).as_bytes()).kind {
            QuoteKind::String | QuoteKind::Command => "String",
            QuoteKind::Symbol => "Symbol",
            QuoteKind::Regexp => "Regexp",
            QuoteKind::Words | QuoteKind::Symbols => "Array",
        },
        _ => match (opener()?, before) {
            (open, [.., paren, _, dots, _])
                if open.kind == Kind::Paren && paren.span == open.span && dots.kind == Kind::Range =>
            {
                "Range"
            }
            (Token { kind: Kind::Bracket, .. }, _) => "Array",
            (Token { kind: Kind::Brace, .. }, _) => "Hash",
            (Token { kind: Kind::LambdaBrace | Kind::LambdaDo, .. }, _) => "Proc",
            _ => return None,
        },
    };
    Some(("instance_methods_of", class))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tokens_before_the_cursor_decide_the_request() {
        let cases = [
            ("1 + $std", "names", "", "$std"),
            ("puts x.empty?", "methods_of", "x", "empty?"),
            ("p A::B.", "methods_of", "A::B", ""),
            ("A::B::C", "members", "A::B", "C"),
            ("[1, 'a'].fi", "instance_methods_of", "Array", "fi"),
            ("\"#{1.5.fl", "instance_methods_of", "Float", "fl"),
            ("(1..2).st", "instance_methods_of", "Range", "st"),
            ("require('a/b", "paths", "require", "a/b"),
        ];
        for (text, topic, subject, prefix) in cases {
            assert_eq!(request(text, &[]), Some(Request { topic, subject, prefix }), "{text}");
        }
    }

    #[test]
    fn the_result_of_a_call_is_unknown() {
        for text in ["a.b.", "a(1).", "a[1].", "a { }.", "puts 'a"] {
            assert_eq!(request(text, &[]), None, "{text}");
        }
    }
}
