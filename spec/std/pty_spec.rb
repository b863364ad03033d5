require_relative "../helper"
require "pty"

spec "what one side writes, the other reads" do
  PTY.open do |master, terminal|
    master.puts "typed"
    assert_equal [true, "typed\n"], [terminal.tty?, terminal.gets]
  end
end

spec "a program runs with the terminal as its own" do
  reader, writer, pid = PTY.spawn("read line </dev/tty; echo got $line; exit 3")
  writer.puts "this"
  assert_equal ["this\r\n", "got this\r\n"], [reader.gets, reader.gets]
  ended = assert_raises(PTY::ChildExited) { sleep 0.005 until PTY.check(pid, true) }
  assert_equal 3, ended.status.exitstatus
end

spec "a program that can't be run is an error in the parent" do
  assert_raises(Errno::ENOENT) { PTY.spawn("no such program", "at all") }
end
