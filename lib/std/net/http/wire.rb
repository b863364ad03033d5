# frozen_string_literal: true

module Net
  # Reads the parts of a response (RFC 9112). Nothing but a body may be of any size that the server likes.
  module HTTPWire
    FIELDS_LIMIT = 1024 * 1024
    private_constant :FIELDS_LIMIT

    class << self
      # Returns the version, the code and the reason.
      def read_status(socket)
        line = read_line(socket, "status line")
        match = %r{\AHTTP(?:/(\d+\.\d+))?\s+(\d{3})(?:\s+(.*))?\z}i.match(line)
        match ? match.captures : raise(HTTPBadResponse, "wrong status line: #{line[0, 200].dump}")
      end

      # Returns pairs of names and values, up to an empty line.
      def read_fields(socket)
        fields = []
        room = FIELDS_LIMIT
        loop do
          line = socket.readuntil("\n", true, limit: room)
          raise ReadLimitExceeded if (room -= line.bytesize).negative?

          line = line.rstrip
          return fields if line.empty?

          add_line(fields, line)
        end
      rescue ReadLimitExceeded
        raise HTTPBadResponse, "header is over #{FIELDS_LIMIT} bytes", cause: nil
      end

      def read_chunks(socket, sink)
        loop do
          line = read_line(socket, "chunk size line")
          size = (line[/\A\s*(\h+)/, 1] or raise HTTPBadResponse, "wrong chunk size line: #{line[0, 200]}").hex
          return read_fields(socket) if size.zero?

          socket.read(size, sink)
          raise HTTPBadResponse, "chunk is longer than its size line says" unless read_line(socket, "chunk").empty?
        end
      end

      # Yields a sink for gzip or zlib data, which passes it on inflated in small pieces. Returns the inflated size.
      def inflating(sink)
        stream = Zlib::Inflate.new(Zlib::MAX_WBITS + 32)
        size = 0
        pass_on = proc do |piece|
          size += piece.bytesize
          sink << piece.b unless piece.empty?
        end
        yield ReadAdapter.new(proc { |bytes| inflate(stream, bytes, pass_on) })
        stream.finish unless stream.finished? || stream.total_in.zero?
        size
      ensure
        stream&.reset
        stream&.close
      end

      private

      # What follows the end of the compressed data is dropped.
      def inflate(stream, bytes, pass_on)
        return if stream.finished?

        stream.inflate(bytes, &pass_on)
        stream.flush_next_out(&pass_on) unless stream.finished?
      end

      def read_line(socket, part)
        socket.readline
      rescue ReadLimitExceeded
        raise HTTPBadResponse, "#{part} has no end", cause: nil
      end

      # A line that starts with a space continues the one before.
      def add_line(fields, line)
        raise HTTPBadResponse, "wrong header line format" if line.include?("\r")

        if line.start_with?(" ", "\t") && !fields.empty?
          value = fields.last.last
          value << " " unless value.empty?
          value << line.lstrip
        else
          name, colon, value = line.partition(":")
          raise HTTPBadResponse, "wrong header line format" if colon.empty? || name.bytesize > HTTPHeader::MAX_KEY_LENGTH

          fields << [name.strip, value.lstrip]
        end
      end
    end
  end
  private_constant :HTTPWire
end
