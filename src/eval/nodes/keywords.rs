//! Calls whose keywords are written out. If the method takes them all by name, no Hash is made.

use super::arguments::{finish_block_call, pass_block};
use super::calls::{are_plain, cached_or_found, dispatch};
use super::operands::{Operand, Quick};
use super::{Handler, known};
use crate::eval::calls::signature::{IN_ORDER, Signature};
use crate::eval::frames::frame::Entry;
use crate::eval::{Body, Call, Frame, Method, Result, Vm};
use crate::object::node::{Node, Note, ast};
use crate::object::{Allocator, Class, Sym};
use crate::value::Value;

/// The most arguments of such a call, and the most parameters that it fills directly.
const MOST: usize = 12;

/// The positional arguments, and the names and values of the keywords in turn.
#[inline(always)]
fn parts<'node>(call: ast::Call) -> (&'node [Node], &'node [[Node; 2]]) {
    let (&last, positional) = call.arguments().split_last().expect("linking saw the keywords");
    (positional, known::<ast::Hash>(last).entries().as_chunks().0)
}

#[inline(always)]
fn name_of([name, _]: &[Node; 2]) -> Value {
    known::<ast::Literal>(*name).value()
}

pub fn link(call: ast::Call) -> Option<Handler<ast::Call>> {
    let (&last, positional) = call.arguments().split_last()?;
    let (keywords, odd) = last.cast::<ast::Hash>().filter(|hash| hash.has(Note::KEYWORDS))?.entries().as_chunks();
    let is_named = |[name, _]: &[Node; 2]| name.cast::<ast::Literal>().is_some_and(|name| name.value().is::<Sym>());
    let fits = !keywords.is_empty() && positional.len() + keywords.len() <= MOST;
    (fits && odd.is_empty() && keywords.iter().all(is_named) && are_plain(positional) && !call.has(Note::SETTER))
        .then_some(call_with_keywords)
}

fn call_with_keywords(vm: &mut Vm, frame: Frame, call: ast::Call) -> Result<Value> {
    let receiver = Quick::get(vm, frame, call.receiver())?;
    if receiver.is_nil() && call.has(Note::SAFE_NAVIGATION) {
        return Ok(receiver);
    }
    let (positional, keywords) = parts(call);
    let mut values = [Value::NIL; MOST + 1];
    for (value, &node) in values.iter_mut().zip(positional) {
        *value = Quick::get(vm, frame, node)?;
    }
    for (value, &[_, node]) in values[positional.len()..].iter_mut().zip(keywords) {
        *value = Quick::get(vm, frame, node)?;
    }
    let extra = Call::with(pass_block(vm, frame, call.node(), call.block())?);
    let (given, named) = values.split_at(positional.len());
    let direct =
        cached_or_found(vm, frame, call, receiver).ok().and_then(|method| match constructed(vm, method, receiver) {
            Some((class, initialize)) => {
                let object = vm.new_object(class).into();
                Some(run_directly(vm, initialize, object, given, keywords, named, extra)?.map(|_| object))
            }
            None => run_directly(vm, method, receiver, given, keywords, named, extra),
        });
    let result = direct.unwrap_or_else(|| {
        let hash = vm.new_hash_with_capacity(keywords.len());
        keywords
            .iter()
            .zip(&values[positional.len()..])
            .for_each(|(pair, &value)| hash.set_plain(vm, name_of(pair), value));
        values[positional.len()] = hash.into();
        dispatch(vm, frame, call, receiver, &values[..=positional.len()], extra.and_keywords(true))
    });
    finish_block_call(vm, frame, result)
}

/// If `method` is `Class#new`, the class of plain objects that it is called on, and an `initialize` that may run directly.
#[inline(always)]
fn constructed(vm: &Vm, method: Method, receiver: Value) -> Option<(Class, Method)> {
    let is_new = matches!(method.body(), Body::Native(_)) && method.origin == vm.classes.class;
    if !is_new || method.original_name != Sym::NEW {
        return None;
    }
    let class = receiver.cast::<Class>().filter(|class| matches!(class.allocator.get(), Allocator::Object))?;
    let initialize = vm.find_method(class, Sym::INITIALIZE)?;
    matches!(initialize.body(), Body::Ruby(scope) if Signature::of(scope).takes_keywords_in_order())
        .then_some((class, initialize))
}

/// None unless every argument has a parameter of its own, and every parameter an argument or a default.
#[inline]
fn run_directly(
    vm: &mut Vm,
    method: Method,
    receiver: Value,
    given: &[Value],
    keywords: &[[Node; 2]],
    named: &[Value],
    extra: Call,
) -> Option<Result<Value>> {
    let Body::Ruby(scope) = method.body() else { return None };
    let signature = Signature::of(scope);
    let (required, optional) = Signature::counts(scope);
    let parameters = Signature::bound_parameters(scope);
    if !signature.has(IN_ORDER) || parameters.len() > MOST || !(required..=required + optional).contains(&given.len()) {
        return None;
    }
    let mut slots = [Value::UNDEF; MOST];
    let mut used = 0;
    slots.iter_mut().zip(given).for_each(|(slot, &value)| *slot = value);
    for (slot, &parameter) in slots.iter_mut().zip(parameters).skip(required + optional) {
        let parameter = known::<ast::Parameter>(parameter);
        match keywords.iter().position(|pair| name_of(pair) == parameter.name()) {
            Some(index) => {
                *slot = named[index];
                used += 1;
            }
            None => _ = parameter.default()?,
        }
    }
    let entry = Entry::of_method(method, scope, receiver, extra);
    (used == keywords.len()).then(|| vm.run_in_order(entry, &slots[..parameters.len()]))
}
