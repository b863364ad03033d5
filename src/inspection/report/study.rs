//! All that a report says of one heap. It is plain data, which outlasts the heap and can leave its thread.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::branches::{Branch, outline};
use super::holders::{self, Holder};
use super::objects::{Objects, Role};
use super::retained::{SETS_PER_SEARCH, Set, retained_sizes};
use super::tree::{Totals, Tree};

/// A heap this small is quick to search, so more of its classes get a retained size.
const FEW_OBJECTS: usize = 1_000_000;

/// Finding a row's other holder takes a walk through the heap. So it is done only for this many rows of each table, and
/// for one that hasn't grown only if it has one part in `EXPLAINED_SHARE` of the heap.
const EXPLAINED_ROWS: usize = 3;
const EXPLAINED_SHARE: usize = 20;

/// The objects of a class, or those of them that one line made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Subject {
    pub class: String,
    pub site: Option<String>,
}

pub struct Study {
    pub total: Totals,
    pub outline: Branch,
    pub holders: Vec<Holder>,
    pub growth: Vec<Holder>,
    pub totals: HashMap<Subject, Totals>,
    /// By the name of the class.
    pub retained: HashMap<String, usize>,
}

impl Study {
    /// `earlier` has the same heap's outline at each earlier report, if it existed then.
    pub fn of<O: Objects>(tree: Tree<O>, earlier: &[Option<&Branch>]) -> Study {
        let (objects, outline) = (tree.objects, outline(&tree));
        let mut study = Study {
            total: tree.total,
            holders: holders::find(&tree, &outline, &[]),
            growth: if earlier.is_empty() { Vec::new() } else { holders::find(&tree, &outline, earlier) },
            outline,
            totals: HashMap::new(),
            retained: HashMap::new(),
        };
        let mut kinds: Vec<_> = tree.kinds.iter().copied().enumerate().filter(|kind| kind.1.own.count > 0).collect();
        let of_sites = tree.sites.iter().map(|(&(site, kind), &totals)| (kind, Some(objects.site(site)), totals));
        for (kind, site, totals) in kinds.iter().map(|(kind, totals)| (*kind, None, totals.own)).chain(of_sites) {
            study.totals.entry(Subject { class: objects.kind(kind).name, site }).or_default().add(totals);
        }
        drop(tree);

        // Modules and the interpreter's objects are on the way to nearly everything, which tells nothing.
        kinds.retain(|kind| !matches!(objects.kind(kind.0).role, Role::Internal | Role::Module));
        kinds.sort_by_key(|kind| Reverse(kind.1.held));
        study.find_retained_sizes(objects, kinds.into_iter().map(|kind| kind.0).collect());
        study.find_other_holders(objects);
        study
    }

    /// The tree is made again, since keeping it through the searches for retained sizes would take more memory.
    fn find_other_holders(&mut self, objects: &impl Objects) {
        let least_bytes = self.total.bytes / EXPLAINED_SHARE;
        let large = self.holders.iter_mut().take(EXPLAINED_ROWS).filter(|holder| holder.bytes() > least_bytes);
        let mut tree = None;
        for holder in large.chain(self.growth.iter_mut().take(EXPLAINED_ROWS)) {
            if holder.notable_sharing().is_some() {
                let tree = tree.get_or_insert_with(|| Tree::of(objects));
                holder.other_path = tree.other_holder(&holder.heads).map(|node| tree.path(node));
            }
        }
    }

    /// For the holders, and for as many of `kinds` as the searches have room for.
    fn find_retained_sizes(&mut self, objects: &impl Objects, mut kinds: Vec<usize>) {
        let mut holders: Vec<&mut Holder> = self.holders.iter_mut().chain(&mut self.growth).collect();
        holders.retain(|holder| !holder.heads.is_empty());
        let searches = if self.total.count < FEW_OBJECTS { 4 } else { 2 };
        kinds.truncate(searches * SETS_PER_SEARCH - holders.len());

        let mut sets: Vec<Set> = kinds.iter().map(|&kind| Set::Kind(kind)).collect();
        sets.extend(holders.iter().map(|holder| Set::Nodes(&holder.heads)));
        let sizes = retained_sizes(objects, &sets);
        for (holder, &retained) in holders.into_iter().zip(&sizes[kinds.len()..]) {
            holder.shared_bytes = Some(holder.whole_bytes.saturating_sub(retained).min(holder.bytes()));
        }
        self.retained = kinds.into_iter().map(|kind| objects.kind(kind).name).zip(sizes).collect();
    }
}
