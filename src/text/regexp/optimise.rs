//! Works out what may follow each op of a program, and uses that to spare the matcher choices and steps.

use super::Alphabet;
use super::program::{Label, Op, Part, Program};
use super::set::{Next, Set};
use super::tree::Anchor;

/// How many ops may lie between the end of a loop's turn and the set that takes a stride.
const LONGEST_WAY_BACK: usize = 6;

impl Program {
    /// Fills in `next`.
    pub fn optimise(&mut self) {
        self.next = vec![Next::ANYTHING; self.ops.len()];
        if self.encoding.unit() > 1 {
            return;
        }
        let has_loops = self.ops.iter().zip(0..).any(|(op, label)| matches!(*op, Op::Jump(target) if target < label));
        // Each pass narrows what is true already. The second carries it over the jumps back.
        for _ in 0..=usize::from(has_loops) {
            for label in (0..self.ops.len()).rev() {
                self.next[label] = self.next_at(label);
            }
        }
        self.keep_runs_whole();
        self.shorten_jumps();
        if has_loops && self.alphabet != Alphabet::Other {
            self.add_strides();
        }
    }

    /// Stops runs from giving back what nothing after them could match.
    fn keep_runs_whole(&mut self) {
        for (op, after) in self.ops.iter_mut().zip(&self.next[1..]) {
            if let Op::Run { set, gives_back, .. } = op {
                *gives_back &= self.sets[*set as usize].first.and(*after) != Next::NOTHING;
            }
        }
    }

    fn shorten_jumps(&mut self) {
        for label in (0..self.ops.len()).rev() {
            if let Op::Jump(target) = self.ops[label]
                && let Op::Jump(further) = self.ops[target as usize]
            {
                self.ops[label] = Op::Jump(further);
            }
        }
    }

    /// Lets loops such as `.*?;` and `(?:[^"\\]|\\.)*` take many turns in one step.
    fn add_strides(&mut self) {
        for label in 0..self.ops.len() as Label {
            let Op::Set(set) = self.ops[label as usize] else { continue };
            let members = &self.sets[set as usize];
            let mut bytes = members.first.and(self.forced_to(label, label + 1, LONGEST_WAY_BACK));
            if self.alphabet == Alphabet::Utf8 && !(members.is_bytewise && bytes.and(Next::WIDE) == Next::WIDE) {
                bytes = bytes.without(Next::WIDE);
            }
            if bytes != Next::NOTHING {
                self.ops[label as usize] = Op::Stride { set, over: self.sets.len() as u32 };
                self.sets.push(Set::of_bytes(bytes, self.alphabet));
            }
        }
    }

    /// The bytes before which the only way on from `from` leads to `goal`, within `most` ops and with no effect.
    fn forced_to(&self, goal: Label, from: Label, most: usize) -> Next {
        if from == goal {
            return Next::ANYTHING;
        }
        let Some(most) = most.checked_sub(1) else { return Next::NOTHING };
        let only = |way: Label, other: Label| self.forced_to(goal, way, most).without(self.next[other as usize]);
        match self.ops[from as usize] {
            Op::Jump(target) => self.forced_to(goal, target, most),
            Op::Split(other) | Op::LazySplit(other) => only(from + 1, other).or(only(other, from + 1)),
            Op::Enter { part: Part::Negated, after } => only(after, from + 1),
            _ => Next::NOTHING,
        }
    }

    fn next_at(&self, label: usize) -> Next {
        let at = |label: Label| self.next[label as usize];
        let following = || self.next[label + 1];
        match self.ops[label] {
            Op::Byte(byte) => Next::byte(byte),
            Op::Either(one, other) => Next::byte(one).or(Next::byte(other)),
            Op::Text(ref text) => Next::byte(text[0]),
            Op::Set(set) | Op::Run { set, min: 1.., .. } => self.sets[set as usize].first,
            Op::Run { set, .. } => self.sets[set as usize].first.or(following()),
            Op::Anchor(Anchor::End) => following().and(Next::END),
            Op::Anchor(Anchor::LineEnd | Anchor::EndBeforeNewline) => following().and(Next::END.or(Next::byte(b'\n'))),
            Op::Jump(target) | Op::Enter { part: Part::Behind | Part::Negated, after: target } => at(target),
            Op::Enter { part: Part::Ahead, after } => following().and(at(after)),
            Op::Split(target)
            | Op::LazySplit(target)
            | Op::UnlessCaptured(_, target)
            | Op::IfEmpty { exit: target, .. }
            | Op::Count { exit: target, .. } => following().or(at(target)),
            Op::Anchor(_)
            | Op::Open(_)
            | Op::Close(_)
            | Op::CloseFrom(..)
            | Op::Mark(_)
            | Op::Zero(_)
            | Op::Increment { .. }
            | Op::Enter { part: Part::Atomic, .. }
            | Op::Visit { .. } => following(),
            _ => Next::ANYTHING,
        }
    }
}
