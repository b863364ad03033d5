//! The heap report: figures as JSON, inside the page that draws them.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::census::own_size;
use super::dominators::{Edges, dominators};
use super::graph::{Search, each_reference};
use super::json::{self, Quoted};
use super::paths::{path_to, summary};
use crate::eval::prelude::*;
use crate::eval::{Cause, Record};
use crate::heap::{Kind, PAGE_BYTES, Pool};

pub(super) const PRIMITIVES: &[Row] = methods! { "heap_report" => report };

const PAGE: &str = include_str!("report.html");
/// How many rows each table has, at most, so that the page's size doesn't grow with the heap.
const ROWS: usize = 100;
const PATH_STEPS: usize = 12;

fn report(vm: &mut Vm, _primitive: Value, title: RString) -> String {
    vm.collect(true, Cause::Request);
    let (vm, mut data) = (&*vm, json::Object::default());
    let tree = Tree::of_heap(vm);
    data.add("title", Quoted(title.text(vm)))
        .add("objects", tree.search.objects.len())
        .add("liveBytes", tree.retained[0])
        .add("bufferBytes", vm.heap.pacing.buffer_bytes())
        .add("heapBytes", vm.heap.total_bytes())
        .add("minorCount", vm.collector.minor_count)
        .add("majorCount", vm.collector.major_count)
        .add("totalPause", vm.collector.time.as_secs_f64())
        .add("longestPause", vm.collector.history.longest_pause.as_secs_f64())
        .add("pageBytes", PAGE_BYTES)
        .add("pools", pools(vm))
        .add("timeline", json::list(vm.collector.history.timeline.iter().map(timeline_entry)))
        .add("classes", tree.classes(vm))
        .add("retainers", tree.retainers(vm))
        .add("sites", sites(vm, &tree.search));
    PAGE.replacen("{/* data */}", &data.to_string(), 1)
}

fn pools(vm: &Vm) -> String {
    let pages = vm.heap.page_occupancy();
    json::list(Pool::all().map(|pool| {
        let occupancy = json::list(pages.iter().filter(|page| page.0 == pool).map(|page| page.1));
        let mut entry = json::Object::default();
        entry.add("slotBytes", pool.slot_bytes()).add("slotsPerPage", pool.slots_per_page()).add("pages", occupancy);
        entry
    }))
}

fn timeline_entry(record: &Record) -> json::Object {
    let mut entry = json::Object::default();
    entry.add("number", record.number).add("time", record.ended.as_secs_f64()).add("major", record.major);
    entry.add("cause", Quoted(record.cause.name())).add("pause", record.longest_pause.as_secs_f64());
    entry.add("before", record.bytes_before).add("after", record.bytes_after);
    entry
}

/// What an object is counted under.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Group {
    Class(Value),
    Internal(&'static str),
}

impl Group {
    fn of(vm: &Vm, object: Value) -> Group {
        match object.data_name() {
            _ if !object.is_internal() => Group::Class(vm.real_class_of(object).into()),
            None if object.is_kind(Kind::Node) => Group::Internal("syntax tree"),
            name => Group::Internal(name.unwrap_or("internal storage")),
        }
    }

    fn name(self, vm: &Vm) -> String {
        match self {
            Group::Class(class) => summary(vm, class),
            Group::Internal(name) => format!("({name})"),
        }
    }
}

#[derive(Default)]
struct Totals {
    count: usize,
    bytes: usize,
    retained: usize,
    /// How many of the group are on the way down to the node being visited.
    above: usize,
}

/// The dominator tree. Node 0 stands for the roots, and node `n` is the search's object `n - 1`.
struct Tree {
    search: Search,
    parents: Vec<u32>,
    retained: Vec<usize>,
}

impl Tree {
    fn of_heap(vm: &Vm) -> Tree {
        let mut search = Search::from_roots(vm, None, None);
        let (count, indexes) = (search.objects.len() + 1, std::mem::take(&mut search.indexes));
        let node_of = move |object| indexes.get(&object).map(|index| index + 1);
        let edges = Edges::new(count, |node, targets| match node.checked_sub(1) {
            None => targets.extend(search.roots.iter().filter_map(|root| node_of(root.1))),
            Some(index) => {
                each_reference(vm, search.objects[index as usize].0, |object| targets.extend(node_of(object)))
            }
        });
        drop(node_of);
        let mut retained: Vec<_> =
            [0].into_iter().chain(search.objects.iter().map(|entry| own_size(vm, entry.0))).collect();
        let mut parents = vec![0; count];
        for (node, dominator) in dominators(&edges).into_iter().rev() {
            retained[dominator as usize] += retained[node as usize];
            parents[node as usize] = dominator;
        }
        Tree { search, parents, retained }
    }

    fn object(&self, node: u32) -> Option<Value> {
        Some(self.search.objects[node.checked_sub(1)? as usize].0)
    }

    /// An instance that another of its class retains is not counted twice.
    fn classes(&self, vm: &Vm) -> String {
        let upward =
            |node: u32, targets: &mut Vec<u32>| targets.extend((node > 0).then(|| self.parents[node as usize]));
        let children = Edges::new(self.parents.len(), upward).reversed();
        let mut groups = HashMap::<Group, Totals>::new();
        let mut waiting = vec![(0, true)];
        while let Some((node, is_entering)) = waiting.pop() {
            if let Some(object) = self.object(node) {
                let totals = groups.entry(Group::of(vm, object)).or_default();
                if !is_entering {
                    totals.above -= 1;
                    continue;
                }
                totals.count += 1;
                totals.bytes += own_size(vm, object);
                totals.retained += if totals.above == 0 { self.retained[node as usize] } else { 0 };
                totals.above += 1;
                waiting.push((node, false));
            }
            waiting.extend(children.from(node).iter().map(|&child| (child, true)));
        }
        json::list(largest(groups, |group| group.1.retained).into_iter().map(|(group, totals)| {
            let mut row = json::Object::default();
            row.add("name", Quoted(group.name(vm))).add("count", totals.count);
            row.add("bytes", totals.bytes).add("retained", totals.retained);
            row
        }))
    }

    /// Of a chain of objects of one class, such as a linked list or a tree, only the first two levels are shown.
    fn retainers(&self, vm: &Vm) -> String {
        let group = |node: u32| self.object(node).map(|object| Group::of(vm, object));
        let is_shown = |&node: &u32| {
            let parent = self.parents[node as usize];
            matches!(group(node), Some(Group::Class(_)))
                && (group(node) != group(parent) || group(node) != group(self.parents[parent as usize]))
        };
        let nodes = largest((1..self.parents.len() as u32).filter(is_shown), |&node| self.retained[node as usize]);
        json::list(nodes.into_iter().filter_map(|node| {
            let (object, mut row) = (self.object(node)?, json::Object::default());
            let path = json::list(path_to(vm, &self.search, node - 1, PATH_STEPS).into_iter().map(Quoted));
            row.add("object", Quoted(caption(vm, object)))
                .add("retained", self.retained[node as usize])
                .add("path", path);
            Some(row)
        }))
    }
}

fn largest<T>(items: impl IntoIterator<Item = T>, size: impl Fn(&T) -> usize) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    if items.len() > ROWS {
        items.select_nth_unstable_by_key(ROWS, |item| Reverse(size(item)));
        items.truncate(ROWS);
    }
    items.sort_by_key(|item| Reverse(size(item)));
    items
}

fn caption(vm: &Vm, object: Value) -> String {
    match object.cast().map(RArray::len).or(object.cast().map(RHash::len)) {
        Some(length) => format!("{} of {length}", vm.class_name_of(object)),
        None => summary(vm, object),
    }
}

/// The traced objects that are still alive, by line and class.
fn sites(vm: &Vm, search: &Search) -> String {
    let (allocations, mut sites) = (vm.allocations(), HashMap::<(Value, i32, Value), Totals>::new());
    for &(object, _) in search.objects.iter().filter(|entry| !entry.0.is_internal()) {
        if let Some(allocation) = allocations.of(object) {
            let key = (allocation.source.path().into(), allocation.line(), vm.real_class_of(object).into());
            let totals = sites.entry(key).or_default();
            totals.count += 1;
            totals.bytes += own_size(vm, object);
        }
    }
    json::list(largest(sites, |site| site.1.bytes).into_iter().filter_map(|((path, line, class), totals)| {
        let mut row = json::Object::default();
        row.add("place", Quoted(format!("{}:{line}", path.cast::<RString>()?.text(vm))));
        row.add("name", Quoted(summary(vm, class))).add("count", totals.count).add("bytes", totals.bytes);
        Some(row)
    }))
}
