//! The heap report: figures as JSON, inside the page that draws them.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::census::{Group, own_size};
use super::graph::Search;
use super::json::{self, Quoted};
use super::paths::{path_to, summary};
use super::retainers::{Branch, Totals, Tree};
use crate::eval::prelude::*;
use crate::eval::{Cause, Record};
use crate::heap::{PAGE_BYTES, Pool};

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "heap_report" => report };

const PAGE: &str = include_str!("report.html");
/// How many rows each table has, at most, so that the page's size doesn't grow with the heap.
const ROWS: usize = 100;
/// A retainer is shown if it holds one part in this many of the heap, and is at most `LEVELS` deep.
const SMALLEST_SHARE: usize = 200;
const LEVELS: usize = 10;
const PATH_STEPS: usize = 12;

fn report(vm: &mut Vm, _primitive: Value, title: RString) -> String {
    vm.collect(true, Cause::Request);
    let (vm, mut data) = (&*vm, json::Object::default());
    let tree = Tree::of_heap(vm);
    data.add("title", Quoted(title.text(vm)))
        .add("objects", tree.search.objects.len())
        .add("liveBytes", tree.total())
        .add("bufferBytes", vm.heap.pacing.buffer_bytes())
        .add("minorCount", vm.collector.minor_count)
        .add("majorCount", vm.collector.major_count)
        .add("totalPause", vm.collector.time.as_secs_f64())
        .add("longestPause", vm.collector.history.longest_pause.as_secs_f64())
        .add("pageBytes", PAGE_BYTES)
        .add("pools", pools(vm))
        .add("timeline", json::list(vm.collector.history.timeline.iter().map(timeline_entry)))
        .add("classes", classes(vm, &tree))
        .add("retainers", retainers(vm, &tree, tree.trunk(), 1))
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

fn classes(vm: &Vm, tree: &Tree) -> String {
    json::list(largest(tree.classes(vm), |group| group.1.retained).into_iter().map(|(group, totals)| {
        let mut row = json::Object::default();
        row.add("name", Quoted(group.name(vm))).add("count", totals.count);
        row.add("bytes", totals.bytes).add("retained", totals.retained);
        row
    }))
}

/// The large branches under `parent`, each with those under it.
fn retainers(vm: &Vm, tree: &Tree, parent: Branch, depth: usize) -> String {
    let branches = tree.branches(vm, parent).into_iter();
    json::list(branches.take_while(|branch| branch.retained * SMALLEST_SHARE >= tree.total()).map(|branch| {
        let (object, mut row) = (tree.object(branch.largest), json::Object::default());
        let name = if branch.count == 1 { caption(vm, object) } else { Group::of(vm, object).name(vm) };
        let path = json::list(path_to(vm, &tree.search, branch.largest - 1, PATH_STEPS).into_iter().map(Quoted));
        row.add("name", Quoted(name)).add("count", branch.count).add("retained", branch.retained).add("path", path);
        row.add("holds", if depth < LEVELS { retainers(vm, tree, branch, depth + 1) } else { "[]".into() });
        row
    }))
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
        None if object.is::<RString>() || object.is::<Class>() => {
            format!("{} {}", vm.class_name_of(object), summary(vm, object))
        }
        None => Group::of(vm, object).name(vm),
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
