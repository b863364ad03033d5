//! Hashes: up to eight entries in the slot, or else a table.
//!
//! Entries are addressed by position. A removed one leaves a gap, and gaps are not closed during
//! iteration, so positions stay put meanwhile. Nothing here calls `hash` or `eql?`, or checks the
//! frozen flag: the `Vm::hash_*` methods do.

use std::cell::Cell;
use std::ops::Range;
use std::slice;

use smallvec::SmallVec;

use super::hash_table::{Pair, Table, is_gap, spread};
use super::{Class, Exclusive, RArray, RString, Space, address_hash, handle};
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

const MOST_EMBEDDED: usize = 8;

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
            Some(table) if !table.has_gaps() => {
                space.tabulate_array(table.entries.len(), |position| table.entries[position].pair[side].get())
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
    pub fn candidates(self, space: &Space, hash: u64) -> SmallVec<[usize; 2]> {
        let Some(table) = self.table() else {
            let (hints, pairs) = self.embedded();
            let hinted =
                (0..pairs.len()).filter(|&position| hints[position] == hash as u8 && !is_gap(&pairs[position]));
            return hinted.filter(|&position| self.hash_of_embedded(space, pairs[position][0].get()) == hash).collect();
        };
        let positions = table.index.iter_hash(spread(hash)).map(|&position| position as usize);
        positions.filter(|&position| table.entries[position].hash == hash).collect()
    }

    /// An embedded String was plain when it was added, but may since have been given a singleton class.
    fn hash_of_embedded(self, space: &Space, key: Value) -> u64 {
        match key.cast::<RString>() {
            _ if key.is_heap() && self.is_by_identity() => address_hash(key),
            Some(string) => string.content_hash(space),
            None => space.plain_hash(key).unwrap_or_else(|| address_hash(key)),
        }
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

    /// How many pairs fit in the slot.
    #[inline(always)]
    fn room(self) -> usize {
        (self.header().pool().content_words() - 2) / 2
    }

    /// Adds an entry for a key that is not there. It `may_embed` only if its hash can be worked out again without a
    /// call: it is plain, or is filed under its address.
    #[inline]
    pub fn insert_new(self, space: &Space, hash: u64, may_embed: bool, key: Value, value: Value) {
        if may_embed && usize::from(self.header().length.get()) < self.room() {
            // SAFETY: the length of a Hash with a table is more than any slot has room for.
            unsafe { self.embed(hash as u8, key, value) }
        } else {
            self.insert_elsewhere(space, hash, may_embed, key, value)
        }
    }

    /// # Safety
    /// The Hash must have no table, and its slot must have room for another pair.
    #[inline(always)]
    unsafe fn embed(self, hint: u8, key: Value, value: Value) {
        let header = self.header();
        let position = usize::from(header.length.get());
        // SAFETY: the caller's promise.
        unsafe {
            (*self.contents()).rest.hints[position] = hint;
            self.contents().add(1).cast::<[Value; 2]>().add(position).write([key, value]);
        }
        header.length.update(|length| length + 1);
        header.word.update(|word| word + 1);
        write_barrier_bulk(self.0);
    }

    /// The hint, the key and the value of each entry. Only for a Hash without a table.
    #[inline]
    fn embedded_entries(self) -> impl Iterator<Item = (u8, Value, Value)> {
        let (hints, pairs) = self.embedded();
        hints
            .iter()
            .zip(pairs)
            .filter(|entry| !is_gap(entry.1))
            .map(|(&hint, [key, value])| (hint, key.get(), value.get()))
    }

    fn forget_embedded(self) {
        self.put(EMBEDDED_COUNT, false);
        self.header().length.set(0);
    }

    #[inline(never)]
    fn insert_elsewhere(self, space: &Space, hash: u64, may_embed: bool, key: Value, value: Value) {
        if may_embed && self.table().is_none() && self.len() < self.room() {
            let entries: SmallVec<[_; MOST_EMBEDDED]> =
                self.embedded_entries().chain([(hash as u8, key, value)]).collect();
            self.forget_embedded();
            // SAFETY: without the gaps there is room for them all.
            return entries.into_iter().for_each(|(hint, key, value)| unsafe { self.embed(hint, key, value) });
        }
        let table = self.table_mut().unwrap_or_else(|| self.spill(space, if self.len() < 4 { 7 } else { 28 }));
        if table.is_full() {
            if table.has_gaps() {
                write_barrier_bulk(self.0);
            }
            table.grow();
            table.recharge(&space.heap);
        }
        table.push(hash, key, value);
        let position = table.entries.len() - 1;
        self.stored(position, key);
        self.stored(position, value);
    }

    /// Makes room for `total` entries in all, so that adding them rebuilds nothing. It leaves small Hashes alone.
    pub fn reserve(self, space: &Space, total: usize) {
        if total <= MOST_EMBEDDED || self.is_iterating() {
            return;
        }
        match self.table_mut() {
            None => _ = self.spill(space, total),
            Some(table) if total > 2 * table.entries.capacity() => {
                write_barrier_bulk(self.0);
                table.rebuild(total);
                table.recharge(&space.heap);
            }
            Some(_) => {}
        }
    }

    fn spill<'slot>(self, space: &Space, capacity: usize) -> &'slot mut Table {
        let mut table = Table::with_capacity(capacity);
        for (_, key, value) in self.embedded_entries() {
            table.push(self.hash_of_embedded(space, key), key, value);
        }
        self.adopt(&space.heap, table)
    }

    fn adopt<'slot>(self, heap: &Heap, table: Table) -> &'slot mut Table {
        let table = Box::leak(Box::new(table));
        table.recharge(heap);
        heap.drop_when_dead(self.0);
        write_barrier_bulk(self.0);
        self.put(EMBEDDED_COUNT, false);
        self.header().length.set(Header::SPILLED);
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
            let last = self.embedded().1.iter().rposition(|pair| !is_gap(pair));
            self.header().length.set(last.map_or(0, |last| last as u16 + 1));
            self.header().word.update(|word| word - 1);
            return Some(removed);
        };
        table.remove(position);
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
        self.forget_embedded();
    }

    /// Takes the entries of `other`, and whether it compares by identity, but not its default.
    pub fn replace(self, space: &mut impl Exclusive, other: RHash) {
        if self != other {
            self.clear(space);
            self.copy_entries(space.space(), other);
        }
    }

    /// Only for a Hash that has neither entries nor a table.
    #[inline]
    fn copy_entries(self, space: &Space, other: RHash) {
        self.put(BY_IDENTITY, other.is_by_identity());
        match other.table() {
            Some(table) => _ = self.adopt(&space.heap, table.copy()),
            None if other.len() <= self.room() => {
                // SAFETY: there is room for them all.
                other.embedded_entries().for_each(|(hint, key, value)| unsafe { self.embed(hint, key, value) })
            }
            None => {
                for (_, key, value) in other.embedded_entries() {
                    self.insert_new(space, other.hash_of_embedded(space, key), true, key, value);
                }
            }
        }
    }

    /// A new Hash, of class Hash and with no default, that has the same entries.
    #[inline]
    pub fn duplicate(self, space: &Space) -> RHash {
        self.duplicate_as(space, space.classes.hash)
    }

    /// As `duplicate`, of any class.
    pub fn duplicate_as(self, space: &Space, class: Class) -> RHash {
        let copy = space.allocate_hash(class, if self.table().is_some() { 0 } else { MOST_EMBEDDED });
        copy.copy_entries(space, self);
        copy
    }

    /// As `duplicate`, in a slot of the same size, and with the entries at the same positions.
    #[inline]
    pub fn replicate(self, space: &Space) -> RHash {
        if self.table().is_some() {
            return self.duplicate(space);
        }
        let own = self.header();
        let word = own.word.get() & (EMBEDDED_COUNT | BY_IDENTITY);
        // SAFETY: the slots are of one size, and all that the length describes is written at once.
        unsafe {
            let header = Header::new(Kind::Hash, own.pool(), own.length.get(), word, space.classes.hash.value());
            let copy = RHash(space.heap.allocate(header));
            let (hints, pairs) = self.embedded();
            copy.contents().write(Contents { default: Cell::default(), rest: Rest { hints: *hints } });
            copy.contents().add(1).cast::<Pair>().copy_from_nonoverlapping(pairs.as_ptr(), pairs.len());
            copy
        }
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
            heap.note_release(std::ptr::from_ref(table) as usize);
            // SAFETY: `adopt` leaked this box.
            drop(unsafe { Box::from_raw(table) });
        }
    }
}

impl Space {
    /// An empty instance of `class` with room for `capacity` entries.
    #[inline]
    pub fn allocate_hash(&self, class: Class, capacity: usize) -> RHash {
        let pool = if capacity <= MOST_EMBEDDED { Pool::holding((capacity + 1) * size_of::<Pair>()) } else { None };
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
        self.new_hash_with_capacity(MOST_EMBEDDED)
    }

    #[inline]
    pub fn new_hash_with_capacity(&self, capacity: usize) -> RHash {
        self.allocate_hash(self.classes.hash, capacity)
    }
}
