//! Skips the places in a subject at which no match can start.

use std::cell::OnceCell;

use memchr::memmem::Finder;

use super::Alphabet;
use super::compile::encode;
use super::program::{Op, Program};
use super::set::{Next, SHORT_STRETCH, first_with};
use super::tree::{Anchor, Class, Node, UNBOUNDED};
use crate::text::search;

const SHORT_SUBJECT: usize = 32;

#[derive(Default)]
pub struct Starts {
    /// What every match starts with.
    pub anchor: Option<Anchor>,
    /// The set of an open run that every match starts with. If none starts at a member, none does further along.
    pub leading_run: Option<u32>,
    few_bytes: Option<[u8; 3]>,
    /// Whether a match may start with each byte. It is made when a long stretch is first skipped.
    first_bytes: OnceCell<Box<[bool; 256]>>,
    required: Option<Required>,
    /// The most bytes from the start of a match to the end of the subject.
    most_to_end: Option<usize>,
}

/// Something that every match needs the subject to have, after at most `most_before` bytes.
struct Required {
    landmark: Landmark,
    most_before: usize,
}

enum Landmark {
    /// The finder is made for the first long subject.
    Text(Vec<u8>, OnceCell<Box<Finder<'static>>>),
    OneOf([u8; 3]),
}

impl Starts {
    pub fn of(root: &Node, program: &Program, has_references: bool) -> Starts {
        let mut starts = Starts { anchor: leading_anchor(root), ..Starts::default() };
        if program.alphabet == Alphabet::Other || matches!(starts.anchor, Some(Anchor::Start | Anchor::SearchStart)) {
            return starts;
        }
        starts.few_bytes = program.next[0].few_bytes();
        if !has_references
            && let Node::Repeat { max: UNBOUNDED, body, .. } = leading_step(root)
            && matches!(**body, Node::Class { .. } | Node::Text { .. })
            && let Some(&Op::Run { set, .. }) = program.ops.iter().find(|op| !matches!(op, Op::Open(_)))
        {
            starts.leading_run = Some(set);
        }
        let mut survey =
            Survey { widest: if program.alphabet == Alphabet::Bytes { 1 } else { 4 }, ..Survey::default() };
        survey.visit(root, 0);
        starts.most_to_end = survey.most_to_end;
        starts.required = survey.required(program);
        starts
    }

    /// The first byte from `at` on where a match might start. It may be inside a character.
    /// `required_at` is where the landmark was last found in this search.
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
                _ => at + required.landmark.find(subject.get(at..)?)?,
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
            None => self.skip(first, rest).or(first.has_end().then_some(rest.len())).map(|skipped| at + skipped),
        }
    }

    #[inline(always)]
    fn skip(&self, first: &Next, rest: &[u8]) -> Option<usize> {
        let (near, far) = rest.split_at(rest.len().min(SHORT_STRETCH));
        let found = near.iter().position(|&byte| first.has(byte));
        if found.is_some() || far.is_empty() {
            return found;
        }
        let table = self.first_bytes.get_or_init(|| Box::new(std::array::from_fn(|byte| first.has(byte as u8))));
        Some(near.len() + first_with(table, true, far)?)
    }
}

impl Landmark {
    #[inline]
    fn find(&self, bytes: &[u8]) -> Option<usize> {
        match *self {
            Landmark::Text(ref text, _) if text.len() == 1 || bytes.len() <= SHORT_SUBJECT => search::find(bytes, text),
            Landmark::Text(ref text, ref finder) => {
                finder.get_or_init(|| Box::new(Finder::new(text).into_owned())).find(bytes)
            }
            Landmark::OneOf([one, two, three]) => memchr::memchr3(one, two, three, bytes),
        }
    }
}

/// What is known of the nodes that every match goes through. Each find comes with the most bytes before it.
#[derive(Default)]
struct Survey<'tree> {
    /// The most bytes in a character.
    widest: usize,
    longest_text: (&'tree [u32], usize),
    small_class: Option<([u8; 3], usize)>,
    most_to_end: Option<usize>,
}

impl<'tree> Survey<'tree> {
    fn visit(&mut self, node: &'tree Node, mut before: usize) {
        match node {
            Node::Text { codes, folds: false } if codes.len() > self.longest_text.0.len() => {
                self.longest_text = (codes, before);
            }
            Node::Class { class, folds: false }
                if before > 0
                    && let Some(bytes) = few_members(class) =>
            {
                self.small_class = Some((bytes, before));
            }
            Node::Anchor(Anchor::End | Anchor::EndBeforeNewline) => self.most_to_end = before.checked_add(1),
            Node::Sequence(nodes) => {
                for node in nodes {
                    self.visit(node, before);
                    before = before.saturating_add(most_characters(node).saturating_mul(self.widest));
                }
            }
            Node::Capture(_, body)
            | Node::Atomic(body)
            | Node::Repeat { body, min: 1.., .. }
            | Node::Look { body, is_behind: false, is_negated: false } => self.visit(body, before),
            _ => {}
        }
    }

    fn required(&self, program: &Program) -> Option<Required> {
        let (codes, most_before) = self.longest_text;
        // Looking for one byte at the start is the job of `few_bytes`.
        if codes.len() > usize::from(most_before == 0) {
            let landmark = Landmark::Text(encode(codes, program.encoding)?, OnceCell::new());
            return Some(Required { landmark, most_before });
        }
        self.small_class.map(|(bytes, most_before)| Required { landmark: Landmark::OneOf(bytes), most_before })
    }
}

/// The members of a class that lists up to three ASCII characters.
fn few_members(class: &Class) -> Option<[u8; 3]> {
    let Class::Union(classes) = class else { return None };
    let add = |members: Next, class: &Class| match *class {
        Class::Range(first @ ..0x80, last) if first == last => Some(members.or(Next::byte(first as u8))),
        _ => None,
    };
    classes.iter().try_fold(Next::NOTHING, add)?.few_bytes()
}

fn leading_step(node: &Node) -> &Node {
    match node {
        Node::Sequence(_) | Node::Capture(..) => node.children().first().map_or(node, leading_step),
        _ => node,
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
