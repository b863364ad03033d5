//! Floats as decimal digits, for Marshal and JSON.

/// The shortest digits that read back as the magnitude of `number`, which is finite, and the power of ten of the first.
pub fn decimal_digits(number: f64) -> (String, i32) {
    let text = format!("{:e}", number.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.replace('.', ""), exponent.parse().unwrap_or(0))
}

/// Digits with a point among or before them, or else with as many zeros after them as the power needs.
pub fn without_exponent(digits: &str, power: i32) -> String {
    match usize::try_from(power + 1) {
        Ok(whole @ 1..) if whole < digits.len() => format!("{}.{}", &digits[..whole], &digits[whole..]),
        Ok(whole @ 1..) => format!("{digits:0<whole$}"),
        _ => format!("0.{}{digits}", "0".repeat(power.unsigned_abs() as usize - 1)),
    }
}
