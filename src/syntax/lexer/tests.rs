use proptest::prelude::*;

use super::Kind::*;
use super::{Kind, Lexer, Token};
use crate::text::Encoding;

/// The tokens up to the first error, where only `local` is a local variable.
fn tokens(text: &[u8]) -> Vec<Token> {
    Lexer::new(text, 0..text.len(), Encoding::UTF_8, &|name| name == b"local").map_while(Result::ok).collect()
}

fn kinds(text: &str) -> Vec<Kind> {
    tokens(text.as_bytes()).iter().map(|token| token.kind).collect()
}

fn texts(text: &str) -> Vec<&str> {
    tokens(text.as_bytes()).iter().map(|token| &text[token.span.start as usize..token.span.end as usize]).collect()
}

#[test]
fn an_operator_after_a_method_and_a_space_starts_an_argument() {
    let cases = [
        ("-1", Number, Binary),
        ("*a", Splat, Binary),
        ("**a", DoubleSplat, Binary),
        ("&a", Ampersand, Binary),
        ("/a/", LiteralOpen, Binary),
        ("%w[a]", LiteralOpen, Binary),
        ("[1]", Bracket, IndexBracket),
        ("?a", Character, Question),
        ("::A", LeadingDoubleColon, DoubleColon),
        ("<<A\nA\n", StringOpen, ShiftLeft),
    ];
    for (rest, as_argument, as_operator) in cases {
        assert_eq!(kinds(&format!("method {rest}"))[1], as_argument, "{rest}");
        assert_eq!(kinds(&format!("local {rest}"))[1], as_operator, "{rest}");
        assert_eq!(kinds(&format!("@a {rest}"))[1], as_operator, "{rest}");
    }
    assert_eq!(kinds("method - 1")[1], Binary);
}

#[test]
fn do_says_whose_it_is() {
    let cases =
        [("a do", Do), ("a b do", CommandDo), ("a (b do", Do), ("while a b do", LoopDo), ("a -> b do", LambdaDo)];
    for (text, kind) in cases {
        assert_eq!(kinds(text).last(), Some(&kind), "{text}");
    }
}

#[test]
fn a_keyword_after_a_value_is_a_modifier() {
    assert_eq!(kinds("if a if b"), [If, Identifier, IfModifier, Identifier]);
    assert_eq!(kinds("return until a"), [Jump, LoopModifier, Identifier]);
    assert_eq!(kinds("a = b rescue c rescue d")[3..6], [AssignmentRescue, Identifier, RescueModifier]);
}

#[test]
fn a_keyword_is_a_name_after_a_dot_or_def_and_before_a_colon() {
    assert_eq!(kinds("a.end"), [Identifier, Dot, Identifier]);
    assert_eq!(kinds("def self.end"), [Def, ValueKeyword, Dot, MethodName]);
    assert_eq!(kinds("a end: 1"), [Identifier, Label, Number]);
}

#[test]
fn a_waiting_ternary_takes_the_next_colon() {
    assert_eq!(kinds("1 ? a:b"), [Number, Question, Identifier, Colon, Identifier]);
    assert_eq!(kinds("1 ? a(b:c) :d")[4..], [Label, Identifier, CloseParen, Colon, Identifier]);
}

#[test]
fn a_line_continues_around_dots_and_operators() {
    for text in ["a +\nb", "a.\nb", "a\n  # note\n  .b", "a\n&& b", "a\nor b", "a \\\n+ b", "[a\n]"] {
        assert!(!kinds(text).contains(&Terminator), "{text}");
    }
    assert_eq!(kinds("a\n\n;\norder"), [Identifier, Terminator, Identifier]);
}

#[test]
fn a_heredoc_body_comes_straight_after_its_opening() {
    assert_eq!(
        texts("f(<<A, <<-B)\none\nA\ntwo\n  B\nlast"),
        ["f", "(", "<<A", "one\n", "A", ",", "<<-B", "two\n", "  B", ")", "\n", "last"]
    );
}

#[test]
fn a_line_end_that_is_a_delimiter_still_passes_the_heredoc() {
    assert_eq!(texts("<<A%%\nA\n"), ["<<A", "A", "%", "%\n"]);
    assert_eq!(texts("<<A+%\none\nA\ntwo\n"), ["<<A", "one\n", "A", "+", "%\n", "two", "\n"]);
}

#[test]
fn delimiters_nest_and_interpolation_returns_to_code() {
    assert_eq!(texts("%(a(b)#{\"c\"}#@d)"), ["%(", "a(b)", "#{", "\"", "c", "\"", "}", "@d", ")"]);
    assert_eq!(texts("'#{a}\\''"), ["'", "#{a}\\'", "'"]);
}

#[test]
fn a_sign_joins_a_number_unless_a_power_follows() {
    assert_eq!(texts("-2.abs"), ["-2", ".", "abs"]);
    assert_eq!(texts("-2 ** 2"), ["-", "2", "**", "2"]);
    assert_eq!(texts("1if 2ri"), ["1", "if", "2ri"]);
}

#[test]
fn documents_and_data_are_not_code() {
    let text = "a\n=begin\n)\n=end\nb\n__END__\n)";
    assert_eq!(texts(text), ["a", "\n", "b"]);
    let mut lexer = Lexer::new(text.as_bytes(), 0..text.len(), Encoding::UTF_8, &|_| false);
    lexer.by_ref().for_each(drop);
    assert_eq!(lexer.data_offset(), Some(text.len() - 1));
}

proptest! {
    #![proptest_config(crate::repeatable_cases())]

    #[test]
    fn any_bytes_give_a_finite_run_of_tokens_inside_the_text(text in prop::collection::vec(any::<u8>(), 0..200)) {
        let tokens = tokens(&text);
        prop_assert!(tokens.len() <= text.len());
        prop_assert!(tokens.iter().all(|token| token.span.start <= token.span.end && token.span.end as usize <= text.len()));
    }

    #[test]
    fn tokens_never_overlap(text in r#"(<<[-~]?A|A\n|#\{|%[wq]?|[a-c1 \n"'/\\?:{}()|.@$=])*"#) {
        let mut spans: Vec<_> = tokens(text.as_bytes()).iter().map(|token| (token.span.start, token.span.end)).collect();
        spans.sort_unstable();
        prop_assert!(spans.windows(2).all(|pair| pair[0].1 <= pair[1].0), "{spans:?}");
    }

    #[test]
    fn a_single_quoted_string_hides_whatever_it_holds(inside in r"[^'\\]+") {
        prop_assert_eq!(kinds(&format!("'{inside}'")), [StringOpen, Text, LiteralClose]);
    }

    #[test]
    fn carriage_returns_before_line_ends_change_nothing(text in r"(if |end|[ab]|[=+.,(\[\])] | |\n|# c\n|\\\nb)*") {
        prop_assert_eq!(kinds(&text), kinds(&text.replace('\n', "\r\n")));
    }
}
