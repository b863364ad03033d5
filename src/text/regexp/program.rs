//! The instructions that a pattern compiles to.
//!
//! They work on registers. The first two for each group hold its start and end, and the rest belong to loops.

use std::ops::Range;

use super::Alphabet;
use super::set::{Next, Set};
use super::starts::Starts;
use super::tree::{Anchor, Reference};
use crate::text::Encoding;

/// An index into `Program::ops`.
pub type Label = u32;
pub type Register = u32;

pub enum Op {
    Byte(u8),
    Either(u8, u8),
    Text(Box<[u8]>),
    Set(u32),
    /// As many members of a set as there are. If it `gives_back`, fewer are tried after that.
    Run {
        set: u32,
        min: u32,
        max: u32,
        gives_back: bool,
    },
    Grapheme,
    Reference(Box<Reference>),
    Anchor(Anchor),
    /// Steps back over characters.
    Back(u32),

    /// Goes on, and tries the label if that fails.
    Split(Label),
    /// Tries the label, and goes on if that fails.
    LazySplit(Label),
    Jump(Label),
    UnlessCaptured(Box<[u16]>, Label),

    Open(u16),
    Close(u16),
    /// Closes a group that may be referred to or called, and whose start is marked in a register.
    CloseFrom(u16, Register),
    /// Keeps the position.
    Mark(Register),
    /// Leaves a loop whose body has not moved from its mark.
    IfEmpty {
        mark: Register,
        exit: Label,
    },
    Zero(Register),
    /// Chooses between one more turn of a counted loop and its exit.
    Count {
        counter: Register,
        min: u32,
        max: u32,
        is_lazy: bool,
        exit: Label,
    },
    Increment {
        counter: Register,
        most: u32,
    },

    /// Starts a part that is never backtracked into. `after` follows its `Leave`.
    Enter {
        part: Part,
        after: Label,
    },
    Leave(Part),
    Call(u16),
    Return(u16),

    /// The three steps of an absent group: set no limit, set it before this position and fail, and keep within it.
    Unlimit(Register),
    Limit(Register),
    Within(Register),

    /// Asks the memo about this place. It is inside the part that starts at `enter`, and inside `loops`.
    Visit {
        enter: Option<Label>,
        loops: Box<[Loop]>,
    },
    Match,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Atomic,
    Ahead,
    Behind,
    Negated,
}

/// What a loop keeps that decides how it goes on.
#[derive(Clone, Copy)]
pub enum Loop {
    Mark(Register),
    Counter(Register),
}

/// The code of a group that is called, and the registers that a call must preserve.
#[derive(Clone, Default)]
pub struct Subroutine {
    pub start: Label,
    pub registers: Range<usize>,
}

pub struct Program {
    pub ops: Vec<Op>,
    /// For each op, what the subject must have next for a match to go on from it.
    pub next: Vec<Next>,
    pub sets: Vec<Set>,
    /// What `\b` takes for a word, if the pattern asks.
    pub word: Option<Box<Set>>,
    /// By the number of the group.
    pub subroutines: Vec<Subroutine>,
    pub groups: usize,
    pub registers: usize,
    pub has_levels: bool,
    pub encoding: Encoding,
    pub alphabet: Alphabet,
    pub starts: Starts,
}

impl Program {
    /// Fills in `next`, and uses it to stop runs from giving back what nothing after them could match.
    pub fn look_ahead(&mut self) {
        self.next = vec![Next::ANYTHING; self.ops.len()];
        if self.encoding.unit() > 1 {
            return;
        }
        // Each pass narrows what is true already. The second carries it over the jumps back.
        for _ in 0..2 {
            for label in (0..self.ops.len()).rev() {
                self.next[label] = self.next_at(label);
            }
        }
        for (op, after) in self.ops.iter_mut().zip(&self.next[1..]) {
            if let Op::Run { set, gives_back, .. } = op {
                *gives_back &= self.sets[*set as usize].first.and(*after) != Next::NOTHING;
            }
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
