//! Putting the text of an `inspect` together, in the encoding of the program's output.

use super::{default_external, default_internal};
use crate::eval::prelude::*;
use crate::text::quote;

/// The start of what `inspect` answers, in the encoding that the program's output is in.
pub fn start_inspection(vm: &Vm, opening: &[u8]) -> RString {
    let encoding = default_internal(vm).unwrap_or_else(|| default_external(vm));
    vm.new_string_in(opening, if encoding.is_ascii_compatible() { encoding } else { Encoding::US_ASCII })
}

/// Adds `value.inspect` to `text`, with escapes for the characters of any other encoding.
pub fn append_inspected(vm: &mut Vm, text: RString, value: Value) -> Result<()> {
    let shown = vm.inspect(value)?;
    let encoding = shown.encoding();
    if encoding == text.encoding() || (encoding.is_ascii_compatible() && shown.is_ascii(vm)) {
        text.append_string(vm, shown);
        return Ok(());
    }
    let mut escaped = Vec::new();
    for char in encoding.chars(shown.bytes(vm)) {
        match (encoding.first_char(char), &quote::inspect(vm, char, encoding, Encoding::US_ASCII)?[..]) {
            (Some((code @ ..0x80, _)), _) => escaped.push(code as u8),
            (_, quoted) => escaped.extend_from_slice(&quoted[1..quoted.len() - 1]),
        }
    }
    text.append(vm, &escaped);
    Ok(())
}
