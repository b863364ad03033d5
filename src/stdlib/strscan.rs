//! The native part of StringScanner. The rest is in `lib/std/strscan.rb`.

use std::ops::Range;

use crate::corelib::regexp::Regexp;
use crate::corelib::regexp::match_data::{group_index, span_at};
use crate::corelib::regexp::needle::{Needle, char_offset, find_text, step};
use crate::eval::prelude::*;
use crate::text::regexp::{Spans, Start};

/// The String may change at any time, so no position here is used before it is checked against that.
#[derive(Clone, Default)]
struct ScannerData {
    string: Option<RString>,
    position: usize,
    /// Whether `\A` and look-behinds see the whole String, and not just what is left.
    has_fixed_anchor: bool,
    last: Option<Scanned>,
    /// The groups of the last Regexp that matched.
    spans: Spans,
}

#[derive(Clone, Copy)]
struct Scanned {
    /// The position before the match.
    from: usize,
    start: usize,
    end: usize,
    /// The Regexp, and the byte that its groups count from.
    regexp: Option<(Regexp, usize)>,
}

type Scanner = Gc<ScannerData>;

impl ScannerData {
    fn last_regexp(&self) -> Option<Regexp> {
        Some(self.last?.regexp?.0)
    }
}

impl Data for ScannerData {
    const NAME: &'static str = "StringScanner";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.string);
        tracer.visit(self.last_regexp());
    }
}

pub fn install(vm: &mut Vm) -> Result<()> {
    let class = vm.define_class(vm.classes.object, "StringScanner", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, ScannerData::default()).into()));
    vm.define_class(class, "Error", vm.classes.standard_error);
    vm.define_methods(class, METHODS);
    Ok(())
}

const ADVANCES: u8 = 1;
const SEARCHES: u8 = 2;
const GIVES_TEXT: u8 = 4;

const METHODS: &[Row] = methods! {
    "initialize" => initialize,
    "initialize_copy" => initialize_copy,
    "string" => string,
    "string=" => set_string,
    "pos" | "pointer" => position,
    "pos=" | "pointer=" => set_position,
    "fixed_anchor?" => has_fixed_anchor,
    "scan" => scan::<{ ADVANCES | GIVES_TEXT }>,
    "skip" => scan::<ADVANCES>,
    "check" => scan::<GIVES_TEXT>,
    "match?" => scan::<0>,
    "scan_until" => scan::<{ SEARCHES | ADVANCES | GIVES_TEXT }>,
    "skip_until" => scan::<{ SEARCHES | ADVANCES }>,
    "check_until" => scan::<{ SEARCHES | GIVES_TEXT }>,
    "exist?" => scan::<SEARCHES>,
    "getch" => next_character,
    "get_byte" => next_byte,
    "scan_byte" => scan_byte,
    "peek_byte" => peek_byte,
    "peek" => peek,
    "unscan" => unscan,
    "reset" => reset,
    "terminate" => terminate,
    "eos?" => is_at_end,
    "beginning_of_line?" | "bol?" => is_at_line_start,
    "rest" => rest,
    "rest_size" => rest_size,
    "charpos" => char_position,
    "matched?" => has_matched,
    "matched" => matched,
    "matched_size" => matched_size,
    "pre_match" => pre_match,
    "post_match" => post_match,
    "[]" => group,
    "size" => size,
    "captures" => captures,
    "named_captures" => named_captures,
};

impl Scanner {
    #[inline]
    fn place(self, vm: &Vm) -> Result<(RString, usize)> {
        let data = self.get(vm);
        Ok((data.string.ok_or_else(|| vm.argument_error("uninitialized StringScanner object"))?, data.position))
    }

    /// As much of `range` as the String still has.
    #[inline]
    fn text(self, vm: &Vm, range: Range<usize>) -> Option<RString> {
        let string = self.get(vm).string.filter(|string| range.start <= string.len())?;
        Some(string.substring(vm, range.start..range.end.clamp(range.start, string.len())))
    }

    fn group_text(self, vm: &Vm, base: usize, span: Option<Range<usize>>) -> Option<RString> {
        span.and_then(|span| self.text(vm, base + span.start..base + span.end))
    }

    fn matched_span(self, vm: &Vm) -> Option<Range<usize>> {
        self.get(vm).last.map(|last| last.start..last.end)
    }

    /// Takes the bytes up to `end` as a match, unless there are none left.
    fn consume(self, vm: &mut Vm, end: impl FnOnce(&Vm, RString, usize) -> usize) -> Result<Option<Range<usize>>> {
        let (string, from) = self.place(vm)?;
        let whole = (from < string.len()).then(|| from..end(vm, string, from));
        let data = self.get_mut(vm);
        data.position = whole.as_ref().map_or(from, |whole| whole.end);
        data.last = whole.as_ref().map(|whole| Scanned { from, start: from, end: whole.end, regexp: None });
        Ok(whole)
    }

    fn restart(self, vm: &mut Vm, position: usize) -> Scanner {
        let data = self.get_mut(vm);
        (data.position, data.last) = (position, None);
        self
    }
}

fn initialize(vm: &mut Vm, this: Scanner, string: RString, options: Option<Value>) {
    let options = Keywords(options.and_then(Value::cast));
    let has_fixed_anchor = options.get(vm, "fixed_anchor").is_some_and(Value::is_truthy);
    *this.get_mut(vm) = ScannerData { string: Some(string), has_fixed_anchor, ..ScannerData::default() };
}

fn initialize_copy(vm: &mut Vm, this: Scanner, original: Scanner) -> Scanner {
    *this.get_mut(vm) = original.get(vm).clone();
    this
}

fn string(vm: &mut Vm, this: Scanner) -> Option<RString> {
    this.get(vm).string
}

fn set_string(vm: &mut Vm, this: Scanner, string: RString) -> RString {
    this.restart(vm, 0).get_mut(vm).string = Some(string);
    string
}

fn position(vm: &mut Vm, this: Scanner) -> Result<usize> {
    Ok(this.place(vm)?.1)
}

fn set_position(vm: &mut Vm, this: Scanner, index: i64) -> Result<usize> {
    let range =
        IndexRange::counted(index, 0, this.place(vm)?.0.len()).ok_or_else(|| vm.range_error("index out of range"))?;
    this.get_mut(vm).position = range.start;
    Ok(range.start)
}

fn has_fixed_anchor(vm: &mut Vm, this: Scanner) -> bool {
    this.get(vm).has_fixed_anchor
}

fn scan<const HOW: u8>(vm: &mut Vm, this: Scanner, pattern: Value) -> Result<Value> {
    let found = match Needle::text(vm, pattern)? {
        Needle::Regexp(regexp) => find_regexp(vm, this, regexp, HOW & SEARCHES != 0)?,
        Needle::Text(text) => find_plain(vm, this, text, HOW & SEARCHES != 0)?,
    };
    let Some(scanned @ Scanned { from, end, .. }) = found else {
        if this.get(vm).last.is_some() {
            this.get_mut(vm).last = None;
        }
        return Ok(Value::NIL);
    };
    let data = this.get_mut(vm);
    data.last = Some(scanned);
    if HOW & ADVANCES != 0 {
        data.position = end;
    }
    Ok(if HOW & GIVES_TEXT == 0 { Value::fixnum(end as i64 - from as i64) } else { this.text(vm, from..end).into() })
}

fn find_plain(vm: &Vm, this: Scanner, text: RString, searches: bool) -> Result<Option<Scanned>> {
    let (string, from) = this.place(vm)?;
    if from > string.len() {
        return Ok(None);
    }
    let found = find_text(vm, string, text, if searches { Start::From(from) } else { Start::At(from) })?;
    Ok(found.map(|start| Scanned { from, start, end: start + text.len(), regexp: None }))
}

/// Records the groups if there is a match.
#[inline(always)]
fn find_regexp(vm: &mut Vm, this: Scanner, regexp: Regexp, searches: bool) -> Result<Option<Scanned>> {
    let (string, from) = this.place(vm)?;
    let base = if this.get(vm).has_fixed_anchor { 0 } else { from };
    let start = if searches { Start::From(from - base) } else { Start::At(from - base) };
    let mut spans = Spans::default();
    if from > string.len() || !regexp.search_within(vm, string, base..string.len(), start, Some(&mut spans))? {
        return Ok(None);
    }
    let whole = spans.whole();
    this.get_mut(vm).spans.copy_from(&spans);
    Ok(Some(Scanned { from, start: base + whole.start, end: base + whole.end, regexp: Some((regexp, base)) }))
}

fn next_character(vm: &mut Vm, this: Scanner) -> Result<Option<RString>> {
    Ok(this.consume(vm, step)?.and_then(|span| this.text(vm, span)))
}

fn next_byte(vm: &mut Vm, this: Scanner) -> Result<Option<RString>> {
    Ok(this.consume(vm, |_, _, at| at + 1)?.and_then(|span| this.text(vm, span)))
}

fn scan_byte(vm: &mut Vm, this: Scanner) -> Result<Option<i64>> {
    let byte = peek_byte(vm, this)?;
    this.consume(vm, |_, _, at| at + 1).and(Ok(byte))
}

fn peek_byte(vm: &mut Vm, this: Scanner) -> Result<Option<i64>> {
    this.place(vm).map(|(string, at)| string.bytes(vm).get(at).map(|&byte| byte.into()))
}

fn peek(vm: &mut Vm, this: Scanner, count: i64) -> Result<Option<RString>> {
    let count = usize::try_from(count).map_err(|_| vm.argument_error("negative string size (or size too big)"))?;
    this.place(vm).map(|(string, at)| this.text(vm, at.min(string.len())..at + count))
}

fn rest(vm: &mut Vm, this: Scanner) -> Result<Option<RString>> {
    peek(vm, this, i64::MAX)
}

fn unscan(vm: &mut Vm, this: Scanner) -> Result<Scanner> {
    match this.get(vm).last.as_ref().map(|last| last.from) {
        Some(from) => Ok(this.restart(vm, from)),
        None => Err(vm.error_at("StringScanner::Error", "unscan failed: previous match record not exist")),
    }
}

fn reset(vm: &mut Vm, this: Scanner) -> Scanner {
    this.restart(vm, 0)
}

fn terminate(vm: &mut Vm, this: Scanner) -> Result<Scanner> {
    this.place(vm).map(|(string, _)| this.restart(vm, string.len()))
}

fn is_at_end(vm: &mut Vm, this: Scanner) -> Result<bool> {
    this.place(vm).map(|(string, at)| at >= string.len())
}

fn is_at_line_start(vm: &mut Vm, this: Scanner) -> Result<Option<bool>> {
    let (string, at) = this.place(vm)?;
    Ok(string.bytes(vm).get(..at).map(|before| matches!(before, [] | [.., b'\n'])))
}

fn rest_size(vm: &mut Vm, this: Scanner) -> Result<usize> {
    this.place(vm).map(|(string, at)| string.len().saturating_sub(at))
}

fn char_position(vm: &mut Vm, this: Scanner) -> Result<usize> {
    this.place(vm).map(|(string, at)| char_offset(vm, string, at.min(string.len())))
}

fn has_matched(vm: &mut Vm, this: Scanner) -> bool {
    this.get(vm).last.is_some()
}

fn matched(vm: &mut Vm, this: Scanner) -> Option<RString> {
    this.text(vm, this.matched_span(vm)?)
}

fn matched_size(vm: &mut Vm, this: Scanner) -> Option<usize> {
    Some(this.matched_span(vm)?.len())
}

fn pre_match(vm: &mut Vm, this: Scanner) -> Option<RString> {
    this.text(vm, 0..this.matched_span(vm)?.start)
}

fn post_match(vm: &mut Vm, this: Scanner) -> Option<RString> {
    this.text(vm, this.matched_span(vm)?.end..usize::MAX)
}

fn group(vm: &mut Vm, this: Scanner, key: Value) -> Result<Option<RString>> {
    let Some(last) = this.get(vm).last else { return Ok(None) };
    if let (Some(index), Some((_, base))) = (key.as_fixnum(), last.regexp) {
        return Ok(this.group_text(vm, base, span_at(&this.get(vm).spans, index)));
    }
    let (regexp, spans, base) = match last.regexp {
        Some((regexp, base)) => (Some(regexp), this.get(vm).spans.clone(), base),
        None => (None, Spans::of(0..last.end - last.start), last.start),
    };
    let span = span_at(&spans, group_index(vm, regexp, &spans, key)?);
    Ok(this.group_text(vm, base, span))
}

fn size(vm: &mut Vm, this: Scanner) -> Option<usize> {
    let data = this.get(vm);
    Some(if data.last?.regexp.is_some() { data.spans.count() } else { 1 })
}

fn captures(vm: &mut Vm, this: Scanner) -> Option<RArray> {
    let data = this.get(vm);
    let Some((_, base)) = data.last?.regexp else { return Some(vm.new_array()) };
    Some(vm.collect_array((1..data.spans.count()).map(|group| this.group_text(vm, base, data.spans.get(group)))))
}

fn named_captures(vm: &mut Vm, this: Scanner) -> Result<RHash> {
    let captures = vm.new_hash();
    if let Some(regexp) = this.get(vm).last_regexp() {
        for name in crate::corelib::regexp::names(vm, regexp)?.iter() {
            let text = group(vm, this, name)?;
            captures.set_plain(vm, name, text);
        }
    }
    Ok(captures)
}
