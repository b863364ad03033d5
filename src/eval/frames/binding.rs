//! Bindings, and running source code.

use super::frame::{Entry, NESTED};
use crate::eval::calls::signature::Signature;
use crate::eval::{Cref, CrefKind, Env, Frame, Location, Result, Vm};
use crate::object::node::ast::{self, Scope, ScopeKind};
use crate::object::node::{Origin, Source, Span};
use crate::object::{Data, Field, Gc, Sym, Tracer};
use crate::syntax::{self, Program};
use crate::value::Value;

#[derive(Clone)]
pub struct BindingData {
    /// Replaced by a nested one each time `eval` adds variables.
    env: Field<Env>,
    pub location: Option<Location>,
}

pub type Binding = Gc<BindingData>;

impl Data for BindingData {
    const NAME: &'static str = "Binding";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.env.get());
        self.location.iter().for_each(|location| location.trace(tracer));
    }
}

/// Code that names variables by their slots in `env` and around it, and so can run nowhere else.
#[derive(Clone, Copy)]
struct Nested {
    scope: Scope,
    env: Env,
}

impl Frame {
    pub fn set_local(self, slot: usize, value: Value) {
        self.store(&self.locals()[slot], value);
    }

    /// The names and the storage of the variables that code here can see, innermost first.
    pub fn visible_locals(self) -> impl Iterator<Item = (Sym, Frame, usize)> {
        self.enclosing().filter_map(|frame| Some((frame, frame.scope()?.locals()))).flat_map(|(frame, names)| {
            names.iter().enumerate().filter_map(move |(slot, name)| Some((name.cast()?, frame, slot)))
        })
    }
}

impl Binding {
    pub fn frame(self) -> Frame {
        self.env.get().frame()
    }

    fn set_env(self, env: Env) {
        self.set_field(|binding| &binding.env, env);
    }

    pub fn local(self, name: Sym) -> Option<Value> {
        self.frame().visible_locals().find(|local| local.0 == name).map(|(_, frame, slot)| frame.locals()[slot].get())
    }

    /// Sets a variable, adding it to this Binding if there is none.
    pub fn set_local(self, vm: &mut Vm, name: Sym, value: Value) -> Result<()> {
        if self.local(name).is_none() {
            let source = self.frame().scope().expect("a captured frame runs Ruby code").source();
            let scope = vm.empty_scope(ScopeKind::Eval, source, &[name.into()]);
            vm.run_nested(Nested { scope, env: self.env.get() }, self, None)?;
        }
        if let Some((_, frame, slot)) = self.frame().visible_locals().find(|local| local.0 == name) {
            frame.set_local(slot, value);
        }
        Ok(())
    }
}

impl Vm {
    pub fn new_binding(&self, env: Env, location: Option<Location>) -> Binding {
        self.new_data(self.classes.binding, BindingData { env: Field::new(env), location })
    }

    /// The Binding of a native method's caller.
    pub fn caller_binding(&mut self) -> Result<Binding> {
        match self.program_frame() {
            Some(frame) => Ok(self.new_binding(frame.capture(self), Location::of(frame))),
            None => self.main_binding(),
        }
    }

    /// `TOPLEVEL_BINDING`. It has the main script's variables once that runs.
    pub fn main_binding(&mut self) -> Result<Binding> {
        if self.main_binding.get().is_none() {
            let source = self.new_source(&b""[..], b"main", 0, Origin::Program);
            self.run_main(self.empty_scope(ScopeKind::Top, source, &[]))?;
        }
        Ok(self.main_binding.get().expect("running a main script makes one"))
    }

    pub(in crate::eval) fn empty_scope(&self, kind: ScopeKind, source: Source, locals: &[Value]) -> Scope {
        let body = ast::Literal::new(self, Span::default(), Value::NIL).node();
        Scope::new(self, Span::default(), kind, body, self.new_array_from(locals).hidden(), source, &[])
    }

    /// Parses a file, or with `binding` a string for `eval`. It gives the warnings, and raises SyntaxError.
    pub fn parse(&mut self, source: Source, binding: Option<Binding>) -> Result<Program> {
        let program = self.parse_inside(source, binding.map(|binding| binding.env.get()))?;
        self.give_warnings(source, &program)?;
        Ok(program)
    }

    /// As `parse`, with the parser's own options.
    pub fn parse_with(&mut self, source: Source, options: syntax::Options) -> Result<Program> {
        let program = self.parse_quietly(source, options)?;
        self.give_warnings(source, &program)?;
        Ok(program)
    }

    fn parse_inside(&self, source: Source, env: Option<Env>) -> Result<Program> {
        self.check_stack()?;
        let outer_scopes: Vec<Scope> =
            env.iter().flat_map(|env| env.frame().enclosing()).filter_map(Frame::scope).collect();
        self.parse_quietly(source, syntax::Options { outer_scopes: &outer_scopes, ..Default::default() })
    }

    fn parse_quietly(&self, source: Source, mut options: syntax::Options) -> Result<Program> {
        options.frozen_string_literal =
            if source.origin() == Origin::Program { self.settings.frozen_string_literals.get() } else { Some(false) };
        let options = syntax::Options { watch: Some(self), ..options };
        syntax::parse(self, source, &options).or_else(|error| {
            self.check_stop()?;
            let report = syntax::report(self, source, &options, &error);
            self.check_stop()?;
            Err(self.error_with(self.classes.syntax_error, report, &[("path", source.path().into())]))
        })
    }

    fn give_warnings(&mut self, source: Source, program: &Program) -> Result<()> {
        for warning in &program.warnings {
            if source.origin() == Origin::Program && (!warning.verbose_only || self.is_verbose()) {
                let place = format!("{}:{}", source.path().text(self), source.line_of(warning.offset));
                self.warn_at(Some(place), &warning.message, None)?;
            }
        }
        Ok(())
    }

    /// Runs a file's top level or a class's body.
    pub fn run_body(&mut self, scope: Scope, receiver: Value, cref: Cref) -> Result<Value> {
        self.run_after(
            Entry { scope: Signature::prepare(scope), receiver, context: cref.into(), link: 0, flags: 0 },
            |_, _| Ok(()),
        )
    }

    /// Parses and runs a file, as `load` does.
    pub fn run_file(&mut self, source: Source) -> Result<Value> {
        let scope = self.parse(source, None)?.scope;
        self.run_body(scope, self.main, self.top_cref(CrefKind::File))
    }

    /// Runs the main script.
    pub fn run_main(&mut self, scope: Scope) -> Result<Value> {
        let context = self.top_cref(CrefKind::Main).into();
        self.run_after(
            Entry { scope: Signature::prepare(scope), receiver: self.main, context, link: 0, flags: 0 },
            |vm, frame| {
                let env = frame.capture(vm);
                match vm.main_binding.get() {
                    Some(binding) => binding.set_env(env),
                    None => vm.main_binding.set(Some(vm.new_binding(env, Location::of(frame)))),
                }
                Ok(())
            },
        )
    }

    /// `eval`. New variables stay in `binding`. `under` replaces its `self` and its lexical scope.
    pub fn eval(&mut self, source: Source, binding: Binding, under: Option<(Value, Cref)>) -> Result<Value> {
        let mut env = binding.env.get();
        let mut program = self.parse_inside(source, Some(env))?;
        self.give_warnings(source, &program)?;
        // A warning's hook may have given the Binding more variables.
        if binding.env.get() != env {
            env = binding.env.get();
            program = self.parse_inside(source, Some(env))?;
        }
        self.run_nested(Nested { scope: program.scope, env }, binding, under)
    }

    /// Runs `code`, and leaves its new variables in `binding` unless there is an `under`.
    fn run_nested(&mut self, code: Nested, binding: Binding, under: Option<(Value, Cref)>) -> Result<Value> {
        let Nested { scope, env } = code;
        let (receiver, context) = match under {
            Some((receiver, cref)) => (receiver, cref.into()),
            None => (env.frame().receiver(), env.frame().context()),
        };
        let entry = Entry { scope: Signature::prepare(scope), receiver, context, link: env.link(), flags: NESTED };
        self.run_after(entry, |vm, frame| {
            if under.is_none() && scope.locals().iter().any(|name| !name.is_nil()) {
                binding.set_env(frame.capture(vm));
            }
            Ok(())
        })
    }
}
