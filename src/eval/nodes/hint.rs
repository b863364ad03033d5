//! The byte in which the evaluator notes where a node stands. It is always odd, and starts as 1.

use crate::object::node::{Node, ast};

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Hint {
    /// A `Local` of the running frame.
    OwnLocal = 3,
    /// A `Break`, `Next` or `Redo` that belongs to a `While`.
    InLoop = 5,
    /// A `Return`, a `Next` or an `Assign` after which its frame would end anyway.
    Tail = 7,
    /// An `Assign` whose value is not used.
    Void = 9,
    /// A `Local` that reads a deferred `&block`.
    BlockParameter = 11,
    /// A `Local` of the frame around the running one.
    OuterLocal = 13,
    /// A `Sequence` of two or more statements, which are in its slot.
    ShortSequence = 15,
}

/// The bytes from here on are a `Call`'s or an `InstanceVariable`'s count of its misses.
const NO_MISSES: u8 = 17;
const ONE_MISS: u8 = 2;
/// A node that has missed this often is no longer fused into its parent.
const MOST_FUSED_MISSES: u8 = 5;
/// A call that has missed this often stops caching for itself.
const MOST_MISSES: u8 = 12;

impl Hint {
    #[inline(always)]
    pub fn is_on(self, node: impl Into<Node>) -> bool {
        node.into().hint() == self as u8
    }

    pub fn put_on(self, node: impl Into<Node>) {
        node.into().set_hint(self as u8);
    }
}

pub fn forget_misses(call: ast::Call) {
    call.set_hint(NO_MISSES);
}

/// Returns whether the node has now missed too often to cache for itself.
#[inline(always)]
pub fn count_miss(node: Node) -> bool {
    const TOO_MANY: u8 = NO_MISSES + MOST_MISSES * ONE_MISS;
    if node.hint() < TOO_MANY {
        node.set_hint(node.hint().max(NO_MISSES) + ONE_MISS);
    }
    node.hint() == TOO_MANY
}

pub fn seldom_misses(node: Node) -> bool {
    node.hint() < NO_MISSES + MOST_FUSED_MISSES * ONE_MISS
}
