# native: true
# frozen_string_literal: true

# What reading and writing a gzip file (RFC 1952) share: a header, raw deflate data, and a checksum and size.
class Zlib::GzipFile
  class Error < Zlib::Error
    # What had been read and not used.
    def input = @input
    def inspect = @input ? "#{super.chop}, input=#{@input.inspect}>" : super
  end

  class NoFooter < Error
  end

  class CRCError < Error
  end

  class LengthError < Error
  end

  MAGIC = "\x1F\x8B".b.freeze
  DEFLATE_METHOD = 8
  HAS_HEADER_CRC = 0x02
  HAS_EXTRA = 0x04
  HAS_NAME = 0x08
  HAS_COMMENT = 0x10
  # The header's hint at the level.
  LEVEL_HINTS = { Zlib::BEST_SPEED => 4, Zlib::BEST_COMPRESSION => 2 }.freeze
  # How much is read, or gathered for compressing, at a time.
  BATCH = 32_768
  private_constant :MAGIC, :DEFLATE_METHOD, :HAS_HEADER_CRC, :HAS_EXTRA, :HAS_NAME, :HAS_COMMENT, :LEVEL_HINTS, :BATCH

  def self.wrap(*arguments, **options)
    file = new(*arguments, **options)
    return file unless block_given?

    begin
      yield file
    ensure
      file.close
    end
  end

  class << self
    helper def open_path(path, mode, arguments, options, &block)
      io = File.open(path, mode)
      wrap(io, *arguments, **options, &block)
    rescue Zlib::Error
      io&.close
      raise
    end
  end

  def to_io = codec && @io
  def crc = Primitive::Zlib.crc(codec)
  def mtime = codec && Time.at(@mtime || 0)
  def level = codec && @level
  def os_code = codec && @os_code
  def orig_name = codec && @orig_name.dup
  def comment = codec && @comment.dup
  def sync = codec && @sync
  def closed? = @codec.nil?

  def sync=(enabled)
    @sync = codec && (enabled ? true : false)
  end

  # Ends the gzip data, and answers the IO, which stays open.
  def finish
    codec
    begin
      conclude
    ensure
      Primitive::Zlib.release(@codec) if @codec
      @codec = nil
    end
    @io
  end

  def close
    return if closed?

    begin
      finish
    ensure
      protocol(@io).close if Primitive.responds_to?(@io, :close)
    end
    @io
  end

  helper def codec = @codec || raise(Error, "closed gzip stream")

  helper def start(io, codec, options)
    Primitive::Zlib.keep_crc(codec)
    @io = io
    @codec = codec
    @sync = false
    @mode = Primitive::Mode.new(options[:encoding] || options[:external_encoding] ? "rb" : nil, options) unless options.empty?
    return unless Primitive.responds_to?(io, :path)

    path = protocol(io).path
    define_singleton_method(:path) { path }
  end
end
