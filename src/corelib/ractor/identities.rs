//! The shareable objects that classes hold, such as the values of constants.
//!
//! Each gets a number when it is first sent. A heap that has the object with that number uses it in place of a
//! new copy, so a sentinel in a message is `equal?` to the receiver's own constant.

use super::handles::Local;
use super::sharing;
use crate::eval::prelude::*;
use crate::object::WordMap;

/// Tracing pins the objects, so they can be keys.
#[derive(Default)]
pub struct Identities {
    objects: WordMap<u64, Value>,
    numbers: WordMap<Value, u64>,
}

impl Data for Identities {
    const NAME: &'static str = "shared objects";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.objects.values().copied());
    }

    fn buffer_bytes(&self) -> usize {
        (self.objects.capacity() + self.numbers.capacity()) * size_of::<(u64, Value)>()
    }
}

impl Identities {
    /// Numbers `root`, which is shareable, and all that it holds.
    pub fn assign(vm: &mut Vm, root: Value) {
        let identities = vm.state::<Identities>();
        if !root.is_heap() || identities.get(vm).numbers.contains_key(&root) {
            return;
        }
        let member = Local::member(vm);
        for object in sharing::members(vm, root) {
            if !identities.get(vm).numbers.contains_key(&object) {
                Identities::learn(vm, member.family.next_id(), object);
            }
        }
    }

    pub fn learn(vm: &mut Vm, number: u64, object: Value) {
        let state = vm.state::<Identities>();
        object.pin();
        let identities = state.get_mut(vm);
        identities.objects.insert(number, object);
        identities.numbers.insert(object, number);
        state.recharge(vm);
    }

    pub fn object(vm: &Vm, number: u64) -> Option<Value> {
        vm.state::<Identities>().get(vm).objects.get(&number).copied()
    }

    /// The index and the number of each of a parcel's objects that has one.
    pub fn among(vm: &Vm, indexes: &WordMap<Value, usize>) -> Vec<(usize, u64)> {
        let numbers = &vm.state::<Identities>().get(vm).numbers;
        let frozen = indexes.iter().filter(|(object, _)| object.is_frozen());
        frozen.filter_map(|(object, &index)| Some((index, *numbers.get(object)?))).collect()
    }
}
