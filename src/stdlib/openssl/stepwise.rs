//! PBKDF2 (RFC 8018) and scrypt (RFC 7914) for a host that may stop the program, which their crates don't allow for.

use hmac::Hmac;
use hmac::digest::{FixedOutput, Update};
use sha2::Sha256;

use crate::text::watch::{Stopped, Watch};

/// 64 bytes, as little-endian words.
type Block = [u32; 16];

/// `keyed` is an HMAC that has the password as its key.
pub fn pbkdf2<Mac: Update + FixedOutput + Clone>(
    watch: &dyn Watch,
    keyed: &Mac,
    salt: &[u8],
    rounds: u32,
    key: &mut [u8],
) -> Result<(), Stopped> {
    let salted = keyed.clone().chain(salt);
    for (part, number) in key.chunks_mut(Mac::output_size()).zip(1_u32..) {
        let mut mac = salted.clone().chain(number.to_be_bytes());
        part.fill(0);
        for _ in 0..rounds {
            watch.check()?;
            let code = mac.finalize_fixed();
            part.iter_mut().zip(&code).for_each(|(byte, more)| *byte ^= more);
            mac = keyed.clone().chain(code);
        }
    }
    Ok(())
}

/// `costs` are N, r and p, and are valid.
pub fn scrypt(
    watch: &dyn Watch,
    keyed: &Hmac<Sha256>,
    salt: &[u8],
    [rounds, width, lanes]: [usize; 3],
    key: &mut [u8],
) -> Result<(), Stopped> {
    let mut bytes = vec![0; lanes * width * 2 * size_of::<Block>()];
    pbkdf2(watch, keyed, salt, 1, &mut bytes)?;
    let mut history = Vec::with_capacity(rounds * width * 2);
    for lane in bytes.chunks_mut(width * 2 * size_of::<Block>()) {
        let words = lane.as_chunks_mut::<4>().0;
        let read = |block: &[[u8; 4]; 16]| block.map(u32::from_le_bytes);
        let blocks = mix_lane(watch, words.as_chunks().0.iter().map(read).collect(), rounds, &mut history)?;
        words.iter_mut().zip(blocks.as_flattened()).for_each(|(slot, word)| *slot = word.to_le_bytes());
    }
    pbkdf2(watch, keyed, &bytes, 1, key)
}

/// Records `rounds` states of the lane, and then mixes in as many of those, each chosen by the state before.
fn mix_lane(
    watch: &dyn Watch,
    mut blocks: Vec<Block>,
    rounds: usize,
    history: &mut Vec<Block>,
) -> Result<Vec<Block>, Stopped> {
    history.clear();
    for _ in 0..rounds {
        history.extend_from_slice(&blocks);
        blocks = mix_blocks(watch, &blocks)?;
    }
    for _ in 0..rounds {
        let chosen = blocks[blocks.len() - 1][0] as usize % rounds * blocks.len();
        blocks.iter_mut().zip(&history[chosen..]).for_each(|(block, earlier)| *block = xor(block, earlier));
        blocks = mix_blocks(watch, &blocks)?;
    }
    Ok(blocks)
}

/// Chains the blocks through Salsa, and puts the even results before the odd ones.
fn mix_blocks(watch: &dyn Watch, blocks: &[Block]) -> Result<Vec<Block>, Stopped> {
    let mut mixed = blocks.to_vec();
    let mut state = blocks[blocks.len() - 1];
    for (index, block) in blocks.iter().enumerate() {
        watch.check()?;
        state = salsa_20_8(xor(&state, block));
        mixed[index / 2 + index % 2 * (blocks.len() / 2)] = state;
    }
    Ok(mixed)
}

fn xor(left: &Block, right: &Block) -> Block {
    std::array::from_fn(|index| left[index] ^ right[index])
}

fn salsa_20_8(input: Block) -> Block {
    const COLUMNS: [[usize; 4]; 4] = [[0, 4, 8, 12], [5, 9, 13, 1], [10, 14, 2, 6], [15, 3, 7, 11]];
    const ROWS: [[usize; 4]; 4] = [[0, 1, 2, 3], [5, 6, 7, 4], [10, 11, 8, 9], [15, 12, 13, 14]];
    let mut words = input;
    for _ in 0..4 {
        for &[a, b, c, d] in [COLUMNS, ROWS].as_flattened() {
            words[b] ^= words[a].wrapping_add(words[d]).rotate_left(7);
            words[c] ^= words[b].wrapping_add(words[a]).rotate_left(9);
            words[d] ^= words[c].wrapping_add(words[b]).rotate_left(13);
            words[a] ^= words[d].wrapping_add(words[c]).rotate_left(18);
        }
    }
    std::array::from_fn(|index| words[index].wrapping_add(input[index]))
}
