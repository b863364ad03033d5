//! Lists of statements, and the warnings about those that do nothing.

use super::{Builder, Nodes, is_wrapped};
use crate::object::node::{Node, NodeKind, Note};

impl<'a> Builder<'a> {
    /// Statements as the program wrote them.
    pub fn sequence(&mut self, statements: &[Node]) -> Node {
        let mut has_unused_question = false;
        for pair in statements.windows(2) {
            let (statement, next) = (pair[0], pair[1]);
            if is_jump(statement) {
                self.warn_if_verbose(next.span(), "statement not reached");
            } else if let Some(what) = self.name_if_useless(statement) {
                let what = String::from_utf8_lossy(what);
                self.warn_if_verbose(statement.span(), format!("possibly useless use of {what} in void context"));
            }
            has_unused_question |= statement.kind() == NodeKind::Defined;
        }
        if !has_unused_question {
            return self.in_order(statements);
        }
        // A `defined?` whose answer isn't wanted doesn't run its receivers.
        let is_wanted = |node: &Node| node.kind() != NodeKind::Defined || Some(node) == statements.last();
        self.in_order(&statements.iter().copied().filter(is_wanted).collect::<Nodes>())
    }

    /// What to call a statement that is of use only for its value.
    fn name_if_useless(&self, statement: Node) -> Option<&'a [u8]> {
        use NodeKind::*;
        if is_wrapped(statement) || statement.has(Note::ASSIGNMENT) {
            return None;
        }
        let text = self.text_at(statement.span());
        match (statement.kind(), text) {
            (Literal, b"" | b"BEGIN") => None,
            (Literal | Defined | SelfRef, b"nil" | b"true" | b"false" | b"self" | b"defined?") => Some(text),
            (Literal | Str | Interpolation | Regexp | Rational | Imaginary, _) => Some(b"a literal"),
            (Local | InstanceVariable | ClassVariable | Global | NthReference, _) => Some(b"a variable"),
            (Constant, _) => Some(b"a constant"),
            (ScopedConstant, _) => Some(b"::"),
            (Range, _) => Some(b".."),
            (Call, _) if self.text[..statement.span().start as usize].ends_with(b".") => None,
            (Call, b"-") if statement.tail().is_empty() => Some(b"-@"),
            (Call, b"+") if statement.tail().is_empty() => Some(b"+@"),
            (Call, b"+" | b"-" | b"*" | b"/" | b"%" | b"**" | b"|" | b"^" | b"&") => Some(text),
            (Call, b"<=>" | b"<" | b"<=" | b">" | b">=" | b"==" | b"!=") => Some(text),
            _ => None,
        }
    }
}

fn is_jump(statement: Node) -> bool {
    use NodeKind::*;
    matches!(statement.kind(), Return | Break | Next | Redo | Retry) && !is_wrapped(statement)
}
