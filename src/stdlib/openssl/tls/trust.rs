//! Whether a certificate leads to a trusted one.
//!
//! webpki finds and checks the path. It refuses two kinds of certificate that private servers often have and OpenSSL
//! accepts, so those are checked here: one that is itself trusted, and one of version 1 that a trusted one signed.

use std::time::Duration;

use rustls::pki_types::{CertificateDer, SubjectPublicKeyInfoDer, TrustAnchor, UnixTime};
use webpki::{EndEntityCert, KeyUsage, RawPublicKeyEntity};
use x509_cert::Version;
use x509_cert::der::Encode;
use x509_cert::ext::pkix::{BasicConstraints, NameConstraints, SubjectAltName};

use super::certificates::{Certificate, parse, public_key_of, validity_of};
use super::{all_algorithms, binaries, to_certificates};
use crate::corelib::system::check_unconfined;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "TLS": "system_roots" => system_roots, "verify_chain" => verify_chain });
}

/// The numbers are OpenSSL's `V_ERR_` ones.
#[derive(Clone, Copy)]
enum Distrust {
    Unspecified = 1,
    BadSignature = 7,
    NotYetValid = 9,
    Expired = 10,
    SelfSigned = 18,
    SelfSignedInChain = 19,
    UnknownIssuer = 20,
    PathTooLong = 25,
    WrongPurpose = 26,
    UnknownCriticalExtension = 34,
    NameNotPermitted = 47,
    InvalidAuthority = 79,
}

type Verdict<T> = std::result::Result<T, Distrust>;

impl From<webpki::Error> for Distrust {
    fn from(error: webpki::Error) -> Distrust {
        use webpki::Error::*;
        match error {
            InvalidSignatureForPublicKey => Distrust::BadSignature,
            CertNotValidYet { .. } => Distrust::NotYetValid,
            CertExpired { .. } | InvalidCertValidity => Distrust::Expired,
            UnknownIssuer => Distrust::UnknownIssuer,
            PathLenConstraintViolated | MaximumPathDepthExceeded => Distrust::PathTooLong,
            RequiredEkuNotFoundContext(_) | CaUsedAsEndEntity => Distrust::WrongPurpose,
            UnsupportedCriticalExtension => Distrust::UnknownCriticalExtension,
            NameConstraintViolation => Distrust::NameNotPermitted,
            EndEntityUsedAsCa => Distrust::InvalidAuthority,
            _ => Distrust::Unspecified,
        }
    }
}

/// A trusted certificate that may sign others.
struct Authority<'der> {
    der: &'der CertificateDer<'der>,
    certificate: Certificate,
    anchor: TrustAnchor<'der>,
}

fn check_dates(certificate: &Certificate, now: u64) -> Verdict<()> {
    match validity_of(certificate) {
        [first, _] if now < first => Err(Distrust::NotYetValid),
        [_, last] if now > last => Err(Distrust::Expired),
        _ => Ok(()),
    }
}

fn is_self_issued(certificate: &Certificate) -> bool {
    certificate.tbs_certificate().issuer() == certificate.tbs_certificate().subject()
}

/// A root of version 1 has no way to say that it is one.
fn may_sign(certificate: &Certificate) -> bool {
    match certificate.tbs_certificate().get_extension::<BasicConstraints>() {
        Ok(Some((_, constraints))) => constraints.ca,
        Ok(None) => certificate.tbs_certificate().version() == Version::V1 && is_self_issued(certificate),
        Err(_) => false,
    }
}

fn constrains_names(certificate: &Certificate) -> bool {
    !matches!(certificate.tbs_certificate().get_extension::<NameConstraints>(), Ok(None))
}

/// The roots that may have issued one of `chain`. webpki would trust them whatever their dates and constraints.
fn authorities<'der>(
    roots: &'der [CertificateDer<'der>],
    chain: &[Certificate],
    now: u64,
) -> Verdict<Vec<Authority<'der>>> {
    let issuers: Vec<_> = chain.iter().filter_map(|link| link.tbs_certificate().issuer().to_der().ok()).collect();
    let mut found = Vec::new();
    let mut objection = Distrust::UnknownIssuer;
    for der in roots {
        let Ok(anchor) = webpki::anchor_from_trusted_cert(der) else { continue };
        // An anchor's subject lacks the tag and the length.
        if !issuers.iter().any(|issuer| issuer.ends_with(&anchor.subject)) {
            continue;
        }
        let Some(certificate) = parse(der) else { continue };
        match check_dates(&certificate, now) {
            Err(distrust) => objection = distrust,
            Ok(()) if !may_sign(&certificate) => objection = Distrust::InvalidAuthority,
            Ok(()) => found.push(Authority { der, certificate, anchor }),
        }
    }
    if found.is_empty() { Err(objection) } else { Ok(found) }
}

fn is_signed_by(certificate: &Certificate, issuer: &Certificate) -> Option<bool> {
    let key = SubjectPublicKeyInfoDer::from(public_key_of(issuer)?);
    let key = RawPublicKeyEntity::try_from(&key).ok()?;
    let message = certificate.tbs_certificate().to_der().ok()?;
    let signature = certificate.signature().as_bytes()?;
    let stated = certificate.signature_algorithm().to_der().ok()?;
    let algorithms = all_algorithms().signature_verification_algorithms.all.iter();
    let mut algorithms = algorithms.filter(|algorithm| stated.get(2..) == Some(&algorithm.signature_alg_id()));
    let is_named = certificate.tbs_certificate().issuer() == issuer.tbs_certificate().subject();
    Some(is_named && algorithms.any(|&algorithm| key.verify_signature(algorithm, &message, signature).is_ok()))
}

/// The path from the first of `shown` to one of `roots`.
fn verify(shown: &[CertificateDer], roots: &[CertificateDer], usage: KeyUsage, now: u64) -> Verdict<Vec<Vec<u8>>> {
    let (leaf_der, intermediates) = shown.split_first().ok_or(Distrust::Unspecified)?;
    let leaf = parse(leaf_der).ok_or(Distrust::Unspecified)?;
    if roots.contains(leaf_der) {
        return check_dates(&leaf, now).map(|()| vec![leaf_der.to_vec()]);
    }

    let chain: Vec<_> = shown.iter().filter_map(|der| parse(der)).collect();
    let authorities = authorities(roots, &chain, now).map_err(|distrust| match distrust {
        Distrust::UnknownIssuer if is_self_issued(&leaf) => Distrust::SelfSigned,
        Distrust::UnknownIssuer if chain.iter().any(is_self_issued) => Distrust::SelfSignedInChain,
        _ => distrust,
    })?;

    let mut path = vec![leaf_der.to_vec()];
    if leaf.tbs_certificate().version() == Version::V1 {
        check_dates(&leaf, now)?;
        let issuer = authorities.iter().find(|authority| is_signed_by(&leaf, &authority.certificate) == Some(true));
        let issuer = issuer.filter(|_| leaf.tbs_certificate().extensions().is_none());
        path.push(issuer.ok_or(Distrust::BadSignature)?.der.to_vec());
    } else {
        let anchors: Vec<_> = authorities.iter().map(|authority| authority.anchor.clone()).collect();
        let algorithms = all_algorithms().signature_verification_algorithms.all;
        let time = UnixTime::since_unix_epoch(Duration::from_secs(now));
        let entity = EndEntityCert::try_from(leaf_der)?;
        let found = entity.verify_for_usage(algorithms, &anchors, intermediates, time, usage, None, None)?;
        path.extend(found.intermediate_certificates().map(|link| link.der().to_vec()));
        let root = authorities.iter().find(|authority| authority.anchor == *found.anchor());
        path.push(root.ok_or(Distrust::UnknownIssuer)?.der.to_vec());
    }

    // Without alternative names the common name stands for the host, and nothing has checked it against constraints.
    let has_names = matches!(leaf.tbs_certificate().get_extension::<SubjectAltName>(), Ok(Some(_)));
    if !has_names && path.iter().skip(1).any(|der| parse(der).is_none_or(|issuer| constrains_names(&issuer))) {
        return Err(Distrust::NameNotPermitted);
    }
    Ok(path)
}

/// The path as an Array, or else the number of what is wrong.
fn verify_chain(vm: &mut Vm, _: Value, shown: Value, roots: Value, is_server: bool, now: i64) -> Result<Value> {
    let shown = to_certificates(vm, shown)?;
    let roots = to_certificates(vm, roots)?;
    let usage = if is_server { KeyUsage::server_auth() } else { KeyUsage::client_auth() };
    Ok(match verify(&shown, &roots, usage, u64::try_from(now).unwrap_or(0)) {
        Ok(path) => binaries(vm, path).into(),
        Err(distrust) => Value::fixnum(distrust as i64),
    })
}

/// Those that `SSL_CERT_FILE` and `SSL_CERT_DIR` name, or if neither is set the system's.
fn system_roots(vm: &mut Vm, _: Value) -> Result<RArray> {
    check_unconfined(vm)?;
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    // The keychain's framework may abort a forked child that uses it, so macOS's come from its own file of them.
    let found = if cfg!(target_os = "macos") && !is_set("SSL_CERT_FILE") && !is_set("SSL_CERT_DIR") {
        rustls_native_certs::load_certs_from_paths(Some("/etc/ssl/cert.pem".as_ref()), None)
    } else {
        rustls_native_certs::load_native_certs()
    };
    Ok(binaries(vm, found.certs))
}
