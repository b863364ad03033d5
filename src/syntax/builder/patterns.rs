//! Pattern matching.

use super::{Builder, Nodes, constant_value};
use crate::object::Sym;
use crate::object::node::{Node, NodeKind, Span, ast};
use crate::syntax::lexer::{Kind, Token, is_local_name};

/// One of the comma-separated parts of an array or hash pattern.
#[derive(Clone, Copy)]
pub enum PatternItem {
    /// A pattern or a `Splat`.
    Positional(Node),
    Pair(Node, Node),
    /// `**name`.
    Rest(Node),
    /// `**`, or `**nil` if `exact`.
    UnnamedRest {
        span: Span,
        exact: bool,
    },
}

impl PatternItem {
    fn span(self) -> Span {
        match self {
            PatternItem::Positional(node) | PatternItem::Pair(node, _) | PatternItem::Rest(node) => node.span(),
            PatternItem::UnnamedRest { span, .. } => span,
        }
    }

    fn positional(self) -> Option<Node> {
        if let PatternItem::Positional(node) = self { Some(node) } else { None }
    }
}

fn is_splat(node: &Node) -> bool {
    node.kind() == NodeKind::Splat
}

impl Builder<'_> {
    pub fn open_pattern(&mut self, keyword: Token) -> Token {
        self.pattern_variables.push(None);
        keyword
    }

    /// A whole pattern, which needs no brackets around its items.
    pub fn top_pattern(&mut self, items: Vec<PatternItem>) -> Node {
        while let Some(Some(_)) = self.pattern_variables.pop() {}
        match items[..] {
            [PatternItem::Positional(only)] if !is_splat(&only) => only,
            [PatternItem::Positional(first), ..] => self.array_pattern(None, first.span(), &items),
            _ => self.hash_pattern(None, items[0].span(), &items),
        }
    }

    pub fn add_pattern_item(&mut self, mut items: Vec<PatternItem>, item: PatternItem) -> Vec<PatternItem> {
        items.push(item);
        items
    }

    /// A comma after the last item of an array pattern stands for `*`.
    pub fn pattern_comma(&mut self, mut items: Vec<PatternItem>, comma: Token) -> Vec<PatternItem> {
        match items.last() {
            Some(PatternItem::Positional(_)) => items.push(PatternItem::Positional(self.splat_target(comma, None))),
            Some(PatternItem::Pair(..)) => {}
            _ => _ = self.reject(comma.span, "unexpected pattern after a `**` pattern"),
        }
        items
    }

    pub fn bracketed_pattern(&mut self, constant: Option<Node>, open: Token, items: Vec<PatternItem>) -> Node {
        let has_keys = items.first().is_some_and(|item| item.positional().is_none());
        if open.kind == Kind::Brace || (has_keys && constant.is_some()) {
            self.hash_pattern(constant, open.span, &items)
        } else {
            self.array_pattern(constant, open.span, &items)
        }
    }

    fn array_pattern(&mut self, constant: Option<Node>, span: Span, items: &[PatternItem]) -> Node {
        if let Some(item) = items.iter().find(|item| item.positional().is_none()) {
            return self.reject(item.span(), "unexpected key in an array pattern; a hash pattern needs braces here");
        }
        let nodes: Nodes = items.iter().filter_map(|item| item.positional()).collect();
        let unbracketed = match &nodes[..] {
            [first, middle @ .., last] if is_splat(first) && is_splat(last) && !middle.is_empty() => {
                middle.iter().find(|node| is_splat(node))
            }
            all => all.iter().filter(|node| is_splat(node)).nth(1),
        };
        if let Some(extra) = unbracketed {
            return self.reject(extra.span(), "unexpected multiple '*' rest patterns in an array pattern");
        }
        ast::PatternArray::new(self.space, span, constant, &nodes).into()
    }

    fn hash_pattern(&mut self, constant: Option<Node>, span: Span, items: &[PatternItem]) -> Node {
        let (mut entries, mut rest, mut is_exact) = (Vec::new(), None, items.is_empty());
        for (index, &item) in items.iter().enumerate() {
            match item {
                PatternItem::Pair(key, _)
                    if entries.iter().step_by(2).any(|&other| self.is_same_literal(key, other)) =>
                {
                    return self.reject(key.span(), "duplicated key name");
                }
                PatternItem::Pair(key, pattern) => entries.extend([key, pattern]),
                PatternItem::Positional(node) => {
                    return self.reject(node.span(), "unexpected pattern; expected a key in the hash pattern");
                }
                _ if index + 1 < items.len() => {
                    return self.reject(items[index + 1].span(), "unexpected pattern after a `**` pattern");
                }
                PatternItem::Rest(target) => rest = Some(target),
                PatternItem::UnnamedRest { exact, .. } => is_exact = exact,
            }
        }
        ast::PatternHash::new(self.space, span, constant, rest, is_exact, &entries).into()
    }

    /// `*` or `**`, with or without a name.
    pub fn pattern_rest(&mut self, sigil: Token, name: Option<Token>) -> PatternItem {
        let target = name
            .filter(|name| name.kind == Kind::Identifier)
            .map(|name| self.pattern_variable(name.span, self.text(name)));
        match (target, name) {
            _ if sigil.kind == Kind::Splat => PatternItem::Positional(self.splat_target(sigil, target)),
            (Some(target), _) => PatternItem::Rest(target),
            (None, Some(keyword)) if self.text(keyword) != b"nil" => {
                PatternItem::Rest(self.reject(keyword.span, "expected a name or nil after `**`"))
            }
            (None, _) => PatternItem::UnnamedRest { span: sigil.span, exact: name.is_some() },
        }
    }

    pub fn pattern_pair(&mut self, key: Node, pattern: Option<Node>) -> PatternItem {
        let span = key.span();
        let name = constant_value(key).and_then(|value| value.cast::<Sym>()).map(|name| self.space.name_of(name));
        let pattern = match (name, pattern) {
            (None, _) => self.reject(span, "symbol literal with interpolation is not allowed"),
            (_, Some(pattern)) => pattern,
            (Some(name), None) if !is_local_name(name, self.encoding) => {
                self.reject(span, "key must be valid as local variables")
            }
            (Some(name), None) => {
                ast::PatternBind::new(self.space, span, None, self.pattern_variable(span, name)).into()
            }
        };
        PatternItem::Pair(key, pattern)
    }

    pub fn pattern_binding(&mut self, pattern: Option<Node>, name: Token) -> Node {
        ast::PatternBind::new(self.space, name.span, pattern, self.pattern_variable(name.span, self.text(name))).into()
    }

    /// The variables that the current pattern has bound, latest first.
    fn bound_variables(&self) -> impl Iterator<Item = (Sym, Span)> {
        self.pattern_variables.iter().rev().map_while(|&variable| variable)
    }

    fn pattern_variable(&mut self, span: Span, name: &[u8]) -> Node {
        if !name.starts_with(b"_") {
            let symbol = self.intern(name);
            if self.bound_variables().any(|(bound, _)| bound == symbol) {
                self.reject(span, "duplicated variable name");
            }
            self.pattern_variables.push(Some((symbol, span)));
        }
        self.assignable_local(span, name)
    }

    pub fn pattern_alternative(&mut self, left: Node, bar: Token, right: Node) -> Node {
        let latest = self.bound_variables().next();
        if let Some((name, span)) = latest.filter(|(_, span)| span.start >= left.span().start) {
            self.reject(
                span,
                format!(
                    "variable capture in alternative pattern; illegal variable in alternative pattern ({})",
                    self.space.text_of(name)
                ),
            );
        }
        let span = Span { start: left.span().start, end: bar.span.end };
        ast::PatternAlternative::new(self.space, span, left, right).into()
    }

    pub fn pinned_local(&mut self, name: Token) -> Node {
        self.read_local(name)
            .unwrap_or_else(|| self.reject(name.span, format!("{}: no such local variable", self.shown(name.span))))
    }

    pub fn in_clause(&mut self, keyword: Token, pattern: Node, guard: Option<(Token, Node)>, body: Node) -> Node {
        let is_unless = guard.is_some_and(|(keyword, _)| self.text(keyword) == b"unless");
        let guard = guard.map(|(_, condition)| self.condition(condition));
        ast::InClause::new(self.space, keyword.span, pattern, guard, is_unless, body).into()
    }

    pub fn case_in(&mut self, keyword: Token, subject: Option<Node>, clauses: Nodes, otherwise: Option<Node>) -> Node {
        let Some(subject) = subject else { return self.reject(keyword.span, "expected a value to match after `case`") };
        ast::CaseIn::new(self.space, keyword.span, self.value(subject), otherwise, &clauses).into()
    }

    /// `value => pattern`.
    pub fn required_match(&mut self, subject: Node, rocket: Token, pattern: Node) -> Node {
        let clause = self.in_clause(rocket, pattern, None, self.nil(rocket.span));
        self.case_in(rocket, Some(subject), super::list(clause), None)
    }

    /// `value in pattern`.
    pub fn tested_match(&mut self, subject: Node, keyword: Token, pattern: Node) -> Node {
        let clause = self.in_clause(keyword, pattern, None, self.literal(keyword.span, true));
        self.case_in(keyword, Some(subject), super::list(clause), Some(self.literal(keyword.span, false)))
    }
}
