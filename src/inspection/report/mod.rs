//! The heap report: who holds the memory, and what has grown.
//!
//! `objects` is what a report needs to know of a heap, which `live` answers for this one and `super::analysis` for a
//! dump. `tree`, `branches`, `holders` and `retained` work out a `Study` of it, in at most twelve bytes for each object.
//! A `Report` has one for each Ractor, and `text` and `data` write it. `reporter` makes them when the options say.

mod branches;
mod data;
mod destination;
mod holders;
mod live;
pub(super) mod objects;
mod reporter;
mod retained;
mod study;
mod text;
pub(super) mod tree;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

pub use self::destination::{Destination, Format};
use self::holders::{Holder, MOST_HOLDERS};
use self::live::{LiveHeap, Running};
use self::objects::Objects;
pub use self::reporter::{Moment, Reporter};
use self::study::{Study, Subject};
use self::tree::{Totals, Tree};
use super::json;
use crate::corelib::{RactorName, ask_other_ractors};
use crate::eval::Cause;
use crate::eval::prelude::*;

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "heap_report" => heap_report };

/// How many rows a table of classes or of sites has, at most.
const MOST_ROWS: usize = 100;

#[derive(Default)]
pub struct Report {
    /// The program, or the dump.
    pub title: String,
    /// Such as `at NoMemoryError`.
    pub occasion: String,
    /// What later reports call it.
    pub label: String,
    /// What the figures leave out.
    pub notes: Vec<String>,
    heaps: Vec<(RactorName, Study)>,
    running: Vec<Running>,
    /// Whether the program was stopped, so that where it was matters.
    is_emergency: bool,
    /// The collector's history and pages, which a dump lacks.
    collector: Option<json::Object>,
}

/// The reports that a new one is compared with, oldest first.
pub type Earlier = [Arc<Report>];

/// A row of the table of classes, or of sites.
struct Tally {
    subject: Subject,
    totals: Totals,
    retained: Option<usize>,
    /// Since the last report.
    added_count: i64,
    added_bytes: i64,
}

fn study<O: Objects>(tree: Tree<O>, name: &RactorName, earlier: &Earlier) -> Study {
    let outlines = earlier.iter().map(|report| Some(&report.heaps.iter().find(|heap| heap.0 == *name)?.1.outline));
    Study::of(tree, &outlines.collect::<Vec<_>>())
}

impl Report {
    pub fn of_dump<O: Objects>(tree: Tree<O>, earlier: &Earlier) -> Report {
        Report { heaps: vec![(RactorName::Main, study(tree, &RactorName::Main, earlier))], ..Report::default() }
    }

    /// Of every Ractor's heap. It neither collects nor runs Ruby code, so it can be made wherever an error can.
    fn of_process(vm: &Vm, title: String, occasion: String, earlier: &Earlier) -> Report {
        let (heap, name) = (LiveHeap::of(vm), RactorName::of(vm));
        let tree = Tree::of(&heap);
        let mut report = Report { title, occasion, running: live::running(&tree), ..Report::default() };
        report.collector = Some(data::collector(vm));
        report.heaps.push((name.clone(), study(tree, &name, earlier)));

        let earlier = earlier.to_vec();
        let question = move |vm: &Vm| study(Tree::of(&LiveHeap::of(vm)), &RactorName::of(vm), &earlier);
        for (name, answer) in ask_other_ractors(vm, question) {
            match answer {
                Some(study) => report.heaps.push((name, study)),
                None => report.notes.push(format!("{name} is left out: it was in a long system call or native step.")),
            }
        }
        report
    }

    pub fn total(&self) -> Totals {
        let mut total = Totals::default();
        self.heaps.iter().for_each(|heap| total.add(heap.1.total));
        total
    }

    /// The rows of all the heaps together, the heaviest first.
    fn holders(&self, rows: fn(&Study) -> &Vec<Holder>) -> Vec<Holder> {
        let mut all = Vec::new();
        for (name, study) in &self.heaps {
            for mut holder in rows(study).iter().cloned() {
                if *name != RactorName::Main {
                    holder.path.insert(0, name.to_string());
                }
                all.push(holder);
            }
        }
        all.sort_by_key(|holder| Reverse(holder.weight()));
        all.truncate(MOST_HOLDERS);
        all
    }

    fn totals(&self) -> HashMap<&Subject, Totals> {
        let mut all = HashMap::<&Subject, Totals>::new();
        for (subject, totals) in self.heaps.iter().flat_map(|heap| &heap.1.totals) {
            all.entry(subject).or_default().add(*totals);
        }
        all
    }

    /// The classes or the sites, with those first that have grown most, or else that retain most.
    fn tallies(&self, of_sites: bool, earlier: &Earlier) -> Vec<Tally> {
        let before = earlier.last().map(|report| report.totals());
        let tally = |(subject, totals): (&Subject, Totals)| {
            let old = before.as_ref().map_or(totals, |before| before.get(subject).copied().unwrap_or_default());
            let retained = self.heaps.iter().filter_map(|heap| heap.1.retained.get(&subject.class).copied());
            Tally {
                subject: subject.clone(),
                totals,
                retained: retained.reduce(|sum, bytes| sum + bytes).filter(|_| !of_sites),
                added_count: totals.count as i64 - old.count as i64,
                added_bytes: totals.bytes as i64 - old.bytes as i64,
            }
        };
        let mut rows: Vec<Tally> =
            self.totals().into_iter().filter(|entry| entry.0.site.is_some() == of_sites).map(tally).collect();
        let importance = |row: &Tally| (row.added_bytes.max(0), row.retained.unwrap_or(row.totals.bytes));
        rows.sort_by(|row, other| importance(other).cmp(&importance(row)).then(row.subject.cmp(&other.subject)));
        rows.truncate(MOST_ROWS);
        rows
    }
}

fn heap_report(vm: &mut Vm, _primitive: Value, path: RString, title: RString) -> String {
    vm.collect(true, Cause::Request);
    let report = Report::of_process(vm, title.text(vm).into_owned(), "on request".into(), &[]);
    Format::of(path.text(vm).as_ref().as_ref()).write(&report, &[])
}
