//! Strings: bytes in the slot, or a view of a shared buffer.
//!
//! The header's word holds the encoding's index, and above it what `string_code_range` knows.
//! Nothing here checks the frozen flag.

use std::borrow::Cow;
use std::ops::Range;
use std::slice;

use super::hash_key::hash_bytes;
use super::string_buffer::{Buffer, Loan};
use super::string_code_range::{BOOKMARKED, SYMBOL_NAME};
use super::{Class, CodeRange, Exclusive, Space, handle};
use crate::heap::{Header, Heap, Kind, Pool};
use crate::text::Encoding;
use crate::value::Value;

handle! {
    /// A String.
    RString, String
}

/// Longer copies and substrings share their original's buffer.
const SHARE_FROM: usize = Pool::LARGEST.content_bytes();

#[repr(C)]
struct View {
    start: *mut u8,
    len: usize,
    buffer: Buffer,
}

impl View {
    /// A small part doesn't keep a much larger buffer alive.
    #[inline(always)]
    fn is_worth_sharing(&self, part_len: usize) -> bool {
        part_len > SHARE_FROM.max(self.buffer.capacity() / 16)
    }
}

/// A String's contents, outside any heap. Long ones are shared with the String, until it is next changed.
pub struct PortableBytes {
    storage: Storage,
    /// The header's word.
    word: u32,
}

enum Storage {
    Copied(Box<[u8]>),
    Lent { start: *mut u8, len: usize, loan: Loan },
}

// SAFETY: a lent buffer's count is atomic, and no one writes to its bytes.
unsafe impl Send for PortableBytes {}
// SAFETY: as above.
unsafe impl Sync for PortableBytes {}

impl PortableBytes {
    pub fn of(space: &Space, string: RString) -> PortableBytes {
        let storage = match string.view() {
            Some(view) if view.is_worth_sharing(view.len) => {
                Storage::Lent { start: view.start, len: view.len, loan: view.buffer.lend() }
            }
            _ => Storage::Copied(string.bytes(space).into()),
        };
        PortableBytes { storage, word: string.word_for_copy() }
    }

    pub fn byte_count(&self) -> usize {
        match &self.storage {
            Storage::Copied(bytes) => bytes.len(),
            Storage::Lent { len, .. } => *len,
        }
    }

    /// A new String, of class String.
    pub fn to_string(&self, space: &Space) -> RString {
        let string = match &self.storage {
            Storage::Copied(bytes) => space.new_string(bytes),
            &Storage::Lent { start, len, ref loan } => {
                let string = space.new_string("");
                string.spill(&space.heap, View { start, len, buffer: loan.proxy(&space.heap, len) });
                string
            }
        };
        string.header().word.set(self.word);
        string
    }
}

/// Copies a few bytes without calling the C library, whose masked stores stall the next read of the slot.
///
/// # Safety
/// As for `copy_nonoverlapping`.
#[inline(always)]
unsafe fn copy_bytes(source: *const u8, target: *mut u8, len: usize) {
    /// The first and the last `T`, which may overlap.
    #[inline(always)]
    unsafe fn ends<T>(source: *const u8, target: *mut u8, len: usize) {
        for offset in [0, len - size_of::<T>()] {
            // SAFETY: both are inside the ranges.
            unsafe { target.add(offset).cast::<T>().write_unaligned(source.add(offset).cast::<T>().read_unaligned()) };
        }
    }
    // SAFETY: the caller's promise, and each length is at least that of the type.
    unsafe {
        match len {
            0 => {}
            1 => *target = *source,
            2..4 => ends::<u16>(source, target, len),
            4..8 => ends::<u32>(source, target, len),
            8..16 => ends::<u64>(source, target, len),
            16..=32 => ends::<u128>(source, target, len),
            _ => target.copy_from_nonoverlapping(source, len),
        }
    }
}

/// As `==`, without a call for the commonest cases.
#[inline(always)]
fn same_bytes(one: &[u8], other: &[u8]) -> bool {
    match (one, other) {
        _ if one.len() != other.len() || one.first() != other.first() => false,
        ([] | [_], _) => true,
        _ => one == other,
    }
}

impl RString {
    pub(super) unsafe fn from_value(value: Value) -> RString {
        RString(value)
    }

    #[inline(always)]
    fn view<'slot>(self) -> Option<&'slot mut View> {
        // SAFETY: a spilled String's contents are a View, and no method here holds two of one String.
        (self.header().length.get() == Header::SPILLED).then(|| unsafe { &mut *self.0.contents::<View>() })
    }

    #[inline(always)]
    pub(super) fn parts(self) -> (*mut u8, usize) {
        self.view().map_or((self.0.contents(), self.header().length.get().into()), |view| (view.start, view.len))
    }

    #[inline(always)]
    pub fn bytes(self, _space: &Space) -> &[u8] {
        let (start, len) = self.parts();
        // SAFETY: the bytes are initialised, and changing or freeing them needs the Space exclusively.
        unsafe { slice::from_raw_parts(start, len) }
    }

    /// The bytes as UTF-8, for a message.
    pub fn text(self, space: &Space) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(space))
    }

    /// As `text`, for a String that is frozen, and so needs no borrow of the Space.
    pub(super) fn frozen_text(self) -> String {
        assert!(self.0.is_frozen());
        let (start, len) = self.parts();
        // SAFETY: nothing borrows a frozen String's bytes mutably.
        String::from_utf8_lossy(unsafe { slice::from_raw_parts(start, len) }).into_owned()
    }

    /// In bytes.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.parts().1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn encoding(self) -> Encoding {
        Encoding::from_index(self.header().word.get() as u8)
    }

    /// Changes how the bytes are read, and forgets the code range.
    #[inline]
    pub fn set_encoding(self, encoding: Encoding) {
        self.header().word.set(encoding.index().into());
    }

    /// The encoding and the code range.
    #[inline(always)]
    fn word_for_copy(self) -> u32 {
        self.header().word.get() & !(BOOKMARKED | SYMBOL_NAME)
    }

    /// `==` between Strings.
    #[inline]
    pub fn equals(self, space: &Space, other: RString) -> bool {
        same_bytes(self.bytes(space), other.bytes(space))
            && (self.encoding() == other.encoding() || self.is_empty() || self.is_ascii(space) && other.is_ascii(space))
    }

    /// What `hash` answers.
    #[inline]
    pub fn content_hash(self, space: &Space) -> u64 {
        hash_bytes(self.bytes(space)) >> 2
    }

    /// A new String, of class String, with some of the bytes.
    #[inline]
    pub fn substring(self, space: &Space, range: Range<usize>) -> RString {
        let bytes = &self.bytes(space)[range.clone()];
        let part = match self.view() {
            Some(view) if view.is_worth_sharing(bytes.len()) => {
                let part = space.new_string_with_capacity(0, self.encoding());
                part.spill(
                    &space.heap,
                    View { start: bytes.as_ptr().cast_mut(), len: bytes.len(), buffer: view.buffer.share() },
                );
                part
            }
            _ => space.new_string_in(bytes, self.encoding()),
        };
        self.note_part(space, range, part);
        part
    }

    /// A new String, of class String, with the same bytes and encoding.
    #[inline]
    pub fn duplicate(self, space: &Space) -> RString {
        let header = self.header();
        if usize::from(header.length.get()) <= Pool::SMALLEST.content_bytes() {
            type Contents = std::mem::MaybeUninit<[u8; Pool::SMALLEST.content_bytes()]>;
            let like = Header::new(
                Kind::String,
                Pool::SMALLEST,
                header.length.get(),
                self.word_for_copy(),
                space.classes.string.value(),
            );
            // SAFETY: every slot has this much room, and it holds all the bytes.
            unsafe {
                let copy = space.heap.allocate(like);
                copy.contents::<Contents>().write(self.0.contents::<Contents>().read());
                return RString(copy);
            }
        }
        let copy = self.substring(space, 0..self.len());
        copy.header().word.set(self.word_for_copy());
        copy
    }

    fn spill(self, heap: &Heap, view: View) {
        self.header().length.set(Header::SPILLED);
        // SAFETY: every slot has room for a View, and the caller has released any earlier one.
        unsafe { self.0.contents::<View>().write(view) };
        heap.drop_when_dead(self.0);
    }

    /// Makes the bytes this String's alone, with room for `total`, and returns their address.
    #[inline(always)]
    fn make_room(self, heap: &Heap, total: usize) -> *mut u8 {
        match self.view() {
            None if total <= self.header().pool().content_bytes() => self.0.contents(),
            Some(view)
                if view.start.addr() + total <= view.buffer.start().addr() + view.buffer.capacity()
                    && view.buffer.is_unique() =>
            {
                view.start
            }
            _ => self.move_to_buffer(heap, total),
        }
    }

    #[inline(never)]
    fn move_to_buffer(self, heap: &Heap, total: usize) -> *mut u8 {
        let (old_start, len) = self.parts();
        let capacity = if total > len { total.max(len * 2).max(56) } else { len };
        // SAFETY: a buffer is grown only when unique, and released only after its bytes are copied.
        let buffer = unsafe {
            match self.view() {
                Some(view) if view.buffer.is_unique() && view.start == view.buffer.start() => {
                    view.buffer.grow(heap, capacity)
                }
                _ => {
                    let buffer = Buffer::new(heap, capacity);
                    buffer.start().copy_from_nonoverlapping(old_start, len);
                    self.release_buffer(heap);
                    buffer
                }
            }
        };
        self.spill(heap, View { start: buffer.start(), len, buffer });
        buffer.start()
    }

    /// # Safety
    /// `len` bytes must be initialised.
    #[inline(always)]
    unsafe fn set_len(self, len: usize) {
        match self.view() {
            Some(view) => view.len = len,
            None => self.header().length.set(len as u16),
        }
    }

    /// Makes room for `extra` more bytes.
    pub fn reserve(self, space: &mut impl Exclusive, extra: usize) {
        self.make_room(&space.space().heap, self.len() + extra);
    }

    #[inline]
    pub fn bytes_mut(self, space: &mut impl Exclusive) -> &mut [u8] {
        self.set_code_range(None);
        // SAFETY: the bytes are initialised and unshared, and the Space is held exclusively.
        unsafe { slice::from_raw_parts_mut(self.make_room(&space.space().heap, self.len()), self.len()) }
    }

    /// Adds bytes that are in this String's encoding.
    #[inline]
    pub fn append(self, space: &mut impl Exclusive, bytes: &[u8]) {
        let len = self.len();
        // SAFETY: there is room, and `bytes` is not a String's, since the Space is held exclusively.
        unsafe {
            copy_bytes(bytes.as_ptr(), self.make_room(&space.space().heap, len + bytes.len()).add(len), bytes.len());
            self.set_len(len + bytes.len());
        }
        self.note_appended(bytes, None);
    }

    /// Adds `len` bytes of ASCII, if this String is known to be ASCII and they fit in its slot.
    ///
    /// # Safety
    /// They must be readable, and must stay so while the slot is written to.
    #[inline(always)]
    unsafe fn append_in_slot(self, source: *const u8, len: usize) -> bool {
        let header = self.header();
        let old_len = usize::from(header.length.get());
        let fits = old_len + len <= header.pool().content_bytes() && self.known_code_range() == Some(CodeRange::Ascii);
        if fits {
            // SAFETY: there is room, since a spilled String's length field is beyond any slot's.
            unsafe { copy_bytes(source, self.0.contents::<u8>().add(old_len), len) };
            header.length.set((old_len + len) as u16);
        }
        fits
    }

    /// The commonest append, of ASCII to ASCII within a slot, which changes nothing but the length. Returns whether it
    /// was that.
    #[inline(always)]
    pub fn try_append_ascii(self, _space: &mut impl Exclusive, other: RString) -> bool {
        let len = usize::from(other.header().length.get());
        // SAFETY: a length that fits is that of embedded bytes.
        other.known_code_range() == Some(CodeRange::Ascii) && unsafe { self.append_in_slot(other.0.contents(), len) }
    }

    /// Adds `number` in decimal. The encoding must agree with ASCII.
    #[inline]
    pub fn append_integer(self, space: &mut impl Exclusive, number: i64) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(number).as_bytes();
        // SAFETY: the digits are on the stack.
        if !unsafe { self.append_in_slot(digits.as_ptr(), digits.len()) } {
            self.append(space, digits);
        }
    }

    /// Adds the bytes of `other`, which may be this String, whatever their encoding.
    #[inline]
    pub fn append_string(self, space: &mut impl Exclusive, other: RString) {
        let (space, len, extra) = (space.space(), self.len(), other.len());
        let is_alike = other.encoding() == self.encoding();
        let known = (is_alike && self.is_known_valid()).then(|| other.code_range(space));
        // SAFETY: there is room, and the source's address is read after any move.
        unsafe {
            let end = self.make_room(&space.heap, len + extra).add(len);
            copy_bytes(other.parts().0, end, extra);
            self.set_len(len + extra);
        }
        self.note_appended(&self.bytes(space)[len..], known);
    }

    /// Replaces the bytes in `range`. Removing from either end of a long String takes constant time.
    pub fn splice(self, space: &mut impl Exclusive, range: Range<usize>, bytes: &[u8]) {
        let len = self.len();
        assert!(range.start <= range.end && range.end <= len);
        let total = len - range.len() + bytes.len();
        let outcome = self.outcome_of_splice(space.space(), range.clone(), bytes);
        self.drop_bookmarks_after(space.space(), range.start);
        // SAFETY: the range is inside the String, and there is room for the result.
        unsafe {
            match self.view() {
                _ if bytes.is_empty() && range.end == len => {}
                Some(view) if bytes.is_empty() && range.start == 0 => view.start = view.start.add(range.end),
                _ => {
                    let start = self.make_room(&space.space().heap, total.max(len));
                    start.add(range.start + bytes.len()).copy_from(start.add(range.end), len - range.end);
                    start.add(range.start).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
                }
            }
            self.set_len(total);
        }
        self.note_edited(outcome);
        if range.start == 0 {
            self.leave_spent_buffer(&space.space().heap);
        }
    }

    /// Moves a long String that has become too small a part of its buffer for its copies to share that.
    fn leave_spent_buffer(self, heap: &Heap) {
        let is_spent = self.view().is_some_and(|view| {
            view.start != view.buffer.start() && view.len > SHARE_FROM && !view.is_worth_sharing(view.len)
        });
        if is_spent {
            self.move_to_buffer(heap, self.len());
        }
    }

    /// Takes the bytes and the encoding of `other`.
    pub fn replace(self, space: &mut impl Exclusive, other: RString) {
        if self == other {
            return;
        }
        // SAFETY: the buffer is forgotten at once.
        unsafe { self.release_buffer(&space.space().heap) };
        self.header().length.set(0);
        self.set_code_range(None);
        match other.view().filter(|view| view.len > SHARE_FROM) {
            Some(view) => self.spill(&space.space().heap, View { buffer: view.buffer.share(), ..*view }),
            None => self.append_string(space, other),
        }
        self.header().word.set(other.word_for_copy());
    }

    /// The capacity of its buffer, and how many Strings of this heap use that.
    pub fn buffer_sharing(self) -> Option<(usize, usize)> {
        self.view().map(|view| (view.buffer.capacity(), view.buffer.string_count()))
    }

    pub(super) fn buffer_bytes(self) -> usize {
        self.view().filter(|view| view.buffer.is_unique()).map_or(0, |view| view.buffer.capacity())
    }

    /// # Safety
    /// The String's view must not be used again.
    pub(super) unsafe fn release_buffer(self, heap: &Heap) {
        if let Some(view) = self.view() {
            // SAFETY: the caller's promise.
            unsafe { view.buffer.release(heap) };
        }
    }
}

impl Space {
    /// An empty instance of `class` with room for `capacity` bytes.
    #[inline(always)]
    pub fn allocate_string(&self, class: Class, capacity: usize, encoding: Encoding) -> RString {
        let pool = Pool::holding(capacity);
        let header =
            Header::new(Kind::String, pool.unwrap_or(Pool::SMALLEST), 0, encoding.index().into(), class.value());
        // SAFETY: an empty String has no contents.
        let string = RString(unsafe { self.heap.allocate(header) });
        if pool.is_none() {
            string.move_to_buffer(&self.heap, capacity);
        }
        string
    }

    #[inline]
    pub fn new_string_with_capacity(&self, capacity: usize, encoding: Encoding) -> RString {
        self.allocate_string(self.classes.string, capacity, encoding)
    }

    /// A String in UTF-8.
    #[inline]
    pub fn new_string(&self, bytes: impl AsRef<[u8]>) -> RString {
        self.new_string_in(bytes.as_ref(), Encoding::UTF_8)
    }

    #[inline]
    pub fn new_string_in(&self, bytes: &[u8], encoding: Encoding) -> RString {
        let string = self.new_string_with_capacity(bytes.len(), encoding);
        // SAFETY: the new String has room.
        unsafe {
            copy_bytes(bytes.as_ptr(), string.parts().0, bytes.len());
            string.set_len(bytes.len());
        }
        string
    }

    /// A String made of `pieces`, one after another.
    pub fn new_string_joining(&self, pieces: &[&[u8]], encoding: Encoding) -> RString {
        let string = self.new_string_with_capacity(pieces.iter().map(|piece| piece.len()).sum(), encoding);
        for piece in pieces {
            let (start, len) = string.parts();
            // SAFETY: the new String has room for them all.
            unsafe {
                start.add(len).copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                string.set_len(len + piece.len());
            }
        }
        string
    }

    /// Whether `interned_string` gives `string`, so that all the literals with its text share it.
    pub fn is_interned(&self, string: RString) -> bool {
        let is_it = |value| value == string.0;
        string.0.is_frozen() && self.interned_strings.borrow().find(hash_bytes(string.bytes(self)), is_it).is_some()
    }

    /// The one frozen String with these bytes and this encoding.
    pub fn interned_string(&self, bytes: &[u8], encoding: Encoding) -> RString {
        let hash = hash_bytes(bytes);
        let matches = |value| RString(value).bytes(self) == bytes && RString(value).encoding() == encoding;
        let mut interned = self.interned_strings.borrow_mut();
        RString(interned.find(hash, matches).unwrap_or_else(|| {
            let string = self.new_string_in(bytes, encoding).0.frozen();
            interned.insert(&self.heap, hash, string);
            string
        }))
    }
}
