//! The heap together with the tables that give its objects meaning.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasherDefault, Hasher};
use std::num::NonZeroI64;

use super::hash_key::spread;
use super::shape::Shapes;
use super::symbol::Symbols;
use super::weak::{WeakList, WeakSet};
use super::{Class, CoreClasses, RObject, Role, Tracer};
use crate::heap::{Flag, Heap, write_barrier};
use crate::value::Value;

/// Everything that allocating and reading objects needs. A `Vm` dereferences to its Space.
pub struct Space {
    pub heap: Heap,
    pub classes: CoreClasses,
    pub(super) symbols: Symbols,
    pub(super) shapes: Shapes,
    pub(super) interned_strings: RefCell<WeakSet>,
    pub(super) bookmarks: super::string_bookmarks::Shelf,
    pub(super) side: RefCell<SideTable>,
    /// Every class and module, so that dead ones can leave their ancestors' lists.
    pub(super) all_classes: RefCell<WeakList>,
    /// Data objects that hold weak references.
    pub(super) weak_holders: RefCell<WeakList>,
    /// How many of the classes' caches hold a lookup of each name.
    pub(super) cached_lookups: RefCell<super::WordMap<super::Sym, u32>>,
    permanent: RefCell<Vec<Value>>,
    last_serial: Cell<u64>,
    /// The handler that every node starts with. Only the evaluator knows its type.
    pub(super) first_handler: *const (),
}

/// Proof that nothing borrows any object's contents: a `&mut Space` or a `&mut Vm`.
pub trait Exclusive {
    fn space(&self) -> &Space;
}

impl Exclusive for Space {
    #[inline(always)]
    fn space(&self) -> &Space {
        self
    }
}

/// What few objects have, and so is not in their slots. Keyed by address, so the objects are pinned.
#[derive(Default)]
pub(super) struct SideTable {
    pub entries: hashbrown::HashMap<Value, SideEntry, BuildHasherDefault<AddressHasher>>,
    /// The keys added since the last collection.
    pub young: Vec<Value>,
    last_id: i64,
}

/// Gives objects that are neighbours in the heap neighbouring buckets, since they tend to be visited together.
#[derive(Default)]
pub(super) struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn finish(&self) -> u64 {
        // The table takes its bucket from the low bits, and a tag from the top byte.
        let (stretch, slot) = (self.0 >> 8, self.0 >> 5 & 7);
        (spread(stretch) ^ slot << 61).wrapping_add(slot)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    }

    fn write_u64(&mut self, address: u64) {
        self.0 = address;
    }
}

/// An entry's share of the table, which is up to half empty, and needs more while it grows.
pub(super) const SIDE_ENTRY_BYTES: usize = 56;

#[derive(Default, Clone, Copy)]
pub(super) struct SideEntry {
    pub variables: Option<RObject>,
    id: Option<NonZeroI64>,
}

impl Space {
    pub fn new(first_handler: *const ()) -> Space {
        super::hash_key::choose_seeds();
        let heap = Heap::new::<Space>();
        let last_serial = Cell::new(0);
        let space = Space {
            classes: CoreClasses::allocate(&heap, &last_serial),
            heap,
            symbols: Symbols::new(),
            shapes: Shapes::default(),
            interned_strings: RefCell::default(),
            bookmarks: Default::default(),
            side: RefCell::default(),
            all_classes: RefCell::default(),
            weak_holders: RefCell::default(),
            cached_lookups: RefCell::default(),
            permanent: RefCell::default(),
            last_serial,
            first_handler,
        };
        space.connect_core_classes();
        space
    }

    /// A number that is never given out again, for caches to key on.
    pub fn next_serial(&self) -> u64 {
        self.last_serial.update(|serial| serial + 1);
        self.last_serial.get()
    }

    /// Keeps `value` alive, and where it is, for as long as the Space lives.
    pub fn keep_forever(&self, value: impl Into<Value>) {
        self.permanent.borrow_mut().push(value.into());
    }

    pub fn trace_roots(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.classes.all());
        tracer.visit_all(self.permanent.borrow().iter().copied());
    }

    /// The class in which method lookup starts, which may be a singleton class.
    #[inline(always)]
    pub fn class_of(&self, value: Value) -> Class {
        match value.header() {
            // SAFETY: the class word of every object that Ruby code can hold is a class.
            Some(header) => unsafe { Class::from_value(header.class()) },
            None => {
                std::hint::cold_path();
                if value.is_fixnum() { self.classes.integer } else { self.class_of_immediate(value) }
            }
        }
    }

    #[inline]
    fn class_of_immediate(&self, value: Value) -> Class {
        match value {
            _ if value.is_flonum() => self.classes.float,
            Value::NIL | Value::UNDEF => self.classes.nil,
            Value::TRUE => self.classes.true_class,
            Value::FALSE => self.classes.false_class,
            _ => self.classes.symbol,
        }
    }

    /// `value`, if its class is Array itself.
    #[inline(always)]
    pub fn exact_array(&self, value: Value) -> Option<super::RArray> {
        // SAFETY: Array allocates nothing but Arrays.
        (value.header()?.class() == self.classes.array.value()).then(|| unsafe { super::RArray::storage_of(value) })
    }

    /// What `value.class` answers.
    #[inline]
    pub fn real_class_of(&self, value: impl Into<Value>) -> Class {
        self.class_of(value.into()).real()
    }

    #[inline]
    pub fn is_a(&self, value: impl Into<Value>, module: Class) -> bool {
        self.class_of(value.into()).inherits(module)
    }

    /// Freezes `value` and its singleton class.
    pub fn freeze(&self, value: impl Into<Value>) -> Value {
        let value = value.into();
        let class = self.class_of(value);
        if class.role() == Role::Singleton && class.attached() == value {
            class.value().frozen();
        }
        value.frozen()
    }

    /// Changes the side table's entry for a heap object, making one if need be.
    pub(super) fn update_side<R>(&self, object: Value, change: impl FnOnce(&mut SideEntry, &mut i64) -> R) -> R {
        let side = &mut *self.side.borrow_mut();
        let header = object.header().expect("only heap objects are in the side table");
        if !header.has(Flag::SIDE) {
            header.set(Flag::SIDE.or(Flag::PINNED));
            side.young.push(object);
            self.heap.charge(SIDE_ENTRY_BYTES);
        }
        let entry = side.entries.entry(object).or_default();
        let result = change(entry, &mut side.last_id);
        write_barrier(object, entry.variables.into());
        result
    }

    /// `value.object_id`. Those of heap objects are multiples of 8, and are never used twice.
    pub fn object_id(&self, value: Value) -> Value {
        match value {
            Value::NIL => Value::fixnum(8),
            Value::TRUE => Value::fixnum(20),
            Value::FALSE => Value::fixnum(0),
            _ if !value.is_heap() => self.integer(value.bits() as i64),
            _ => Value::fixnum(self.update_side(value, |entry, last_id| {
                if entry.id.is_none() {
                    *last_id += 1;
                    entry.id = NonZeroI64::new(*last_id * 8 + 8);
                }
                entry.id.map_or(0, NonZeroI64::get)
            })),
        }
    }

    /// The live heap object that was given `id`.
    pub fn object_with_id(&self, id: i64) -> Option<Value> {
        let id = NonZeroI64::new(id)?;
        self.side.borrow().entries.iter().find(|(_, entry)| entry.id == Some(id)).map(|(&object, _)| object)
    }
}
