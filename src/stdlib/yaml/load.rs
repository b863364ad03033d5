//! Makes the objects of a document that has no tags, without making its Nodes.

use std::collections::vec_deque::IntoIter;

use ahash::AHashMap;
use libyaml_safer::{Event, EventData, ScalarStyle};

use super::raise_new;
use super::reader::Reader;
use super::scalar::{Meaning, meaning};
use crate::eval::prelude::*;
use crate::text::long;

const MERGE_KEY: &[u8] = b"<<";

/// The value of an unquoted `text`. `scanner` is a Psych::ScalarScanner.
pub fn resolve(vm: &mut Vm, _: Value, text: RString, scanner: Value, is_strict: bool) -> Result<Value> {
    match meaning(text.bytes(vm), is_strict) {
        Meaning::Other(kind) => make_other(vm, scanner, kind, text),
        meaning => Ok(simple_value(vm, meaning)?.unwrap_or(text.into())),
    }
}

fn simple_value(vm: &Vm, meaning: Meaning) -> Result<Option<Value>> {
    Ok(match meaning {
        Meaning::Null => Some(Value::NIL),
        Meaning::Boolean(truth) => Some(truth.into()),
        Meaning::Integer(number) => Some(vm.integer(number)),
        Meaning::LongInteger { is_negative, digits, radix } => {
            Some(vm.big_integer(long::read_signed(vm, is_negative, &digits, radix)?))
        }
        Meaning::Float(number) => Some(vm.float(number)),
        Meaning::Text | Meaning::Other(_) => None,
    })
}

fn make_other(vm: &mut Vm, scanner: Value, kind: &'static str, text: RString) -> Result<Value> {
    vm.call_primitive(primitive!("YAML.make_scalar"), &[scanner, vm.sym(kind).into(), text.into()])
}

/// Finds private constants too, as their instances can be dumped.
pub fn own_constant(vm: &mut Vm, _: Value, scope: Class, name: Sym) -> Result<Option<Value>> {
    vm.own_constant(scope, name, true)?.map(|found| vm.use_constant(found, name)).transpose()
}

/// Takes the document that `reader` has read ahead.
pub fn build(vm: &mut Vm, _: Value, reader: Gc<Reader>, scanner: Value, options: Keywords) -> Result<Value> {
    let mut events = std::mem::take(&mut reader.get_mut(vm).ahead).into_iter();
    events.next();
    let is_on = |name| options.get(vm, name).is_some_and(Value::is_truthy);
    let mut builder = Builder {
        events,
        scanner,
        allows_aliases: is_on("aliases"),
        symbolizes_names: is_on("symbolize_names"),
        freezes: is_on("freeze"),
        is_strict: is_on("strict_integer"),
        anchors: AHashMap::new(),
        anchored: vm.new_array(),
    };
    let root = builder.next_node();
    root.map_or(Ok(Value::NIL), |root| builder.node(vm, root, false))
}

struct Builder {
    events: IntoIter<Event>,
    scanner: Value,
    allows_aliases: bool,
    symbolizes_names: bool,
    freezes: bool,
    is_strict: bool,
    /// Indexes into `anchored`.
    anchors: AHashMap<String, usize>,
    anchored: RArray,
}

impl Builder {
    /// None at the end of a collection.
    fn next_node(&mut self) -> Option<EventData> {
        let data = self.events.next()?.data;
        (!matches!(data, EventData::SequenceEnd | EventData::MappingEnd)).then_some(data)
    }

    fn node(&mut self, vm: &mut Vm, start: EventData, is_key: bool) -> Result<Value> {
        vm.poll()?;
        let value = match start {
            EventData::Scalar { anchor, value, style, .. } => {
                let is_shared = self.freezes || is_key && anchor.is_none();
                let value = self.scalar(vm, value.as_bytes(), style, is_shared)?;
                self.remember(vm, anchor, value);
                value
            }
            EventData::SequenceStart { anchor, .. } => self.sequence(vm, anchor)?.into(),
            EventData::MappingStart { anchor, .. } => self.mapping(vm, anchor)?.into(),
            EventData::Alias { anchor } => self.recall(vm, &anchor)?,
            _ => Value::NIL,
        };
        Ok(if self.freezes { value.frozen() } else { value })
    }

    fn scalar(&self, vm: &mut Vm, text: &[u8], style: ScalarStyle, is_shared: bool) -> Result<Value> {
        let meaning = if style == ScalarStyle::Plain { meaning(text, self.is_strict) } else { Meaning::Text };
        if let Meaning::Other(kind) = meaning {
            return make_other(vm, self.scanner, kind, vm.new_string(text));
        }
        Ok(match simple_value(vm, meaning)? {
            Some(value) => value,
            None if is_shared => vm.interned_string(text, Encoding::UTF_8).into(),
            None => vm.new_string(text).into(),
        })
    }

    fn remember(&mut self, vm: &mut Vm, anchor: Option<String>, value: Value) {
        if let Some(anchor) = anchor {
            self.anchors.insert(anchor, self.anchored.len());
            self.anchored.push(vm, value);
        }
    }

    fn recall(&self, vm: &mut Vm, anchor: &str) -> Result<Value> {
        match self.anchors.get(anchor) {
            _ if !self.allows_aliases => Err(raise_new(vm, "Psych::AliasesNotEnabled", &[])),
            Some(&index) => Ok(self.anchored.at(index)),
            None => Err(raise_new(vm, "Psych::AnchorNotDefined", &[vm.new_string(anchor).into()])),
        }
    }

    fn sequence(&mut self, vm: &mut Vm, anchor: Option<String>) -> Result<RArray> {
        let array = vm.new_array();
        self.remember(vm, anchor, array.into());
        while let Some(start) = self.next_node() {
            let element = self.node(vm, start, false)?;
            array.push(vm, element);
        }
        Ok(array)
    }

    fn mapping(&mut self, vm: &mut Vm, anchor: Option<String>) -> Result<RHash> {
        let hash = vm.new_hash();
        self.remember(vm, anchor, hash.into());
        while let Some(start) = self.next_node() {
            let mut key = self.node(vm, start, true)?;
            let Some(start) = self.next_node() else { break };
            let is_list = matches!(start, EventData::SequenceStart { .. });
            let value = self.node(vm, start, false)?;
            if let Some(name) = key.cast::<RString>() {
                if name.bytes(vm) == MERGE_KEY {
                    let arguments = [hash.into(), value, is_list.into()];
                    if vm.call_primitive(primitive!("YAML.merge"), &arguments)?.is_truthy() {
                        continue;
                    }
                } else if self.symbolizes_names {
                    key = vm.string_to_symbol(name)?.into();
                }
            }
            vm.hash_set(hash, key, value)?;
        }
        Ok(hash)
    }
}
