//! The handlers that run nodes.
//!
//! A node starts with `link` as its handler. That looks at the node and its children, installs the most
//! specialised handler that fits, and runs it. Calls go on rewriting theirs as they see receivers.
//!
//! A handler that can raise, call or allocate sets the frame's `site` first, so that backtraces and
//! allocation tracing have its line.

mod arguments;
mod assignment;
mod attributes;
mod block_parameter;
mod caches;
mod calls;
mod cases;
mod control;
mod defined;
mod definitions;
mod dispatch;
mod fusion;
mod hash_template;
mod hint;
mod indexing;
mod inlined;
mod jumps;
mod keywords;
mod literals;
mod loops;
mod operands;
mod operators;
mod patterns;
mod rescue;
mod specialised;
mod unused_block;
mod variables;

pub(super) use block_parameter::defer as defer_block_parameter;
pub(super) use control::run_body;
pub(super) use dispatch::{first_handler, run};
pub(super) use jumps::mark_tail_jumps;

use super::{Frame, Result, Vm};
use crate::object::node::{Node, NodeKind, View};
use crate::value::Value;
use dispatch::{Handler, install, known};

/// As `run`, for a node that is likely to be a literal or a variable.
#[inline(always)]
pub(super) fn run_quickly(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    <operands::Quick as operands::Operand>::get(vm, frame, node)
}

#[cold]
fn link(vm: &mut Vm, frame: Frame, node: Node) -> Result<Value> {
    choose_handler(vm, node);
    run(vm, frame, node)
}

/// Installs the handler that `pick` picks.
fn choose<V: View + Into<Node>>(node: Node, pick: impl FnOnce(V) -> Handler<V>) {
    install(known(node), pick(known(node)));
}

#[inline(never)]
fn choose_handler(vm: &Vm, node: Node) {
    match node.kind() {
        NodeKind::Literal => install(known(node), literals::literal),
        NodeKind::SelfRef => install(known(node), literals::receiver),
        NodeKind::Str => choose(node, |string| literals::link_string(vm, string)),
        NodeKind::Interpolation => install(known(node), literals::interpolation),
        NodeKind::DynamicSymbol => install(known(node), literals::dynamic_symbol),
        NodeKind::Regexp => install(known(node), literals::regexp),
        NodeKind::Rational => install(known(node), literals::rational),
        NodeKind::Imaginary => install(known(node), literals::imaginary),
        NodeKind::SourceEncoding => install(known(node), literals::source_encoding),
        NodeKind::Array => choose(node, literals::link_array),
        NodeKind::Hash => install(known(node), literals::hash),
        NodeKind::Range => install(known(node), literals::range),
        NodeKind::Splat => install(known(node), literals::splat),
        NodeKind::Lambda => install(known(node), literals::lambda),
        NodeKind::Local => choose(node, variables::link_local),
        NodeKind::InstanceVariable => install(known(node), variables::instance_variable),
        NodeKind::ClassVariable => install(known(node), variables::class_variable),
        NodeKind::Global => choose(node, |global| caches::link_global(vm, global)),
        NodeKind::NthReference => install(known(node), variables::nth_reference),
        NodeKind::Constant => install(known(node), variables::constant),
        NodeKind::ScopedConstant => install(known(node), variables::scoped_constant),
        NodeKind::Assign => choose(node, |assign| assignment::link(vm, assign)),
        NodeKind::Call => choose(node, |call| operators::link(vm, call).unwrap_or_else(|| calls::link(vm, call))),
        NodeKind::Super => choose(node, arguments::link_super),
        NodeKind::Yield => choose(node, arguments::link_yield),
        NodeKind::Defined => install(known(node), defined::defined),
        NodeKind::IsNil => install(known(node), control::is_nil),
        NodeKind::Sequence => choose(node, control::link_sequence),
        NodeKind::If => choose(node, |branch| control::link_if(vm, branch)),
        NodeKind::And => choose(node, |both| control::link_and(vm, both)),
        NodeKind::Or => choose(node, |either| control::link_or(vm, either)),
        NodeKind::While => choose(node, loops::link),
        NodeKind::FlipFlop => install(known(node), control::flip_flop),
        NodeKind::Case => choose(node, |case| cases::link(vm, case)),
        NodeKind::Return => choose(node, jumps::link_return),
        NodeKind::Break => install(known(node), jumps::break_out),
        NodeKind::Next => choose(node, jumps::link_next),
        NodeKind::Redo => install(known(node), jumps::redo),
        NodeKind::Retry => install(known(node), jumps::retry),
        NodeKind::Rescue => install(known(node), rescue::rescue),
        NodeKind::Ensure => install(known(node), rescue::ensure),
        NodeKind::CaseIn => install(known(node), patterns::case_in),
        NodeKind::Def => install(known(node), definitions::define_method),
        NodeKind::ClassDef => install(known(node), definitions::define_class),
        NodeKind::ModuleDef => install(known(node), definitions::define_module),
        NodeKind::SingletonClassDef => install(known(node), definitions::open_singleton_class),
        NodeKind::Alias => install(known(node), definitions::alias),
        NodeKind::AliasGlobal => install(known(node), definitions::alias_global),
        NodeKind::Undef => install(known(node), definitions::undefine),
        NodeKind::AtExit => install(known(node), definitions::at_exit),
        NodeKind::DoubleSplat
        | NodeKind::BlockPass
        | NodeKind::Targets
        | NodeKind::When
        | NodeKind::RescueClause
        | NodeKind::InClause
        | NodeKind::PatternBind
        | NodeKind::PatternAlternative
        | NodeKind::PatternArray
        | NodeKind::PatternHash
        | NodeKind::Scope
        | NodeKind::Parameter => unreachable!("a {} is run by its parent", node.kind_name()),
    }
}
