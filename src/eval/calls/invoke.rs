//! Calling methods.

use super::native::Row;
use super::parameters::Matching;
use super::signature::{ONLY_REST, ORDINARY_HEIGHT, Signature};
use crate::eval::Primitive;
use crate::eval::frames::frame::Entry;
use crate::eval::primitive;
use crate::eval::{Body, Call, Frame, Jump, Method, Missing, Result, Visibility, Vm, nodes};
use crate::object::node::Note;
use crate::object::{Allocator, Class, IntoSym, Place, PrivateList, RArray, RStruct, Sym};
use crate::value::Value;

/// The most machine stack that one level of a tree's handlers takes.
const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 1024 } else { 512 };

impl Vm {
    /// Calls a method, whatever its visibility.
    #[inline]
    pub fn call(&mut self, receiver: impl Into<Value>, name: impl IntoSym, arguments: &[Value]) -> Result<Value> {
        self.send(receiver.into(), self.sym(name), arguments, Call::PLAIN)
    }

    /// Calls a method, whatever its visibility, with a block or keywords.
    #[inline]
    pub fn call_with(
        &mut self,
        receiver: impl Into<Value>,
        name: impl IntoSym,
        arguments: &[Value],
        call: Call,
    ) -> Result<Value> {
        self.send(receiver.into(), self.sym(name), arguments, call)
    }

    fn send(&mut self, receiver: Value, name: Sym, arguments: &[Value], call: Call) -> Result<Value> {
        match self.find_method(self.class_of(receiver), name) {
            Some(method) => self.invoke(method, receiver, arguments, call),
            None => self.call_missing(receiver, name, arguments, call, Missing::Undefined),
        }
    }

    /// As `public_send`.
    pub fn call_public(
        &mut self,
        receiver: Value,
        name: impl IntoSym,
        arguments: &[Value],
        call: Call,
    ) -> Result<Value> {
        let name = self.sym(name);
        match self.find_method(self.class_of(receiver), name) {
            Some(method) if method.visibility == Visibility::Public => self.invoke(method, receiver, arguments, call),
            refused => self.call_missing(receiver, name, arguments, call, Missing::because_of(refused)),
        }
    }

    /// Lends `body` a copy of the elements of `array`, to use as arguments.
    pub fn with_arguments<R>(&mut self, array: RArray, body: impl FnOnce(&mut Vm, &[Value]) -> R) -> R {
        let copy = PrivateList::new(self, array.as_slice(self));
        body(self, copy.as_slice())
    }

    /// Calls `method_missing`, or raises NoMethodError.
    #[inline(never)]
    pub fn call_missing(
        &mut self,
        receiver: Value,
        name: Sym,
        arguments: &[Value],
        call: Call,
        why: Missing,
    ) -> Result<Value> {
        let handler = self.find_method(self.class_of(receiver), Sym::METHOD_MISSING);
        let Some(handler) =
            handler.filter(|handler| !(handler.is_builtin() && handler.origin == self.classes.basic_object))
        else {
            return Err(self.no_method_error(receiver, name, arguments, why));
        };
        self.missing.set(why);
        let all = self.collect_array(std::iter::once(name.value()).chain(arguments.iter().copied()));
        self.with_arguments(all, |vm, all| vm.invoke(handler, receiver, all, call))
    }

    /// Runs `method` on `receiver`.
    pub fn invoke(&mut self, method: Method, receiver: Value, arguments: &[Value], call: Call) -> Result<Value> {
        match (method.body(), arguments) {
            (Body::Ruby(scope), _) => self.run_scope(Entry::of_method(method, scope, receiver, call), arguments, call),
            (Body::Native(row), _) => self.invoke_native(self.frame(), method, row, receiver, arguments, call),
            (Body::Proc(proc), _) => self.call_as_method(proc, method, receiver, arguments, call),
            (Body::Reader(name), []) => self.run_reader(method, name, receiver),
            (Body::Writer(name), &[value]) => self.assign_variable(receiver, name, value).map(|()| value),
            (Body::MemberReader(index), []) => Ok(self.expect::<RStruct>(receiver)?.at(index as usize)),
            (Body::MemberWriter(index), &[value]) => {
                self.check_frozen(receiver)?;
                self.expect::<RStruct>(receiver)?.set(self, index as usize, value);
                Ok(value)
            }
            (Body::Reader(_) | Body::MemberReader(_), _) => Err(self.arity_error(arguments.len(), 0, Some(0))),
            (Body::Writer(_) | Body::MemberWriter(_), _) => Err(self.arity_error(arguments.len(), 1, Some(1))),
            (Body::Unparsed(..), _) => {
                self.parse_if_unparsed(method);
                self.invoke(method, receiver, arguments, call)
            }
            (Body::Undefined | Body::Inherited, _) => {
                self.call_missing(receiver, method.name, arguments, call, Missing::Undefined)
            }
        }
    }

    /// For the calls that have no cache of their own, a reader remembers where it last found its variable.
    #[inline(always)]
    pub(in crate::eval) fn run_reader(&self, method: Method, name: Sym, receiver: Value) -> Result<Value> {
        method.place.get().read(receiver).map_or_else(|| self.read_and_remember(method, name, receiver), Ok)
    }

    #[inline(never)]
    fn read_and_remember(&self, method: Method, name: Sym, receiver: Value) -> Result<Value> {
        let place = Place::of(self, receiver, name).unwrap_or(Place::NOWHERE);
        method.place.set(place);
        place.read(receiver).map_or_else(|| self.read_variable(receiver, name), Ok)
    }

    /// Sets an instance variable, unless `object` is frozen.
    pub fn assign_variable(&mut self, object: Value, name: impl IntoSym, value: Value) -> Result<()> {
        self.check_variable_assignable(object, self.sym(name))?;
        self.set_variable(object, name, value);
        Ok(())
    }

    /// Whether a frame of `bytes` can be pushed without stopping at a safepoint first.
    #[inline(always)]
    pub(in crate::eval) fn may_push(&self, caller: Frame, bytes: usize) -> bool {
        !self.is_safepoint_due() && caller.address() >= self.context.frame_limit + bytes
    }

    #[inline(always)]
    pub(in crate::eval) fn invoke_native(
        &mut self,
        caller: Frame,
        method: Method,
        row: &Row,
        receiver: Value,
        arguments: &[Value],
        call: Call,
    ) -> Result<Value> {
        self.push_native_frame(caller, method, receiver, call)?;
        let result = (row.function)(self, receiver, arguments);
        self.context.frame = caller;
        result
    }

    /// Runs a scope whose signature `takes_exactly` these arguments, from the innermost frame.
    #[inline(always)]
    pub(in crate::eval) fn run_simple(&mut self, caller: Frame, entry: Entry, arguments: &[Value]) -> Result<Value> {
        let frame = self.push_frame(caller, entry, arguments)?;
        let result = nodes::run(self, frame, entry.scope.body());
        self.leave(caller, result)
    }

    /// As `run_simple`, or None if a safepoint is due.
    #[inline(always)]
    pub(in crate::eval) fn try_simple(
        &mut self,
        caller: Frame,
        entry: Entry,
        arguments: &[Value],
    ) -> Option<Result<Value>> {
        let frame = self.try_push_frame(caller, entry, arguments)?;
        let result = nodes::run_body(self, frame, entry.scope.body());
        Some(self.leave(caller, result))
    }

    /// Runs a block of one parameter or none for `value` and then for `others`, as far as one frame will do.
    #[inline(always)]
    pub(in crate::eval) fn run_repeatedly(
        &mut self,
        entry: Entry,
        mut value: Value,
        others: &mut impl Iterator<Item = Value>,
    ) -> Result<Value> {
        let caller = self.frame();
        let frame = self.push_frame(caller, entry, &[])?;
        let takes_value = Signature::of(entry.scope).takes_exactly(1);
        loop {
            frame.reset_locals(takes_value.then_some(value));
            let result = nodes::run_body(self, frame, entry.scope.body());
            if result.is_err() || frame.env.get().is_some() || self.is_safepoint_due() {
                std::hint::cold_path();
                return self.leave(caller, result);
            }
            match others.next() {
                Some(next) => value = next,
                None => return self.leave(caller, result),
            }
        }
    }

    /// Runs any method or lambda.
    pub(in crate::eval) fn run_scope(&mut self, entry: Entry, arguments: &[Value], call: Call) -> Result<Value> {
        if Signature::of(entry.scope).takes_exactly(arguments.len()) {
            return self.run_simple(self.frame(), entry, arguments);
        }
        if Signature::of(entry.scope).has(ONLY_REST) && !call.has_keywords() {
            return self.run_simple(self.frame(), entry, &[self.new_array_from(arguments).into()]);
        }
        if Signature::defaults_the_rest(entry.scope, arguments.len(), call) {
            return self.run_in_order(entry, arguments);
        }
        self.run_after(entry, |vm, frame| vm.bind(frame, entry.scope, arguments, call, Matching::Strict))
    }

    /// Pushes a frame, and runs `prelude` and then the scope's body in it.
    #[inline]
    pub(in crate::eval) fn run_after(
        &mut self,
        entry: Entry,
        prelude: impl FnOnce(&mut Vm, Frame) -> Result<()>,
    ) -> Result<Value> {
        let caller = self.frame();
        let height = entry.scope.height();
        if height > ORDINARY_HEIGHT && !self.context.has_machine_room(height * BYTES_PER_LEVEL) {
            return Err(self.stack_error());
        }
        let frame = self.push_frame(caller, entry, &[])?;
        let result = prelude(self, frame).and_then(|()| nodes::run_body(self, frame, entry.scope.body()));
        self.leave(caller, result)
    }

    /// Pops the innermost frame, whose body has given `result`.
    #[inline(always)]
    fn leave(&mut self, caller: Frame, result: Result<Value>) -> Result<Value> {
        if result.is_err() || self.frame().env.get().is_some() {
            std::hint::cold_path();
            return self.leave_early(caller, result);
        }
        self.context.frame = caller;
        result
    }

    /// A `return` that is not the last statement is common, so it is kept apart from what needs a machine frame.
    #[inline(never)]
    fn leave_early(&mut self, caller: Frame, result: Result<Value>) -> Result<Value> {
        let frame = self.frame();
        if frame.env.get().is_some() || !self.unwinding.is(Jump::Leave, frame) {
            return self.leave_unusually(caller, result);
        }
        self.context.frame = caller;
        Ok(self.unwinding.take())
    }

    /// Catches a jump to this frame, and closes its Env.
    #[inline(never)]
    fn leave_unusually(&mut self, caller: Frame, mut result: Result<Value>) -> Result<Value> {
        let frame = self.frame();
        while result.is_err() && self.unwinding.target.get() == frame.address() {
            match (self.unwinding.jump.get(), frame.scope()) {
                (Jump::Leave, _) => result = Ok(self.unwinding.take()),
                (Jump::Redo, Some(scope)) => {
                    let body = scope.body();
                    let body =
                        if body.has(Note::PROLOGUE) { body.tail().last().copied().unwrap_or(body) } else { body };
                    result = self.poll_at(frame, scope.node()).and_then(|()| nodes::run(self, frame, body))
                }
                _ => break,
            }
        }
        if let Some(env) = frame.env.get() {
            env.close(self);
        }
        self.context.frame = caller;
        result
    }

    /// An instance of `class` that has not been initialized.
    #[inline]
    pub fn allocate(&self, class: Class) -> Result<Value> {
        match class.allocator.get() {
            Allocator::Object => Ok(self.new_object(class).into()),
            Allocator::Native(allocate) => Ok(allocate(self, class)),
            Allocator::Undefined if class.is_singleton() => {
                Err(self.type_error("can't create instance of singleton class"))
            }
            Allocator::Undefined if class.superclass().is_none() => {
                Err(self.type_error("can't instantiate uninitialized class"))
            }
            Allocator::Undefined => Err(self.type_error(format!("allocator undefined for {}", self.class_name(class)))),
        }
    }

    /// What `Class#new` does.
    #[inline]
    pub fn instantiate(&mut self, class: Class, arguments: &[Value], call: Call) -> Result<Value> {
        // Looking this up first sizes the instances.
        let initialize = self.find_method(class, Sym::INITIALIZE);
        let object = self.allocate(class)?;
        match initialize {
            Some(method) if self.class_of(object) == class => self.invoke(method, object, arguments, call)?,
            _ => self.send(object, Sym::INITIALIZE, arguments, call)?,
        };
        Ok(object)
    }

    /// An Enumerator over the running native method. `size` names the Primitive that is given the receiver
    /// and the arguments, and answers the size.
    pub fn enumerator(&mut self, arguments: &[Value], size: Option<Primitive>) -> Result<Value> {
        let name = self.frame().method().map(|method| method.name);
        let size = size.map(|size| self.sym(size.0));
        self.call_primitive(
            primitive!("Enumerator.enumerator"),
            &[self.frame().receiver(), name.into(), self.new_array_from(arguments).into(), size.into()],
        )
    }
}
