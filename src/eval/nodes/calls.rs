//! Method calls: choosing a handler, and finding the method through the call's cache.
//!
//! `specialised.rs` has the handlers for each kind of method, and `attributes.rs` those for attributes.

use super::arguments::{Arguments, finish_block_call, pass_block};
use super::caches::Finding;
use super::specialised::{self, MOST_ARGUMENTS, call_any};
use super::{Handler, attributes, block_parameter, hint, keywords, literals, run};
use crate::eval::calls::signature::Signature;
use crate::eval::{Call, Frame, Method, Missing, Result, Visibility, Vm};
use crate::object::node::{Node, NodeKind, Note, ast};
use crate::object::{Class, Sym};
use crate::platform::machine::scrub_stack;
use crate::value::Value;

pub fn are_plain(arguments: &[Node]) -> bool {
    arguments.iter().all(|argument| argument.kind() != NodeKind::Splat && !argument.has(Note::KEYWORDS))
}

pub fn literal_block(block: Option<Node>, call: Node) -> Option<ast::Scope> {
    let scope = Signature::prepare(block?.cast()?);
    Signature::set_call_passing(scope, call);
    Some(scope)
}

pub fn link(vm: &Vm, call: ast::Call) -> Handler<ast::Call> {
    call.cache().clear();
    hint::forget_misses(call);
    if let Some(handler) = block_parameter::link_call(call).or_else(|| literals::link_freeze(vm, call)) {
        return handler;
    }
    literal_block(call.block(), call.node());
    if super::unused_block::is_watched(vm, call) {
        return super::unused_block::first_run;
    }
    if asks_for_collection(vm, call) {
        return on_clean_stack;
    }
    if let Some(handler) = keywords::link(call) {
        return handler;
    }
    let is_simple = are_plain(call.arguments());
    match call.arguments().len() {
        1 if is_simple && call.has(Note::SETTER) && !has_extras(call) => attributes::link_writer(call),
        0..=MOST_ARGUMENTS if is_simple && !call.has(Note::SETTER) => specialised::first_handler(call),
        _ => general,
    }
}

/// Whether it has a block or a `&.`.
pub fn has_extras(call: ast::Call) -> bool {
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
    call_on(vm, frame, call, receiver)
}

#[inline(always)]
pub fn call_on(vm: &mut Vm, frame: Frame, call: ast::Call, receiver: Value) -> Result<Value> {
    if receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    let mut arguments = Arguments::new();
    let has_keywords = arguments.evaluate(vm, frame, call.arguments())?;
    let block = pass_block(vm, frame, call.node(), call.block())?;
    let result =
        dispatch(vm, frame, call, receiver, arguments.as_slice(), Call::with(block).and_keywords(has_keywords));
    let result = finish_block_call(vm, frame, result)?;
    match arguments.as_slice().last() {
        Some(&assigned) if call.has(Note::SETTER) => Ok(assigned),
        _ => Ok(result),
    }
}

#[inline(always)]
pub fn cached_or_found(
    vm: &Vm,
    frame: Frame,
    call: ast::Call,
    receiver: Value,
) -> std::result::Result<Method, Missing> {
    match call.cache().method(vm.class_of(receiver), Finding::Any) {
        Some(method) => Ok(method),
        None => look_up_and_cache(vm, frame, call, receiver),
    }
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
    if let Some(method) = call.cache().method(class, Finding::Any) {
        return call_any(vm, frame, method, receiver, arguments, Call::PLAIN);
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
        (Sym::IS_SAME, &[other]) if is_default(Sym::IS_SAME) => receiver == other,
        (Sym::NOT_EQUAL, &[other]) if is_default(Sym::NOT_EQUAL) && is_default(Sym::EQUAL) => receiver != other,
        (name @ (Sym::NOT | Sym::IS_NIL), _) if receiver.is_heap() && is_default(name) => false,
        _ => return dispatch(vm, frame, call, receiver, arguments, Call::PLAIN),
    };
    call.cache().note_default(class);
    Ok(answer.into())
}

#[inline(always)]
pub fn find_for(vm: &Vm, class: Class, call: ast::Call) -> Option<Method> {
    if call.has(Note::IN_LIBRARY) {
        vm.find_method_for_library(class, call)
    } else {
        vm.find_method(class, call.name())
    }
}

/// A method that a call may use.
pub struct Found {
    pub method: Method,
    /// False if the answer depends on the caller as well as on the receiver's class.
    pub may_be_cached: bool,
}

pub fn look_up(vm: &Vm, frame: Frame, call: ast::Call, class: Class) -> std::result::Result<Found, Missing> {
    let method = vm.refined_method(frame, class, call.name()).or_else(|| find_for(vm, class, call));
    let method = method.ok_or(if call.has(Note::BARE_NAME) { Missing::BareName } else { Missing::Undefined })?;
    let visibility = if call.has(Note::PRIVATE_OK) { Visibility::Public } else { method.visibility };
    match visibility {
        Visibility::Public => Ok(Found { method, may_be_cached: !vm.may_be_refined(frame, call.name()) }),
        Visibility::Protected if may_call_protected(vm, frame, method) => Ok(Found { method, may_be_cached: false }),
        Visibility::Protected => Err(Missing::Protected),
        Visibility::Private => Err(Missing::Private),
    }
}

#[inline(never)]
fn look_up_and_cache(vm: &Vm, frame: Frame, call: ast::Call, receiver: Value) -> std::result::Result<Method, Missing> {
    let class = vm.class_of(receiver);
    let found = look_up(vm, frame, call, class)?;
    if found.may_be_cached {
        call.cache().fill(class, found.method, Finding::Any);
    } else {
        call.cache().clear();
    }
    Ok(found.method)
}

pub fn may_call_protected(vm: &Vm, frame: Frame, method: Method) -> bool {
    vm.is_a(frame.receiver(), method.owner) || vm.is_a(frame.receiver(), method.origin)
}
