//! Retention paths: the way from a root to an object, in the words of the program.

use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};

use indexmap::IndexSet;

use super::graph::{Root, Search};
use super::table::grouped;
use crate::corelib::thread::{Fiber, Thread, living};
use crate::eval::prelude::*;
use crate::eval::{Binding, Body, Coroutine, Env, Frame, Location, Method};
use crate::heap::Kind;
use crate::object::{RStruct, WordMap};

/// How much of a String is shown.
const LONGEST_TEXT: usize = 60;
/// A run of up to `LONGEST_PERIOD` steps is folded if it comes `FEWEST_REPEATS` times in a row.
const LONGEST_PERIOD: usize = 6;
const FEWEST_REPEATS: usize = 5;
/// A container up to this size is searched each time that it is asked about.
const LARGEST_SEARCHED: usize = 64;

// Steps that Ruby code takes without naming them, on its way to a key of `Thread#[]` or to a member of a Set.
const ROOT_FIBER: &str = "(root fiber)";
const FIBER_LOCALS: &str = "(fiber locals)";
const SET_MEMBERS: &str = "(members)";

/// A step for the root, and one for each object after it that Ruby code can see. Of more than `most`
/// such steps, those in the middle are only counted.
pub fn path_to(vm: &Vm, search: &Search, index: u32, most: usize) -> Vec<String> {
    let (root, chain) = search.way_to(index);
    let mut steps = Namer::new(vm).path(root, &chain, None);
    if steps.len() > most.saturating_add(1) {
        let middle = 1 + most / 2..steps.len() - most / 2;
        let count = format!("({} more steps)", grouped(middle.len()));
        steps.splice(middle, [count]);
    }
    steps
}

/// Leaves out the steps that say nothing, and renames those that mislead.
pub fn tidy(steps: Vec<String>) -> Vec<String> {
    let mut tidy: Vec<String> = Vec::new();
    for step in steps {
        let captured = step.strip_prefix("captured ");
        match (tidy.last().map(String::as_str), captured) {
            // The script's variables are still locals when it has ended.
            (Some("TOPLEVEL_BINDING"), Some(name)) if tidy.len() == 1 => {
                tidy[0] = if name == "self" { "self in <main>".into() } else { format!("local {name} in <main>") };
                continue;
            }
            (Some(ROOT_FIBER | FIBER_LOCALS), _) => _ = tidy.pop(),
            (Some(SET_MEMBERS), _) => {
                tidy.pop();
                tidy.push(step.replace(".keys[", ".to_a["));
                continue;
            }
            (Some("(interpreter)"), _) if step.starts_with('(') => _ = tidy.pop(),
            (Some("(threads)"), _) if step.starts_with("Thread.") => _ = tidy.pop(),
            _ => {}
        }
        tidy.push(step);
    }
    tidy
}

/// `steps` are indexes into `names`, since a chain may have millions.
fn fold(names: &IndexSet<String>, mut steps: &[usize]) -> Vec<String> {
    let mut folded = Vec::new();
    while let [first, ..] = steps {
        let repeats = |period| steps.chunks_exact(period).take_while(|run| *run == &steps[..period]).count();
        let mut candidates = (1..=LONGEST_PERIOD).map(|period| (period, repeats(period)));
        let (period, count) = candidates.find(|candidate| candidate.1 >= FEWEST_REPEATS).unwrap_or((1, 1));
        let run: Vec<&str> = steps[..period].iter().map(|&step| names[step].as_str()).collect();
        folded.push(match (period, count) {
            (1, 1) => names[*first].clone(),
            (1, _) => format!("{} × {}", names[*first], grouped(count)),
            _ => format!("({}) × {}", run.join(" > "), grouped(count)),
        });
        steps = &steps[period * count..];
    }
    folded
}

/// For each element of a container, the first position that has it, and whether it is a Hash's key there.
type Positions = WordMap<Value, (usize, bool)>;

/// Names references. What it learns on the way keeps many paths through one large container from being slow.
pub struct Namer<'vm> {
    vm: &'vm Vm,
    /// None for a container that has been searched only once.
    positions: RefCell<HashMap<Value, Option<Positions>>>,
    members: RefCell<WordMap<(Value, usize), Option<Sym>>>,
}

impl Namer<'_> {
    pub fn new(vm: &Vm) -> Namer<'_> {
        Namer { vm, positions: RefCell::default(), members: RefCell::default() }
    }

    /// The way from `root` along `chain`, which starts with the root's object, and then by the step `last`.
    pub fn path(&self, root: Root, chain: &[Value], last: Option<String>) -> Vec<String> {
        let mut names = IndexSet::new();
        // A Fiber or a Mutex refers to its Thread, but isn't what keeps a living one.
        let mut threads =
            (1..chain.len()).rev().filter(|&at| chain[at].is::<Thread>() && chain[at - 1].is_kind(Kind::Data));
        let thread = threads.find_map(|at| Some((at, living_thread_name(self.vm, chain[at])?)));
        let (mut start, first) = thread.unwrap_or_else(|| (0, self.root(root, chain[0])));
        let mut steps = vec![names.insert_full(first).0];
        for end in (start + 1..chain.len()).filter(|&position| !chain[position].is_internal()) {
            steps.push(names.insert_full(self.step(&chain[start..end], chain[end])).0);
            start = end;
        }
        steps.extend(last.map(|step| names.insert_full(step).0));
        tidy(fold(&names, &steps))
    }

    pub fn root(&self, root: Root, object: Value) -> String {
        let vm = self.vm;
        match root {
            Root::Global(name) => vm.text_of(name).into_owned(),
            Root::Constant(module, name) => vm.constant_path(module, name),
            Root::Local(frame, name) => local_name(vm, frame, name),
            Root::Interpreter if object.is::<Binding>() => "TOPLEVEL_BINDING".into(),
            Root::Interpreter => {
                format!("({})", object.data_name().filter(|_| object.is_internal()).unwrap_or("interpreter"))
            }
        }
    }

    /// Names the reference to `target` from the first of `holders`. The others are the internal objects between.
    pub fn step(&self, holders: &[Value], target: Value) -> String {
        let (vm, owner, nearest) = (self.vm, holders[0], holders[holders.len() - 1]);
        let method = || holders.iter().rev().find_map(|holder| holder.cast::<Method>());
        (self.name_in_owner(owner, target))
            .or_else(|| name_in_threads(vm, owner, target))
            .or_else(|| name_in_frames(vm, nearest, target))
            .or_else(|| method().map(|method| format!("(method {})", vm.text_of(method.name))))
            .or_else(|| owner.cast().is_some_and(RArray::is_shared).then(|| "(elsewhere in a shared buffer)".into()))
            .or_else(|| self.element(nearest, target).filter(|_| !owner.is_internal()))
            .unwrap_or_else(|| {
                format!("({})", if target.is_internal() { "internal".into() } else { summary(vm, target) })
            })
    }

    /// The names of the instance variables, constants and class variables of `owner` that hold `target`.
    pub fn variables(&self, owner: Value, target: Value) -> Vec<String> {
        let (vm, mut names) = (self.vm, Vec::new());
        for (name, _) in vm.all_variables(owner).into_iter().filter(|variable| variable.1 == target) {
            names.push(match &*vm.text_of(name) {
                "variables" if owner.is::<Thread>() => "(thread variables)".into(),
                name if name.starts_with('@') => name.into(),
                name => format!("({name})"),
            });
        }
        if let Some(class) = owner.cast::<Class>() {
            let tables = class.tables();
            let constants = tables.constants.iter().filter(|entry| entry.1.value == target);
            names.extend(constants.map(|entry| format!("::{}", vm.text_of(*entry.0))));
            let variables = tables.class_variables.iter().filter(|entry| *entry.1 == target);
            names.extend(variables.map(|entry| vm.text_of(*entry.0).into_owned()));
        }
        if let Some(record) = owner.cast::<RStruct>() {
            let members = record.as_slice(vm).iter().enumerate().filter(|member| *member.1 == target);
            names.extend(members.map(|(index, _)| self.member(record, index)));
        }
        names
    }

    fn member(&self, record: RStruct, index: usize) -> String {
        let (vm, mut members) = (self.vm, self.members.borrow_mut());
        let name = members.entry((vm.class_of(record.into()).value(), index));
        match *name.or_insert_with(|| member_name(vm, record, index)) {
            Some(name) => format!(".{}", vm.text_of(name)),
            None => format!("[{index}]"),
        }
    }

    fn name_in_owner(&self, owner: Value, target: Value) -> Option<String> {
        let vm = self.vm;
        if let Some(name) = self.variables(owner, target).into_iter().next() {
            return Some(name);
        }
        if owner.cast().and_then(|class: Class| class.superclass()).map(Class::value) == Some(target) {
            return Some(".superclass".into());
        }
        match owner.cast::<RRange>() {
            Some(range) if range.begin() == target => Some(".begin".into()),
            Some(range) if range.end() == target => Some(".end".into()),
            _ if owner.is_internal() => None,
            _ if vm.class_of(owner).value() == target => {
                Some(if vm.class_of(owner).is_singleton() { ".singleton_class" } else { ".class" }.into())
            }
            _ if owner.data_name() == Some("Set") && target.is::<RHash>() => Some(SET_MEMBERS.into()),
            _ if owner.data_name() == Some("Method") && !target.is::<Class>() => Some(".receiver".into()),
            _ => self.element(owner, target),
        }
    }

    fn element(&self, container: Value, target: Value) -> Option<String> {
        let found = self.position(container, target);
        let Some(hash) = container.cast::<RHash>() else { return found.map(|(index, _)| format!("[{index}]")) };
        match found {
            Some((index, true)) => Some(format!(".keys[{index}]")),
            Some((position, false)) => Some(format!("[{}]", summary(self.vm, hash.entry(position)?.0))),
            None if hash.default() != target => None,
            None => Some(if hash.default_is_proc() { ".default_proc" } else { ".default" }.into()),
        }
    }

    fn position(&self, container: Value, target: Value) -> Option<(usize, bool)> {
        let length = container.cast().map(RArray::len).or(container.cast().map(RHash::len))?;
        if length > LARGEST_SEARCHED {
            match self.positions.borrow_mut().entry(container) {
                Entry::Vacant(entry) => _ = entry.insert(None),
                Entry::Occupied(mut entry) => {
                    return entry.get_mut().get_or_insert_with(|| index_elements(container)).get(&target).copied();
                }
            }
        }
        elements(container).find(|element| element.0 == target).map(|element| element.1)
    }
}

/// A Hash's values are by their positions in its table, and come before its keys, which are by their order.
fn elements(container: Value) -> impl Iterator<Item = (Value, (usize, bool))> {
    let (array, hash) = (container.cast::<RArray>(), container.cast::<RHash>());
    let items = array.into_iter().flat_map(RArray::iter).enumerate().map(|(index, item)| (item, (index, false)));
    let first = hash.and_then(|hash| hash.next_entry(0));
    let entries = std::iter::successors(first, move |entry| hash?.next_entry(entry.0 + 1));
    let values = entries.map(|(position, _, value)| (value, (position, false)));
    let keys = hash.into_iter().flat_map(RHash::iter).enumerate().map(|(index, entry)| (entry.0, (index, true)));
    items.chain(values).chain(keys)
}

fn index_elements(container: Value) -> Positions {
    let mut positions = Positions::default();
    for (element, position) in elements(container) {
        positions.entry(element).or_insert(position);
    }
    positions
}

pub fn local_name(vm: &Vm, frame: Frame, name: Option<Sym>) -> String {
    let place = Location::of(frame).map_or(String::new(), |location| format!(" in {}", location.label(vm)));
    name.map_or(format!("self{place}"), |name| format!("local {}{place}", vm.text_of(name)))
}

fn member_name(vm: &Vm, record: RStruct, index: usize) -> Option<Sym> {
    vm.class_of(record.into()).superclasses().find_map(|class| {
        let mut methods =
            class.tables().methods.values().filter_map(|method| method.cast::<Method>()).collect::<Vec<_>>();
        methods.retain(|method| matches!(method.body(), Body::MemberReader(read) if read as usize == index));
        methods.first().map(|method| method.name)
    })
}

fn name_in_threads(vm: &Vm, owner: Value, target: Value) -> Option<String> {
    if (owner.is::<Thread>() || owner.is::<Fiber>()) && target.is::<Proc>() {
        return Some("(block)".into());
    }
    if let Some(thread) = owner.cast::<Thread>().map(|thread| thread.get(vm)) {
        let fibers = [(thread.root, ROOT_FIBER), (thread.fiber, "(current fiber)")];
        return fibers.into_iter().find(|fiber| fiber.0.value() == target).map(|fiber| fiber.1.into());
    }
    if let Some(fiber) = owner.cast::<Fiber>().map(|fiber| fiber.get(vm)) {
        let tables = [(fiber.locals, FIBER_LOCALS), (fiber.storage, ".storage")];
        return tables.into_iter().find(|table| Value::from(table.0) == target).map(|table| table.1.into());
    }
    if owner.data_name() == Some("threads") { living_thread_name(vm, target) } else { None }
}

fn living_thread_name(vm: &Vm, object: Value) -> Option<String> {
    match living(vm).position(|thread| thread.value() == object)? {
        0 => Some("Thread.main".into()),
        index => Some(format!("Thread.list[{index}]")),
    }
}

/// For a captured frame, or the stack of a Fiber or a Thread.
fn name_in_frames(vm: &Vm, holder: Value, target: Value) -> Option<String> {
    let variable_in = |frame: Frame| {
        frame.scope()?;
        let variable = frame.visible_locals().find(|&(_, owner, slot)| owner.locals()[slot].get() == target);
        variable.map(|variable| Some(variable.0)).or((frame.receiver() == target).then_some(None))
    };
    if let Some(env) = holder.cast::<Env>() {
        return Some(format!("captured {}", variable_in(env.frame())?.map_or("self".into(), |name| vm.text_of(name))));
    }
    holder.cast::<Coroutine>()?.with_context(vm, |context| {
        let local = context.frames().find_map(|frame| Some(local_name(vm, frame, variable_in(frame)?)));
        local.unwrap_or_else(|| "(stack)".into())
    })
}

/// A short `inspect` that runs no Ruby code.
pub fn summary(vm: &Vm, value: Value) -> String {
    if let Some(string) = value.cast::<RString>() {
        let text = String::from_utf8_lossy(&string.bytes(vm)[..string.len().min(LONGEST_TEXT)]);
        format!("{text:?}{}", if string.len() > LONGEST_TEXT { "..." } else { "" })
    } else if let Some(symbol) = value.cast::<Sym>() {
        format!(":{}", vm.text_of(symbol))
    } else if let Some(class) = value.cast::<Class>() {
        vm.class_name(class)
    } else if value.is_heap() {
        format!("#<{}>", vm.class_name_of(value))
    } else {
        format!("{value:?}")
    }
}
