//! Array: making, comparing and converting one. The other files hold the other kinds of method.

mod access;
mod chance;
mod choices;
mod combine;
mod edit;
mod iterate;
mod nested;
mod pack;

use crate::corelib::support::collections::{ABSURD_SIZE, check_size};
use crate::corelib::support::sort;
use crate::corelib::support::structural::{Equality, hash_in_order};
use crate::eval::prelude::*;

const MOST_EMBEDDED: i64 = crate::heap::Pool::LARGEST.content_words() as i64;

pub fn install(vm: &Vm) {
    let class = vm.classes.array;
    vm.define_singleton_methods(class, methods! { "[]" => create, "new" => new });
    vm.define_private_methods(class, methods! { "initialize" => initialize, "initialize_copy" => edit::replace });
    for rows in
        [METHODS, access::METHODS, chance::METHODS, combine::METHODS, edit::METHODS, iterate::METHODS, nested::METHODS]
    {
        vm.define_methods(class, rows);
    }
    vm.define_module_functions(vm.classes.kernel, methods! { "Array" => wrap });
    vm.define_methods(vm.classes.array, pack::METHODS);
    vm.define_methods(class, choices::METHODS);
    vm.define_primitives(choices::PRIMITIVES);
}

const METHODS: &[Row] = methods! {
    "length" | "size" => length,
    "empty?" => is_empty,
    "to_a" => to_a,
    "to_ary" | "deconstruct" => itself,
    "to_h" => to_h,
    "==" => equals,
    "eql?" => is_eql,
    "<=>" => compare,
    "hash" => hash,
};

fn append_converted(vm: &mut Vm, array: RArray, other: Value) -> Result<()> {
    let other = vm.to_array(other)?;
    check_size(vm, array.len() + other.len()).map(|()| array.concat(vm, other))
}

/// A count that the program gave, which must not be negative.
#[inline]
fn to_count(vm: &Vm, count: i64, complaint: &str) -> Result<usize> {
    usize::try_from(count).map_err(|_| vm.argument_error(complaint))
}

fn wrap(vm: &mut Vm, _: Value, value: Value) -> Result<RArray> {
    if let Some(array) = vm.try_convert(value, "to_ary")? {
        return Ok(array);
    }
    Ok(vm.try_convert(value, "to_a")?.unwrap_or_else(|| vm.new_array_from(&[value])))
}

fn create(vm: &mut Vm, class: Class, values: &[Value]) -> RArray {
    let array = vm.allocate_array(class, values.len());
    array.extend(vm, values);
    array
}

/// As `Class#new`, in a slot with room for the size that is asked for.
fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Value> {
    let size = arguments.first().and_then(|size| size.as_fixnum()).filter(|size| (0..=MOST_EMBEDDED).contains(size));
    let array = vm.allocate_array(class, size.unwrap_or(0) as usize);
    if let (Some(size), ..=2) = (size, arguments.len())
        && call == Call::PLAIN
        && vm.find_method(class, Sym::INITIALIZE).is_some_and(|method| {
            method.is_builtin() && method.origin == vm.classes.array && method.original_name == Sym::INITIALIZE
        })
    {
        array.resize(vm, size as usize, arguments.get(1).copied().into());
        return Ok(array.into());
    }
    vm.call_with(array, Sym::INITIALIZE, arguments, call).map(|_| array.into())
}

fn initialize(
    vm: &mut Vm,
    Mut(array): Mut<RArray>,
    size: Option<Value>,
    filler: Option<Value>,
    block: Option<Block>,
) -> Result<RArray> {
    let Some(size) = size else {
        array.clear(vm);
        return block.map_or(Ok(()), |_| vm.warn_if_verbose("given block not used")).map(|()| array);
    };
    if filler.is_none()
        && !size.is_fixnum()
        && let Some(other) = vm.try_convert(size, "to_ary")?
    {
        array.replace_sharing(vm, other);
        return Ok(array);
    }
    let len = vm.to_i64(size).and_then(|size| to_count(vm, size, "negative array size"))?;
    check_size(vm, len)?;
    crate::corelib::support::collections::warn_of_superseded(vm, filler, block)?;
    array.truncate(vm, 0);
    let Some(block) = block else {
        array.resize(vm, len, filler.into());
        return Ok(array);
    };
    array.reserve(vm, len);
    for index in 0..len {
        let value = vm.call_block(block, &[Value::fixnum(index as i64)])?;
        vm.check_frozen(array)?;
        array.set(vm, index, value);
    }
    Ok(array)
}

fn length(_vm: &mut Vm, array: RArray) -> usize {
    array.len()
}

fn is_empty(_vm: &mut Vm, array: RArray) -> bool {
    array.is_empty()
}

fn itself(_vm: &mut Vm, array: RArray) -> RArray {
    array
}

fn to_a(vm: &mut Vm, array: RArray) -> RArray {
    if vm.real_class_of(array) == vm.classes.array { array } else { array.share(vm) }
}

fn to_h(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<RHash> {
    let hash = vm.new_hash();
    for (index, element) in array.iter().enumerate() {
        let value = block.map_or(Ok(element), |block| vm.call_block(block, &[element]))?;
        let pair = vm.try_convert::<RArray>(value, "to_ary")?.ok_or_else(|| {
            vm.type_error(format!("wrong element type {} at {index} (expected array)", vm.class_name_of(value)))
        })?;
        if pair.len() != 2 {
            return Err(vm.argument_error(format!("wrong array length at {index} (expected 2, was {})", pair.len())));
        }
        vm.hash_set(hash, pair.at(0), pair.at(1))?;
    }
    Ok(hash)
}

#[inline]
fn matches(vm: &mut Vm, array: RArray, other: RArray, equality: Equality) -> Result<bool> {
    let wholes = (array.into(), other.into());
    if array.len() != other.len() {
        return Ok(false);
    }
    let start = identical_prefix(array.as_slice(vm), other.as_slice(vm));
    let pairs = (start..).map_while(|position| array.get(position).zip(other.get(position)));
    Ok(equality.of_parts(vm, wholes, pairs)? && array.len() == other.len())
}

/// How many elements at the start of two lists of one length are known to be the very same.
#[inline]
fn identical_prefix(left: &[Value], right: &[Value]) -> usize {
    const CHUNK: usize = 8;
    if left.as_ptr() == right.as_ptr() {
        return left.len();
    }
    let difference = |(left, right): (&[Value; CHUNK], &[Value; CHUNK])| {
        left.iter().zip(right).fold(0, |bits, (left, right)| bits | (left.bits() ^ right.bits()))
    };
    let chunks = left.as_chunks().0.iter().zip(right.as_chunks().0);
    chunks.map(difference).take_while(|&bits| bits == 0).count() * CHUNK
}

fn equals(vm: &mut Vm, array: RArray, other: Value) -> Result<bool> {
    match other.cast() {
        Some(other) => matches(vm, array, other, Equality::Equal),
        None => Ok(vm.responds_to(other, "to_ary", false)? && vm.equal(other, array.into())?),
    }
}

fn is_eql(vm: &mut Vm, array: RArray, other: Value) -> Result<bool> {
    other.cast().map_or(Ok(false), |other| matches(vm, array, other, Equality::Eql))
}

fn compare(vm: &mut Vm, array: RArray, other: Value) -> Result<Value> {
    let Some(other) = vm.try_convert::<RArray>(other, "to_ary")? else { return Ok(Value::NIL) };
    if let Some(order) = sort::obvious_order(vm, array.into(), other.into()) {
        return Ok(Value::fixnum(order as i64));
    }
    let difference = vm.guard_recursion("<=>", array.into(), other.into(), |vm| {
        for (left, right) in array.iter().zip(other.iter()).take_while(|_| array != other) {
            let order = vm.call(left, Sym::COMPARE, &[right])?;
            if order != Value::fixnum(0) {
                return Ok(Some(order));
            }
        }
        Ok(None)
    })?;
    Ok(difference.flatten().unwrap_or(Value::fixnum(array.len().cmp(&other.len()) as i64)))
}

fn hash(vm: &mut Vm, array: RArray) -> Result<i64> {
    hash_in_order(vm, array.into(), array.len() as u64, array.iter())
}
