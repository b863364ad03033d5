//! Running a node, and the reads that go unchecked because parsing and linking have checked them.
//!
//! All that these rely on is fixed when a node is made: its kind, its children, and its variables' slots.
//! What can change while the program runs is in `caches.rs`.
#![allow(unsafe_code)]

use crate::eval::frames::frame::Slot;
use crate::eval::{Frame, Result, Vm};
use crate::object::node::{Node, View, ast};
use crate::value::Value;

/// A handler for nodes of one kind. Views are transparent, so all are called alike.
pub type Handler<V> = fn(&mut Vm, Frame, V) -> Result<Value>;

pub fn first_handler() -> *const () {
    super::link as Handler<Node> as *const ()
}

/// Runs `node` in `frame`, which is the innermost.
#[inline(always)]
pub fn run(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    // SAFETY: only `first_handler` and `install` give a node its handler.
    let handler = unsafe { std::mem::transmute::<*const (), Handler<Node>>(node.handler()) };
    handler(vm, frame, node)
}

pub fn install<V: View + Into<Node>>(node: V, handler: Handler<V>) {
    // SAFETY: the handler takes this kind of node.
    unsafe { node.into().set_handler(handler as *const ()) }
}

/// Has `node` choose its handler again when it next runs.
#[inline(always)]
pub fn unlink(node: Node) {
    // SAFETY: `link` runs any node.
    unsafe { node.set_handler(first_handler()) }
}

#[inline(always)]
pub fn has_handler<V>(node: Node, handler: Handler<V>) -> bool {
    node.handler() == handler as *const ()
}

pub fn is_linked(node: Node) -> bool {
    node.handler() != first_handler()
}

/// The view of a node whose kind the handler was chosen for.
#[inline(always)]
pub fn known<V: View>(node: Node) -> V {
    debug_assert_eq!(node.kind(), V::KIND);
    // SAFETY: a node's kind never changes, and linking checked it.
    unsafe { V::view(node) }
}

/// A child that linking has seen to exist.
#[inline(always)]
pub fn nth(nodes: &[Node], index: usize) -> Node {
    debug_assert!(index < nodes.len());
    // SAFETY: a node's tail never changes.
    unsafe { *nodes.get_unchecked(index) }
}

/// The frame that is `depth` scopes out from `frame`.
#[inline(always)]
pub fn frame_at(frame: Frame, depth: u32) -> Frame {
    // SAFETY: the parser counts only the scopes of nested frames, and an `eval` runs in the Env it was parsed for.
    (0..depth).fold(frame, |frame, _| unsafe { frame.outer_unchecked() })
}

/// Where `local` is in `frame`, which is at the variable's depth.
#[inline(always)]
pub fn slot_in<'frame>(frame: Frame, local: ast::Local) -> &'frame Slot {
    // SAFETY: the parser gave the slot out for that frame's scope, and a scope never changes size.
    unsafe { frame.slot_at(local.slot_offset()) }
}

impl Vm {
    /// Has every node choose its handler again, because something that handlers assume has changed.
    pub fn unlink_all_nodes(&self) {
        self.heap.each_object(|object| {
            if let Some(node) = Node::of(object) {
                unlink(node);
            }
        });
    }
}
