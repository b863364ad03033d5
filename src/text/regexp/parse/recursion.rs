//! Finds the groups that would call themselves for ever.

use crate::text::regexp::tree::{Node, Tree};

pub fn never_ends(tree: &Tree) -> bool {
    let groups = tree.group_nodes();
    let finishing = settle(&groups, |node, known| can_finish(node, known, true));
    let empty = settle(&groups, |node, known| can_finish(node, known, false));
    let advancing = settle(&groups, |node, known| opens_with_only(node, known, &empty));
    finishing.contains(&false) || advancing.contains(&false)
}

/// Which groups something holds for, when that may rest on the groups that they call, but not in a circle.
fn settle(groups: &[&Node], holds: impl Fn(&Node, &[bool]) -> bool) -> Vec<bool> {
    let mut known = vec![false; groups.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for group in (0..groups.len()).chain((0..groups.len()).rev()) {
            if !known[group] && holds(groups[group], &known) {
                known[group] = true;
                has_changed = true;
            }
        }
    }
    known
}

/// Whether there is a way through `node` that calls only the `known` groups.
fn can_finish(node: &Node, known: &[bool], may_consume: bool) -> bool {
    let mut children = node.children().iter();
    match node {
        Node::Text { .. } | Node::Class { .. } | Node::Grapheme | Node::Reference(_) => may_consume,
        Node::Call(group) => known[usize::from(*group)],
        Node::Repeat { min: 0, .. } | Node::Absent(_) => true,
        Node::Look { .. } if !may_consume => true,
        Node::Choice(_) | Node::Condition(..) => children.any(|child| can_finish(child, known, may_consume)),
        _ => children.all(|child| can_finish(child, known, may_consume)),
    }
}

/// Whether every group that `node` may call before it has consumed anything is `known`.
fn opens_with_only(node: &Node, known: &[bool], empty: &[bool]) -> bool {
    match node {
        Node::Call(group) => known[usize::from(*group)],
        Node::Repeat { max: 0, .. } => true,
        Node::Sequence(nodes) => {
            let first_to_consume = nodes.iter().position(|node| !can_finish(node, empty, false));
            let opening = first_to_consume.map_or(&nodes[..], |last| &nodes[..=last]);
            opening.iter().all(|node| opens_with_only(node, known, empty))
        }
        _ => node.children().iter().all(|child| opens_with_only(child, known, empty)),
    }
}
