require_relative "../helper"

spec "next and peek step through, and the end carries the result" do
  enumerator = [1, 2].each
  assert_equal [1, 2, 2], [enumerator.next, enumerator.peek, enumerator.next]
  assert_equal [1, 2], assert_raises(StopIteration, "iteration reached an end") { enumerator.next }.result
  assert_equal 1, enumerator.rewind.next
end

spec "with_index passes the block's answers back" do
  assert_equal %w[a1 b2], %w[a b].map.with_index(1) { |letter, index| "#{letter}#{index}" }
end

spec "sizes are worked out without enumerating" do
  assert_equal [3, Float::INFINITY, nil], [(1..5).each_slice(2).size, [1].cycle.size, [1].find.size]
end

spec "keywords survive to_enum" do
  source = Class.new { def each(by:) = yield(by) }.new
  assert_equal [2], source.to_enum(:each, by: 2).to_a
end

spec "a lazy pipeline asks for no more than it needs, and can be run again" do
  asked = []
  pipeline = (1..).lazy.map { |number| (asked << number).last }.select(&:even?).take(2)
  assert_equal [[2, 4], [1, 2, 3, 4]], [pipeline.to_a, asked]
  assert_equal [[2, 4]], pipeline.each_slice(2).first(1)
  assert_equal "#<Enumerator::Lazy: #<Enumerator::Lazy: 1..3>:take(2)>", (1..3).lazy.take(2).inspect
end

spec "chains, products and produced sequences" do
  assert_equal [1, 2, 3], ([1].each + (2..3)).to_a
  assert_equal [[1, :a], [2, :a]], Enumerator.product(1..2, [:a]).to_a
  assert_equal [1, 2, 4], Enumerator.produce(1) { |number| number * 2 }.first(3)
end

spec "an Enumerator that was never initialized is an error" do
  assert_raises(ArgumentError, "uninitialized enumerator") { Enumerator.allocate.each(&:itself) }
end

spec "next starts again after an exception, and stays at the end after that" do
  runs = 0
  enumerator = Enumerator.new { |yielder| (runs += 1) == 1 ? raise("first run") : yielder << runs }
  assert_raises(RuntimeError, "first run") { enumerator.next }
  assert_equal [2, 2], [enumerator.peek, enumerator.next]
  2.times { assert_raises(StopIteration) { enumerator.next } }
  assert_equal 2, runs
end
