//! Everything that has a scope of its own, and `alias` and `undef`.

use super::control::is_loop_jump;
use super::strings::is_literal;
use super::{Builder, Link, Nodes, is_wrapped, join};
use crate::object::Sym;
use crate::object::node::ast::{self, ScopeKind};
use crate::object::node::{Node, NodeKind, Note, Span};
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::scopes::{Heading, Implicit, Scope};

impl Builder<'_> {
    /// Whether this source has the current code in a scope of `kind`, or in blocks inside one.
    pub(super) fn is_directly_in(&self, kind: ScopeKind) -> bool {
        self.scopes().all().find(|scope| scope.kind != ScopeKind::Block).is_some_and(|scope| scope.kind == kind)
    }

    pub fn open_block(&mut self, opening: Token) -> Token {
        self.scopes().push(Scope::new(ScopeKind::Block, opening.span));
        opening
    }

    pub fn close_scope(&mut self, body: Node, end: Token) -> Node {
        self.finish_scope(body, end.span).into()
    }

    pub(super) fn finish_scope(&mut self, body: Node, end: Span) -> ast::Scope {
        let mut scope = self.scopes().pop();
        self.settle_jumps(&scope);
        self.warn_of_unused_variables(&scope);
        if scope.kind == ScopeKind::Block
            && matches!(scope.signature.implicit, Implicit::Numbered | Implicit::NumberedInside)
        {
            let outer = &mut self.scopes().current.signature.implicit;
            if *outer == Implicit::None {
                *outer = Implicit::NumberedInside;
            }
        }
        let signature = &mut scope.signature;
        let body = if signature.prologue.is_empty() {
            body
        } else {
            signature.prologue.push(body);
            super::noted(self.in_order(&signature.prologue), Note::PROLOGUE)
        };
        let locals = self.space.collect_array(scope.variables.iter().map(|variable| variable.name)).hidden();
        let span = join(scope.span, end);
        let node = ast::Scope::new(self.space, span, scope.kind, body, locals, self.source, &signature.parameters);
        if signature.has_trailing_comma {
            node.add(Note::TRAILING_COMMA);
        }
        node
    }

    /// Rejects the jumps that have nowhere to go. A `defined?` around a block may yet excuse a `yield`.
    fn settle_jumps(&mut self, scope: &Scope) {
        for &jump in &scope.loose_jumps {
            match scope.kind {
                ScopeKind::Block if is_loop_jump(jump.kind()) => {}
                ScopeKind::Block if jump.kind() == NodeKind::Yield => self.scopes().current.loose_jumps.push(jump),
                _ if jump.kind() == NodeKind::Retry => _ = self.reject(jump.span(), "Invalid retry without rescue"),
                _ => _ = self.reject(jump.span(), format!("Invalid {}", self.shown(jump.span()))),
            }
        }
    }

    fn warn_of_unused_variables(&mut self, scope: &Scope) {
        if scope.kind == ScopeKind::Eval
            || (scope.kind == ScopeKind::Top && self.source.path().bytes(self.space) == b"-e")
        {
            return;
        }
        for variable in &scope.variables {
            if let (Some(start), Some(name)) = (variable.unused_since, variable.name.cast::<Sym>())
                && !self.space.name_of(name).starts_with(b"_")
            {
                let message = format!("assigned but unused variable - {}", self.space.text_of(name));
                self.warn_if_verbose(Span { start, end: start }, message);
            }
        }
    }

    pub fn lambda(&mut self, body: Node, end: Token) -> Node {
        let scope = self.finish_scope(body, end.span);
        ast::Lambda::new(self.space, scope.span(), scope).into()
    }

    /// Opens the body of a `class` or a `module`.
    pub fn open_class(&mut self, keyword: Token, path: Node, superclass: Option<Node>) -> (Node, Option<Node>) {
        if !matches!(path.kind(), NodeKind::Constant | NodeKind::ScopedConstant) || is_wrapped(path) {
            self.reject(path.span(), "class/module name must be CONSTANT");
        }
        if self.is_directly_in(ScopeKind::Method) {
            self.reject(keyword.span, format!("unexpected {} definition in method body", self.shown(keyword.span)));
        }
        self.scopes().push(Scope::new(ScopeKind::Class, keyword.span));
        (path, superclass.map(|node| self.value(node)))
    }

    pub fn open_singleton_class(&mut self, keyword: Token, object: Node) -> (Node, Option<Node>) {
        let mut scope = Scope::new(ScopeKind::Class, keyword.span);
        scope.is_singleton_class = true;
        self.scopes().push(scope);
        (self.value(object), None)
    }

    pub fn class(&mut self, (subject, superclass): (Node, Option<Node>), body: Node, end: Token) -> Node {
        let scopes = self.scopes();
        let (keyword, is_singleton) = (self.text_at(scopes.current.span), scopes.current.is_singleton_class);
        drop(scopes);
        let scope = self.finish_scope(body, end.span);
        match keyword {
            _ if is_singleton => ast::SingletonClassDef::new(self.space, scope.span(), subject, scope).into(),
            b"module" => ast::ModuleDef::new(self.space, scope.span(), subject, scope).into(),
            _ => ast::ClassDef::new(self.space, scope.span(), subject, superclass, scope).into(),
        }
    }

    pub fn empty_class(&mut self, head: (Node, Option<Node>), end: Token) -> Node {
        self.class(head, self.nothing(), end)
    }

    /// The `(object)` of `def (object).name`.
    pub fn singleton_expression(&mut self, object: Node) -> Node {
        let is_keyword = matches!(self.text_at(object.span()), b"nil" | b"true" | b"false");
        if is_literal(object) && !is_keyword {
            return self.reject(object.span(), "cannot define singleton method for literals");
        }
        self.value(object)
    }

    pub fn open_def(&mut self, keyword: Token, singleton: Option<Node>, name: Token) {
        self.check_not_numbered(name.span, self.text(name));
        let mut scope = Scope::new(ScopeKind::Method, keyword.span);
        scope.heading = Some(Heading { singleton, name: self.method_name(self.text(name)) });
        self.scopes().push(scope);
    }

    pub fn endless_def(&mut self, equals: Token) -> Link {
        let name = self.scopes().current.heading.map(|heading| self.space.name_of(heading.name));
        if name.is_some_and(|name| name.ends_with(b"=") && !matches!(name, b"==" | b"===" | b"!=" | b"<=" | b">=")) {
            self.reject(
                equals.span,
                "invalid method name; a setter method cannot be defined in an endless method definition",
            );
        }
        Link::endless_def(equals)
    }

    pub fn def(&mut self, body: Node, end: Token) -> Node {
        let heading = self.scopes().current.heading;
        let scope = self.finish_scope(body, end.span);
        heading.map_or(body, |Heading { singleton, name }| {
            let node = ast::Def::new(self.space, scope.span(), singleton, name, scope).node();
            let is_deferred = end.kind == Kind::End && end.span.start == end.span.end;
            if is_deferred { super::noted(node, Note::DEFERRED) } else { node }
        })
    }

    pub fn alias(&self, keyword: Token, new_name: Node, old_name: Node) -> Node {
        ast::Alias::new(self.space, keyword.span, new_name, old_name).into()
    }

    pub fn alias_global(&mut self, new_name: Token, old_name: Token) -> Node {
        if matches!(self.text(old_name), [_, b'1'..=b'9', ..]) {
            return self.reject(
                old_name.span,
                "invalid argument being passed to `alias`; can't make alias for the number variables",
            );
        }
        ast::AliasGlobal::new(self.space, new_name.span, self.name(new_name), self.name(old_name)).into()
    }

    pub fn undef(&self, keyword: Token, names: Nodes) -> Node {
        ast::Undef::new(self.space, keyword.span, &names).into()
    }
}
