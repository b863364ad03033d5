//! Hashes: up to eight plain keys in the slot, or else entries in order under an index.
//!
//! Entries are addressed by position. A removed one leaves a gap, and gaps are not closed during
//! iteration, so positions stay put meanwhile. Nothing here calls `hash` or `eql?`, or checks the
//! frozen flag: the `Vm::hash_*` methods do.

use std::cell::Cell;
use std::ops::Range;
use std::slice;

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::{Class, Exclusive, RArray, RString, Space, handle};
use crate::heap::{Header, Heap, Kind, Pool, Visitor, write_barrier, write_barrier_at, write_barrier_bulk};
use crate::value::Value;

handle! {
    /// A Hash.
    RHash, Hash
}

// The header's word.
const EMBEDDED_COUNT: u32 = 0xf;
const BY_IDENTITY: u32 = 1 << 4;
const DEFAULT_IS_PROC: u32 = 1 << 5;
const RUBY2_KEYWORDS: u32 = 1 << 6;
const ITERATION: u32 = 1 << 7;

/// A key, which is undef in a gap, and its value.
type Pair = [Cell<Value>; 2];

/// Embedded pairs follow. The header's length counts them, gaps included.
#[repr(C)]
struct Contents {
    default: Cell<Value>,
    rest: Rest,
}

union Rest {
    /// A byte of each embedded key's hash.
    hints: [u8; 8],
    table: *mut Table,
}

#[derive(Clone)]
struct Entry {
    hash: u64,
    pair: Pair,
}

#[derive(Clone, Default)]
struct Table {
    entries: Vec<Entry>,
    index: HashTable<u32>,
    /// No entry before this one is in use, so that `shift` doesn't degrade.
    first: usize,
    charged: usize,
}

/// The index takes its tags from the top bits, which a hash that fits in a Fixnum lacks.
#[inline(always)]
fn spread(hash: u64) -> u64 {
    hash ^ (hash << 32)
}

/// Embedded keys were plain when they were added, but a String may since have been given a singleton class.
fn hash_of_embedded(space: &Space, key: Value) -> u64 {
    match key.cast::<RString>() {
        Some(string) => string.content_hash(space),
        None => space.plain_hash(key).expect("embedded keys are plain"),
    }
}

impl Table {
    fn push(&mut self, hash: u64, key: Value, value: Value) {
        let Table { entries, index, .. } = self;
        index.insert_unique(spread(hash), entries.len() as u32, |&position| spread(entries[position as usize].hash));
        entries.push(Entry { hash, pair: [Cell::new(key), Cell::new(value)] });
    }

    /// Closes the gaps, and leaves room for `capacity` entries.
    fn rebuild(&mut self, capacity: usize) {
        self.entries.retain(|entry| entry.pair[0].get() != Value::UNDEF);
        self.entries.reserve_exact(capacity - self.entries.len());
        self.entries.shrink_to(capacity);
        self.index = HashTable::with_capacity(capacity);
        self.first = 0;
        for (position, entry) in self.entries.iter().enumerate() {
            self.index.insert_unique(spread(entry.hash), position as u32, |_| unreachable!("there is room"));
        }
    }

    fn recharge(&mut self, heap: &Heap) {
        let bytes = size_of::<Table>() + self.entries.capacity() * size_of::<Entry>() + self.index.allocation_size();
        heap.refund(self.charged.min(bytes).abs_diff(self.charged));
        heap.charge(bytes.saturating_sub(self.charged));
        self.charged = bytes;
    }
}

impl RHash {
    pub(super) unsafe fn from_value(value: Value) -> RHash {
        RHash(value)
    }

    #[inline(always)]
    fn contents(self) -> *mut Contents {
        self.0.contents()
    }

    #[inline(always)]
    fn table<'slot>(self) -> Option<&'slot Table> {
        // SAFETY: a spilled Hash owns its table, and no method here uses this after changing that.
        (self.header().length.get() == Header::SPILLED).then(|| unsafe { &*(*self.contents()).rest.table })
    }

    /// Tracing must not use this, since two threads may scan pieces of one Hash at once.
    #[inline(always)]
    fn table_mut<'slot>(self) -> Option<&'slot mut Table> {
        // SAFETY: a spilled Hash owns its table, and no method here lends it out.
        (self.header().length.get() == Header::SPILLED).then(|| unsafe { &mut *(*self.contents()).rest.table })
    }

    /// Only for a Hash without a table.
    #[inline(always)]
    fn embedded<'slot>(self) -> (&'slot [u8; 8], &'slot [Pair]) {
        // SAFETY: as many pairs as the header's length follow the contents.
        unsafe {
            (
                &(*self.contents()).rest.hints,
                slice::from_raw_parts(self.contents().add(1).cast(), self.header().length.get().into()),
            )
        }
    }

    #[inline(always)]
    fn pair<'slot>(self, position: usize) -> Option<&'slot Pair> {
        match self.table() {
            Some(table) => table.entries.get(position).map(|entry| &entry.pair),
            None => self.embedded().1.get(position),
        }
    }

    #[inline(always)]
    fn has(self, bit: u32) -> bool {
        self.header().word.get() & bit != 0
    }

    fn put(self, bit: u32, on: bool) {
        self.header().word.update(|word| if on { word | bit } else { word & !bit });
    }

    #[inline]
    pub fn len(self) -> usize {
        self.table().map_or((self.header().word.get() & EMBEDDED_COUNT) as usize, |table| table.index.len())
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The default value, or the default Proc.
    #[inline]
    pub fn default(self) -> Value {
        // SAFETY: every Hash has one.
        unsafe { (*self.contents()).default.get() }
    }

    #[inline]
    pub fn default_is_proc(self) -> bool {
        self.has(DEFAULT_IS_PROC)
    }

    pub fn set_default(self, default: Value, is_proc: bool) {
        // SAFETY: every Hash has one.
        unsafe { (*self.contents()).default.set(default) };
        write_barrier(self.0, default);
        self.put(DEFAULT_IS_PROC, is_proc);
    }

    #[inline(always)]
    pub fn is_by_identity(self) -> bool {
        self.has(BY_IDENTITY)
    }

    /// Only for an empty Hash, since the keys' hashes change.
    pub fn set_by_identity(self, on: bool) {
        assert!(self.is_empty());
        self.put(BY_IDENTITY, on);
    }

    /// Whether it holds keywords that a `ruby2_keywords` method collected.
    pub fn is_ruby2_keywords(self) -> bool {
        self.has(RUBY2_KEYWORDS)
    }

    pub fn set_ruby2_keywords(self, on: bool) {
        self.put(RUBY2_KEYWORDS, on);
    }

    #[inline]
    pub fn is_iterating(self) -> bool {
        self.header().word.get() >= ITERATION
    }

    /// Counts an iteration in or out. The count stays clear of the word's top bit.
    #[inline]
    pub fn count_iteration(self, starting: bool) {
        let word = &self.header().word;
        if starting {
            word.set((word.get() + ITERATION) & i32::MAX as u32);
        } else if self.is_iterating() {
            word.set(word.get() - ITERATION);
            self.shrink_if_sparse();
        }
    }

    /// The key and the value at `position`, unless that is a gap or past the end.
    #[inline(always)]
    pub fn entry(self, position: usize) -> Option<(Value, Value)> {
        self.pair(position).map(|[key, value]| (key.get(), value.get())).filter(|pair| pair.0 != Value::UNDEF)
    }

    /// The position, key and value of the first entry at or after `position`.
    #[inline]
    pub fn next_entry(self, position: usize) -> Option<(usize, Value, Value)> {
        let start = self.table().map_or(position, |table| table.first.max(position));
        let pairs = (start..).map_while(|position| Some((position, self.pair(position)?)));
        pairs.map(|(position, [key, value])| (position, key.get(), value.get())).find(|entry| entry.1 != Value::UNDEF)
    }

    /// Keys and values. The loop's body may change the Hash; `Vm::hash_each` also refuses new keys.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = (Value, Value)> {
        let mut from = 0;
        std::iter::from_fn(move || {
            let (position, key, value) = self.next_entry(from)?;
            from = position + 1;
            Some((key, value))
        })
    }

    /// A new Array of the keys, if `side` is 0, or of the values.
    pub fn column(self, space: &Space, side: usize) -> RArray {
        let present = |pair: &Pair| (pair[0].get() != Value::UNDEF).then(|| pair[side].get());
        match self.table() {
            Some(table) if table.entries.len() == table.index.len() => {
                space.collect_array(table.entries.iter().map(|entry| entry.pair[side].get()))
            }
            Some(table) => {
                space.collect_array(table.entries[table.first..].iter().filter_map(|entry| present(&entry.pair)))
            }
            None => space.collect_array(self.embedded().1.iter().filter_map(present)),
        }
    }

    /// The position and the value of the entry that has this hash and a key that `matches`.
    #[inline(always)]
    pub fn find(self, hash: u64, mut matches: impl FnMut(Value) -> bool) -> Option<(usize, Value)> {
        let Some(table) = self.table() else {
            let (hints, pairs) = self.embedded();
            let mut candidates = pairs.iter().zip(hints).enumerate();
            let found = candidates.find(|(_, (pair, hint))| {
                **hint == hash as u8 && pair[0].get() != Value::UNDEF && matches(pair[0].get())
            });
            return found.map(|(position, (pair, _))| (position, pair[1].get()));
        };
        // SAFETY: the index holds only positions of entries.
        let entry = |position: u32| unsafe { table.entries.get_unchecked(position as usize) };
        let found = table
            .index
            .find(spread(hash), |&position| entry(position).hash == hash && matches(entry(position).pair[0].get()));
        found.map(|&position| (position as usize, entry(position).pair[1].get()))
    }

    /// As `find`, for a key that is not a heap object, and so is equal only to itself.
    #[inline(always)]
    pub fn find_immediate(self, key: Value) -> Option<(usize, Value)> {
        if self.table().is_some() {
            return self.find(super::mix(key.bits()) >> 2, |candidate| candidate == key);
        }
        self.embedded()
            .1
            .iter()
            .enumerate()
            .find(|(_, pair)| pair[0].get() == key)
            .map(|(position, pair)| (position, pair[1].get()))
    }

    /// The positions of the entries that have this hash, for a key that is not plain.
    pub fn candidates(self, hash: u64) -> SmallVec<[usize; 2]> {
        let Some(table) = self.table() else { return SmallVec::new() };
        let positions = table.index.iter_hash(spread(hash)).map(|&position| position as usize);
        positions.filter(|&position| table.entries[position].hash == hash).collect()
    }

    /// Replaces the value of the entry at `position`, if there still is one.
    #[inline]
    pub fn set_value(self, position: usize, value: Value) {
        if let Some(pair) = self.pair(position) {
            pair[1].set(value);
            self.stored(position, value);
        }
    }

    #[inline(always)]
    fn stored(self, position: usize, value: Value) {
        write_barrier_at(self.0, || (position, self.table().map_or(0, |table| table.entries.len())), value);
    }

    /// Adds an entry for a key that is not there. Only `plain` keys are embedded, since their hashes can
    /// be worked out again.
    #[inline]
    pub fn insert_new(self, space: &Space, hash: u64, plain: bool, key: Value, value: Value) {
        let header = self.header();
        let position = usize::from(header.length.get());
        if !plain || position >= (header.pool().content_words() - 2) / 2 {
            return self.insert_in_table(space, hash, key, value);
        }
        // SAFETY: the Hash has no table, and its slot has room for another pair.
        unsafe {
            (*self.contents()).rest.hints[position] = hash as u8;
            self.contents().add(1).cast::<[Value; 2]>().add(position).write([key, value]);
        }
        header.length.update(|length| length + 1);
        header.word.update(|word| word + 1);
        write_barrier_bulk(self.0);
    }

    #[inline(never)]
    fn insert_in_table(self, space: &Space, hash: u64, key: Value, value: Value) {
        let table = self.table_mut().unwrap_or_else(|| self.spill(space, if self.len() < 4 { 7 } else { 28 }));
        if table.entries.len() == table.entries.capacity() {
            if table.index.len() != table.entries.len() {
                write_barrier_bulk(self.0);
            }
            table.rebuild((table.index.len() * 2).max(7));
            table.recharge(&space.heap);
        }
        table.push(hash, key, value);
        let position = table.entries.len() - 1;
        self.stored(position, key);
        self.stored(position, value);
    }

    fn spill<'slot>(self, space: &Space, capacity: usize) -> &'slot mut Table {
        let mut table = Table::default();
        table.rebuild(capacity);
        for (key, value) in self.iter() {
            table.push(hash_of_embedded(space, key), key, value);
        }
        self.adopt(&space.heap, table)
    }

    fn adopt<'slot>(self, heap: &Heap, mut table: Table) -> &'slot mut Table {
        table.charged = 0;
        table.recharge(heap);
        heap.drop_when_dead(self.0);
        write_barrier_bulk(self.0);
        self.put(EMBEDDED_COUNT, false);
        self.header().length.set(Header::SPILLED);
        let table = Box::leak(Box::new(table));
        // SAFETY: the Hash had no table.
        unsafe { (*self.contents()).rest.table = table };
        table
    }

    /// Removes the entry at `position`, and returns its key and value.
    pub fn remove(self, position: usize) -> Option<(Value, Value)> {
        let removed = self.entry(position)?;
        let pair = self.pair(position)?;
        pair[0].set(Value::UNDEF);
        pair[1].set(Value::NIL);
        let Some(table) = self.table_mut() else {
            self.header().word.update(|word| word - 1);
            if self.is_empty() {
                self.header().length.set(0);
            }
            return Some(removed);
        };
        if let Ok(entry) = table.index.find_entry(spread(table.entries[position].hash), |&at| at as usize == position) {
            entry.remove();
        }
        while table.entries.get(table.first).is_some_and(|entry| entry.pair[0].get() == Value::UNDEF) {
            table.first += 1;
        }
        self.shrink_if_sparse();
        Some(removed)
    }

    /// Closes the gaps once they outnumber the entries three to one, so that iterating costs what is left.
    #[inline]
    fn shrink_if_sparse(self) {
        let Some(table) = self.table_mut() else { return };
        if table.entries.len() > 4 * table.index.len() + 64 && !self.is_iterating() {
            write_barrier_bulk(self.0);
            table.rebuild(table.index.len() * 2 + 7);
        }
    }

    pub fn clear(self, space: &mut impl Exclusive) {
        // SAFETY: the table is forgotten at once.
        unsafe { self.free_table(&space.space().heap) };
        self.put(EMBEDDED_COUNT, false);
        self.header().length.set(0);
    }

    /// Takes the entries of `other`, and whether it compares by identity, but not its default.
    pub fn replace(self, space: &mut impl Exclusive, other: RHash) {
        if self != other {
            self.clear(space);
            self.copy_entries(space.space(), other);
        }
    }

    fn copy_entries(self, space: &Space, other: RHash) {
        self.put(BY_IDENTITY, other.is_by_identity());
        if let Some(table) = other.table() {
            self.adopt(&space.heap, table.clone());
            return;
        }
        let fits = other.len() <= (self.header().pool().content_words() - 2) / 2;
        for (pair, &hint) in
            other.embedded().1.iter().zip(other.embedded().0).filter(|(pair, _)| pair[0].get() != Value::UNDEF)
        {
            let hash = if fits { hint.into() } else { hash_of_embedded(space, pair[0].get()) };
            self.insert_new(space, hash, true, pair[0].get(), pair[1].get());
        }
    }

    /// A new Hash, of class Hash and with no default, that has the same entries.
    pub fn duplicate(self, space: &Space) -> RHash {
        let copy = space.new_hash();
        copy.copy_entries(space, self);
        copy
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        // SAFETY: every Hash has a default.
        visitor.visit_slot(unsafe { &(*self.contents()).default });
        match self.table() {
            None => self.embedded().1.as_flattened().iter().for_each(|slot| visitor.visit_slot(slot)),
            Some(table) if visitor.defers(self.0, table.first..table.entries.len()) => {}
            Some(table) => self.trace_entries(table.first..table.entries.len(), visitor),
        }
    }

    pub(super) fn trace_entries(self, range: Range<usize>, visitor: &mut impl Visitor) {
        range.map_while(|position| self.pair(position)).flatten().for_each(|slot| visitor.visit_slot(slot));
    }

    pub(super) fn buffer_bytes(self) -> usize {
        self.table().map_or(0, |table| table.charged)
    }

    /// # Safety
    /// The table must not be used again.
    pub(super) unsafe fn free_table(self, heap: &Heap) {
        if let Some(table) = self.table_mut() {
            heap.refund(table.charged);
            // SAFETY: `adopt` leaked this box.
            drop(unsafe { Box::from_raw(table) });
        }
    }
}

impl Space {
    /// An empty instance of `class` with room for `capacity` entries.
    #[inline]
    pub fn allocate_hash(&self, class: Class, capacity: usize) -> RHash {
        let pool = if capacity <= 8 { Pool::holding((capacity + 1) * size_of::<Pair>()) } else { None };
        // SAFETY: the contents are written at once.
        let hash = unsafe {
            let hash =
                RHash(self.heap.allocate(Header::new(Kind::Hash, pool.unwrap_or(Pool::SMALLEST), 0, 0, class.value())));
            hash.contents().write(Contents { default: Cell::default(), rest: Rest { hints: [0; 8] } });
            hash
        };
        if pool.is_none() {
            hash.spill(self, capacity);
        }
        hash
    }

    #[inline]
    pub fn new_hash(&self) -> RHash {
        self.new_hash_with_capacity(8)
    }

    #[inline]
    pub fn new_hash_with_capacity(&self, capacity: usize) -> RHash {
        self.allocate_hash(self.classes.hash, capacity)
    }
}
