//! Calls with a few plain arguments. The handler is compiled for each kind of method, and a miss installs the one
//! for the method that it finds. A site that keeps missing turns to the shared cache for good.

use super::arguments::{finish_block_call, pass_block};
use super::caches::Finding;
use super::calls::{Found, find_for, has_extras, look_up};
use super::operands::{self, Mode, Operand, Quick, evaluate_as, mode_of};
use super::{Handler, attributes, hint, install};
use crate::eval::calls::signature::Signature;
use crate::eval::frames::frame::{Entry, RESULT_UNUSED};
use crate::eval::native::Row;
use crate::eval::{Body, Call, Frame, Method, Proc, Result, Visibility, Vm};
use crate::object::node::{Note, ast};
use crate::object::{Allocator, Class, Sym};
use crate::value::Value;

pub const MOST_ARGUMENTS: usize = 5;

/// A kind of method that a handler is specialised for.
trait Callee: Sized {
    /// What the cache must say of the method.
    const FINDING: Finding;
    /// Whether it deserves handlers for more kinds of operand.
    const IS_COMMON: bool = false;

    /// None is a miss.
    fn find(vm: &Vm, call: ast::Call, class: Class) -> Option<Self>;

    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value>;
}

/// Ruby code that takes exactly the call's arguments.
struct SimpleMethod(Method, ast::Scope);

impl Callee for SimpleMethod {
    const FINDING: Finding = Finding::Simple;
    const IS_COMMON: bool = true;

    #[inline(always)]
    fn find(_vm: &Vm, call: ast::Call, class: Class) -> Option<SimpleMethod> {
        let (method, scope) = call.cache().simple_method(class)?;
        Some(SimpleMethod(method, scope))
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        let SimpleMethod(method, scope) = self;
        match vm.try_simple(frame, Entry::of_method(method, scope, receiver, extra), &arguments) {
            Some(result) => result,
            None => vm.invoke(method, receiver, &{ arguments }, extra),
        }
    }
}

struct NativeMethod(Method, &'static Row);

impl Callee for NativeMethod {
    const FINDING: Finding = Finding::Native;
    const IS_COMMON: bool = true;

    #[inline(always)]
    fn find(_vm: &Vm, call: ast::Call, class: Class) -> Option<NativeMethod> {
        let (method, row) = call.cache().native_method(class)?;
        Some(NativeMethod(method, row))
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        let NativeMethod(method, row) = self;
        vm.invoke_native(frame, method, row, receiver, &arguments, extra)
    }
}

/// `Class#new`.
struct New(Method);

impl Callee for New {
    const FINDING: Finding = Finding::New;

    #[inline(always)]
    fn find(_vm: &Vm, call: ast::Call, class: Class) -> Option<New> {
        call.cache().method(class, Self::FINDING).map(New)
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        if let Some(class) = receiver.cast::<Class>()
            && matches!(class.allocator.get(), Allocator::Object)
            && let Some(initialize) = vm.find_method(class, Sym::INITIALIZE)
        {
            let object = vm.new_object(class).into();
            if let Body::Ruby(scope) = initialize.body()
                && Signature::of(scope).takes_exactly(N)
                && let entry = Entry::of_method(initialize, scope, object, extra)
                && let Some(result) = vm.try_simple(frame, Entry { flags: RESULT_UNUSED, ..entry }, &arguments)
            {
                return result.map(|_| object);
            }
            return vm.invoke(initialize, object, &{ arguments }, extra).map(|_| object);
        }
        vm.invoke(self.0, receiver, &{ arguments }, extra)
    }
}

/// `Proc#call`.
struct ProcCall(Method);

impl Callee for ProcCall {
    const FINDING: Finding = Finding::ProcCall;

    #[inline(always)]
    fn find(_vm: &Vm, call: ast::Call, class: Class) -> Option<ProcCall> {
        call.cache().method(class, Self::FINDING).map(ProcCall)
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        _frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        match receiver.cast::<Proc>() {
            Some(proc) if extra == Call::PLAIN => vm.call_block(proc, &arguments),
            _ => vm.invoke(self.0, receiver, &arguments, extra),
        }
    }
}

struct AnyMethod(Method);

impl Callee for AnyMethod {
    const FINDING: Finding = Finding::Any;

    #[inline(always)]
    fn find(_vm: &Vm, call: ast::Call, class: Class) -> Option<AnyMethod> {
        call.cache().method(class, Self::FINDING).map(AnyMethod)
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        call_any(vm, frame, self.0, receiver, &arguments, extra)
    }
}

/// Any method, from the shared cache instead of the call's own.
struct SharedMethod(Method);

impl Callee for SharedMethod {
    const FINDING: Finding = Finding::Any;

    #[inline(always)]
    fn find(vm: &Vm, call: ast::Call, class: Class) -> Option<SharedMethod> {
        let method = find_for(vm, class, call)?;
        (method.visibility == Visibility::Public || call.has(Note::PRIVATE_OK)).then_some(SharedMethod(method))
    }

    #[inline(always)]
    fn call<const N: usize>(
        self,
        vm: &mut Vm,
        frame: Frame,
        receiver: Value,
        arguments: [Value; N],
        extra: Call,
    ) -> Result<Value> {
        call_any(vm, frame, self.0, receiver, &arguments, extra)
    }
}

/// As `Vm::invoke`, with the commonest kinds of method inlined.
#[inline(always)]
pub fn call_any(
    vm: &mut Vm,
    frame: Frame,
    method: Method,
    receiver: Value,
    arguments: &[Value],
    extra: Call,
) -> Result<Value> {
    match method.body() {
        Body::Ruby(scope) if Signature::of(scope).takes_exactly(arguments.len()) => {
            vm.run_simple(frame, Entry::of_method(method, scope, receiver, extra), arguments)
        }
        Body::Ruby(scope) if Signature::defaults_the_rest(scope, arguments.len(), extra) => {
            vm.run_in_order(Entry::of_method(method, scope, receiver, extra), arguments)
        }
        Body::Ruby(scope) => vm.run_scope(Entry::of_method(method, scope, receiver, extra), arguments, extra),
        Body::Native(row) => vm.invoke_native(frame, method, row, receiver, arguments, extra),
        Body::Reader(name) if arguments.is_empty() => vm.run_reader(method, name, receiver),
        _ => vm.invoke(method, receiver, arguments, extra),
    }
}

pub fn first_handler(call: ast::Call) -> Handler<ast::Call> {
    handler_for::<AnyMethod>(call)
}

fn handler_for<C: Callee>(call: ast::Call) -> Handler<ast::Call> {
    fn with_count<C: Callee, R: Operand, A: Operand, const EXTRAS: bool>(call: ast::Call) -> Handler<ast::Call> {
        match call.arguments().len() {
            0 => simple::<C, R, Quick, 0, EXTRAS>,
            1 => simple::<C, R, A, 1, EXTRAS>,
            2 => simple::<C, R, A, 2, EXTRAS>,
            3 => simple::<C, R, A, 3, EXTRAS>,
            4 => simple::<C, R, Quick, 4, EXTRAS>,
            _ => simple::<C, R, Quick, MOST_ARGUMENTS, EXTRAS>,
        }
    }
    fn with_receiver<C: Callee, R: Operand>(call: ast::Call) -> Handler<ast::Call> {
        if C::IS_COMMON && call.arguments().iter().all(|&argument| mode_of(argument) == Mode::Local) {
            with_count::<C, R, operands::Local, false>(call)
        } else {
            with_count::<C, R, Quick, false>(call)
        }
    }
    match mode_of(call.receiver()) {
        _ if has_extras(call) => with_count::<C, Quick, Quick, true>(call),
        Mode::Receiver => with_receiver::<C, operands::Receiver>(call),
        Mode::Local if C::IS_COMMON => with_receiver::<C, operands::Local>(call),
        Mode::InstanceVariable if C::IS_COMMON => with_receiver::<C, operands::InstanceVariable>(call),
        _ => with_receiver::<C, Quick>(call),
    }
}

fn simple<C: Callee, R: Operand, A: Operand, const N: usize, const EXTRAS: bool>(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    if EXTRAS && receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    let arguments: [Value; N] = evaluate_as::<A, N>(vm, frame, call.arguments_embedded())?;
    let block = if EXTRAS { call.block() } else { None };
    let extra = Call::with(pass_block(vm, frame, call.node(), block)?);
    let result = match C::find(vm, call, vm.class_of(receiver)) {
        Some(callee) => callee.call(vm, frame, receiver, arguments, extra),
        // Lending a copy lets the arguments stay in registers on the way to a hit.
        None => miss(vm, frame, call, receiver, &{ arguments }, extra),
    };
    if EXTRAS { finish_block_call(vm, frame, result) } else { result }
}

/// Looks the method up, specialises the call for it, and runs it.
#[cold]
#[inline(never)]
pub fn miss(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
    arguments: &[Value],
    extra: Call,
) -> Result<Value> {
    match look_up(vm, frame, call, vm.class_of(receiver)) {
        Ok(Found { method, may_be_cached }) => {
            if may_be_cached {
                specialise(vm, call, receiver, method);
            } else {
                call.cache().clear();
            }
            vm.invoke(method, receiver, arguments, extra)
        }
        Err(why) => vm.call_missing(receiver, call.name(), arguments, extra, why),
    }
}

fn specialise(vm: &Vm, call: ast::Call, receiver: Value, method: Method) {
    let class = vm.class_of(receiver);
    if hint::count_miss(call.node()) {
        return settle_on::<SharedMethod>(call, class, method);
    }
    if let Some((place, handler)) = attributes::reader_for(vm, call, receiver, method) {
        call.cache().fill(class, method, Finding::Any);
        call.cache().set_place(place);
        return install(call, handler);
    }
    let is_new = method.origin == vm.classes.class && method.original_name == Sym::NEW;
    let is_proc_call = method.origin == vm.classes.proc && matches!(call.name(), Sym::CALL | Sym::INDEX);
    let settle = match method.body() {
        Body::Ruby(scope) if Signature::of(scope).takes_exactly(call.arguments().len()) => settle_on::<SimpleMethod>,
        Body::Native(_) if is_new => settle_on::<New>,
        Body::Native(_) if is_proc_call => settle_on::<ProcCall>,
        Body::Native(_) => settle_on::<NativeMethod>,
        _ => settle_on::<AnyMethod>,
    };
    settle(call, class, method);
}

/// The cache's entry and the handler that takes it both come from `C`.
fn settle_on<C: Callee>(call: ast::Call, class: Class, method: Method) {
    call.cache().fill(class, method, C::FINDING);
    install(call, handler_for::<C>(call));
}
