require_relative "../helper"

spec "Ranges walk Integers, Strings and anything with succ" do
  assert_equal [[1, 2], %w[z aa], %i[a b]], [(1...3).to_a, ("a".."aa").last(2), (:a..:b).to_a]
  assert_equal [2**62 - 1, 2**62], (2**62 - 1..2**62).to_a
  assert_raises(TypeError, "can't iterate from Float") { (1.0..2.0).each(&:itself) }
end

spec "endless Ranges answer what they can" do
  assert_equal [[1, 2], Float::INFINITY, true], [(1..).first(2), (1..).size, (1..).cover?(5..)]
  assert_raises(RangeError, "cannot convert endless range to an array") { (1..).to_a }
end

spec "Float steps don't gather rounding errors" do
  assert_equal [1.0, 2.8, 4.6, 6.4], (1.0..6.4).step(1.8).to_a
  assert_equal [1.0, 2.8, 4.6], (1.0...6.4).step(1.8).to_a
end

spec "an arithmetic sequence knows its size and its last term" do
  sequence = (1..10) % 3
  assert_equal ["((1..10).%(3))", 4, [7, 10]], [sequence.inspect, sequence.size, sequence.last(2)]
  assert_equal "(1.step(by: 2, to: 5))", 1.step(by: 2, to: 5).inspect
end

spec "bsearch works on Floats and without an end" do
  assert_equal(1.5, (0.0..10.0).bsearch { |number| number * 2 >= 3 })
  assert_equal(1000, (1..).bsearch { |number| number * number >= 1_000_000 })
end

spec "a long Range is summed without being walked" do
  assert_equal 500_000_000_000_500_000_000_000, (1..10**12).sum
end

spec "a search among Floats finds the exact one" do
  assert_equal([-2.5, 0.0, 1e300], [-2.5, 0.0, 1e300].map { |wanted| (-Float::INFINITY..).bsearch { it >= wanted } })
  assert_equal [1.0, nil], [(0.0..1).bsearch { it >= 1 }, (0.0...1).bsearch { it >= 1 }]
  assert_equal(0.25, (0.0..1.0).bsearch { 0.25 <=> it })
end

spec "Ranges overlap when some value is in both" do
  assert_equal([true, false, false, true, false], [3..4, 4..5, 2...2, (..1), "a".."b"].map { (1..3).overlap?(it) })
  refute (..1).overlap?(.."a")
end
