//! Reading lines from an IO.

use std::ops::Range;

use super::globals::{Shared, set_last_line};
use super::stream::Io;
use crate::corelib::encoding;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_methods(
        vm.classes.io,
        methods! {
            "gets" => gets,
            "readline" => readline,
            "each_line" | "each" => each_line,
            "readlines" | "to_a" => readlines,
            "lineno" => lineno,
            "lineno=" => set_lineno,
        },
    );
    vm.define_primitives(primitives! { "IO":
        "read_line" => read_line,
    });
}

/// Where lines end, as the arguments of `gets` say.
#[derive(Clone, Copy)]
pub struct LineFormat {
    /// None reads everything.
    pub separator: Option<RString>,
    /// Whether runs of newlines before and after a line are skipped.
    pub is_paragraph: bool,
    pub limit: usize,
    pub chomp: bool,
}

impl LineFormat {
    #[inline]
    pub fn new(vm: &mut Vm, shared: Gc<Shared>, arguments: &[Value], keywords: Keywords) -> Result<LineFormat> {
        let default = shared.input_separator.stored().cast();
        let (separator, limit) = match *arguments {
            [] => (default, Value::NIL),
            [Value::NIL] => (None, Value::NIL),
            [only] => {
                vm.try_convert::<RString>(only, "to_str")?.map_or((default, only), |text| (Some(text), Value::NIL))
            }
            [separator, limit] => (separator.non_nil().map(|text| vm.to_string(text)).transpose()?, limit),
            _ => return Err(vm.arity_error(arguments.len(), 0, Some(2))),
        };
        let limit = limit.non_nil().map(|limit| vm.to_i64(limit)).transpose()?;
        let is_paragraph = separator.is_some_and(RString::is_empty);
        Ok(LineFormat {
            separator: if is_paragraph { Some(vm.new_string("\n\n")) } else { separator },
            is_paragraph,
            limit: limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX),
            chomp: keywords.0.is_some() && keywords.get(vm, "chomp").is_some_and(Value::is_truthy),
        })
    }

    /// A loop over empty lines would never end.
    pub fn for_loop(self, vm: &Vm, method: &str) -> Result<LineFormat> {
        if self.limit == 0 { Err(vm.argument_error(format!("invalid limit: 0 for {method}"))) } else { Ok(self) }
    }
}

impl Io {
    /// The next line. One that the limit cuts short is not counted.
    pub fn read_line(self, vm: &mut Vm, format: LineFormat) -> Result<Option<RString>> {
        self.check_readable(vm)?;
        let encoding = self.read_encoding(vm)?;
        if format.limit == 0 {
            return self.decode(vm, vm.new_string_in(b"", encoding)).map(Some);
        }
        if format.is_paragraph {
            self.skip_newlines(vm, encoding)?;
        }
        let separator = format.separator.map(|separator| self.in_own_encoding(vm, separator, encoding)).transpose()?;
        let found = match separator {
            Some(separator) if self.has_universal_newlines.get() => {
                self.find_universally(vm, separator, format.limit, encoding)?
            }
            _ => self.find(vm, separator, format.limit, encoding)?,
        };
        let end = match &found {
            Some(found) => found.end,
            None if self.buffered() == 0 => return Ok(None),
            None => self.character_boundary(vm, format.limit, encoding)?,
        };
        let dropped = match &found {
            Some(found) if format.chomp => found.len() + self.return_width(found, encoding),
            _ => 0,
        };
        let line = self.take(vm, end.saturating_sub(dropped), encoding);
        self.consume(dropped);
        if format.is_paragraph {
            self.skip_newlines(vm, encoding)?;
        }
        if found.is_some() || end < format.limit {
            self.line_number.update(|number| number + 1);
        }
        self.decode(vm, line).map(Some)
    }

    #[inline]
    fn in_own_encoding(self, vm: &mut Vm, separator: RString, encoding: Encoding) -> Result<RString> {
        if separator.encoding() == encoding || (encoding.is_ascii_compatible() && separator.is_ascii(vm)) {
            return Ok(separator);
        }
        let arguments = [self.into(), separator.into(), encoding::encoding_object(vm, encoding)];
        vm.call_primitive(primitive!("IO.encode_separator"), &arguments).and_then(|separator| vm.expect(separator))
    }

    /// The width of the CR that `chomp` drops along with a separator that is an LF, if there is one.
    #[inline]
    fn return_width(self, separator: &Range<usize>, encoding: Encoding) -> usize {
        let is_pair = separator.len() == encoding.unit()
            && self.peek(|bytes| match encoding.unit() {
                1 => bytes[..separator.end].ends_with(b"\r\n"),
                _ => self.decodes.get() && bytes[..separator.end].ends_with(&encoding.encode_ascii(b"\r\n")),
            });
        if is_pair { encoding.unit() } else { 0 }
    }

    fn skip_newlines(self, vm: &mut Vm, encoding: Encoding) -> Result<()> {
        while let width @ 1.. = self.newline_width(vm, 0, encoding)? {
            self.consume(width);
        }
        Ok(())
    }

    /// Reads until the buffer holds the separator, `limit` bytes or all that is left. Answers where the separator is.
    #[inline]
    fn find(
        self,
        vm: &mut Vm,
        separator: Option<RString>,
        limit: usize,
        encoding: Encoding,
    ) -> Result<Option<Range<usize>>> {
        let mut searched = 0;
        loop {
            let found = self.peek(|bytes| {
                let (bytes, separator) = (&bytes[..limit.min(bytes.len())], separator?.bytes(vm));
                let start = std::mem::replace(&mut searched, bytes.len()).min(bytes.len());
                let ends = memchr::memchr_iter(*separator.last()?, &bytes[start..]).map(|at| start + at + 1);
                let mut matches = ends.filter(|&end| matches!(separator, [_]) || bytes[..end].ends_with(separator));
                let is_whole = |start: usize| {
                    encoding.is_utf8()
                        || (start.is_multiple_of(encoding.unit()) && encoding.char_start(bytes, start) == start)
                };
                matches.find(|end| is_whole(end - separator.len())).map(|end| end - separator.len()..end)
            });
            if found.is_some() || self.buffered() >= limit || !self.fill(vm)? {
                return Ok(found);
            }
        }
    }

    /// As `find`, where any newline stands for an LF of the separator's.
    #[cold]
    fn find_universally(
        self,
        vm: &mut Vm,
        separator: RString,
        limit: usize,
        encoding: Encoding,
    ) -> Result<Option<Range<usize>>> {
        let separator = separator.bytes(vm).to_vec();
        let mut start = 0;
        while start < limit
            && let width @ 1.. = self.character_width(vm, start, encoding)?
        {
            if let Some(end) = self.end_of_match(vm, start, &separator, encoding)? {
                return Ok(Some(start..end));
            }
            start += width.max(self.newline_width(vm, start, encoding)?);
        }
        Ok(None)
    }

    fn end_of_match(self, vm: &mut Vm, mut at: usize, separator: &[u8], encoding: Encoding) -> Result<Option<usize>> {
        for character in encoding.chars(separator) {
            let width = match self.newline_width(vm, at, encoding)? {
                0 if self.demand(vm, at + character.len())?
                    && self.peek(|bytes| bytes[at..].starts_with(character)) =>
                {
                    character.len()
                }
                width @ 1.. if encoding.first_char(character).is_some_and(|(code, _)| code == u32::from(b'\n')) => {
                    width
                }
                _ => return Ok(None),
            };
            at += width;
        }
        Ok(Some(at))
    }

    /// The end of the character that holds the `limit`th byte, or of the buffer.
    fn character_boundary(self, vm: &mut Vm, limit: usize, encoding: Encoding) -> Result<usize> {
        if self.buffered() < limit {
            return Ok(self.buffered());
        }
        let mut end = 0;
        while end < limit {
            end += self.character_width(vm, end, encoding)?.max(1);
        }
        Ok(end)
    }

    /// As `read_line`, setting `$.`.
    #[inline]
    fn next_line(self, vm: &mut Vm, shared: Gc<Shared>, format: LineFormat) -> Result<Option<RString>> {
        let before = self.line_number.get();
        let line = self.read_line(vm, format)?;
        if self.line_number.get() != before {
            shared.last_line_number.set(self.line_number.get());
        }
        Ok(line)
    }
}

fn gets(vm: &mut Vm, io: Io, arguments: &[Value], keywords: Keywords) -> Result<Option<RString>> {
    let shared = Shared::of(vm);
    let line = LineFormat::new(vm, shared, arguments, keywords).and_then(|format| io.next_line(vm, shared, format))?;
    set_last_line(vm, line.into());
    Ok(line)
}

/// As `gets`, leaving `$_` and `$.` alone.
fn read_line(vm: &mut Vm, _: Value, io: Io, arguments: &[Value], keywords: Keywords) -> Result<Option<RString>> {
    LineFormat::new(vm, Shared::of(vm), arguments, keywords).and_then(|format| io.read_line(vm, format))
}

fn readline(vm: &mut Vm, io: Io, arguments: &[Value], keywords: Keywords) -> Result<RString> {
    keywords.only(vm, ["chomp"])?;
    gets(vm, io, arguments, keywords)?.ok_or_else(|| vm.error(vm.classes.eof_error, "end of file reached"))
}

fn each_line(vm: &mut Vm, io: Io, arguments: &[Value], call: Call) -> Result<Value> {
    let Some(block) = call.block() else { return vm.enumerator(arguments, None) };
    let (arguments, keywords) = match arguments.split_last() {
        Some((last, rest)) if call.has_keywords() => (rest, Keywords(last.cast())),
        _ => (arguments, Keywords(None)),
    };
    let shared = Shared::of(vm);
    let format = LineFormat::new(vm, shared, arguments, keywords)?.for_loop(vm, "each_line")?;
    while let Some(line) = io.next_line(vm, shared, format)? {
        vm.call_block(block, &[line.into()])?;
    }
    Ok(io.into())
}

fn readlines(vm: &mut Vm, io: Io, arguments: &[Value], keywords: Keywords) -> Result<RArray> {
    let (shared, lines) = (Shared::of(vm), vm.new_array());
    let format = LineFormat::new(vm, shared, arguments, keywords)?.for_loop(vm, "readlines")?;
    while let Some(line) = io.next_line(vm, shared, format)? {
        lines.push(vm, line);
    }
    Ok(lines)
}

fn lineno(vm: &mut Vm, io: Io) -> Result<i64> {
    io.check_readable(vm).map(|()| io.line_number.get())
}

fn set_lineno(vm: &mut Vm, io: Io, number: Value) -> Result<Value> {
    io.check_readable(vm)?;
    io.line_number.set(crate::corelib::system::os::to_int(vm, number)?.into());
    Ok(number)
}
