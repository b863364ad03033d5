# Splits and quotes words as a POSIX shell does.
module Shellwords
  VERSION = "0.2.2"

  # One run of a word, the space between words, or a character that can't start either.
  SHELL_WORD_PIECE = /(?<space>\s+)|(?<bare>[^\s\\'"\0]+)|'(?<single>[^'\0]*)'|"(?<double>(?>[^"\\\0]+|\\[^\0])*)"|\\(?<escaped>[^\0]?)|./m
  private_constant :SHELL_WORD_PIECE

  def shellsplit(line)
    words = []
    word = nil
    line.scan(SHELL_WORD_PIECE) do |space, bare, single, double, escaped|
      next word = nil if space

      text = bare || single || double&.gsub(/\\([$`"\\\n])/, '\1') || (escaped&.empty? ? "\\" : escaped)
      unless text
        problem = $& == "\0" ? "Nul character" : "Unmatched quote"
        raise ArgumentError, "#{problem} at #{$~.begin(0)}: #{"..." if $~.begin(0).positive?}#{$&}"
      end
      words << (word = String.new(encoding: line.encoding)) unless word
      word << text
    end
    words
  end
  alias shellwords shellsplit

  def shellescape(word)
    word = word.to_s
    return +"''" if word.empty?
    raise ArgumentError, "NUL character" if word.include?("\0")

    # A backslash before a newline would join two lines, so a newline is quoted instead.
    word.gsub(%r{[^A-Za-z0-9_.,:+/@-]}) { |char| char == "\n" ? "'\n'" : "\\#{char}" }
  end

  def shelljoin(words) = words.map { |word| Shellwords.shellescape(word) }.join(" ")

  module_function :shellsplit, :shellwords, :shellescape, :shelljoin

  class << self
    alias split shellsplit
    alias escape shellescape
    alias join shelljoin
  end
end

class String
  def shellsplit = Shellwords.split(self)
  def shellescape = Shellwords.escape(self)
end

class Array
  def shelljoin = Shellwords.join(self)
end
