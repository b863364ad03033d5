require_relative "../helper"
require "stringio"
require "zlib"

MEGABYTE = 1 << 20
SIZE = 128 * MEGABYTE
GC.heap_limit = 32 * MEGABYTE

BOMB = StringIO.new.then do |file|
  block = "\0" * MEGABYTE
  Zlib::GzipWriter.wrap(file, Zlib::BEST_SPEED) { |writer| (SIZE / MEGABYTE).times { writer.write(block) } }
  file.string
end

def reader = Zlib::GzipReader.new(StringIO.new(BOMB))

spec "data larger than the heap can be streamed" do
  file = reader
  nil while file.read(65_536)
  assert_equal SIZE, file.pos
  total = 0
  Zlib::Inflate.new(Zlib::MAX_WBITS + 16).inflate(BOMB) { total += it.bytesize }
  assert_equal SIZE, total
end

spec "data larger than the heap can't be had at once" do
  assert_raises(NoMemoryError) { Zlib.gunzip(BOMB) }
  assert_raises(NoMemoryError) { reader.read }
  assert_raises(NoMemoryError) { reader.gets }
  assert_raises(NoMemoryError) { Zlib::Inflate.new(Zlib::MAX_WBITS + 16) << BOMB }
end
