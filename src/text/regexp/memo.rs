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

/// A row of bits for this many positions is small, even if few of them are set.
const NEAR: u32 = 1 << 16;

#[derive(Default)]
pub struct Memo {
    /// For each label outside any loop that keeps a state, a bit for each position up to `NEAR`.
    near_failures: Vec<Vec<u64>>,
    near_words: usize,
    /// The other failures, as a bit for each of 64 positions.
    failures: Table<Visit, u64>,
    ends: Table<Visit, u32>,
    /// Numbers each state of some loops, by that of the outer ones and the value of the innermost.
    states: Table<(u32, i32), u32>,
}

impl Visit {
    fn is_near(self) -> bool {
        self.loops == 0 && self.at < NEAR
    }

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
        let bits = if visit.is_near() {
            self.near_failures.get(word.label as usize).and_then(|row| row.get(word.at as usize))
        } else {
            self.failures.get(&word)
        };
        bits.is_some_and(|bits| bits & bit != 0)
    }

    pub fn record_failure(&mut self, visit: Visit) {
        let (word, bit) = visit.word_and_bit();
        if !visit.is_near() {
            *self.failures.entry(word).or_default() |= bit;
            return;
        }
        let (label, index) = (word.label as usize, word.at as usize);
        if self.near_failures.len() <= label {
            self.near_failures.resize(label + 1, Vec::new());
        }
        let row = &mut self.near_failures[label];
        if row.len() <= index {
            self.near_words += index + 1 - row.len();
            row.resize(index + 1, 0);
        }
        row[index] |= bit;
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
        let tables = self.failures.allocation_size() + self.ends.allocation_size() + self.states.allocation_size();
        tables + self.near_words * size_of::<u64>()
    }
}
