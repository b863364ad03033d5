# native: true
# frozen_string_literal: true

require "digest"

# In CRuby this library loads those, and programs count on it.
%i[BasicSocket IPSocket Socket SocketError TCPServer TCPSocket UDPSocket].each { autoload it, "socket" }
autoload :IPAddr, "ipaddr"

# Digests, ciphers and TLS, with the interface of OpenSSL 3. docs/network.md says what is in.
module OpenSSL
  VERSION = "4.0.0"
  OPENSSL_VERSION = "OpenSSL 3.0.0 interface, on rustls and RustCrypto"
  OPENSSL_LIBRARY_VERSION = OPENSSL_VERSION
  OPENSSL_VERSION_NUMBER = 0x3000_0000
  OPENSSL_FIPS = false

  class OpenSSLError < StandardError
  end

  class HMACError < OpenSSLError
  end

  autoload :Buffering, "openssl/buffering"
  autoload :Cipher, "openssl/cipher"
  autoload :HMAC, "openssl/hmac"
  autoload :KDF, "openssl/kdf"
  autoload :PKCS5, "openssl/kdf"
  autoload :PKey, "openssl/pkey"
  autoload :SSL, "openssl/ssl"
  autoload :X509, "openssl/x509"

  def self.fixed_length_secure_compare(one, other)
    one = Primitive.to_str(one)
    other = Primitive.to_str(other)
    raise ArgumentError, "inputs must be of equal length" unless one.bytesize == other.bytesize

    Primitive::OpenSSL.same_bytes?(one, other)
  end

  # Comparing digests hides the lengths too.
  def self.secure_compare(one, other)
    Primitive::OpenSSL.same_bytes?(Digest.digest("SHA256", one), Digest.digest("SHA256", other)) && protocol(one) == other
  end

  def self.errors = []
  def self.fips_mode = false

  def self.fips_mode=(enabled)
    Primitive::OpenSSL.out("FIPS mode") if enabled
  end

  module_function def Digest(name) = Digest.const_get(name)

  # The system's generator, which needs no seeding.
  module Random
    class RandomError < OpenSSLError
    end

    module_function

    def random_bytes(length) = ::Random.urandom(Primitive.to_long(length))
    def pseudo_bytes(length) = ::Random.urandom(Primitive.to_long(length))
    def seed(bytes) = Primitive.to_str(bytes)
    def random_add(bytes, _entropy) = Primitive.to_str(bytes) && self
    def status? = true

    def load_random_file(_path) = Primitive::OpenSSL.out("A seed file")
    def write_random_file(_path) = Primitive::OpenSSL.out("A seed file")
  end
end

module Primitive::OpenSSL
  def self.out(what) = raise(NotImplementedError, "#{what} is not supported by Balas")

  def self.need_tls
    raise NotImplementedError, "this Balas was built without the `tls` feature" unless tls?
  end

  # Makes constants of `owner` say that they are out, though `defined?` finds none of them.
  def self.lacks_constants(owner, names)
    owner.define_singleton_method(:const_missing) do |name|
      names.include?(name) ? Primitive::OpenSSL.out("#{owner}::#{name}") : super(name)
    end
  end

  def self.lacks_methods(owner, names)
    names.each { |name| owner.define_method(name) { |*| Primitive::OpenSSL.out("#{Class === self ? "#{self}." : "#{self.class}#"}#{name}") } }
  end

  lacks_constants(OpenSSL, %i[ASN1 BN Config Engine Netscape OCSP PKCS7 PKCS12 Provider Timestamp])
end

require "openssl/digest"
