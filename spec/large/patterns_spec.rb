require_relative "../helper"
require "timeout"

HOPELESS = ("a" * 60).freeze

spec "a search that runs away stops at its Regexp's time limit" do
  assert_raises(Regexp::TimeoutError) { Regexp.new('^(a*)*\1b', timeout: 0.05).match?("#{HOPELESS}!b") }
end

spec "another thread can interrupt a search" do
  assert_raises(Timeout::Error) { Timeout.timeout(0.1) { "#{HOPELESS}!b".start_with?(/(a|aa)+\1b/) } }
end

spec "a search that is only slow still finds its groups" do
  assert_equal ["!", 23], ("#{"a" * 23}!".match(/^(?:a+)+[bc]|(!)/).then { |found| [found[1], found.begin(0)] })
end

spec "a very long or very deep pattern doesn't overflow the stack" do
  assert_equal "<49999>", "x<49999>"[Regexp.union(Array.new(50_000) { |number| "<#{number}>" })]
  assert_raises(RegexpError) { Fiber.new { Regexp.new("#{"(" * 100_000}#{")" * 100_000}") }.resume }
end

spec "a search that reads the whole subject at each retry can be timed out" do
  pattern = Regexp.new('^a*(b?)a*\1$', timeout: 0.01)
  assert_raises(Regexp::TimeoutError) { pattern.match?("#{"a" * 1_000_000}x") }
end

spec "a long subject that defeats backtracking is searched in linear time" do
  subject = "#{"a" * 100_000}x"
  assert_equal [false] * 3, ([/^a*b?a*$/, /(?:(?=a*)a)*\d/, /(?>a+)\d/].map { |pattern| pattern.match?(subject) })
end

spec "a deep pattern compiles on a Fiber's stack" do
  assert_equal 2001, Fiber.new { Regexp.new("#{"(" * 2000}a#{")+" * 2000}").match("a").size }.resume
end
