//! This interpreter's own heap, as a report sees it.

use std::cell::{Cell, RefCell};

use super::objects::{Kind, LARGEST_RECORD, Node, Numbers, Objects, Rank, Role};
use super::tree::Tree;
use crate::eval::prelude::*;
use crate::eval::{Binding, Coroutine, Env, Frame, Location, Method};
use crate::heap::{Kind as Layout, Numbering};
use crate::inspection::census::{Group, fair_size};
use crate::inspection::graph::{self, Root, Search, Via};
use crate::inspection::paths::{Namer, path_to, summary};
use crate::inspection::table::{grouped, size};
use crate::object::WordMap;

const PATH_STEPS: usize = 12;
const MOST_FRAMES: usize = 30;
const MOST_VARIABLES: usize = 20;

pub struct LiveHeap<'vm> {
    vm: &'vm Vm,
    numbering: Numbering<'vm>,
    roots: Vec<(Node, Rank)>,
    /// What each of `roots` is.
    reasons: Vec<Reason>,
    kinds: RefCell<Kinds>,
    /// The group of the object that was last asked about, and its kind's number.
    latest: Cell<Option<(Group, usize)>>,
    /// None if nothing has been traced.
    sites: Option<RefCell<Numbers<(Value, i32)>>>,
}

#[derive(Clone, Copy)]
enum Reason {
    Root(Root),
    /// The unfinished work of a core method, such as the result of `map`.
    Builtin(Method),
    MachineStack,
}

/// Classes of one name are one kind.
#[derive(Default)]
struct Kinds {
    by_group: WordMap<Group, usize>,
    names: Numbers<String>,
    roles: Vec<Role>,
}

impl LiveHeap<'_> {
    pub fn of(vm: &Vm) -> LiveHeap<'_> {
        let sites = (!vm.allocations().is_empty()).then(RefCell::default);
        let all = ranked_roots(vm);
        let numbering = Numbering::of(&vm.heap);
        let (reasons, roots) = all
            .into_iter()
            .filter_map(|(reason, value, rank)| Some((reason, (numbering.number(value)?, rank))))
            .unzip();
        LiveHeap { vm, numbering, roots, reasons, kinds: RefCell::default(), latest: Cell::new(None), sites }
    }

    fn object(&self, node: Node) -> Value {
        self.numbering.object(node)
    }

    fn steps(&self, root: Root, chain: &[Node]) -> Vec<String> {
        let vias = [Via::Root(0)].into_iter().chain((0..).map(Via::Object));
        let objects = chain.iter().map(|&node| self.object(node)).zip(vias).collect();
        let search = Search { roots: vec![(root, self.object(chain[0]))], objects, ..Search::default() };
        path_to(self.vm, &search, chain.len() as u32 - 1, PATH_STEPS)
    }

    fn new_kind(&self, group: Group) -> Kind {
        let (vm, classes) = (self.vm, &self.vm.classes);
        let class = if let Group::Class(class) = group { class.cast::<Class>() } else { None };
        let Some(class) = class else { return Kind { name: group.name(vm), role: Role::Internal } };
        let inherits = |bases: &[Class]| bases.iter().any(|&base| class.inherits(base));
        let role = if inherits(&[classes.array, classes.hash, classes.string]) {
            Role::Collection
        } else if inherits(&[classes.thread, classes.fiber]) {
            Role::Worker
        } else if inherits(&[classes.module]) {
            Role::Module
        } else {
            Role::Plain
        };
        Kind { name: group.lasting_name(vm), role }
    }
}

fn ranked_roots(vm: &Vm) -> Vec<(Reason, Value, Rank)> {
    let [named, mut locals, rest] = graph::roots_within(vm, vm.context.frames());
    // The script's variables are still locals when it has ended.
    if let Some(frame) = graph::top_level_binding(vm).map(Binding::frame) {
        locals.extend(graph::variables_of(frame));
    }
    // A variable is told by the code that it belongs to, whichever block is running, so that reports can be compared.
    for (root, _) in &mut locals {
        if let Root::Local(frame, Some(name)) = root {
            *frame = frame.visible_locals().find(|local| local.0 == *name).map_or(*frame, |local| local.1);
        }
    }
    let (threads, rest) = rest.into_iter().partition(|root| root.1.data_name() == Some("threads"));
    let mut all = Vec::new();
    for (roots, rank) in
        [(named, Rank::Named), (locals, Rank::Local), (threads, Rank::Threads), (rest, Rank::Interpreter)]
    {
        all.extend(roots.into_iter().map(|(root, value)| (Reason::Root(root), value, rank)));
    }

    // Of the core methods that call one another, the program knows only the outermost.
    let mut builtin = None;
    for frame in vm.context.frames().collect::<Vec<_>>().into_iter().rev() {
        let is_builtin = frame.scope().is_none() || frame.is_core();
        builtin = if is_builtin { builtin.or(frame.method()) } else { None };
        if let Some(method) = builtin {
            let variables = frame.scope().into_iter().flat_map(|_| frame.locals()).map(|slot| slot.get());
            let values = variables.chain([frame.receiver()]);
            all.extend(values.map(|value| (Reason::Builtin(method), value, Rank::Stacks)));
        }
    }
    all.extend(graph::collector_roots(vm).into_iter().map(|value| (Reason::MachineStack, value, Rank::Temporary)));
    all
}

impl Objects for LiveHeap<'_> {
    fn limit(&self) -> usize {
        self.numbering.limit()
    }

    fn roots(&self) -> &[(Node, Rank)] {
        &self.roots
    }

    fn each_reference(&self, node: Node, mut each: impl FnMut(Node)) {
        graph::each_reference(self.vm, self.object(node), |object| {
            if let Some(next) = self.numbering.number(object) {
                each(next);
            }
        });
    }

    fn rank(&self, node: Node) -> Rank {
        match self.object(node) {
            object if object.is_kind(Layout::Node) => Rank::Interpreter,
            object if object.is::<Env>() => Rank::Captured,
            object if object.is::<Coroutine>() => Rank::Stacks,
            _ => Rank::Named,
        }
    }

    fn size(&self, node: Node) -> usize {
        fair_size(self.vm, self.object(node))
    }

    fn kind_number(&self, node: Node) -> usize {
        let object = self.object(node);
        let is_singleton = object.cast::<Class>().is_some_and(|class| class.is_singleton());
        let group = if is_singleton { Group::Internal("singleton class") } else { Group::of(self.vm, object) };
        if let Some((_, number)) = self.latest.get().filter(|latest| latest.0 == group) {
            return number;
        }
        let Kinds { by_group, names, roles } = &mut *self.kinds.borrow_mut();
        let number = *by_group.entry(group).or_insert_with(|| {
            let kind = self.new_kind(group);
            let number = names.of(&kind.name);
            roles.resize(roles.len().max(number + 1), kind.role);
            number
        });
        self.latest.set(Some((group, number)));
        number
    }

    fn kind(&self, number: usize) -> Kind {
        let kinds = self.kinds.borrow();
        Kind { name: kinds.names.get(number).clone(), role: kinds.roles[number] }
    }

    fn role(&self, node: Node) -> Role {
        let number = self.kind_number(node);
        self.kinds.borrow().roles[number]
    }

    fn is_record(&self, node: Node) -> bool {
        let object = self.object(node);
        !object.is::<RArray>() && object.cast::<RHash>().is_none_or(|hash| hash.len() <= LARGEST_RECORD)
    }

    fn describe(&self, node: Node) -> String {
        let (object, class) = (self.object(node), self.kind(self.kind_number(node)).name);
        if let Some(string) = object.cast::<RString>() {
            return format!("{class} of {}", size(string.len()));
        }
        match object.cast().map(RArray::len).or(object.cast().map(RHash::len)) {
            _ if self.role(node) == Role::Internal => class,
            Some(length) => format!("{class} of {}", grouped(length)),
            None if object.is::<Class>() => format!("{class} {}", summary(self.vm, object)),
            None => class,
        }
    }

    fn remark(&self, node: Node) -> Option<String> {
        let string = self.object(node).cast::<RString>()?;
        let (capacity, _) = string.buffer_sharing().filter(|sharing| sharing.0 > 3 * string.len())?;
        Some(format!("is {}, but keeps a buffer of {}", size(string.len()), size(capacity)))
    }

    fn path(&self, root: usize, chain: &[Node]) -> Vec<String> {
        let name = match self.reasons[root] {
            Reason::Root(root) => return self.steps(root, chain),
            Reason::Builtin(method) => {
                let attached = method.origin.attached().cast::<Class>().filter(|_| method.origin.is_singleton());
                let (owner, separator) = attached.map_or((method.origin, '#'), |class| (class, '.'));
                format!("(in use by {}{separator}{})", self.vm.class_name(owner), self.vm.text_of(method.original_name))
            }
            Reason::MachineStack => "(in use by a running method)".into(),
        };
        let mut steps = self.steps(Root::Interpreter, chain);
        steps[0] = name;
        steps
    }

    fn step(&self, chain: &[Node]) -> String {
        let chain: Vec<Value> = chain.iter().map(|&node| self.object(node)).collect();
        let Some((&target, holders)) = chain.split_last() else { return String::new() };
        // A singleton class is internal only to reports.
        let owner = holders.iter().rposition(|holder| !holder.is_internal()).unwrap_or(0);
        Namer::new(self.vm).step(&holders[owner..], target)
    }

    fn site_number(&self, node: Node) -> Option<usize> {
        let (sites, object) = (self.sites.as_ref()?, self.object(node));
        let allocation = self.vm.allocations().of(object).filter(|_| !object.is_internal())?;
        Some(sites.borrow_mut().of(&(allocation.source.path().value(), allocation.line())))
    }

    fn site(&self, number: usize) -> String {
        let site = self.sites.as_ref().map(|sites| *sites.borrow().get(number));
        let text = site.and_then(|(path, line)| Some(format!("{}:{line}", path.cast::<RString>()?.text(self.vm))));
        text.unwrap_or_default()
    }
}

/// A method or a block that was running.
pub struct Running {
    /// As in a backtrace.
    pub place: String,
    /// The largest first.
    pub variables: Vec<Variable>,
}

pub struct Variable {
    pub name: String,
    pub value: String,
    /// What it holds, unless something with a better name holds its object.
    pub bytes: Option<usize>,
}

/// The innermost frames of the running thread.
pub fn running(tree: &Tree<LiveHeap>) -> Vec<Running> {
    let (heap, vm) = (tree.objects, tree.objects.vm);
    let variable = |name: Sym, value: Value| {
        let node = heap.numbering.number(value);
        let is_local = |node: &Node| tree.root_index(*node).is_some_and(|root| heap.roots[root].1 == Rank::Local);
        Variable {
            name: vm.text_of(name).into_owned(),
            value: node.map_or_else(|| summary(vm, value), |node| heap.describe(node)),
            bytes: node.filter(is_local).map(|node| tree.held(node)),
        }
    };
    let describe = |frame: Frame| {
        let place = Location::of(frame)?.to_text(vm);
        let own = frame.visible_locals().filter(|local| local.1 == frame);
        let mut variables: Vec<_> = own.map(|(name, _, slot)| variable(name, frame.locals()[slot].get())).collect();
        variables.sort_by_key(|variable| std::cmp::Reverse(variable.bytes));
        variables.truncate(MOST_VARIABLES);
        Some(Running { place, variables })
    };
    let frames = vm.context.frames().filter(|frame| frame.scope().is_some() && !frame.is_core());
    frames.filter_map(describe).take(MOST_FRAMES).collect()
}
