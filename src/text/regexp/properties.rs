//! Which characters of an encoding are letters, digits, Greek and so on. Unicode's tables come from two crates.

use ferroni::encodings::utf8::ONIG_ENCODING_UTF8 as UNICODE;
use ferroni::oniguruma::{
    ONIGENC_CTYPE_DIGIT, ONIGENC_CTYPE_GRAPH, ONIGENC_CTYPE_PRINT, ONIGENC_CTYPE_SPACE, ONIGENC_CTYPE_WORD,
};
use ferroni::regenc::Encoding as _;
use regex_syntax::hir::{Class, HirKind};

use super::set::Ranges;
use crate::text::Encoding;
use crate::text::transcode::Codec;

const POSIX_NAMES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "word",
    "xdigit",
];
const JAPANESE_NAMES: [&str; 6] = ["hiragana", "katakana", "han", "latin", "greek", "cyrillic"];

/// What POSIX calls punctuation and Unicode calls symbols.
const ASCII_SYMBOLS: &[u8] = b"$+<=>^`|~";
const NEXT_LINE: u32 = 0x85;
const JOINERS: [u32; 2] = [0x200c, 0x200d];

pub enum Property {
    /// One of Ferroni's tables.
    Table(u32),
    Listed(Ranges),
    PosixPunctuation,
    LineBreak,
}

impl Property {
    pub const WORD: Property = Property::Table(ONIGENC_CTYPE_WORD);
    pub const DIGIT: Property = Property::Table(ONIGENC_CTYPE_DIGIT);
    pub const SPACE: Property = Property::Table(ONIGENC_CTYPE_SPACE);

    /// As in `[[:name:]]`.
    pub fn posix(name: &[u8]) -> Option<Property> {
        match *POSIX_NAMES.iter().find(|known| known.as_bytes() == name)? {
            "punct" => Some(Property::PosixPunctuation),
            name => table_named(name).map(Property::Table),
        }
    }

    /// As in `\p{name}`, in a pattern of this encoding.
    pub fn named(name: &[u8], encoding: Encoding) -> Option<Property> {
        let mut name = str::from_utf8(name).ok()?.to_ascii_lowercase();
        if !encoding.is_unicode() && encoding != Encoding::US_ASCII {
            if is_japanese(encoding) && JAPANESE_NAMES.contains(&&*name) {
                return table_named(&name).map(Property::Table);
            }
            return Property::posix(name.as_bytes());
        }
        name.retain(|character| !" -_".contains(character));
        match name.split_once('=') {
            // The ages of regex-syntax stop at 16.0, and Ferroni knows only what has been assigned by 18.0.
            Some(("age", "17.0" | "18.0")) => {
                let assigned = table(table_named("assigned")?, u32::MAX);
                Some(Property::Listed(assigned.union(&table(table_named("noncharactercodepoint")?, u32::MAX))))
            }
            Some(("age" | "graphemeclusterbreak", _)) => listed(&name).map(Property::Listed),
            Some(_) => None,
            None if name == "xposixpunct" => Some(Property::PosixPunctuation),
            None if name == "punct" => Some(Property::Table(unicode_punctuation())),
            None => table_named(&name).map(Property::Table),
        }
    }

    /// Its members among the code points of `encoding`.
    pub fn members(&self, encoding: Encoding) -> Ranges {
        if encoding.is_unicode() {
            return self.unicode_members(u32::MAX);
        }
        let ascii = self.unicode_members(0x7f);
        let more = match *self {
            Property::LineBreak => return ascii,
            Property::Table(ONIGENC_CTYPE_SPACE) if has_known_letters(encoding) => {
                self.decoded_members(encoding, 0xff).intersection(&Ranges::of_codes([NEXT_LINE]).complement())
            }
            _ if has_known_letters(encoding) => self.decoded_members(encoding, 0xff),
            _ if encoding.is_single_byte() => return ascii,
            Property::Table(ONIGENC_CTYPE_WORD | ONIGENC_CTYPE_GRAPH | ONIGENC_CTYPE_PRINT) => {
                [(0x80, u32::MAX)].into_iter().collect()
            }
            Property::Table(table) if JAPANESE_NAMES.iter().any(|name| table_named(name) == Some(table)) => {
                self.decoded_members(encoding, 0xffff)
            }
            _ => return ascii,
        };
        ascii.union(&more)
    }

    fn unicode_members(&self, last: u32) -> Ranges {
        let with = |index, more: &mut dyn Iterator<Item = u32>| {
            table(index, last).union(&Ranges::of_codes(more.filter(|&code| code <= last)))
        };
        match *self {
            Property::Table(ONIGENC_CTYPE_WORD) => with(ONIGENC_CTYPE_WORD, &mut JOINERS.into_iter()),
            Property::Table(index) => table(index, last),
            Property::PosixPunctuation => {
                with(unicode_punctuation(), &mut ASCII_SYMBOLS.iter().map(|&byte| byte.into()))
            }
            Property::Listed(ref ranges) => up_to(ranges.as_slice().iter().copied(), last),
            Property::LineBreak => up_to([(0x0a, 0x0d), (0x85, 0x85), (0x2028, 0x2029)].into_iter(), last),
        }
    }

    /// The codes beyond ASCII, up to `last`, whose counterparts in Unicode are members.
    fn decoded_members(&self, encoding: Encoding, last: u32) -> Ranges {
        let members = self.unicode_members(u32::MAX);
        let is_member = |&code: &u32| to_unicode(code, encoding).is_some_and(|code| members.contains(code));
        Ranges::of_codes((0x80..=last).filter(is_member))
    }
}

fn table_named(name: &str) -> Option<u32> {
    u32::try_from(UNICODE.property_name_to_ctype(name.as_bytes())).ok()
}

/// Ferroni's own `punct` takes in every symbol.
fn unicode_punctuation() -> u32 {
    table_named("p").expect("Unicode has the category P")
}

fn table(index: u32, last: u32) -> Ranges {
    let bounds = UNICODE.get_ctype_code_range(index, &mut 0).unwrap_or_default();
    up_to(bounds.chunks_exact(2).map(|pair| (pair[0], pair[1])), last)
}

fn up_to(ranges: impl Iterator<Item = (u32, u32)>, last: u32) -> Ranges {
    ranges.take_while(|range| range.0 <= last).map(|range| (range.0, range.1.min(last))).collect()
}

fn listed(name: &str) -> Option<Ranges> {
    match regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
        }
        HirKind::Literal(bytes) => Some(Ranges::of_codes(str::from_utf8(&bytes.0).ok()?.chars().map(u32::from))),
        _ => None,
    }
}

/// Whether it is a single-byte encoding whose upper half Ruby classifies.
pub fn has_known_letters(encoding: Encoding) -> bool {
    let name = encoding.name();
    name != "Windows-1258"
        && ["ISO-8859-", "Windows-125", "Windows-874", "KOI8-", "TIS-620"].iter().any(|family| name.starts_with(family))
}

pub fn is_japanese(encoding: Encoding) -> bool {
    let name = encoding.name();
    ["EUC-J", "eucJP", "CP51932", "Shift_JIS", "SJIS", "Windows-31J", "MacJ"]
        .iter()
        .any(|family| name.starts_with(family))
}

pub fn to_unicode(code: u32, encoding: Encoding) -> Option<u32> {
    let bytes = encoding.encode_char(code)?;
    Codec::of(encoding)?.decode(&bytes).map(u32::from)
}

pub fn from_unicode(code: u32, encoding: Encoding) -> Option<u32> {
    let mut bytes = Vec::new();
    Codec::of(encoding)?.encode(char::from_u32(code)?, &mut bytes);
    encoding.first_char(&bytes).map(|(code, _)| code)
}
