//! Reading certificates and keys from DER.

use std::sync::Arc;

use rustls::pki_types::PrivateKeyDer;
use rustls::sign::SigningKey;
use x509_cert::certificate::{CertificateInner, Raw};
use x509_cert::der::{Decode, Encode, Tagged};
use x509_cert::ext::pkix::SubjectAltName;
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::name::Name;
use x509_cert::spki::SubjectPublicKeyInfoRef;

use crate::eval::prelude::*;
use crate::stdlib::openssl::binary;

/// Certificates in use break some rules of RFC 5280, such as the limit on a serial number, so those aren't checked.
pub type Certificate = CertificateInner<Raw>;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "TLS":
        "certificate_fields" => certificate_fields,
        "public_half" => public_half,
        "key_algorithm" => key_algorithm,
    });
}

pub fn parse(der: &[u8]) -> Option<Certificate> {
    Certificate::from_der(der).ok()
}

pub fn public_key_of(certificate: &Certificate) -> Option<Vec<u8>> {
    certificate.tbs_certificate().subject_public_key_info().to_der().ok()
}

/// The first and the last second at which it is valid.
pub fn validity_of(certificate: &Certificate) -> [u64; 2] {
    let validity = certificate.tbs_certificate().validity();
    [validity.not_before, validity.not_after].map(|time| time.to_unix_duration().as_secs())
}

/// From PKCS #1, PKCS #8 or SEC 1.
pub fn private_key(der: &[u8]) -> Option<Arc<dyn SigningKey>> {
    rustls::crypto::ring::sign::any_supported_type(&PrivateKeyDer::try_from(der).ok()?).ok()
}

/// Rows of an OID, a value and the value's ASN.1 tag.
fn name_entries(vm: &Vm, name: &Name) -> Value {
    let entries = name.iter().map(|entry| {
        let tag = Value::fixnum(entry.value.tag().number().value().into());
        vm.new_array_from(&[vm.new_string(entry.oid.to_string()).into(), binary(vm, entry.value.value()), tag])
    });
    vm.collect_array(entries).into()
}

/// Rows of a kind and a name. An address is in bytes.
fn alternative_names(vm: &Vm, names: &SubjectAltName) -> RArray {
    vm.collect_array(names.0.iter().filter_map(|name| {
        let (kind, bytes) = match name {
            GeneralName::DnsName(name) => ("DNS", name.as_bytes()),
            GeneralName::IpAddress(address) => ("IP Address", address.as_bytes()),
            GeneralName::Rfc822Name(address) => ("email", address.as_bytes()),
            GeneralName::UniformResourceIdentifier(uri) => ("URI", uri.as_bytes()),
            _ => return None,
        };
        Some(vm.new_array_from(&[vm.new_string(kind).into(), binary(vm, bytes)]))
    }))
}

/// In the order of `Certificate::Fields`. Nil if this is no certificate.
fn certificate_fields(vm: &mut Vm, _: Value, der: RString) -> Option<RArray> {
    let certificate = parse(der.bytes(vm))?;
    let signed = certificate.tbs_certificate();
    let [not_before, not_after] = validity_of(&certificate).map(|seconds| vm.integer(seconds as i64));
    let names = signed.get_extension::<SubjectAltName>().ok()?.map(|(_, names)| alternative_names(vm, &names));
    let extensions = signed.extensions().into_iter().flatten().map(|extension| {
        let oid = vm.new_string(extension.extn_id.to_string()).into();
        vm.new_array_from(&[oid, binary(vm, extension.extn_value.as_bytes()), extension.critical.into()])
    });
    Some(vm.new_array_from(&[
        Value::fixnum(signed.version() as i64),
        binary(vm, signed.serial_number().as_bytes()),
        name_entries(vm, signed.subject()),
        name_entries(vm, signed.issuer()),
        not_before,
        not_after,
        vm.new_string(certificate.signature_algorithm().oid.to_string()).into(),
        binary(vm, &public_key_of(&certificate)?),
        vm.collect_array(extensions).into(),
        names.unwrap_or_else(|| vm.new_array()).into(),
    ]))
}

/// Nil if this is no private key that TLS can use.
fn public_half(vm: &mut Vm, _: Value, der: RString) -> Option<Value> {
    let key = private_key(der.bytes(vm))?;
    key.public_key().map(|public| binary(vm, &public))
}

/// The OID of a public key's algorithm. Nil if this is no public key.
fn key_algorithm(vm: &mut Vm, _: Value, der: RString) -> Option<String> {
    SubjectPublicKeyInfoRef::from_der(der.bytes(vm)).ok().map(|key| key.algorithm.oid.to_string())
}
