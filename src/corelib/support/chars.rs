//! Finding characters in a String, by the quickest way that its contents allow.

use std::ops::Range;

use crate::eval::prelude::*;
use crate::object::CodeRange;
use crate::text::{CharBytes, utf8};

/// The slowest work on this many takes a few milliseconds.
const STRETCH_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Each byte is a character.
    Bytes,
    /// Valid UTF-8.
    Utf8,
    /// Anything else, which has to be scanned from the start.
    Mixed,
}

/// A String's bytes, seen as characters. Ranges that it returns are of bytes.
#[derive(Clone, Copy)]
pub struct Chars<'a> {
    pub bytes: &'a [u8],
    pub encoding: Encoding,
    pub layout: Layout,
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
        Chars { bytes: string.bytes(space), encoding, layout }
    }

    pub fn bytewise(bytes: &'a [u8]) -> Chars<'a> {
        Chars { bytes, encoding: Encoding::BINARY, layout: Layout::Bytes }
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
        match self.layout {
            Layout::Bytes => self.bytes.len(),
            Layout::Utf8 => utf8::count(self.bytes),
            Layout::Mixed => self.iter().count(),
        }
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
        let mut rest = self;
        loop {
            let end = if rest.bytes.len() > STRETCH_BYTES { rest.end_of_stretch() } else { rest.bytes.len() };
            work(Chars { bytes: &rest.bytes[..end], ..self })?;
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
        self.iter().map(move |char| match *char {
            [byte] => (byte.into(), char),
            _ => (self.encoding.first_char(char).map_or(char[0].into(), |(code, _)| code), char),
        })
    }

    /// Where the character `index` starts, counting from the end if it is negative.
    #[inline]
    pub fn offset(self, index: i64) -> Option<usize> {
        let (distance, len) = (index.unsigned_abs() as usize, self.bytes.len());
        match (self.layout, index < 0) {
            (Layout::Bytes, false) => (distance <= len).then_some(distance),
            (Layout::Bytes, true) => len.checked_sub(distance),
            (Layout::Utf8, false) => utf8::offset(self.bytes, distance),
            (Layout::Utf8, true) => utf8::offset_from_end(self.bytes, distance),
            (Layout::Mixed, false) => (0..distance).try_fold(0, |at, _| (at < len).then(|| at + self.width_at(at))),
            (Layout::Mixed, true) => self.offset_forwards(self.count().checked_sub(distance)?),
        }
    }

    #[inline(never)]
    fn offset_forwards(self, index: usize) -> Option<usize> {
        self.offset(index as i64)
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
        let rest = Chars { bytes: &self.bytes[start..], ..self };
        Some(start..start + rest.offset(count).unwrap_or(rest.bytes.len()))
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
        self.layout == Layout::Bytes || self.encoding.char_start(self.bytes, at) == at
    }

    /// The first place at or after the byte `from` where `needle` starts a character.
    #[inline]
    pub fn find(self, needle: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let rest = self.bytes.get(from..)?;
            let at = from
                + match *needle {
                    [byte] => memchr::memchr(byte, rest),
                    _ => memchr::memmem::find(rest, needle),
                }?;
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
