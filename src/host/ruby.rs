//! An interpreter, and the handles on its objects.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::time::Duration;

use super::limits::{Limits, Stop};
use super::slots::{Slot, Slots};
use super::{Builder, Error, ErrorKind, FromRuby, Interrupter, IntoArguments, IntoRuby, Result};
use crate::corelib;
use crate::eval::{self, Jump, Suspended, Unwind, Vm};
use crate::object::node::Origin;
use crate::object::{Cast, Class, Data, Gc, RArray, RString, Sym, Tracer};
use crate::text::Encoding;
use crate::value::Value as Raw;

/// A handle on any Ruby object, which lives at least until the last clone of the handle is dropped.
///
/// Only the interpreter that made it can use it. Any other returns an error.
#[derive(Clone)]
pub struct Value(Rc<Slot>);

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Value").finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Roots {
    slots: Slots,
    /// Set when a panic has come out of the evaluator, whose frames then can't be trusted.
    is_broken: Cell<bool>,
}

impl AsRef<Slots> for Roots {
    fn as_ref(&self) -> &Slots {
        &self.slots
    }
}

impl Data for Roots {
    const NAME: &'static str = "host roots";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        self.slots.trace(tracer);
    }
}

enum Access<'call> {
    Owner {
        vm: Box<Vm>,
        time_limit: Option<Duration>,
    },
    /// A host function's. `caught` is the last failure that it was shown, which it may pass on.
    Call {
        vm: &'call mut Vm,
        block: Option<Value>,
        caught: Option<(Error, Suspended, Value)>,
    },
}

/// A Ruby interpreter with a heap of its own, which is freed when this is dropped. It stays on the thread
/// that made it.
///
/// A `Ruby<'static>` owns its interpreter. A host function borrows one for the length of its call.
pub struct Ruby<'call> {
    access: Access<'call>,
    roots: Gc<Roots>,
    limits: Limits,
}

impl Ruby<'static> {
    /// An interpreter with no limits, which can do all that the process can.
    pub fn new() -> Result<Ruby<'static>> {
        Ruby::builder().build()
    }

    /// Settings for an interpreter with limits.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(super) fn owning(mut vm: Box<Vm>, time_limit: Option<Duration>) -> Ruby<'static> {
        Ruby { roots: vm.state(), limits: Limits::install(&mut vm), access: Access::Owner { vm, time_limit } }
    }

    /// Ends as a program does: runs the `at_exit` handlers, stops the threads and runs the finalizers.
    /// Dropping the interpreter runs none of that.
    pub fn finish(mut self) -> Result<()> {
        self.run(|vm| {
            let exception = corelib::run_at_exit_handlers(vm, Raw::NIL)?;
            corelib::finish_threads(vm);
            corelib::finish_ractors(vm);
            corelib::run_exit_finalizers(vm)?;
            exception.non_nil().map_or(Ok(Raw::NIL), |exception| Err(vm.raise(exception)))
        })
    }
}

impl<'call> Ruby<'call> {
    /// Runs `source` as a file named `(eval)`, and converts its last value.
    pub fn eval<T: FromRuby>(&mut self, source: impl AsRef<[u8]>) -> Result<T> {
        self.eval_named("(eval)", source)
    }

    /// Runs `source` as a file of this name, which `__FILE__` and backtraces show.
    pub fn eval_named<T: FromRuby>(&mut self, name: &str, source: impl AsRef<[u8]>) -> Result<T> {
        self.run(|vm| vm.run_file(vm.new_source(source.as_ref().to_vec(), name.as_bytes(), 1, Origin::Program)))
    }

    /// Calls a method, even a private one. `arguments` is a tuple or a `Vec`.
    pub fn call<T: FromRuby>(
        &mut self,
        receiver: impl IntoRuby,
        name: &str,
        arguments: impl IntoArguments,
    ) -> Result<T> {
        let (receiver, arguments) = (receiver.into_ruby(self)?, arguments.into_arguments(self)?);
        let (raw_receiver, raw_arguments) = (self.raw(&receiver)?, self.array_of(&arguments)?);
        self.run(|vm| {
            let name = vm.dynamic_symbol(name.as_bytes(), Encoding::UTF_8);
            vm.with_arguments(raw_arguments, |vm, arguments| vm.call(raw_receiver, name, arguments))
        })
    }

    /// The top level's `self`, on which to call functions.
    pub fn main(&self) -> Value {
        self.root(self.vm().main)
    }

    /// The constant at a path such as `Math::PI`.
    pub fn constant<T: FromRuby>(&mut self, path: &str) -> Result<T> {
        self.call(self.root(self.vm().classes.object), "const_get", (path,))
    }

    /// Assigns the constant at `path`.
    pub fn set_constant(&mut self, path: &str, value: impl IntoRuby) -> Result<()> {
        let (owner, name) = path.rsplit_once("::").unwrap_or(("Object", path));
        let owner: Value = self.constant(owner)?;
        self.call(owner, "const_set", (name, value))
    }

    /// Makes a subclass of Object at `path`.
    pub fn define_class(&mut self, path: &str) -> Result<Value> {
        let class = self.root(self.live_vm()?.new_class(self.vm().classes.object));
        self.set_constant(path, &class).and(Ok(class))
    }

    /// In a host function, the block that it was given, as a Proc.
    pub fn block(&self) -> Option<Value> {
        if let Access::Call { block, .. } = &self.access { block.clone() } else { None }
    }

    /// A handle with which another thread can stop this interpreter's calls.
    pub fn interrupter(&self) -> Interrupter {
        self.limits.interrupter(self.vm())
    }

    /// The standard output since this was last asked, if [`Builder::capture_output`] is on.
    pub fn take_stdout(&mut self) -> Vec<u8> {
        corelib::take_captured(self.vm_mut(), libc::STDOUT_FILENO)
    }

    /// The standard error since this was last asked, if [`Builder::capture_output`] is on.
    pub fn take_stderr(&mut self) -> Vec<u8> {
        corelib::take_captured(self.vm_mut(), libc::STDERR_FILENO)
    }

    pub(super) fn vm(&self) -> &Vm {
        match &self.access {
            Access::Owner { vm, .. } => vm,
            Access::Call { vm, .. } => vm,
        }
    }

    fn vm_mut(&mut self) -> &mut Vm {
        match &mut self.access {
            Access::Owner { vm, .. } => vm,
            Access::Call { vm, .. } => vm,
        }
    }

    /// For work that allocates but runs no Ruby code, and so needs neither the Vm's stack nor its clock.
    pub(super) fn live_vm(&self) -> Result<&Vm> {
        if self.roots.is_broken.get() { Err(Error::of_kind(ErrorKind::Broken)) } else { Ok(self.vm()) }
    }

    pub(super) fn root(&self, value: impl Into<Raw>) -> Value {
        Value(Rc::new(Slot::new(self.roots, value.into())))
    }

    /// What `value` stands for. It is alive and in place for as long as `value` is.
    pub(super) fn raw(&self, value: &Value) -> Result<Raw> {
        self.roots
            .slots
            .get(&value.0)
            .ok_or_else(|| Error::new("ArgumentError", "the value belongs to another interpreter"))
    }

    /// As `raw`, with a TypeError unless it is a `T`.
    pub(super) fn raw_as<T: Cast>(&self, value: &Value) -> Result<T> {
        self.raw(value).and_then(|raw| raw.cast().ok_or_else(|| self.wrong_type(raw, T::NAME)))
    }

    pub(super) fn wrong_type(&self, value: Raw, expected: &str) -> Error {
        Error::new("TypeError", format!("wrong argument type {} (expected {expected})", self.vm().type_name(value)))
    }

    /// Nothing roots the result, so it must be on the Vm's stack or in a handle before any Ruby code runs.
    pub(super) fn array_of(&self, values: &[Value]) -> Result<RArray> {
        let values = values.iter().map(|value| self.raw(value)).collect::<Result<Vec<Raw>>>()?;
        Ok(self.live_vm()?.new_array_from(&values))
    }

    /// Runs `body` on the Vm's stack and under its limits.
    pub(super) fn run<T: FromRuby>(&mut self, body: impl FnOnce(&mut Vm) -> eval::Result<Raw>) -> Result<T> {
        let (vm, roots, limits) = (self.live_vm()?, self.roots, self.limits);
        let is_outermost = matches!(self.access, Access::Owner { .. });
        if let Access::Owner { time_limit: Some(limit), .. } = self.access {
            limits.start_clock(vm, limit).map_err(|error| Error::new("ThreadError", error.to_string()))?;
        }
        let root = |value| Value(Rc::new(Slot::new(roots, value)));
        let attempt = |vm: &mut Vm| {
            let result = body(vm).map(root).map_err(|unwind| {
                let (jump, value) = vm.peek(&unwind);
                let (suspended, carried) = (vm.suspend(unwind), root(value));
                (
                    if jump == Jump::Raise { describe(vm, value) } else { Error::of_kind(ErrorKind::Jump) },
                    suspended,
                    carried,
                )
            });
            let stopped = if is_outermost { limits.lift(vm) } else { limits.stopping(vm) };
            if is_outermost && stopped.is_some() {
                corelib::stop_ractors(vm);
            }
            (result, stopped.map(Stop::to_error).or_else(|| is_outermost.then(|| flush(vm)).flatten()))
        };
        let Ok((result, overriding)) = catch_unwind(AssertUnwindSafe(|| self.vm_mut().enter(attempt))) else {
            roots.is_broken.set(true);
            return Err(Error::of_kind(ErrorKind::Broken));
        };
        match (result, overriding, &mut self.access) {
            (_, Some(error), _) => Err(error),
            (Ok(value), ..) => T::from_ruby(value, self),
            (Err(failure), _, Access::Call { caught, .. }) => Err(caught.insert(failure).0.clone()),
            (Err(failure), ..) => Err(failure.0),
        }
    }
}

/// Lends `vm` to a host function, and turns what that returns, or its panic, into Ruby's terms.
pub(super) fn lend(
    vm: &mut Vm,
    block: Option<eval::Proc>,
    function: impl FnOnce(&mut Ruby) -> Result<Value>,
) -> eval::Result<Raw> {
    let roots: Gc<Roots> = vm.state();
    let block = block.map(|block| Value(Rc::new(Slot::new(roots, block.into()))));
    let mut ruby = Ruby { roots, limits: vm.state(), access: Access::Call { vm, block, caught: None } };
    let outcome = catch_unwind(AssertUnwindSafe(|| function(&mut ruby)));
    let caught = if let Access::Call { caught, .. } = &mut ruby.access { caught.take() } else { None };
    drop(ruby);
    if roots.is_broken.get() {
        std::panic::resume_unwind(Box::new(()));
    }
    let result = outcome.unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Error::new("RuntimeError", format!("a host function panicked: {}", message.unwrap_or("(no message)"))))
    });
    match (result, caught) {
        (Ok(value), _) => {
            roots.slots.get(&value.0).ok_or_else(|| vm.argument_error("the value belongs to another interpreter"))
        }
        (Err(error), Some((shown, suspended, _root))) if error.is(&shown) => Err(vm.resume(suspended)),
        (Err(error), _) => Err(exception_for(vm, &error).map_or_else(|unwind| unwind, |exception| vm.raise(exception))),
    }
}

fn exception_for(vm: &mut Vm, error: &Error) -> eval::Result<Raw> {
    vm.poll()?;
    let class = vm.call(vm.classes.object, "const_get", &[vm.new_string(error.class()).into()])?;
    let class = class.cast::<Class>().filter(|class| class.inherits(vm.classes.exception));
    let class = class.ok_or_else(|| vm.type_error("exception class/object expected"))?;
    vm.call(class, Sym::NEW, &[vm.new_string(error.message()).into()])
}

/// The exception's own methods are asked, and may fail in their turn.
fn describe(vm: &mut Vm, exception: Raw) -> Error {
    let mut ask = |name| vm.call(exception, name, &[]).map_err(|unwind: Unwind| vm.catch(unwind)).ok();
    let (message, backtrace) = (ask("message"), ask("backtrace"));
    let text = |value: Raw| value.cast::<RString>().map(|text| text.text(vm).into_owned());
    let message = message.or(vm.variable(exception, "message")).and_then(text).unwrap_or_default();
    let backtrace = backtrace.and_then(Raw::cast::<RArray>).into_iter().flat_map(RArray::iter).filter_map(text);
    Error::exception(vm.class_name_of(exception), message, backtrace.collect())
}

/// So that Ruby's output and the host's come out in order.
fn flush(vm: &mut Vm) -> Option<Error> {
    let unwind = corelib::flush_writers(vm).err()?;
    let (jump, exception) = vm.catch(unwind);
    (jump == Jump::Raise).then(|| describe(vm, exception))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_interpreter_fails_that_call_and_all_later_ones() {
        let mut ruby = Ruby::new().unwrap();
        assert_eq!(ruby.run::<()>(|_| panic!("a bug")).unwrap_err().kind(), ErrorKind::Broken);
        assert_eq!(ruby.eval::<i64>("1").unwrap_err().kind(), ErrorKind::Broken);
    }
}
