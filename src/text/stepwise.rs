//! Arithmetic on very long integers, cut into steps between which it can be stopped.
//!
//! Each step is a product, or one of dashu's operations on operands short enough to take some tens of milliseconds.
//! Dividing, printing and reading come down to products here, which also makes them quicker than dashu's.

use dashu_int::ops::{BitTest, DivRem, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::product::product;

/// Operands of up to this many bits are divided in one step.
pub const LONG_BITS: usize = 1 << 16;
/// Any of dashu's operations on this many bits is over soon enough not to need stopping.
pub const STEP_BITS: usize = 1 << 18;
/// So is a product of operands of this many.
pub const PRODUCT_BITS: usize = 1 << 22;
/// Digits are converted in pieces that are this many times as short as a division's operands.
const PIECE_DIVISOR: usize = 16;
const WORD_BITS: usize = 64;

pub struct Steps<'check, E> {
    /// Called before each step. An error ends the work.
    pub check: &'check dyn Fn() -> Result<(), E>,
    /// `LONG_BITS`, except in tests.
    pub bits: usize,
    /// Longer operands are multiplied in several steps.
    pub product_bits: usize,
}

/// A power of a radix, as an odd number and a shift.
struct Scale {
    digits: usize,
    odd: UBig,
    shift: usize,
}

fn halves(number: &UBig, low_bits: usize) -> (UBig, UBig) {
    number.clone().split_bits(low_bits)
}

impl<E> Steps<'_, E> {
    /// By Karatsuba's method.
    pub fn multiply(&self, left: &UBig, right: &UBig) -> Result<UBig, E> {
        (self.check)()?;
        let (long, short) = if left.bit_len() < right.bit_len() { (right, left) } else { (left, right) };
        if long.bit_len() <= self.product_bits || short.bit_len() <= 2 * WORD_BITS {
            return Ok(product(long, short));
        }
        let half = long.bit_len() / 2;
        let (long_low, long_high) = halves(long, half);
        if short.bit_len() <= half {
            return Ok((self.multiply(&long_high, short)? << half) + self.multiply(&long_low, short)?);
        }
        let (short_low, short_high) = halves(short, half);
        let low = self.multiply(&long_low, &short_low)?;
        let high = self.multiply(&long_high, &short_high)?;
        let middle = self.multiply(&(long_low + long_high), &(short_low + short_high))? - &low - &high;
        Ok((((high << half) + middle) << half) + low)
    }

    /// The quotient and the remainder. `divisor` is not zero.
    pub fn divide(&self, dividend: &UBig, divisor: &UBig) -> Result<(UBig, UBig), E> {
        (self.check)()?;
        let quotient_bits = dividend.bit_len().saturating_sub(divisor.bit_len());
        if dividend.bit_len() <= 2 * self.bits || quotient_bits.min(divisor.bit_len()) <= 2 * WORD_BITS {
            return Ok(dividend.div_rem(divisor));
        }
        if divisor.bit_len() > quotient_bits + 2 * WORD_BITS {
            // The leading bits give the quotient, or one more.
            let dropped = divisor.bit_len() - quotient_bits - WORD_BITS;
            let estimate = self.divide(&(dividend >> dropped), &(divisor >> dropped))?.0;
            let product = self.multiply(&estimate, divisor)?;
            if product > *dividend {
                return Ok((estimate - UBig::ONE, dividend + divisor - product));
            }
            return Ok((estimate, dividend - product));
        }
        let half = quotient_bits / 2;
        let (low, high) = halves(dividend, half);
        let (upper, rest) = self.divide(&high, divisor)?;
        let (lower, rest) = self.divide(&((rest << half) + low), divisor)?;
        Ok(((upper << half) + lower, rest))
    }

    pub fn power(&self, base: &UBig, exponent: usize) -> Result<UBig, E> {
        let zeros = base.trailing_zeros().unwrap_or(0);
        Ok(self.modular_power(&(base >> zeros), &exponent.into(), None)? << (zeros * exponent))
    }

    /// `modulus` is more than one.
    pub fn modular_power(&self, base: &UBig, exponent: &UBig, modulus: Option<&UBig>) -> Result<UBig, E> {
        let multiply = |left: &UBig, right: &UBig| match (self.multiply(left, right)?, modulus) {
            (product, Some(modulus)) => Ok(self.divide(&product, modulus)?.1),
            (product, None) => Ok(product),
        };
        let mut result = UBig::ONE;
        for bit in (0..exponent.bit_len()).rev() {
            result = multiply(&result, &result)?;
            if exponent.bit(bit) {
                result = multiply(&result, base)?;
            }
        }
        Ok(result)
    }

    /// Rounded down. The root of the upper half is refined by one step of Newton's method, which never falls short.
    pub fn square_root(&self, number: &UBig) -> Result<UBig, E> {
        if number.bit_len() <= 2 * self.bits {
            return Ok(number.sqrt());
        }
        let shift = number.bit_len() / 4 - 2;
        let guess = self.square_root(&(number >> (2 * shift)))? << shift;
        let mut root = (self.divide(number, &guess)?.0 + guess) >> 1;
        while self.multiply(&root, &root)? > *number {
            root -= UBig::ONE;
        }
        Ok(root)
    }

    /// By Lehmer's method. The two are not both zero.
    pub fn gcd(&self, mut large: UBig, mut small: UBig) -> Result<UBig, E> {
        loop {
            (self.check)()?;
            if large < small {
                std::mem::swap(&mut large, &mut small);
            }
            if small.is_zero() || large.bit_len() <= 2 * self.bits {
                return Ok(large.gcd(small));
            }
            (large, small) = match shortened(&large, &small) {
                Some(pair) => pair,
                None => (self.divide(&large, &small)?.1, small),
            };
        }
    }

    /// The powers of `radix` at which a numeral of `count` digits is halved and halved again, the lowest first.
    fn scales(&self, radix: u64, count: usize) -> Result<Vec<Scale>, E> {
        let piece_digits = (self.bits / PIECE_DIVISOR / (radix.ilog2() as usize + 1)).max(1);
        let levels = count.div_ceil(piece_digits).next_power_of_two().ilog2();
        let zeros = radix.trailing_zeros() as usize;
        let mut scales: Vec<Scale> = Vec::new();
        for level in 0..levels {
            let digits = count.div_ceil(1 << levels) << level;
            let odd = match scales.last() {
                Some(half) => self.multiply(&half.odd, &half.odd)?,
                None => UBig::from(radix >> zeros).pow(digits),
            };
            scales.push(Scale { digits, odd, shift: zeros * digits });
        }
        Ok(scales)
    }

    /// The digits, most significant first. `convert` finds them for a short number.
    pub fn write<T: Clone>(
        &self,
        number: &UBig,
        (radix, zero): (u64, T),
        convert: &dyn Fn(&UBig) -> Vec<T>,
    ) -> Result<Vec<T>, E> {
        let count = (number.bit_len() as f64 / (radix as f64).log2()) as usize + 1;
        let (scales, mut digits) = (self.scales(radix, count)?, Vec::with_capacity(count));
        // Each part comes with how many digits it must fill, and how many of the scales have yet to divide it.
        let mut parts = vec![(number.clone(), 0, scales.len())];
        while let Some((part, width, levels)) = parts.pop() {
            let Some(scale) = scales[..levels].last() else {
                let own = convert(&part);
                digits.resize(digits.len() + usize::saturating_sub(width, own.len()), zero.clone());
                digits.extend(own);
                continue;
            };
            let (bottom, top) = part.split_bits(scale.shift);
            let (high, rest) = self.divide(&top, &scale.odd)?;
            let low = (rest << scale.shift) + bottom;
            if width == 0 && high.is_zero() {
                parts.push((low, 0, levels - 1));
            } else {
                parts.extend([(low, scale.digits, levels - 1), (high, width.saturating_sub(scale.digits), levels - 1)]);
            }
        }
        Ok(digits)
    }

    /// `digits` are all valid in `radix`.
    pub fn read(&self, digits: &str, radix: u32) -> Result<UBig, E> {
        self.read_by(digits, radix, &self.scales(radix.into(), digits.len())?)
    }

    fn read_by(&self, digits: &str, radix: u32, scales: &[Scale]) -> Result<UBig, E> {
        let Some((scale, lower)) = scales.split_last() else {
            return Ok(UBig::from_str_radix(digits, radix).unwrap_or_default());
        };
        let (high, low) = digits.split_at(digits.len().saturating_sub(scale.digits));
        let high = self.multiply(&self.read_by(high, radix, lower)?, &scale.odd)?;
        Ok((high << scale.shift) + self.read_by(low, radix, lower)?)
    }
}

/// A smaller pair with the same divisors, from running Euclid's algorithm on the leading bits. None if they say nothing.
fn shortened(large: &UBig, small: &UBig) -> Option<(UBig, UBig)> {
    let dropped = large.bit_len().checked_sub(2 * WORD_BITS - 4)?;
    let leading = |number: &UBig| i128::try_from(number >> dropped).ok();
    // Each row is a remainder, and the multiples of the two numbers that make it.
    let (mut earlier, mut later) = ([leading(large)?, 1, 0], [leading(small)?, 0, 1]);
    while later[0] >> WORD_BITS != 0 {
        let quotient = earlier[0] / later[0];
        (earlier, later) = (later, [0, 1, 2].map(|column| earlier[column] - quotient * later[column]));
    }
    let apply = |row: [i128; 3]| (IBig::from(row[1]) * large + IBig::from(row[2]) * small).unsigned_abs();
    let pair = (apply(earlier), apply(later));
    (pair.0 < *large && pair.1 < *large).then_some(pair)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    const SHORT: Steps<'static, ()> = Steps { check: &|| Ok(()), bits: 256, product_bits: 2048 };

    /// Of many lengths, with and without long runs of like bits.
    fn samples() -> Vec<UBig> {
        let of_length = |bits: usize| {
            let power = UBig::ONE << bits;
            [UBig::from(3_u8).pow(bits * 5 / 8), UBig::from(10_u8).pow(bits / 3), &power - UBig::ONE, power]
        };
        [1, 64, 130, 300, 513, 1000, 2049, 5000, 12_345].into_iter().flat_map(of_length).collect()
    }

    #[test]
    fn operations_on_two_numbers_agree_with_those_done_at_once() {
        for left in &samples() {
            for right in &samples() {
                assert_eq!(SHORT.multiply(left, right), Ok(left * right));
                assert_eq!(SHORT.divide(left, right), Ok(left.div_rem(right)));
                let short_of_a_multiple = left * right - UBig::ONE;
                assert_eq!(SHORT.divide(&short_of_a_multiple, right), Ok((left - UBig::ONE, right - UBig::ONE)));
                assert_eq!(SHORT.gcd(left.clone(), right.clone()), Ok(left.gcd(right)));
            }
        }
    }

    #[test]
    fn powers_and_roots_agree_with_those_done_at_once() {
        let modulus = UBig::from(7_u8).pow(400);
        for number in &samples() {
            assert_eq!(SHORT.power(number, 5), Ok(number.pow(5)));
            assert_eq!(SHORT.modular_power(number, &6_u8.into(), Some(&modulus)), Ok(number.pow(6) % &modulus));
            assert_eq!(SHORT.square_root(number), Ok(number.sqrt()));
            assert_eq!(SHORT.square_root(&(number.pow(2) - UBig::ONE)), Ok(number - UBig::ONE));
        }
    }

    #[test]
    fn digits_are_written_and_read() {
        for number in &samples() {
            for radix in [2, 10, 36] {
                let convert = |part: &UBig| part.in_radix(radix).to_string().into_bytes();
                let digits = SHORT.write(number, (radix.into(), b'0'), &convert).unwrap();
                assert_eq!(digits, convert(number));
                assert_eq!(SHORT.read(str::from_utf8(&digits).unwrap(), radix.into()).as_ref(), Ok(number));
            }
        }
    }

    #[test]
    fn a_failed_check_ends_the_work() {
        let count = Cell::new(0);
        let check = || if count.replace(count.get() + 1) < 50 { Ok(()) } else { Err("stopped") };
        assert_eq!(Steps { check: &check, bits: 256, product_bits: 2048 }.power(&7_u8.into(), 1 << 30), Err("stopped"));
        assert_eq!(count.get(), 51);
    }
}
