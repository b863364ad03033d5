# frozen_string_literal: true

require "random/formatter"

# Random numbers and text from the operating system's generator, fit for keys and tokens.
module SecureRandom
  VERSION = "0.4.1"

  extend Random::Formatter

  def self.bytes(count) = gen_random(count)
  def self.gen_random(count) = Random.urandom(count)

  # For programs that ask for OpenSSL's generator by name.
  private_class_method def self.gen_random_openssl(count)
    require "openssl"
    OpenSSL::Random.random_bytes(count)
  end
end
