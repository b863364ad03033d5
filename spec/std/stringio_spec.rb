require_relative "../helper"
require "stringio"

spec "it reads lines, characters and bytes" do
  io = StringIO.new("é1\r\nb\n\n\nc")
  assert_equal ["é", 49, "", 1], [io.getc, io.getbyte, io.gets(chomp: true), io.lineno]
  assert_equal ["b\n", "\n\nc", true, nil], [io.gets, io.read, io.eof?, io.read(1)]
  assert_raises(EOFError) { io.readline }
end

spec "writing past the end pads with zeros, and append mode ignores the position" do
  io = StringIO.new(+"ab")
  io.pos = 4
  io.printf("%02d", 7)
  assert_equal "ab\0\00007", io.string
  assert_equal "abc\n", StringIO.new(+"ab", "a").tap { it.puts "c" }.string
end

spec "a frozen String can only be read" do
  assert_raises(IOError, "not opened for writing") { StringIO.new("a".freeze).write("b") }
  assert_raises(Errno::EACCES) { StringIO.new("a".freeze, "w") }
end

spec "what is pushed back is read next" do
  io = StringIO.new(+"bc")
  io.ungetc("a")
  assert_equal "abc", io.read
end

spec "it stands in for standard output" do
  $stdout = StringIO.new
  p 1
  print 2, 3
  assert_equal "1\n23", $stdout.string
ensure
  $stdout = STDOUT
end
