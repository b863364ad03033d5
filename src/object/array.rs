//! Arrays and Structs: elements in the slot, in a buffer with room at both ends, or shared (`array_sharing.rs`).
//!
//! An Array held in a Rust local is the *rooted list*: use one for Values kept across a call into Ruby.
//! Nothing here checks the frozen flag.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ops::Range;
use std::slice;

use super::array_sharing::SHARED;
use super::{Class, Exclusive, Space, handle};
use crate::heap::{Flag, Header, Heap, Kind, Pool, Visitor, write_barrier_at, write_barrier_bulk};
use crate::value::Value;

handle! {
    /// An Array.
    RArray, Array
}

handle! {
    /// An instance of a Struct or a Data class, with a fixed number of members.
    RStruct, Struct
}

#[repr(C)]
struct Spilled {
    start: *mut Value,
    len: usize,
    /// Unused elements before `start`. The barrier's cards count from the buffer's own start, so that
    /// `shift` and `unshift` don't move them.
    front: u32,
    /// From `start` to the buffer's end.
    capacity: u32,
}

fn layout(elements: usize) -> Layout {
    assert!(elements <= u32::MAX as usize, "sizes are checked first");
    Layout::array::<Value>(elements).expect("that many fit")
}

impl RArray {
    /// # Safety
    /// `value` must be an Array or a Struct.
    #[inline(always)]
    pub(super) unsafe fn storage_of(value: Value) -> RArray {
        RArray(value)
    }

    /// Tracing uses only this, since two threads may scan pieces of one Array at once.
    #[inline(always)]
    fn spilled<'slot>(self) -> Option<&'slot Spilled> {
        // SAFETY: those are a spilled Array's contents, and no method here uses this after a `spilled_mut`.
        (self.header().length.get() == Header::SPILLED).then(|| unsafe { &*self.0.contents::<Spilled>() })
    }

    #[inline(always)]
    fn spilled_mut<'slot>(self) -> Option<&'slot mut Spilled> {
        // SAFETY: those are a spilled Array's contents, and no method here holds two of one Array.
        (self.header().length.get() == Header::SPILLED).then(|| unsafe { &mut *self.0.contents::<Spilled>() })
    }

    #[inline(always)]
    pub(super) fn parts(self) -> (*mut Value, usize) {
        let length = self.header().length.get();
        if length < SHARED {
            return (self.0.contents(), length.into());
        }
        let outside = self.0.contents::<Spilled>();
        // SAFETY: a shared Array's contents start with these two fields too.
        unsafe { ((*outside).start, (*outside).len) }
    }

    #[inline(always)]
    fn front(self) -> usize {
        self.spilled().map_or(0, |spilled| spilled.front as usize)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.parts().1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn as_slice(self, _space: &Space) -> &[Value] {
        let (start, len) = self.parts();
        // SAFETY: the elements are initialised, and changing or freeing them needs the Space exclusively.
        unsafe { slice::from_raw_parts(start, len) }
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Value> {
        let (start, len) = self.parts();
        // SAFETY: the index is checked.
        (index < len).then(|| unsafe { *start.add(index) })
    }

    /// The element, or nil past the end.
    #[inline(always)]
    pub fn at(self, index: usize) -> Value {
        self.get(index).unwrap_or(Value::NIL)
    }

    #[inline]
    pub fn last(self) -> Option<Value> {
        self.get(self.len().wrapping_sub(1))
    }

    /// Reads the length again at each step, so the loop's body may call Ruby code that changes the Array.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Value> {
        (0..).map_while(move |index| self.get(index))
    }

    /// Replaces an element, and returns whether there was one.
    #[inline(always)]
    pub fn try_set(self, space: &mut impl Exclusive, index: usize, value: Value) -> bool {
        if self.is_shared() {
            return self.try_set_shared(&space.space().heap, index, value);
        }
        self.try_set_own(index, value)
    }

    #[cold]
    #[inline(never)]
    fn try_set_shared(self, heap: &Heap, index: usize, value: Value) -> bool {
        if index >= self.len() {
            return false;
        }
        self.unshare(heap);
        self.try_set_own(index, value)
    }

    /// Not for a shared Array.
    #[inline(always)]
    fn try_set_own(self, index: usize, value: Value) -> bool {
        let (start, len) = self.parts();
        if index < len {
            // SAFETY: the index is checked.
            unsafe { start.add(index).write(value) };
            self.stored(index, value);
        }
        index < len
    }

    #[inline(always)]
    fn stored(self, index: usize, value: Value) {
        write_barrier_at(self.0, || (self.front() + index, self.len()), value);
    }

    /// Stores an element, filling any gap before it with nil.
    #[inline]
    pub fn set(self, space: &mut impl Exclusive, index: usize, value: impl Into<Value>) {
        let value = value.into();
        if !self.try_set(space, index, value) {
            self.resize(space, index, Value::NIL);
            self.push(space, value);
        }
    }

    /// For rearranging many elements: the collector will scan the whole Array again.
    #[inline]
    pub fn as_mut_slice(self, space: &mut impl Exclusive) -> &mut [Value] {
        self.unshare(&space.space().heap);
        write_barrier_bulk(self.0);
        let (start, len) = self.parts();
        // SAFETY: the elements are initialised, and the Space is held exclusively.
        unsafe { slice::from_raw_parts_mut(start, len) }
    }

    /// How many elements can be written without a new buffer.
    #[inline(always)]
    fn capacity(self) -> usize {
        match self.spilled() {
            Some(spilled) => spilled.capacity as usize,
            None if self.is_shared() => 0,
            None => self.header().pool().content_words(),
        }
    }

    /// # Safety
    /// `len` elements must be initialised. A shared Array may only be emptied.
    #[inline(always)]
    unsafe fn set_len(self, len: usize) {
        match self.spilled_mut() {
            Some(spilled) => spilled.len = len,
            None => self.header().length.set(len as u16),
        }
    }

    #[inline(always)]
    fn make_room(self, heap: &Heap, total: usize) -> *mut Value {
        if total > self.capacity() {
            self.grow(heap, total);
        }
        self.parts().0
    }

    #[inline(never)]
    fn grow(self, heap: &Heap, total: usize) {
        let len = self.len();
        let roomy = match len {
            // Most copies get only a change or two.
            _ if self.is_shared() => len + 16,
            ..0x1_0000 => len * 2 + 10,
            _ => len + len / 2,
        };
        self.reallocate(heap, 0, total.max(roomy));
    }

    #[inline(never)]
    pub(super) fn reallocate(self, heap: &Heap, front: usize, capacity: usize) {
        let ((old_start, len), new) = (self.parts(), layout(front + capacity));
        let in_place = self.spilled().filter(|spilled| spilled.front == 0 && front == 0).is_some();
        if front != self.front() || self.is_shared() {
            write_barrier_bulk(self.0);
        }
        // SAFETY: the old buffer is resized with its own layout, or freed after its elements are copied.
        unsafe {
            let buffer = if in_place {
                alloc::realloc(old_start.cast(), layout(self.capacity()), new.size())
            } else {
                alloc::alloc(new)
            };
            if buffer.is_null() {
                alloc::handle_alloc_error(new);
            }
            let start = buffer.cast::<Value>().add(front);
            if in_place {
                heap.charge(new.size() - self.buffer_bytes());
                heap.note_growth("Array", old_start as usize, buffer as usize, new.size() - self.buffer_bytes());
            } else {
                start.copy_from_nonoverlapping(old_start, len);
                self.free_buffer(heap);
                heap.charge(new.size());
                heap.note_growth("Array", 0, buffer as usize, new.size());
            }
            self.header().length.set(Header::SPILLED);
            self.0.contents::<Spilled>().write(Spilled { start, len, front: front as u32, capacity: capacity as u32 });
        }
        heap.drop_when_dead(self.0);
    }

    /// # Safety
    /// This Array must have no buffer, and be new. `other` must own one, and forget it at once.
    pub(super) unsafe fn adopt_buffer_of(self, heap: &Heap, other: RArray) {
        self.header().length.set(Header::SPILLED);
        // SAFETY: the caller's promise, and the smallest slot has room for this.
        unsafe { self.0.contents::<Spilled>().write(other.0.contents::<Spilled>().read()) };
        heap.drop_when_dead(self.0);
    }

    /// Makes room for `extra` more elements.
    pub fn reserve(self, space: &mut impl Exclusive, extra: usize) {
        self.make_room(&space.space().heap, self.len() + extra);
    }

    #[inline(always)]
    pub fn push(self, space: &mut impl Exclusive, value: impl Into<Value>) {
        // SAFETY: the Space is held exclusively.
        unsafe { self.push_unborrowed(&space.space().heap, value.into()) }
    }

    /// # Safety
    /// Nothing may be borrowing the elements.
    #[inline(always)]
    pub(super) unsafe fn push_unborrowed(self, heap: &Heap, value: Value) {
        let header = self.header();
        let length = usize::from(header.length.get());
        // SAFETY: in each case there is room. The length in a shared Array's header is more than any slot holds.
        let index = unsafe {
            match self.spilled_mut() {
                Some(spilled) if spilled.len < spilled.capacity as usize => {
                    spilled.start.add(spilled.len).write(value);
                    spilled.len += 1;
                    spilled.len - 1
                }
                None if length < header.pool().content_words() => {
                    self.0.contents::<Value>().add(length).write(value);
                    header.length.set(length as u16 + 1);
                    length
                }
                _ => return self.grow_and_push(heap, value),
            }
        };
        self.stored(index, value);
    }

    /// # Safety
    /// Nothing may be borrowing the elements.
    #[inline(never)]
    unsafe fn grow_and_push(self, heap: &Heap, value: Value) {
        let len = self.len();
        // SAFETY: there is room.
        unsafe {
            self.make_room(heap, len + 1).add(len).write(value);
            self.set_len(len + 1);
        }
        self.stored(len, value);
    }

    /// # Safety
    /// Nothing may be borrowing or sharing the elements, and `index` must be that of one.
    pub(super) unsafe fn set_unborrowed(self, index: usize, value: Value) {
        // SAFETY: the caller's promise.
        unsafe { self.parts().0.add(index).write(value) };
        self.stored(index, value);
    }

    #[inline]
    pub fn pop(self, space: &mut impl Exclusive) -> Option<Value> {
        let last = self.last()?;
        self.truncate(space, self.len() - 1);
        Some(last)
    }

    #[inline]
    pub fn truncate(self, space: &mut impl Exclusive, len: usize) {
        let len = len.min(self.len());
        if self.is_shared() {
            return self.narrow_shared(&space.space().heap, 0..len);
        }
        // SAFETY: the length only shrinks.
        unsafe { self.set_len(len) };
    }

    /// Removes every element, and frees the buffer.
    pub fn clear(self, space: &mut impl Exclusive) {
        // SAFETY: the buffer is forgotten at once.
        unsafe { self.free_buffer(&space.space().heap) };
        self.header().length.set(0);
    }

    pub fn resize(self, space: &mut impl Exclusive, len: usize, filler: Value) {
        let old_len = self.len();
        // SAFETY: there is room, and the new elements are written.
        unsafe {
            let start = self.make_room(&space.space().heap, len);
            (old_len..len).for_each(|index| start.add(index).write(filler));
            self.set_len(len);
        }
        if filler.is_heap() {
            write_barrier_bulk(self.0);
        }
    }

    #[inline]
    pub fn shift(self, space: &mut impl Exclusive) -> Option<Value> {
        let first = self.get(0)?;
        self.drop_front(space, 1);
        Some(first)
    }

    /// Removes up to `count` elements from the front, in constant time.
    #[inline]
    pub fn drop_front(self, space: &mut impl Exclusive, count: usize) {
        let (start, len) = self.parts();
        let count = count.min(len);
        if self.is_shared() {
            return self.narrow_shared(&space.space().heap, count..len);
        }
        // SAFETY: `count` is within the elements.
        unsafe {
            match self.spilled_mut() {
                Some(spilled) => {
                    spilled.start = start.add(count);
                    spilled.front += count as u32;
                    spilled.capacity -= count as u32;
                }
                None => {
                    start.copy_from(start.add(count), len - count);
                    write_barrier_bulk(self.0);
                }
            }
            self.set_len(len - count);
        }
    }

    /// Adds an element at the front, in amortised constant time.
    pub fn unshift(self, space: &mut impl Exclusive, value: Value) {
        let len = self.len();
        if self.spilled().is_none() && len < self.capacity() {
            return self.splice(space, 0..0, &[value]);
        }
        if self.front() == 0 {
            self.reallocate(&space.space().heap, len / 2 + 4, len + len / 4);
        }
        let spilled = self.spilled_mut().expect("there is room at the front");
        *spilled = Spilled {
            start: spilled.start.wrapping_sub(1),
            len: len + 1,
            front: spilled.front - 1,
            capacity: spilled.capacity + 1,
        };
        self.try_set(space, 0, value);
    }

    /// Replaces the elements in `range`, which must exist.
    pub fn splice(self, space: &mut impl Exclusive, range: Range<usize>, values: &[Value]) {
        let len = self.len();
        assert!(range.start <= range.end && range.end <= len);
        if values.is_empty() && range.end == len {
            return self.truncate(space, range.start);
        }
        let total = len - range.len() + values.len();
        // SAFETY: there is room, and `values` is not an Array's, since the Space is held exclusively.
        unsafe {
            let start = self.make_room(&space.space().heap, total);
            if total != len && range.end != len {
                start.add(range.start + values.len()).copy_from(start.add(range.end), len - range.end);
                write_barrier_bulk(self.0);
            }
            start.add(range.start).copy_from_nonoverlapping(values.as_ptr(), values.len());
            self.set_len(total);
        }
        if self.header().has(Flag::WATCHED) {
            values.iter().enumerate().for_each(|(offset, &value)| self.stored(range.start + offset, value));
        }
    }

    #[inline]
    pub fn extend(self, space: &mut impl Exclusive, values: &[Value]) {
        self.splice(space, self.len()..self.len(), values);
    }

    /// Adds the elements of `other`, which may be this Array.
    pub fn concat(self, space: &mut impl Exclusive, other: RArray) {
        self.reserve(space, other.len());
        let (start, len) = other.parts();
        // SAFETY: room was made first, so `extend` neither moves nor overwrites these elements.
        self.extend(space, unsafe { slice::from_raw_parts(start, len) });
    }

    /// Takes the elements of `other`.
    pub fn replace(self, space: &mut impl Exclusive, other: RArray) {
        if self != other {
            self.truncate(space, 0);
            self.concat(space, other);
        }
    }

    /// A new Array, of class Array, with its own copy of the elements.
    #[inline]
    pub fn duplicate(self, space: &Space) -> RArray {
        space.new_array_from(self.as_slice(space))
    }

    /// The address of the room for elements. It stays put while the Array is pinned and doesn't grow.
    pub fn room(self) -> *mut Value {
        self.parts().0
    }

    /// Hides the Array from ObjectSpace. Ruby code must never get hold of it.
    pub fn hidden(self) -> RArray {
        self.0.set_class_word(Value::NIL);
        self
    }

    #[inline(always)]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        if let Some(store) = self.store_slot() {
            return visitor.visit_slot(store);
        }
        let all = self.front()..self.front() + self.len();
        if !visitor.defers(self.0, all.clone()) {
            self.trace_elements(all, visitor);
        }
    }

    #[inline(always)]
    pub(super) fn trace_elements(self, range: Range<usize>, visitor: &mut impl Visitor) {
        // It was queued before it came to be shared, and the barrier has seen to its store.
        if self.is_shared() {
            return;
        }
        let ((start, len), front) = (self.parts(), self.front());
        for index in range.start.saturating_sub(front)..range.end.saturating_sub(front).min(len) {
            // SAFETY: the index is that of an element, and a Cell has the layout of its contents.
            visitor.visit_slot(unsafe { &*start.add(index).cast::<Cell<Value>>() });
        }
    }

    pub(super) fn buffer_bytes(self) -> usize {
        self.spilled().map_or(0, |spilled| (spilled.front as usize + spilled.capacity as usize) * size_of::<Value>())
    }

    /// # Safety
    /// The buffer must not be used again.
    pub(super) unsafe fn free_buffer(self, heap: &Heap) {
        let bytes = self.buffer_bytes();
        if let Some(spilled) = self.spilled() {
            heap.refund(bytes);
            // SAFETY: this is the buffer's own start and layout.
            unsafe {
                heap.dispose(spilled.start.sub(spilled.front as usize).cast(), layout(bytes / size_of::<Value>()))
            };
        }
    }
}

/// Values that only Rust code has, so that they can stay borrowed across a call into Ruby. Keep it on the stack.
pub struct PrivateList(RArray);

impl PrivateList {
    #[inline]
    pub fn new(space: &Space, values: &[Value]) -> PrivateList {
        PrivateList(space.new_array_from(values).hidden())
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        let (start, len) = self.0.parts();
        // SAFETY: nothing else has the Array, and `drop` keeps it alive and pinned until the borrow is over.
        unsafe { slice::from_raw_parts(start, len) }
    }

    pub fn push(&mut self, space: &mut impl Exclusive, value: Value) {
        self.0.push(space, value);
    }

    pub fn concat(&mut self, space: &mut impl Exclusive, other: RArray) {
        if self.0.is_empty() { self.0.replace_sharing(space, other) } else { self.0.concat(space, other) }
    }

    pub fn pop(&mut self, space: &mut impl Exclusive) {
        self.0.pop(space);
    }
}

impl Drop for PrivateList {
    #[inline(always)]
    fn drop(&mut self) {
        std::hint::black_box(self.0);
    }
}

impl RStruct {
    #[inline(always)]
    pub fn as_slice(self, space: &Space) -> &[Value] {
        RArray(self.0).as_slice(space)
    }

    #[inline(always)]
    pub fn member_count(self) -> usize {
        RArray(self.0).len()
    }

    /// The member, or nil past the end.
    #[inline(always)]
    pub fn at(self, index: usize) -> Value {
        RArray(self.0).at(index)
    }

    /// Does nothing past the end.
    #[inline(always)]
    pub fn set(self, _space: &mut impl Exclusive, index: usize, value: Value) {
        RArray(self.0).try_set_own(index, value);
    }
}

impl Space {
    #[inline(always)]
    fn allocate_elements(&self, kind: Kind, class: Class, capacity: usize) -> RArray {
        let pool = Pool::holding(capacity * size_of::<Value>());
        // SAFETY: with no elements there are no contents.
        let array = RArray(unsafe {
            self.heap.allocate(Header::new(kind, pool.unwrap_or(Pool::SMALLEST), 0, 0, class.value()))
        });
        if pool.is_none() {
            array.reallocate(&self.heap, 0, capacity);
        }
        array
    }

    /// An empty instance of `class` with room for `capacity` elements.
    #[inline]
    pub fn allocate_array(&self, class: Class, capacity: usize) -> RArray {
        self.allocate_elements(Kind::Array, class, capacity)
    }

    /// An instance of `class` whose `count` members are nil.
    #[inline]
    pub fn allocate_struct(&self, class: Class, count: usize) -> RStruct {
        let storage = self.allocate_elements(Kind::Struct, class, count);
        // SAFETY: there is room, and the members are written.
        unsafe {
            slice::from_raw_parts_mut(storage.parts().0.cast::<u64>(), count).fill(Value::NIL.bits());
            storage.set_len(count);
        }
        RStruct(storage.0)
    }

    /// An empty Array that will probably grow.
    #[inline]
    pub fn new_array(&self) -> RArray {
        self.new_array_with_capacity(Pool::new(1).content_words())
    }

    #[inline]
    pub fn new_array_with_capacity(&self, capacity: usize) -> RArray {
        self.allocate_array(self.classes.array, capacity)
    }

    #[inline(always)]
    pub fn new_array_from(&self, values: &[Value]) -> RArray {
        let array = self.new_array_with_capacity(values.len());
        // SAFETY: the new Array has room.
        unsafe {
            match *values {
                [] => {}
                [only] => array.parts().0.write(only),
                [first, second, third] => array.parts().0.cast::<[Value; 3]>().write([first, second, third]),
                [first, second] => array.parts().0.cast::<[Value; 2]>().write([first, second]),
                _ => array.parts().0.copy_from_nonoverlapping(values.as_ptr(), values.len()),
            }
            array.set_len(values.len());
        }
        array
    }

    /// An Array of what `element_at` gives for each index. Unlike `collect_array`, its loop tests for nothing.
    #[inline]
    pub fn tabulate_array(&self, len: usize, element_at: impl Fn(usize) -> Value) -> RArray {
        let array = self.new_array_with_capacity(len);
        let start = array.room();
        // SAFETY: nothing else has the new Array, no collection runs meanwhile, and there is room for each element.
        unsafe {
            (0..len).for_each(|index| start.add(index).write(element_at(index)));
            array.set_len(len);
        }
        array
    }

    /// An Array of what `values` gives. The iterator may allocate.
    pub fn collect_array<T: Into<Value>>(&self, values: impl IntoIterator<Item = T>) -> RArray {
        let values = values.into_iter();
        let array = self.new_array_with_capacity(values.size_hint().0);
        let (mut start, mut capacity, mut len) = (array.room(), array.capacity(), 0);
        // SAFETY: nothing else has the new Array, no collection runs meanwhile, and there is room for each element.
        unsafe {
            for value in values {
                if len == capacity {
                    array.set_len(len);
                    (start, capacity) = (array.make_room(&self.heap, len + 1), array.capacity());
                }
                start.add(len).write(value.into());
                len += 1;
            }
            array.set_len(len);
        }
        array
    }
}
