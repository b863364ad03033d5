//! Queue and SizedQueue, which are one type: a Queue has no bound.

use std::time::Instant;

use super::life::error;
use super::waiting::{self, Line};
use crate::eval::prelude::*;

struct QueueData {
    items: RArray,
    max: usize,
    closed: bool,
    consumers: Line,
    producers: Line,
}

type Queue = Gc<QueueData>;

impl Data for QueueData {
    const NAME: &'static str = "queue";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.items);
        tracer.visit_all([self.consumers, self.producers]);
    }
}

pub(super) fn install(vm: &mut Vm) {
    let queue = super::define_thread_class(vm, "Queue", vm.classes.object);
    queue.allocator.set(Allocator::Native(allocate));
    vm.define_methods(
        queue,
        methods! {
            "initialize" => initialize,
            "push" | "<<" | "enq" => |vm: &mut Vm, queue: Queue, item: Value| push(vm, queue, item, None, Keywords(None)),
            "pop" | "shift" | "deq" => pop,
            "length" | "size" => |vm: &mut Vm, queue: Queue| queue.get(vm).items.len(),
            "empty?" => |vm: &mut Vm, queue: Queue| queue.get(vm).items.is_empty(),
            "clear" => clear,
            "close" => close,
            "closed?" => |vm: &mut Vm, queue: Queue| queue.get(vm).closed,
            "num_waiting" => |vm: &mut Vm, queue: Queue| queue.get(vm).consumers.len() + queue.get(vm).producers.len(),
            "freeze" => freeze,
            "marshal_dump" => super::refuse_to_dump,
        },
    );
    vm.define_methods(
        super::define_thread_class(vm, "SizedQueue", queue),
        methods! {
            "initialize" => set_max,
            "max=" => set_max,
            "max" => |vm: &mut Vm, queue: Queue| queue.get(vm).max,
            "push" | "<<" | "enq" => push,
        },
    );
    vm.define_class(vm.classes.object, "ClosedQueueError", vm.classes.stop_iteration);
}

fn allocate(space: &Space, class: Class) -> Value {
    let (items, consumers, producers) = (space.new_array().hidden(), Line::new(space), Line::new(space));
    space.new_data(class, QueueData { items, max: i64::MAX as usize, closed: false, consumers, producers }).into()
}

fn initialize(vm: &mut Vm, queue: Queue, items: Option<Value>) -> Result<()> {
    if let Some(items) = items {
        let array = vm
            .try_convert::<RArray>(items, "to_a")?
            .ok_or_else(|| vm.type_error(format!("can't convert {} into Array", vm.type_name(items))))?;
        queue.get(vm).items.concat(vm, array);
    }
    Ok(())
}

fn set_max(vm: &mut Vm, queue: Queue, max: i64) -> Result<i64> {
    if max <= 0 {
        return Err(vm.argument_error("queue size must be positive"));
    }
    queue.get_mut(vm).max = max as usize;
    queue.get(vm).producers.call_all(vm);
    Ok(max)
}

#[inline]
fn deadline(vm: &mut Vm, non_blocking: bool, options: Keywords) -> Result<Option<Instant>> {
    match options.0.map(|_| options.only(vm, ["timeout"])).transpose()? {
        None | Some([None | Some(Value::NIL)]) => Ok(None),
        _ if non_blocking => Err(vm.argument_error("can't set a timeout if non_block is enabled")),
        Some([Some(timeout)]) if !vm.is_a(timeout, vm.classes.numeric) => {
            Err(vm.type_error(format!("no implicit conversion of {} into Float", vm.type_name(timeout))))
        }
        Some([Some(timeout)]) => Ok(waiting::deadline_in(vm.to_f64(timeout)?)),
    }
}

fn push(
    vm: &mut Vm,
    queue: Queue,
    item: Value,
    non_blocking: Option<bool>,
    options: Keywords,
) -> Result<Option<Queue>> {
    let non_blocking = non_blocking == Some(true);
    let deadline = deadline(vm, non_blocking, options)?;
    let can_answer = |vm: &Vm| queue.get(vm).items.len() < queue.get(vm).max || queue.get(vm).closed;
    if non_blocking && !can_answer(vm) {
        return Err(error(vm, "queue full"));
    }
    if !queue.get(vm).producers.wait_until(vm, deadline, can_answer)? {
        return Ok(None);
    }
    if queue.get(vm).closed {
        return Err(vm.error_at("ClosedQueueError", "queue closed"));
    }
    queue.get(vm).items.push(vm, item);
    queue.get(vm).consumers.call_one(vm);
    Ok(Some(queue))
}

fn pop(vm: &mut Vm, queue: Queue, non_blocking: Option<bool>, options: Keywords) -> Result<Option<Value>> {
    let (non_blocking, items) = (non_blocking == Some(true), queue.get(vm).items);
    let deadline = deadline(vm, non_blocking, options)?;
    if non_blocking && items.is_empty() {
        return Err(error(vm, "queue empty"));
    }
    queue.get(vm).consumers.wait_until(vm, deadline, |vm| !items.is_empty() || queue.get(vm).closed)?;
    queue.get(vm).producers.call_one(vm);
    Ok(items.shift(vm))
}

fn clear(vm: &mut Vm, queue: Queue) -> Queue {
    queue.get(vm).items.clear(vm);
    queue.get(vm).producers.call_all(vm);
    queue
}

fn close(vm: &mut Vm, queue: Queue) -> Queue {
    queue.get_mut(vm).closed = true;
    queue.get(vm).consumers.call_all(vm);
    queue.get(vm).producers.call_all(vm);
    queue
}

fn freeze(vm: &mut Vm, queue: Value) -> Result<()> {
    let shown = vm.inspect_text(queue)?;
    Err(vm.type_error(format!("cannot freeze {shown}")))
}
