require_relative "../helper"
require "io/console"

# The master side of a new pseudo-terminal has modes and a size, as the other side does.
def with_terminal(&block) = File.open("/dev/ptmx", File::RDWR | File::NOCTTY, &block)

spec "a mode lasts for its block, even one that raises" do
  with_terminal do |terminal|
    assert_equal [true, false, false], [terminal.echo?, terminal.noecho(&:echo?), terminal.raw(&:echo?)]
    assert_raises(IndexError) { terminal.raw { raise IndexError } }
    assert terminal.echo?
  end
end

spec "a mode can be kept and put back" do
  with_terminal do |terminal|
    before = terminal.console_mode
    refute terminal.raw!.echo?
    assert terminal.cooked(&:echo?)
    terminal.console_mode = before
    assert terminal.echo?
  end
end

spec "the size can be set, and getch can give up" do
  with_terminal do |terminal|
    terminal.winsize = [30, 100]
    assert_equal [[30, 100], nil], [terminal.winsize, terminal.getch(time: 0.01)]
  end
end

spec "a pipe has no modes, but takes the cursor's codes" do
  IO.pipe do |reader, writer|
    assert_raises(Errno::ENOTTY) { reader.echo? }
    writer.goto(1, 2).cursor_up(-3).cursor_left(0).erase_line(2).close
    assert_equal ["\e[2;3H\e[3B\e[2K", nil], [reader.read, reader.ttyname]
  end
end

spec "a StringIO can stand in for the terminal" do
  assert_equal "a", StringIO.new("ab").getch
end
