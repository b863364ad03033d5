//! The methods that visit every entry of a Hash.

use super::empty_like;
use crate::corelib::enumerable;
use crate::corelib::support::collections::{accepts, block_or_enumerator, store_pair};
use crate::corelib::support::items::Items;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "each" | "each_pair" => each,
    "each_key" => each_key,
    "each_value" => each_value,
    "keys" => keys,
    "values" => values,
    "to_a" => to_a,
    "to_h" => to_h,
    "key" => key_for,
    "assoc" => assoc,
    "rassoc" => find_pair::<1>,
    "value?" | "has_value?" => has_value,
    "any?" => any,
    "count" => enumerable::count_or_defer,
    "invert" => invert,
    "select" | "filter" => select::<true>,
    "reject" => select::<false>,
    "select!" | "filter!" => select_in_place::<true>,
    "reject!" => select_in_place::<false>,
    "keep_if" => keep_if::<true>,
    "delete_if" => keep_if::<false>,
    "transform_values" => transform_values,
    "transform_values!" => transform_values_in_place,
    "transform_keys" => transform_keys,
    "transform_keys!" => transform_keys_in_place,
    "compact" => compacted,
    "compact!" => compact,
    "flatten" => flatten,
    "merge" => merge,
    "merge!" | "update" => update,
};

/// From more entries than this, it is quicker to remove some from a copy than to add the rest to a new Hash.
const FEW: usize = 8;

fn each(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.hash_each(hash, |vm, key, value| vm.call_block_with_pair(block, key, value).map(drop))?;
    Ok(hash.into())
}

fn each_key(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.hash_each(hash, |vm, key, _| vm.call_block(block, &[key]).map(drop))?;
    Ok(hash.into())
}

fn each_value(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.hash_each(hash, |vm, _, value| vm.call_block(block, &[value]).map(drop))?;
    Ok(hash.into())
}

fn keys(vm: &mut Vm, hash: RHash) -> RArray {
    hash.column(vm, 0)
}

fn values(vm: &mut Vm, hash: RHash) -> RArray {
    hash.column(vm, 1)
}

fn to_a(vm: &mut Vm, hash: RHash) -> Result<RArray> {
    Items::Pairs(hash).to_array(vm)
}

fn to_h(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<RHash> {
    let Some(block) = block else {
        if vm.real_class_of(hash) == vm.classes.hash {
            return Ok(hash);
        }
        let plain = hash.duplicate(vm);
        plain.set_default(hash.default(), hash.default_is_proc());
        return Ok(plain);
    };
    let result = vm.new_hash();
    vm.hash_each(hash, |vm, key, value| {
        let pair = vm.call_block(block, &[key, value])?;
        store_pair(vm, result, pair)
    })?;
    Ok(result)
}

fn key_for(vm: &mut Vm, hash: RHash, target: Value) -> Result<Option<Value>> {
    for (key, value) in hash.iter() {
        if vm.equal(value, target)? {
            return Ok(Some(key));
        }
    }
    Ok(None)
}

/// The first entry whose key, if `SIDE` is 0, or whose value is `==` to `target`.
fn find_pair<const SIDE: usize>(vm: &mut Vm, hash: RHash, target: Value) -> Result<Option<RArray>> {
    for pair in hash.iter().map(<[Value; 2]>::from) {
        if vm.equal(target, pair[SIDE])? {
            return Ok(Some(vm.new_array_from(&pair)));
        }
    }
    Ok(None)
}

fn assoc(vm: &mut Vm, hash: RHash, key: Value) -> Result<Option<RArray>> {
    match vm.hash_get(hash, key)? {
        Some(value) => Ok(Some(vm.new_array_from(&[key, value]))),
        None => find_pair::<0>(vm, hash, key),
    }
}

fn has_value(vm: &mut Vm, hash: RHash, target: Value) -> Result<bool> {
    Ok(key_for(vm, hash, target)?.is_some())
}

fn any(vm: &mut Vm, hash: RHash, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    enumerable::any(vm, Items::Pairs(hash), pattern, block)
}

fn invert(vm: &mut Vm, hash: RHash) -> Result<RHash> {
    let inverse = vm.new_hash_with_capacity(hash.len());
    vm.hash_each(hash, |vm, key, value| vm.hash_set(inverse, value, key))?;
    Ok(inverse)
}

/// As `Vm::hash_each`, with each entry's position.
#[inline]
fn each_entry(
    vm: &mut Vm,
    hash: RHash,
    mut visit: impl FnMut(&mut Vm, usize, &[Value; 2]) -> Result<()>,
) -> Result<()> {
    let mut from = 0;
    let mut entries = std::iter::from_fn(|| hash.next_entry(from).inspect(|entry| from = entry.0 + 1));
    hash.count_iteration(true);
    let result = entries.try_for_each(|(position, key, value)| visit(vm, position, &[key, value]));
    hash.count_iteration(false);
    result
}

fn select<const WANTED: bool>(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    if hash.len() > FEW {
        return keep_if::<WANTED>(vm, hash.duplicate(vm), Some(block));
    }
    let chosen = empty_like(vm, hash);
    vm.hash_each(hash, |vm, key, value| {
        if accepts(vm, block, &[key, value])? == WANTED { vm.hash_set(chosen, key, value) } else { Ok(()) }
    })?;
    Ok(chosen.into())
}

fn select_in_place<const WANTED: bool>(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let (block, before) = (block_or_enumerator!(vm, block), hash.len());
    vm.check_frozen(hash)?;
    each_entry(vm, hash, |vm, position, entry| {
        if accepts(vm, block, entry)? != WANTED {
            vm.check_frozen(hash)?;
            hash.remove(position);
        }
        Ok(())
    })?;
    Ok((hash.len() != before).then_some(hash).into())
}

fn keep_if<const WANTED: bool>(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    Ok(select_in_place::<WANTED>(vm, hash, block)?.non_nil().unwrap_or(hash.into()))
}

fn transform_values(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    transform_values_in_place(vm, hash.duplicate(vm), Some(block))
}

fn transform_values_in_place(vm: &mut Vm, hash: RHash, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.check_frozen(hash)?;
    each_entry(vm, hash, |vm, position, entry| {
        let value = vm.call_block(block, &[entry[1]])?;
        vm.check_frozen(hash)?;
        hash.set_value(position, value);
        Ok(())
    })?;
    Ok(hash.into())
}

fn transform_keys(vm: &mut Vm, hash: RHash, renames: Option<RHash>, block: Option<Block>) -> Result<Value> {
    if renames.is_none() && block.is_none() {
        return vm.enumerator(&[], Some(primitive!("Enumerable.receiver_size")));
    }
    let result = vm.new_hash_with_capacity(hash.len());
    vm.hash_each(hash, |vm, key, value| {
        let key = renamed(vm, key, renames, block)?;
        vm.hash_set(result, key, value)
    })?;
    Ok(result.into())
}

fn transform_keys_in_place(vm: &mut Vm, hash: RHash, renames: Option<RHash>, block: Option<Block>) -> Result<Value> {
    if renames.is_none() && block.is_none() {
        return vm.enumerator(&[], Some(primitive!("Enumerable.receiver_size")));
    }
    vm.check_frozen(hash)?;
    let (keys, values, new_keys) = (keys(vm, hash), values(vm, hash), empty_like(vm, hash));
    new_keys.reserve(vm, hash.len());
    for (key, value) in keys.iter().zip(values.iter()) {
        let new_key = renamed(vm, key, renames, block)?;
        vm.check_frozen(hash)?;
        if vm.hash_get(new_keys, key)?.is_none() {
            vm.hash_delete(hash, key)?;
        }
        vm.hash_set(hash, new_key, value)?;
        vm.hash_set(new_keys, new_key, Value::TRUE)?;
    }
    Ok(hash.into())
}

#[inline]
fn renamed(vm: &mut Vm, key: Value, renames: Option<RHash>, block: Option<Block>) -> Result<Value> {
    match (renames.map_or(Ok(None), |renames| vm.hash_get(renames, key))?, block) {
        (None, Some(block)) => vm.call_block(block, &[key]),
        (renamed, _) => Ok(renamed.unwrap_or(key)),
    }
}

fn compacted(vm: &mut Vm, hash: RHash) -> Result<RHash> {
    let kept = copy(vm, hash);
    compact(vm, Mut(kept)).map(|_| kept)
}

fn compact(vm: &mut Vm, Mut(hash): Mut<RHash>) -> Result<Option<RHash>> {
    let before = hash.len();
    each_entry(vm, hash, |_, position, [_, value]| {
        if value.is_nil() {
            hash.remove(position);
        }
        Ok(())
    })?;
    Ok((hash.len() != before).then_some(hash))
}

fn flatten(vm: &mut Vm, hash: RHash, depth: Option<i64>) -> Result<Value> {
    if depth == Some(0) {
        return to_a(vm, hash).map(Value::from);
    }
    let flat = vm.new_array_with_capacity(hash.len() * 2);
    hash.iter().flat_map(<[Value; 2]>::from).for_each(|part| flat.push(vm, part));
    match depth {
        None | Some(1) => Ok(flat.into()),
        Some(depth) => vm.call_original(flat, "flatten", &[vm.integer(depth.max(0) - 1)]),
    }
}

/// A Hash of the same class, with the same entries and default.
pub fn copy(vm: &mut Vm, hash: RHash) -> RHash {
    let copy = hash.duplicate_as(vm, vm.real_class_of(hash));
    copy.set_default(hash.default(), hash.default_is_proc());
    copy
}

fn merge(vm: &mut Vm, hash: RHash, others: &[Value], block: Option<Block>) -> Result<RHash> {
    let merged = copy(vm, hash);
    update(vm, Mut(merged), others, block)
}

fn update(vm: &mut Vm, Mut(hash): Mut<RHash>, others: &[Value], block: Option<Block>) -> Result<RHash> {
    for &other in others {
        let other = vm.to_hash(other)?;
        let Some(block) = block else {
            vm.hash_update(hash, other)?;
            continue;
        };
        vm.hash_each(other, |vm, key, mut value| {
            if let Some(old) = vm.hash_get(hash, key)? {
                value = vm.call_block(block, &[key, old, value])?;
                vm.check_frozen(hash)?;
            }
            vm.hash_set(hash, key, value)
        })?;
    }
    Ok(hash)
}
