//! The handlers that run nodes.
//!
//! A node starts with `link` as its handler. That looks at the node and its children, installs the most
//! specialised handler that fits, and runs it. Calls go on rewriting theirs as they see receivers.
//!
//! A handler that can raise, call or allocate sets the frame's `site` first, so that backtraces and
//! allocation tracing have its line.
#![allow(unsafe_code)]

mod arguments;
mod assignment;
mod block_parameter;
mod calls;
mod cases;
mod control;
mod defined;
mod definitions;
mod jumps;
mod keywords;
mod literals;
mod operands;
mod operators;
mod patterns;
mod rescue;
mod variables;

pub(super) use block_parameter::defer as defer_block_parameter;
pub(super) use jumps::mark_tail_jumps;

use super::{Frame, Result, Vm};
use crate::object::node::{Node, NodeKind, View, ast};
use crate::value::Value;

/// A handler for nodes of one kind. Views are transparent, so all are called alike.
type Handler<V> = fn(&mut Vm, Frame, V) -> Result<Value>;

/// What a node's hint says about it.
mod hint {
    /// A `Local` of the running frame.
    pub const LOCAL: u8 = 3;
    /// A `Break`, `Next` or `Redo` that belongs to a `While`.
    pub const IN_LOOP: u8 = 5;
    /// A `Return` or `Next` after which its frame would end anyway.
    pub const TAIL: u8 = 7;
    /// An `Assign` whose value is not used.
    pub const VOID: u8 = 9;
    /// A `Local` that reads a deferred `&block`.
    pub const BLOCK_PARAMETER: u8 = 11;
    /// A `Call` counts its misses, in twos from here.
    pub const NO_MISSES: u8 = 13;
}

pub(super) fn first_handler() -> *const () {
    link as Handler<Node> as *const ()
}

/// Runs `node` in `frame`, which is the innermost.
#[inline(always)]
pub(super) fn run(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    // SAFETY: only `first_handler` and `install` give a node its handler.
    let handler = unsafe { std::mem::transmute::<*const (), Handler<Node>>(node.handler()) };
    handler(vm, frame, node)
}

fn install<V: View + Into<Node>>(node: V, handler: Handler<V>) {
    // SAFETY: the handler takes this kind of node.
    unsafe { node.into().set_handler(handler as *const ()) }
}

/// The view of a node whose kind the handler was chosen for.
#[inline(always)]
fn known<V: View>(node: Node) -> V {
    debug_assert_eq!(node.kind(), V::KIND);
    // SAFETY: a node's kind never changes, and linking checked it.
    unsafe { V::view(node) }
}

#[cold]
fn link(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    choose_handler(vm, node);
    run(vm, frame, node)
}

#[inline(never)]
fn choose_handler(vm: &Vm, node: Node) {
    macro_rules! handlers {
        ($($kind:ident($view:pat_param) => $handler:expr,)* ; $($part:ident)|*) => {
            match node.kind() {
                $(NodeKind::$kind => {
                    let $view = known::<ast::$kind>(node);
                    install::<ast::$kind>(known(node), $handler)
                })*
                $(NodeKind::$part)|* => unreachable!("a {} is run by its parent", node.kind_name()),
            }
        };
    }
    handlers! {
        Literal(_) => literals::literal,
        SelfRef(_) => literals::receiver,
        Str(string) => literals::link_string(vm, string),
        Interpolation(_) => literals::interpolation,
        DynamicSymbol(_) => literals::dynamic_symbol,
        Regexp(_) => literals::regexp,
        Rational(_) => literals::rational,
        Imaginary(_) => literals::imaginary,
        SourceEncoding(_) => literals::source_encoding,
        Array(array) => literals::link_array(array),
        Hash(_) => literals::hash,
        Range(_) => literals::range,
        Splat(_) => literals::splat,
        Lambda(_) => literals::lambda,
        Local(local) => variables::link_local(local),
        InstanceVariable(_) => variables::instance_variable,
        ClassVariable(_) => variables::class_variable,
        Global(global) => variables::link_global(vm, global),
        NthReference(_) => variables::nth_reference,
        Constant(_) => variables::constant,
        ScopedConstant(_) => variables::scoped_constant,
        Assign(assign) => assignment::link(vm, assign),
        Call(call) => operators::link(vm, call).unwrap_or_else(|| calls::link(vm, call)),
        Super(call) => arguments::link_super(call),
        Yield(call) => arguments::link_yield(call),
        Defined(_) => defined::defined,
        IsNil(_) => control::is_nil,
        Sequence(sequence) => control::link_sequence(sequence),
        If(branch) => if block_parameter::is_read(branch.condition()) { <control::If as operands::Fused>::handler::<block_parameter::Given>() } else { operators::fuse::<control::If>(vm, branch.condition()) },
        And(both) => operators::fuse::<control::And>(vm, both.left()),
        Or(either) => operators::fuse::<control::Or>(vm, either.left()),
        While(repetition) => control::link_while(vm, repetition),
        FlipFlop(_) => control::flip_flop,
        Case(case) => cases::link(vm, case),
        Return(jump) => jumps::link_return(jump),
        Break(_) => jumps::break_out,
        Next(jump) => jumps::link_next(jump),
        Redo(_) => jumps::redo,
        Retry(_) => jumps::retry,
        Rescue(_) => rescue::rescue,
        Ensure(_) => rescue::ensure,
        CaseIn(_) => patterns::case_in,
        Def(_) => definitions::define_method,
        ClassDef(_) => definitions::define_class,
        ModuleDef(_) => definitions::define_module,
        SingletonClassDef(_) => definitions::open_singleton_class,
        Alias(_) => definitions::alias,
        AliasGlobal(_) => definitions::alias_global,
        Undef(_) => definitions::undefine,
        AtExit(_) => definitions::at_exit,
        ; DoubleSplat | BlockPass | Targets | When | RescueClause | InClause | PatternBind | PatternAlternative
            | PatternArray | PatternHash | Scope | Parameter
    }
}

impl Vm {
    /// Has every node choose its handler again, because something that handlers assume has changed.
    pub fn unlink_all_nodes(&self) {
        self.heap.each_object(|object| {
            if let Some(node) = Node::of(object) {
                // SAFETY: `link` runs any node.
                unsafe { node.set_handler(first_handler()) };
            }
        });
    }
}
