//! A profile as a few short tables, for a terminal.

use indexmap::IndexMap;

use super::time::WAITING;
use super::tree::{BYTES, Kind, OBJECTS, Place, Profile, RETAINED_BYTES, RETAINED_OBJECTS, SECONDS, Subject};
use super::tree::{Weights, add};
use crate::inspection::table::{Table, duration, grouped, printable, size};

const ROWS: usize = 12;
const FEW_ROWS: usize = 6;
/// A row is left out if it has less than this share of the whole.
const SMALLEST_SHARE: f64 = 0.002;

/// What a row is about, and where that is.
type Key = (String, String);

/// Weights that are summed under keys.
#[derive(Default)]
struct Tally {
    rows: IndexMap<Key, Weights>,
    total: Weights,
}

impl Tally {
    fn add(&mut self, key: Key, weights: Weights) {
        add(self.rows.entry(key).or_default(), weights);
        add(&mut self.total, weights);
    }

    fn largest(&self, measure: usize, count: usize) -> impl Iterator<Item = (&Key, &Weights)> {
        let least = self.total[measure] * SMALLEST_SHARE;
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.1[measure] > least).collect();
        rows.sort_by(|one, other| other.1[measure].total_cmp(&one.1[measure]));
        rows.into_iter().take(count)
    }
}

pub fn render(profile: &Profile) -> String {
    let (summary, tables) = match profile.subject {
        Subject::Time => time_tables(profile),
        Subject::Allocations => allocation_tables(profile),
    };
    let tables: String = tables.iter().filter(|table| !table.is_empty()).map(|table| format!("\n{table}")).collect();
    format!("{} of {}: {summary}\n{tables}", profile.heading(), printable(&profile.title))
}

/// The innermost line of Ruby. One of a library that comes with Balas says less than the program's that called it.
fn line_of(profile: &Profile, stack: &[Place]) -> String {
    let mut lines = stack.iter().rev().filter_map(|&place| profile.path_and_line(place));
    let innermost = lines.next().unwrap_or_default();
    let is_own = |line: &String| !line.starts_with("<internal:");
    if is_own(&innermost) { innermost } else { lines.find(is_own).unwrap_or(innermost) }
}

fn name_of<'profile>(profile: &'profile Profile, place: Option<&Place>) -> &'profile str {
    place.map_or("", |&place| &profile.function(place).name)
}

/// What each method weighs together with what it calls. One that recurses counts once.
fn with_callees(profile: &Profile, counts: impl Fn(&[Place]) -> bool) -> Tally {
    let (mut sums, mut tally) = (vec![Weights::default(); profile.functions.len()], Tally::default());
    for (stack, weights) in profile.stacks().filter(|(stack, _)| counts(stack)) {
        let mut functions: Vec<usize> = stack.iter().map(|place| place.function).collect();
        functions.sort_unstable();
        functions.dedup();
        functions.into_iter().for_each(|function| add(&mut sums[function], weights));
        add(&mut tally.total, weights);
    }
    for (function, sum) in profile.functions.iter().zip(sums) {
        if let Some((path, line)) = function.source.as_ref().filter(|_| function.is_method_or_file()) {
            tally.rows.insert((function.name.clone(), format!("{}:{line}", profile.folder.shorten(path))), sum);
        }
    }
    tally
}

fn percent(part: f64, whole: f64) -> String {
    format!("{:.1}%", 100.0 * part / whole)
}

fn time_tables(profile: &Profile) -> (String, Vec<Table>) {
    let kind_of = |stack: &[Place]| stack.last().map(|&place| profile.function(place).kind);
    let (mut running, mut waiting, mut threads) = (Tally::default(), Tally::default(), Tally::default());
    let (mut collecting, mut ready) = (0.0, 0.0);
    for (stack, weights) in profile.stacks() {
        let (thread, seconds) = (name_of(profile, stack.first()), weights[SECONDS]);
        let (leaf, line) = (name_of(profile, stack.last()), line_of(profile, &stack));
        if kind_of(&stack) == Some(Kind::Waiting) {
            let call = name_of(profile, stack.iter().nth_back(1));
            // Where a thread was when something else took the processor is of no interest.
            waiting.add(if leaf == WAITING { (call.into(), line) } else { (leaf.into(), String::new()) }, weights);
            ready += if leaf == WAITING { 0.0 } else { seconds };
            threads.add((thread.into(), String::new()), [0.0, seconds, seconds, 0.0]);
        } else {
            running.add((leaf.into(), line), weights);
            threads.add((thread.into(), String::new()), [seconds, 0.0, seconds, 0.0]);
            collecting += if kind_of(&stack) == Some(Kind::Collector) { seconds } else { 0.0 };
        }
    }
    if threads.rows.is_empty() {
        return (format!("{}, which is too short for a sample", duration(profile.seconds)), Vec::new());
    }

    let table = |heading, tally: &Tally, count| {
        let mut table = Table::new(["time", "share"], [heading, "at"]);
        for ((name, line), weights) in tally.largest(SECONDS, count) {
            table.add([duration(weights[SECONDS]), percent(weights[SECONDS], tally.total[SECONDS])], [name, line]);
        }
        table
    };
    let busy = running.total[SECONDS];
    let methods = with_callees(profile, |stack| kind_of(stack) != Some(Kind::Waiting));
    let mut tables = vec![table("running in", &running, ROWS), table("method, with what it calls", &methods, ROWS)];
    if waiting.total[SECONDS] > profile.seconds / 100.0 {
        let position = if busy + ready < profile.seconds / 2.0 { 0 } else { tables.len() };
        tables.insert(position, table("waiting in", &waiting, FEW_ROWS));
    }
    if threads.rows.len() > 1 {
        let mut table = Table::new(["running", "waiting"], ["thread"]);
        threads.rows.sort_by(|_, one, _, other| other[0].total_cmp(&one[0]));
        for ((name, _), weights) in threads.rows.iter().take(ROWS) {
            table.add([duration(weights[0]), duration(weights[1])], [name]);
        }
        tables.push(table);
    }
    let [whole, busy, collecting] = [profile.seconds, busy, collecting].map(duration);
    (format!("{whole}, with {busy} running, of which {collecting} collecting"), tables)
}

fn allocation_tables(profile: &Profile) -> (String, Vec<Table>) {
    let mut sites = Tally::default();
    for (stack, weights) in profile.stacks() {
        let (class, call) = (name_of(profile, stack.last()), name_of(profile, stack.iter().nth_back(1)));
        let name = if call.is_empty() { class.into() } else { format!("{class} in {call}") };
        sites.add((name, line_of(profile, &stack)), weights);
    }
    let table = |headings: [&'static str; 2], tally: &Tally, [bytes, objects]: [usize; 2], count| {
        let mut table = Table::new([headings[0], "share", "objects"], [headings[1], "at"]);
        for ((name, line), weights) in tally.largest(bytes, count) {
            let share = percent(weights[bytes], tally.total[bytes]);
            table.add([size(weights[bytes] as usize), share, grouped(weights[objects].round() as usize)], [name, line]);
        }
        table
    };
    let tables = vec![
        table(["allocated", "what"], &sites, [BYTES, OBJECTS], ROWS),
        table(["retained", "what"], &sites, [RETAINED_BYTES, RETAINED_OBJECTS], FEW_ROWS),
        table(["allocated", "method, with what it calls"], &with_callees(profile, |_| true), [BYTES, OBJECTS], ROWS),
    ];
    let amount = |bytes: usize, objects: usize| {
        let count = sites.total[objects].round() as usize;
        format!(
            "{} in {} object{}",
            size(sites.total[bytes] as usize),
            grouped(count),
            if count == 1 { "" } else { "s" }
        )
    };
    let about = if profile.is_sampled { "about " } else { "" };
    let (allocated, retained) = (amount(BYTES, OBJECTS), amount(RETAINED_BYTES, RETAINED_OBJECTS));
    (format!("{about}{allocated}, of which {retained} retained"), tables)
}
