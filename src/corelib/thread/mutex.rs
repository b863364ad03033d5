//! Mutex. A fiber owns it, and the end of that fiber's thread unlocks it.

use std::time::Instant;

use super::fiber::Fiber;
use super::interrupts;
use super::life::{Thread, error};
use super::waiting::{self, Line};
use crate::eval::prelude::*;

pub struct MutexData {
    owner: Option<(Thread, Fiber)>,
    waiters: Line,
}

pub type Mutex = Gc<MutexData>;

impl Data for MutexData {
    const NAME: &'static str = "mutex";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.waiters);
        if let Some((thread, fiber)) = self.owner {
            tracer.visit_all([thread.value(), fiber.value()]);
        }
    }
}

pub(super) fn install(vm: &mut Vm) {
    let class = super::define_thread_class(vm, "Mutex", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| {
        space.new_data(class, MutexData { owner: None, waiters: Line::new(space) }).into()
    }));
    vm.define_methods(
        class,
        methods! {
            "lock" => lock,
            "try_lock" => try_lock,
            "unlock" => unlock,
            "locked?" => |vm: &mut Vm, mutex: Mutex| mutex.get(vm).owner.is_some(),
            "owned?" => |vm: &mut Vm, mutex: Mutex| Some(running(vm)) == mutex.get(vm).owner,
            "synchronize" => synchronize,
            "sleep" => sleep,
        },
    );
}

impl Mutex {
    /// Unlocks it for `thread`, which holds it.
    pub(super) fn release(self, vm: &mut Vm, thread: Thread) {
        let locks = &mut thread.get_mut(vm).locks;
        if let Some(position) = locks.iter().rposition(|&held| held == self) {
            locks.remove(position);
        }
        self.get_mut(vm).owner = None;
        self.get(vm).waiters.call_one(vm);
    }
}

#[inline]
fn running(vm: &mut Vm) -> (Thread, Fiber) {
    let thread = Thread::current(vm);
    (thread, thread.get(vm).fiber)
}

fn try_lock(vm: &mut Vm, mutex: Mutex) -> bool {
    let is_free = mutex.get(vm).owner.is_none();
    if is_free {
        let owner = running(vm);
        mutex.get_mut(vm).owner = Some(owner);
        owner.0.get_mut(vm).locks.push(mutex);
    }
    is_free
}

fn lock(vm: &mut Vm, mutex: Mutex) -> Result<Mutex> {
    while !try_lock(vm, mutex) {
        let (thread, fiber) = running(vm);
        match mutex.get(vm).owner {
            Some((_, owner)) if owner == fiber => return Err(error(vm, "deadlock; recursive locking")),
            Some((owner, _)) if owner == thread => {
                return Err(error(vm, "deadlock; lock already owned by another fiber belonging to the same thread"));
            }
            _ => mutex.get(vm).waiters.wait_until(vm, None, |vm| mutex.get(vm).owner.is_none())?,
        };
    }
    Ok(mutex)
}

fn unlock(vm: &mut Vm, mutex: Mutex) -> Result<Mutex> {
    let caller = running(vm);
    match mutex.get(vm).owner {
        None => return Err(error(vm, "Attempt to unlock a mutex which is not locked")),
        Some(owner) if owner == caller => mutex.release(vm, caller.0),
        Some(_) => return Err(error(vm, "Attempt to unlock a mutex which is locked by another thread/fiber")),
    }
    Ok(mutex)
}

fn synchronize(vm: &mut Vm, mutex: Mutex, block: Option<Block>) -> Result<Value> {
    let block = block.ok_or_else(|| error(vm, "must be called with a block"))?;
    lock(vm, mutex)?;
    let result = vm.call_block(block, &[]);
    vm.ensure(result, |vm| unlock(vm, mutex).map(drop))
}

/// However the sleep ends, the mutex is locked again first.
pub(super) fn sleep(vm: &mut Vm, mutex: Mutex, time: Nilable<Value>) -> Result<Option<i64>> {
    let (timeout, start) = (time.0.map(|time| waiting::to_interval(vm, time)).transpose()?, Instant::now());
    unlock(vm, mutex)?;
    let roused = waiting::sleep_until_roused(vm, timeout, false);
    let roused = vm.ensure(roused, |vm| {
        if try_lock(vm, mutex) {
            return Ok(());
        }
        interrupts::without_interrupts(vm, |vm| lock(vm, mutex).map(drop))
    })?;
    Ok(roused.then(|| waiting::whole_seconds_since(start)))
}
