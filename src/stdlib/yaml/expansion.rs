//! Finds alias bombs that would go off while a document loads.
//!
//! An alias is one more reference to its object, so a bomb costs nothing until something walks it. Loading walks only
//! keys, to hash them.

use ahash::AHashMap;
use libyaml_safer::{Event, EventData, Mark};

/// Hashing this many nodes takes about a second.
const MAX_NODES_IN_KEYS: u64 = 20_000_000;

/// This much of a String takes as long to hash as a node.
const BYTES_PER_NODE: usize = 256;

/// How many nodes there are, with every alias written out.
#[derive(Clone, Copy)]
struct Size {
    nodes: u64,
    /// It leads to a collection that was still open, and so may lead to anything in the document.
    is_circular: bool,
}

impl Size {
    const ONE: Size = Size { nodes: 1, is_circular: false };

    fn add(&mut self, other: Size) {
        self.nodes = self.nodes.saturating_add(other.nodes);
        self.is_circular |= other.is_circular;
    }
}

struct Open<'events> {
    anchor: Option<&'events str>,
    start: Mark,
    is_mapping: bool,
    /// An instance of a class, which is usually hashed by its identity.
    is_object: bool,
    children: usize,
    size: Size,
}

/// Where the key starts that takes the work of hashing past its limit.
pub fn first_oversized_key<'events>(events: impl IntoIterator<Item = &'events Event>) -> Option<Mark> {
    let mut anchored: AHashMap<&str, Size> = AHashMap::new();
    let mut open: Vec<Open> = Vec::new();
    let mut nodes_in_keys = 0_u64;
    for event in events {
        let start = event.start_mark;
        let (anchor, start, size) = match &event.data {
            EventData::SequenceStart { anchor, tag, .. } | EventData::MappingStart { anchor, tag, .. } => {
                let anchor = anchor.as_deref();
                let is_mapping = matches!(event.data, EventData::MappingStart { .. });
                let is_object = is_mapping && tag.as_deref().is_some_and(is_object_tag);
                anchored.extend(anchor.map(|anchor| (anchor, Size { nodes: 1, is_circular: !is_object })));
                open.push(Open { anchor, start, is_mapping, is_object, children: 0, size: Size::ONE });
                continue;
            }
            EventData::SequenceEnd | EventData::MappingEnd => {
                let closed = open.pop()?;
                (closed.anchor, closed.start, if closed.is_object { Size::ONE } else { closed.size })
            }
            EventData::Scalar { anchor, value, .. } => {
                (anchor.as_deref(), start, Size { nodes: 1 + (value.len() / BYTES_PER_NODE) as u64, ..Size::ONE })
            }
            EventData::Alias { anchor } => (None, start, anchored.get(anchor.as_str()).copied().unwrap_or(Size::ONE)),
            _ => continue,
        };
        anchored.extend(anchor.map(|anchor| (anchor, size)));
        if open.last().is_some_and(|parent| parent.is_mapping && parent.children.is_multiple_of(2)) {
            let mut reached = size;
            if size.is_circular {
                open.iter().for_each(|outer| reached.add(outer.size));
            }
            nodes_in_keys = nodes_in_keys.saturating_add(reached.nodes - 1);
            if nodes_in_keys > MAX_NODES_IN_KEYS {
                return Some(start);
            }
        }
        let parent = open.last_mut()?;
        parent.children += 1;
        parent.size.add(size);
    }
    None
}

fn is_object_tag(tag: &str) -> bool {
    tag.strip_prefix("!ruby/object:").is_some_and(|class| !matches!(class, "Hash" | "Set"))
}
