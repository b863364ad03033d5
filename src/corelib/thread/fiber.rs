//! Fiber.

use super::interrupts;
use super::life::Thread;
use crate::eval::prelude::*;
use crate::eval::{Coroutine, Jump, StackSize};

#[derive(Clone, Copy, PartialEq, Default)]
enum State {
    #[default]
    Uninitialized,
    Created,
    /// It is its thread's current fiber.
    Running,
    /// It waits in `Fiber.yield`.
    Yielding,
    /// It waits in `transfer`.
    Transferring,
    /// It waits for this one to yield or end.
    Resuming(Fiber),
    Dead,
}

/// What a fiber is told when it is switched to.
#[derive(Clone, Copy, Default)]
pub enum Message {
    #[default]
    Nothing,
    Value(Value),
    /// The arguments of its block, and whether the last is keywords.
    Start(RArray, bool),
    Unwind(Jump, Value),
}

#[derive(Default)]
pub struct FiberData {
    state: State,
    thread: Option<Thread>,
    /// None until it starts, and once it has ended.
    pub coroutine: Option<Coroutine>,
    body: Option<Proc>,
    resumer: Option<Fiber>,
    message: Message,
    /// It ends as soon as it is switched to.
    killed: bool,
    blocking: bool,
    /// What `Thread#[]` reads.
    pub locals: Option<RHash>,
    /// What `Fiber.[]` reads.
    pub storage: Option<RHash>,
}

pub type Fiber = Gc<FiberData>;

impl Data for FiberData {
    const NAME: &'static str = "Fiber";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.thread);
        tracer.visit(self.coroutine);
        tracer.visit(self.body);
        tracer.visit(self.resumer);
        tracer.visit_all([self.locals, self.storage]);
        if let State::Resuming(resumed) = self.state {
            tracer.visit(resumed);
        }
        match self.message {
            Message::Nothing => {}
            Message::Value(value) | Message::Unwind(_, value) => tracer.visit(value),
            Message::Start(arguments, _) => tracer.visit(arguments),
        }
    }
}

pub(super) fn install(vm: &mut Vm) {
    let class = vm.classes.fiber;
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, FiberData::default()).into()));
    vm.define_singleton_methods(
        class,
        methods! {
            "yield" => yield_to_resumer,
            "current" => |vm: &mut Vm, _: Value| Fiber::current(vm),
            "[]" => stored,
        },
    );
    vm.define_methods(
        class,
        methods! {
            "initialize" => initialize,
            "resume" => resume,
            "transfer" => transfer,
            "raise" => raise_in,
            "kill" => kill,
            "alive?" => |vm: &mut Vm, fiber: Fiber| Ok(fiber.state(vm)? != State::Dead),
            "blocking?" => |vm: &mut Vm, fiber: Fiber| fiber.get(vm).blocking,
            "to_s" | "inspect" => inspect,
        },
    );
    vm.define_primitives(primitives! { "Fiber":
        "fiber_storage" => |vm: &mut Vm, _: Value| storage(vm),
        "set_fiber_storage" => |vm: &mut Vm, _: Value, fiber: Fiber, hash: Nilable<RHash>| fiber.get_mut(vm).storage = hash.0,
        "set_fiber_blocking" => |vm: &mut Vm, _: Value, on: bool| Fiber::current(vm).get_mut(vm).blocking = on,
    });
}

impl Fiber {
    #[inline]
    pub(super) fn current(vm: &mut Vm) -> Fiber {
        Thread::current(vm).get(vm).fiber
    }

    /// The first fiber of `thread`. It inherits the storage of its `creator`.
    pub(super) fn root(vm: &Vm, thread: Thread, coroutine: Coroutine, creator: Option<Fiber>) -> Fiber {
        let data = FiberData {
            state: State::Running,
            thread: Some(thread),
            coroutine: Some(coroutine),
            storage: creator.and_then(|creator| creator.copy_storage(vm)),
            blocking: true,
            ..FiberData::default()
        };
        vm.new_data(vm.classes.fiber, data)
    }

    pub(super) fn finish(self, vm: &mut Vm) {
        let data = self.get_mut(vm);
        (data.state, data.coroutine) = (State::Dead, None);
    }

    /// Its backtrace, unless it has ended.
    pub(super) fn frames(self, vm: &Vm) -> Option<RArray> {
        match self.get(vm) {
            FiberData { state: State::Created, .. } => Some(vm.new_array().hidden()),
            data => data.coroutine?.with_context(vm, |context| vm.capture_backtrace(context)),
        }
    }

    fn copy_storage(self, vm: &Vm) -> Option<RHash> {
        self.get(vm).storage.map(|storage| storage.duplicate(vm))
    }

    fn state(self, vm: &Vm) -> Result<State> {
        match self.get(vm).state {
            State::Uninitialized => Err(error(vm, "uninitialized Fiber")),
            state => Ok(state),
        }
    }

    /// Checks that `thread` may switch to this fiber, and gives it stacks if it has none yet.
    #[inline]
    fn prepare(self, vm: &mut Vm, thread: Thread) -> Result<Coroutine> {
        match self.get(vm) {
            data if data.thread != Some(thread) => Err(error(vm, "fiber called across threads")),
            FiberData { state: State::Dead, .. } => Err(error(vm, "dead fiber called")),
            FiberData { coroutine: Some(coroutine), .. } => Ok(*coroutine),
            _ => {
                let coroutine = vm.new_coroutine(StackSize::Fiber, run);
                self.get_mut(vm).coroutine = coroutine;
                coroutine.ok_or_else(|| error(vm, "can't allocate machine stack to fiber"))
            }
        }
    }

    /// Makes this its thread's current fiber, just before the switch.
    #[inline]
    fn activate(self, vm: &mut Vm, thread: Thread, message: Message) {
        thread.get_mut(vm).fiber = self;
        let data = self.get_mut(vm);
        (data.state, data.message) = (State::Running, message);
    }

    /// What to tell the fiber for `resume(*arguments)`.
    #[inline]
    fn message_for(self, vm: &Vm, arguments: &[Value], call: Call) -> Message {
        match self.get(vm).state {
            State::Created => Message::Start(vm.new_array_from(arguments).hidden(), call.has_keywords()),
            _ => Message::Value(pack(vm, arguments)),
        }
    }
}

#[cold]
fn error(vm: &Vm, message: &str) -> Unwind {
    vm.error(vm.classes.fiber_error, message)
}

#[inline]
fn pack(vm: &Vm, values: &[Value]) -> Value {
    match values {
        [] => Value::NIL,
        [only] => *only,
        _ => vm.new_array_from(values).into(),
    }
}

/// Leaves the thread's current fiber in the state `waiting` and runs `target`, until something switches back.
#[inline]
fn switch(vm: &mut Vm, thread: Thread, target: Fiber, message: Message, waiting: State) -> Result<Value> {
    let (current, coroutine) = (thread.get(vm).fiber, target.prepare(vm, thread)?);
    if let State::Resuming(_) = waiting {
        target.get_mut(vm).resumer = Some(current);
    }
    current.get_mut(vm).state = waiting;
    target.activate(vm, thread, message);
    vm.switch_to(coroutine);

    let data = current.get_mut(vm);
    match (std::mem::take(&mut data.message), std::mem::take(&mut data.killed)) {
        (Message::Unwind(jump @ Jump::Terminate, value), _) => Err(vm.unwind(jump, value)),
        (_, true) => Err(kill_current(vm, thread)),
        (Message::Unwind(_, exception), _) => Err(vm.raise(exception)),
        (Message::Value(value), _) => Ok(value),
        _ => Ok(Value::NIL),
    }
}

/// The whole life of a fiber's coroutine. Returns the one to run next.
fn run(vm: &mut Vm) -> Coroutine {
    let thread = Thread::current(vm);
    let fiber = thread.get(vm).fiber;
    let data = fiber.get_mut(vm);
    let outcome = match (data.body, std::mem::take(&mut data.message)) {
        (Some(body), Message::Start(arguments, keywords)) => call_body(vm, body, arguments, keywords),
        _ => Message::Nothing,
    };
    let outcome = match outcome {
        Message::Unwind(Jump::Terminate, victim) if victim == fiber.value() => Message::Nothing,
        outcome => outcome,
    };
    fiber.finish(vm);
    let next = fiber.get_mut(vm).resumer.take().unwrap_or_else(|| innermost_resumed(vm, thread.get(vm).root));
    next.activate(vm, thread, outcome);
    next.get(vm).coroutine.expect("a waiting fiber has a coroutine")
}

/// Runs the block of a Fiber or a Thread. It ends in a value, a `Raise` or a `Terminate`.
pub(super) fn call_body(vm: &mut Vm, body: Proc, arguments: RArray, keywords: bool) -> Message {
    let call = Call::PLAIN.and_keywords(keywords);
    let result = vm.with_arguments(arguments, |vm, arguments| {
        interrupts::deliver(vm, false)?;
        vm.call_root_block(body.into(), arguments, call)
    });
    match result.map_err(|unwind| vm.catch(unwind)) {
        Ok(value) => Message::Value(value),
        Err((jump @ (Jump::Raise | Jump::Terminate), value)) => Message::Unwind(jump, value),
        // Its target is on another stack.
        Err((jump, _)) => {
            let unwind = match jump {
                Jump::Throw => vm.error(vm.classes.uncaught_throw_error, "uncaught throw"),
                _ => vm.error(vm.classes.local_jump_error, "break from proc-closure"),
            };
            Message::Unwind(Jump::Raise, vm.catch(unwind).1)
        }
    }
}

/// The end of the chain of fibers that starts with those that `fiber` resumed.
fn innermost_resumed(vm: &Vm, mut fiber: Fiber) -> Fiber {
    while let State::Resuming(resumed) = fiber.get(vm).state {
        fiber = resumed;
    }
    fiber
}

fn initialize(vm: &mut Vm, fiber: Fiber, options: Keywords, block: Option<Block>) -> Result<()> {
    let [blocking, storage] = options.only(vm, ["blocking", "storage"])?;
    let body = block.ok_or_else(|| vm.argument_error("tried to create Proc object without a block"))?.to_proc(vm);
    let storage = match storage {
        None | Some(Value::TRUE) => Fiber::current(vm).copy_storage(vm),
        Some(storage) => vm.call_primitive(primitive!("Fiber.checked_fiber_storage"), &[storage])?.cast(),
    };
    if fiber.get(vm).state != State::Uninitialized {
        return Err(vm.runtime_error("cannot initialize twice"));
    }
    let (thread, body, blocking) = (Some(Thread::current(vm)), Some(body), blocking.is_some_and(Value::is_truthy));
    *fiber.get_mut(vm) = FiberData { state: State::Created, thread, body, blocking, storage, ..FiberData::default() };
    Ok(())
}

fn resume(vm: &mut Vm, fiber: Fiber, arguments: &[Value], call: Call) -> Result<Value> {
    resume_with(vm, fiber, fiber.message_for(vm, arguments, call))
}

#[inline]
fn resume_with(vm: &mut Vm, fiber: Fiber, message: Message) -> Result<Value> {
    let thread = Thread::current(vm);
    let refusal = match fiber.state(vm)? {
        State::Dead => "attempt to resume a terminated fiber",
        _ if fiber.get(vm).thread != Some(thread) => "fiber called across threads",
        State::Running => "attempt to resume the current fiber",
        _ if fiber.get(vm).resumer.is_some() => "attempt to resume a resumed fiber (double resume)",
        State::Resuming(_) => "attempt to resume a resuming fiber",
        State::Transferring => "attempt to resume a transferring fiber",
        _ => return switch(vm, thread, fiber, message, State::Resuming(fiber)),
    };
    Err(error(vm, refusal))
}

fn yield_to_resumer(vm: &mut Vm, _class: Value, values: &[Value]) -> Result<Value> {
    let thread = Thread::current(vm);
    match thread.get(vm).fiber.get_mut(vm).resumer.take() {
        Some(resumer) => switch(vm, thread, resumer, Message::Value(pack(vm, values)), State::Yielding),
        None => Err(error(vm, "attempt to yield on a not resumed fiber")),
    }
}

fn transfer(vm: &mut Vm, fiber: Fiber, arguments: &[Value], call: Call) -> Result<Value> {
    let thread = Thread::current(vm);
    match fiber.state(vm)? {
        State::Resuming(_) => Err(error(vm, "attempt to transfer to a resuming fiber")),
        State::Yielding => Err(error(vm, "attempt to transfer to a yielding fiber")),
        _ if fiber == thread.get(vm).fiber => Ok(pack(vm, arguments)),
        _ => switch(vm, thread, fiber, fiber.message_for(vm, arguments, call), State::Transferring),
    }
}

/// Switches to a fiber that has started, in the way that it expects to be.
fn interrupt(vm: &mut Vm, fiber: Fiber, message: Message) -> Result<Value> {
    let thread = Thread::current(vm);
    match fiber.get(vm).state {
        State::Transferring => switch(vm, thread, fiber, message, State::Transferring),
        _ => resume_with(vm, fiber, message),
    }
}

fn raise_in(vm: &mut Vm, fiber: Fiber, arguments: &[Value], call: Call) -> Result<Value> {
    let exception = interrupts::exception_to_send(vm, arguments, call)?;
    let fiber = innermost_resumed(vm, fiber);
    match fiber.state(vm)? {
        State::Created => Err(error(vm, "cannot raise exception on unborn fiber")),
        State::Dead => Err(error(vm, "dead fiber called")),
        _ if fiber == Fiber::current(vm) => Err(vm.raise(exception)),
        _ => interrupt(vm, fiber, Message::Unwind(Jump::Raise, exception)),
    }
}

fn kill(vm: &mut Vm, fiber: Fiber) -> Result<Fiber> {
    let thread = Thread::current(vm);
    match fiber.state(vm)? {
        State::Dead => {}
        _ if fiber.get(vm).thread != Some(thread) => return Err(error(vm, "fiber called across threads")),
        State::Created => fiber.finish(vm),
        State::Running => return Err(kill_current(vm, thread)),
        State::Resuming(_) => fiber.get_mut(vm).killed = true,
        _ => {
            fiber.get_mut(vm).killed = true;
            interrupt(vm, fiber, Message::Nothing)?;
        }
    }
    Ok(fiber)
}

/// Killing a thread's root fiber kills the thread.
fn kill_current(vm: &mut Vm, thread: Thread) -> Unwind {
    let (fiber, root) = (thread.get(vm).fiber, thread.get(vm).root);
    if fiber == root { thread.terminate(vm) } else { vm.unwind(Jump::Terminate, fiber.into()) }
}

fn inspect(vm: &mut Vm, fiber: Fiber) -> Result<String> {
    let status = match fiber.state(vm)? {
        State::Uninitialized | State::Created => "created",
        State::Running => "resumed",
        State::Yielding | State::Transferring => "suspended",
        State::Resuming(_) => "suspended by resuming",
        State::Dead => "terminated",
    };
    let head = vm.describe(fiber.into());
    Ok(format!("{}{} ({status})>", head.trim_end_matches('>'), origin_of(vm, fiber.get(vm).body)))
}

/// Where a Fiber's or a Thread's block was written, after a space.
pub(super) fn origin_of(vm: &Vm, body: Option<Proc>) -> String {
    body.and_then(|body| body.scope()).map_or(String::new(), |scope| {
        format!(" {}:{}", scope.source().path().text(vm), scope.source().line_of(scope.node().span().start))
    })
}

fn storage(vm: &mut Vm) -> RHash {
    let fiber = Fiber::current(vm);
    let storage = fiber.get(vm).storage.unwrap_or_else(|| vm.new_hash());
    *fiber.get_mut(vm).storage.insert(storage)
}

fn stored(vm: &mut Vm, _class: Value, key: Sym) -> Option<Value> {
    Fiber::current(vm).get(vm).storage?.get_plain(vm, key.into())
}
