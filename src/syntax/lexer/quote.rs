//! What the opening token of a literal says about the rest of it.

/// The value that a literal makes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum QuoteKind {
    String,
    Symbol,
    Regexp,
    /// Backticks or `%x`.
    Command,
    /// `%w` or `%W`.
    Words,
    /// `%i` or `%I`.
    Symbols,
}

/// How a literal is quoted.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub kind: QuoteKind,
    /// Whether `#{}` and backslash escapes work.
    pub interpolates: bool,
    /// The delimiters, which a heredoc lacks.
    pub delimiters: Option<(u8, u8)>,
    /// A `<<~` heredoc, whose common indentation is removed.
    pub dedents: bool,
}

impl Quote {
    /// Reads an opening token such as `"`, `%w[` or `<<~'TEXT'`.
    pub fn of(opening: &[u8]) -> Quote {
        let last = opening.last().copied().unwrap_or(b'"');
        let (kind, interpolates) = match opening {
            [b'<', b'<', ..] => {
                let kind = if last == b'`' { QuoteKind::Command } else { QuoteKind::String };
                return Quote { kind, interpolates: last != b'\'', delimiters: None, dedents: opening[2] == b'~' };
            }
            [b'\''] | [b'%', b'q', _] => (QuoteKind::String, false),
            [b':', b'\''] | [b'%', b's', _] => (QuoteKind::Symbol, false),
            [b':', _] => (QuoteKind::Symbol, true),
            [b'/'] | [b'%', b'r', _] => (QuoteKind::Regexp, true),
            [b'`'] | [b'%', b'x', _] => (QuoteKind::Command, true),
            [b'%', letter @ (b'w' | b'W'), _] => (QuoteKind::Words, *letter == b'W'),
            [b'%', letter @ (b'i' | b'I'), _] => (QuoteKind::Symbols, *letter == b'I'),
            _ => (QuoteKind::String, true),
        };
        let close = match last {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            b'<' => b'>',
            same => same,
        };
        Quote { kind, interpolates, delimiters: Some((last, close)), dedents: false }
    }

    pub fn is_list(self) -> bool {
        matches!(self.kind, QuoteKind::Words | QuoteKind::Symbols)
    }

    pub fn is_delimiter(self, byte: u8) -> bool {
        self.delimiters.is_some_and(|(open, close)| byte == open || byte == close)
    }
}
