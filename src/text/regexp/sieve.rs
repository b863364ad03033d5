//! Rules out a match in one pass over the subject, with a lazy DFA from regex-automata.
//!
//! The automaton accepts all that the program does, and more: it ignores look-arounds, counts and the like. So only its
//! "no" is an answer, and which match is preferred never matters to it.

use std::cell::RefCell;

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, NFA, Transition};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input};

use super::Alphabet;
use super::program::{Op, Part, Program};
use super::set::Next;
use super::tree::Anchor;

/// These bound the time of a pass, which nothing interrupts, and the memory that a pattern keeps.
const LONGEST_SUBJECT: usize = 256 << 10;
const MOST_NFA_BYTES: usize = 64 << 10;
const MOST_CACHE_BYTES: usize = 128 << 10;

/// Making the automaton takes about as long as this many failed steps, and this many more for each op.
const COST: usize = 2048;
const COST_PER_OP: usize = 128;

const MOST_PUT_OFF: usize = 32;

/// A run that must be longer than this is taken to be any longer.
const MOST_UNROLLED: u32 = 8;

/// There is no automaton until backtracking has wasted as much time as making one takes.
pub struct Sieve(RefCell<State>);

enum State {
    Waiting {
        failures: usize,
    },
    Ready(Box<Automaton>),
    /// The program has an op that can't be expressed, or needs too many states.
    Useless,
}

struct Automaton {
    dfa: DFA,
    cache: Cache,
    /// How many passes in a row have ruled nothing out. That many questions are put off after each.
    vain_passes: usize,
    put_off: usize,
}

#[derive(PartialEq, Eq, Debug)]
pub enum Verdict {
    NoMatch,
    MayMatch,
    AskLater,
}

impl Default for Sieve {
    fn default() -> Sieve {
        Sieve(RefCell::new(State::Waiting { failures: 0 }))
    }
}

impl Sieve {
    #[cfg(test)]
    pub fn disable(&self) {
        self.0.replace(State::Useless);
    }

    /// Whether a match may start at `from`, or after it unless `is_anchored`. The search has had `new_failures`.
    pub fn ask(
        &self,
        program: &Program,
        subject: &[u8],
        from: usize,
        is_anchored: bool,
        new_failures: usize,
    ) -> Verdict {
        let state = &mut *self.0.borrow_mut();
        if let State::Waiting { failures } = state {
            *failures += new_failures;
            if *failures < COST + COST_PER_OP * program.ops.len() {
                return Verdict::AskLater;
            }
            *state = automaton(program).map_or(State::Useless, State::Ready);
        }
        let State::Ready(ready) = state else { return Verdict::MayMatch };
        if subject.len() - from > LONGEST_SUBJECT {
            return Verdict::MayMatch;
        }
        if ready.put_off < ready.vain_passes {
            ready.put_off += 1;
            return Verdict::AskLater;
        }
        let Automaton { dfa, cache, vain_passes, put_off } = &mut **ready;
        *put_off = 0;
        let anchored = if is_anchored { Anchored::Yes } else { Anchored::No };
        match dfa.try_search_fwd(cache, &Input::new(subject).range(from..).anchored(anchored).earliest(true)) {
            Ok(None) => {
                *vain_passes = 0;
                Verdict::NoMatch
            }
            Ok(Some(_)) => {
                *vain_passes = MOST_PUT_OFF.min(*vain_passes + 1);
                Verdict::MayMatch
            }
            Err(_) => {
                *state = State::Useless;
                Verdict::MayMatch
            }
        }
    }
}

fn automaton(program: &Program) -> Option<Box<Automaton>> {
    if program.alphabet == Alphabet::Other {
        return None;
    }
    let nfa = Translator { program, builder: Builder::new(), labels: Vec::new() }.translate()?;
    let config = DFA::config().cache_capacity(MOST_CACHE_BYTES).minimum_cache_clear_count(Some(1));
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
    let cache = dfa.create_cache();
    Some(Box::new(Automaton { dfa, cache, vain_passes: 0, put_off: 0 }))
}

/// Each method adds states that end by going to `next`, and answers the first of them.
struct Translator<'program> {
    program: &'program Program,
    builder: Builder,
    /// The state of each op.
    labels: Vec<StateID>,
}

impl Translator<'_> {
    fn translate(mut self) -> Option<NFA> {
        self.builder.set_size_limit(Some(MOST_NFA_BYTES)).ok()?;
        self.builder.start_pattern().ok()?;
        self.labels = self.program.ops.iter().map(|_| self.builder.add_empty().ok()).collect::<Option<_>>()?;
        for label in 0..self.labels.len() {
            let state = self.op(label)?;
            self.builder.patch(self.labels[label], state).ok()?;
        }
        let anchored = self.labels[0];
        let unanchored = self.any_number(Next::ANYTHING, anchored)?;
        self.builder.finish_pattern(anchored).ok()?;
        self.builder.build(anchored, unanchored).ok()
    }

    fn op(&mut self, label: usize) -> Option<StateID> {
        let op = &self.program.ops[label];
        let Some(&next) = self.labels.get(label + 1) else {
            return if matches!(op, Op::Match) { self.builder.add_match().ok() } else { None };
        };
        match *op {
            Op::Byte(byte) => self.one_of(Next::byte(byte), next),
            Op::Either(one, other) => self.one_of(Next::byte(one).or(Next::byte(other)), next),
            Op::Text(ref text) => text.iter().try_rfold(next, |next, &byte| self.one_of(Next::byte(byte), next)),
            Op::Set(set) | Op::Stride { set, .. } => self.member(set, next),
            Op::Run { set, min, max, .. } => self.run(set, min, max, next),
            Op::Anchor(anchor) => match self.look(anchor) {
                Some(look) => self.builder.add_look(next, look).ok(),
                None => Some(next),
            },
            Op::Split(other)
            | Op::LazySplit(other)
            | Op::UnlessCaptured(_, other)
            | Op::IfEmpty { exit: other, .. }
            | Op::Count { exit: other, .. } => self.builder.add_union(vec![next, self.labels[other as usize]]).ok(),
            Op::Jump(target) | Op::Enter { part: Part::Ahead | Part::Behind | Part::Negated, after: target } => {
                Some(self.labels[target as usize])
            }
            Op::Grapheme | Op::Again(_) | Op::Reference(_) => self.any_number(Next::ANYTHING, next),
            Op::Enter { part: Part::Atomic, .. }
            | Op::Leave(_)
            | Op::Back(_)
            | Op::Open(_)
            | Op::Close(_)
            | Op::CloseFrom(..)
            | Op::Mark(_)
            | Op::Zero(_)
            | Op::Increment { .. }
            | Op::Visit { .. } => Some(next),
            Op::Match | Op::Call(_) | Op::Return(_) | Op::Unlimit(_) | Op::Limit(_) | Op::Within(_) => None,
        }
    }

    /// An assertion that holds wherever `anchor` does.
    fn look(&self, anchor: Anchor) -> Option<Look> {
        let has_ascii_words = self.program.word.is_some_and(|word| word.first.and(Next::WIDE) == Next::NOTHING);
        match anchor {
            Anchor::Start => Some(Look::Start),
            Anchor::End => Some(Look::End),
            Anchor::LineStart => Some(Look::StartLF),
            Anchor::LineEnd | Anchor::EndBeforeNewline => Some(Look::EndLF),
            Anchor::Boundary { is_negated: false, .. } if has_ascii_words => Some(Look::WordAscii),
            Anchor::Boundary { .. } | Anchor::SearchStart => None,
        }
    }

    fn one_of(&mut self, bytes: Next, next: StateID) -> Option<StateID> {
        self.builder.add_sparse(bytes.ranges().map(|(start, end)| Transition { start, end, next }).collect()).ok()
    }

    fn any_number(&mut self, bytes: Next, next: StateID) -> Option<StateID> {
        let top = self.builder.add_union(vec![next]).ok()?;
        let body = self.one_of(bytes, top)?;
        self.builder.patch(top, body).ok()?;
        Some(top)
    }

    /// In UTF-8, a set with any member beyond ASCII takes any number of bytes beyond ASCII for one.
    fn member(&mut self, set: u32, next: StateID) -> Option<StateID> {
        let first = self.program.sets[set as usize].first;
        if self.program.alphabet == Alphabet::Bytes || first.and(Next::WIDE) == Next::NOTHING {
            return self.one_of(first, next);
        }
        let rest = self.any_number(Next::WIDE, next)?;
        let ways = vec![self.one_of(first.without(Next::WIDE), next)?, self.one_of(Next::WIDE, rest)?];
        self.builder.add_union(ways).ok()
    }

    fn run(&mut self, set: u32, min: u32, max: u32, next: StateID) -> Option<StateID> {
        let mut state = next;
        if max > MOST_UNROLLED {
            state = self.any_number(self.program.sets[set as usize].first, next)?;
        } else {
            for _ in min..max {
                let member = self.member(set, state)?;
                state = self.builder.add_union(vec![member, next]).ok()?;
            }
        }
        (0..min.min(MOST_UNROLLED)).try_fold(state, |state, _| self.member(set, state))
    }
}
