require_relative "../../helper"

spec "keys that agree in their first word are still told apart" do
  assert_equal %w[abcdefgh abcdefgh1 abcdefgh2 b], %w[b abcdefgh2 abcdefgh abcdefgh1].sort
  assert_equal [-1.5, 2**53, 2**53 + 1], [2**53 + 1, 2**53, -1.5].sort
  assert_equal [[1], [1, "a"], [1, "b"], [2, "a"]], [[2, "a"], [1, "b"], [1], [1, "a"]].sort
end

spec "sort_by keeps equal keys in their order" do
  assert_equal([3, 6, 9, 12, 1, 4, 7, 10, 2, 5, 8, 11], (1..12).sort_by { |number| number % 3 })
end

spec "a comparison that contradicts itself loses no element" do
  random = Random.new(1)
  assert_equal (1..40).to_a, (1..40).to_a.sort { random.rand(3) - 1 }.sort
end

spec "a comparison that empties the Array loses no element" do
  array = %w[c a d b]
  assert_equal(%w[a b c d], array.sort { |left, right| array.clear && left <=> right })
end

spec "values with no order are an error, which leaves the Array alone" do
  array = [2, 1, "a"]
  assert_raises(ArgumentError, /\Acomparison of \w+ with \w+ failed\z/) { array.sort! }
  assert_equal [2, 1, "a"], array
  assert_raises(ArgumentError) { [1.0, Float::NAN].sort }
end
