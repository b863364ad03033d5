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
