//! ConditionVariable.

use super::mutex::{self, Mutex};
use super::waiting::Line;
use crate::eval::prelude::*;

struct ConditionData(Line);

type Condition = Gc<ConditionData>;

impl Data for ConditionData {
    const NAME: &'static str = "condition variable";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.0);
    }
}

pub(super) fn install(vm: &mut Vm) {
    let class = super::define_thread_class(vm, "ConditionVariable", vm.classes.object);
    class
        .allocator
        .set(Allocator::Native(|space, class| space.new_data(class, ConditionData(Line::new(space))).into()));
    vm.define_methods(
        class,
        methods! { "wait" => wait, "signal" => signal, "broadcast" => broadcast, "marshal_dump" => super::refuse_to_dump },
    );
}

/// `lock` may be anything with a `sleep`. A real Mutex's is run directly: a call would pass a safepoint,
/// where another thread could signal before this one slept.
fn wait(vm: &mut Vm, condition: Condition, lock: Value, timeout: Nilable<Value>) -> Result<Value> {
    condition.get(vm).0.stand_during(vm, |vm| match lock.cast::<Mutex>() {
        Some(mutex) if vm.runs_builtin(lock, "sleep") => {
            Ok(mutex::sleep(vm, mutex, timeout)?.map(Value::fixnum).into())
        }
        _ => vm.call(lock, "sleep", &[timeout.0.into()]),
    })
}

fn signal(vm: &mut Vm, condition: Condition) -> Condition {
    condition.get(vm).0.call_one(vm);
    condition
}

fn broadcast(vm: &mut Vm, condition: Condition) -> Condition {
    condition.get(vm).0.call_all(vm);
    condition
}
