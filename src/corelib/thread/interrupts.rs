//! What one thread does to another: `raise` and `kill`, and `Thread.handle_interrupt`, which defers them.

use super::life::Thread;
use crate::eval::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Interrupt {
    Raise(Value),
    Kill,
    /// Every thread waits for another. It can't be deferred.
    Deadlock,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Immediate,
    OnBlocking,
    Never,
}

/// The argument of one `handle_interrupt`.
pub type Mask = Vec<(Class, Timing)>;

pub(super) fn install(vm: &mut Vm) {
    // No constant names this class.
    let fatal = vm.new_class(vm.classes.exception);
    fatal.set_name(Some(vm.interned_string(b"fatal", Encoding::US_ASCII)), true);
    vm.set_variable(vm.primitive, "fatal", fatal);
    vm.define_singleton_methods(vm.classes.thread, methods! { "handle_interrupt" => handle_interrupt });
    vm.define_methods(vm.classes.thread, methods! { "pending_interrupt?" => is_pending });
}

impl Thread {
    /// Queues `interrupt` for when the thread next runs.
    pub(super) fn interrupt(self, vm: &mut Vm, interrupt: Interrupt) {
        self.get_mut(vm).interrupts.push(interrupt);
        self.wake(vm);
    }
}

/// The exception for the arguments of `Thread#raise` or `Fiber#raise`. Its cause comes from the sender.
pub fn exception_to_send(vm: &mut Vm, arguments: &[Value], call: Call) -> Result<Value> {
    let arguments = if arguments.is_empty() { &[vm.new_string("").into()] } else { arguments };
    let exception = vm.call_primitive_with(primitive!("Exception.make_exception"), arguments, call)?;
    vm.give_cause(exception);
    Ok(exception)
}

/// Runs `body`, and only then lets other threads raise in this one or kill it.
pub fn without_interrupts<T>(vm: &mut Vm, body: impl FnOnce(&mut Vm) -> Result<T>) -> Result<T> {
    with_mask(vm, defer_all(vm), body)
}

pub fn defer_all(vm: &Vm) -> Mask {
    vec![(vm.classes.object, Timing::Never)]
}

/// The position of the first interrupt that the thread's masks let through.
fn first_due(vm: &Vm, thread: Thread, blocking: bool) -> Option<usize> {
    let data = thread.get(vm);
    data.interrupts.iter().position(|interrupt| {
        let class = match *interrupt {
            Interrupt::Raise(exception) => vm.class_of(exception),
            Interrupt::Kill => vm.classes.integer,
            Interrupt::Deadlock => return true,
        };
        let rule_in = |mask: &Mask| class.ancestors().find_map(|key| Some(mask.iter().find(|rule| rule.0 == key)?.1));
        match data.masks.iter().rev().find_map(rule_in) {
            None | Some(Timing::Immediate) => true,
            Some(Timing::OnBlocking) => blocking,
            Some(Timing::Never) => false,
        }
    })
}

pub fn is_due(vm: &Vm, thread: Thread, blocking: bool) -> bool {
    first_due(vm, thread, blocking).is_some()
}

/// Raises the current thread's next interrupt, if one is due.
pub fn deliver(vm: &mut Vm, blocking: bool) -> Result<()> {
    let thread = Thread::current(vm);
    let Some(position) = first_due(vm, thread, blocking) else { return Ok(()) };
    Err(match thread.get_mut(vm).interrupts.remove(position) {
        Interrupt::Kill => thread.terminate(vm),
        Interrupt::Raise(exception) => {
            let exception = vm.call(exception, "exception", &[])?;
            if vm.is_a(exception, vm.classes.exception) {
                vm.raise(exception)
            } else {
                vm.type_error("exception object expected")
            }
        }
        Interrupt::Deadlock => {
            let message = vm.call_primitive(primitive!("Thread.deadlock_report"), &[])?;
            let message = vm.to_string(message)?;
            vm.error(vm.expect(vm.variable(vm.primitive, "fatal").into())?, message.bytes(vm))
        }
    })
}

fn handle_interrupt(vm: &mut Vm, _class: Value, rules: RHash, block: Option<Block>) -> Result<Value> {
    let block = block.ok_or_else(|| vm.argument_error("block is needed."))?;
    let mut mask = Mask::new();
    for (key, timing) in rules.iter() {
        let timing = match timing.cast().map(|name| vm.name_of(name)) {
            Some(b"immediate") => Timing::Immediate,
            Some(b"on_blocking") => Timing::OnBlocking,
            Some(b"never") => Timing::Never,
            _ => return Err(vm.argument_error("unknown mask signature")),
        };
        mask.extend(key.cast().map(|class| (class, timing)));
    }
    with_mask(vm, mask, |vm| vm.call_block(block, &[]))
}

/// Runs `body` under `mask`, and delivers what is due on the way in and on the way out.
fn with_mask<T>(vm: &mut Vm, mask: Mask, body: impl FnOnce(&mut Vm) -> Result<T>) -> Result<T> {
    let thread = Thread::current(vm);
    thread.get_mut(vm).masks.push(mask);
    let result = deliver(vm, false).and_then(|()| body(vm));
    thread.get_mut(vm).masks.pop();
    vm.ensure(result, |vm| deliver(vm, false))
}

fn is_pending(vm: &mut Vm, thread: Thread, class: Option<Value>) -> Result<bool> {
    let interrupts = &thread.get(vm).interrupts;
    let Some(class) = class.filter(|_| !interrupts.is_empty()) else { return Ok(!interrupts.is_empty()) };
    let class = class.cast().ok_or_else(|| vm.type_error("class or module required for rescue clause"))?;
    Ok(interrupts.iter().any(|interrupt| matches!(*interrupt, Interrupt::Raise(error) if vm.is_a(error, class))))
}
