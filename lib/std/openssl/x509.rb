# native: true
# frozen_string_literal: true

require "openssl/pem"

# Certificates, which can be read and verified. Making and signing them is out.
module OpenSSL::X509
  %i[CertificateError ExtensionError NameError StoreError].each { const_set(it, Class.new(OpenSSL::OpenSSLError)) }

  # The name, the number and the text of each result of verification.
  Primitive::OpenSSL::VERDICTS = [
    [:V_OK, 0, "ok"],
    [:V_ERR_UNSPECIFIED, 1, "malformed or unsupported certificate"],
    [:V_ERR_UNABLE_TO_GET_ISSUER_CERT, 2, "unable to get issuer certificate"],
    [:V_ERR_CERT_SIGNATURE_FAILURE, 7, "certificate signature failure"],
    [:V_ERR_CERT_NOT_YET_VALID, 9, "certificate is not yet valid"],
    [:V_ERR_CERT_HAS_EXPIRED, 10, "certificate has expired"],
    [:V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT, 18, "self-signed certificate"],
    [:V_ERR_SELF_SIGNED_CERT_IN_CHAIN, 19, "self-signed certificate in certificate chain"],
    [:V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY, 20, "unable to get local issuer certificate"],
    [:V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE, 21, "unable to verify the first certificate"],
    [:V_ERR_CERT_CHAIN_TOO_LONG, 22, "certificate chain too long"],
    [:V_ERR_CERT_REVOKED, 23, "certificate revoked"],
    [:V_ERR_PATH_LENGTH_EXCEEDED, 25, "path length constraint exceeded"],
    [:V_ERR_INVALID_PURPOSE, 26, "unsuitable certificate purpose"],
    [:V_ERR_CERT_UNTRUSTED, 27, "certificate not trusted"],
    [:V_ERR_CERT_REJECTED, 28, "certificate rejected"],
    [:V_ERR_UNHANDLED_CRITICAL_EXTENSION, 34, "unhandled critical extension"],
    [:V_ERR_PERMITTED_VIOLATION, 47, "permitted subtree violation"],
    [:V_ERR_APPLICATION_VERIFICATION, 50, "application verification failure"],
    [:V_ERR_HOSTNAME_MISMATCH, 62, "hostname mismatch"],
    [:V_ERR_INVALID_CA, 79, "invalid CA certificate"]
  ].to_h { |name, number, text| [const_set(name, number), text] }.freeze

  V_FLAG_CRL_CHECK = 0x4
  V_FLAG_CRL_CHECK_ALL = 0x8
  V_FLAG_TRUSTED_FIRST = 0x8000
  V_FLAG_PARTIAL_CHAIN = 0x80000
  PURPOSE_SSL_CLIENT = 1
  PURPOSE_SSL_SERVER = 2
  PURPOSE_ANY = 7
  DEFAULT_CERT_FILE_ENV = "SSL_CERT_FILE"
  DEFAULT_CERT_DIR_ENV = "SSL_CERT_DIR"
  DEFAULT_CERT_FILE = "/etc/ssl/cert.pem"
  DEFAULT_CERT_DIR = "/etc/ssl/certs"

  Primitive::OpenSSL.lacks_constants(self, %i[Attribute CRL ExtensionFactory Request Revoked])
end

require "openssl/x509/name"
require "openssl/x509/certificate"
require "openssl/x509/store"
