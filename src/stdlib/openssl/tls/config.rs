//! From an SSLContext's settings to rustls's. A configuration also holds the sessions that can be resumed with it.

use std::sync::Arc;

use rustls::client::Resumption;
use rustls::crypto::CryptoProvider;
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{ClientConfig, ServerConfig};

use super::certificates::private_key;
use super::possession::Possession;
use super::{all_algorithms, byte_strings, ssl_error, to_certificates};
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "TLS": "client_config" => client_config, "server_config" => server_config });
}

pub struct Client(pub Arc<ClientConfig>);

pub struct Server(pub ServerConfig);

impl Data for Client {
    const NAME: &'static str = "TLS client configuration";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        8 << 10
    }
}

impl Data for Box<Server> {
    const NAME: &'static str = "TLS server configuration";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        32 << 10
    }
}

/// `offer` is the numbers of the cipher suites, which also settle the versions, those of the groups, and whether a
/// server prefers its own order.
fn provider(vm: &mut Vm, offer: RArray) -> Result<Arc<CryptoProvider>> {
    let suites = vm.to_array(offer.at(0))?;
    let groups = vm.to_array(offer.at(1))?;
    let is = |value: Value, number: u16| value == Value::fixnum(number.into());
    let all = all_algorithms();
    let suite = |wanted| all.cipher_suites.iter().copied().find(|suite| is(wanted, suite.suite().into()));
    let group = |wanted| all.kx_groups.iter().copied().find(|group| is(wanted, group.name().into()));
    let cipher_suites = suites.iter().filter_map(suite).collect();
    let kx_groups = groups.iter().filter_map(group).collect();
    Ok(Arc::new(CryptoProvider { cipher_suites, kx_groups, ..all }))
}

fn versions(provider: &CryptoProvider) -> Vec<&'static rustls::SupportedProtocolVersion> {
    provider.cipher_suites.iter().map(|suite| suite.version()).collect()
}

fn possession(provider: &CryptoProvider, is_mandatory: bool) -> Arc<Possession> {
    Arc::new(Possession { algorithms: provider.signature_verification_algorithms, is_mandatory })
}

fn identity(vm: &mut Vm, chain: Value, key: Value) -> Result<Arc<SingleCertAndKey>> {
    let chain = to_certificates(vm, chain)?;
    let key = vm.to_string(key)?;
    let key = private_key(key.bytes(vm)).ok_or_else(|| ssl_error(vm, "unusable private key"))?;
    Ok(Arc::new(CertifiedKey::new(chain, key).into()))
}

/// `key` is nil for a client without a certificate.
fn client_config(vm: &mut Vm, _: Value, offer: RArray, chain: Value, key: Value, alpn: Value) -> Result<Gc<Client>> {
    let provider = provider(vm, offer)?;
    let builder = ClientConfig::builder_with_provider(provider.clone()).with_protocol_versions(&versions(&provider));
    let builder = builder.map_err(|error| ssl_error(vm, error))?;
    let builder = builder.dangerous().with_custom_certificate_verifier(possession(&provider, true));
    let mut config = if key.is_nil() {
        builder.with_no_client_auth()
    } else {
        builder.with_client_cert_resolver(identity(vm, chain, key)?)
    };
    config.alpn_protocols = byte_strings(vm, alpn)?;
    if config.alpn_protocols.iter().any(|name| !(1..=255).contains(&name.len())) {
        return Err(ssl_error(vm, "protocol must be 1..255 octets long"));
    }
    config.resumption = Resumption::in_memory_sessions(32);
    Ok(vm.new_data(vm.classes.object, Client(Arc::new(config))))
}

fn server_config(
    vm: &mut Vm,
    _: Value,
    offer: RArray,
    chain: Value,
    key: Value,
    asks_for_certificate: bool,
    insists: bool,
) -> Result<Gc<Box<Server>>> {
    let provider = provider(vm, offer)?;
    let builder = ServerConfig::builder_with_provider(provider.clone()).with_protocol_versions(&versions(&provider));
    let builder = builder.map_err(|error| ssl_error(vm, error))?;
    let builder = if asks_for_certificate {
        builder.with_client_cert_verifier(possession(&provider, insists))
    } else {
        builder.with_no_client_auth()
    };
    let mut config = builder.with_cert_resolver(identity(vm, chain, key)?);
    config.ignore_client_order = offer.at(2).is_truthy();
    Ok(vm.new_data(vm.classes.object, Box::new(Server(config))))
}
