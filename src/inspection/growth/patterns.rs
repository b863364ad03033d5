//! Patterns: paths with the indexes left out, such as `LISTENERS > [*] > captured request`. Many objects share one.

use indexmap::IndexSet;

use crate::eval::prelude::*;
use crate::inspection::graph::{Search, Via};
use crate::inspection::paths::{Namer, tidy};
use crate::object::WordMap;

const ANY_ELEMENT: &str = "[*]";
/// A Hash with up to this many entries may be a record, whose Symbol keys are worth telling apart.
const LARGEST_RECORD: usize = 16;
/// What lies deeper is put down to the step at this depth.
const DEEPEST: usize = 40;
const UNKNOWN: u32 = u32::MAX;

pub struct Pattern {
    pub parent: Option<u32>,
    step: usize,
    depth: usize,
    /// Whether the step is taken again and again, as along a linked list.
    repeats: bool,
}

/// It refers to nothing in the heap.
#[derive(Default)]
pub struct Patterns {
    pub all: Vec<Pattern>,
    names: IndexSet<String>,
}

impl Patterns {
    /// Also answers the pattern of each object that `is_wanted`, by its index. An internal object has its owner's.
    pub fn of(vm: &Vm, search: &Search, is_wanted: impl Fn(usize) -> bool) -> (Patterns, Vec<u32>) {
        // An object comes after its holder, so going backwards finds all that lead to those that are wanted.
        let mut needed: Vec<bool> = (0..search.objects.len()).map(is_wanted).collect();
        for (index, entry) in search.objects.iter().enumerate().rev() {
            if let (true, Via::Object(holder)) = (needed[index], entry.1) {
                needed[holder as usize] = true;
            }
        }
        let mut maker = Maker { patterns: Patterns::default(), owners: Vec::new(), known: WordMap::default() };
        let (namer, mut numbers, mut holders) = (Namer::new(vm), vec![UNKNOWN; needed.len()], Vec::new());
        for (index, &(object, via)) in search.objects.iter().enumerate().filter(|entry| needed[entry.0]) {
            numbers[index] = match via {
                Via::Root(root) => maker.child(None, namer.root(search.roots[root as usize].0, object), Value::NIL),
                Via::Object(holder) if object.is_internal() => numbers[holder as usize],
                Via::Object(holder) => {
                    holders.clear();
                    for above in search.ancestors(holder).take(DEEPEST).map(|index| search.objects[index as usize].0) {
                        holders.insert(0, above);
                        if !above.is_internal() {
                            break;
                        }
                    }
                    let owner =
                        if holders[0].is_internal() { Value::NIL } else { vm.real_class_of(holders[0]).value() };
                    maker.child(Some(numbers[holder as usize]), general_step(&namer, &holders, object), owner)
                }
            };
        }
        (maker.patterns, numbers)
    }

    /// `pattern`, and those that it is inside of, from the root's.
    pub fn lineage(&self, pattern: u32) -> Vec<u32> {
        let mut lineage: Vec<u32> =
            std::iter::successors(Some(pattern), |&inner| self.all[inner as usize].parent).collect();
        lineage.reverse();
        lineage
    }

    /// Whether its last step leads from one object to many.
    pub fn fans_out(&self, pattern: u32) -> bool {
        let pattern = &self.all[pattern as usize];
        pattern.repeats || self.names[pattern.step].ends_with(ANY_ELEMENT)
    }

    pub fn steps(&self, pattern: u32) -> Vec<String> {
        let step = |number: u32| {
            let pattern = &self.all[number as usize];
            format!("{}{}", self.names[pattern.step], if pattern.repeats { " × n" } else { "" })
        };
        tidy(self.lineage(pattern).into_iter().map(step).collect())
    }
}

struct Maker {
    patterns: Patterns,
    /// For each pattern, the class of the objects that its last step is from.
    owners: Vec<Value>,
    known: WordMap<(Option<u32>, usize, Value), u32>,
}

impl Maker {
    fn child(&mut self, parent: Option<u32>, step: String, owner: Value) -> u32 {
        let is_element = step.ends_with(ANY_ELEMENT);
        let step = self.patterns.names.insert_full(step).0;
        if let Some(&known) = self.known.get(&(parent, step, owner)) {
            return known;
        }
        let lineage = parent.map_or(Vec::new(), |parent| self.patterns.lineage(parent));
        let is_same =
            |&above: &u32| self.patterns.all[above as usize].step == step && self.owners[above as usize] == owner;
        let number = match (lineage.iter().copied().find(is_same).filter(|_| !is_element), parent) {
            (Some(earlier), _) => {
                self.patterns.all[earlier as usize].repeats = true;
                earlier
            }
            (None, Some(parent)) if self.patterns.all[parent as usize].depth >= DEEPEST => parent,
            (None, _) => {
                self.patterns.all.push(Pattern { parent, step, depth: lineage.len(), repeats: false });
                self.owners.push(owner);
                self.owners.len() as u32 - 1
            }
        };
        self.known.insert((parent, step, owner), number);
        number
    }
}

/// As `Namer::step`, without an index or a key, unless that is the name of a record's field.
fn general_step(namer: &Namer, holders: &[Value], target: Value) -> String {
    let owner = holders[0];
    if owner.is::<RArray>() && !owner.is_internal()
        || owner.cast().is_some_and(|hash: RHash| hash.len() > LARGEST_RECORD)
    {
        return ANY_ELEMENT.into();
    }
    match namer.step(holders, target) {
        step if step.starts_with("Thread.list[") => "Thread.list[*]".into(),
        step if step.starts_with("[:") && owner.is::<RHash>() => step,
        step if step.starts_with('[') || step.starts_with(".keys[") => ANY_ELEMENT.into(),
        // Such as the name of a method or of a class that was made at run time.
        step if step.starts_with("(method ") => "(methods)".into(),
        step if step.starts_with('(') && step.contains(['"', '#']) => "(internal)".into(),
        step => step,
    }
}
