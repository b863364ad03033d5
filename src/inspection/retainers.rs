//! The dominator tree: under each object is what would be freed with it.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::census::{Group, own_size};
use super::dominators::{Edges, dominators};
use super::graph::{Search, each_reference};
use crate::eval::prelude::*;

/// An object stands apart from its siblings of the same class if it has one part in this many of their owner's size.
const NOTABLE_SHARE: usize = 20;

#[derive(Default)]
pub struct Totals {
    pub count: usize,
    pub bytes: usize,
    pub retained: usize,
    /// How many of the group are on the way down to the node being visited.
    above: usize,
}

/// Objects of one class at one place in the tree.
#[derive(Default)]
pub struct Branch {
    pub count: usize,
    pub retained: usize,
    /// The node that retains most.
    pub largest: u32,
    /// The nearest nodes below these that Ruby code can see.
    below: Vec<u32>,
}

/// Node 0 stands for the roots, and node `n` is the search's object `n - 1`.
pub struct Tree {
    pub search: Search,
    children: Edges,
    retained: Vec<usize>,
}

impl Tree {
    pub fn of_heap(vm: &Vm) -> Tree {
        let mut search = Search::from_roots(vm, None, None);
        let (count, indexes) = (search.objects.len() + 1, std::mem::take(&mut search.indexes));
        let node_of = move |object| indexes.get(&object).map(|index| index + 1);
        let edges = Edges::new(count, |node, targets| match node.checked_sub(1) {
            None => targets.extend(search.roots.iter().filter_map(|root| node_of(root.1))),
            Some(index) => {
                each_reference(vm, search.objects[index as usize].0, |object| targets.extend(node_of(object)))
            }
        });
        drop(node_of);
        let mut retained: Vec<_> =
            [0].into_iter().chain(search.objects.iter().map(|entry| own_size(vm, entry.0))).collect();
        let mut parents = vec![0; count];
        for (node, dominator) in dominators(&edges).into_iter().rev() {
            retained[dominator as usize] += retained[node as usize];
            parents[node as usize] = dominator;
        }
        drop(edges);
        let upward = |node: u32, targets: &mut Vec<u32>| targets.extend((node > 0).then(|| parents[node as usize]));
        Tree { search, children: Edges::new(count, upward).reversed(), retained }
    }

    pub fn total(&self) -> usize {
        self.retained[0]
    }

    /// Of any node but 0.
    pub fn object(&self, node: u32) -> Value {
        self.search.objects[node as usize - 1].0
    }

    /// An instance that another of its class retains is not counted twice.
    pub fn classes(&self, vm: &Vm) -> HashMap<Group, Totals> {
        let mut groups = HashMap::<Group, Totals>::new();
        let entering = |node: u32| self.children.from(node).iter().map(|&child| (child, true));
        let mut waiting: Vec<_> = entering(0).collect();
        while let Some((node, is_entering)) = waiting.pop() {
            let totals = groups.entry(Group::of(vm, self.object(node))).or_default();
            if !is_entering {
                totals.above -= 1;
                continue;
            }
            totals.count += 1;
            totals.bytes += own_size(vm, self.object(node));
            totals.retained += if totals.above == 0 { self.retained[node as usize] } else { 0 };
            totals.above += 1;
            waiting.push((node, false));
            waiting.extend(entering(node));
        }
        groups
    }

    /// The branch that stands for the roots.
    pub fn trunk(&self) -> Branch {
        let mut trunk = Branch { count: 1, retained: self.total(), ..Branch::default() };
        self.gather(&mut trunk, 0, |_| false);
        trunk
    }

    /// What `parent` retains, the largest first. A list or a tree of objects of one class is one branch.
    pub fn branches(&self, vm: &Vm, parent: Branch) -> Vec<Branch> {
        let mut branches = HashMap::<(Group, Option<u32>), Branch>::new();
        for node in parent.below {
            let (object, retained) = (self.object(node), self.retained[node as usize]);
            let group = Group::of(vm, object);
            let stands_apart = parent.count == 1 && retained * NOTABLE_SHARE >= parent.retained;
            let branch = branches.entry((group, stands_apart.then_some(node))).or_default();
            if branch.count == 0 || self.rank(node) > self.rank(branch.largest) {
                branch.largest = node;
            }
            branch.count += 1;
            branch.retained += retained;
            let links = !object.is::<RArray>() && !object.is::<RHash>() && !object.is::<Class>();
            self.gather(branch, node, |inner| links && Group::of(vm, inner) == group);
        }
        let mut branches: Vec<_> = branches.into_values().collect();
        branches.sort_by_key(|branch| (Reverse(branch.retained), branch.largest));
        branches
    }

    /// Of two that retain as much, the one that was found first is the better example.
    fn rank(&self, node: u32) -> (usize, Reverse<u32>) {
        (self.retained[node as usize], Reverse(node))
    }

    /// Adds what is under `node` to `branch`, looking through internal objects and those that `belong` in it.
    fn gather(&self, branch: &mut Branch, node: u32, belongs: impl Fn(Value) -> bool) {
        let mut waiting = self.children.from(node).to_vec();
        while let Some(node) = waiting.pop() {
            let object = self.object(node);
            if object.is_internal() || belongs(object) {
                branch.count += usize::from(!object.is_internal());
                waiting.extend(self.children.from(node));
            } else {
                branch.below.push(node);
            }
        }
    }
}
