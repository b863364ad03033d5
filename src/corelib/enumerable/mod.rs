//! Enumerable's everyday methods, run directly over Arrays, Hashes, Sets and Ranges of Integers.
//!
//! Each is a shortcut for the common case only. For anything else, such as an odd argument or a subclass
//! with its own `each`, it defers to the method of the same name in `lib/core/enumerable.rb`.

mod search;

use std::cmp::Ordering;

pub use search::{all, any, count, count_matches, count_or_defer, extreme, extreme_or_defer, find};
use search::{extreme_by, first, grep};

use crate::corelib::support::collections::{block_or_enumerator, store_pair};
use crate::corelib::support::items::Items;
use crate::corelib::support::{sort, sum};
use crate::eval::prelude::*;
use crate::eval::{Frame, Method, Missing};

/// A method that takes only a block, from a function of the items, the block and any fixed arguments.
macro_rules! shortcut {
    ($function:path $(, $fixed:expr)*) => {{
        fn method(vm: &mut Vm, this: Value, block: Option<Block>) -> Result<Value> {
            let Some(items) = walkable(vm, this) else { return defer(vm, this, &[], block) };
            let block = block_or_enumerator!(vm, block);
            $function(vm, items, block $(, $fixed)*).map(Value::from)
        }
        method
    }};
}

/// As `shortcut`, for a method that takes an optional argument and an optional block. The function answers
/// None to defer.
macro_rules! optional_shortcut {
    ($function:expr) => {{
        fn method(vm: &mut Vm, this: Value, argument: Option<Value>, block: Option<Block>) -> Result<Value> {
            let function: fn(&mut Vm, Items, Option<Value>, Option<Block>) -> Result<Option<Value>> = $function;
            match walkable(vm, this).map_or(Ok(None), |items| function(vm, items, argument, block))? {
                Some(result) => Ok(result),
                None => defer(vm, this, argument.as_slice(), block),
            }
        }
        method
    }};
}

pub fn install(vm: &Vm) {
    let classes = &vm.classes;
    vm.define_shortcuts(classes.array, FOR_ALL);
    for rows in [FOR_ALL, FOR_ALL_BUT_ARRAY, FOR_HASH_AND_SET] {
        vm.define_shortcuts(classes.hash, rows);
    }
    for rows in [FOR_ALL, FOR_ALL_BUT_ARRAY, FOR_RANGE_AND_SET] {
        vm.define_shortcuts(classes.range, rows);
    }
    vm.define_primitives(primitives! { "Enumerable":
        "order" => order,
        "call_public" => call_public,
        "add_to_tally" => |vm: &mut Vm, _: Value, counts: RHash, key: Value| add_to_tally(vm, counts, key),
        "extremes_by" => |vm: &mut Vm, _: Value, all: RArray, count: i64, direction: i64, block: Block| {
            search::extremes_by(vm, all.into(), count, block, direction.cmp(&0))
        },
        "store_if_new" => store_if_new,
        "store_pair" => |vm: &mut Vm, _: Value, hash: RHash, pair: Value| store_pair(vm, hash, pair),
    });
}

pub fn install_for_set(vm: &Vm, set: Class) {
    for rows in
        [FOR_ALL, FOR_ALL_BUT_ARRAY, FOR_HASH_AND_SET, FOR_RANGE_AND_SET, methods! { "count" => count_or_defer }]
    {
        vm.define_shortcuts(set, rows);
    }
}

const FOR_ALL: &[Row] = methods! {
    "each_with_index" => each_with_index,
    "each_with_object" => each_with_object,
    "each_slice" => each_slice,
    "each_cons" => each_cons,
    "inject" | "reduce" => inject,
    "flat_map" | "collect_concat" => shortcut!(flat_map),
    "filter_map" => shortcut!(filter_map),
    "find_all" => shortcut!(select, true),
    "partition" => shortcut!(partition),
    "group_by" => shortcut!(group_by),
    "sort_by" => shortcut!(sort_by),
    "min_by" => optional_shortcut!(|vm, items, count, block| extreme_by(vm, items, count, block, Ordering::Less)),
    "max_by" => optional_shortcut!(|vm, items, count, block| extreme_by(vm, items, count, block, Ordering::Greater)),
    "tally" => optional_shortcut!(tally),
    "grep" => grep::<true>,
    "grep_v" => grep::<false>,
};

/// Array has methods of its own by these names, which share the algorithms.
const FOR_ALL_BUT_ARRAY: &[Row] = methods! {
    "map" | "collect" => shortcut!(map),
    "all?" => optional_shortcut!(|vm, items, pattern, block| Ok(Some(all(vm, items, pattern, block)?.into()))),
    "none?" => optional_shortcut!(|vm, items, pattern, block| Ok(Some((!any(vm, items, pattern, block)?).into()))),
    "find" | "detect" => optional_shortcut!(|vm, items, if_none, block| match block {
        Some(block) => find(vm, items, if_none, block).map(Some),
        None => Ok(None),
    }),
    "sum" => optional_shortcut!(|vm, items, initial, block| sum::of_items(vm, items, initial, block).map(Some)),
};

const FOR_HASH_AND_SET: &[Row] = methods! {
    "first" => optional_shortcut!(first),
    "min" => |vm: &mut Vm, this: Value, count: Option<Value>, block: Option<Block>| {
        extreme_or_defer(vm, this, count, block, Ordering::Less)
    },
    "max" => |vm: &mut Vm, this: Value, count: Option<Value>, block: Option<Block>| {
        extreme_or_defer(vm, this, count, block, Ordering::Greater)
    },
};

const FOR_RANGE_AND_SET: &[Row] = methods! {
    "select" | "filter" => shortcut!(select, true),
    "reject" => shortcut!(select, false),
    "any?" => optional_shortcut!(|vm, items, pattern, block| Ok(Some(any(vm, items, pattern, block)?.into()))),
    "to_h" => to_h,
};

/// The receiver's items, unless the program has replaced `each` or the method that this one stands in for.
#[inline]
pub fn walkable(vm: &Vm, this: Value) -> Option<Items> {
    if method_above(vm, this)?.is_builtin() { Items::of(vm, this) } else { None }
}

/// What the running method stands in for. For the core library that is always the original.
#[inline]
fn method_above(vm: &Vm, this: Value) -> Option<Method> {
    let running = vm.frame().method()?;
    let above = vm.find_super_method(running, vm.class_of(this));
    if above.is_some_and(|above| above.is_builtin()) || !vm.ruby_frame().is_some_and(Frame::is_core) {
        return above;
    }
    vm.find_original(vm.classes.enumerable, running.original_name)
}

/// `super`, from a native method.
#[inline(never)]
pub fn defer(vm: &mut Vm, this: Value, arguments: &[Value], block: Option<Block>) -> Result<Value> {
    defer_with(vm, this, arguments, Call::with(block))
}

fn defer_with(vm: &mut Vm, this: Value, arguments: &[Value], call: Call) -> Result<Value> {
    let running = vm.frame().method().expect("a native method is running");
    match method_above(vm, this) {
        Some(method) => vm.invoke(method, this, arguments, call),
        None => vm.call_missing(this, running.original_name, arguments, call, Missing::Super),
    }
}

/// -1, 0 or 1, by the block or by `<=>`.
fn order(vm: &mut Vm, _: Value, left: Value, right: Value, block: Option<Block>) -> Result<Ordering> {
    sort::order_by(vm, block, left, right)
}

fn call_public(vm: &mut Vm, _: Value, receiver: Value, name: Sym, arguments: &[Value]) -> Result<Value> {
    vm.call_public(receiver, name, arguments, Call::PLAIN)
}

fn each_with_index(vm: &mut Vm, this: Value, arguments: &[Value], call: Call) -> Result<Value> {
    let Some(items) = walkable(vm, this).filter(|_| arguments.is_empty()) else {
        return defer_with(vm, this, arguments, call);
    };
    let block = call.block();
    let (block, mut index) = (block_or_enumerator!(vm, block), -1);
    items.each(vm, |vm, item| {
        index += 1;
        vm.call_block(block, &[item.value(vm), Value::fixnum(index)]).map(drop)
    })?;
    Ok(this)
}

fn each_with_object(vm: &mut Vm, this: Value, memo: Value, block: Option<Block>) -> Result<Value> {
    let Some((items, block)) = walkable(vm, this).zip(block) else { return defer(vm, this, &[memo], block) };
    items.each(vm, |vm, item| vm.call_block(block, &[item.value(vm), memo]).map(drop))?;
    Ok(memo)
}

fn positive(size: Value) -> Option<usize> {
    size.as_fixnum().filter(|&size| size > 0).map(|size| size as usize)
}

fn each_slice(vm: &mut Vm, this: Value, size: Value, block: Option<Block>) -> Result<Value> {
    let Some((items, count)) = walkable(vm, this).zip(positive(size)) else { return defer(vm, this, &[size], block) };
    let Some(block) = block else { return vm.enumerator(&[size], Some(primitive!("Enumerable.slice_count"))) };
    let mut unfinished = None;
    items.each(vm, |vm, item| {
        let slice = unfinished.take().unwrap_or_else(|| vm.new_array_with_capacity(count.min(64)));
        slice.push(vm, item.value(vm));
        if slice.len() < count {
            unfinished = Some(slice);
            return vm.poll();
        }
        vm.call_block(block, &[slice.into()]).map(drop)
    })?;
    unfinished.map_or(Ok(this), |slice| vm.call_block(block, &[slice.into()]).map(|_| this))
}

fn each_cons(vm: &mut Vm, this: Value, size: Value, block: Option<Block>) -> Result<Value> {
    let Some((items, count)) = walkable(vm, this).zip(positive(size)) else { return defer(vm, this, &[size], block) };
    let Some(block) = block else { return vm.enumerator(&[size], Some(primitive!("Enumerable.window_count"))) };
    let window = vm.new_array().hidden();
    items.each(vm, |vm, item| {
        window.drop_front(vm, usize::from(window.len() == count));
        window.push(vm, item.value(vm));
        if window.len() < count { vm.poll() } else { vm.call_block(block, &[window.duplicate(vm).into()]).map(drop) }
    })?;
    Ok(this)
}

fn inject(vm: &mut Vm, this: Value, arguments: &[Value], block: Option<Block>) -> Result<Value> {
    #[inline(always)]
    fn fold(
        vm: &mut Vm,
        items: Items,
        initial: &[Value],
        combine: impl Fn(&mut Vm, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        let mut memo = initial.first().copied();
        items.each(vm, |vm, item| {
            let value = item.value(vm);
            memo = Some(memo.map_or(Ok(value), |memo| combine(vm, memo, value))?);
            Ok(())
        })?;
        Ok(memo.into())
    }
    match (walkable(vm, this), arguments, block) {
        (Some(items), [] | [_], Some(block)) => {
            fold(vm, items, arguments, |vm, memo, value| vm.call_block(block, &[memo, value]))
        }
        (Some(items), [initial @ .., name], None) if let (Some(name), 0..=1) = (name.cast::<Sym>(), initial.len()) => {
            let adds = name == Sym::PLUS && vm.is_original(name);
            fold(vm, items, initial, |vm, memo, value| match (memo.as_fixnum(), value.as_fixnum()) {
                (Some(left), Some(right)) if adds => vm.poll().map(|()| vm.integer(left + right)),
                _ => vm.call_public(memo, name, &[value], Call::PLAIN),
            })
        }
        _ => defer(vm, this, arguments, block),
    }
}

pub fn map(vm: &mut Vm, items: Items, block: Block) -> Result<RArray> {
    let results = items.room(vm);
    match (items, block.as_proc()) {
        // Only here does a lambda or a method of two parameters get a Hash's keys and values apart.
        (Items::Pairs(hash), Some(proc)) if proc.is_lambda && proc.arity() > 1 => vm
            .hash_each(hash, |vm, key, value| {
                vm.call_block(block, &[key, value]).map(|result| results.push(vm, result))
            }),
        _ => items.each(vm, |vm, item| item.yield_to(vm, block).map(|result| results.push(vm, result))),
    }?;
    Ok(results)
}

fn flat_map(vm: &mut Vm, items: Items, block: Block) -> Result<RArray> {
    let results = vm.new_array();
    items.each(vm, |vm, item| {
        let result = item.yield_to(vm, block)?;
        match vm.try_convert(result, "to_ary")? {
            Some(array) => results.concat(vm, array),
            None => results.push(vm, result),
        }
        Ok(())
    })?;
    Ok(results)
}

fn filter_map(vm: &mut Vm, items: Items, block: Block) -> Result<RArray> {
    let results = vm.new_array();
    items.each(vm, |vm, item| {
        let result = item.yield_to(vm, block)?;
        if result.is_truthy() {
            results.push(vm, result);
        }
        Ok(())
    })?;
    Ok(results)
}

/// The items for which the truth of the block's answer is `wanted`.
pub fn select(vm: &mut Vm, items: Items, block: Block, wanted: bool) -> Result<RArray> {
    let chosen = vm.new_array();
    items.each(vm, |vm, item| {
        if item.yield_to(vm, block)?.is_truthy() == wanted {
            chosen.push(vm, item.value(vm));
        }
        Ok(())
    })?;
    Ok(chosen)
}

fn partition(vm: &mut Vm, items: Items, block: Block) -> Result<RArray> {
    let (accepted, refused) = (vm.new_array(), vm.new_array());
    items.each(vm, |vm, item| {
        let side = if item.yield_to(vm, block)?.is_truthy() { accepted } else { refused };
        side.push(vm, item.value(vm));
        Ok(())
    })?;
    Ok(vm.new_array_from(&[accepted.into(), refused.into()]))
}

fn group_by(vm: &mut Vm, items: Items, block: Block) -> Result<RHash> {
    let groups = vm.new_hash();
    items.each(vm, |vm, item| {
        let key = item.yield_to(vm, block)?;
        let probe = vm.probe(groups, key)?;
        match probe.found.and_then(|found| found.1.cast::<RArray>()) {
            Some(group) => group.push(vm, item.value(vm)),
            None => groups.store(vm, probe, key, vm.new_array_from(&[item.value(vm)]).into()),
        }
        Ok(())
    })?;
    Ok(groups)
}

fn to_h(vm: &mut Vm, this: Value, arguments: &[Value], block: Option<Block>) -> Result<Value> {
    let Some(items) = walkable(vm, this).filter(|_| arguments.is_empty()) else {
        return defer(vm, this, arguments, block);
    };
    let hash = vm.new_hash();
    items.each(vm, |vm, item| item.through(vm, block).and_then(|pair| store_pair(vm, hash, pair)))?;
    Ok(hash.into())
}

fn tally(vm: &mut Vm, items: Items, given: Option<Value>, _block: Option<Block>) -> Result<Option<Value>> {
    if given.is_some() {
        return Ok(None);
    }
    let counts = vm.new_hash();
    items.each(vm, |vm, item| item.through(vm, None).and_then(|key| add_to_tally(vm, counts, key)))?;
    Ok(Some(counts.into()))
}

/// `counts` may be the program's own Hash.
#[inline]
fn add_to_tally(vm: &mut Vm, counts: RHash, key: Value) -> Result<()> {
    let probe = vm.probe(counts, key)?;
    let count = probe.found.map_or(Value::fixnum(0), |found| found.1);
    vm.check_frozen(counts)?;
    match count.as_fixnum() {
        Some(count) if !counts.is_iterating() => counts.store(vm, probe, key, vm.integer(count + 1)),
        _ if count.is_integer() => {
            let count = vm.call_original(count, Sym::PLUS, &[Value::fixnum(1)])?;
            vm.hash_set(counts, key, count)?;
        }
        _ => return Err(vm.wrong_type_error(count, "Integer")),
    }
    Ok(())
}

fn store_if_new(vm: &mut Vm, _: Value, hash: RHash, key: Value, value: Value) -> Result<()> {
    let probe = vm.probe(hash, key)?;
    if probe.found.is_none() {
        hash.store(vm, probe, key, value);
    }
    Ok(())
}

pub fn sort_by(vm: &mut Vm, items: Items, block: Block) -> Result<RArray> {
    let (values, keys) = with_keys(vm, items, block)?;
    sort::by_keys(vm, values, keys)
}

/// The items, and what the block answers for each, in hidden Arrays.
fn with_keys(vm: &mut Vm, items: Items, block: Block) -> Result<(RArray, RArray)> {
    let (values, keys) = (items.room(vm).hidden(), items.room(vm).hidden());
    items.each(vm, |vm, item| {
        let key = item.yield_to(vm, block)?;
        keys.push(vm, key);
        values.push(vm, item.value(vm));
        Ok(())
    })?;
    Ok((values, keys))
}
