//! Finding characters in a String, by the quickest way that its contents allow.

use std::ops::Range;

use crate::eval::prelude::*;
use crate::object::{Bookmark, Bookmarks, CodeRange};
use crate::text::{CharBytes, search, utf8};

/// The slowest work on this many takes a few milliseconds.
pub const STRETCH_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Each byte is a character.
    Bytes,
    /// Valid UTF-8.
    Utf8,
    /// Anything else.
    Mixed,
}

/// A shorter String is as quick to walk from its start.
const BOOKMARK_FROM: usize = 128;
/// In bytes, in any encoding.
const WIDEST_CHAR: usize = 6;

/// A String's bytes, seen as characters. Ranges that it returns are of bytes.
#[derive(Clone, Copy)]
pub struct Chars<'a> {
    pub bytes: &'a [u8],
    pub encoding: Encoding,
    pub layout: Layout,
    /// The String, which keeps the bookmarks.
    owner: Option<(&'a Space, RString)>,
}

impl<'a> Chars<'a> {
    #[inline(always)]
    pub fn of(space: &'a Space, string: RString) -> Chars<'a> {
        let encoding = string.encoding();
        // Binary Strings are not scanned, since `setbyte` would have them scanned again each time.
        let layout = match (encoding != Encoding::BINARY).then(|| string.code_range(space)) {
            None | Some(CodeRange::Ascii) => Layout::Bytes,
            Some(CodeRange::Valid) if encoding.is_utf8() => Layout::Utf8,
            _ if encoding.is_single_byte() => Layout::Bytes,
            _ => Layout::Mixed,
        };
        Chars { bytes: string.bytes(space), encoding, layout, owner: Some((space, string)) }
    }

    pub fn bytewise(bytes: &'a [u8]) -> Chars<'a> {
        Chars { bytes, encoding: Encoding::BINARY, layout: Layout::Bytes, owner: None }
    }

    /// As `of`, raising ArgumentError if some bytes are not characters.
    #[inline]
    pub fn valid(vm: &'a Vm, string: RString) -> Result<Chars<'a>> {
        let chars = Chars::of(vm, string);
        if chars.layout == Layout::Mixed && !string.is_valid(vm) {
            return Err(invalid_bytes_error(vm, chars.encoding));
        }
        Ok(chars)
    }

    #[inline]
    pub fn count(self) -> usize {
        if self.layout == Layout::Bytes { self.bytes.len() } else { self.measure() }
    }

    /// How many characters come before the byte `at`.
    #[inline]
    pub fn count_before(self, at: usize) -> usize {
        if self.layout == Layout::Bytes { at } else { self.seek_byte(at) }
    }

    /// The width of the character that starts at the byte `at`, which must be inside the String.
    #[inline(always)]
    pub fn width_at(self, at: usize) -> usize {
        match self.layout {
            Layout::Bytes => 1,
            Layout::Utf8 => (self.bytes[at].leading_ones() as usize).clamp(1, self.bytes.len() - at),
            Layout::Mixed => self.encoding.char_width(&self.bytes[at..]),
        }
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = at;
            at += (at < self.bytes.len()).then(|| self.width_at(at))?;
            Some(&self.bytes[start..at])
        })
    }

    /// Shows `work` one stretch of whole characters after another, and lets the host stop the program between them.
    #[inline]
    pub fn in_stretches(self, vm: &Vm, mut work: impl FnMut(Chars<'a>) -> Result<()>) -> Result<()> {
        let mut rest = Chars { owner: None, ..self };
        loop {
            let end = if rest.bytes.len() > STRETCH_BYTES { rest.end_of_stretch() } else { rest.bytes.len() };
            work(Chars { bytes: &rest.bytes[..end], ..rest })?;
            rest.bytes = &rest.bytes[end..];
            if rest.bytes.is_empty() {
                return Ok(());
            }
            vm.check_stop()?;
        }
    }

    #[cold]
    fn end_of_stretch(self) -> usize {
        match self.layout {
            Layout::Bytes => STRETCH_BYTES,
            Layout::Utf8 => self.encoding.char_start(self.bytes, STRETCH_BYTES),
            Layout::Mixed => self.iter().take(STRETCH_BYTES / 4).map(<[u8]>::len).sum(),
        }
    }

    /// Each character's code point and bytes. A byte that is not a character stands for itself.
    #[inline]
    pub fn coded(self) -> impl Iterator<Item = (u32, &'a [u8])> {
        self.iter().map(move |char| (self.code_of(char), char))
    }

    /// The code point of one of the characters.
    #[inline(always)]
    pub fn code_of(self, char: &[u8]) -> u32 {
        match *char {
            [byte] => byte.into(),
            _ if self.layout == Layout::Utf8 => utf8::decode(char),
            _ => self.encoding.first_char(char).map_or(char[0].into(), |(code, _)| code),
        }
    }

    /// Where the character `index` starts, counting from the end if it is negative.
    #[inline]
    pub fn offset(self, index: i64) -> Option<usize> {
        let (distance, len) = (index.unsigned_abs() as usize, self.bytes.len());
        match (self.layout, index < 0) {
            (Layout::Bytes, false) => (distance <= len).then_some(distance),
            (Layout::Bytes, true) => len.checked_sub(distance),
            (Layout::Utf8, true) => utf8::offset_from_end(self.bytes, distance),
            (Layout::Mixed, true) => self.seek_char(self.count().checked_sub(distance)?),
            (_, false) => self.seek_char(distance),
        }
    }

    /// The character at `index`.
    #[inline]
    pub fn one(self, index: i64) -> Option<Range<usize>> {
        self.offset(index).filter(|&start| start < self.bytes.len()).map(|start| start..start + self.width_at(start))
    }

    /// Up to `count` characters from `index`.
    #[inline]
    pub fn counted(self, index: i64, count: i64) -> Option<Range<usize>> {
        let start = self.offset(index).filter(|_| count >= 0)?;
        Some(start..self.skip(start, count as usize).unwrap_or(self.bytes.len()))
    }

    #[inline]
    pub fn within(self, range: IndexRange) -> Option<Range<usize>> {
        if self.layout == Layout::Bytes {
            return range.within(self.bytes.len());
        }
        let start = self.offset(range.begin)?;
        let end = match self.offset(range.end) {
            Some(last) if !range.exclusive && last < self.bytes.len() => last + self.width_at(last),
            Some(end) => end,
            None if range.end < 0 => 0,
            None => self.bytes.len(),
        };
        Some(start..end.max(start))
    }

    /// Whether a character starts at the byte `at`, or the String ends there.
    #[inline]
    pub fn is_boundary(self, at: usize) -> bool {
        match self.layout {
            Layout::Bytes => true,
            Layout::Utf8 => self.bytes.get(at).is_none_or(|&byte| utf8::starts_char(byte)),
            Layout::Mixed => self.encoding.char_start(self.bytes, at) == at,
        }
    }

    /// The first place at or after the byte `from` where `needle` starts a character.
    #[inline]
    pub fn find(self, needle: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let at = from + search::find(self.bytes.get(from..)?, needle)?;
            if self.is_boundary(at) {
                return Some(at);
            }
            from = at + 1;
        }
    }

    /// Where `suffix` starts, if the last characters are it.
    #[inline]
    pub fn suffix_start(self, suffix: &[u8]) -> Option<usize> {
        self.bytes.strip_suffix(suffix).map(<[u8]>::len).filter(|&start| self.is_boundary(start))
    }
}

/// Turning a count of characters into one of bytes, and back, by walking from the nearest bookmark.
impl<'a> Chars<'a> {
    /// In UTF-32, even bytes that are no character count four at a time.
    #[inline]
    fn is_utf32(self) -> bool {
        self.layout == Layout::Mixed && self.encoding.unit() == 4
    }

    /// None if bookmarks would not save time.
    #[inline]
    fn bookmark_keeper(self) -> Option<(&'a Space, RString)> {
        if self.bytes.len() < BOOKMARK_FROM || self.is_utf32() { None } else { self.owner }
    }

    /// How many characters there are from one boundary to another.
    #[inline]
    fn count_in(self, range: Range<usize>) -> usize {
        match self.layout {
            Layout::Bytes => range.len(),
            Layout::Utf8 => utf8::count(&self.bytes[range]),
            Layout::Mixed if self.is_utf32() => range.len().div_ceil(4),
            Layout::Mixed if self.encoding.unit() == 2 => self.encoding.char_count(&self.bytes[range]),
            Layout::Mixed => self.encoding.chars(&self.bytes[range]).count(),
        }
    }

    /// The boundary that is `count` characters after the one at the byte `from`.
    #[inline]
    fn skip(self, from: usize, count: usize) -> Option<usize> {
        let len = self.bytes.len();
        match self.layout {
            Layout::Bytes => (count <= len - from).then(|| from + count),
            Layout::Utf8 => utf8::offset(&self.bytes[from..], count).map(|skipped| from + skipped),
            Layout::Mixed if self.is_utf32() => (count <= self.count_in(from..len)).then(|| len.min(from + count * 4)),
            Layout::Mixed => (0..count).try_fold(from, |at, _| (at < len).then(|| at + self.width_at(at))),
        }
    }

    /// A place at or before the character `index`, which comes before `mark`.
    fn back_from(self, mark: Bookmark, index: usize) -> Bookmark {
        let distance = mark.chars - index;
        if self.layout == Layout::Utf8 {
            let found = utf8::offset_from_end(&self.bytes[..mark.bytes], distance);
            return found.map_or(Bookmark::default(), |bytes| Bookmark { bytes, chars: index });
        }
        let bytes = self.encoding.char_start(self.bytes, mark.bytes.saturating_sub(distance * WIDEST_CHAR));
        match mark.chars.checked_sub(self.count_in(bytes..mark.bytes)) {
            Some(chars) if chars <= index => Bookmark { bytes, chars },
            _ => Bookmark::default(),
        }
    }

    fn measure(self) -> usize {
        let len = self.bytes.len();
        let Some((space, string)) = self.bookmark_keeper() else { return self.count_in(0..len) };
        let Bookmarks { recent, measured } = string.bookmarks(space);
        let from = if recent.bytes > measured.bytes { recent } else { measured };
        let measured = Bookmark { bytes: len, chars: from.chars + self.count_in(from.bytes..len) };
        string.keep_bookmarks(space, Bookmarks { recent, measured });
        measured.chars
    }

    /// Where the character `index` starts.
    fn seek_char(self, index: usize) -> Option<usize> {
        let Some((space, string)) = self.bookmark_keeper().filter(|_| index > 0) else { return self.skip(0, index) };
        let bookmarks = string.bookmarks(space);
        let mut from = nearest(bookmarks, |mark| mark.chars.abs_diff(index));
        if from.chars > index {
            from = self.back_from(from, index);
        }
        let bytes = self.skip(from.bytes, index - from.chars)?;
        string.keep_bookmarks(space, Bookmarks { recent: Bookmark { bytes, chars: index }, ..bookmarks });
        Some(bytes)
    }

    /// How many characters come before the byte `at`.
    fn seek_byte(self, at: usize) -> usize {
        if !self.is_boundary(at) {
            return self.encoding.char_count(&self.bytes[..at]);
        }
        let Some((space, string)) = self.bookmark_keeper() else { return self.count_in(0..at) };
        let bookmarks = string.bookmarks(space);
        let from = nearest(bookmarks, |mark| mark.bytes.abs_diff(at));
        let chars = if from.bytes <= at {
            from.chars + self.count_in(from.bytes..at)
        } else {
            from.chars.saturating_sub(self.count_in(at..from.bytes))
        };
        string.keep_bookmarks(space, Bookmarks { recent: Bookmark { bytes: at, chars }, ..bookmarks });
        chars
    }
}

/// One of the bookmarks, or the start of the String.
#[inline]
fn nearest(bookmarks: Bookmarks, distance: impl Fn(Bookmark) -> usize) -> Bookmark {
    let nearer = |one, other| if distance(other) < distance(one) { other } else { one };
    nearer(nearer(Bookmark::default(), bookmarks.recent), bookmarks.measured)
}

#[cold]
pub fn invalid_bytes_error(vm: &Vm, encoding: Encoding) -> Unwind {
    vm.argument_error(format!("invalid byte sequence in {}", encoding.name()))
}

/// Refuses encodings in which characters can't be told apart.
#[inline]
pub fn check_not_dummy(vm: &Vm, encoding: Encoding) -> Result<()> {
    if encoding.is_dummy() {
        let message = format!("incompatible encoding with this operation: {}", encoding.name());
        return Err(vm.error(vm.classes.compatibility_error, message));
    }
    Ok(())
}

/// The bytes for a code point, or RangeError.
pub fn encode_code_point(vm: &Vm, code: i64, encoding: Encoding) -> Result<CharBytes> {
    let in_range = u32::try_from(code).ok().filter(|&code| code <= 0xFF || !encoding.is_single_byte());
    let code = in_range.ok_or_else(|| vm.range_error(format!("{code} out of char range")))?;
    let invalid = || vm.range_error(format!("invalid codepoint 0x{code:X} in {}", encoding.name()));
    encoding.encode_char(code).ok_or_else(invalid)
}

/// Gives `string` the contents of `result`, for a method that ends in `!`. None if they are the same.
#[inline]
pub fn adopt_if_changed(vm: &mut Vm, string: RString, result: RString) -> Option<RString> {
    (string.bytes(vm) != result.bytes(vm)).then(|| {
        string.replace(vm, result);
        string
    })
}

/// The row for `name!`, given a function that returns a changed copy.
macro_rules! in_place {
    ($function:ident $(, $argument:ident: $type:ty)*) => {
        |vm: &mut Vm, Mut(this): Mut<RString> $(, $argument: $type)*| -> Result<Option<RString>> {
            $function(vm, this $(, $argument)*).map(|result| $crate::corelib::support::chars::adopt_if_changed(vm, this, result))
        }
    };
}
pub(crate) use in_place;
