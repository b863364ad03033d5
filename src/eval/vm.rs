//! The state of one interpreter.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::ops::{Deref, DerefMut};

use super::calls::lookup::MethodCaches;
use super::calls::proc::SymbolProcs;
use super::definitions::constants::ConstantCaches;
use super::definitions::globals::Globals;
use super::errors::unwind::Unwinding;
use super::errors::warnings::Categories;
use super::library::Library;
use super::{Binding, Collector, Context, Cref, Missing, Result, Stacks, nodes};
use crate::heap::Reason;
use crate::object::{Class, Data, Exclusive, Gc, Space, Tracer, WordMap};
use crate::value::Value;

type StopCheck = fn(&Vm) -> Result<()>;
pub type AlarmHandler = fn(&mut Vm) -> Result<()>;

/// What the command line chooses for a program.
pub struct Settings {
    /// `$VERBOSE`: nil, false or true.
    pub verbosity: Cell<Value>,
    pub warnings: Categories,
    /// Whether String literals are frozen in files that don't say. With no answer here either, they are chilled.
    pub frozen_string_literals: Cell<Option<bool>>,
    /// Whether the frames that exceptions are raised in are kept: see `with_failed_frames`.
    pub keeps_failed_frames: Cell<bool>,
    /// What `check_stop` asks, once there is a time limit or an interrupter.
    pub stop_check: Cell<Option<StopCheck>>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            verbosity: Cell::new(Value::FALSE),
            warnings: Categories::default(),
            frozen_string_literals: Cell::new(None),
            keeps_failed_frames: Cell::new(false),
            stop_check: Cell::new(None),
        }
    }
}

/// A Ruby interpreter with a heap of its own. Each part of its state is declared beside the code that uses it.
pub struct Vm {
    space: Space,
    /// The running fiber's part of the state.
    pub context: Context,
    pub(super) unwinding: Unwinding,
    pub(super) method_caches: MethodCaches,
    pub(super) constant_caches: ConstantCaches,
    pub(super) globals: Globals,
    pub(super) symbol_procs: SymbolProcs,
    pub library: Library,
    pub settings: Settings,
    /// Why `method_missing` was last called.
    pub missing: Cell<Missing>,
    pub collector: Collector,
    pub(super) alarm_handlers: Vec<(Reason, AlarmHandler)>,
    /// The profiler of time's, while that runs.
    pub moment_handler: Option<super::frames::sampling::MomentHandler>,
    /// The top level's `self`.
    pub main: Value,
    /// The module through which library code in Ruby reaches native helpers, and the evaluator reaches builtins.
    pub primitive: Class,
    pub(super) main_binding: Cell<Option<Binding>>,
    states: RefCell<WordMap<TypeId, Value>>,
    pub(super) main_stacks: std::rc::Rc<Stacks>,
}

impl Deref for Vm {
    type Target = Space;

    #[inline(always)]
    fn deref(&self) -> &Space {
        &self.space
    }
}

impl DerefMut for Vm {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Space {
        &mut self.space
    }
}

impl Exclusive for Vm {
    #[inline(always)]
    fn space(&self) -> &Space {
        &self.space
    }
}

impl Vm {
    /// An interpreter with classes but no methods: `corelib::install` adds those. Fails if the system
    /// refuses the address space for its stacks.
    pub fn bare() -> Option<Box<Vm>> {
        let space = Space::new(nodes::first_handler());
        let main_stacks = Stacks::for_main()?;
        let primitive = space.allocate_module(space.classes.module);
        primitive.set_name(Some(space.interned_string(b"Primitive", crate::text::Encoding::US_ASCII)), true);
        Some(Box::new(Vm {
            context: Context::new(&main_stacks, Value::NIL),
            unwinding: Unwinding::default(),
            method_caches: MethodCaches::default(),
            constant_caches: ConstantCaches::default(),
            globals: Globals::default(),
            symbol_procs: SymbolProcs::default(),
            library: Library::default(),
            settings: Settings::default(),
            missing: Cell::new(Missing::Undefined),
            collector: Collector::from_environment(&space.heap),
            alarm_handlers: Vec::new(),
            moment_handler: None,
            main: space.new_object(space.classes.object).into(),
            primitive,
            main_binding: Cell::new(None),
            states: RefCell::default(),
            main_stacks,
            space,
        }))
    }

    /// This Vm's one `T`, made on first use and traced as a root. It is how a builtin keeps state.
    #[inline]
    pub fn state<T: Data + Default>(&self) -> Gc<T> {
        let known = self.states.borrow().get(&TypeId::of::<T>()).and_then(|state| state.cast());
        known.unwrap_or_else(|| self.new_state())
    }

    #[cold]
    fn new_state<T: Data + Default>(&self) -> Gc<T> {
        let state = self.new_internal(T::default());
        self.states.borrow_mut().insert(TypeId::of::<T>(), state.into());
        state
    }

    /// Has `handler` called at the next safepoint each time the alarm rings for `reason`.
    pub fn on_alarm(&mut self, reason: Reason, handler: AlarmHandler) {
        self.alarm_handlers.push((reason, handler));
    }

    /// As `on_alarm`, ahead of the handlers that are there already.
    pub fn intercept_alarm(&mut self, reason: Reason, handler: AlarmHandler) {
        self.alarm_handlers.insert(0, (reason, handler));
    }

    /// A lexical scope for the top level of a file.
    pub fn top_cref(&self, kind: super::CrefKind) -> Cref {
        Cref::new(self, self.classes.object.into(), None, kind)
    }

    /// Shows the roots that are not on a stack and not globals.
    pub fn trace_own_roots(&self, tracer: &mut Tracer) {
        self.space.trace_roots(tracer);
        tracer.visit_all([
            self.main,
            self.primitive.into(),
            self.main_binding.get().into(),
            self.unwinding.value.get(),
        ]);
        self.symbol_procs.trace(tracer);
        self.library.trace(tracer);
        tracer.visit_all(self.states.borrow().values().copied());
    }
}
