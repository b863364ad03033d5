//! Snapshots: how many objects of each age, class, site and pattern were alive at some moment.
//!
//! An object's age is the number of the first snapshot that saw it. One ledger has the ages for all the snapshots, and
//! the collector strikes out the dead, so an object that takes a dead one's address is new.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use indexmap::{IndexMap, IndexSet};

use super::patterns::Patterns;
use crate::eval::prelude::*;
use crate::eval::{Binding, Cause, Method, Standing};
use crate::heap::{Heap, Kind};
use crate::inspection::census::{Group, fair_size};
use crate::inspection::graph::{Root, Search, Via};
use crate::inspection::view::View;
use crate::object::WordMap;

/// An object of at least this many bytes has what it gains counted, however old it is.
const SMALLEST_WATCHED: usize = 2048;

#[derive(Default)]
struct Ledger {
    count: u32,
    ages: WordMap<Value, u32>,
    /// For each large object, the bytes that it had gained by each snapshot.
    layers: WordMap<Value, Vec<(u32, usize)>>,
    /// Keeps the collector from moving objects.
    token: Rc<()>,
}

impl Ledger {
    /// The parts of `object` by age, which add up to `bytes`. What it has lost is taken from the newest.
    fn layers_of(&mut self, object: Value, bytes: usize) -> Vec<(u32, usize)> {
        let age = self.ages.get(&object).copied().unwrap_or(self.count);
        let known = self.layers.remove(&object);
        // A class's tables are filled on first use, and its new methods count by themselves.
        if bytes < SMALLEST_WATCHED || object.is::<Class>() {
            return vec![(age, bytes)];
        }
        let (mut layers, mut left) = (known.unwrap_or_else(|| vec![(age, 0)]), bytes);
        for layer in &mut layers {
            layer.1 = layer.1.min(left);
            left -= layer.1;
        }
        layers.extend((left > 0).then_some((self.count, left)));
        self.layers.insert(object, layers.clone());
        layers
    }
}

/// The ledger lasts only as long as some snapshot does.
#[derive(Default)]
struct Keeper(Weak<RefCell<Ledger>>);

impl Data for Keeper {
    const NAME: &'static str = "ages of objects";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    /// A snapshot follows a full collection, so all that it saw is old.
    fn forget_dead(&mut self, major: bool) {
        if let Some(ledger) = self.0.upgrade().filter(|_| major) {
            let ledger = &mut *ledger.borrow_mut();
            ledger.ages.retain(|&object, _| Heap::is_marked(object));
            ledger.layers.retain(|&object, _| Heap::is_marked(object));
        }
    }
}

/// `class` and `site` are indexes into the snapshot's texts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub class: usize,
    pub site: Option<usize>,
    pub pattern: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub objects: usize,
    pub bytes: usize,
}

impl std::ops::AddAssign for Amount {
    fn add_assign(&mut self, other: Amount) {
        self.objects += other.objects;
        self.bytes += other.bytes;
    }
}

pub struct Snapshot {
    ledger: Rc<RefCell<Ledger>>,
    pub number: u32,
    pub total: Amount,
    /// By age. Those that the first snapshot saw are left out, since no comparison has them.
    pub rows: IndexMap<(u32, Key), Amount>,
    pub texts: IndexSet<String>,
    pub patterns: Patterns,
}

impl Data for Snapshot {
    const NAME: &'static str = "snapshot";

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Snapshot {
    pub fn take(vm: &mut Vm, prompt: Option<Binding>) -> Snapshot {
        vm.collect(true, Cause::Request);
        let keeper = vm.state::<Keeper>();
        let shared = keeper.get(vm).0.upgrade().unwrap_or_default();
        keeper.get_mut(vm).0 = Rc::downgrade(&shared);
        let mut ledger = shared.borrow_mut();
        vm.collector.keeps_addresses = Rc::downgrade(&ledger.token);
        ledger.count += 1;
        let number = ledger.count;
        vm.heap.each_object(|object| {
            if Heap::is_marked(object) {
                ledger.ages.entry(object).or_insert(number);
            }
        });

        let search = View::new(vm, prompt).search(None);
        let (counted, mut total, mut parts) = (counted(&ledger, &search), Amount::default(), Vec::new());
        for (index, &(object, _)) in search.objects.iter().enumerate() {
            let (bytes, mut objects) = (fair_size(vm, object), usize::from(!object.is_internal()));
            total += Amount { objects, bytes };
            for (age, bytes) in ledger.layers_of(object, bytes) {
                // The object itself is as old as its first part.
                let amount = Amount { objects: std::mem::take(&mut objects), bytes };
                parts.extend((age > 1 && counted[index]).then_some((index, age, amount)));
            }
        }
        drop(ledger);

        let is_wanted = |index| parts.binary_search_by_key(&index, |part: &(usize, u32, Amount)| part.0).is_ok();
        let (patterns, numbers) = Patterns::of(vm, &search, is_wanted);
        let (mut labels, mut rows) = (Labels::default(), IndexMap::<(u32, Key), Amount>::new());
        for &(index, age, amount) in &parts {
            let subject = owner_of(&search, index);
            let key = Key { class: labels.class(vm, subject), site: labels.site(vm, subject), pattern: numbers[index] };
            *rows.entry((age, key)).or_default() += amount;
        }
        Snapshot { ledger: shared, number, total, rows, texts: labels.texts, patterns }
    }

    pub fn is_before(&self, other: &Snapshot) -> bool {
        Rc::ptr_eq(&self.ledger, &other.ledger) && self.number < other.number
    }
}

/// Which objects are the program's doing, by their indexes. Core methods are parsed and caches are filled on first use,
/// so an internal object counts only if it came with its owner, or is a method of the program's or a container's storage.
fn counted(ledger: &Ledger, search: &Search) -> Vec<bool> {
    let (mut counted, mut in_code) = (Vec::new(), Vec::new());
    for &(object, via) in &search.objects {
        let is_code = object.is::<Method>() || object.is_kind(Kind::Node);
        let Via::Object(index) = via else {
            let is_cached =
                matches!(via, Via::Root(root) if matches!(search.roots[root as usize].0, Root::Interpreter));
            counted.push(!object.is_internal() && !is_cached);
            in_code.push(is_code);
            continue;
        };
        let index = index as usize;
        let (holder, holder_counts, holder_is_code) = (search.objects[index].0, counted[index], in_code[index]);
        let came_together = holder_counts && ledger.ages.get(&object) == ledger.ages.get(&holder);
        counted.push(match object.cast::<Method>() {
            Some(method) => method.standing == Standing::Program,
            None if !object.is_internal() => holder_counts || !holder_is_code,
            None => came_together || !holder_is_code && (object.is::<RArray>() || object.is::<RHash>()),
        });
        in_code.push(is_code || holder_is_code && object.is_internal());
    }
    counted
}

/// The object at `index`, or the one that it is an internal part of.
fn owner_of(search: &Search, index: usize) -> Value {
    let mut objects = search.ancestors(index as u32).map(|index| search.objects[index as usize].0);
    objects.find(|object| !object.is_internal()).unwrap_or(search.objects[index].0)
}

#[derive(Default)]
struct Labels {
    texts: IndexSet<String>,
    classes: WordMap<Group, usize>,
    sites: WordMap<(Value, i32), usize>,
}

impl Labels {
    fn class(&mut self, vm: &Vm, object: Value) -> usize {
        let group = Group::of(vm, object);
        *self.classes.entry(group).or_insert_with(|| self.texts.insert_full(group.lasting_name(vm)).0)
    }

    fn site(&mut self, vm: &Vm, object: Value) -> Option<usize> {
        let allocation = vm.allocations().of(object)?;
        let (path, line) = (allocation.source.path(), allocation.line());
        let text = || format!("{}:{line}", path.text(vm));
        Some(*self.sites.entry((path.value(), line)).or_insert_with(|| self.texts.insert_full(text()).0))
    }
}
