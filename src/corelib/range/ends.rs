//! What follows from a Range's ends: its first, last, least and greatest members, and how many there are.

use std::cmp::Ordering;

use crate::corelib::enumerable;
use crate::corelib::support::items::Items;
use crate::corelib::support::sort;
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "first" => first,
    "last" => last,
    "size" => size,
    "count" => count,
    "min" => min,
    "max" => max,
};

fn to_count(vm: &mut Vm, count: Value, complaint: &str) -> Result<i64> {
    let count = vm.to_i64(count)?;
    if count < 0 { Err(vm.argument_error(complaint)) } else { Ok(count) }
}

fn first(vm: &mut Vm, range: RRange, count: Option<Value>) -> Result<Value> {
    if range.begin().is_nil() {
        return Err(vm.range_error("cannot get the first element of beginless range"));
    }
    let Some(count) = count else { return Ok(range.begin()) };
    let count = to_count(vm, count, "negative array size (or size too big)")?;
    match Items::of(vm, range.into()) {
        Some(Items::Integers(begin, end)) => {
            Items::Integers(begin, end.min(begin.saturating_add(count))).to_array(vm).map(Value::from)
        }
        _ => vm.call_primitive(primitive!("Enumerable.take"), &[range.into(), vm.integer(count)]),
    }
}

fn last(vm: &mut Vm, range: RRange, count: Option<Value>) -> Result<Value> {
    if range.end().is_nil() {
        return Err(vm.range_error("cannot get the last element of endless range"));
    }
    let Some(count) = count else { return Ok(range.end()) };
    let Some(Items::Integers(begin, end)) = Items::of_range(range) else {
        return vm.call_primitive(primitive!("Range.last_members"), &[range.into(), count]);
    };
    let count = to_count(vm, count, "negative array size")?;
    Items::Integers(begin.max(end.saturating_sub(count)), end).to_array(vm).map(Value::from)
}

fn size(vm: &mut Vm, range: RRange) -> Result<Value> {
    match Items::of_range(range).and_then(|items| i64::try_from(items.len()).ok()) {
        Some(size) => Ok(vm.integer(size)),
        None => vm.call_primitive(primitive!("Range.range_size"), &[range.into()]),
    }
}

fn count(vm: &mut Vm, range: RRange, target: Option<Value>, block: Option<Block>) -> Result<Value> {
    if target.is_none() && block.is_none() {
        if range.begin().is_nil() || range.end().is_nil() {
            return Ok(vm.float(f64::INFINITY));
        }
        if range.begin().is_integer() && range.end().is_integer() {
            return size(vm, range);
        }
    }
    enumerable::count_or_defer(vm, range.into(), target, block)
}

fn min(vm: &mut Vm, range: RRange, count: Option<Value>, block: Option<Block>) -> Result<Value> {
    let (begin, end) = (range.begin(), range.end());
    if begin.is_nil() {
        return Err(vm.range_error("cannot get the minimum of beginless range"));
    }
    match (count, block) {
        (_, Some(_)) if end.is_nil() => {
            Err(vm.range_error("cannot get the minimum of endless range with custom comparison method"))
        }
        (_, Some(_)) => enumerable::extreme_or_defer(vm, range.into(), count, block, Ordering::Less),
        (Some(_), None) => first(vm, range, count),
        (None, None) if end.is_nil() => Ok(begin),
        (None, None) => Ok(match sort::order(vm, begin, end)? {
            Ordering::Less => begin,
            Ordering::Equal if !range.is_exclusive() => begin,
            _ => Value::NIL,
        }),
    }
}

fn max(vm: &mut Vm, range: RRange, count: Option<Value>, block: Option<Block>) -> Result<Value> {
    let (begin, end) = (range.begin(), range.end());
    if end.is_nil() {
        return Err(vm.range_error("cannot get the maximum of endless range"));
    }
    if block.is_some() || (range.is_exclusive() && !vm.is_a(end, vm.classes.numeric)) {
        if begin.is_nil() {
            return Err(vm.range_error("cannot get the maximum of beginless range with custom comparison method"));
        }
        return enumerable::extreme_or_defer(vm, range.into(), count, block, Ordering::Greater);
    }
    if let Some(count) = count {
        return vm.call_primitive(primitive!("Range.greatest_members"), &[range.into(), count]);
    }
    match if begin.is_nil() { Ordering::Less } else { sort::order(vm, begin, end)? } {
        Ordering::Greater => Ok(Value::NIL),
        _ if !range.is_exclusive() => Ok(end),
        _ if !end.is_integer() => Err(vm.type_error("cannot exclude non Integer end value")),
        Ordering::Equal => Ok(Value::NIL),
        _ if !begin.is_integer() && !begin.is_nil() => {
            Err(vm.type_error("cannot exclude end value with non Integer begin value"))
        }
        _ => match end.as_fixnum() {
            Some(end) => Ok(vm.integer(end - 1)),
            None => vm.call_original(end, Sym::MINUS, &[Value::fixnum(1)]),
        },
    }
}
