module Psych
  module Visitors
    # The part of ToRuby that reads scalars with tags. A tag that it doesn't know is ignored.
    module TaggedScalars
      REGEXP_FLAGS = { "i" => Regexp::IGNORECASE, "x" => Regexp::EXTENDED, "m" => Regexp::MULTILINE,
                       "n" => Regexp::NOENCODING }.freeze
      private_constant :REGEXP_FLAGS

      helper def tagged_scalar(node)
        text = node.value
        kind, name = kind_and_class(node)
        case kind
        when "string" then resolve_class(name)&.allocate&.replace(text) || text
        when "binary" then text.unpack1("m")
        when "float" then Float(@ss.tokenize(text))
        when "symbol", "sym" then class_loader.symbolize(text)
        when "class", "module" then resolve_class(text)
        when "encoding" then ::Encoding.find(text)
        when "regexp" then regexp_from(class_loader.regexp, text)
        when "range" then range_from(class_loader.range, text)
        when "object" then object_from(name, text)
        else @ss.tokenize(text)
        end
      end

      helper def object_from(name, text)
        case name
        when "BigDecimal" then class_loader.big_decimal._load(text)
        when "Complex" then class_loader.complex && Complex(text)
        when "Rational" then class_loader.rational && Rational(text)
        when "DateTime" then date_time_from(class_loader.date_time, @ss.parse_time(text))
        else @ss.tokenize(text)
        end
      end

      helper def date_time_from(type, time)
        fields = time.to_a.first(6).reverse
        type.civil(*fields, Rational(time.utc_offset, 86_400), ::Date::GREGORIAN).new_start + (time.subsec / 86_400r)
      end

      helper def regexp_from(type, text)
        parts = %r{\A/(.*)/([imxn]*)$}m.match(text) or raise ArgumentError, "invalid regexp: #{text.inspect}"
        source = parts[1].gsub(/\\./m) { |escape| escape == "\\/" ? "/" : escape }
        type.new(source, parts[2].chars.uniq.sum(&REGEXP_FLAGS))
      end

      helper def range_from(type, text)
        first, dots, last = text.partition(/\.\.\.?/)
        type.new(@ss.tokenize(first), @ss.tokenize(last), dots == "...")
      end
    end
    private_constant :TaggedScalars
  end
end
