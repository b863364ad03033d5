//! Stable sorting that survives any comparison: one that raises, or contradicts itself.
//!
//! Only positions are rearranged, so the collector is free to move the elements meanwhile. Numbers, Strings
//! and Arrays that start with them are first ordered by one word each, and only ties are really compared.

use std::cmp::Ordering;

use super::scratch::Scratch;
use crate::eval::prelude::*;

/// Runs up to this long are sorted by insertion.
const SHORT_RUN: usize = 6;
/// This many words are sorted in some tens of milliseconds.
const LONGEST_STEP: usize = 1 << 19;
/// Up to this many extremes are kept in order as they turn up, without sorting the rest.
const MOST_SELECTED: usize = 128;
/// What sorting by prefixes needs for each element.
const PREFIXED_BYTES: usize = 32;

/// `left <=> right`, raising ArgumentError for nil.
#[inline]
pub fn order(vm: &mut Vm, left: Value, right: Value) -> Result<Ordering> {
    if left.is_heap()
        && let Some(order) = obvious_order(vm, left, right)
    {
        return vm.check_stop().and(Ok(order));
    }
    vm.compare(left, right)
}

/// As `order`, by the block if there is one.
#[inline]
pub fn order_by(vm: &mut Vm, block: Option<Block>, left: Value, right: Value) -> Result<Ordering> {
    match block {
        Some(block) => vm.call_block(block, &[left, right]).and_then(|answer| vm.to_ordering(answer, left, right)),
        None => order(vm, left, right),
    }
}

/// The order of two numbers or Strings, or of two Arrays of them, if it takes no call to know it.
pub fn obvious_order(vm: &Vm, left: Value, right: Value) -> Option<Ordering> {
    let order = match (left.cast::<RArray>(), right.cast::<RArray>()) {
        (Some(first), Some(second)) if vm.class_of(left) == vm.classes.array => {
            let mut orders = first.iter().zip(second.iter()).map(|(left, right)| scalar_order(vm, left, right));
            orders.find(|&order| order != Some(Ordering::Equal)).unwrap_or(Some(first.len().cmp(&second.len())))
        }
        _ => scalar_order(vm, left, right),
    };
    order.filter(|_| vm.is_original(Sym::COMPARE))
}

#[inline(always)]
fn scalar_order(vm: &Vm, left: Value, right: Value) -> Option<Ordering> {
    if let (Some(left), Some(right)) = (left.as_fixnum(), right.as_fixnum()) {
        return Some(left.cmp(&right));
    }
    match (plain_string(vm, left), right.cast::<RString>()) {
        (Some(left), Some(right)) => Some(left.bytes(vm).cmp(right.bytes(vm)))
            .filter(|order| order.is_ne() || left.encoding() == right.encoding()),
        _ => left.as_float()?.partial_cmp(&right.as_float()?),
    }
}

#[inline(always)]
fn plain_string(vm: &Vm, value: Value) -> Option<RString> {
    value.cast().filter(|_| vm.class_of(value) == vm.classes.string)
}

/// Makes a word from a value, such that a smaller word means a smaller value.
type Prefix = fn(&Vm, Value) -> Option<u64>;

const SIGN: u64 = 1 << 63;

fn integer_prefix(_vm: &Vm, value: Value) -> Option<u64> {
    Some(value.as_fixnum()? as u64 ^ SIGN)
}

fn number_prefix(_vm: &Vm, value: Value) -> Option<u64> {
    let number = value.as_float().or(value.as_fixnum().map(|number| number as f64))?;
    // Adding zero makes -0.0 the same as 0.0.
    let bits = (number + 0.0).to_bits();
    (!number.is_nan()).then_some(if bits & SIGN == 0 { bits | SIGN } else { !bits })
}

fn string_prefix(vm: &Vm, value: Value) -> Option<u64> {
    let (bytes, mut word) = (plain_string(vm, value)?.bytes(vm), [0; 8]);
    word.iter_mut().zip(bytes).for_each(|(slot, &byte)| *slot = byte);
    Some(u64::from_be_bytes(word))
}

/// Each key's prefix and position, if the keys are all of one kind that has prefixes.
fn prefixes(vm: &Vm, keys: RArray) -> Option<Vec<(u64, u32)>> {
    let nested = keys.at(0).is::<RArray>();
    let leading = |key: Value| {
        if nested { key.cast::<RArray>().filter(|_| vm.class_of(key) == vm.classes.array)?.get(0) } else { Some(key) }
    };
    let kinds: [Prefix; 3] = [integer_prefix, number_prefix, string_prefix];
    kinds.into_iter().filter(|_| vm.is_original(Sym::COMPARE)).find_map(|prefix| {
        keys.iter().zip(0..).map(|(key, position)| Some((prefix(vm, leading(key)?)?, position))).collect()
    })
}

/// A new Array of `values`, in the order of their `keys`. Ruby code must not be able to reach either.
pub fn by_keys(vm: &mut Vm, values: RArray, keys: RArray) -> Result<RArray> {
    let compare = |vm: &mut Vm, left: u32, right: u32| order(vm, keys.at(left as usize), keys.at(right as usize));
    let has_room = vm.heap.pacing.limit().saturating_sub(vm.heap.pacing.used_bytes()) / PREFIXED_BYTES > keys.len();
    let Some(mut prefixed) = has_room.then(|| prefixes(vm, keys)).flatten() else {
        return by_comparing(vm, values, compare);
    };
    sort_in_steps(vm, &mut prefixed, |&(prefix, position)| u128::from(prefix) << 32 | u128::from(position))?;
    let (mut positions, mut spare): (Vec<u32>, _) = (prefixed.iter().map(|entry| entry.1).collect(), Vec::new());
    let mut start = 0;
    for tied in prefixed.chunk_by(|left, right| left.0 == right.0) {
        if spare.len() < tied.len() / 2 {
            spare.resize(tied.len() / 2, 0);
        }
        merge_sort(vm, &mut positions[start..start + tied.len()], &mut spare, &compare)?;
        start += tied.len();
    }
    Ok(arranged(vm, values, &positions))
}

/// A new Array of the elements, in order.
pub fn sorted(vm: &mut Vm, array: RArray, block: Option<Block>) -> Result<RArray> {
    let copy = array.duplicate(vm);
    if block.is_none() && copy.iter().all(Value::is_fixnum) && vm.is_original(Sym::COMPARE) {
        if copy.len() > LONGEST_STEP && vm.settings.stop_check.get().is_some() {
            let mut numbers = copy.as_slice(vm).to_vec();
            sort_in_steps(vm, &mut numbers, |number| number.bits() as i64)?;
            copy.as_mut_slice(vm).copy_from_slice(&numbers);
        } else {
            copy.as_mut_slice(vm).sort_unstable_by_key(|number| number.bits() as i64);
        }
        return Ok(copy);
    }
    let copy = copy.hidden();
    match block {
        None => by_keys(vm, copy, copy),
        _ => by_comparing(vm, copy, |vm, left, right| {
            order_by(vm, block, copy.at(left as usize), copy.at(right as usize))
        }),
    }
}

/// The `count` of `values` whose `keys` are furthest in the direction `wanted`, the furthest first. The two may be the
/// same Array, and must be if there is a block to compare with. Ruby code must not be able to reach two that differ.
pub fn extremes(
    vm: &mut Vm,
    (values, keys): (RArray, RArray),
    count: usize,
    block: Option<Block>,
    wanted: Ordering,
) -> Result<RArray> {
    if count > (values.len() / 16).min(MOST_SELECTED) {
        let sorted = if values == keys { sorted(vm, values, block)? } else { by_keys(vm, values, keys)? };
        if wanted.is_gt() {
            sorted.as_mut_slice(vm).reverse();
        }
        return Ok(sorted.subarray(vm, 0..count.min(sorted.len())));
    }
    let (mut best, mut len) = ([0; MOST_SELECTED], 0);
    for (key, position) in keys.iter().zip(0..).take_while(|_| count > 0) {
        let mut beats = |other: u32| order_by(vm, block, key, keys.at(other as usize)).map(|order| order == wanted);
        if len == count && !beats(best[len - 1])? {
            continue;
        }
        len = len.min(count - 1);
        let (mut low, mut high) = (0, len);
        while low < high {
            let middle = low + (high - low) / 2;
            if beats(best[middle])? { high = middle } else { low = middle + 1 }
        }
        best.copy_within(low..len, low + 1);
        best[low] = position;
        len += 1;
    }
    Ok(arranged(vm, values, &best[..len]))
}

/// Where the host may stop the program, a long list is split at its median until the parts are short.
fn sort_in_steps<T, K: Ord>(vm: &Vm, list: &mut [T], key: impl Fn(&T) -> K + Copy) -> Result<()> {
    if list.len() <= LONGEST_STEP || vm.settings.stop_check.get().is_none() {
        list.sort_unstable_by_key(key);
        return Ok(());
    }
    let (lower, _, upper) = list.select_nth_unstable_by_key(list.len() / 2, key);
    [lower, upper].into_iter().try_for_each(|half| vm.check_stop().and_then(|()| sort_in_steps(vm, half, key)))
}

fn by_comparing(
    vm: &mut Vm,
    values: RArray,
    compare: impl Fn(&mut Vm, u32, u32) -> Result<Ordering>,
) -> Result<RArray> {
    let len = values.len();
    vm.reserve(len * (size_of::<Value>() + 6))?;
    Scratch::holding(vm, (0..(len + len / 2) as u32).collect()).consume(vm, |vm, both| {
        let (positions, spare) = both.split_at_mut(len);
        merge_sort(vm, positions, spare, &compare)?;
        Ok(arranged(vm, values, positions))
    })
}

fn arranged(space: &Space, values: RArray, positions: &[u32]) -> RArray {
    space.collect_array(positions.iter().map(|&position| values.at(position as usize)))
}

/// `spare` is at least half as long as `positions`.
fn merge_sort(
    vm: &mut Vm,
    positions: &mut [u32],
    spare: &mut [u32],
    compare: &impl Fn(&mut Vm, u32, u32) -> Result<Ordering>,
) -> Result<()> {
    let (len, middle) = (positions.len(), positions.len() / 2);
    if len <= SHORT_RUN {
        for next in 1..len {
            let mut at = next;
            while at > 0 && compare(vm, positions[at - 1], positions[at])?.is_gt() {
                positions.swap(at - 1, at);
                at -= 1;
            }
        }
        return Ok(());
    }
    merge_sort(vm, &mut positions[..middle], spare, compare)?;
    merge_sort(vm, &mut positions[middle..], spare, compare)?;
    if compare(vm, positions[middle - 1], positions[middle])?.is_le() {
        return Ok(());
    }
    vm.check_stop()?;
    let spare = &mut spare[..middle];
    spare.copy_from_slice(&positions[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < len {
        let takes_right = compare(vm, spare[left], positions[right])?.is_gt();
        positions[left + right - middle] = if takes_right { positions[right] } else { spare[left] };
        right += usize::from(takes_right);
        left += usize::from(!takes_right);
    }
    positions[left + right - middle..right].copy_from_slice(&spare[left..]);
    Ok(())
}
