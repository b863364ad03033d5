//! Finding, counting and matching the items of a collection.

use std::cmp::Ordering;

use super::{defer, walkable, with_keys};
use crate::corelib::support::collections::warn_of_unused;
use crate::corelib::support::items::{Item, Items};
use crate::corelib::support::sort;
use crate::eval::prelude::*;

fn to_size(vm: &Vm, count: i64) -> Result<usize> {
    usize::try_from(count).map_err(|_| vm.argument_error(format!("negative size ({count})")))
}

/// The `count` items whose keys are furthest in the direction `wanted`.
pub fn extremes_by(vm: &mut Vm, items: Items, count: i64, block: Block, wanted: Ordering) -> Result<RArray> {
    let count = to_size(vm, count)?;
    let keyed = with_keys(vm, items, block)?;
    sort::extremes(vm, keyed, count, None, wanted)
}

/// The item, or the `count` items, furthest in the direction `wanted`.
pub fn extreme(vm: &mut Vm, items: Items, count: Option<i64>, block: Option<Block>, wanted: Ordering) -> Result<Value> {
    if let Some(count) = count {
        let count = to_size(vm, count)?;
        let all = if let Items::Elements(array) = items { array } else { items.to_array(vm)? };
        return sort::extremes(vm, (all, all), count, block, wanted).map(Value::from);
    }
    let mut best = None;
    items.each(vm, |vm, item| {
        let value = item.value(vm);
        if best.map_or(Ok(wanted), |best| sort::order_by(vm, block, value, best))? == wanted {
            best = Some(value);
        }
        Ok(())
    })?;
    Ok(best.into())
}

pub fn extreme_or_defer(
    vm: &mut Vm,
    this: Value,
    count: Option<Value>,
    block: Option<Block>,
    wanted: Ordering,
) -> Result<Value> {
    let Some(items) = walkable(vm, this) else { return defer(vm, this, count.as_slice(), block) };
    let count = count.and_then(Value::non_nil).map(|count| vm.to_i64(count)).transpose()?;
    extreme(vm, items, count, block, wanted)
}

/// The item whose key is furthest in the direction `wanted`.
pub fn extreme_by(
    vm: &mut Vm,
    items: Items,
    count: Option<Value>,
    block: Option<Block>,
    wanted: Ordering,
) -> Result<Option<Value>> {
    let Some(block) = block else { return Ok(None) };
    if let Some(count) = count.and_then(Value::non_nil) {
        let count = vm.to_i64(count)?;
        return Ok(Some(extremes_by(vm, items, count, block, wanted)?.into()));
    }
    let mut best: Option<(Value, Item)> = None;
    items.each(vm, |vm, item| {
        let key = item.yield_to(vm, block)?;
        if best.map_or(Ok(wanted), |best| sort::order(vm, key, best.0))? == wanted {
            best = Some((key, item));
        }
        Ok(())
    })?;
    Ok(Some(best.map(|best| best.1.value(vm)).into()))
}

pub fn find(vm: &mut Vm, items: Items, if_none: Option<Value>, block: Block) -> Result<Value> {
    let found = items.find_map(vm, |vm, item| Ok(item.yield_to(vm, block)?.is_truthy().then(|| item.value(vm))))?;
    match (found, if_none.and_then(Value::non_nil)) {
        (None, Some(if_none)) => vm.call(if_none, Sym::CALL, &[]),
        _ => Ok(found.into()),
    }
}

/// Counts the items whose truth, by the pattern or else the block, is `wanted`. It stops at `enough`.
pub fn count_matches(
    vm: &mut Vm,
    items: Items,
    (pattern, block): (Option<Value>, Option<Block>),
    wanted: bool,
    enough: usize,
) -> Result<usize> {
    warn_of_unused(vm, pattern.and(block))?;
    if let (Items::Elements(array), None, None) = (items, pattern, block) {
        let mut elements = array.as_slice(vm).iter();
        let finds_another = |_: &usize| elements.any(|element| element.is_truthy() == wanted);
        return Ok((0..enough).take_while(finds_another).count());
    }
    let mut count = 0;
    items.find_map(vm, |vm, item| {
        let truth = match pattern {
            Some(pattern) => item.through(vm, None).and_then(|value| vm.case_equal(pattern, value))?,
            None => item.through(vm, block)?.is_truthy(),
        };
        count += usize::from(truth == wanted);
        Ok((count == enough).then_some(()))
    })?;
    Ok(count)
}

pub fn any(vm: &mut Vm, items: Items, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    Ok(count_matches(vm, items, (pattern, block), true, 1)? == 1)
}

pub fn all(vm: &mut Vm, items: Items, pattern: Option<Value>, block: Option<Block>) -> Result<bool> {
    Ok(count_matches(vm, items, (pattern, block), false, 1)? == 0)
}

pub fn count(vm: &mut Vm, items: Items, target: Option<Value>, block: Option<Block>) -> Result<usize> {
    let Some(target) = target else {
        return block.map_or(Ok(items.len()), |_| count_matches(vm, items, (None, block), true, usize::MAX));
    };
    warn_of_unused(vm, block)?;
    let mut count = 0;
    items.each(vm, |vm, item| {
        let value = item.through(vm, None)?;
        count += usize::from(vm.equal(value, target)?);
        Ok(())
    })?;
    Ok(count)
}

pub fn count_or_defer(vm: &mut Vm, this: Value, target: Option<Value>, block: Option<Block>) -> Result<Value> {
    match walkable(vm, this) {
        Some(items) => count(vm, items, target, block).map(|count| vm.integer(count as i64)),
        None => defer(vm, this, target.as_slice(), block),
    }
}

pub fn first(vm: &mut Vm, items: Items, count: Option<Value>, _block: Option<Block>) -> Result<Option<Value>> {
    if count.is_some() {
        return Ok(None);
    }
    Ok(Some(items.find_map(vm, |vm, item| Ok(Some(item.value(vm))))?.into()))
}

pub fn grep<const WANTED: bool>(vm: &mut Vm, this: Value, pattern: Value, block: Option<Block>) -> Result<Value> {
    let is_regexp = vm.is_a(pattern, vm.classes.regexp);
    // A Regexp's match must be seen by the block as `$~`, and by nothing else.
    let is_easy = !is_regexp || (block.is_none() && vm.runs_builtin(pattern, Sym::CASE_EQUAL));
    let Some(items) = walkable(vm, this).filter(|_| is_easy) else { return defer(vm, this, &[pattern], block) };
    let test = vm.find_original(vm.classes.regexp, vm.sym("match?")).filter(|_| is_regexp);
    let results = vm.new_array();
    items.each(vm, |vm, item| {
        let value = item.through(vm, None)?;
        let matches = match test {
            Some(test) if value.is::<Sym>() => vm.invoke(test, pattern, &[value], Call::PLAIN)?.is_truthy(),
            Some(test) => match vm.try_convert::<RString>(value, "to_str")? {
                Some(text) => vm.invoke(test, pattern, &[text.into()], Call::PLAIN)?.is_truthy(),
                None => false,
            },
            None => vm.case_equal(pattern, value)?,
        };
        if matches == WANTED {
            let result = block.map_or(Ok(value), |block| vm.call_block(block, &[value]))?;
            results.push(vm, result);
        }
        Ok(())
    })?;
    Ok(results.into())
}
