# frozen_string_literal: true

require "random/formatter"

# Random numbers and text from the operating system's generator, fit for keys and tokens.
module SecureRandom
  extend Random::Formatter

  def self.bytes(count) = Random.urandom(count)
  def self.gen_random(count) = bytes(count)
end
