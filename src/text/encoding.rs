//! Character encodings.

/// An encoding, by the index that a String's header holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Encoding(u8);

const NAMES: [&[&str]; 3] = [&["BINARY", "ASCII-8BIT"], &["UTF-8"], &["US-ASCII", "ASCII"]];

impl Encoding {
    pub const BINARY: Encoding = Encoding(0);
    pub const UTF_8: Encoding = Encoding(1);
    pub const US_ASCII: Encoding = Encoding(2);

    #[inline(always)]
    pub const fn from_index(index: u8) -> Encoding {
        Encoding(index)
    }

    #[inline(always)]
    pub const fn index(self) -> u8 {
        self.0
    }

    /// Looks up a name or an alias, ignoring case.
    pub fn find(name: &[u8]) -> Option<Encoding> {
        let is_named = |names: &&[&str]| names.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(name));
        NAMES.iter().position(is_named).map(|index| Encoding(index as u8))
    }

    pub fn name(self) -> &'static str {
        NAMES[usize::from(self.0)][0]
    }

    /// Whether bytes below 128 always stand for ASCII characters when they start a character.
    #[inline]
    pub fn is_ascii_compatible(self) -> bool {
        true
    }

    pub fn is_valid(self, bytes: &[u8]) -> bool {
        match self {
            Encoding::UTF_8 => str::from_utf8(bytes).is_ok(),
            Encoding::US_ASCII => bytes.is_ascii(),
            _ => true,
        }
    }
}
