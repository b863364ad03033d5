//! The heap's verifier must catch the two mistakes that native code can make.

use std::cell::RefCell;

use crate::eval::Cause;
use crate::eval::prelude::*;
use crate::object::RefField;

/// More than the registers can hold, so that the collector can't find them all by luck.
const OBJECTS: usize = 100;

/// A shared value with one proper field, and one whose stores miss the barrier.
#[derive(Default)]
struct Holder {
    field: RefField<Vec<Value>>,
    cell: RefCell<Vec<Value>>,
}

impl Data for Holder {
    const NAME: &'static str = "holder";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.field.borrow().iter().chain(self.cell.borrow().iter()).copied());
    }
}

#[derive(PartialEq)]
enum Mistake {
    None,
    MissedBarrier,
    MissedRoot,
}

/// Stores young Strings in an old object, collects, and returns the Strings' text.
fn store_and_collect(mistake: Mistake) -> Vec<String> {
    let mut vm = Vm::bare().expect("there is room for the stacks");
    vm.heap.verifying.set(true);
    let holder = vm.state::<Holder>();
    vm.collect(true, Cause::Request);

    let strings: Vec<Value> = (0..OBJECTS).map(|index| vm.new_string(index.to_string()).into()).collect();
    if mistake == Mistake::MissedRoot {
        vm.collect(false, Cause::Request);
    }
    if mistake == Mistake::MissedBarrier {
        holder.cell.replace(strings);
    } else {
        *holder.field_mut(|holder| &holder.field) = strings;
    }
    vm.collect(false, Cause::Request);
    holder
        .field
        .take()
        .into_iter()
        .filter_map(Value::cast)
        .map(|string: RString| string.text(&vm).into_owned())
        .collect()
}

#[test]
fn correct_code_passes() {
    assert_eq!(store_and_collect(Mistake::None), (0..OBJECTS).map(|index| index.to_string()).collect::<Vec<_>>());
}

#[test]
#[should_panic(expected = "a missed write barrier")]
fn a_store_without_the_barrier_is_caught() {
    store_and_collect(Mistake::MissedBarrier);
}

#[test]
#[should_panic(expected = "a missed root")]
fn a_value_held_only_in_a_vec_is_caught() {
    store_and_collect(Mistake::MissedRoot);
}
