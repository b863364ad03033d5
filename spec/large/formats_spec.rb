require_relative "../helper"
require "json"

DEPTH = 1_000_000

spec "nesting a million deep is an error, not a crash" do
  deep = DEPTH.times.inject([]) { |inner, _| [inner] }
  assert_raises(SystemStackError) { Marshal.dump(deep) }
  assert_raises(SystemStackError) { Marshal.load("\x04\b#{"[\x06" * DEPTH}0") }
  assert_raises(SystemStackError) { JSON.generate(deep, max_nesting: false) }
  assert_raises(SystemStackError) { JSON.parse("[" * DEPTH, max_nesting: false) }
end
