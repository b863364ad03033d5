require "psych/shortcuts"

module Psych
  # Gives an unquoted scalar its value. Native code decides what kind it is, and makes the commonest kinds.
  class ScalarScanner
    # For other libraries, which ask what would be read as a time or a number.
    TIME = /\A-?\d{4}(?:-\d\d?){2}(?:[Tt]|\s+)\d\d?(?::\d\d){2}(?:\.\d*)?(?:\s*(?:Z|[-+]\d\d?:?(?:\d\d)?))?\z/
    FLOAT = /\A[-+]?(?:\d[\d_,]*)?\.\d*(?:[eE][-+]\d+)?\z/
    INTEGER_STRICT = /\A[-+]?(?:0|[1-9](?:_?\d)*|0b(?:_*[01])+_*|0(?:_*[0-7])+_*|0x(?:_*\h)+_*)\z/
    INTEGER_LEGACY = /\A[-+]?(?:0|[1-9](?:[_,]?\d)*|0b(?:[_,]*[01])+[_,]*|0(?:[_,]*[0-7])+[_,]*|0x(?:[_,]*\h)+[_,]*)\z/

    attr_reader :class_loader

    def initialize(class_loader, strict_integer: false, parse_symbols: true)
      @class_loader = class_loader
      @strict_integer = strict_integer
      @parse_symbols = parse_symbols
    end

    def tokenize(text) = Primitive::YAML.resolve(text, self, @strict_integer)

    def parse_int(text) = Integer(text.delete("_,"))

    # A time without a zone is in UTC, and is shown as local.
    def parse_time(text)
      type = class_loader.load("Time")
      parts = /\A(-?\d+)-(\d+)-(\d+)\D+(\d+):(\d+):(\d+)(\.\d+)?\.?\s*(?:(Z)|([-+])(\d\d?):?(\d*))?/.match(text)
      raise ArgumentError, "invalid time: #{text.inspect}" unless parts

      fraction, utc, sign, hours, minutes = parts.values_at(7..)
      time = type.utc(*parts.values_at(1..6).map(&:to_i))
      time += "0#{fraction}".to_r if fraction
      return utc ? time : time.localtime unless sign

      offset = (hours.to_i * 3600 + minutes.to_i * 60) * (sign == "-" ? -1 : 1)
      (time - offset).localtime(offset)
    end

    helper def parse_date(text) = class_loader.date.new(*text.split("-").map(&:to_i), ::Date::GREGORIAN)

    helper def parse_symbol(text)
      return text unless @parse_symbols

      quoted = text[/\A:(["']):?(.*)\1/, 2] if text.start_with?(':"', ":'")
      class_loader.symbolize(quoted || text.byteslice(1..))
    end

    # The first part is hours, however many follow, and only it has the sign.
    helper def parse_base_60(text)
      parts = text.split(":").map(&(text.include?(".") ? :to_f : :to_i))
      parts.zip([3600, 60, 1]).inject(0) { |sum, (part, weight)| sum + part * weight }
    end

    Shortcuts.watch(self)
  end
end

module Primitive::YAML
  def self.make_scalar(scanner, kind, text)
    case kind
    when :symbol then scanner.parse_symbol(text)
    when :time then scanner.parse_time(text)
    when :date then scanner.parse_date(text)
    else scanner.parse_base_60(text)
    end
  end
end
