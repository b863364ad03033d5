# native: true
# frozen_string_literal: true

# Reads a gzip file. The footer is checked by a read that finds nothing left, and by closing after the last byte.
class Zlib::GzipReader < Zlib::GzipFile
  include Enumerable

  def self.open(path, *arguments, **options, &block) = open_path(path, "rb", arguments, options, &block)

  # Reads gzip files that follow each other, as one String or a line at a time.
  def self.zcat(io, options = {}, &block)
    whole = nil
    start = "".b
    while start
      reader = allocate.start_reading(io, options, start)
      if block
        reader.each(&block)
      else
        whole = whole ? whole << reader.read : reader.read
      end
      start = reader.unused || reader.next_input
      reader.finish
    end
    whole
  end

  def initialize(io, options = nil, **keywords) # rubocop:disable Lint/MissingSuper
    start_reading(io, options || keywords, "".b)
  end

  def external_encoding = @encoding
  def lineno = codec && @lineno

  def lineno=(number)
    @lineno = codec && Primitive.to_long(number)
  end

  def pos = Primitive::Zlib.figures(codec)[1] - buffered
  alias tell pos

  def eof? = !gather(1)
  alias eof eof?

  # What was read from the IO past the end of the file, once that end has been reached.
  def unused
    return unless drained?

    check_footer
    @unused.dup unless @unused.empty?
  end

  def rewind
    protocol(@io).seek(-@bytes_read, IO::SEEK_CUR) if codec
    Primitive::Zlib.reset(codec)
    read_header("".b)
    0
  end

  def read(length = nil, buffer = nil)
    length &&= checked_length(length)
    buffer &&= Primitive.to_str(buffer)
    if length.nil?
      data = more? ? decode(read_rest) : Primitive::Zlib.take(codec, 0, @encoding)
    elsif length.zero? || more?
      gather(length)
      data = Primitive::Zlib.take(codec, length)
    end
    return data unless buffer

    data ? buffer.replace(data) : buffer.clear && nil
  end

  def readpartial(length, buffer = nil)
    length = checked_length(length)
    Primitive::IO.read_into(buffer) { Primitive::Zlib.take(codec, length) if length.zero? || more? }
  end

  def getbyte = (Primitive::Zlib.take(codec, 1).getbyte(0) if more?)
  def getc = (decode(complete_character(Primitive::Zlib.take(codec, 1, @encoding))) if more?)
  def readbyte = getbyte || raise(EOFError, "end of file reached")
  def readchar = getc || raise(EOFError, "end of file reached")

  def ungetbyte(byte)
    Primitive::Zlib.push_back(codec, String === byte ? byte.byteslice(0, 1) : (Primitive.to_long(byte) & 0xFF).chr)
    nil
  end

  def ungetc(character)
    return ungetbyte(character) if Integer === character

    text = Primitive.to_str(character)
    Primitive::Zlib.push_back(codec, @mode&.internal ? text.encode(@encoding) : text)
    nil
  end

  def gets(separator = $/, limit = Primitive::ABSENT, chomp: false)
    line = next_line(*line_format(separator, limit), chomp)
    Primitive::IO.set_last_line(line) if line
    line
  end

  def readline(separator = $/, limit = Primitive::ABSENT, chomp: false)
    next_line(*line_format(separator, limit), chomp) || raise(EOFError, "end of file reached")
  end

  def each(separator = $/, limit = Primitive::ABSENT, chomp: false)
    separator, limit = line_format(separator, limit)
    return enum_for(:each, separator, limit, chomp:) unless block_given?
    raise ArgumentError, "invalid limit: 0 for each_line" if limit == 0

    while (line = next_line(separator, limit, chomp))
      yield line
    end
    self
  end
  alias each_line each

  def readlines(*format, chomp: false)
    lines = []
    each(*format, chomp:) { lines << it }
    lines
  end

  def each_byte
    return enum_for(:each_byte) unless block_given?

    while (byte = getbyte)
      yield byte
    end
  end

  def each_char
    return enum_for(:each_char) unless block_given?

    while (character = getc)
      yield character
    end
  end

  # `bytes` have been read from `io` already.
  helper def start_reading(io, options, bytes)
    start(io, Primitive::Zlib.inflater(-Zlib::MAX_WBITS), Primitive.to_hash(options))
    @encoding = @mode&.external || Encoding.default_external
    read_header(bytes)
    self
  end

  helper def decompress_whole(data)
    raise Error, "unexpected end of string" if data.bytesize < 10

    @is_whole = true
    start_reading(nil, {}, data.b)
    text = read_rest.force_encoding(Encoding::BINARY)
    raise Error, "unexpected end of string" if (1..7).cover?(Primitive::Zlib.pending(codec))

    check_footer
    text
  ensure
    Primitive::Zlib.release(@codec) if @codec
  end

  # Nil at the end of the IO.
  helper def next_input
    return if @is_whole

    bytes = Primitive.responds_to?(@io, :readpartial) ? protocol(@io).readpartial(BATCH) : protocol(@io).read(BATCH)
    return if bytes.nil?

    bytes = Primitive.to_str(bytes).b
    @bytes_read += bytes.bytesize
    bytes unless bytes.empty?
  rescue EOFError
    nil
  end

  # Reads on until `bytes` has `size` of them, and answers whether it does.
  helper def extend_to(bytes, size)
    bytes << (next_input or return false) while bytes.bytesize < size
    true
  end

  helper def refuse(kind, message, input)
    error = kind.new(message)
    Primitive.set_hidden(error, :input, input) unless input.empty?
    raise error
  end

  helper def read_header(bytes)
    @bytes_read = bytes.bytesize
    @lineno = 0
    @unused = nil
    refuse(Error, "not in gzip format", bytes) unless extend_to(bytes, 10) && bytes.start_with?(MAGIC)
    method, flags, @mtime, hint, @os_code = bytes.unpack("x2 C C V C C")
    raise Error, "unsupported compression method #{method}" unless method == DEFLATE_METHOD
    raise Error, "encrypted gzip file is not supported" if flags.anybits?(0x20)
    raise Error, format("unknown flags 0x%02x", flags) if flags.anybits?(0xC0)

    @level = LEVEL_HINTS.key(hint) || Zlib::DEFAULT_COMPRESSION
    bytes.slice!(0, 10)
    header_field(bytes, header_field(bytes, 2).unpack1("v")) if flags.anybits?(HAS_EXTRA)
    @orig_name = header_text(bytes) if flags.anybits?(HAS_NAME)
    @comment = header_text(bytes) if flags.anybits?(HAS_COMMENT)
    header_field(bytes, 2) if flags.anybits?(HAS_HEADER_CRC)
    Primitive::Zlib.feed(codec, bytes)
  end

  helper def header_field(bytes, size) = extend_to(bytes, size) ? bytes.slice!(0, size) : refuse(Error, "not in gzip format", bytes)

  helper def header_text(bytes)
    searched = 0
    until (size = bytes.byteindex("\0", searched))
      searched = bytes.bytesize
      refuse(Error, "not in gzip format", bytes) unless extend_to(bytes, searched + 1)
    end
    header_field(bytes, size + 1).chop
  end

  helper def check_footer
    return if @unused

    @unused = Primitive::Zlib.take_input(codec)
    refuse(NoFooter, "footer is not found", @unused) unless extend_to(@unused, 8)
    checksum, size = @unused.slice!(0, 8).unpack("VV")
    raise CRCError, "invalid compressed data -- crc error" unless checksum == crc
    raise LengthError, "invalid compressed data -- length error" unless size == Primitive::Zlib.figures(codec)[1] & 0xFFFF_FFFF
  end

  helper def conclude = (check_footer if drained?)
  helper def buffered = Primitive::Zlib.buffered(codec)
  helper def drained? = Primitive::Zlib.finished?(codec) && buffered.zero?
  helper def decode(text) = @mode ? @mode.decode(text) : text

  helper def checked_length(length)
    length = Primitive.to_long(length)
    length.negative? ? raise(ArgumentError, "negative length #{length} given") : length
  end

  # Decompresses until `size` bytes wait, and answers whether they do. However well the data was compressed, it goes
  # only a little further than that.
  helper def gather(size)
    until (waiting = buffered) >= size
      return false if Primitive::Zlib.finished?(codec)

      Primitive::Zlib.pump(codec, Zlib::NO_FLUSH, waiting + (4 * BATCH))
      next if buffered > waiting || Primitive::Zlib.finished?(codec)

      Primitive::Zlib.feed(codec, next_input || raise(Error, "unexpected end of file"))
    end
    true
  end

  helper def more?
    return true if gather(1)

    check_footer
    false
  end

  helper def read_rest
    text = Primitive::Zlib.take(codec)
    text << Primitive::Zlib.take(codec) while gather(1)
    text.force_encoding(@encoding)
  end

  # Adds the bytes that the last character lacks.
  helper def complete_character(text)
    3.times do
      break if text[-1].valid_encoding? || !gather(1)

      text.append_as_bytes(Primitive::Zlib.take(codec, 1))
    end
    text
  end

  # The separator and the limit, of which either may be nil.
  helper def line_format(separator, limit)
    if Primitive::ABSENT.equal?(limit)
      return [separator, nil] if separator.nil? || String === separator

      text = String.try_convert(separator)
      separator, limit = text ? [text, nil] : [$/, separator]
    end
    limit &&= Primitive.to_long(limit)
    [separator && Primitive.to_str(separator), (limit unless limit&.negative?)]
  end

  helper def next_line(separator, limit, chomp)
    return Primitive::Zlib.take(codec, 0, @encoding) if limit == 0
    return next_paragraph(limit, chomp) if separator&.empty?

    size = separator && Primitive::Zlib.find_end(codec, separator, 0)
    return unless size || more?

    size ||= gather_line(separator, limit)
    is_cut = limit && limit < size
    line = Primitive::Zlib.take(codec, is_cut ? limit : size, @encoding)
    @lineno += 1
    line = decode(is_cut ? complete_character(line) : line)
    chomp && separator ? line.chomp(separator) : line
  end

  # Decompresses until the line is whole or is longer than `limit`, and answers its size.
  helper def gather_line(separator, limit)
    searched = 0
    until separator && (size = Primitive::Zlib.find_end(codec, separator, searched))
      searched = buffered
      return searched if (limit && searched > limit) || !gather(searched + 1)
    end
    size
  end

  helper def next_paragraph(limit, chomp)
    skip_newlines
    next_line("\n\n", limit, chomp)&.tap { skip_newlines }
  end

  helper def skip_newlines
    Primitive::Zlib.take(codec, 1) while gather(1) && Primitive::Zlib.find_end(codec, "\n", 0) == 1
  end
end
