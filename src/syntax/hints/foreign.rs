//! Habits from other languages.

use bstr::ByteSlice;

use super::slips::{PLACES, ends_value};
use super::{Faulty, Hint, Kind, Repair, Span, Word};

/// What was written, what would parse in its place, and the advice.
const SPELLINGS: [(&str, &str, &str); 10] = [
    ("elseif ", "elsif ", "Ruby spells it `elsif`"),
    ("elif ", "elsif ", "Ruby spells it `elsif`"),
    ("!==", "!=", "Ruby spells it `!=`"),
    ("<>", "!=", "Ruby spells it `!=`"),
    ("=<", "<=", "Ruby spells it `<=`"),
    (":=", "=", "Ruby assigns with `=`"),
    (" ?? ", " || ", "Ruby has no `??`; `a || b` gives `b` if `a` is nil or false"),
    (" // ", " # ", "a comment starts with `#`"),
    ("= .", "= 0.", "a number needs a digit before its point, as in `0.5`"),
    ("* .", "* 0.", "a number needs a digit before its point, as in `0.5`"),
];

const NO_BRACES: &str = "leave out the `{`, and close the body with `end`";

const HEADS: [&[u8]; 12] =
    [b"if", b"elsif", b"else", b"unless", b"while", b"until", b"for", b"def", b"class", b"module", b"case", b"when"];

/// A habit that the error's line shows plainly, and that no one repair would mend.
pub(super) fn evident_habit(faulty: &Faulty) -> Option<Hint> {
    let line = faulty.line_around(faulty.offset);
    let code = faulty.text[line.clone()].trim_ascii();
    let start = line.end - faulty.text[line.clone()].trim_ascii_start().len();
    let last = start + code.len().checked_sub(1)?;
    let first_word = code.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').next()?;
    let is_refused_at_end = HEADS.contains(&first_word) && faulty.offset + faulty.error_length() > last;

    if code.starts_with(b"<<<<<<< ") {
        Some(Hint::new(start..start + 7, "this marks a merge conflict that has not been resolved"))
    } else if code.starts_with(b"//") || code.starts_with(b"/*") {
        Some(Hint::new(start..start + 2, "a comment starts with `#`"))
    } else if code.starts_with(b"for (") || code.starts_with(b"for(") {
        let advice = "Ruby has no `for (;;)`; write `10.times do |i|` or `list.each do |item|`";
        code.contains(&b';').then(|| Hint::new(start..last + 1, advice))
    } else if is_refused_at_end && code.ends_with(b"{") {
        Some(Hint::new(last..last + 1, NO_BRACES))
    } else if is_refused_at_end && code.ends_with(b":") {
        Some(Hint::new(last..last + 1, "leave out the `:`, and close the body with `end`"))
    } else {
        definition_in_braces(faulty)
    }
}

/// `def name(a) {` at the end of a line. The parser takes the body for a Hash, and so refuses something later.
fn definition_in_braces(faulty: &Faulty) -> Option<Hint> {
    let opens_definition = |brace: &&Word| {
        let rest = faulty.text[brace.end..].iter().find(|byte| !matches!(byte, b' ' | b'\r'));
        if brace.kind != Kind::Brace || rest != Some(&b'\n') {
            return false;
        }
        let head = faulty.words_in(faulty.line_around(brace.start).start..brace.start);
        let is_in_head = |opener: Span| head.first().is_some_and(|first| first.start == opener.start as usize);
        matches!(faulty.opening_of(**brace), b"def" | b"class" | b"module")
            && brace.opener.is_some_and(is_in_head)
            && !head.iter().any(|word| faulty.text_of(*word) == b";" || word.kind == Kind::Assign)
    };
    faulty.words().iter().find(opens_definition).map(|brace| Hint::new(brace.start..brace.end, NO_BRACES))
}

/// `x++` and `x--`.
pub(super) fn increments(faulty: &Faulty) -> Vec<Repair> {
    let repair = |pair: &[Word]| {
        let (operand, start) = (pair[0], pair[1].start);
        let (signs, update) = match faulty.text.get(start..start + 2)? {
            _ if !ends_value(operand.kind) || operand.end != start => return None,
            b"++" => ("++", "+= 1"),
            b"--" => ("--", "-= 1"),
            _ => return None,
        };
        Some(Repair::new(start..start + 2, update, format!("Ruby has no `{signs}`; write `{update}`")))
    };
    faulty.words().windows(2).rev().filter_map(repair).take(PLACES).collect()
}

/// `else if` opens a second `if`, which wants an `end` of its own.
pub(super) fn else_ifs(faulty: &Faulty) -> Vec<Repair> {
    let is_else_if = |pair: &&[Word]| {
        pair[0].kind == Kind::Else
            && pair[1].kind == Kind::If
            && !faulty.text[pair[0].end..pair[1].start].contains(&b'\n')
    };
    let repair = |pair: &[Word]| {
        let line = faulty.line_number(pair[0].start);
        let advice = format!("`else if` on line {line} needs an `end` of its own; Ruby spells it `elsif`");
        Repair::new(pair[0].start..pair[1].end, "elsif", advice)
    };
    faulty.words().windows(2).filter(is_else_if).take(PLACES).map(repair).collect()
}

pub(super) fn spellings(faulty: &Faulty) -> Vec<Repair> {
    let line = faulty.line_around(faulty.offset);
    let repair = |&(written, meant, advice): &(&str, &'static str, &str)| {
        let start = line.start + faulty.text[line.clone()].find(written)?;
        let marked = start + written.len() - written.trim_start().len();
        let hint = Hint::new(marked..marked + written.trim().len(), advice);
        Some(Repair { removed: start..start + written.len(), inserted: meant, hint })
    };
    SPELLINGS.iter().filter_map(repair).collect()
}
