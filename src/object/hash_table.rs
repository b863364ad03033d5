//! The entries of a Hash that has outgrown its slot: in order, under an index.

use std::cell::Cell;

use hashbrown::HashTable;

use crate::heap::Heap;
use crate::value::Value;

/// A key, which is undef in a gap, and its value.
pub(super) type Pair = [Cell<Value>; 2];

#[inline(always)]
pub(super) fn is_gap(pair: &Pair) -> bool {
    pair[0].get() == Value::UNDEF
}

#[derive(Clone)]
pub(super) struct Entry {
    pub hash: u64,
    pub pair: Pair,
}

#[derive(Default)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    pub index: HashTable<u32>,
    /// No entry before this one is in use, so that `shift` doesn't degrade.
    pub first: usize,
    pub charged: usize,
}

/// The index takes its tags from the top bits, which a hash that fits in a Fixnum lacks.
#[inline(always)]
pub(super) fn spread(hash: u64) -> u64 {
    hash ^ (hash << 32)
}

impl Table {
    pub fn with_capacity(capacity: usize) -> Table {
        Table { entries: Vec::with_capacity(capacity), index: HashTable::with_capacity(capacity), ..Table::default() }
    }

    /// Most copies are made to have a few entries added, so it has room for those.
    pub fn copy(&self) -> Table {
        let spare = (self.entries.len() / 16 + 4).min(self.spare_in_index());
        let mut entries = Vec::with_capacity(self.entries.len() + spare);
        entries.extend_from_slice(&self.entries);
        Table { entries, index: self.index.clone(), first: self.first, charged: 0 }
    }

    fn spare_in_index(&self) -> usize {
        self.index.capacity() - self.index.len()
    }

    pub fn has_gaps(&self) -> bool {
        self.index.len() != self.entries.len()
    }

    pub fn is_full(&self) -> bool {
        self.entries.len() == self.entries.capacity() || self.spare_in_index() == 0
    }

    #[inline]
    pub fn push(&mut self, hash: u64, key: Value, value: Value) {
        let Table { entries, index, .. } = self;
        index.insert_unique(spread(hash), entries.len() as u32, |&position| spread(entries[position as usize].hash));
        entries.push(Entry { hash, pair: [Cell::new(key), Cell::new(value)] });
    }

    /// Forgets the entry at `position`, which has become a gap.
    pub fn remove(&mut self, position: usize) {
        if let Ok(entry) = self.index.find_entry(spread(self.entries[position].hash), |&at| at as usize == position) {
            entry.remove();
        }
        while self.entries.last().is_some_and(|entry| is_gap(&entry.pair)) {
            self.entries.pop();
        }
        self.first = self.first.min(self.entries.len());
        while self.entries.get(self.first).is_some_and(|entry| is_gap(&entry.pair)) {
            self.first += 1;
        }
    }

    /// Makes room for more entries, and closes any gaps.
    pub fn grow(&mut self) {
        match self.spare_in_index() {
            spare @ 1.. if !self.has_gaps() => self.entries.reserve_exact(spare),
            _ => self.rebuild((self.index.len() * 2).max(7)),
        }
    }

    /// Closes the gaps, and leaves room for `capacity` entries.
    pub fn rebuild(&mut self, capacity: usize) {
        if self.has_gaps() {
            self.entries.retain(|entry| !is_gap(&entry.pair));
        }
        self.entries.reserve_exact(capacity - self.entries.len());
        self.entries.shrink_to(capacity);
        self.index = HashTable::with_capacity(capacity);
        self.first = 0;
        for (position, entry) in self.entries.iter().enumerate() {
            self.index.insert_unique(spread(entry.hash), position as u32, |_| unreachable!("there is room"));
        }
    }

    pub fn recharge(&mut self, heap: &Heap) {
        let bytes = size_of::<Table>() + self.entries.capacity() * size_of::<Entry>() + self.index.allocation_size();
        heap.refund(self.charged.saturating_sub(bytes));
        heap.charge(bytes.saturating_sub(self.charged));
        let address = std::ptr::from_ref(self) as usize;
        heap.note_growth("Hash", address, address, bytes.saturating_sub(self.charged));
        self.charged = bytes;
    }
}
