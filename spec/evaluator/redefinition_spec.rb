require_relative "../helper"

spec "a call site sees a method that is redefined, removed or mixed in" do
  base = Class.new { def name = :base }
  child = Class.new(base)
  ask = ->(object) { object.name }
  answers = [ask.(child.new)]
  child.define_method(:name) { :child }
  answers << ask.(child.new)
  child.remove_method(:name)
  answers << ask.(child.new)
  base.prepend(Module.new { def name = [:prepended, super] })
  answers << ask.(child.new)
  assert_equal [:base, :child, :base, [:prepended, :base]], answers
end

spec "a call site that has seen many classes still checks visibility" do
  classes = Array.new(40) { |index| Class.new { define_method(:index) { index } } }
  ask = ->(object) { object.index }
  assert_equal(780, classes.sum { |each| ask.(each.new) })
  classes[0].send(:private, :index)
  assert_raises(NoMethodError, /private method 'index'/) { ask.(classes[0].new) }
end

spec "an attribute's site follows the object's shape and its frozen flag" do
  point = Class.new { attr_accessor :x, :y }
  first, second = point.new, point.new
  first.x, first.y = 1, 2
  second.y, second.x = 3, 4
  assert_equal([1, 4, nil], [first, second, point.new].map { |each| each.x })
  set = ->(each) { each.x = 9 }
  set.(first)
  assert_raises(FrozenError) { set.(first.freeze) }
end

spec "a constant's site sees a new value, and a nearer constant" do
  outer = Module.new
  outer.const_set(:LIMIT, 1)
  inner = Class.new { include outer }
  inner.class_eval("def limit = LIMIT", __FILE__, __LINE__)
  assert_equal 1, inner.new.limit
  inner.const_set(:LIMIT, 2)
  assert_equal 2, inner.new.limit
end

spec "a class body that runs twice looks its constants up for each class" do
  answers = [1, 2].map do |number|
    object = Object.new
    object.singleton_class.const_set(:NUMBER, number)
    class << object
      def number = NUMBER
    end
    object.number
  end
  assert_equal [1, 2], answers
end

spec "an object's own ==, ! and nil? are called after the default was inlined" do
  thing = Class.new
  ask = ->(object) { [object == 1, object != 1, !object, object.nil?] }
  2.times { assert_equal [false, true, false, false], ask.(thing.new) }
  thing.class_eval do
    def ==(_other) = true
    def ! = :not
    def nil? = :nil
  end
  assert_equal [true, false, :not, :nil], ask.(thing.new)
end

spec "a loop sees its condition redefined while it runs" do
  count = 0
  while count >= 0
    count += 1
    next unless count == 3

    Integer.alias_method(:old_at_least, :>=)
    Integer.define_method(:>=) { |_other| false }
  end
  Integer.alias_method(:>=, :old_at_least)
  assert_equal 3, count
end

spec "inlined operators see redefinition" do
  ask = ->(number, list) { [number * 2, list[0]] }
  assert_equal [6, :first], ask.(3, [:first])
  Integer.prepend(Module.new { def *(other) = self == 3 ? :times : super })
  Array.prepend(Module.new { def [](*) = first == :first ? :index : super })
  assert_equal [:times, :index], ask.(3, [:first])
end

spec "a case that was compiled to a table sees === redefined" do
  ask = lambda do |value|
    case value
    when :one, "one", 1 then :found
    else :other
    end
  end
  assert_equal %i[found found found found other], [:one, "one", 1, 1.0, 2].map(&ask)
  Symbol.define_method(:===) { |_other| true }
  assert_equal :found, ask.(2)
end

module Counted
  @@count = :module
end

class Tally
  def count = @@count
  def unset = @unset
end

spec "a class variable's site follows its owner" do
  tally = Tally.new
  assert_raises(NameError) { tally.count }
  Tally.class_variable_set(:@@count, :own)
  assert_equal %i[own own], [tally.count, tally.count]
  Tally.include(Counted)
  assert_raises(RuntimeError, /overtaken by Counted/) { tally.count }
  Tally.remove_class_variable(:@@count)
  assert_equal :module, tally.count
end

spec "a site that has found no instance variable sees it once it is set" do
  tally = Tally.new
  assert_equal [nil, nil], [tally.unset, tally.unset]
  tally.instance_variable_set(:@unset, 1)
  assert_equal [1, nil], [tally.unset, Tally.new.unset]
end

spec "dup calls an initialize_copy that the program gives to Array" do
  copied = []
  Array.prepend(Module.new { define_method(:initialize_copy) { |other| super(other).tap { copied << other[0] } } })
  assert_equal [[:mine], true], [[:mine].dup, copied.include?(:mine)]
end

spec "a literal's freeze gives one object, until the program redefines it" do
  ask = -> { "text".freeze }
  assert ask.call.equal?("text".freeze)
  String.define_method(:freeze) { self << "!" }
  assert_equal ["text!", "text!"], [ask.call, ask.call]
end

spec "a new method of Object reaches each class that had looked for it, however many have died" do
  kept = Array.new(40) { Class.new(Class.new).new }.each { |object| refute object.respond_to?(:late_arrival) }.first(3)
  GC.start
  Object.define_method(:late_arrival) { 1 }
  assert_equal [1, 1, 1], kept.map(&:late_arrival)
  Object.define_method(:late_arrival) { 2 }
  assert_equal [2, 2, 2], kept.map(&:late_arrival)
end
