//! Tables that don't keep their objects alive.

use hashbrown::HashTable;

use super::space::SIDE_ENTRY_BYTES;
use super::{Class, Space};
use crate::heap::Heap;
use crate::value::Value;

/// A list whose entries from `old` on were added since the last collection.
#[derive(Default)]
pub(super) struct WeakList {
    pub values: Vec<Value>,
    old: usize,
}

impl WeakList {
    /// Removes and returns the dead.
    pub fn prune(&mut self, major: bool) -> Vec<Value> {
        let from = if major { 0 } else { self.old };
        let dead = self.values.extract_if(from.., |value| !Heap::is_marked(*value)).collect();
        self.old = self.values.len();
        dead
    }
}

/// An entry's share of a `WeakSet`.
const SET_ENTRY_BYTES: usize = 40;

/// A set of pinned objects, found by a hash of their contents.
#[derive(Default)]
pub(super) struct WeakSet {
    table: HashTable<(u64, Value)>,
    young: Vec<(u64, Value)>,
}

impl WeakSet {
    pub fn find(&self, hash: u64, matches: impl Fn(Value) -> bool) -> Option<Value> {
        self.table.find(hash, |&(_, value)| matches(value)).map(|&(_, value)| value)
    }

    pub fn insert(&mut self, heap: &Heap, hash: u64, value: Value) {
        heap.charge(SET_ENTRY_BYTES);
        value.pin();
        self.table.insert_unique(hash, (hash, value), |entry| entry.0);
        self.young.push((hash, value));
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.table.iter().map(|entry| entry.1)
    }

    fn prune(&mut self, heap: &Heap, major: bool) {
        let count = self.table.len();
        if major {
            self.young = Vec::new();
            self.table.retain(|entry| Heap::is_marked(entry.1));
            self.table.shrink_to(self.table.len() * 2, |entry| entry.0);
        }
        for dead in self.young.drain(..).filter(|entry| !Heap::is_marked(entry.1)) {
            if let Ok(entry) = self.table.find_entry(dead.0, |entry| *entry == dead) {
                entry.remove();
            }
        }
        heap.refund((count - self.table.len()) * SET_ENTRY_BYTES);
    }
}

impl Space {
    /// Forgets unmarked objects. Runs between the end of marking and the sweep.
    pub fn prune_weak_tables(&mut self, major: bool) {
        self.interned_strings.get_mut().prune(&self.heap, major);
        self.symbols.dynamic.get_mut().prune(&self.heap, major);
        if major {
            // Compaction may follow, and give a String the address of another.
            self.bookmarks = Default::default();
        }

        self.ids.get_mut().prune(&self.heap, major);
        let side = self.side.get_mut();
        let count = side.entries.len();
        if major {
            side.young = Vec::new();
            side.entries.retain(|&object, _| Heap::is_marked(object));
            side.entries.shrink_to(side.entries.len() * 2);
        }
        for object in side.young.drain(..).filter(|&object| !Heap::is_marked(object)) {
            side.entries.remove(&object);
        }
        self.heap.refund((count - side.entries.len()) * SIDE_ENTRY_BYTES);

        let first_young = if major { 0 } else { self.all_classes.get_mut().old };
        let dead = self.all_classes.get_mut().prune(major);
        super::ancestry::forget_dependents(&dead);
        for class in dead.iter().filter_map(|class| class.cast::<Class>()) {
            self.forget_lookups(class, None);
        }
        let classes = self.all_classes.borrow();
        classes.values[first_young..]
            .iter()
            .filter_map(|class| class.cast::<Class>())
            .for_each(|class| class.recharge(self));
        drop(classes);
        self.prune_weak_holders(major);
    }
}
