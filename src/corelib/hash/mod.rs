//! Hash: making one, reading and writing its entries, and comparing it.

mod iterate;

use crate::corelib::encoding::inspection::{append_inspected, start_inspection};
use crate::corelib::support::collections::{dig_into, fetch_fallback, is_bare_label, warn_of_superseded};
use crate::corelib::support::structural::{Equality, hash_parts};
use crate::eval::prelude::*;
use crate::object::mix;

pub fn install(vm: &Vm) {
    let class = vm.classes.hash;
    vm.define_private_methods(class, methods! { "initialize" => initialize, "initialize_copy" => replace });
    vm.define_methods(class, METHODS);
    vm.define_methods(class, iterate::METHODS);
    vm.define_singleton_methods(
        class,
        methods! { "[]" => create, "ruby2_keywords_hash?" => is_ruby2_keywords, "ruby2_keywords_hash" => as_ruby2_keywords },
    );
    vm.define_primitives(
        primitives! { "Hash": "look_up" => look_up, "store" => store_directly, "subhash?" => is_subhash },
    );
}

const METHODS: &[Row] = methods! {
    "[]" => element,
    "[]=" | "store" => store,
    "fetch" => fetch,
    "dig" => dig,
    "values_at" => values_at,
    "fetch_values" => fetch_values,
    "key?" | "has_key?" | "include?" | "member?" => has_key,
    "delete" => delete,
    "shift" => shift,
    "clear" => clear,
    "replace" => replace,
    "rehash" => rehash,
    "slice" => slice,
    "except" => except,
    "length" | "size" => length,
    "empty?" => is_empty,
    "default" => default,
    "default=" => set_default,
    "default_proc" => default_proc,
    "default_proc=" => set_default_proc,
    "compare_by_identity" => compare_by_identity,
    "compare_by_identity?" => is_by_identity,
    "==" => equals,
    "eql?" => is_eql,
    "hash" => hash,
    "inspect" | "to_s" => inspect,
};

fn create(vm: &mut Vm, class: Class, arguments: &[Value]) -> Result<RHash> {
    let hash = vm.allocate_hash(class, 8);
    if let &[only] = arguments {
        if let Some(other) = vm.try_convert(only, "to_hash")? {
            return vm.hash_update(hash, other).map(|()| hash);
        }
        if let Some(rows) = vm.try_convert::<RArray>(only, "to_ary")? {
            for (index, row) in rows.iter().enumerate() {
                let pair = checked_row(vm, row, index)?;
                vm.hash_set(hash, pair.at(0), pair.at(1))?;
                vm.check_stop()?;
            }
            return Ok(hash);
        }
    }
    let (pairs, []) = arguments.as_chunks() else { return Err(vm.argument_error("odd number of arguments for Hash")) };
    pairs.iter().try_for_each(|&[key, value]| vm.hash_set(hash, key, value))?;
    Ok(hash)
}

/// A key, and perhaps a value, for `Hash[]`.
fn checked_row(vm: &mut Vm, row: Value, index: usize) -> Result<RArray> {
    match vm.try_convert::<RArray>(row, "to_ary")? {
        Some(pair) if (1..=2).contains(&pair.len()) => Ok(pair),
        Some(pair) => Err(vm.argument_error(format!("invalid number of elements ({} for 1..2)", pair.len()))),
        None => {
            let kind = if row.is_nil() { "nil".into() } else { vm.class_name_of(row) };
            Err(vm.argument_error(format!("wrong element type {kind} at {index} (expected array)")))
        }
    }
}

fn initialize(
    vm: &mut Vm,
    Mut(hash): Mut<RHash>,
    default: Option<Value>,
    keywords: Keywords,
    block: Option<Block>,
) -> Result<RHash> {
    // The capacity is only a hint, and a table grows in amortised constant time anyway.
    let [capacity] = keywords.only(vm, ["capacity"])?;
    capacity.map(|capacity| vm.to_i64(capacity)).transpose()?;
    match (default, block) {
        (Some(_), Some(_)) => return Err(vm.arity_error(1, 0, Some(0))),
        (_, Some(block)) => _ = set_default_proc(vm, Mut(hash), block.to_proc(vm).into())?,
        _ => hash.set_default(default.into(), false),
    }
    Ok(hash)
}

/// An empty Hash that compares keys as `model` does.
fn empty_like(space: &Space, model: RHash) -> RHash {
    let hash = space.new_hash();
    hash.set_by_identity(model.is_by_identity());
    hash
}

#[inline]
fn element(vm: &mut Vm, hash: RHash, key: Value) -> Result<Value> {
    match vm.hash_get(hash, key)? {
        Some(value) => Ok(value),
        None if vm.runs_builtin(hash.into(), "default") => default(vm, hash, Some(key)),
        None => vm.call(hash, "default", &[key]),
    }
}

fn store(vm: &mut Vm, Mut(hash): Mut<RHash>, key: Value, value: Value) -> Result<Value> {
    vm.hash_set(hash, key, value).map(|()| value)
}

/// `hash[key]`, whatever a subclass makes of that.
fn look_up(vm: &mut Vm, _: Value, hash: RHash, key: Value) -> Result<Value> {
    element(vm, hash, key)
}

fn is_subhash(vm: &mut Vm, _: Value, part: RHash, whole: RHash) -> Result<bool> {
    if part.len() > whole.len() {
        return Ok(false);
    }
    for (key, value) in part.iter() {
        let Some(other) = vm.hash_get(whole, key)? else { return Ok(false) };
        if !vm.equal(value, other)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `hash[key] = value`, whatever a subclass makes of that.
fn store_directly(vm: &mut Vm, _: Value, hash: RHash, key: Value, value: Value) -> Result<Value> {
    vm.check_frozen(hash)?;
    store(vm, Mut(hash), key, value)
}

fn fetch(vm: &mut Vm, hash: RHash, key: Value, default: Option<Value>, block: Option<Block>) -> Result<Value> {
    warn_of_superseded(vm, default, block)?;
    if let Some(value) = vm.hash_get(hash, key)? {
        return Ok(value);
    }
    fetch_fallback(vm, key, default, block)?.ok_or_else(|| missing_key_error(vm, hash, key))
}

#[cold]
fn missing_key_error(vm: &mut Vm, hash: RHash, key: Value) -> Unwind {
    const LONGEST: usize = 65;
    let mut shown = match vm.inspect_text(key).or_else(|unwind| {
        vm.rescue(unwind, vm.classes.standard_error)?;
        Ok(vm.describe(key))
    }) {
        Ok(shown) => shown,
        Err(unwind) => return unwind,
    };
    if shown.chars().count() > LONGEST {
        shown = shown.chars().take(LONGEST - 3).chain("...".chars()).collect();
    }
    vm.error_with(vm.classes.key_error, format!("key not found: {shown}"), &[("receiver", hash.into()), ("key", key)])
}

fn dig(vm: &mut Vm, hash: RHash, key: Value, keys: &[Value]) -> Result<Value> {
    let value = element(vm, hash, key)?;
    dig_into(vm, value, keys)
}

fn values_at(vm: &mut Vm, hash: RHash, keys: &[Value]) -> Result<RArray> {
    let values = vm.new_array_with_capacity(keys.len());
    keys.iter().try_for_each(|&key| element(vm, hash, key).map(|value| values.push(vm, value)))?;
    Ok(values)
}

fn fetch_values(vm: &mut Vm, hash: RHash, keys: &[Value], block: Option<Block>) -> Result<RArray> {
    let values = vm.new_array_with_capacity(keys.len());
    keys.iter().try_for_each(|&key| fetch(vm, hash, key, None, block).map(|value| values.push(vm, value)))?;
    Ok(values)
}

fn has_key(vm: &mut Vm, hash: RHash, key: Value) -> Result<bool> {
    Ok(vm.hash_get(hash, key)?.is_some())
}

fn delete(vm: &mut Vm, Mut(hash): Mut<RHash>, key: Value, block: Option<Block>) -> Result<Option<Value>> {
    match vm.hash_delete(hash, key)? {
        None => fetch_fallback(vm, key, None, block),
        removed => Ok(removed),
    }
}

fn shift(vm: &mut Vm, Mut(hash): Mut<RHash>) -> Option<RArray> {
    let (key, value) = hash.remove(hash.next_entry(0)?.0)?;
    Some(vm.new_array_from(&[key, value]))
}

fn clear(vm: &mut Vm, Mut(hash): Mut<RHash>) -> RHash {
    hash.clear(vm);
    hash
}

/// Raises if the Hash is being iterated, since its entries are about to be rearranged.
fn check_at_rest(vm: &Vm, hash: RHash, action: &str) -> Result<()> {
    if hash.is_iterating() { Err(vm.runtime_error(format!("{action} during iteration"))) } else { Ok(()) }
}

fn replace(vm: &mut Vm, Mut(hash): Mut<RHash>, other: RHash) -> Result<RHash> {
    if hash != other {
        check_at_rest(vm, hash, "can't replace hash")?;
        hash.replace(vm, other);
        hash.set_default(other.default(), other.default_is_proc());
    }
    Ok(hash)
}

/// Enters the keys afresh.
fn rebuild(vm: &mut Vm, hash: RHash, by_identity: bool, action: &str) -> Result<RHash> {
    check_at_rest(vm, hash, action)?;
    vm.check_frozen(hash)?;
    let fresh = vm.new_hash_with_capacity(hash.len());
    fresh.set_by_identity(by_identity);
    vm.hash_each(hash, |vm, key, value| vm.check_stop().and_then(|()| vm.hash_set(fresh, key, value)))?;
    hash.replace(vm, fresh);
    Ok(hash)
}

fn rehash(vm: &mut Vm, hash: RHash) -> Result<RHash> {
    rebuild(vm, hash, hash.is_by_identity(), "rehash")
}

fn compare_by_identity(vm: &mut Vm, hash: RHash) -> Result<RHash> {
    if hash.is_by_identity() { Ok(hash) } else { rebuild(vm, hash, true, "compare_by_identity") }
}

fn is_by_identity(_vm: &mut Vm, hash: RHash) -> bool {
    hash.is_by_identity()
}

fn slice(vm: &mut Vm, hash: RHash, keys: &[Value]) -> Result<RHash> {
    let chosen = empty_like(vm, hash);
    for &key in keys {
        if let Some(value) = vm.hash_get(hash, key)? {
            vm.hash_set(chosen, key, value)?;
        }
    }
    Ok(chosen)
}

fn except(vm: &mut Vm, hash: RHash, keys: &[Value]) -> Result<RHash> {
    let rest = hash.duplicate(vm);
    keys.iter().try_for_each(|&key| vm.hash_delete(rest, key).map(drop))?;
    Ok(rest)
}

fn length(_vm: &mut Vm, hash: RHash) -> usize {
    hash.len()
}

fn is_empty(_vm: &mut Vm, hash: RHash) -> bool {
    hash.is_empty()
}

fn default(vm: &mut Vm, hash: RHash, key: Option<Value>) -> Result<Value> {
    match (default_proc(vm, hash), key) {
        (Some(proc), Some(key)) => vm.call_block(proc, &[hash.into(), key]),
        (Some(_), None) => Ok(Value::NIL),
        (None, _) => Ok(hash.default()),
    }
}

fn set_default(_vm: &mut Vm, Mut(hash): Mut<RHash>, default: Value) -> Value {
    hash.set_default(default, false);
    default
}

fn default_proc(_vm: &mut Vm, hash: RHash) -> Option<Proc> {
    hash.default().cast().filter(|_| hash.default_is_proc())
}

fn set_default_proc(vm: &mut Vm, Mut(hash): Mut<RHash>, given: Value) -> Result<Value> {
    if given.is_nil() {
        return Ok(set_default(vm, Mut(hash), given));
    }
    let proc = vm
        .try_convert::<Proc>(given, "to_proc")?
        .ok_or_else(|| vm.type_error(format!("wrong default_proc type {} (expected Proc)", vm.class_name_of(given))))?;
    if proc.is_lambda && !matches!(proc.arity(), 2 | -3..=-1) {
        let required = proc.arity().max(-proc.arity() - 1);
        return Err(vm.type_error(format!("default_proc takes two arguments (2 for {required})")));
    }
    hash.set_default(proc.into(), true);
    Ok(given)
}

fn matches(vm: &mut Vm, hash: RHash, other: Value, equality: Equality) -> Result<bool> {
    let Some(other) = other.cast::<RHash>() else {
        return Ok(vm.responds_to(other, "to_hash", false)? && equality.holds(vm, other, hash.into())?);
    };
    if hash.len() != other.len() || hash.is_empty() || hash == other {
        return Ok(hash.len() == other.len());
    }
    equality.of_wholes(vm, (hash.into(), other.into()), |vm| {
        for (key, value) in hash.iter() {
            if !vm.hash_get(other, key)?.map_or(Ok(false), |theirs| equality.holds(vm, value, theirs))? {
                return Ok(false);
            }
        }
        Ok(hash.is_by_identity() == other.is_by_identity())
    })
}

fn equals(vm: &mut Vm, hash: RHash, other: Value) -> Result<bool> {
    matches(vm, hash, other, Equality::Equal)
}

fn is_eql(vm: &mut Vm, hash: RHash, other: Value) -> Result<bool> {
    matches(vm, hash, other, Equality::Eql)
}

/// The entries' hashes are added up, so that their order doesn't matter.
pub fn hash(vm: &mut Vm, hash: RHash) -> Result<i64> {
    let mut pending_key = None;
    let parts = hash.iter().flat_map(<[Value; 2]>::from);
    hash_parts(vm, hash.into(), mix(hash.len() as u64), parts, |sum, part| match pending_key.take() {
        Some(key) => sum.wrapping_add(mix(mix(key) ^ part)),
        None => {
            pending_key = Some(part);
            sum
        }
    })
}

fn inspect(vm: &mut Vm, hash: RHash) -> Result<RString> {
    if hash.is_empty() {
        return Ok(vm.new_string_in(b"{}", Encoding::US_ASCII));
    }
    let shown = vm.guard_recursion("inspect", hash.into(), Value::NIL, |vm| {
        let text = start_inspection(vm, b"{");
        vm.hash_each(hash, |vm, key, value| {
            if text.len() > 1 {
                text.append(vm, b", ");
            }
            append_key(vm, text, key)?;
            append_inspected(vm, text, value)
        })?;
        text.append(vm, b"}");
        Ok(text)
    })?;
    Ok(shown.unwrap_or_else(|| vm.new_string_in(b"{...}", Encoding::US_ASCII)))
}

/// Adds `key => `, `name: ` or `"odd name": `.
fn append_key(vm: &mut Vm, text: RString, key: Value) -> Result<()> {
    let Some(symbol) = key.cast::<Sym>() else {
        append_inspected(vm, text, key)?;
        text.append(vm, b" => ");
        return Ok(());
    };
    let name = vm.symbol_to_string(symbol);
    if is_bare_label(vm, symbol, |name| name.strip_suffix(b"?").or(name.strip_suffix(b"!")).unwrap_or(name))? {
        vm.append(text, name)?;
    } else {
        append_inspected(vm, text, name.into())?;
    }
    text.append(vm, b": ");
    Ok(())
}

fn is_ruby2_keywords(vm: &mut Vm, _: Value, hash: Value) -> Result<bool> {
    Ok(vm.expect::<RHash>(hash)?.is_ruby2_keywords())
}

fn as_ruby2_keywords(vm: &mut Vm, _: Value, hash: Value) -> Result<RHash> {
    let copy = iterate::copy(vm, vm.expect(hash)?);
    vm.copy_variables(copy.into(), hash);
    copy.set_ruby2_keywords(true);
    Ok(copy)
}
