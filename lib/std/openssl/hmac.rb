# native: true
# frozen_string_literal: true

# A digest that only the holders of a key can compute.
class OpenSSL::HMAC
  def self.digest(digest, key, data) = new(key, digest).update(data).digest
  def self.hexdigest(digest, key, data) = new(key, digest).update(data).hexdigest
  def self.base64digest(digest, key, data) = new(key, digest).update(data).base64digest

  def initialize(key, digest)
    @keyed = Primitive::OpenSSL.start_hmac(Primitive::OpenSSL.digest_name(digest), key)
    reset
  end

  def initialize_copy(_original)
    @state = Primitive::OpenSSL.copy(@state)
  end

  def reset
    @state = Primitive::OpenSSL.copy(@keyed)
    self
  end

  def update(data)
    Primitive::OpenSSL.absorb(@state, data)
    self
  end
  alias << update

  def digest = Primitive::OpenSSL.result(@state)
  def hexdigest = digest.unpack1("H*")
  alias to_s hexdigest
  alias inspect hexdigest

  def base64digest = [digest].pack("m0")
  def ==(other) = OpenSSL::HMAC === other && Primitive::OpenSSL.same_bytes?(digest, other.digest)
end
