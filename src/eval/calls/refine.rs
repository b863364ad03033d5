//! Refinements: methods that only some lexical scopes see.
//!
//! A refinement is a module with a `REFINED_CLASS`. A call whose name some refinement in
//! its scope defines is looked up here each time, and never cached, so no other call pays for them.

use crate::eval::{Body, Call, Cref, Frame, Method, Proc, Result, Vm};
use crate::object::node::{Node, Origin, Source};
use crate::object::{Class, Data, Gc, Hidden, IntoSym, RArray, Replica, Sym, Tracer};
use crate::value::Value;

/// What a refinement refines.
pub const REFINED_CLASS: Hidden<Class> = Hidden::new("<refined class>");

/// One `using`, in a list that runs from the latest to the earliest.
struct Activation {
    refinements: RArray,
    /// Code in this source before this offset shares the lexical scope, but doesn't see the refinements.
    start: Option<(Source, u32)>,
    earlier: Value,
}

impl Data for Activation {
    const NAME: &'static str = "refinements";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.refinements.into(), self.start.map(|start| start.0).into(), self.earlier]);
    }

    fn replica(&self) -> Option<Replica> {
        let (source, offset) = self.start.unzip();
        Replica::new([self.refinements.into(), source.into(), self.earlier], move |parts| Activation {
            refinements: parts[0].cast().expect("an Array is copied as one"),
            start: parts[1].cast().zip(offset),
            earlier: parts[2],
        })
    }
}

/// The refinements that `node` sees, the strongest first.
fn active(cref: Cref, source: Source, node: Node) -> impl Iterator<Item = Class> + Clone {
    std::iter::successors(cref.refinements().cast::<Gc<Activation>>(), |activation| activation.earlier.cast())
        .filter(move |activation| {
            activation.start.is_none_or(|start| start.0 != source || start.1 <= node.span().start)
        })
        .flat_map(|activation| {
            (0..activation.refinements.len()).rev().filter_map(move |at| activation.refinements.at(at).cast())
        })
}

impl Frame {
    /// The refinements that the running node sees, the strongest first.
    pub fn refinements(self) -> impl Iterator<Item = Class> + Clone {
        let place = self.scope().zip(self.position());
        place.into_iter().flat_map(move |(scope, node)| active(self.cref(), scope.source(), node))
    }
}

impl Vm {
    /// Makes `cref` see what `refinements` holds, now or later, from `frame`'s place in its source on.
    pub fn activate_refinements(&self, cref: Cref, refinements: RArray, frame: Option<Frame>) {
        let start = frame.and_then(|frame| Some((frame.scope()?.source(), frame.position()?.span().start)));
        cref.set_refinements(self.new_internal(Activation { refinements, start, earlier: cref.refinements() }).into());
        self.method_caches.has_refinements.set(true);
    }

    /// Whether any code in this heap may see a refinement.
    pub fn has_refinements(&self) -> bool {
        self.method_caches.has_refinements.get()
    }

    /// For code that comes from another heap with its refinements already active.
    pub fn expect_refinements(&self) {
        self.method_caches.has_refinements.set(true);
    }

    /// What `module` refines, if it is a refinement.
    pub fn refined_class(&self, module: Class) -> Option<Class> {
        REFINED_CLASS.get(self, module)
    }

    /// Whether a call of `name` from `frame` could reach a refinement.
    #[inline]
    pub fn may_be_refined(&self, frame: Frame, name: Sym) -> bool {
        self.method_caches.has_refinements.get()
            && frame.refinements().any(|refinement| self.own_method(refinement, name).is_some())
    }

    /// The method that a refinement gives instances of `class` for a call from `frame`.
    #[inline]
    pub fn refined_method(&self, frame: Frame, class: Class, name: Sym) -> Option<Method> {
        self.may_be_refined(frame, name).then(|| self.search_refinements(frame.refinements(), class, name))?
    }

    /// Makes a call that syntax implies, such as the `to_proc` of `&value`, if `frame` sees a refinement for it.
    #[inline]
    pub(in crate::eval) fn call_if_refined(
        &mut self,
        frame: Frame,
        receiver: Value,
        name: impl IntoSym,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        if !self.method_caches.has_refinements.get() {
            return Ok(None);
        }
        let method = self.refined_method(frame, self.class_of(receiver), self.sym(name));
        method.map(|method| self.invoke(method, receiver, arguments, Call::PLAIN)).transpose()
    }

    /// The test of a `when` or an `in` that is written in `frame`.
    #[inline]
    pub(in crate::eval) fn case_equal_in(&mut self, frame: Frame, pattern: Value, value: Value) -> Result<bool> {
        match self.call_if_refined(frame, pattern, Sym::CASE_EQUAL, &[value])? {
            Some(answer) => Ok(answer.is_truthy()),
            None => self.case_equal(pattern, value),
        }
    }

    /// As `find_method`, with the refinements that a native method's caller sees.
    #[inline]
    pub fn find_method_for_caller(&self, class: Class, name: Sym) -> Option<Method> {
        self.callers_refined_method(class, name).or_else(|| self.find_method(class, name))
    }

    #[inline]
    pub fn callers_refined_method(&self, class: Class, name: Sym) -> Option<Method> {
        self.method_caches.has_refinements.get().then(|| self.refined_method(self.ruby_frame()?, class, name))?
    }

    /// What `&:name` passes where `name` may be refined: a lambda that makes the call from `frame`'s scope.
    #[cold]
    pub(in crate::eval) fn refined_symbol_proc(&mut self, frame: Frame, name: Sym) -> Result<Proc> {
        let code = b"->(name) { ->(first, *rest, &block) { first.__send__(name, *rest, &block) }.ruby2_keywords }";
        let source = self.new_source(&code[..], b"<internal:refinement>", 1, Origin::Library);
        let maker = self.eval(source, self.new_binding(frame.capture(self), None), None)?;
        self.call(maker, Sym::CALL, &[name.into()]).and_then(|proc| self.expect(proc))
    }

    /// A class's refinements come before even the modules prepended to it. None if an ordinary method comes first.
    #[cold]
    fn search_refinements(
        &self,
        refinements: impl Iterator<Item = Class> + Clone,
        class: Class,
        name: Sym,
    ) -> Option<Method> {
        let refining = |target: Class| {
            let mut fitting = refinements.clone().filter(|&refinement| self.refined_class(refinement) == Some(target));
            fitting.find_map(|refinement| {
                self.own_method(refinement, name).filter(|method| !matches!(method.body(), Body::Inherited))
            })
        };
        let search = |host: Class| {
            let in_segment = |module| refining(module).map(Some).or(self.own_method(module, name).map(|_| None));
            refining(host).map(Some).or_else(|| host.segment().find_map(in_segment))
        };
        class.superclasses().find_map(search)?
    }

    /// What `super` reaches from a refinement's method, before the refined class's own: another
    /// refinement of that class that was in use where the method was written.
    pub(in crate::eval) fn weaker_refinement(&self, method: Method, target: Class) -> Option<Method> {
        let scope = method.scope()?;
        active(method.cref?, scope.source(), scope.node())
            .filter(|&other| other != method.origin && self.refined_class(other) == Some(target))
            .find_map(|other| self.own_method(other, method.original_name))
    }
}
