require_relative "../helper"
require "readline"
require "stringio"

# A terminal that has `keys` waiting, and keeps what is shown.
class ScriptedTerminal < StringIO
  def tty? = true
  def raw(**) = yield
  def wait_readable(_) = true
  def winsize = [24, 80]
  def cursor_up(_) = self
  def goto_column(_) = self
end

def edit(keys)
  ENV["TERM"] = "xterm"
  Readline.input = ScriptedTerminal.new(keys)
  Readline.output = ScriptedTerminal.new
  Readline.readline("> ", true)
end

spec "away from a terminal it reads plain lines" do
  Readline.input = StringIO.new("one\n")
  Readline.output = shown = StringIO.new
  assert_equal ["one", nil, "> > "], [Readline.readline("> "), Readline.readline("> "), shown.string]
end

spec "keys move, erase, cut and paste" do
  assert_equal "xé b", edit("éc\x7F b\C-ax\r")
  assert_equal "two one ", edit("one two\C-w\e[H\C-y \r")
  assert_equal nil, edit("\C-d")
end

spec "the arrows bring earlier lines back" do
  Readline::HISTORY.clear.push("first", "second")
  assert_equal "first!", edit("\e[A\e[A\e[A!\r")
  assert_equal %w[first second first!], Readline::HISTORY.to_a
  assert_raises(IndexError) { Readline::HISTORY[3] }
end

spec "Tab completes as far as the candidates agree" do
  Readline.completion_proc = ->(word) { %w[status start quit].grep(/\A#{word}/) }
  assert_equal "quit sta", edit("q\ts\t\t\r")
end
