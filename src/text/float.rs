//! Floats as text.

/// What `Float#to_s` answers: the shortest digits that read back as `number`.
pub fn to_text(number: f64) -> String {
    if !number.is_finite() {
        let name = if number.is_nan() {
            "NaN"
        } else if number > 0.0 {
            "Infinity"
        } else {
            "-Infinity"
        };
        return name.into();
    }
    let mut buffer = ryu::Buffer::new();
    let shortest = buffer.format_finite(number);
    if number == 0.0 || (1e-4..1e15).contains(&number.abs()) {
        return shortest.into();
    }
    // Ruby turns to an exponent sooner than Ryū does, and writes it with a sign and two digits.
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((shortest, "0"));
    let (whole, fraction) =
        mantissa.trim_start_matches('-').split_once('.').unwrap_or((mantissa.trim_start_matches('-'), ""));
    let padded = [whole, fraction].concat();
    let digits = padded.trim_start_matches('0');
    let exponent = exponent.parse::<i64>().unwrap_or(0) + digits.len() as i64 - fraction.len() as i64 - 1;
    if exponent == 15 && fraction != "0" && !shortest.contains('e') {
        return shortest.into();
    }
    let (first, rest) = digits.trim_end_matches('0').split_at(1);
    let sign = if number < 0.0 { "-" } else { "" };
    format!("{sign}{first}.{rest:0<1}e{exponent:+03}")
}

/// The odd or zero `mantissa` and the `exponent` for which a finite `number` is `mantissa × 2^exponent`.
pub fn decode(number: f64) -> (i64, i32) {
    let (bits, sign) = (number.to_bits(), number.signum() as i64);
    let (fraction, biased) = ((bits & ((1 << 52) - 1)) as i64, (bits >> 52 & 0x7ff) as i32);
    let (mantissa, exponent) = if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) };
    match mantissa.trailing_zeros() {
        64 => (0, 0),
        zeros => (sign * (mantissa >> zeros), exponent + zeros as i32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uses_an_exponent_only_for_the_very_large_and_small() {
        let cases = [
            (0.0001, "0.0001"),
            (0.00009, "9.0e-05"),
            (-0.0, "-0.0"),
            (1e14, "100000000000000.0"),
            (1e16, "1.0e+16"),
            (-1.25e100, "-1.25e+100"),
            (5e-324, "5.0e-324"),
            (f64::NEG_INFINITY, "-Infinity"),
        ];
        for (number, text) in cases {
            assert_eq!(to_text(number), text);
        }
    }

    #[test]
    fn decodes_exactly() {
        assert_eq!([0.0, -0.75, 96.0, 5e-324].map(decode), [(0, 0), (-3, -2), (3, 5), (1, -1074)]);
    }

    proptest::proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn text_reads_back(number in proptest::num::f64::NORMAL | proptest::num::f64::SUBNORMAL) {
            proptest::prop_assert_eq!(to_text(number).parse(), Ok(number));
        }
    }
}
