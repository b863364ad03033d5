use proptest::prelude::*;

use super::{Options, SyntaxError, decode_utf16, dump, parse};
use crate::object::Space;
use crate::object::node::{Node, Note, Origin, Source, ast};

fn with_source<T>(text: &[u8], check: impl FnOnce(&Space, Source) -> T) -> T {
    let space = Space::new(std::ptr::null());
    check(&space, space.new_source(text.to_vec(), b"test.rb", 1, Origin::Program))
}

fn tree(text: &str) -> String {
    with_source(text.as_bytes(), |space, source| match parse(space, source, &Options::default()) {
        Ok(program) => dump(space, program.scope.node()),
        Err(error) => panic!("{}", error.render(source)),
    })
}

/// The error, its line, and its rendering.
fn failure(text: impl AsRef<[u8]>) -> Option<(SyntaxError, i32, String)> {
    with_source(text.as_ref(), |space, source| {
        let error = parse(space, source, &Options::default()).err()?;
        let (line, rendered) = (source.line_of(error.span.start), error.render(source));
        Some((error, line, rendered))
    })
}

#[test]
fn expressions_group_as_ruby_groups_them() {
    let cases = [
        ("a + b * c", "a + (b * c)", "(a + b) * c"),
        ("a - b - c", "(a - b) - c", "a - (b - c)"),
        ("a ** b ** c", "a ** (b ** c)", "(a ** b) ** c"),
        ("-a ** b", "-(a ** b)", "(-a) ** b"),
        ("!a == b", "(!a) == b", "!(a == b)"),
        ("a | b & c << d", "a | (b & (c << d))", "((a | b) & c) << d"),
        ("a || b && c", "a || (b && c)", "(a || b) && c"),
        ("a or b and c", "(a or b) and c", "a or (b and c)"),
        ("a .. b || c", "a..(b || c)", "(a..b) || c"),
        ("a ? b : c ? d : e", "a ? b : (c ? d : e)", "(a ? b : c) ? d : e"),
        ("a && x = b || c", "a && (x = (b || c))", "(a && (x = b)) || c"),
        ("defined? a && b", "defined?(a && b)", "defined?(a) && b"),
        ("not a and b", "(not a) and b", "not(a and b)"),
        ("x = a rescue b", "x = (a rescue b)", "(x = a) rescue b"),
        ("x = a 1 rescue b", "x = (a(1) rescue b)", "(x = a(1)) rescue b"),
        ("x = a, b rescue c", "(x = [a, b]) rescue c", "x = ([a, b] rescue c)"),
        ("x, y = a rescue b", "x, y = (a rescue b)", "(x, y = a) rescue b"),
        ("def f = a rescue b", "def f() (a rescue b) end", "(def f = a) rescue b"),
        ("a b c, d", "a(b(c, d))", "a(b(c), d)"),
        ("a b { }", "a(b { })", "a(b) { }"),
        ("a b do end", "a(b) { }", "a(b { })"),
        ("a b c do end", "a(b(c)) { }", "a(b(c) { })"),
        ("a (b).c", "a((b).c)", "a(b).c"),
        ("a b => c", "a(b => c)", "a(b) => c"),
    ];
    for (text, same, different) in cases {
        assert_eq!(tree(text), tree(same), "{text}");
        assert_ne!(tree(text), tree(different), "{text}");
    }
}

#[test]
fn shorthands_become_what_they_stand_for() {
    let cases = [
        ("x = 1; x += 2", "x = 1; x = x + 2"),
        ("@a ||= 1", "@a || @a = 1"),
        ("A ||= 1", "defined?(A) && A || A = 1"),
        ("a unless b", "b ? nil : a"),
        ("a if /b/", "a if /b/ =~ $_"),
        ("x = 1; {x:}", "x = 1; {:x => x}"),
        ("def f(...) = g(...)", "def f(*, **, &) = g(*, **, &)"),
        ("%i[a b\\ c]", "[:a, :'b c']"),
        ("'a' \"\\x62\\143\\u{64 65}\" \\\n'\\f'", "\"abcde\\\\f\""),
        ("?\\M-\\C-a", "\"\\x81\""),
        ("<<~A\n    a\n\n  \tb\n   c\nA\n", "\" a\\n\\n\\tb\\nc\\n\""),
        ("<<A\r\na\r\nA\r\n", "\"a\\n\""),
        ("[0x1F, 0b11, 0o17, 017, 1_000, 1e2]", "[31, 3, 15, 15, 1000, 100.0]"),
        ("\u{feff}\n__LINE__", "2"),
        ("a; BEGIN { b }", "b; (a; nil)"),
    ];
    for (text, same) in cases {
        assert_eq!(tree(text), tree(same), "{text}");
    }
}

#[test]
fn required_parameters_take_the_first_slots() {
    assert!(tree("f { |(a, b), c| d = 1 }").contains("locals=[nil, :c, :a, :b, :d]"));
    assert!(tree("f { a = it }").contains("Parameter kind=Required slot=0"));
}

#[test]
fn invalid_programs_are_rejected_at_the_right_line() {
    let cases = [
        ("a\n)\nb", 2, "unexpected ')'"),
        ("a\nend\n", 2, "unexpected 'end'"),
        ("f(1,\n  2\n  3)", 3, "unexpected number '3'; expected a `)` to close the `(` on line 1"),
        ("[1,\n 2)", 2, "expected a `]` to close the `[` on line 1"),
        ("def f\n  if a\n    b\nend\n", 4, "expected an `end` to close the `def` on line 1"),
        ("a\nx = 'b\nc\n", 2, "unterminated string"),
        ("a\nx = <<B\nc\n", 2, "can't find string \"B\""),
        ("a\n/b", 2, "unterminated regexp"),
        ("a\n=begin\nb", 2, "embedded document"),
        ("a\n1 + * 2", 2, "unexpected '*'"),
        ("a\n1 == 2 == 3", 2, "non-associative"),
        ("a\n1 + f 2", 2, "without parentheses"),
        ("a\n1 = 2", 2, "write target"),
        ("a\nb.c() = 2", 2, "write target"),
        ("a\nself = 1", 2, "Can't change the value of self"),
        ("a\n$1 = 1", 2, "Can't set variable $1"),
        ("a\n*b, *c = 1", 2, "multiple splats"),
        ("a\nb[k: 1] = 2", 2, "keyword arg given in index assignment"),
        ("def f\n  A = 1\nend", 2, "dynamic constant assignment"),
        ("def f\n  class A; end\nend", 2, "class definition in method body"),
        ("a\nclass b; end", 2, "must be CONSTANT"),
        ("def f(a,\n  a) end", 2, "duplicated argument name"),
        ("def f(&a,\n  b) end", 2, "parameter order"),
        ("a\ndef f(@a) end", 2, "cannot be an instance variable"),
        ("a\ndef f=(a) = 1", 2, "setter method"),
        ("def f\n  g(...)\nend", 2, "not forwarding"),
        ("def f\n  g(&)\nend", 2, "no anonymous block parameter"),
        ("a\nf(&b) { }", 2, "both block arg and actual block"),
        ("f { _1\n  g { _1 } }", 2, "already used in outer block"),
        ("f { |a|\n  it }", 2, "ordinary parameter"),
        ("while a\n  def f = break\nend", 2, "Invalid break"),
        ("a\nnext", 2, "Invalid next"),
        ("begin\n  retry\nrescue\nend", 2, "Invalid retry"),
        ("f do\n  yield\nend", 2, "Invalid yield"),
        ("class A\n  return\nend", 2, "Invalid return"),
        ("def f\n  x = return\nend", 2, "void value"),
        ("begin\nelse\nend", 2, "else without rescue"),
        ("if a\n  BEGIN { }\nend", 2, "only at toplevel"),
        ("case a\nin [b, b]\nend", 2, "duplicated variable name"),
        ("case a\nin 1 | b\nend", 2, "alternative pattern"),
        ("case a\nin ^b\nend", 2, "b: no such local variable"),
        ("a\n{1, 2}", 2, "`=>`"),
        ("a\n09", 2, "invalid digit"),
        ("a\n\"\\u{110000}\"", 2, "too large"),
        ("a\n/(b/", 2, "unmatched parenthesis"),
        ("a\n/b/z", 2, "unknown regexp option"),
        ("a\n@1", 2, "instance variable name"),
        ("a\nputs \u{201c}b\u{201d}", 2, "curly quote"),
        ("a\nx\u{a0}= 1", 2, "no-break space"),
        ("if a\rb\rend\r", 1, "carriage returns"),
        ("#!ruby\n# encoding: none-such", 2, "unknown or invalid encoding"),
    ];
    for (text, line, message) in cases {
        let (error, found, _) = failure(text).unwrap_or_else(|| panic!("accepted {text:?}"));
        assert!(found == line && error.message.contains(message), "{text:?}: line {found}: {}", error.message);
    }
}

#[test]
fn bytes_must_be_valid_in_the_declared_encoding() {
    let (error, line, _) = failure(b"# caf\xe9\nputs 'caf\xe9'").unwrap();
    assert!(line == 2 && error.message.contains("'\\xE9': the source is not valid UTF-8"), "{}", error.message);
    assert!(failure(b"# encoding: binary\nputs 'caf\xe9'").is_none());
}

#[test]
fn utf16_is_recognised_by_its_mark() {
    assert_eq!(decode_utf16(b"\xff\xfep\0\xe9\0"), Some("pé".into()));
    assert_eq!(decode_utf16(b"\xfe\xff\0p\0\xe9"), Some("pé".into()));
    assert_eq!(decode_utf16(b"\xef\xbb\xbfp"), None);
}

#[test]
fn an_error_shows_its_place_in_the_line() {
    let expected = "test.rb:2:7: syntax error: unexpected 'then'\n> 2 | é = 1 then\n    |       ^~~~";
    assert_eq!(failure("a\né = 1 then\n").unwrap().2, expected);
}

#[test]
fn only_a_source_that_more_text_could_mend_is_incomplete() {
    for text in ["def f", "a +", "a.", "[1,", "'a", "<<A\n", "f do |a|", "\"#{", "a \\\n", "=begin\n"] {
        assert!(failure(text).unwrap().0.incomplete, "{text}");
    }
    for text in ["end", "def f(A,", "1 1 +", "[1)"] {
        assert!(!failure(text).unwrap().0.incomplete, "{text}");
    }
}

#[test]
fn deep_nesting_is_an_error_and_needs_no_stack() {
    let parse_all = || {
        let shapes = [
            ("[", "]"),
            ("(", ")"),
            ("!", ""),
            ("a = ", ""),
            ("f { ", "}"),
            ("\"#{", "}\""),
            ("", ".a"),
            ("", " && a"),
        ];
        for (before, after) in shapes {
            let nested = |depth| before.repeat(depth) + "1" + &after.repeat(depth);
            assert!(failure(nested(2_000)).is_none(), "{before}{after}");
            assert_eq!(failure(nested(30_000)).unwrap().0.message, "nesting too deep", "{before}{after}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(parse_all).unwrap().join().unwrap();
}

#[test]
fn a_range_is_parsed_alone_and_an_eval_sees_outer_variables() {
    with_source(b"))) x = 1 (((", |space, source| {
        let outer = parse(space, source, &Options { range: Some(4..9), ..Options::default() }).unwrap().scope;
        assert_eq!(outer.body().span().start, 4);
        let source = space.new_source(b"x -1".to_vec(), b"(eval)", 1, Origin::Program);
        let inner = parse(space, source, &Options { outer_scopes: &[outer], ..Options::default() }).unwrap().scope;
        assert!(dump(space, inner.node()).contains("receiver: Local slot=0 depth=1"));
    });
}

/// The methods in a tree, without those inside them.
fn outer_methods(root: Node) -> Vec<Node> {
    let (mut waiting, mut found) = (vec![root], Vec::new());
    while let Some(node) = waiting.pop() {
        if node.cast::<ast::Def>().is_some() { found.push(node) } else { waiting.extend(node.each_child()) }
    }
    found
}

#[test]
fn each_deferred_method_of_the_library_has_the_extent_that_parsing_gives_it() {
    let mut waiting = vec![std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("lib")];
    let mut deferred_count = 0;
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rb") {
            let (space, text) = (Space::new(std::ptr::null()), std::fs::read(&path).unwrap());
            let source = space.new_source(text.clone(), b"test.rb", 1, Origin::Library);
            let parsed = |range| match parse(&space, source, &Options { range, ..Options::default() }) {
                Ok(program) => program.scope.body(),
                Err(error) => panic!("{}: {}", path.display(), error.render(source)),
            };
            let (methods, expected) = (outer_methods(parsed(None)), outer_methods(parsed(Some(0..text.len()))));
            assert_eq!(methods.len(), expected.len(), "{}", path.display());
            for (method, expected) in methods.into_iter().zip(expected).filter(|pair| pair.0.has(Note::DEFERRED)) {
                let alone = parsed(Some(method.span().start as usize..method.span().end as usize));
                assert!(alone.cast::<ast::Def>().is_some() && alone.span() == expected.span(), "{}", path.display());
                deferred_count += 1;
            }
        }
    }
    assert!(deferred_count > 1000);
}

const FRAGMENTS: &str = "a b it _1 A @a $1 1 :a a: ?a ' \" #{ / %w[ <<~A \nA\n \\ \n ; , . &. :: .. ... = += => -> ? : | || * ** & ^ ! - \
                         < << ( ) [ ] { } def class for in case when do end if else while begin rescue ensure \
                         return break yield super defined? not alias undef BEGIN END self nil";

proptest! {
    #![proptest_config(crate::repeatable_cases())]

    #[test]
    fn any_run_of_fragments_gives_a_tree_or_an_error_on_one_of_its_lines(
        fragments in prop::collection::vec((prop::sample::select(FRAGMENTS.split(' ').collect::<Vec<_>>()), any::<bool>()), 1..12)
    ) {
        let text: String = fragments.iter().flat_map(|&(fragment, spaced)| [fragment, if spaced { " " } else { "" }]).collect();
        match failure(&text) {
            Some((_, line, _)) => prop_assert!((1..=text.split('\n').count() as i32).contains(&line)),
            None => prop_assert!(tree(&text).starts_with("Scope kind=Top")),
        }
    }
}
