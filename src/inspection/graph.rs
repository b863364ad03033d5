//! The heap as a graph: its roots, and searches from them.

use std::collections::VecDeque;

use super::census::own_size;
use crate::eval::prelude::*;
use crate::eval::{Binding, Coroutine, Frame, MachineState};
use crate::heap::{Heap, Kind, Model, Visitor};
use crate::object::WordMap;

pub const FUNCTIONS: &[Row] = methods! {
    "reachable_objects_from" => |vm: &mut Vm, _: Value, object: Value| object.is_heap().then(|| neighbours(vm, object)),
    "reachable_objects_from_root" => reachable_from_roots,
    "retained_size" => retained_size,
};

struct Lister<'heap, F>(&'heap Heap, F);

impl<F: FnMut(Value)> Visitor for Lister<'_, F> {
    fn heap(&self) -> &Heap {
        self.0
    }

    fn visit(&mut self, value: Value) {
        if value.is_heap() {
            self.1(value);
        }
    }
}

/// Shows `each` exactly what the collector would mark from a heap object.
pub fn each_reference(vm: &Vm, object: Value, each: impl FnMut(Value)) {
    // A parked stack's words are looked up in the allocation bitmaps.
    if object.is_kind(Kind::Data) {
        vm.heap.retire_runs();
    }
    Model::trace(&**vm, object, &mut Lister(&vm.heap, each));
}

/// Why an object is alive with nothing referring to it. They are listed from the most telling to the least.
#[derive(Clone, Copy)]
pub enum Root {
    Global(Sym),
    Constant(Class, Sym),
    /// A local variable of a running frame, or without a name its `self`.
    Local(Frame, Option<Sym>),
    /// Whatever else the interpreter holds: threads, finalizers, running code and so on.
    Interpreter,
}

impl Root {
    /// CRuby's name for the group.
    pub fn category(self) -> &'static str {
        match self {
            Root::Global(_) => "global_tbl",
            Root::Local(..) => "machine_context",
            Root::Constant(..) | Root::Interpreter => "vm",
        }
    }
}

/// The roots in three ranks: globals and constants, local variables, and the rest. The running machine stack
/// is left out, as is the native method that asks: what only they hold is held by the question itself.
pub fn roots(vm: &Vm) -> [Vec<(Root, Value)>; 3] {
    roots_within(vm, vm.context.frames().skip(1))
}

/// As `roots`, with only these of the running frames.
pub fn roots_within(vm: &Vm, frames: impl Iterator<Item = Frame>) -> [Vec<(Root, Value)>; 3] {
    let mut named: Vec<_> =
        vm.all_globals().into_iter().map(|(name, global)| (Root::Global(name), global.stored())).collect();
    let (mut modules, mut known) = (vec![vm.classes.object], WordMap::default());
    while let Some(module) = modules.pop() {
        for (&name, constant) in &module.tables().constants {
            named.push((Root::Constant(module, name), constant.value));
            let inner = constant.value.cast::<Class>().filter(|inner| inner.name_is_permanent.get());
            modules
                .extend(inner.filter(|&inner| inner != vm.classes.object && known.insert(inner.value(), ()).is_none()));
        }
    }

    let (mut locals, mut rest) = (Vec::new(), Vec::new());
    let mut lister = Lister(&vm.heap, |value| rest.push((Root::Interpreter, value)));
    let tracer = &mut Tracer(&mut lister);
    for frame in frames {
        if frame.scope().is_some() && !frame.is_core() {
            locals.extend(variables_of(frame));
        }
        frame.trace(tracer);
    }
    vm.trace_own_roots(tracer);
    tracer.visit_all(vm.all_globals().into_iter().map(|global| global.1));
    vm.context.trace_state(tracer);

    let mut ranks = [named, locals, rest];
    ranks.iter_mut().for_each(|rank| rank.retain(|root| root.1.is_heap()));
    ranks
}

/// Those that code in `frame` can see, and its `self`.
pub fn variables_of(frame: Frame) -> impl Iterator<Item = (Root, Value)> {
    let variables = frame.visible_locals().map(|(name, owner, slot)| (Some(name), owner.locals()[slot].get()));
    variables.chain([(None, frame.receiver())]).map(move |(name, value)| (Root::Local(frame, name), value))
}

/// Those that run the program's code, if `stack` is that of a thread or a fiber that is not running.
pub fn frames_of(vm: &Vm, stack: Value) -> Vec<Frame> {
    let parked = stack.cast::<Coroutine>().filter(|&stack| stack != vm.current_coroutine());
    let frames = parked.and_then(|stack| stack.with_context(vm, |context| context.frames()));
    frames.into_iter().flatten().filter(|frame| frame.scope().is_some() && !frame.is_core()).collect()
}

pub fn top_level_binding(vm: &Vm) -> Option<Binding> {
    vm.classes.object.tables().constants.get(&vm.sym("TOPLEVEL_BINDING"))?.value.cast()
}

/// All that the collector starts from, with the running machine stack.
pub fn collector_roots(vm: &Vm) -> Vec<Value> {
    let mut roots = Vec::new();
    vm.heap.retire_runs();
    vm.trace_roots(&MachineState::here(), &mut Lister(&vm.heap, |value| roots.push(value)));
    roots
}

/// How a search came to an object.
#[derive(Clone, Copy, PartialEq)]
pub enum Via {
    /// The root at this index.
    Root(u32),
    /// The object at this index.
    Object(u32),
}

/// A breadth-first search, in which a step into an internal object costs nothing.
#[derive(Default)]
pub struct Search {
    /// In the order found.
    pub objects: Vec<(Value, Via)>,
    pub indexes: WordMap<Value, u32>,
    pub roots: Vec<(Root, Value)>,
    /// The stacks of other threads and fibers that have not been looked into. Any other way to an object says more.
    pub postponed_stacks: Vec<u32>,
}

impl Search {
    /// Finds all that the roots reach. It looks no further into `barrier`.
    fn from_roots(vm: &Vm, barrier: Value) -> Search {
        let mut search = Search::default();
        search.spread(vm, roots(vm).concat(), &|object| object != barrier);
        search.open_stacks(vm, &|object| object != barrier);
        search
    }

    /// Adds what `roots` reach through the objects that it `admits`.
    pub fn spread(&mut self, vm: &Vm, roots: Vec<(Root, Value)>, admits: &dyn Fn(Value) -> bool) {
        let mut waiting = VecDeque::new();
        for root in roots.into_iter().filter(|root| admits(root.1)) {
            waiting.extend(self.add(root.1, Via::Root(self.roots.len() as u32)));
            self.roots.push(root);
        }
        self.drain(vm, waiting, admits);
    }

    /// Ends a search. A stack's variables come before its machine words, which may be stale.
    pub fn open_stacks(&mut self, vm: &Vm, admits: &dyn Fn(Value) -> bool) {
        while !self.postponed_stacks.is_empty() {
            let stacks = std::mem::take(&mut self.postponed_stacks);
            for only_variables in [true, false] {
                let mut waiting = VecDeque::new();
                for &index in &stacks {
                    let (stack, mut found) = (self.objects[index as usize].0, Vec::new());
                    if only_variables {
                        found.extend(frames_of(vm, stack).into_iter().flat_map(variables_of).map(|root| root.1));
                    } else {
                        each_reference(vm, stack, |object| found.push(object));
                    }
                    found.retain(|&object| object.is_heap() && admits(object));
                    waiting.extend(found.into_iter().filter_map(|object| self.add(object, Via::Object(index))));
                }
                self.drain(vm, waiting, admits);
            }
        }
    }

    fn drain(&mut self, vm: &Vm, mut waiting: VecDeque<u32>, admits: &dyn Fn(Value) -> bool) {
        while let Some(index) = waiting.pop_front() {
            let holder = self.objects[index as usize].0;
            if holder.is::<Coroutine>() {
                self.postponed_stacks.push(index);
                continue;
            }
            each_reference(vm, holder, |object| {
                match admits(object).then(|| self.add(object, Via::Object(index))).flatten() {
                    Some(added) if object.is_internal() => waiting.push_front(added),
                    added => waiting.extend(added),
                }
            });
        }
    }

    /// `index`, and those of the objects that led to it, nearest first.
    pub fn ancestors(&self, index: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(index), |&index| match self.objects[index as usize].1 {
            Via::Object(holder) => Some(holder),
            Via::Root(_) => None,
        })
    }

    /// The root that led to the object at `index`, and the objects from the root's to that one.
    pub fn way_to(&self, index: u32) -> (Root, Vec<Value>) {
        let (mut root, mut chain) = (Root::Interpreter, Vec::new());
        for (object, via) in self.ancestors(index).map(|index| self.objects[index as usize]) {
            chain.push(object);
            if let Via::Root(index) = via {
                root = self.roots[index as usize].0;
            }
        }
        chain.reverse();
        (root, chain)
    }

    /// Its index, if it is new.
    fn add(&mut self, object: Value, via: Via) -> Option<u32> {
        let next = self.objects.len() as u32;
        (*self.indexes.entry(object).or_insert(next) == next).then(|| {
            self.objects.push((object, via));
            next
        })
    }
}

/// What `object` dominates is what it reaches and the roots can't reach without it.
fn retained_size(vm: &mut Vm, _this: Value, object: Value) -> usize {
    if !object.is_heap() {
        return 0;
    }
    let mut search = Search::from_roots(vm, object);
    let held_elsewhere = search.objects.len();
    search.spread(vm, vec![(Root::Interpreter, object)], &|_| true);
    search.open_stacks(vm, &|_| true);
    search.objects[held_elsewhere..].iter().map(|entry| own_size(vm, entry.0)).sum()
}

/// The objects among `values`, and those that the internal ones stand for. Code is not looked into.
fn visible_among(vm: &Vm, mut values: Vec<Value>) -> RArray {
    let (mut seen, mut visible, mut next) = (WordMap::default(), Vec::new(), 0);
    while let Some(&value) = values.get(next) {
        next += 1;
        match seen.insert(value, ()) {
            None if !value.is_internal() => visible.push(value),
            None if !value.is_kind(Kind::Node) => each_reference(vm, value, |inner| values.push(inner)),
            _ => {}
        }
    }
    vm.new_array_from(&visible)
}

fn neighbours(vm: &Vm, object: Value) -> RArray {
    let mut references = Vec::new();
    each_reference(vm, object, |reference| references.push(reference));
    visible_among(vm, references)
}

pub fn roots_by_category(vm: &Vm) -> [(&'static str, Vec<(Root, Value)>); 3] {
    let all = roots(vm).concat();
    let members = |category| all.iter().filter(|root| root.0.category() == category).copied().collect();
    ["vm", "machine_context", "global_tbl"].map(|category| (category, members(category)))
}

fn reachable_from_roots(vm: &mut Vm, _this: Value) -> RHash {
    let hash = vm.new_hash();
    for (category, roots) in roots_by_category(vm) {
        let values = roots.into_iter().map(|root| root.1).collect();
        hash.set_plain(vm, vm.interned_string(category.as_bytes(), Encoding::US_ASCII), visible_among(vm, values));
    }
    hash
}
