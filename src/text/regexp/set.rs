//! Sets of characters and of bytes.

use std::sync::OnceLock;

use super::Alphabet;
use super::properties::Property;
use crate::text::Encoding;

/// Up to this many bytes are quickest to look at one by one.
pub const SHORT_STRETCH: usize = 16;

/// Code points, as inclusive ranges that are in order and don't touch.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Ranges(Vec<(u32, u32)>);

impl FromIterator<(u32, u32)> for Ranges {
    fn from_iter<Source: IntoIterator<Item = (u32, u32)>>(ranges: Source) -> Ranges {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Ranges(ranges)
    }
}

impl Ranges {
    pub fn of_codes(codes: impl IntoIterator<Item = u32>) -> Ranges {
        codes.into_iter().map(|code| (code, code)).collect()
    }

    pub fn as_slice(&self) -> &[(u32, u32)] {
        &self.0
    }

    #[inline]
    pub fn contains(&self, code: u32) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < code)).is_some_and(|range| range.0 <= code)
    }

    pub fn union(&self, other: &Ranges) -> Ranges {
        self.0.iter().chain(&other.0).copied().collect()
    }

    pub fn intersection(&self, other: &Ranges) -> Ranges {
        self.complement().union(&other.complement()).complement()
    }

    pub fn complement(&self) -> Ranges {
        let mut gaps = Vec::with_capacity(self.0.len() + 1);
        let mut next = Some(0);
        for &(first, last) in &self.0 {
            if let Some(start) = next.filter(|&start| start < first) {
                gaps.push((start, first - 1));
            }
            next = last.checked_add(1);
        }
        gaps.extend(next.map(|start| (start, u32::MAX)));
        Ranges(gaps)
    }
}

/// Characters, laid out for matching.
pub struct Set {
    /// The members that are one byte. In UTF-8, if all characters beyond ASCII are members, so are all their bytes.
    pub bytes: [bool; 256],
    pub ranges: Ranges,
    /// Whether `bytes` says all that there is to say.
    pub is_bytewise: bool,
    /// The bytes that are not members, if the set is bytewise and lacks only a few.
    few_stops: Option<[u8; 3]>,
    /// What a member can start with.
    pub first: Next,
}

impl Set {
    pub fn new(ranges: Ranges, alphabet: Alphabet) -> Set {
        let last_byte = if alphabet == Alphabet::Bytes { 0xff } else { 0x7f };
        let mut bytes = [false; 256];
        let mut first = Next::NOTHING;
        for &(low, high) in ranges.0.iter().take_while(|range| range.0 <= last_byte) {
            bytes[low as usize..=high.min(last_byte) as usize].fill(true);
            first.add_range(low as u8, high.min(last_byte) as u8);
        }
        let (low, high) = ranges.0.last().copied().unwrap_or_default();
        let has_wide = alphabet != Alphabet::Bytes && high > last_byte;
        let has_all_wide = alphabet == Alphabet::Utf8 && low <= 0x80 && high >= char::MAX.into();
        if has_wide {
            first.add_range(0x80, 0xff);
        }
        if has_all_wide {
            bytes[0x80..].fill(true);
        }
        let is_bytewise = alphabet != Alphabet::Other && (!has_wide || has_all_wide);
        let few_stops = if is_bytewise { Next::ANY_BYTE.without(first).few_bytes() } else { None };
        Set { bytes, ranges, is_bytewise, few_stops, first }
    }

    /// In UTF-8, `bytes` must have all of those beyond ASCII or none.
    pub fn of_bytes(bytes: Next, alphabet: Alphabet) -> Set {
        let widened = |(low, high): (u8, u8)| (low.into(), if high == u8::MAX { u32::MAX } else { high.into() });
        Set::new(bytes.ranges().map(widened).collect(), alphabet)
    }

    /// What `\b` takes for a word.
    pub fn of_words(encoding: Encoding) -> &'static Set {
        static BY_ENCODING: [OnceLock<Box<Set>>; 256] = [const { OnceLock::new() }; 256];
        BY_ENCODING[usize::from(encoding.index())]
            .get_or_init(|| Box::new(Set::new(Property::WORD.members(encoding), Alphabet::of(encoding))))
    }

    /// How many of the first bytes are in `self.bytes`.
    #[inline(always)]
    pub fn span(&self, bytes: &[u8]) -> usize {
        let near = &bytes[..bytes.len().min(SHORT_STRETCH)];
        match near.iter().position(|&byte| !self.bytes[usize::from(byte)]) {
            Some(stop) => stop,
            None if near.len() < SHORT_STRETCH => near.len(),
            None => SHORT_STRETCH + self.long_span(&bytes[SHORT_STRETCH..]),
        }
    }

    #[inline(never)]
    fn long_span(&self, bytes: &[u8]) -> usize {
        let stop = match self.few_stops {
            _ if self.first == Next::ANY_BYTE && self.is_bytewise => None,
            Some([one, two, three]) => memchr::memchr3(one, two, three, bytes),
            None => first_with(&self.bytes, false, bytes),
        };
        stop.unwrap_or(bytes.len())
    }
}

/// Where the first byte is whose entry in `table` is `wanted`. It takes one branch for eight bytes.
#[inline]
pub fn first_with(table: &[bool; 256], wanted: bool, bytes: &[u8]) -> Option<usize> {
    let is_wanted = |byte: &u8| table[usize::from(*byte)] == wanted;
    let has_none = |chunk: &&[u8; 8]| !chunk.iter().fold(false, |found, byte| found | is_wanted(byte));
    let skipped = 8 * bytes.as_chunks().0.iter().take_while(has_none).count();
    Some(skipped + bytes[skipped..].iter().position(is_wanted)?)
}

/// What may come next in a subject: some bytes, and perhaps its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Next {
    bytes: [u64; 4],
    end: bool,
}

impl Next {
    pub const NOTHING: Next = Next { bytes: [0; 4], end: false };
    pub const END: Next = Next { bytes: [0; 4], end: true };
    pub const ANYTHING: Next = Next { bytes: [u64::MAX; 4], end: true };
    const ANY_BYTE: Next = Next { bytes: [u64::MAX; 4], end: false };
    /// The bytes beyond ASCII.
    pub const WIDE: Next = Next { bytes: [0, 0, u64::MAX, u64::MAX], end: false };

    pub fn byte(byte: u8) -> Next {
        let mut next = Next::NOTHING;
        next.bytes[usize::from(byte / 64)] = 1 << (byte % 64);
        next
    }

    fn add_range(&mut self, low: u8, high: u8) {
        for word in low / 64..=high / 64 {
            let from_low = u64::MAX << low.saturating_sub(word * 64);
            let to_high = u64::MAX >> (word * 64 + 63).saturating_sub(high);
            self.bytes[usize::from(word)] |= from_low & to_high;
        }
    }

    #[inline(always)]
    pub fn has(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn has_end(&self) -> bool {
        self.end
    }

    #[inline(always)]
    pub fn allows(&self, subject: &[u8], at: usize) -> bool {
        subject.get(at).map_or(self.end, |&byte| self.has(byte))
    }

    pub fn or(self, other: Next) -> Next {
        Next { bytes: std::array::from_fn(|word| self.bytes[word] | other.bytes[word]), end: self.end | other.end }
    }

    pub fn and(self, other: Next) -> Next {
        Next { bytes: std::array::from_fn(|word| self.bytes[word] & other.bytes[word]), end: self.end & other.end }
    }

    pub fn without(self, other: Next) -> Next {
        Next { bytes: std::array::from_fn(|word| self.bytes[word] & !other.bytes[word]), end: self.end & !other.end }
    }

    /// Its bytes, in order.
    fn members(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let word = self.bytes.iter().position(|&bits| bits != 0)?;
            let bit = self.bytes[word].trailing_zeros();
            self.bytes[word] ^= 1 << bit;
            Some((word * 64) as u8 + bit as u8)
        })
    }

    /// Its bytes, as inclusive ranges.
    pub fn ranges(self) -> impl Iterator<Item = (u8, u8)> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let low = rest.members().next()?;
            rest.add_range(0, low);
            let high = Next::ANY_BYTE.without(rest).members().next().map_or(u8::MAX, |after| after - 1);
            let mut done = Next::NOTHING;
            done.add_range(0, high);
            rest = rest.without(done);
            Some((low, high))
        })
    }

    /// Its bytes, if there are one to three and nothing else. The last is repeated to make three.
    pub fn few_bytes(&self) -> Option<[u8; 3]> {
        let mut bytes = self.members();
        let first = bytes.next()?;
        let second = bytes.next().unwrap_or(first);
        let third = bytes.next().unwrap_or(second);
        (!self.end && bytes.next().is_none()).then_some([first, second, third])
    }
}
