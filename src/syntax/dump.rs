//! A tree of nodes as indented text.

use std::fmt::Write;

use bstr::ByteSlice;

use crate::object::node::{Node, Note, ast};
use crate::object::{RArray, RString, Space, Sym};
use crate::value::Value;

/// Deeper nodes are indented no further, so that a dump stays in proportion to its tree.
const MAX_INDENT: usize = 100;

const NOTES: [(Note, &str); 5] = [
    (Note::BARE_NAME, "bare"),
    (Note::SAFE_NAVIGATION, "safe"),
    (Note::SETTER, "setter"),
    (Note::KEYWORDS, "keywords"),
    (Note::IMPLICIT, "implicit"),
];

/// One line for each node, with its plain fields, and its children indented below it.
pub fn dump(space: &Space, node: Node) -> String {
    let mut out = String::new();
    let mut waiting = vec![(0, None, node)];
    while let Some((depth, label, node)) = waiting.pop() {
        out.extend(std::iter::repeat_n("  ", MAX_INDENT.min(depth)));
        out.extend(label.into_iter().flat_map(|label| [label, ": "]));
        out.push_str(node.kind_name());
        let first_child = waiting.len();
        for (name, value) in node.fields() {
            if let Some(child) = Node::of(value) {
                waiting.push((depth + 1, Some(name), child));
            } else if let Some(text) = field_text(space, node, name, value) {
                let _ = write!(out, " {name}={text}");
            }
        }
        out.extend(NOTES.iter().filter(|(note, _)| node.has(*note)).flat_map(|(_, name)| [" ", name]));
        out.push('\n');
        waiting.extend(node.tail().iter().map(|&child| (depth + 1, node.tail_name(), child)));
        waiting[first_child..].reverse();
    }
    out
}

/// How a field is shown, unless it is absent or belongs to the evaluator.
fn field_text(space: &Space, node: Node, name: &str, value: Value) -> Option<String> {
    match name {
        "source" | "memo" | "table" => None,
        "kind" => match node.cast::<ast::Scope>() {
            Some(scope) => Some(format!("{:?}", scope.kind())),
            None => node.cast::<ast::Parameter>().map(|parameter| format!("{:?}", parameter.kind())),
        },
        _ if value.is_nil() && node.cast::<ast::Literal>().is_none() => None,
        _ => Some(value_text(space, value)),
    }
}

fn value_text(space: &Space, value: Value) -> String {
    if let Some(symbol) = value.cast::<Sym>() {
        format!(":{}", space.text_of(symbol))
    } else if let Some(string) = value.cast::<RString>() {
        format!("{:?}", string.bytes(space).as_bstr())
    } else if let Some(array) = value.cast::<RArray>() {
        format!("[{}]", array.iter().map(|item| value_text(space, item)).collect::<Vec<_>>().join(", "))
    } else if let Some(number) = value.as_float() {
        format!("{number:?}")
    } else if let Some(number) = value.to_big_integer() {
        number.to_string()
    } else if value.is_nil() {
        "nil".to_owned()
    } else {
        value.is_truthy().to_string()
    }
}
