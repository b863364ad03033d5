//! Names for the references in a dump.
//!
//! Balas writes them. CRuby writes none, and leaves out the references to small Integers, Symbols, `nil`, `true` and
//! `false`, so a variable's name or an element's place can only sometimes be worked out.

use super::dumped::DumpedHeap;
use super::lines::NONE;
use crate::inspection::report::objects::{LARGEST_RECORD, Node, Objects};
use crate::inspection::table::size;

/// With more variables than this that a reference could be, none is named.
const MOST_GUESSES: usize = 4;
const MOST_VARIABLES: usize = 1000;

/// The way from the first node of `chain` to its last.
pub fn step(heap: &DumpedHeap, chain: &[Node]) -> String {
    let [.., holder, target] = *chain else { return String::new() };
    let (sort, class) = (heap.sort(holder), heap.class_name(target));
    let Some(index) = heap.references(holder).iter().position(|&reference| reference == target) else {
        let is_singleton = heap.lines.modules.get(&target).is_some_and(|module| !module.is_real);
        return if is_singleton { ".singleton_class" } else { ".class" }.into();
    };
    let module = heap.lines.modules.get(&holder);
    written_name(heap, holder, index).unwrap_or_else(|| match (&sort.type_name[..], &sort.variety[..]) {
        (b"OBJECT", _) | (_, b"fields") => variable(heap, holder, index).unwrap_or(format!("(variable: {class})")),
        (b"ARRAY", _) if heap.length(holder) == Some(heap.references(holder).len()) => format!("[{index}]"),
        (b"HASH", _) if has_every_entry(heap, holder) && index % 2 == 0 => format!(".keys[{}]", index / 2),
        (b"HASH", _) if has_every_entry(heap, holder) => format!("[{}]", key(heap, heap.references(holder)[index - 1])),
        (b"ARRAY" | b"HASH", _) => "[…]".into(),
        (b"STRING", _) => "(shared buffer)".into(),
        (b"STRUCT", _) => format!("(member: {class})"),
        (_, b"env") => format!("(captured: {class})"),
        (_, b"fiber" | b"VM/thread") => format!("(local or thread-local: {class})"),
        _ if module.is_some_and(|module| module.superclass == Some(target)) => ".superclass".into(),
        _ if module.is_some() => format!("(constant: {class})"),
        _ => format!("({class})"),
    })
}

fn written_name(heap: &DumpedHeap, holder: Node, index: usize) -> Option<String> {
    let list = heap.lines.name_lists.iter().nth(heap.lines.objects[holder as usize].names as usize)?;
    let name = list.split(|&byte| byte == 0).nth(index).filter(|name| !name.is_empty())?;
    Some(String::from_utf8_lossy(name).into_owned())
}

/// Each variable that has no reference may come before this one's, and so shift it by a place.
fn variable(heap: &DumpedHeap, holder: Node, index: usize) -> Option<String> {
    let shapes = &heap.lines.shapes;
    let first = shapes.get(&heap.lines.objects[holder as usize].names);
    let ancestry = std::iter::successors(first, |shape| shapes.get(&shape.0)).take(MOST_VARIABLES);
    let mut variables: Vec<&str> = ancestry.filter_map(|shape| shape.1.as_deref()).collect();
    variables.reverse();
    let unseen = variables.len().checked_sub(heap.references(holder).len())?;
    (unseen < MOST_GUESSES).then(|| variables[index..=index + unseen].join(" or "))
}

fn has_every_entry(heap: &DumpedHeap, hash: Node) -> bool {
    heap.length(hash).is_some_and(|length| heap.references(hash).len() == 2 * length)
}

fn text(heap: &DumpedHeap, node: Node) -> Option<String> {
    let object = heap.lines.objects.get(node as usize)?;
    let type_name = &heap.sort(node).type_name[..];
    let start =
        (matches!(type_name, b"STRING" | b"SYMBOL") && object.detail != NONE).then_some(object.detail as usize)?;
    let text = String::from_utf8_lossy(&heap.lines.keys[start + 1..][..heap.lines.keys[start].into()]);
    Some(if type_name == b"SYMBOL" { format!(":{text}") } else { format!("{text:?}") })
}

fn key(heap: &DumpedHeap, node: Node) -> String {
    match text(heap, node) {
        Some(text) => text,
        None if node == NONE => "…".into(),
        None => format!("#<{}>", heap.class_name(node)),
    }
}

/// A key may tell which Hash it is, where no variable's name does.
pub fn remark(heap: &DumpedHeap, node: Node) -> Option<String> {
    let references = heap.references(node);
    match &heap.sort(node).type_name[..] {
        b"HASH" if heap.length(node)? > LARGEST_RECORD => {
            let key = references.iter().rev().take(2).find_map(|&reference| text(heap, reference))?;
            Some(format!("has {key}"))
        }
        b"STRING" => {
            let buffer =
                references.iter().find(|&&buffer| buffer != NONE && heap.sort(buffer).type_name == b"STRING")?;
            Some(format!("shares a buffer of {}", size(heap.size(*buffer))))
        }
        _ => None,
    }
}
