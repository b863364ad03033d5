//! Regular expressions in Ruby's dialect. Nothing outside this folder knows which engine runs them.
//!
//! A pattern is compiled for single bytes when it can be, since most subjects are ASCII and that is the
//! faster program. It is compiled for UTF-8 when a subject first needs that.

mod display;
mod engine;
mod translate;

use std::cell::OnceCell;
use std::ops::Range;

pub use display::{escape, show_source, split_options};
use engine::Program;
use smallvec::SmallVec;
use translate::Translation;

use super::Encoding;

pub const IGNORE_CASE: u32 = 1;
pub const EXTENDED: u32 = 2;
pub const MULTILINE: u32 = 4;
pub const FIXED_ENCODING: u32 = 16;
pub const NO_ENCODING: u32 = 32;

/// The engine counts bytes in 31 bits.
pub const LONGEST_SUBJECT: usize = i32::MAX as usize - 1;

/// How the bytes of a subject make characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alphabet {
    Bytes,
    Utf8,
}

/// Where a match may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// As early as possible, from this byte on.
    From(usize),
    /// As late as possible, up to this byte. The engine lets no such match reach beyond the character there.
    BackFrom(usize),
    At(usize),
}

/// Why a search gave no answer.
pub enum Stopped {
    /// It backtracked for longer than a search that nobody watches may.
    Runaway,
    /// Its watcher said to stop.
    Interrupted,
    OutOfMemory,
    Failed(String),
}

/// The bytes that each group matched. Group 0 is the whole match.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Spans(SmallVec<[(i32, i32); 4]>);

impl Spans {
    pub fn of(whole: Range<usize>) -> Spans {
        let mut spans = Spans::default();
        spans.0.push((whole.start as i32, whole.end as i32));
        spans
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// None if there is no such group, or it took no part in the match.
    #[inline]
    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        self.0.get(group).filter(|span| span.0 >= 0).map(|&(start, end)| start.min(end) as usize..end as usize)
    }

    #[inline]
    pub fn whole(&self) -> Range<usize> {
        self.get(0).unwrap_or_default()
    }
}

/// A name, and the groups that have it.
pub struct NamedGroups {
    pub name: Box<[u8]>,
    pub groups: Box<[usize]>,
}

pub struct Pattern {
    translation: Translation,
    options: u32,
    encoding: Encoding,
    names: Vec<NamedGroups>,
    programs: [OnceCell<Result<Program, String>>; 2],
}

impl Pattern {
    /// The error is the message, without the source.
    pub fn new(source: &[u8], source_encoding: Encoding, options: u32) -> Result<Pattern, String> {
        let is_raw = options & NO_ENCODING != 0;
        if is_raw && source_encoding != Encoding::BINARY && !source.is_ascii() {
            return Err("/.../n has a non escaped non ASCII character in non ASCII-8BIT script".into());
        }
        let declared = if is_raw { Encoding::BINARY } else { source_encoding };
        let translation = Translation::of(source, declared, options)?;
        let encoding = match translation.needs {
            Some(needed) if needed != declared && options & (FIXED_ENCODING | NO_ENCODING) != 0 => {
                return Err("incompatible character encoding".into());
            }
            Some(needed) => needed,
            None if options & FIXED_ENCODING != 0 => declared,
            None => Encoding::US_ASCII,
        };
        let options = options & (IGNORE_CASE | EXTENDED | MULTILINE | FIXED_ENCODING | NO_ENCODING)
            | translation.needs.map_or(0, |_| FIXED_ENCODING);
        let mut pattern = Pattern { translation, options, encoding, names: Vec::new(), programs: Default::default() };
        pattern.names = pattern.program(pattern.alphabet_for_ascii()).map_err(str::to_owned)?.names();
        Ok(pattern)
    }

    pub fn options(&self) -> u32 {
        self.options
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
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
        self.translation.repetitions == 0 && !self.translation.has_reference
    }

    /// Whether it matters where a search starts, and not only where a match does.
    pub fn sees_start(&self) -> bool {
        self.translation.sees_start
    }

    /// Either alphabet reads an ASCII subject, so this is the one that the pattern itself needs.
    #[inline]
    pub fn alphabet_for_ascii(&self) -> Alphabet {
        if self.translation.is_unicode { Alphabet::Utf8 } else { Alphabet::Bytes }
    }

    /// A guess at the memory that this holds.
    pub fn footprint(&self) -> usize {
        let properties = memchr::memmem::find_iter(&self.translation.text, br"\p{").count();
        2048 + 32 * self.translation.text.len() + 8192 * properties
    }

    #[inline]
    fn program(&self, alphabet: Alphabet) -> Result<&Program, &str> {
        let compile = || Program::compile(&self.translation.text, alphabet, self.options);
        self.programs[alphabet as usize].get_or_init(compile).as_ref().map_err(String::as_str)
    }

    /// Whether there is a match, whose groups then go in `spans`. `subject` must be valid in `alphabet`.
    #[inline]
    pub fn search(
        &self,
        alphabet: Alphabet,
        subject: &[u8],
        start: Start,
        spans: Option<&mut Spans>,
    ) -> Result<bool, Stopped> {
        let program = self.program(alphabet).map_err(|message| Stopped::Failed(message.into()))?;
        program.search(subject, start, spans, &self.translation)
    }

    /// As `search`, but slower and with no limit on its effort. It goes on while `keep_going` says so.
    pub fn search_watched(
        &self,
        alphabet: Alphabet,
        subject: &[u8],
        start: Start,
        spans: Option<&mut Spans>,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<bool, Stopped> {
        let text = self.translation.with_at_checkpoints(engine::CALLOUT);
        let program = Program::compile(&text, alphabet, self.options).map_err(Stopped::Failed)?;
        program.search_watched(subject, start, spans, keep_going)
    }
}
