//! Joins fields into a line, with quotes where they are needed.

use super::dialect::{Dialect, has};
use crate::eval::prelude::*;

pub const PRIMITIVES: Primitives = primitives! { "CSV": "new_style" => new_style, "line" => line };

struct StyleData {
    dialect: Box<Dialect>,
    quotes_empty: bool,
    quotes_all: bool,
    /// The columns that have quotes whatever they hold.
    quoted_columns: Vec<usize>,
}

type Style = Gc<StyleData>;

impl Data for StyleData {
    const NAME: &'static str = "CSV style";

    fn trace(&self, _: &mut Tracer) {}
}

/// The marks are Strings in the encoding of `column_separator`. `forced` is true, false or an Array of indexes.
fn new_style(
    vm: &mut Vm,
    _: Value,
    column_separator: RString,
    row_separator: RString,
    quote: RString,
    quotes_empty: bool,
    forced: Value,
) -> Style {
    let encoding = column_separator.encoding();
    let dialect =
        Box::new(Dialect::new(encoding, column_separator.bytes(vm), row_separator.bytes(vm), quote.bytes(vm)));
    let columns = forced.cast::<RArray>().into_iter().flat_map(RArray::iter);
    let quoted_columns = columns.filter_map(|index| index.as_fixnum()?.try_into().ok()).collect();
    vm.new_data(
        vm.classes.object,
        StyleData { dialect, quotes_empty, quotes_all: forced == Value::TRUE, quoted_columns },
    )
}

fn is_plain(field: Value) -> bool {
    field.is_nil() || field.as_fixnum().is_some() || field.cast::<RString>().is_some()
}

/// The row with what `String()` makes of each field that is not nil, a Fixnum or a String.
fn with_plain_fields(vm: &mut Vm, row: RArray) -> Result<RArray> {
    if row.iter().all(is_plain) {
        return Ok(row);
    }
    let plain = vm.new_array_with_capacity(row.len());
    for field in row.iter() {
        let text = if is_plain(field) {
            field
        } else if !field.is_heap() {
            vm.stringify(field)?.into()
        } else if let Some(text) = vm.try_convert::<RString>(field, "to_str")? {
            text.into()
        } else {
            vm.stringify(field)?.into()
        };
        plain.push(vm, text);
    }
    Ok(plain)
}

/// Where the encoding is not compatible with ASCII, the fields must be Strings in it already.
fn line(vm: &mut Vm, _: Value, style: Style, row: RArray) -> Result<RString> {
    let row = with_plain_fields(vm, row)?;
    let size: usize = row.iter().map(|field| field.cast().map_or(8, RString::len) + 3).sum();
    vm.reserve(size)?;
    let style = style.get(vm);
    let encoding = encoding_of_line(vm, &style.dialect, row)?;
    let Dialect { column_separator, row_separator, quote, .. } = &*style.dialect;
    // A field is searched by the characters of its own encoding.
    let other =
        (encoding != style.dialect.encoding).then(|| Dialect::new(encoding, column_separator, row_separator, quote));
    let dialect = other.as_ref().unwrap_or(&style.dialect);
    let mut out = Vec::with_capacity(size + row_separator.len());
    let mut digits = itoa::Buffer::new();
    for (index, field) in row.iter().enumerate() {
        if index > 0 {
            out.extend_from_slice(column_separator);
        }
        let text = match field.cast::<RString>() {
            Some(string) => Some(string.bytes(vm)),
            None => field.as_fixnum().map(|number| digits.format(number).as_bytes()),
        };
        let is_forced = style.quotes_all || style.quoted_columns.contains(&index);
        match text {
            None if !is_forced => {}
            Some([]) if !is_forced && !style.quotes_empty => {}
            Some(text @ [_, ..]) if !is_forced && !needs_quotes(dialect, text) => out.extend_from_slice(text),
            _ => write_quoted(dialect, text.unwrap_or_default(), &mut out),
        }
    }
    out.extend_from_slice(row_separator);
    Ok(vm.new_string_in(&out, encoding))
}

/// What joining the fields would give: that of those that are not ASCII, or else of the first.
fn encoding_of_line(vm: &Vm, dialect: &Dialect, row: RArray) -> Result<Encoding> {
    let has_ascii_marks = dialect.encoding.is_ascii_compatible()
        && [&dialect.column_separator, &dialect.row_separator, &dialect.quote].iter().all(|mark| mark.is_ascii());
    let mut settled = (!has_ascii_marks).then_some(dialect.encoding);
    for field in row.iter().filter_map(Value::cast::<RString>).filter(|field| !field.is_empty() && !field.is_ascii(vm))
    {
        let found = field.encoding();
        let wanted = *settled.get_or_insert(if found.is_ascii_compatible() { found } else { dialect.encoding });
        if found != wanted {
            let message =
                format!("incompatible character encodings: {} and {}", wanted.display_name(), found.display_name());
            return Err(vm.error(vm.classes.compatibility_error, message));
        }
    }
    let first = row.get(0).and_then(Value::cast::<RString>).map(RString::encoding);
    Ok(settled.or(first.filter(|encoding| encoding.is_ascii_compatible())).unwrap_or(dialect.encoding))
}

#[inline]
fn needs_quotes(dialect: &Dialect, text: &[u8]) -> bool {
    let is_mark = |rest: &[u8]| {
        has(rest, &dialect.quote)
            || dialect.line_break(rest) > 0
            || has(rest, &dialect.row_separator)
            || dialect.encoding.chars(&dialect.column_separator).any(|character| has(rest, character))
    };
    dialect.find(text, 0, is_mark) < text.len()
}

fn write_quoted(dialect: &Dialect, mut text: &[u8], out: &mut Vec<u8>) {
    let quote = &dialect.quote;
    out.extend_from_slice(quote);
    loop {
        let at = dialect.find(text, 0, |rest| has(rest, quote));
        out.extend_from_slice(&text[..at]);
        out.extend_from_slice(quote);
        if at == text.len() {
            return;
        }
        out.extend_from_slice(quote);
        text = &text[at + quote.len()..];
    }
}
