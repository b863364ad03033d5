# native: true
# frozen_string_literal: true

module OpenSSL::X509
  class Certificate
    Fields = Data.define(:version, :serial, :subject, :issuer, :not_before, :not_after, :algorithm, :public_key, :extensions, :names)
    ALGORITHMS = {
      "1.2.840.113549.1.1.5" => "sha1WithRSAEncryption", "1.2.840.113549.1.1.10" => "rsassaPss",
      "1.2.840.113549.1.1.11" => "sha256WithRSAEncryption", "1.2.840.113549.1.1.12" => "sha384WithRSAEncryption",
      "1.2.840.113549.1.1.13" => "sha512WithRSAEncryption", "1.2.840.10045.4.3.2" => "ecdsa-with-SHA256",
      "1.2.840.10045.4.3.3" => "ecdsa-with-SHA384", "1.2.840.10045.4.3.4" => "ecdsa-with-SHA512", "1.3.101.112" => "ED25519"
    }.freeze
    private_constant :Fields, :ALGORITHMS

    def self.load(source)
      found = Primitive::OpenSSL.certificates_in(source).map { new(it) }
      found.empty? ? raise(CertificateError, "No certificates found in file") : found
    end

    def self.load_file(path) = load(File.binread(path))

    def initialize(source = Primitive::OpenSSL.out("Making a certificate"))
      Primitive::OpenSSL.need_tls
      @der = Primitive::OpenSSL.certificates_in(source).first
      fields = @der && Primitive::TLS.certificate_fields(@der)
      @fields = Fields.new(*fields || raise(CertificateError, "not a certificate in PEM or DER"))
    end

    def version = @fields.version
    def serial = @fields.serial.unpack1("H*").hex
    def subject = Name.new(@fields.subject)
    def issuer = Name.new(@fields.issuer)
    def not_before = Time.at(@fields.not_before).utc
    def not_after = Time.at(@fields.not_after).utc
    def signature_algorithm = ALGORITHMS.fetch(@fields.algorithm, @fields.algorithm).dup
    def public_key = OpenSSL::PKey.read(@fields.public_key)
    def extensions = @fields.extensions.map { Extension.allocate.assign(*it, alternative_names) }
    def check_private_key(key) = key.private? && key.public_to_der == @fields.public_key

    def to_der = @der.dup
    def to_pem = Primitive::OpenSSL.to_pem("CERTIFICATE", @der)
    alias to_s to_pem

    def ==(other) = Certificate === other && @der == other.to_der

    def inspect
      "#<#{self.class}: subject=#{subject.inspect}, issuer=#{issuer.inspect}, serial=#{serial}, not_before=#{not_before}, not_after=#{not_after}>"
    end

    # The fields that people read, in OpenSSL's layout.
    def to_text
      <<~TEXT
        Certificate:
            Data:
                Version: #{version + 1} (0x#{version})
                Serial Number: #{serial} (0x#{serial.to_s(16)})
                Signature Algorithm: #{signature_algorithm}
                Issuer: #{issuer.to_s(Name::COMPAT)}
                Validity
                    Not Before: #{not_before.strftime("%b %e %T %Y GMT")}
                    Not After : #{not_after.strftime("%b %e %T %Y GMT")}
                Subject: #{subject.to_s(Name::COMPAT)}
      TEXT
    end

    def _dump(_depth) = to_der
    def self._load(der) = new(der)

    Primitive::OpenSSL.lacks_methods(self, %i[
      add_extension extensions= issuer= not_after= not_before= public_key= serial= subject= version= sign verify tbs_bytes
    ])

    # Pairs of a kind and a name. An address is in bytes.
    helper def alternative_names = @fields.names
  end

  class Extension
    NAMES = {
      "2.5.29.14" => "subjectKeyIdentifier", "2.5.29.15" => "keyUsage", "2.5.29.17" => "subjectAltName",
      "2.5.29.19" => "basicConstraints", "2.5.29.30" => "nameConstraints", "2.5.29.31" => "crlDistributionPoints",
      "2.5.29.32" => "certificatePolicies", "2.5.29.35" => "authorityKeyIdentifier", "2.5.29.37" => "extendedKeyUsage",
      "1.3.6.1.5.5.7.1.1" => "authorityInfoAccess"
    }.freeze
    private_constant :NAMES

    def initialize(*) = Primitive::OpenSSL.out("Making an extension")

    def oid = @oid.dup
    def critical? = @critical
    def value_der = @der.dup

    def value
      Primitive::OpenSSL.out("The text of the extension #{@oid}") unless @oid == "subjectAltName"
      @names.map { |kind, name| "#{kind}:#{kind == "IP Address" ? address_text(name) : name}" }.join(", ")
    end

    helper def assign(oid, der, critical, names)
      @oid = NAMES.fetch(oid, oid)
      @der = der
      @critical = critical
      @names = names
      self
    end

    helper def address_text(bytes) = bytes.bytesize == 4 ? bytes.bytes.join(".") : bytes.unpack("n*").map { format("%X", it) }.join(":")
  end
end

module Primitive::OpenSSL
  # In DER.
  def self.certificates_in(source) = pem_blocks(source).filter_map { |label, der| der if label.nil? || label == "CERTIFICATE" }
end
