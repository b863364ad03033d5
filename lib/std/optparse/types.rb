class OptionParser
  digits = /\d+(?:_\d+)*/
  prefixed = /0(?:b[01]+(?:_[01]+)*|x\h+(?:_\h+)*)/i
  real = /[-+]?(?:#{digits}(?:\.#{digits}?)?|\.#{digits})(?:e[-+]?#{digits})?/i

  DecimalInteger = /\A[-+]?#{digits}\z/
  OctalInteger = /\A[-+]?(?:[0-7]+(?:_[0-7]+)*|#{prefixed})\z/
  DecimalNumeric = /\A#{real}\z/

  # The patterns that name kinds of argument.
  module Acceptables
    DecimalInteger = OptionParser::DecimalInteger
    OctalInteger = OptionParser::OctalInteger
    DecimalNumeric = OptionParser::DecimalNumeric
  end

  # Finds what an abbreviation stands for. Each word of a name can be shortened by itself.
  module Abbreviation
    # The value for `word`, as a one-element Array. Nil if there is none; yields if there are several.
    def self.resolve(word, table, ignore_case: false)
      return [table[word]] if table.key?(word)

      pattern = Regexp.new("\\A#{Regexp.escape(word).gsub(/\w+/) { "#{$&}\\w*" }}", ignore_case)
      names = table.keys.grep(pattern).sort_by(&:size)
      rivals = names.reject { |name| name.start_with?(names.first) || table[name] == table[names.first] }
      yield names unless rivals.empty?
      [table[names.first]] unless names.empty?
    end
  end

  # What an argument may look like, and how it becomes a value.
  Type = Struct.new(:pattern, :converter) do
    def convert(text)
      parts = check(text) unless text.nil?
      converter ? converter.call(*(parts || [nil])) : parts&.then { parts.size == 1 ? parts.first : parts }
    end

    private

    # What the converter is given.
    def check(text)
      found = case pattern
              when nil then [text]
              when Hash then Abbreviation.resolve(text, pattern) { raise AmbiguousArgument, text }
              else pattern.match(text)&.then { |match| match.to_a if match[0] == text }
              end
      found or raise InvalidArgument, text
    end
  end

  integer = ->(text, base) { text && (Integer(text, base, exception: false) or raise InvalidArgument, text) }
  number = lambda do |text, base|
    next text.to_r if text&.include?("/")

    text&.match?(/\A[^x]*[.e]/i) ? text.to_f : integer.call(text, base)
  end
  truths = { "+" => true, "yes" => true, "true" => true, "-" => false, "no" => false, "false" => false, "nil" => false }
  flags = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED }

  TYPES = {
    Object => Type.new(nil, proc { |text| text.nil? || text }),
    NilClass => Type.new(nil, nil),
    String => Type.new(/.+/m, nil),
    Integer => Type.new(/[-+]?(?:#{prefixed}|#{digits})/, proc { |text| integer.call(text, 0) }),
    Float => Type.new(DecimalNumeric, proc { |text| text&.to_f }),
    Numeric => Type.new(%r{[-+]?#{prefixed}|#{real}(?:/#{digits})?}, proc { |text| number.call(text, 0) }),
    DecimalInteger => Type.new(DecimalInteger, proc { |text| integer.call(text, 10) }),
    OctalInteger => Type.new(OctalInteger, proc { |text| text&.oct }),
    DecimalNumeric => Type.new(DecimalNumeric, proc { |text| number.call(text, 0) }),
    TrueClass => Type.new(truths, proc { |truth| truth.nil? || truth }),
    FalseClass => Type.new(truths, proc { |truth| truth || false }),
    Array => Type.new(nil, proc { |text| text&.split(",")&.map { |item| item unless item.empty? } }),
    Regexp => Type.new(%r{/(.*)/([a-z]*)\z|.*}m, proc do |text, source, letters|
      text && Regexp.new(source || text, letters.to_s.chars.uniq.sum { |letter| flags.fetch(letter, 0) })
    end)
  }
  private_constant :Abbreviation, :Type, :TYPES
end
