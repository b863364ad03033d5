//! The reading and writing behind ENV.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::corelib::encoding;
use crate::eval::prelude::*;
use crate::object::{WordMap, mix};
use crate::platform::environment;

pub const PRIMITIVES: Primitives = primitives! { "OS":
    "getenv" => value_of,
    "setenv" => set,
    "env?" => is_set,
    "env_text" => |vm: &mut Vm, _: Value, text: RString, role: Sym| check(vm, text, &vm.text_of(role)).map(|()| text),
    "env_size" => |_: &mut Vm, _: Value| environment::with_variables(|variables| variables.count()),
    "env_name_of" => name_of,
    "env_names" => |vm: &mut Vm, _: Value| listed(vm, |name, _| [name]),
    "env_values" => |vm: &mut Vm, _: Value| listed(vm, |_, value| [value]),
    "env_hash" => to_hash,
};

/// The hashes of the names and values that have been assigned. The C library keeps one copy of each pair for good.
#[derive(Default)]
struct Assigned(WordMap<u64, ()>);

impl Data for Assigned {
    const NAME: &'static str = "environment";

    fn trace(&self, _tracer: &mut Tracer) {}
}

/// Counts the copy that the C library is about to make toward the heap limit.
fn charge_for(vm: &mut Vm, name: RString, value: RString) -> Result<()> {
    /// Its entries in the C library's tables and in ours.
    const ENTRY_BYTES: usize = 96;
    let bytes = name.len() + value.len() + ENTRY_BYTES;
    vm.reserve(bytes)?;
    let pair = mix(name.content_hash(vm)) ^ value.content_hash(vm);
    if vm.state::<Assigned>().get_mut(vm).0.insert(pair, ()).is_none() {
        vm.heap.charge(bytes);
    }
    Ok(())
}

fn check(vm: &Vm, text: RString, role: &str) -> Result<()> {
    let problem = match text.encoding() {
        encoding if !encoding.is_ascii_compatible() => format!("ASCII incompatible encoding: {}", encoding.name()),
        _ if text.bytes(vm).contains(&0) => "contains null byte".into(),
        _ => return Ok(()),
    };
    Err(vm.argument_error(format!("bad environment variable {role}: {problem}")))
}

/// Freezes a name or a value, having converted it to the default internal encoding if there is one.
fn exported(vm: &mut Vm, text: RString) -> Result<Value> {
    if encoding::default_internal(vm).is_none() {
        return Ok(text.value().frozen());
    }
    match vm.call_original(text, "encode", &[]) {
        Ok(converted) => Ok(converted.frozen()),
        Err(unwind) => vm.rescue(unwind, vm.classes.encoding_error).map(|_| text.value().frozen()),
    }
}

fn value_of(vm: &mut Vm, _: Value, name: RString) -> Result<Option<Value>> {
    check(vm, name, "name")?;
    let value = environment::with_value(name.bytes(vm), |value| vm.new_string(value));
    value.map(|value| exported(vm, value)).transpose()
}

fn is_set(vm: &mut Vm, _: Value, name: RString) -> Result<bool> {
    check(vm, name, "name")?;
    Ok(environment::with_value(name.bytes(vm), |_| ()).is_some())
}

/// Removing a variable that is not there is no error, whatever its name.
fn set(vm: &mut Vm, _: Value, name: RString, Nilable(value): Nilable<RString>) -> Result<()> {
    check(vm, name, "name")?;
    match value {
        Some(value) => check(vm, value, "value").and_then(|()| charge_for(vm, name, value))?,
        None if !is_set(vm, Value::NIL, name)? => return Ok(()),
        None => {}
    }
    let text = |string: RString| OsStr::from_bytes(string.bytes(vm));
    environment::set(text(name), value.map(text))
        .map_err(|error| vm.system_error(error, format!("setenv({})", name.text(vm))))
}

fn name_of(vm: &mut Vm, _: Value, value: RString) -> Result<Option<Value>> {
    let name = environment::with_variables(|variables| {
        variables.filter(|variable| variable.1 == value.bytes(vm)).map(|(name, _)| vm.new_string(name)).next()
    });
    name.map(|name| exported(vm, name)).transpose()
}

/// What `pick` takes from each variable's name and value, in one list.
fn listed<const COUNT: usize>(
    vm: &mut Vm,
    pick: for<'a> fn(&'a [u8], &'a [u8]) -> [&'a [u8]; COUNT],
) -> Result<RArray> {
    let texts = environment::with_variables(|variables| {
        vm.collect_array(variables.flat_map(|(name, value)| pick(name, value)).map(|text| vm.new_string(text)))
    });
    let list = vm.new_array();
    for text in texts.iter().filter_map(Value::cast) {
        let text = exported(vm, text)?;
        list.push(vm, text);
    }
    Ok(list)
}

fn to_hash(vm: &mut Vm, _: Value) -> Result<RHash> {
    let list = listed(vm, |name, value| [name, value])?;
    let hash = vm.new_hash();
    for index in (0..list.len()).step_by(2) {
        hash.set_plain(vm, list.at(index), list.at(index + 1));
    }
    Ok(hash)
}
