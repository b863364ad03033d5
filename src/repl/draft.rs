//! What the lexer and the parser say about an entry that is still being typed.

use std::cell::RefCell;
use std::ops::Range;

use crate::object::Space;
use crate::object::node::{Origin, Span};
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::syntax::{self, Options};
use crate::text::Encoding;

const INDENT: usize = 2;

/// The commands that are followed by code.
const CODE_COMMANDS: [&str; 2] = ["ast ", "measure "];
/// The commands that are followed by a name or a path, which may look like the start of something longer.
const ONE_LINE_COMMANDS: [&str; 3] = ["edit ", "history ", "cd "];

pub fn range_of(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

/// Whether `text` should be run, or else needs more lines. `locals` are the variables it can see.
pub fn is_complete(text: &str, locals: &[String]) -> bool {
    // A heap of its own keeps the nodes of drafts out of the one that the user is watching.
    let space = Space::new(std::ptr::null());
    let parse = |text: String, outer_scopes: &[_]| {
        let source = space.new_source(text.into_bytes(), b"draft", 1, Origin::Program);
        syntax::parse(&space, source, &Options { outer_scopes, ..Options::default() })
    };
    let outer =
        parse(locals.iter().flat_map(|name| [name, " = nil\n"]).collect(), &[]).ok().map(|program| program.scope);
    let is_cut_short = |code: &str| parse(format!("{code}\n"), outer.as_slice()).err().map(|error| error.incomplete);
    let command_code = CODE_COMMANDS.iter().find_map(|command| text.strip_prefix(command));
    let is_name_or_path = |argument: &str| !argument.contains(['\n', '=', '{', '(']) && !argument.ends_with(" do");
    let is_variable = |command: &str| locals.iter().any(|local| local == command.trim_end());
    let is_one_line = |command: &&str| text.strip_prefix(command).is_some_and(is_name_or_path) && !is_variable(command);
    text.starts_with("show_source ")
        || Draft::read(text, locals).ends_in_increment()
        || ONE_LINE_COMMANDS.iter().any(is_one_line)
        || (is_cut_short(text) != Some(true) && command_code.and_then(is_cut_short) != Some(true))
}

/// The tokens of a text, as far as it can be read.
pub struct Draft<'a> {
    pub text: &'a str,
    /// In the order of the text.
    pub tokens: Vec<Token>,
    /// Each token that opens a construct, with the one that closes it.
    pub pairs: Vec<(Span, Span)>,
    /// The opening of the innermost construct that is not closed.
    pub unclosed: Option<Span>,
    /// Whether the text ends inside a literal or an embedded document.
    pub ends_in_literal: bool,
}

impl<'a> Draft<'a> {
    pub fn read(text: &'a str, locals: &[String]) -> Draft<'a> {
        let assigned = RefCell::new(Vec::new());
        let is_local =
            |name: &[u8]| locals.iter().any(|local| local.as_bytes() == name) || assigned.borrow().contains(&name);
        let mut lexer = Lexer::new(text.as_bytes(), 0..text.len(), Encoding::UTF_8, &is_local);
        let (mut tokens, mut pairs) = (Vec::<Token>::new(), Vec::new());
        let ends_in_literal = loop {
            let depth = lexer.depth();
            let token = match lexer.next() {
                Some(Ok(token)) => token,
                Some(Err(error)) => break error.incomplete && !text[range_of(error.span)].starts_with('\\'),
                None => break false,
            };
            if let Some(name) = tokens.last().filter(|name| name.kind == Kind::Identifier && token.kind == Kind::Assign)
            {
                assigned.borrow_mut().push(&text.as_bytes()[range_of(name.span)]);
            }
            if lexer.depth() < depth && token.kind != Kind::Assign {
                pairs.extend(lexer.last_closed_opener().map(|opener| (opener, token.span)));
            }
            tokens.push(token);
        };
        tokens.sort_by_key(|token| token.span.start);
        Draft { text, tokens, pairs, unclosed: lexer.innermost_opener(), ends_in_literal }
    }

    pub fn ends_in_semicolon(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.kind == Kind::Terminator && self.text_of(last.span) == ";")
    }

    /// Ruby would wait for an operand after `x++`, but the user is better served by the error.
    fn ends_in_increment(&self) -> bool {
        let [.., first, second] = self.tokens[..] else { return false };
        let signs = self.text_of(Span { start: first.span.start, end: second.span.end });
        self.unclosed.is_none() && first.kind == Kind::Binary && matches!(signs, "++" | "--")
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        self.text.get(range_of(span)).unwrap_or_default()
    }
}

/// Whether a line starts by closing a construct or one of its clauses.
pub fn starts_with_closer(line: &str) -> bool {
    let word = line.trim_start().split(|character: char| !character.is_alphanumeric() && character != '_').next();
    let is_keyword = matches!(word, Some("end" | "else" | "elsif" | "when" | "in" | "rescue" | "ensure"));
    is_keyword || line.trim_start().starts_with([')', ']', '}'])
}

/// How many spaces should start `line`, which follows the whole lines `before`. The first line starts
/// `margin` columns in, after the prompt. A line inside a literal is left alone.
pub fn indentation(before: &str, line: &str, margin: usize, locals: &[String]) -> Option<usize> {
    let draft = Draft::read(before, locals);
    if draft.ends_in_literal || line.starts_with("=begin") {
        return None;
    }
    let opened_at = draft.unclosed.map(|opener| {
        let start = before[..opener.start as usize].rfind('\n').map_or(0, |index| index + 1);
        before[start..].chars().take_while(|&character| character == ' ').count() + if start == 0 { margin } else { 0 }
    });
    if starts_with_closer(line) {
        return Some(opened_at.unwrap_or(margin));
    }
    let is_cut = |last: &Token| match last.kind {
        Kind::Comma => draft.unclosed.is_none_or(|opener| !matches!(draft.text_of(opener), "(" | "[" | "{")),
        kind => matches!(
            kind,
            Kind::Dot
                | Kind::Assign
                | Kind::OperatorAssign
                | Kind::Binary
                | Kind::And
                | Kind::Or
                | Kind::ShiftLeft
                | Kind::Question
                | Kind::Colon
        ),
    };
    let continues =
        draft.tokens.last().is_some_and(is_cut) || before.ends_with("\\\n") || line.trim_start().starts_with('.');
    Some(opened_at.map_or(margin, |width| width + INDENT) + if continues { INDENT } else { 0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completeness_depends_on_which_names_are_variables() {
        assert!(is_complete("x /2", &["x".to_owned()]));
        assert!(!is_complete("x /2", &[]));
    }

    #[test]
    fn an_entry_that_no_more_text_could_mend_is_complete() {
        assert!(is_complete("def f)", &[]));
        assert!(!is_complete("ast if x", &[]));
    }

    #[test]
    fn lines_are_indented_from_the_line_that_opened_their_construct() {
        let cases = [
            ("def f\n", "", Some(5)),
            ("def f\n     g(h do\n", "x", Some(7)),
            ("def f\n     if x\n", "else", Some(5)),
            ("def f\n", "ending", Some(5)),
            ("[1,\n", "]", Some(3)),
            ("x = 1 +\n", "", Some(5)),
            ("x.\n", "", Some(5)),
            ("if x\n     <<A\n", "end", None),
            ("'a\n", "", None),
        ];
        for (before, line, expected) in cases {
            assert_eq!(indentation(before, line, 3, &[]), expected, "{before}{line}");
        }
    }
}
