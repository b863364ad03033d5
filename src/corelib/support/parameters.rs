//! What `parameters` and `source_location` say about a method or a Proc.

use crate::eval::prelude::*;
use crate::eval::{Body, Method, ProcBody};
use crate::object::node::Origin;
use crate::object::node::ast::{Parameter, ParameterKind, Scope};

/// A kind such as `"req"`, and a name if there is one.
pub type Described = (&'static str, Option<Sym>);

/// `:it` or a name like `:_1`, for a parameter that the block didn't declare.
pub fn implicit_name(vm: &Vm, scope: Scope, parameter: Parameter) -> Option<Sym> {
    match parameter.name().cast::<Sym>() {
        Some(name) => is_numbered(vm.name_of(name)).then_some(name),
        None => {
            let is_pattern = scope.source().text().get(parameter.span().start as usize) == Some(&b'(');
            (parameter.kind() == ParameterKind::Required && !is_pattern).then(|| vm.sym("it"))
        }
    }
}

fn of_scope(scope: Scope, strict: bool) -> Vec<Described> {
    let describe = |parameter: Parameter| {
        let kind = match parameter.kind() {
            ParameterKind::Required if strict => "req",
            ParameterKind::Required | ParameterKind::Optional => "opt",
            ParameterKind::Rest => "rest",
            ParameterKind::Keyword if parameter.default().is_none() => "keyreq",
            ParameterKind::Keyword => "key",
            ParameterKind::KeywordRest => "keyrest",
            ParameterKind::NoKeywords => "nokey",
            ParameterKind::Block => "block",
        };
        (kind, parameter.name().cast())
    };
    let mut all: Vec<Described> = scope.parameters().iter().filter_map(|node| node.cast()).map(describe).collect();
    // Required keywords are listed before optional ones.
    all.sort_by_key(|&(kind, _)| {
        ["keyreq", "key", "keyrest", "nokey", "block"].iter().position(|&known| known == kind)
    });
    all
}

/// Nameless parameters that give this arity.
fn of_arity(arity: i64) -> Vec<Described> {
    let required = if arity < 0 { !arity } else { arity };
    std::iter::repeat_n(("req", None), required as usize).chain((arity < 0).then_some(("rest", None))).collect()
}

pub fn of_method(method: Method) -> Vec<Described> {
    match (method.body(), method.scope()) {
        (Body::Proc(proc), _) => of_proc(proc, true),
        (_, Some(scope)) if !method.is_builtin() => of_scope(scope, true),
        _ => of_arity(method.arity()),
    }
}

pub fn of_proc(proc: Proc, strict: bool) -> Vec<Described> {
    match proc.body {
        ProcBody::Block(scope, _) if scope.source().origin() != Origin::Core => of_scope(scope, strict),
        ProcBody::Method(_, method) => of_method(method),
        _ => of_arity(proc.arity()),
    }
}

pub fn to_array(vm: &Vm, parameters: Vec<Described>) -> RArray {
    vm.collect_array(
        parameters.into_iter().map(|(kind, name)| vm.collect_array([vm.sym(kind)].into_iter().chain(name))),
    )
}

/// As they appear in `Method#inspect`.
pub fn to_text(vm: &Vm, parameters: Vec<Described>) -> String {
    let show = |(kind, name): Described| {
        let name = name.map(|name| vm.text_of(name)).unwrap_or_default();
        let name = name.trim_start_matches(['*', '&']);
        match kind {
            "req" if name.is_empty() => "_".into(),
            "req" => name.into(),
            "opt" => format!("{name}=..."),
            "rest" => format!("*{name}"),
            "keyreq" => format!("{name}:"),
            "key" => format!("{name}: ..."),
            "keyrest" => format!("**{name}"),
            "nokey" => "**nil".into(),
            _ => format!("&{name}"),
        }
    };
    parameters.into_iter().map(show).collect::<Vec<_>>().join(", ").replace("*, **, &", "...")
}

/// The core library's code has no place that a program could open.
fn place_of_scope(scope: Scope) -> Option<(RString, i32)> {
    let source = scope.source();
    (source.origin() != Origin::Core).then(|| (source.path(), source.line_of(scope.span().start)))
}

pub fn place_of_method(method: Method) -> Option<(RString, i32)> {
    match method.body() {
        Body::Proc(proc) => place_of_proc(proc),
        _ => method.scope().map_or(method.location, place_of_scope),
    }
}

pub fn place_of_proc(proc: Proc) -> Option<(RString, i32)> {
    match proc.body {
        ProcBody::Block(scope, _) => place_of_scope(scope),
        ProcBody::Method(_, method) => place_of_method(method),
        ProcBody::Symbol(_) => None,
    }
}

pub fn is_numbered(name: &[u8]) -> bool {
    matches!(name, [b'_', b'1'..=b'9'])
}

/// Why `ruby2_keywords` refuses a method or a Proc for its parameters.
pub const UNFIT_PARAMETERS: &str = "accepts keywords or post arguments or {} does not accept argument splat";
