//! T_NODE objects: the syntax tree, which is also what runs.
//!
//! ```text
//! header   length: of the tail   word: where the source starts   class word: Facts
//! handler  the evaluator's function for this node
//! fields   Values
//! cache    untraced words
//! tail     child nodes, or a hidden Array of them if they don't fit
//! ```

pub mod ast;
mod declare;
mod replica;
mod source;

use std::slice;

pub use ast::{NodeKind, Note};
pub use source::{Origin, Source};

use super::{RArray, Space};
use crate::heap::{Header, Kind, Pool, Visitor, write_barrier};
use crate::value::Value;
use declare::Layout;

/// A node of any kind. Nodes never move.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Node(Value);

/// A range of bytes in a `Source`.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// One of the types in `ast`.
pub trait View: Copy {
    const KIND: NodeKind;

    /// # Safety
    /// The node must be of this kind.
    unsafe fn view(node: Node) -> Self;
}

/// What the class word holds. Its lowest bit is set, so the collector takes it for a Fixnum.
#[derive(Clone, Copy)]
#[repr(C)]
struct Facts {
    tag: u8,
    kind: NodeKind,
    notes: u16,
    height: u16,
    /// Of the span, as far as it fits.
    length: u16,
}

impl Facts {
    fn to_word(self) -> Value {
        // SAFETY: eight initialised bytes, of which the tag is the lowest on little-endian machines.
        unsafe { Value::from_bits(std::mem::transmute::<Facts, u64>(self)) }
    }
}

const _: () = assert!(cfg!(target_endian = "little"));

impl Node {
    pub(super) unsafe fn from_value(value: Value) -> Node {
        Node(value)
    }

    /// The node that `value` is, if it is one.
    #[inline]
    pub fn of(value: Value) -> Option<Node> {
        value.is_kind(Kind::Node).then_some(Node(value))
    }

    fn allocate(space: &Space, kind: NodeKind, span: Span, fields: &[Value], tail: &[Node]) -> Node {
        let tail_at = fields.len() + ast::LAYOUTS[kind as usize].cache_words;
        let bytes = |tail_words: usize| (1 + tail_at + tail_words) * size_of::<Value>();
        let embedded = Pool::holding(bytes(tail.len()));
        let pool = embedded.or(Pool::holding(bytes(1))).expect("every kind's fields fit");
        let below = fields
            .iter()
            .filter_map(|&field| Node::of(field))
            .chain(tail.iter().copied())
            .map(|child| child.facts().height)
            .max();
        let length = u16::try_from(span.end.saturating_sub(span.start)).unwrap_or(u16::MAX);
        let facts = Facts { tag: 1, kind, notes: 0, height: below.unwrap_or(0).saturating_add(1), length };
        let overflow = embedded.is_none().then(|| space.collect_array(tail.iter().copied()).hidden());
        let length = if overflow.is_some() { Header::SPILLED } else { tail.len() as u16 };
        // SAFETY: the pool has room for all that is written, which is all of the contents.
        unsafe {
            let node = Node(space.heap.allocate(Header::new(
                Kind::Node,
                pool,
                length,
                span.start & i32::MAX as u32,
                facts.to_word(),
            )));
            node.set_handler(space.first_handler);
            node.word(0).copy_from_nonoverlapping(fields.as_ptr(), fields.len());
            node.word(fields.len()).write_bytes(0, tail_at - fields.len());
            match overflow {
                Some(array) => node.word(tail_at).write(array.value()),
                None => node.word(tail_at).copy_from_nonoverlapping(tail.as_ptr().cast(), tail.len()),
            }
            node
        }
    }

    #[inline(always)]
    fn header<'slot>(self) -> &'slot Header {
        // SAFETY: a node is a heap object.
        unsafe { self.0.header_unchecked() }
    }

    #[inline(always)]
    fn facts(self) -> Facts {
        // SAFETY: a node's class word was made from Facts.
        unsafe { std::mem::transmute::<u64, Facts>(self.header().class().bits()) }
    }

    fn layout(self) -> &'static Layout {
        &ast::LAYOUTS[self.kind() as usize]
    }

    /// The address of a word after the handler.
    #[inline(always)]
    fn word(self, index: usize) -> *mut Value {
        self.0.contents::<Value>().wrapping_add(1 + index)
    }

    /// # Safety
    /// `index` must be that of a field, and `word` of its type.
    unsafe fn set_field(self, index: usize, word: Value) {
        // SAFETY: the caller's promise.
        unsafe { self.word(index).write(word) };
        write_barrier(self.0, word);
        if let Some(child) = Node::of(word) {
            let height = self.facts().height.max(child.facts().height.saturating_add(1));
            self.0.set_class_word(Facts { height, ..self.facts() }.to_word());
        }
    }

    /// # Safety
    /// `index` must be where this kind's tail starts.
    #[inline(always)]
    unsafe fn tail_at<'slot>(self, index: usize) -> &'slot [Node] {
        // SAFETY: the tail never changes, and an overflow Array is pinned by `trace`.
        unsafe {
            match self.header().length.get() {
                Header::SPILLED => {
                    let (start, len) = RArray::storage_of(*self.word(index)).parts();
                    slice::from_raw_parts(start.cast(), len)
                }
                len => slice::from_raw_parts(self.word(index).cast(), len.into()),
            }
        }
    }

    /// # Safety
    /// `index` must be where this kind's tail starts.
    #[inline(always)]
    unsafe fn embedded_tail_at<'slot>(self, index: usize) -> &'slot [Node] {
        let len = Some(self.header().length.get()).filter(|&len| len != Header::SPILLED).unwrap_or(0);
        // SAFETY: that many children are in the slot.
        unsafe { slice::from_raw_parts(self.word(index).cast(), len.into()) }
    }

    #[inline(always)]
    pub fn handler(self) -> *const () {
        // SAFETY: the handler is a node's first word.
        unsafe { *self.0.contents() }
    }

    /// # Safety
    /// `handler` must be a function of the evaluator that is fit to run this node.
    #[inline(always)]
    pub unsafe fn set_handler(self, handler: *const ()) {
        // SAFETY: the handler is a node's first word.
        unsafe { self.0.contents::<*const ()>().write(handler) }
    }

    #[inline(always)]
    pub fn kind(self) -> NodeKind {
        self.facts().kind
    }

    pub fn kind_name(self) -> &'static str {
        self.layout().name
    }

    #[inline(always)]
    pub fn cast<T: View>(self) -> Option<T> {
        // SAFETY: the kind is checked.
        (self.kind() == T::KIND).then(|| unsafe { T::view(self) })
    }

    /// A span longer than 64 KiB is cut to that.
    pub fn span(self) -> Span {
        let start = self.header().word.get();
        Span { start, end: start + u32::from(self.facts().length) }
    }

    #[inline(always)]
    pub fn has(self, note: Note) -> bool {
        self.facts().notes & note.0 != 0
    }

    pub fn add(self, note: Note) {
        self.0.set_class_word(Facts { notes: self.facts().notes | note.0, ..self.facts() }.to_word());
    }

    /// An odd number that belongs to the evaluator, and starts as 1.
    #[inline(always)]
    pub fn hint(self) -> u8 {
        self.facts().tag
    }

    #[inline(always)]
    pub fn set_hint(self, hint: u8) {
        self.header().set_class_immediate(Facts { tag: hint | 1, ..self.facts() }.to_word());
    }

    /// The number of nodes on the longest way down from this one, itself included.
    #[inline(always)]
    pub fn height(self) -> usize {
        self.facts().height.into()
    }

    fn field_words<'slot>(self) -> &'slot [Value] {
        // SAFETY: the layout says how many fields there are.
        unsafe { slice::from_raw_parts(self.word(0), self.layout().fields.len()) }
    }

    /// Each field's name and word. A number or an enum is a Fixnum, and an absent node is nil.
    pub fn fields(self) -> impl Iterator<Item = (&'static str, Value)> {
        self.layout().fields.iter().copied().zip(self.field_words().iter().copied())
    }

    pub fn tail_name(self) -> Option<&'static str> {
        self.layout().tail
    }

    pub fn tail<'slot>(self) -> &'slot [Node] {
        // SAFETY: that is where the tail starts; a kind without one has a length of zero.
        unsafe { self.tail_at(self.layout().fields.len() + self.layout().cache_words) }
    }

    /// The nodes in fields, then those in the tail.
    pub fn each_child(self) -> impl Iterator<Item = Node> {
        self.field_words().iter().filter_map(|&word| Node::of(word)).chain(self.tail().iter().copied())
    }

    pub fn children(self) -> Vec<Node> {
        self.each_child().collect()
    }

    /// A copy of the tree with empty caches.
    pub fn deep_copy(self, space: &Space) -> Node {
        let shallow = |node: Node| {
            let copy = Node::allocate(space, node.kind(), node.span(), node.field_words(), node.tail());
            copy.0.set_class_word(node.facts().to_word());
            copy
        };
        let root = shallow(self);
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            let fields = (0..node.field_words().len()).map(|index| node.word(index));
            let tail =
                (0..node.tail().len()).map(|index| node.tail().as_ptr().wrapping_add(index).cast::<Value>().cast_mut());
            for word in fields.chain(tail) {
                // SAFETY: the word is a field or a child of a new node, which is young and not yet shared.
                if let Some(child) = Node::of(unsafe { *word }).map(shallow) {
                    // SAFETY: as above.
                    unsafe { word.write(child.0) };
                    waiting.push(child);
                }
            }
        }
        root
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        self.field_words().iter().for_each(|&word| visitor.visit(word));
        if self.header().length.get() == Header::SPILLED {
            // SAFETY: the overflow is where the tail would start.
            visitor.visit(unsafe { *self.word(self.layout().fields.len() + self.layout().cache_words) });
        } else {
            self.tail().iter().for_each(|child| visitor.visit(child.0));
        }
    }
}

impl ast::Local {
    /// Its `slot` times the size of a Value. Taken from the tagged word, this folds into an address.
    #[inline(always)]
    pub fn slot_offset(self) -> usize {
        // SAFETY: the slot is the first field.
        let tagged = unsafe { self.word(0).read() }.bits() as usize;
        (tagged - 1) * (size_of::<Value>() / 2)
    }
}

impl From<Node> for Value {
    #[inline(always)]
    fn from(node: Node) -> Value {
        node.0
    }
}
