# frozen_string_literal: true

module Net
  # A multipart/form-data body (RFC 7578). Files are copied as they are sent, not held in memory.
  class HTTPMultipart
    # A line end in a name is written as browsers write it.
    ESCAPES = { '"' => '\\"', "\\" => "\\\\", "\r" => "%0D", "\n" => "%0A" }.freeze

    attr_reader :boundary

    # Each field is a name, a String or an IO, and perhaps a Hash with :filename and :content_type.
    def initialize(fields, boundary: Random.urandom(24).unpack1("H*"), charset: nil, **)
      @boundary = boundary
      @charset = charset
      @pieces = fields.flat_map { |name, value, options| [head(name, value, options || {}), content(value), "\r\n"] }
      @pieces << "--#{boundary}--\r\n"
    end

    # A stream that can't tell its size has to be read first.
    def size
      @pieces.map! { |piece| piece.is_a?(String) || sized?(piece) ? piece : piece.read }
      @pieces.sum { |piece| piece.is_a?(String) ? piece.bytesize : piece.size - piece.pos }
    end

    def write_to(sink)
      @pieces.each { |piece| piece.is_a?(String) ? sink.write(piece) : IO.copy_stream(piece, sink) }
    end

    private

    def sized?(stream) = stream.respond_to?(:size) && stream.respond_to?(:pos) && (!stream.respond_to?(:stat) || stream.stat.file?)
    def content(value) = value.respond_to?(:read) ? value : value.to_s

    def head(name, value, options)
      filename = options.fetch(:filename) { File.basename(value.to_path) if value.respond_to?(:to_path) }
      head = "--#{boundary}\r\nContent-Disposition: form-data; name=".b << quoted(name)
      return head << "\r\n\r\n" unless filename

      type = options[:content_type] || "application/octet-stream"
      raise ArgumentError, "content type cannot include CR/LF" if type.match?(/[\r\n]/)

      head << "; filename=" << quoted(filename) << "\r\nContent-Type: " << type.b << "\r\n\r\n"
    end

    def quoted(name)
      text = @charset ? name.to_s.encode(@charset, fallback: ->(char) { "&##{char.ord};" }) : name.to_s
      "\"#{text.b.gsub(/["\\\r\n]/, ESCAPES)}\"".b
    end
  end
end
