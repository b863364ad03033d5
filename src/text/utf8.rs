//! UTF-8 that is already known to be well formed.

/// Short enough that a count fits in a byte, which lets the compiler use wide vector instructions.
const CHUNK: usize = 64;

#[inline(always)]
pub fn starts_char(byte: u8) -> bool {
    byte as i8 >= -0x40
}

#[inline(always)]
fn count_chunk(chunk: &[u8]) -> usize {
    chunk.iter().fold(0_u8, |count, &byte| count.wrapping_add(starts_char(byte).into())).into()
}

pub fn count(bytes: &[u8]) -> usize {
    let (chunks, rest) = bytes.as_chunks::<CHUNK>();
    chunks.iter().map(|chunk| count_chunk(chunk)).sum::<usize>() + count_chunk(rest)
}

/// Where the character `index` starts. The end counts as one more start.
pub fn offset(bytes: &[u8], mut index: usize) -> Option<usize> {
    let mut skipped = 0;
    while let Some(chunk) = bytes[skipped..].first_chunk::<CHUNK>().filter(|_| index >= CHUNK) {
        index -= count_chunk(chunk);
        skipped += CHUNK;
    }
    (skipped..=bytes.len()).filter(|&at| bytes.get(at).is_none_or(|&byte| starts_char(byte))).nth(index)
}

/// Where the last `count` characters start.
pub fn offset_from_end(mut bytes: &[u8], mut count: usize) -> Option<usize> {
    while count > CHUNK
        && let Some((before, chunk)) = bytes.split_last_chunk::<CHUNK>()
    {
        count -= count_chunk(chunk);
        bytes = before;
    }
    match count {
        0 => Some(bytes.len()),
        _ => (0..bytes.len()).rev().filter(|&at| starts_char(bytes[at])).nth(count - 1),
    }
}

/// The code point of one character of two bytes or more.
#[inline]
pub fn decode(char: &[u8]) -> u32 {
    char[1..].iter().fold(u32::from(char[0] & 0x7F >> char.len()), |code, &byte| code << 6 | u32::from(byte & 0x3F))
}

/// Writes any number below 2³¹, as the original design of up to six bytes allows.
pub fn encode(code: u32, out: &mut impl Extend<u8>) {
    if code < 0x80 {
        return out.extend([code as u8]);
    }
    let tails = ((code.ilog2() - 1) / 5).min(5);
    out.extend([(0xFF80_u32 >> tails | code >> (6 * tails)) as u8]);
    out.extend((0..tails).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3F));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn agrees_with_the_standard_library(text in ".{0,200}") {
            let starts: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            prop_assert_eq!(count(text.as_bytes()), starts.len() - 1);
            for index in 0..=starts.len() {
                prop_assert_eq!(offset(text.as_bytes(), index), starts.get(index).copied());
                prop_assert_eq!(offset_from_end(text.as_bytes(), index), starts.iter().rev().nth(index).copied());
            }
            let mut encoded = Vec::new();
            text.chars().for_each(|char| encode(char.into(), &mut encoded));
            prop_assert_eq!(encoded, text.as_bytes());
        }
    }
}
