//! Method calls and their inline caches.
//!
//! A call's first cache word is the serial of the receiver's class. The second is the method, and the
//! third says where an attribute's value is. The handler is specialised for the kind of method that was found, and
//! a site that keeps missing turns to the shared cache for good.

use super::arguments::{Arguments, finish_block_call, pass_block};
use super::operands::{self, Operand, Quick, evaluate};
use super::variables::Place;
use super::{Handler, block_parameter, hint, install, keywords, literals, run};
use crate::eval::calls::signature::Signature;
use crate::eval::frames::frame::Entry;
use crate::eval::{Body, Call, Frame, Method, Missing, Proc, Result, Visibility, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::object::{Allocator, Class, RStruct, Sym};
use crate::platform::machine::scrub_stack;
use crate::value::Value;

/// Added to a cached serial to say that the class keeps the default `==`, `!=`, `!` or `nil?`.
pub const DEFAULT_BEHAVIOUR: u64 = 1 << 63;
/// Neither a variable's place nor a member's index.
const NOWHERE: u64 = u32::MAX as u64;
const MOST_SPECIALISED_ARGUMENTS: usize = 5;
const POLYMORPHIC: u8 = hint::NO_MISSES + 2 * 12;

pub fn are_plain(arguments: &[Node]) -> bool {
    arguments.iter().all(|argument| argument.kind() != NodeKind::Splat && !argument.has(Note::KEYWORDS))
}

pub fn literal_block(block: Option<Node>, call: Node) -> Option<ast::Scope> {
    let scope = Signature::prepare(block?.cast()?);
    Signature::set_call_passing(scope, call);
    Some(scope)
}

pub fn link(vm: &Vm, call: ast::Call) -> Handler<ast::Call> {
    call.cache(0).set(0);
    call.set_hint(hint::NO_MISSES);
    if let Some(handler) = block_parameter::link_call(call).or_else(|| literals::link_freeze(vm, call)) {
        return handler;
    }
    literal_block(call.block(), call.node());
    if let Some(handler) = keywords::link(call).filter(|_| !asks_for_collection(vm, call)) {
        return handler;
    }
    let is_simple = are_plain(call.arguments());
    match call.arguments().len() {
        _ if asks_for_collection(vm, call) => on_clean_stack,
        1 if is_simple && call.has(Note::SETTER) && !has_extras(call) => set_attribute,
        0..=MOST_SPECIALISED_ARGUMENTS if is_simple && !call.has(Note::SETTER) => specialised::<AnyMethod>(call),
        _ => general,
    }
}

fn has_extras(call: ast::Call) -> bool {
    call.block().is_some() || call.has(Note::SAFE_NAVIGATION)
}

fn asks_for_collection(vm: &Vm, call: ast::Call) -> bool {
    let receiver = call.receiver().cast::<ast::Constant>().map(|constant| vm.name_of(constant.name()));
    matches!((receiver, vm.name_of(call.name())), (Some(b"GC"), b"start" | b"compact") | (_, b"garbage_collect"))
}

/// The machine frames of this call would have holes, through which the collector saw the words that calls
/// which have returned left behind. Clearing those first is what makes `GC.start` exact.
fn on_clean_stack(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    scrub_stack();
    general(vm, frame, call)
}

/// Splats, and long argument lists.
#[inline(never)]
fn general(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = run(vm, frame, call.receiver())?;
    if receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    let mut arguments = Arguments::new();
    let has_keywords = arguments.evaluate(vm, frame, call.arguments())?;
    let block = pass_block(vm, frame, call.node(), call.block())?;
    let result =
        dispatch(vm, frame, call, receiver, arguments.as_slice(), Call::with(block).and_keywords(has_keywords));
    let result = finish_block_call(vm, frame, result)?;
    Ok(arguments.as_slice().last().copied().filter(|_| call.has(Note::SETTER)).unwrap_or(result))
}

#[inline(always)]
fn cached_method(call: ast::Call) -> Method {
    // SAFETY: the caller has matched the serial, so the class's own cache still holds the method.
    unsafe { Method::from_value(Value::from_bits(call.cache(1).get())) }
}

#[inline(always)]
pub fn cached_or_found(
    vm: &Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
) -> std::result::Result<Method, Missing> {
    let is_cached = vm.class_of(receiver).serial() == call.cache(0).get();
    if is_cached { Ok(cached_method(call)) } else { look_up(vm, frame, call, receiver) }
}

/// Calls through the inline cache, whatever the method is. The frame's site must be set.
#[inline]
pub fn dispatch(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
    arguments: &[Value],
    extra: Call,
) -> Result<Value> {
    match cached_or_found(vm, frame, call, receiver) {
        Ok(method) => vm.invoke(method, receiver, arguments, extra),
        Err(why) => vm.call_missing(receiver, call.name(), arguments, extra, why),
    }
}

/// As `dispatch`, noting when the method is a default that the operator can inline for this class.
#[inline(always)]
pub fn dispatch_operator(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
    arguments: &[Value],
) -> Result<Value> {
    let class = vm.class_of(receiver);
    if class.serial() == call.cache(0).get() {
        return AnyMethod::call(vm, frame, cached_method(call), receiver, arguments, Call::PLAIN);
    }
    let is_default = |name| {
        vm.find_method(class, name).is_some_and(|method| {
            (method.origin == vm.classes.basic_object || method.origin == vm.classes.kernel)
                && method.original_name == name
                && method.is_builtin()
                && !vm.may_be_refined(frame, name)
        })
    };
    let answer = match (call.name(), arguments) {
        (Sym::EQUAL, &[other]) if is_default(Sym::EQUAL) => receiver == other,
        (Sym::NOT_EQUAL, &[other]) if is_default(Sym::NOT_EQUAL) && is_default(Sym::EQUAL) => receiver != other,
        (name @ (Sym::NOT | Sym::IS_NIL), _) if receiver.is_heap() && is_default(name) => false,
        _ => return dispatch(vm, frame, call, receiver, arguments, Call::PLAIN),
    };
    call.cache(0).set(class.serial() | DEFAULT_BEHAVIOUR);
    Ok(answer.into())
}

#[inline(always)]
fn find_for(vm: &Vm, class: Class, call: ast::Call) -> Option<Method> {
    if call.has(Note::IN_LIBRARY) {
        vm.find_method_for_library(class, call)
    } else {
        vm.find_method(class, call.name())
    }
}

/// Finds the method and checks that the call may use it. Unless that depends on the caller, it is cached.
#[inline(never)]
fn look_up(vm: &Vm, frame: Frame, call: ast::Call, receiver: Value) -> std::result::Result<Method, Missing> {
    let class = vm.class_of(receiver);
    let may_be_refined = vm.may_be_refined(frame, call.name());
    let method = vm.refined_method(frame, class, call.name()).or_else(|| find_for(vm, class, call));
    let method = method.ok_or(if call.has(Note::BARE_NAME) { Missing::BareName } else { Missing::Undefined })?;
    match method.visibility {
        Visibility::Private if !call.has(Note::PRIVATE_OK) => return Err(Missing::Private),
        Visibility::Protected if !call.has(Note::PRIVATE_OK) => {
            call.cache(0).set(0);
            return if may_call_protected(vm, frame, method) { Ok(method) } else { Err(Missing::Protected) };
        }
        _ => {}
    }
    call.cache(0).set(if may_be_refined { 0 } else { class.serial() });
    call.cache(1).set(method.value().bits());
    call.cache(2).set(NOWHERE);
    Ok(method)
}

pub fn may_call_protected(vm: &Vm, frame: Frame, method: Method) -> bool {
    vm.is_a(frame.receiver(), method.owner) || vm.is_a(frame.receiver(), method.origin)
}

/// A kind of method that a handler is specialised for.
trait Target {
    /// Whether the handler asks the shared cache instead of its own.
    const IS_POLYMORPHIC: bool = false;

    fn call(
        vm: &mut Vm,
        frame: Frame,
        method: Method,
        receiver: Value,
        arguments: &[Value],
        extra: Call,
    ) -> Result<Value>;
}

/// Ruby code that takes exactly the call's arguments.
struct SimpleMethod;
struct NativeMethod;
/// `Class#new`.
struct New;
/// `Proc#call`.
struct ProcCall;
struct AnyMethod;
struct ManyMethods;

macro_rules! targets {
    ($($name:ident $(if $polymorphic:literal)?: |$vm:pat_param, $frame:pat_param, $method:pat_param, $receiver:pat_param, $arguments:pat_param, $extra:pat_param| $call:expr;)*) => {$(
        impl Target for $name {
            $(const IS_POLYMORPHIC: bool = $polymorphic;)?

            #[inline(always)]
            fn call($vm: &mut Vm, $frame: Frame, $method: Method, $receiver: Value, $arguments: &[Value], $extra: Call) -> Result<Value> {
                $call
            }
        }
    )*};
}

/// For the arms that a handler's specialisation rules out.
#[inline(always)]
fn ruled_out() -> ! {
    debug_assert!(false, "the cached method is not of the handler's kind");
    // SAFETY: `miss` installs the handler for the method that it caches, and a parsed method's body never changes.
    unsafe { std::hint::unreachable_unchecked() }
}

targets! {
    SimpleMethod: |vm, frame, method, receiver, arguments, extra| {
        let Body::Ruby(scope) = method.body() else { ruled_out() };
        vm.run_simple(frame, Entry { scope, receiver, context: method.into(), link: extra.word(), flags: 0 }, arguments)
    };
    NativeMethod: |vm, frame, method, receiver, arguments, extra| {
        let Body::Native(row) = method.body() else { ruled_out() };
        vm.invoke_native(frame, method, row, receiver, arguments, extra)
    };
    AnyMethod: |vm, frame, method, receiver, arguments, extra| match method.body() {
        Body::Ruby(scope) if Signature::of(scope).takes_exactly(arguments.len()) => SimpleMethod::call(vm, frame, method, receiver, arguments, extra),
        Body::Ruby(scope) => vm.run_scope(Entry { scope, receiver, context: method.into(), link: extra.word(), flags: 0 }, arguments, extra),
        Body::Native(row) => vm.invoke_native(frame, method, row, receiver, arguments, extra),
        _ => vm.invoke(method, receiver, arguments, extra),
    };
    ManyMethods if true: |vm, frame, method, receiver, arguments, extra| AnyMethod::call(vm, frame, method, receiver, arguments, extra);
    New: |vm, frame, method, receiver, arguments, extra| {
        let class = receiver.cast::<Class>().filter(|class| matches!(class.allocator.get(), Allocator::Object));
        let Some((class, initialize)) = class.and_then(|class| Some((class, vm.find_method(class, Sym::INITIALIZE)?))) else {
            return vm.invoke(method, receiver, arguments, extra);
        };
        let object = vm.new_object(class).into();
        AnyMethod::call(vm, frame, initialize, object, arguments, extra).map(|_| object)
    };
    ProcCall: |vm, _, method, receiver, arguments, extra| match receiver.cast::<Proc>().filter(|_| extra == Call::PLAIN) {
        Some(proc) => vm.call_block(proc, arguments),
        None => vm.invoke(method, receiver, arguments, extra),
    };
}

fn specialised<T: Target>(call: ast::Call) -> Handler<ast::Call> {
    fn with_count<T: Target, R: Operand, const EXTRAS: bool>(call: ast::Call) -> Handler<ast::Call> {
        match call.arguments().len() {
            0 => simple::<T, R, 0, EXTRAS>,
            1 => simple::<T, R, 1, EXTRAS>,
            2 => simple::<T, R, 2, EXTRAS>,
            3 => simple::<T, R, 3, EXTRAS>,
            4 => simple::<T, R, 4, EXTRAS>,
            _ => simple::<T, R, MOST_SPECIALISED_ARGUMENTS, EXTRAS>,
        }
    }
    match call.receiver().kind() {
        _ if has_extras(call) => with_count::<T, Quick, true>(call),
        NodeKind::SelfRef => with_count::<T, operands::Receiver, false>(call),
        NodeKind::InstanceVariable => with_count::<T, operands::InstanceVariable, false>(call),
        _ => with_count::<T, Quick, false>(call),
    }
}

fn simple<T: Target, R: Operand, const N: usize, const EXTRAS: bool>(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    if EXTRAS && receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    let arguments: [Value; N] = evaluate(vm, frame, call.arguments_embedded())?;
    let extra = Call::with(pass_block(vm, frame, call.node(), call.block().filter(|_| EXTRAS))?);
    let class = vm.class_of(receiver);
    // Evaluating the operands may have run this node again, and cached a method of another kind.
    let method = if T::IS_POLYMORPHIC {
        find_for(vm, class, call).filter(|method| method.visibility == Visibility::Public || call.has(Note::PRIVATE_OK))
    } else {
        let is_current = call.handler() == simple::<T, R, N, EXTRAS> as Handler<ast::Call> as *const ();
        (class.serial() == call.cache(0).get() && is_current).then(|| cached_method(call))
    };
    let result = match method {
        Some(method) => T::call(vm, frame, method, receiver, &arguments, extra),
        None => miss(vm, frame, call, receiver, &{ arguments }, extra),
    };
    if EXTRAS { finish_block_call(vm, frame, result) } else { result }
}

/// Looks the method up, and specialises the call for it.
#[cold]
#[inline(never)]
fn miss(
    vm: &mut Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
    arguments: &[Value],
    extra: Call,
) -> Result<Value> {
    let method = match look_up(vm, frame, call, receiver) {
        Ok(method) => method,
        Err(why) => return vm.call_missing(receiver, call.name(), arguments, extra, why),
    };
    if vm.may_be_refined(frame, call.name()) {
        return vm.invoke(method, receiver, arguments, extra);
    }
    call.set_hint(POLYMORPHIC.min(call.hint() + 2));
    let is_core = |class: Class, name: Sym| method.origin == class && method.original_name == name;
    let place = |name| Place::of(vm, receiver, name).filter(|_| arguments.is_empty() && call.block().is_none());
    let handler = match method.body() {
        _ if call.hint() == POLYMORPHIC => specialised::<ManyMethods>(call),
        Body::Ruby(scope) if Signature::of(scope).takes_exactly(arguments.len()) => specialised::<SimpleMethod>(call),
        Body::Native(_) if is_core(vm.classes.class, Sym::NEW) => specialised::<New>(call),
        Body::Native(_) if method.origin == vm.classes.proc && matches!(call.name(), Sym::CALL | Sym::INDEX) => {
            specialised::<ProcCall>(call)
        }
        Body::Native(_) => specialised::<NativeMethod>(call),
        Body::Reader(name) if let Some(place) = place(name) => {
            call.cache(2).set(place.to_word());
            attribute_reader(call)
        }
        Body::MemberReader(index) if arguments.is_empty() && call.block().is_none() => {
            call.cache(2).set(index.into());
            read_member
        }
        _ => specialised::<AnyMethod>(call),
    };
    install(call, handler);
    vm.invoke(method, receiver, arguments, extra)
}

fn attribute_reader(call: ast::Call) -> Handler<ast::Call> {
    match call.receiver().kind() {
        NodeKind::SelfRef => read_attribute::<operands::Receiver>,
        NodeKind::InstanceVariable => read_attribute::<operands::InstanceVariable>,
        _ if operands::mode_of(call.receiver()) == operands::Mode::Local => read_attribute::<operands::Local>,
        _ => read_attribute::<operands::Any>,
    }
}

#[inline(always)]
fn has_cached_class(call: ast::Call, receiver: Value) -> bool {
    // SAFETY: the class word of every object that Ruby code can hold is a class.
    receiver.header().is_some_and(|header| unsafe { Class::from_value(header.class()) }.serial() == call.cache(0).get())
}

fn read_attribute<R: Operand>(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = R::get(vm, frame, call.receiver())?;
    // If the cache has come to hold something else meanwhile, no shape matches it.
    match Place::from_word(call.cache(2).get()).slot_in(receiver).filter(|_| has_cached_class(call, receiver)) {
        Some(slot) => Ok(slot.get()),
        None => miss_without_arguments(vm, frame, call, receiver),
    }
}

fn read_member(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = Quick::get(vm, frame, call.receiver())?;
    let index = call.cache(2).get() as usize;
    match receiver.cast::<RStruct>().filter(|record| has_cached_class(call, receiver) && index < record.member_count())
    {
        Some(record) => Ok(record.at(index)),
        None => miss_without_arguments(vm, frame, call, receiver),
    }
}

#[cold]
#[inline(never)]
fn miss_without_arguments(vm: &mut Vm, frame: Frame, call: ast::Call, receiver: Value) -> Result<Value> {
    if receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    frame.site.set(call.node());
    miss(vm, frame, call, receiver, &[], Call::PLAIN)
}

/// `receiver.name = value`.
fn set_attribute(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = Quick::get(vm, frame, call.receiver())?;
    let [value] = evaluate(vm, frame, call.arguments_embedded())?;
    if has_cached_class(call, receiver)
        && let Body::Writer(name) = cached_method(call).body()
        && !receiver.is_frozen()
    {
        match Place::from_word(call.cache(2).get()).slot_in(receiver) {
            Some(slot) => {
                slot.set(value);
                crate::heap::write_barrier(receiver, value);
            }
            None => {
                frame.site.set(call.node());
                vm.assign_variable(receiver, name, value)?;
                call.cache(2).set(Place::of(vm, receiver, name).map_or(NOWHERE, Place::to_word));
            }
        }
        return Ok(value);
    }
    frame.site.set(call.node());
    if has_cached_class(call, receiver) {
        if let (Body::MemberWriter(index), Some(record)) = (cached_method(call).body(), receiver.cast::<RStruct>())
            && !receiver.is_frozen()
        {
            record.set(vm, index as usize, value);
            return Ok(value);
        }
        return AnyMethod::call(vm, frame, cached_method(call), receiver, &[value], Call::PLAIN).map(|_| value);
    }
    dispatch(vm, frame, call, receiver, &[value], Call::PLAIN).map(|_| value)
}
