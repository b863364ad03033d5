//! Tables of the Values that a host holds. A heap object has each table, and a `Slot` is one entry.

use std::cell::RefCell;
use std::rc::Rc;

use crate::object::{Data, Gc, RefField, Tracer};
use crate::value::Value;

/// Which entries are in use. The Slots share it, because they may outlive the table.
#[derive(Default)]
struct Usage {
    is_taken: Vec<bool>,
    free: Vec<usize>,
}

#[derive(Default)]
pub struct Slots {
    /// Those that are not taken are stale.
    values: RefField<Vec<Value>>,
    usage: Rc<RefCell<Usage>>,
}

/// It gives its Value only to a caller that has the table.
pub struct Slot {
    usage: Rc<RefCell<Usage>>,
    index: usize,
}

impl Slot {
    /// Enters `value` in the table that `owner` has.
    pub fn new<T: Data + AsRef<Slots>>(owner: Gc<T>, value: Value) -> Slot {
        let table: &Slots = (*owner).as_ref();
        let mut values = owner.field_mut(|owner| &owner.as_ref().values);
        let mut usage = table.usage.borrow_mut();
        let index = usage.free.pop().unwrap_or(values.len());
        if index == values.len() {
            values.push(value);
            usage.is_taken.push(true);
        } else {
            values[index] = value;
            usage.is_taken[index] = true;
        }
        Slot { usage: table.usage.clone(), index }
    }
}

impl Slots {
    /// None if the slot is in another table.
    pub fn get(&self, slot: &Slot) -> Option<Value> {
        Rc::ptr_eq(&self.usage, &slot.usage).then(|| self.values.borrow()[slot.index])
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        for (&value, &is_taken) in self.values.borrow().iter().zip(&self.usage.borrow().is_taken) {
            if is_taken {
                tracer.visit(value);
            }
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut usage = self.usage.borrow_mut();
        usage.is_taken[self.index] = false;
        usage.free.push(self.index);
    }
}
