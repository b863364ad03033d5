//! The 16 bytes that start every object.
//!
//! ```text
//! byte  0      1       2-3      4-7    8-15
//!       kind   flags   length   word   class
//! ```

use std::cell::Cell;

use super::Pool;
use crate::value::Value;

/// How the rest of the slot is laid out. From `Class` on, it holds a Rust value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(u8)]
pub enum Kind {
    /// A poisoned slot.
    Free,
    /// Left behind by compaction; `class` is the new address.
    Moved,
    Object,
    Float,
    String,
    Array,
    Struct,
    Hash,
    Node,
    Class,
    Symbol,
    Bignum,
    Range,
    Proc,
    Method,
    Data,
}

/// One bit of an object's flags. The top three bits hold its pool.
#[derive(Clone, Copy)]
pub struct Flag(u8);

impl Flag {
    pub const FROZEN: Flag = Flag(1);
    /// The collector has scanned it, and must hear of any store.
    pub const WATCHED: Flag = Flag(1 << 1);
    /// Something keys on its address, so it never moves.
    pub const PINNED: Flag = Flag(1 << 2);
    /// It has an entry in the side table.
    pub const SIDE: Flag = Flag(1 << 3);
    /// A String whose first change deserves a warning.
    pub const CHILLED: Flag = Flag(1 << 4);

    pub const fn or(self, other: Flag) -> Flag {
        Flag(self.0 | other.0)
    }
}

const POOL_SHIFT: u8 = 5;

#[repr(C)]
pub struct Header {
    pub(super) kind: Cell<Kind>,
    flags: Cell<u8>,
    /// How much is embedded in the slot, or `Header::SPILLED`.
    pub length: Cell<u16>,
    /// An Object's shape, whose top bit is set. Other kinds use the lower 31 bits as they like, so a
    /// shape check needs no kind check.
    pub word: Cell<u32>,
    /// Not a class for internal objects.
    pub(super) class: Cell<Value>,
}

impl Header {
    pub const BYTES: usize = size_of::<Header>();
    /// The `length` of an object whose contents are in a buffer.
    pub const SPILLED: u16 = u16::MAX;

    #[inline(always)]
    pub fn new(kind: Kind, pool: Pool, length: u16, word: u32, class: Value) -> Header {
        let flags = Cell::new((pool.index() as u8) << POOL_SHIFT);
        Header {
            kind: Cell::new(kind),
            flags,
            length: Cell::new(length),
            word: Cell::new(word),
            class: Cell::new(class),
        }
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        self.kind.get()
    }

    #[inline(always)]
    pub fn pool(&self) -> Pool {
        Pool::new(usize::from(self.flags.get() >> POOL_SHIFT))
    }

    #[inline(always)]
    pub fn class(&self) -> Value {
        self.class.get()
    }

    /// For an internal object, whose class word holds bits of its own.
    #[inline(always)]
    pub fn set_class_immediate(&self, word: Value) {
        assert!(!word.is_heap());
        self.class.set(word);
    }

    /// The first eight bytes as one number, without the flag that the collector changes.
    #[inline(always)]
    pub fn layout_bits(&self) -> u64 {
        // SAFETY: a header is aligned, and those bytes are initialised.
        let bits = unsafe { *(&raw const *self).cast::<u64>() };
        bits & !(u64::from(Flag::WATCHED.0) << 8)
    }

    /// # Safety
    /// `difference` must be one between two `layout_bits`, and the contents must match the result.
    #[inline(always)]
    pub unsafe fn add_to_layout(&self, difference: u64) {
        // SAFETY: those eight bytes are all cells.
        unsafe { &*(&raw const *self).cast::<Cell<u64>>() }.update(|bits| bits.wrapping_add(difference));
    }

    /// Whether any bit of `flag` is set.
    #[inline(always)]
    pub fn has(&self, flag: Flag) -> bool {
        self.flags.get() & flag.0 != 0
    }

    #[inline(always)]
    pub fn set(&self, flag: Flag) {
        self.flags.set(self.flags.get() | flag.0);
    }

    #[inline(always)]
    pub fn clear(&self, flag: Flag) {
        self.flags.set(self.flags.get() & !flag.0);
    }
}

impl Value {
    /// The header of a heap object.
    #[inline(always)]
    pub fn header<'slot>(self) -> Option<&'slot Header> {
        // SAFETY: a Value that is not an immediate is the address of a slot.
        self.is_heap().then(|| unsafe { self.header_unchecked() })
    }

    /// # Safety
    /// The value must be a heap object.
    #[inline(always)]
    pub unsafe fn header_unchecked<'slot>(self) -> &'slot Header {
        // SAFETY: the caller's promise. A reference into a slot keeps it alive as the Value does.
        unsafe { &*(self.bits() as *const Header) }
    }

    /// The address of what follows a heap object's header.
    #[inline(always)]
    pub fn contents<T>(self) -> *mut T {
        (self.bits() as usize + Header::BYTES) as *mut T
    }

    #[inline(always)]
    pub fn is_kind(self, kind: Kind) -> bool {
        self.header().is_some_and(|header| header.kind() == kind)
    }

    /// Replaces a heap object's class word.
    #[inline]
    pub fn set_class_word(self, class: Value) {
        self.header().expect("only heap objects have a class word").class.set(class);
        super::write_barrier(self, class);
    }

    /// Keeps the object where it is for good, so that its address can be a key.
    #[inline]
    pub fn pin(self) {
        if let Some(header) = self.header() {
            header.set(Flag::PINNED);
        }
    }
}
