//! Finalizers: code to call with an object's id, at a safepoint after the object has been collected.

use std::collections::VecDeque;

use crate::corelib::thread::without_interrupts;
use crate::eval::prelude::*;
use crate::eval::{Jump, ProcBody};
use crate::heap::{Heap, Reason};

#[derive(Default)]
struct Finalizers {
    /// An Array of callables for each id. None until the first is defined.
    callables: Option<RHash>,
    /// Objects and their ids. Those from `old` on were added since the last collection.
    watched: Vec<(Value, Value)>,
    old: usize,
    /// The ids of the dead.
    due: VecDeque<Value>,
    running: bool,
}

impl Data for Finalizers {
    const NAME: &'static str = "finalizers";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.callables);
    }

    fn forget_dead(&mut self, major: bool) {
        let dead = self.watched.extract_if(if major { 0 } else { self.old }.., |entry| !Heap::is_marked(entry.0));
        self.due.extend(dead.map(|entry| entry.1));
        self.old = self.watched.len();
    }
}

pub fn install(vm: &mut Vm, object_space: Class) {
    vm.define_module_functions(
        object_space,
        methods! { "define_finalizer" => define, "undefine_finalizer" => undefine },
    );
}

pub fn due_count(vm: &Vm) -> usize {
    vm.state::<Finalizers>().get(vm).due.len()
}

fn define(vm: &mut Vm, _this: Value, object: Value, callable: Option<Value>, block: Option<Block>) -> Result<RArray> {
    if !object.is_heap() || object.is_float() || object.is::<Sym>() {
        return Err(vm.argument_error(format!("cannot define finalizer for {}", vm.class_name_of(object))));
    }
    vm.check_frozen(object)?;
    let callable = callable.or_else(|| block.map(|block| block.to_proc(vm).into()));
    let callable = callable.ok_or_else(|| vm.argument_error("tried to create Proc object without a block"))?;
    if !vm.responds_to(callable, "call", true)? {
        return Err(
            vm.argument_error(format!("wrong type argument {} (should be callable)", vm.class_name_of(callable)))
        );
    }
    if receiver_of(vm, callable)? == object {
        vm.warn("finalizer references object to be finalized")?;
    }
    let list = callables_for(vm, object);
    for known in list.iter() {
        if vm.equal(known, callable)? {
            return Ok(vm.new_array_from(&[Value::fixnum(0), known]));
        }
    }
    list.push(vm, callable);
    Ok(vm.new_array_from(&[Value::fixnum(0), callable]))
}

/// The `self` that `callable` runs with.
fn receiver_of(vm: &mut Vm, callable: Value) -> Result<Value> {
    Ok(match callable.cast::<Proc>().map(|proc| proc.body) {
        Some(ProcBody::Block(_, env)) => env.frame().receiver(),
        Some(ProcBody::Method(receiver, _)) => receiver,
        None if vm.is_a(callable, vm.classes.method) => vm.call_original(callable, "receiver", &[])?,
        _ => callable,
    })
}

/// The finalizers of `object`, which is watched from now on. Having an id pins it.
fn callables_for(vm: &mut Vm, object: Value) -> RArray {
    let (finalizers, id) = (vm.state::<Finalizers>(), vm.object_id(object));
    let callables = finalizers.get(vm).callables.unwrap_or_else(|| {
        vm.on_alarm(Reason::FINALIZE, run_due);
        let callables = vm.new_hash();
        callables.value().set_class_word(Value::NIL);
        *finalizers.get_mut(vm).callables.insert(callables)
    });
    callables.get_plain(vm, id).and_then(Value::cast).unwrap_or_else(|| {
        let list = vm.new_array().hidden();
        callables.set_plain(vm, id, list);
        finalizers.get_mut(vm).watched.push((object, id));
        list
    })
}

/// Gives a copy the finalizers of its original.
#[inline]
pub fn copy_finalizers(vm: &mut Vm, copy: Value, original: Value) {
    if let Some(id) = vm.given_id(original)
        && let Some(callables) = vm.state::<Finalizers>().get(vm).callables
        && let Some(list) = callables.get_plain(vm, id).and_then(Value::cast)
    {
        callables_for(vm, copy).concat(vm, list);
    }
}

fn undefine(vm: &mut Vm, _this: Value, object: Value) -> Result<Value> {
    vm.check_frozen(object)?;
    take_callables(vm, vm.object_id(object));
    Ok(object)
}

fn take_callables(vm: &Vm, id: Value) -> Option<RArray> {
    vm.state::<Finalizers>().get(vm).callables?.remove_plain(vm, id)?.cast()
}

/// A finalizer may collect, and those that then fall due wait their turn.
fn run_due(vm: &mut Vm) -> Result<()> {
    let finalizers = vm.state::<Finalizers>();
    if finalizers.get(vm).due.is_empty() || finalizers.get(vm).running {
        return Ok(());
    }
    finalizers.get_mut(vm).running = true;
    let result = without_interrupts(vm, |vm| {
        while let Some(id) = finalizers.get_mut(vm).due.pop_front() {
            take_callables(vm, id).into_iter().flat_map(RArray::iter).try_for_each(|callable| run(vm, callable, id))?;
        }
        Ok(())
    });
    finalizers.get_mut(vm).running = false;
    result
}

/// The code that a finalizer interrupts must not see its errors, except for Ctrl-C and the like.
fn run(vm: &mut Vm, callable: Value, id: Value) -> Result<()> {
    let Err(unwind) = vm.call(callable, "call", &[id]) else { return Ok(()) };
    match vm.peek(&unwind) {
        (Jump::Terminate, _) => Err(unwind),
        (Jump::Raise, exception) if vm.is_a(exception, vm.classes.signal_exception) => Err(unwind),
        (jump, exception) => {
            vm.catch(unwind);
            if jump == Jump::Raise && !vm.is_a(exception, vm.classes.system_exit) {
                _ = vm
                    .call_primitive(primitive!("ObjectSpace.warn_of_finalizer"), &[callable, exception])
                    .map_err(|unwind| vm.catch(unwind));
            }
            Ok(())
        }
    }
}

/// At exit every finalizer runs, those that finalizers define too.
pub fn run_exit_finalizers(vm: &mut Vm) -> Result<()> {
    let finalizers = vm.state::<Finalizers>();
    loop {
        let data = finalizers.get_mut(vm);
        data.due.extend(data.watched.drain(..).map(|entry| entry.1));
        (data.old, data.running) = (0, false);
        if data.due.is_empty() {
            return Ok(());
        }
        run_due(vm)?;
    }
}
