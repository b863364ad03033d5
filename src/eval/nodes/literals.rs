//! Literals.

use super::operands::{Operand, Quick, evaluate};
use super::{Handler, calls, hash_template, known, run};
use crate::eval::calls::signature::Signature;
use crate::eval::primitive;
use crate::eval::{Call, Frame, ProcBody, Result, Vm};
use crate::object::node::{NodeKind, ast};
use crate::object::{Chill, CodeRange, RArray, RHash, RString, Sym};
use crate::text::Encoding;
use crate::value::Value;

/// What an interpolated value is guessed to add, in bytes.
const INTERPOLATED_BYTES: usize = 8;

pub fn literal(_vm: &mut Vm, _frame: Frame, node: ast::Literal) -> Result<Value> {
    Ok(node.value())
}

pub fn receiver(_vm: &mut Vm, frame: Frame, _node: ast::SelfRef) -> Result<Value> {
    Ok(frame.receiver())
}

pub fn link_string(vm: &Vm, node: ast::Str) -> Handler<ast::Str> {
    // Copies inherit the answer.
    node.value().code_range(vm);
    if node.value().chill().is_some() {
        return |vm, frame, node| {
            frame.site.set(node.node());
            Ok(node.value().duplicate(vm).chilled(Chill::Literal).into())
        };
    }
    |vm, frame, node| {
        frame.site.set(node.node());
        Ok(node.value().duplicate(vm).into())
    }
}

/// `"text".freeze` is the same object each time.
pub fn link_freeze(vm: &Vm, call: ast::Call) -> Option<Handler<ast::Call>> {
    let is_plain = vm.name_of(call.name()) == b"freeze" && call.arguments().is_empty() && call.block().is_none();
    if !is_plain {
        return None;
    }
    let literal = call.receiver().cast::<ast::Str>()?;
    literal.set_value(vm.interned_string(literal.value().bytes(vm), literal.value().encoding()));
    Some(|vm, frame, call| {
        let text = known::<ast::Str>(call.receiver()).value();
        frame.site.set(call.node());
        if vm.runs_builtin(text.into(), call.name()) && !vm.may_be_refined(frame, call.name()) {
            return Ok(text.into());
        }
        calls::dispatch(vm, frame, call, text.duplicate(vm).into(), &[], Call::PLAIN)
    })
}

pub fn interpolation(vm: &mut Vm, frame: Frame, node: ast::Interpolation) -> Result<Value> {
    interpolate(vm, frame, node, |_, _| ()).map(Value::from)
}

/// `observe` is shown each String that goes into the result.
#[inline(always)]
fn interpolate(
    vm: &mut Vm,
    frame: Frame,
    node: ast::Interpolation,
    mut observe: impl FnMut(&Vm, RString),
) -> Result<RString> {
    let text = |part: &crate::object::node::Node| part.cast::<ast::Literal>()?.value().cast::<RString>();
    let capacity = node.parts().iter().map(|part| text(part).map_or(INTERPOLATED_BYTES, RString::len)).sum();
    frame.site.set(node.node());
    let string = vm.new_string_with_capacity(capacity, Encoding::from_index(node.encoding() as u8));
    string.set_code_range(Some(CodeRange::Ascii));
    for part in node.parts() {
        let value = text(part).map_or_else(|| Quick::get(vm, frame, *part), |text| Ok(text.into()))?;
        frame.site.set(*part);
        let piece = match (value.cast::<RString>(), value.as_fixnum()) {
            (Some(piece), _) => piece,
            _ if let Some(method) = vm.refined_method(frame, vm.class_of(value), Sym::TO_S) => {
                let piece = vm.invoke(method, value, &[], Call::PLAIN)?;
                vm.stringify(piece)?
            }
            (_, Some(number)) if string.encoding().is_ascii_compatible() && vm.runs_builtin(value, Sym::TO_S) => {
                string.append_integer(vm, number);
                continue;
            }
            _ => vm.stringify(value)?,
        };
        observe(vm, piece);
        vm.append(string, piece)?;
    }
    Ok(string)
}

pub fn dynamic_symbol(vm: &mut Vm, frame: Frame, node: ast::DynamicSymbol) -> Result<Value> {
    let string = run(vm, frame, node.string())?;
    Ok(vm.to_symbol(string)?.into())
}

pub fn regexp(vm: &mut Vm, frame: Frame, node: ast::Regexp) -> Result<Value> {
    if !node.memo().is_nil() {
        return Ok(node.memo());
    }
    let source = match node.source().cast::<ast::Interpolation>() {
        Some(parts) => regexp_source(vm, frame, parts)?.into(),
        None => run(vm, frame, node.source())?,
    };
    frame.site.set(node.node());
    let regexp =
        vm.call_primitive(primitive!("Regexp.regexp_literal"), &[source, Value::fixnum(node.options().into())])?;
    if node.once() || node.source().kind() == NodeKind::Literal {
        node.set_memo(regexp);
    }
    Ok(regexp)
}

/// An escape such as `\xC2` is ASCII text, but stands for a byte in the encoding of the piece that it came in.
fn regexp_source(vm: &mut Vm, frame: Frame, parts: ast::Interpolation) -> Result<RString> {
    let mut encoding_of_escapes = None;
    let source = interpolate(vm, frame, parts, |vm, piece| {
        if encoding_of_escapes.is_none() && piece.encoding() != Encoding::US_ASCII && escapes_high_byte(piece.bytes(vm))
        {
            encoding_of_escapes = Some(piece.encoding());
        }
    })?;
    if let Some(encoding) = encoding_of_escapes
        && source.bytes(vm).is_ascii()
    {
        source.set_encoding(encoding);
    }
    Ok(source)
}

fn escapes_high_byte(mut source: &[u8]) -> bool {
    loop {
        source = match source {
            [] => return false,
            [b'\\', b'x', b'8' | b'9' | b'a'..=b'f' | b'A'..=b'F', low, ..] if low.is_ascii_hexdigit() => return true,
            [b'\\', b'2' | b'3', b'0'..=b'7', b'0'..=b'7', ..] => return true,
            [b'\\', _, rest @ ..] | [_, rest @ ..] => rest,
        };
    }
}

pub fn rational(vm: &mut Vm, _frame: Frame, node: ast::Rational) -> Result<Value> {
    vm.call_primitive(primitive!("Rational.rational"), &[node.numerator(), node.denominator()])
}

pub fn imaginary(vm: &mut Vm, frame: Frame, node: ast::Imaginary) -> Result<Value> {
    let value = run(vm, frame, node.value())?;
    vm.call_primitive(primitive!("Complex.imaginary"), &[value])
}

pub fn source_encoding(vm: &mut Vm, _frame: Frame, node: ast::SourceEncoding) -> Result<Value> {
    vm.call_primitive(primitive!("Encoding.encoding"), &[Value::fixnum(node.encoding().into())])
}

pub fn link_array(node: ast::Array) -> Handler<ast::Array> {
    match node.elements().len() {
        1 if node.elements()[0].kind() == NodeKind::Splat => {
            |vm, frame, node| splat(vm, frame, known(node.elements()[0]))
        }
        _ if node.elements().iter().any(|element| element.kind() == NodeKind::Splat) => array,
        0 => |vm, _, _| Ok(vm.new_array().into()),
        1 => short_array::<1>,
        2 => short_array::<2>,
        3 => short_array::<3>,
        _ => array,
    }
}

fn short_array<const N: usize>(vm: &mut Vm, frame: Frame, node: ast::Array) -> Result<Value> {
    let elements: [Value; N] = evaluate(vm, frame, node.elements_embedded())?;
    frame.site.set(node.node());
    Ok(vm.new_array_from(&elements).into())
}

fn array(vm: &mut Vm, frame: Frame, node: ast::Array) -> Result<Value> {
    frame.site.set(node.node());
    let array = vm.new_array_with_capacity(node.elements().len());
    for &element in node.elements() {
        if let Some(splat) = element.cast::<ast::Splat>() {
            let elements = splatted(vm, frame, splat)?;
            vm.reserve((array.len() + elements.len()) * size_of::<Value>())?;
            array.concat(vm, elements);
        } else {
            let value = Quick::get(vm, frame, element)?;
            if !(element.has(crate::object::node::Note::KEYWORDS) && value.cast::<RHash>().is_some_and(RHash::is_empty))
            {
                array.push(vm, value);
            }
        }
    }
    Ok(array.into())
}

/// The elements of `*value`, in an Array that may be the program's own.
pub fn splatted(vm: &mut Vm, frame: Frame, node: ast::Splat) -> Result<RArray> {
    let value = node.value().map_or(Ok(Value::NIL), |value| Quick::get(vm, frame, value))?;
    frame.site.set(node.node());
    vm.splat(value)
}

pub fn splat(vm: &mut Vm, frame: Frame, node: ast::Splat) -> Result<Value> {
    Ok(splatted(vm, frame, node)?.share(vm).into())
}

pub fn hash(vm: &mut Vm, frame: Frame, node: ast::Hash) -> Result<Value> {
    new_hash(vm, frame, node).map(Into::into)
}

pub fn new_hash(vm: &mut Vm, frame: Frame, node: ast::Hash) -> Result<RHash> {
    frame.site.set(node.node());
    if let Some(template) = hash_template::of(vm, node) {
        return hash_template::fill(vm, frame, node, template);
    }
    let pairs = node.entries().len() / 2;
    let may_grow = node.entries().first().is_none_or(|first| first.kind() == NodeKind::DoubleSplat);
    let hash = if may_grow { vm.new_hash() } else { vm.new_hash_with_capacity(pairs) };
    let mut entries = node.entries().iter().copied();
    while let Some(entry) = entries.next() {
        if let Some(splat) = entry.cast::<ast::DoubleSplat>() {
            let value = Quick::get(vm, frame, splat.value())?;
            frame.site.set(entry);
            if !value.is_nil() {
                vm.to_hash(value).and_then(|other| vm.hash_update(hash, other))?;
            }
        } else if let Some(value) = entries.next() {
            let key = run(vm, frame, entry)?;
            let value = Quick::get(vm, frame, value)?;
            frame.site.set(entry);
            vm.hash_set(hash, key, value)?;
        }
    }
    Ok(hash)
}

pub fn range(vm: &mut Vm, frame: Frame, node: ast::Range) -> Result<Value> {
    if !node.memo().is_nil() {
        return Ok(node.memo());
    }
    let from = Quick::get(vm, frame, node.from())?;
    let to = Quick::get(vm, frame, node.to())?;
    frame.site.set(node.node());
    let range = vm.checked_range(from, to, node.exclusive())?.into();
    if node.from().kind() == NodeKind::Literal && node.to().kind() == NodeKind::Literal {
        node.set_memo(range);
    }
    Ok(range)
}

pub fn lambda(vm: &mut Vm, frame: Frame, node: ast::Lambda) -> Result<Value> {
    frame.site.set(node.node());
    Ok(vm.new_proc(ProcBody::Block(Signature::prepare(node.scope()), frame.capture(vm)), true).into())
}
