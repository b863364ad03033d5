require_relative "../helper"

spec "a Set keeps each member once, in order" do
  set = Set.new([3, 1, 3])
  assert_equal ["Set[3, 1]", nil, true], [set.inspect, set.add?(1), set.include?(3)]
end

spec "the algebra takes any collection" do
  set = Set[1, 2, 3]
  assert_equal [Set[2], Set[1, 2, 3, 4], Set[1], Set[1, 4]], [set & [2, 5], set | [4], set - (2..3), set ^ [2, 3, 4]]
  assert_equal [-1, nil], [Set[1] <=> set, Set[9] <=> set]
end

spec "a copy has its own members" do
  set = Set[1]
  set.dup << 2
  assert_equal Set[1], set
end

spec "a frozen Set, or one being iterated, takes no new member" do
  assert_raises(FrozenError) { Set[1].freeze.merge([2]) }
  set = Set[1]
  assert_raises(RuntimeError, "can't add a new item into set during iteration") { set.each { set << 2 } }
end

spec "a subclass sees each member that is added" do
  doubling = Class.new(Set) { def add(member) = super(member * 2) }
  assert_equal [[2, 4], [2, 6, 8]], [doubling[1, 2].to_a, doubling.new(1..1).merge([3], Set[4]).to_a]
end

spec "Sets are ordered by inclusion" do
  small, large, other = Set[1], Set[1, 2], Set[3]
  assert_equal [-1, 1, 0, nil, nil], [small <=> large, large <=> small, small <=> small.dup, small <=> other, small <=> [1]]
  assert_equal [true, false, true, false], [small < large, small < small.dup, large >= small, large >= other]
  assert_equal [true, false, true], [large.intersect?(2..3), large.intersect?([5]), large.intersect?([2].each)]
  assert_equal Set[], large.subtract(large)
end
