//! A character set as a crate has it, with corrections, and the tables that are built from the two.

use std::hash::BuildHasherDefault;
use std::ops::RangeInclusive;

use ahash::AHasher;
use hashbrown::HashMap;

use crate::text::{Encoding, Scan};

/// Where most of a set's characters come from.
#[derive(Clone, Copy)]
pub(super) enum Base {
    /// The upper half of a DOS code page.
    Dos(&'static [char; 128]),
    /// The same, for one that has gaps.
    DosWithGaps(&'static [Option<char>; 128]),
    /// The web's table.
    Web(&'static encoding_rs::Encoding),
    /// The web's table, but with control characters from 0x80 to 0x9F, where it may have Windows's additions.
    Iso(&'static encoding_rs::Encoding),
}

/// A code is the bytes of a character, read as a big-endian number.
#[derive(Clone, Copy)]
pub(super) struct Charset {
    pub base: Base,
    /// Codes that the base has and this set lacks.
    pub gaps: &'static [RangeInclusive<u32>],
    /// Whether it also lacks the codes that the base gives to Unicode's private-use area.
    pub lacks_private_use: bool,
    /// The well-formed codes of each range stand for consecutive characters, from this one on.
    pub runs: &'static [(RangeInclusive<u32>, char)],
    /// The well-formed codes from each of these on stand for the characters of the text.
    pub rows: &'static [(u32, &'static str)],
    /// How to write characters that have no code of their own, or several. Otherwise the lowest code is used.
    pub written_as: &'static [(char, u32)],
    /// Codes that are written only for a character that has no other.
    pub last_resort: &'static [RangeInclusive<u32>],
}

const CONTROLS: RangeInclusive<u32> = 0x80..=0x9F;
const PRIVATE_USE: RangeInclusive<char> = '\u{E000}'..='\u{F8FF}';

/// Both directions of a Charset, but for ASCII.
pub(super) struct Tables {
    chars: Table,
    codes: Table,
}

/// Numbers by number. Those below 2¹⁶, which are nearly all, are found by index.
struct Table {
    first: u32,
    /// From `first` on, with zero for a gap.
    near: Vec<u32>,
    far: Map<u32, u32>,
}

type Map<Key, Entry> = HashMap<Key, Entry, BuildHasherDefault<AHasher>>;

impl Table {
    fn new(pairs: impl Iterator<Item = (u32, u32)>) -> Table {
        let (pairs, far): (Vec<_>, Vec<_>) = pairs.partition(|&(key, entry)| key <= 0xFFFF && entry != 0);
        let keys = pairs.iter().map(|pair| pair.0);
        let first = keys.clone().min().unwrap_or(0);
        let mut near = vec![0; keys.max().map_or(0, |last| (last - first) as usize + 1)];
        pairs.into_iter().for_each(|(key, entry)| near[(key - first) as usize] = entry);
        Table { first, near, far: far.into_iter().collect() }
    }

    #[inline]
    fn get(&self, key: u32) -> Option<u32> {
        match self.near.get(key.wrapping_sub(self.first) as usize) {
            Some(&entry @ 1..) => Some(entry),
            _ => self.far.get(&key).copied(),
        }
    }
}

impl Tables {
    #[inline]
    pub fn char_of(&self, code: u32) -> Option<char> {
        char::from_u32(self.chars.get(code)?)
    }

    #[inline]
    pub fn code_of(&self, char: char) -> Option<u32> {
        self.codes.get(char.into())
    }
}

impl Charset {
    pub const fn new(base: Base) -> Charset {
        Charset { base, gaps: &[], lacks_private_use: false, runs: &[], rows: &[], written_as: &[], last_resort: &[] }
    }

    pub fn tables(&self, encoding: Encoding) -> Tables {
        let codes = well_formed_codes(encoding);
        let from = |first: u32| codes[codes.partition_point(|&code| code < first)..].iter().copied();
        let mut chars = Map::<u32, char>::default();
        let kept = codes.iter().filter(|code| !is_within(self.gaps, code));
        chars.extend(kept.filter_map(|&code| Some((code, self.base.char_of(code)?))));
        if self.lacks_private_use {
            chars.retain(|_, char| !PRIVATE_USE.contains(char));
        }
        for (range, first) in self.runs {
            chars.extend(from(*range.start()).take_while(|code| range.contains(code)).zip(*first..=char::MAX));
        }
        for (first, text) in self.rows {
            chars.extend(from(*first).zip(text.chars()));
        }

        let (spare, usual): (Vec<u32>, Vec<u32>) = codes.iter().partition(|code| is_within(self.last_resort, code));
        let mut written = Map::<char, u32>::default();
        for code in usual.into_iter().chain(spare) {
            if let Some(&char) = chars.get(&code) {
                written.entry(char).or_insert(code);
            }
        }
        written.extend(self.written_as.iter().copied());
        Tables {
            chars: Table::new(chars.into_iter().map(|(code, char)| (code, char.into()))),
            codes: Table::new(written.into_iter().map(|(char, code)| (char.into(), code))),
        }
    }
}

impl Base {
    fn char_of(self, code: u32) -> Option<char> {
        let char = match self {
            Base::Iso(_) if CONTROLS.contains(&code) => return char::from_u32(code),
            Base::Dos(upper) => upper[code as usize - 0x80],
            Base::DosWithGaps(upper) => upper[code as usize - 0x80]?,
            Base::Web(web) | Base::Iso(web) => {
                let (bytes, mut units) = (code.to_be_bytes(), [0; 4]);
                let bytes = &bytes[code.leading_zeros() as usize / 8..];
                let mut decoder = web.new_decoder_without_bom_handling();
                let (.., written) = decoder.decode_to_utf16_without_replacement(bytes, &mut units, true);
                let mut chars = char::decode_utf16(units[..written].iter().copied());
                chars.next()?.ok().filter(|_| chars.next().is_none())?
            }
        };
        // The crates fill a code page's gaps with the control characters of the same numbers.
        let is_filler = CONTROLS.contains(&code) && CONTROLS.contains(&char.into());
        (!is_filler).then_some(char)
    }
}

fn is_within(ranges: &[RangeInclusive<u32>], code: &u32) -> bool {
    ranges.iter().any(|range| range.contains(code))
}

/// In order, from 0x80 to the end of GB18030's codes for Unicode's first plane. Those after them follow a rule.
fn well_formed_codes(encoding: Encoding) -> Vec<u32> {
    let mut codes = Vec::new();
    let mut prefixes = vec![0_u32];
    while !prefixes.is_empty() {
        let mut longer = Vec::new();
        let candidates = prefixes.iter().flat_map(|prefix| prefix << 8..=prefix << 8 | 0xFF);
        for code in candidates.filter(|&code| code >= 0x80) {
            match encoding.scan_to_convert(&code.to_be_bytes()[code.leading_zeros() as usize / 8..]) {
                Scan::Valid(_) => codes.push(code),
                Scan::Incomplete if !(0x9030..=0xE339).contains(&code) => longer.push(code),
                _ => {}
            }
        }
        prefixes = longer;
    }
    codes
}
