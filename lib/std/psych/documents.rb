require "psych/shortcuts"

module Psych
  # One call of `load` or its like. It picks the road that each document takes.
  class Loading
    def initialize(class_loader, aliases, symbolize_names = false, freeze = false, strict_integer = false, parse_symbols = true)
      @scanner = ScalarScanner.new(class_loader, strict_integer:, parse_symbols:)
      @options = { aliases:, symbolize_names:, freeze:, strict_integer: }
    end

    # Later documents are not read, so a mistake in one does no harm.
    def first_document(source, path, fallback)
      each_document(source, path) { |object| return object } # rubocop:disable Lint/UnreachableLoop
      fallback
    end

    def all_documents(source, path) = [].tap { |objects| each_document(source, path) { |object| objects << object } }

    def each_document(source, path)
      reader = Primitive::YAML.open(Primitive::YAML.text_of(source), path)
      internal = ::Encoding.default_internal
      can_skip_nodes = Shortcuts.are_open && (internal.nil? || internal == ::Encoding::UTF_8)
      until (is_plain = Primitive::YAML.read_document(reader)).nil?
        yield is_plain && can_skip_nodes ? Primitive::YAML.build(reader, @scanner, **@options) : visit(reader, internal)
      end
    end

    private

    def visit(reader, encoding)
      builder = TreeBuilder.new
      builder.start_stream(Nodes::Stream::UTF8)
      nil until Primitive::YAML.send_event(reader, builder, encoding) == :end_document
      type = @options[:aliases] ? Visitors::ToRuby : Visitors::NoAliasRuby
      type.new(@scanner, @scanner.class_loader, **@options.slice(:symbolize_names, :freeze)).accept(builder.root.children[0])
    end
  end

  # One call of `dump` or `safe_dump`.
  class Dumping
    NODE_OPTIONS = %i[canonical header version stringify_names].freeze

    # The options may be given in the place of `io`.
    def initialize(io, options)
      @io, @options = ::Hash === io ? [nil, io] : [io, options]
    end

    def write(object) = write_plain(object, true, true) || write_nodes(object, Visitors::YAMLTree)

    def write_safely(object)
      symbols = @options[:permitted_classes]&.include?(Symbol)
      write_plain(object, symbols, @options[:aliases]) || write_nodes(object, Visitors::RestrictedYAMLTree)
    end

    private

    def write_plain(object, symbols, aliases)
      indentation, line_width = @options.values_at(:indentation, :line_width)
      return unless Shortcuts.are_open && NODE_OPTIONS.none? { |name| @options[name] }
      return unless [indentation, line_width].all? { |number| number.nil? || (::Integer === number && number >= -1) }

      text = Primitive::YAML.plain_dump(object, indentation:, line_width:, symbols:, aliases:)
      return text unless text && @io

      @io.write(text)
      @io
    end

    def write_nodes(object, type) = (type.create(@options) << object).tree.yaml(@io, @options)
  end
  private_constant :Loading, :Dumping
end

module Primitive::YAML
  # All of a String or an IO, in UTF-8 without regard to its label. A stream's bytes are taken as UTF-8, unless a byte
  # order mark or the stream's encoding says that they are UTF-16 or UTF-32.
  def self.text_of(source)
    is_stream = source.respond_to?(:read)
    text = is_stream ? read_all(source) : Primitive.to_str(source)
    encoding = is_stream ? (source.external_encoding if source.respond_to?(:external_encoding)) : text.encoding
    encoding = nil if is_stream && encoding&.ascii_compatible?
    encoding = marked_encoding(text) if [nil, Encoding::UTF_8, Encoding::US_ASCII, Encoding::BINARY].include?(encoding)
    encoding ? text.encode(Encoding::UTF_8, encoding) : text
  rescue Encoding::InvalidByteSequenceError, Encoding::UndefinedConversionError
    text # for the reader to say where it goes wrong
  end

  def self.read_all(io)
    text = "".b
    while (chunk = io.read(1 << 16)) && !(chunk = Primitive.to_str(chunk)).empty?
      text.append_as_bytes(chunk)
    end
    text
  end

  def self.marked_encoding(text)
    return unless [0, 0xfe, 0xff].include?(text.getbyte(0))

    %w[UTF-32LE UTF-32BE UTF-16LE UTF-16BE].find { |name| text.byteslice(0, 4).b.start_with?("\uFEFF".encode(name).b) }
  end

  def self.to_internal(text, encoding)
    text.encode(encoding)
  rescue EncodingError
    text
  end

  # Does what a `<<` key asks, if `value` is a Hash or a list of them that is written out. The earlier in a list wins.
  def self.merge(hash, value, is_list)
    return ::Hash === value && hash.merge!(value) unless is_list

    ::Array === value && value.all?(::Hash) && hash.merge!(value.reverse.inject({}, :merge!))
  end
end
