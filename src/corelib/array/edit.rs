//! Adding, replacing and removing elements by position.

use std::ops::Range;

use super::access::{available, out_of_range_error, position};
use super::{ABSURD_SIZE, check_size};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "<<" => append,
    "push" | "append" => push,
    "pop" => pop,
    "shift" => shift,
    "unshift" | "prepend" => unshift,
    "[]=" => set_element,
    "insert" => insert,
    "concat" => concat,
    "replace" => replace,
    "clear" => clear,
    "delete_at" => delete_at,
    "slice!" => cut,
    "fill" => fill,
    "reverse" => reversed,
    "reverse!" => reverse,
    "rotate" => rotated,
    "rotate!" => rotate,
};

fn append(vm: &mut Vm, Mut(array): Mut<RArray>, value: Value) -> RArray {
    array.push(vm, value);
    array
}

fn push(vm: &mut Vm, Mut(array): Mut<RArray>, values: &[Value]) -> RArray {
    values.iter().for_each(|&value| array.push(vm, value));
    array
}

fn pop(vm: &mut Vm, Mut(array): Mut<RArray>, count: Option<i64>) -> Result<Value> {
    let Some(count) = count else { return Ok(array.pop(vm).into()) };
    let start = array.len() - available(vm, array, count)?;
    Ok(remove(vm, array, start..array.len()).into())
}

fn shift(vm: &mut Vm, Mut(array): Mut<RArray>, count: Option<i64>) -> Result<Value> {
    let Some(count) = count else { return Ok(array.shift(vm).into()) };
    let end = available(vm, array, count)?;
    Ok(remove(vm, array, 0..end).into())
}

fn unshift(vm: &mut Vm, Mut(array): Mut<RArray>, values: &[Value]) -> RArray {
    values.iter().rev().for_each(|&value| array.unshift(vm, value));
    array
}

/// Takes out the elements at these positions, which must exist.
fn remove(vm: &mut Vm, array: RArray, positions: Range<usize>) -> RArray {
    let removed = array.subarray(vm, positions.clone());
    close_up(vm, array, positions);
    removed
}

fn close_up(vm: &mut Vm, array: RArray, positions: Range<usize>) {
    if positions.start == 0 { array.drop_front(vm, positions.end) } else { array.splice(vm, positions, &[]) }
}

/// The position at which to write for `index`.
#[inline]
fn writable_position(vm: &mut Vm, array: RArray, index: i64) -> Result<usize> {
    match position(array, index) {
        None => Err(vm.index_error(format!("index {index} too small for array; minimum: -{}", array.len()))),
        Some(ABSURD_SIZE..) => Err(vm.index_error(format!("index {index} too big"))),
        Some(position) if position > array.len() => check_size(vm, position + 1).map(|()| position),
        Some(position) => Ok(position),
    }
}

/// Replaces up to `count` elements from `start`, filling any gap before it with nil.
fn splice(vm: &mut Vm, array: RArray, start: usize, count: usize, values: &[Value]) {
    if start > array.len() {
        array.resize(vm, start, Value::NIL);
    }
    array.splice(vm, start..start + count.min(array.len() - start), values);
}

fn set_element(
    vm: &mut Vm,
    Mut(array): Mut<RArray>,
    index: Value,
    second: Value,
    third: Option<Value>,
) -> Result<Value> {
    let (start, count, value) = match (third, index.cast::<RRange>()) {
        (Some(value), _) => (vm.to_i64(index)?, vm.to_i64(second)?, value),
        (_, Some(range)) => {
            let positions =
                vm.index_range(range)?.unclamped(array.len()).ok_or_else(|| out_of_range_error(vm, range))?;
            (positions.start as i64, positions.len() as i64, second)
        }
        _ => {
            let position = vm.to_i64(index).and_then(|index| writable_position(vm, array, index))?;
            array.set(vm, position, second);
            return Ok(second);
        }
    };
    let values = vm.try_convert::<RArray>(value, "to_ary")?;
    let count = usize::try_from(count).map_err(|_| vm.index_error(format!("negative length ({count})")))?;
    let start = writable_position(vm, array, start)?;
    match values {
        None => splice(vm, array, start, count, &[value]),
        Some(values) if values.is_empty() => splice(vm, array, start, count, &[]),
        Some(values) => vm.with_arguments(values, |vm, values| splice(vm, array, start, count, values)),
    }
    Ok(value)
}

fn insert(vm: &mut Vm, Mut(array): Mut<RArray>, index: i64, values: &[Value]) -> Result<RArray> {
    let places = array.len() as i64 + 1;
    if values.is_empty() {
        return Ok(array);
    }
    if index < -places {
        return Err(vm.index_error(format!("index {index} too small for array; minimum: -{places}")));
    }
    match writable_position(vm, array, if index < 0 { index + places } else { index })? {
        0 => _ = unshift(vm, Mut(array), values),
        start => splice(vm, array, start, 0, values),
    }
    Ok(array)
}

fn concat(vm: &mut Vm, Mut(array): Mut<RArray>, others: &[Value]) -> Result<RArray> {
    let added = if let &[only] = others {
        vm.to_array(only)?
    } else {
        let all = vm.new_array();
        others.iter().try_for_each(|&other| super::append_converted(vm, all, other))?;
        all
    };
    check_size(vm, added.len())?;
    array.concat(vm, added);
    Ok(array)
}

pub fn replace(vm: &mut Vm, Mut(array): Mut<RArray>, other: RArray) -> RArray {
    array.replace_sharing(vm, other);
    array
}

fn clear(vm: &mut Vm, Mut(array): Mut<RArray>) -> RArray {
    array.clear(vm);
    array
}

fn delete_at(vm: &mut Vm, array: RArray, index: i64) -> Result<Value> {
    vm.check_frozen(array)?;
    let Some(position) = position(array, index).filter(|&position| position < array.len()) else {
        return Ok(Value::NIL);
    };
    let removed = array.at(position);
    close_up(vm, array, position..position + 1);
    Ok(removed)
}

fn cut(vm: &mut Vm, Mut(array): Mut<RArray>, index: Value, count: Option<Value>) -> Result<Value> {
    let positions = match (count, index.cast::<RRange>()) {
        (Some(count), _) => IndexRange::counted(vm.to_i64(index)?, vm.to_i64(count)?, array.len()),
        (_, Some(range)) => vm.index_range(range)?.within(array.len()),
        _ => return vm.to_i64(index).and_then(|index| delete_at(vm, array, index)),
    };
    Ok(positions.map(|positions| remove(vm, array, positions)).into())
}

fn fill(vm: &mut Vm, array: RArray, arguments: &[Value], block: Option<Block>) -> Result<RArray> {
    let least = usize::from(block.is_none());
    let Some((filler, place)) = arguments.split_at_checked(least).filter(|parts| parts.1.len() <= 2) else {
        return Err(vm.arity_error(arguments.len(), least, Some(least + 2)));
    };
    let positions = positions_to_fill(vm, array, place)?;
    vm.check_frozen(array)?;
    if positions.is_empty() {
        return Ok(array);
    }
    if positions.end > ABSURD_SIZE {
        return Err(vm.argument_error("argument too big"));
    }
    check_size(vm, positions.end)?;
    array.resize(vm, array.len().max(positions.end), Value::NIL);
    let Some(block) = block else {
        array.as_mut_slice(vm)[positions].fill(filler[0]);
        return Ok(array);
    };
    for position in positions {
        let value = vm.call_block(block, &[Value::fixnum(position as i64)])?;
        vm.check_frozen(array)?;
        if !array.try_set(vm, position, value) {
            break;
        }
    }
    Ok(array)
}

fn positions_to_fill(vm: &mut Vm, array: RArray, place: &[Value]) -> Result<Range<usize>> {
    if let &[only] = place
        && let Some(range) = only.cast::<RRange>()
    {
        return vm.index_range(range)?.unclamped(array.len()).ok_or_else(|| out_of_range_error(vm, range));
    }
    let mut number =
        |at: usize| place.get(at).and_then(|value| value.non_nil()).map(|value| vm.to_i64(value)).transpose();
    let (start, count) = (number(0)?, number(1)?);
    let start = position(array, start.unwrap_or(0)).unwrap_or(0);
    Ok(start..count.map_or(array.len(), |count| start + count.max(0) as usize))
}

fn reversed(vm: &mut Vm, array: RArray) -> RArray {
    reverse(vm, Mut(array.duplicate(vm)))
}

fn reverse(vm: &mut Vm, Mut(array): Mut<RArray>) -> RArray {
    array.as_mut_slice(vm).reverse();
    array
}

fn rotated(vm: &mut Vm, array: RArray, count: Option<i64>) -> RArray {
    rotate(vm, Mut(array.duplicate(vm)), count)
}

fn rotate(vm: &mut Vm, Mut(array): Mut<RArray>, count: Option<i64>) -> RArray {
    let count = count.unwrap_or(1).checked_rem_euclid(array.len() as i64).unwrap_or(0);
    array.as_mut_slice(vm).rotate_left(count as usize);
    array
}
