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
    /// The calls that lead from the subject to the receiver of that name.
    pub calls: Vec<Step<'a>>,
}

/// A call in a chain. A part that it lacks is empty.
#[derive(PartialEq, Debug)]
pub struct Step<'a> {
    name: &'a str,
    arguments: &'a str,
    block: &'a str,
}

impl Request<'_> {
    /// The arguments of `Balas::REPL#complete`.
    pub fn words(&self) -> Vec<String> {
        let calls = self.calls.iter().flat_map(|call| [call.name, call.arguments, call.block]);
        [self.topic, self.subject, self.prefix].into_iter().chain(calls).map(str::to_owned).collect()
    }
}

/// The topic and the subject for a receiver that could be anything.
const UNKNOWN: (&str, &str) = ("instance_methods_of", "");

pub fn request<'a>(text: &'a str, locals: &[String]) -> Option<Request<'a>> {
    let whole = Draft::read(text, locals);
    if whole.ends_in_literal {
        let open = whole.unclosed?;
        let function =
            whole.tokens.iter().rfind(|token| token.span.end <= open.start && token.kind != Kind::CallParen)?;
        let subject = Some(whole.text_of(function.span))
            .filter(|name| matches!(*name, "require" | "require_relative" | "load"))?;
        return Some(Request { topic: "paths", subject, prefix: &text[open.end as usize..], calls: Vec::new() });
    }
    let stem = text.strip_suffix(['?', '!']).unwrap_or(text);
    let before = stem
        .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_')
        .trim_end_matches(['$', '@']);
    let (draft, prefix) = (Draft::read(before, locals), &text[before.len()..]);
    let mut calls = Vec::new();
    let (topic, subject) = match &draft.tokens[..] {
        _ if before.ends_with("&:") => UNKNOWN,
        [chain @ .., dot] if dot.kind == Kind::Dot => start_of_chain(&draft, chain, &mut calls).unwrap_or(UNKNOWN),
        [receiver @ .., colons] if colons.kind == Kind::DoubleColon => ("members", receiver_of(&draft, receiver)?.1),
        [.., colons] if colons.kind == Kind::LeadingDoubleColon => ("members", "Object"),
        _ => ("names", ""),
    };
    calls.reverse();
    Some(Request { topic, subject, prefix, calls })
}

/// Takes the calls that `tokens` end in, last first, and answers the receiver of the first.
fn start_of_chain<'a>(
    draft: &Draft<'a>,
    mut tokens: &[Token],
    calls: &mut Vec<Step<'a>>,
) -> Option<(&'static str, &'a str)> {
    loop {
        if let Some(arguments) = take_group(draft, &mut tokens, &[Kind::IndexBracket]) {
            calls.push(Step { name: "[]", arguments, block: "" });
            continue;
        }
        let block = take_group(draft, &mut tokens, &[Kind::BlockBrace, Kind::Do]);
        let arguments = take_group(draft, &mut tokens, &[Kind::CallParen]);
        let step = |name: &Token| Step {
            name: draft.text_of(name.span),
            arguments: arguments.unwrap_or_default(),
            block: block.unwrap_or_default(),
        };
        match tokens {
            [receiver @ .., dot, name] if dot.kind == Kind::Dot => {
                calls.push(step(name));
                tokens = receiver;
            }
            [.., name] if block.is_some() || arguments.is_some() => {
                calls.push(step(name));
                return Some(("methods_of", "self"));
            }
            _ => return receiver_of(draft, tokens),
        }
    }
}

/// If `tokens` end in a construct that one of `kinds` opened, takes it off them and answers the text inside it.
fn take_group<'a>(draft: &Draft<'a>, tokens: &mut &[Token], kinds: &[Kind]) -> Option<&'a str> {
    let index = opener_of_last(draft, tokens).filter(|&index| kinds.contains(&tokens[index].kind))?;
    let inside = draft.text.get(tokens[index].span.end as usize..tokens.last()?.span.start as usize)?;
    *tokens = &tokens[..index];
    Some(inside)
}

/// The index of the token that the last one closes.
fn opener_of_last(draft: &Draft, tokens: &[Token]) -> Option<usize> {
    let last = tokens.last()?;
    let (open, _) = draft.pairs.iter().find(|(_, close)| *close == last.span)?;
    tokens.iter().rposition(|token| token.span == *open)
}

/// The receiver that `tokens` end in, if it is a name or a literal.
fn receiver_of<'a>(draft: &Draft<'a>, tokens: &[Token]) -> Option<(&'static str, &'a str)> {
    let (&last, before) = tokens.split_last()?;
    let text = draft.text_of(last.span);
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
        _ => class_of_literal(draft, &tokens[opener_of_last(draft, tokens)?..])?,
    };
    Some(("instance_methods_of", class))
}

/// The class of a literal in brackets or quotes, and that of its elements if its first shows it.
fn class_of_literal(draft: &Draft, tokens: &[Token]) -> Option<&'static str> {
    let [open, first, ..] = tokens else { return None };
    let is_integer = draft.text_of(first.span).bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    let is_range = open.kind == Kind::Paren && tokens.iter().any(|token| token.kind == Kind::Range);
    Some(match (open.kind, first.kind) {
        (Kind::StringOpen | Kind::SymbolOpen | Kind::LiteralOpen, _) => {
            match Quote::of(draft.text_of(open.span).as_bytes()).kind {
                QuoteKind::String | QuoteKind::Command => "String",
                QuoteKind::Symbol => "Symbol",
                QuoteKind::Regexp => "Regexp",
                QuoteKind::Words => "Array[String]",
                QuoteKind::Symbols => "Array[Symbol]",
            }
        }
        (Kind::Paren, Kind::Number) if is_range && is_integer => "Range[Integer]",
        (Kind::Paren, _) if is_range => "Range",
        (Kind::Bracket, Kind::Number) if is_integer => "Array[Integer]",
        (Kind::Bracket, Kind::StringOpen) => "Array[String]",
        (Kind::Bracket, Kind::Symbol) => "Array[Symbol]",
        (Kind::Bracket, _) => "Array",
        (Kind::Brace, _) => "Hash",
        (Kind::LambdaBrace | Kind::LambdaDo, _) => "Proc",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tokens_before_the_cursor_decide_the_request() {
        let cases: [(&str, &[&str]); 12] = [
            ("1 + $std", &["names", "", "$std"]),
            ("puts x.empty?", &["methods_of", "x", "empty?"]),
            ("p A::B.", &["methods_of", "A::B", ""]),
            ("A::B::C", &["members", "A::B", "C"]),
            ("[1, 'a'].fi", &["instance_methods_of", "Array[Integer]", "fi"]),
            ("\"#{1.5.fl", &["instance_methods_of", "Float", "fl"]),
            ("(1..2).st", &["instance_methods_of", "Range[Integer]", "st"]),
            ("require('a/b", &["paths", "require", "a/b"]),
            ("a.b(1) { 2 }.c", &["methods_of", "a", "c", "b", "1", " 2 "]),
            ("a[:k].b.", &["methods_of", "a", "", "[]", ":k", "", "b", "", ""]),
            ("a(1).b", &["methods_of", "self", "b", "a", "1", ""]),
            ("(a + b).c", &["instance_methods_of", "", "c"]),
        ];
        for (text, words) in cases {
            assert_eq!(request(text, &[]).unwrap().words(), words, "{text}");
        }
    }

    #[test]
    fn nothing_completes_the_text_of_a_string() {
        assert_eq!(request("puts 'a", &[]), None);
    }
}
