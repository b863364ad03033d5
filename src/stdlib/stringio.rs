//! The reading and writing of StringIO. Its modes and its less common methods are in `lib/std/stringio.rb`.

use crate::corelib::encoding::{default_external, encoding_object};
use crate::corelib::io::globals::{Shared, set_last_line};
use crate::corelib::io::lines::LineFormat;
use crate::corelib::io::printing::PRINTING_METHODS;
use crate::corelib::support::chars::Chars;
use crate::eval::prelude::*;

/// A place in a String. Copies of a StringIO share one, as copies of a file descriptor do.
#[derive(Clone, Copy)]
struct Cursor {
    string: RString,
    /// It may be past the end.
    position: usize,
    line_number: i64,
    /// None follows the String's.
    encoding: Option<Encoding>,
    appends: bool,
    /// It was given nil for a String, so it drops what is written.
    is_null: bool,
}

impl Data for Cursor {
    const NAME: &'static str = "StringIO cursor";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.string);
    }
}

#[derive(Clone, Copy, Default)]
struct StringIoData {
    cursor: Option<Gc<Cursor>>,
    reads: bool,
    writes: bool,
}

impl Data for StringIoData {
    const NAME: &'static str = "StringIO";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.cursor);
    }
}

type StringIo = Gc<StringIoData>;

pub fn install(vm: &mut Vm) -> Result<()> {
    let class = vm.define_class(vm.classes.object, "StringIO", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, StringIoData::default()).into()));
    vm.define_methods(class, METHODS);
    vm.define_methods(class, PRINTING_METHODS);
    vm.define_private_methods(class, methods! { "initialize_copy" => share });
    vm.define_primitives(PRIMITIVES);
    Ok(())
}

const METHODS: &[Row] = methods! {
    "string" => string,
    "pos" | "tell" => |vm: &mut Vm, this: StringIo| this.cursor(vm).map(|cursor| cursor.get(vm).position),
    "pos=" => set_position,
    "lineno" => |vm: &mut Vm, this: StringIo| this.cursor(vm).map(|cursor| cursor.get(vm).line_number),
    "lineno=" => |vm: &mut Vm, this: StringIo, number: i64| {
        this.cursor(vm).map(|cursor| cursor.get_mut(vm).line_number = number)
    },
    "external_encoding" => |vm: &mut Vm, this: StringIo| {
        this.cursor(vm).map(|cursor| (!cursor.get(vm).is_null).then(|| encoding_object(vm, cursor.get(vm).encoding())))
    },
    "closed_read?" => |vm: &mut Vm, this: StringIo| !this.get(vm).reads,
    "closed_write?" => |vm: &mut Vm, this: StringIo| !this.get(vm).writes,
    "eof?" | "eof" => |vm: &mut Vm, this: StringIo| this.reader(vm).map(|cursor| cursor.get(vm).rest(vm).is_empty()),
    "write" => write,
    "read" => read,
    "getc" => read_char,
    "getbyte" => read_byte,
    "gets" => gets,
    "readline" => read_line,
    "each_line" | "each" => each_line,
    "readlines" => all_lines,
};

const PRIMITIVES: Primitives = primitives! { "StringIO":
    "attach" => attach,
    "push_back" => push_back,
    "allow" => |vm: &mut Vm, _: Value, this: StringIo, reads: bool, writes: bool| {
        *this.get_mut(vm) = StringIoData { reads, writes, ..*this.get(vm) };
    },
    "read_as" => |vm: &mut Vm, _: Value, this: StringIo, Nilable(encoding): Nilable<Gc<Encoding>>| {
        this.cursor(vm).map(|cursor| cursor.get_mut(vm).encoding = encoding.map(|encoding| *encoding))
    },
    "overwrite" => |vm: &mut Vm, _: Value, this: StringIo, at: i64, text: RString| {
        this.cursor(vm).and_then(|cursor| overwrite(vm, cursor.get(vm).string, at.max(0) as usize, text))
    },
};

impl StringIo {
    fn cursor(self, vm: &Vm) -> Result<Gc<Cursor>> {
        self.get(vm).cursor.ok_or_else(|| vm.io_error("uninitialized stream"))
    }

    fn reader(self, vm: &Vm) -> Result<Gc<Cursor>> {
        let cursor = self.cursor(vm)?;
        if self.get(vm).reads { Ok(cursor) } else { Err(vm.io_error("not opened for reading")) }
    }

    fn writer(self, vm: &mut Vm) -> Result<Gc<Cursor>> {
        vm.check_frozen(self)?;
        let cursor = self.cursor(vm)?;
        if self.get(vm).writes { Ok(cursor) } else { Err(vm.io_error("not opened for writing")) }
    }
}

impl Cursor {
    fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(self.string.encoding())
    }

    fn rest<'a>(&self, vm: &'a Vm) -> &'a [u8] {
        self.string.bytes(vm).get(self.position..).unwrap_or_default()
    }
}

/// Returns the next `len` bytes, which must be there, and moves on by `step`.
fn take(vm: &mut Vm, cursor: Gc<Cursor>, len: usize, step: usize) -> RString {
    let old = *cursor.get(vm);
    let start = old.position.min(old.string.len());
    let part = old.string.substring(vm, start..start + len);
    if part.encoding() != old.encoding() {
        part.set_encoding(old.encoding());
    }
    cursor.get_mut(vm).position += step;
    part
}

fn string(vm: &mut Vm, this: StringIo) -> Result<Option<RString>> {
    let cursor = *this.cursor(vm)?.get(vm);
    Ok((!cursor.is_null).then_some(cursor.string))
}

fn attach(vm: &mut Vm, _: Value, this: StringIo, Nilable(string): Nilable<RString>, appends: Option<bool>) {
    let is_null = string.is_none();
    let string = string.unwrap_or_else(|| vm.new_string_in(b"", default_external(vm)));
    let fresh = Cursor { string, position: 0, line_number: 0, encoding: None, appends: appends == Some(true), is_null };
    match this.get(vm).cursor {
        Some(shared) => *shared.get_mut(vm) = fresh,
        None => this.get_mut(vm).cursor = Some(vm.new_internal(fresh)),
    }
}

fn share(vm: &mut Vm, Mut(this): Mut<StringIo>, other: Value) -> Result<StringIo> {
    let other: StringIo = vm.convert(other, "to_strio")?;
    *this.get_mut(vm) = *other.get(vm);
    Ok(this)
}

fn set_position(vm: &mut Vm, Mut(this): Mut<StringIo>, position: i64) -> Result<i64> {
    if position < 0 {
        return Err(vm.system_error(std::io::Error::from_raw_os_error(libc::EINVAL), ""));
    }
    this.cursor(vm)?.get_mut(vm).position = position as usize;
    Ok(position)
}

/// Puts the bytes of `text` at `at`, filling any gap before it with zeros.
fn overwrite(vm: &mut Vm, string: RString, at: usize, text: RString) -> Result<()> {
    if string.value().is_frozen() {
        return Err(vm.io_error("not modifiable string"));
    }
    let gap = at.saturating_sub(string.len());
    vm.reserve(gap.saturating_mul(2).saturating_add(text.len()))?;
    if at == string.len() {
        string.append_string(vm, text);
    } else {
        let bytes = [&vec![0; gap], text.bytes(vm)].concat();
        string.splice(vm, at - gap..string.len().min(at + text.len()), &bytes);
    }
    Ok(())
}

/// Puts `text` before the position, over what was there, and moves back to its start.
fn push_back(vm: &mut Vm, _: Value, this: StringIo, Nilable(text): Nilable<RString>) -> Result<()> {
    let cursor = this.reader(vm)?;
    let Cursor { string, position, is_null, .. } = *cursor.get(vm);
    let Some(text) = text else { return Ok(()) };
    if text.is_empty() || is_null {
        return Ok(());
    }
    vm.check_frozen(this)?;
    let start = position.saturating_sub(text.len());
    let is_there = string.bytes(vm).get(start..position) == Some(text.bytes(vm));
    if !is_there || string.value().is_frozen() {
        // A copy, since the text may be the String itself.
        let bytes = text.bytes(vm).to_vec();
        let nothing = vm.new_string_in(b"", string.encoding());
        overwrite(vm, string, position, nothing)?;
        vm.reserve(bytes.len())?;
        string.splice(vm, start..position, &bytes);
    }
    cursor.get_mut(vm).position = start;
    Ok(())
}

fn write(vm: &mut Vm, this: StringIo, values: &[Value]) -> Result<usize> {
    let mut written = 0;
    this.writer(vm)?;
    for &value in values {
        let (text, cursor) = (vm.stringify(value)?, this.writer(vm)?);
        let text = in_encoding(vm, text, cursor.get(vm).encoding())?;
        let (Cursor { string, position, appends, is_null, .. }, len) = (*cursor.get(vm), text.len());
        if len > 0 && !is_null {
            let at = if appends { string.len() } else { position };
            let widens = at == string.len() && widens(vm, string, text);
            overwrite(vm, string, at, text)?;
            if widens {
                string.set_encoding(text.encoding());
            }
            cursor.get_mut(vm).position = at + len;
            written += len;
        }
    }
    Ok(written)
}

/// Whether `string` takes the encoding of `text` that is added to its end, as it would with `<<`.
fn widens(vm: &Vm, string: RString, text: RString) -> bool {
    string.encoding() != text.encoding()
        && string.encoding() != Encoding::BINARY
        && text.encoding() != Encoding::BINARY
        && vm.compatible_encoding(string, text) == Some(text.encoding())
}

/// `text` converted, unless either side is only bytes.
fn in_encoding(vm: &mut Vm, text: RString, target: Encoding) -> Result<RString> {
    let is_raw = |encoding| matches!(encoding, Encoding::BINARY | Encoding::US_ASCII);
    if text.encoding() == target || is_raw(target) || is_raw(text.encoding()) && target.is_ascii_compatible() {
        return Ok(text);
    }
    match vm.call(text, "encode", &[encoding_object(vm, target)]) {
        Ok(converted) => vm.expect(converted),
        Err(unwind) => {
            vm.rescue(unwind, vm.classes.encoding_error)?;
            let is_tolerated = is_raw(text.encoding());
            if is_tolerated {
                Ok(text)
            } else {
                vm.common_encoding(vm.new_string_in(b"\xFF", target), text).map(|_| text)
            }
        }
    }
}

fn read(vm: &mut Vm, this: StringIo, Nilable(len): Nilable<i64>, Nilable(buffer): Nilable<RString>) -> Result<Value> {
    let cursor = this.reader(vm)?;
    buffer.map_or(Ok(()), |buffer| vm.check_frozen(buffer))?;
    if cursor.get(vm).is_null && len != Some(0) {
        return Ok(Value::NIL);
    }
    let wanted = match len {
        Some(negative @ ..0) => return Err(vm.argument_error(format!("negative length {negative} given"))),
        len => len.map_or(usize::MAX, |len| len as usize),
    };
    let available = cursor.get(vm).rest(vm).len().min(wanted);
    let part = take(vm, cursor, available, available);
    if len.is_some() {
        part.set_encoding(buffer.map_or(Encoding::BINARY, RString::encoding));
    }
    if let Some(buffer) = buffer {
        buffer.replace(vm, part);
    }
    Ok(if available == 0 && len > Some(0) { Value::NIL } else { buffer.unwrap_or(part).into() })
}

fn read_char(vm: &mut Vm, this: StringIo) -> Result<Option<RString>> {
    let cursor = this.reader(vm)?;
    let width = cursor.get(vm).encoding().char_width(cursor.get(vm).rest(vm));
    Ok((width > 0).then(|| take(vm, cursor, width, width)))
}

fn read_byte(vm: &mut Vm, this: StringIo) -> Result<Option<i64>> {
    let cursor = this.reader(vm)?;
    let byte = cursor.get(vm).rest(vm).first().copied();
    cursor.get_mut(vm).position += usize::from(byte.is_some());
    Ok(byte.map(i64::from))
}

fn leading_newlines(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == b'\n').count()
}

/// Where the first paragraph's text ends, and where the blank lines after it do. A line may end with CRLF.
fn paragraph_end(bytes: &[u8]) -> Option<(usize, usize)> {
    let line_end = |at: usize| [&b"\n"[..], b"\r\n"].into_iter().find(|end| bytes[at..].starts_with(end));
    let skip_line_end = |at: usize| line_end(at).map(|end| at + end.len());
    let text_end = (0..bytes.len()).find(|&at| skip_line_end(at).and_then(skip_line_end).is_some())?;
    Some((text_end, std::iter::successors(Some(text_end), |&at| skip_line_end(at)).last()?))
}

/// The separator for text in `encoding`, where a newline may be several bytes.
fn separator_in(vm: &mut Vm, separator: RString, encoding: Encoding) -> Result<RString> {
    if encoding.is_ascii_compatible() { Ok(separator) } else { in_encoding(vm, separator, encoding) }
}

/// In UTF-16 and UTF-32, a separator's bytes can also straddle two characters.
fn find_separator(bytes: &[u8], separator: &[u8], encoding: Encoding) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = Chars::bytewise(bytes).find(separator, from)?;
        if encoding.is_ascii_compatible() || at >= bytes.len() || encoding.char_start(bytes, at) == at {
            return Some(at);
        }
        from = at + 1;
    }
}

fn next_line(vm: &mut Vm, this: StringIo, format: LineFormat) -> Result<Option<RString>> {
    let encoding = this.reader(vm)?.get(vm).encoding();
    let separator = format.separator.map(|separator| separator_in(vm, separator, encoding)).transpose()?;
    let cursor = this.reader(vm)?;
    if format.limit == 0 {
        return Ok(Some(take(vm, cursor, 0, 0)));
    }
    if format.is_paragraph {
        cursor.get_mut(vm).position += leading_newlines(cursor.get(vm).rest(vm));
    }
    let (mut rest, encoding) = (cursor.get(vm).rest(vm), cursor.get(vm).encoding());
    if rest.is_empty() {
        return Ok(None);
    }
    if format.limit < rest.len() {
        let last = encoding.char_start(rest, format.limit - 1);
        rest = &rest[..last + encoding.char_width(&rest[last..])];
    }
    let found = match separator.map(|separator| separator.bytes(vm)) {
        None => None,
        Some(_) if format.is_paragraph && encoding.is_ascii_compatible() => paragraph_end(rest),
        Some(b"\n") => {
            Chars::bytewise(rest).find(b"\n", 0).map(|at| (at - usize::from(rest[..at].ends_with(b"\r")), at + 1))
        }
        Some(separator) => find_separator(rest, separator, encoding).map(|at| (at, at + separator.len())),
    };
    let (text_end, end) = found.unwrap_or((rest.len(), rest.len()));
    cursor.get_mut(vm).line_number = cursor.get(vm).line_number.saturating_add(1);
    Ok(Some(take(vm, cursor, if format.chomp { text_end } else { end }, end)))
}

fn line_format(vm: &mut Vm, arguments: &[Value], keywords: Keywords) -> Result<LineFormat> {
    LineFormat::new(vm, Shared::of(vm), arguments, keywords)
}

fn gets(vm: &mut Vm, this: StringIo, arguments: &[Value], keywords: Keywords) -> Result<Option<RString>> {
    let format = line_format(vm, arguments, keywords)?;
    next_line(vm, this, format).inspect(|&line| set_last_line(vm, line.into()))
}

fn read_line(vm: &mut Vm, this: StringIo, arguments: &[Value], keywords: Keywords) -> Result<RString> {
    gets(vm, this, arguments, keywords)?.ok_or_else(|| vm.error(vm.classes.eof_error, "end of file reached"))
}

fn each_line(
    vm: &mut Vm,
    this: StringIo,
    arguments: &[Value],
    keywords: Keywords,
    block: Option<Block>,
) -> Result<Value> {
    let Some(block) = block else {
        return crate::corelib::string::each::line_enumerator(vm, this.into(), arguments, keywords);
    };
    let format = line_format(vm, arguments, keywords)?.for_loop(vm, "each_line")?;
    while let Some(line) = next_line(vm, this, format)? {
        vm.call_block(block, &[line.into()])?;
    }
    Ok(this.into())
}

fn all_lines(vm: &mut Vm, this: StringIo, arguments: &[Value], keywords: Keywords) -> Result<RArray> {
    let (format, lines) = (line_format(vm, arguments, keywords)?.for_loop(vm, "readlines")?, vm.new_array());
    while let Some(line) = next_line(vm, this, format)? {
        lines.push(vm, line);
        vm.poll()?;
    }
    Ok(lines)
}
