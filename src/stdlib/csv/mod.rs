//! The native part of the csv library, which splits text into fields and joins them. The rest is in `lib/std/csv.rb`.

mod dialect;
mod reader;
mod scanner;
mod writer;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(reader::PRIMITIVES);
    vm.define_primitives(writer::PRIMITIVES);
    vm.define_primitives(primitives! { "CSV": "pair_up" => pair_up });
    Ok(())
}

/// A Hash from each header to the first field that has it.
fn pair_up(vm: &mut Vm, _: Value, headers: RArray, fields: RArray) -> Result<RHash> {
    let hash = vm.new_hash_with_capacity(headers.len());
    for (header, field) in headers.iter().zip(fields.iter()) {
        if vm.hash_get(hash, header)?.is_none() {
            vm.hash_set(hash, header, field)?;
        }
    }
    Ok(hash)
}
