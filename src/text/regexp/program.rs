//! The instructions that a pattern compiles to.
//!
//! They work on registers. The first two for each group hold its start and end, and the rest belong to loops.

use std::ops::Range;

use super::Alphabet;
use super::set::{Next, Set};
use super::sieve::Sieve;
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
    /// As `Set`, in a loop that is sure to come back here for each member of `over`, so it takes all those too.
    Stride {
        set: u32,
        over: u32,
    },
    /// As many members of a set as there are. If it `gives_back`, fewer are tried after that.
    Run {
        set: u32,
        min: u32,
        max: u32,
        gives_back: bool,
    },
    Grapheme,
    /// The same bytes as a group matched.
    Again(u16),
    /// Any other back-reference.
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
    /// Closes a group that may be called or referred to while it is open, and whose start is marked in a register.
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
    pub word: Option<&'static Set>,
    /// By the number of the group.
    pub subroutines: Vec<Subroutine>,
    pub groups: usize,
    pub registers: usize,
    pub has_levels: bool,
    pub encoding: Encoding,
    pub alphabet: Alphabet,
    pub starts: Starts,
    pub sieve: Sieve,
}
