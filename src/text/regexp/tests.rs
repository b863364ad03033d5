use proptest::prelude::*;
use proptest::sample::select;

use super::sieve::Verdict;
use super::*;

const ATOMS: [&str; 14] =
    ["a", "b", "ab", "é", ".", "[ab]", "[^a]", r"\w", r"\b", "^", "$", r"\z", "(?<=(a|b))", "(?<!b)"];
const OPENERS: [&str; 7] = ["(", "(", "(?:", "(?>", "(?=", "(?!", "(?i:"];
const QUANTIFIERS: [&str; 12] = ["*", "+", "?", "*?", "+?", "??", "*+", "++", "{2}", "{1,3}", "{2,}", "{0,2}?"];

fn sources() -> impl Strategy<Value = String> {
    select(&ATOMS[..]).prop_map(str::to_owned).prop_recursive(5, 24, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            (inner.clone(), inner.clone()).prop_map(|(one, other)| format!("(?:{one}|{other})")),
            (select(&OPENERS[..]), inner.clone()).prop_map(|(opener, body)| format!("{opener}{body})")),
            (inner, select(&QUANTIFIERS[..])).prop_map(|(body, quantifier)| format!("(?:{body}){quantifier}")),
        ]
    })
}

fn program(source: &str, memoises: bool) -> Rc<Program> {
    Pattern::new(source.as_bytes(), Encoding::UTF_8, 0).unwrap().rare_program(Encoding::UTF_8, memoises).unwrap()
}

/// The span of each group, or an error if that takes more than `steps`. The sieve has no say.
fn groups(source: &str, subject: &str, memoises: bool, steps: usize) -> Result<Vec<Option<Range<usize>>>, Stopped> {
    let program = program(source, memoises);
    program.sieve.disable();
    let mut spans = Spans::default();
    let mut budget = Budget { steps, bytes: usize::MAX, keep_going: None };
    matcher::search(&program, subject.as_bytes(), Start::From(0), Some(&mut spans), &mut budget)?;
    Ok((0..spans.count()).map(|group| spans.get(group)).collect())
}

fn verdict(source: &str, subject: &str) -> Verdict {
    let program = program(source, false);
    program.sieve.ask(&program, subject.as_bytes(), 0, false, 1 << 30)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..crate::repeatable_cases() })]

    #[test]
    fn a_memo_changes_no_capture(source in sources(), subject in "[aabé \n]{0,10}") {
        if Pattern::new(source.as_bytes(), Encoding::UTF_8, 0).unwrap().is_linear()
            && let Ok(plain) = groups(&source, &subject, false, 1 << 20)
        {
            prop_assert_eq!(groups(&source, &subject, true, 1 << 20).unwrap(), plain);
        }
    }

    #[test]
    fn the_sieve_passes_every_match(source in sources(), subject in "[aabé \n]{0,10}") {
        if groups(&source, &subject, false, 1 << 20).is_ok_and(|groups| !groups.is_empty()) {
            prop_assert_eq!(verdict(&source, &subject), Verdict::MayMatch);
        }
    }

    #[test]
    fn any_source_is_run_or_refused(source in r"[ab()\[\]{}|?*+\\^$<>=!:,&~'kgpu12é-]{0,12}", subject in "[abé]{0,4}") {
        if Pattern::new(source.as_bytes(), Encoding::UTF_8, 0).is_ok() {
            for span in groups(&source, &subject, false, 1 << 20).unwrap().into_iter().flatten() {
                prop_assert!(subject.get(span).is_some());
            }
        }
    }
}

#[test]
fn a_memo_makes_the_steps_linear() {
    let subject = "a".repeat(10_000) + "!";
    for source in [r"^(a*)*$", r"^(a|a)*$", r"(?:(?=a*)a)*\d", r"(?>a*)\d", r"(?:a{1,3})*\d", r"(?:(?!a*b)a)+\d"] {
        assert!(groups(source, &subject, false, 200 * subject.len()).is_err(), "{source}");
        assert_eq!(groups(source, &subject, true, 200 * subject.len()).unwrap(), [], "{source}");
    }
}

#[test]
fn the_sieve_rules_out_what_backtracking_is_slow_to() {
    assert_eq!(verdict(r"\A.*,.*,.*[;:]\z", "é,a,a,a,"), Verdict::NoMatch);
    assert_eq!(verdict(r"\A([a-z]+[._-]?)+@[a-z]+\.[a-z]+\z", "first.last@example"), Verdict::NoMatch);
}

#[test]
fn the_shortcuts_for_ascii_agree_with_the_tables_of_cases() {
    for (_, parts) in fold::ligatures(Encoding::UTF_8) {
        assert!(fold::may_start_ligature(parts), "{parts:x?}");
    }
    for code in 0..0x80 {
        let cases = set::Ranges::of_codes(fold::cases(code, Encoding::UTF_8));
        assert!(cases == fold::with_cases(&set::Ranges::of_codes([code]), Encoding::UTF_8), "{code:x}");
    }
}
