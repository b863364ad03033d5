//! Everything that holds an object, each with the way to it from a root.
//!
//! The search never passes through the object, so what it only holds in a cycle is not among its holders.

use std::collections::HashSet;

use bstr::ByteSlice;

use super::graph::{self, Root, Search, Via, each_reference};
use super::paths::{Namer, local_name};
use super::view::{View, identity, is_tool_frame};
use crate::eval::prelude::*;
use crate::eval::{Binding, Coroutine, Cref, Env, Frame, Global, Method};
use crate::heap::Kind;
use crate::object::WordMap;

pub const FUNCTIONS: &[Row] = methods! {
    "retention_path" => |vm: &mut Vm, _: Value, object: Value| asked_by_program(vm, object, 1).first().map(|path| to_array(vm, path)),
    "retention_paths" => |vm: &mut Vm, _: Value, object: Value| to_arrays(vm, &asked_by_program(vm, object, usize::MAX)),
};

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "holders_at_prompt" => asked_at_prompt };

/// How far up from a closure to look for the variables that it has captured.
const FARTHEST_CHECKED: usize = 100;
const MOST_FOR_A_CLASS: usize = 10;

/// How good an answer a holder is. The last two are given only when there is no better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    Named,
    Object,
    /// A variable of a frame that has not returned.
    Local,
    /// A variable of the code that asks.
    Asker,
    /// A cache in some code, a word on a machine stack, or a table of the interpreter's.
    Incidental,
}

/// A reference to the target.
enum Reference {
    Root(Root),
    /// From the object at this index, through these internal ones, by this step if the Namer wouldn't choose it.
    Object(u32, Vec<Value>, Option<String>),
}

struct Finder<'vm> {
    vm: &'vm Vm,
    target: Value,
    search: Search,
    namer: Namer<'vm>,
    /// For the target and for each Env and internal Array, the indexes of the objects that refer to it.
    referrers: WordMap<Value, Vec<u32>>,
    /// The frames that have not returned, by their identities, and whether each is the asker's.
    open_frames: WordMap<usize, bool>,
    found: Vec<(Grade, Reference)>,
}

/// Several objects may share one of these, and each of them is then a holder of what it has.
fn is_shared_part(object: Value) -> bool {
    object.is::<Env>() || object.is_internal() && object.is::<RArray>()
}

fn is_code(object: Value) -> bool {
    object.is_kind(Kind::Node) || object.is::<Method>() || object.is::<Cref>()
}

/// The names of the frame's own variables that hold `target`. None is its `self`.
fn variables_holding(frame: Frame, target: Value) -> Vec<Option<Sym>> {
    let own = frame.visible_locals().take_while(|local| local.1 == frame);
    let names = own.filter(|local| frame.locals()[local.2].get() == target).map(|local| Some(local.0));
    let has_own_self = frame.receiver() == target && frame.outer().is_none_or(|outer| outer.receiver() != target);
    names.chain(has_own_self.then_some(None)).collect()
}

impl<'vm> Finder<'vm> {
    fn run(vm: &'vm Vm, view: &View, target: Value, asker: Option<Frame>) -> Finder<'vm> {
        let (search, mut referrers) = (view.search(Some(target)), WordMap::<Value, Vec<u32>>::default());
        for (index, &(holder, _)) in (0..).zip(&search.objects) {
            each_reference(vm, holder, |object| {
                if object == target || is_shared_part(object) {
                    let indexes = referrers.entry(object).or_default();
                    if indexes.last() != Some(&index) {
                        indexes.push(index);
                    }
                }
            });
        }
        let (namer, open_frames) = (Namer::new(vm), WordMap::default());
        let mut finder = Finder { vm, target, search, namer, referrers, open_frames, found: Vec::new() };
        finder.find_roots(view);
        finder.find_variables(view, asker);
        finder.find_objects();
        finder.found.sort_by_key(|(grade, reference)| match reference {
            Reference::Root(_) => (*grade, 0),
            Reference::Object(index, ..) => (*grade, *index),
        });
        finder
    }

    fn find_roots(&mut self, view: &View) {
        for (grade, rank) in [(Grade::Named, &view.ranks[0]), (Grade::Incidental, &view.ranks[2])] {
            let direct = rank.iter().filter(|root| root.1 == self.target);
            self.found.extend(direct.map(|root| (grade, Reference::Root(root.0))));
        }
    }

    fn find_variables(&mut self, view: &View, asker: Option<Frame>) {
        self.open_frames.extend(asker.into_iter().flat_map(Frame::enclosing).map(|frame| (identity(frame), true)));
        let mut seen = HashSet::new();
        let running = view.frames.iter().map(|&frame| (None, frame));
        let stacks = (0..).zip(&self.search.objects).filter(|(_, entry)| entry.0.is::<Coroutine>());
        let parked = stacks.flat_map(|(index, entry)| {
            graph::frames_of(self.vm, entry.0).into_iter().map(move |frame| (Some(index), frame))
        });
        for (stack, frame) in running.chain(parked).filter(|entry| !is_tool_frame(entry.1)) {
            // The frames around one on the running stack are told as its own, whether they have returned or not.
            let reach = if stack.is_none() { usize::MAX } else { 1 };
            for frame in frame.enclosing().take(reach).filter(|&frame| seen.insert(identity(frame))) {
                let is_asker = *self.open_frames.entry(identity(frame)).or_default();
                for name in variables_holding(frame, self.target) {
                    let reference = match stack {
                        None => Reference::Root(Root::Local(frame, name)),
                        Some(index) => Reference::Object(index, Vec::new(), Some(local_name(self.vm, frame, name))),
                    };
                    self.found.push((if is_asker { Grade::Asker } else { Grade::Local }, reference));
                }
            }
        }
    }

    /// Goes up from the target, through the shared parts, to the objects that have them.
    fn find_objects(&mut self) {
        let mut seen = HashSet::new();
        // Each is an index, and the parts from that object down to the target.
        let mut waiting: Vec<(u32, Vec<Value>)> =
            self.referrers_of(self.target).map(|index| (index, Vec::new())).collect();
        while let Some((index, parts)) = waiting.pop() {
            let holder = self.search.objects[index as usize].0;
            let above: Vec<u32> = self.referrers_of(holder).collect();
            if is_shared_part(holder) && !above.is_empty() {
                // Only the nearest part and the farthest say anything, and a chain of Envs may be long.
                let parts: Vec<Value> = [holder].into_iter().chain(parts.last().copied()).collect();
                if seen.insert((holder, parts[parts.len() - 1])) {
                    waiting.extend(above.into_iter().map(|index| (index, parts.clone())));
                }
            } else {
                self.add_object(index, parts);
            }
        }
    }

    fn referrers_of(&self, object: Value) -> impl Iterator<Item = u32> {
        self.referrers.get(&object).into_iter().flatten().copied()
    }

    fn add_object(&mut self, index: u32, parts: Vec<Value>) {
        let holder = self.search.objects[index as usize].0;
        let is_part = |index: &u32| parts.contains(&self.search.objects[*index as usize].0);
        if !parts.is_empty() && self.search.ancestors(index).take(FARTHEST_CHECKED).any(|index| is_part(&index)) {
            // It is itself held through the part, so it goes when that does.
            return;
        }
        let steps: Vec<Option<String>> = match parts.last().and_then(|part| part.cast::<Env>()) {
            Some(env) => self.captured_steps(holder, env.frame()).into_iter().map(Some).collect(),
            None => {
                let mut names = self.namer.variables(holder, self.target);
                let has_variables = !names.is_empty();
                // Such a constant is a root.
                let is_named = holder.cast::<Class>().is_some_and(|class| class.name_is_permanent.get());
                names.retain(|name| !(is_named && name.starts_with("::")));
                if has_variables { names.into_iter().map(Some).collect() } else { vec![None] }
            }
        };
        let grade = if self.is_incidental(index, steps == [None]) { Grade::Incidental } else { Grade::Object };
        self.found.extend(steps.into_iter().map(|step| (grade, Reference::Object(index, parts.clone(), step))));
    }

    /// Whether the program has no way to make the object at `index` let go.
    fn is_incidental(&self, index: u32, has_no_name: bool) -> bool {
        let holder = self.search.objects[index as usize];
        if let Some(class) = holder.0.cast::<Class>() {
            return has_no_name && (class.is_singleton() || class.superclass().map(Class::value) != Some(self.target));
        }
        if !holder.0.is_internal() {
            // Such as the arguments of a core method that is running.
            return matches!(holder.1, Via::Root(root) if matches!(self.search.roots[root as usize].0, Root::Interpreter));
        }
        let objects = self.search.ancestors(index).map(|index| self.search.objects[index as usize].0);
        let mut nearest =
            objects.skip_while(|&object| object.is_internal() && !is_code(object) && !object.is::<Coroutine>());
        // A global is a root, and any other table of the interpreter's is named for what it has.
        nearest.next().map_or(holder.0.is::<Global>() || holder.0.is::<Env>(), Value::is_internal)
    }

    /// A closure holds every variable around it. While their frame runs they are listed as locals, so then it only
    /// counts for those that its code names.
    fn captured_steps(&self, holder: Value, frame: Frame) -> Vec<String> {
        let is_open = self.open_frames.contains_key(&identity(frame));
        let text = |name: Option<Sym>| name.map_or("self".into(), |name| self.vm.text_of(name));
        let names = variables_holding(frame, self.target).into_iter().map(text);
        names.filter(|name| !is_open || mentions(holder, name)).map(|name| format!("captured {name}")).collect()
    }

    fn path(&self, reference: &Reference) -> Vec<String> {
        match reference {
            Reference::Root(root) => vec![self.namer.root(*root, self.target)],
            Reference::Object(index, parts, step) => {
                let (root, mut chain) = self.search.way_to(*index);
                chain.extend(parts);
                let owner = chain.iter().rposition(|object| !object.is_internal()).unwrap_or(0);
                let step = step.clone().unwrap_or_else(|| self.namer.step(&chain[owner..], self.target));
                self.namer.path(root, &chain, Some(step))
            }
        }
    }

    /// The paths of up to `most` holders that are no worse than `worst`, or else of those that come next.
    fn paths(&self, worst: Grade, most: usize) -> Vec<Vec<String>> {
        let (worst, most) = match self.found.first() {
            Some(&(Grade::Incidental, _)) => (Grade::Incidental, 1),
            Some(&(best, _)) => (worst.max(best), most),
            None => return Vec::new(),
        };
        let (mut seen, wanted) = (HashSet::new(), self.found.iter().take_while(|found| found.0 <= worst));
        wanted.map(|found| self.path(&found.1)).filter(|path| seen.insert(path.clone())).take(most).collect()
    }
}

/// Whether `holder` is a Proc whose source has `name` as a word.
fn mentions(holder: Value, name: &str) -> bool {
    let Some(scope) = holder.cast::<Proc>().and_then(|proc| proc.scope()) else { return false };
    let (source, span) = (scope.source(), scope.node().span());
    let text = source.text().get(span.start as usize..span.end as usize).unwrap_or_default();
    text.fields_with(|character| !character.is_alphanumeric() && character != '_').any(|word| word == name.as_bytes())
}

fn asked_by_program(vm: &Vm, object: Value, most: usize) -> Vec<Vec<String>> {
    if !object.is_heap() {
        return Vec::new();
    }
    let view = if most == 1 { View::new(vm, None).through_closures() } else { View::new(vm, None) };
    Finder::run(vm, &view, object, vm.program_frame()).paths(Grade::Local, most)
}

/// At the prompt the user's variables last, so they are holders like any other.
fn asked_at_prompt(vm: &mut Vm, _primitive: Value, object: Value, prompt: Binding) -> Option<RArray> {
    let finder = object.is_heap().then(|| Finder::run(vm, &View::new(vm, Some(prompt)), object, None))?;
    // Each instance holds its class, and those are told apart.
    let most = if object.is::<Class>() { MOST_FOR_A_CLASS } else { usize::MAX };
    Some(to_arrays(vm, &finder.paths(Grade::Local, most)))
}

pub fn to_array(vm: &Vm, path: &[String]) -> RArray {
    vm.collect_array(path.iter().map(|step| vm.new_string(step)))
}

fn to_arrays(vm: &Vm, paths: &[Vec<String>]) -> RArray {
    vm.collect_array(paths.iter().map(|path| to_array(vm, path)))
}
