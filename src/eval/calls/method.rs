//! The entries of method tables.

use std::cell::Cell;

use super::native::Row;
use crate::eval::{Cref, Proc, ProcBody};
use crate::heap::Kind;
use crate::object::node::Source;
use crate::object::node::ast::Scope;
use crate::object::{Class, Data, Field, Gc, Place, RString, Space, Sym, Tracer};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Visibility {
    Public,
    Protected,
    Private,
}

/// Whose method it is, which decides who sees it: see `originals.rs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// From the program, or from a library that is Ruby in CRuby too.
    Program,
    /// What CRuby has in C.
    Original,
    /// An original that stands in for Enumerable's method of the same name, to be faster.
    Shortcut,
    /// Only code in `lib/` can call it.
    Helper,
}

/// What a method does.
#[derive(Clone, Copy)]
pub enum Body {
    Ruby(Scope),
    Native(&'static Row),
    /// Reads or writes the instance variable of this name.
    Reader(Sym),
    Writer(Sym),
    /// Reads or writes the Struct member at this index.
    MemberReader(u32),
    MemberWriter(u32),
    /// From `define_method`.
    Proc(Proc),
    /// A method of `lib/`, by its place in the source. Looking it up parses it, and makes it `Ruby`.
    Unparsed(Source, u32, u32),
    /// Stops the lookup: from `undef_method`.
    Undefined,
    /// Only changes the visibility of an ancestor's method.
    Inherited,
}

#[derive(Clone)]
pub struct MethodData {
    body: Field<Body>,
    pub visibility: Visibility,
    pub standing: Standing,
    /// Whether `alias` made it, in which case redefining it deserves no warning.
    pub is_alias: bool,
    pub name: Sym,
    /// For an alias, the name that it was defined under.
    pub original_name: Sym,
    /// The class or module in whose table it is.
    pub owner: Class,
    /// Where it was defined, after which `super` goes on looking.
    pub origin: Class,
    /// The class in whose segment of the ancestors `origin` was found.
    pub host: Class,
    pub cref: Option<Cref>,
    /// The path and the line where an attribute was defined.
    pub location: Option<(RString, i32)>,
    /// What `super` found, and the host's serial then.
    pub(in crate::eval) above: Field<Option<(u64, Method)>>,
    /// Where a `Reader` last found its variable.
    pub(in crate::eval) place: Cell<Place>,
}

/// An internal object. Ruby's Method objects wrap one.
pub type Method = Gc<MethodData>;

impl Data for MethodData {
    const NAME: &'static str = "method entry";
    const KIND: Kind = Kind::Method;
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.owner, self.origin, self.host]);
        tracer.visit_all([self.cref.into(), Value::from(self.above.get().map(|above| above.1))]);
        tracer.visit(self.location.map(|location| location.0));
        match self.body.get() {
            Body::Ruby(scope) => tracer.visit(scope),
            Body::Proc(proc) => tracer.visit(proc),
            Body::Unparsed(source, ..) => tracer.visit(source),
            _ => {}
        }
    }
}

/// A Proc of a method that only calls another such Proc stands for that one. So no long chain of them forms, and
/// `arity` and its kin can recurse.
fn without_detour(proc: Proc) -> Proc {
    if let ProcBody::Method(_, method) = proc.body
        && let Body::Proc(inner) = method.body()
        && inner.scope().is_none()
    {
        return inner;
    }
    proc
}

impl MethodData {
    /// A public method with no lexical scope.
    pub fn new(space: &Space, owner: Class, name: Sym, body: Body) -> MethodData {
        let name = space.keep_symbol(name);
        let body = if let Body::Proc(proc) = body { Body::Proc(without_detour(proc)) } else { body };
        let cref = if let Body::Proc(proc) = body { proc.cref() } else { None };
        MethodData {
            body: Field::new(body),
            visibility: Visibility::Public,
            standing: Standing::Program,
            is_alias: false,
            name,
            original_name: name,
            owner,
            origin: owner,
            host: owner,
            cref,
            location: None,
            above: Field::new(None),
            place: Cell::new(Place::NOWHERE),
        }
    }

    #[inline(always)]
    pub fn body(&self) -> Body {
        self.body.get()
    }

    pub fn with_visibility(self, visibility: Visibility) -> MethodData {
        MethodData { visibility, ..self }
    }

    pub fn with_standing(self, standing: Standing) -> MethodData {
        MethodData { standing, ..self }
    }

    pub fn with_cref(self, cref: Cref) -> MethodData {
        MethodData { cref: Some(cref), ..self }
    }

    /// A copy to change and enter in another table.
    pub fn copy(&self) -> MethodData {
        MethodData { above: Field::new(None), place: Cell::new(Place::NOWHERE), ..self.clone() }
    }

    /// A copy as if it had been defined in `owner`.
    pub fn copy_for(&self, owner: Class) -> MethodData {
        MethodData { owner, origin: owner, host: owner, ..self.copy() }
    }

    /// Makes a method of a copied class see the copy's constants. Its nodes cache those, so they are copied too.
    pub fn move_to_copy(&mut self, space: &Space, original: Value, copy: Value) {
        if let Body::Ruby(scope) = self.body()
            && !self.is_builtin()
            && let Some(cref) = self.cref.and_then(|cref| cref.for_copy(space, original, copy))
            && let Some(own_scope) = scope.deep_copy(space).cast()
        {
            scope.preparation()(own_scope);
            self.body = Field::new(Body::Ruby(own_scope));
            self.cref = Some(cref);
        }
    }

    /// Whether it comes with Balas, rather than from the program.
    pub fn is_builtin(&self) -> bool {
        match self.body() {
            Body::Native(_) => true,
            Body::Unparsed(source, ..) => source.origin() == crate::object::node::Origin::Core,
            Body::Ruby(scope) => scope.source().origin() == crate::object::node::Origin::Core,
            _ => false,
        }
    }
}

impl Method {
    pub(in crate::eval) fn set_body(self, body: Body) {
        self.set_field(|method| &method.body, body);
    }
}
