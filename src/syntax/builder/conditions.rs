//! Tests: the logical operators, `defined?`, `=~`, and what literals mean as conditions.

use bstr::ByteSlice;

use super::strings::is_literal;
use super::{Builder, Nodes, constant_value, list, noted};
use crate::object::RString;
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind, Note};
use crate::syntax::lexer::{Token, is_local_name};
use crate::syntax::scopes::Place;
use crate::text::Encoding;
use crate::text::regexp::EXTENDED;
use crate::value::Value;

impl Builder<'_> {
    /// `&&`, `||`, `and` or `or`.
    pub fn logical(&mut self, left: Node, operator: Token, right: Node) -> Node {
        let left = self.value(left);
        match self.text(operator) {
            b"&&" | b"and" => ast::And::new(self.space, operator.span, left, right).into(),
            _ => ast::Or::new(self.space, operator.span, left, right).into(),
        }
    }

    pub fn not(&mut self, keyword: Token, operand: Node) -> Node {
        let operand = if operand.kind() == NodeKind::Str { operand } else { self.condition(operand) };
        self.operator_call(keyword, operand, b"!", None)
    }

    /// Gives the ranges and regexps that `node` tests their meaning as conditions.
    pub(super) fn condition(&mut self, node: Node) -> Node {
        let root = self.value(node);
        let root = self.simple_condition(root);
        let mut waiting = list(root);
        while let Some(node) = waiting.pop() {
            if let Some(and) = node.cast::<ast::And>().filter(|_| !node.has(Note::ASSIGNMENT)) {
                and.set_left(self.simple_condition(and.left()));
                and.set_right(self.simple_condition(and.right()));
                waiting.extend([and.left(), and.right()]);
            } else if let Some(or) = node.cast::<ast::Or>().filter(|_| !node.has(Note::ASSIGNMENT)) {
                or.set_left(self.simple_condition(or.left()));
                or.set_right(self.simple_condition(or.right()));
                waiting.extend([or.left(), or.right()]);
            } else if let Some(flip_flop) = node.cast::<ast::FlipFlop>() {
                flip_flop.set_from(self.flip_flop_end(flip_flop.from()));
                flip_flop.set_to(self.flip_flop_end(flip_flop.to()));
                waiting.extend([flip_flop.from(), flip_flop.to()]);
            }
        }
        root
    }

    fn simple_condition(&mut self, node: Node) -> Node {
        let span = node.span();
        if let Some(range) = node.cast::<ast::Range>() {
            let mut scopes = self.scopes();
            let depth = scopes.depth_of(|scope| scope.kind != ScopeKind::Block);
            let state = self.local(span, Place { slot: scopes.at(depth).add(Value::NIL), depth });
            return ast::FlipFlop::new(self.space, span, range.from(), range.to(), range.exclusive(), state).into();
        }
        match node.kind() {
            NodeKind::Regexp => {
                self.warn_unless_one_liner(node, "regex literal in condition");
                return self.send(span, node, b"=~", &[self.global(span, b"$_")]);
            }
            NodeKind::Str => self.warn_unless_one_liner(node, "string literal in condition"),
            NodeKind::Assign if node.cast::<ast::Assign>().is_some_and(|assign| is_fixed_value(assign.value())) => {
                self.warn(span, "found '= literal' in conditional, should be ==");
            }
            _ => {}
        }
        node
    }

    /// An Integer at the end of a flip-flop is compared with the number of the last line read.
    fn flip_flop_end(&mut self, node: Node) -> Node {
        if !constant_value(node).is_some_and(Value::is_integer) {
            return self.simple_condition(node);
        }
        self.warn_unless_one_liner(node, "integer literal in flip-flop");
        self.send(node.span(), node, b"==", &[self.global(node.span(), b"$.")])
    }

    fn warn_unless_one_liner(&mut self, node: Node, message: &str) {
        if self.source.path().bytes(self.space) != b"-e" {
            self.warn(node.span(), message);
        }
    }

    pub fn defined(&mut self, keyword: Token, expression: Node) -> Node {
        self.accept_jumps(keyword.span.start, |_| true);
        let has_literal_block = |block: Option<Node>| block.is_some_and(|block| block.kind() == NodeKind::Scope);
        let answer = match expression.kind() {
            _ if expression.has(Note::ASSIGNMENT) => "assignment",
            NodeKind::Local => "local-variable",
            NodeKind::SelfRef => "self",
            NodeKind::Literal => match constant_value(expression) {
                Some(Value::NIL) => "nil",
                Some(Value::TRUE) => "true",
                Some(Value::FALSE) => "false",
                _ => "expression",
            },
            NodeKind::Call if expression.cast::<ast::Call>().is_some_and(|call| has_literal_block(call.block())) => {
                "expression"
            }
            NodeKind::Array | NodeKind::Hash if expression.tail().is_empty() => "expression",
            NodeKind::Array | NodeKind::Hash | NodeKind::Call | NodeKind::Super | NodeKind::Yield => "",
            NodeKind::InstanceVariable | NodeKind::ClassVariable | NodeKind::Global | NodeKind::NthReference => "",
            NodeKind::Constant | NodeKind::ScopedConstant => "",
            _ => "expression",
        };
        if answer.is_empty() {
            return ast::Defined::new(self.space, keyword.span, expression).into();
        }
        self.frozen_string(keyword.span, answer.as_bytes(), Encoding::US_ASCII)
    }

    /// `=~`, which assigns the named groups of a regexp literal on its left to local variables.
    pub(super) fn match_operator(&mut self, left: Node, operator: Token, right: Node) -> Node {
        let (span, call) = (operator.span, self.operator_call(operator, left, b"=~", Some(right)));
        let Some(regexp) = left.cast::<ast::Regexp>() else { return call };
        let Some(source) = constant_value(regexp.source()).and_then(Value::cast::<RString>) else { return call };
        let mut names = group_names(source.bytes(self.space), regexp.options() & EXTENDED != 0);
        names.retain(|name| is_local_name(name, self.encoding));
        if names.is_empty() {
            return call;
        }
        let position = self.hidden_variable();
        let mut statements: Nodes = list(self.store(self.local(span, position), call));
        for name in names {
            let group = self.send(span, self.global(span, b"$~"), b"[]", &[self.literal(span, self.intern(name))]);
            let value = ast::And::new(self.space, span, self.local(span, position), group);
            let target = self.assignable_local(span, name);
            statements.push(noted(self.store(target, value.into()), Note::ASSIGNMENT));
        }
        statements.push(self.local(span, position));
        self.in_order(&statements)
    }
}

fn is_fixed_value(node: Node) -> bool {
    is_literal(node) && constant_value(node).is_some()
}

/// The names of the groups in a regexp's source, each once.
fn group_names(mut source: &[u8], is_extended: bool) -> Vec<&[u8]> {
    let after = |text: &[u8], end: u8| text.find_byte(end).map_or(text.len(), |index| index + 1);
    let (mut names, mut open_classes) = (Vec::new(), 0_usize);
    while !source.is_empty() {
        let length = match source {
            [b'\\', _, ..] => 2,
            [b'[', ..] | [b']', ..] => {
                open_classes = if source[0] == b'[' { open_classes + 1 } else { open_classes.saturating_sub(1) };
                1
            }
            _ if open_classes > 0 => 1,
            [b'#', ..] if is_extended => after(source, b'\n'),
            [b'(', b'?', b'#', ..] => after(source, b')'),
            [b'(', b'?', b'<', b'=' | b'!', ..] => 4,
            [b'(', b'?', open @ (b'<' | b'\''), rest @ ..] => {
                let length = after(rest, if *open == b'<' { b'>' } else { b'\'' });
                let name = &rest[..length.saturating_sub(1)];
                if !names.contains(&name) {
                    names.push(name);
                }
                3 + length
            }
            _ => 1,
        };
        source = &source[length..];
    }
    names
}
