//! `$~` and its kin. Each frame has its own.

use super::match_data::{self, Match, group_text};
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.global("$~").with_getter(|vm| Ok(vm.last_match())).with_setter(|vm, _, value| {
        value.non_nil().map(|value| vm.expect::<Match>(value)).transpose()?;
        vm.set_last_match(value);
        Ok(Value::NIL)
    });
    vm.global("$&").read_only().with_getter(|vm| part(vm, match_data::to_s));
    vm.global("$`").read_only().with_getter(|vm| part(vm, match_data::pre_match));
    vm.global("$'").read_only().with_getter(|vm| part(vm, match_data::post_match));
    vm.global("$+").read_only().with_getter(|vm| part(vm, last_group));
    vm.define_singleton_methods(vm.classes.regexp, methods! { "last_match" => last_match });
    vm.define_primitives(primitives! { "Regexp": "set_caller_match" => set_caller_match });
}

fn part<T: Into<Value>>(vm: &mut Vm, pick: fn(&mut Vm, Match) -> T) -> Result<Value> {
    Ok(vm.last_match().cast().map(|found| pick(vm, found)).into())
}

fn last_group(vm: &mut Vm, found: Match) -> Option<Value> {
    let group = (1..found.spans.count()).rfind(|&group| found.spans.get(group).is_some())?;
    Some(group_text(vm, found.subject, &found.spans, group))
}

fn last_match(vm: &mut Vm, _: Value, key: Option<Value>) -> Result<Value> {
    match vm.last_match().cast::<Match>().zip(key) {
        Some((found, key)) => found.fetch(vm, key).map(Value::from),
        None => Ok(vm.last_match()),
    }
}

/// Lets a core method written in Ruby set the `$~` of the program that called it, and of its block.
fn set_caller_match(vm: &mut Vm, _: Value, found: Value, block: Nilable<Proc>) {
    let frames = [vm.program_frame(), block.0.and_then(|block| Block::from(block).frame())];
    frames.into_iter().flatten().for_each(|frame| frame.set_last_match(vm, found));
}

/// Sets `$~` before a native method yields. When core code stands between it and the program, as an
/// Enumerator does, the program sees the match too.
#[inline]
pub fn set_for_block(vm: &Vm, found: Match) {
    let Some(caller) = vm.ruby_frame() else { return };
    caller.set_last_match(vm, found.into());
    if let Some(program) = Some(caller).filter(|caller| caller.is_core()).and_then(|_| vm.program_frame()) {
        program.set_last_match(vm, found.into());
    }
}
