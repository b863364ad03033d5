//! Reading elements and slices, and searching for them.

use super::{check_size, to_count};
use crate::corelib::support::bisect;
use crate::corelib::support::collections::{
    accepts, block_or_enumerator, dig_into, fetch_fallback, warn_of_superseded, warn_of_unused,
};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "[]" | "slice" => element,
    "at" => at,
    "dig" => dig,
    "fetch" => fetch,
    "values_at" => values_at,
    "first" => first,
    "last" => last,
    "take" => take,
    "drop" => drop,
    "include?" => includes,
    "index" | "find_index" => index,
    "rindex" => rindex,
    "assoc" => find_row::<0>,
    "rassoc" => find_row::<1>,
    "bsearch" => bisect::<true>,
    "bsearch_index" => bisect::<false>,
};

/// The position that `index` means, which may be past the end. None if it is before the start.
#[inline(always)]
pub fn position(array: RArray, index: i64) -> Option<usize> {
    usize::try_from(if index < 0 { index + array.len() as i64 } else { index }).ok()
}

#[cold]
pub fn out_of_range_error(vm: &mut Vm, range: RRange) -> Unwind {
    vm.inspect_text(range.into()).map_or_else(|unwind| unwind, |shown| vm.range_error(format!("{shown} out of range")))
}

fn element(vm: &mut Vm, array: RArray, index: Value, count: Option<Value>) -> Result<Value> {
    let positions = match (count, index.cast::<RRange>()) {
        (Some(count), _) => IndexRange::counted(vm.to_i64(index)?, vm.to_i64(count)?, array.len()),
        (_, Some(range)) => vm.index_range(range)?.within(array.len()),
        _ if let Some(step) = vm.variable(index, "step") => {
            return stepped_slice(vm, array, index, step).map(Value::from);
        }
        _ => return vm.to_i64(index).map(|index| at(vm, array, index)),
    };
    Ok(positions.map(|positions| array.subarray(vm, positions)).into())
}

fn at(_vm: &mut Vm, array: RArray, index: i64) -> Value {
    position(array, index).map_or(Value::NIL, |position| array.at(position))
}

fn dig(vm: &mut Vm, array: RArray, index: i64, keys: &[Value]) -> Result<Value> {
    let value = at(vm, array, index);
    dig_into(vm, value, keys)
}

fn fetch(vm: &mut Vm, array: RArray, given: Value, default: Option<Value>, block: Option<Block>) -> Result<Value> {
    warn_of_superseded(vm, default, block)?;
    let index = vm.to_i64(given)?;
    if let Some(value) = position(array, index).and_then(|position| array.get(position)) {
        return Ok(value);
    }
    let len = array.len() as i64;
    fetch_fallback(vm, given, default, block)?
        .ok_or_else(|| vm.index_error(format!("index {index} outside of array bounds: {}...{len}", -len)))
}

fn values_at(vm: &mut Vm, array: RArray, selectors: &[Value]) -> Result<RArray> {
    let values = vm.new_array_with_capacity(selectors.len());
    for &selector in selectors {
        let Some(range) = selector.cast::<RRange>() else {
            let value = vm.to_i64(selector).map(|index| at(vm, array, index))?;
            values.push(vm, value);
            continue;
        };
        let positions = vm.index_range(range)?.unclamped(array.len()).ok_or_else(|| out_of_range_error(vm, range))?;
        check_size(vm, values.len().saturating_add(positions.len()))?;
        positions.for_each(|position| values.push(vm, array.at(position)));
    }
    Ok(values)
}

/// How many elements `first(count)` and its kin take.
pub fn available(vm: &Vm, array: RArray, count: i64) -> Result<usize> {
    Ok(to_count(vm, count, "negative array size")?.min(array.len()))
}

fn first(vm: &mut Vm, array: RArray, count: Option<i64>) -> Result<Value> {
    let Some(count) = count else { return Ok(array.at(0)) };
    Ok(array.subarray(vm, 0..available(vm, array, count)?).into())
}

fn last(vm: &mut Vm, array: RArray, count: Option<i64>) -> Result<Value> {
    let Some(count) = count else { return Ok(array.last().into()) };
    Ok(array.subarray(vm, array.len() - available(vm, array, count)?..array.len()).into())
}

fn take(vm: &mut Vm, array: RArray, count: i64) -> Result<RArray> {
    Ok(array.subarray(vm, 0..to_count(vm, count, "attempt to take negative size")?.min(array.len())))
}

fn drop(vm: &mut Vm, array: RArray, count: i64) -> Result<RArray> {
    Ok(array.subarray(vm, to_count(vm, count, "attempt to drop negative size")?.min(array.len())..array.len()))
}

/// The position of the first element that is `==` to `target`.
fn position_of(vm: &mut Vm, array: RArray, target: Value) -> Result<Option<usize>> {
    // Among Fixnums, Symbols, nil, true and false, only the same word is equal.
    let is_word = |value: Value| !value.is_heap() && !value.is_flonum();
    let start = if is_word(target) && vm.is_original(Sym::EQUAL) {
        array.as_slice(vm).iter().take_while(|&&element| element != target && is_word(element)).count()
    } else {
        0
    };
    for (position, element) in (start..).map_while(|position| Some((position, array.get(position)?))) {
        if vm.equal(element, target)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

fn includes(vm: &mut Vm, array: RArray, target: Value) -> Result<bool> {
    Ok(position_of(vm, array, target)?.is_some())
}

fn index(vm: &mut Vm, array: RArray, target: Option<Value>, block: Option<Block>) -> Result<Value> {
    if let Some(target) = target {
        warn_of_unused(vm, block)?;
        return Ok(position_of(vm, array, target)?.map(|position| Value::fixnum(position as i64)).into());
    }
    let block = block_or_enumerator!(vm, block, None);
    for (element, index) in array.iter().zip(0..) {
        if accepts(vm, block, &[element])? {
            return Ok(Value::fixnum(index));
        }
    }
    Ok(Value::NIL)
}

/// Positions and elements from the end. If the Array shrinks meanwhile, it goes on from the new end.
pub fn backwards(array: RArray) -> impl Iterator<Item = (usize, Value)> {
    let mut position = array.len();
    std::iter::from_fn(move || {
        position = position.min(array.len()).checked_sub(1)?;
        Some((position, array.at(position)))
    })
}

fn rindex(vm: &mut Vm, array: RArray, target: Option<Value>, block: Option<Block>) -> Result<Value> {
    warn_of_unused(vm, target.and(block))?;
    if target.is_none() && block.is_none() {
        return vm.enumerator(&[], None);
    }
    for (position, element) in backwards(array) {
        let found = match (target, block) {
            (None, Some(block)) => accepts(vm, block, &[element])?,
            _ => vm.equal(element, target.into())?,
        };
        if found {
            return Ok(Value::fixnum(position as i64));
        }
    }
    Ok(Value::NIL)
}

fn find_row<const COLUMN: usize>(vm: &mut Vm, rows: RArray, target: Value) -> Result<Option<RArray>> {
    for row in rows.iter() {
        if let Some(row) = vm.try_convert::<RArray>(row, "to_ary")?
            && let Some(cell) = row.get(COLUMN)
            && vm.equal(cell, target)?
        {
            return Ok(Some(row));
        }
    }
    Ok(None)
}

fn bisect<const GIVES_ELEMENT: bool>(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<Value> {
    let block = block_or_enumerator!(vm, block, None);
    let found = bisect::search(vm, (0, array.len() as i64 - 1), block, |_, index| array.at(index as usize))?;
    Ok(found.map(|index| if GIVES_ELEMENT { array.at(index as usize) } else { Value::fixnum(index) }).into())
}

/// `array[(1..).step(2)]`. A negative step goes back from the sequence's beginning.
#[inline(never)]
fn stepped_slice(vm: &mut Vm, array: RArray, sequence: Value, step: Value) -> Result<Option<RArray>> {
    let step = vm.to_i64(step)?;
    let mut bound =
        |name| vm.variable(sequence, name).and_then(Value::non_nil).map(|value| vm.to_i64(value)).transpose();
    let (begin, end) = (bound("begin")?, bound("end")?);
    let exclusive = end.is_some() && vm.variable(sequence, "exclusive").is_some_and(Value::is_truthy);
    let (begin, end, exclusive) = match step {
        ..0 => (end.map(|end| end.saturating_add(exclusive.into())), begin, false),
        _ => (begin, end, exclusive),
    };
    let range = IndexRange { begin: begin.unwrap_or(0), end: end.unwrap_or(-1), exclusive };
    let stride = step.unsigned_abs().max(1) as usize;
    let positions = range.within(array.len());
    if stride > 1 && (positions.is_none() || range.unclamped(array.len()).is_some_and(|all| all.len() > array.len())) {
        let shown = vm.inspect_text(sequence)?;
        return Err(vm.range_error(format!("{shown} out of range")));
    }
    Ok(positions.map(|positions| {
        let span = &array.as_slice(vm)[positions];
        let count = span.len().div_ceil(stride);
        if step < 0 {
            vm.tabulate_array(count, |index| span[span.len() - 1 - index * stride])
        } else {
            vm.tabulate_array(count, |index| span[index * stride])
        }
    }))
}
