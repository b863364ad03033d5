//! Code on its way to another heap.

use super::{Facts, Node, NodeKind, Space, Span};
use crate::object::{Mould, Replica};
use crate::value::Value;

/// What a field or a place in the tail holds.
#[derive(Clone, Copy)]
enum Word {
    Immediate(Value),
    /// An index into the replica's parts.
    Part(u32),
    /// An index into the list of nodes.
    Child(u32),
}

struct Outline {
    facts: Facts,
    span: Span,
    words: usize,
}

impl Node {
    /// The tree as the parser made it, without what the evaluator has learnt. Its parts are its names, its
    /// literals and its source, each of which must be copied as an object of the same kind.
    pub fn replica(self) -> Replica {
        let (mut nodes, mut outlines, mut words, mut parts) = (vec![self], Vec::new(), Vec::new(), Vec::new());
        while let Some(&node) = nodes.get(outlines.len()) {
            let has_memo = matches!(node.kind(), NodeKind::Regexp | NodeKind::Range | NodeKind::Hash | NodeKind::Case);
            let is_memo = |name| has_memo && matches!(name, "memo" | "table");
            let fields = node.fields().map(|(name, value)| if is_memo(name) { Value::NIL } else { value });
            let before = words.len();
            words.extend(fields.chain(node.tail().iter().map(|child| child.0)).map(|value| match Node::of(value) {
                Some(child) => Word::Child(push(&mut nodes, child)),
                None if value.is_heap() || value.as_static_symbol().is_some() => Word::Part(push(&mut parts, value)),
                None => Word::Immediate(value),
            }));
            let facts = Facts { tag: 1, ..node.facts() };
            outlines.push(Outline { facts, span: node.span(), words: words.len() - before });
        }
        let mould: Mould = Box::new(move |space, _, parts| build(space, &outlines, &words, parts));
        Replica { parts, mould }
    }
}

fn push<T>(list: &mut Vec<T>, element: T) -> u32 {
    list.push(element);
    list.len() as u32 - 1
}

/// Children come after their parents, so this works from the end.
fn build(space: &Space, outlines: &[Outline], mut words: &[Word], parts: &[Value]) -> Value {
    let (mut nodes, mut values, mut tail) = (vec![Value::NIL; outlines.len()], Vec::new(), Vec::new());
    for (index, outline) in outlines.iter().enumerate().rev() {
        let own;
        (words, own) = words.split_at(words.len() - outline.words);
        values.clear();
        values.extend(own.iter().map(|word| match *word {
            Word::Immediate(value) => value,
            Word::Part(at) => parts[at as usize],
            Word::Child(at) => nodes[at as usize],
        }));
        let field_count = super::ast::LAYOUTS[outline.facts.kind as usize].fields.len();
        tail.clear();
        tail.extend(values.drain(field_count..).map(Node));
        nodes[index] = Node::allocate(space, outline.facts.kind, outline.span, &values, &tail).0;
        nodes[index].set_class_word(outline.facts.to_word());
    }
    nodes[0]
}
