//! Lexical scopes: where constants are looked up and where `def` defines.

use std::cell::Cell;

use crate::eval::{Result, Visibility, Vm};
use crate::object::{Class, Data, Field, Gc, Replica, Space, Tracer};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CrefKind {
    /// The top level of the main script.
    Main,
    /// The top level of a loaded file.
    File,
    /// A class or module body, or a string given to `class_eval`.
    Body,
    /// A block given to `class_eval`. Constants ignore it.
    ClassEval,
    /// A block given to `instance_eval`. Constants ignore it, and its subject is the object.
    InstanceEval,
    /// Around a string given to `instance_eval`: the object's class, which only constants see.
    ReceiverClass,
}

#[derive(Clone)]
pub struct CrefData {
    subject: Value,
    pub parent: Option<Cref>,
    pub kind: CrefKind,
    /// What `def` gives its method.
    pub visibility: Cell<Visibility>,
    pub module_function: Cell<bool>,
    refinements: Field<Value>,
}

pub type Cref = Gc<CrefData>;

impl Data for CrefData {
    const NAME: &'static str = "cref";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.subject, self.parent.into(), self.refinements.get()]);
    }

    fn replica(&self) -> Option<Replica> {
        // The object that a block runs under is no business of another heap's.
        if self.kind == CrefKind::InstanceEval && !self.subject.is::<Class>() {
            return self.parent?.replica();
        }
        let kind = self.kind;
        let visibility = self.visibility.get();
        let module_function = self.module_function.get();
        Replica::new([self.subject, self.parent.into(), self.refinements.get()], move |parts| CrefData {
            subject: parts[0],
            parent: parts[1].cast(),
            kind,
            visibility: visibility.into(),
            module_function: module_function.into(),
            refinements: Field::new(parts[2]),
        })
    }
}

impl Cref {
    /// `subject` is a class or a module, or for `InstanceEval` any object.
    pub fn new(space: &Space, subject: Value, parent: Option<Cref>, kind: CrefKind) -> Cref {
        let is_top = matches!(kind, CrefKind::Main | CrefKind::File);
        let visibility = Cell::new(if is_top { Visibility::Private } else { Visibility::Public });
        let refinements = Field::new(parent.map_or(Value::NIL, |parent| parent.refinements()));
        space.new_internal(CrefData {
            subject,
            parent,
            kind,
            visibility,
            module_function: Cell::new(false),
            refinements,
        })
    }

    pub fn duplicate(self, space: &Space) -> Cref {
        space.new_internal((*self).clone())
    }

    /// Where `def` defines.
    pub fn definee(self, vm: &Vm) -> Result<Class> {
        match self.subject.cast() {
            Some(class) if self.kind != CrefKind::InstanceEval => Ok(class),
            _ => vm.singleton_class(self.subject),
        }
    }

    /// The classes whose bodies the code is written in, innermost first, ending with the top level's.
    pub fn nesting(self) -> impl Iterator<Item = (Cref, Class)> {
        let lexical =
            |cref: &Cref| !matches!(cref.kind, CrefKind::ClassEval | CrefKind::InstanceEval | CrefKind::ReceiverClass);
        std::iter::successors(Some(self), |cref| cref.parent)
            .filter(lexical)
            .filter_map(|cref| Some((cref, cref.subject.cast()?)))
    }

    /// The classes whose own constants a bare name finds, innermost first.
    pub fn constant_scopes(self) -> impl Iterator<Item = Class> {
        let counts =
            |cref: &Cref| cref.parent.is_some() && !matches!(cref.kind, CrefKind::ClassEval | CrefKind::InstanceEval);
        std::iter::successors(Some(self), |cref| cref.parent).filter(counts).filter_map(|cref| cref.subject.cast())
    }

    /// This scope with `copy` in place of `original`, if it is the body of that class or of its singleton class.
    pub fn for_copy(self, space: &Space, original: Value, copy: Value) -> Option<Cref> {
        if self.subject == original {
            return Some(space.new_internal(CrefData { subject: copy, ..(*self).clone() }));
        }
        if self.subject.cast::<Class>()?.attached() != original {
            return None;
        }
        let parent = self.parent.map(|parent| parent.for_copy(space, original, copy).unwrap_or(parent));
        Some(space.new_internal(CrefData { subject: space.singleton_class_of(copy).into(), parent, ..(*self).clone() }))
    }

    /// Where a constant is defined.
    pub fn class(self) -> Class {
        self.nesting().next().expect("every chain ends at a top level").1
    }

    /// The refinements in use, or nil.
    pub fn refinements(self) -> Value {
        self.refinements.get()
    }

    pub fn set_refinements(self, refinements: Value) {
        self.set_field(|cref| &cref.refinements, refinements);
    }
}
