//! The heap together with the tables that give its objects meaning.

use std::cell::{Cell, RefCell};

use super::hash_key::WordMap;
use super::ids::Ids;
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
    pub(super) ids: RefCell<Ids>,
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

/// The variables of objects that have no room for any in their slots. Keyed by address, so the objects are pinned.
#[derive(Default)]
pub(super) struct SideTable {
    pub entries: WordMap<Value, RObject>,
    /// The keys added since the last collection.
    pub young: Vec<Value>,
}

/// An entry's share of the table, which is up to half empty, and needs more while it grows.
pub(super) const SIDE_ENTRY_BYTES: usize = 48;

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
            ids: RefCell::default(),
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

    /// Gives a heap object the holder of its variables.
    pub(super) fn set_side_variables(&self, object: Value, holder: RObject) {
        let side = &mut *self.side.borrow_mut();
        let header = object.header().expect("only heap objects are in the side table");
        if !header.has(Flag::SIDE) {
            header.set(Flag::SIDE.or(Flag::PINNED));
            side.young.push(object);
            self.heap.charge(SIDE_ENTRY_BYTES);
        }
        side.entries.insert(object, holder);
        write_barrier(object, holder.into());
    }
}
