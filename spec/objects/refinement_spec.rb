require_relative "../helper"

module Loud
  refine Integer do
    def +(other) = "#{self} plus #{other} is #{super}"
    def shout = "#{twice}!"
    def twice = self * 2
  end
end

def add_before(one, other) = one + other

using Loud

spec "a refinement is seen only after `using`" do
  assert_equal ["1 plus 2 is 3", 3], [1 + 2, add_before(1, 2)]
  assert_equal [Loud], Module.used_modules
end

spec "send, method and a Symbol's proc see refinements" do
  assert_equal ["2!", "4!", ["6!"]], [1.send(:shout), 2.method(:shout).call, [3].map(&:shout)]
end

spec "a call that has seen many classes still sees its refinement" do
  others = Array.new(20) { Class.new { def shout = "other" }.new }
  assert_equal "2!", [*others, 1].map { |object| object.shout }.last
end
