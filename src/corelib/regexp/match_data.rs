//! MatchData.

use std::ops::Range;

use super::needle::{Needle, char_offset};
use crate::corelib::regexp::{self, Regexp};
use crate::eval::prelude::*;
use crate::object::{Field, mix};
use crate::text::regexp::Spans;

pub struct MatchData {
    /// Text becomes a Regexp only if someone asks for that.
    needle: Field<Value>,
    /// Frozen.
    pub subject: RString,
    pub spans: Spans,
}

pub type Match = Gc<MatchData>;

impl Data for MatchData {
    const NAME: &'static str = "MatchData";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.needle.get(), self.subject.into()]);
    }

    fn replica(&self) -> Option<Replica> {
        let spans = self.spans.clone();
        Replica::new([self.needle.get(), self.subject.into()], move |parts| MatchData {
            needle: Field::new(parts[0]),
            subject: parts[1].cast().expect("a String is copied as one"),
            spans: spans.clone(),
        })
    }
}

/// A String with these contents that will never change.
#[inline]
pub fn snapshot(vm: &Vm, string: RString) -> RString {
    if string.value().is_frozen() {
        return string;
    }
    let copy = string.duplicate(vm);
    copy.value().frozen();
    copy
}

#[inline]
pub fn new_match(vm: &Vm, needle: Needle, subject: RString, spans: Spans) -> Match {
    let needle = match needle {
        Needle::Text(text) => snapshot(vm, text).into(),
        Needle::Regexp(regexp) => regexp.into(),
    };
    vm.new_data(vm.classes.match_data, MatchData { needle: Field::new(needle), subject: snapshot(vm, subject), spans })
}

/// The text of a group, or nil.
#[inline]
pub fn group_text(vm: &Vm, subject: RString, spans: &Spans, group: usize) -> Value {
    spans.get(group).map(|span| subject.substring(vm, span)).into()
}

/// The group called `name`, or an IndexError.
pub fn named_group(vm: &Vm, regexp: Option<Regexp>, spans: &Spans, name: &[u8]) -> Result<usize> {
    let group = match regexp {
        Some(regexp) => regexp.pattern(vm)?.group_named(name, spans),
        None => None,
    };
    group.ok_or_else(|| vm.index_error([b"undefined group name reference: ", name].concat()))
}

/// The number that a name stands for, or else `key` as an index, which may be negative or too large.
pub fn group_index(vm: &mut Vm, regexp: Option<Regexp>, spans: &Spans, key: Value) -> Result<i64> {
    let name = key.cast::<Sym>().map(|name| vm.name_of(name)).or(key.cast::<RString>().map(|name| name.bytes(vm)));
    match name {
        Some(name) => named_group(vm, regexp, spans, name).map(|group| group as i64),
        None => vm.to_i64(key),
    }
}

/// The span at `index`, which counts from the end if it is negative.
#[inline]
pub fn span_at(spans: &Spans, index: i64) -> Option<Range<usize>> {
    spans.get(usize::try_from(if index < 0 { index + spans.count() as i64 } else { index }).ok()?)
}

impl Match {
    pub fn index_of(self, vm: &mut Vm, key: Value) -> Result<i64> {
        group_index(vm, self.needle.get().cast(), &self.spans, key)
    }

    /// The text of the group with this name or index.
    #[inline]
    pub fn fetch(self, vm: &mut Vm, key: Value) -> Result<Option<RString>> {
        let index = key.as_fixnum().map_or_else(|| self.index_of(vm, key), Ok)?;
        Ok(span_at(&self.spans, index).map(|span| self.subject.substring(vm, span)))
    }

    fn groups_from(self, vm: &Vm, first: usize) -> RArray {
        vm.collect_array((first..self.spans.count()).map(|group| group_text(vm, self.subject, &self.spans, group)))
    }

    /// The bytes of a group that must exist.
    fn span(self, vm: &mut Vm, key: Value) -> Result<Option<Range<usize>>> {
        let index = self.index_of(vm, key)?;
        let group = usize::try_from(index).ok().filter(|&group| group < self.spans.count());
        group.map(|group| self.spans.get(group)).ok_or_else(|| vm.index_error(format!("index {index} out of matches")))
    }
}

pub fn install(vm: &mut Vm) {
    let class = vm.classes.match_data;
    class.allocator.set(Allocator::Undefined);
    for name in ["new", "allocate"] {
        vm.define_undefined(vm.singleton_class_of(class.into()), name);
    }
    vm.define_methods(class, METHODS);
}

const METHODS: &[Row] = methods! {
    "[]" => at,
    "to_a" => to_a,
    "captures" | "deconstruct" => captures,
    "named_captures" => named_captures,
    "names" => names,
    "size" | "length" => size,
    "to_s" => to_s,
    "pre_match" => pre_match,
    "post_match" => post_match,
    "match" => group,
    "begin" => begin,
    "end" => end,
    "bytebegin" => byte_begin,
    "byteend" => byte_end,
    "string" => string,
    "regexp" => regexp,
    "==" | "eql?" => equals,
    "hash" => hash,
    "dup" | "clone" => duplicate,
};

#[inline]
fn at(vm: &mut Vm, this: Match, key: Value, count: Nilable<Value>) -> Result<Value> {
    match count.0 {
        Some(count) => vm.call_original(this.groups_from(vm, 0), "[]", &[key, count]),
        None if key.is::<RRange>() => vm.call_original(this.groups_from(vm, 0), "[]", &[key]),
        None => this.fetch(vm, key).map(Value::from),
    }
}

fn to_a(vm: &mut Vm, this: Match) -> RArray {
    this.groups_from(vm, 0)
}

fn captures(vm: &mut Vm, this: Match) -> RArray {
    this.groups_from(vm, 1)
}

fn named_captures(vm: &mut Vm, this: Match, keywords: Keywords) -> Result<RHash> {
    let [symbolize] = keywords.only(vm, ["symbolize_names"])?;
    let (captures, symbolize) = (vm.new_hash(), symbolize.is_some_and(Value::is_truthy));
    let Some(regexp) = this.needle.get().cast::<Regexp>() else { return Ok(captures) };
    let pattern = regexp.pattern(vm)?;
    for name in pattern.names().iter().map(|named| &named.name) {
        let text = pattern.group_named(name, &this.spans).map(|group| group_text(vm, this.subject, &this.spans, group));
        let key: Value = match symbolize {
            true => vm.dynamic_symbol(name, pattern.encoding()).into(),
            false => vm.interned_string(name, pattern.encoding()).into(),
        };
        captures.set_plain(vm, key, text);
    }
    Ok(captures)
}

fn names(vm: &mut Vm, this: Match) -> Result<RArray> {
    regexp(vm, this).and_then(|regexp| regexp::names(vm, regexp))
}

fn size(_vm: &mut Vm, this: Match) -> usize {
    this.spans.count()
}

pub fn to_s(vm: &mut Vm, this: Match) -> RString {
    this.subject.substring(vm, this.spans.whole())
}

pub fn pre_match(vm: &mut Vm, this: Match) -> RString {
    this.subject.substring(vm, 0..this.spans.whole().start)
}

pub fn post_match(vm: &mut Vm, this: Match) -> RString {
    this.subject.substring(vm, this.spans.whole().end..this.subject.len())
}

fn group(vm: &mut Vm, this: Match, key: Value) -> Result<Option<RString>> {
    Ok(this.span(vm, key)?.map(|span| this.subject.substring(vm, span)))
}

fn begin(vm: &mut Vm, this: Match, key: Value) -> Result<Option<usize>> {
    Ok(byte_begin(vm, this, key)?.map(|at| char_offset(vm, this.subject, at)))
}

fn end(vm: &mut Vm, this: Match, key: Value) -> Result<Option<usize>> {
    Ok(byte_end(vm, this, key)?.map(|at| char_offset(vm, this.subject, at)))
}

fn byte_begin(vm: &mut Vm, this: Match, key: Value) -> Result<Option<usize>> {
    Ok(this.span(vm, key)?.map(|span| span.start))
}

fn byte_end(vm: &mut Vm, this: Match, key: Value) -> Result<Option<usize>> {
    Ok(this.span(vm, key)?.map(|span| span.end))
}

fn string(_vm: &mut Vm, this: Match) -> RString {
    this.subject
}

fn regexp(vm: &mut Vm, this: Match) -> Result<Regexp> {
    let Some(text) = this.needle.get().cast::<RString>() else { return vm.expect(this.needle.get()) };
    let regexp = Regexp::new(vm, regexp::escaped(vm, text), 0)?;
    this.set_field(|data| &data.needle, regexp.into());
    Ok(regexp)
}

fn equals(vm: &mut Vm, this: Match, other: Value) -> Result<bool> {
    let is_alike = |other: &Match| this.spans == other.spans && this.subject.equals(vm, other.subject);
    let Some(other) = other.cast().filter(is_alike) else { return Ok(false) };
    let (own, other) = (regexp(vm, this)?, regexp(vm, other)?);
    regexp::equals(vm, own, other.into())
}

fn hash(vm: &mut Vm, this: Match) -> Result<i64> {
    let pattern = regexp(vm, this).and_then(|regexp| regexp::hash(vm, regexp))?;
    Ok((mix(this.subject.content_hash(vm) ^ pattern as u64 ^ this.spans.whole().start as u64) >> 2) as i64)
}

/// The class has no allocator, so that no MatchData is ever without a match.
fn duplicate(vm: &mut Vm, this: Match, _: Keywords) -> Match {
    let copy = MatchData { needle: this.needle.clone(), subject: this.subject, spans: this.spans.clone() };
    let copy = vm.new_data(vm.classes.match_data, copy);
    vm.copy_variables(copy.into(), this.into());
    copy
}
