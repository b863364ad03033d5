# frozen_string_literal: true

require "digest"

# Bubble Babble writes bytes as syllables that can be read aloud, with a checksum in the vowels.
module Digest
  def self.bubblebabble(data)
    vowels = "aeiouy"
    consonants = "bcdfghklmnprstvzx"
    checksum = 1
    syllables = [*Primitive.to_str(data).bytes, nil].each_slice(2).map do |first, second|
      next "#{vowels[checksum % 6]}x#{vowels[checksum / 6]}" unless first

      syllable = vowels[((first >> 6) + checksum) % 6] + consonants[first[2, 4]] + vowels[(first[0, 2] + checksum / 6) % 6]
      next syllable unless second

      checksum = (checksum * 5 + first * 7 + second) % 36
      "#{syllable}#{consonants[second >> 4]}-#{consonants[second[0, 4]]}"
    end
    "x#{syllables.join}x".b
  end

  module Instance
    def bubblebabble = Digest.bubblebabble(digest)
  end

  class Class
    def self.bubblebabble(...) = Digest.bubblebabble(digest(...))
  end
end
