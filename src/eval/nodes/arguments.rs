//! Argument lists of any shape, and the calls that are not by name: `super` and `yield`.

use super::calls::{are_plain, literal_block};
use super::operands::{Operand, Quick, evaluate};
use super::specialised::call_any;
use super::{Handler, block_parameter, known, literals};
use crate::eval::{Block, Body, Call, Frame, Jump, Method, Missing, Proc, Result, Vm};
use crate::object::node::{Node, Note, ast};
use crate::object::{PrivateList, RArray, RHash, Sym};
use crate::value::Value;

const INLINE: usize = 8;

/// A list that the collector sees: on the machine stack, or if it is long in a hidden Array.
pub struct Arguments {
    inline: [Value; INLINE],
    len: usize,
    spilled: Option<PrivateList>,
}

impl Arguments {
    #[inline(always)]
    pub fn new() -> Arguments {
        Arguments { inline: [Value::NIL; INLINE], len: 0, spilled: None }
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        match &self.spilled {
            Some(list) => list.as_slice(),
            None => &self.inline[..self.len],
        }
    }

    #[inline(always)]
    pub fn push(&mut self, vm: &mut Vm, value: Value) {
        match self.inline.get_mut(self.len) {
            Some(slot) if self.spilled.is_none() => *slot = value,
            _ => self.spilled.get_or_insert_with(|| PrivateList::new(vm, &self.inline)).push(vm, value),
        }
        self.len += 1;
    }

    fn pop(&mut self, vm: &mut Vm) {
        if let Some(list) = &mut self.spilled {
            list.pop(vm);
        }
        self.len -= 1;
    }

    /// Adds the values of `nodes`, and returns whether the last is a Hash of keywords.
    #[inline]
    pub fn evaluate(&mut self, vm: &mut Vm, frame: Frame, nodes: &[Node]) -> Result<bool> {
        for (index, &node) in nodes.iter().enumerate() {
            if let Some(splat) = node.cast::<ast::Splat>() {
                let array = literals::splatted(vm, frame, splat)?;
                if array.len() > INLINE {
                    vm.reserve((self.len + array.len()) * size_of::<Value>())?;
                    self.spilled
                        .get_or_insert_with(|| PrivateList::new(vm, &self.inline[..self.len]))
                        .concat(vm, array);
                    self.len += array.len();
                } else {
                    array.iter().for_each(|value| self.push(vm, value));
                }
                let forwarded = array.last().and_then(Value::cast::<RHash>).filter(|hash| hash.is_ruby2_keywords());
                if index + 1 == nodes.len()
                    && let Some(hash) = forwarded
                {
                    self.pop(vm);
                    return Ok(self.push_keywords(vm, hash.duplicate(vm)));
                }
            } else if node.has(Note::KEYWORDS) && index + 1 == nodes.len() {
                let keywords = literals::new_hash(vm, frame, known(node))?;
                return Ok(self.push_keywords(vm, keywords));
            } else {
                let value = Quick::get(vm, frame, node)?;
                self.push(vm, value);
            }
        }
        Ok(false)
    }

    fn push_keywords(&mut self, vm: &mut Vm, keywords: RHash) -> bool {
        if !keywords.is_empty() {
            self.push(vm, keywords.into());
        }
        !keywords.is_empty()
    }
}

/// Evaluates a call's block, last of all, and sets the frame's site.
#[inline(always)]
pub fn pass_block(vm: &mut Vm, frame: Frame, call: Node, block: Option<Node>) -> Result<Option<Block>> {
    if let Some(scope) = block.and_then(Node::cast::<ast::Scope>) {
        return Ok(Some(Block::literal(frame, scope)));
    }
    frame.site.set(call);
    block.map_or(Ok(None), |pass| pass_value(vm, frame, call, known::<ast::BlockPass>(pass).value()))
}

#[inline(never)]
fn pass_value(vm: &mut Vm, frame: Frame, call: Node, passed: Node) -> Result<Option<Block>> {
    if block_parameter::is_read(passed)
        && let Some(block) = block_parameter::deferred(frame, known(passed))
    {
        return Ok(block);
    }
    let value = Quick::get(vm, frame, passed)?;
    frame.site.set(call);
    if let Some(name) = value.cast::<Sym>().filter(|&name| vm.may_be_refined(frame, name)) {
        return vm.refined_symbol_proc(frame, name).map(|proc| Some(proc.into()));
    }
    let Some(value) = value.non_nil() else { return Ok(None) };
    let refined = if value.is::<Proc>() { None } else { vm.call_if_refined(frame, value, "to_proc", &[])? };
    let proc = match refined {
        Some(result) => result.cast().ok_or_else(|| vm.bad_conversion_error(value, "Proc", "to_proc", result))?,
        None => vm.to_proc(value)?,
    };
    Ok(Some(proc.into()))
}

impl Vm {
    /// What `&value` passes.
    pub fn to_proc(&mut self, value: Value) -> Result<Proc> {
        match (value.cast::<Proc>(), value.cast::<Sym>()) {
            (Some(proc), _) => Ok(proc),
            (_, Some(name)) if self.runs_builtin(value, "to_proc") => Ok(self.symbol_proc(name)),
            _ => match self.call_if_responds(value, "to_proc", &[])? {
                Some(result) => {
                    result.cast().ok_or_else(|| self.bad_conversion_error(value, "Proc", "to_proc", result))
                }
                None => {
                    Err(self.type_error(format!("no implicit conversion of {} into Proc", self.class_name_of(value))))
                }
            },
        }
    }
}

/// Catches a `break` from the block that `frame` was passing.
#[inline(always)]
pub fn finish_block_call(vm: &Vm, frame: Frame, result: Result<Value>) -> Result<Value> {
    result.or_else(|unwind| if vm.unwinding.is(Jump::Break, frame) { Ok(vm.unwinding.take()) } else { Err(unwind) })
}

pub fn link_super(call: ast::Super) -> Handler<ast::Super> {
    literal_block(call.block(), call.node());
    match call.arguments().len() {
        _ if call.block().is_some() || !are_plain(call.arguments()) => call_super,
        0 => super_with::<0>,
        1 => super_with::<1>,
        2 => super_with::<2>,
        3 => super_with::<3>,
        _ => call_super,
    }
}

fn super_with<const N: usize>(vm: &mut Vm, frame: Frame, call: ast::Super) -> Result<Value> {
    // In a block there is more to check.
    let Some(method) = frame.context().cast::<Method>().filter(|_| frame.is_method_body()) else {
        return call_super(vm, frame, call);
    };
    let arguments: [Value; N] = evaluate(vm, frame, call.arguments_embedded())?;
    frame.site.set(call.node());
    let receiver = frame.receiver();
    let extra = Call::with(frame.block());
    match vm.find_super_method(method, vm.class_of(receiver)) {
        Some(above) => call_any(vm, frame, above, receiver, &arguments, extra),
        None => vm.call_missing(receiver, method.original_name, &arguments, extra, Missing::Super),
    }
}

fn call_super(vm: &mut Vm, frame: Frame, call: ast::Super) -> Result<Value> {
    frame.site.set(call.node());
    let method = current_method(vm, frame, call)?;
    let receiver = frame.receiver();
    let mut arguments = Arguments::new();
    let has_keywords = arguments.evaluate(vm, frame, call.arguments())?;
    let block = pass_block(vm, frame, call.node(), call.block())?;
    let extra = Call::with(if call.block().is_some() { block } else { frame.block() }).and_keywords(has_keywords);
    let result = match vm.find_super_method(method, vm.class_of(receiver)) {
        Some(above) => vm.invoke(above, receiver, arguments.as_slice(), extra),
        None => vm.call_missing(receiver, method.original_name, arguments.as_slice(), extra, Missing::Super),
    };
    finish_block_call(vm, frame, result)
}

fn current_method(vm: &Vm, frame: Frame, call: ast::Super) -> Result<Method> {
    let method = frame.method().ok_or_else(|| vm.runtime_error("super called outside of method"))?;
    if call.has(Note::IMPLICIT) && matches!(method.body(), Body::Proc(_)) {
        return Err(vm.runtime_error("implicit argument passing of super from method defined by define_method() is not supported. Specify all arguments explicitly."));
    }
    if frame.context() != method.value() && !method.origin.is_module() && !vm.is_a(frame.receiver(), method.origin) {
        let actual = vm.class_name_of(frame.receiver());
        let expected = vm.class_name(method.origin);
        return Err(
            vm.type_error(format!("self has wrong type to call super in this context: {actual} (expected {expected})"))
        );
    }
    Ok(method)
}

pub fn link_yield(call: ast::Yield) -> Handler<ast::Yield> {
    match call.arguments().len() {
        _ if !are_plain(call.arguments()) => yield_any,
        0 => yield_some::<0>,
        1 => yield_some::<1>,
        2 => yield_some::<2>,
        _ => yield_any,
    }
}

fn yield_some<const N: usize>(vm: &mut Vm, frame: Frame, call: ast::Yield) -> Result<Value> {
    let arguments: [Value; N] = evaluate(vm, frame, call.arguments_embedded())?;
    frame.site.set(call.node());
    match frame.block() {
        Some(block) => vm.call_block(block, &arguments),
        None => Err(vm.no_block_error()),
    }
}

fn yield_any(vm: &mut Vm, frame: Frame, call: ast::Yield) -> Result<Value> {
    let mut arguments = Arguments::new();
    let has_keywords = arguments.evaluate(vm, frame, call.arguments())?;
    frame.site.set(call.node());
    let block = frame.block().ok_or_else(|| vm.no_block_error())?;
    match arguments.as_slice() {
        &[only] if !has_keywords => vm.call_block(block, &[only]),
        all => vm.call_block_with(block, all, Call::PLAIN.and_keywords(has_keywords)),
    }
}

/// Runs each of `nodes`, splats included, until `accepts` one of the values.
pub fn any_value(
    vm: &mut Vm,
    frame: Frame,
    nodes: &[Node],
    mut accepts: impl FnMut(&mut Vm, Value) -> Result<bool>,
) -> Result<bool> {
    for &node in nodes {
        let (one, many) = match node.cast::<ast::Splat>() {
            Some(splat) => (None, Some(literals::splatted(vm, frame, splat)?)),
            None => (Some(Quick::get(vm, frame, node)?), None),
        };
        frame.site.set(node);
        for value in one.into_iter().chain(many.into_iter().flat_map(RArray::iter)) {
            if accepts(vm, value)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
