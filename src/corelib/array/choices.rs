//! The ways to choose elements: products, combinations and permutations.
//!
//! Each works on copies, so the block may change the Arrays that were given.

use super::{ABSURD_SIZE, check_size, to_count};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! { "product" => product };

pub const PRIMITIVES: Primitives = primitives! { "Array":
    "each_choice" => each_choice,
    "each_permutation" => each_permutation,
    "each_repeated_permutation" => each_repeated_permutation,
};

/// A position for each of `length` places, all at the start.
fn starting_positions(vm: &mut Vm, length: i64) -> Result<Vec<usize>> {
    let length = to_count(vm, length, "negative array size")?;
    check_size(vm, length)?;
    Ok(vec![0; length])
}

/// The element at each position, from the Array that `pool_at` gives for that place.
fn row_at(vm: &mut Vm, positions: &[usize], pool_at: impl Fn(usize) -> RArray) -> Value {
    let row = vm.new_array_with_capacity(positions.len());
    for (place, &position) in positions.iter().enumerate() {
        row.push(vm, pool_at(place).at(position));
    }
    row.into()
}

/// Visits one element of each place's pool, in every way, counting as an odometer does.
fn each_row(
    vm: &mut Vm,
    length: i64,
    pool_at: impl Fn(usize) -> RArray,
    mut visit: impl FnMut(&mut Vm, Value) -> Result<()>,
) -> Result<()> {
    if (0..length as usize).any(|place| pool_at(place).is_empty()) {
        return Ok(());
    }
    let mut positions = starting_positions(vm, length)?;
    loop {
        let row = row_at(vm, &positions, &pool_at);
        visit(vm, row)?;
        let Some(place) = (0..positions.len()).rfind(|&place| positions[place] + 1 < pool_at(place).len()) else {
            return Ok(());
        };
        positions[place] += 1;
        positions[place + 1..].fill(0);
    }
}

fn product(vm: &mut Vm, array: RArray, others: &[Value], block: Option<Block>) -> Result<RArray> {
    let factors = vm.new_array_with_capacity(others.len() + 1).hidden();
    for &factor in [array.into()].iter().chain(others) {
        let factor = vm.to_array(factor)?;
        let copy = factor.share(vm).hidden();
        factors.push(vm, copy);
    }
    let length = factors.len() as i64;
    let factor_at = |place| factors.at(place).cast::<RArray>().expect("each factor was converted");
    if let Some(block) = block {
        each_row(vm, length, factor_at, |vm, row| vm.call_block(block, &[row]).map(drop))?;
        return Ok(array);
    }
    let count = (0..factors.len()).map(|place| factor_at(place).len()).fold(1, usize::saturating_mul);
    if count > ABSURD_SIZE {
        return Err(vm.range_error("too big to product"));
    }
    check_size(vm, count)?;
    let rows = vm.new_array_with_capacity(count);
    each_row(vm, length, factor_at, |vm, row| {
        rows.push(vm, row);
        vm.poll()
    })?;
    Ok(rows)
}

fn each_repeated_permutation(vm: &mut Vm, _: Value, array: RArray, length: i64, block: Block) -> Result<()> {
    check_size(vm, length as usize)?;
    let pool = array.share(vm).hidden();
    each_row(vm, length, |_| pool, |vm, row| vm.call_block(block, &[row]).map(drop))
}

/// Yields `length` elements whose positions rise, or with `repeats` don't fall, in every way.
fn each_choice(vm: &mut Vm, _: Value, array: RArray, length: i64, repeats: bool, block: Block) -> Result<()> {
    let pool = array.share(vm).hidden();
    let gap = usize::from(!repeats);
    let mut positions = starting_positions(vm, length)?;
    let length = positions.len();
    positions.iter_mut().enumerate().for_each(|(place, position)| *position = place * gap);
    if positions.last().is_some_and(|&last| last >= pool.len()) {
        return Ok(());
    }
    loop {
        let row = row_at(vm, &positions, |_| pool);
        vm.call_block(block, &[row])?;
        let can_advance = |&place: &usize| positions[place] + 1 + (length - 1 - place) * gap < pool.len();
        let Some(place) = (0..length).rfind(can_advance) else { return Ok(()) };
        positions[place] += 1;
        for later in place + 1..length {
            positions[later] = positions[later - 1] + gap;
        }
    }
}

/// At each place the unused positions stay in their first order, so the permutations come in order too.
fn each_permutation(vm: &mut Vm, _: Value, array: RArray, length: i64, block: Block) -> Result<()> {
    let pool = array.share(vm).hidden();
    if !(0..=pool.len() as i64).contains(&length) {
        return Ok(());
    }
    let mut turns = starting_positions(vm, length)?;
    check_size(vm, pool.len())?;
    let mut positions: Vec<usize> = (0..pool.len()).collect();
    loop {
        let row = row_at(vm, &positions[..turns.len()], |_| pool);
        vm.call_block(block, &[row])?;
        let Some(place) = (0..turns.len()).rfind(|&place| place + turns[place] + 1 < pool.len()) else {
            return Ok(());
        };
        for spent in (place + 1..turns.len()).rev() {
            positions[spent..].rotate_left(1);
            turns[spent] = 0;
        }
        turns[place] += 1;
        positions.swap(place, place + turns[place]);
    }
}
