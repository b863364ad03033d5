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
