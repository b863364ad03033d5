require_relative "../helper"
require "stringio"
require "tmpdir"
require "zlib"

# `printf 'one\ntwo\n' | gzip -n`
GZIPPED = ["1f8b0800000000000003cbcf4be52a29cfe70200e60bba1208000000"].pack("H*").freeze
TEXT = Random.new(1).bytes(1500).unpack1("H*").tr("0", "\n").freeze

def reader(bytes, **options) = Zlib::GzipReader.new(StringIO.new(bytes), **options)

spec "checksums have their standard values, and can be continued and combined" do
  assert_equal 0xCBF43926, Zlib.crc32("6789", Zlib.crc32("12345"))
  assert_equal 0x091E01DE, Zlib.adler32("123456789")
  assert_equal 0xCBF43926, Zlib.crc32_combine(Zlib.crc32("12345"), Zlib.crc32("6789"), 4)
  assert_equal 0x77073096, Zlib.crc_table[1]
end

spec "every level and wrapping comes back" do
  [0, 1, 6, 9].product([15, -15, 31]) do |level, window|
    assert_equal TEXT, Zlib::Inflate.new(window).inflate(Zlib::Deflate.new(level, window).deflate(TEXT, Zlib::FINISH))
  end
  assert_equal "one\ntwo\n", Zlib.gunzip(GZIPPED)
end

spec "a block gets the output in chunks" do
  sizes = []
  Zlib.inflate(Zlib.deflate("x" * 40_000)) { sizes << it.bytesize }
  assert_equal [16_384, 16_384, 7232], sizes
end

spec "a flush makes all that was written readable" do
  deflater = Zlib::Deflate.new
  inflater = Zlib::Inflate.new
  %w[first second].each { assert_equal it, inflater.inflate(deflater.deflate(it, Zlib::SYNC_FLUSH)) }
end

spec "a copy of a stream goes its own way" do
  deflater = Zlib::Deflate.new << "shared "
  assert_equal(["shared a", "shared b"], [deflater.dup << "a", deflater << "b"].map { Zlib.inflate(it.finish) })
  packed = Zlib.deflate(TEXT)
  inflater = Zlib::Inflate.new << packed[0, 500]
  assert_equal([TEXT, TEXT], [inflater.dup, inflater].map { (it << packed[500..]).finish })
  assert_equal TEXT, Zlib::Inflate.new.dup.inflate(packed)
end

spec "a dictionary is asked for" do
  packed = Zlib::Deflate.new.tap { it.set_dictionary("common words") }.deflate("common words again", Zlib::FINISH)
  assert_raises(Zlib::NeedDict) { Zlib.inflate(packed) }
  assert_equal "common words again", Zlib::Inflate.new.tap { it.add_dictionary("common words") }.inflate(packed)
end

spec "bad data and bad settings raise" do
  assert_raises(Zlib::DataError, "incorrect header check") { Zlib.inflate("plain text") }
  assert_raises(Zlib::BufError, "buffer error") { Zlib.inflate(Zlib.deflate(TEXT)[0, 100]) }
  assert_raises(Zlib::StreamError) { Zlib::Deflate.new(10) }
  assert_raises(Zlib::StreamError) { Zlib::Deflate.new.deflate("a", 99) }
  assert_raises(Zlib::Error, "stream is not ready") { Zlib::Inflate.new.tap(&:close).finish }
end

spec "a gzip file keeps its name, comment and time" do
  Dir.mktmpdir do |folder|
    Zlib::GzipWriter.open("#{folder}/a.gz") do |file|
      file.orig_name = "a.txt"
      file.comment = "note"
      file.mtime = 86_400
      file.puts("héllo", 2)
    end
    Zlib::GzipReader.open("#{folder}/a.gz", encoding: "UTF-8") do |file|
      assert_equal ["a.txt", "note", Time.at(86_400), "héllo\n2\n"], [file.orig_name, file.comment, file.mtime, file.read]
    end
  end
end

spec "a reader reads as an IO does" do
  file = reader(Zlib.gzip("éa\nb\n\n\nc"), encoding: "UTF-8")
  assert_equal "é", file.gets(1)
  file.ungetc("z")
  assert_equal ["za\nb\n\n", "c", nil], [file.gets(""), file.getc, file.gets]
  file.rewind
  assert_equal ["\xC3".b, 1], [file.read(1), file.pos]
  assert_equal ["#{"x" * 200_000}\n", "y"], reader(Zlib.gzip("#{"x" * 200_000}\ny")).to_a
  assert_equal "é", reader(Zlib.gzip("\xE9"), encoding: "ISO-8859-1:UTF-8").read
end

spec "files that follow each other are read by zcat" do
  assert_equal "one\ntwo\n" * 3, Zlib::GzipReader.zcat(StringIO.new(GZIPPED * 3))
  assert_equal "rest", reader("#{GZIPPED}rest").tap(&:read).unused
end

spec "a damaged gzip file says how" do
  assert_raises(Zlib::GzipFile::Error, "not in gzip format") { reader("plain text, long enough") }
  assert_raises(Zlib::GzipFile::Error, "unexpected end of file") { reader(GZIPPED[0, 14]).read }
  assert_raises(Zlib::GzipFile::NoFooter) { reader(GZIPPED[0..-3]).readlines }
  assert_raises(Zlib::GzipFile::CRCError) { reader(GZIPPED.dup.tap { it[-5] = "x" }).readlines }
  assert_raises(Zlib::GzipFile::LengthError) { Zlib.gunzip(GZIPPED.dup.tap { it[-1] = "x" }) }
end

spec "the end of a gzip file is one write, so a reader that stops after it has the whole" do
  writes = []
  sink = Object.new
  sink.define_singleton_method(:write) { |bytes| writes << bytes }
  writer = Zlib::GzipWriter.new(sink)
  writer.write("foo")
  count = writer.flush && writes.size
  writer.finish
  assert_equal [count + 1, "foo"], [writes.size, Zlib.gunzip(writes.join)]
end
