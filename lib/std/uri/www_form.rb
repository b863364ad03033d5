# frozen_string_literal: true

# The application/x-www-form-urlencoded format, and the escaping of single components.
module URI
  autoload :WEB_ENCODINGS_, "uri/web_encodings"

  class << self
    def encode_www_form_component(value, encoding = nil) = Primitive::URI.encode_form_component(form_text(value, encoding), true)
    def encode_uri_component(value, encoding = nil) = Primitive::URI.encode_form_component(form_text(value, encoding), false)

    def decode_www_form_component(text, encoding = Encoding::UTF_8) = decode_strictly(text, encoding, true)
    def decode_uri_component(text, encoding = Encoding::UTF_8) = decode_strictly(text, encoding, false)

    def encode_www_form(fields, encoding = nil)
      fields.map do |name, value|
        name = encode_www_form_component(name, encoding)
        next name if value.nil?
        next "#{name}=#{encode_www_form_component(value, encoding)}" unless value.respond_to?(:to_ary)

        value.to_ary.map { |item| "#{name}=#{encode_www_form_component(item, encoding)}" unless item.nil? }.join("&")
      end.join("&").force_encoding(Encoding::US_ASCII)
    end

    def decode_www_form(text, encoding = Encoding::UTF_8, separator: "&", use__charset_: false, isindex: false)
      raise ArgumentError, "the input of URI.decode_www_form must be ASCII only string" unless text.ascii_only?

      encoding = Encoding.find(encoding)
      text = "=#{text}" if isindex && !text.empty? && !text.partition(separator).first.include?("=")
      pairs = Primitive::URI.decode_form(text, separator)
      encoding = declared_encoding(pairs) || encoding if use__charset_
      pairs.each { |pair| pair.each { |part| part.force_encoding(encoding).scrub! } }
    end

    # The Encoding for one of the labels in WHATWG's Encoding standard.
    def get_encoding(label)
      name = WEB_ENCODINGS_[label.to_str.strip.downcase]
      Encoding.find(name) if name
    end

    private

    def decode_strictly(text, encoding, plus_is_space)
      decoded = Primitive::URI.decode_form_component(text, plus_is_space) or raise ArgumentError, "invalid %-encoding (#{text})"
      decoded.force_encoding(encoding)
    end

    # As in a browser, a character that the encoding lacks becomes a character reference.
    def form_text(value, encoding)
      text = value.to_s
      return text if encoding.nil? || encoding == Encoding::BINARY || text.encoding == Encoding::BINARY

      text.encode(Encoding::UTF_8, invalid: :replace, undef: :replace).encode(encoding, fallback: ->(char) { "&##{char.ord};" })
    end

    def declared_encoding(pairs)
      pairs.filter_map { |name, value| get_encoding(value.b) if name == "_charset_" }.first
    end
  end
end
