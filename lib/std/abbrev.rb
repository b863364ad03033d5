# Finds the abbreviations that stand for exactly one of some words.
module Abbrev
  VERSION = "0.1.2".freeze

  # Maps each abbreviation to its word. `pattern` is a Regexp that they must match, or a String that they must start with.
  def abbrev(words, pattern = nil)
    pattern = /\A#{Regexp.escape(pattern)}/ if String === pattern
    owners = {}
    words.each do |word|
      word.size.downto(1) { |length| (owners[word[0, length]] ||= []) << word }
    end
    table = owners.select { |_, sharers| sharers.size == 1 }.transform_values(&:first)
    words.each { |word| table[word] = word }
    pattern ? table.select { |abbreviation, _| pattern.match?(abbreviation) } : table
  end
  module_function :abbrev
end

class Array
  def abbrev(pattern = nil) = Abbrev.abbrev(self, pattern)
end
