//! What Struct and Data share: classes whose instances have a fixed list of named members.
//!
//! Such a class has the hidden variable `members`, a frozen Array of Symbols, and for a Struct, `keyword_init`.

use crate::corelib::support::collections::{block_or_enumerator, dig_into, is_bare_label};
use crate::corelib::support::structural::{Equality, hash_in_order};
use crate::eval::prelude::*;
use crate::eval::{Body, MethodData};
use crate::object::RStruct;

pub fn install(vm: &Vm) {
    let (structure, data) = (vm.classes.structure, vm.classes.data);
    for class in [structure, data] {
        class.allocator.set(Allocator::Undefined);
        vm.define_methods(class, SHARED_METHODS);
    }
    vm.define_methods(structure, STRUCT_METHODS);
    vm.define_methods(data, methods! { "deconstruct" => values, "with" => with });
    vm.define_private_methods(structure, methods! { "initialize" => initialize, "initialize_copy" => copy });
    vm.define_private_methods(data, methods! { "initialize" => initialize_data, "initialize_copy" => copy_data });
    vm.define_undefined(vm.singleton_class_of(data.into()), "new");
    vm.define_primitives(primitives! { "Struct":
        "quiet_subclass" => quiet_subclass,
        "define_members" => define_members,
        "member_names" => member_names,
        "member_values" => member_values,
    });
}

/// The names of the members of a class that `Struct.new` or `Data.define` made.
const MEMBERS: Hidden<RArray> = Hidden::new("<members>");

const SHARED_METHODS: &[Row] = methods! {
    "==" => equals,
    "eql?" => is_eql,
    "hash" => hash,
    "deconstruct_keys" => deconstruct_keys,
    "to_h" => to_h,
    "members" => |vm: &mut Vm, record: RStruct| members_of(vm, vm.real_class_of(record)).duplicate(vm),
    "inspect" | "to_s" => inspect,
};

const STRUCT_METHODS: &[Row] = methods! {
    "[]" => element,
    "[]=" => set_element,
    "dig" => dig,
    "to_a" | "values" | "deconstruct" => values,
    "size" | "length" => size,
    "each" => each,
    "each_pair" => each_pair,
};

#[inline]
fn inherited_variable(space: &Space, class: Class, name: &'static str) -> Option<Value> {
    std::iter::successors(Some(class), |class| class.superclass()).find_map(|class| space.variable(class, name))
}

#[inline]
fn members_of(space: &Space, class: Class) -> RArray {
    class.superclasses().find_map(|class| MEMBERS.get(space, class)).unwrap_or_else(|| space.new_array())
}

/// A subclass of which `inherited` has not yet been told.
fn quiet_subclass(vm: &mut Vm, _: Value, base: Class) -> Class {
    vm.new_class(base)
}

/// Makes `class`, a new subclass of Struct or Data, one that has instances.
fn define_members(vm: &mut Vm, _: Value, class: Class, members: RArray) -> Result<()> {
    let is_struct = class.inherits(vm.classes.structure);
    members.value().frozen();
    MEMBERS.set(vm, class, members);
    // Even a nil ends the search for it here.
    vm.set_variable(class, "keyword_init", vm.variable(class, "keyword_init"));
    class
        .allocator
        .set(Allocator::Native(|space, class| space.allocate_struct(class, members_of(space, class).len()).into()));
    let constructors = if is_struct {
        methods! { "new" | "[]" => new }
    } else {
        methods! { "new" | "[]" => new_data }
    };
    vm.define_singleton_methods(class, constructors);
    for (name, index) in members.iter().zip(0..) {
        let name = vm.expect::<Sym>(name)?;
        vm.add_method(MethodData::new(vm, class, vm.keep_symbol(name), Body::MemberReader(index)))?;
        if is_struct {
            let writer = vm.intern_in(&[vm.name_of(name), b"="].concat(), vm.symbol_encoding(name));
            vm.add_method(MethodData::new(vm, class, writer, Body::MemberWriter(index)))?;
        }
    }
    Ok(())
}

fn member_names(vm: &mut Vm, _: Value, class: Class) -> RArray {
    members_of(vm, class)
}

fn member_values(vm: &mut Vm, _: Value, record: RStruct) -> RArray {
    values(vm, record)
}

/// An instance with these members, if its class's `initialize` would do nothing else.
#[inline]
fn made_directly(vm: &mut Vm, class: Class, values: &[Value], call: Call) -> Option<RStruct> {
    let initialize = vm.find_method(class, Sym::INITIALIZE)?;
    let is_direct = initialize.is_builtin() && !call.has_keywords() && members_of(vm, class).len() == values.len();
    is_direct.then(|| {
        let record = vm.allocate_struct(class, values.len());
        values.iter().enumerate().for_each(|(index, &value)| record.set(vm, index, value));
        record
    })
}

fn new(vm: &mut Vm, class: Class, values: &[Value], call: Call) -> Result<Value> {
    let is_positional = inherited_variable(vm, class, "keyword_init").is_none_or(|flag| !flag.is_truthy());
    match is_positional.then(|| made_directly(vm, class, values, call)).flatten() {
        Some(record) => Ok(record.into()),
        None => vm.instantiate(class, values, call),
    }
}

fn initialize(vm: &mut Vm, Mut(record): Mut<RStruct>, arguments: &[Value], call: Call) -> Result<()> {
    let class = vm.real_class_of(record);
    let mode = inherited_variable(vm, class, "keyword_init").and_then(Value::non_nil).map(Value::is_truthy);
    let by_name = mode.unwrap_or(call.has_keywords() && arguments.len() == 1) && !arguments.is_empty();
    let positional = if by_name { &[] } else { arguments };
    if positional.len() > record.member_count() {
        return Err(vm.argument_error("struct size differs"));
    }
    (0..record.member_count()).for_each(|index| record.set(vm, index, positional.get(index).copied().into()));
    if !by_name {
        return Ok(());
    }
    let keywords = arguments[0].cast().filter(|_| arguments.len() == 1);
    let keywords: RHash = keywords.ok_or_else(|| vm.arity_error(arguments.len(), 0, Some(0)))?;
    let (members, mut unknown) = (members_of(vm, class), Vec::new());
    for (key, value) in keywords.iter() {
        match find_member(vm, members, key)? {
            Ok(index) => record.set(vm, index, value),
            Err(_) => unknown.push(vm.stringify(key)?.text(vm).into_owned()),
        }
    }
    if unknown.is_empty() {
        Ok(())
    } else {
        Err(vm.argument_error(format!("unknown keywords: {}", unknown.join(", "))))
    }
}

fn new_data(vm: &mut Vm, class: Class, values: &[Value], call: Call) -> Result<Value> {
    if let Some(record) = made_directly(vm, class, values, call) {
        return Ok(record.value().frozen());
    }
    let members = members_of(vm, class);
    if call.has_keywords() && values.len() == 1 || values.is_empty() {
        return vm.instantiate(class, values, call);
    }
    if values.len() > members.len() {
        return Err(vm.arity_error(values.len(), 0, Some(members.len())));
    }
    let keywords = vm.new_hash_with_capacity(values.len());
    members.iter().zip(values).for_each(|(name, &value)| keywords.set_plain(vm, name, value));
    vm.instantiate(class, &[keywords.into()], call.and_keywords(true))
}

fn initialize_data(vm: &mut Vm, Mut(record): Mut<RStruct>, arguments: &[Value]) -> Result<()> {
    let keywords = match *arguments {
        [] => vm.new_hash_with_capacity(0),
        [only] if let Some(keywords) = only.cast::<RHash>() => keywords,
        _ => return Err(vm.arity_error(arguments.len(), 0, Some(0))),
    };
    let (members, unknown) = (members_of(vm, vm.real_class_of(record)), vm.new_array_with_capacity(0));
    let missing = members.duplicate(vm);
    for (key, value) in keywords.iter() {
        let key = to_name(vm, key)?;
        match find_member(vm, members, key)? {
            Ok(index) => {
                record.set(vm, index, value);
                missing.set(vm, index, Value::NIL);
            }
            Err(_) => unknown.push(vm, key),
        }
    }
    if missing.iter().any(Value::is_truthy) && (unknown.is_empty() || keywords.len() < members.len()) {
        return Err(vm.keyword_error("missing", vm.collect_array(missing.iter().filter_map(Value::non_nil))));
    }
    vm.freeze(record);
    if unknown.is_empty() { Ok(()) } else { Err(vm.keyword_error("unknown", unknown)) }
}

fn with(vm: &mut Vm, record: RStruct, Keywords(changes): Keywords) -> Result<Value> {
    let Some(changes) = changes else { return Ok(record.into()) };
    let members = by_name(vm, record);
    vm.hash_each(changes, |vm, key, value| vm.hash_set(members, name_in(vm, key).map_or(key, Value::from), value))?;
    vm.instantiate(vm.real_class_of(record), &[members.into()], Call::KEYWORDS)
}

/// A Symbol or a String. Data's members can't be reached by offset.
fn to_name(vm: &mut Vm, key: Value) -> Result<Value> {
    if key.is::<Sym>() {
        return Ok(key);
    }
    vm.try_convert::<RString>(key, "to_str")?.map_or_else(|| vm.to_symbol(key).map(Value::from), |name| Ok(name.into()))
}

fn copy(vm: &mut Vm, record: RStruct, other: Value) -> Result<RStruct> {
    if record.value() == other {
        return Ok(record);
    }
    vm.check_frozen(record)?;
    let other = other.cast::<RStruct>().filter(|&other| vm.real_class_of(other) == vm.real_class_of(record));
    let other = other.ok_or_else(|| vm.type_error("initialize_copy should take same class object"))?;
    (0..record.member_count()).for_each(|index| record.set(vm, index, other.at(index)));
    Ok(record)
}

fn copy_data(vm: &mut Vm, record: RStruct, other: Value) -> Result<Value> {
    copy(vm, record, other).map(|record| vm.freeze(record))
}

fn name_in(space: &Space, key: Value) -> Option<Sym> {
    key.cast().or_else(|| key.cast::<RString>().map(|name| space.dynamic_symbol(name.bytes(space), name.encoding())))
}

/// What a key that matched no member was taken to be.
enum Unmatched {
    Name(Sym),
    Offset(i64),
}

fn find_member(vm: &mut Vm, members: RArray, key: Value) -> Result<std::result::Result<usize, Unmatched>> {
    if let Some(name) = name_in(vm, key) {
        return Ok(members.iter().position(|member| member == name.value()).ok_or(Unmatched::Name(name)));
    }
    let offset = vm.to_i64(key)?;
    let index = usize::try_from(if offset < 0 { offset + members.len() as i64 } else { offset });
    Ok(index.ok().filter(|&index| index < members.len()).ok_or(Unmatched::Offset(offset)))
}

fn member_index(vm: &mut Vm, record: RStruct, key: Value) -> Result<usize> {
    if let Some(offset) = key.as_fixnum().filter(|offset| (0..record.member_count() as i64).contains(offset)) {
        return Ok(offset as usize);
    }
    let members = members_of(vm, vm.real_class_of(record));
    find_member(vm, members, key)?.map_err(|unmatched| match unmatched {
        Unmatched::Name(name) => {
            vm.name_error(format!("no member '{}' in struct", vm.text_of(name)), key, record.into())
        }
        Unmatched::Offset(offset) => {
            let fault = if offset < 0 { "small" } else { "large" };
            vm.index_error(format!("offset {offset} too {fault} for struct(size:{})", members.len()))
        }
    })
}

fn element(vm: &mut Vm, record: RStruct, key: Value) -> Result<Value> {
    Ok(record.at(member_index(vm, record, key)?))
}

fn set_element(vm: &mut Vm, record: RStruct, key: Value, value: Value) -> Result<Value> {
    let index = member_index(vm, record, key)?;
    vm.check_frozen(record)?;
    record.set(vm, index, value);
    Ok(value)
}

fn dig(vm: &mut Vm, record: RStruct, key: Value, keys: &[Value]) -> Result<Value> {
    let members = members_of(vm, vm.real_class_of(record));
    let value = find_member(vm, members, key)?.map_or(Value::NIL, |index| record.at(index));
    dig_into(vm, value, keys)
}

fn parts(record: RStruct) -> impl Iterator<Item = Value> {
    (0..record.member_count()).map(move |index| record.at(index))
}

fn values(vm: &mut Vm, record: RStruct) -> RArray {
    vm.new_array_from(record.as_slice(vm))
}

fn size(_vm: &mut Vm, record: RStruct) -> usize {
    record.member_count()
}

fn each(vm: &mut Vm, record: RStruct, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    parts(record).try_for_each(|value| vm.call_block(block, &[value]).map(drop))?;
    Ok(record.into())
}

fn each_pair(vm: &mut Vm, record: RStruct, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    let mut pairs = members_of(vm, vm.real_class_of(record)).iter().zip(parts(record));
    pairs.try_for_each(|(name, value)| vm.call_block_with_pair(block, name, value).map(drop))?;
    Ok(record.into())
}

fn inspect(vm: &mut Vm, record: RStruct) -> Result<RString> {
    let class = vm.real_class_of(record);
    let opening = if class.inherits(vm.classes.data) { "#<data " } else { "#<struct " };
    let shown = vm.guard_recursion("inspect", record.into(), Value::NIL, |vm| {
        let text = vm.new_string(opening);
        let mut separator = "";
        if let Some(name) = class.name().filter(|name| !name.bytes(vm).starts_with(b"#")) {
            vm.append(text, name)?;
            separator = " ";
        }
        for (name, value) in members_of(vm, class).iter().zip(parts(record)) {
            text.append(vm, std::mem::replace(&mut separator, ", ").as_bytes());
            let symbol = vm.expect(name)?;
            let label =
                if is_bare_label(vm, symbol, |name| name)? { vm.symbol_to_string(symbol) } else { vm.inspect(name)? };
            vm.append(text, label)?;
            text.append(vm, b"=");
            vm.inspect(value).and_then(|shown| vm.append(text, shown))?;
        }
        text.append(vm, b">");
        Ok(text)
    })?;
    Ok(shown.unwrap_or_else(|| vm.new_string(format!("{opening}{}:...>", vm.class_name(class)))))
}

fn by_name(space: &Space, record: RStruct) -> RHash {
    let (names, hash) =
        (members_of(space, space.real_class_of(record)), space.new_hash_with_capacity(record.member_count()));
    names.iter().zip(parts(record)).for_each(|(name, value)| hash.set_plain(space, name, value));
    hash
}

fn to_h(vm: &mut Vm, record: RStruct, block: Option<Block>) -> Result<Value> {
    let hash = by_name(vm, record);
    if block.is_none() { Ok(hash.into()) } else { vm.call_with(hash, "to_h", &[], Call::with(block)) }
}

/// The members that a pattern asks for, up to the first that is missing.
fn deconstruct_keys(vm: &mut Vm, record: RStruct, keys: Value) -> Result<Value> {
    if keys.is_nil() {
        return to_h(vm, record, None);
    }
    let keys = keys.cast::<RArray>().ok_or_else(|| {
        vm.type_error(format!("wrong argument type {} (expected Array or nil)", vm.class_name_of(keys)))
    })?;
    let (members, found) = (members_of(vm, vm.real_class_of(record)), vm.new_hash());
    for key in keys.iter().take_while(|_| keys.len() <= members.len()) {
        let key = if vm.is_a(record, vm.classes.data) { to_name(vm, key)? } else { key };
        let Ok(index) = find_member(vm, members, key)? else { break };
        vm.hash_set(found, key, record.at(index))?;
    }
    Ok(found.into())
}

fn matches(vm: &mut Vm, record: RStruct, other: Value, equality: Equality) -> Result<bool> {
    match other.cast::<RStruct>().filter(|&other| vm.real_class_of(other) == vm.real_class_of(record)) {
        Some(other) => equality.of_parts(vm, (record.into(), other.into()), parts(record).zip(parts(other))),
        None => Ok(false),
    }
}

fn equals(vm: &mut Vm, record: RStruct, other: Value) -> Result<bool> {
    matches(vm, record, other, Equality::Equal)
}

fn is_eql(vm: &mut Vm, record: RStruct, other: Value) -> Result<bool> {
    matches(vm, record, other, Equality::Eql)
}

fn hash(vm: &mut Vm, record: RStruct) -> Result<i64> {
    // A class never moves, so its address can stand for it.
    hash_in_order(vm, record.into(), vm.real_class_of(record).value().bits(), parts(record))
}
