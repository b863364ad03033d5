//! Thread: its life from start to end. Names, variables and settings are in `lib/core/thread.rb`.

use std::time::Duration;

use super::fiber::{self, Fiber, FiberData, Message};
use super::forking;
use super::interrupts::{self, Interrupt, Mask};
use super::mutex::Mutex;
use super::scheduler::{self, SchedulerData, Wait};
use super::waiting::{self, Line};
use crate::eval::prelude::*;
use crate::eval::{Coroutine, Jump, StackSize};

/// At exit, a thread that outlasts being killed is killed again after this long.
const KILL_AGAIN_AFTER: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq)]
enum Life {
    Uninitialized,
    Alive,
    /// It has been killed, and is running its `ensure` clauses.
    Dying,
    Returned(Value),
    Raised(Value),
}

pub struct ThreadData {
    life: Life,
    /// Its place in the order of starting.
    pub number: u64,
    pub root: Fiber,
    /// The fiber that runs when the thread does.
    pub fiber: Fiber,
    body: Option<Proc>,
    /// The arguments of its block and whether the last is keywords, until it starts.
    arguments: Option<(RArray, bool)>,
    /// None if it is running, or ready to.
    pub wait: Option<Wait>,
    /// Whether another thread has asked it to stop sleeping.
    pub roused: bool,
    pub interrupts: Vec<Interrupt>,
    pub masks: Vec<Mask>,
    /// What it must unlock when it ends.
    pub locks: Vec<Mutex>,
    /// The lines that it is standing in.
    pub lines: Vec<Line>,
    joiners: Line,
}

pub type Thread = Gc<ThreadData>;

impl Data for ThreadData {
    const NAME: &'static str = "Thread";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.root, self.fiber]);
        tracer.visit(self.body);
        tracer.visit(self.arguments.map(|arguments| arguments.0));
        tracer.visit(self.joiners);
        tracer.visit_all(self.lines.iter().copied());
        tracer.visit_all(self.locks.iter().copied());
        tracer.visit_all(self.masks.iter().flatten().map(|rule| rule.0));
        if let Life::Returned(value) | Life::Raised(value) = self.life {
            tracer.visit(value);
        }
        for interrupt in &self.interrupts {
            if let Interrupt::Raise(exception) = interrupt {
                tracer.visit(*exception);
            }
        }
    }
}

pub(super) fn install(vm: &mut Vm) {
    let class = vm.classes.thread;
    class.allocator.set(Allocator::Undefined);
    vm.define_singleton_methods(
        class,
        methods! {
            "new" => new,
            "start" | "fork" => start,
            "current" => |vm: &mut Vm, _: Value| Thread::current(vm),
            "main" => |vm: &mut Vm, _: Value| Thread::main(vm),
            "list" => list,
            "pass" => |vm: &mut Vm, _: Value| scheduler::pass(vm),
            "stop" => stop,
            "ignore_deadlock" => |vm: &mut Vm, _: Value| vm.state::<SchedulerData>().get(vm).ignores_deadlock,
            "ignore_deadlock=" => |vm: &mut Vm, _: Value, on: bool| vm.state::<SchedulerData>().get_mut(vm).ignores_deadlock = on,
        },
    );
    vm.define_methods(
        class,
        methods! {
            "initialize" => initialize,
            "join" => join,
            "value" => value,
            "kill" | "terminate" | "exit" => kill,
            "raise" => raise_in,
            "wakeup" => wakeup,
            "alive?" => |vm: &mut Vm, thread: Thread| thread.is_alive(vm),
            "stop?" => |vm: &mut Vm, thread: Thread| !thread.is_alive(vm) || thread.get(vm).wait.is_some(),
            "status" => status,
            "to_s" | "inspect" => inspect,
            "[]" => local,
            "[]=" => set_local,
        },
    );
    vm.define_primitives(primitives! { "Thread":
        "thread_locals" => |vm: &mut Vm, _: Value, thread: Thread| thread.locals(vm),
    });
}

impl Thread {
    fn uninitialized(vm: &Vm, class: Class) -> Thread {
        let root = vm.new_data(vm.classes.fiber, FiberData::default());
        let data = ThreadData {
            life: Life::Uninitialized,
            number: 0,
            root,
            fiber: root,
            body: None,
            arguments: None,
            wait: None,
            roused: false,
            interrupts: Vec::new(),
            masks: Vec::new(),
            locks: Vec::new(),
            lines: Vec::new(),
            joiners: Line::new(vm),
        };
        vm.new_data(class, data)
    }

    pub(super) fn for_main_stack(vm: &mut Vm) -> Thread {
        let thread = Thread::uninitialized(vm, vm.classes.thread);
        thread.come_alive(vm, vm.current_coroutine(), None);
        thread
    }

    fn come_alive(self, vm: &mut Vm, coroutine: Coroutine, creator: Option<Fiber>) {
        let root = Fiber::root(vm, self, coroutine, creator);
        let data = self.get_mut(vm);
        (data.life, data.root, data.fiber) = (Life::Alive, root, root);
    }

    pub(super) fn coroutine(self, vm: &Vm) -> Coroutine {
        self.get(vm).fiber.get(vm).coroutine.expect("a living thread has a coroutine")
    }

    fn is_alive(self, vm: &Vm) -> bool {
        matches!(self.get(vm).life, Life::Alive | Life::Dying)
    }

    /// Ends its sleep, and returns whether it is alive to notice.
    pub(super) fn rouse(self, vm: &mut Vm) -> bool {
        self.get_mut(vm).roused = true;
        self.wake(vm);
        self.is_alive(vm)
    }

    /// Starts unwinding the current thread. For the main one, that is `exit`.
    pub(super) fn terminate(self, vm: &mut Vm) -> Unwind {
        if self == Thread::main(vm) {
            return vm.error_with(vm.classes.system_exit, "exit", &[("status", Value::fixnum(0))]);
        }
        let data = self.get_mut(vm);
        data.life = Life::Dying;
        data.interrupts.clear();
        vm.unwind(Jump::Terminate, Value::NIL)
    }

    /// Ends it as `life` says, and lets go of what it held.
    fn end(self, vm: &mut Vm, life: Life) {
        while let Some(&mutex) = self.get(vm).locks.last() {
            mutex.release(vm, self);
        }
        let data = self.get_mut(vm);
        data.life = life;
        data.interrupts = Vec::new();
        data.root.finish(vm);
        self.get(vm).joiners.call_all(vm);
    }

    /// Ends a thread that a forked child doesn't have, without running any more of it.
    pub(super) fn abandon(self, vm: &mut Vm) {
        while let Some(&line) = self.get(vm).lines.last() {
            line.withdraw(vm, self);
        }
        self.get_mut(vm).wait = None;
        self.get(vm).fiber.finish(vm);
        self.end(vm, Life::Returned(Value::NIL));
    }

    fn locals(self, vm: &mut Vm) -> RHash {
        let fiber = self.get(vm).fiber;
        let locals = fiber.get(vm).locals.unwrap_or_else(|| vm.new_hash());
        *fiber.get_mut(vm).locals.insert(locals)
    }
}

#[cold]
pub fn error(vm: &Vm, message: impl AsRef<[u8]>) -> Unwind {
    vm.error(vm.classes.thread_error, message)
}

fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Thread> {
    let thread = Thread::uninitialized(vm, class);
    vm.call_with(thread, Sym::INITIALIZE, arguments, call)?;
    if thread.get(vm).life == Life::Uninitialized {
        return Err(error(vm, format!("uninitialized thread - check '{}#initialize'", vm.class_name(class))));
    }
    Ok(thread)
}

fn start(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Thread> {
    call.block().ok_or_else(|| vm.argument_error("tried to create Proc object without a block"))?;
    initialize(vm, Thread::uninitialized(vm, class), arguments, call)
}

fn initialize(vm: &mut Vm, thread: Thread, arguments: &[Value], call: Call) -> Result<Thread> {
    let body = call.block().ok_or_else(|| error(vm, "must be called with a block"))?.to_proc(vm);
    let creator = Thread::current(vm);
    vm.call_primitive(primitive!("Thread.inherit_thread_settings"), &[thread.into(), creator.into()])?;
    if thread.get(vm).life != Life::Uninitialized {
        let origin = fiber::origin_of(vm, thread.get(vm).body);
        return Err(error(vm, format!("already initialized thread{}", origin.replacen(' ', " - ", 1))));
    }
    scheduler::prepare_for_threads(vm)?;
    let coroutine = vm.new_coroutine(StackSize::Thread, run);
    let coroutine = coroutine.ok_or_else(|| error(vm, "can't create Thread: Cannot allocate memory"))?;
    thread.come_alive(vm, coroutine, Some(creator.get(vm).fiber));
    let (arguments, masks) = (vm.new_array_from(arguments).hidden(), creator.get(vm).masks.clone());
    let data = thread.get_mut(vm);
    (data.body, data.arguments, data.masks) = (Some(body), Some((arguments, call.has_keywords())), masks);
    scheduler::add(vm, thread);
    Ok(thread)
}

/// The whole life of a thread's first coroutine. Returns the one to run next.
fn run(vm: &mut Vm) -> Coroutine {
    let thread = Thread::current(vm);
    let data = thread.get_mut(vm);
    let outcome = match (data.body, data.arguments.take()) {
        (Some(body), Some((arguments, keywords))) => fiber::call_body(vm, body, arguments, keywords),
        _ => Message::Nothing,
    };
    if thread == Thread::main(vm) {
        let result = if let Message::Unwind(jump, value) = outcome { Err(vm.unwind(jump, value)) } else { Ok(()) };
        forking::end_child(vm, result);
    }
    let life = match outcome {
        Message::Value(value) => Life::Returned(value),
        Message::Unwind(Jump::Raise, exception) => report(vm, thread, exception),
        _ => Life::Returned(Value::NIL),
    };
    thread.end(vm, life);
    scheduler::remove(vm, thread)
}

/// Deals with the exception that ended `thread`, as its settings say.
fn report(vm: &mut Vm, thread: Thread, exception: Value) -> Life {
    let is_exit = vm.is_a(exception, vm.classes.system_exit);
    thread.get_mut(vm).masks = vec![interrupts::defer_all(vm)];
    let aborts = is_exit
        || vm
            .call_primitive(primitive!("Thread.report_thread_exception"), &[thread.into(), exception])
            .map_err(|unwind| vm.catch(unwind))
            .is_ok_and(Value::is_truthy);
    if aborts {
        Thread::main(vm).interrupt(vm, Interrupt::Raise(exception));
    }
    Life::Raised(exception)
}

fn list(vm: &mut Vm, _class: Value) -> RArray {
    Thread::current(vm);
    vm.collect_array(scheduler::living(vm))
}

fn stop(vm: &mut Vm, _class: Value) -> Result<()> {
    if scheduler::living(vm).len() <= 1 {
        return Err(error(vm, "stopping only thread\n\tnote: use sleep to stop forever"));
    }
    waiting::sleep_until_roused(vm, None, false).map(drop)
}

fn join(vm: &mut Vm, thread: Thread, limit: Nilable<Value>) -> Result<Option<Thread>> {
    let deadline = match limit.0 {
        Some(limit) if vm.is_a(limit, vm.classes.numeric) => waiting::deadline_in(vm.to_f64(limit)?),
        Some(limit) => {
            return Err(
                vm.type_error(format!("timeout must be non-negative Float or Integer: {}", vm.type_name(limit)))
            );
        }
        None => None,
    };
    if thread == Thread::current(vm) {
        return Err(error(vm, "Target thread must not be current thread"));
    } else if thread == Thread::main(vm) {
        return Err(error(vm, "Target thread must not be main thread"));
    } else if thread.is_alive(vm) && waiting::has_passed(deadline) {
        scheduler::pass(vm)?;
    }
    let ended = thread.get(vm).joiners.wait_until(vm, deadline, |vm| !thread.is_alive(vm))?;
    match thread.get(vm).life {
        Life::Raised(exception) => Err(vm.raise(exception)),
        _ => Ok(ended.then_some(thread)),
    }
}

fn value(vm: &mut Vm, thread: Thread) -> Result<Value> {
    join(vm, thread, Nilable(None))?;
    Ok(if let Life::Returned(value) = thread.get(vm).life { value } else { Value::NIL })
}

fn kill(vm: &mut Vm, thread: Thread) -> Result<Thread> {
    if thread.get(vm).life == Life::Alive {
        if thread == Thread::current(vm) || thread == Thread::main(vm) {
            return Err(thread.terminate(vm));
        }
        thread.interrupt(vm, Interrupt::Kill);
    }
    Ok(thread)
}

fn raise_in(vm: &mut Vm, thread: Thread, arguments: &[Value], call: Call) -> Result<()> {
    let exception = interrupts::exception_to_send(vm, arguments, call)?;
    if !thread.is_alive(vm) {
        return Ok(());
    }
    thread.interrupt(vm, Interrupt::Raise(exception));
    if thread == Thread::current(vm) { interrupts::deliver(vm, false) } else { scheduler::pass(vm) }
}

fn wakeup(vm: &mut Vm, thread: Thread) -> Result<Thread> {
    if thread.rouse(vm) { Ok(thread) } else { Err(error(vm, "killed thread")) }
}

fn status_name(vm: &Vm, thread: Thread) -> &'static str {
    match thread.get(vm) {
        ThreadData { wait: Some(_), .. } => "sleep",
        ThreadData { life: Life::Dying, .. } => "aborting",
        ThreadData { life: Life::Alive, .. } => "run",
        _ => "dead",
    }
}

fn status(vm: &mut Vm, thread: Thread) -> Value {
    match thread.get(vm).life {
        Life::Alive | Life::Dying => vm.new_string(status_name(vm, thread)).into(),
        Life::Raised(_) => Value::NIL,
        _ => Value::FALSE,
    }
}

fn inspect(vm: &mut Vm, thread: Thread) -> RString {
    let data = thread.get(vm);
    let name = vm.variable(thread, "name").and_then(Value::cast::<RString>);
    let is_forever = data.wait.as_ref().is_some_and(|wait| wait.deadline.is_none() && !wait.has_descriptors);
    let text = format!(
        "{}{}{} {}>",
        vm.describe(thread.into()).trim_end_matches('>'),
        name.map_or(String::new(), |name| format!("@{}", name.text(vm))),
        fiber::origin_of(vm, data.body),
        if is_forever { "sleep_forever" } else { status_name(vm, thread) }
    );
    vm.new_string_in(text.as_bytes(), if text.is_ascii() { Encoding::BINARY } else { Encoding::UTF_8 })
}

fn local(vm: &mut Vm, thread: Thread, key: Sym) -> Option<Value> {
    thread.get(vm).fiber.get(vm).locals?.get_plain(vm, key.into())
}

fn set_local(vm: &mut Vm, thread: Thread, key: Sym, value: Value) -> Result<Value> {
    if thread.value().is_frozen() {
        let receiver = [("receiver", thread.value())];
        return Err(vm.error_with(vm.classes.frozen_error, "can't modify frozen thread locals", &receiver));
    }
    let locals = thread.locals(vm);
    if value.is_nil() {
        locals.remove_plain(vm, key.into());
    } else {
        locals.set_plain(vm, key, value);
    }
    Ok(value)
}

/// Kills the other threads and waits for them to end, as the program does.
pub fn finish_threads(vm: &mut Vm) {
    while waiting::has_other_threads(vm) {
        let others: Vec<Thread> = scheduler::living(vm).skip(1).collect();
        let mut awaited = others.last().copied();
        for thread in others {
            thread.get_mut(vm).masks.clear();
            thread.interrupt(vm, Interrupt::Kill);
        }
        let deadline = waiting::deadline_after(Some(KILL_AGAIN_AFTER));
        while let Some(thread) = awaited.filter(|_| !waiting::has_passed(deadline)) {
            if let Err(unwind) = thread.get(vm).joiners.wait_until(vm, deadline, |vm| !thread.is_alive(vm))
                && vm.is_a(vm.catch(unwind).1, vm.classes.signal_exception)
            {
                return;
            }
            awaited = scheduler::living(vm).nth(1);
        }
    }
}
