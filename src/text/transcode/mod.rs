//! Converting text from one encoding to another, by way of Unicode.

mod charset;
mod charsets;
mod decomposed;

use std::sync::OnceLock;

use charset::Tables;

use super::watch::{Stopped, Watch, watching};
use super::{Encoding, Endian, Scan};

/// Converts an encoding's characters to and from Unicode's.
#[derive(Clone, Copy)]
pub struct Codec {
    encoding: Encoding,
    mapping: Mapping,
}

#[derive(Clone, Copy)]
enum Mapping {
    /// The code points are Unicode's, as far as this one.
    Identity(u32),
    Tables(&'static Tables),
}

/// GB18030 numbers the characters after Unicode's first plane in order, with these bytes as the digits.
const GB18030_DIGITS: [(u8, u32); 4] = [(0x90, 84), (0x30, 10), (0x81, 126), (0x30, 10)];
const FIRST_PLANE: u32 = 0x1_0000;

fn mapping_for(encoding: Encoding) -> Option<Mapping> {
    static TABLES: [OnceLock<Option<Box<Tables>>>; Encoding::COUNT] = [const { OnceLock::new() }; Encoding::COUNT];
    Some(match encoding {
        Encoding::US_ASCII | Encoding::BINARY => Mapping::Identity(0x7F),
        Encoding::ISO_8859_1 => Mapping::Identity(0xFF),
        _ if encoding.is_unicode() => Mapping::Identity(char::MAX.into()),
        _ if encoding.is_dummy() => return None,
        _ => {
            let build = || Some(Box::new(charsets::named(encoding.name())?.tables(encoding)));
            Mapping::Tables(TABLES[usize::from(encoding.index())].get_or_init(build).as_ref()?)
        }
    })
}

fn read_gb18030_supplement(bytes: &[u8]) -> Option<char> {
    let mut digits = bytes.iter().zip(GB18030_DIGITS);
    let number = digits.try_fold(0, |sum, (byte, (zero, base))| Some(sum * base + u32::from(byte.checked_sub(zero)?)));
    char::from_u32(FIRST_PLANE + number?)
}

fn gb18030_supplement(char: char) -> Option<u32> {
    let mut number = u32::from(char).checked_sub(FIRST_PLANE)?;
    let mut bytes = [0; 4];
    for (byte, (zero, base)) in bytes.iter_mut().zip(GB18030_DIGITS).rev() {
        *byte = zero + (number % base) as u8;
        number /= base;
    }
    Some(u32::from_be_bytes(bytes))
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
        mapping_for(encoding).map(|mapping| Codec { encoding, mapping })
    }

    /// Reads the bytes of one well-formed character.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Option<char> {
        match (self.mapping, bytes) {
            (Mapping::Identity(last), _) => {
                let (code, _) = self.encoding.first_char(bytes)?;
                char::from_u32(code).filter(|_| code <= last)
            }
            (_, &[byte @ 0..0x80]) => Some(byte.into()),
            (_, [0x90..=0xFF, _, _, _]) if self.encoding == Encoding::GB18030 => read_gb18030_supplement(bytes),
            (Mapping::Tables(tables), _) => tables.char_of(Endian::Big.read(bytes) as u32),
        }
    }

    /// Writes a character, if the encoding has it.
    #[inline]
    pub fn encode(self, char: char, out: &mut Vec<u8>) -> bool {
        match self.mapping {
            Mapping::Identity(last) if u32::from(char) > last => return false,
            Mapping::Identity(_) => self.encoding.write_scalar(char, out),
            Mapping::Tables(_) if char.is_ascii() => out.push(char as u8),
            Mapping::Tables(tables) => {
                let by_rule = || if self.encoding == Encoding::GB18030 { gb18030_supplement(char) } else { None };
                let Some(code) = tables.code_of(char).or_else(by_rule) else { return false };
                match code.to_be_bytes() {
                    [0, 0, 0, only] => out.push(only),
                    [0, 0, first, second] => out.extend([first, second]),
                    _ => Endian::Big.write(code.into(), code.ilog(256) as usize + 1, out),
                }
            }
        }
        true
    }

    /// Converts as much as it can. On stopping early, gives the reason and the place of the bytes at fault.
    pub fn convert(
        self,
        watch: &impl Watch,
        bytes: &[u8],
        target: Codec,
        out: &mut Vec<u8>,
    ) -> Result<Option<(Problem, std::ops::Range<usize>)>, Stopped> {
        let joins_marks = self.encoding == Encoding::UTF8_MAC;
        let splits_marks = target.encoding == Encoding::UTF8_MAC;
        let keeps_ascii = self.encoding.is_ascii_compatible() && target.encoding.is_ascii_compatible() && !joins_marks;
        let mut at = 0;
        if self.encoding == Encoding::UTF_8 && target.encoding.unit() > 1 {
            let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            out.reserve(text.len() * target.encoding.unit());
            watching(watch, text.chars(), |chars| chars.for_each(|char| target.encoding.write_scalar(char, out)))?;
            at = text.len();
        }
        loop {
            watch.check()?;
            if keeps_ascii && bytes.get(at).is_some_and(u8::is_ascii) {
                let run = encoding_rs::Encoding::ascii_valid_up_to(&bytes[at..]);
                out.extend_from_slice(&bytes[at..at + run]);
                at += run;
            }
            let mut place = match self.encoding.scan_to_convert(&bytes[at..]) {
                Scan::Valid(width) => at..at + width,
                Scan::Invalid(width) => return Ok(Some((Problem::Invalid, at..at + width))),
                Scan::Incomplete if at == bytes.len() => return Ok(None),
                Scan::Incomplete => return Ok(Some((Problem::Incomplete, at..bytes.len()))),
            };
            let Some(mut char) = self.decode(&bytes[place.clone()]) else { return Ok(Some((Problem::Unknown, place))) };
            if joins_marks {
                let (joined, taken) = decomposed::join(char, &bytes[place.end..]);
                char = joined;
                place.end += taken;
            }
            if splits_marks {
                decomposed::write(char, out);
            } else if !target.encode(char, out) {
                return Ok(Some((Problem::Undefined, place)));
            }
            at = place.end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::watch::Unwatched;

    fn converted(bytes: &[u8], from: &str, to: &str) -> Result<Vec<u8>, Problem> {
        let [from, to] = [from, to].map(|name| Codec::of(Encoding::find(name.as_bytes()).unwrap()).unwrap());
        let mut out = Vec::new();
        from.convert(&Unwatched, bytes, to, &mut out).unwrap().map_or(Ok(out), |(problem, _)| Err(problem))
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
