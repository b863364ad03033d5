//! Calls, their arguments, and the Array and Hash literals that share that syntax.

use super::{Builder, Nodes, constant_value, is_wrapped, list, noted};
use crate::object::node::ast::{self, ParameterKind, ScopeKind};
use crate::object::node::{Node, NodeKind, Note, Origin, Span};
use crate::object::{RString, Sym};
use crate::syntax::lexer::{Kind, Token, is_constant_name};
use crate::syntax::scopes::Place;
use crate::value::Value;

/// Hash literals with more keys than this are not searched for duplicates.
const DUPLICATE_KEY_SEARCH_LIMIT: usize = 128;

/// What is called: a name, and perhaps a receiver.
#[derive(Clone, Copy)]
pub struct Callee {
    receiver: Option<Node>,
    /// Also the bracket of `a[]` or `a.()`.
    name: Token,
    is_safe: bool,
}

impl Callee {
    pub fn function(name: Token) -> Callee {
        Callee { receiver: None, name, is_safe: false }
    }

    pub fn member(receiver: Node, dot: Token, name: Token) -> Callee {
        Callee { receiver: Some(receiver), name, is_safe: dot.kind == Kind::Dot && dot.span.end - dot.span.start == 2 }
    }
}

pub enum Argument {
    Positional(Node),
    Pair(Node, Node),
    DoubleSplat(Node),
    Block(Node),
    /// `...`.
    Forwarded(Token),
}

/// Positional arguments, then the entries of the keyword Hash, then a block.
#[derive(Default)]
pub struct Arguments {
    nodes: Nodes,
    positional: usize,
    block: Option<Node>,
}

impl Arguments {
    pub fn one(node: Node) -> Arguments {
        Arguments { nodes: list(node), positional: 1, block: None }
    }
}

impl Builder<'_> {
    pub fn add_argument(&mut self, mut arguments: Arguments, argument: Argument) -> Arguments {
        if let Some(block) = arguments.block {
            let message = match (self.text_at(block.span()), &argument) {
                (b"...", _) => "unexpected argument after `...`",
                (_, Argument::Block(_) | Argument::Forwarded(_)) => {
                    "both block arg and actual block given; only one block is allowed"
                }
                _ => "unexpected argument after a block argument",
            };
            self.reject(block.span(), message);
        }
        match argument {
            Argument::Positional(node) => {
                if arguments.nodes.len() > arguments.positional {
                    self.reject(node.span(), "unexpected positional argument after keyword arguments");
                }
                arguments.nodes.push(self.value(node));
                arguments.positional = arguments.nodes.len();
            }
            Argument::Pair(key, value) => arguments.nodes.extend([self.value(key), self.value(value)]),
            Argument::DoubleSplat(node) => arguments.nodes.push(node),
            Argument::Block(node) => arguments.block = Some(node),
            Argument::Forwarded(dots) => return self.forward_all(arguments, dots),
        }
        arguments
    }

    pub fn trailing_comma(&mut self, arguments: Arguments, comma: Token) -> Arguments {
        if arguments.block.is_some() {
            self.reject(comma.span, "unexpected ',' after a block argument");
        }
        arguments
    }

    pub fn splat(&mut self, star: Token, value: Node) -> Node {
        ast::Splat::new(self.space, star.span, Some(self.value(value))).into()
    }

    pub fn double_splat(&mut self, stars: Token, value: Node) -> Argument {
        Argument::DoubleSplat(ast::DoubleSplat::new(self.space, stars.span, self.value(value)).into())
    }

    pub fn block_pass(&mut self, ampersand: Token, value: Node) -> Argument {
        Argument::Block(ast::BlockPass::new(self.space, ampersand.span, self.value(value)).into())
    }

    /// `name:` without a value.
    pub fn shorthand_pair(&mut self, label: Token) -> Argument {
        let name = Token { kind: Kind::Identifier, span: Span { end: label.span.end - 1, ..label.span } };
        let value = match self.text(name) {
            [.., b'?' | b'!'] => {
                self.reject(name.span, format!("identifier {} is not valid to get", self.shown(name.span)))
            }
            text if is_constant_name(text, self.encoding) => self.constant(name),
            _ => self.identifier(name),
        };
        Argument::Pair(self.symbol(label), value)
    }

    /// A lone `*`, `**` or `&`, which passes on the method's parameter of that name.
    pub fn anonymous_argument(&mut self, sigil: Token) -> Argument {
        let scopes = self.scopes();
        let (name, (depth, home)) = (self.name(sigil), scopes.home());
        let slot = home.slot_of(name).filter(|_| !home.signature.forwards || home.is_running);
        let is_shadowed = scopes.find(name).is_some_and(|place| place.depth < depth);
        drop(scopes);
        let what = match sigil.kind {
            Kind::Splat => "rest",
            Kind::DoubleSplat => "keyword rest",
            _ => "block",
        };
        let value = match slot {
            Some(_) if is_shadowed => {
                self.reject(sigil.span, format!("anonymous {what} parameter is also used within block"))
            }
            Some(slot) => self.local(sigil.span, Place { slot, depth }),
            None => self
                .reject(sigil.span, format!("unexpected `{}`; no anonymous {what} parameter", self.shown(sigil.span))),
        };
        self.sigil_argument(sigil, value)
    }

    fn sigil_argument(&mut self, sigil: Token, value: Node) -> Argument {
        match sigil.kind {
            Kind::Splat => Argument::Positional(self.splat(sigil, value)),
            Kind::DoubleSplat => self.double_splat(sigil, value),
            _ => self.block_pass(sigil, value),
        }
    }

    fn forward_all(&mut self, mut arguments: Arguments, dots: Token) -> Arguments {
        for (kind, name) in [(Kind::Splat, "*"), (Kind::DoubleSplat, "**"), (Kind::Ampersand, "&")] {
            let scopes = self.scopes();
            let (depth, home) = scopes.home();
            let slot = home.slot_of(self.intern(name.as_bytes())).filter(|_| home.signature.forwards);
            drop(scopes);
            let value = match slot.filter(|_| self.text(dots) == b"...") {
                Some(slot) => self.local(dots.span, Place { slot, depth }),
                None => self.reject(dots.span, "unexpected ... when the parent method is not forwarding"),
            };
            let argument = self.sigil_argument(Token { kind, ..dots }, value);
            arguments = self.add_argument(arguments, argument);
        }
        arguments
    }

    /// The arguments as nodes, with the keywords in a Hash at the end.
    fn flatten(&mut self, Arguments { mut nodes, positional, .. }: Arguments) -> Nodes {
        if let Some(first) = nodes.get(positional) {
            let keywords = noted(self.hash_of(first.span(), &nodes[positional..]), Note::KEYWORDS);
            nodes.truncate(positional);
            nodes.push(keywords);
        }
        nodes
    }

    /// As `flatten`, where there is no call to pass a block to.
    pub(super) fn values(&mut self, arguments: Arguments) -> Nodes {
        if let Some(block) = arguments.block {
            self.reject(block.span(), "block argument should not be given");
        }
        self.flatten(arguments)
    }

    pub fn array(&mut self, open: Token, elements: Arguments) -> Node {
        ast::Array::new(self.space, open.span, &self.values(elements)).into()
    }

    pub fn hash(&mut self, open: Token, entries: Arguments) -> Node {
        if let Some(node) = entries.nodes[..entries.positional].first().or(entries.block.as_ref()) {
            return self.reject(node.span(), "expected a `=>` between the hash key and its value");
        }
        self.hash_of(open.span, &entries.nodes)
    }

    fn hash_of(&mut self, span: Span, entries: &[Node]) -> Node {
        if (3..=2 * DUPLICATE_KEY_SEARCH_LIMIT).contains(&entries.len())
            || entries.iter().any(|&entry| literal_splat(entry).is_some())
        {
            self.warn_of_duplicate_keys(entries);
        }
        ast::Hash::new(self.space, span, Value::NIL, entries).into()
    }

    fn warn_of_duplicate_keys(&mut self, entries: &[Node]) {
        let keys = literal_keys(entries, true);
        for (index, &key) in keys.iter().enumerate().take(DUPLICATE_KEY_SEARCH_LIMIT) {
            if let Some(later) = keys[index + 1..].iter().find(|&&later| self.is_same_literal(key, later)) {
                let name = match constant_value(key).and_then(|value| value.cast::<Sym>()) {
                    Some(symbol) => format!(":{}", self.space.text_of(symbol)),
                    None if let Some(text) = constant_value(key).and_then(Value::cast::<RString>) => {
                        format!("{:?}", text.text(self.space))
                    }
                    None => self.shown(key.span()).into_owned(),
                };
                let line = self.source.line_of(later.span().start);
                self.warn(key.span(), format!("key {name} is duplicated and overwritten on line {line}"));
            }
        }
    }

    pub(super) fn is_same_literal(&self, first: Node, second: Node) -> bool {
        let (Some(first), Some(second)) = (constant_value(first), constant_value(second)) else { return false };
        match (first.cast::<RString>(), second.cast::<RString>()) {
            (Some(first), Some(second)) => first.equals(self.space, second),
            _ => first == second,
        }
    }

    /// A method's name. `!@` and `~@` are other spellings of `!` and `~`.
    pub(super) fn method_name(&self, name: &[u8]) -> Sym {
        self.intern(if matches!(name, b"!@" | b"~@") { &name[..1] } else { name })
    }

    /// A call that the source doesn't spell out.
    pub(super) fn send(&self, span: Span, receiver: Node, name: &[u8], arguments: &[Node]) -> Node {
        self.new_call(span, receiver, self.intern(name), None, arguments)
    }

    pub(super) fn new_call(
        &self,
        span: Span,
        receiver: Node,
        name: Sym,
        block: Option<Node>,
        arguments: &[Node],
    ) -> Node {
        let call = ast::Call::new(self.space, span, receiver, name, block, arguments).node();
        match self.source.origin() {
            Origin::Program => call,
            Origin::Core if !receiver.has(Note::PROTOCOL) => noted(noted(call, Note::IN_LIBRARY), Note::BOUND),
            _ => noted(call, Note::IN_LIBRARY),
        }
    }

    /// In `lib/`, `protocol(receiver)` and `helper def …` are not calls, but notes on their argument.
    fn library_mark(&self, callee: Callee, arguments: &[Node]) -> Option<Node> {
        let (None, &[argument]) = (callee.receiver, arguments) else { return None };
        match (self.source.origin(), self.text(callee.name)) {
            (Origin::Core, b"protocol") => Some(noted(argument, Note::PROTOCOL)),
            (Origin::Core | Origin::Library, b"helper") if argument.kind() == NodeKind::Def => {
                Some(noted(argument, Note::HELPER))
            }
            _ => None,
        }
    }

    pub(super) fn operator_call(&mut self, token: Token, receiver: Node, name: &[u8], argument: Option<Node>) -> Node {
        let (receiver, argument) = (self.value(receiver), argument.map(|node| self.value(node)));
        let call = self.send(token.span, receiver, name, argument.as_slice());
        if receiver.kind() == NodeKind::SelfRef { noted(call, Note::PRIVATE_OK) } else { call }
    }

    pub fn call_without_arguments(&mut self, callee: Callee, block: Option<Node>) -> Node {
        if callee.name.kind == Kind::CallKeyword && self.text(callee.name) == b"super" {
            return self.implicit_super(callee.name.span, block);
        }
        self.call(callee, Arguments::default(), block)
    }

    pub fn call(&mut self, callee: Callee, arguments: Arguments, block: Option<Node>) -> Node {
        let span = callee.name.span;
        if let (Some(_), Some(block)) = (arguments.block, block) {
            self.reject(block.span(), "both block arg and actual block given");
        }
        let block = block.or(arguments.block);
        let arguments = self.flatten(arguments);
        if let Some(marked) = self.library_mark(callee, &arguments) {
            return marked;
        }
        let name = match (callee.name.kind, self.text(callee.name)) {
            (Kind::CallKeyword, b"super") => return ast::Super::new(self.space, span, block, &arguments).into(),
            (Kind::CallKeyword, _) => return self.yield_to_block(span, &arguments, block),
            (Kind::IndexBracket, _) => self.intern(b"[]"),
            (Kind::CallParen, _) => self.intern(b"call"),
            (_, name) => self.method_name(name),
        };
        let receiver =
            callee.receiver.map(|node| self.value(node)).unwrap_or_else(|| ast::SelfRef::new(self.space, span).into());
        let call = self.new_call(span, receiver, name, block, &arguments);
        if receiver.kind() == NodeKind::SelfRef && !is_wrapped(receiver) {
            call.add(Note::PRIVATE_OK);
        }
        if callee.is_safe { noted(call, Note::SAFE_NAVIGATION) } else { call }
    }

    fn yield_to_block(&mut self, span: Span, arguments: &[Node], block: Option<Node>) -> Node {
        if let Some(block) = block {
            self.reject(block.span(), "block argument should not be given to yield");
        }
        let node = ast::Yield::new(self.space, span, arguments).into();
        let mut scopes = self.scopes();
        if scopes.home().1.kind != ScopeKind::Method {
            scopes.current.loose_jumps.push(node);
        }
        node
    }

    /// `super` without arguments, which passes the current values of the method's parameters.
    fn implicit_super(&mut self, span: Span, block: Option<Node>) -> Node {
        let scopes = self.scopes();
        let (depth, home) = scopes.home();
        let (mut arguments, mut keywords) = (Vec::new(), Vec::new());
        for parameter in home.signature.each().filter(|_| home.kind == ScopeKind::Method) {
            let value = || self.local(span, Place { slot: parameter.slot(), depth });
            match parameter.kind() {
                ParameterKind::Required | ParameterKind::Optional => arguments.push(value()),
                ParameterKind::Rest => arguments.push(ast::Splat::new(self.space, span, Some(value())).into()),
                ParameterKind::Keyword => keywords.extend([self.literal(span, parameter.name()), value()]),
                ParameterKind::KeywordRest => {
                    keywords.insert(0, ast::DoubleSplat::new(self.space, span, value()).into())
                }
                ParameterKind::NoKeywords | ParameterKind::Block => {}
            }
        }
        if !keywords.is_empty() {
            arguments.push(noted(ast::Hash::new(self.space, span, Value::NIL, &keywords), Note::KEYWORDS));
        }
        noted(ast::Super::new(self.space, span, block, &arguments), Note::IMPLICIT)
    }
}

/// The Hash literal of `**{ … }`.
fn literal_splat(entry: Node) -> Option<ast::Hash> {
    entry.cast::<ast::DoubleSplat>()?.value().cast()
}

/// The keys among a Hash's entries that are literals, with those of literals splatted into it.
fn literal_keys(mut entries: &[Node], looks_inside: bool) -> smallvec::SmallVec<[Node; 16]> {
    let mut keys = smallvec::SmallVec::new();
    while let Some(&entry) = entries.first() {
        if let Some(inner) = literal_splat(entry).filter(|_| looks_inside) {
            keys.extend(literal_keys(inner.entries(), false));
        }
        keys.extend(constant_value(entry).map(|_| entry));
        entries = entries.get(if entry.kind() == NodeKind::DoubleSplat { 1 } else { 2 }..).unwrap_or_default();
    }
    keys
}
