//! Passing over the methods of `lib/`, which are parsed when they are first looked up.
//!
//! A program's methods can't wait, since their syntax errors are due when it is loaded. But `lib/` has none, and is
//! indented, so a `def`'s end can be found without reading it. One whose layout leaves any doubt is read as usual.

use bstr::ByteSlice;

use super::{Expect, Kind, Lexer};

/// A node's span can say no more.
const LONGEST_METHOD: usize = u16::MAX as usize;

/// What could make a line more than the endless `def` that it starts with.
const STATEMENT_JOINERS: [&[u8]; 8] = [b"if", b"unless", b"while", b"until", b"and", b"or", b"in", b"=>"];

fn indentation(line: &[u8]) -> usize {
    line.iter().take_while(|&&byte| byte == b' ').count()
}

/// Where the method ends whose `def` is on the first line of `text`.
fn end_of_method(text: &[u8]) -> Option<usize> {
    let mut lines = text.lines_with_terminator();
    let first = lines.next()?;
    let margin = indentation(first);
    let mut offset = first.len();
    let mut has_inner_lines = false;
    for line in lines {
        let depth = indentation(line);
        match &line[depth..] {
            b"\n" => {}
            _ if depth > margin => has_inner_lines = true,
            b"end\n" if depth == margin => return Some(offset + depth + b"end".len()),
            rest if depth == margin && is_clause(rest) => has_inner_lines = true,
            _ => return (!has_inner_lines && is_lone_endless_method(first)).then(|| first.len() - 1),
        }
        offset += line.len();
    }
    None
}

fn is_clause(line: &[u8]) -> bool {
    matches!(line, b"else\n" | b"ensure\n" | b"rescue\n") || line.starts_with(b"rescue ")
}

fn is_lone_endless_method(line: &[u8]) -> bool {
    let words = || line.split(|&byte| byte == b' ');
    words().any(|word| word == b"=")
        && !words().any(|word| STATEMENT_JOINERS.contains(&word) || word.starts_with(b"<<") || word.ends_with(b";"))
}

impl Lexer<'_> {
    /// Having read the name in a `def`, decides whether to pass over the rest. Only a method that is directly in a
    /// class or a module can wait: any other may be defined many times.
    pub(super) fn consider_deferring(&mut self) {
        let is_in_class = self.outer_levels.iter().skip(1).all(|level| {
            matches!(&self.text[level.span.start as usize..level.span.end as usize], b"class" | b"module")
        });
        if self.outer_levels.len() > 1 && is_in_class {
            let before = &self.text[..self.level.span.start as usize];
            let line_start = memchr::memrchr(b'\n', before).map_or(0, |line_end| line_end + 1);
            let length = end_of_method(&self.text[line_start..]).filter(|&length| length <= LONGEST_METHOD);
            self.deferred_end = length.map(|length| line_start + length);
        }
    }

    /// All that the grammar sees after such a name is a terminator and an `end`, both empty.
    pub(super) fn deferred_token(&mut self, end: usize) -> Kind {
        self.start = end;
        self.position = end;
        if self.previous.kind == Kind::MethodName {
            return self.terminator();
        }
        self.deferred_end = None;
        self.close();
        self.emit(Kind::End, Expect::Operator)
    }
}

#[cfg(test)]
mod tests {
    use super::end_of_method;

    fn method_in(text: &str) -> Option<&str> {
        end_of_method(text.as_bytes()).map(|end| &text[..end])
    }

    #[test]
    fn a_method_ends_at_the_end_that_is_under_its_def() {
        let method = "  def a\n    if b\n    end\n\n  rescue C\n    d\n  end";
        assert_eq!(method_in(&format!("{method}\n  def e\n  end\nend\n")), Some(method));
    }

    #[test]
    fn an_endless_method_ends_with_its_line() {
        assert_eq!(method_in("  def a = 1 #: Integer\n\n  def b\n  end\nend\n"), Some("  def a = 1 #: Integer"));
        assert_eq!(method_in("  def a = 1\nend\n"), Some("  def a = 1"));
    }

    #[test]
    fn a_method_in_doubt_is_not_deferred() {
        let texts = [
            "  def a = 1 if b\nend\n",
            "  def a; end\nend\n",
            "  def a\n    b\n  end if c\nend\n",
            "  def a = [\n    1\n  ]\nend\n",
            "  def a\n    <<B\nb\nB\n  end\nend\n",
        ];
        assert_eq!(texts.map(method_in), [None; 5]);
    }
}
