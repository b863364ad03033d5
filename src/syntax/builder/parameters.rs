//! Parameter lists. Each parameter is added to the current scope as soon as it is read.

use super::{Builder, Nodes};
use crate::object::node::ast::{self, ParameterKind, ScopeKind};
use crate::object::node::{Node, Span};
use crate::syntax::lexer::{Kind, Token, is_constant_name};
use crate::syntax::scopes::Place;
use crate::value::Value;

/// Parameters must be written in this order, except that required ones may also follow the rest.
fn rank(kind: ParameterKind) -> u8 {
    match kind {
        ParameterKind::Required => 0,
        ParameterKind::Optional => 1,
        ParameterKind::Rest => 2,
        ParameterKind::Keyword => 3,
        ParameterKind::KeywordRest | ParameterKind::NoKeywords => 4,
        ParameterKind::Block => 5,
    }
}

impl Builder<'_> {
    /// Gives a name in a parameter list a slot. A repeated `_name` gets a hidden one.
    fn declare_parameter(&mut self, span: Span, name: &[u8]) -> u32 {
        self.check_not_numbered(span, name);
        if matches!(name, [.., b'?' | b'!']) {
            self.reject(span, format!("invalid formal argument '{}'", String::from_utf8_lossy(name)));
        }
        let symbol = self.intern(name);
        let is_repeated = self.scopes().current.slot_of(symbol).is_some();
        if is_repeated && !name.starts_with(b"_") {
            self.reject(span, "duplicated argument name");
        }
        self.scopes().current.add(if is_repeated { Value::NIL } else { symbol.value() })
    }

    /// Adds a parameter, and returns its index.
    fn add_parameter(&mut self, span: Span, kind: ParameterKind, name: Option<&[u8]>) -> usize {
        self.check_order(span, kind);
        if kind != ParameterKind::Required {
            self.place_nested_parameters();
        }
        let slot = match name {
            Some(name) => self.declare_parameter(span, name),
            None if kind == ParameterKind::NoKeywords => 0,
            None => self.scopes().current.add(Value::NIL),
        };
        let name = name.map(|name| self.intern(name)).into();
        let signature = &mut self.scopes().current.signature;
        signature.is_written = true;
        signature.parameters.push(ast::Parameter::new(self.space, span, kind, name, slot, None).into());
        signature.parameters.len() - 1
    }

    fn check_order(&mut self, span: Span, kind: ParameterKind) {
        let scopes = self.scopes();
        let signature = &scopes.current.signature;
        let Some(last) = signature.each().next_back().map(ast::Parameter::kind) else { return };
        let is_in_order = match kind {
            ParameterKind::Required => rank(last) <= rank(ParameterKind::Rest),
            ParameterKind::Optional | ParameterKind::Rest if last == ParameterKind::Required => {
                !signature.has(ParameterKind::Optional) && !signature.has(ParameterKind::Rest)
            }
            ParameterKind::Optional | ParameterKind::Keyword => rank(last) <= rank(kind),
            ParameterKind::NoKeywords => rank(last) < rank(ParameterKind::Keyword),
            _ => rank(last) < rank(kind),
        };
        let is_second_rest = kind == ParameterKind::Rest && signature.has(kind);
        drop(scopes);
        if is_second_rest {
            self.reject(span, "unexpected multiple `*` splat parameters, only one is allowed");
        } else if !is_in_order {
            self.reject(span, "unexpected parameter order");
        }
    }

    pub fn required_parameter(&mut self, name: Token) {
        self.add_parameter(name.span, ParameterKind::Required, Some(self.text(name)));
    }

    pub fn optional_parameter(&mut self, name: Token) -> usize {
        self.add_parameter(name.span, ParameterKind::Optional, Some(self.text(name)))
    }

    pub fn keyword_parameter(&mut self, label: Token) -> usize {
        let name = self.text_at(Span { end: label.span.end - 1, ..label.span });
        if is_constant_name(name, self.encoding) {
            self.reject(label.span, "invalid formal argument; formal argument cannot be a constant");
        }
        self.add_parameter(label.span, ParameterKind::Keyword, Some(name))
    }

    pub fn set_default(&mut self, index: usize, default: Node) {
        let default = self.value(default);
        if let Some(parameter) = self.scopes().current.signature.parameters[index].cast::<ast::Parameter>() {
            parameter.set_default(Some(default));
        }
    }

    /// `*`, `**` or `&`, with or without a name.
    pub fn collecting_parameter(&mut self, sigil: Token, name: Option<Token>) {
        let kind = match sigil.kind {
            Kind::Splat => ParameterKind::Rest,
            Kind::DoubleSplat => ParameterKind::KeywordRest,
            _ => ParameterKind::Block,
        };
        let name = name.unwrap_or(sigil);
        self.add_parameter(name.span, kind, Some(self.text(name)));
    }

    pub fn no_keywords_parameter(&mut self, sigil: Token, keyword: Token) {
        if sigil.kind != Kind::DoubleSplat || self.text(keyword) != b"nil" {
            self.reject(keyword.span, format!("unexpected '{}' in the parameters", self.shown(keyword.span)));
        }
        self.add_parameter(sigil.span, ParameterKind::NoKeywords, None);
    }

    pub fn forwarding_parameter(&mut self, dots: Token) {
        if self.text(dots) != b"..." || self.scopes().current.kind != ScopeKind::Method {
            self.reject(dots.span, format!("unexpected {} in the parameters", self.shown(dots.span)));
        }
        for (kind, name) in
            [(ParameterKind::Rest, "*"), (ParameterKind::KeywordRest, "**"), (ParameterKind::Block, "&")]
        {
            self.add_parameter(dots.span, kind, Some(name.as_bytes()));
        }
        self.scopes().current.signature.forwards = true;
    }

    pub fn reject_parameter(&mut self, name: Token) {
        let what = match name.kind {
            Kind::Constant => "a constant",
            Kind::InstanceVariable => "an instance variable",
            Kind::ClassVariable => "a class variable",
            _ => "a global variable",
        };
        self.reject(name.span, format!("invalid formal argument; formal argument cannot be {what}"));
    }

    /// `(a, b)`, which is a hidden parameter that the body starts by taking apart.
    pub fn destructuring_parameter(&mut self, open: Token, targets: Nodes) {
        self.add_parameter(open.span, ParameterKind::Required, None);
        let slot = self.scopes().current.variables.len() as u32 - 1;
        let targets = self.targets(&targets);
        let assignment = self.store(targets, self.local(open.span, Place { slot, depth: 0 }));
        self.scopes().current.signature.prologue.push(assignment);
    }

    pub fn nested_parameter(&mut self, name: Token) -> Node {
        let local = ast::Local::new(self.space, name.span, 0, 0);
        self.scopes().current.signature.unplaced.push(local);
        local.into()
    }

    pub fn nested_rest_parameter(&mut self, star: Token, name: Token) -> Node {
        let target = self.nested_parameter(name);
        self.splat_target(star, Some(target))
    }

    fn place_nested_parameters(&mut self) {
        let unplaced = std::mem::take(&mut self.scopes().current.signature.unplaced);
        for local in unplaced {
            local.set_slot(self.declare_parameter(local.span(), self.text_at(local.span())));
        }
    }

    /// A name after the `;` in a block's parameters.
    pub fn block_local(&mut self, name: Token) {
        self.declare_parameter(name.span, self.text(name));
    }

    pub fn end_parameters(&mut self) {
        self.place_nested_parameters();
        self.scopes().current.signature.is_written = true;
    }

    pub fn end_parameters_with_comma(&mut self, comma: Token) {
        self.end_parameters();
        let mut scopes = self.scopes();
        scopes.current.signature.has_trailing_comma = true;
        if scopes.current.signature.each().any(|parameter| parameter.kind() != ParameterKind::Required) {
            self.reject(comma.span, "unexpected `,` in parameters");
        }
    }
}
