//! The methods that visit every element: to yield, filter, total or order them.

use std::cmp::Ordering;

use super::access::backwards;
use crate::corelib::enumerable;
use crate::corelib::support::collections::{accepts, block_or_enumerator};
use crate::corelib::support::{sort, sum};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "each" => each,
    "each_index" => each_index,
    "reverse_each" => reverse_each,
    "map" | "collect" => map,
    "map!" | "collect!" => map_in_place,
    "select" | "filter" => select::<true>,
    "reject" => select::<false>,
    "select!" | "filter!" => select_in_place::<true>,
    "reject!" => select_in_place::<false>,
    "keep_if" => keep_if::<true>,
    "delete_if" => keep_if::<false>,
    "delete" => delete,
    "compact" => compacted,
    "compact!" => compact,
    "find" | "detect" => find,
    "any?" => any,
    "all?" => all,
    "none?" => none,
    "one?" => one,
    "count" => count,
    "sum" => total,
    "min" => min,
    "max" => max,
    "sort" => sort::sorted,
    "sort!" => sort_in_place,
    "sort_by!" => sort_in_place_by,
};

fn each(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.call_block_for_each(block, array.iter())?;
    Ok(array.into())
}

fn each_index(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.call_block_for_each(block, array.iter().zip(0..).map(|(_, index)| Value::fixnum(index)))?;
    Ok(array.into())
}

fn reverse_each(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    for (_, element) in backwards(array) {
        vm.call_block(block, &[element])?;
    }
    Ok(array.into())
}

fn map(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    enumerable::map(vm, array.into(), block).map(Value::from)
}

fn map_in_place(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.check_frozen(array)?;
    for (position, element) in array.iter().enumerate() {
        let value = vm.call_block(block, &[element])?;
        vm.check_frozen(array)?;
        array.set(vm, position, value);
    }
    Ok(array.into())
}

fn select<const WANTED: bool>(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    enumerable::select(vm, array.into(), block, WANTED).map(Value::from)
}

/// Removes the elements that `keeps` refuses, and returns whether there were any. If `keeps` leaves early,
/// those that it has refused are gone and the rest stay.
pub fn retain(vm: &mut Vm, array: RArray, mut keeps: impl FnMut(&mut Vm, Value) -> Result<bool>) -> Result<bool> {
    let (mut read, mut kept) = (0, 0);
    let result = array.iter().try_for_each(|element| {
        if keeps(vm, element)? {
            if kept < read {
                vm.check_frozen(array)?;
                array.set(vm, kept, element);
            }
            kept += 1;
        }
        read += 1;
        Ok(())
    });
    if kept < read && kept < array.len() {
        vm.check_frozen(array)?;
        array.splice(vm, kept..read.min(array.len()), &[]);
    }
    result.map(|()| kept < read)
}

fn select_in_place<const WANTED: bool>(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.check_frozen(array)?;
    let changed = retain(vm, array, |vm, element| Ok(accepts(vm, block, &[element])? == WANTED))?;
    Ok(changed.then_some(array).into())
}

fn keep_if<const WANTED: bool>(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    Ok(select_in_place::<WANTED>(vm, array, block)?.non_nil().unwrap_or(array.into()))
}

fn delete(vm: &mut Vm, array: RArray, target: Value, block: Option<Block>) -> Result<Value> {
    let mut removed = None;
    retain(vm, array, |vm, element| {
        let matches = vm.equal(element, target)?;
        removed = matches.then_some(element).or(removed);
        Ok(!matches)
    })?;
    match (removed, block) {
        (None, Some(block)) => vm.call_block(block, &[target]),
        _ => Ok(removed.into()),
    }
}

fn compacted(vm: &mut Vm, array: RArray) -> RArray {
    let kept = array.duplicate(vm);
    compact(vm, Mut(kept));
    kept
}

fn compact(vm: &mut Vm, Mut(array): Mut<RArray>) -> Option<RArray> {
    let first_nil = array.as_slice(vm).iter().position(|element| element.is_nil())?;
    let mut count = first_nil;
    let elements = array.as_mut_slice(vm);
    for index in first_nil..elements.len() {
        elements[count] = elements[index];
        count += usize::from(!elements[index].is_nil());
    }
    array.truncate(vm, count);
    Some(array)
}

fn find(vm: &mut Vm, array: RArray, if_none: Option<Value>, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(if_none.as_slice(), None) };
    enumerable::find(vm, array.into(), if_none, block)
}

fn any(vm: &mut Vm, array: RArray, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    enumerable::any(vm, array.into(), pattern, block)
}

fn all(vm: &mut Vm, array: RArray, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    enumerable::all(vm, array.into(), pattern, block)
}

fn none(vm: &mut Vm, array: RArray, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    Ok(!any(vm, array, pattern, block)?)
}

fn one(vm: &mut Vm, array: RArray, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    Ok(enumerable::count_matches(vm, array.into(), (pattern, block), true, 2)? == 1)
}

fn count(vm: &mut Vm, array: RArray, target: Option<Value>, block: Option<Block>) -> Result<usize> {
    enumerable::count(vm, array.into(), target, block)
}

fn total(vm: &mut Vm, array: RArray, initial: Option<Value>, block: Option<Block>) -> Result<Value> {
    let add = |total: i64, element: &Value| total.checked_add(element.as_fixnum()?);
    let start = initial.map_or(Some(0), Value::as_fixnum).filter(|_| block.is_none());
    match start.and_then(|start| array.as_slice(vm).iter().try_fold(start, add)) {
        Some(total) => Ok(vm.integer(total)),
        None => sum::of_items(vm, array.into(), initial, block),
    }
}

fn min(vm: &mut Vm, array: RArray, Nilable(count): Nilable<i64>, block: Option<Block>) -> Result<Value> {
    extreme(vm, array, count, block, Ordering::Less)
}

fn max(vm: &mut Vm, array: RArray, Nilable(count): Nilable<i64>, block: Option<Block>) -> Result<Value> {
    extreme(vm, array, count, block, Ordering::Greater)
}

/// The element, or the `count` elements, furthest in the direction `wanted`.
#[inline]
fn extreme(vm: &mut Vm, array: RArray, count: Option<i64>, block: Option<Block>, wanted: Ordering) -> Result<Value> {
    if count.is_none()
        && block.is_none()
        && array.as_slice(vm).iter().all(|element| element.is_fixnum())
        && vm.is_original(Sym::COMPARE)
    {
        let numbers = array.as_slice(vm).iter().filter_map(|element| element.as_fixnum());
        return Ok(if wanted.is_lt() { numbers.min() } else { numbers.max() }.map(Value::fixnum).into());
    }
    enumerable::extreme(vm, array.into(), count, block, wanted)
}

fn sort_in_place(vm: &mut Vm, Mut(array): Mut<RArray>, block: Option<Block>) -> Result<RArray> {
    let sorted = sort::sorted(vm, array, block)?;
    vm.check_frozen(array)?;
    array.replace(vm, sorted);
    Ok(array)
}

fn sort_in_place_by(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    vm.check_frozen(array)?;
    if array.len() > 1 {
        let sorted = enumerable::sort_by(vm, array.into(), block)?;
        vm.check_frozen(array)?;
        array.replace(vm, sorted);
    }
    Ok(array.into())
}
