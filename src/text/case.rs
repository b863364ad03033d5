//! Upper and lower case, by Unicode's rules.

use std::ops::RangeInclusive;

use smallvec::{SmallVec, smallvec};

use super::Encoding;
use super::transcode::Codec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Upper,
    Lower,
    Capital,
    Swap,
    /// To a form that is the same for text that differs only in case.
    Fold,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Unicode,
    Ascii,
    /// Dotted and dotless I are different letters.
    Turkic,
}

/// The scripts of China, Japan and Korea.
const CASELESS: [RangeInclusive<char>; 2] = ['\u{2e00}'..='\u{a63f}', '\u{ac00}'..='\u{faff}'];

/// What one letter becomes.
type Letters = SmallVec<[char; 4]>;

impl Change {
    #[inline]
    pub fn apply_to_ascii(self, bytes: &mut [u8]) {
        match self {
            Change::Upper => bytes.make_ascii_uppercase(),
            Change::Lower | Change::Fold | Change::Capital => bytes.make_ascii_lowercase(),
            Change::Swap => bytes.iter_mut().for_each(|byte| *byte ^= u8::from(byte.is_ascii_alphabetic()) << 5),
        }
        if let (Change::Capital, [first, ..]) = (self, bytes) {
            first.make_ascii_uppercase();
        }
    }

    /// None if the bytes are invalid. A letter stays as it is if the encoding lacks its other form.
    pub fn apply(self, bytes: &[u8], encoding: Encoding, rules: Rules) -> Option<Vec<u8>> {
        if encoding == Encoding::UTF_8 && rules == Rules::Unicode {
            return Some(self.apply_to_utf8(str::from_utf8(bytes).ok()?));
        }
        let codec = Codec::of(encoding).filter(|_| encoding.is_unicode() || encoding.is_single_byte());
        let codec = codec.or(Codec::of(Encoding::US_ASCII))?;
        let is_plain_unicode = encoding.unit() > 1;
        let (mut out, mut change) = (Vec::with_capacity(bytes.len()), self);
        let mut rest = bytes;
        while !rest.is_empty() {
            let start = out.len();
            let done = if rest[0].is_ascii() && encoding.is_ascii_compatible() && rules != Rules::Turkic {
                out.extend_from_slice(&rest[..encoding_rs::Encoding::ascii_valid_up_to(rest)]);
                change.apply_to_ascii(&mut out[start..]);
                out.len() - start
            } else {
                let (code, width) = encoding.first_char(rest)?;
                let original = &rest[..width];
                let letter = if is_plain_unicode { char::from_u32(code) } else { codec.decode(original) };
                let is_changed = match letter.map(|letter| (letter, change.letter(letter, rules))) {
                    Some((letter, letters)) if *letters != [letter] => {
                        letters.iter().all(|&letter| codec.encode(letter, &mut out))
                    }
                    _ => false,
                };
                if !is_changed {
                    out.truncate(start);
                    out.extend(original.iter().copied());
                }
                width
            };
            rest = &rest[done..];
            change = if self == Change::Capital { Change::Lower } else { self };
        }
        Some(out)
    }

    fn apply_to_utf8(self, text: &str) -> Vec<u8> {
        /// A text has few different letters, and Unicode's tables are slow to search.
        const REMEMBERED: usize = 64;
        let mut remembered = [('\0', '\0'); REMEMBERED];
        let (mut out, mut letters) = (String::with_capacity(text.len()), text.chars());
        if self == Change::Capital {
            out.extend(letters.next().into_iter().flat_map(|first| self.letter(first, Rules::Unicode)));
        }
        let change = if self == Change::Capital { Change::Lower } else { self };
        for letter in letters {
            let known = &mut remembered[letter as usize % REMEMBERED];
            match letter {
                '\0'..='\x7f' => out.push(change.ascii_letter(letter)),
                _ if CASELESS.iter().any(|scripts| scripts.contains(&letter)) => out.push(letter),
                _ if known.0 == letter => out.push(known.1),
                _ => {
                    let changed = change.letter(letter, Rules::Unicode);
                    if let [only] = *changed {
                        *known = (letter, only);
                    }
                    out.extend(changed);
                }
            }
        }
        out.into_bytes()
    }

    #[inline(always)]
    fn ascii_letter(self, letter: char) -> char {
        match self {
            Change::Upper | Change::Capital => letter.to_ascii_uppercase(),
            Change::Swap if letter.is_ascii_lowercase() => letter.to_ascii_uppercase(),
            Change::Lower | Change::Fold | Change::Swap => letter.to_ascii_lowercase(),
        }
    }

    #[inline]
    fn letter(self, letter: char, rules: Rules) -> Letters {
        let is_turkic = rules == Rules::Turkic;
        match (self, letter) {
            _ if letter.is_ascii() && !is_turkic => one(self.ascii_letter(letter)),
            _ if rules == Rules::Ascii => one(letter),
            (Change::Swap, 'ǅ') => smallvec!['d', 'Ž'],
            (Change::Swap, 'ǈ') => smallvec!['l', 'J'],
            (Change::Swap, 'ǋ') => smallvec!['n', 'J'],
            (Change::Swap, 'ǲ') => smallvec!['d', 'Z'],
            (Change::Swap, _) if letter.is_lowercase() => Change::Upper.letter(letter, rules),
            (Change::Upper | Change::Capital, 'i') if is_turkic => smallvec!['İ'],
            (Change::Lower | Change::Swap, 'I') if is_turkic => smallvec!['ı'],
            (Change::Lower | Change::Swap, 'İ') if is_turkic => smallvec!['i'],
            (Change::Lower | Change::Swap, _) => all(letter.to_lowercase()),
            (Change::Upper, _) => all(letter.to_uppercase()),
            (Change::Capital, _) => title_case(letter),
            (Change::Fold, 'ı') => smallvec![letter],
            (Change::Fold, _) => {
                letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
            }
        }
    }
}

#[inline(always)]
fn one(letter: char) -> Letters {
    Letters::from_buf_and_len([letter; 4], 1)
}

#[inline(always)]
fn all(mut letters: impl ExactSizeIterator<Item = char>) -> Letters {
    if letters.len() == 1 { letters.next().map(one).unwrap_or_default() } else { letters.collect() }
}

fn title_case(letter: char) -> Letters {
    match letter {
        'Ǆ'..='ǆ' => smallvec!['ǅ'],
        'Ǉ'..='ǉ' => smallvec!['ǈ'],
        'Ǌ'..='ǌ' => smallvec!['ǋ'],
        'Ǳ'..='ǳ' => smallvec!['ǲ'],
        // Georgian has capitals, but doesn't start words with them.
        'ა'..='ჿ' | 'Ა'..='Ჿ' => letter.to_lowercase().collect(),
        _ => letter.to_uppercase().take(1).chain(letter.to_uppercase().skip(1).flat_map(char::to_lowercase)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(change: Change, text: &str, rules: Rules) -> String {
        String::from_utf8(change.apply(text.as_bytes(), Encoding::UTF_8, rules).unwrap()).unwrap()
    }

    #[test]
    fn one_letter_can_become_several() {
        assert_eq!(changed(Change::Upper, "straße", Rules::Unicode), "STRASSE");
        assert_eq!(changed(Change::Capital, "ﬁÉ", Rules::Unicode), "Fié");
        assert_eq!(changed(Change::Fold, "ẞς", Rules::Unicode), "ssσ");
    }

    #[test]
    fn the_caseless_scripts_have_no_cases() {
        for letter in CASELESS.into_iter().flatten() {
            assert!(letter.to_lowercase().eq([letter]) && letter.to_uppercase().eq([letter]), "{letter}");
        }
    }

    #[test]
    fn rules_narrow_or_change_the_mapping() {
        assert_eq!(changed(Change::Swap, "iIé", Rules::Turkic), "İıÉ");
        assert_eq!(changed(Change::Swap, "iIé", Rules::Ascii), "Iié");
    }
}
