//! Working memory that native code keeps while it calls a block.
//!
//! The block may yield from a Fiber that is never resumed, and such a stack is freed without unwinding. So this
//! memory belongs to the heap, which counts it and frees it.

use std::cell::RefCell;

use crate::eval::prelude::*;

pub struct ScratchData<T>(RefCell<Vec<T>>);

/// A list of plain data. It is not traced.
pub type Scratch<T> = Gc<ScratchData<T>>;

impl<T: Copy + 'static> Data for ScratchData<T> {
    const NAME: &'static str = "scratch";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.0.borrow().capacity() * size_of::<T>()
    }
}

impl<T: Copy + 'static> Scratch<T> {
    pub fn holding(space: &Space, list: Vec<T>) -> Scratch<T> {
        space.new_internal(ScratchData(RefCell::new(list)))
    }

    /// Lends the list to `body`, which must not grow it, and frees it afterwards.
    #[inline]
    pub fn consume<R>(self, vm: &mut Vm, body: impl FnOnce(&mut Vm, &mut [T]) -> R) -> R {
        let result = body(vm, &mut self.0.borrow_mut());
        self.0.take();
        self.recharge(vm);
        result
    }

    /// Keeps `list` while `body` runs.
    #[inline]
    pub fn mind<R>(self, vm: &mut Vm, list: &mut Vec<T>, body: impl FnOnce(&mut Vm) -> R) -> R {
        self.0.replace(std::mem::take(list));
        self.recharge(vm);
        let result = body(vm);
        *list = self.0.take();
        result
    }
}
