//! Dominators, by the Semi-NCA algorithm. A node's dominators are on every path to it from node 0.

const NONE: u32 = u32::MAX;

/// The edges out of each node, packed.
pub struct Edges {
    /// Those of node `n` are `targets[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    targets: Vec<u32>,
}

impl Edges {
    /// `list` appends the targets of one node.
    pub fn new(count: usize, mut list: impl FnMut(u32, &mut Vec<u32>)) -> Edges {
        let mut edges = Edges { starts: vec![0], targets: Vec::new() };
        for node in 0..count as u32 {
            list(node, &mut edges.targets);
            edges.starts.push(edges.targets.len());
        }
        edges
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn from(&self, node: u32) -> &[u32] {
        &self.targets[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub fn reversed(&self) -> Edges {
        let mut starts = vec![0; self.starts.len()];
        self.targets.iter().for_each(|&target| starts[target as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut targets = vec![0; self.targets.len()];
        for node in 0..self.count() as u32 {
            for &target in self.from(node) {
                starts[target as usize] -= 1;
                targets[starts[target as usize]] = node;
            }
        }
        Edges { starts, targets }
    }
}

/// Each node that node 0 reaches and its immediate dominator, which comes earlier in the list. Node 0 is left out.
pub fn dominators(edges: &Edges) -> Vec<(u32, u32)> {
    // From here on, a node is known by its place in depth-first order.
    let (mut nodes, mut parents, mut places) = (Vec::new(), Vec::new(), vec![NONE; edges.count()]);
    let mut waiting = vec![(0, 0)];
    while let Some((node, parent)) = waiting.pop() {
        if places[node as usize] == NONE {
            let place = nodes.len() as u32;
            places[node as usize] = place;
            nodes.push(node);
            parents.push(parent);
            waiting.extend(
                edges.from(node).iter().filter(|&&next| places[next as usize] == NONE).map(|&next| (next, place)),
            );
        }
    }

    let predecessors = edges.reversed();
    let mut forest = Forest { ancestors: parents.clone(), least: (0..nodes.len() as u32).collect(), path: Vec::new() };
    let mut semidominators = parents.clone();
    for place in (1..nodes.len()).rev() {
        let sources = predecessors.from(nodes[place]).iter().map(|&source| places[source as usize]);
        let least =
            sources.filter(|&source| source != NONE).map(|source| forest.least_above(source, place as u32)).min();
        semidominators[place] = least.unwrap_or(0);
        forest.least[place] = semidominators[place];
    }

    let mut immediate = parents;
    for place in 1..nodes.len() {
        while immediate[place] > semidominators[place] {
            immediate[place] = immediate[immediate[place] as usize];
        }
    }
    (1..nodes.len()).map(|place| (nodes[place], nodes[immediate[place] as usize])).collect()
}

/// The part of the depth-first tree whose semidominators are known, with its paths compressed.
struct Forest {
    ancestors: Vec<u32>,
    /// The least semidominator from a node up to its `ancestors` entry.
    least: Vec<u32>,
    path: Vec<usize>,
}

impl Forest {
    /// The least semidominator of `node` and its ancestors that come after `limit`, or else `node` itself.
    fn least_above(&mut self, node: u32, limit: u32) -> u32 {
        let mut top = node as usize;
        while self.ancestors[top] > limit {
            self.path.push(top);
            top = self.ancestors[top] as usize;
        }
        while let Some(below) = self.path.pop() {
            self.least[below] = self.least[below].min(self.least[top]);
            self.ancestors[below] = self.ancestors[top];
            top = below;
        }
        self.least[node as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const NODES: u32 = 12;

    fn reachable(edges: &Edges, without: u32) -> Vec<u32> {
        let (mut seen, mut waiting) = (Vec::new(), vec![0]);
        while let Some(node) = waiting.pop() {
            if node != without && !seen.contains(&node) {
                seen.push(node);
                waiting.extend(edges.from(node));
            }
        }
        seen
    }

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn a_node_dominates_what_is_lost_without_it(pairs in prop::collection::vec((0..NODES, 0..NODES), 0..30)) {
            let edges = Edges::new(NODES as usize, |node, targets| {
                targets.extend(pairs.iter().filter(|pair| pair.0 == node).map(|pair| pair.1));
            });
            let mut dominated = [1; NODES as usize];
            for &(node, dominator) in dominators(&edges).iter().rev() {
                dominated[dominator as usize] += dominated[node as usize];
            }
            let all = reachable(&edges, NONE);
            for &node in &all {
                prop_assert_eq!(dominated[node as usize], all.len() - reachable(&edges, node).len());
            }
        }
    }
}
