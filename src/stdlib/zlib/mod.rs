//! Compression and checksums, behind `require "zlib"`.

mod codec;
mod queue;

use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::crc32::{crc32, crc32_combine};

use crate::corelib::io::printing::PRINTING_METHODS;
use crate::eval::prelude::*;
use crate::platform::zlib;

pub fn install(vm: &mut Vm) -> Result<()> {
    let module = vm.define_module(vm.classes.object, "Zlib");
    let gzip_file = vm.define_class(module, "GzipFile", vm.classes.object);
    vm.define_methods(vm.define_class(module, "GzipWriter", gzip_file), PRINTING_METHODS);
    codec::install(vm);
    vm.define_primitives(primitives! { "Zlib":
        "version" => |_: &mut Vm, _: Value| zlib::version(),
        "crc32" => |vm: &mut Vm, _: Value, sum: i64, data: RString| i64::from(crc32(sum as u32, data.bytes(vm))),
        "adler32" => |vm: &mut Vm, _: Value, sum: i64, data: RString| i64::from(adler32(sum as u32, data.bytes(vm))),
        "crc32_combine" => |vm: &mut Vm, _: Value, a: i64, b: i64, size: i64| combine(vm, crc32_combine, a, b, size),
        "adler32_combine" => |vm: &mut Vm, _: Value, a: i64, b: i64, size: i64| combine(vm, adler32_combine, a, b, size),
    });
    Ok(())
}

/// The checksum of two runs of bytes together, from those of each and the size of the second.
fn combine(vm: &Vm, function: fn(u32, u32, u64) -> u32, first: i64, second: i64, size: i64) -> Result<i64> {
    let size = u64::try_from(size).map_err(|_| vm.argument_error(format!("negative length {size} given")))?;
    Ok(function(first as u32, second as u32, size).into())
}
