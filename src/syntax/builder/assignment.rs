//! Targets, and the lowering of operator assignment and multiple assignment.

use super::variables::parameter_number;
use super::{Builder, Nodes, is_wrapped, noted};
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind, Note, Span};
use crate::syntax::lexer::{Token, is_name_byte};
use crate::syntax::scopes::Place;

/// How deeply the parentheses of a multiple assignment may nest.
const HOISTING_DEPTH: usize = 64;

/// The code that runs between the evaluation of a target's operand and the assignment.
#[derive(Clone, Copy)]
struct Later {
    /// Whether it is known to assign to no local variable.
    is_inert: bool,
    /// Where it starts, if some of it is written before the operand.
    start: u32,
}

impl Builder<'_> {
    pub fn local_target(&mut self, token: Token) -> Node {
        self.assignable_local(token.span, self.text(token))
    }

    pub(super) fn assignable_local(&mut self, span: Span, name: &[u8]) -> Node {
        if matches!(name, [.., b'?' | b'!']) {
            return self.reject(span, "unexpected write target");
        }
        self.check_not_numbered(span, name);
        let place = self.scopes().assign(self.intern(name), span.start);
        self.local(span, place)
    }

    pub(super) fn check_not_numbered(&mut self, span: Span, name: &[u8]) {
        if let Some(number) = parameter_number(name) {
            self.reject(span, format!("_{number} is reserved for numbered parameters"));
        }
    }

    /// Checks that an expression can be assigned to. A `Call` becomes one of its setter.
    pub fn target(&mut self, node: Node) -> Node {
        let (span, text) = (node.span(), self.text_at(node.span()));
        let problem = match (node.kind(), text) {
            _ if is_wrapped(node) => "unexpected write target".to_owned(),
            (NodeKind::Call, _) => return self.setter_target(node),
            (NodeKind::NthReference, _) | (NodeKind::Global, b"$&" | b"$`" | b"$'" | b"$+") => {
                format!("Can't set variable {}", self.shown(span))
            }
            (NodeKind::InstanceVariable | NodeKind::ClassVariable | NodeKind::Global, _) => return node,
            (NodeKind::Constant | NodeKind::ScopedConstant, _) => {
                let rest = self.text[span.end as usize..].trim_ascii_start();
                let is_update = rest.first().is_some_and(|byte| b"+-*/%&|^<>".contains(byte));
                if is_update || !self.is_directly_in(ScopeKind::Method) {
                    return node;
                }
                "dynamic constant assignment".to_owned()
            }
            (NodeKind::SelfRef, _) => "Can't change the value of self".to_owned(),
            (_, b"nil" | b"true" | b"false" | b"__FILE__" | b"__LINE__" | b"__ENCODING__") => {
                format!("Can't assign to {}", self.shown(span))
            }
            _ => "unexpected write target".to_owned(),
        };
        self.reject(span, problem)
    }

    fn setter_target(&mut self, node: Node) -> Node {
        let Some(call) = node.cast::<ast::Call>() else { return node };
        let (span, text) = (node.span(), self.text_at(node.span()));
        if text == b"[" {
            if let Some(block) = call.block() {
                return self.reject(block.span(), "unexpected block arg given in index assignment; blocks are not allowed in index assignment expressions");
            }
            if let Some(keywords) = call.arguments().last().filter(|last| last.has(Note::KEYWORDS)) {
                return self.reject(keywords.span(), "unexpected keyword arg given in index assignment; keywords are not allowed in index assignment expressions");
            }
        } else {
            let is_attribute = text.last().is_some_and(|&byte| is_name_byte(byte)) && call.receiver().span() != span;
            if !is_attribute || call.block().is_some() || self.text.get(span.end as usize) == Some(&b'(') {
                return self.reject(span, "unexpected write target");
            }
        }
        call.set_name(self.intern(&[self.space.name_of(call.name()), b"="].concat()));
        noted(call, Note::SETTER)
    }

    pub fn splat_target(&mut self, star: Token, target: Option<Node>) -> Node {
        ast::Splat::new(self.space, star.span, target).into()
    }

    pub fn targets(&mut self, targets: &[Node]) -> Node {
        if let Some(second) = targets.iter().filter(|target| target.kind() == NodeKind::Splat).nth(1) {
            self.reject(second.span(), "multiple splats in multiple assignment");
        }
        if let Some(safe) = targets.iter().find(|target| target.has(Note::SAFE_NAVIGATION)) {
            self.reject(safe.span(), "&. inside multiple assignment destination");
        }
        ast::Targets::new(self.space, targets[0].span(), targets).into()
    }

    /// A lone value, or else an Array of the values.
    pub fn value_or_array(&mut self, values: &[Node]) -> Node {
        match *values {
            [only] if only.kind() != NodeKind::Splat => only,
            _ => {
                values.iter().for_each(|&value| _ = self.value(value));
                ast::Array::new(self.space, values[0].span(), values).into()
            }
        }
    }

    /// `target = value`, where a `Call` target is given its last argument.
    pub(super) fn store(&self, target: Node, value: Node) -> Node {
        match target.cast::<ast::Call>() {
            Some(call) => self.rebuilt(call, call.receiver(), &[call.arguments(), &[value]].concat()),
            None => ast::Assign::new(self.space, target.span(), target, value).into(),
        }
    }

    /// The same setter with other operands.
    fn rebuilt(&self, setter: ast::Call, receiver: Node, arguments: &[Node]) -> Node {
        let call = self.new_call(setter.span(), receiver, setter.name(), None, arguments);
        [Note::PRIVATE_OK, Note::SAFE_NAVIGATION, Note::SETTER]
            .into_iter()
            .filter(|&note| setter.has(note))
            .fold(call, noted)
    }

    pub(super) fn assignment(&mut self, target: Node, token: Token, value: Node) -> Node {
        let value = self.value(value);
        let lowered = match self.text(token) {
            [operator @ .., b'='] if !operator.is_empty() => match target.cast::<ast::Call>() {
                Some(setter) => self.update_attribute(setter, token.span, operator, value),
                None => self.update_variable(target, token.span, operator, value),
            },
            _ if target.kind() == NodeKind::Call => return self.store(target, value),
            _ => self.store(target, value),
        };
        noted(lowered, Note::ASSIGNMENT)
    }

    fn update_variable(&mut self, target: Node, span: Span, operator: &[u8], value: Node) -> Node {
        let mut prologue = Nodes::new();
        if let Some(constant) = target.cast::<ast::ScopedConstant>()
            && let Some(owner) = constant.owner()
        {
            constant.set_owner(Some(self.hoist(
                owner,
                Later { is_inert: is_inert(value), start: u32::MAX },
                &mut prologue,
            )));
        }
        if let Some(local) = target.cast::<ast::Local>() {
            self.scopes().variable(Place { slot: local.slot(), depth: local.depth() }).unused_since = None;
        }
        let mut current = target.deep_copy(self.space);
        if operator == b"||" && target.kind() == NodeKind::Global {
            current.add(Note::IMPLICIT);
        }
        if operator == b"||"
            && matches!(target.kind(), NodeKind::Constant | NodeKind::ScopedConstant | NodeKind::ClassVariable)
        {
            let is_defined = ast::Defined::new(self.space, span, target.deep_copy(self.space));
            current = ast::And::new(self.space, span, is_defined.into(), current).into();
        }
        prologue.push(self.update(span, current, operator, value, |value| self.store(target, value)));
        self.in_order(&prologue)
    }

    fn update_attribute(&mut self, setter: ast::Call, span: Span, operator: &[u8], value: Node) -> Node {
        let mut prologue = Nodes::new();
        let later = Later {
            is_inert: setter.arguments().iter().all(|&node| is_inert(node)) && is_inert(value),
            start: u32::MAX,
        };
        let receiver = self.hoist(setter.receiver(), later, &mut prologue);
        let arguments: Nodes = setter.arguments().iter().map(|&node| self.hoist(node, later, &mut prologue)).collect();
        let copies: Nodes = arguments.iter().map(|argument| argument.deep_copy(self.space)).collect();

        let setter_name = self.space.name_of(setter.name());
        let current =
            self.send(setter.span(), receiver.deep_copy(self.space), &setter_name[..setter_name.len() - 1], &copies);
        if setter.has(Note::PRIVATE_OK) {
            current.add(Note::PRIVATE_OK);
        }
        let store = |value| self.rebuilt(setter, receiver, &[&arguments[..], &[value]].concat());
        let mut update = self.update(span, current, operator, value, store);
        if setter.has(Note::SAFE_NAVIGATION) {
            let is_nil = ast::IsNil::new(self.space, span, receiver.deep_copy(self.space));
            update = ast::If::new(self.space, span, is_nil.into(), self.nil(span), update).into();
        }
        prologue.push(update);
        self.in_order(&prologue)
    }

    fn update(&self, span: Span, current: Node, operator: &[u8], value: Node, store: impl Fn(Node) -> Node) -> Node {
        match operator {
            b"||" => ast::Or::new(self.space, span, current, store(value)).into(),
            b"&&" => ast::And::new(self.space, span, current, store(value)).into(),
            _ => store(self.send(span, current, operator, &[value])),
        }
    }

    /// Returns an expression that gives the value `node` has now, however often it runs and even
    /// after `later` has. If that takes a hidden variable, its assignment goes in `prologue`.
    fn hoist(&self, node: Node, later: Later, prologue: &mut Nodes) -> Node {
        let span = node.span();
        let is_stable = match node.cast::<ast::Local>() {
            Some(local) => {
                let written_at = self.scopes().variable(Place { slot: local.slot(), depth: local.depth() }).written_at;
                (local.depth() == 0 && written_at < span.start.min(later.start)) || later.is_inert
            }
            None => matches!(node.kind(), NodeKind::Literal | NodeKind::SelfRef),
        };
        if is_stable {
            return node;
        }
        let is_splat = node.kind() == NodeKind::Splat;
        let value = if is_splat { ast::Array::new(self.space, span, &[node]).into() } else { node };
        let place = self.hidden_variable();
        prologue.push(self.store(self.local(span, place), value));
        let local = self.local(span, place);
        if is_splat { ast::Splat::new(self.space, span, Some(local)).into() } else { local }
    }

    pub fn multiple_assignment(&mut self, targets: Node, value: Node) -> Node {
        let mut prologue = Nodes::new();
        let later = Later { is_inert: false, start: targets.span().start };
        let targets = self.hoist_receivers(targets, later, &mut prologue, 0);
        let value = self.value(value);
        prologue.push(self.store(targets, value));
        noted(self.in_order(&prologue), Note::ASSIGNMENT)
    }

    pub fn rescued_multiple_assignment(&mut self, targets: Node, value: Node, keyword: Token, fallback: Node) -> Node {
        let value = self.rescue_modifier(value, keyword, fallback);
        self.multiple_assignment(targets, value)
    }

    /// Has the receivers and indexes among the targets evaluated before the right side is.
    fn hoist_receivers(&mut self, target: Node, later: Later, prologue: &mut Nodes, depth: usize) -> Node {
        if depth > HOISTING_DEPTH {
            return self.reject(target.span(), "nesting too deep");
        }
        if let Some(setter) = target.cast::<ast::Call>() {
            let receiver = self.hoist(setter.receiver(), later, prologue);
            let arguments: Nodes = setter.arguments().iter().map(|&node| self.hoist(node, later, prologue)).collect();
            return self.rebuilt(setter, receiver, &arguments);
        }
        if let Some(list) = target.cast::<ast::Targets>() {
            let items: Nodes =
                list.targets().iter().map(|&item| self.hoist_receivers(item, later, prologue, depth + 1)).collect();
            return if items[..] == *list.targets() {
                target
            } else {
                ast::Targets::new(self.space, target.span(), &items).into()
            };
        }
        if let Some(splat) = target.cast::<ast::Splat>() {
            splat.set_value(splat.value().map(|inner| self.hoist_receivers(inner, later, prologue, depth)));
        } else if let Some(constant) = target.cast::<ast::ScopedConstant>() {
            constant.set_owner(constant.owner().map(|owner| self.hoist(owner, later, prologue)));
        }
        target
    }
}

/// Whether running `node` can't assign to a local variable.
fn is_inert(node: Node) -> bool {
    matches!(node.kind(), NodeKind::Literal | NodeKind::Str | NodeKind::Local | NodeKind::InstanceVariable)
}
