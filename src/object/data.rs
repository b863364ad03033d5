//! Rust values in slots.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ops::Deref;

use super::{Cast, Class, Exclusive, Replica, Space};
use crate::heap::{Header, Heap, Kind, Pool, Visitor, write_barrier_bulk};
use crate::value::Value;

/// A Rust value that can live in the heap. It is dropped once, some time after it dies, and its `Drop`
/// must not read other objects.
pub trait Data: Sized + 'static {
    /// What error messages and heap dumps call it.
    const NAME: &'static str;
    /// Each kind but `Data` belongs to one type.
    const KIND: Kind = Kind::Data;
    /// Shared values are read through `Deref` and never borrowed mutably. Those whose references
    /// change keep them in a `Field`.
    const SHARED: bool = false;
    /// Whether `forget_dead` should be called.
    const HOLDS_WEAK_REFERENCES: bool = false;

    /// Shows every Value that this keeps alive.
    fn trace(&self, tracer: &mut Tracer);

    /// Memory outside the slot. It counts toward the next collection: see `Gc::recharge`.
    fn buffer_bytes(&self) -> usize {
        0
    }

    /// How to make its like in another heap, if that makes sense.
    fn replica(&self) -> Option<Replica> {
        None
    }

    /// Called after each marking, to drop the untraced Values for which `Heap::is_marked` is false.
    /// Those must be pinned. After a minor collection only ones added since the last can be dead.
    fn forget_dead(&mut self, _major: bool) {}
}

/// Is shown the references of a `Data` value, or the roots.
pub struct Tracer<'visit>(pub &'visit mut dyn Visitor);

impl Tracer<'_> {
    #[inline]
    pub fn visit(&mut self, value: impl Into<Value>) {
        let value = value.into();
        if value.is_heap() {
            self.0.visit(value);
        }
    }

    #[inline]
    pub fn visit_all<T: Into<Value>>(&mut self, values: impl IntoIterator<Item = T>) {
        values.into_iter().for_each(|value| self.visit(value));
    }
}

pub(super) struct VTable {
    type_id: TypeId,
    pub name: &'static str,
    pub trace: unsafe fn(Value, &mut Tracer),
    pub drop: unsafe fn(Value),
    forget_dead: unsafe fn(Value, bool),
    replica: unsafe fn(Value) -> Option<Replica>,
}

#[repr(C)]
struct Contents<T> {
    vtable: &'static VTable,
    data: T,
}

/// A handle on a `T` in the heap. It never moves.
#[repr(transparent)]
pub struct Gc<T>(Value, PhantomData<*const T>);

/// The header's word holds the charged buffer bytes in these units, which reach 32 GiB.
const CHARGE_UNIT: usize = 16;

impl<T: Data> Gc<T> {
    // SAFETY: each function is only called on a slot whose vtable this is, so one that holds a T.
    const VTABLE: VTable = unsafe {
        VTable {
            type_id: TypeId::of::<T>(),
            name: T::NAME,
            trace: |object, tracer| (*Gc::<T>::from_value(object).pointer()).trace(tracer),
            drop: |object| Gc::<T>::from_value(object).pointer().drop_in_place(),
            forget_dead: |object, major| (*Gc::<T>::from_value(object).pointer()).forget_dead(major),
            replica: |object| (*Gc::<T>::from_value(object).pointer()).replica(),
        }
    };

    #[inline(always)]
    pub(super) fn allocate(heap: &Heap, class: Value, data: T) -> Gc<T> {
        let pool = const {
            assert!(align_of::<T>() <= 8);
            Pool::holding(size_of::<Contents<T>>()).expect("box what doesn't fit in a slot")
        };
        let units = if T::KIND == Kind::Range { 0 } else { charge_units(data.buffer_bytes()) };
        // SAFETY: the pool has room for the contents, which are written at once.
        let object = unsafe {
            let object = heap.allocate(Header::new(T::KIND, pool, 0, units, class));
            object.contents::<Contents<T>>().write(Contents { vtable: &Self::VTABLE, data });
            object
        };
        if std::mem::needs_drop::<T>() {
            heap.drop_when_dead(object);
            heap.charge(units as usize * CHARGE_UNIT);
            heap.note_growth(T::NAME, 0, object.bits() as usize, units as usize * CHARGE_UNIT);
        }
        Gc(object, PhantomData)
    }

    /// # Safety
    /// `value` must hold a `T`.
    #[inline(always)]
    pub unsafe fn from_value(value: Value) -> Gc<T> {
        Gc(value, PhantomData)
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.0
    }

    #[inline(always)]
    pub(super) fn slot_header<'slot>(self) -> &'slot Header {
        // SAFETY: a handle is on a heap object.
        unsafe { self.0.header_unchecked() }
    }

    #[inline(always)]
    fn pointer(self) -> *mut T {
        // SAFETY: only computes an address inside the slot.
        unsafe { &raw mut (*self.0.contents::<Contents<T>>()).data }
    }

    #[inline(always)]
    pub fn get(self, _space: &Space) -> &T {
        // SAFETY: a mutable borrow would hold the Space exclusively.
        unsafe { &*self.pointer() }
    }

    /// Runs the write barrier first. Nothing is collected while the borrow lasts, so that covers every store.
    #[inline(always)]
    pub fn get_mut(self, _space: &mut impl Exclusive) -> &mut T {
        const { assert!(!T::SHARED) };
        write_barrier_bulk(self.0);
        // SAFETY: every other borrow would hold the Space.
        unsafe { &mut *self.pointer() }
    }

    /// Tells the collector that `buffer_bytes` has changed.
    pub fn recharge(self, space: &Space) {
        let units = charge_units(self.get(space).buffer_bytes());
        let (old, address) = (self.slot_header().word.replace(units), self.0.bits() as usize);
        let bytes = units.abs_diff(old) as usize * CHARGE_UNIT;
        if old < units {
            space.heap.charge(bytes);
            space.heap.note_growth(T::NAME, address, address, bytes);
        } else if old > units {
            space.heap.refund(bytes);
            space.heap.note_release(address);
        }
    }
}

#[inline(always)]
fn charge_units(bytes: usize) -> u32 {
    bytes.div_ceil(CHARGE_UNIT).min(i32::MAX as usize) as u32
}

pub(super) fn charged_bytes(header: &Header) -> usize {
    if header.kind() == Kind::Range { 0 } else { header.word.get() as usize * CHARGE_UNIT }
}

/// # Safety
/// `object` must hold a Rust value.
#[inline(always)]
pub(super) unsafe fn vtable_of(object: Value) -> &'static VTable {
    // SAFETY: the vtable comes first in every `Contents`.
    unsafe { *object.contents::<&'static VTable>() }
}

impl Value {
    /// The `Data::NAME` of the Rust value that this holds.
    pub fn data_name(self) -> Option<&'static str> {
        // SAFETY: these kinds hold a Rust value.
        self.header().filter(|header| header.kind() >= Kind::Class).map(|_| unsafe { vtable_of(self) }.name)
    }
}

impl Space {
    /// Has each live value that holds weak references forget the dead.
    pub(super) fn prune_weak_holders(&mut self, major: bool) {
        let holders = self.weak_holders.get_mut();
        holders.prune(major);
        for &holder in &holders.values {
            // SAFETY: only Rust values are listed, and `&mut self` shows that none is borrowed.
            unsafe { (vtable_of(holder).forget_dead)(holder, major) };
        }
    }

    /// The `Data::replica` of the Rust value that `object` holds.
    pub fn replica_of(&self, object: Value) -> Option<Replica> {
        // SAFETY: an object with a data name holds a Rust value, and a mutable borrow would hold the Space.
        object.data_name().and_then(|_| unsafe { (vtable_of(object).replica)(object) })
    }

    /// Wraps `data` as an instance of `class`.
    #[inline]
    pub fn new_data<T: Data>(&self, class: Class, data: T) -> Gc<T> {
        self.register(Gc::allocate(&self.heap, class.value(), data))
    }

    /// Wraps `data` in an object that Ruby code must never see.
    #[inline]
    pub fn new_internal<T: Data>(&self, data: T) -> Gc<T> {
        self.register(Gc::allocate(&self.heap, Value::NIL, data))
    }

    #[inline(always)]
    fn register<T: Data>(&self, object: Gc<T>) -> Gc<T> {
        if T::HOLDS_WEAK_REFERENCES {
            self.weak_holders.borrow_mut().values.push(object.0);
        }
        object
    }
}

impl<T: Data> Deref for Gc<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        const { assert!(T::SHARED, "use get or get_mut") };
        // SAFETY: shared values are never borrowed mutably.
        unsafe { &*self.pointer() }
    }
}

impl<T: Data> Cast for Gc<T> {
    const NAME: &'static str = T::NAME;

    #[inline(always)]
    fn cast(value: Value) -> Option<Gc<T>> {
        // SAFETY: the kind is checked first.
        let holds_t = || T::KIND != Kind::Data || unsafe { vtable_of(value) }.type_id == TypeId::of::<T>();
        (value.is_kind(T::KIND) && holds_t()).then_some(Gc(value, PhantomData))
    }
}

impl<T> From<Gc<T>> for Value {
    #[inline(always)]
    fn from(handle: Gc<T>) -> Value {
        handle.0
    }
}

impl<T> Clone for Gc<T> {
    #[inline(always)]
    fn clone(&self) -> Gc<T> {
        *self
    }
}

impl<T> Copy for Gc<T> {}

impl<T> PartialEq for Gc<T> {
    #[inline(always)]
    fn eq(&self, other: &Gc<T>) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Gc<T> {}
