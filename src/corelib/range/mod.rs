//! Range: its ends, and the short ways for Integers. Other kinds of end are handled in `lib/core/range.rb`.

mod ends;

use std::cmp::Ordering;

use crate::corelib::enumerable;
use crate::corelib::support::collections::block_or_enumerator;
use crate::corelib::support::items::Items;
use crate::corelib::support::structural::{Equality, hash_in_order};
use crate::corelib::support::{bisect, sort};
use crate::eval::prelude::*;

pub fn install(vm: &Vm) {
    let class = vm.classes.range;
    vm.define_private_methods(class, methods! { "initialize" => initialize, "initialize_copy" => initialize_copy });
    vm.define_methods(class, METHODS);
    vm.define_methods(class, ends::METHODS);
    vm.define_primitives(primitives! { "Range":
        "range_covers?" => covers_directly,
        "reaches?" => |vm: &mut Vm, _: Value, value: Value, range: RRange| reaches(vm, value, range),
        "partial_order" => |vm: &mut Vm, _: Value, left: Value, right: Value| partial_order(vm, left, right),
        "allocate_sequence" => |vm: &mut Vm, _: Value, class: Class| vm.allocate(class),
        "bisect_floats" => bisect_floats,
        "bisect_direction" => |vm: &mut Vm, _: Value, answer: Value| bisect::direction(vm, answer),
    });
}

const METHODS: &[Row] = methods! {
    "begin" => begin,
    "end" => end,
    "exclude_end?" => is_exclusive,
    "==" => equals,
    "eql?" => is_eql,
    "hash" => hash,
    "===" => covers_value,
    "cover?" => covers,
    "include?" | "member?" => includes,
    "overlap?" => overlaps,
    "each" => each,
    "step" => step,
    "to_a" | "entries" => to_a,
    "bsearch" => bisect,
};

fn initialize(vm: &mut Vm, Mut(range): Mut<RRange>, begin: Value, end: Value, exclusive: Option<bool>) -> Result<()> {
    if range.is_initialized() {
        return Err(vm.name_error("'initialize' called twice", Sym::INITIALIZE.into(), range.into()));
    }
    vm.checked_range(begin, end, false)?;
    range.initialize(begin, end, exclusive == Some(true));
    if vm.class_of(range.into()) == vm.classes.range {
        range.value().frozen();
    }
    Ok(())
}

fn initialize_copy(_vm: &mut Vm, Mut(range): Mut<RRange>, other: RRange) -> RRange {
    range.initialize(other.begin(), other.end(), other.is_exclusive());
    range
}

fn begin(_vm: &mut Vm, range: RRange) -> Value {
    range.begin()
}

fn end(_vm: &mut Vm, range: RRange) -> Value {
    range.end()
}

fn is_exclusive(_vm: &mut Vm, range: RRange) -> bool {
    range.is_exclusive()
}

fn matches(vm: &mut Vm, range: RRange, other: Value, equality: Equality) -> Result<bool> {
    let Some(other) = other.cast::<RRange>().filter(|other| other.is_exclusive() == range.is_exclusive()) else {
        return Ok(false);
    };
    let ends = [(range.begin(), other.begin()), (range.end(), other.end())];
    equality.of_parts(vm, (range.into(), other.into()), ends.into_iter())
}

fn equals(vm: &mut Vm, range: RRange, other: Value) -> Result<bool> {
    matches(vm, range, other, Equality::Equal)
}

fn is_eql(vm: &mut Vm, range: RRange, other: Value) -> Result<bool> {
    matches(vm, range, other, Equality::Eql)
}

fn hash(vm: &mut Vm, range: RRange) -> Result<i64> {
    hash_in_order(vm, range.into(), !u64::from(range.is_exclusive()), [range.begin(), range.end()].into_iter())
}

/// `left <=> right`, or None if they can't be compared.
#[inline]
fn partial_order(vm: &mut Vm, left: Value, right: Value) -> Result<Option<Ordering>> {
    if let Some(order) = sort::obvious_order(vm, left, right) {
        return Ok(Some(order));
    }
    vm.call(left, Sym::COMPARE, &[right])?.non_nil().map(|answer| vm.to_ordering(answer, left, right)).transpose()
}

fn covers_value(vm: &mut Vm, range: RRange, value: Value) -> Result<bool> {
    if let (Some(Items::Integers(begin, end)), Some(number)) = (Items::of_range(range), value.as_fixnum()) {
        return Ok((begin..end).contains(&number));
    }
    let is_below_end = |order: Ordering| order.is_lt() || (order.is_eq() && !range.is_exclusive());
    Ok((range.begin().is_nil() || partial_order(vm, range.begin(), value)?.is_some_and(Ordering::is_le))
        && (range.end().is_nil() || partial_order(vm, value, range.end())?.is_some_and(is_below_end)))
}

fn covers_directly(vm: &mut Vm, _: Value, range: RRange, value: Value) -> Result<bool> {
    covers_value(vm, range, value)
}

fn covers(vm: &mut Vm, range: RRange, value: Value) -> Result<bool> {
    if let Some(other) = value.cast::<RRange>() {
        if let (Some(Items::Integers(begin, end)), Some(Items::Integers(inner_begin, inner_end))) =
            (Items::of_range(range), Items::of_range(other))
        {
            return Ok(begin <= inner_begin && inner_begin < inner_end && inner_end <= end);
        }
        return Ok(vm.call_primitive(primitive!("Range.range_covers_range?"), &[range.into(), value])?.is_truthy());
    }
    covers_value(vm, range, value)
}

fn includes(vm: &mut Vm, range: RRange, value: Value) -> Result<bool> {
    if range.begin().is_fixnum() || range.begin().is_float() {
        return covers_value(vm, range, value);
    }
    Ok(vm.call_primitive(primitive!("Range.range_includes?"), &[range.into(), value])?.is_truthy())
}

/// Whether `range` ends no earlier than `value`, which is nil for the start of a beginless Range.
fn reaches(vm: &mut Vm, value: Value, range: RRange) -> Result<bool> {
    if value.is_nil() || range.end().is_nil() {
        return Ok(true);
    }
    let order = partial_order(vm, value, range.end())?;
    Ok(order.is_some_and(|order| order.is_lt() || (order.is_eq() && !range.is_exclusive())))
}

fn overlaps(vm: &mut Vm, range: RRange, other: Value) -> Result<bool> {
    let Some(other) = other.cast::<RRange>() else { return Err(vm.wrong_type_error(other, "Range")) };
    for (starting, ending) in [(range, other), (other, range), (range, range), (other, other)] {
        if !reaches(vm, starting.begin(), ending)? {
            return Ok(false);
        }
    }
    let is_beginless = range.begin().is_nil() || other.begin().is_nil();
    let (mine, theirs) = if is_beginless { (range.end(), other.end()) } else { (range.begin(), other.begin()) };
    Ok(mine.is_nil() || theirs.is_nil() || partial_order(vm, mine, theirs)?.is_some())
}

fn bisect(vm: &mut Vm, range: RRange, block: Option<Block>) -> Result<Value> {
    let (Some(Items::Integers(begin, end)), Some(block)) = (Items::of_range(range), block) else {
        return vm.call_primitive_with(primitive!("Range.range_bsearch"), &[range.into()], Call::with(block));
    };
    Ok(bisect::search(vm, (begin, end - 1), block, |_, number| Value::fixnum(number))?.map(Value::fixnum).into())
}

/// Floats are in the same order as their bits, so it is those that are searched.
fn bisect_floats(vm: &mut Vm, _: Value, low: f64, high: f64, exclusive: bool, block: Block) -> Result<Option<Value>> {
    let rank_of = |number: f64| number.abs().to_bits() as i64 * if number < 0.0 { -1 } else { 1 };
    let number_at = |vm: &Vm, rank: i64| vm.float(f64::from_bits(rank.unsigned_abs()).copysign(rank.signum() as f64));
    let ranks = (rank_of(low), rank_of(high) - i64::from(exclusive));
    Ok(bisect::search(vm, ranks, block, number_at)?.map(|rank| number_at(vm, rank)))
}

fn each(vm: &mut Vm, range: RRange, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block);
    if let (Some(mut number), Value::NIL) = (range.begin().as_fixnum(), range.end()) {
        // It would take centuries to count from the largest Fixnum to the end of an i64.
        loop {
            vm.call_block(block, &[vm.integer(number)])?;
            number += 1;
        }
    }
    let Some(Items::Integers(begin, end)) = Items::of_range(range) else {
        return vm.call_primitive_with(primitive!("Range.range_each"), &[range.into()], Call::with(Some(block)));
    };
    vm.call_block_for_each(block, (begin..end).map(Value::fixnum))?;
    Ok(range.into())
}

fn step(vm: &mut Vm, range: RRange, given: Option<Value>, block: Option<Block>) -> Result<Value> {
    let (Some(Items::Integers(begin, end)), Some(stride @ 1..), Some(block)) =
        (Items::of_range(range), given.and_then(Value::as_fixnum), block)
    else {
        let arguments = [range.into(), vm.sym("step").into(), vm.new_array_from(given.as_slice()).into()];
        return vm.call_primitive_with(primitive!("Range.range_step"), &arguments, Call::with(block));
    };
    for number in (begin..end).step_by(stride as usize) {
        vm.call_block(block, &[Value::fixnum(number)])?;
    }
    Ok(range.into())
}

fn to_a(vm: &mut Vm, range: RRange) -> Result<Value> {
    match Items::of(vm, range.into()) {
        Some(items) => items.to_array(vm).map(Value::from),
        None if range.end().is_nil() => Err(vm.range_error("cannot convert endless range to an array")),
        None => enumerable::defer(vm, range.into(), &[], None),
    }
}
