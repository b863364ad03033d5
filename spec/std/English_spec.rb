require_relative "../helper"
require "English"

spec "the long names follow the variables that they stand for" do
  "abc".match(/b/)
  assert_equal ["a", "b", "c", Process.pid], [$PREMATCH, $MATCH, $POSTMATCH, $PID]
end
