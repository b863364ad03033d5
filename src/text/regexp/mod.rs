//! Regular expressions in Ruby's dialect, on text of any encoding.
//!
//! `parse` makes a `tree`, which `compile` turns into a `program` when a subject of some encoding first needs one.
//! `matcher` runs that by backtracking. When it has failed often, it asks the `sieve` whether there can be a match at
//! all. When it has taken more steps than the length of the subject explains, the search starts again with a program that
//! keeps a `memo`, and so takes linear time.

mod compile;
mod display;
mod fold;
mod matcher;
mod memo;
mod optimise;
mod parse;
mod program;
mod properties;
mod set;
mod sieve;
mod starts;
mod subject;
#[cfg(test)]
mod tests;
mod tree;

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use corosensei::stack::DefaultStack;
pub use display::{escape, show_source, split_options, through_utf8};
use matcher::Budget;
use program::Program;
use set::Next;
use smallvec::SmallVec;
use tree::{Anchor, Tree};

use super::Encoding;

pub const IGNORE_CASE: u32 = 1;
pub const EXTENDED: u32 = 2;
pub const MULTILINE: u32 = 4;
pub const FIXED_ENCODING: u32 = 16;
pub const NO_ENCODING: u32 = 32;

/// The engine counts bytes in 31 bits.
pub const LONGEST_SUBJECT: usize = i32::MAX as usize - 1;

/// Work on a tree is recursive, so one that is more than `SHALLOW` levels deep gets a stack of its own.
const SHALLOW: usize = 16;
const DEEPEST: usize = 4096;
const DEEP_STACK_BYTES: usize = 64 << 20;

/// What a search may take while nobody watches it: some tens of milliseconds, and a little memory.
const UNWATCHED_STEPS: usize = 1 << 23;
const UNWATCHED_BYTES: usize = 4 << 20;
/// A search with more steps than this for each byte, and one for each op, is better off with a memo.
const STEPS_PER_BYTE: usize = 32;
/// Even the shortest subject gets as many steps as one of this length.
const SHORTEST_SUBJECT: usize = 16;

/// How the bytes of a subject make characters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alphabet {
    Bytes,
    Utf8,
    Other,
}

impl Alphabet {
    fn of(encoding: Encoding) -> Alphabet {
        match encoding {
            _ if encoding.is_single_byte() => Alphabet::Bytes,
            _ if encoding.is_utf8() => Alphabet::Utf8,
            _ => Alphabet::Other,
        }
    }
}

/// Where a match may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// As early as possible, from this byte on.
    From(usize),
    /// As late as possible, up to this byte. The match may reach beyond it.
    BackFrom(usize),
    At(usize),
}

impl Start {
    #[inline(always)]
    fn position(self) -> usize {
        let (Start::From(at) | Start::BackFrom(at) | Start::At(at)) = self;
        at
    }
}

/// Why a search gave no answer.
#[derive(Debug)]
pub enum Stopped {
    /// It took more steps than its budget has.
    Runaway,
    /// Its watcher said to stop.
    Interrupted,
    OutOfMemory,
    /// The sieve has ruled out a match. The matcher answers false for this.
    Hopeless,
}

/// The bytes that each group matched. Group 0 is the whole match.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Spans(SmallVec<[Span; 4]>);

/// A start below an end. It is written as one word, since reading a word that was just written in halves stalls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Span(u64);

impl Span {
    const NONE: Span = Span(u64::MAX);

    /// `\K` in a look-ahead can put the start after the end.
    #[inline(always)]
    fn new(start: u32, end: u32) -> Span {
        Span(u64::from(end) << 32 | u64::from(start.min(end)))
    }
}

impl Spans {
    pub fn of(whole: Range<usize>) -> Spans {
        let mut spans = Spans::default();
        spans.0.push(Span::new(whole.start as u32, whole.end as u32));
        spans
    }

    /// Keeps its own room.
    #[inline]
    pub fn copy_from(&mut self, other: &Spans) {
        self.0.clear();
        other.0.iter().for_each(|&span| self.0.push(span));
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// None if there is no such group, or it took no part in the match.
    #[inline]
    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        let span = self.0.get(group).filter(|&&span| span != Span::NONE)?;
        Some(span.0 as u32 as usize..(span.0 >> 32) as usize)
    }

    #[inline]
    pub fn whole(&self) -> Range<usize> {
        self.get(0).unwrap_or_default()
    }
}

/// A name, and the groups that have it.
pub struct NamedGroups {
    pub name: Box<[u8]>,
    pub groups: Vec<usize>,
}

pub struct Pattern {
    source: Source,
    options: u32,
    encoding: Encoding,
    names: Vec<NamedGroups>,
    is_linear: bool,
    /// The programs for subjects in the pattern's own encoding, and in UTF-8.
    own_program: OnceCell<Usual>,
    utf8_program: OnceCell<Usual>,
    /// Any others, with whether they memoise.
    rare_programs: RefCell<Vec<(bool, Rc<Program>)>>,
}

/// A lexer tries many patterns at one place, and most fail on its first byte. What tells that is kept close at hand.
struct Usual {
    first: Next,
    starts_subject: bool,
    program: Box<Program>,
}

impl Usual {
    #[inline(always)]
    fn rules_out(&self, subject: &[u8], start: Start) -> bool {
        match start {
            Start::At(at) => !self.first.allows(subject, at),
            Start::From(at) => self.starts_subject && !self.first.allows(subject, at),
            Start::BackFrom(_) => false,
        }
    }
}

/// A tree is larger than its source and quick to make again, so only this is kept.
struct Source {
    text: Box<[u8]>,
    encoding: Encoding,
    options: u32,
}

impl Source {
    fn with_tree<T>(&self, work: impl Fn(Tree) -> T) -> Result<T, String> {
        let parse = |deepest| parse::parse(&self.text, self.encoding, self.options, deepest).map(&work);
        match parse(SHALLOW) {
            Err(message) if message == parse::TOO_DEEP => {
                let stack = DefaultStack::new(DEEP_STACK_BYTES).map_err(|_| "failed to allocate memory")?;
                corosensei::on_stack(stack, || parse(DEEPEST))
            }
            outcome => outcome,
        }
    }

    /// The source has been parsed before, so only a lack of memory can stop this.
    fn compile(&self, encoding: Encoding, memoises: bool) -> Result<Program, Stopped> {
        self.with_tree(|tree| compile::compile(&tree, encoding, memoises)).map_err(|_| Stopped::OutOfMemory)
    }
}

impl Pattern {
    /// The error is the message, without the source.
    pub fn new(source: &[u8], source_encoding: Encoding, options: u32) -> Result<Pattern, String> {
        let is_raw = options & NO_ENCODING != 0;
        if is_raw && source_encoding != Encoding::BINARY && !source.is_ascii() {
            return Err("/.../n has a non escaped non ASCII character in non ASCII-8BIT script".into());
        }
        let declared = if is_raw { Encoding::BINARY } else { source_encoding };
        if declared.is_dummy() {
            return Err("can't make regexp with dummy encoding".into());
        }
        if !declared.is_valid(source) {
            return Err("invalid multibyte character".into());
        }
        let source = Source { text: source.into(), encoding: declared, options };
        let (needs, is_linear, names) = source.with_tree(|tree| (tree.needs, tree.root.is_memoisable(), tree.names))?;
        let encoding = match needs {
            Some(needed) if needed != declared && options & (FIXED_ENCODING | NO_ENCODING) != 0 => {
                return Err("incompatible character encoding".into());
            }
            Some(needed) => needed,
            None if options & FIXED_ENCODING != 0 => declared,
            None => Encoding::US_ASCII,
        };
        let options = options & (IGNORE_CASE | EXTENDED | MULTILINE | FIXED_ENCODING | NO_ENCODING)
            | needs.map_or(0, |_| FIXED_ENCODING);
        Ok(Pattern {
            source,
            options,
            encoding,
            names,
            is_linear,
            own_program: OnceCell::new(),
            utf8_program: OnceCell::new(),
            rare_programs: RefCell::default(),
        })
    }

    pub fn options(&self) -> u32 {
        self.options
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether valid UTF-8 can be searched with no error or warning.
    #[inline]
    pub fn suits_utf8(&self) -> bool {
        self.options & (FIXED_ENCODING | NO_ENCODING) == 0
    }

    /// In the order in which they first appear.
    pub fn names(&self) -> &[NamedGroups] {
        &self.names
    }

    /// The group that `name` stands for in a match: the last of that name to take part.
    pub fn group_named(&self, name: &[u8], spans: &Spans) -> Option<usize> {
        let groups = &self.names.iter().find(|named| *named.name == *name)?.groups;
        groups.iter().rfind(|&&group| spans.get(group).is_some()).or(groups.last()).copied()
    }

    /// Whether a search is sure to take time in proportion to its subject.
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// A guess at the memory that this holds once it has been used.
    pub fn footprint(&self) -> usize {
        let properties = self.source.text.windows(3).filter(|text| text == br"\p{").count();
        1024 + 48 * self.source.text.len() + 4096 * properties
    }

    /// Whether there is a match, whose groups then go in `spans`. `subject` must be valid in `encoding`. If it is all
    /// ASCII, the pattern's own encoding is the quickest.
    #[inline]
    pub fn search(
        &self,
        encoding: Encoding,
        subject: &[u8],
        start: Start,
        spans: Option<&mut Spans>,
    ) -> Result<bool, Stopped> {
        if self.usual(encoding).and_then(OnceCell::get).is_some_and(|usual| usual.rules_out(subject, start)) {
            return Ok(false);
        }
        let mut budget = Budget { steps: UNWATCHED_STEPS, bytes: UNWATCHED_BYTES, keep_going: None };
        self.search_within(encoding, subject, start, spans, &mut budget)
    }

    /// As `search`, but with no limit on its steps. It goes on while `keep_going` says so.
    pub fn search_watched(
        &self,
        encoding: Encoding,
        subject: &[u8],
        start: Start,
        spans: Option<&mut Spans>,
        most_bytes: usize,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<bool, Stopped> {
        let bytes = most_bytes.max(UNWATCHED_BYTES);
        let mut budget = Budget { steps: usize::MAX, bytes, keep_going: Some(keep_going) };
        self.search_within(encoding, subject, start, spans, &mut budget)
    }

    fn search_within(
        &self,
        encoding: Encoding,
        subject: &[u8],
        start: Start,
        mut spans: Option<&mut Spans>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mut rare = None;
        let mut program: &Program = match self.usual(encoding).and_then(OnceCell::get) {
            Some(usual) => &usual.program,
            None => self.unusual_program(encoding, &mut rare)?,
        };
        let all_steps = budget.steps;
        let plain_steps = subject.len().max(SHORTEST_SUBJECT).saturating_mul(STEPS_PER_BYTE + program.ops.len());
        let mut may_memoise = self.is_linear && plain_steps < all_steps;
        if may_memoise {
            budget.steps = plain_steps;
        }
        loop {
            match matcher::search(program, subject, start, spans.as_deref_mut(), budget) {
                Err(Stopped::Runaway) if may_memoise => may_memoise = false,
                outcome => return outcome,
            }
            // A step with a memo is several times slower.
            budget.steps = all_steps / 4;
            program = rare.insert(self.rare_program(encoding, true)?);
        }
    }

    #[inline(always)]
    fn usual(&self, encoding: Encoding) -> Option<&OnceCell<Usual>> {
        match encoding {
            _ if encoding == self.encoding => Some(&self.own_program),
            Encoding::UTF_8 => Some(&self.utf8_program),
            _ => None,
        }
    }

    /// A usual program that is needed for the first time, or a rare one, which `holder` keeps.
    #[cold]
    fn unusual_program<'a>(
        &'a self,
        encoding: Encoding,
        holder: &'a mut Option<Rc<Program>>,
    ) -> Result<&'a Program, Stopped> {
        let Some(cell) = self.usual(encoding) else { return Ok(holder.insert(self.rare_program(encoding, false)?)) };
        let program = Box::new(self.source.compile(encoding, false)?);
        let starts_subject = matches!(program.starts.anchor, Some(Anchor::Start | Anchor::SearchStart));
        Ok(&cell.get_or_init(|| Usual { first: program.next[0], starts_subject, program }).program)
    }

    #[inline(never)]
    fn rare_program(&self, encoding: Encoding, memoises: bool) -> Result<Rc<Program>, Stopped> {
        let mut programs = self.rare_programs.borrow_mut();
        if let Some((_, program)) = programs.iter().find(|known| (known.0, known.1.encoding) == (memoises, encoding)) {
            return Ok(program.clone());
        }
        let program = Rc::new(self.source.compile(encoding, memoises)?);
        programs.push((memoises, program.clone()));
        Ok(program)
    }
}
