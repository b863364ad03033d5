//! Ranges.

use std::cell::Cell;

use super::{Class, Data, Gc, Space, Tracer};
use crate::heap::{Kind, write_barrier_bulk};
use crate::value::Value;

/// The header's word holds these bits, so that a Range fits in the smallest slot.
const INITIALIZED: u32 = 1;
const EXCLUSIVE: u32 = 2;

pub struct Ends(Cell<Value>, Cell<Value>);

pub type RRange = Gc<Ends>;

impl Data for Ends {
    const NAME: &'static str = "Range";
    const KIND: Kind = Kind::Range;
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.0.get(), self.1.get()]);
    }
}

impl RRange {
    #[inline]
    fn bits<'slot>(self) -> &'slot Cell<u32> {
        &self.slot_header().word
    }

    #[inline]
    pub fn begin(self) -> Value {
        (*self).0.get()
    }

    #[inline]
    pub fn end(self) -> Value {
        (*self).1.get()
    }

    #[inline]
    pub fn is_exclusive(self) -> bool {
        self.bits().get() & EXCLUSIVE != 0
    }

    pub fn is_initialized(self) -> bool {
        self.bits().get() & INITIALIZED != 0
    }

    #[inline]
    pub fn initialize(self, begin: Value, end: Value, exclusive: bool) {
        (*self).0.set(begin);
        (*self).1.set(end);
        self.bits().set(if exclusive { INITIALIZED | EXCLUSIVE } else { INITIALIZED });
        write_barrier_bulk(self.value());
    }
}

impl Space {
    #[inline]
    pub fn allocate_range(&self, class: Class) -> RRange {
        self.new_data(class, Ends(Cell::default(), Cell::default()))
    }

    /// A frozen Range. The ends are not checked: `Vm::checked_range` does that.
    #[inline]
    pub fn new_range(&self, begin: Value, end: Value, exclusive: bool) -> RRange {
        let range = self.allocate_range(self.classes.range);
        range.initialize(begin, end, exclusive);
        range.value().frozen();
        range
    }
}
