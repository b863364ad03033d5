//! The events of a text, one at a time or a document at a time.

use std::collections::VecDeque;
use std::io::{BufReader, Cursor};

use libyaml_safer::{Event, EventData, Mark, Parser, ScalarStyle};

use super::expansion::first_oversized_node;
use super::raise_new;
use super::source::{ADDED_BREAK, Source};
use crate::eval::prelude::*;

/// The scanner's work for each token grows with the number of open brackets.
pub const MAX_DEPTH: usize = 2_000;

/// How many events are read between safepoints.
const BATCH: usize = 4096;

pub struct Reader {
    parser: Parser<BufReader<Cursor<Vec<u8>>>>,
    own_length: usize,
    /// For messages.
    path: Value,
    depth: usize,
    /// Where the latest event ended.
    position: Mark,
    /// Read, and not yet taken.
    pub ahead: VecDeque<Event>,
}

impl Data for Reader {
    const NAME: &'static str = "YAML reader";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.path);
    }

    /// The text, and as much again for the events' Strings and for the scanner.
    fn buffer_bytes(&self) -> usize {
        2 * self.own_length + (1 << 16) + self.ahead.capacity() * size_of::<Event>()
    }
}

/// Lines and columns count from 1.
struct Mistake {
    problem: &'static str,
    context: Option<&'static str>,
    line: usize,
    column: usize,
    offset: usize,
}

impl Mistake {
    fn at(mark: Mark, problem: &'static str, context: Option<&'static str>) -> Mistake {
        Mistake { problem, context, line: mark.line as usize + 1, column: mark.column as usize + 1, offset: 0 }
    }

    fn raise(self, vm: &mut Vm, path: Value) -> Unwind {
        let [line, column, offset] = [self.line, self.column, self.offset].map(|number| vm.integer(number as i64));
        let problem = vm.new_string(self.problem).into();
        let context = self.context.map_or(Value::NIL, |context| vm.new_string(context).into());
        raise_new(vm, "Psych::SyntaxError", &[path, line, column, offset, problem, context])
    }
}

impl Reader {
    fn parse(&mut self) -> std::result::Result<Event, Mistake> {
        let mut event = self.parser.parse().map_err(|error| {
            let mark = error.context_mark().or(error.problem_mark()).unwrap_or(self.position);
            Mistake::at(mark, error.problem(), error.context())
        })?;
        self.position = event.end_mark;
        match &mut event.data {
            EventData::SequenceStart { .. } | EventData::MappingStart { .. } if self.depth == MAX_DEPTH => {
                return Err(Mistake::at(event.start_mark, "collections are nested too deeply", None));
            }
            EventData::SequenceStart { .. } | EventData::MappingStart { .. } => self.depth += 1,
            EventData::SequenceEnd | EventData::MappingEnd => self.depth -= 1,
            EventData::Scalar { value, style: ScalarStyle::Literal | ScalarStyle::Folded, .. }
                if event.end_mark.index > self.own_length as u64 && value.ends_with(ADDED_BREAK) =>
            {
                value.pop();
            }
            _ => {}
        }
        Ok(event)
    }
}

/// `text` is taken as UTF-8.
pub fn open(vm: &mut Vm, _: Value, text: RString, path: Value) -> Result<Gc<Reader>> {
    vm.reserve(text.len().saturating_mul(3))?;
    let source = Source::new(text.bytes(vm)).map_err(|bad| {
        Mistake { problem: bad.problem, context: None, line: bad.line, column: bad.column, offset: bad.offset }
            .raise(vm, path)
    })?;
    let mut parser = Parser::new();
    parser.set_encoding(libyaml_safer::Encoding::Utf8);
    parser.set_input(BufReader::new(Cursor::new(source.text)));
    let reader =
        Reader { parser, own_length: source.own_length, path, depth: 0, position: Mark::default(), ahead: [].into() };
    Ok(vm.new_data(vm.classes.object, reader))
}

fn parse(vm: &mut Vm, reader: Gc<Reader>) -> Result<Event> {
    let state = reader.get_mut(vm);
    let path = state.path;
    state.parse().map_err(|mistake| mistake.raise(vm, path))
}

pub fn next_event(vm: &mut Vm, reader: Gc<Reader>) -> Result<Event> {
    match reader.get_mut(vm).ahead.pop_front() {
        Some(event) => Ok(event),
        None => parse(vm, reader),
    }
}

/// The byte, line and column, from 0.
pub fn position(vm: &mut Vm, _: Value, reader: Gc<Reader>) -> RArray {
    let Reader { position, own_length, .. } = *reader.get(vm);
    let numbers = [position.index.min(own_length as u64), position.line, position.column];
    vm.collect_array(numbers.map(|number| vm.integer(number as i64)))
}

/// Reads the next document ahead. Answers whether it is free of tags, or nil if there is none.
pub fn read_document(vm: &mut Vm, _: Value, reader: Gc<Reader>) -> Result<Option<bool>> {
    let mut is_plain = true;
    let mut has_aliases = false;
    loop {
        let event = parse(vm, reader)?;
        let is_last = matches!(event.data, EventData::DocumentEnd { .. });
        match &event.data {
            EventData::StreamStart { .. } => continue,
            EventData::StreamEnd => return Ok(None),
            EventData::Alias { .. } => has_aliases = true,
            EventData::Scalar { tag, .. }
            | EventData::SequenceStart { tag, .. }
            | EventData::MappingStart { tag, .. } => is_plain &= tag.is_none(),
            _ => {}
        }
        let ahead = &mut reader.get_mut(vm).ahead;
        ahead.push_back(event);
        let count = ahead.len();
        let is_full = count == ahead.capacity();
        if is_last {
            break;
        }
        if is_full || count.is_multiple_of(BATCH) {
            reader.recharge(vm);
            vm.reserve(if is_full { count * size_of::<Event>() } else { 0 })?;
            vm.poll()?;
        }
    }
    if has_aliases && let Some(mark) = first_oversized_node(&reader.get(vm).ahead) {
        return Err(
            vm.error_at("Psych::BadAlias", format!("Aliases make the key or merge at {mark} too large to load"))
        );
    }
    Ok(Some(is_plain))
}
