require_relative "../helper"
require "shellwords"

spec "a line splits as the shell splits it" do
  assert_equal ["a b", "c\"d", "", "e f", "\\n"], %q(a\ b "c\"d" '' e' 'f "\n").shellsplit
  assert_raises(ArgumentError, /Unmatched quote/) { "a 'b".shellsplit }
end

spec "escaped words reach a program unchanged" do
  words = ["a b", "", "$HOME", "it's", "*", "x\ny", "é"]
  assert_equal words, `printf '%s\\0' #{words.shelljoin}`.force_encoding("UTF-8").split("\0")
end
