//! A report as JSON, for tools and for the page. `docs/heap-reports.md` lists the fields.

use std::fmt::Display;

use super::branches::Branch;
use super::holders::Holder;
use super::live::{Running, Variable};
use super::{Earlier, Report, Tally};
use crate::corelib::RactorName;
use crate::eval::{Record, Vm};
use crate::heap::{PAGE_BYTES, Pool};
use crate::inspection::json::{Object, Quoted, list};

pub const FORMAT: &str = "balas heap report";

pub fn write(report: &Report, earlier: &Earlier) -> Object {
    let holders = |rows| list(report.holders(rows).iter().map(holder));
    let tallies = |of_sites| list(report.tallies(of_sites, earlier).iter().map(|row| tally(row, earlier)));
    let mut data = Object::default();
    data.add("format", Quoted(FORMAT))
        .add("version", 1)
        .add("title", Quoted(&report.title))
        .add("occasion", Quoted(&report.occasion))
        .add("objects", report.total().count)
        .add("bytes", report.total().bytes)
        .add("notes", list(report.notes.iter().map(Quoted)))
        .add("earlier", list(earlier.iter().map(|report| earlier_report(report))))
        .add("growth", holders(|study| &study.growth))
        .add("holders", holders(|study| &study.holders))
        .add("classes", tallies(false))
        .add("sites", tallies(true))
        .add("running", list(report.running.iter().map(frame)))
        .add("heaps", list(report.heaps.iter().map(|(name, study)| heap(name, &study.outline))))
        .add("collector", or_null(report.collector.as_ref()));
    data
}

fn or_null(value: Option<impl Display>) -> String {
    value.map_or("null".into(), |value| value.to_string())
}

fn earlier_report(report: &Report) -> Object {
    let mut entry = Object::default();
    entry.add("label", Quoted(&report.label)).add("objects", report.total().count).add("bytes", report.total().bytes);
    entry
}

fn holder(holder: &Holder) -> Object {
    let mut row = Object::default();
    row.add("path", list(holder.path.iter().map(Quoted))).add("bytes", holder.bytes());
    if let [earlier @ .., _] = &holder.sizes[..]
        && !earlier.is_empty()
    {
        row.add("addedBytes", holder.weight()).add("earlierBytes", list(earlier.iter().map(|&bytes| bytes.max(0))));
    }
    row.add("sharedBytes", or_null(holder.shared_bytes))
        .add("otherPath", or_null(holder.other_path.as_ref().map(|path| list(path.iter().map(Quoted)))))
        .add("object", Quoted(&holder.object))
        .add("site", or_null(holder.site.as_ref().map(Quoted)))
        .add("contents", list(holder.contents.iter().map(Quoted)));
    row
}

fn tally(tally: &Tally, earlier: &Earlier) -> Object {
    let mut row = Object::default();
    row.add("class", Quoted(&tally.subject.class)).add("count", tally.totals.count).add("bytes", tally.totals.bytes);
    match &tally.subject.site {
        Some(site) => row.add("site", Quoted(site)),
        None => row.add("retainedBytes", or_null(tally.retained)),
    };
    if !earlier.is_empty() {
        row.add("addedCount", tally.added_count).add("addedBytes", tally.added_bytes);
    }
    row
}

fn frame(frame: &Running) -> Object {
    let variable = |Variable { name, value, bytes }: &Variable| {
        let mut entry = Object::default();
        entry.add("name", Quoted(name)).add("value", Quoted(value)).add("bytes", or_null(*bytes));
        entry
    };
    let mut entry = Object::default();
    entry.add("place", Quoted(&frame.place)).add("variables", list(frame.variables.iter().map(variable)));
    entry
}

fn heap(name: &RactorName, outline: &Branch) -> Object {
    let mut entry = Object::default();
    entry.add("name", Quoted(name.to_string())).add("bytes", outline.bytes).add("holds", branches(outline));
    entry
}

fn branches(holder: &Branch) -> String {
    list(holder.branches.iter().map(|branch| {
        let mut entry = Object::default();
        entry
            .add("name", or_null(branch.name_among(holder.count).map(Quoted)))
            .add("class", Quoted(&branch.kind.name))
            .add("count", branch.count)
            .add("bytes", branch.bytes)
            .add("holds", branches(branch));
        entry
    }))
}

/// What this Vm's collector has done, and how full its pages are.
pub fn collector(vm: &Vm) -> Object {
    let mut data = Object::default();
    data.add("minorCount", vm.collector.minor_count)
        .add("majorCount", vm.collector.major_count)
        .add("totalPause", vm.collector.time.as_secs_f64())
        .add("longestPause", vm.collector.history.longest_pause.as_secs_f64())
        .add("pageBytes", PAGE_BYTES)
        .add("pools", pools(vm))
        .add("timeline", list(vm.collector.history.timeline.iter().map(timeline_entry)));
    data
}

fn pools(vm: &Vm) -> String {
    let pages = vm.heap.page_occupancy();
    list(Pool::all().map(|pool| {
        let occupancy = list(pages.iter().filter(|page| page.0 == pool).map(|page| page.1));
        let mut entry = Object::default();
        entry.add("slotBytes", pool.slot_bytes()).add("slotsPerPage", pool.slots_per_page()).add("pages", occupancy);
        entry
    }))
}

fn timeline_entry(record: &Record) -> Object {
    let mut entry = Object::default();
    entry.add("number", record.number).add("time", record.ended.as_secs_f64()).add("major", record.major);
    entry.add("cause", Quoted(record.cause.name())).add("pause", record.longest_pause.as_secs_f64());
    entry.add("before", record.bytes_before).add("after", record.bytes_after);
    entry
}
