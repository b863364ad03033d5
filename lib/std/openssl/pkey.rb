# native: true
# frozen_string_literal: true

require "openssl/pem"

# Keys, which can be read and handed to TLS. Making them, and signing or encrypting with them, is out.
module OpenSSL::PKey
  class PKeyError < OpenSSL::OpenSSLError
  end

  RSAError = ECError = DSAError = DHError = PKeyError

  module_function def read(source, _password = nil) = Primitive::OpenSSL.read_key(source) { it.allocate }

  Primitive::OpenSSL.lacks_methods(singleton_class, %i[generate_key generate_parameters new_raw_private_key new_raw_public_key])

  class PKey
    def initialize(source = nil, _password = nil)
      Primitive::OpenSSL.out("Generating a key") if source.nil? || Integer === source || (String === source && source.b.match?(/\A\w+\z/))
      Primitive::OpenSSL.read_key(source) { |kind| kind === self ? self : raise(PKeyError, "incorrect pkey type") }
    end

    def oid = @oid.dup
    def private? = !@private_der.nil?
    def public? = true
    def public_key = OpenSSL::PKey.read(@public_der)
    def compare?(other) = public_to_der == other.public_to_der

    def to_der = (@private_der || @public_der).dup
    def public_to_der = @public_der.dup
    def public_to_pem = Primitive::OpenSSL.to_pem("PUBLIC KEY", @public_der)

    def to_pem(cipher = nil, _password = nil)
      Primitive::OpenSSL.out("Encrypting a key") if cipher
      private? ? Primitive::OpenSSL.to_pem(private_label, @private_der) : public_to_pem
    end
    alias export to_pem
    alias to_s to_pem

    def inspect = "#<#{self.class} oid=#{@oid}>"

    Primitive::OpenSSL.lacks_methods(singleton_class, %i[generate])
    Primitive::OpenSSL.lacks_methods(self, %i[
      sign verify sign_raw verify_raw verify_recover sign_pss verify_pss encrypt decrypt derive params to_text private_to_der
      private_to_pem public_encrypt public_decrypt private_encrypt private_decrypt raw_private_key raw_public_key
    ])

    helper def assign(oid, public_der, private_der)
      @oid = oid
      @public_der = public_der
      @private_der = private_der
      self
    end

    # In PKCS #8 a sequence follows the version, and in the older forms the key's own numbers do.
    helper def private_label
      header = @private_der.getbyte(1) < 0x80 ? 2 : 2 + (@private_der.getbyte(1) & 0x7F)
      return "PRIVATE KEY" if @private_der.getbyte(header + 3) == 0x30

      RSA === self ? "RSA PRIVATE KEY" : "EC PRIVATE KEY"
    end
  end

  class RSA < PKey
    Primitive::OpenSSL.lacks_methods(self, %i[n e d p q dmp1 dmq1 iqmp])
  end

  class EC < PKey
    Primitive::OpenSSL.lacks_methods(self, %i[check_key dh_compute_key dsa_sign_asn1 dsa_verify_asn1 group private_key])
    Primitive::OpenSSL.lacks_constants(self, %i[Group Point])
  end

  class DSA < PKey
    def initialize(*) = Primitive::OpenSSL.out("DSA") # rubocop:disable Lint/MissingSuper
  end

  class DH < PKey
    def initialize(*) = Primitive::OpenSSL.out("DH") # rubocop:disable Lint/MissingSuper
  end
end

module Primitive::OpenSSL
  KEY_KINDS = {
    "1.2.840.113549.1.1.1" => ["rsaEncryption", OpenSSL::PKey::RSA], "1.2.840.10045.2.1" => ["id-ecPublicKey", OpenSSL::PKey::EC],
    "1.3.101.112" => ["ED25519", OpenSSL::PKey::PKey]
  }.freeze

  # Puts the first key in `source` into the object that the block gives for its class.
  def self.read_key(source)
    need_tls
    label, der = pem_blocks(source).find { |found, _| found.nil? || found.end_with?(" KEY") }
    out("An encrypted key") if label&.start_with?("ENCRYPTED")
    public_half = der && Primitive::TLS.public_half(der)
    algorithm = der && Primitive::TLS.key_algorithm(public_half || der)
    unless algorithm
      raise OpenSSL::PKey::PKeyError, "Could not parse PKey#{" (Balas reads RSA of 2048 to 4096 bits, P-256, P-384 and Ed25519)" if label}"
    end

    name, kind = KEY_KINDS.fetch(algorithm) { [algorithm, OpenSSL::PKey::PKey] }
    yield(kind).assign(name, public_half || der, (der if public_half))
  end
end
