require_relative "../../helper"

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

Opaque = Class.new

using(Module.new do
  refine Opaque do
    def ===(other) = other == :anything
    def deconstruct = [1, 2]
    def deconstruct_keys(_keys) = { size: 2 }
    def to_proc = ->(number) { number * 2 }
  end
  refine(Symbol) { def ===(other) = to_s == other }
  refine(Range) { def to_proc = :succ }
end)

spec "the calls that syntax implies see refinements" do
  opaque, symbol, text = Opaque.new, :anything, "name"
  assert_equal :matched, (case symbol when opaque then :matched end)
  assert_equal :matched, (case text when :other then :wrong when :name then :matched end)
  assert_equal [true, true, true], [(symbol in ^opaque), (opaque in [1, 2]), (opaque in { size: 2 })]
  assert_equal [6], [3].map(&opaque)
end

spec "a refined to_proc must give a Proc" do
  assert_raises(TypeError, /Range#to_proc gives Symbol/) { [1].map(&(1..2)) }
end
