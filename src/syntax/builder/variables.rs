//! Names as values: variables, constants, keywords, and a block's implicit parameters.

use super::{Builder, Callee, noted};
use crate::object::node::ast::{self, ParameterKind};
use crate::object::node::{Node, Note, Origin, Span};
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::scopes::{Implicit, Place};
use crate::value::Value;

/// The `n` of a name `_n`.
pub(super) fn parameter_number(name: &[u8]) -> Option<usize> {
    match *name {
        [b'_', digit @ b'1'..=b'9'] => Some(usize::from(digit - b'0')),
        _ => None,
    }
}

impl Builder<'_> {
    pub(super) fn local(&self, span: Span, place: Place) -> Node {
        ast::Local::new(self.space, span, place.slot, place.depth).into()
    }

    /// A new variable of the current scope that the program can't name.
    pub(super) fn hidden_variable(&self) -> Place {
        Place { slot: self.scopes().current.add_local(Value::NIL), depth: 0 }
    }

    /// The local variable or implicit parameter that `token` names, if there is one.
    pub(super) fn read_local(&mut self, token: Token) -> Option<Node> {
        let found = self.scopes().find(self.name(token));
        let place = match (found, self.text(token)) {
            (Some(place), _) => place,
            (None, b"it") => self.it_parameter(token.span)?,
            (None, name) => self.numbered_parameter(token.span, parameter_number(name)?)?,
        };
        self.scopes().variable(place).unused_since = None;
        Some(self.local(token.span, place))
    }

    pub fn identifier(&mut self, token: Token) -> Node {
        self.read_local(token).unwrap_or_else(|| {
            let call = self.call_without_arguments(Callee::function(token), None);
            if matches!(self.text(token), [.., b'?' | b'!']) { call } else { noted(call, Note::BARE_NAME) }
        })
    }

    /// The depth of the block that `it` or `_1` would belong to.
    fn implicit_parameter_depth(&self) -> Option<u32> {
        let mut scopes = self.scopes();
        let depth = scopes.depth_of(|scope| !scope.is_for_body);
        (scopes.at(depth).kind == ast::ScopeKind::Block).then_some(depth)
    }

    fn it_parameter(&mut self, span: Span) -> Option<Place> {
        let depth = self.implicit_parameter_depth()?;
        let mut scopes = self.scopes();
        let signature = &mut scopes.at(depth).signature;
        if signature.is_written {
            self.reject(span, "'it' is not allowed when an ordinary parameter is defined");
            return None;
        }
        if std::mem::replace(&mut signature.implicit, Implicit::It) == Implicit::Numbered {
            drop(scopes);
            self.reject(span, "'it' is not allowed when a numbered parameter is already used");
            return None;
        }
        drop(scopes);
        Some(self.implicit_parameter(span, depth, 1, false))
    }

    fn numbered_parameter(&mut self, span: Span, number: usize) -> Option<Place> {
        let depth = self.implicit_parameter_depth()?;
        let mut scopes = self.scopes();
        let is_used_outside =
            scopes.visible().any(|(at, scope)| at > depth && scope.signature.implicit == Implicit::Numbered);
        let signature = &mut scopes.at(depth).signature;
        let problem = match std::mem::replace(&mut signature.implicit, Implicit::Numbered) {
            _ if signature.is_written => {
                Some("numbered parameters are not allowed when an ordinary parameter is defined")
            }
            _ if is_used_outside => Some("numbered parameter is already used in outer block"),
            Implicit::NumberedInside => Some("numbered parameter is already used in inner block"),
            Implicit::It => Some("numbered parameters are not allowed when 'it' is already used"),
            Implicit::None | Implicit::Numbered => None,
        };
        drop(scopes);
        if let Some(message) = problem {
            self.reject(span, message);
            return None;
        }
        Some(self.implicit_parameter(span, depth, number, true))
    }

    /// Gives the block at `depth` at least `number` parameters, and returns that one.
    fn implicit_parameter(&self, span: Span, depth: u32, number: usize, is_named: bool) -> Place {
        let mut scopes = self.scopes();
        let scope = scopes.at(depth);
        for index in scope.signature.parameters.len()..number {
            let is_reserved = index == 0 && !scope.variables.is_empty();
            let slot = if is_reserved { 0 } else { scope.add(Value::NIL) };
            let name = is_named.then(|| self.intern(&[b'_', b'1' + index as u8]));
            let parameter = ast::Parameter::new(self.space, span, ParameterKind::Required, name.into(), slot, None);
            scope.signature.parameters.push(parameter.into());
        }
        Place { slot: scope.signature.each().nth(number - 1).map_or(0, ast::Parameter::slot), depth }
    }

    pub fn variable(&mut self, token: Token) -> Node {
        let (space, span, name) = (self.space, token.span, self.name(token));
        match (token.kind, self.text(token)) {
            (Kind::InstanceVariable, [b'@', hidden @ ..]) if self.source.origin() == Origin::Core => {
                ast::InstanceVariable::new(space, span, self.intern(hidden)).into()
            }
            (Kind::InstanceVariable, _) => ast::InstanceVariable::new(space, span, name).into(),
            (Kind::ClassVariable, _) => ast::ClassVariable::new(space, span, name).into(),
            (_, [_, b'1'..=b'9', ..]) => {
                let index =
                    self.shown(span)[1..].parse::<i32>().ok().filter(|&index| index < 1 << 30).unwrap_or_else(|| {
                        self.warn(span, format!("'{}' is too big for a number variable, always nil", self.shown(span)));
                        i32::MAX
                    });
                ast::NthReference::new(space, span, index as u32).into()
            }
            _ => self.global(span, self.text(token)),
        }
    }

    pub(super) fn global(&self, span: Span, name: &[u8]) -> Node {
        ast::Global::new(self.space, span, self.intern(name)).into()
    }

    pub fn constant(&self, token: Token) -> Node {
        ast::Constant::new(self.space, token.span, self.name(token)).into()
    }

    pub fn scoped_constant(&self, owner: Option<Node>, token: Token) -> Node {
        ast::ScopedConstant::new(self.space, token.span, owner, self.name(token)).into()
    }

    pub fn value_keyword(&self, token: Token) -> Node {
        let span = token.span;
        match self.text(token) {
            b"self" => ast::SelfRef::new(self.space, span).into(),
            b"true" => self.literal(span, true),
            b"false" => self.literal(span, false),
            b"__FILE__" => self.string(span, self.source.path().bytes(self.space), self.source.path().encoding()),
            b"__LINE__" => self.literal(span, self.space.integer(self.source.line_of(span.start).into())),
            b"__ENCODING__" => ast::SourceEncoding::new(self.space, span, self.encoding.index().into()).into(),
            _ => self.nil(span),
        }
    }
}
