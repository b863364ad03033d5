//! Gives events to a Psych::Handler.

use libyaml_safer::EventData;

use super::reader::{Reader, next_event};
use crate::eval::prelude::*;

/// Sends one event, after its place, and answers the name of the method that it called. Strings are converted
/// to `encoding` unless it is nil.
pub fn send_event(vm: &mut Vm, _: Value, reader: Gc<Reader>, handler: Value, encoding: Value) -> Result<Sym> {
    let event = next_event(vm, reader)?;
    let place = [event.start_mark.line, event.start_mark.column, event.end_mark.line, event.end_mark.column];
    vm.call(handler, "event_location", &place.map(|number| Value::fixnum(number as i64)))?;

    let text = |vm: &mut Vm, text: Option<&[u8]>| match text {
        None => Ok(Value::NIL),
        Some(text) if encoding.is_nil() => Ok(vm.new_string(text).into()),
        Some(text) => vm.call_primitive(primitive!("YAML.to_internal"), &[vm.new_string(text).into(), encoding]),
    };
    let names = |vm: &mut Vm, anchor: Option<String>, tag: Option<String>| -> Result<[Value; 2]> {
        Ok([text(vm, anchor.as_ref().map(String::as_bytes))?, text(vm, tag.as_deref().map(tag_bytes).as_deref())?])
    };
    let send = |vm: &mut Vm, name: &'static str, arguments: &[Value]| {
        let name = vm.sym(name);
        vm.call(handler, name, arguments).map(|_| name)
    };
    match event.data {
        EventData::StreamStart { encoding } => send(vm, "start_stream", &[Value::fixnum(encoding as i64)]),
        EventData::StreamEnd => send(vm, "end_stream", &[]),
        EventData::DocumentStart { version_directive, tag_directives, implicit } => {
            let numbers = version_directive.into_iter().flat_map(|version| [version.major, version.minor]);
            let version = vm.collect_array(numbers.map(|number| Value::fixnum(number.into())));
            let directives = vm.new_array();
            for directive in tag_directives {
                let pair = names(vm, Some(directive.handle), Some(directive.prefix))?;
                let pair = vm.new_array_from(&pair);
                directives.push(vm, pair);
            }
            send(vm, "start_document", &[version.into(), directives.into(), implicit.into()])
        }
        EventData::DocumentEnd { implicit } => send(vm, "end_document", &[implicit.into()]),
        EventData::Alias { anchor } => {
            let anchor = text(vm, Some(anchor.as_bytes()))?;
            send(vm, "alias", &[anchor])
        }
        EventData::Scalar { anchor, tag, value, plain_implicit, quoted_implicit, style } => {
            let value = text(vm, Some(value.as_bytes()))?;
            let [anchor, tag] = names(vm, anchor, tag)?;
            let style = Value::fixnum(style as i64);
            send(vm, "scalar", &[value, anchor, tag, plain_implicit.into(), quoted_implicit.into(), style])
        }
        EventData::SequenceStart { anchor, tag, implicit, style } => {
            let [anchor, tag] = names(vm, anchor, tag)?;
            send(vm, "start_sequence", &[anchor, tag, implicit.into(), Value::fixnum(style as i64)])
        }
        EventData::SequenceEnd => send(vm, "end_sequence", &[]),
        EventData::MappingStart { anchor, tag, implicit, style } => {
            let [anchor, tag] = names(vm, anchor, tag)?;
            send(vm, "start_mapping", &[anchor, tag, implicit.into(), Value::fixnum(style as i64)])
        }
        EventData::MappingEnd => send(vm, "end_mapping", &[]),
    }
}

/// A tag is written in ASCII, and the scanner makes a character of each `%` escape, which stands for a byte.
fn tag_bytes(tag: &str) -> Vec<u8> {
    tag.chars().map(|character| character as u8).collect()
}
