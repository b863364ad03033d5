//! What is known about a String's bytes without scanning them, and how that lasts through slices and edits.
//!
//! The header's word holds the encoding's index, then the `CodeRange` once that is known, then three flags.
//! No unsafe code relies on any of it.

use std::ops::Range;

use super::{RString, Space};
use crate::text::Encoding;

/// What a scan of a String's bytes finds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CodeRange {
    /// Only ASCII characters, in an encoding that agrees with ASCII.
    Ascii = 1,
    Valid = 2,
    Broken = 3,
}

const CODE_RANGE_SHIFT: u32 = 8;
/// The code range is `Ascii` or `Valid`, but which is not known.
const UNBROKEN: u32 = 1 << 10;
/// The Space's `Bookmarks` for this String's address are this String's. A copy must not take this flag.
pub(super) const BOOKMARKED: u32 = 1 << 11;
/// If the String is chilled, that is as the name of a Symbol. A copy must not take this flag either.
pub(super) const SYMBOL_NAME: u32 = 1 << 12;

/// A shorter part is as quick to scan as its ends are to check.
const INHERIT_FROM: usize = 32;

fn scan(bytes: &[u8], encoding: Encoding) -> CodeRange {
    if bytes.is_ascii() && encoding.is_ascii_compatible() {
        CodeRange::Ascii
    } else if encoding.is_valid(bytes) {
        CodeRange::Valid
    } else {
        CodeRange::Broken
    }
}

/// What will be known about a String once it is edited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Unknown,
    Unbroken,
    Known(CodeRange),
}

impl RString {
    #[inline(always)]
    pub(super) fn has_flag(self, flag: u32) -> bool {
        self.header().word.get() & flag != 0
    }

    #[inline(always)]
    pub(super) fn set_flag(self, flag: u32) {
        self.header().word.update(|word| word | flag);
    }

    #[inline(always)]
    pub fn known_code_range(self) -> Option<CodeRange> {
        match (self.header().word.get() >> CODE_RANGE_SHIFT) & 3 {
            0 => None,
            1 => Some(CodeRange::Ascii),
            2 => Some(CodeRange::Valid),
            _ => Some(CodeRange::Broken),
        }
    }

    /// Records what the caller already knows, to save a scan, and forgets everything else.
    #[inline(always)]
    pub fn set_code_range(self, range: Option<CodeRange>) {
        let bits = range.map_or(0, |range| range as u32) << CODE_RANGE_SHIFT;
        self.header().word.set(u32::from(self.encoding().index()) | bits);
    }

    #[inline]
    pub fn code_range(self, space: &Space) -> CodeRange {
        self.known_code_range().unwrap_or_else(|| self.find_code_range(space))
    }

    fn find_code_range(self, space: &Space) -> CodeRange {
        let (bytes, encoding) = (self.bytes(space), self.encoding());
        let range = if !self.has_flag(UNBROKEN) {
            scan(bytes, encoding)
        } else if encoding.is_ascii_compatible() && bytes.is_ascii() {
            CodeRange::Ascii
        } else {
            CodeRange::Valid
        };
        self.header().word.update(|word| word & !UNBROKEN | (range as u32) << CODE_RANGE_SHIFT);
        range
    }

    #[inline]
    pub fn is_ascii(self, space: &Space) -> bool {
        self.code_range(space) == CodeRange::Ascii
    }

    #[inline]
    pub fn is_valid(self, space: &Space) -> bool {
        self.has_flag(UNBROKEN) || self.code_range(space) != CodeRange::Broken
    }

    #[inline(always)]
    pub(super) fn is_known_valid(self) -> bool {
        self.has_flag(UNBROKEN) || matches!(self.known_code_range(), Some(CodeRange::Ascii | CodeRange::Valid))
    }

    /// Whether `range` of a valid String is whole characters. False too if that is slow to find out.
    fn holds_whole_characters(self, space: &Space, range: &Range<usize>) -> bool {
        let (bytes, encoding) = (self.bytes(space), self.encoding());
        encoding.is_plain_boundary(bytes, range.start) && encoding.is_plain_boundary(bytes, range.end)
    }

    /// Passes on what is known to `part`, a new String with the bytes in `range`.
    #[inline(always)]
    pub(super) fn note_part(self, space: &Space, range: Range<usize>, part: RString) {
        if self.known_code_range() == Some(CodeRange::Ascii) {
            part.set_code_range(Some(CodeRange::Ascii));
        } else if range.len() >= INHERIT_FROM && self.is_known_valid() && self.holds_whole_characters(space, &range) {
            part.set_flag(UNBROKEN);
        }
    }

    /// Keeps what is known, so that appending and indexing in turn is not quadratic. `appended` is the code range
    /// of the new bytes, if the caller knows it.
    #[inline(always)]
    pub(super) fn note_appended(self, bytes: &[u8], appended: Option<CodeRange>) {
        if !self.is_known_valid() {
            return self.set_code_range(None);
        }
        match appended.unwrap_or_else(|| scan(bytes, self.encoding())) {
            CodeRange::Ascii => {}
            CodeRange::Valid if bytes.is_empty() => {}
            CodeRange::Valid => self.note_edited(Outcome::Known(CodeRange::Valid)),
            CodeRange::Broken => self.set_code_range(None),
        }
    }

    /// What will be known once `bytes` have replaced those in `range`.
    #[inline]
    pub(super) fn outcome_of_splice(self, space: &Space, range: Range<usize>, bytes: &[u8]) -> Outcome {
        let known = self.known_code_range();
        if known == Some(CodeRange::Ascii) && bytes.is_ascii() {
            return Outcome::Known(CodeRange::Ascii);
        }
        if !self.is_known_valid() || !self.holds_whole_characters(space, &range) {
            return Outcome::Unknown;
        }
        match scan(bytes, self.encoding()) {
            CodeRange::Broken => Outcome::Unknown,
            CodeRange::Valid => Outcome::Known(CodeRange::Valid),
            // Whatever was not ASCII is still there.
            CodeRange::Ascii if known == Some(CodeRange::Valid) && self.bytes(space)[range].is_ascii() => {
                Outcome::Known(CodeRange::Valid)
            }
            CodeRange::Ascii => Outcome::Unbroken,
        }
    }

    /// The bookmarks last while the String stays valid, so the caller must have dropped any that the edit moved.
    #[inline]
    pub(super) fn note_edited(self, outcome: Outcome) {
        let bookmarked = self.header().word.get() & BOOKMARKED;
        self.set_code_range(None);
        match outcome {
            Outcome::Unknown => {}
            Outcome::Unbroken => self.set_flag(UNBROKEN | bookmarked),
            Outcome::Known(range) => self.set_flag((range as u32) << CODE_RANGE_SHIFT | bookmarked),
        }
    }
}
