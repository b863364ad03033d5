//! Skips the places in a subject at which no match can start.

use memchr::memmem::Finder;

use super::Alphabet;
use super::compile::encode;
use super::program::{Op, Program};
use super::tree::{Anchor, Node, UNBOUNDED};

#[derive(Default)]
pub struct Starts {
    /// What every match starts with.
    pub anchor: Option<Anchor>,
    /// The set of an open run that every match starts with. If none starts at a member, none does further along.
    pub leading_run: Option<u32>,
    few_bytes: Option<[u8; 3]>,
    required: Option<Box<Required>>,
    /// The most bytes from the start of a match to the end of the subject.
    most_to_end: Option<usize>,
}

/// Text that is in every match, after at most `most_before` bytes.
struct Required {
    finder: Finder<'static>,
    most_before: usize,
}

impl Starts {
    pub fn of(root: &Node, program: &Program, has_references: bool) -> Starts {
        let mut steps = Vec::new();
        flatten(root, &mut steps);
        let mut starts = Starts { anchor: leading_anchor(root), ..Starts::default() };
        if program.alphabet == Alphabet::Other || matches!(starts.anchor, Some(Anchor::Start | Anchor::SearchStart)) {
            return starts;
        }
        starts.few_bytes = program.next[0].few_bytes();
        if !has_references
            && let Some(Node::Repeat { max: UNBOUNDED, body, .. }) = steps.first()
            && matches!(**body, Node::Class { .. } | Node::Text { .. })
            && let Some(&Op::Run { set, .. }) = program.ops.iter().find(|op| !matches!(op, Op::Open(_)))
        {
            starts.leading_run = Some(set);
        }
        let widest = if program.alphabet == Alphabet::Bytes { 1 } else { 4 };
        let mut before = 0_usize;
        let mut longest: (&[u32], usize) = (&[], 0);
        for step in &steps {
            match step {
                Node::Text { codes, folds: false } if codes.len() > longest.0.len() => longest = (codes, before),
                Node::Anchor(Anchor::End | Anchor::EndBeforeNewline) => starts.most_to_end = before.checked_add(1),
                _ => {}
            }
            before = before.saturating_add(most_characters(step).saturating_mul(widest));
        }
        // Looking for one byte at the start is the job of `few_bytes`.
        if longest.0.len() > usize::from(longest.1 == 0)
            && let Some(text) = encode(longest.0, program.encoding)
        {
            starts.required =
                Some(Box::new(Required { finder: Finder::new(&text).into_owned(), most_before: longest.1 }));
        }
        starts
    }

    /// The first byte from `at` on where a match might start. It may be inside a character.
    /// `required_at` is where the required text was last found in this search.
    #[inline(always)]
    pub fn next(
        &self,
        program: &Program,
        subject: &[u8],
        mut at: usize,
        required_at: &mut Option<usize>,
    ) -> Option<usize> {
        if let Some(most) = self.most_to_end {
            at = at.max(subject.len().saturating_sub(most));
        }
        if let Some(required) = &self.required {
            let found = match *required_at {
                Some(found) if found >= at => found,
                _ => at + required.finder.find(subject.get(at..)?)?,
            };
            *required_at = Some(found);
            at = at.max(found.saturating_sub(required.most_before));
        }
        if self.anchor == Some(Anchor::LineStart) && at > 0 {
            return Some(at + memchr::memchr(b'\n', subject.get(at - 1..)?)?);
        }
        let rest = subject.get(at..)?;
        let first = &program.next[0];
        match self.few_bytes {
            _ if first.allows(subject, at) => Some(at),
            Some([one, two, three]) => Some(at + memchr::memchr3(one, two, three, rest)?),
            None => Some(at + rest.iter().position(|&byte| first.has(byte)).unwrap_or(rest.len())),
        }
    }
}

/// The nodes that every match goes through, in order.
fn flatten<'tree>(node: &'tree Node, steps: &mut Vec<&'tree Node>) {
    match node {
        Node::Sequence(_) | Node::Capture(..) => node.children().iter().for_each(|child| flatten(child, steps)),
        _ => steps.push(node),
    }
}

fn leading_anchor(node: &Node) -> Option<Anchor> {
    match node {
        Node::Anchor(anchor) => Some(*anchor),
        Node::Sequence(_) | Node::Capture(..) | Node::Atomic(_) => leading_anchor(node.children().first()?),
        Node::Choice(nodes) => {
            let first = leading_anchor(&nodes[0])?;
            nodes[1..].iter().all(|node| leading_anchor(node) == Some(first)).then_some(first)
        }
        _ => None,
    }
}

/// `usize::MAX` if there is no limit.
fn most_characters(node: &Node) -> usize {
    /// A ligature is the same as up to three characters.
    const FOLDED: usize = 3;
    let children = node.children().iter().map(most_characters);
    match *node {
        Node::Text { ref codes, folds } => codes.len() * if folds { FOLDED } else { 1 },
        Node::Class { folds: true, .. } => FOLDED,
        Node::Class { .. } => 1,
        Node::Look { .. } | Node::Anchor(_) | Node::Keep => 0,
        Node::Sequence(_) | Node::Capture(..) | Node::Atomic(_) => children.fold(0, usize::saturating_add),
        Node::Choice(_) | Node::Condition(..) => children.max().unwrap_or(0),
        Node::Repeat { ref body, max, .. } if max != UNBOUNDED => most_characters(body).saturating_mul(max as usize),
        _ => usize::MAX,
    }
}
