//! The ids of heap objects. An object that has one is pinned.
//!
//! Neighbours tend to be asked for their ids together, so the table has one entry for each stretch of the heap. That
//! keeps it small enough for the processor's caches when a million objects have ids.

use super::Space;
use super::hash_key::WordMap;
use crate::heap::{Flag, Heap};
use crate::value::Value;

/// No two slots start within this many bytes, and a stretch has this many places.
const PLACE_BYTES: u64 = 32;
const PLACES: usize = 16;
const STRETCH_BYTES: u64 = PLACE_BYTES * PLACES as u64;
/// A stretch, with its share of the table.
const ENTRY_BYTES: usize = size_of::<Stretch>() + 48;

/// Each place is zero, or an id times `PLACE_BYTES` plus how far into the place its object starts.
type Stretch = [u64; PLACES];

#[derive(Default)]
pub(super) struct Ids {
    /// By address, divided by `STRETCH_BYTES`.
    stretches: WordMap<u64, Box<Stretch>>,
    /// The stretches that have had an id added since the last collection.
    young: Vec<u64>,
    last: u64,
}

fn place_of(object: Value) -> (u64, usize) {
    (object.bits() / STRETCH_BYTES, (object.bits() / PLACE_BYTES) as usize % PLACES)
}

/// The object that a place in use is for.
fn owner(stretch: u64, index: usize, place: u64) -> Value {
    // SAFETY: these are the parts of an object's address, and its place is cleared before it is swept.
    unsafe { Value::from_bits(stretch * STRETCH_BYTES + index as u64 * PLACE_BYTES + place % PLACE_BYTES) }
}

fn id_in(place: u64) -> Value {
    Value::fixnum((place / PLACE_BYTES) as i64 * 8 + 8)
}

/// Forgets the unmarked objects, and answers whether any is left.
fn prune_stretch(stretch: u64, places: &mut Stretch) -> bool {
    for (index, place) in places.iter_mut().enumerate() {
        if *place != 0 && !Heap::is_marked(owner(stretch, index, *place)) {
            *place = 0;
        }
    }
    *places != [0; PLACES]
}

impl Ids {
    pub fn prune(&mut self, heap: &Heap, major: bool) {
        let count = self.stretches.len();
        if major {
            self.young = Vec::new();
            self.stretches.retain(|&stretch, places| prune_stretch(stretch, places));
            self.stretches.shrink_to(self.stretches.len() * 2);
        }
        for stretch in self.young.drain(..) {
            if self.stretches.get_mut(&stretch).is_some_and(|places| !prune_stretch(stretch, places)) {
                self.stretches.remove(&stretch);
            }
        }
        heap.refund((count - self.stretches.len()) * ENTRY_BYTES);
    }
}

impl Space {
    /// `value.object_id`. Those of heap objects are multiples of 8, and are never used twice.
    pub fn object_id(&self, value: Value) -> Value {
        match value {
            Value::NIL => Value::fixnum(8),
            Value::TRUE => Value::fixnum(20),
            Value::FALSE => Value::fixnum(0),
            _ if !value.is_heap() => self.integer(value.bits() as i64),
            _ => self.heap_object_id(value),
        }
    }

    fn heap_object_id(&self, object: Value) -> Value {
        let ids = &mut *self.ids.borrow_mut();
        let (stretch, index) = place_of(object);
        let places = ids.stretches.entry(stretch).or_insert_with(|| {
            self.heap.charge(ENTRY_BYTES);
            Box::default()
        });
        if places[index] == 0 {
            object.pin();
            ids.last += 1;
            places[index] = ids.last * PLACE_BYTES + object.bits() % PLACE_BYTES;
            if ids.young.last() != Some(&stretch) {
                ids.young.push(stretch);
            }
        }
        id_in(places[index])
    }

    /// The id of a heap object that has been asked for one.
    #[inline]
    pub fn given_id(&self, object: Value) -> Option<Value> {
        if !object.header()?.has(Flag::PINNED) {
            return None;
        }
        let (stretch, index) = place_of(object);
        let place = self.ids.borrow().stretches.get(&stretch)?[index];
        (place != 0).then(|| id_in(place))
    }

    /// The live heap object that was given `id`.
    pub fn object_with_id(&self, id: i64) -> Option<Value> {
        self.ids.borrow().stretches.iter().find_map(|(&stretch, places)| {
            let index = places.iter().position(|&place| place != 0 && id_in(place).as_fixnum() == Some(id))?;
            Some(owner(stretch, index, places[index]))
        })
    }
}
