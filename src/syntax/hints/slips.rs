//! The repairs for everyday slips.

use super::{Faulty, Hint, Kind, Repair, Word, ends, foreign};

/// How many places are tried for each kind of slip.
pub(super) const PLACES: usize = 4;
/// How many words back a slip is looked for, if it is of a kind that the parser soon notices.
const NEARBY: usize = 12;
/// How many strings of several lines are suspected of lacking a quote, counting back from the error.
const MOST_QUOTES: usize = 16;

/// The likeliest first.
pub(super) fn repairs(faulty: &Faulty) -> Vec<Repair> {
    let kinds = [
        quotes_inside_strings,
        unclosed_interpolations,
        unclosed_quotes,
        foreign::increments,
        foreign::else_ifs,
        foreign::spellings,
        parameters_without_do,
        unclosed_parameters,
        spaced_parentheses,
        hashes_taken_for_blocks,
        malformed_pairs,
        missing_commas,
        dangling_signs,
        ends::surplus_ends,
    ];
    kinds.iter().flat_map(|kind| kind(faulty)).collect()
}

/// `'it's'`.
fn quotes_inside_strings(faulty: &Faulty) -> Vec<Repair> {
    let line = faulty.line_around(faulty.offset);
    let [.., close, after] = *faulty.last_words(2) else { return Vec::new() };
    let opens_on_line = close.opener.is_some_and(|opener| opener.start as usize >= line.start);
    let (Kind::LiteralClose, &[mark @ (b'"' | b'\'')]) = (close.kind, faulty.text_of(close)) else { return Vec::new() };
    match memchr::memrchr(mark, &faulty.text[close.end..line.end.max(close.end)]) {
        Some(length) if opens_on_line && close.end == after.start => {
            let mark = char::from(mark);
            let advice = format!("this {mark} ends the string; write \\{mark} for one that is part of it");
            let hint = Hint::new(close.start..close.end, advice);
            vec![Repair { removed: close.start..close.end + length, inserted: "", hint }]
        }
        _ => Vec::new(),
    }
}

/// `"#{name"`.
fn unclosed_interpolations(faulty: &Faulty) -> Vec<Repair> {
    let is_suspect = |pair: &&[Word]| {
        pair[1].kind == Kind::StringOpen && faulty.opening_of(pair[1]) == b"#{" && ends_value(pair[0].kind)
    };
    let repair = |pair: &[Word]| {
        let advice = format!("the `#{{` on line {} may lack its `}}`", faulty.line_number(pair[0].end));
        Repair::new(pair[0].end..pair[0].end, "}", advice)
    };
    faulty.words().windows(2).filter(is_suspect).take(PLACES).map(repair).collect()
}

/// A quote that is left open runs to the next one, and turns code into text and text into code from there on.
fn unclosed_quotes(faulty: &Faulty) -> Vec<Repair> {
    let passes_a_line_end =
        |word: &&Word| is_quote(faulty.opening_of(**word)) && faulty.text_of(**word).contains(&b'\n');
    let mut quotes: Vec<usize> = faulty
        .words()
        .iter()
        .filter(passes_a_line_end)
        .filter_map(|word| Some(word.opener?.end as usize - 1))
        .collect();
    quotes.dedup();

    let mut repairs = Vec::new();
    for (later, &quote) in quotes.iter().rev().take(MOST_QUOTES).enumerate().rev() {
        let line = faulty.line_around(quote);
        let opens_string = |word: &&Word| is_quote(faulty.text_of(**word)) && word.kind != Kind::LiteralClose;
        let first = faulty.words_in(line.start..quote).iter().find(opens_string).map_or(quote, |word| word.start);
        let (mark, number) = (char::from(faulty.text[quote]), faulty.line_number(quote));
        let hint = Hint::new(first..line.end, format!("a closing {mark} may be missing on line {number}"));

        // Most lines can be done without. For the others, the string may have been meant to end at any of these.
        repairs.push(Repair { removed: line.clone(), inserted: "", hint: hint.clone() });
        if later < PLACES {
            let rest = faulty.text[quote..line.end].trim_ascii_end();
            let stops = (1..rest.len()).filter(|&at| b",)]".contains(&rest[at]) || rest[at..] == *b" do").take(PLACES);
            let places = stops.chain([rest.len()]).map(|length| quote..quote + length);
            repairs.extend(places.map(|removed| Repair { removed, inserted: "'a'", hint: hint.clone() }));
        }
    }
    repairs
}

fn is_quote(text: &[u8]) -> bool {
    matches!(text, b"\"" | b"'" | b":\"")
}

/// `list.each |item|`.
fn parameters_without_do(faulty: &Faulty) -> Vec<Repair> {
    let opens_parameters = |index: &usize| {
        let is_parameter = |word: &&Word| {
            matches!(word.kind, Kind::Identifier | Kind::Comma | Kind::Paren | Kind::CloseParen | Kind::Splat)
        };
        let rest = &faulty.words()[index + 1..];
        faulty.words()[*index].kind == Kind::Bar
            && rest.iter().find(|word| !is_parameter(word)).is_some_and(|word| word.kind == Kind::Bar)
    };
    let repair = |index: usize| {
        let bar = faulty.words()[index].start;
        let advice = format!("a `do` may be missing before the block's parameters on line {}", faulty.line_number(bar));
        Repair::new(bar..bar, " do ", advice)
    };
    (0..faulty.words().len()).rev().filter(opens_parameters).take(PLACES).map(repair).collect()
}

/// `list.each do |item`.
fn unclosed_parameters(faulty: &Faulty) -> Vec<Repair> {
    let is_last = |pair: &&[Word]| pair[1].kind == Kind::Terminator && faulty.opening_of(pair[1]) == b"|";
    let repair = |pair: &[Word]| {
        let advice =
            format!("the block's parameters on line {} may lack their closing `|`", faulty.line_number(pair[0].end));
        Repair::new(pair[0].end..pair[0].end, "|", advice)
    };
    faulty.last_words(NEARBY).windows(2).filter(is_last).map(repair).collect()
}

/// `add (1, 2)`.
fn spaced_parentheses(faulty: &Faulty) -> Vec<Repair> {
    let Some(opener) = faulty.last_words(1).first().and_then(|word| word.opener) else { return Vec::new() };
    match faulty.words_in(0..opener.end as usize) {
        [.., name, open] if name.kind == Kind::Identifier && faulty.text_of(*open) == b"(" && name.end < open.start => {
            vec![Repair::new(name.end..open.start, "", "remove the space between the method's name and its `(`")]
        }
        _ => Vec::new(),
    }
}

/// `puts {name: 1}`.
fn hashes_taken_for_blocks(faulty: &Faulty) -> Vec<Repair> {
    let advice = "a `{` after a method's name opens a block, so put parentheses around a Hash that is its argument";
    let repair = |brace: &Word| Repair {
        removed: brace.start..brace.start,
        inserted: " 0, ",
        hint: Hint::new(brace.start..brace.end, advice),
    };
    faulty.last_words(NEARBY).iter().filter(|word| word.kind == Kind::BlockBrace).map(repair).collect()
}

/// `{name : 1}`, `{1: 2}` and `{"name" = 1}`.
fn malformed_pairs(faulty: &Faulty) -> Vec<Repair> {
    let advice = "a Hash's entries are written `key => value`, or `name: value` with no space before the colon";
    let is_sign = |word: &&Word| matches!(word.kind, Kind::Colon | Kind::Assign) && faulty.opening_of(**word) == b"{";
    let signs = faulty.words_in(faulty.line_around(faulty.offset)).iter().filter(is_sign).take(PLACES);
    signs.map(|sign| Repair::new(sign.start..sign.end, " => ", advice)).collect()
}

fn missing_commas(faulty: &Faulty) -> Vec<Repair> {
    let around = faulty.words();
    let refused = faulty.words_in(0..faulty.offset + 1).len();
    let nearby = &around[refused.saturating_sub(NEARBY)..around.len().min(refused + 1)];
    let is_in_list = |word: Word| matches!(faulty.opening_of(word), b"(" | b"[" | b"{" | b"|");
    // Outside brackets, a comma would make `a = 1 b = 2` valid, and not what was meant.
    let follows_assignment = |word: Word| {
        let line_start = faulty.line_around(word.start).start;
        faulty.words_in(line_start..word.start).iter().any(|word| word.kind == Kind::Assign)
    };
    let is_gap = |pair: &&[Word]| match (pair[0], pair[1]) {
        (before, _) if !ends_value(before.kind) => false,
        (_, after) if after.kind == Kind::Terminator => is_in_list(after),
        (before, after) => {
            after.kind.starts_argument()
                && before.end < after.start
                && (is_in_list(after) || !follows_assignment(after))
        }
    };
    let repair = |pair: &[Word]| {
        let end = pair[0].end;
        Repair::new(end..end, ",", format!("a comma may be missing on line {}", faulty.line_number(end)))
    };
    nearby.windows(2).rev().filter(is_gap).take(PLACES).map(repair).collect()
}

/// A line that ends in a comma, a dot or an operator goes on into the next.
fn dangling_signs(faulty: &Faulty) -> Vec<Repair> {
    let dangles = |pair: &&[Word]| {
        matches!(pair[0].kind, Kind::Comma | Kind::Dot | Kind::Binary | Kind::Assign | Kind::ShiftLeft)
            && faulty.line_number(pair[0].start) < faulty.line_number(pair[1].start)
            && !matches!(faulty.opening_of(pair[0]), b"(" | b"[")
    };
    let repair = |pair: &[Word]| {
        let sign = String::from_utf8_lossy(faulty.text_of(pair[0]));
        let advice =
            format!("line {} ends in `{sign}`, so it goes on into the next", faulty.line_number(pair[0].start));
        Repair::new(pair[0].start..pair[0].end, "", advice)
    };
    faulty.last_words(3).windows(2).filter(dangles).map(repair).collect()
}

pub(super) fn ends_value(kind: Kind) -> bool {
    use Kind::*;
    let is_name = matches!(kind, Identifier | Constant | InstanceVariable | ClassVariable | GlobalVariable);
    let is_literal = matches!(kind, Number | Symbol | Character | ValueKeyword | LiteralClose);
    is_name || is_literal || matches!(kind, CloseParen | CloseBracket | CloseBrace | End)
}
