//! Writing to an IO.

use std::io::ErrorKind;

use super::stream::{CHUNK, Io};
use crate::eval::prelude::*;
use crate::platform::descriptor;

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.io, methods! { "write" => write, "flush" => flush });
    vm.define_primitives(primitives! { "IO": "write_some" => write_some, "write_bytes" => write_bytes });
}

impl Io {
    /// The IO itself, unless it is a two-way pipe.
    #[inline]
    pub fn writer(self, vm: &Vm) -> Io {
        if self.writable.get() { self } else { vm.variable(self, "writer").and_then(Value::cast).unwrap_or(self) }
    }

    #[inline]
    pub(super) fn checked_writer(self, vm: &mut Vm) -> Result<Io> {
        let writer = self.writer(vm);
        if !writer.writable.get() {
            self.descriptor(vm)?;
            return Err(vm.io_error("not opened for writing"));
        }
        writer.unread();
        Ok(writer)
    }

    #[inline]
    fn encode(self, vm: &mut Vm, text: RString) -> Result<RString> {
        let differs = |target: Encoding| {
            target != text.encoding()
                && target != Encoding::BINARY
                && !(target.is_ascii_compatible() && text.is_ascii(vm))
        };
        if !self.encodes.get() && !self.external.get().is_some_and(differs) {
            return Ok(text);
        }
        vm.call_primitive(primitive!("IO.encode"), &[self.into(), text.into()]).and_then(|text| vm.expect(text))
    }

    /// Writes each value's `to_s`, together if they are short, and answers the number of bytes.
    pub fn write(self, vm: &mut Vm, values: &[Value]) -> Result<usize> {
        let mut total = 0;
        for &value in values {
            let text = vm.stringify(value)?;
            if !text.is_empty() {
                let text = self.encode(vm, text)?;
                total += text.len();
                self.checked_writer(vm)?.enqueue(vm, text)?;
            }
        }
        let writer = self.writer(vm);
        if writer.sync.get() || writer.interactive.get() {
            writer.flush(vm)?;
        }
        Ok(total)
    }

    #[inline]
    fn enqueue(self, vm: &mut Vm, text: RString) -> Result<()> {
        if text.len() >= CHUNK || (self.sync.get() && self.is_being_written(vm)) {
            // Other threads may change the String while this one waits.
            return self.write_directly(vm, text.duplicate(vm));
        }
        self.output.borrow_mut().extend_from_slice(text.bytes(vm));
        if self.output.borrow().len() < CHUNK {
            return Ok(());
        }
        self.recharge(vm);
        self.flush(vm)
    }
}

fn write(vm: &mut Vm, io: Io, values: &[Value]) -> Result<usize> {
    io.write(vm, values)
}

/// Writes at once, and without conversion.
fn write_bytes(vm: &mut Vm, _: Value, io: Io, bytes: RString) -> Result<()> {
    let writer = io.checked_writer(vm)?;
    writer.enqueue(vm, bytes)?;
    writer.flush(vm)
}

fn flush(vm: &mut Vm, io: Io) -> Result<Io> {
    io.descriptor(vm)?;
    io.writer(vm).flush(vm)?;
    io.unread();
    Ok(io)
}

/// One unbuffered write, at `offset` if that is given. Nil if it would have to wait and may not.
fn write_some(
    vm: &mut Vm,
    _: Value,
    io: Io,
    text: RString,
    may_wait: bool,
    offset: Nilable<i64>,
) -> Result<Option<usize>> {
    let io = io.checked_writer(vm)?;
    if may_wait && offset.0.is_none() && !io.output.borrow().is_empty() {
        vm.warn("syswrite for buffered IO")?;
    }
    io.flush(vm)?;
    io.persist(vm, libc::POLLOUT, "rb_io_syswrite", |vm, target| {
        let bytes = text.bytes(vm);
        match offset
            .0
            .map_or_else(|| io.write_at_once(target, bytes), |offset| descriptor::write(target, bytes, Some(offset)))
        {
            Err(error) if error.kind() == ErrorKind::WouldBlock && !may_wait => Ok(None),
            result => result.map(Some),
        }
    })
}
