//! The Writer behind a Psych::Emitter.

use super::writer::{Collection, Directive, Kind, Layout, Names, Scalar, Style, Writer, Written};
use crate::eval::prelude::*;

/// When there is this much text, it is time to take it.
const CHUNK: usize = 1 << 14;

/// The number that Psych::Nodes gives to the style with brackets.
const FLOW: i64 = 2;

impl Data for Writer {
    const NAME: &'static str = "YAML writer";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn new_writer(vm: &mut Vm, _: Value) -> Gc<Writer> {
    vm.new_data(vm.classes.object, Writer::default())
}

/// Answers whether it is time to take the text.
fn write(vm: &mut Vm, writer: Gc<Writer>, event: impl FnOnce(&mut Writer) -> Written) -> Result<bool> {
    event(writer.get_mut(vm)).map_err(|problem| vm.runtime_error(problem))?;
    Ok(writer.get(vm).size() >= CHUNK)
}

fn utf8(vm: &mut Vm, value: Value) -> Result<String> {
    let mut text: RString = vm.expect(value)?;
    if !text.is_ascii(vm) && !matches!(text.encoding(), Encoding::UTF_8 | Encoding::US_ASCII | Encoding::BINARY) {
        text = vm.call(text, "encode", &[vm.new_string("UTF-8").into()]).and_then(|text| vm.to_string(text))?;
    }
    String::from_utf8(text.bytes(vm).to_vec()).map_err(|_| vm.argument_error("invalid byte sequence in UTF-8"))
}

fn names(vm: &mut Vm, anchor: Value, tag: Value) -> Result<Names> {
    let anchor = anchor.non_nil().map(|anchor| utf8(vm, anchor)).transpose()?;
    let tag = tag.non_nil().map(|tag| utf8(vm, tag)).transpose()?;
    Ok(Names { anchor, tag })
}

pub fn start_stream(
    vm: &mut Vm,
    _: Value,
    writer: Gc<Writer>,
    indent: i64,
    width: i64,
    canonical: bool,
) -> Result<bool> {
    write(vm, writer, |writer| writer.start_stream(Layout::new(indent, width, canonical)))
}

pub fn end_stream(vm: &mut Vm, _: Value, writer: Gc<Writer>) -> Result<bool> {
    write(vm, writer, Writer::end_stream)
}

pub fn start_document(
    vm: &mut Vm,
    _: Value,
    writer: Gc<Writer>,
    version: Value,
    pairs: Value,
    is_implicit: bool,
) -> Result<bool> {
    let numbers: RArray = vm.expect(version)?;
    let version = if numbers.is_empty() { None } else { Some([vm.to_i64(numbers.at(0))?, vm.to_i64(numbers.at(1))?]) };
    let pairs = if pairs.is_truthy() { vm.expect::<RArray>(pairs)?.duplicate(vm) } else { vm.new_array() };
    let mut directives = Vec::new();
    for pair in pairs.iter() {
        let pair: RArray = vm.expect(pair)?;
        if pair.len() < 2 {
            return Err(vm.runtime_error("tag tuple must be of length 2"));
        }
        let mut part = |index| vm.to_string(pair.at(index)).and_then(|text| utf8(vm, text.into()));
        directives.push(Directive { handle: part(0)?, prefix: part(1)? });
    }
    write(vm, writer, |writer| writer.start_document(version, directives, is_implicit))
}

pub fn end_document(vm: &mut Vm, _: Value, writer: Gc<Writer>, is_implicit: bool) -> Result<bool> {
    write(vm, writer, |writer| writer.end_document(is_implicit))
}

fn kind(is_mapping: bool) -> Kind {
    if is_mapping { Kind::Mapping } else { Kind::Sequence }
}

/// `event` is what Psych::Handler#start_mapping takes.
pub fn start_collection(vm: &mut Vm, _: Value, writer: Gc<Writer>, is_mapping: bool, event: &[Value]) -> Result<bool> {
    let &[anchor, tag, implicit, style] = event else { return Err(vm.arity_error(event.len(), 4, Some(4))) };
    let names = names(vm, anchor, tag)?;
    let collection =
        Collection { kind: kind(is_mapping), is_flow: vm.to_i64(style)? == FLOW, is_untagged: implicit.is_truthy() };
    write(vm, writer, |writer| writer.start_collection(names, collection))
}

pub fn end_collection(vm: &mut Vm, _: Value, writer: Gc<Writer>, is_mapping: bool) -> Result<bool> {
    write(vm, writer, |writer| writer.end_collection(kind(is_mapping)))
}

/// `event` is what Psych::Handler#scalar takes.
pub fn write_scalar(vm: &mut Vm, _: Value, writer: Gc<Writer>, event: &[Value]) -> Result<bool> {
    let &[text, anchor, tag, plain, quoted, style] = event else { return Err(vm.arity_error(event.len(), 6, Some(6))) };
    let text = utf8(vm, text)?;
    let names = names(vm, anchor, tag)?;
    let scalar = Scalar {
        text: &text,
        style: Style::numbered(vm.to_i64(style)?),
        is_untagged_if_plain: plain.is_truthy(),
        is_untagged_if_quoted: quoted.is_truthy(),
    };
    vm.reserve(writer.get(vm).bound_for(&text))?;
    write(vm, writer, |writer| writer.scalar(names, scalar))
}

pub fn write_alias(vm: &mut Vm, _: Value, writer: Gc<Writer>, anchor: Value) -> Result<bool> {
    let anchor = utf8(vm, anchor)?;
    write(vm, writer, |writer| writer.alias(&anchor))
}

pub fn take_text(vm: &mut Vm, _: Value, writer: Gc<Writer>) -> RString {
    let text = writer.get_mut(vm).take_text();
    vm.new_string(text)
}
