# native: true
# frozen_string_literal: true

module Primitive::OpenSSL
  # Each digest's length, and its block's.
  DIGESTS = {
    "MD5" => [16, 64], "RIPEMD160" => [20, 64], "SHA1" => [20, 64], "SHA224" => [28, 64], "SHA256" => [32, 64],
    "SHA384" => [48, 128], "SHA512" => [64, 128], "SHA512-224" => [28, 128], "SHA512-256" => [32, 128],
    "SHA3-224" => [28, 144], "SHA3-256" => [32, 136], "SHA3-384" => [48, 104], "SHA3-512" => [64, 72]
  }.freeze

  # The usual name of a digest that is given by any of its names, or by an instance.
  def self.digest_name(digest)
    return digest.name if OpenSSL::Digest === digest

    given = Primitive.to_str(digest)
    return given if DIGESTS.key?(given)

    name = given.b.upcase.delete_prefix("RSA-").sub(/\ASHA2?-/, "SHA").sub(/\A(RMD|RIPEMD-)/, "RIPEMD").tr("/", "-")
    out("The digest #{given}") if name.match?(/\A(MD4|MDC2|BLAKE2|SHAKE|SM3|KECCAK|WHIRLPOOL)/)
    DIGESTS.key?(name) ? name.force_encoding(Encoding::US_ASCII) : raise(OpenSSL::Digest::DigestError, "unsupported digest algorithm: #{given}")
  end
end

class OpenSSL::Digest < Digest::Class
  class DigestError < OpenSSL::OpenSSLError
  end

  def self.digest(name, data) = OpenSSL::Digest.new(name, Primitive.to_str(data)).__send__(:finish)
  def self.digests = Primitive::OpenSSL::DIGESTS.keys.map(&:downcase)

  def initialize(name, data = nil)
    super()
    @name = -Primitive::OpenSSL.digest_name(name)
    reset
    update(data) unless data.nil?
  end

  def initialize_copy(original)
    @state = Primitive::OpenSSL.copy(original.state)
  end

  def name = state && @name.dup
  def digest_length = Primitive::OpenSSL::DIGESTS.fetch(name).first
  def block_length = Primitive::OpenSSL::DIGESTS.fetch(name).last

  def reset
    @state = Primitive::OpenSSL.start_hash(@name)
    self
  end

  def update(data)
    Primitive::OpenSSL.absorb(state, data)
    self
  end
  alias << update

  private def finish = Primitive::OpenSSL.result(state)

  helper def state = @state || raise("Digest CTX wasn't initialized!")

  %w[MD5 RIPEMD160 SHA1 SHA224 SHA256 SHA384 SHA512].each do |algorithm|
    const_set(algorithm, Class.new(self)).class_eval do
      define_method(:initialize) { |data = nil| super(algorithm, data) }
      define_singleton_method(:digest) { |data| super(algorithm, data) }
    end
  end

  Primitive::OpenSSL.lacks_constants(self, %i[MD4])
end
