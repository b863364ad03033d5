//! Finds alias bombs that would go off while a document loads.
//!
//! An alias is one more reference to its object, so a bomb costs nothing until something walks it. Loading walks only
//! keys, to hash them, and the mappings that `<<` merges.

use ahash::{AHashMap, AHashSet};
use libyaml_safer::{Event, EventData, Mark};

/// Walking this many nodes takes about a second.
const MAX_NODES_WALKED: u64 = 20_000_000;

/// This much of a String takes as long to hash as a node.
const BYTES_PER_NODE: usize = 256;

/// How many nodes there are, with every alias written out.
#[derive(Clone, Copy)]
struct Size {
    nodes: u64,
    /// At most how many pairs there are to copy if it is merged.
    pairs: u64,
    /// It leads to a collection that was still open, and so may lead to anything in the document.
    is_circular: bool,
}

impl Size {
    const ONE: Size = Size { nodes: 1, pairs: 0, is_circular: false };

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
    /// Whether its last child was the key `<<`.
    is_merging: bool,
    size: Size,
}

/// Where the node starts that takes the walking past its limit.
pub fn first_oversized_node<'events>(events: impl IntoIterator<Item = &'events Event>) -> Option<Mark> {
    let mut anchored: AHashMap<&str, Size> = AHashMap::new();
    let mut open: Vec<Open> = Vec::new();
    let mut nodes_walked = 0_u64;
    let mut keys_seen: AHashSet<&str> = AHashSet::new();
    for event in events {
        let start = event.start_mark;
        let (anchor, start, size) = match &event.data {
            EventData::SequenceStart { anchor, tag, .. } | EventData::MappingStart { anchor, tag, .. } => {
                let anchor = anchor.as_deref();
                let is_mapping = matches!(event.data, EventData::MappingStart { .. });
                let is_object = is_mapping && tag.as_deref().is_some_and(is_object_tag);
                anchored.extend(anchor.map(|anchor| (anchor, Size { is_circular: !is_object, ..Size::ONE })));
                open.push(Open {
                    anchor,
                    start,
                    is_mapping,
                    is_object,
                    children: 0,
                    is_merging: false,
                    size: Size::ONE,
                });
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
        let text = if let EventData::Scalar { value, .. } = &event.data { Some(value.as_str()) } else { None };
        let (parent, outer) = open.split_last_mut()?;
        let mut walked = 0;
        let mut pairs = 0;
        if !parent.is_mapping {
            pairs = size.pairs;
        } else if parent.children.is_multiple_of(2) {
            let mut reached = size;
            if size.is_circular {
                outer.iter().chain([&*parent]).for_each(|open| reached.add(open.size));
            }
            walked = reached.nodes - 1;
            pairs = 1;
            keys_seen.extend(text);
        } else if parent.is_merging {
            walked = size.pairs;
            // However often they are merged, there are only so many different keys.
            pairs = walked.min((keys_seen.len() as u64).saturating_sub(parent.size.pairs));
        }
        nodes_walked = nodes_walked.saturating_add(walked);
        if nodes_walked > MAX_NODES_WALKED {
            return Some(start);
        }
        parent.size.pairs = parent.size.pairs.saturating_add(pairs);
        parent.is_merging = text == Some("<<");
        parent.children += 1;
        parent.size.add(size);
    }
    None
}

fn is_object_tag(tag: &str) -> bool {
    tag.strip_prefix("!ruby/object:").is_some_and(|class| !matches!(class, "Hash" | "Set"))
}
