# native: true

# An IO-like view of a String. Reading and writing are native.
class StringIO
  include Enumerable

  VERSION = "3.2.0"
  MAX_LENGTH = (2**63) - 1
  SEEK_SET = IO::SEEK_SET
  SEEK_CUR = IO::SEEK_CUR
  SEEK_END = IO::SEEK_END

  def self.open(*arguments, **options)
    io = new(*arguments, **options)
    return io unless block_given?

    begin
      yield io
    ensure
      io.release
    end
  end

  def initialize(string = String.new(encoding: Encoding.default_external), mode = nil, **options)
    Primitive.warn_here("#{self.class}::new() does not take block; use #{self.class}::open() instead") if block_given?
    string = Primitive.to_str(string) unless string.nil?
    return open_with(string, Primitive::Mode.new(mode, options)) unless mode.nil? && options.empty? && !string&.frozen? # rubocop:disable Lint/ReturnInVoidContext

    attach(string)
    allow(true, true)
  end

  def reopen(*arguments)
    Primitive.check_frozen(self)
    case arguments
    in [] then allow(true, true)
    in [other] unless String === other then return initialize_copy(other)
    else initialize(*arguments)
    end
    rewind
    self
  end

  def string=(string)
    Primitive.check_frozen(self)
    string = Primitive.to_str(string) unless string.nil?
    attach(string)
    allow(!closed_read?, !closed_write? && !string&.frozen?)
  end

  def size = string&.bytesize || 0
  alias length size

  def rewind
    self.pos = self.lineno = 0
  end

  def seek(amount, whence = SEEK_SET)
    amount = Primitive.to_long(amount)
    raise IOError, "closed stream" if closed?

    origin = { SEEK_SET => 0, SEEK_CUR => pos, SEEK_END => size }[whence.nil? ? SEEK_SET : Primitive.to_long(whence)]
    self.pos = amount + (origin or raise Errno::EINVAL, "Invalid whence")
    0
  end

  def truncate(length)
    write
    length = Primitive.to_long(length)
    raise Errno::EINVAL, "negative length" if length.negative?

    return 0 unless string

    overwrite(length, "")
    with_bytes { |bytes| bytes[length..] = "" }
    0
  end

  def close = allow(false, false)
  def closed? = closed_read? && closed_write?

  def close_read
    raise IOError, "closing non-duplex IO for reading" if Primitive.hidden(self, :mode)&.reads? == false

    allow(false, !closed_write?)
  end

  def close_write
    raise IOError, "closing non-duplex IO for writing" if Primitive.hidden(self, :mode)&.writes? == false

    allow(!closed_read?, false)
  end

  def readchar = protocol(self).getc || end_of_file
  def readbyte = protocol(self).getbyte || end_of_file

  def sysread(*arguments) = protocol(self).read(*arguments) || end_of_file
  alias readpartial sysread

  def read_nonblock(length, buffer = nil, exception: true) = read(length, buffer) || (end_of_file if exception)

  def pread(length, offset, buffer = nil)
    length = Primitive.to_long(length)
    raise ArgumentError, "negative string size (or size too big): #{length}" if length.negative?
    return buffer || +"" if length.zero?

    offset = Primitive.to_long(offset)
    raise Errno::EINVAL, "pread: Invalid offset argument: #{offset}" if offset.negative?

    saved = pos
    self.pos = offset
    read(length, buffer) || end_of_file
  ensure
    self.pos = saved if saved
  end

  def each_char
    return to_enum(:each_char) unless block_given?

    while (char = getc) do yield char end
    self
  end

  def each_byte
    return to_enum(:each_byte) unless block_given?

    while (byte = getbyte) do yield byte end
    self
  end

  def each_codepoint = block_given? ? each_char { |char| yield char.ord } : to_enum(:each_codepoint)

  def ungetc(char)
    return Primitive::StringIO.push_back(self, nil) unless string
    return Primitive::StringIO.push_back(self, char && char.chr(external_encoding)) if char.nil? || Integer === char

    char = Primitive.to_str(char)
    from, to = char.encoding, external_encoding
    char = char.encode(to) unless from.equal?(to) || from.equal?(Encoding::BINARY) || to.equal?(Encoding::BINARY)
    Primitive::StringIO.push_back(self, char)
  end

  def ungetbyte(byte) = Primitive::StringIO.push_back(self, Integer === byte ? (byte & 0xFF).chr : byte && Primitive.to_str(byte))

  def putc(char)
    write(String === char ? char.chr : (Primitive.to_long(char) & 0xFF).chr)
    char
  end

  def syswrite(text) = protocol(self).write(text)
  def write_nonblock(text, **) = protocol(self).write(text)

  def set_encoding(external, _internal = nil, **)
    name = String === external ? external[/\A(?:bom\|)?([^:]*)/i, 1] : external
    encoding = name.nil? ? Encoding.default_external : Encoding.find(name)
    read_as(encoding)
    string.force_encoding(encoding) unless closed_write? || !string || string.frozen?
    self
  end

  def set_encoding_by_bom
    Primitive.check_frozen(self)
    return if closed_read? || !string

    start = string.byteslice(pos, 4)&.b
    mark, name = Primitive::Mode::BYTE_ORDER_MARKS.find { |candidate, _| start&.start_with?(candidate) }
    return unless mark

    self.pos += mark.bytesize
    read_as(Encoding.find(name))
    external_encoding
  end

  def binmode = set_encoding(Encoding::BINARY)
  def internal_encoding = nil

  def flush = self
  def fsync = 0
  def sync = true
  def sync=(_); end
  def tty? = false
  alias isatty tty?
  def pid = nil
  def fileno = nil
  def fcntl(*) = raise(NotImplementedError, "fcntl() function is unimplemented on this machine")
  def inspect = to_s

  helper def attach(string, appends = false) = Primitive::StringIO.attach(self, string, appends)
  helper def allow(reads, writes) = Primitive::StringIO.allow(self, reads, writes)
  helper def read_as(encoding) = Primitive::StringIO.read_as(self, encoding)
  helper def overwrite(at, text) = Primitive::StringIO.overwrite(self, at, text)

  helper def open_with(string, mode)
    flags = mode.flags || (string&.frozen? ? File::RDONLY : File::RDWR)
    mode.flags = flags
    raise Errno::EACCES if mode.writes? && string&.frozen?

    string&.clear if flags.anybits?(File::TRUNC)
    attach(string, flags.anybits?(File::APPEND))
    allow(mode.reads?, mode.writes?)
    read_as(mode.external)
    string.force_encoding(mode.external) if mode.external && mode.writes? && string&.empty?
    Primitive.set_hidden(self, :mode, mode)
    set_encoding_by_bom if Primitive.hidden(mode, :expects_mark)
  end

  helper def release
    attach(nil)
    close
  end

  helper def end_of_file = raise(EOFError, "end of file reached")

  # Lets the String be changed by byte offsets.
  helper def with_bytes
    encoding = string.encoding
    yield string.force_encoding(Encoding::BINARY)
  ensure
    string.force_encoding(encoding) unless string.frozen?
  end
end
