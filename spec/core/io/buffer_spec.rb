require_relative "../../helper"
require "tempfile"

Warning[:experimental] = false
Buffer = IO::Buffer

def holding(text) = Buffer.for(text).dup

def with_file(mode = "r+")
  Tempfile.create do |file|
    File.write(file.path, "0123456789")
    File.open(file.path, mode) { |opened| yield opened }
  end
end

def flags_of(buffer) = %i[null? empty? external? internal? mapped? shared? locked? private? readonly?].select { buffer.send(_1) }

spec "a new buffer is zeroed, and its size chooses its kind" do
  assert_equal "\0\0".b, Buffer.new(2).get_string
  assert_equal [[:null?, :empty?], [:internal?], [:mapped?]], [0, 1, Buffer::PAGE_SIZE].map { flags_of(Buffer.new(_1)) }
  assert_raises(TypeError, "not an Integer") { Buffer.new(1.0) }
  assert_raises(ArgumentError, "Size can't be negative!") { Buffer.new(-1) }
  assert_raises(Buffer::AllocationError) { Buffer.new(2**62, Buffer::INTERNAL) }
  assert_raises(TypeError, /_dump_data/) { Marshal.dump(Buffer.new(1)) }
end

spec "a String is copied, or lent for a block" do
  assert_raises(Buffer::AccessError) { Buffer.for("abc").set_string("x") }
  text = +"aéb"
  lent = Buffer.for(text) { |buffer| buffer.tap { buffer.set_string("\xA8", 2) } }
  assert_equal ["aèb", true], [text, lent.null?]
  assert_equal "ab\0".b, Buffer.string(3) { _1.set_string("ab") }
end

spec "bytes are copied within bounds" do
  buffer = holding("abcdef")
  assert_equal [2, "aYZdef"], [buffer.copy(holding("XYZ"), 1, 2, 1), buffer.get_string]
  assert_equal [4, "aYaYZd"], [buffer.copy(buffer, 2, 4), buffer.get_string]
  assert_equal "a--YZd", buffer.clear(45, 1, 2).get_string
  assert_equal Encoding::UTF_8, buffer.get_string(0, 1, "utf-8").encoding
  assert_raises(ArgumentError, /bigger than the buffer/) { buffer.set_string("xy", 5) }
  assert_raises(ArgumentError, /source range/) { buffer.set_string("xy", 0, 3) }
  assert_equal [true, true], [holding("z") < holding("ab"), holding("ab") == Buffer.for("ab")]
end

spec "numbers have a size, a sign and a byte order" do
  buffer = Buffer.new(16)
  assert_equal 7, buffer.set_values(%i[U8 U16 s32], 0, [300, 258, -2])
  assert_equal [44, 513, 0xFFFF_FFFE], buffer.get_values(%i[U8 u16 u32], 0)
  assert_equal [[[1, 258]], [1, 2], [258]], [buffer.each(:U16, 1, 1).to_a, buffer.each_byte(1, 2).to_a, buffer.values(:U16, 1, 1)]
  assert_equal [8, 1.5], [buffer.set_value(:F64, 0, 1.5), buffer.get_value(:F64, 0)]
  assert_equal [16, -2, 2**128 - 2], [buffer.set_value(:S128, 0, -2), buffer.get_value(:S128, 0), buffer.get_value(:U128, 0)]
  assert_equal 12, Buffer.size_of(%i[u32 f64])
  assert_raises(ArgumentError, /beyond end/) { buffer.get_value(:u16, 15) }
  assert_raises(RangeError) { buffer.set_value(:u32, 0, 2**32) }
end

spec "a slice shares its buffer's bytes for as long as the buffer has them" do
  buffer = holding("abcd")
  slice = buffer.slice(1, 3).slice(1)
  slice.set_string("XY")
  assert_equal "abXY", buffer.get_string
  assert_equal ["abX\0".b, true], [buffer.resize(3).resize(4).get_string, slice.valid?]
  assert_equal ["abX\0".b, true, false], [buffer.transfer.get_string, buffer.null?, slice.valid?]
  assert_raises(Buffer::InvalidatedError) { slice.get_string }
end

spec "a locked buffer keeps its memory" do
  buffer = Buffer.new(1)
  assert_raises(Buffer::LockedError) { buffer.locked { buffer.free } }
  assert buffer.free.null?
end

spec "a mask repeats" do
  buffer = holding("123")
  mask = holding("\x0F\x01")
  assert_equal ["\x01\x00\x03", "?3?", ">3<", "\xCE\xCD\xCC".b], [buffer & mask, buffer | mask, buffer ^ mask, ~buffer].map(&:get_string)
  assert_equal "\xFF\xFF\xFF".b, buffer.and!(mask).or!(mask).xor!(mask).not!.get_string
  assert_raises(Buffer::MaskError) { buffer.xor!(buffer.slice(2)) }
end

spec "a shared mapping and its file see each other's changes" do
  with_file do |file|
    buffer = Buffer.map(file)
    file.close
    buffer.set_string("ab", 1)
    File.write(file.path, "z", 9)
    assert_equal ["0ab345678z"] * 2, [File.read(file.path), buffer.get_string]
    assert_equal %i[external? mapped? shared?], flags_of(buffer)
    File.truncate(file.path, 1)
    assert_raises(Buffer::InvalidatedError) { buffer.get_string }
    assert_raises(Buffer::InvalidatedError) { buffer.set_string("ab") }
  end
end

spec "other mappings leave the file alone" do
  with_file("r") do |file|
    buffer = Buffer.map(file, 3, 0, Buffer::PRIVATE)
    assert_equal [1, "x12", "0123456789"], [buffer.set_string("x"), buffer.get_string, file.read]
    assert_raises(Buffer::AccessError) { Buffer.map(file, nil, 0, Buffer::READONLY).clear(0) }
    assert_raises(Errno::EACCES) { Buffer.map(file) }
  end
end

spec "sharing that can't be done is refused" do
  assert_raises(NotImplementedError) { Buffer.new(1, Buffer::MAPPED | Buffer::SHARED) }
  with_file("a+") { |file| assert_raises(NotImplementedError) { Buffer.map(file) } }
end

spec "an IO is read and written, and a failure is a negative number" do
  with_file do |file|
    buffer = holding("abcd")
    assert_equal [3, "a012"], [buffer.read(file, 2, 1), buffer.get_string]
    assert_equal [2, "8912"], [buffer.pread(file, 8), buffer.get_string]
    assert_equal [4, 2, "1228912789"], [buffer.write(file), buffer.pwrite(file, 0, 2, 2), File.read(file.path)]
  end
  with_file("r") { |file| assert_equal(-Errno::EBADF::Errno, holding("a").write(file)) }
end

spec "a buffer describes itself" do
  assert_equal "0x00000001  62 0a b.\n0x00000003  64    d", holding("ab\nd").hexdump(1, 3, 2)
  assert_equal "#<IO::Buffer 0x0000000000000000+0 NULL>", Buffer.new(0).inspect
  assert holding("a").inspect.match?(/\A#<IO::Buffer 0x\h{16}\+1 INTERNAL>\n0x00000000  61 +a\z/)
end
