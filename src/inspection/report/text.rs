//! A report as short tables for a terminal.

use super::holders::Holder;
use super::{Earlier, Report, Tally};
use crate::inspection::table::{Table, grouped, printable, signed, size};

pub const HEADING: &str = "Heap report of ";
const HOLDERS: usize = 8;
const ROWS: usize = 10;
const FRAMES: usize = 6;
const VARIABLES: usize = 3;

pub fn write(report: &Report, earlier: &Earlier) -> String {
    let total = report.total();
    let title = format!("{HEADING}{}, {}", report.title, report.occasion);
    let amount = format!("{} in {} objects", size(total.bytes), grouped(total.count));
    let mut parts = vec![lines([title, amount].into_iter().chain(report.notes.iter().cloned()))];
    if let Some(last) = earlier.last() {
        let change = signed(total.bytes as i64 - last.total().bytes as i64, size);
        let heading = lines([format!("Growth since {}: {change}", last.label)]);
        parts.push(heading + &growth(&report.holders(|study| &study.growth), earlier));
    }
    parts.push(holder_table(vec!["Size".into(), "Share".into()], &report.holders(|study| &study.holders), |holder| {
        vec![size(holder.bytes()), format!("{}%", holder.bytes() * 100 / total.bytes.max(1))]
    }));
    for of_sites in [false, true] {
        parts.extend(tally_table(&report.tallies(of_sites, earlier), !earlier.is_empty()));
    }
    if report.is_emergency && !report.running.is_empty() {
        parts.push(running(report));
    }
    parts.join("\n")
}

fn lines(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| printable(&line) + "\n").collect()
}

fn growth(holders: &[Holder], earlier: &Earlier) -> String {
    if holders.is_empty() {
        return "  No holder has grown.\n".into();
    }
    let mut headings = vec!["Growth".to_owned()];
    headings.extend(earlier.iter().map(|report| printable(&report.label)));
    headings.push("Now".into());
    holder_table(headings, holders, |holder| {
        let sizes = holder.sizes.iter().map(|&bytes| size(bytes.max(0) as usize));
        [signed(holder.weight(), size)].into_iter().chain(sizes).collect()
    })
}

/// Under each path is what is there.
fn holder_table(headings: Vec<String>, holders: &[Holder], figures: impl Fn(&Holder) -> Vec<String>) -> String {
    let blanks = vec![String::new(); headings.len()];
    let mut table = Table::with_headings(headings, ["Holder"]);
    for holder in holders.iter().take(HOLDERS) {
        let mut about = format!("  {}", holder.object);
        if let Some(site) = &holder.site {
            about += &format!(" from {site}");
        }
        if !holder.contents.is_empty() {
            about += &format!(", holding {}", holder.contents.join(" > "));
        }
        if let Some(shared) = holder.notable_sharing() {
            let other =
                holder.other_path.as_ref().map_or("elsewhere".into(), |path| format!("by {}", path.join(" > ")));
            about += &format!("; {} is also held {other}", size(shared));
        }
        table.add(figures(holder), [holder.path.join(" > ")]);
        table.add(blanks.clone(), [about]);
    }
    table.to_string()
}

fn tally_table(tallies: &[Tally], has_growth: bool) -> Option<String> {
    let of_sites = tallies.first()?.subject.site.is_some();
    let figures = |[growth, added, retained, bytes, count]: [String; 5]| -> Vec<String> {
        let growth = [growth, added].into_iter().filter(|_| has_growth);
        growth.chain((!of_sites).then_some(retained)).chain([bytes, count]).collect()
    };
    let headings = figures(["Growth", "Added", "Retained", "Own size", "Count"].map(String::from));
    let mut table = Table::with_headings(headings, [if of_sites { "Made at" } else { "Class" }]);
    for Tally { subject, totals, retained, added_count, added_bytes } in tallies.iter().take(ROWS) {
        let name = subject.site.as_ref().map_or(subject.class.clone(), |site| format!("{site} ({})", subject.class));
        let (growth, added) = (signed(*added_bytes, size), signed(*added_count, grouped));
        let retained = retained.map_or("-".into(), size);
        table.add(figures([growth, added, retained, size(totals.bytes), grouped(totals.count)]), [name]);
    }
    Some(table.to_string())
}

fn running(report: &Report) -> String {
    let mut all = vec!["Running".into()];
    for frame in report.running.iter().take(FRAMES) {
        all.push(format!("  {}", frame.place));
        for variable in frame.variables.iter().take(VARIABLES) {
            let holds = variable.bytes.map_or(String::new(), |bytes| format!(" ({})", size(bytes)));
            all.push(format!("    {} = {}{holds}", variable.name, variable.value));
        }
    }
    lines(all)
}
