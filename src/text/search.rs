//! Finds bytes in bytes.
//!
//! Preparing for a search that is sure to be linear takes longer than most searches do, so a few places are tried first.

use memchr::{memchr, memmem, memrchr};

const QUICK_TRIES: usize = 6;

#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [] => Some(0),
        [byte] => memchr(byte, haystack),
        _ => find_several(haystack, needle),
    }
}

fn find_several(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let starts = &haystack[..=haystack.len().checked_sub(needle.len())?];
    let mut from = 0;
    for _ in 0..QUICK_TRIES {
        from += memchr(needle[0], &starts[from..])?;
        if is_at(haystack, needle, from) {
            return Some(from);
        }
        from += 1;
    }
    Some(from + memmem::find(&haystack[from..], needle)?)
}

pub fn find_last(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let Some(&first) = needle.first() else { return Some(haystack.len()) };
    let mut end = haystack.len().checked_sub(needle.len())? + 1;
    for _ in 0..QUICK_TRIES {
        end = memrchr(first, &haystack[..end])?;
        if is_at(haystack, needle, end) {
            return Some(end);
        }
    }
    memmem::rfind(&haystack[..end + needle.len() - 1], needle)
}

#[inline]
fn is_at(haystack: &[u8], needle: &[u8], at: usize) -> bool {
    let found = &haystack[at..at + needle.len()];
    found.last() == needle.last() && found == needle
}

/// The parts of `text` between its separators, which must not be empty.
pub fn split<'text>(text: &'text [u8], separator: &'static [u8]) -> impl Iterator<Item = &'text [u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = find(text, separator);
        rest = end.map(|end| &text[end + separator.len()..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// The first byte that is the same as the one before it and is `wanted`.
#[inline]
pub fn find_repeat(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> Option<usize> {
    const LOW_BITS: u64 = u64::MAX / 0xff * 0x7f;
    let mut at = 1;
    while let Some((before, own)) = bytes.get(at - 1..)?.first_chunk().zip(bytes.get(at..)?.first_chunk()) {
        let changes = u64::from_le_bytes(*before) ^ u64::from_le_bytes(*own);
        // The top bit of each byte of `changes` that is zero.
        let mut repeats = !(((changes & LOW_BITS) + LOW_BITS) | changes | LOW_BITS);
        while repeats != 0 {
            let found = at + repeats.trailing_zeros() as usize / 8;
            if wanted(bytes[found]) {
                return Some(found);
            }
            repeats &= repeats - 1;
        }
        at += 8;
    }
    (at..bytes.len()).find(|&at| bytes[at] == bytes[at - 1] && wanted(bytes[at]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn agrees_with_the_standard_library(haystack in "[aab]{0,60}", needle in "[ab]{0,5}") {
            prop_assert_eq!(find(haystack.as_bytes(), needle.as_bytes()), haystack.find(&needle));
            prop_assert_eq!(find_last(haystack.as_bytes(), needle.as_bytes()), haystack.rfind(&needle));
            prop_assert!(split(haystack.as_bytes(), b"ab").eq(haystack.split("ab").map(str::as_bytes)));
        }

        #[test]
        fn a_repeat_is_the_second_of_a_pair(text in "[a-f]{0,40}") {
            prop_assert_eq!(find_repeat(text.as_bytes(), |byte| byte == b'a'), text.find("aa").map(|at| at + 1));
        }
    }
}
