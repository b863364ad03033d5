//! Which characters are the same when case is ignored.

use std::sync::LazyLock;

use ferroni::encodings::utf8::ONIG_ENCODING_UTF8 as UNICODE;
use ferroni::oniguruma::INTERNAL_ONIGENC_CASE_FOLD_MULTI_CHAR;
use ferroni::regenc::Encoding as _;
use smallvec::{SmallVec, smallvec};

use super::properties::{from_unicode, has_known_letters, is_japanese, to_unicode};
use super::set::Ranges;
use crate::text::Encoding;

pub type Codes = SmallVec<[u32; 4]>;

#[derive(Default)]
struct Foldings {
    /// Each character with each of its other cases, in order.
    pairs: Vec<(u32, u32)>,
    /// The characters that are the same as several, as ß is as ss.
    ligatures: Vec<(u32, Codes)>,
}

static FOLDINGS: LazyLock<Foldings> = LazyLock::new(|| {
    let mut foldings = Foldings::default();
    UNICODE.apply_all_case_fold(INTERNAL_ONIGENC_CASE_FOLD_MULTI_CHAR, &mut |code, same| {
        match *same {
            [other] => foldings.pairs.push((code, other)),
            _ => foldings.ligatures.push((code, same.into())),
        }
        0
    });
    foldings.pairs.sort_unstable();
    foldings.pairs.dedup();
    foldings
});

fn other_unicode_cases(code: u32) -> impl Iterator<Item = u32> {
    let pairs = &FOLDINGS.pairs[FOLDINGS.pairs.partition_point(|pair| pair.0 < code)..];
    pairs.iter().take_while(move |pair| pair.0 == code).map(|pair| pair.1)
}

fn folds_beyond_ascii(encoding: Encoding) -> bool {
    has_known_letters(encoding) || is_japanese(encoding)
}

/// `code` and its other cases.
pub fn cases(code: u32, encoding: Encoding) -> Codes {
    let mut cases = smallvec![code];
    // Of ASCII's letters only K and S have a case beyond it, and most patterns are spared the making of the table.
    if encoding.is_unicode() && (code >= 0x80 || b"KSks".contains(&(code as u8))) {
        cases.extend(other_unicode_cases(code));
    } else if code < 0x80 {
        cases.extend((code as u8).is_ascii_alphabetic().then_some(code ^ 0x20));
    } else if folds_beyond_ascii(encoding) {
        let others = to_unicode(code, encoding).into_iter().flat_map(other_unicode_cases);
        cases.extend(others.filter_map(|other| from_unicode(other, encoding)).filter(|&other| other >= 0x80));
    }
    cases
}

/// `ranges` with the other cases of its members.
pub fn with_cases(ranges: &Ranges, encoding: Encoding) -> Ranges {
    let mut others = Vec::new();
    for &(first, last) in ranges.as_slice() {
        if encoding.is_unicode() {
            let pairs = &FOLDINGS.pairs[FOLDINGS.pairs.partition_point(|pair| pair.0 < first)..];
            others.extend(pairs.iter().take_while(|pair| pair.0 <= last).map(|pair| pair.1));
        } else {
            let last_cased = if last > 0x7f && folds_beyond_ascii(encoding) { 0xffff } else { 0x7f };
            others.extend((first..=last.min(last_cased)).flat_map(|code| cases(code, encoding)));
        }
    }
    others.retain(|&code| !ranges.contains(code));
    ranges.union(&Ranges::of_codes(others))
}

/// Each character that is the same as several, with those.
pub fn ligatures(encoding: Encoding) -> &'static [(u32, Codes)] {
    if encoding.is_unicode() { &FOLDINGS.ligatures } else { &[] }
}

/// False if it is plain that the text starts neither with a ligature nor with the spelling of one. Those that are spelt
/// in ASCII all start with F or S.
pub fn may_start_ligature(text: &[u32]) -> bool {
    match *text {
        [..0x80] => false,
        [first @ ..0x80, ..0x80, ..] => b"FSfs".contains(&(first as u8)),
        _ => true,
    }
}
