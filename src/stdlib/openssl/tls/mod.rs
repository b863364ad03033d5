//! TLS, on rustls.
//!
//! A handshake here proves only that the peer holds the key of the certificate that it shows. Whether that certificate
//! is trusted, and is for the right host, `SSLSocket` decides as soon as it arrives and before anything more is sent,
//! since a program's `verify_callback` has a say. It uses `trust` for that.

mod certificates;
mod config;
mod connection;
mod possession;
mod trust;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    certificates::install(vm);
    trust::install(vm);
    config::install(vm);
    connection::install(vm);
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but needs no CMake and builds quickly")]
fn all_algorithms() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// The bytes of each String in an Array.
fn byte_strings(vm: &mut Vm, list: Value) -> Result<Vec<Vec<u8>>> {
    let list = vm.to_array(list)?;
    (0..list.len()).map(|index| Ok(vm.to_string(list.at(index))?.bytes(vm).to_vec())).collect()
}

fn to_certificates(vm: &mut Vm, list: Value) -> Result<Vec<CertificateDer<'static>>> {
    Ok(byte_strings(vm, list)?.into_iter().map(CertificateDer::from).collect())
}

fn binaries<T: AsRef<[u8]>>(vm: &Vm, items: impl IntoIterator<Item = T>) -> RArray {
    vm.collect_array(items.into_iter().map(|item| super::binary(vm, item.as_ref())))
}

fn ssl_error(vm: &mut Vm, message: impl ToString) -> Unwind {
    vm.error_at("OpenSSL::SSL::SSLError", message.to_string())
}
