//! Folds a chain of operators by precedence.
//!
//! Everything that waits for a value on its right is a link: `a +`, `-`, `a =`, `c ? x :` and
//! `def f =`. A new infix link first completes the waiting links that bind tighter than it does.

use super::{Builder, Nodes};
use crate::object::node::{Node, Span, ast};
use crate::syntax::lexer::{Kind, Token};

/// Where a chain's links start on the builder's stack.
#[derive(Clone, Copy)]
pub struct Chain(usize);

/// An operator that waits for its right side.
#[derive(Clone, Copy)]
pub struct Link {
    token: Token,
    role: Role,
}

#[derive(Clone, Copy)]
enum Role {
    Prefix,
    Infix { left: Node },
    Assignment { target: Node },
    Ternary { condition: Node, then: Node },
    EndlessDef,
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Assignment,
    Rescue,
    Defined,
    Ternary,
    Range,
    Or,
    And,
    Equality,
    Comparison,
    BitOr,
    BitAnd,
    Shift,
    Sum,
    Product,
    Negation,
    Power,
    Not,
}

impl Link {
    pub fn prefix(token: Token) -> Link {
        Link { token, role: Role::Prefix }
    }

    pub fn infix(left: Node, token: Token) -> Link {
        Link { token, role: Role::Infix { left } }
    }

    pub fn assignment(target: Node, token: Token) -> Link {
        Link { token, role: Role::Assignment { target } }
    }

    pub(super) fn endless_def(token: Token) -> Link {
        Link { token, role: Role::EndlessDef }
    }
}

impl Builder<'_> {
    fn precedence(&self, link: Link) -> Precedence {
        let is_prefix = matches!(link.role, Role::Prefix);
        match (link.token.kind, self.text(link.token)) {
            (Kind::Assign | Kind::OperatorAssign, _) => Precedence::Assignment,
            (Kind::AssignmentRescue, _) => Precedence::Rescue,
            (Kind::Defined, _) => Precedence::Defined,
            (Kind::Question, _) => Precedence::Ternary,
            (Kind::Range | Kind::LeadingRange, _) => Precedence::Range,
            (_, b"-") if is_prefix => Precedence::Negation,
            _ if is_prefix => Precedence::Not,
            (_, b"||") => Precedence::Or,
            (_, b"&&") => Precedence::And,
            (_, b"<" | b"<=" | b">" | b">=") => Precedence::Comparison,
            (_, b"|" | b"^") => Precedence::BitOr,
            (_, b"&") => Precedence::BitAnd,
            (_, b"<<" | b">>") => Precedence::Shift,
            (_, b"+" | b"-") => Precedence::Sum,
            (_, b"*" | b"/" | b"%") => Precedence::Product,
            (_, b"**") => Precedence::Power,
            _ => Precedence::Equality,
        }
    }

    pub fn start_chain(&mut self, link: Link) -> Chain {
        self.links.push(link);
        Chain(self.links.len() - 1)
    }

    pub fn extend_chain(&mut self, chain: Chain, mut link: Link) -> Chain {
        if let Role::Infix { left } = link.role {
            link.role = Role::Infix { left: self.complete_tighter(chain, link, left) };
        }
        self.links.push(link);
        chain
    }

    /// Completes the links that bind `value` tighter than `next` does.
    fn complete_tighter(&mut self, chain: Chain, next: Link, mut value: Node) -> Node {
        let level = self.precedence(next);
        while let Some(&link) = self.links[chain.0..].last() {
            let waiting = self.precedence(link);
            if waiting < level || (waiting == level && matches!(level, Precedence::Power | Precedence::Ternary)) {
                break;
            }
            if waiting == level && matches!(level, Precedence::Equality | Precedence::Range) {
                let (second, first) = (self.shown(next.token.span), self.shown(link.token.span));
                self.reject(next.token.span, format!("unexpected '{second}'; '{first}' is a non-associative operator"));
            }
            self.links.pop();
            value = self.complete(link, value);
        }
        value
    }

    /// Having read `condition ? then :`, turns the link of the `?` into one that waits for the rest.
    pub fn ternary_branch(&mut self, chain: Chain, then: Node) -> Chain {
        if let Some(Link { role, .. }) = self.links.last_mut()
            && let Role::Infix { left } = *role
        {
            *role = Role::Ternary { condition: left, then };
        }
        chain
    }

    /// Completes a chain whose last value ends at the offset `end`.
    pub fn fold_to(&mut self, chain: Chain, value: Node, end: u32) -> Node {
        self.chain_end = end;
        self.fold(chain, value)
    }

    pub fn fold_command_to(&mut self, chain: Chain, command: Node, end: u32) -> Node {
        self.chain_end = end;
        self.fold_command(chain, command)
    }

    fn fold(&mut self, chain: Chain, mut value: Node) -> Node {
        while self.links.len() > chain.0
            && let Some(link) = self.links.pop()
        {
            value = self.complete(link, value);
        }
        value
    }

    fn complete(&mut self, Link { token, role }: Link, right: Node) -> Node {
        match (role, token.kind) {
            (Role::Assignment { target }, _) => self.assignment(target, token, right),
            (Role::Ternary { condition, then }, _) => self.branch(token, condition, then, Some(right)),
            (Role::EndlessDef, _) => {
                self.def(right, Token { span: Span { end: self.chain_end, ..token.span }, ..token })
            }
            (Role::Prefix, Kind::Defined) => self.defined(token, right),
            (Role::Prefix, Kind::LeadingRange) => self.range(None, token, Some(right)),
            (Role::Prefix, _) => match self.text(token) {
                b"!" => self.not(token, right),
                b"-" => self.operator_call(token, right, b"-@", None),
                b"+" => {
                    // That saves `+@` a second copy.
                    if let Some(literal) = right.cast::<ast::Str>() {
                        literal.value().take_chill();
                    }
                    self.operator_call(token, right, b"+@", None)
                }
                name => self.operator_call(token, right, name, None),
            },
            (Role::Infix { left }, Kind::AssignmentRescue) => self.rescue_modifier(left, token, right),
            (Role::Infix { left }, Kind::Range) => self.range(Some(left), token, Some(right)),
            (Role::Infix { left }, _) => match self.text(token) {
                b"&&" | b"||" => self.logical(left, token, right),
                b"=~" => self.match_operator(left, token, right),
                name => self.operator_call(token, left, name, Some(right)),
            },
        }
    }

    pub fn endless_range(&mut self, chain: Option<Chain>, from: Node, dots: Token) -> Node {
        let chain = chain.unwrap_or(Chain(self.links.len()));
        let from = self.complete_tighter(chain, Link::infix(from, dots), from);
        let range = self.range(Some(from), dots, None);
        self.fold(chain, range)
    }

    pub fn range(&mut self, from: Option<Node>, dots: Token, to: Option<Node>) -> Node {
        let [from, to] = [from, to].map(|end| self.value(self.or_nil(end, dots.span)));
        ast::Range::new(self.space, dots.span, from, to, self.text(dots) == b"...", None::<Node>.into()).into()
    }

    /// A call without parentheses may follow only assignments, an endless `def`, or a lone `!`.
    pub fn fold_command(&mut self, chain: Chain, command: Node) -> Node {
        let links = &self.links[chain.0..];
        let is_negation = matches!(links, [only] if self.text(only.token) == b"!");
        let loosest = if links.len() == 1 { Precedence::Rescue } else { Precedence::Assignment };
        let misplaced = links.iter().rfind(|&&link| self.precedence(link) > loosest);
        if let Some(link) = misplaced.filter(|_| !is_negation) {
            let message = format!("unexpected arguments without parentheses after '{}'", self.shown(link.token.span));
            self.reject(command.span(), message);
        }
        self.fold(chain, command)
    }

    pub fn fold_rescued_command(&mut self, chain: Chain, command: Node, keyword: Token, fallback: Node) -> Node {
        if matches!(self.links[chain.0].role, Role::Prefix) {
            let negation = self.fold_command(chain, command);
            return self.rescue_modifier(negation, keyword, fallback);
        }
        let value = self.rescue_modifier(command, keyword, fallback);
        self.fold_command(chain, value)
    }

    /// `a = b, c`, where the chain starts with `a =` and its other links belong to `b`.
    pub fn assign_list(&mut self, chain: Chain, first: Node, rest: Nodes) -> Node {
        let first = self.fold(Chain(chain.0 + 1), first);
        self.assign_splat(chain, first, rest)
    }

    /// `a = *b, c`.
    pub fn assign_splat(&mut self, chain: Chain, first: Node, mut rest: Nodes) -> Node {
        if !matches!(self.links[chain.0..], [Link { role: Role::Assignment { .. }, token }] if token.kind == Kind::Assign)
        {
            let (node, what) = rest.first().map_or((first, '*'), |&second| (second, ','));
            self.reject(node.span(), format!("unexpected '{what}'; only `=` takes a list of values"));
        }
        rest.insert(0, first);
        let values = self.value_or_array(&rest);
        self.fold(chain, values)
    }
}
