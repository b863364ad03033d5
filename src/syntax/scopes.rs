//! The scopes that are open while parsing, and their local variables.

use ahash::RandomState;
use hashbrown::HashMap;

use crate::object::node::ast::{self, ParameterKind, ScopeKind};
use crate::object::node::{Node, Span};
use crate::object::{Space, Sym};
use crate::value::Value;

/// A scope with more variables than this finds them by hashing.
const LINEAR_SEARCH_LIMIT: usize = 32;

/// Where a local variable lives, seen from the current scope.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub slot: u32,
    pub depth: u32,
}

pub(super) struct Variable {
    /// A Symbol, or nil for a hidden variable.
    pub name: Value,
    /// The offset of the latest assignment to it; the greatest offset once a block assigns to it.
    pub written_at: u32,
    /// Where it was first assigned, until something reads it.
    pub unused_since: Option<u32>,
}

/// Which parameters a block uses without declaring them.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Implicit {
    #[default]
    None,
    It,
    Numbered,
    /// None, but a block inside it has numbered ones.
    NumberedInside,
}

/// What is known about a scope's parameters.
#[derive(Default)]
pub(super) struct Signature {
    pub parameters: Vec<Node>,
    /// Whether the source has a parameter list, however empty.
    pub is_written: bool,
    pub implicit: Implicit,
    /// Whether it ends in `...`.
    pub forwards: bool,
    pub has_trailing_comma: bool,
    /// The assignments that take `(a, b)` parameters apart.
    pub prologue: Vec<Node>,
    /// The variables inside `(a, b)` parameters, which get slots after the required parameters.
    pub unplaced: Vec<ast::Local>,
}

impl Signature {
    pub fn each(&self) -> impl DoubleEndedIterator<Item = ast::Parameter> {
        self.parameters.iter().filter_map(|node| node.cast())
    }

    pub fn has(&self, kind: ParameterKind) -> bool {
        self.each().any(|parameter| parameter.kind() == kind)
    }
}

/// What a `def` says before its parameters.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub singleton: Option<Node>,
    pub name: Sym,
}

pub(super) struct Scope {
    pub kind: ScopeKind,
    /// The token that opened it.
    pub span: Span,
    pub variables: Vec<Variable>,
    slots: Option<HashMap<u64, u32, RandomState>>,
    pub signature: Signature,
    pub heading: Option<Heading>,
    /// The body of a `for` is a block whose new variables belong to the scope around it.
    pub is_for_body: bool,
    pub is_singleton_class: bool,
    /// Whether it was parsed earlier, and is seen from an `eval`.
    pub is_running: bool,
    /// Each `break`, `next`, `redo`, `retry` and `yield` that nothing has made valid yet.
    pub loose_jumps: Vec<Node>,
}

impl Scope {
    pub fn new(kind: ScopeKind, span: Span) -> Scope {
        Scope {
            kind,
            span,
            variables: Vec::new(),
            slots: None,
            signature: Signature::default(),
            heading: None,
            is_for_body: false,
            is_singleton_class: false,
            is_running: false,
            loose_jumps: Vec::new(),
        }
    }

    /// The view that an `eval` has of a scope that is already running.
    fn running(space: &Space, node: ast::Scope) -> Scope {
        let mut scope = Scope::new(node.kind(), node.span());
        for name in node.locals().iter() {
            let slot = scope.add(name);
            scope.variables[slot as usize].written_at = u32::MAX;
        }
        (scope.is_running, scope.signature.is_written) = (true, true);
        scope.signature.parameters = node.parameters().to_vec();
        scope.signature.forwards =
            ["*", "**", "&"].iter().all(|name| scope.slot_of(space.intern(name.as_bytes())).is_some());
        scope
    }

    pub fn slot_of(&self, name: Sym) -> Option<u32> {
        match &self.slots {
            Some(slots) => slots.get(&name.value().bits()).copied(),
            None => self.variables.iter().position(|variable| variable.name == name.value()).map(|slot| slot as u32),
        }
    }

    /// Adds a variable, and returns its slot.
    pub fn add(&mut self, name: Value) -> u32 {
        self.variables.push(Variable { name, written_at: 0, unused_since: None });
        let count = self.variables.len();
        if count > LINEAR_SEARCH_LIMIT {
            let first_new = if self.slots.is_some() { count - 1 } else { 0 };
            let slots = self.slots.get_or_insert_with(|| HashMap::with_hasher(RandomState::with_seed(0)));
            for (slot, variable) in self.variables.iter().enumerate().skip(first_new) {
                slots.entry(variable.name.bits()).or_insert(slot as u32);
            }
        }
        count as u32 - 1
    }

    /// Adds a variable that is not a parameter. A block keeps its first slot for `it` or `_1`.
    pub fn add_local(&mut self, name: Value) -> u32 {
        if self.variables.is_empty() && self.may_have_implicit_parameters() {
            self.add(Value::NIL);
        }
        self.add(name)
    }

    pub fn may_have_implicit_parameters(&self) -> bool {
        self.kind == ScopeKind::Block && !self.signature.is_written
    }

    fn sees_outer_variables(&self) -> bool {
        matches!(self.kind, ScopeKind::Block | ScopeKind::Eval)
    }
}

/// A stack of scopes that is never empty.
pub(super) struct Scopes {
    pub current: Scope,
    outer: Vec<Scope>,
}

impl Scopes {
    pub fn new(space: &Space, running: &[ast::Scope], span: Span) -> Scopes {
        let kind = if running.is_empty() { ScopeKind::Top } else { ScopeKind::Eval };
        let outer = running.iter().rev().map(|&node| Scope::running(space, node)).collect();
        Scopes { current: Scope::new(kind, span), outer }
    }

    pub fn push(&mut self, scope: Scope) {
        self.outer.push(std::mem::replace(&mut self.current, scope));
    }

    pub fn pop(&mut self) -> Scope {
        let outer = self.outer.pop().unwrap_or_else(|| Scope::new(ScopeKind::Top, Span::default()));
        std::mem::replace(&mut self.current, outer)
    }

    /// Every open scope, innermost first.
    pub fn all(&self) -> impl Iterator<Item = &Scope> {
        std::iter::once(&self.current).chain(self.outer.iter().rev())
    }

    /// The scopes whose variables can be seen, innermost first, with their depths.
    pub fn visible(&self) -> impl Iterator<Item = (u32, &Scope)> {
        let mut is_visible = true;
        (0..)
            .zip(self.all())
            .take_while(move |(_, scope)| std::mem::replace(&mut is_visible, scope.sees_outer_variables()))
    }

    /// The outermost visible scope: the method, class or file that the current code is in.
    pub fn home(&self) -> (u32, &Scope) {
        self.visible().last().unwrap_or((0, &self.current))
    }

    pub fn at(&mut self, depth: u32) -> &mut Scope {
        let index = self.outer.len().wrapping_sub(depth as usize);
        self.outer.get_mut(index).unwrap_or(&mut self.current)
    }

    /// The depth of the innermost scope that `accepts` likes.
    pub fn depth_of(&self, accepts: impl Fn(&Scope) -> bool) -> u32 {
        self.all().position(accepts).unwrap_or(0) as u32
    }

    pub fn find(&self, name: Sym) -> Option<Place> {
        self.visible().find_map(|(depth, scope)| Some(Place { slot: scope.slot_of(name)?, depth }))
    }

    pub fn variable(&mut self, place: Place) -> &mut Variable {
        &mut self.at(place.depth).variables[place.slot as usize]
    }

    /// Finds or declares a variable that is assigned at `offset`.
    pub fn assign(&mut self, name: Sym, offset: u32) -> Place {
        let place = self.find(name).unwrap_or_else(|| {
            let depth = self.depth_of(|scope| !scope.is_for_body);
            let place = Place { slot: self.at(depth).add_local(name.value()), depth };
            self.variable(place).unused_since = Some(offset);
            place
        });
        let variable = self.variable(place);
        variable.written_at = if place.depth > 0 { u32::MAX } else { variable.written_at.max(offset) };
        place
    }
}
