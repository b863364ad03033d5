# native: true
# frozen_string_literal: true

# Writes a gzip file. `puts`, `print`, `printf` and `<<` are IO's.
class Zlib::GzipWriter < Zlib::GzipFile
  def self.open(path, *arguments, **options, &block) = open_path(path, "wb", arguments, options, &block)

  def initialize(io, level = nil, strategy = nil, **options) # rubocop:disable Lint/MissingSuper
    start_writing(io, level, strategy, options)
  end

  def mtime=(time)
    check_header_unwritten
    @mtime = Integer(time) & 0xFFFF_FFFF
  end

  def orig_name=(name)
    @orig_name = header_text(name)
  end

  def comment=(comment)
    @comment = header_text(comment)
  end

  def pos = Primitive::Zlib.figures(codec)[0] + Primitive::Zlib.pending(codec)
  alias tell pos

  def write(*values)
    total = 0
    values.each do |value|
      text = String === value ? value : Primitive.to_s_of(value)
      text = @mode.encode(text) if @mode
      begin_data unless @has_header
      total += text.bytesize
      waiting = Primitive::Zlib.feed(codec, text)
      compress(@sync ? Zlib::SYNC_FLUSH : Zlib::NO_FLUSH) if @sync || waiting >= BATCH
    end
    total
  end

  def putc(character)
    write(String === character ? character.byteslice(0, 1) : (Primitive.to_long(character) & 0xFF).chr)
    character
  end

  def flush(flush = nil)
    begin_data unless @has_header
    compress(flush || Zlib::SYNC_FLUSH)
    protocol(@io).flush if Primitive.responds_to?(@io, :flush)
    self
  end

  helper def start_writing(io, level, strategy, options)
    @level = level || Zlib::DEFAULT_COMPRESSION
    @os_code = Zlib::OS_CODE
    start(io, Primitive::Zlib.deflater(@level, -Zlib::MAX_WBITS, Zlib::DEF_MEM_LEVEL, strategy || Zlib::DEFAULT_STRATEGY), options)
  end

  helper def compress_whole(data, level, strategy)
    start_writing(nil, level, strategy, {})
    begin_data
    Primitive::Zlib.feed(codec, data)
    Primitive::Zlib.pump(codec, Zlib::FINISH)
    Primitive::Zlib.take(codec) << footer
  ensure
    Primitive::Zlib.release(@codec) if @codec
  end

  helper def check_header_unwritten
    raise Error, "header is already written" if codec && @has_header
  end

  # A null would end the text early, so it is cut there.
  helper def header_text(text)
    check_header_unwritten
    text = Primitive.to_str(text)
    text.byteslice(0, text.b.index("\0") || text.bytesize)
  end

  helper def begin_data
    @mtime ||= Time.now.to_i
    flags = (@orig_name ? HAS_NAME : 0) | (@comment ? HAS_COMMENT : 0)
    header = [MAGIC, DEFLATE_METHOD, flags, @mtime, LEVEL_HINTS.fetch(@level, 0), @os_code].pack("a2 C C V C C")
    [@orig_name, @comment].compact.each { header << it.b << 0 }
    Primitive::Zlib.push_back(codec, header)
    @has_header = true
  end

  helper def footer = [crc, pos].pack("VV")

  helper def compress(flush)
    emit(Primitive::Zlib.take(codec)) while Primitive::Zlib.pump(codec, flush, 8 * BATCH)
    emit(Primitive::Zlib.take(codec))
  end

  helper def emit(bytes)
    return if bytes.empty?

    protocol(@io).write(bytes)
    protocol(@io).flush if @sync && Primitive.responds_to?(@io, :flush)
  end

  helper def conclude
    begin_data unless @has_header
    emit(Primitive::Zlib.take(codec)) while Primitive::Zlib.pump(codec, Zlib::FINISH, 8 * BATCH)
    emit(Primitive::Zlib.take(codec) << footer)
  end
end
