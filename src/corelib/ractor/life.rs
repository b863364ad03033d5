//! Starting a Ractor's thread, and ending it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use super::errands::{own_member, take_errands};
use super::handles::{Handle, Local};
use super::member::{Ending, Member, Urgency, lock};
use super::pack::{Purpose, pack};
use super::parcel::{Contents, Parcel};
use super::procs;
use super::unpack::unpack;
use crate::corelib;
use crate::eval::library::Extension;
use crate::eval::prelude::*;
use crate::eval::{Jump, Watcher};
use crate::heap::{Debit, Reason};
use crate::object::PortableBytes;
use crate::object::node::ast;

/// Ruby code runs on the Vm's own stack, so this only has to make and drop the Vm.
const THREAD_STACK_BYTES: usize = 512 << 10;
/// The memory of an interpreter that has done nothing yet.
const RACTOR_BYTES: usize = 1 << 20;
/// How long `ensure` clauses may take when the main Ractor has ended.
const GRACE: Duration = Duration::from_secs(1);
/// One that is in a system call or a long native step is left behind after this.
const PATIENCE: Duration = Duration::from_secs(2);

/// Makes `Ractor.new` raise SecurityError, naming `reason`.
pub fn refuse_ractors(vm: &mut Vm, reason: &'static str) {
    vm.state::<Local>().get_mut(vm).refusal = Some(reason);
}

/// What a Ractor's thread starts with.
struct Launch {
    member: Arc<Member>,
    parent: Arc<Member>,
    /// The Array `[block, arguments, settings, global names]`.
    program: Parcel,
    heap_limit: usize,
    /// What a running Ractor counts for in the heap that started it.
    debit: Option<Debit>,
    frozen_string_literals: Option<bool>,
    extensions: &'static [(&'static str, Extension)],
    watcher: Option<Arc<dyn Watcher>>,
}

pub(super) fn start(
    vm: &mut Vm,
    _: Value,
    class: Class,
    block: Proc,
    arguments: Value,
    settings: Value,
    name: Nilable<RString>,
) -> Result<Value> {
    if let Some(reason) = vm.state::<Local>().get(vm).refusal {
        return Err(vm.error(vm.classes.security_error, format!("Ractors are not available with {reason}")));
    }
    let place = block.scope().map(|scope| {
        let source = scope.source();
        vm.new_string(format!("{}:{}", source.path_text(), source.line_of(scope.span().start)))
    });
    let [name, place] = [name.0, place].map(|text| text.map(|text| PortableBytes::of(vm, text)));
    let parent = Local::member(vm);
    let member = Member::new(Some(&parent), name, place);
    let ractor = Handle::Ractor(member.clone()).object(vm, class);

    let globals = vm.all_globals().into_iter().filter(|global| global.1.is_defined()).map(|global| global.0);
    let program = [procs::isolate(vm, block, ractor)?.into(), arguments, settings, vm.collect_array(globals).into()];
    let program = pack(vm, vm.new_array_from(&program).into(), &member, Purpose::Program)?;
    let ids = program
        .items
        .iter()
        .filter_map(|item| if let Contents::Class(id, _) = item.contents { Some(id) } else { None });
    lock(&member.known_classes).extend(ids);

    take_errands(vm, &parent);
    member.family.adopt(&member, &parent);
    let (heap_limit, frozen_string_literals) =
        (vm.heap.pacing.settled_limit(), vm.settings.frozen_string_literals.get());
    let launch = Launch {
        member: member.clone(),
        parent,
        program,
        heap_limit,
        debit: Some(vm.heap.debit(RACTOR_BYTES)),
        frozen_string_literals,
        extensions: vm.library.extensions,
        watcher: vm.collector.watcher.clone(),
    };
    let thread = std::thread::Builder::new().name(format!("ractor {}", member.number)).stack_size(THREAD_STACK_BYTES);
    thread.spawn(|| live(launch)).map(|_| ractor).map_err(|error| {
        leave(&member);
        vm.error(vm.classes.thread_error, format!("can't create Ractor: {error}"))
    })
}

fn live(mut launch: Launch) {
    let _debit = launch.debit.take();
    let member = launch.member.clone();
    _ = catch_unwind(AssertUnwindSafe(|| {
        let Some(mut vm) = Vm::bare() else { return };
        corelib::install(&mut vm);
        vm.library.extensions = launch.extensions;
        vm.collector.watcher = launch.watcher.take();
        vm.heap.pacing.set_limit(launch.heap_limit);
        vm.settings.frozen_string_literals.set(launch.frozen_string_literals);
        vm.state::<Local>().get_mut(&mut *vm).member = Some(member.clone());
        vm.on_alarm(Reason::HOST, obey_orders);
        member.end(vm.enter(|vm| run(vm, launch)));
    }));
    leave(&member);
}

/// It has failed, unless it has ended already.
fn leave(member: &Arc<Member>) {
    member.end(Ending { is_aborted: true, result: None });
    member.family.forget(member);
}

/// Whether an order to stop is being obeyed, and how far.
#[derive(Default)]
struct Obedience {
    has_begun_to_exit: bool,
    is_over: bool,
}

impl Data for Obedience {
    const NAME: &'static str = "Ractor orders";

    fn trace(&self, _tracer: &mut Tracer) {}
}

fn obey_orders(vm: &mut Vm) -> Result<()> {
    let urgency = if vm.collector.has_given_up.get() { Some(Urgency::AtOnce) } else { Local::member(vm).urgency() };
    let obedience = vm.state::<Obedience>().get_mut(vm);
    match urgency {
        Some(Urgency::AtOnce) if !obedience.is_over => {
            vm.heap.alarm.ring(Reason::HOST);
            Err(vm.unwind(Jump::Terminate, Value::NIL))
        }
        Some(Urgency::Orderly) if !std::mem::replace(&mut obedience.has_begun_to_exit, true) => {
            vm.call_primitive(primitive!("Ractor.exit_ractor"), &[]).map(drop)
        }
        _ => Ok(()),
    }
}

fn run(vm: &mut Vm, Launch { member, parent, program, .. }: Launch) -> Ending {
    let result = prepare(vm, program).and_then(|program| {
        member.take_orders(&vm.heap.alarm);
        take_errands(vm, &member);
        vm.call_primitive(primitive!("Ractor.run_ractor"), &[program.at(0), program.at(1)])
    });
    // It has been stopped, and now fails as it would have if it had rescued nothing.
    let result = if vm.collector.has_given_up.take() { Err(vm.memory_error()) } else { result };
    let result = result.and_then(|value| pack(vm, value, &parent, Purpose::Message));
    let ending = match result.map_err(|unwind| vm.catch(unwind)) {
        Ok(value) => Ending { is_aborted: false, result: Some(value) },
        Err((Jump::Raise, exception)) if !vm.is_a(exception, vm.classes.system_exit) => {
            attempt(vm, |vm| vm.call_primitive(primitive!("Ractor.report_ractor_exception"), &[exception]));
            let result = pack(vm, exception, &parent, Purpose::Message).map_err(|unwind| vm.catch(unwind)).ok();
            Ending { is_aborted: true, result }
        }
        Err(_) => Ending { is_aborted: false, result: Some(Parcel::new(super::parcel::NIL)) },
    };
    vm.state::<Obedience>().get_mut(vm).has_begun_to_exit = true;
    attempt(vm, |vm| corelib::run_at_exit_handlers(vm, Value::NIL));
    corelib::finish_threads(vm);
    attempt(vm, corelib::run_exit_finalizers);
    vm.state::<Obedience>().get_mut(vm).is_over = true;
    attempt(vm, corelib::flush_output);
    ending
}

fn attempt<T>(vm: &mut Vm, step: impl FnOnce(&mut Vm) -> Result<T>) {
    _ = step(vm).map_err(|unwind| vm.catch(unwind));
}

/// Gives a new Vm the program, and puts the main Ractor's global variables out of bounds.
fn prepare(vm: &mut Vm, program: Parcel) -> Result<RArray> {
    vm.class_at("Ractor")?;
    let program: RArray = unpack(vm, &program).and_then(|program| vm.expect(program))?;
    vm.call_primitive(primitive!("Ractor.adopt_ractor_settings"), &[program.at(2)])?;
    for name in vm.expect::<RArray>(program.at(3))?.iter().filter_map(Value::cast::<Sym>) {
        if !vm.global(name).is_defined() {
            vm.global(name).with_setter(|vm, name, _| Err(global_error(vm, Some(name)))).with_getter(|vm| {
                let node = vm.ruby_frame().and_then(|frame| frame.position()?.cast::<ast::Global>());
                Err(global_error(vm, node.map(ast::Global::name)))
            });
        }
    }
    Ok(program)
}

fn global_error(vm: &Vm, name: Option<Sym>) -> Unwind {
    let name = name.map(|name| format!(" {}", vm.text_of(name))).unwrap_or_default();
    vm.isolation_error(format!("can not access global variable{name} from non-main Ractor"))
}

/// A child would find the locks of another Ractor's thread held for ever.
pub fn check_may_fork(vm: &Vm) -> Result<()> {
    let Some(member) = own_member(vm) else { return Ok(()) };
    if member.main.is_some() {
        return Err(vm.isolation_error("can not fork from non-main Ractors"));
    }
    if member.family.is_gone_within(GRACE) {
        return Ok(());
    }
    Err(vm.error(vm.classes.not_implemented_error, "fork is not available while other Ractors are running"))
}

/// For a forked child, which must not share its parent's pipes.
pub fn forget_listeners(vm: &Vm) {
    own_member(vm).inspect(|member| member.forget_listeners());
}

/// Ends the other Ractors as the main one ends, and waits until they have written their output.
pub fn finish_ractors(vm: &Vm) {
    own_member(vm).inspect(|main| main.family.stop(Urgency::Orderly, GRACE, |child| child.ending().is_some()));
    stop_ractors(vm);
}

/// As `finish_ractors`, without running their `ensure` clauses.
pub fn stop_ractors(vm: &Vm) {
    own_member(vm).inspect(|main| main.family.stop(Urgency::AtOnce, PATIENCE, |child| child.ending().is_some()));
}

/// Stops the other Ractors when the main one's Vm is dropped, and waits until their heaps are freed too.
pub(super) fn disband(main: &Member) {
    main.end(Ending { is_aborted: false, result: None });
    main.family.stop(Urgency::AtOnce, PATIENCE, |_| false);
}
