//! A report as short tables for a terminal.

use super::holders::Holder;
use super::words::{commas, signed, size};
use super::{Earlier, Report, Tally};

pub const HEADING: &str = "Heap report of ";
const HOLDERS: usize = 8;
const ROWS: usize = 10;
const FRAMES: usize = 6;
const VARIABLES: usize = 3;

pub fn write(report: &Report, earlier: &Earlier) -> String {
    let total = report.total();
    let mut lines = vec![
        format!("{HEADING}{}, {}", report.title, report.occasion),
        format!("{} in {} objects", size(total.bytes), commas(total.count)),
    ];
    lines.extend(report.notes.iter().cloned());
    if let Some(last) = earlier.last() {
        let change = signed(total.bytes as i64 - last.total().bytes as i64, size);
        lines.extend([String::new(), format!("Growth since {}: {change}", last.label)]);
        lines.extend(growth(&report.holders(|study| &study.growth), earlier));
    }
    let share = |holder: &Holder| format!("{}%", holder.bytes() * 100 / total.bytes.max(1));
    let holders = report.holders(|study| &study.holders);
    lines.push(String::new());
    lines.extend(holder_table(vec!["Size".into(), "Share".into()], &holders, |holder| {
        vec![size(holder.bytes()), share(holder)]
    }));
    for of_sites in [false, true] {
        lines.extend(tally_table(&report.tallies(of_sites, earlier), !earlier.is_empty()));
    }
    if report.is_emergency {
        lines.extend(running(report));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

/// A name or a key from the program can't start a line or command the terminal.
fn printable(line: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let show =
        |character: char| if is_unsafe(character) { character.escape_default().to_string() } else { character.into() };
    line.trim_end().chars().map(show).collect()
}

/// The last column is text, and the others are numbers.
fn table(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| {
            let width = if column + 1 < row.len() { width(column) } else { 0 };
            format!("  {cell:>width$}")
        };
        row.iter().enumerate().map(cell).collect()
    };
    rows.iter().map(line).collect()
}

fn growth(holders: &[Holder], earlier: &Earlier) -> Vec<String> {
    if holders.is_empty() {
        return vec!["  No holder has grown.".into()];
    }
    let mut headings = vec!["Growth".to_owned()];
    headings.extend(earlier.iter().map(|report| report.label.clone()));
    headings.push("Now".into());
    holder_table(headings, holders, |holder| {
        let sizes = holder.sizes.iter().map(|&bytes| size(bytes.max(0) as usize));
        [signed(holder.weight(), size)].into_iter().chain(sizes).collect()
    })
}

/// Under each path is what is there.
fn holder_table(headings: Vec<String>, holders: &[Holder], figures: impl Fn(&Holder) -> Vec<String>) -> Vec<String> {
    let blanks = vec![String::new(); headings.len()];
    let mut rows = vec![[headings, vec!["Holder".into()]].concat()];
    for holder in holders.iter().take(HOLDERS) {
        let mut about = format!("  {}", holder.object);
        if let Some(site) = &holder.site {
            about += &format!(" from {site}");
        }
        if !holder.contents.is_empty() {
            about += &format!(", holding {}", holder.contents.join(" > "));
        }
        if let Some(shared) = holder.shared_bytes.filter(|&shared| shared > holder.bytes() / 4) {
            about += &format!("; {} is also held elsewhere", size(shared));
        }
        rows.push([figures(holder), vec![holder.path.join(" > ")]].concat());
        rows.push([blanks.clone(), vec![about]].concat());
    }
    table(&rows)
}

fn tally_table(tallies: &[Tally], has_growth: bool) -> Vec<String> {
    let Some(first) = tallies.first() else { return Vec::new() };
    let of_sites = first.subject.site.is_some();
    let row = |growth: [String; 2], retained: String, rest: [String; 3]| -> Vec<String> {
        let growth = growth.into_iter().filter(|_| has_growth);
        growth.chain((!of_sites).then_some(retained)).chain(rest).collect()
    };
    let rest = ["Own size", "Count", if of_sites { "Made at" } else { "Class" }].map(String::from);
    let mut rows = vec![row(["Growth", "Added"].map(String::from), "Retained".into(), rest)];
    for Tally { subject, totals, retained, added_count, added_bytes } in tallies.iter().take(ROWS) {
        let name = subject.site.as_ref().map_or(subject.class.clone(), |site| format!("{site} ({})", subject.class));
        let growth = [signed(*added_bytes, size), signed(*added_count, commas)];
        rows.push(row(growth, retained.map_or("-".into(), size), [size(totals.bytes), commas(totals.count), name]));
    }
    [vec![String::new()], table(&rows)].concat()
}

fn running(report: &Report) -> Vec<String> {
    let mut lines = vec![String::new(), "Running".into()];
    for frame in report.running.iter().take(FRAMES) {
        lines.push(format!("  {}", frame.place));
        for variable in frame.variables.iter().take(VARIABLES) {
            let holds = variable.bytes.map_or(String::new(), |bytes| format!(" ({})", size(bytes)));
            lines.push(format!("    {} = {}{holds}", variable.name, variable.value));
        }
    }
    lines
}
