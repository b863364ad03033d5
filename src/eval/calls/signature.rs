//! What a call needs to know about a scope, worked out once and kept in the node's cache.

use crate::eval::frames::frame::HEADER_BYTES;
use crate::eval::{Body, Call, MethodData, ProcBody, ProcData, nodes};
use crate::object::Sym;
use crate::object::node::ast::{Parameter, ParameterKind, Scope, ScopeKind};
use crate::object::node::{Node, Note, Origin};
use crate::value::Value;

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::eval) struct Signature {
    frame_bytes: u32,
    /// The number of parameters, if all are required and in the first slots. Otherwise `u16::MAX`.
    simple: u16,
    flags: u16,
}

pub(in crate::eval) const HAS_REST: u16 = 1;
pub(in crate::eval) const HAS_KEYWORDS: u16 = 1 << 1;
pub(in crate::eval) const HAS_KEYWORD_REST: u16 = 1 << 2;
pub(in crate::eval) const REFUSES_KEYWORDS: u16 = 1 << 3;
/// As a block, it takes a lone Array apart.
pub(in crate::eval) const SPREADS: u16 = 1 << 4;
/// A library block written `|packed|`, which gets several yielded values as one Array.
pub(in crate::eval) const PACKS: u16 = 1 << 5;
pub(in crate::eval) const RUBY2_KEYWORDS: u16 = 1 << 6;
/// Its last parameter is a `&block` that is not bound on entry.
pub(in crate::eval) const DEFERS_BLOCK: u16 = 1 << 7;
/// Its parameters are required ones, optional ones and then keywords, in the first slots.
pub(in crate::eval) const IN_ORDER: u16 = 1 << 8;
const NEEDS_KEYWORD: u16 = 1 << 9;
/// It would be simple if its one parameter, a `*rest`, were a required one.
pub(in crate::eval) const ONLY_REST: u16 = 1 << 10;

/// The stack's margin covers the handlers of a scope up to this tall. Taller ones check for more.
pub(in crate::eval) const ORDINARY_HEIGHT: usize = 128;

pub(in crate::eval) fn parameters_of(scope: Scope) -> impl Iterator<Item = Parameter> + Clone {
    scope.parameters().iter().filter_map(|parameter| parameter.cast())
}

impl Signature {
    /// Only for a scope that has been prepared, as that of every frame, method and Proc has.
    #[inline(always)]
    pub fn of(scope: Scope) -> Signature {
        scope.cache().signature.get()
    }

    #[inline]
    pub fn prepare(scope: Scope) -> Scope {
        if Signature::of(scope).frame_bytes == 0 {
            Signature::work_out(scope);
        }
        scope
    }

    #[cold]
    fn work_out(scope: Scope) {
        let all = parameters_of(scope);
        let count = |kind| all.clone().filter(|parameter| parameter.kind() == kind).count();
        let required = count(ParameterKind::Required);
        let optional = count(ParameterKind::Optional);
        let rest = count(ParameterKind::Rest) > 0;
        let packs = scope.source().origin() != Origin::Program
            && scope.kind() == ScopeKind::Block
            && all.clone().map(|parameter| parameter.name()).eq([Sym::PACKED.value()]);
        let block =
            all.clone().last().filter(|last| last.kind() == ParameterKind::Block && scope.kind() == ScopeKind::Method);
        let defers_block = block.is_some_and(|block| nodes::defer_block_parameter(scope, block.slot()));
        let mut bound = all.clone().take(scope.parameters().len() - usize::from(defers_block)).enumerate();
        let in_order = bound.all(|(index, parameter)| {
            let kind = match index.checked_sub(required) {
                None => ParameterKind::Required,
                Some(later) if later < optional => ParameterKind::Optional,
                Some(_) => ParameterKind::Keyword,
            };
            parameter.kind() == kind && parameter.slot() as usize == index
        });
        let mut keywords = all.clone().filter(|parameter| parameter.kind() == ParameterKind::Keyword);
        let has_keywords = keywords.clone().next().is_some();
        let only_rest = rest
            && scope.parameters().len() == 1 + usize::from(defers_block)
            && all.clone().next().is_some_and(|first| first.slot() == 0)
            && scope.height() <= ORDINARY_HEIGHT;
        let flags = [
            (only_rest, ONLY_REST),
            (defers_block, DEFERS_BLOCK),
            (in_order, IN_ORDER),
            (rest, HAS_REST),
            (has_keywords, HAS_KEYWORDS),
            (keywords.any(|keyword| keyword.default().is_none()), NEEDS_KEYWORD),
            (count(ParameterKind::KeywordRest) > 0, HAS_KEYWORD_REST),
            (count(ParameterKind::NoKeywords) > 0, REFUSES_KEYWORDS),
            (required + optional + usize::from(rest) > 1 || scope.has(Note::TRAILING_COMMA), SPREADS),
            (packs, PACKS),
        ];
        let is_simple = in_order
            && optional == 0
            && !has_keywords
            && scope.height() <= ORDINARY_HEIGHT
            && !scope.has(Note::TRAILING_COMMA);
        scope.cache().signature.set(Signature {
            frame_bytes: (HEADER_BYTES + scope.locals().len() * size_of::<Value>()) as u32,
            simple: if is_simple { u16::try_from(required).unwrap_or(u16::MAX) } else { u16::MAX },
            flags: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
        });
        scope.cache().required_count.set(required as u32);
        scope.cache().optional_count.set(optional as u32);
        nodes::mark_tail_jumps(scope);
    }

    #[inline(always)]
    pub fn frame_bytes(self) -> usize {
        self.frame_bytes as usize
    }

    /// Whether `count` arguments can be copied straight into the first slots.
    #[inline(always)]
    pub fn takes_exactly(self, count: usize) -> bool {
        usize::from(self.simple) == count && count < usize::from(u16::MAX)
    }

    #[inline(always)]
    pub fn simple_count(self) -> Option<usize> {
        (self.simple != u16::MAX).then_some(self.simple.into())
    }

    #[inline(always)]
    pub fn has(self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    #[inline(always)]
    pub fn takes_keywords_in_order(self) -> bool {
        self.has(IN_ORDER) && self.has(HAS_KEYWORDS)
    }

    /// Whether the arguments can go in the first slots, and every other parameter has a default.
    #[inline(always)]
    pub fn defaults_the_rest(scope: Scope, count: usize, call: Call) -> bool {
        let signature = Signature::of(scope);
        let (required, optional) = Signature::counts(scope);
        signature.flags & (IN_ORDER | NEEDS_KEYWORD) == IN_ORDER
            && (required..=required + optional).contains(&count)
            && !(call.has_keywords() && signature.has(HAS_KEYWORDS))
    }

    /// All the parameters but a deferred block.
    #[inline(always)]
    pub fn bound_parameters<'scope>(scope: Scope) -> &'scope [Node] {
        let all = scope.parameters();
        &all[..all.len() - usize::from(Signature::of(scope).has(DEFERS_BLOCK))]
    }

    /// The numbers of required and of optional positional parameters.
    #[inline]
    pub fn counts(scope: Scope) -> (usize, usize) {
        (scope.cache().required_count.get() as usize, scope.cache().optional_count.get() as usize)
    }

    pub fn deferred_block_slot(scope: Scope) -> Option<usize> {
        if !Signature::of(scope).has(DEFERS_BLOCK) {
            return None;
        }
        parameters_of(scope).last().map(|block| block.slot() as usize)
    }

    /// Records the call that a literal block belongs to.
    pub fn set_call_passing(scope: Scope, call: Node) {
        scope.cache().call.set(Some(call));
    }

    /// Only while that call runs, since a block doesn't keep its call alive.
    pub fn call_passing(scope: Scope) -> Option<Node> {
        scope.cache().call.get()
    }
}

fn arity_of(scope: Scope, strict: bool) -> i64 {
    let (required, optional) = Signature::counts(scope);
    let signature = Signature::of(scope);
    let needs_keyword = signature.has(NEEDS_KEYWORD);
    let may_take_keywords = signature.has(HAS_KEYWORDS | HAS_KEYWORD_REST) && !needs_keyword;
    let least = required as i64 + i64::from(needs_keyword);
    if signature.has(HAS_REST) || (strict && (optional > 0 || may_take_keywords)) { -least - 1 } else { least }
}

/// Marks a scope as `ruby2_keywords` does, unless its parameters rule that out.
fn mark_ruby2_keywords(scope: Scope) -> bool {
    let signature = Signature::of(scope);
    let mut after_rest = parameters_of(scope).skip_while(|parameter| parameter.kind() != ParameterKind::Rest);
    let has_post = after_rest.any(|parameter| parameter.kind() == ParameterKind::Required);
    let allowed = signature.has(HAS_REST) && !has_post && !signature.has(HAS_KEYWORDS | HAS_KEYWORD_REST);
    if allowed {
        scope.cache().signature.set(Signature { flags: signature.flags | RUBY2_KEYWORDS, ..signature });
    }
    allowed
}

impl Scope {
    /// What makes a copy of this scope, which has been prepared, fit to be a method's or a Proc's as well.
    pub fn preparation(self) -> fn(Scope) {
        match Signature::of(self).has(RUBY2_KEYWORDS) {
            true => |copy| _ = mark_ruby2_keywords(Signature::prepare(copy)),
            false => |copy| _ = Signature::prepare(copy),
        }
    }
}

impl MethodData {
    /// The Ruby code that it runs, if any.
    pub fn scope(&self) -> Option<Scope> {
        match self.body() {
            Body::Ruby(scope) => Some(scope),
            Body::Proc(proc) => proc.scope(),
            _ => None,
        }
    }

    pub fn arity(&self) -> i64 {
        match self.body() {
            Body::Native(row) => row.arity.as_number(),
            Body::Reader(_) | Body::MemberReader(_) => 0,
            Body::Writer(_) | Body::MemberWriter(_) => 1,
            Body::Proc(proc) if proc.scope().is_none() => proc.arity(),
            _ => self.scope().map_or(-1, |scope| arity_of(scope, true)),
        }
    }

    /// Returns whether the parameters allow it.
    pub fn mark_ruby2_keywords(&self) -> bool {
        self.scope().is_some_and(mark_ruby2_keywords)
    }
}

impl ProcData {
    pub fn arity(&self) -> i64 {
        match self.body {
            ProcBody::Block(scope, _) => arity_of(scope, self.is_lambda),
            ProcBody::Symbol(_) => -2,
            ProcBody::Method(_, method) => method.arity(),
        }
    }

    /// Returns whether the parameters allow it.
    pub fn mark_ruby2_keywords(&self) -> bool {
        self.scope().is_some_and(mark_ruby2_keywords)
    }
}
