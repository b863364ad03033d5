//! Guesses at the slip behind a syntax error, which is often some lines above where the parser gave up.
//!
//! Each kind of slip proposes repairs. Its hint is given only if the repaired text parses, perhaps after further
//! repairs, so a guess can afford to be bold.

mod ends;
mod foreign;
mod slips;

use std::ops::Range;

use super::excerpt::line_around;
use super::lexer::{Kind, Lexer, Token};
use super::{Options, SyntaxError, parse};
use crate::object::Space;
use crate::object::node::{Source, Span};

/// A longer source gets no hint.
const MAX_SOURCE_BYTES: usize = 4 << 20;
/// The most repairs that are tried, and the most text that is parsed for them. Their nodes are all garbage.
const MAX_TRIALS: usize = 48;
const MAX_TRIAL_BYTES: usize = 2 << 20;
/// Under a limit on the heap, the search reads only one byte of text for each so many bytes of that.
const HEAP_BYTES_PER_BYTE: usize = 256;

#[derive(Clone, Debug)]
pub struct Hint {
    pub advice: String,
    /// Where the slip is.
    pub span: Span,
}

/// A change to the text, and what to say if it helps.
struct Repair {
    removed: Range<usize>,
    inserted: &'static str,
    hint: Hint,
}

/// A token, with the one that opened the construct which it is in, or closes.
#[derive(Clone, Copy)]
struct Word {
    kind: Kind,
    start: usize,
    end: usize,
    opener: Option<Span>,
}

/// A source that doesn't parse.
struct Faulty<'a> {
    source: Source,
    text: &'a [u8],
    error: &'a SyntaxError,
    /// Where the error starts.
    offset: usize,
    /// As far as the text can be read.
    all_words: Vec<Word>,
    /// Whether the text can be read to its end, and leaves a construct open there.
    is_unclosed: bool,
    /// Where the error's line ends.
    line_end: usize,
}

pub(super) fn find(space: &Space, source: Source, options: &Options, error: &SyntaxError) -> Option<Hint> {
    let affordable = space.heap.pacing.limit() / HEAP_BYTES_PER_BYTE;
    if options.range.is_some() || source.text().len() > MAX_SOURCE_BYTES.min(affordable) {
        return None;
    }
    let bytes = MAX_TRIAL_BYTES.min(affordable);
    let mut search = Search { space, options, trials: MAX_TRIALS.min(bytes / source.text().len().max(1)) };
    let faulty = Faulty::read(&source, error);
    foreign::evident_habit(&faulty).or_else(|| search.mend(&faulty)).or_else(|| ends::missing_end(&faulty))
}

struct Search<'a> {
    space: &'a Space,
    options: &'a Options<'a>,
    /// How many more repairs may be tried.
    trials: usize,
}

impl Search<'_> {
    /// The hint of a repair that is enough, or else of one that gets further and leaves what can be mended.
    fn mend(&mut self, faulty: &Faulty) -> Option<Hint> {
        let mut partial = Vec::new();
        for repair in slips::repairs(faulty) {
            self.trials = self.trials.checked_sub(1)?;
            let (before, after) = (&faulty.text[..repair.removed.start], &faulty.text[repair.removed.end..]);
            let text = [before, repair.inserted.as_bytes(), after].concat();
            let repaired = self.space.new_source(text, b"repaired", 1, faulty.source.origin());
            repaired.set_encoding(faulty.source.encoding());
            let Err(error) = parse(self.space, repaired, self.options) else { return Some(repair.hint) };
            let unread = repaired.text().len().saturating_sub(error.span.start as usize);
            if unread < faulty.text.len() - faulty.offset || (error.incomplete && faulty.error.incomplete) {
                partial.push((repair.hint, repaired, error));
            }
        }
        partial.into_iter().find_map(|(hint, source, error)| self.mend(&Faulty::read(&source, &error)).map(|_| hint))
    }
}

impl<'a> Faulty<'a> {
    fn read(source: &'a Source, error: &'a SyntaxError) -> Faulty<'a> {
        let text = source.text();
        let offset = text.len().min(error.span.start as usize);
        let line_end = line_around(text, offset).end;
        let mut lexer = Lexer::new(text, 0..text.len(), source.encoding(), &|_| true);
        let mut all_words = Vec::new();
        let is_unclosed = loop {
            let opener = lexer.innermost_opener();
            let Token { kind, span } = match lexer.next() {
                Some(Ok(token)) => token,
                Some(Err(_)) => break false,
                None => break opener.is_some(),
            };
            all_words.push(Word { kind, start: span.start as usize, end: span.end as usize, opener });
        };
        // A heredoc's body is read before the rest of its line.
        all_words.sort_by_key(|word| word.start);
        Faulty { source: *source, text, error, offset, all_words, is_unclosed, line_end }
    }

    /// Those up to the end of the error's line.
    fn words(&self) -> &[Word] {
        self.words_in(0..self.line_end + 1)
    }

    fn error_length(&self) -> usize {
        self.error.span.end.saturating_sub(self.error.span.start) as usize
    }

    fn text_of(&self, word: Word) -> &'a [u8] {
        &self.text[word.start..word.end]
    }

    fn opening_of(&self, word: Word) -> &'a [u8] {
        word.opener.map_or(&[], |opener| &self.text[opener.start as usize..opener.end as usize])
    }

    fn line_around(&self, offset: usize) -> Range<usize> {
        line_around(self.text, offset)
    }

    fn line_number(&self, offset: usize) -> i32 {
        self.source.line_of(offset as u32)
    }

    /// The words that start in `range`.
    fn words_in(&self, range: Range<usize>) -> &[Word] {
        let [first, last] = [range.start, range.end].map(|at| self.all_words.partition_point(|word| word.start < at));
        &self.all_words[first..last]
    }

    /// The last few words up to the one that was refused.
    fn last_words(&self, count: usize) -> &[Word] {
        let words = self.words_in(0..self.offset + 1);
        &words[words.len().saturating_sub(count)..]
    }
}

impl Hint {
    fn new(place: Range<usize>, advice: impl Into<String>) -> Hint {
        Hint { advice: advice.into(), span: Span { start: place.start as u32, end: place.end as u32 } }
    }
}

impl Repair {
    /// One whose hint points at what it changes.
    fn new(removed: Range<usize>, inserted: &'static str, advice: impl Into<String>) -> Repair {
        Repair { hint: Hint::new(removed.clone(), advice), removed, inserted }
    }
}
