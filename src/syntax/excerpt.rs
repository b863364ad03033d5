//! One line of a source, with a part of it marked.

use std::ops::Range;

use crate::object::node::Span;

/// How much of a long line is shown on each side of the mark's start.
const CONTEXT_BYTES: usize = 200;

pub struct Excerpt {
    /// The line, cut if it is long.
    pub text: String,
    /// The white space that reaches the mark, in a line below the text.
    pub indent: String,
    /// How many characters are marked. It is at least one.
    pub width: usize,
}

impl Excerpt {
    /// The line that `span` starts on.
    pub fn of(text: &[u8], span: Span) -> Excerpt {
        let start = (span.start as usize).min(text.len());
        let line = line_around(text, start);
        let shown = line.start.max(start.saturating_sub(CONTEXT_BYTES))..line.end.min(start + CONTEXT_BYTES);
        let ellipsis = |is_cut: bool| if is_cut { "..." } else { "" };

        let before = ellipsis(shown.start > line.start).to_owned() + &printable(&text[shown.start..start]);
        let after = printable(&text[start..shown.end]) + ellipsis(shown.end < line.end);
        let indent = before.chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
        let marked = printable(&text[start..(span.end as usize).clamp(start, shown.end)]);
        Excerpt { text: before + &after, indent, width: marked.chars().count().max(1) }
    }
}

/// The line that holds `offset`, without its newline.
pub(super) fn line_around(text: &[u8], offset: usize) -> Range<usize> {
    let start = memchr::memrchr(b'\n', &text[..offset]).map_or(0, |index| index + 1);
    start..memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |index| offset + index)
}

/// `bytes` without anything that would upset a terminal.
pub(super) fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes.strip_suffix(b"\r").unwrap_or(bytes));
    let visible = |character: char| if character.is_control() && character != '\t' { '\u{fffd}' } else { character };
    text.chars().filter(|&character| character != '\u{feff}').map(visible).collect()
}
