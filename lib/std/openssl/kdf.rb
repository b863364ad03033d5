# native: true
# frozen_string_literal: true

# Keys from passwords and from other keys.
module OpenSSL::KDF
  class KDFError < OpenSSL::OpenSSLError
  end

  module_function

  def pbkdf2_hmac(password, salt:, iterations:, length:, hash:)
    Primitive::OpenSSL.pbkdf2(Primitive::OpenSSL.digest_name(hash), password, salt, iterations, length) ||
      raise(KDFError, "PKCS5_PBKDF2_HMAC: invalid iteration count")
  end

  def hkdf(secret, salt:, info:, length:, hash:)
    Primitive::OpenSSL.hkdf(Primitive::OpenSSL.digest_name(hash), secret, salt, info, length) ||
      raise(KDFError, "EVP_PKEY_derive: the key would be too long")
  end

  # A parameter can't be called `N`, so the keywords are checked by hand.
  def scrypt(password, **options)
    names = %i[salt N r p length]
    { missing: names - options.keys, unknown: options.keys - names }.each do |fault, keys|
      raise ArgumentError, "#{fault} keyword#{"s" if keys.size > 1}: #{keys.map(&:inspect).join(", ")}" unless keys.empty?
    end
    Primitive::OpenSSL.scrypt(password, options[:salt], options.values_at(:N, :r, :p), options[:length]) ||
      raise(KDFError, "EVP_PBE_scrypt: N must be a power of 2 above 1, and r and p must be positive")
  end
end

# The older names.
module OpenSSL::PKCS5
  module_function

  def pbkdf2_hmac(password, salt, iterations, length, hash) = OpenSSL::KDF.pbkdf2_hmac(password, salt:, iterations:, length:, hash:)
  def pbkdf2_hmac_sha1(password, salt, iterations, length) = OpenSSL::KDF.pbkdf2_hmac(password, salt:, iterations:, length:, hash: "SHA1")
end
