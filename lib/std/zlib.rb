# native: true
# frozen_string_literal: true

# Compression in the deflate, zlib and gzip formats, and their checksums.
module Zlib
  VERSION = "3.2.3"
  ZLIB_VERSION = Primitive::Zlib.version.freeze

  class Error < StandardError
  end

  %i[StreamEnd NeedDict DataError StreamError MemError BufError VersionError InProgressError].each { const_set(it, Class.new(Error)) }

  {
    NO_COMPRESSION: 0, BEST_SPEED: 1, BEST_COMPRESSION: 9, DEFAULT_COMPRESSION: -1,
    DEFAULT_STRATEGY: 0, FILTERED: 1, HUFFMAN_ONLY: 2, RLE: 3, FIXED: 4,
    NO_FLUSH: 0, SYNC_FLUSH: 2, FULL_FLUSH: 3, FINISH: 4,
    BINARY: 0, ASCII: 1, TEXT: 1, UNKNOWN: 2,
    MAX_WBITS: 15, DEF_MEM_LEVEL: 8, MAX_MEM_LEVEL: 9,
    OS_CODE: 3, OS_MSDOS: 0, OS_AMIGA: 1, OS_VMS: 2, OS_UNIX: 3, OS_VMCMS: 4, OS_ATARI: 5, OS_OS2: 6, OS_MACOS: 7,
    OS_ZSYSTEM: 8, OS_CPM: 9, OS_TOPS20: 10, OS_WIN32: 11, OS_QDOS: 12, OS_RISCOS: 13, OS_UNKNOWN: 255
  }.each { |name, number| const_set(name, number) }

  autoload :GzipReader, "zlib/gzip_reader"

  def self.deflate(data, level = nil, &block) = Deflate.deflate(data, level, &block)
  def self.inflate(data, &block) = Inflate.inflate(data, &block)

  def self.gzip(data, level: nil, strategy: nil)
    GzipWriter.allocate.compress_whole(Primitive.to_str(data), level, strategy)
  end

  def self.gunzip(data) = GzipReader.allocate.decompress_whole(Primitive.to_str(data))

  module_function

  def zlib_version = ZLIB_VERSION.dup

  def crc32(data = nil, sum = nil) = Primitive::Zlib.checksum(data, sum, 0) { |so_far, bytes| Primitive::Zlib.crc32(so_far, bytes) }
  def adler32(data = nil, sum = nil) = Primitive::Zlib.checksum(data, sum, 1) { |so_far, bytes| Primitive::Zlib.adler32(so_far, bytes) }
  def crc32_combine(first, second, size) = Primitive::Zlib.crc32_combine(first, second, size)
  def adler32_combine(first, second, size) = Primitive::Zlib.adler32_combine(first, second, size)

  # A checksum is inverted before and after, and the table is what happens in between.
  def crc_table = Array.new(256) { |byte| Primitive::Zlib.crc32(0xFFFF_FFFF, byte.chr) ^ 0xFFFF_FFFF }
end

module Primitive::Zlib
  # `data` is a String or an IO.
  def self.checksum(data, sum, initial)
    sum = sum.nil? ? initial : Primitive.to_long(sum)
    return initial if data.nil?
    return yield sum, data unless IO === data

    while (bytes = protocol(data).read(65_536))
      sum = yield sum, bytes
    end
    sum
  end
end

require "zlib/streams"
require "zlib/gzip_file"
require "zlib/gzip_writer"
