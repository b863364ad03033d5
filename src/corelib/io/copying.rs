//! Copying from a file without bringing its bytes into the process.

use super::stream::Io;
use crate::eval::prelude::*;
use crate::platform::descriptor::{self, Medium};

/// Other threads and signal handlers get a turn after this many bytes.
const STRIDE: i64 = 4 << 20;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "IO": "copy_directly" => copy_directly });
}

/// Copies as much as the system will, and answers how much. The caller reads and writes the rest, and so meets any error.
fn copy_directly(
    vm: &mut Vm,
    _: Value,
    input: Io,
    output: Io,
    Nilable(length): Nilable<i64>,
    Nilable(offset): Nilable<i64>,
) -> Result<i64> {
    if input.medium.get() != Medium::File {
        return Ok(0);
    }
    let writer = output.checked_writer(vm)?;
    writer.flush(vm)?;
    let length = length.unwrap_or(i64::MAX);
    let mut copied = 0;
    while copied < length && input.buffered() == 0 {
        let (source, target) = (input.descriptor(vm)?, writer.descriptor(vm)?);
        let most = STRIDE.min(length - copied) as usize;
        let start = offset.map(|offset| offset.saturating_add(copied));
        let Some(count @ 1..) = descriptor::send_file(source, target, most, start) else { break };
        copied += count;
        vm.poll()?;
    }
    Ok(copied)
}
