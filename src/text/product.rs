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

/// With a shorter operand than this, dashu's methods are quicker.
pub const FEWEST_BITS: usize = 24_000;
/// The longest transform has this many blocks. Its roots take 4 MB, and it makes a product of 25 million bits.
const MOST_LEVELS: usize = 18;
const LANES: usize = 4;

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
    let mut blocks = to_blocks(left, levels);
    let mut others = (left != right).then(|| to_blocks(right, levels));
    convolve(&mut blocks, others.as_deref_mut(), roots(levels), 1);
    Some(from_blocks(&blocks, levels))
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
    let root = roots[node];
    if let [low, high] = *blocks {
        let own = forward(low, high, root);
        let other = others.map_or(own, |others| forward(others[0], others[1], root));
        (blocks[0], blocks[1]) = back(own.0.product(other.0, root), own.1.product(other.1, root.negated()), root);
        return;
    }
    let (low, high) = halves(blocks, root, forward);
    let (other_low, other_high) = others.map(|others| halves(others, root, forward)).unzip();
    convolve(low, other_low, roots, 2 * node);
    convolve(high, other_high, roots, 2 * node + 1);
    halves(blocks, root, back);
}

/// Applies `step` to each block of the lower half with its fellow in the upper.
#[inline(always)]
fn halves(
    blocks: &mut [Block],
    root: Complex,
    step: impl Fn(Block, Block, Complex) -> (Block, Block),
) -> (&mut [Block], &mut [Block]) {
    let (lows, highs) = blocks.split_at_mut(blocks.len() / 2);
    lows.iter_mut().zip(&mut *highs).for_each(|(low, high)| (*low, *high) = step(*low, *high, root));
    (lows, highs)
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

/// A digit in the upper half of its range is made negative, and the next one is raised to make up for that.
fn to_blocks(number: &UBig, levels: usize) -> Vec<Block> {
    let bits = digit_bits(levels);
    let words = number.as_words();
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    let mut borrowed = 0;
    let mut groups = (0..=number.bit_len() / (LANES * bits)).map(|group| {
        let start = group * LANES * bits;
        let (index, offset) = (start / 64, start % 64);
        let mut window = (word(index) | word(index + 1) << 64) >> offset | word(index + 2) << 64 << (63 - offset) << 1;
        from_fn(|_| {
            let digit = (window as i64) << (64 - bits) >> (64 - bits);
            window >>= bits;
            (digit + std::mem::replace(&mut borrowed, i64::from(digit < 0))) as f64
        })
    });
    let mut blocks = Vec::with_capacity(1 << levels);
    blocks.extend(groups.by_ref().take(1 << levels).map(|real| Block { real, ..Block::default() }));
    blocks.resize(1 << levels, Block::default());
    blocks.iter_mut().zip(groups).for_each(|(block, imaginary)| block.imaginary = imaginary);
    blocks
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
