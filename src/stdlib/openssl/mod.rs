//! The cryptography behind `require "openssl"`. All of it is RustCrypto's and rustls's, and this only connects them.

mod ciphers;
mod hashes;
mod stepwise;
#[cfg(feature = "tls")]
mod tls;

use subtle::ConstantTimeEq;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    hashes::install(vm);
    ciphers::install(vm);
    #[cfg(feature = "tls")]
    tls::install(vm);
    vm.define_primitives(primitives! { "OpenSSL":
        "tls?" => |_: &mut Vm, _: Value| cfg!(feature = "tls"),
        "same_bytes?" => are_same_bytes,
    });
    Ok(())
}

fn binary(vm: &Vm, bytes: &[u8]) -> Value {
    vm.new_string_in(bytes, Encoding::BINARY).into()
}

/// The time that this takes depends only on the lengths.
fn are_same_bytes(vm: &mut Vm, _: Value, one: RString, other: RString) -> bool {
    one.bytes(vm).ct_eq(other.bytes(vm)).into()
}
