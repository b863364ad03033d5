require "psych"

module Psych
  # A Handler that writes text to an IO: after each document, and whenever much is waiting.
  class Emitter < Handler
    WIDE_ENCODINGS = { 2 => ::Encoding::UTF_16LE, 3 => ::Encoding::UTF_16BE }.freeze
    private_constant :WIDE_ENCODINGS

    attr_accessor :line_width, :indentation, :canonical

    def initialize(io, options = nil)
      super()
      options ||= DumperOptions.new
      @io = io
      @line_width, @indentation, @canonical = options.line_width, options.indentation, options.canonical
      @writer = Primitive::YAML.new_writer
    end

    def start_stream(encoding)
      raise TypeError, "wrong argument type #{encoding.class} (expected Integer)" unless ::Integer === encoding

      Primitive::YAML.start_stream(@writer, @indentation, @line_width, @canonical)
      @wide_encoding = WIDE_ENCODINGS[encoding]
      @io.write("\uFEFF".encode(@wide_encoding)) if @wide_encoding
      self
    end

    def end_stream
      Primitive::YAML.end_stream(@writer)
      flush_if(true)
    end

    def start_document(version, directives, implicit)
      flush_if Primitive::YAML.start_document(@writer, version, directives, implicit)
    end

    def end_document(implicit)
      Primitive::YAML.end_document(@writer, implicit)
      flush_if(true)
    end

    def start_sequence(anchor, tag, implicit, style)
      flush_if Primitive::YAML.start_collection(@writer, false, anchor, tag, implicit, style)
    end

    def end_sequence = flush_if(Primitive::YAML.end_collection(@writer, false))

    def start_mapping(anchor, tag, implicit, style)
      flush_if Primitive::YAML.start_collection(@writer, true, anchor, tag, implicit, style)
    end

    def end_mapping = flush_if(Primitive::YAML.end_collection(@writer, true))

    def scalar(value, anchor, tag, plain, quoted, style)
      flush_if Primitive::YAML.write_scalar(@writer, value, anchor, tag, plain, quoted, style)
    end

    def alias(anchor) = flush_if(Primitive::YAML.write_alias(@writer, anchor))

    helper def flush_if(is_due)
      return self unless is_due

      text = Primitive::YAML.take_text(@writer)
      @io.write(@wide_encoding ? text.encode(@wide_encoding) : text) unless text.empty?
      self
    end

    Shortcuts.watch(self)
  end
end
