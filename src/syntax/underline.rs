//! What an error report underlines. A node knows only where its own token is, so the rest of a call is found by
//! reading its text again.

use super::excerpt::line_around;
use super::lexer::{Kind, Lexer, Token, is_name_byte};
use crate::object::Space;
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind, Note, Source, Span};

/// The name of a call, a constant or a `def`, with the dot before it, or what opens a block.
pub fn name_span(space: &Space, source: Source, node: Node) -> Option<Span> {
    let span = node.span();
    match node.kind() {
        NodeKind::Constant => Some(span),
        NodeKind::ScopedConstant => Some(with_dot(source, span)),
        NodeKind::Call => call_name(space, source, node.cast()?),
        NodeKind::Scope => {
            let mut tokens = line_of_tokens(source, span.start).into_iter().map(|(token, _)| token);
            match node.cast::<ast::Scope>()?.kind() {
                ScopeKind::Method => Some(with_dot(source, tokens.find(|token| token.kind == Kind::MethodName)?.span)),
                ScopeKind::Block => Some(tokens.next()?.span),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The arguments of a call, as far as they are on one line.
pub fn arguments_span(space: &Space, source: Source, node: Node) -> Option<Span> {
    let call = node.cast::<ast::Call>()?;
    let name = written_name(space, source, call)?;
    let last_end = furthest_end(call.arguments())?;
    let is_index = name == b"[";
    let has_parentheses = is_name_byte(name[0]) && source.text().get(node.span().end as usize) == Some(&b'(');
    let tokens = line_of_tokens(source, if is_index { node.span().start } else { node.span().end });

    let is_setter = node.has(Note::SETTER);
    let opening = usize::from(is_index || has_parentheses || is_setter);
    let outer_depth = usize::from((is_index || has_parentheses) && !is_setter);
    let tokens = tokens.get(opening..)?;
    let is_last = |index: &usize| {
        let (token, depth) = tokens[*index];
        let opens_list = tokens.get(index + 1).is_some_and(|(next, _)| next.kind == Kind::CallParen);
        token.span.end >= last_end && depth <= outer_depth && !opens_list
    };
    let last = (0..tokens.len()).find(is_last).or(tokens.len().checked_sub(1))?;
    Some(Span { start: tokens[0].0.span.start, end: tokens[last].0.span.end })
}

fn call_name(space: &Space, source: Source, call: ast::Call) -> Option<Span> {
    let name = written_name(space, source, call)?;
    let mut span = call.span();
    if name == b"[" {
        let tokens = line_of_tokens(source, span.start);
        span.end = tokens.iter().find(|(_, depth)| *depth == 0).or(tokens.last())?.0.span.end;
    } else if name.len() > space.name_of(call.name()).len() {
        // The operator of `+=` and its kin.
        span.end -= 1;
    } else if call.receiver().span() != span {
        span = with_dot(source, span);
    }
    if call.has(Note::SETTER)
        && let Some((sign, _)) = line_of_tokens(source, span.end).first().filter(|(sign, _)| sign.kind == Kind::Assign)
    {
        span.end = sign.span.end;
    }
    Some(span)
}

/// The token that names the method, unless the parser made the call up, as it does for `for`.
fn written_name(space: &Space, source: Source, call: ast::Call) -> Option<Vec<u8>> {
    let written = source.text().get(call.span().start as usize..call.span().end as usize)?;
    let name = space.name_of(call.name());
    let is_named = match name.strip_prefix(written) {
        Some(rest) => matches!(rest, b"" | b"=" | b"@" | b"]" | b"]="),
        None => written.strip_suffix(b"=") == Some(name),
    };
    (is_named && !written.is_empty()).then(|| written.to_vec())
}

/// Takes in a `.`, `&.` or `::` that comes before `span` on its line.
fn with_dot(source: Source, span: Span) -> Span {
    let Some(before) = source.text().get(..span.start as usize) else { return span };
    let line = line_around(before, before.len());
    let trimmed = before[line.clone()].trim_ascii_end();
    match [&b"&."[..], b"::", b"."].into_iter().find_map(|dot| trimmed.strip_suffix(dot)) {
        Some(rest) => Span { start: (line.start + rest.len()) as u32, ..span },
        None => span,
    }
}

/// Where the last token that any of these trees knows of ends.
fn furthest_end(trees: &[Node]) -> Option<u32> {
    let mut waiting = trees.to_vec();
    let mut furthest = None;
    while let Some(node) = waiting.pop() {
        furthest = furthest.max(Some(node.span().end));
        waiting.extend(node.each_child());
    }
    furthest
}

/// The first token from `offset` and the others on its line, each with how many constructs are open after it.
fn line_of_tokens(source: Source, offset: u32) -> Vec<(Token, usize)> {
    let text = source.text();
    let mut lexer = Lexer::new(text, text.len().min(offset as usize)..text.len(), source.encoding(), &|_| true);
    let mut tokens = Vec::new();
    let mut line_end = None;
    while let Some(Ok(token)) = lexer.next() {
        let start = token.span.start as usize;
        if start >= *line_end.get_or_insert_with(|| line_around(text, start).end) {
            break;
        }
        tokens.push((token, lexer.depth()));
    }
    tokens
}
