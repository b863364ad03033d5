//! What Array, Hash, Range and Struct share.
//!
//! Any call into Ruby may change the collection
//! being walked, so loops here go by position and read the length again at each step.

use crate::eval::prelude::*;

/// The block, or else returns an Enumerator from the running method. It is as long as the receiver,
/// unless the Primitive for its size is given.
macro_rules! block_or_enumerator {
    ($vm:ident, $block:ident) => {
        $crate::corelib::support::collections::block_or_enumerator!(
            $vm,
            $block,
            Some($crate::eval::primitive!("Enumerable.receiver_size"))
        )
    };
    ($vm:ident, $block:ident, $size:expr) => {
        match $block {
            Some(block) => block,
            None => return $vm.enumerator(&[], $size),
        }
    };
}
pub(crate) use block_or_enumerator;

/// Whether the block answers something true for `arguments`.
#[inline(always)]
pub fn accepts(vm: &mut Vm, block: Block, arguments: &[Value]) -> Result<bool> {
    Ok(vm.call_block(block, arguments)?.is_truthy())
}

/// Warns when an argument makes the block pointless.
pub fn warn_of_unused(vm: &mut Vm, block: Option<Block>) -> Result<()> {
    if block.is_some() { vm.warn("given block not used") } else { Ok(()) }
}

/// What `fetch` answers when nothing is found, unless it should raise.
pub fn fetch_fallback(vm: &mut Vm, key: Value, default: Option<Value>, block: Option<Block>) -> Result<Option<Value>> {
    block.map_or(Ok(default), |block| vm.call_block(block, &[key]).map(Some))
}

pub fn warn_of_superseded(vm: &mut Vm, default: Option<Value>, block: Option<Block>) -> Result<()> {
    if default.is_some() && block.is_some() { vm.warn("block supersedes default value argument") } else { Ok(()) }
}

/// The rest of a `dig`, after the first step has found `value`.
pub fn dig_into(vm: &mut Vm, value: Value, keys: &[Value]) -> Result<Value> {
    if keys.is_empty() || value.is_nil() {
        return Ok(value);
    }
    vm.call_if_responds(value, "dig", keys)?
        .ok_or_else(|| vm.type_error(format!("{} does not have #dig method", vm.class_name_of(value))))
}

/// Stores a `[key, value]` that the block of a `to_h` gave, or that it found.
#[inline]
pub fn store_pair(vm: &mut Vm, hash: RHash, element: Value) -> Result<()> {
    let pair = vm
        .try_convert::<RArray>(element, "to_ary")?
        .ok_or_else(|| vm.type_error(format!("wrong element type {} (expected array)", vm.class_name_of(element))))?;
    if pair.len() != 2 {
        return Err(vm.argument_error(format!("element has wrong array length (expected 2, was {})", pair.len())));
    }
    vm.hash_set(hash, pair.at(0), pair.at(1))
}

/// Whether `inspect` shows a key's or a member's name as it is. `stem` is the name without any ending that may follow a word.
pub fn is_bare_label(vm: &mut Vm, name: Sym, stem: impl FnOnce(&[u8]) -> &[u8]) -> Result<bool> {
    let stem = stem(vm.name_of(name));
    // A character of Shift_JIS may end in a byte that is punctuation by itself.
    let is_word = stem.first().is_some_and(|first| !first.is_ascii_digit())
        && vm
            .symbol_encoding(name)
            .chars(stem)
            .map(|char| char[0])
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii());
    let is_ascii = stem.is_ascii() && vm.symbol_encoding(name).is_ascii_compatible();
    // Symbol#inspect knows which other characters can be shown bare.
    Ok(is_word && (is_ascii || !vm.inspect(name.into())?.bytes(vm).starts_with(b":\"")))
}

/// A length past this is a mistake in the program, rather than a lack of memory.
pub const ABSURD_SIZE: usize = i64::MAX as usize / size_of::<Value>();

/// A buffer counts its elements in 32 bits, and needs room to grow at both ends.
const LARGEST_SIZE: usize = 1 << 31;

/// Raises unless an Array of `len` elements can be made.
#[inline]
pub fn check_size(vm: &mut Vm, len: usize) -> Result<()> {
    match len {
        ..LARGEST_SIZE => vm.reserve(len * size_of::<Value>()),
        LARGEST_SIZE..=ABSURD_SIZE => Err(vm.memory_error()),
        _ => Err(vm.argument_error("array size too big")),
    }
}
