//! Retained sizes: the bytes that would be freed with a set of objects.
//!
//! One search answers for many sets. Each node has a word with a bit for each set, which says that the roots reach the
//! node without passing through that set. This takes four bytes for each object, where dominators would take forty.

use super::objects::{Node, NodeSet, Objects};
use crate::object::WordMap;

pub const SETS_PER_SEARCH: usize = 31;
/// The bit that no set has.
const REACHED: u32 = 1 << SETS_PER_SEARCH;

pub enum Set<'nodes> {
    /// All objects of the kind with this number.
    Kind(usize),
    Nodes(&'nodes [Node]),
}

pub fn retained_sizes(objects: &impl Objects, sets: &[Set]) -> Vec<usize> {
    sets.chunks(SETS_PER_SEARCH).flat_map(|sets| search(objects, sets)).collect()
}

/// Which sets each node is in.
struct Membership {
    by_kind: Vec<u32>,
    listed: NodeSet,
    by_node: WordMap<Node, u32>,
}

impl Membership {
    fn new(limit: usize, sets: &[Set]) -> Membership {
        let mut all = Membership { by_kind: Vec::new(), listed: NodeSet::new(limit), by_node: WordMap::default() };
        for (index, set) in sets.iter().enumerate() {
            match *set {
                Set::Kind(kind) => {
                    all.by_kind.resize(all.by_kind.len().max(kind + 1), 0);
                    all.by_kind[kind] |= 1 << index;
                }
                Set::Nodes(nodes) => {
                    for &node in nodes {
                        all.listed.insert(node);
                        *all.by_node.entry(node).or_default() |= 1 << index;
                    }
                }
            }
        }
        all
    }

    fn of(&self, objects: &impl Objects, node: Node) -> u32 {
        let listed = if self.listed.contains(node) { self.by_node[&node] } else { 0 };
        listed | self.by_kind.get(objects.kind_number(node)).unwrap_or(&0)
    }
}

/// A node is visited again whenever it gains a bit. Taking those with the most bits first makes that rare.
struct Frontier {
    words: Vec<u32>,
    is_waiting: NodeSet,
    /// By how many bits they had when they were added.
    waiting: [Vec<Node>; u32::BITS as usize],
    /// A bit for each of those lists that has a node.
    occupied: u32,
}

impl Frontier {
    fn reach(&mut self, node: Node, bits: u32) {
        let word = &mut self.words[node as usize];
        if bits & !*word == 0 {
            return;
        }
        *word |= bits;
        if self.is_waiting.insert(node) {
            let list = word.count_ones() - 1;
            self.waiting[list as usize].push(node);
            self.occupied |= 1 << list;
        }
    }

    fn take(&mut self) -> Option<Node> {
        let index = self.occupied.checked_ilog2()?;
        let list = &mut self.waiting[index as usize];
        let node = list.pop()?;
        if list.is_empty() {
            self.occupied &= !(1 << index);
            list.shrink_to(1024);
        }
        self.is_waiting.remove(node);
        Some(node)
    }
}

fn search(objects: &impl Objects, sets: &[Set]) -> Vec<usize> {
    let limit = objects.limit();
    let membership = Membership::new(limit, sets);
    let mut frontier =
        Frontier { words: vec![0; limit], is_waiting: NodeSet::new(limit), waiting: Default::default(), occupied: 0 };
    objects.roots().iter().for_each(|root| frontier.reach(root.0, u32::MAX));
    while let Some(node) = frontier.take() {
        let bits = frontier.words[node as usize] & !membership.of(objects, node);
        objects.each_reference(node, |next| frontier.reach(next, bits));
    }

    let mut bytes_by_word = WordMap::<u32, usize>::default();
    for (node, word) in (0..).zip(frontier.words).filter(|(_, word)| word & REACHED != 0) {
        *bytes_by_word.entry(word & !membership.of(objects, node)).or_default() += objects.size(node);
    }
    let lost_with =
        |set: usize| bytes_by_word.iter().filter(|entry| entry.0 & 1 << set == 0).map(|entry| entry.1).sum();
    (0..sets.len()).map(lost_with).collect()
}
