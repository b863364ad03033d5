//! Array, Hash, Range, Struct and their kin.
//!
//! Enumerable and the rarer methods are Ruby, in `lib/core/`. Any call into Ruby may change the collection
//! being walked, so loops here go by position and read the length again at each step.

mod array;
mod enumerable;
mod enumerator;
mod hash;
mod items;
mod range;
mod set;
mod sort;
mod structural;
mod structure;
mod sum;

use super::Extension;
use super::strings::{default_external, default_internal};
use crate::eval::prelude::*;
use crate::text::quote;

pub(super) const EXTENSIONS: &[(&str, Extension)] = &[];

pub(super) fn install(vm: &mut Vm) {
    array::install(vm);
    hash::install(vm);
    range::install(vm);
    structure::install(vm);
    set::install(vm);
    enumerable::install(vm);
    enumerator::install(vm);
    sum::install(vm);
}

/// The block, or else returns an Enumerator from the running method. It is as long as the receiver,
/// unless the Primitive for its size is given.
macro_rules! block_or_enumerator {
    ($vm:ident, $block:ident) => {
        $crate::builtins::collections::block_or_enumerator!($vm, $block, Some("receiver_size"))
    };
    ($vm:ident, $block:ident, $size:expr) => {
        match $block {
            Some(block) => block,
            None => return $vm.enumerator(&[], $size),
        }
    };
}
use block_or_enumerator;

/// Whether the block answers something true for `arguments`.
#[inline(always)]
fn accepts(vm: &mut Vm, block: Block, arguments: &[Value]) -> Result<bool> {
    Ok(vm.call_block(block, arguments)?.is_truthy())
}

/// Warns when an argument makes the block pointless.
fn warn_of_unused(vm: &mut Vm, block: Option<Block>) -> Result<()> {
    if block.is_some() { vm.warn("given block not used") } else { Ok(()) }
}

/// What `fetch` answers when nothing is found, unless it should raise.
fn fetch_fallback(vm: &mut Vm, key: Value, default: Option<Value>, block: Option<Block>) -> Result<Option<Value>> {
    block.map_or(Ok(default), |block| vm.call_block(block, &[key]).map(Some))
}

fn warn_of_superseded(vm: &mut Vm, default: Option<Value>, block: Option<Block>) -> Result<()> {
    if default.is_some() && block.is_some() { vm.warn("block supersedes default value argument") } else { Ok(()) }
}

/// The rest of a `dig`, after the first step has found `value`.
fn dig_into(vm: &mut Vm, value: Value, keys: &[Value]) -> Result<Value> {
    if keys.is_empty() || value.is_nil() {
        return Ok(value);
    }
    vm.call_if_responds(value, "dig", keys)?
        .ok_or_else(|| vm.type_error(format!("{} does not have #dig method", vm.class_name_of(value))))
}

/// The start of what `inspect` answers, in the encoding that the program's output is in.
fn start_inspection(vm: &Vm, opening: &[u8]) -> RString {
    let encoding = default_internal(vm).unwrap_or_else(|| default_external(vm));
    vm.new_string_in(opening, if encoding.is_ascii_compatible() { encoding } else { Encoding::US_ASCII })
}

/// Adds `value.inspect` to `text`, with escapes for the characters of any other encoding.
fn append_inspected(vm: &mut Vm, text: RString, value: Value) -> Result<()> {
    let shown = vm.inspect(value)?;
    let encoding = shown.encoding();
    if encoding == text.encoding() || (encoding.is_ascii_compatible() && shown.is_ascii(vm)) {
        text.append_string(vm, shown);
        return Ok(());
    }
    let mut escaped = Vec::new();
    for char in encoding.chars(shown.bytes(vm)) {
        match (encoding.first_char(char), &quote::inspect(char, encoding, Encoding::US_ASCII)[..]) {
            (Some((code @ ..0x80, _)), _) => escaped.push(code as u8),
            (_, quoted) => escaped.extend_from_slice(&quoted[1..quoted.len() - 1]),
        }
    }
    text.append(vm, &escaped);
    Ok(())
}
