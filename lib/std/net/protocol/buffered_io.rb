# frozen_string_literal: true

module Net
  # A socket with a buffer for reading, and a time limit on each wait.
  class BufferedIO
    BUFSIZE = 64 * 1024
    LINE_LIMIT = 1024 * 1024
    private_constant :LINE_LIMIT

    attr_reader :io
    attr_accessor :read_timeout, :write_timeout, :continue_timeout, :debug_output

    def initialize(io, read_timeout: 60, write_timeout: 60, continue_timeout: nil, debug_output: nil)
      @io = io
      @buffer = "".b
      @taken = 0 # How much of the buffer has been given out.
      @debug_output = debug_output
      @read_timeout, @write_timeout, @continue_timeout = read_timeout, write_timeout, continue_timeout
    end

    def inspect = "#<#{self.class} io=#{@io}>"
    def eof? = unread.zero? && @io.eof?
    def closed? = @io.closed?
    def close = @io.close

    def read(length, sink = "".b, ignore_eof = false)
      @debug_output&.<<("reading #{length} bytes...\n")
      left = length
      while left.positive?
        break if unread.zero? && !fill(ignore_eof)

        count = [left, unread].min
        left -= count
        sink << take(count)
      end
      @debug_output&.<<("read #{length - left} bytes\n")
      sink
    end

    def read_all(sink = "".b)
      @debug_output&.<<("reading all...\n")
      sink << take(unread) while unread.positive? || fill(true)
      sink
    end

    # Raises ReadLimitExceeded once more than `limit` bytes have come without the terminator.
    def readuntil(terminator, ignore_eof = false, limit: nil)
      searched = 0
      until (found = @buffer.index(terminator, @taken + searched))
        raise ReadLimitExceeded, "no #{terminator.inspect} within #{limit} bytes" if limit && unread > limit

        searched = [unread - terminator.bytesize + 1, 0].max
        return take(unread) unless fill(ignore_eof)
      end
      take(found - @taken + terminator.bytesize)
    end

    def readline = readuntil("\n", limit: LINE_LIMIT).chomp

    def write(*texts) = texts.sum { |text| write_whole(text) }
    alias << write

    def writeline(text) = write("#{text}\r\n")

    # How many bytes have come and not been given out.
    helper def unread = @buffer.bytesize - @taken

    private

    def take(count)
      bytes = @buffer.byteslice(@taken, count)
      @taken += count
      @debug_output&.<<("-> #{bytes.dump}\n")
      bytes
    end

    # Returns whether more came.
    def fill(ignore_eof)
      while Symbol === (bytes = @io.read_nonblock(BUFSIZE, exception: false))
        @io.to_io.public_send(bytes, @read_timeout) or raise ReadTimeout.new(@io)
      end
      raise EOFError, "end of file reached" unless bytes || ignore_eof
      return false unless bytes

      bytes.force_encoding(Encoding::BINARY)
      @buffer = unread.zero? ? bytes : (@taken.zero? ? @buffer : @buffer.byteslice(@taken..)) << bytes
      @taken = 0
      true
    end

    def write_whole(text)
      @debug_output&.<<("<- #{text.dump}\n")
      written = 0
      while written < text.bytesize
        outcome = @io.write_nonblock(written.zero? ? text : text.byteslice(written, 4 * BUFSIZE), exception: false)
        next written += outcome if Integer === outcome

        @io.to_io.public_send(outcome, @write_timeout) or raise WriteTimeout.new(@io)
      end
      written
    end
  end
end
