//! UTF8-MAC: UTF-8 in which accented letters are taken apart, as in the file names of Apple's HFS+.

use unicode_normalization::char as unicode;

/// Whether it stays whole, though Unicode may have a decomposition for it.
fn stays_whole(char: char) -> bool {
    match u32::from(char) {
        0x390 | 0x3B0 | 0x1FBB | 0x1FC9 | 0x1FCB | 0x1FDB | 0x1FEB | 0x1FEE | 0x1FF9 | 0x1FFB => true,
        code @ 0x1F71..=0x1F7D => code % 2 == 1,
        0x1B00..=0x1B7F | 0x2000..=0x2FFF | 0xF900..=0xFAFF | 0x1_0000.. => true,
        _ => false,
    }
}

pub(super) fn write(char: char, out: &mut Vec<u8>) {
    let mut push = |part: char| out.extend_from_slice(part.encode_utf8(&mut [0; 4]).as_bytes());
    if stays_whole(char) { push(char) } else { unicode::decompose_canonical(char, push) }
}

/// The character that `first` makes with the marks that `rest` starts with, and how many bytes of `rest` it takes.
pub(super) fn join(first: char, rest: &[u8]) -> (char, usize) {
    let (mut joined, mut taken) = (first, 0);
    while let (Some(mark), width) = bstr::decode_utf8(&rest[taken..])
        && let Some(composed) = unicode::compose(joined, mark).filter(|&composed| !stays_whole(composed))
    {
        joined = composed;
        taken += width;
    }
    (joined, taken)
}
