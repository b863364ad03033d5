//! `shuffle` and `sample`, which give what CRuby gives for the same seed.

use super::to_count;
use crate::corelib::random::{default_generator, random_below};
use crate::eval::prelude::*;
use crate::object::WordMap;

pub const METHODS: &[Row] = methods! { "shuffle" => shuffled, "shuffle!" => shuffle, "sample" => sample };

/// Up to this many, each draw counts among the elements not yet taken. Above it, they are a partial shuffle.
const FEW: usize = 10;

fn generator(vm: &mut Vm, keywords: Keywords) -> Result<Value> {
    let [given] = keywords.only(vm, ["random"])?;
    given.and_then(Value::non_nil).map_or_else(|| default_generator(vm), Ok)
}

fn shuffled(vm: &mut Vm, array: RArray, keywords: Keywords) -> Result<RArray> {
    shuffle(vm, Mut(array.duplicate(vm)), keywords)
}

fn shuffle(vm: &mut Vm, Mut(array): Mut<RArray>, keywords: Keywords) -> Result<RArray> {
    let (generator, len) = (generator(vm, keywords)?, array.len());
    for last in (1..len).rev() {
        let chosen = random_below(vm, generator, last + 1)?;
        if array.len() != len {
            return Err(vm.runtime_error("modified during shuffle"));
        }
        array.as_mut_slice(vm).swap(last, chosen);
        vm.check_stop()?;
    }
    Ok(array)
}

fn sample(vm: &mut Vm, array: RArray, count: Option<i64>, keywords: Keywords) -> Result<Value> {
    let (generator, len) = (generator(vm, keywords)?, array.len());
    let Some(count) = count else { return Ok(array.at(if len < 2 { 0 } else { random_below(vm, generator, len)? })) };
    let count = to_count(vm, count, "negative sample number")?.min(len);
    let mut draws = (0..count).map(|drawn| random_below(vm, generator, len - drawn)).collect::<Result<Vec<_>>>()?;
    if count <= FEW {
        let mut taken = Vec::new();
        for draw in &mut draws {
            *draw = taken.iter().fold(*draw, |position, &earlier| position + usize::from(position >= earlier));
            taken.insert(taken.partition_point(|earlier| earlier < draw), *draw);
        }
    } else {
        let mut moved = WordMap::default();
        for (drawn, draw) in draws.iter_mut().enumerate() {
            let (chosen, displaced) = (drawn + *draw, moved.get(&drawn).copied().unwrap_or(drawn));
            *draw = moved.insert(chosen, displaced).unwrap_or(chosen);
        }
    }
    Ok(vm.collect_array(draws.into_iter().filter_map(|position| array.get(position))).into())
}
