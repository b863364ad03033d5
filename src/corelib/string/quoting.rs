//! A String as it would be written in a program: `inspect`, `dump` and `undump`.

use crate::corelib::encoding::{default_external, default_internal};
use crate::eval::prelude::*;
use crate::text::quote;

pub const METHODS: &[Row] = methods! { "inspect" => inspect, "dump" => dump };

pub const PRIMITIVES: Primitives = primitives! { "String": "unescape" => unescape };

/// The encoding that `inspect` answers in.
pub fn inspect_encoding(vm: &Vm) -> Encoding {
    let preferred = default_internal(vm).unwrap_or_else(|| default_external(vm));
    if preferred.is_ascii_compatible() { preferred } else { Encoding::US_ASCII }
}

fn inspect(vm: &mut Vm, this: RString) -> Result<RString> {
    vm.reserve(this.len())?;
    let target = inspect_encoding(vm);
    Ok(vm.new_string_in(&quote::inspect(vm, this.bytes(vm), this.encoding(), target)?, target))
}

fn dump(vm: &mut Vm, this: RString) -> Result<RString> {
    vm.reserve(this.len())?;
    let encoding = if this.encoding().is_ascii_compatible() { this.encoding() } else { Encoding::BINARY };
    Ok(vm.new_string_in(&quote::dump(vm, this.bytes(vm), this.encoding())?, encoding))
}

/// The text that `body` stands for. It is UTF-8 if that has a Unicode escape, and binary if not.
fn unescape(vm: &mut Vm, _: Value, body: RString) -> Result<RString> {
    vm.reserve(body.len())?;
    let (bytes, has_unicode) = quote::unescape(body.bytes(vm)).map_err(|problem| vm.runtime_error(problem))?;
    Ok(vm.new_string_in(&bytes, if has_unicode { Encoding::UTF_8 } else { Encoding::BINARY }))
}
