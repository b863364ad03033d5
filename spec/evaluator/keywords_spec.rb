require_relative "../helper"

class Parcel
  attr_reader :contents

  def initialize(id, weight: id * 2, to:) = @contents = [id, weight, to]
  def pick(first = 1, size: first + 1, colour: [size]) = [first, size, colour]
  def options(hash) = hash
  def with_block(size: 1, &block) = block.call(size)
  def inside(size:) = binding.local_variable_get(:size)
  def fail_at(size: raise("no size")) = size
end

PARCEL = Parcel.new(1, to: :home)

spec "keywords fill parameters in any order, and defaults see those before them" do
  assert_equal [[1, 2, [2]], [5, 6, :red], [1, 9, :red]], [PARCEL.pick, PARCEL.pick(5, colour: :red), PARCEL.pick(colour: :red, size: 9)]
  assert_equal [[1, 2, :home], [2, nil, :work]], [PARCEL.contents, Parcel.new(2, to: :work, weight: nil).contents]
  assert_equal [4, 7], [PARCEL.with_block(size: 2) { |size| size * 2 }, PARCEL.inside(size: 7)]
end

spec "their values run from left to right" do
  order = []
  PARCEL.pick(order << 1, colour: order << 2, size: order << 3)
  assert_equal [1, 2, 3], order
end

spec "a call that doesn't fit says why" do
  assert_raises(ArgumentError, "unknown keyword: :shape") { PARCEL.pick(shape: 1) }
  assert_raises(ArgumentError, "missing keyword: :to") { Parcel.new(1, weight: 2) }
  assert_raises(ArgumentError, "missing keyword: :to") { Parcel.new(1) }
  assert_raises(ArgumentError, "wrong number of arguments (given 2, expected 0..1)") { PARCEL.pick(1, 2, size: 3) }
  assert_equal "fail_at", assert_raises(RuntimeError) { PARCEL.fail_at }.backtrace_locations[0].base_label
end

spec "one site serves methods that want a Hash, and follows a redefinition" do
  other = Object.new
  ask = ->(object) { object.pick(size: 3) }
  def other.pick(hash) = hash
  assert_equal [[1, 3, [3]], { size: 3 }], [ask.(PARCEL), ask.(other)]
  other.singleton_class.remove_method(:pick)
  def other.method_missing(name, **keywords) = [name, keywords]
  assert_equal [:pick, { size: 3 }], ask.(other)
end

spec "keywords that are all named allocate nothing" do
  allocated = Array.new(2) do
    before = GC.stat(:total_allocated_objects)
    100.times { PARCEL.with_block(size: 2) { nil } }
    GC.stat(:total_allocated_objects) - before
  end
  assert allocated.last < 50
end

spec "safe navigation skips the arguments, at a site that has cached any kind of method" do
  count = 0
  assert_equal([[1, 2, :home], nil] * 2, [PARCEL, nil, PARCEL, nil].map { |parcel| parcel&.contents })
  assert_equal([1, nil, 2], [PARCEL, nil, PARCEL].map { |parcel| parcel&.options(count += 1) })
  assert_equal([3, nil], [PARCEL, nil].map { |parcel| parcel&.inside(size: count += 1) })
  assert_equal 3, count
end
