//! Encoding objects, and the default encodings.

pub mod inspection;
mod transcoding;

use std::cell::Cell;

use crate::eval::prelude::*;

impl Data for Encoding {
    const NAME: &'static str = "Encoding";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

/// The one object for each encoding, by index.
#[derive(Default)]
struct Objects(Vec<Gc<Encoding>>);

impl Data for Objects {
    const NAME: &'static str = "encodings";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0.iter().copied());
    }
}

#[derive(Default)]
struct Defaults {
    external: Cell<Option<Encoding>>,
    internal: Cell<Option<Encoding>>,
}

impl Data for Defaults {
    const NAME: &'static str = "default encodings";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn install(vm: &mut Vm) {
    let class = vm.classes.encoding;
    class.allocator.set(Allocator::Undefined);
    vm.define_undefined(vm.singleton_class_of(class.into()), "new");
    vm.define_undefined(class, "clone");
    vm.define_methods(class, METHODS);
    vm.define_singleton_methods(class, SINGLETON_METHODS);
    vm.define_primitives(
        primitives! { "Encoding": "encoding" => by_index, "to_encoding" => convert, "find_encoding" => try_find },
    );
    let objects = Encoding::all().map(|encoding| define_object(vm, encoding)).collect();
    vm.state::<Objects>().get_mut(vm).0 = objects;
    vm.define_primitives(transcoding::PRIMITIVES);
}

const METHODS: &[Row] = methods! {
    "name" | "to_s" => name,
    "names" => names,
    "inspect" => inspect,
    "dummy?" => |_: &mut Vm, this: Gc<Encoding>| this.is_dummy(),
    "ascii_compatible?" => |_: &mut Vm, this: Gc<Encoding>| this.is_ascii_compatible(),
};

const SINGLETON_METHODS: &[Row] = methods! {
    "list" => list,
    "find" => find,
    "compatible?" => compatible,
    "default_external" => |vm: &mut Vm, _: Value| encoding_object(vm, default_external(vm)),
    "default_internal" => |vm: &mut Vm, _: Value| default_internal(vm).map(|found| encoding_object(vm, found)),
    "default_external=" => assign_external,
    "default_internal=" => assign_internal,
};

/// Each name gives a constant as it is spelled and one in capitals, with underscores for punctuation.
fn define_object(vm: &Vm, encoding: Encoding) -> Gc<Encoding> {
    let object = vm.new_data(vm.classes.encoding, encoding);
    let constant = crate::object::Constant::new(object.value().frozen());
    let define = |name: &[u8]| {
        vm.classes.encoding.tables_mut().constants.insert(vm.intern(name), constant);
    };
    for name in encoding.names().iter().filter(|name| name.as_bytes()[0].is_ascii_alphabetic()) {
        let mut name: smallvec::SmallVec<[u8; 32]> =
            name.bytes().map(|byte| if byte.is_ascii_alphanumeric() { byte } else { b'_' }).collect();
        name[0].make_ascii_uppercase();
        define(&name);
        if name.iter().any(u8::is_ascii_lowercase) {
            name.make_ascii_uppercase();
            define(&name);
        }
    }
    object
}

pub fn encoding_object(vm: &Vm, encoding: Encoding) -> Value {
    vm.state::<Objects>().get(vm).0[usize::from(encoding.index())].into()
}

/// UTF-8 unless the program says otherwise, whatever the locale.
pub fn default_external(vm: &Vm) -> Encoding {
    vm.state::<Defaults>().external.get().unwrap_or(Encoding::UTF_8)
}

pub fn default_internal(vm: &Vm) -> Option<Encoding> {
    vm.state::<Defaults>().internal.get()
}

/// The names whose meaning can change.
fn special_names(vm: &Vm) -> [(&'static str, Option<Encoding>); 4] {
    let external = Some(default_external(vm));
    [
        ("locale", Some(Encoding::UTF_8)),
        ("external", external),
        ("filesystem", external),
        ("internal", default_internal(vm)),
    ]
}

/// Looks up a name, an alias, or a special name such as "external".
pub fn find_encoding(vm: &Vm, name: &[u8]) -> Option<Encoding> {
    let is_named = |special: &(&str, _)| special.0.as_bytes().eq_ignore_ascii_case(name);
    Encoding::find(name).or_else(|| special_names(vm).into_iter().find(is_named)?.1)
}

/// An Encoding, or the name of one.
pub fn to_encoding(vm: &mut Vm, value: Value) -> Result<Encoding> {
    if let Some(object) = value.cast::<Gc<Encoding>>() {
        return Ok(*object);
    }
    let name = vm.to_string(value)?;
    find_encoding(vm, name.bytes(vm)).ok_or_else(|| {
        vm.argument_error(match name.bytes(vm) {
            _ if !name.encoding().is_ascii_compatible() => "invalid encoding name (non ASCII)".into(),
            bytes if bytes.contains(&0) => "invalid encoding name (NUL byte)".into(),
            _ => format!("unknown encoding name - {}", name.text(vm)),
        })
    })
}

fn by_index(vm: &mut Vm, _: Value, index: i64) -> Option<Gc<Encoding>> {
    vm.state::<Objects>().get(vm).0.get(usize::try_from(index).ok()?).copied()
}

fn convert(vm: &mut Vm, _: Value, value: Value) -> Result<Value> {
    to_encoding(vm, value).map(|encoding| encoding_object(vm, encoding))
}

/// As `convert`, with nil for an unknown name.
fn try_find(vm: &mut Vm, _: Value, value: Value) -> Result<Option<Value>> {
    if value.is::<Gc<Encoding>>() {
        return Ok(Some(value));
    }
    let name = vm.to_string(value)?;
    Ok(find_encoding(vm, name.bytes(vm)).map(|encoding| encoding_object(vm, encoding)))
}

fn name(vm: &mut Vm, this: Gc<Encoding>) -> RString {
    vm.interned_string(this.name().as_bytes(), Encoding::US_ASCII)
}

fn names(vm: &mut Vm, this: Gc<Encoding>) -> RArray {
    let special = special_names(vm).into_iter().filter(|special| special.1 == Some(*this)).map(|special| special.0);
    let names = this.names().iter().copied().chain(special);
    vm.collect_array(names.map(|name| vm.interned_string(name.as_bytes(), Encoding::US_ASCII)))
}

fn inspect(vm: &mut Vm, this: Gc<Encoding>) -> RString {
    let text = format!("#<Encoding:{}{}>", this.display_name(), if this.is_dummy() { " (dummy)" } else { "" });
    vm.new_string_in(text.as_bytes(), Encoding::US_ASCII)
}

fn list(vm: &mut Vm, _: Value) -> RArray {
    vm.collect_array(Encoding::all().map(|encoding| encoding_object(vm, encoding)))
}

fn find(vm: &mut Vm, class: Value, name: Value) -> Result<Value> {
    let asks_for_internal = name.cast::<RString>().is_some_and(|name| name.bytes(vm).eq_ignore_ascii_case(b"internal"));
    if asks_for_internal && default_internal(vm).is_none() { Ok(Value::NIL) } else { convert(vm, class, name) }
}

/// The encoding of a String, a Symbol, a Regexp or an Encoding.
fn encoding_of(vm: &mut Vm, value: Value) -> Result<Option<Encoding>> {
    let value = if vm.is_a(value, vm.classes.regexp) { vm.call_original(value, "encoding", &[])? } else { value };
    let of_symbol = || value.cast().map(|symbol| vm.symbol_encoding(symbol));
    let of_object = || value.cast::<Gc<Encoding>>().map(|object| *object);
    Ok(value.cast().map(RString::encoding).or_else(of_symbol).or_else(of_object))
}

fn compatible(vm: &mut Vm, _: Value, first: Value, second: Value) -> Result<Option<Value>> {
    let (Some(one), Some(other)) = (encoding_of(vm, first)?, encoding_of(vm, second)?) else { return Ok(None) };
    let found = match (first.cast::<RString>(), second.cast::<RString>()) {
        (Some(first), Some(second)) => vm.compatible_encoding(first, second),
        (_, second) if one == other || second.is_some_and(RString::is_empty) => Some(one),
        _ if !one.is_ascii_compatible() || !other.is_ascii_compatible() => None,
        (_, None) if other == Encoding::US_ASCII => Some(one),
        (None, _) if one == Encoding::US_ASCII => Some(other),
        (Some(string), _) | (_, Some(string)) => string.is_ascii(vm).then_some(other),
        (None, None) => None,
    };
    Ok(found.map(|encoding| encoding_object(vm, encoding)))
}

fn assign_external(vm: &mut Vm, _: Value, value: Value) -> Result<Value> {
    vm.warn_if_verbose("setting Encoding.default_external")?;
    let given = value.non_nil().ok_or_else(|| vm.argument_error("default external can not be nil"))?;
    let encoding = to_encoding(vm, given)?;
    vm.state::<Defaults>().external.set(Some(encoding));
    Ok(value)
}

fn assign_internal(vm: &mut Vm, _: Value, value: Value) -> Result<Value> {
    vm.warn_if_verbose("setting Encoding.default_internal")?;
    let encoding = value.non_nil().map(|given| to_encoding(vm, given)).transpose()?;
    vm.state::<Defaults>().internal.set(encoding);
    Ok(value)
}
