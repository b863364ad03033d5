//! `dump` and `dump_all`, in CRuby's JSON lines.

use std::fmt::{self, Display, Write};

use super::census::{self, fair_size, is_embedded, is_old, own_size};
use super::graph::{each_reference, roots_by_category};
use super::json::{self, Quoted};
use super::paths::Namer;
use super::report::objects::{LARGEST_RECORD, is_position};
use crate::corelib::object_space::census::type_name;
use crate::eval::Env;
use crate::eval::prelude::*;
use crate::object::node::Node;

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace":
    "dump_object" => |vm: &mut Vm, _: Value, object: Value| dump(vm, object),
    "dump_heap" => dump_heap,
};

const CHUNK_BYTES: usize = 1 << 16;
/// Finding each name takes a search through the others.
const MOST_NAMED_IN_CLASS: usize = 5000;

struct Address(Value);

impl Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\"{:#x}\"", self.0.bits())
    }
}

fn dump(vm: &Vm, object: Value) -> String {
    match object.cast::<Sym>() {
        _ if object.is_heap() => format!("{}\n", describe(vm, object, Scope::Object)),
        Some(symbol) => {
            json::Object::default().add("type", Quoted("SYMBOL")).add("value", Quoted(vm.text_of(symbol))).to_string()
        }
        None if object.is_nil() => "null".into(),
        None => format!("{object:?}"),
    }
}

/// What a line is part of.
#[derive(Clone, Copy)]
enum Scope<'objects> {
    Object,
    /// The objects that are newer than some generation.
    Recent,
    /// All that there were at the start, in order of address. The code that takes the text may make more.
    Heap(&'objects [Value]),
}

/// In a dump of many objects, references have names, and Strings that share a buffer each have a part of its size.
fn describe(vm: &Vm, object: Value, scope: Scope) -> json::Object {
    let is_of_heap = !matches!(scope, Scope::Object);
    let mut line = json::Object::default();
    line.add("address", Address(object)).add("type", Quoted(&type_name(vm, object)["T_".len()..]));
    line.add("slot_size", own_size(vm, object) - vm.buffer_bytes_of(object));
    let class = (!object.is_internal()).then(|| vm.class_of(object).value());
    if let Some(class) = class {
        line.add("class", Address(class));
    }
    if object.is_frozen() {
        line.add("frozen", true);
    }
    if is_embedded(vm, object) {
        line.add("embedded", true);
    }
    add_contents(vm, object, &mut line);

    let mut references = Vec::new();
    each_reference(vm, object, |reference| references.extend((Some(reference) != class).then_some(reference)));
    if is_of_heap {
        // Variables that are in a hidden object are listed here too, where they have names.
        let variables = vm.variables(object).into_iter().map(|variable| variable.1);
        let hidden: Vec<Value> = variables.filter(|value| value.is_heap() && !references.contains(value)).collect();
        references.extend(hidden);
    }
    if let Scope::Heap(objects) = scope {
        references.retain(|reference| objects.binary_search_by_key(&reference.bits(), |object| object.bits()).is_ok());
    }
    if !references.is_empty() {
        line.add("references", json::list(references.iter().copied().map(Address)));
    }
    if let Some(names) = is_of_heap.then(|| reference_names(vm, object, &references)).flatten() {
        line.add("names", json::list(names.into_iter().map(Quoted)));
    }
    if let Some(allocation) = vm.allocations().of(object) {
        line.add("file", Quoted(allocation.source.path().text(vm))).add("line", allocation.line());
        if let Some(method) = allocation.method {
            line.add("method", Quoted(vm.text_of(method.original_name)));
        }
        line.add("generation", allocation.generation);
    }

    let mut flags = json::Object::default();
    for flag in ["wb_protected"].into_iter().chain(is_old(object).then_some("old")).chain(census::flags(object)) {
        flags.add(flag, true);
    }
    line.add("memsize", if is_of_heap { fair_size(vm, object) } else { own_size(vm, object) }).add("flags", flags);
    line
}

/// The variable, constant or Symbol key behind each reference, or else nothing. None if no reference has one.
fn reference_names(vm: &Vm, object: Value, references: &[Value]) -> Option<Vec<String>> {
    let most = if object.is::<Class>() { MOST_NAMED_IN_CLASS } else { 2 * LARGEST_RECORD };
    let may_have_names = !object.is::<RArray>() && (!object.is_internal() || object.is::<Env>());
    if !may_have_names || references.len() > most {
        return None;
    }
    let namer = Namer::new(vm);
    let name = |&target: &Value| {
        let step = (!target.is_internal()).then(|| namer.step(&[object], target));
        step.filter(|step| !is_position(step) && !step.starts_with('('))
    };
    let names: Vec<String> = references.iter().map(|target| name(target).unwrap_or_default()).collect();
    names.iter().any(|name| !name.is_empty()).then_some(names)
}

fn add_contents(vm: &Vm, object: Value, line: &mut json::Object) {
    if let Some(string) = object.cast::<RString>() {
        line.add("bytesize", string.len());
        if let Ok(text) = str::from_utf8(string.bytes(vm)) {
            line.add("value", Quoted(text));
        }
        line.add("encoding", Quoted(string.encoding().name()));
    } else if let Some(symbol) = object.cast::<Sym>() {
        line.add("bytesize", vm.name_of(symbol).len()).add("value", Quoted(vm.text_of(symbol)));
    } else if let Some(array) = object.cast::<RArray>() {
        line.add("length", array.len());
    } else if let Some(hash) = object.cast::<RHash>() {
        line.add("size", hash.len());
    } else if let Some(float) = object.as_float() {
        line.add("value", Quoted(format!("{float:e}")));
    } else if let Some(node) = Node::of(object) {
        line.add("node_type", Quoted(node.kind_name()));
    } else if let Some(class) = object.cast::<Class>() {
        if let Some(superclass) = class.superclass() {
            line.add("superclass", Address(superclass.into()));
        }
        if let Some(name) = class.name() {
            line.add("name", Quoted(name.text(vm)));
        }
        if class.is_singleton() {
            line.add("singleton", true);
        }
    } else if let Some(name) = object.data_name() {
        line.add(if object.is_internal() { "imemo_type" } else { "struct" }, Quoted(name));
    } else {
        line.add("ivars", vm.variables(object).len());
    }
}

/// Yields the text in pieces. With `since`, it has only the traced objects from that generation on.
fn dump_heap(vm: &mut Vm, _primitive: Value, since: Nilable<i64>, block: Block) -> Result<()> {
    let (mut text, allocations) = (String::new(), vm.allocations());
    for (category, roots) in roots_by_category(vm).into_iter().filter(|_| since.0.is_none()) {
        let mut line = json::Object::default();
        line.add("type", Quoted("ROOT")).add("root", Quoted(category));
        line.add("references", json::list(roots.iter().map(|root| Address(root.1))));
        let names = roots.iter().map(|&(root, value)| Quoted(Namer::new(vm).root(root, value)));
        _ = writeln!(text, "{}", line.add("names", json::list(names)));
    }
    let is_wanted = |object| {
        since.0.is_none_or(|since| allocations.of(object).is_some_and(|made| i64::from(made.generation) >= since))
    };
    let mut found = Vec::new();
    vm.heap.each_object(|object| found.extend(is_wanted(object).then_some(object)));
    found.sort_unstable_by_key(|object| object.bits());
    let objects = vm.new_array_from(&found).hidden();
    let scope = if since.0.is_some() { Scope::Recent } else { Scope::Heap(&found) };

    // An address must mean the same from the first line to the last.
    let compacts = std::mem::take(&mut vm.collector.compacts);
    let result = objects.iter().enumerate().try_for_each(|(index, object)| {
        _ = writeln!(text, "{}", describe(vm, object, scope));
        if text.len() < CHUNK_BYTES && index + 1 < objects.len() {
            return Ok(());
        }
        vm.call_block(block, &[vm.new_string(std::mem::take(&mut text)).into()]).map(drop)
    });
    vm.collector.compacts = compacts;
    result
}
