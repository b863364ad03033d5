//! Bytes as printable text: Base64, uuencoding and quoted-printable, as leniently as Ruby reads them.

type Alphabet = [u8; 64];

const BASE64: &Alphabet = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const UU: &Alphabet = b"`!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_";

const NOT_BASE64: u8 = 0xFF;
const BASE64_VALUES: [u8; 256] = {
    let (mut values, mut value) = ([NOT_BASE64; 256], 0);
    while value < 64 {
        values[BASE64[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// Writes four characters for each three bytes.
fn encode_groups(bytes: &[u8], alphabet: &Alphabet, padding: u8, out: &mut Vec<u8>) {
    let spell = |&[first, second, third]: &[u8; 3]| {
        [18, 12, 6, 0].map(|shift| alphabet[(u32::from_be_bytes([0, first, second, third]) >> shift & 63) as usize])
    };
    let (groups, rest) = bytes.as_chunks();
    out.extend(groups.iter().flat_map(spell));
    if let [first, second @ ..] = rest {
        let mut last = spell(&[*first, second.first().copied().unwrap_or(0), 0]);
        last[rest.len() + 1..].fill(padding);
        out.extend(last);
    }
}

/// Writes the whole bytes that some six-bit values make.
#[inline]
fn decode_values(values: &[u8], out: &mut Vec<u8>) {
    let join = |group: &[u8]| {
        (group.iter().fold(0, |bits, &value| bits << 6 | u32::from(value)) << (6 * (4 - group.len()))).to_be_bytes()
    };
    let (groups, rest) = values.as_chunks::<4>();
    out.extend(groups.iter().map(|group| join(group)).flat_map(|[_, bytes @ ..]| bytes));
    out.extend_from_slice(&join(rest)[1..rest.len().max(1)]);
}

/// Each line holds `per_line` bytes. With None there are no line breaks.
pub fn encode_base64(bytes: &[u8], per_line: Option<usize>, out: &mut Vec<u8>) {
    let Some(per_line) = per_line else { return encode_groups(bytes, BASE64, b'=', out) };
    for line in bytes.chunks(per_line) {
        encode_groups(line, BASE64, b'=', out);
        out.push(b'\n');
    }
}

/// Skips foreign characters, and stops at padding.
pub fn decode_base64(text: &[u8]) -> Vec<u8> {
    let (mut values, mut out) = (Vec::with_capacity(text.len()), Vec::new());
    for &char in text {
        match BASE64_VALUES[usize::from(char)] {
            NOT_BASE64 if char == b'=' && values.len() % 4 >= 2 => break,
            NOT_BASE64 => {}
            value => values.push(value),
        }
    }
    decode_values(&values, &mut out);
    out
}

/// Accepts only what `encode_base64` would write without line breaks.
pub fn decode_strict_base64(text: &[u8]) -> Option<Vec<u8>> {
    let digits = text.strip_suffix(b"==").or(text.strip_suffix(b"=")).unwrap_or(text);
    let values: Vec<u8> = digits.iter().map(|&char| BASE64_VALUES[usize::from(char)]).collect();
    let spare_bits = values.last().map_or(0, |last| last & ((1 << (2 * (text.len() - digits.len()))) - 1));
    (text.len().is_multiple_of(4) && spare_bits == 0 && !values.contains(&NOT_BASE64)).then(|| {
        let mut out = Vec::new();
        decode_values(&values, &mut out);
        out
    })
}

/// `per_line` is at most 63.
pub fn encode_uu(bytes: &[u8], per_line: usize, out: &mut Vec<u8>) {
    for line in bytes.chunks(per_line) {
        out.push(UU[line.len()]);
        encode_groups(line, UU, UU[0], out);
        out.push(b'\n');
    }
}

pub fn decode_uu(text: &[u8]) -> Vec<u8> {
    let value = |char: &u8| if (b' '..=b'`').contains(char) { (char - b' ') & 63 } else { 0 };
    let mut out = Vec::new();
    for line in text.split(|&char| char == b'\n') {
        let [count @ b'!'..=b'`', digits @ ..] = line else { break };
        let (end, mut values) = (out.len() + usize::from(value(count)), digits.iter().map(value).collect::<Vec<u8>>());
        values.resize(values.len().next_multiple_of(4), 0);
        decode_values(&values, &mut out);
        out.resize(end, 0);
    }
    out
}

/// A line is broken once it is longer than `longest`.
pub fn encode_quoted_printable(bytes: impl Iterator<Item = u8>, longest: usize, out: &mut Vec<u8>) {
    let mut line_start = out.len();
    for byte in bytes {
        match byte {
            b'\n' if matches!(out[line_start..], [.., b' ' | b'\t']) => out.extend(b"=\n\n"),
            b'\n' | b'\t' | b' '..=b'<' | b'>'..=b'~' => out.push(byte),
            _ => out.extend(format!("={byte:02X}").bytes()),
        }
        if byte != b'\n' && out.len() - line_start > longest {
            out.extend(b"=\n");
        }
        if out.ends_with(b"\n") {
            line_start = out.len();
        }
    }
    if out.len() > line_start {
        out.extend(b"=\n");
    }
}

/// From a malformed escape onwards, the text is kept as it is.
pub fn decode_quoted_printable(mut text: &[u8]) -> Vec<u8> {
    let digit = |char: u8| char::from(char).to_digit(16);
    let mut out = Vec::with_capacity(text.len());
    loop {
        let (byte, used) = match *text {
            [b'=', b'\n', ..] => (None, 2),
            [b'=', b'\r', b'\n', ..] => (None, 3),
            [b'=', high, low, ..] if let Some((high, low)) = digit(high).zip(digit(low)) => {
                (Some((high << 4 | low) as u8), 3)
            }
            [] | [b'=', ..] => break,
            [plain, ..] => (Some(plain), 1),
        };
        out.extend(byte);
        text = &text[used..];
    }
    out.extend_from_slice(text);
    out
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn written(write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
        let mut out = Vec::new();
        write(&mut out);
        out
    }

    #[test]
    fn strict_base64_refuses_spare_bits_and_missing_padding() {
        assert_eq!(decode_strict_base64(b"QQ=="), Some(b"A".to_vec()));
        assert_eq!([&b"QR=="[..], b"QQ", b"Q===", b"QQ==\n"].map(decode_strict_base64), [None, None, None, None]);
    }

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn decoding_undoes_encoding(bytes: Vec<u8>) {
            prop_assert_eq!(&decode_base64(&written(|out| encode_base64(&bytes, Some(6), out))), &bytes);
            prop_assert_eq!(&decode_strict_base64(&written(|out| encode_base64(&bytes, None, out))).unwrap(), &bytes);
            prop_assert_eq!(&decode_uu(&written(|out| encode_uu(&bytes, 45, out))), &bytes);
            prop_assert_eq!(&decode_quoted_printable(&written(|out| encode_quoted_printable(bytes.iter().copied(), 9, out))), &bytes);
        }
    }
}
