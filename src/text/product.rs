//! Multiplies long integers with a fast Fourier transform in floating point.
//!
//! A number is a polynomial whose coefficients are its digits. The digits of the upper half are the imaginary parts of
//! those of the lower, so the product is wanted modulo xᴺ − i. Modulo x²ⁿ − w² it follows from the products modulo
//! xⁿ − w and xⁿ + w, and so on down a binary tree, to x⁴ − c.
//!
//! The result is exact because the digits are short enough for a proven bound on the rounding errors. That proof is
//! for this shape of transform, which is why no general FFT crate is used.

use std::array::from_fn;
use std::f64::consts::PI;
use std::ops::{Add, Sub};
use std::sync::OnceLock;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::platform::machine::{keep_branch_apart, with_wide_vectors};

/// With a shorter operand than this, dashu's methods are quicker.
pub const FEWEST_BITS: usize = 14_000;
/// The longest transform has this many blocks. Its roots take 4 MB, and it makes a product of 25 million bits.
const MOST_LEVELS: usize = 18;
const LANES: usize = 4;
/// Two runs of this many blocks fit in the nearest cache.
const FEW_BLOCKS: usize = 128;

pub fn product(left: &UBig, right: &UBig) -> UBig {
    if left.bit_len().min(right.bit_len()) < FEWEST_BITS {
        return left * right;
    }
    transformed_product(left, right).unwrap_or_else(|| left * right)
}

/// None if it would be too long.
fn transformed_product(left: &UBig, right: &UBig) -> Option<UBig> {
    let digits_of = |number: &UBig, levels| number.bit_len() / digit_bits(levels) + 1;
    let fits = |&levels: &usize| digits_of(left, levels) + digits_of(right, levels) <= (2 * LANES) << levels;
    let levels = (1..=MOST_LEVELS).find(fits)?;
    let is_square = left == right;
    let mut room = vec![Block::default(); if is_square { 1 << levels } else { 2 << levels }];
    let (blocks, others) = room.split_at_mut(1 << levels);
    fill(blocks, left, levels);
    if !is_square {
        fill(others, right, levels);
    }
    convolve(blocks, (!is_square).then_some(others), roots(levels), 1);
    Some(from_blocks(blocks, levels))
}

/// By theorem 5.1 of Percival's "Rapid multiplication modulo the sum and difference of highly composite numbers", with
/// roots that are off by 3.5 units of 2⁻⁵³, a coefficient is off by less than |x| × |y| × 21n × 2⁻⁵³, where there are 2ⁿ
/// points. Digits of b bits lie within ±2ᵇ⁻¹, so |x| × |y| is at most 2ⁿ⁺²ᵇ⁻², and this keeps the error under a half.
fn digit_bits(levels: usize) -> usize {
    let n = levels + LANES.ilog2() as usize;
    (54 - n - (21 * n).next_power_of_two().ilog2() as usize) / 2
}

#[derive(Clone, Copy, Default)]
struct Complex {
    real: f64,
    imaginary: f64,
}

impl Complex {
    fn conjugate(self) -> Complex {
        Complex { imaginary: -self.imaginary, ..self }
    }

    fn negated(self) -> Complex {
        Complex { real: -self.real, imaginary: -self.imaginary }
    }
}

/// The `w` of each node of the tree. The root is node 1, and the children of node k are 2k and 2k + 1.
fn roots(levels: usize) -> &'static [Complex] {
    static TABLES: [OnceLock<Vec<Complex>>; MOST_LEVELS + 1] = [const { OnceLock::new() }; MOST_LEVELS + 1];
    TABLES[levels].get_or_init(|| {
        let mut roots = vec![Complex::default(); 1 << levels];
        for node in 1..roots.len() {
            let depth = node.ilog2();
            roots[node] = if node > 1 && node % 2 == 1 {
                Complex { real: -roots[node - 1].imaginary, imaginary: roots[node - 1].real }
            } else {
                let reversed = node.reverse_bits() >> (usize::BITS - 1 - depth) >> 1;
                let (imaginary, real) = (PI * (1 + 4 * reversed) as f64 / (4_usize << depth) as f64).sin_cos();
                Complex { real, imaginary }
            };
        }
        roots
    })
}

/// Neighbouring coefficients, laid out for vector instructions.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Block {
    real: [f64; LANES],
    imaginary: [f64; LANES],
}

impl Add for Block {
    type Output = Block;

    #[inline(always)]
    fn add(self, other: Block) -> Block {
        Block {
            real: from_fn(|lane| self.real[lane] + other.real[lane]),
            imaginary: from_fn(|lane| self.imaginary[lane] + other.imaginary[lane]),
        }
    }
}

impl Sub for Block {
    type Output = Block;

    #[inline(always)]
    fn sub(self, other: Block) -> Block {
        Block {
            real: from_fn(|lane| self.real[lane] - other.real[lane]),
            imaginary: from_fn(|lane| self.imaginary[lane] - other.imaginary[lane]),
        }
    }
}

impl Block {
    #[inline(always)]
    fn times(self, factor: Complex) -> Block {
        Block {
            real: from_fn(|lane| self.real[lane] * factor.real - self.imaginary[lane] * factor.imaginary),
            imaginary: from_fn(|lane| self.real[lane] * factor.imaginary + self.imaginary[lane] * factor.real),
        }
    }

    /// The product of two cubics, modulo x⁴ − `wrap`.
    #[inline(always)]
    fn product(self, other: Block, wrap: Complex) -> Block {
        let wrapped = other.times(wrap);
        let term = |power: usize| {
            let pick = |low: [f64; LANES], high: [f64; LANES]| {
                from_fn(|lane| if lane < power { low[lane + LANES - power] } else { high[lane - power] })
            };
            let shifted =
                Block { real: pick(wrapped.real, other.real), imaginary: pick(wrapped.imaginary, other.imaginary) };
            shifted.times(Complex { real: self.real[power], imaginary: self.imaginary[power] })
        };
        (term(0) + term(1)) + (term(2) + term(3))
    }
}

/// Multiplies `blocks` by `others`, or else by themselves, and by their count. There are at least two.
fn convolve(blocks: &mut [Block], others: Option<&mut [Block]>, roots: &[Complex], node: usize) {
    if blocks.len() <= FEW_BLOCKS {
        return with_wide_vectors(
            #[inline(always)]
            || convolve_few(blocks, others, roots, node),
        );
    }
    let (low, high) = step_on_halves::<true>(blocks, roots[node]);
    let (other_low, other_high) = others.map(|others| step_on_halves::<true>(others, roots[node])).unzip();
    convolve(low, other_low, roots, 2 * node);
    convolve(high, other_high, roots, 2 * node + 1);
    step_on_halves::<false>(blocks, roots[node]);
}

fn step_on_halves<const IS_FORWARD: bool>(blocks: &mut [Block], root: Complex) -> (&mut [Block], &mut [Block]) {
    with_wide_vectors(
        #[inline(always)]
        || step_on_level::<IS_FORWARD>(blocks, &[root]),
    );
    blocks.split_at_mut(blocks.len() / 2)
}

/// As `convolve`, a level of the tree at a time.
#[inline(always)]
fn convolve_few(blocks: &mut [Block], mut others: Option<&mut [Block]>, roots: &[Complex], node: usize) {
    let lowest = blocks.len().ilog2() - 1;
    let level = |depth: u32| &roots[node << depth..(node + 1) << depth];
    for depth in 0..lowest {
        step_on_level::<true>(blocks, level(depth));
        if let Some(others) = &mut others {
            step_on_level::<true>(others, level(depth));
        }
    }
    for (index, (pair, &root)) in blocks.as_chunks_mut().0.iter_mut().zip(level(lowest)).enumerate() {
        let [low, high] = *pair;
        let own = forward(low, high, root);
        let other = match &others {
            Some(others) => forward(others[2 * index], others[2 * index + 1], root),
            None => own,
        };
        *pair = back(own.0.product(other.0, root), own.1.product(other.1, root.negated()), root).into();
    }
    for depth in (0..lowest).rev() {
        step_on_level::<false>(blocks, level(depth));
    }
}

/// Cuts `blocks` into a stretch for each root, and pairs each block in a stretch's lower half with one in its upper.
#[inline(always)]
fn step_on_level<const IS_FORWARD: bool>(blocks: &mut [Block], roots: &[Complex]) {
    let half = blocks.len() >> roots.len().ilog2() >> 1;
    for (stretch, &root) in blocks.chunks_exact_mut(2 * half).zip(roots) {
        let (lows, highs) = stretch.split_at_mut(half);
        for (low, high) in lows.iter_mut().zip(highs) {
            // This stops the compiler making vectors of whole turns of the loop, which it would have to shuffle.
            keep_branch_apart();
            (*low, *high) = if IS_FORWARD { forward(*low, *high, root) } else { back(*low, *high, root) };
        }
    }
}

#[inline(always)]
fn forward(low: Block, high: Block, root: Complex) -> (Block, Block) {
    let turned = high.times(root);
    (low + turned, low - turned)
}

/// Undoes `forward`, except that it doubles both.
#[inline(always)]
fn back(low: Block, high: Block, root: Complex) -> (Block, Block) {
    (low + high, (low - high).times(root.conjugate()))
}

fn fill(blocks: &mut [Block], number: &UBig, levels: usize) {
    let bits = digit_bits(levels);
    let groups = number.bit_len() / (LANES * bits) + 1;
    // Doubled, so that even the first digit has a bit before it, and with room to read past the end.
    let mut bytes = (number << 1).to_le_bytes().into_vec();
    bytes.resize(groups * LANES * bits / 8 + 8, 0);
    for group in 0..groups {
        let block = &mut blocks[group & ((1 << levels) - 1)];
        let digits = if group >> levels == 0 { &mut block.real } else { &mut block.imaginary };
        for (lane, digit) in digits.iter_mut().enumerate() {
            *digit = balanced_digit(&bytes, (group * LANES + lane) * bits, bits).into();
        }
    }
}

/// The digit after the bit `before`. Its top bit counts as negative, and the next digit adds that bit to make up for it.
#[inline(always)]
fn balanced_digit(bytes: &[u8], before: usize, bits: usize) -> i32 {
    let window = u32::from_le_bytes(*bytes[before / 8..].first_chunk().expect("the bytes are padded"));
    let doubled = ((window >> (before % 8)) as i32) << (31 - bits) >> (31 - bits);
    (doubled + 1) >> 1
}

fn from_blocks(blocks: &[Block], levels: usize) -> UBig {
    /// Adding this leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let (bits, scale) = (digit_bits(levels), 1.0 / blocks.len() as f64);
    let mut words = Vec::with_capacity(2 * LANES * blocks.len() * bits / 64 + 1);
    let (mut carry, mut word, mut filled) = (0_i64, 0_u64, 0);
    let mut push = |coefficient: f64| {
        carry += (coefficient * scale + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64;
        let digit = carry as u64 & ((1 << bits) - 1);
        carry >>= bits;
        word |= digit << filled;
        filled += bits;
        if filled >= 64 {
            words.push(word);
            filled -= 64;
            word = digit >> (bits - filled);
        }
    };
    blocks.iter().for_each(|block| block.real.into_iter().for_each(&mut push));
    blocks.iter().for_each(|block| block.imaginary.into_iter().for_each(&mut push));
    words.push(word);
    UBig::from_words(&words)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every digit is as far from zero as a digit can be, which makes the largest coefficients.
    fn extreme(digits: usize, bits: usize) -> UBig {
        ((UBig::ONE << (digits * bits)) - UBig::ONE) / ((UBig::ONE << bits) - UBig::ONE) * ((1_u32 << (bits - 1)) - 1)
    }

    #[test]
    fn products_of_many_lengths_agree_with_dashu() {
        let numbers = [1, 40, 333, 2_000, 15_001, 70_000].map(|exponent| UBig::from(7_u8).pow(exponent));
        for left in &numbers {
            let ones = (UBig::ONE << left.bit_len()) - UBig::ONE;
            for right in numbers.iter().chain([&ones]) {
                assert_eq!(transformed_product(left, right), Some(left * right));
            }
        }
    }

    #[test]
    fn the_largest_coefficients_of_each_length_are_exact() {
        for levels in 1..=13 {
            let number = extreme((LANES << levels) - 1, digit_bits(levels));
            assert_eq!(transformed_product(&number, &number), Some(number.sqr()), "{levels}");
        }
    }
}
