//! The holding tree in outline: the objects of one class at one place are one branch.
//!
//! A branch is known by its name and its class, never by an address, so two outlines can be compared.

use std::cmp::Reverse;

use super::objects::{Kind, Node, NodeSet, Objects, Role};
use super::tree::Tree;
use crate::object::WordMap;

/// What has less than one part in this many of the heap is not shown apart from its holder.
const SMALLEST_SHARE: usize = 2000;
/// Smaller classes stay together, so that it shows when their number grows.
const LARGE_MODULE_BYTES: usize = 32 << 10;
const LEVELS: usize = 32;
/// A branch with more heads than this forgets which they are.
const MOST_HEADS: usize = 1024;

pub struct Branch {
    pub kind: Kind,
    /// The variable or the key that holds its example.
    pub name: Option<String>,
    /// Whether it has only the objects that are held under that name, rather than the rest of their class.
    pub is_apart: bool,
    /// How many objects the branch above holds directly.
    pub head_count: usize,
    /// Those, and the objects of the same class that hang from them, as in a list or a tree.
    pub count: usize,
    /// With all that they hold.
    pub bytes: usize,
    pub heads: Vec<Node>,
    /// Its largest head. Of many small classes that would be one of Ruby's own, so then it is the middle one.
    pub example: Node,
    pub largest_bytes: usize,
    /// What there is to say about the example.
    pub remark: Option<String>,
    /// The largest first.
    pub branches: Vec<Branch>,
}

impl Branch {
    /// Its largest branch, the largest of that one's, and so on.
    pub fn heaviest_below(&self) -> impl Iterator<Item = &Branch> {
        std::iter::successors(self.branches.first(), |branch| branch.branches.first())
    }

    /// Its name, if that is likely to stand for all its heads, which `holder_count` objects hold.
    pub fn name_among(&self, holder_count: usize) -> Option<&String> {
        self.name.as_ref().filter(|_| self.is_apart || self.head_count <= holder_count + holder_count / 8)
    }

    /// The branches of `earlier` that stand for the same objects as `inner`, which is one of this one's.
    pub fn counterparts<'old>(&self, inner: &Branch, earlier: &[&'old Branch]) -> Vec<&'old Branch> {
        let is_same = |one: &Branch, other: &Branch| {
            one.is_apart && other.is_apart && one.name == other.name && one.kind.name == other.kind.name
        };
        let is_counterpart = |old: &&Branch| {
            if inner.is_apart {
                return is_same(inner, old);
            }
            old.kind.name == inner.kind.name && !self.branches.iter().any(|sibling| is_same(sibling, old))
        };
        earlier.iter().flat_map(|old| &old.branches).filter(is_counterpart).collect()
    }
}

/// The branch that stands for the roots.
pub fn outline<O: Objects>(tree: &Tree<O>) -> Branch {
    let seen = NodeSet::new(tree.objects.limit());
    let mut outliner = Outliner { tree, seen, least_bytes: least_bytes(tree.total.bytes) };
    let mut groups = Groups::default();
    tree.tops.iter().for_each(|&top| outliner.sort_into(&mut groups, top));
    Branch {
        kind: Kind { name: "all".into(), role: Role::Internal },
        name: None,
        is_apart: true,
        head_count: 1,
        count: 1,
        bytes: tree.total.bytes,
        heads: Vec::new(),
        example: 0,
        largest_bytes: tree.total.bytes,
        remark: None,
        branches: outliner.branches(groups, 1),
    }
}

/// The size of the smallest branch.
pub fn least_bytes(heap_bytes: usize) -> usize {
    (heap_bytes / SMALLEST_SHARE).max(1024)
}

/// By the number of the kind, and the name if they are apart.
type Groups = WordMap<(usize, Option<String>), Group>;

#[derive(Default)]
struct Group {
    heads: Vec<Node>,
    bytes: usize,
}

struct Outliner<'tree, O> {
    tree: &'tree Tree<'tree, O>,
    seen: NodeSet,
    least_bytes: usize,
}

impl<O: Objects> Outliner<'_, O> {
    fn is_top_module(&self, node: Node) -> bool {
        self.tree.holder(node).is_none() && self.tree.objects.role(node) == Role::Module
    }

    /// Finding a name is slow, so only the few large objects are asked for theirs.
    fn sort_into(&self, groups: &mut Groups, node: Node) {
        let bytes = self.tree.held(node);
        let is_large = bytes >= self.least_bytes && (bytes >= LARGE_MODULE_BYTES || !self.is_top_module(node));
        let name = if is_large { self.tree.name(node) } else { None };
        let group = groups.entry((self.tree.objects.kind_number(node), name)).or_default();
        group.heads.push(node);
        group.bytes += bytes;
    }

    fn branches(&mut self, mut groups: Groups, level: usize) -> Vec<Branch> {
        groups.retain(|_, group| group.bytes >= self.least_bytes && level <= LEVELS);
        let mut branches: Vec<Branch> =
            groups.into_iter().map(|((kind, name), group)| self.branch(kind, name, group, level)).collect();
        branches.sort_by_key(|branch| (Reverse(branch.bytes), branch.example));
        branches
    }

    fn branch(&mut self, kind: usize, name: Option<String>, Group { mut heads, bytes }: Group, level: usize) -> Branch {
        let (tree, objects) = (self.tree, self.tree.objects);
        let largest = heads.iter().copied().min_by_key(|&head| Reverse(tree.held(head))).unwrap_or(0);
        let example = if self.is_top_module(largest) { heads[heads.len() / 2] } else { largest };
        let is_linked = objects.role(largest) == Role::Plain;
        let (head_count, mut count) = (heads.len(), heads.len());
        let (mut groups, mut waiting) = (Groups::default(), Vec::new());
        for &head in &heads {
            waiting.push(head);
            while let Some(node) = waiting.pop() {
                objects.each_reference(node, |child| {
                    if tree.holder(child) != Some(node) || !self.seen.insert(child) {
                        return;
                    }
                    if objects.role(child) == Role::Internal {
                        waiting.push(child);
                    } else if is_linked && objects.kind_number(child) == kind {
                        count += 1;
                        waiting.push(child);
                    } else {
                        self.sort_into(&mut groups, child);
                    }
                });
            }
        }
        drop(waiting);
        if head_count > MOST_HEADS {
            heads = Vec::new();
        }
        Branch {
            kind: objects.kind(kind),
            is_apart: name.is_some(),
            name: name.or_else(|| tree.name(example)),
            head_count,
            count,
            bytes,
            heads,
            example,
            largest_bytes: tree.held(largest),
            remark: objects.remark(example),
            branches: self.branches(groups, level + 1),
        }
    }
}
