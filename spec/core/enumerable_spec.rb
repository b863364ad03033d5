require_relative "../helper"

# A collection for which no native shortcut applies.
class Wrapped
  include Enumerable

  def initialize(inner) = @inner = inner

  def each = @inner.each { |element| yield element }
end

spec "the native shortcuts agree with Enumerable's own methods" do
  calls = [[:flat_map], [:filter_map], [:find_all], [:partition], [:group_by], [:sort_by], [:min_by], [:max_by], [:map],
           [:all?], [:any?], [:none?], [:find], [:count], [:tally], [:sum], [:inject], [:inject, 1], [:each_with_object, 1]]
  [[3, 10, 2], [], 8..11, { a: 1, bb: 2 }].product(calls) do |collection, call|
    block = proc { |*values| values.inspect.size }
    assert_equal Wrapped.new(collection).send(*call, &block), collection.send(*call, &block)
  end
  [[:each_slice, 2], [:each_cons, 2], [:each_with_index]].each do |call|
    assert_equal Wrapped.new(1..5).send(*call).to_a, (1..5).send(*call).to_a
  end
end

spec "a subclass's own each is used" do
  doubled = Class.new(Array) { def each = super { |number| yield number * 2 } }
  assert_equal 12, doubled[1, 2, 3].inject(:+)
end

spec "several yielded values are packed for some methods and spread for others" do
  pairs = Enumerator.new { |yielder| yielder.yield 1, 2 }
  assert_equal [[[1, 2]], [1]], [pairs.select { |pair| pair }, pairs.map { |first| first }]
end

spec "runs are split where the block says" do
  assert_equal [[1, 2], [4, 5], [7]], [1, 2, 4, 5, 7].slice_when { |left, right| right > left + 1 }.to_a
  assert_equal [[false, [1]], [true, [2, 4]]], [1, 2, 4].chunk(&:even?).to_a
end

spec "grep gives its block the match" do
  assert_equal %w[1 2], %w[a1 b c2].grep(/(\d)/) { $1 }
end

spec "a method that the program gives Enumerable replaces the shortcuts too" do
  Enumerable.module_eval { def partition = :replaced }
  assert_equal %i[replaced replaced], [[1].partition { true }, (1..2).partition { true }]
end

spec "a Set's shortcuts agree with Enumerable's own methods" do
  set = Set[5, 3, 8, 1]
  [
    [:map, proc { it * 2 }], [:select, :odd?], [:reject, :odd?], [:find, :even?], [:sort_by, :-@], [:group_by, :odd?], [:count, :odd?],
    [:to_h, proc { [it, 1] }], [:min], [:max], [:first], [:sum], [:tally], [:any?], [:all?, :odd?], [:min, proc { |one, other| other <=> one }]
  ].each do |name, block|
    assert_equal Enumerable.instance_method(name).bind_call(set, &block), set.public_send(name, &block)
  end
  assert_raises(RuntimeError, "can't add a new item into set during iteration") { set.map { set << 9 } }
  assert_equal [0], Class.new(Set) { def each = yield(0) }[1, 2].map(&:itself)
end

spec "a few extremes of many are the ends of the sorted list" do
  numbers = Array.new(100) { it * 37 % 61 }
  sorted = numbers.sort
  [0, 1, 3, 6, 7, 200].each do |count|
    assert_equal [sorted.first(count), sorted.reverse.first(count)], [numbers.min(count), sorted.max(count)]
    assert_equal sorted.reverse.first(count), numbers.min(count) { |one, other| other <=> one }
    assert_equal [sorted.first(count)] * 2, [numbers.max_by(count, &:-@), numbers.each.min_by(count) { it }]
  end
  assert_raises(ArgumentError) { [*numbers, "text"].max(2) }
end

spec "grep without a block leaves the last match alone, and takes Symbols and what converts to a String" do
  textual = Class.new { def to_str = "beta" }.new
  "kept" =~ /kept/
  assert_equal([["alpha", :gamma, textual], [1, nil]], ["alpha", :gamma, textual, 1, nil].then { [it.grep(/a/), it.grep_v(/a/)] })
  assert_equal "kept", $~[0]
  assert_equal [4, 6], (1..9).grep(2..3) { it * 2 }
end

spec "tally adds to the Integers that it is given, and to nothing else" do
  assert_equal({ 1 => 2**70 + 2, 2 => 1 }, [1, 2, 1].tally({ 1 => 2**70 }))
  assert_raises(TypeError, "wrong argument type String (expected Integer)") { [1].tally({ 1 => "one" }) }
end
