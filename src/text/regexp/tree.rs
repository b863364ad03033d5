//! A pattern as the parser leaves it. Its characters are code points of the pattern's encoding.

use smallvec::SmallVec;

use super::NamedGroups;
use super::properties::Property;
use crate::text::Encoding;

/// The `max` of a repetition that has none.
pub const UNBOUNDED: u32 = u32::MAX;

pub struct Tree {
    pub root: Node,
    /// Counting the whole match.
    pub groups: usize,
    pub names: Vec<NamedGroups>,
    /// The only encoding in which the pattern means something.
    pub needs: Option<Encoding>,
}

pub enum Node {
    Text {
        codes: SmallVec<[u32; 4]>,
        folds: bool,
    },
    Class {
        class: Class,
        folds: bool,
    },
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: u32,
        is_lazy: bool,
    },
    Capture(u16, Box<Node>),
    Atomic(Box<Node>),
    Look {
        body: Box<Node>,
        is_behind: bool,
        is_negated: bool,
    },
    Anchor(Anchor),
    Reference(Box<Reference>),
    Call(u16),
    /// The first branch if one of the groups has matched, or else the second.
    Condition(Box<[u16]>, Box<[Node; 2]>),
    Absent(Box<Node>),
    /// `\K`.
    Keep,
    /// `\X`.
    Grapheme,
}

#[derive(Clone)]
pub struct Reference {
    pub groups: Box<[u16]>,
    pub folds: bool,
    /// How many calls deeper the group was matched, as in `\k<name+1>`.
    pub level: Option<i32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    End,
    EndBeforeNewline,
    LineStart,
    LineEnd,
    SearchStart,
    Boundary { is_ascii: bool, is_negated: bool },
}

/// A set of characters, before it is known which encoding they will be looked for in.
pub enum Class {
    Range(u32, u32),
    /// Ranges to which ignoring case adds nothing.
    Exact(&'static [(u32, u32)]),
    Property(Property),
    Not(Box<Class>),
    Union(Vec<Class>),
    Intersection(Vec<Class>),
}

impl Class {
    pub const ANYTHING: Class = Class::Exact(&[(0, u32::MAX)]);

    pub fn negated_if(self, is_negated: bool) -> Class {
        if is_negated { Class::Not(Box::new(self)) } else { self }
    }
}

impl Node {
    pub const EMPTY: Node = Node::Sequence(Vec::new());

    pub fn children(&self) -> &[Node] {
        match self {
            Node::Sequence(nodes) | Node::Choice(nodes) => nodes,
            Node::Condition(_, branches) => &branches[..],
            Node::Repeat { body, .. }
            | Node::Look { body, .. }
            | Node::Capture(_, body)
            | Node::Atomic(body)
            | Node::Absent(body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Whether this node or one inside it is `wanted`.
    pub fn any(&self, wanted: &impl Fn(&Node) -> bool) -> bool {
        wanted(self) || self.children().iter().any(|child| child.any(wanted))
    }

    pub fn alternatives(&self) -> &[Node] {
        match self {
            Node::Choice(nodes) => nodes,
            _ => std::slice::from_ref(self),
        }
    }

    /// True when in doubt.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Node::Text { .. } | Node::Class { .. } | Node::Grapheme => false,
            Node::Sequence(nodes) => nodes.iter().all(Node::may_be_empty),
            Node::Choice(nodes) => nodes.iter().any(Node::may_be_empty),
            Node::Repeat { body, min: 1.., .. } | Node::Capture(_, body) | Node::Atomic(body) => body.may_be_empty(),
            _ => true,
        }
    }

    /// How many characters it matches, if that is always the same.
    pub fn fixed_length(&self) -> Option<u32> {
        match self {
            Node::Text { codes, .. } => u32::try_from(codes.len()).ok(),
            Node::Class { .. } => Some(1),
            Node::Sequence(nodes) => nodes.iter().try_fold(0_u32, |sum, node| sum.checked_add(node.fixed_length()?)),
            Node::Choice(nodes) => {
                let first = nodes[0].fixed_length()?;
                nodes[1..].iter().all(|node| node.fixed_length() == Some(first)).then_some(first)
            }
            Node::Repeat { body, min, max, .. } if min == max => body.fixed_length()?.checked_mul(*min),
            Node::Capture(_, body) | Node::Atomic(body) => body.fixed_length(),
            Node::Look { .. } | Node::Anchor(_) | Node::Keep => Some(0),
            _ => None,
        }
    }

    /// Whether what can match from a place depends on that place alone, so that a search can remember its failures.
    pub fn is_memoisable(&self) -> bool {
        !self.any(&|node| match node {
            Node::Reference(_) | Node::Call(_) | Node::Condition(..) | Node::Absent(_) => true,
            // The memo skips the rest of a look-ahead that has matched before, and so its effects.
            Node::Look { body, is_behind: false, is_negated } => {
                body.any(&|inner| matches!(inner, Node::Capture(..)) || !is_negated && matches!(inner, Node::Keep))
            }
            _ => false,
        })
    }
}

impl Tree {
    /// The node of each group, by its number.
    pub fn group_nodes(&self) -> Vec<&Node> {
        let mut groups = vec![&self.root; self.groups];
        let mut pending = vec![&self.root];
        while let Some(node) = pending.pop() {
            if let Node::Capture(group, _) = node {
                groups[usize::from(*group)] = node;
            }
            pending.extend(node.children());
        }
        groups
    }
}
