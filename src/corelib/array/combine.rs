//! Making an Array from several, and treating Arrays as sets.

use super::iterate::retain;
use super::{ABSURD_SIZE, check_size, nested, to_count};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "+" => plus,
    "*" => times,
    "zip" => zip,
    "transpose" => transpose,
    "-" => minus,
    "difference" => |vm: &mut Vm, array: RArray, others: &[Value]| with_each(vm, array, others, minus),
    "&" => intersection,
    "intersection" => |vm: &mut Vm, array: RArray, others: &[Value]| with_each(vm, array, others, intersection),
    "|" => or,
    "union" => union,
    "intersect?" => intersects,
    "uniq" => unique,
    "uniq!" => make_unique,
};

/// Up to this many values, comparing with each is faster than hashing.
const FEW: usize = 16;
/// A table starts with room for at most this many, since most of the values may turn out to be alike.
const PRESIZED: usize = 1024;

/// Values that differ by `eql?`.
#[derive(Clone, Copy)]
enum Distinct {
    Listed(RArray),
    Hashed(RHash),
}

impl Distinct {
    fn expecting(space: &Space, count: usize) -> Distinct {
        if count <= FEW {
            Distinct::Listed(space.new_array())
        } else {
            Distinct::Hashed(space.new_hash_with_capacity(count.min(PRESIZED)))
        }
    }

    /// The elements of `array`, to be asked `questions` times.
    fn of(vm: &mut Vm, array: RArray, questions: usize) -> Result<Distinct> {
        if array.len() <= FEW || questions <= 2 {
            return Ok(Distinct::Listed(array));
        }
        let all = Distinct::Hashed(vm.new_hash_with_capacity(array.len()));
        array.iter().try_for_each(|element| all.add(vm, element).map(drop))?;
        Ok(all)
    }

    fn contains(self, vm: &mut Vm, value: Value) -> Result<bool> {
        match self {
            Distinct::Hashed(hash) => Ok(vm.hash_get(hash, value)?.is_some()),
            Distinct::Listed(list) if !value.is_heap() => Ok(list.as_slice(vm).contains(&value)),
            Distinct::Listed(list) => {
                for known in list.iter() {
                    if vm.eql(value, known)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// Returns whether it is new.
    fn add(self, vm: &mut Vm, value: Value) -> Result<bool> {
        vm.check_stop()?;
        match self {
            Distinct::Listed(_) if self.contains(vm, value)? => return Ok(false),
            Distinct::Listed(list) => list.push(vm, value),
            Distinct::Hashed(hash) => match vm.probe(hash, value)? {
                probe if probe.found.is_some() => return Ok(false),
                probe => hash.store(vm, probe, value, Value::TRUE),
            },
        }
        Ok(true)
    }
}

/// A new Array of the elements that `keeps` accepts.
fn filtered(vm: &mut Vm, array: RArray, mut keeps: impl FnMut(&mut Vm, Value) -> Result<bool>) -> Result<RArray> {
    let kept = vm.new_array();
    for element in array.iter() {
        if keeps(vm, element)? {
            kept.push(vm, element);
        }
        vm.check_stop()?;
    }
    Ok(kept)
}

fn plus(vm: &mut Vm, array: RArray, other: RArray) -> Result<RArray> {
    check_size(vm, array.len() + other.len())?;
    let both = vm.new_array_with_capacity(array.len() + other.len());
    both.concat(vm, array);
    both.concat(vm, other);
    Ok(both)
}

fn times(vm: &mut Vm, array: RArray, factor: Value) -> Result<Value> {
    if !factor.is_fixnum()
        && let Some(separator) = vm.try_convert::<RString>(factor, "to_str")?
    {
        return nested::joined(vm, array, Some(separator)).map(Value::from);
    }
    let count = vm.to_i64(factor).and_then(|count| to_count(vm, count, "negative argument"))?;
    let len = array.len().saturating_mul(count);
    if len > ABSURD_SIZE {
        return Err(vm.argument_error("argument too big"));
    }
    check_size(vm, len)?;
    let repeated = vm.new_array_with_capacity(len);
    match array.len() {
        0 => {}
        1 => repeated.resize(vm, len, array.at(0)),
        _ => (0..count).for_each(|_| repeated.concat(vm, array)),
    }
    Ok(repeated.into())
}

fn zip(vm: &mut Vm, array: RArray, others: &[Value], block: Option<Block>) -> Result<Option<RArray>> {
    let columns = vm.new_array_from(&[array.into()]).hidden();
    for &other in others {
        let column = match vm.try_convert::<RArray>(other, "to_ary")? {
            Some(column) => column.into(),
            None => {
                vm.call_primitive(primitive!("Enumerable.take_for_zip"), &[other, Value::fixnum(array.len() as i64)])?
            }
        };
        columns.push(vm, column);
    }
    let rows = block.is_none().then(|| vm.new_array_with_capacity(array.len()));
    for (position, _) in array.iter().enumerate() {
        let row = vm.new_array_with_capacity(columns.len());
        columns.iter().filter_map(Value::cast::<RArray>).for_each(|column| row.push(vm, column.at(position)));
        match (rows, block) {
            (Some(rows), _) => rows.push(vm, row),
            (_, Some(block)) => _ = vm.call_block(block, &[row.into()])?,
            _ => {}
        }
        vm.poll()?;
    }
    Ok(rows)
}

fn transpose(vm: &mut Vm, array: RArray) -> Result<RArray> {
    let columns = vm.new_array();
    for (position, row) in array.iter().enumerate() {
        let row = vm.to_array(row)?;
        if position == 0 {
            check_size(vm, row.len().saturating_mul(array.len()))?;
            (0..row.len()).for_each(|_| columns.push(vm, vm.new_array_with_capacity(array.len())));
        } else if row.len() != columns.len() {
            return Err(vm.index_error(format!("element size differs ({} should be {})", row.len(), columns.len())));
        }
        columns
            .iter()
            .filter_map(Value::cast::<RArray>)
            .zip(row.iter())
            .for_each(|(column, cell)| column.push(vm, cell));
    }
    Ok(columns)
}

fn minus(vm: &mut Vm, array: RArray, other: RArray) -> Result<RArray> {
    let unwanted = Distinct::of(vm, other, array.len())?;
    filtered(vm, array, |vm, element| Ok(!unwanted.contains(vm, element)?))
}

fn intersection(vm: &mut Vm, array: RArray, other: RArray) -> Result<RArray> {
    let (wanted, seen) = (Distinct::of(vm, other, array.len())?, Distinct::expecting(vm, array.len().min(other.len())));
    filtered(vm, array, |vm, element| Ok(wanted.contains(vm, element)? && seen.add(vm, element)?))
}

/// Applies `operation` to what the last one gave and each of `others` in turn.
fn with_each(
    vm: &mut Vm,
    array: RArray,
    others: &[Value],
    operation: fn(&mut Vm, RArray, RArray) -> Result<RArray>,
) -> Result<RArray> {
    if others.is_empty() {
        return Ok(array.share(vm));
    }
    others.iter().try_fold(array, |result, &other| vm.to_array(other).and_then(|other| operation(vm, result, other)))
}

fn or(vm: &mut Vm, array: RArray, other: Value) -> Result<RArray> {
    union(vm, array, &[other])
}

fn union(vm: &mut Vm, array: RArray, others: &[Value]) -> Result<RArray> {
    let all = array.duplicate(vm);
    others.iter().try_for_each(|&other| super::append_converted(vm, all, other))?;
    let seen = Distinct::expecting(vm, all.len());
    retain(vm, all, |vm, element| seen.add(vm, element))?;
    Ok(all)
}

fn intersects(vm: &mut Vm, array: RArray, other: RArray) -> Result<bool> {
    let (few, many) = if other.len() > array.len().max(FEW) { (array, other) } else { (other, array) };
    let wanted = Distinct::of(vm, few, many.len())?;
    for element in many.iter() {
        if wanted.contains(vm, element)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn unique(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<RArray> {
    if array.len() <= 1 {
        return Ok(array.duplicate(vm));
    }
    let seen = Distinct::Hashed(vm.new_hash_with_capacity(array.len().min(PRESIZED)));
    filtered(vm, array, |vm, element| {
        let key = block.map_or(Ok(element), |block| vm.call_block(block, &[element]))?;
        seen.add(vm, key)
    })
}

fn make_unique(vm: &mut Vm, Mut(array): Mut<RArray>, block: Option<Block>) -> Result<Option<RArray>> {
    let kept = unique(vm, array, block)?;
    if kept.len() == array.len() {
        return Ok(None);
    }
    vm.check_frozen(array)?;
    array.replace(vm, kept);
    Ok(Some(array))
}
