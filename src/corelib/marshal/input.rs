//! The bytes that `Marshal.load` reads. No length in them is believed before the bytes have arrived.

use crate::eval::prelude::*;

/// The most that is asked of an IO at once.
const CHUNK: usize = 1 << 16;

pub(super) enum Input {
    /// A private copy, and the position in it.
    Text(RString, usize),
    /// Nothing is read ahead, since whatever follows the value is not Marshal's.
    Stream(Value),
}

fn too_short(vm: &Vm) -> Unwind {
    vm.argument_error("marshal data too short")
}

impl Input {
    pub fn open(vm: &mut Vm, source: Value) -> Result<Input> {
        if let Some(text) = vm.try_convert::<RString>(source, "to_str")? {
            let copy = text.duplicate(vm);
            copy.set_encoding(Encoding::BINARY);
            return Ok(Input::Text(copy, 0));
        }
        if !vm.responds_to(source, "getbyte", false)? || !vm.responds_to(source, "read", false)? {
            return Err(vm.type_error("instance of IO needed"));
        }
        vm.call_if_responds(source, "binmode", &[])?;
        Ok(Input::Stream(source))
    }

    #[inline]
    pub fn byte(&mut self, vm: &mut Vm) -> Result<u8> {
        match self {
            Input::Text(text, position) => {
                *position += 1;
                text.bytes(vm).get(*position - 1).copied().ok_or_else(|| too_short(vm))
            }
            Input::Stream(stream) => match vm.call(*stream, "getbyte", &[])?.non_nil() {
                Some(byte) => Ok(vm.to_i64(byte)? as u8),
                None => Err(vm.error(vm.classes.eof_error, "end of file reached")),
            },
        }
    }

    #[inline]
    pub fn number(&mut self, vm: &mut Vm) -> Result<i64> {
        match i64::from(self.byte(vm)? as i8) {
            small @ 5.. => Ok(small - 5),
            small @ ..=-5 => Ok(small + 5),
            width => {
                let mut bytes = [if width < 0 { 0xff } else { 0 }; 8];
                for byte in &mut bytes[..width.unsigned_abs() as usize] {
                    *byte = self.byte(vm)?;
                }
                Ok(i64::from_le_bytes(bytes))
            }
        }
    }

    #[inline]
    pub fn count(&mut self, vm: &mut Vm) -> Result<usize> {
        usize::try_from(self.number(vm)?).map_err(|_| vm.argument_error("negative string size (or size too big)"))
    }

    /// A count, and that many bytes.
    #[inline]
    pub fn string(&mut self, vm: &mut Vm) -> Result<RString> {
        self.count(vm).and_then(|count| self.bytes(vm, count))
    }

    pub fn bytes(&mut self, vm: &mut Vm, count: usize) -> Result<RString> {
        match self {
            Input::Text(text, position) if *position + count <= text.len() => {
                *position += count;
                Ok(text.substring(vm, *position - count..*position))
            }
            Input::Text(..) => Err(too_short(vm)),
            Input::Stream(stream) => {
                let bytes = vm.new_string_in(b"", Encoding::BINARY);
                while let wanted @ 1.. = CHUNK.min(count - bytes.len()) {
                    let chunk = vm.call(*stream, "read", &[Value::fixnum(wanted as i64)])?;
                    let chunk =
                        chunk.cast::<RString>().filter(|chunk| chunk.len() == wanted).ok_or_else(|| too_short(vm))?;
                    bytes.append_string(vm, chunk);
                }
                Ok(bytes)
            }
        }
    }
}
