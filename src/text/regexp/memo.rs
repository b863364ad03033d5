//! What a search has learnt, so that it tries nothing twice and takes linear time.
//!
//! Without back-references, what happens from a choice depends only on the position and on the loops around it. It
//! either fails, or reaches the end of the atomic group or look-around that it is in.

use std::hash::BuildHasherDefault;

use hashbrown::HashMap;

use super::program::{Label, Loop};

type Table<Key, Entry> = HashMap<Key, Entry, BuildHasherDefault<ahash::AHasher>>;

/// A choice in the program, with the state of its loops, at a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Visit {
    pub label: Label,
    pub loops: u32,
    pub at: u32,
}

#[derive(Default)]
pub struct Memo {
    /// A bit for each of 64 positions.
    failures: Table<Visit, u64>,
    ends: Table<Visit, u32>,
    /// Numbers each state of some loops, by that of the outer ones and the value of the innermost.
    states: Table<(u32, i32), u32>,
}

impl Visit {
    fn word_and_bit(self) -> (Visit, u64) {
        (Visit { at: self.at / 64, ..self }, 1 << (self.at % 64))
    }
}

impl Memo {
    pub fn visit(&mut self, label: Label, loops: &[Loop], registers: &[i32], at: usize) -> Visit {
        let mut state = 0;
        for &enclosing in loops {
            let value = match enclosing {
                Loop::Mark(mark) => i32::from(registers[mark as usize] == at as i32),
                Loop::Counter(counter) => registers[counter as usize],
            };
            let fresh = self.states.len() as u32 + 1;
            state = *self.states.entry((state, value)).or_insert(fresh);
        }
        Visit { label, loops: state, at: at as u32 }
    }

    pub fn has_failed(&self, visit: Visit) -> bool {
        let (word, bit) = visit.word_and_bit();
        self.failures.get(&word).is_some_and(|bits| bits & bit != 0)
    }

    pub fn record_failure(&mut self, visit: Visit) {
        let (word, bit) = visit.word_and_bit();
        *self.failures.entry(word).or_default() |= bit;
    }

    pub fn end_of(&self, visit: Visit) -> Option<usize> {
        self.ends.get(&visit).map(|&end| end as usize)
    }

    /// An empty match is cheap to repeat, and a loop may need its captures again, so it is left out.
    pub fn record_end(&mut self, visit: Visit, end: usize) {
        if end > visit.at as usize {
            self.ends.insert(visit, end as u32);
        }
    }

    pub fn bytes(&self) -> usize {
        self.failures.allocation_size() + self.ends.allocation_size() + self.states.allocation_size()
    }
}
