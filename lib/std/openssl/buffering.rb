# native: true
# frozen_string_literal: true

# IO's ways of reading and writing, for a class that has `sysread`, `syswrite`, their non-blocking forms and `sysclose`.
# All that is read is binary.
module OpenSSL::Buffering
  include Enumerable

  # As much as one TLS record holds.
  BLOCK_SIZE = 16_384

  def initialize(*)
    super
    @unread = "".b
    @unwritten = "".b
    @writing = Thread::Mutex.new
    @sync = true
  end

  def sync = @sync

  def sync=(enabled)
    @sync = enabled
  end

  def read(length = nil, buffer = nil)
    length &&= checked_length(length)
    nil while (length.nil? || @unread.bytesize < length) && fill
    data = take(length || @unread.bytesize)
    is_past_end = data.empty? && length&.positive?
    data = Primitive::IO.read_into(buffer) { data } if buffer
    data unless is_past_end
  end

  def readpartial(length, buffer = nil)
    length = checked_length(length)
    @unread.empty? && length > 0 ? protocol(self).sysread(length, buffer) : Primitive::IO.read_into(buffer) { take(length) }
  end

  def read_nonblock(length, buffer = nil, exception: true)
    length = checked_length(length)
    @unread.empty? && length > 0 ? sysread_nonblock(length, buffer, exception:) : Primitive::IO.read_into(buffer) { take(length) }
  end

  def gets(separator = $/, limit = nil, chomp: false)
    separator, limit = $/, separator if Integer === separator
    separator &&= Primitive.to_str(separator).b
    limit = nil if limit&.negative?
    line = take(gather_line(separator, limit))
    return if line.empty? && limit != 0

    chomp && separator ? line.chomp(separator) : line
  end

  def each(*format, **options)
    return enum_for(:each, *format, **options) unless block_given?

    while (line = gets(*format, **options))
      yield line
    end
    self
  end
  alias each_line each

  def each_byte
    return enum_for(:each_byte) unless block_given?

    while (byte = getbyte)
      yield byte
    end
    self
  end

  def readlines(*format, **options) = each(*format, **options).to_a
  def getc = read(1)
  def getbyte = read(1)&.getbyte(0)
  def readline(*format, **options) = gets(*format, **options) || raise(EOFError, "end of file reached")
  def readchar = getc || raise(EOFError, "end of file reached")
  def readbyte = getbyte || raise(EOFError, "end of file reached")

  def ungetc(character)
    @unread.prepend((Integer === character ? character.chr : Primitive.to_str(character)).b)
    nil
  end

  def eof? = @unread.empty? && !fill
  alias eof eof?

  def write(*values)
    texts = values.map { Primitive.to_s_of(it) }
    @writing.synchronize do
      texts.each { @unwritten.append_as_bytes(it) }
      write_out if @sync || @unwritten.bytesize >= BLOCK_SIZE
    end
    texts.sum(&:bytesize)
  end

  def write_nonblock(data, exception: true)
    flush
    syswrite_nonblock(Primitive.to_s_of(data), exception:)
  end

  def <<(value) = protocol(self).write(value) && self
  def puts(*values) = Primitive::IO.puts_to(self, *values)
  def print(*values) = Primitive::IO.print_to(self, *values)
  def printf(template, *values) = protocol(self).write(format(template, *values)) && nil

  def flush
    @writing.synchronize { write_out } unless @unwritten.empty?
    self
  end

  # Another thread that is stuck in a write is not waited for.
  def close
    flush unless @writing.locked?
    nil
  rescue SystemCallError, IOError, OpenSSL::OpenSSLError
    nil
  ensure
    protocol(self).sysclose
  end

  helper def checked_length(length)
    length = Primitive.to_long(length)
    length.negative? ? raise(ArgumentError, "negative length #{length} given") : length
  end

  helper def write_out
    @unwritten = @unwritten.byteslice(protocol(self).syswrite(@unwritten)..) until @unwritten.empty?
  end

  # False at the end.
  helper def fill
    @unread << protocol(self).sysread(BLOCK_SIZE)
    true
  rescue EOFError
    false
  end

  helper def take(length)
    data = @unread.byteslice(0, length)
    @unread = @unread.byteslice(data.bytesize..)
    data
  end

  # Reads until the next line is whole, and answers its size.
  helper def gather_line(separator, limit)
    searched = 0
    until (start = separator && @unread.byteindex(separator, searched))
      return limit if limit && @unread.bytesize >= limit

      searched = [@unread.bytesize - separator.bytesize + 1, 0].max if separator
      return @unread.bytesize unless fill
    end
    [start + separator.bytesize, *limit].min
  end
end
