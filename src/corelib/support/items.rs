//! One way to walk Arrays, Hashes, Sets and Ranges of Integers, so that each algorithm is written once.

use super::members::{Set, table};
use crate::eval::prelude::*;

/// A collection that can be walked without calling `each`.
#[derive(Clone, Copy)]
pub enum Items {
    Elements(RArray),
    Pairs(RHash),
    Keys(RHash),
    /// From the first up to, but not including, the second.
    Integers(i64, i64),
}

/// An element, or a key and a value that have not yet been put in an Array.
#[derive(Clone, Copy)]
pub struct Item(Value, Option<Value>);

impl Item {
    #[inline(always)]
    pub fn value(self, space: &Space) -> Value {
        self.1.map_or(self.0, |second| space.new_array_from(&[self.0, second]).into())
    }

    #[inline(always)]
    pub fn yield_to(self, vm: &mut Vm, block: Block) -> Result<Value> {
        match self.1 {
            None => vm.call_block(block, &[self.0]),
            Some(second) => yield_pair(vm, block, self.0, second),
        }
    }

    /// What the block answers, or the item itself if there is no block.
    #[inline(always)]
    pub fn through(self, vm: &mut Vm, block: Option<Block>) -> Result<Value> {
        match block {
            Some(block) => self.yield_to(vm, block),
            None => vm.poll().map(|()| self.value(vm)),
        }
    }
}

#[inline(never)]
fn yield_pair(vm: &mut Vm, block: Block, key: Value, value: Value) -> Result<Value> {
    vm.call_block_with_pair(block, key, value)
}

impl From<RArray> for Items {
    fn from(array: RArray) -> Items {
        Items::Elements(array)
    }
}

impl Items {
    /// None unless `value` is one of these, and its `each` is the built-in one.
    #[inline]
    pub fn of(vm: &Vm, value: Value) -> Option<Items> {
        let items = match (value.cast(), value.cast()) {
            (Some(array), _) => Items::Elements(array),
            (_, Some(hash)) => Items::Pairs(hash),
            _ if let Some(range) = value.cast() => Items::of_range(range)?,
            _ => Items::Keys(table(value.cast::<Set>()?)),
        };
        vm.runs_builtin(value, Sym::EACH).then_some(items)
    }

    #[inline]
    pub fn of_range(range: RRange) -> Option<Items> {
        let (begin, end) = (range.begin().as_fixnum()?, range.end().as_fixnum()?);
        Some(Items::Integers(begin, begin.max(end + i64::from(!range.is_exclusive()))))
    }

    pub fn len(self) -> usize {
        match self {
            Items::Elements(array) => array.len(),
            Items::Pairs(hash) | Items::Keys(hash) => hash.len(),
            Items::Integers(begin, end) => end.abs_diff(begin) as usize,
        }
    }

    /// An empty Array with room for one result each. A Range may be far longer than the loop over it.
    pub fn room(self, space: &Space) -> RArray {
        space.new_array_with_capacity(if let Items::Integers(..) = self { self.len().min(1 << 16) } else { self.len() })
    }

    #[inline(always)]
    fn next(self, position: &mut usize) -> Option<Item> {
        let at = *position;
        *position += 1;
        match self {
            Items::Elements(array) => Some(Item(array.get(at)?, None)),
            Items::Integers(begin, end) => {
                Some(begin + at as i64).filter(|&number| number < end).map(|number| Item(Value::fixnum(number), None))
            }
            Items::Pairs(hash) | Items::Keys(hash) => hash.next_entry(at).map(|(found, key, value)| {
                *position = found + 1;
                Item(key, matches!(self, Items::Pairs(_)).then_some(value))
            }),
        }
    }

    /// The first answer that `visit` gives.
    #[inline(always)]
    pub fn find_map<T>(
        self,
        vm: &mut Vm,
        mut visit: impl FnMut(&mut Vm, Item) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        self.count_iteration(true);
        let mut position = 0;
        let result = loop {
            let Some(item) = self.next(&mut position) else { break Ok(None) };
            match visit(vm, item) {
                Ok(None) => {}
                other => break other,
            }
        };
        self.count_iteration(false);
        result
    }

    #[inline(always)]
    pub fn each(self, vm: &mut Vm, mut visit: impl FnMut(&mut Vm, Item) -> Result<()>) -> Result<()> {
        self.find_map(vm, |vm, item| visit(vm, item).map(|()| None::<()>)).map(drop)
    }

    #[inline(always)]
    fn count_iteration(self, starting: bool) {
        if let Items::Pairs(hash) | Items::Keys(hash) = self {
            hash.count_iteration(starting);
        }
    }

    /// A new Array of them all.
    pub fn to_array(self, vm: &mut Vm) -> Result<RArray> {
        super::collections::check_size(vm, self.len())?;
        Ok(match self {
            Items::Elements(array) => array.share(vm),
            Items::Keys(hash) => hash.column(vm, 0),
            Items::Integers(begin, _) => vm.tabulate_array(self.len(), |index| Value::fixnum(begin + index as i64)),
            Items::Pairs(hash) => {
                let all = vm.new_array_with_capacity(hash.len());
                hash.iter().for_each(|(key, value)| all.push(vm, vm.new_array_from(&[key, value])));
                all
            }
        })
    }
}
