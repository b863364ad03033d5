//! Tables of the Values that a host holds. A heap object traces each table, and a `Slot` is one entry.

use std::cell::RefCell;
use std::rc::Rc;

use crate::heap::write_barrier;
use crate::object::Tracer;
use crate::value::Value;

#[derive(Default)]
pub struct Slots {
    values: RefCell<Vec<Value>>,
    free: RefCell<Vec<usize>>,
}

/// It may outlive its table's tracer, and so gives its Value only to a caller that has the table by way of that.
pub struct Slot {
    table: Rc<Slots>,
    index: usize,
}

impl Slots {
    /// `tracer` is the object that traces this table.
    pub fn insert(self: &Rc<Slots>, tracer: Value, value: Value) -> Slot {
        let mut values = self.values.borrow_mut();
        let index = self.free.borrow_mut().pop().unwrap_or_else(|| {
            values.push(Value::NIL);
            values.len() - 1
        });
        values[index] = value;
        write_barrier(tracer, value);
        Slot { table: self.clone(), index }
    }

    /// None if the slot is in another table.
    pub fn get(self: &Rc<Slots>, slot: &Slot) -> Option<Value> {
        Rc::ptr_eq(self, &slot.table).then(|| self.values.borrow()[slot.index])
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.values.borrow().iter().copied());
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.table.values.borrow_mut()[self.index] = Value::NIL;
        self.table.free.borrow_mut().push(self.index);
    }
}
