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

spec "adding wider text to US-ASCII widens the String" do
  assert_equal "Zoë", (StringIO.new(String.new(encoding: "US-ASCII")) << "Zo" << "ë").string
end

spec "paragraphs may end with CRLF, and lines may be UTF-16" do
  assert_equal ["a", "b\r\n"], StringIO.new("a\r\n\r\n\nb\r\n").readlines("", chomp: true)
  lines = ["\u0A41\u4100\n", "b"].map { it.encode("UTF-16LE") }
  assert_equal lines, StringIO.new(lines.join).readlines
end

spec "without a String it drops what is written" do
  io = StringIO.new(nil) << "lost"
  assert_equal [nil, nil, 0], [io.string, io.gets, io.size]
end

spec "a subclass's methods don't disturb ours, and readpartial goes through its read" do
  io = Class.new(StringIO) do
    def attach(*) = raise("ours")
    def read(*) = "own"
  end.new(+"abc")
  assert_equal ["own", 0, "a"], [io.readpartial(1), io.truncate(1), io.string]
end

spec "ungetc overwrites, grows the start, and fills a gap" do
  results = [[2, "b"], [2, "X"], [1, "XYZ"], [5, "X"]].map do |position, text|
    io = StringIO.new(+"abc")
    io.pos = position
    io.ungetc(text)
    [io.string, io.pos]
  end
  assert_equal [["abc", 1], ["aXc", 1], ["XYZbc", 0], ["abc\0X", 4]], results
end
