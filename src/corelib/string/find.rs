//! The methods of String that look for a pattern.

use std::ops::Range;

use crate::corelib::regexp::Regexp;
use crate::corelib::regexp::last_match::set_for_block;
use crate::corelib::regexp::match_data::{group_text, new_match, snapshot, span_at};
use crate::corelib::regexp::needle::{Needle, byte_offset, char_offset, find_text, is_boundary, step};
use crate::corelib::regexp::search;
use crate::eval::prelude::*;
use crate::text::regexp::{Spans, Start};

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.string, METHODS);
    vm.define_primitives(primitives! { "String": "match_span" => match_span_pair });
}

const METHODS: &[Row] = methods! {
    "=~" => position,
    "match" => first_match,
    "match?" => is_match,
    "index" => index,
    "rindex" => rindex,
    "byteindex" => byte_index,
    "byterindex" => byte_rindex,
    "start_with?" => starts_with,
    "partition" => partition,
    "rpartition" => rpartition,
    "scan" => scan,
};

/// The bytes that `string[regexp, capture]` stands for. It sets `$~`.
pub fn match_span(vm: &mut Vm, regexp: Regexp, string: RString, capture: Value) -> Result<Option<Range<usize>>> {
    let Some(found) = regexp.find(vm, string, Start::From(0))? else { return Ok(None) };
    let index = found.index_of(vm, capture)?;
    let is_in_range = index > -(found.spans.count() as i64);
    Ok(span_at(&found.spans, index).filter(|span| is_in_range && span.end <= string.len()))
}

fn match_span_pair(vm: &mut Vm, _: Value, regexp: Regexp, string: RString, capture: Value) -> Result<Option<RArray>> {
    let span = match_span(vm, regexp, string, capture)?;
    Ok(span.map(|span| vm.collect_array([span.start, span.end].map(|at| Value::fixnum(at as i64)))))
}

fn position(vm: &mut Vm, this: RString, pattern: Value) -> Result<Value> {
    match pattern.cast() {
        Some(regexp) => Ok(search::position(vm, regexp, this.into())?.map(|at| Value::fixnum(at as i64)).into()),
        None if pattern.is::<RString>() => Err(vm.type_error("wrong argument type String (expected Regexp)")),
        None => vm.call(pattern, "=~", &[this.into()]),
    }
}

/// Here a String is the source of a Regexp.
fn to_regexp(vm: &mut Vm, pattern: Value) -> Result<Regexp> {
    match Needle::pattern(vm, pattern)? {
        Needle::Regexp(regexp) => Ok(regexp),
        Needle::Text(source) => Regexp::new(vm, source, 0),
    }
}

fn first_match(vm: &mut Vm, this: RString, pattern: Value, from: Option<Value>, block: Option<Block>) -> Result<Value> {
    let regexp = to_regexp(vm, pattern)?;
    let found = vm.call(regexp, "match", &[this.into(), from.into()][..1 + usize::from(from.is_some())])?;
    found.non_nil().zip(block).map_or(Ok(found), |(found, block)| vm.call_block(block, &[found]))
}

fn is_match(vm: &mut Vm, this: RString, pattern: Value, from: Option<i64>) -> Result<bool> {
    to_regexp(vm, pattern).and_then(|regexp| search::is_match(vm, regexp, this.into(), from))
}

/// The bytes of the match. A Regexp sets `$~`, even when there is nowhere to start.
#[inline]
fn locate(vm: &mut Vm, this: RString, needle: Needle, start: Option<Start>) -> Result<Option<Range<usize>>> {
    match (needle, start) {
        (Needle::Text(text), Some(start)) => Ok(find_text(vm, this, text, start)?.map(|at| at..at + text.len())),
        (Needle::Regexp(regexp), Some(start)) => Ok(regexp.find(vm, this, start)?.map(|found| found.spans.whole())),
        (Needle::Text(_), None) => Ok(None),
        (Needle::Regexp(_), None) => {
            vm.set_last_match(Value::NIL);
            Ok(None)
        }
    }
}

fn index(vm: &mut Vm, this: RString, pattern: Value, from: Option<i64>) -> Result<Option<usize>> {
    let needle = Needle::text(vm, pattern)?;
    let start = byte_offset(vm, this, from.unwrap_or(0)).map(Start::From);
    Ok(locate(vm, this, needle, start)?.map(|span| char_offset(vm, this, span.start)))
}

fn rindex(vm: &mut Vm, this: RString, pattern: Value, from: Option<i64>) -> Result<Option<usize>> {
    let needle = Needle::text(vm, pattern)?;
    let start = from.and_then(|from| byte_offset(vm, this, from)).or((from.unwrap_or(0) >= 0).then_some(this.len()));
    Ok(locate(vm, this, needle, start.map(Start::BackFrom))?.map(|span| char_offset(vm, this, span.start)))
}

/// A byte position, of which the negative count from the end.
fn checked_byte(vm: &Vm, this: RString, at: i64) -> Result<Option<usize>> {
    match usize::try_from(if at < 0 { at + this.len() as i64 } else { at }) {
        Ok(at) if !is_boundary(vm, this, at) => {
            Err(vm.index_error(format!("offset {at} does not land on character boundary")))
        }
        at => Ok(at.ok()),
    }
}

fn byte_index(vm: &mut Vm, this: RString, pattern: Value, from: Option<i64>) -> Result<Option<usize>> {
    let needle = Needle::text(vm, pattern)?;
    let start = checked_byte(vm, this, from.unwrap_or(0))?.filter(|&at| at <= this.len()).map(Start::From);
    Ok(locate(vm, this, needle, start)?.map(|span| span.start))
}

fn byte_rindex(vm: &mut Vm, this: RString, pattern: Value, from: Option<i64>) -> Result<Option<usize>> {
    let needle = Needle::text(vm, pattern)?;
    let start = checked_byte(vm, this, from.unwrap_or(i64::MAX))?.map(|at| Start::BackFrom(at.min(this.len())));
    Ok(locate(vm, this, needle, start)?.map(|span| span.start))
}

fn starts_with(vm: &mut Vm, this: RString, prefixes: &[Value]) -> Result<bool> {
    for &prefix in prefixes {
        let needle = Needle::text(vm, prefix)?;
        if locate(vm, this, needle, Some(Start::At(0)))?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn partition(vm: &mut Vm, this: RString, pattern: Value) -> Result<RArray> {
    let needle = to_separator(vm, pattern)?;
    let found = locate(vm, this, needle, Some(Start::From(0)))?;
    Ok(three_parts(vm, this, needle, found, this.len()))
}

fn rpartition(vm: &mut Vm, this: RString, pattern: Value) -> Result<RArray> {
    let needle = to_separator(vm, pattern)?;
    let found = locate(vm, this, needle, Some(Start::BackFrom(this.len())))?;
    Ok(three_parts(vm, this, needle, found, 0))
}

fn to_separator(vm: &mut Vm, pattern: Value) -> Result<Needle> {
    Needle::try_from(vm, pattern)?
        .ok_or_else(|| vm.type_error(format!("type mismatch: {} given", vm.class_name_of(pattern))))
}

fn three_parts(vm: &Vm, this: RString, needle: Needle, found: Option<Range<usize>>, otherwise: usize) -> RArray {
    let span = found.clone().unwrap_or(otherwise..otherwise);
    let middle = match needle {
        Needle::Text(text) if found.is_some() => text.duplicate(vm),
        _ => this.substring(vm, span.clone()),
    };
    vm.collect_array([this.substring(vm, 0..span.start), middle, this.substring(vm, span.end..this.len())])
}

/// Calls `each` with every match in `subject`, a snapshot, and leaves the last in `$~`. Says whether there was one.
#[inline]
pub fn each_match(
    vm: &mut Vm,
    needle: Needle,
    subject: RString,
    mut each: impl FnMut(&mut Vm, &Spans) -> Result<()>,
) -> Result<bool> {
    let (mut spans, mut from) = (Spans::default(), 0);
    while from <= subject.len() && needle.search(vm, subject, from, &mut spans)? {
        each(vm, &spans)?;
        let whole = spans.whole();
        from = if whole.is_empty() { step(vm, subject, whole.end) } else { whole.end }.max(from + 1);
        vm.poll()?;
    }
    vm.set_last_match((from > 0).then(|| new_match(vm, needle, subject, spans)));
    Ok(from > 0)
}

/// Yields `value` while `$~` is this match. The block may not change the length of the String.
#[inline]
pub fn yield_match(
    vm: &mut Vm,
    block: Block,
    value: Value,
    (needle, subject, spans): (Needle, RString, &Spans),
    original: RString,
) -> Result<Value> {
    set_for_block(vm, new_match(vm, needle, subject, spans.clone()));
    let result = vm.call_block(block, &[value])?;
    if original.len() == subject.len() { Ok(result) } else { Err(vm.runtime_error("string modified")) }
}

fn scan(vm: &mut Vm, this: RString, pattern: Value, block: Option<Block>) -> Result<Value> {
    let needle = Needle::pattern(vm, pattern)?;
    if !this.is_valid(vm) {
        return Err(vm.argument_error(format!("invalid byte sequence in {}", this.encoding().name())));
    }
    let (subject, results) = (snapshot(vm, this), vm.new_array());
    each_match(vm, needle, subject, |vm, spans| {
        let result = match spans.count() {
            1 => group_text(vm, subject, spans, 0),
            count => vm.collect_array((1..count).map(|group| group_text(vm, subject, spans, group))).into(),
        };
        match block {
            Some(block) => drop(yield_match(vm, block, result, (needle, subject, spans), this)?),
            None => results.push(vm, result),
        }
        Ok(())
    })?;
    Ok(if block.is_some() { this.into() } else { results.into() })
}
