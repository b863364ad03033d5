//! An `end` too few or too many. The parser notices only at the last one, but indentation tells which it was.

use std::ops::Range;

use super::slips::PLACES;
use super::{Faulty, Hint, Kind, Repair, Word};

/// The first keyword whose `end` is indented less than it is.
pub(super) fn missing_end(faulty: &Faulty) -> Option<Hint> {
    let closes_bracket =
        |word: &Word| word.kind == Kind::End && !faulty.opening_of(*word).first().is_some_and(u8::is_ascii_alphabetic);
    if !faulty.is_unclosed || faulty.all_words.iter().any(closes_bracket) {
        return None;
    }
    ends_that_start_lines(faulty).find_map(|end| {
        let opener = end.opener?;
        let place = opener.start as usize..opener.end as usize;
        if indentation(faulty, end.start) >= indentation(faulty, statement_start(faulty, place.start)) {
            return None;
        }
        let keyword = String::from_utf8_lossy(faulty.opening_of(end));
        let [opened, closed] = [place.start, end.start].map(|offset| faulty.line_number(offset));
        let advice = format!(
            "the `{keyword}` on line {opened} may lack its own `end`: the one on line {closed} is indented less"
        );
        Some(Hint::new(place, advice))
    })
}

/// An `end` that is indented more than what it closes either has lost its `do`, or is one too many.
pub(super) fn surplus_ends(faulty: &Faulty) -> Vec<Repair> {
    let closes_nothing = |word: &&Word| word.kind == Kind::End && word.opener.is_none();
    let Some(&stray) = faulty.all_words.iter().find(closes_nothing) else { return Vec::new() };
    let is_too_deep = |end: &Word| {
        end.opener.is_none_or(|opener| {
            let (start, depth) = (opener.start as usize, indentation(faulty, end.start));
            let is_under_keyword = depth == start - faulty.line_around(start).start;
            depth > indentation(faulty, start) && !is_under_keyword
        })
    };
    let mut repairs = Vec::new();
    for end in ends_that_start_lines(faulty).filter(is_too_deep).take(PLACES) {
        if let Some(head) = head_without_do(faulty, end) {
            let [opened, closed] = [head.start, end.start].map(|offset| faulty.line_number(offset));
            let advice =
                format!("a `do` may be missing on line {opened}, which the `end` on line {closed} lines up with");
            repairs.push(Repair::new(head.end..head.end, " do", advice));
        }
        repairs.push(removal(faulty, end));
    }
    repairs.push(removal(faulty, stray));
    repairs
}

fn removal(faulty: &Faulty, end: Word) -> Repair {
    let advice = format!("the `end` on line {} may be one too many", faulty.line_number(end.start));
    Repair::new(end.start..end.end, "", advice)
}

/// The code of the line that `end` lines up with, if the lines between are indented more.
fn head_without_do(faulty: &Faulty, end: Word) -> Option<Range<usize>> {
    let depth = indentation(faulty, end.start);
    let mut line_starts = faulty.words_in(0..end.start).iter().rev().filter(|word| starts_line(faulty, **word));
    line_starts.next().filter(|body| indentation(faulty, body.start) > depth)?;
    let is_clause = |word: &Word| matches!(word.kind, Kind::Rescue | Kind::Ensure);
    let head = line_starts.find(|word| indentation(faulty, word.start) <= depth && !is_clause(word))?;
    let words = faulty.words_in(faulty.line_around(head.start));
    let has_modifier = words.iter().any(|word| word.kind == Kind::IfModifier);
    (indentation(faulty, head.start) == depth && !has_modifier).then_some(head.start..words.last()?.end)
}

/// Where the statement that holds `offset` starts, as far as its line is one of a chain of calls or a list.
fn statement_start(faulty: &Faulty, offset: usize) -> usize {
    let mut start = faulty.line_around(offset).start;
    for pair in faulty.words_in(0..offset + 1).windows(2).rev() {
        if pair[0].start >= start {
            continue;
        }
        if pair[1].kind != Kind::Dot && !matches!(pair[0].kind, Kind::Dot | Kind::Comma) {
            break;
        }
        start = faulty.line_around(pair[0].start).start;
    }
    start
}

fn ends_that_start_lines<'a>(faulty: &'a Faulty) -> impl Iterator<Item = Word> + 'a {
    faulty.all_words.iter().copied().filter(|word| word.kind == Kind::End && starts_line(faulty, *word))
}

/// Whether `word` is code, and the first on its line.
fn starts_line(faulty: &Faulty, word: Word) -> bool {
    let mut before = faulty.text[..word.start].iter().rev().skip_while(|byte| matches!(byte, b' ' | b'\t'));
    !matches!(word.kind, Kind::Text | Kind::LiteralClose) && before.next().is_none_or(|byte| *byte == b'\n')
}

/// That of the line which holds `offset`.
fn indentation(faulty: &Faulty, offset: usize) -> usize {
    faulty.text[faulty.line_around(offset)].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
