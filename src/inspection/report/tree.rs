//! The holding tree: each object is under its holder on the best path from a root, so it is counted exactly once.
//!
//! It takes eight bytes for each object, and stores no edges. Each walk reads them from the heap again.

use std::collections::HashMap;

use super::objects::{Node, NodeSet, Objects, Rank, Role, is_position};
use crate::inspection::table::grouped;

/// Naming a step takes memory, so those of a path after this many are only counted.
const LONGEST_CHAIN: usize = 10_000;
const UNREACHED: u32 = 0;
const ROOT: u32 = 1;
/// Any other entry of `holders` is a node plus this.
const FIRST_NODE: u32 = 2;

/// The figures of some objects.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub count: usize,
    pub bytes: usize,
}

impl Totals {
    pub fn add(&mut self, other: Totals) {
        self.count += other.count;
        self.bytes += other.bytes;
    }
}

#[derive(Clone, Copy, Default)]
pub struct KindTotals {
    pub own: Totals,
    /// The bytes of its instances and of all that is under them, which is the most that they can retain.
    pub held: usize,
    /// Whether one of them is on the way down to the node being visited.
    is_above: bool,
}

pub struct Tree<'heap, O> {
    pub objects: &'heap O,
    holders: Vec<u32>,
    /// The size of each node and of all under it, in units of `1 << unit_bits` bytes, which is 1 up to 2 GB.
    held: Vec<u32>,
    unit_bits: u32,
    /// The nodes at the top, each with the index of the root that names it.
    pub tops: Vec<Node>,
    root_indexes: HashMap<Node, usize>,
    pub total: Totals,
    /// By the kinds' numbers.
    pub kinds: Vec<KindTotals>,
    /// By the numbers of the site and of the kind.
    pub sites: HashMap<(usize, usize), Totals>,
}

impl<'heap, O: Objects> Tree<'heap, O> {
    pub fn of(objects: &'heap O) -> Tree<'heap, O> {
        let mut tree = Tree {
            objects,
            holders: vec![UNREACHED; objects.limit()],
            held: Vec::new(),
            unit_bits: 0,
            tops: Vec::new(),
            root_indexes: HashMap::new(),
            total: Totals::default(),
            kinds: Vec::new(),
            sites: HashMap::new(),
        };
        tree.find_holders();
        tree.unit_bits = (usize::BITS - tree.total.bytes.leading_zeros()).saturating_sub(31);
        tree.held = vec![0; objects.limit()];
        for top in tree.tops.clone() {
            tree.weigh(top);
        }
        tree
    }

    /// A breadth-first search for each rank in turn.
    fn find_holders(&mut self) {
        let objects = self.objects;
        let mut postponed: [Vec<Node>; Rank::COUNT] = Default::default();
        for stage in 0..Rank::COUNT {
            let mut level = std::mem::take(&mut postponed[stage]);
            for (index, &(node, rank)) in objects.roots().iter().enumerate() {
                if rank as usize == stage && self.holders[node as usize] == UNREACHED {
                    self.holders[node as usize] = ROOT;
                    self.tops.push(node);
                    self.root_indexes.insert(node, index);
                    level.push(node);
                }
            }
            while !level.is_empty() {
                for node in std::mem::take(&mut level) {
                    let rank = objects.rank(node) as usize;
                    if rank > stage {
                        postponed[rank].push(node);
                        continue;
                    }
                    self.count(node);
                    objects.each_reference(node, |next| {
                        if self.holders[next as usize] == UNREACHED {
                            self.holders[next as usize] = node + FIRST_NODE;
                            level.push(next);
                        }
                    });
                }
            }
        }
    }

    fn count(&mut self, node: Node) {
        let (kind, own) = (self.objects.kind_number(node), Totals { count: 1, bytes: self.objects.size(node) });
        if kind >= self.kinds.len() {
            self.kinds.resize(kind + 1, KindTotals::default());
        }
        self.total.add(own);
        self.kinds[kind].own.add(own);
        if let Some(site) = self.objects.site_number(node) {
            self.sites.entry((site, kind)).or_default().add(own);
        }
    }

    /// Fills in `held` under `top`, depth first. The way back up is in `holders`, so a long list needs no stack.
    fn weigh(&mut self, top: Node) {
        let objects = self.objects;
        let mut waiting = vec![top];
        let mut latest = None;
        // The highest node of each kind on the way down to `latest`.
        let mut firsts: Vec<(Node, usize)> = Vec::new();
        loop {
            let next = waiting.pop();
            let goal = next.and_then(|next| self.holder(next));
            while let Some(finished) = latest.filter(|_| latest != goal) {
                if let Some((_, kind)) = firsts.pop_if(|first| first.0 == finished) {
                    self.kinds[kind].is_above = false;
                    self.kinds[kind].held += self.held(finished);
                }
                latest = self.holder(finished);
                if let Some(holder) = latest {
                    self.held[holder as usize] =
                        self.held[holder as usize].saturating_add(self.held[finished as usize]);
                }
            }
            let Some(node) = next else { return };
            latest = next;
            let kind = objects.kind_number(node);
            if !std::mem::replace(&mut self.kinds[kind].is_above, true) {
                firsts.push((node, kind));
            }
            self.held[node as usize] = objects.size(node).div_ceil(1 << self.unit_bits) as u32;
            objects.each_reference(node, |child| {
                // A node that waits is marked, since its holder may refer to it many times.
                if self.holders[child as usize] == node + FIRST_NODE && self.held[child as usize] == 0 {
                    self.held[child as usize] = 1;
                    waiting.push(child);
                }
            });
        }
    }

    /// Of the objects that are not under `heads`, the one that refers to most of what is.
    pub fn other_holder(&self, heads: &[Node]) -> Option<Node> {
        let (objects, mut under) = (self.objects, NodeSet::new(self.holders.len()));
        let mut waiting = heads.to_vec();
        while let Some(node) = waiting.pop() {
            objects.each_reference(node, |child| {
                if self.holder(child) == Some(node) && under.insert(child) {
                    waiting.push(child);
                }
            });
        }
        let mut is_head = NodeSet::new(self.holders.len());
        heads.iter().for_each(|&head| _ = is_head.insert(head));
        let is_outside =
            |&node: &Node| self.holders[node as usize] != UNREACHED && !under.contains(node) && !is_head.contains(node);
        let weighed = (0..self.holders.len() as Node).filter(is_outside).map(|node| {
            let mut bytes: usize = 0;
            objects.each_reference(node, |next| {
                bytes = bytes.saturating_add(if under.contains(next) { self.held(next) } else { 0 });
            });
            (bytes, node)
        });
        weighed.filter(|&(bytes, _)| bytes > 0).max().map(|(_, node)| node)
    }

    /// None at the top.
    pub fn holder(&self, node: Node) -> Option<Node> {
        self.holders[node as usize].checked_sub(FIRST_NODE)
    }

    /// The bytes of `node` and of all under it.
    pub fn held(&self, node: Node) -> usize {
        (self.held[node as usize] as usize) << self.unit_bits
    }

    /// The index of the root that names `node`, if it is at the top.
    pub fn root_index(&self, node: Node) -> Option<usize> {
        self.root_indexes.get(&node).copied()
    }

    pub fn path(&self, node: Node) -> Vec<String> {
        let upward = || std::iter::successors(Some(node), |&node| self.holder(node));
        let left_out = upward().count().saturating_sub(LONGEST_CHAIN);
        let mut chain: Vec<Node> = upward().skip(left_out).collect();
        chain.reverse();
        let mut steps = self.objects.path(self.root_indexes[&chain[0]], &chain);
        steps.extend((left_out > 0).then(|| format!("({} more steps)", grouped(left_out))));
        steps
    }

    /// The name of the root or the reference that holds `node`, unless that is only a position in a collection.
    pub fn name(&self, node: Node) -> Option<String> {
        let mut chain = vec![node];
        let mut lowest = node;
        while let Some(holder) = self.holder(lowest) {
            chain.push(holder);
            lowest = holder;
            if self.objects.role(holder) != Role::Internal {
                break;
            }
        }
        if chain.len() == 1 {
            return self.path(node).pop();
        }
        chain.reverse();
        let step = self.objects.is_record(lowest).then(|| self.objects.step(&chain))?;
        (!is_position(&step)).then_some(step)
    }
}
