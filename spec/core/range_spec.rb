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

spec "the ends of a Range of Integers are right around the largest small one" do
  [5, 2**62 - 1, 2**62, 2**63].each do |top|
    range = -top...top
    assert_equal [top * 2, top * 2, -top, top - 1], [range.size, range.count, range.min, range.max]
    assert_equal [[-top, 1 - top], [top - 2, top - 1], [top - 1, top - 2]], [range.first(2), range.last(2), range.max(2)]
    assert_equal [top * 2 + 1, top, top - 1], [(-top..top).size, (-top..top).bsearch { it >= top }, range.bsearch { top - 1 - it }]
    assert_equal [top, top + 1, top + 2], (top..).each.take(3)
  end
end

spec "an empty Range has no extremes, and is covered by none" do
  assert_equal([nil, nil, 0, [], []], (3...3).then { [it.min, it.max, it.size, it.last(2), it.first(2)] })
  assert_equal([false, false, true, false], [3...3, 4..2, 1...6, 1..6].map { (1..5).cover?(it) })
end

spec "an exclusive sequence of Integers stops short of its end in either direction" do
  assert_equal [[1, 3], [1, 3, 5], [5, 3], []], [(1...5) % 2, (1...6) % 2, (5...1) % -2, (1...1) % 2].map(&:to_a)
end

spec "a beginless Range of Integers has last members" do
  assert_equal [[4, 5], [3, 4], [5, 4]], [(..5).last(2), (...5).last(2), (..5).max(2)]
  assert_raises(RangeError) { (..."e").max(2) }
end
