//! Reading bytes and characters from an IO.

use std::io::ErrorKind;

use super::stream::{CHUNK, Io};
use crate::corelib::encoding;
use crate::eval::prelude::*;
use crate::platform::descriptor;

/// The most bytes that a character has in any encoding.
const WIDEST_CHARACTER: usize = 4;

pub fn install(vm: &mut Vm) {
    vm.define_methods(
        vm.classes.io,
        methods! { "read" => read, "getbyte" => getbyte, "getc" => getc, "eof?" | "eof" => is_at_end },
    );
    vm.define_primitives(primitives! { "IO":
        "check_readable" => check_readable,
        "read_some" => read_some,
        "read_at_once" => read_at_once,
        "byte_order" => |vm: &mut Vm, _: Value, io: Io| io.byte_order.get().map(|order| encoding::encoding_object(vm, order)),
        "read_at" => read_at,
        "push_back" => push_back,
    });
}

impl Io {
    /// The encoding of what is read, before any conversion.
    #[inline]
    pub fn read_encoding(self, vm: &mut Vm) -> Result<Encoding> {
        let external = self.external.get().unwrap_or_else(|| encoding::default_external(vm));
        if self.decodes.get() && external.is_dummy() { self.in_marked_order(vm, external) } else { Ok(external) }
    }

    /// UTF-16 and UTF-32 say their byte order once, at the start. Without a mark, the conversion will complain.
    #[cold]
    fn in_marked_order(self, vm: &mut Vm, external: Encoding) -> Result<Encoding> {
        if let Some(known) = self.byte_order.get() {
            return Ok(known);
        }
        for order in ["BE", "LE"] {
            let Some(ordered) = Encoding::find(format!("{}{order}", external.name()).as_bytes()) else { break };
            let mark = ordered.encode_char(0xFEFF).unwrap_or_default();
            if self.demand(vm, mark.len())? && self.peek(|bytes| bytes.starts_with(&mark)) {
                self.consume(mark.len());
                self.byte_order.set(Some(ordered));
                return Ok(ordered);
            }
        }
        Ok(external)
    }

    /// Whether the buffer has the ASCII `character` at `offset`, once enough has been read to tell.
    pub fn has_at(self, vm: &mut Vm, offset: usize, character: u8, encoding: Encoding) -> Result<bool> {
        let encoded = encoding.encode_ascii(&[character]);
        Ok(self.demand(vm, offset + encoded.len())? && self.peek(|bytes| bytes[offset..].starts_with(&encoded)))
    }

    /// The width of the newline at `offset`, or zero if there is none.
    pub fn newline_width(self, vm: &mut Vm, offset: usize, encoding: Encoding) -> Result<usize> {
        let is_return = self.has_universal_newlines.get() && self.has_at(vm, offset, b'\r', encoding)?;
        let return_width = if is_return { encoding.unit() } else { 0 };
        let is_feed = self.has_at(vm, offset + return_width, b'\n', encoding)?;
        Ok(return_width + if is_feed { encoding.unit() } else { 0 })
    }

    /// Applies the conversions that the IO was opened with.
    #[inline]
    pub fn decode(self, vm: &mut Vm, text: RString) -> Result<RString> {
        if !self.decodes.get() {
            return Ok(text);
        }
        vm.call_primitive(primitive!("IO.decode"), &[self.into(), text.into()]).and_then(|text| vm.expect(text))
    }

    /// The width of the character that starts `offset` bytes into the buffer, reading on while it may be incomplete.
    pub fn character_width(self, vm: &mut Vm, offset: usize, encoding: Encoding) -> Result<usize> {
        loop {
            let (width, is_settled) = self.peek(|bytes| match bytes.get(offset..) {
                None | Some([]) => (0, false),
                Some(rest) => {
                    let width = encoding.char_width(rest).min(rest.len());
                    (width, rest.len() >= WIDEST_CHARACTER || encoding.is_valid(&rest[..width]))
                }
            });
            if is_settled || !self.fill(vm)? {
                return Ok(width);
            }
        }
    }

    /// Reads `count` bytes, or as many as there are.
    fn read_bytes(self, vm: &mut Vm, count: usize, encoding: Encoding) -> Result<RString> {
        self.demand_only(vm, count.min(CHUNK))?;
        let bytes = self.take(vm, count, encoding);
        if bytes.len() < count.min(CHUNK) {
            return Ok(bytes);
        }
        let expected = descriptor::status(self.descriptor(vm)?).map_or(0, |status| status.len() as usize);
        if count == usize::MAX {
            vm.reserve(expected)?;
            bytes.reserve(vm, expected.saturating_sub(bytes.len()));
        }
        while bytes.len() < count && (self.buffered() > 0 || self.fill_up_to(vm, CHUNK.min(count - bytes.len()))?) {
            if bytes.len() > expected {
                vm.reserve(bytes.len())?;
            }
            let wanted = self.buffered().min(count - bytes.len());
            self.peek(|buffered| bytes.append(vm, &buffered[..wanted]));
            self.consume(wanted);
        }
        Ok(bytes)
    }
}

fn length_from(vm: &Vm, length: i64) -> Result<usize> {
    usize::try_from(length).map_err(|_| vm.argument_error(format!("negative length {length} given")))
}

fn read(vm: &mut Vm, io: Io, length: Nilable<i64>, buffer: Nilable<RString>) -> Result<Option<RString>> {
    let length = length.0.map(|length| length_from(vm, length)).transpose()?;
    if let Some(buffer) = buffer.0 {
        vm.check_frozen(buffer)?;
    }
    io.check_readable(vm)?;
    let mut result = match length {
        Some(length) => io.read_bytes(vm, length, buffer.0.map_or(Encoding::BINARY, RString::encoding))?,
        None => {
            let encoding = io.read_encoding(vm)?;
            io.read_bytes(vm, usize::MAX, encoding).and_then(|text| io.decode(vm, text))?
        }
    };
    if let Some(buffer) = buffer.0 {
        buffer.replace(vm, result);
        result = buffer;
    }
    Ok((!result.is_empty() || length.unwrap_or(0) == 0).then_some(result))
}

fn getbyte(vm: &mut Vm, io: Io) -> Result<Option<i64>> {
    io.check_readable(vm)?;
    io.demand(vm, 1)?;
    let byte = io.peek(|bytes| bytes.first().copied());
    io.consume(1);
    Ok(byte.map(i64::from))
}

fn getc(vm: &mut Vm, io: Io) -> Result<Option<RString>> {
    io.check_readable(vm)?;
    let encoding = io.read_encoding(vm)?;
    let mut width = io.character_width(vm, 0, encoding)?;
    if width > 0 && io.has_universal_newlines.get() {
        width = width.max(io.newline_width(vm, 0, encoding)?);
    }
    (width > 0).then(|| io.decode(vm, io.take(vm, width, encoding))).transpose()
}

fn is_at_end(vm: &mut Vm, io: Io) -> Result<bool> {
    io.check_readable(vm)?;
    Ok(!io.demand(vm, 1)?)
}

/// Answers how many bytes are buffered.
fn check_readable(vm: &mut Vm, _: Value, io: Io) -> Result<usize> {
    io.check_readable(vm).map(|()| io.buffered())
}

/// What is buffered, or else what one read gives. Nil at the end of the file.
fn read_some(vm: &mut Vm, _: Value, io: Io, most: i64) -> Result<Option<RString>> {
    let most = length_from(vm, most)?;
    io.check_readable(vm)?;
    let has_some = most == 0 || io.buffered() > 0 || io.fill_up_to(vm, most.min(256 * CHUNK))?;
    Ok(has_some.then(|| io.take(vm, most, Encoding::BINARY)))
}

/// As `read_some`, but answers false sooner than wait.
fn read_at_once(vm: &mut Vm, _: Value, io: Io, most: i64) -> Result<Value> {
    let most = length_from(vm, most)?;
    io.check_readable(vm)?;
    if most > 0 && io.buffered() == 0 {
        let count = io.persist(vm, libc::POLLIN, "io_read_nonblock", |_, from| {
            match io.read_at_once(from, most.min(4 * CHUNK)) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
                result => result.map(Some),
            }
        })?;
        io.recharge(vm);
        match count {
            None => return Ok(Value::FALSE),
            Some(0) => return Ok(Value::NIL),
            Some(_) => {}
        }
    }
    Ok(io.take(vm, most, Encoding::BINARY).into())
}

fn read_at(vm: &mut Vm, _: Value, io: Io, most: i64, offset: i64) -> Result<Option<RString>> {
    let (most, mut bytes) = (length_from(vm, most)?, Vec::new());
    io.check_readable(vm)?;
    vm.reserve(most)?;
    io.persist(vm, libc::POLLIN, "rb_io_pread", |_, from| descriptor::read(from, &mut bytes, most, Some(offset)))?;
    Ok((!bytes.is_empty()).then(|| vm.new_string_in(&bytes, Encoding::BINARY)))
}

fn push_back(vm: &mut Vm, _: Value, io: Io, bytes: RString) -> Result<()> {
    io.check_readable(vm).map(|()| io.push_back(bytes.bytes(vm)))
}
