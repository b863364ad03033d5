//! Procs and lambdas.

use std::cell::RefCell;

use crate::eval::{Cref, Env, Method, Vm};
use crate::heap::Kind;
use crate::object::node::ast::Scope;
use crate::object::{Data, Gc, Sym, Tracer, WordMap};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum ProcBody {
    /// A block, and the frame that it was written in.
    Block(Scope, Env),
    /// From `Symbol#to_proc`.
    Symbol(Sym),
    /// From `Method#to_proc`: a receiver and a method.
    Method(Value, Method),
}

#[derive(Clone, Copy)]
pub struct ProcData {
    pub body: ProcBody,
    pub is_lambda: bool,
}

pub type Proc = Gc<ProcData>;

impl Data for ProcData {
    const NAME: &'static str = "Proc";
    const KIND: Kind = Kind::Proc;
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        match self.body {
            ProcBody::Block(scope, env) => tracer.visit_all([scope.into(), env.value()]),
            ProcBody::Symbol(name) => tracer.visit(name),
            ProcBody::Method(receiver, method) => tracer.visit_all([receiver, method.into()]),
        }
    }
}

impl ProcData {
    /// The Ruby code that it runs, if it is a block.
    pub fn scope(&self) -> Option<Scope> {
        if let ProcBody::Block(scope, _) = self.body { Some(scope) } else { None }
    }

    pub fn env(&self) -> Option<Env> {
        if let ProcBody::Block(_, env) = self.body { Some(env) } else { None }
    }

    pub fn cref(&self) -> Option<Cref> {
        self.env().map(|env| env.frame().cref())
    }
}

/// The one Proc for each kept Symbol.
#[derive(Default)]
pub(in crate::eval) struct SymbolProcs(RefCell<WordMap<Sym, Proc>>);

impl SymbolProcs {
    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0.borrow().values().copied());
    }
}

impl Vm {
    #[inline]
    pub fn new_proc(&self, body: ProcBody, is_lambda: bool) -> Proc {
        self.new_data(self.classes.proc, ProcData { body, is_lambda })
    }

    /// `name.to_proc`.
    pub fn symbol_proc(&self, name: Sym) -> Proc {
        let make = || self.new_proc(ProcBody::Symbol(name), true);
        if name.is_kept() { *self.symbol_procs.0.borrow_mut().entry(name).or_insert_with(make) } else { make() }
    }
}
