//! The arithmetic that takes more than linear time. On long operands it is done in steps, which can be stopped.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::stepwise::{LONG_BITS, PRODUCT_BITS, STEP_BITS, Steps};
use super::watch::{Stopped, Watch};

/// Whether work on so many bits would keep a host that may stop the program waiting.
#[inline]
pub fn needs_steps(watch: &dyn Watch, bits: usize) -> bool {
    bits > STEP_BITS && watch.may_stop()
}

/// Whether the quotient and the divisor are both long enough for a division to gain by fast products.
pub fn is_long_division(dividend_bits: usize, divisor_bits: usize) -> bool {
    dividend_bits.saturating_sub(divisor_bits).min(divisor_bits) > LONG_BITS
}

#[cold]
pub fn in_steps<T>(watch: &dyn Watch, work: impl FnOnce(&Steps<Stopped>) -> T) -> T {
    let product_bits = if watch.may_stop() { PRODUCT_BITS } else { usize::MAX };
    work(&Steps { check: &|| watch.check(), bits: LONG_BITS, product_bits })
}

#[inline]
pub fn multiply(watch: &dyn Watch, left: &UBig, right: &UBig) -> Result<UBig, Stopped> {
    if left.bit_len() + right.bit_len() > LONG_BITS {
        return in_steps(watch, |steps| steps.multiply(left, right));
    }
    Ok(left * right)
}

/// The quotient and the remainder. `divisor` is not zero.
#[inline]
pub fn divide(watch: &dyn Watch, dividend: &UBig, divisor: &UBig) -> Result<(UBig, UBig), Stopped> {
    if needs_steps(watch, dividend.bit_len()) || is_long_division(dividend.bit_len(), divisor.bit_len()) {
        return in_steps(watch, |steps| steps.divide(dividend, divisor));
    }
    Ok(dividend.div_rem(divisor))
}

pub fn power(watch: &dyn Watch, base: &UBig, exponent: usize) -> Result<UBig, Stopped> {
    if base.bit_len().saturating_mul(exponent) > LONG_BITS {
        return in_steps(watch, |steps| steps.power(base, exponent));
    }
    Ok(base.pow(exponent))
}

pub fn digits(watch: &dyn Watch, number: &UBig, radix: u8) -> Result<Vec<u8>, Stopped> {
    let convert = |part: &UBig| part.in_radix(radix).to_string().into_bytes();
    if needs_steps(watch, number.bit_len()) || (number.bit_len() > LONG_BITS && !radix.is_power_of_two()) {
        return in_steps(watch, |steps| steps.write(number, (radix.into(), b'0'), &convert));
    }
    Ok(convert(number))
}

/// As `digits`, after a minus if it is negative.
pub fn text(watch: &dyn Watch, number: &IBig, radix: u8) -> Result<Vec<u8>, Stopped> {
    let mut text = digits(watch, &number.unsigned_abs(), radix)?;
    if number.sign() == Sign::Negative {
        text.insert(0, b'-');
    }
    Ok(text)
}

/// `digits` are all valid in `radix`.
pub fn read(watch: &dyn Watch, digits: &str, radix: u32) -> Result<UBig, Stopped> {
    if digits.len() > LONG_BITS / 4 {
        return in_steps(watch, |steps| steps.read(digits, radix));
    }
    Ok(UBig::from_str_radix(digits, radix).unwrap_or_default())
}

/// As `read`, with a sign.
pub fn read_signed(watch: &dyn Watch, is_negative: bool, digits: &str, radix: u32) -> Result<IBig, Stopped> {
    read(watch, digits, radix).map(|magnitude| IBig::from_parts(Sign::from(is_negative), magnitude))
}
