//! What rustls checks of a peer during the handshake: that it holds the key of its certificate.

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls13_signature_with_raw_key};
use rustls::pki_types::{CertificateDer, ServerName, SubjectPublicKeyInfoDer, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::{CertificateError, DigitallySignedStruct, DistinguishedName, Error, SignatureScheme};
use webpki::RawPublicKeyEntity;

use super::certificates::{parse, public_key_of};

type Proof = Result<HandshakeSignatureValid, Error>;

#[derive(Debug)]
pub struct Possession {
    pub algorithms: WebPkiSupportedAlgorithms,
    /// Whether a server refuses a client that has no certificate.
    pub is_mandatory: bool,
}

/// rustls's own checks take the key from the certificate with webpki, which reads only version 3.
fn key_in(certificate: &CertificateDer) -> Result<SubjectPublicKeyInfoDer<'static>, Error> {
    let key = parse(certificate).as_ref().and_then(public_key_of);
    Ok(key.ok_or(CertificateError::BadEncoding)?.into())
}

impl Possession {
    /// In TLS 1.2 a scheme doesn't name the curve, so it stands for several algorithms.
    fn check_tls12(&self, message: &[u8], certificate: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        let key = key_in(certificate)?;
        let key = RawPublicKeyEntity::try_from(&key).map_err(|_| CertificateError::BadEncoding)?;
        let schemes = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let mut algorithms = schemes.flat_map(|(_, algorithms)| algorithms.iter());
        if algorithms.any(|&algorithm| key.verify_signature(algorithm, message, signed.signature()).is_ok()) {
            Ok(HandshakeSignatureValid::assertion())
        } else {
            Err(CertificateError::BadSignature.into())
        }
    }

    fn check_tls13(&self, message: &[u8], certificate: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        verify_tls13_signature_with_raw_key(message, &key_in(certificate)?, signed, &self.algorithms)
    }
}

impl ServerCertVerifier for Possession {
    fn verify_server_cert(
        &self,
        _certificate: &CertificateDer,
        _intermediates: &[CertificateDer],
        _name: &ServerName,
        _ocsp_response: &[u8],
        _now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(&self, message: &[u8], peer: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        self.check_tls12(message, peer, signed)
    }

    fn verify_tls13_signature(&self, message: &[u8], peer: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        self.check_tls13(message, peer, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

impl ClientCertVerifier for Possession {
    fn client_auth_mandatory(&self) -> bool {
        self.is_mandatory
    }

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        _certificate: &CertificateDer,
        _intermediates: &[CertificateDer],
        _now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        Ok(ClientCertVerified::assertion())
    }

    fn verify_tls12_signature(&self, message: &[u8], peer: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        self.check_tls12(message, peer, signed)
    }

    fn verify_tls13_signature(&self, message: &[u8], peer: &CertificateDer, signed: &DigitallySignedStruct) -> Proof {
        self.check_tls13(message, peer, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
