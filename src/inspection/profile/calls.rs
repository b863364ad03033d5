//! The tree of calls while it is being recorded.
//!
//! A stack can be added from inside the allocator, so its new steps are only named later, at a safepoint. From then
//! on they are known weakly: a profile keeps no code alive.

use std::cell::{Cell, RefCell};

use indexmap::{IndexMap, IndexSet};

use super::tree::{Function, Kind, Place, Profile, ROOT, Subject, Weights, add};
use crate::eval::prelude::*;
use crate::eval::{Body, Context, Location, Method, Standing, Step};
use crate::heap::Heap;
use crate::inspection::folder::WorkingFolder;
use crate::object::node::ast::{Scope, ScopeKind};
use crate::object::node::{Node, Origin};
use crate::object::{RefField, WordMap, WordTable};

/// Of a deeper stack, this many frames at each end are kept.
const FRAMES_AT_EACH_END: usize = 200;

/// Whose code a step runs. As in a backtrace, what a core method does inside is put down to that method.
#[derive(Clone, Copy, PartialEq, Default)]
enum Layer {
    #[default]
    Program,
    Native,
    /// A core method that is written in Ruby.
    Core,
}

#[derive(Clone, Copy, Default)]
struct Description {
    /// None if it is never shown.
    place: Option<Place>,
    layer: Layer,
}

#[derive(Default)]
struct Tables {
    functions: IndexSet<Function>,
    descriptions: Vec<Description>,
    /// These two give indexes into the descriptions.
    known: WordMap<Step, usize>,
    labels: WordMap<usize, usize>,
    /// By parent and description.
    nodes: WordTable<(usize, usize), Weights>,
    /// The last stack and its nodes, from the outermost call. The next one mostly starts the same.
    previous: Vec<(Step, usize)>,
    previous_root: usize,
}

impl Tables {
    fn child(&mut self, parent: usize, description: usize) -> usize {
        let entry = self.nodes.entry((parent, description));
        let index = entry.index();
        entry.or_default();
        index
    }

    fn add_description(&mut self, description: Description) -> usize {
        self.descriptions.push(description);
        self.descriptions.len() - 1
    }

    fn labelled_child(&mut self, parent: usize, label: Function) -> usize {
        let function = self.functions.insert_full(label).0;
        let description = self.labels.get(&function).copied().unwrap_or_else(|| {
            self.add_description(Description { place: Some(Place { function, line: 0 }), layer: Layer::Program })
        });
        self.labels.insert(function, description);
        self.child(parent, description)
    }
}

/// The frames that were there before the profile started, which it leaves out.
#[derive(Clone, Copy)]
struct Base {
    stack_owner: Value,
    depth: usize,
}

pub struct CallsData {
    tables: RefCell<Tables>,
    /// The steps first seen since the last collection, with their descriptions. Keeping them until one has passed
    /// makes them old, so only a major collection can take a known step away.
    recent: RefField<Vec<(Step, usize)>>,
    /// How many of those have been named.
    named: Cell<usize>,
    base: Base,
}

pub type Calls = Gc<CallsData>;

fn objects_of(step: &Step) -> [Value; 3] {
    [step.scope, step.context, step.site]
}

impl Data for CallsData {
    const NAME: &'static str = "profiled calls";
    const SHARED: bool = true;
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.base.stack_owner);
        tracer.visit_all(self.recent.borrow().iter().flat_map(|entry| objects_of(&entry.0)));
    }

    fn forget_dead(&mut self, major: bool) {
        if self.named.get() == self.recent.borrow().len() {
            self.recent.take();
            self.named.set(0);
        }
        if major {
            let tables = self.tables.get_mut();
            tables.known.retain(|step, _| objects_of(step).into_iter().all(Heap::is_marked));
            tables.previous.clear();
        }
    }
}

impl Calls {
    /// For what is called from the running frame.
    pub(super) fn starting_here(vm: &Vm) -> Calls {
        let mut tables = Tables::default();
        tables.labelled_child(usize::MAX, Function::label("all", Kind::Other));
        let base = Base { stack_owner: vm.context.owner, depth: vm.context.frames().count() };
        vm.new_internal(CallsData { tables: tables.into(), recent: RefField::default(), named: Cell::new(0), base })
    }

    /// The node under `root` for `steps`, which are those of `context`, innermost first.
    pub(super) fn node_for(self, root: usize, context: &Context, steps: &[Step]) -> usize {
        // Every stack starts with a frame that stands for nothing.
        let outside = if context.owner == self.base.stack_owner { self.base.depth } else { 1 };
        let steps = &steps[..steps.len().saturating_sub(outside)];
        let tables = &mut *self.tables.borrow_mut();
        if steps.len() > 2 * FRAMES_AT_EACH_END {
            let outer = self.descend(tables, root, &steps[steps.len() - FRAMES_AT_EACH_END..]);
            let gap = tables.labelled_child(outer, Function::label("(more frames)", Kind::Other));
            return self.descend(tables, gap, &steps[..FRAMES_AT_EACH_END]);
        }
        self.descend(tables, root, steps)
    }

    fn descend(self, tables: &mut Tables, root: usize, steps: &[Step]) -> usize {
        if std::mem::replace(&mut tables.previous_root, root) != root {
            tables.previous.clear();
        }
        let shared = tables.previous.iter().zip(steps.iter().rev()).take_while(|(old, new)| old.0 == **new).count();
        tables.previous.truncate(shared);
        let mut node = tables.previous.last().map_or(root, |entry| entry.1);
        for &step in steps.iter().rev().skip(shared) {
            let description = tables.known.get(&step).copied().unwrap_or_else(|| self.learn(tables, step));
            node = tables.child(node, description);
            tables.previous.push((step, node));
        }
        node
    }

    fn learn(self, tables: &mut Tables, step: Step) -> usize {
        let description = tables.add_description(Description::default());
        tables.known.insert(step, description);
        self.field_mut(|calls| &calls.recent).push((step, description));
        description
    }

    /// A node under `parent` that stands for no frame.
    pub(super) fn labelled(self, parent: usize, name: impl Into<String>, kind: Kind) -> usize {
        self.tables.borrow_mut().labelled_child(parent, Function::label(name, kind))
    }

    /// For a node from `labelled` whose name no other has.
    pub(super) fn rename(self, node: usize, name: String) {
        let tables = &mut *self.tables.borrow_mut();
        let description = tables.nodes.get_index(node).map_or(0, |(key, _)| key.1);
        if let Some(place) = &mut tables.descriptions[description].place {
            place.function =
                tables.functions.insert_full(Function::label(name, tables.functions[place.function].kind)).0;
        }
    }

    pub(super) fn node_count(self) -> usize {
        self.tables.borrow().nodes.len()
    }

    pub(super) fn add(self, node: usize, measure: usize, weight: f64) {
        self.tables.borrow_mut().nodes[node][measure] += weight;
    }

    pub(super) fn name_new_steps(self, vm: &Vm) {
        let (recent, tables) = (self.recent.borrow(), &mut *self.tables.borrow_mut());
        for &(step, description) in &recent[self.named.replace(recent.len())..] {
            let (layer, shown) = describe(vm, step);
            let place =
                shown.map(|(function, line)| Place { function: tables.functions.insert_full(function).0, line });
            tables.descriptions[description] = Description { place, layer };
        }
    }

    /// Names what is left, and stops keeping it alive.
    pub(super) fn let_go(self, vm: &Vm) {
        self.name_new_steps(vm);
        self.tables.borrow_mut().known.clear();
        self.recent.take();
        self.named.set(0);
    }

    /// Takes the tree, and merges the nodes that look alike.
    pub(super) fn finish(self, vm: &Vm, subject: Subject, seconds: f64, is_sampled: bool) -> Profile {
        self.let_go(vm);
        let mut tables = self.tables.take();
        // Such as parsing the script, or starting a thread.
        let function = tables.functions.insert_full(Function::label("(interpreter)", Kind::Builtin)).0;
        let outside_methods = Place { function, line: 0 };
        let mut nodes = IndexMap::<(usize, Place), Weights>::new();
        // For each recorded node, the one that shows it, and whether that is a core method with Ruby inside.
        let mut shown: Vec<(usize, bool)> = Vec::with_capacity(tables.nodes.len());
        for ((parent, description), weights) in tables.nodes {
            let (mut node, is_in_core) = shown.get(parent).copied().unwrap_or((ROOT, false));
            let Description { place, layer } = tables.descriptions[description];
            if let Some(place) = place.filter(|_| layer == Layer::Program || !is_in_core) {
                // The root is set apart from its children by a parent that no node has.
                let entry = nodes.entry((if shown.is_empty() { usize::MAX } else { node }, place));
                node = entry.index();
                entry.or_default();
            }
            let is_bare_thread =
                nodes.get_index(node).is_some_and(|(key, _)| tables.functions[key.1.function].kind == Kind::Thread);
            if is_bare_thread && weights != Weights::default() {
                add(nodes.entry((node, outside_methods)).or_default(), weights);
            } else {
                add(&mut nodes[node], weights);
            }
            shown.push((node, layer == Layer::Core || (layer == Layer::Native && is_in_core)));
        }
        let title = vm.global("$0").stored().cast::<RString>().map(|name| name.text(vm).into_owned());
        let (title, functions) = (title.unwrap_or_default(), tables.functions);
        let folder = WorkingFolder::of(vm);
        Profile { subject, title, folder, seconds, is_sampled, is_inherited: false, functions, nodes }
    }
}

/// Its layer and, unless it is hidden, its function and line.
fn describe(vm: &Vm, step: Step) -> (Layer, Option<(Function, i32)>) {
    let method = step.context.cast::<Method>();
    let builtin = || {
        let method = method.filter(|&method| method.standing != Standing::Helper && !is_go_between(vm, method))?;
        Some((Function::label(Location::method_label(vm, method), Kind::Builtin), 0))
    };
    let Some(scope) = Node::of(step.scope).and_then(Node::cast::<Scope>) else { return (Layer::Native, builtin()) };
    let source = scope.source();
    if source.origin() == Origin::Core {
        return (Layer::Core, builtin());
    }
    let is_body = |method: &Method| matches!(method.body(), Body::Proc(proc) if proc.scope() == Some(scope));
    let name = match scope.kind() {
        ScopeKind::Block if let Some(method) = method.filter(is_body) => Location::method_label(vm, method),
        ScopeKind::Eval => source.path_text(),
        _ if step.context.is_nil() => "block".into(),
        _ => Location::within(step.context, scope).label(vm),
    };
    let line_of = |node: Node| source.line_of(node.span().start);
    // Until a frame makes a call, its site is its own scope.
    let site = Node::of(step.site).filter(|&site| site != scope.node()).unwrap_or(scope.body());
    let first_line = line_of(scope.node());
    let function = Function { name, kind: Kind::Ruby, source: Some((source.path_text(), first_line)) };
    (Layer::Program, Some((function, line_of(site).max(first_line))))
}

/// `Class#new` and `Proc#call` mostly run without a frame, so showing the other times would split their callees in two.
fn is_go_between(vm: &Vm, method: Method) -> bool {
    match vm.name_of(method.original_name) {
        b"new" => method.origin == vm.classes.class,
        b"call" | b"[]" => method.origin == vm.classes.proc,
        _ => false,
    }
}
