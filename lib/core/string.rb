class String
  def encode(to = Primitive::ABSENT, from = Primitive::ABSENT, **options)
    return dup if options.empty? && Primitive::ABSENT.equal?(from) && Primitive::String.encoded_as?(self, to)

    dup.replace(Primitive::String.encode_string(self, to, from, options))
  end

  def encode!(to = Primitive::ABSENT, from = Primitive::ABSENT, **options)
    Primitive.check_frozen(self)
    return self if options.empty? && Primitive::ABSENT.equal?(from) && Primitive::String.encoded_as?(self, to)

    replace(Primitive::String.encode_string(self, to, from, options))
  end

  def scrub(replacement = nil)
    raise ArgumentError, "both of block and replacement given" if block_given? && !replacement.nil?
    return String.new(self) if valid_encoding?

    fixed = replacement.nil? ? Primitive::String.replacement_character(encoding) : Primitive::String.scrub_text(replacement, encoding)
    return Primitive::String.scrub_with(self, fixed) unless block_given?

    source = String.new(self)
    result = String.new(encoding:)
    done = 0
    while (start, size = Primitive::Encoding.invalid_span(source, done))
      result << source.byteslice(done, start - done)
      result << Primitive::String.scrub_text(yield(source.byteslice(start, size)), encoding)
      done = start + size
    end
    result << source.byteslice(done..)
  end

  def scrub!(replacement = nil, &) = valid_encoding? ? self : replace(scrub(replacement, &))

  def unicode_normalize(form = :nfc)
    raise ArgumentError, "Invalid normalization form #{form}." unless Symbol === form

    case encoding
    when Encoding::UTF_8, Encoding::US_ASCII then Primitive::Encoding.unicode_normalize(self, form).force_encoding(encoding)
    else
      raise Encoding::CompatibilityError, "Unicode Normalization not appropriate for #{encoding}" unless Primitive::Encoding.unicode?(encoding)

      encode(Encoding::UTF_8).unicode_normalize(form).encode(encoding)
    end
  end

  def unicode_normalize!(form = :nfc) = replace(unicode_normalize(form))
  def unicode_normalized?(form = :nfc) = self == unicode_normalize(form)

  def undump
    raise Encoding::CompatibilityError, "ASCII incompatible encoding: #{encoding}" unless encoding.ascii_compatible?
    raise "non-ASCII character detected" unless ascii_only?
    raise "string contains null byte" if include?("\0")

    body, name = Primitive::String.dumped_parts(self)
    text = Primitive::String.unescape(body)
    has_unicode = text.encoding == Encoding::UTF_8
    return has_unicode ? text : text.force_encoding(encoding) unless name
    raise "dumped string contained Unicode escape but used force_encoding" if has_unicode

    text.force_encoding(Primitive::Encoding.find_encoding(name) || raise("dumped string has unknown encoding name"))
  end
end

module Primitive::String
  # The converted text, which may be `string` itself.
  def self.encode_string(string, to, from, options)
    if Primitive::ABSENT.equal?(to)
      to = Encoding.default_internal
      options = { invalid: :replace, undef: :replace, **options } if to
      to ||= string.encoding
    end
    to = encoding_or_name(to)
    return escaped_as_xml(string, options[:xml]) if Primitive::ABSENT.equal?(from) && to.equal?(string.encoding) && only_escapes?(string, options)

    from = Primitive::ABSENT.equal?(from) ? string.encoding : encoding_or_name(from)
    string = string.b.force_encoding(from) if Encoding === from && from != string.encoding
    encode_plainly(string, from, to, options) || Encoding::Converter.encode(string, from, to, options)
  end

  def self.encoded_as?(string, name)
    return Encoding.default_internal.nil? if Primitive::ABSENT.equal?(name)

    string.encoding.equal?(String === name ? Primitive::Encoding.find_encoding(name) : name)
  end

  def self.encoding_or_name(name) = Primitive::Encoding.find_encoding(name) || Primitive.to_str(name)

  # Nil unless the conversion goes through without a problem and with no need of the options.
  def self.encode_plainly(string, from, to, options)
    return unless Encoding === to && Encoding === from && (options.empty? || only_repairs?(options))
    return string.b.force_encoding(to) if (string.ascii_only? && to.ascii_compatible?) || (to == from && options.empty?)
    return unless Primitive::Encoding.transcodable?(from) && Primitive::Encoding.transcodable?(to)

    filler = plain_replacement(to, options) if options[:undef] && from != to && (options[:invalid] || valid_utf8?(string))
    return Primitive::Encoding.transcode_replacing(string, filler) if filler

    result = "".b.force_encoding(to)
    result unless Primitive::Encoding.transcode(string, 0, result)
  end

  # The replacement in `encoding`, if it needs no converting.
  def self.plain_replacement(encoding, options)
    text = options[:replace] || replacement_character(encoding)
    return unless String === text && text.valid_encoding?
    return text if text.encoding == encoding

    text.b.force_encoding(encoding) if text.ascii_only? && encoding.ascii_compatible?
  end

  def self.valid_utf8?(string) = string.encoding == Encoding::UTF_8 && string.valid_encoding?

  def self.only_escapes?(string, options)
    options.size == 1 && (options[:xml] == :text || options[:xml] == :attr) && string.encoding.ascii_compatible?
  end

  def self.escaped_as_xml(string, place)
    escaped = Primitive::Encoding.escape_xml(string, place == :attr)
    (place == :attr ? "\"#{escaped}\"" : escaped).force_encoding(string.encoding)
  end

  def self.only_repairs?(options)
    options.all? { |name, value| name == :replace || (value == :replace && (name == :invalid || name == :undef)) }
  end

  def self.replacement_character(encoding)
    return "\uFFFD" if encoding == Encoding::UTF_8

    Primitive::Encoding.unicode?(encoding) ? 0xFFFD.chr(encoding) : "?".encode(Encoding::US_ASCII)
  end

  def self.scrub_text(replacement, encoding)
    text = Primitive.to_str(replacement)
    raise ArgumentError, "replacement must be valid byte sequence '#{text.b}'" unless text.valid_encoding?
    return text if text.encoding == encoding || (text.ascii_only? && encoding.ascii_compatible?)

    raise Encoding::CompatibilityError, "incompatible character encodings: #{encoding} and #{text.encoding}"
  end

  # What is between the quotes, and the name of the encoding that follows them, if one does.
  def self.dumped_parts(string)
    malformed = %(invalid dumped string; not wrapped with '"' nor '"...".force_encoding("...")' form)
    raise malformed unless string.size > 1 && string.start_with?('"')

    quoted = /\A"((?>[^"\\]+|\\.)*)"/m.match(string) or raise "unterminated dumped string"
    return quoted[1] if quoted.post_match.empty?

    [quoted[1], quoted.post_match[/\A(?:\.dup)?\.force_encoding\("([^"]*)"\)\z/, 1] || raise(malformed)]
  end
end
