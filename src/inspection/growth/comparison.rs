//! What is new in one snapshot since another, and its holders.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::snapshot::{Amount, Key, Snapshot};
use crate::inspection::folder::WorkingFolder;
use crate::inspection::table::{Table, grouped, size};

const HOLDERS: usize = 5;
const ROWS_PER_HOLDER: usize = 3;
const ROWS: usize = 5;
/// The text leaves out what has less than one part in this many of the growth.
const SMALLEST_SHARE: usize = 200;

pub struct Growth<'snapshot> {
    pub class: &'snapshot str,
    pub site: Option<&'snapshot str>,
    /// Where they pile up: the start of `path`.
    pub holder: Vec<String>,
    pub path: Vec<String>,
    pub amount: Amount,
}

/// What `last` has that was first seen after `first` and no later than `second`, the largest first.
pub fn compare<'last>(first: &Snapshot, second: &Snapshot, last: &'last Snapshot) -> Vec<Growth<'last>> {
    let rows = last.rows.iter().filter(|((age, _), _)| first.number < *age && *age <= second.number);
    let rows: Vec<(Key, Amount)> = totals(rows.map(|((_, key), amount)| (*key, *amount)));
    let mut has_new_objects = vec![false; last.patterns.all.len()];
    for (key, amount) in &rows {
        has_new_objects[key.pattern as usize] |= amount.objects > 0;
    }
    let row = |(key, amount): (Key, Amount)| {
        // The first collection on the way that has gained members, or else the first new object.
        let new: Vec<u32> = (last.patterns.lineage(key.pattern).into_iter())
            .filter(|&pattern| has_new_objects[pattern as usize])
            .collect();
        let holder = new.iter().find(|&&pattern| last.patterns.fans_out(pattern)).or(new.first());
        Growth {
            class: &last.texts[key.class],
            site: key.site.map(|site| last.texts[site].as_str()),
            holder: last.patterns.steps(holder.copied().unwrap_or(key.pattern)),
            path: last.patterns.steps(key.pattern),
            amount,
        }
    };
    let mut rows: Vec<Growth> = rows.into_iter().filter(|row| row.1.bytes > 0).map(row).collect();
    join_containers_to_members(&mut rows);
    rows
}

/// A collection's own growth is a part of the cost of what it has gained.
fn join_containers_to_members(rows: &mut [Growth]) {
    let piles: IndexMap<Vec<String>, Vec<String>> = (rows.iter().rev())
        .filter_map(|row| {
            row.holder
                .split_last()
                .filter(|(last, _)| *last == "[*]")
                .map(|(_, rest)| (rest.to_vec(), row.holder.clone()))
        })
        .collect();
    for row in rows {
        if let Some(pile) = piles.get(&row.path).filter(|_| row.holder.last().is_none_or(|last| last != "[*]")) {
            row.holder = pile.clone();
        }
    }
}

/// The largest first.
fn totals<K: std::hash::Hash + Eq>(rows: impl Iterator<Item = (K, Amount)>) -> Vec<(K, Amount)> {
    let mut totals = IndexMap::<K, Amount>::new();
    rows.for_each(|(key, amount)| *totals.entry(key).or_default() += amount);
    totals.sort_by_key(|_, amount| Reverse(amount.bytes));
    totals.into_iter().collect()
}

pub fn describe(amount: Amount) -> String {
    format!(
        "{} in {} object{}",
        size(amount.bytes),
        grouped(amount.objects),
        if amount.objects == 1 { "" } else { "s" }
    )
}

/// `occasion` ends the first line.
pub fn text(rows: &[Growth], occasion: &str, folder: &WorkingFolder) -> String {
    let Some(&((), total)) = totals(rows.iter().map(|row| ((), row.amount))).first() else {
        return format!("Nothing {occasion}.\n");
    };
    let is_large = |amount: &Amount| amount.bytes >= total.bytes / SMALLEST_SHARE;
    let figures = |amount: Amount| [size(amount.bytes), grouped(amount.objects)];

    let mut holders = Table::new(["size", "objects"], ["holder"]);
    let by_holder = totals(rows.iter().map(|row| (&row.holder, row.amount)));
    for (holder, amount) in by_holder.into_iter().filter(|entry| is_large(&entry.1)).take(HOLDERS) {
        holders.add(figures(amount), [holder.join(" > ")]);
        for row in rows.iter().filter(|row| row.holder == *holder && is_large(&row.amount)).take(ROWS_PER_HOLDER) {
            holders.add(figures(row.amount), [format!("  {}", detail(row, folder))]);
        }
    }
    let mut tables = vec![holders];
    let by_class = totals(rows.iter().map(|row| (row.class, row.amount)));
    let is_traced = rows.iter().any(|row| row.site.is_some() && row.amount.objects > 0);
    let sites = rows.iter().map(|row| (row.site.map_or("(not traced)", |site| folder.shorten(site)), row.amount));
    let by_site = if is_traced { totals(sites) } else { Vec::new() };
    let advice =
        if is_traced || total.objects == 0 { "" } else { "\nTo see which lines made them, trace allocations.\n" };
    for (heading, groups) in [("class", by_class), ("made at", by_site)] {
        let mut table = Table::new(["size", "objects"], [heading]);
        let large = groups.into_iter().filter(|entry| is_large(&entry.1));
        large.take(ROWS).for_each(|(name, amount)| table.add(figures(amount), [name]));
        tables.push(table);
    }
    let tables: String = tables.iter().filter(|table| !table.is_empty()).map(|table| format!("\n{table}")).collect();
    format!("{} {occasion}.\n{tables}{advice}", describe(total))
}

/// Such as `String in captured request > .body, made at app.rb:12`.
fn detail(row: &Growth, folder: &WorkingFolder) -> String {
    let inner = row.path.strip_prefix(&row.holder[..]).filter(|inner| !inner.is_empty());
    let place = inner.map_or(String::new(), |inner| format!(" in {}", inner.join(" > ")));
    let remark = match row.amount.objects {
        0 => ", grown",
        _ if row.path.len() < row.holder.len() => " that holds them",
        _ => "",
    };
    let site = row.site.map_or(String::new(), |site| format!(", made at {}", folder.shorten(site)));
    format!("{}{place}{remark}{site}", row.class)
}
