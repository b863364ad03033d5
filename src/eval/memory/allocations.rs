//! Where objects were allocated. The heap tells of each allocation only while it is asked to, by handing
//! out runs of one slot, so the allocator's fast path has no check for it.

use std::cell::{Cell, RefCell};

use crate::eval::{Frame, Method, Vm};
use crate::heap::Heap;
use crate::object::node::Source;
use crate::object::{Data, Gc, RefField, Tracer, WordMap};
use crate::value::Value;

#[derive(Clone, Copy)]
pub struct Allocation {
    pub source: Source,
    offset: u32,
    /// The method that was running, which may be a native one.
    pub method: Option<Method>,
    /// How many collections there had been.
    pub generation: u32,
}

impl Allocation {
    pub fn line(&self) -> i32 {
        self.source.line_of(self.offset)
    }
}

#[derive(Default)]
pub struct Allocations {
    /// How many more times tracing has been started than stopped.
    depth: Cell<usize>,
    records: RefCell<WordMap<Value, Allocation>>,
    /// The objects allocated since the last collection.
    young: RefCell<Vec<Value>>,
    /// The sources and methods that records mention.
    mentioned: RefField<WordMap<Value, ()>>,
}

impl Data for Allocations {
    const NAME: &'static str = "allocation records";
    const SHARED: bool = true;
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.mentioned.borrow().keys().copied());
    }

    fn forget_dead(&mut self, major: bool) {
        let records = self.records.get_mut();
        for object in self.young.get_mut().drain(..) {
            if Heap::is_marked(object) {
                object.pin();
            } else {
                records.remove(&object);
            }
        }
        if major {
            records.retain(|&object, _| Heap::is_marked(object));
        }
    }
}

impl Gc<Allocations> {
    pub fn of(self, object: Value) -> Option<Allocation> {
        self.records.borrow().get(&object).copied()
    }

    pub fn is_empty(self) -> bool {
        self.records.borrow().is_empty()
    }

    pub fn clear(self) {
        self.records.take();
        self.young.take();
        self.mentioned.take();
    }

    /// `object` is not initialised yet, and nothing may be allocated here.
    fn record(self, vm: &Vm, object: Value) {
        let Some(frame) = vm.program_frame() else { return };
        let Some((scope, node)) = frame.scope().zip(frame.position()) else { return };
        // What a core method does inside is put down to that method.
        let callee = vm.context.frames().take_while(|&inner| inner != frame).last();
        let method =
            callee.and_then(Frame::method).filter(|method| method.origin != vm.classes.class).or(frame.method());
        for value in std::iter::once(scope.source().value()).chain(method.map(Method::value)) {
            if !self.mentioned.borrow().contains_key(&value) {
                self.field_mut(|allocations| &allocations.mentioned).insert(value, ());
            }
        }
        let offset = node.span().start;
        let generation = vm.collector.count() as u32;
        self.records.borrow_mut().insert(object, Allocation { source: scope.source(), offset, method, generation });
        self.young.borrow_mut().push(object);
    }
}

impl Vm {
    pub fn allocations(&self) -> Gc<Allocations> {
        self.state()
    }

    /// Calls nest: tracing goes on until each has been matched by `stop_tracing_allocations`.
    pub fn start_tracing_allocations(&self) {
        let allocations = self.allocations();
        allocations.depth.update(|depth| depth + 1);
        self.show_allocations_to(move |vm, object| allocations.record(vm, object));
    }

    pub fn stop_tracing_allocations(&self) {
        let allocations = self.allocations();
        allocations.depth.update(|depth| depth.saturating_sub(1));
        if allocations.depth.get() == 0 {
            self.heap.observe_allocations(None);
        }
    }
}
