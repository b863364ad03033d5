//! The rows that lead a report: the places where objects pile up.
//!
//! From the roots, it goes down each large branch until the next step would be from one object to many. That object is
//! a holder. To find what has grown, it does the same with the differences from earlier outlines.

use std::cmp::Reverse;

use super::branches::{Branch, least_bytes};
use super::objects::{Node, Objects, Role};
use super::tree::Tree;
use crate::inspection::table::{grouped, signed};

pub const MOST_HOLDERS: usize = 15;
/// A holder has at least one part in this many of the heap.
const SMALLEST_SHARE: usize = 200;
/// A class has a row of its own only if it has one part in this many of the heap, and this many bytes.
const LARGEST_CODE_SHARE: usize = 10;
const LARGE_CODE_BYTES: usize = 512 << 10;
/// Small classes have a row together only if there are also this many, which suggests that they are made at run time.
const MANY_CLASSES: usize = 1000;
/// This many times as many objects as hold them are a pile.
const PILE: usize = 8;
/// How many levels of what a holder holds are told.
const CONTENT_LEVELS: usize = 3;

#[derive(Clone, Default)]
pub struct Holder {
    /// To one of them, if there are several.
    pub path: Vec<String>,
    /// Such as `Array of 2,000` or `4 × Hash`.
    pub object: String,
    /// Such as `2,000 × Proc`, and then what those hold.
    pub contents: Vec<String>,
    /// Where the object was made, if that was traced.
    pub site: Option<String>,
    /// What it held at each earlier report and holds now, less what other rows account for.
    pub sizes: Vec<i64>,
    /// How much of what it holds would outlive it, if that is known.
    pub shared_bytes: Option<usize>,
    /// A path to something else that holds some of that.
    pub other_path: Option<Vec<String>>,
    pub heads: Vec<Node>,
    /// With what other rows account for.
    pub whole_bytes: usize,
}

impl Holder {
    pub fn bytes(&self) -> usize {
        self.sizes.last().map_or(0, |&bytes| bytes.max(0) as usize)
    }

    /// Its shared bytes, if they are enough to be worth a word.
    pub fn notable_sharing(&self) -> Option<usize> {
        self.shared_bytes.filter(|&shared| shared > self.bytes() / 4)
    }

    pub fn weight(&self) -> i64 {
        weight(&self.sizes)
    }
}

/// The latest growth, or the size if there is only one.
fn weight(sizes: &[i64]) -> i64 {
    match *sizes {
        [.., before, now] => now - before,
        _ => sizes.iter().sum(),
    }
}

/// A branch, and what stands for it in each earlier outline.
struct Place<'outline> {
    now: &'outline Branch,
    earlier: Vec<Vec<&'outline Branch>>,
}

impl<'outline> Place<'outline> {
    fn inner(&self) -> impl Iterator<Item = Place<'outline>> {
        self.now.branches.iter().map(|now| Place {
            now,
            earlier: self.earlier.iter().map(|earlier| self.now.counterparts(now, earlier)).collect(),
        })
    }

    fn history(&self, figure: fn(&Branch) -> usize) -> Vec<i64> {
        let earlier = self.earlier.iter().map(|branches| branches.iter().map(|branch| figure(branch) as i64).sum());
        earlier.chain([figure(self.now) as i64]).collect()
    }

    fn sizes(&self) -> Vec<i64> {
        self.history(|branch| branch.bytes)
    }

    /// Whether its objects are themselves what piles up, as the links of a list and the levels of a deep tree are.
    fn is_chain(&self) -> bool {
        let now = self.now;
        let heavy = now.heaviest_below().take_while(|branch| branch.bytes > now.bytes / 2);
        now.count >= PILE * now.head_count || heavy.filter(|branch| branch.kind.name == now.kind.name).count() >= PILE
    }

    /// Whether it is a holder in its own right, rather than some of what `above` objects have piled up.
    fn stands_alone(&self, above: usize) -> bool {
        let now = self.now;
        let holds_pile = now.heaviest_below().any(|branch| branch.count >= PILE * now.head_count);
        let is_no_more_than_before = !self.earlier.is_empty() && weight(&self.history(|branch| branch.head_count)) <= 0;
        now.head_count <= above
            || now.largest_bytes > now.bytes / 2
            || now.kind.role == Role::Worker && now.branches.first().is_some_and(|inner| inner.bytes > now.bytes / 2)
            || holds_pile && (now.head_count < PILE || is_no_more_than_before)
    }

    fn words(&self, above: usize) -> String {
        let Branch { kind, count, .. } = self.now;
        let added = weight(&self.history(|branch| branch.count));
        let amount = if self.earlier.is_empty() || added <= 0 { grouped(*count) } else { signed(added, grouped) };
        let objects = with_remark(format!("{amount} × {}", kind.name), self.now);
        match self.now.name_among(above) {
            Some(name) => format!("{name}: {objects}"),
            None => objects,
        }
    }
}

fn with_remark(objects: String, branch: &Branch) -> String {
    match &branch.remark {
        Some(remark) if branch.count == 1 => format!("{objects} ({remark})"),
        Some(remark) => format!("{objects} (one {remark})"),
        None => objects,
    }
}

/// The largest holders. With `earlier` outlines, of which a heap that is new has None, those that have grown most
/// since the last.
pub fn find<O: Objects>(tree: &Tree<O>, outline: &Branch, earlier: &[Option<&Branch>]) -> Vec<Holder> {
    let least = if earlier.is_empty() { outline.bytes / SMALLEST_SHARE } else { 2 * least_bytes(outline.bytes) };
    let mut finder = Finder { least_weight: least.max(1) as i64, found: Vec::new() };
    let roots = Place { now: outline, earlier: earlier.iter().map(|old| old.iter().copied().collect()).collect() };
    for place in roots.inner() {
        finder.visit(place, true);
    }
    finder.found.sort_by_key(|found| Reverse(weight(&found.sizes)));
    let most_code = (outline.bytes / LARGEST_CODE_SHARE).max(LARGE_CODE_BYTES) as i64;
    let is_code = |found: &Found| {
        let is_usual_crowd = (2..MANY_CLASSES).contains(&found.place.now.head_count);
        found.is_top_module && (is_usual_crowd || weight(&found.sizes) < most_code)
    };
    let (code, others): (Vec<Found>, Vec<Found>) = finder.found.into_iter().partition(is_code);
    let mut holders: Vec<Holder> = others.into_iter().take(MOST_HOLDERS).map(|found| found.into_holder(tree)).collect();
    holders.extend(code_row(&code));
    holders.sort_by_key(|holder| Reverse(holder.weight()));
    holders
}

/// One row for the classes and modules that hold little but their methods, which would otherwise crowd the table.
fn code_row(found: &[Found]) -> Option<Holder> {
    let bytes: i64 = found.iter().map(|found| weight(&found.sizes)).sum();
    let count: usize = found.iter().map(|found| found.place.now.count).sum();
    (bytes > 0).then(|| Holder {
        path: vec!["(code)".into()],
        object: format!("{} × Class or Module", grouped(count)),
        sizes: vec![bytes],
        ..Holder::default()
    })
}

struct Finder<'outline> {
    least_weight: i64,
    found: Vec<Found<'outline>>,
}

struct Found<'outline> {
    place: Place<'outline>,
    sizes: Vec<i64>,
    /// The heaviest of its branches that have no rows of their own.
    contents: Option<Place<'outline>>,
    /// Whether it is of classes or modules that are roots, in a search for sizes rather than growth.
    is_top_module: bool,
}

impl<'outline> Finder<'outline> {
    /// Answers the sizes that the rows from here down account for.
    fn visit(&mut self, place: Place<'outline>, is_top: bool) -> Vec<i64> {
        let is_pile = place.is_chain() || is_top && !place.stands_alone(1);
        let whole = place.sizes();
        let mut sizes = whole.clone();
        let mut contents: Option<Place> = None;
        for inner in place.inner() {
            if !is_pile && inner.stands_alone(place.now.count) {
                let told = self.visit(Place { now: inner.now, earlier: inner.earlier.clone() }, false);
                sizes.iter_mut().zip(&told).for_each(|(size, told)| *size -= told);
                if told.iter().any(|&told| told != 0) {
                    continue;
                }
            }
            if weight(&inner.sizes()) > contents.as_ref().map_or(0, |other| weight(&other.sizes())) {
                contents = Some(inner);
            }
        }
        let is_top_module = is_top && place.now.kind.role == Role::Module && place.earlier.is_empty();
        if weight(&sizes) < self.least_weight && !is_top_module {
            return whole.iter().zip(sizes).map(|(whole, untold)| whole - untold).collect();
        }
        self.found.push(Found { place, sizes, contents, is_top_module });
        whole
    }
}

impl Found<'_> {
    fn into_holder<O: Objects>(self, tree: &Tree<O>) -> Holder {
        let (objects, now) = (tree.objects, self.place.now);
        let (mut contents, mut above, mut next) = (Vec::new(), now.count, self.contents);
        while let Some(place) = next.filter(|place| weight(&place.sizes()) >= weight(&self.sizes) / 4) {
            contents.push(place.words(above));
            above = place.now.count;
            next = place.inner().max_by_key(|inner| weight(&inner.sizes())).filter(|_| contents.len() < CONTENT_LEVELS);
        }
        let object = match now.count {
            1 => objects.describe(now.example),
            count if now.head_count == 1 => format!("{} × {}, linked together", grouped(count), now.kind.name),
            count => format!("{} × {} like this", grouped(count), now.kind.name),
        };
        Holder {
            path: tree.path(now.example),
            object: with_remark(object, now),
            contents,
            site: objects.site_number(now.example).map(|site| objects.site(site)),
            sizes: self.sizes,
            shared_bytes: None,
            other_path: None,
            heads: now.heads.clone(),
            whole_bytes: now.bytes,
        }
    }
}
