//! Sets of characters written like `"^a-z"`, and mappings between them.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

const BACKSLASH: u32 = b'\\' as u32;
const CARET: u32 = b'^' as u32;
const DASH: u32 = b'-' as u32;

/// Code points, in the order written.
pub struct Selector {
    ranges: SmallVec<[RangeInclusive<u32>; 4]>,
    negated: bool,
}

impl Selector {
    /// Fails with the ends of a range that runs backwards.
    #[inline]
    pub fn parse(codes: impl Iterator<Item = u32>, may_negate: bool) -> Result<Selector, [u32; 2]> {
        let codes: SmallVec<[u32; 32]> = codes.collect();
        let negated = may_negate && matches!(*codes, [CARET, _, ..]);
        let (mut rest, mut ranges) = (&codes[usize::from(negated)..], SmallVec::new());
        loop {
            if let [BACKSLASH, BACKSLASH | CARET | DASH, ..] = rest {
                rest = &rest[1..];
            }
            let (first, last, used) = match *rest {
                [] => return Ok(Selector { ranges, negated }),
                [first, DASH, last, ..] if first > last => return Err([first, last]),
                [first, DASH, last, ..] => (first, last, 3),
                [only, ..] => (only, only, 1),
            };
            ranges.push(first..=last);
            rest = &rest[used..];
        }
    }

    fn contains(&self, code: u32) -> bool {
        self.ranges.iter().any(|range| range.contains(&code)) != self.negated
    }

    fn codes(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.ranges.iter().cloned().flatten()
    }
}

/// The characters that several selectors have in common.
pub struct Selection {
    /// The answers for the code points below 256.
    small: [bool; 256],
    /// Their ranges are in order and apart, and lack what `small` answers for.
    selectors: SmallVec<[Selector; 1]>,
}

impl Selection {
    #[inline]
    pub fn everything() -> Selection {
        Selection { small: [true; 256], selectors: SmallVec::new() }
    }

    pub fn narrow(&mut self, mut selector: Selector) {
        let mut own = [selector.negated; 256];
        for range in selector.ranges.iter().filter(|range| *range.start() < 256) {
            own[*range.start() as usize..=(*range.end() as usize).min(255)].fill(!selector.negated);
        }
        self.small.iter_mut().zip(own).for_each(|(all, own)| *all &= own);
        selector.ranges.retain(|range| *range.end() >= 256);
        selector.ranges.sort_unstable_by_key(|range| *range.start());
        selector.ranges.dedup_by(|later, earlier| {
            let overlaps = later.start() <= earlier.end();
            if overlaps {
                *earlier = *earlier.start()..=*earlier.end().max(later.end());
            }
            overlaps
        });
        self.selectors.push(selector);
    }

    /// Whether it is plain that only ASCII characters are selected.
    pub fn is_ascii(&self) -> bool {
        self.selectors.iter().any(|one| !one.negated && one.ranges.iter().all(|range| *range.end() < 0x80))
    }

    #[inline]
    pub fn contains(&self, code: u32) -> bool {
        let is_in = |selector: &Selector| {
            let nearest = selector.ranges.get(selector.ranges.partition_point(|range| *range.end() < code));
            nearest.is_some_and(|range| range.contains(&code)) != selector.negated
        };
        self.small.get(code as usize).copied().unwrap_or_else(|| self.selectors.iter().all(is_in))
    }
}

/// Pairs the characters of two selectors in order. The last of the second repeats as needed.
pub struct Translation {
    from: Selector,
    to: Selector,
    filler: u32,
}

impl Translation {
    pub fn new(from: Selector, to: Selector) -> Translation {
        let filler = to.codes().next_back().unwrap_or(0);
        Translation { from, to, filler }
    }

    /// What `code` becomes, if it is among those that change.
    pub fn get(&self, code: u32) -> Option<u32> {
        if self.from.negated {
            return self.from.contains(code).then_some(self.filler);
        }
        let (mut position, mut passed) = (None, 0);
        for range in &self.from.ranges {
            position = range.contains(&code).then(|| passed + (code - range.start()) as usize).or(position);
            passed += (range.end() - range.start()) as usize + 1;
        }
        position.map(|position| self.to.codes().nth(position).unwrap_or(self.filler))
    }

    /// What each byte becomes, when all the results are bytes.
    pub fn byte_table(&self) -> [u8; 256] {
        if self.from.negated || self.from.ranges.iter().any(|range| *range.end() > 255) {
            return std::array::from_fn(|byte| self.get(byte as u32).unwrap_or(byte as u32) as u8);
        }
        let (mut table, mut targets) = (std::array::from_fn(|byte| byte as u8), self.to.codes());
        self.from.codes().for_each(|code| table[code as usize] = targets.next().unwrap_or(self.filler) as u8);
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn selector(text: &str) -> Selector {
        Selector::parse(text.chars().map(u32::from), true).unwrap()
    }

    fn selected(selectors: &[&str], candidates: &str) -> String {
        let mut selection = Selection::everything();
        selectors.iter().for_each(|text| selection.narrow(selector(text)));
        candidates.chars().filter(|&char| selection.contains(char.into())).collect()
    }

    #[test]
    fn dashes_and_carets_are_special_only_in_their_places() {
        assert_eq!(selected(&["a-c"], "abcd-"), "abc");
        assert_eq!(selected(&["a\\-c"], "abcd-"), "ac-");
        assert_eq!(selected(&["^"], "a^"), "^");
        assert_eq!(selected(&["a-я", "^b-ю"], "abжюя"), "aя");
    }

    #[test]
    fn the_last_mention_of_a_character_decides_its_translation() {
        let translation = Translation::new(selector("a-cad"), selector("1-4"));
        assert_eq!([97, 98, 100, 101].map(|code| translation.get(code)), [Some(52), Some(50), Some(52), None]);
        assert_eq!(&translation.byte_table()[97..102], b"4234e");
    }
}
