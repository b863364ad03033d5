//! Opening a file in one of the everyday modes. `lib/core/io/mode.rb` reads all the others.

use libc::{O_ACCMODE, O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY};

use super::stream::{Io, attach};
use crate::corelib::encoding;
use crate::corelib::system::os;
use crate::corelib::system::path::Path;
use crate::eval::prelude::*;

const EVERYDAY_FLAGS: i64 = (O_ACCMODE | O_APPEND | O_CREAT | O_TRUNC) as i64;
const PERMISSIONS: i64 = 0o666;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "IO": "open_plainly" => open_plainly });
}

/// The flags, and whether the mode is binary.
fn everyday_mode(vm: &Vm, mode: Value) -> Option<(i32, bool)> {
    if mode.is_nil() {
        return Some((O_RDONLY, false));
    }
    if let Some(flags) = mode.as_fixnum() {
        return (flags & !EVERYDAY_FLAGS == 0).then_some((flags as i32, false));
    }
    let (access, rest) = mode.cast::<RString>()?.bytes(vm).split_first()?;
    let flags = match access {
        b'r' => O_RDONLY,
        b'w' => O_WRONLY | O_CREAT | O_TRUNC,
        b'a' => O_WRONLY | O_CREAT | O_APPEND,
        _ => return None,
    };
    match rest {
        b"" | b"b" => Some((flags, !rest.is_empty())),
        b"+" | b"b+" | b"+b" => Some((flags & !O_ACCMODE | O_RDWR, rest.len() > 1)),
        _ => None,
    }
}

/// False, having done nothing, unless the mode is an everyday one and there is no text to convert. The hidden variable
/// `opened_with` has the flags above a bit for binary, from which a `Primitive::Mode` is made if one is ever needed.
fn open_plainly(vm: &mut Vm, _: Value, file: Io, path: Path, mode: Value) -> Result<bool> {
    let Some((flags, is_binary)) = everyday_mode(vm, mode).filter(|_| encoding::default_internal(vm).is_none()) else {
        return Ok(false);
    };
    let name = path.text;
    let descriptor = os::open(vm, Value::NIL, path, Value::fixnum(flags.into()), PERMISSIONS)?;
    attach(vm, file, descriptor as i32, flags);
    file.external.set(is_binary.then_some(Encoding::BINARY));
    vm.set_variable(file, "path", name);
    vm.set_variable(file, "opened_with", Value::fixnum(i64::from(flags) << 1 | i64::from(is_binary)));
    Ok(true)
}
