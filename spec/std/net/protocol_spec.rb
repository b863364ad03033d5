require_relative "../../helper"
require "net/protocol"
require "stringio"

spec "BufferedIO finds a terminator that comes in pieces" do
  pieces = ["one\r", "\ntwo", "three"].map(&:dup)
  source = Object.new
  source.define_singleton_method(:read_nonblock) { |*| pieces.shift }
  io = Net::BufferedIO.new(source)
  assert_equal ["one\r\n", "twot", "hree"], [io.readuntil("\r\n"), io.read(4), io.read_all]
  assert_raises(EOFError) { io.readline }
end

spec "a silent peer is a timeout, for reading and for writing" do
  IO.pipe do |reader, writer|
    assert_equal reader, assert_raises(Net::ReadTimeout) { Net::BufferedIO.new(reader, read_timeout: 0.01).readline }.io
    assert_raises(Net::WriteTimeout) { Net::BufferedIO.new(writer, write_timeout: 0.01).write("x" * 2_000_000) }
  end
end

spec "InternetMessageIO stuffs dots and mends line ends" do
  wire = StringIO.new
  Net::InternetMessageIO.new(wire).write_message([".a\r", "\nb\n\rc"])
  assert_equal "..a\r\nb\r\n\r\nc\r\n.\r\n", wire.string
  lines = []
  Net::InternetMessageIO.new(wire.tap(&:rewind)).each_list_item { lines << _1 }
  assert_equal [".a", "b", "", "c"], lines
end
