//! Holds the text that has come in and is not yet read, and makes rows of it. Ruby code does the reading: where more
//! text is needed, the answer is the number of bytes that are waiting.

use smallvec::SmallVec;

use super::dialect::{Dialect, has};
use super::scanner::{Rules, Scanner, Stop};
use crate::eval::prelude::*;
use crate::object::CodeRange;

pub const PRIMITIVES: Primitives = primitives! { "CSV":
    "new_reader" => new_reader,
    "feed" => feed,
    "next_row" => next_row,
    "peek_line" => peek_line,
    "skip_line" => skip_line,
    "last_line" => last_line,
    "row_count" => |vm: &mut Vm, _: Value, reader: Reader| reader.get(vm).row_count,
    "drained?" => |vm: &mut Vm, _: Value, reader: Reader| reader.get(vm).rest().is_empty(),
    "quoted?" => |vm: &mut Vm, _: Value, reader: Reader, index: i64| reader.get(vm).quoted.get(index as usize) == Some(&true),
};

struct ReaderData {
    dialect: Box<Dialect>,
    rules: Box<Rules>,
    skips_blanks: bool,
    text: Vec<u8>,
    /// Whether no more text will come.
    is_complete: bool,
    /// Where in `text` the last row starts and ends. What comes after is not yet read.
    last_start: usize,
    at: usize,
    row_count: usize,
    /// Which fields of the last row had quotes.
    quoted: Vec<bool>,
}

type Reader = Gc<ReaderData>;

impl Data for ReaderData {
    const NAME: &'static str = "CSV reader";

    fn trace(&self, _: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.text.capacity()
    }
}

impl ReaderData {
    fn rest(&self) -> &[u8] {
        &self.text[self.at..]
    }

    fn wants_more(&self) -> Value {
        Value::fixnum(self.rest().len() as i64)
    }

    /// The length of what comes before the next row separator.
    fn line_length(&self) -> usize {
        self.dialect.find(self.rest(), 0, |rest| has(rest, &self.dialect.row_separator))
    }

    /// Where reading goes on after a fault at `from`: after the next line break of any kind. None if that isn't known yet.
    fn end_of_broken_line(&self, from: usize) -> Option<usize> {
        let Dialect { row_separator, carriage_return, .. } = &*self.dialect;
        let start =
            self.dialect.find(&self.text, from, |rest| has(rest, row_separator) || self.dialect.line_break(rest) > 0);
        let rest = &self.text[start..];
        if has(rest, row_separator) {
            return Some(start + row_separator.len());
        }
        let may_go_on = rest == carriage_return || rest.len() < row_separator.len() && row_separator.starts_with(rest);
        (self.is_complete || !rest.is_empty() && !may_go_on).then(|| start + self.dialect.line_break(rest))
    }
}

/// The marks are Strings in the text's encoding, which is that of `column_separator`.
fn new_reader(
    vm: &mut Vm,
    _: Value,
    column_separator: RString,
    row_separator: RString,
    quote: RString,
    strips: RString,
    options: RHash,
) -> Reader {
    let encoding = column_separator.encoding();
    let option = |name| Keywords(Some(options)).get(vm, name);
    let is_on = |name| option(name).is_some_and(Value::is_truthy);
    let rules = Rules {
        strips: encoding.chars(strips.bytes(vm)).map(Vec::from).collect(),
        is_liberal: is_on("liberal"),
        has_backslash_quotes: is_on("backslash_quote"),
        has_doubled_quotes_outside: is_on("double_quote_outside_quote"),
        max_field_size: option("max_field_size").and_then(Value::as_fixnum).map(|most| most.max(0) as usize),
    };
    let dialect = Dialect::new(encoding, column_separator.bytes(vm), row_separator.bytes(vm), quote.bytes(vm));
    vm.new_data(
        vm.classes.object,
        ReaderData {
            dialect: Box::new(dialect),
            rules: Box::new(rules),
            skips_blanks: is_on("skip_blanks"),
            text: Vec::new(),
            is_complete: false,
            last_start: 0,
            at: 0,
            row_count: 0,
            quoted: Vec::new(),
        },
    )
}

/// Adds more of the text. Nil says that there is no more.
fn feed(vm: &mut Vm, _: Value, reader: Reader, chunk: Nilable<RString>) -> Result<()> {
    vm.reserve(chunk.0.map_or(0, RString::len))?;
    let data = reader.get_mut(vm);
    let mut text = std::mem::take(&mut data.text);
    text.drain(..data.last_start);
    data.at -= data.last_start;
    data.last_start = 0;
    data.is_complete = chunk.0.is_none();
    text.extend_from_slice(chunk.0.map_or(&[], |chunk| chunk.bytes(vm)));
    reader.get_mut(vm).text = text;
    reader.recharge(vm);
    Ok(())
}

/// An Array of fields, or nil at the end. With `stops_at_blank`, a blank row that is skipped gives false.
fn next_row(vm: &mut Vm, _: Value, reader: Reader, stops_at_blank: bool) -> Result<Value> {
    loop {
        let mut quoted = std::mem::take(&mut reader.get_mut(vm).quoted);
        quoted.clear();
        let data = reader.get(vm);
        if data.rest().is_empty() {
            return Ok(if data.is_complete { Value::NIL } else { data.wants_more() });
        }
        let ReaderData { ref dialect, ref rules, ref text, is_complete, at: start, .. } = *data;
        let mut scanner = Scanner { dialect, rules, text, is_complete, at: start };
        let mut fields = SmallVec::<[Value; 32]>::new();
        let outcome = scanner.row(|field| {
            let is_nil = field.text.is_empty() && !field.is_quoted;
            fields.push(if is_nil { Value::NIL } else { vm.new_string_in(&field.text, dialect.encoding).into() });
            quoted.push(field.is_quoted);
        });
        let end = scanner.at;
        if let Err(stop) = outcome {
            return stopped(vm, reader, stop, end);
        }
        if dialect.encoding.is_ascii_compatible() && text[start..end].is_ascii() {
            let strings = fields.iter().filter_map(|field| field.cast::<RString>());
            strings.for_each(|string| string.set_code_range(Some(CodeRange::Ascii)));
        } else if !dialect.encoding.is_valid(&text[start..end]) {
            return Err(refuse(vm, reader, None, end));
        }
        let is_only_padding = fields.is_empty() && !text[start..end].ends_with(&dialect.row_separator);
        let data = reader.get_mut(vm);
        data.quoted = quoted;
        data.last_start = start;
        data.at = end;
        if !(is_only_padding || fields.is_empty() && data.skips_blanks) {
            data.row_count += 1;
            return Ok(vm.new_array_from(&fields).into());
        }
        if stops_at_blank {
            return Ok(Value::FALSE);
        }
    }
}

#[cold]
fn stopped(vm: &mut Vm, reader: Reader, stop: Stop, at: usize) -> Result<Value> {
    let data = reader.get(vm);
    let Dialect { encoding, row_separator, .. } = &*data.dialect;
    let end = match (&stop, data.end_of_broken_line(at)) {
        (Stop::TooLong(_), None) => data.text.len(),
        (Stop::Unfinished, _) | (_, None) => return Ok(data.wants_more()),
        (_, Some(end)) => end,
    };
    let is_valid = matches!(stop, Stop::TooLong(_)) || encoding.is_valid(&data.text[data.at..end]);
    let most = data.rules.max_field_size.unwrap_or(0);
    let found = vm.new_string_in(&data.text[at..at + data.dialect.line_break(&data.text[at..])], *encoding);
    let wanted = vm.new_string_in(row_separator, *encoding);
    let found = vm.inspect_text(found.into())?;
    let message = match stop {
        Stop::Unfinished | Stop::Unclosed => "Unclosed quoted field".into(),
        Stop::TextAfterQuote => "Any value after quoted field isn't allowed".into(),
        Stop::StrayQuote => "Illegal quoting".into(),
        Stop::BreakInField => format!("Unquoted fields do not allow new line <{found}>"),
        Stop::BreakAfterQuote => format!("Illegal end-of-line sequence outside of a quoted field <{found}>"),
        Stop::WrongBreak => format!("New line must be <{}> not <{found}>", vm.inspect_text(wanted.into())?),
        Stop::TooLong(size) => format!("Field size exceeded: {size} > {most}"),
    };
    Err(refuse(vm, reader, is_valid.then_some(message), end))
}

/// Passes over a bad row, so that reading can go on. Without a message, its bytes are not of the encoding.
#[cold]
fn refuse(vm: &mut Vm, reader: Reader, message: Option<String>, end: usize) -> Unwind {
    let data = reader.get_mut(vm);
    data.last_start = data.at;
    data.at = end.clamp(data.at, data.text.len());
    data.row_count += 1;
    let line = Value::fixnum(data.row_count as i64);
    let encoding = data.dialect.encoding;
    let error = match message {
        Some(message) => vm.call_primitive(primitive!("CSV.malformed"), &[vm.new_string(message).into(), line]),
        None => vm.call_primitive(primitive!("CSV.invalid_encoding"), &[vm.new_string(encoding.name()).into(), line]),
    };
    error.map_or_else(|unwind| unwind, |error| vm.raise(error))
}

/// What comes before the next row separator, or nil at the end.
fn peek_line(vm: &mut Vm, _: Value, reader: Reader) -> Value {
    let data = reader.get(vm);
    let length = data.line_length();
    if length == data.rest().len() && !data.is_complete {
        data.wants_more()
    } else if data.rest().is_empty() {
        Value::NIL
    } else {
        vm.new_string_in(&data.rest()[..length], data.dialect.encoding).into()
    }
}

fn skip_line(vm: &mut Vm, _: Value, reader: Reader) {
    let data = reader.get_mut(vm);
    data.last_start = data.at;
    data.at = data.text.len().min(data.at + data.line_length() + data.dialect.row_separator.len());
}

fn last_line(vm: &mut Vm, _: Value, reader: Reader) -> Option<RString> {
    let data = reader.get(vm);
    (data.last_start < data.at).then(|| vm.new_string_in(&data.text[data.last_start..data.at], data.dialect.encoding))
}
