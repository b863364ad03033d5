//! Converting text from one encoding to another, by way of Unicode.

use std::collections::HashMap;
use std::sync::LazyLock;

use oem_cp::code_table as dos;

use super::{Encoding, Scan};

/// Converts an encoding's characters to and from Unicode's.
#[derive(Clone, Copy)]
pub struct Codec {
    encoding: Encoding,
    table: Table,
}

#[derive(Clone, Copy)]
enum Table {
    /// The code points are Unicode's, as far as this one.
    Identity(u32),
    /// The upper half of a DOS code page.
    Dos(&'static [char; 128]),
    /// As the web has it, except that the gaps which it fills with control characters stay gaps.
    Web(&'static encoding_rs::Encoding),
    /// As the web has it, except that 0x80 to 0x9F are control characters, where it may have Windows's additions.
    Iso(&'static encoding_rs::Encoding),
}

const CONTROLS: std::ops::Range<u32> = 0x80..0xA0;

fn table_for(encoding: Encoding) -> Option<Table> {
    let web = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
    Some(match encoding.name() {
        _ if encoding.is_unicode() => Table::Identity(char::MAX.into()),
        _ if encoding.is_dummy() => return None,
        "US-ASCII" | "ASCII-8BIT" => Table::Identity(0x7F),
        "ISO-8859-1" => Table::Identity(0xFF),
        "IBM437" => Table::Dos(&dos::DECODING_TABLE_CP437),
        "IBM720" => Table::Dos(&dos::DECODING_TABLE_CP720),
        "IBM737" => Table::Dos(&dos::DECODING_TABLE_CP737),
        "IBM775" => Table::Dos(&dos::DECODING_TABLE_CP775),
        "CP850" => Table::Dos(&dos::DECODING_TABLE_CP850),
        "IBM852" | "CP852" => Table::Dos(&dos::DECODING_TABLE_CP852),
        "IBM855" | "CP855" => Table::Dos(&dos::DECODING_TABLE_CP855),
        "IBM860" => Table::Dos(&dos::DECODING_TABLE_CP860),
        "IBM861" => Table::Dos(&dos::DECODING_TABLE_CP861),
        "IBM862" => Table::Dos(&dos::DECODING_TABLE_CP862),
        "IBM863" => Table::Dos(&dos::DECODING_TABLE_CP863),
        "IBM865" => Table::Dos(&dos::DECODING_TABLE_CP865),
        "IBM869" => Table::Dos(&dos::DECODING_TABLE_CP869),
        "eucJP-ms" | "CP51932" => Table::Web(encoding_rs::EUC_JP),
        "CP949" => Table::Web(encoding_rs::EUC_KR),
        "CP950" | "CP951" => Table::Web(encoding_rs::BIG5),
        "macRoman" => Table::Web(encoding_rs::MACINTOSH),
        "macCyrillic" | "macUkraine" => Table::Web(encoding_rs::X_MAC_CYRILLIC),
        name if name.starts_with("ISO-8859") => Table::Iso(web(name)?),
        name => Table::Web(web(name)?),
    })
}

/// The code in EUC-JP's three-byte plane, which the web reads but never writes.
fn jis_x_0212(char: char) -> Option<u32> {
    static CODES: LazyLock<HashMap<char, u32>> = LazyLock::new(|| {
        let codec = Codec { encoding: Encoding::EUC_JP, table: Table::Web(encoding_rs::EUC_JP) };
        (0x8FA1A1..=0x8FFEFE_u32).filter_map(|code| Some((codec.decode(&code.to_be_bytes()[1..])?, code))).collect()
    });
    CODES.get(&char).copied()
}

/// Why a conversion stopped.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Problem {
    Invalid,
    Incomplete,
    /// Unicode has no such character.
    Unknown,
    /// The target has no such character.
    Undefined,
}

impl Codec {
    /// None for an encoding that there is no table for.
    pub fn of(encoding: Encoding) -> Option<Codec> {
        table_for(encoding).map(|table| Codec { encoding, table })
    }

    /// Reads the bytes of one character.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Option<char> {
        let (code, _) = self.encoding.first_char(bytes)?;
        match self.table {
            Table::Identity(last) => char::from_u32(code).filter(|_| code <= last),
            _ if code < CONTROLS.start => char::from_u32(code),
            Table::Iso(_) if CONTROLS.contains(&code) => char::from_u32(code),
            Table::Dos(upper) => upper.get(code as usize - 0x80).copied(),
            Table::Web(web) | Table::Iso(web) => {
                let mut units = [0; 4];
                _ = web.new_decoder_without_bom_handling().decode_to_utf16_without_replacement(bytes, &mut units, true);
                char::decode_utf16(units).next()?.ok().filter(|&char| u32::from(char) >= CONTROLS.end)
            }
        }
    }

    /// Writes a character, if the encoding has it.
    #[inline]
    pub fn encode(self, char: char, out: &mut Vec<u8>) -> bool {
        if self.encoding == Encoding::UTF_8 {
            out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
            return true;
        }
        let own = match (self.table, u32::from(char)) {
            (Table::Identity(last), code) => (code <= last).then_some(code),
            (_, code @ 0..0x80) | (Table::Iso(_), code @ 0x80..0xA0) => Some(code),
            (Table::Dos(upper), _) => upper.iter().position(|&own| own == char).map(|index| index as u32 + 0x80),
            (Table::Web(web) | Table::Iso(web), _) => {
                let (mut text, mut bytes) = ([0; 4], [0; 8]);
                let text = char.encode_utf8(&mut text);
                let (.., written) = web.new_encoder().encode_from_utf8_without_replacement(text, &mut bytes, true);
                let bytes = &bytes[..written];
                let found = self.encoding.first_char(bytes).filter(|_| self.decode(bytes) == Some(char));
                found.map(|(code, _)| code).or_else(|| (web == encoding_rs::EUC_JP).then(|| jis_x_0212(char))?)
            }
        };
        own.and_then(|code| self.encoding.encode_char(code)).map(|bytes| out.extend_from_slice(&bytes)).is_some()
    }

    /// Converts as much as it can. On stopping early, gives the reason and the place of the bytes at fault.
    pub fn convert(
        self,
        bytes: &[u8],
        target: Codec,
        out: &mut Vec<u8>,
    ) -> Result<(), (Problem, std::ops::Range<usize>)> {
        let keeps_ascii = self.encoding.is_ascii_compatible() && target.encoding.is_ascii_compatible();
        let mut at = 0;
        loop {
            if keeps_ascii {
                let run = encoding_rs::Encoding::ascii_valid_up_to(&bytes[at..]);
                out.extend_from_slice(&bytes[at..at + run]);
                at += run;
            }
            let place = match self.encoding.scan(&bytes[at..]) {
                Scan::Valid(width) => at..at + width,
                Scan::Invalid(width) => return Err((Problem::Invalid, at..at + width)),
                Scan::Incomplete if at == bytes.len() => return Ok(()),
                Scan::Incomplete => return Err((Problem::Incomplete, at..bytes.len())),
            };
            match self.decode(&bytes[place.clone()]) {
                Some(char) if target.encode(char, out) => at = place.end,
                Some(_) => return Err((Problem::Undefined, place)),
                None => return Err((Problem::Unknown, place)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn converted(bytes: &[u8], from: &str, to: &str) -> Result<Vec<u8>, Problem> {
        let [from, to] = [from, to].map(|name| Codec::of(Encoding::find(name.as_bytes()).unwrap()).unwrap());
        let mut out = Vec::new();
        from.convert(bytes, to, &mut out).map(|()| out).map_err(|(problem, _)| problem)
    }

    #[test]
    fn converts_through_each_kind_of_table() {
        assert_eq!(converted("é€".as_bytes(), "UTF-8", "Windows-1252").unwrap(), b"\xE9\x80");
        assert_eq!(converted(b"\x82", "IBM437", "UTF-16BE").unwrap(), b"\0\xE9");
        assert_eq!(converted(b"a\xA4\xA2", "EUC-JP", "Shift_JIS").unwrap(), b"a\x82\xA0");
    }

    #[test]
    fn says_why_it_stopped() {
        assert_eq!(converted("€".as_bytes(), "UTF-8", "ISO-8859-9"), Err(Problem::Undefined));
        assert_eq!(converted(b"\x81", "Windows-1252", "UTF-8"), Err(Problem::Unknown));
        assert_eq!(converted(b"\xE3\x81", "UTF-8", "UTF-16LE"), Err(Problem::Incomplete));
    }
}
