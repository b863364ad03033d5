//! Branches, loops, jumps and exception handlers.

use super::{Arguments, Builder, Nodes, constant_value, noted};
use crate::object::node::Origin;
use crate::object::node::ast::{self, ParameterKind, ScopeKind};
use crate::object::node::{Node, NodeKind, Note, Span};
use crate::syntax::LineLoop;
use crate::syntax::lexer::Token;
use crate::syntax::scopes::{Place, Scope};
use crate::value::Value;

/// A `case` with more tests than this is not searched for duplicates.
const DUPLICATE_TEST_SEARCH_LIMIT: usize = 64;

pub(super) fn is_loop_jump(kind: NodeKind) -> bool {
    matches!(kind, NodeKind::Break | NodeKind::Next | NodeKind::Redo)
}

impl Builder<'_> {
    /// `if`, `elsif`, `unless` or `? :`.
    pub fn branch(&mut self, keyword: Token, condition: Node, then: Node, otherwise: Option<Node>) -> Node {
        let (condition, otherwise) = (self.condition(condition), self.or_nil(otherwise, keyword.span));
        let (then, otherwise) = if self.text(keyword) == b"unless" { (otherwise, then) } else { (then, otherwise) };
        ast::If::new(self.space, keyword.span, condition, then, otherwise).into()
    }

    pub fn if_modifier(&mut self, statement: Node, keyword: Token, condition: Node) -> Node {
        self.branch(keyword, condition, statement, None)
    }

    pub fn while_loop(&mut self, keyword: Token, condition: Node, body: Node) -> Node {
        self.make_loop(keyword.span.start, keyword, condition, body, false)
    }

    pub fn loop_modifier(&mut self, start: u32, body: Node, keyword: Token, condition: Node) -> Node {
        let body_first = body.has(Note::BEGIN_BLOCK) && self.text[start as usize..].starts_with(b"begin");
        self.make_loop(start, keyword, condition, body, body_first)
    }

    fn make_loop(&mut self, start: u32, keyword: Token, condition: Node, body: Node, body_first: bool) -> Node {
        self.accept_jumps(start, is_loop_jump);
        let condition = self.condition(condition);
        ast::While::new(self.space, keyword.span, condition, body, self.text(keyword) == b"until", body_first).into()
    }

    /// Notes that the jumps of some kinds from the offset `start` on have somewhere to go.
    pub(super) fn accept_jumps(&self, start: u32, accepts: fn(NodeKind) -> bool) {
        self.scopes().current.loose_jumps.retain(|jump| jump.span().start < start || !accepts(jump.kind()));
    }

    pub fn open_for(&mut self, keyword: Token) -> Token {
        let mut scope = Scope::new(ScopeKind::Block, keyword.span);
        (scope.is_for_body, scope.signature.is_written) = (true, true);
        scope.add(Value::NIL);
        self.scopes().push(scope);
        keyword
    }

    /// The collection of a `for` is outside the block that its targets and its body are in.
    pub fn suspend_for(&mut self, targets: Node) -> Node {
        let scope = self.scopes().pop();
        self.suspended_scopes.push(scope);
        targets
    }

    /// Starts the block of a `for` by assigning its argument, and returns the collection.
    pub fn resume_for(&mut self, targets: Node, collection: Node) -> Node {
        let Some(mut scope) = self.suspended_scopes.pop() else { return collection };
        let span = scope.span;
        let mut value = self.local(span, Place { slot: 0, depth: 0 });
        let mut kind = ParameterKind::Required;
        if targets.kind() == NodeKind::Targets {
            // One value that is yielded is taken apart, and several are assigned as they are.
            let number = |number| self.literal(span, Value::fixnum(number));
            let is_single =
                self.send(span, self.send(span, value.deep_copy(self.space), b"length", &[]), b"==", &[number(1)]);
            let first = self.send(span, value.deep_copy(self.space), b"[]", &[number(0)]);
            (value, kind) = (ast::If::new(self.space, span, is_single, first, value).into(), ParameterKind::Rest);
        }
        scope.signature.parameters.push(ast::Parameter::new(self.space, span, kind, Value::NIL, 0, None).into());
        scope.signature.prologue.push(self.store(targets, value));
        self.scopes().push(scope);
        self.value(collection)
    }

    pub fn for_loop(&mut self, collection: Node, body: Node, end: Token) -> Node {
        let span = self.scopes().current.span;
        let block = self.close_scope(body, end);
        ast::Call::new(self.space, span, collection, self.intern(b"each"), Some(block), &[]).into()
    }

    pub fn when_clause(&mut self, keyword: Token, tests: Nodes, body: Node) -> Node {
        ast::When::new(self.space, keyword.span, body, &tests).into()
    }

    pub fn case_when(
        &mut self,
        keyword: Token,
        subject: Option<Node>,
        clauses: Nodes,
        otherwise: Option<Node>,
    ) -> Node {
        let tests = clauses.iter().flat_map(|clause| clause.tail()).filter(|&&test| constant_value(test).is_some());
        let tests: Vec<Node> = tests.copied().take(DUPLICATE_TEST_SEARCH_LIMIT).collect();
        for (index, &test) in tests.iter().enumerate() {
            if let Some(earlier) = tests[..index].iter().find(|&&earlier| self.is_same_literal(earlier, test)) {
                let [line, first] = [test, *earlier].map(|node| self.source.line_of(node.span().start));
                let message =
                    format!("'when' clause on line {line} duplicates 'when' clause on line {first} and is ignored");
                self.warn_if_verbose(test.span(), message);
            }
        }
        let (subject, otherwise) = (subject.map(|node| self.value(node)), self.or_nil(otherwise, keyword.span));
        let case = ast::Case::new(self.space, keyword.span, subject, otherwise, Value::NIL, &clauses).node();
        if self.source.origin() == Origin::Core { noted(case, Note::BOUND) } else { case }
    }

    pub fn jump(&mut self, keyword: Token) -> Node {
        self.jump_with_value(keyword, self.nil(keyword.span))
    }

    pub fn jump_with_arguments(&mut self, keyword: Token, arguments: Arguments) -> Node {
        let values = self.values(arguments);
        let value = if values.is_empty() { self.nil(keyword.span) } else { self.value_or_array(&values) };
        self.jump_with_value(keyword, value)
    }

    pub fn jump_with_value(&mut self, keyword: Token, value: Node) -> Node {
        let (space, span, value) = (self.space, keyword.span, self.value(value));
        let jump = match self.text(keyword) {
            b"break" => ast::Break::new(space, span, value).into(),
            b"next" => ast::Next::new(space, span, value).into(),
            b"redo" => ast::Redo::new(space, span).into(),
            b"retry" => ast::Retry::new(space, span).into(),
            _ => return self.make_return(span, value),
        };
        self.scopes().current.loose_jumps.push(jump);
        jump
    }

    fn make_return(&mut self, span: Span, value: Node) -> Node {
        let scopes = self.scopes();
        let is_in_class = scopes.current.kind == ScopeKind::Class
            && scopes
                .all()
                .find(|scope| !scope.is_singleton_class)
                .is_some_and(|scope| matches!(scope.kind, ScopeKind::Class | ScopeKind::Top));
        let is_at_top = scopes.current.kind == ScopeKind::Top;
        drop(scopes);
        if is_in_class {
            return self.reject(span, "Invalid return in class/module body");
        }
        if is_at_top && value.span() != span {
            self.warn(span, "argument of top-level return is ignored");
        }
        ast::Return::new(self.space, span, value).into()
    }

    pub fn rescue_clause(&mut self, keyword: Token, classes: Nodes, target: Option<Node>, body: Node) -> Node {
        self.accept_jumps(keyword.span.start, |kind| kind == NodeKind::Retry);
        ast::RescueClause::new(self.space, keyword.span, target, body, &classes).into()
    }

    pub fn rescue_modifier(&mut self, body: Node, keyword: Token, fallback: Node) -> Node {
        let clause = self.rescue_clause(keyword, Nodes::new(), None, fallback);
        ast::Rescue::new(self.space, body.span(), body, None, &[clause]).into()
    }

    /// Statements with their `rescue`, `else` and `ensure` clauses.
    pub fn body(
        &mut self,
        mut body: Node,
        clauses: Nodes,
        otherwise: Option<(Token, Node)>,
        cleanup: Option<Node>,
    ) -> Node {
        if !clauses.is_empty() {
            body = ast::Rescue::new(self.space, body.span(), body, otherwise.map(|(_, node)| node), &clauses).into();
        } else if let Some((keyword, _)) = otherwise {
            self.reject(keyword.span, "unexpected `else` in `begin` block; else without rescue is useless");
        }
        cleanup.map_or(body, |cleanup| ast::Ensure::new(self.space, body.span(), body, cleanup).into())
    }

    /// `BEGIN { }`, which leaves a stand-in where it was written.
    pub fn at_start(&mut self, keyword: Token, body: Node) -> Node {
        let stand_in = noted(self.nil(keyword.span), Note::BEGIN_BLOCK);
        self.start_blocks.push((body, stand_in));
        stand_in
    }

    /// Moves the `BEGIN` blocks to the front of the program, of which each must be a statement.
    pub(super) fn hoist_start_blocks(&mut self, program: Node, line_loop: Option<LineLoop>) -> Node {
        if self.start_blocks.is_empty() && line_loop.is_none() {
            return program;
        }
        let mut statements: Vec<Node> = self.start_blocks.iter().map(|&(body, _)| body).collect();
        statements.push(program);
        let has_statement =
            |body: Node, node: Node| body == node || (body.kind() == NodeKind::Sequence && body.tail().contains(&node));
        for (_, stand_in) in std::mem::take(&mut self.start_blocks) {
            if !statements.iter().rev().any(|&body| has_statement(body, stand_in)) {
                return self.reject(stand_in.span(), "BEGIN blocks allowed only at toplevel");
            }
        }
        if let Some(line_loop) = line_loop {
            statements.pop();
            statements.push(self.for_each_line(program, line_loop));
        }
        self.in_order(&statements)
    }

    /// `while gets; $_.chomp!($/); $F = $_.split; program; print; end`, with the parts that are asked for.
    fn for_each_line(&self, program: Node, line_loop: LineLoop) -> Node {
        self.accept_jumps(0, is_loop_jump);
        let span = Span::default();
        let global = |name: &[u8]| self.global(span, name);
        let function = |name: &[u8]| {
            noted(self.send(span, ast::SelfRef::new(self.space, span).into(), name, &[]), Note::PRIVATE_OK)
        };
        let steps = [
            line_loop.chomps.then(|| self.send(span, global(b"$_"), b"chomp!", &[global(b"$/")])),
            line_loop
                .splits
                .then(|| self.store(global(b"$F"), self.send(span, global(b"$_"), b"split", &[global(b"$;")]))),
            Some(program),
            line_loop.prints.then(|| function(b"print")),
        ];
        let body = self.in_order(&steps.into_iter().flatten().collect::<Nodes>());
        ast::While::new(self.space, span, function(b"gets"), body, false, false).into()
    }

    pub fn at_exit(&mut self, keyword: Token, body: Node) -> Node {
        let scope = self.finish_scope(body, body.span());
        if self.is_directly_in(ScopeKind::Method) {
            self.warn(keyword.span, "END in method; use at_exit");
        }
        ast::AtExit::new(self.space, keyword.span, scope).into()
    }
}
