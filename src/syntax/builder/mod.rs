//! The grammar's actions: they make nodes, lower what has a simpler spelling, and reject what the
//! grammar lets through.
//!
//! An action never fails. It records the first error and returns a stand-in, and parsing goes on.

mod assignment;
mod calls;
mod conditions;
mod control;
mod definitions;
mod escape;
mod numbers;
mod operators;
mod parameters;
mod patterns;
mod statements;
mod strings;
mod variables;

use std::cell::{RefCell, RefMut};

use smallvec::SmallVec;

pub use self::calls::{Argument, Arguments, Callee};
pub use self::operators::{Chain, Link};
pub use self::patterns::PatternItem;
pub use self::strings::{Piece, Pieces};
use super::lexer::Token;
use super::scopes::{Scope, Scopes};
use super::{LineLoop, MAX_NESTING, SyntaxError, Warning};
use crate::object::node::{Node, NodeKind, Note, Source, Span, ast};
use crate::object::{Space, Sym};
use crate::text::Encoding;
use crate::text::watch::Watch;
use crate::value::Value;

/// A list of nodes that is still being read.
pub type Nodes = SmallVec<[Node; 2]>;

pub fn list(first: Node) -> Nodes {
    push(Nodes::new(), first)
}

pub fn push(mut nodes: Nodes, next: Node) -> Nodes {
    nodes.push(next);
    nodes
}

/// From the start of one span to the end of another.
fn join(first: Span, last: Span) -> Span {
    Span { start: first.start, end: last.end.max(first.end) }
}

fn noted(node: impl Into<Node>, note: Note) -> Node {
    let node = node.into();
    node.add(note);
    node
}

pub struct Builder<'a> {
    space: &'a Space,
    source: Source,
    text: &'a [u8],
    encoding: Encoding,
    frozen_strings: Option<bool>,
    watch: &'a dyn Watch,
    /// Shared with the lexer, which asks whether names are local variables.
    scopes: &'a RefCell<Scopes>,
    /// The scopes of the `for` loops whose collections are being read.
    suspended_scopes: Vec<Scope>,
    /// The operators that wait for their right sides, of every unfinished chain.
    links: Vec<Link>,
    /// Where the latest chain ended, which is where an endless `def` in it does.
    chain_end: u32,
    /// The variables that each unfinished pattern has bound, after a `None` for where it starts.
    pattern_variables: Vec<Option<(Sym, Span)>>,
    /// Each `BEGIN` block's body, and the node that stands where it was written.
    start_blocks: Vec<(Node, Node)>,
    warnings: Vec<Warning>,
    error: Option<SyntaxError>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        space: &'a Space,
        source: Source,
        text: &'a [u8],
        scopes: &'a RefCell<Scopes>,
        frozen_strings: Option<bool>,
        watch: &'a dyn Watch,
    ) -> Builder<'a> {
        Builder {
            space,
            source,
            text,
            encoding: source.encoding(),
            frozen_strings,
            watch,
            scopes,
            suspended_scopes: Vec::new(),
            links: Vec::new(),
            chain_end: 0,
            pattern_variables: Vec::new(),
            start_blocks: Vec::new(),
            warnings: Vec::new(),
            error: None,
        }
    }

    /// Closes the outermost scope, which ends at the offset `end`.
    pub(super) fn finish(
        mut self,
        body: Node,
        end: u32,
        line_loop: Option<LineLoop>,
    ) -> Result<(ast::Scope, Vec<Warning>), SyntaxError> {
        let body = self.hoist_start_blocks(body, line_loop);
        let scope = self.finish_scope(body, Span { start: end, end });
        if scope.height() > MAX_NESTING {
            let mut tallest = scope.node();
            while let Some(child) = tallest.each_child().max_by_key(|child| child.height()) {
                tallest = child;
            }
            self.reject(tallest.span(), "nesting too deep");
        }
        self.error.map_or(Ok((scope, self.warnings)), Err)
    }

    pub(super) fn into_error(self) -> Option<SyntaxError> {
        self.error
    }

    /// Records an error, and returns a node to stand in for what was wrong.
    fn reject(&mut self, span: Span, message: impl Into<String>) -> Node {
        self.error.get_or_insert_with(|| SyntaxError::new(message, span));
        self.nil(span)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.warnings.push(Warning { offset: span.start, message: message.into(), verbose_only: false });
    }

    fn warn_if_verbose(&mut self, span: Span, message: impl Into<String>) {
        self.warnings.push(Warning { offset: span.start, message: message.into(), verbose_only: true });
    }

    fn scopes(&self) -> RefMut<'a, Scopes> {
        self.scopes.borrow_mut()
    }

    fn text_at(&self, span: Span) -> &'a [u8] {
        &self.text[span.start as usize..span.end as usize]
    }

    fn text(&self, token: Token) -> &'a [u8] {
        self.text_at(token.span)
    }

    /// The text under `span`, for a message.
    fn shown(&self, span: Span) -> std::borrow::Cow<'a, str> {
        String::from_utf8_lossy(self.text_at(span))
    }

    fn intern(&self, name: &[u8]) -> Sym {
        self.space.intern_in(name, self.encoding)
    }

    fn name(&self, token: Token) -> Sym {
        self.intern(self.text(token))
    }

    fn literal(&self, span: Span, value: impl Into<Value>) -> Node {
        ast::Literal::new(self.space, span, value.into()).into()
    }

    fn nil(&self, span: Span) -> Node {
        self.literal(span, Value::NIL)
    }

    fn or_nil(&self, node: Option<Node>, span: Span) -> Node {
        node.unwrap_or_else(|| self.nil(span))
    }

    /// The value of an empty list of statements.
    pub fn nothing(&self) -> Node {
        let start = self.scopes().current.span.start;
        self.nil(Span { start, end: start })
    }

    /// Runs `statements` one after another.
    fn in_order(&self, statements: &[Node]) -> Node {
        match *statements {
            [] => self.nothing(),
            [only] => only,
            [first, .., last] => ast::Sequence::new(self.space, join(first.span(), last.span()), statements).into(),
        }
    }

    pub fn parenthesized(&self, inside: Node) -> Node {
        noted(inside, Note::PARENTHESIZED)
    }

    pub fn begin_block(&self, inside: Node) -> Node {
        noted(inside, Note::BEGIN_BLOCK)
    }

    /// Rejects an expression that can only jump away, where a value is needed.
    fn value(&mut self, node: Node) -> Node {
        if let Some(jump) = certain_jump(node, 0) {
            self.reject(jump.span(), "unexpected void value expression");
        }
        node
    }
}

/// Whether `node` was written inside parentheses or `begin … end`.
fn is_wrapped(node: Node) -> bool {
    node.has(Note::PARENTHESIZED) || node.has(Note::BEGIN_BLOCK)
}

/// The value of a `Literal`, or the String of a `Str`.
fn constant_value(node: Node) -> Option<Value> {
    node.cast::<ast::Literal>().map(ast::Literal::value).or_else(|| Some(node.cast::<ast::Str>()?.value().into()))
}

/// The jump that `node` ends in on every path, looking only a few levels down.
fn certain_jump(node: Node, depth: usize) -> Option<Node> {
    match node.kind() {
        NodeKind::Return | NodeKind::Break | NodeKind::Next | NodeKind::Redo | NodeKind::Retry => Some(node),
        NodeKind::Sequence if depth < 16 => certain_jump(*node.tail().last()?, depth + 1),
        NodeKind::If if depth < 16 => {
            let branch = node.cast::<ast::If>()?;
            let jump = certain_jump(branch.then(), depth + 1)?;
            certain_jump(branch.otherwise(), depth + 1).and(Some(jump))
        }
        _ => None,
    }
}
