require_relative "../../examples"

spec "an Array is searched" do
  gives([2, :b]) { [[1, :a], [2, :b]].assoc(2) }
  gives([1, :a]) { [[1, :a], [2, :b]].rassoc(:a) }
  gives(1) { [1, 4, 9].bsearch_index { |n| n >= 4 } }
  gives(9) { [1, 4, 9].bsearch { |n| n >= 5 } }
  gives(2) { [1, 2, 3, 4].detect { |n| n.even? } }
  gives(3) { [1, 2, 3, 4].rfind { |n| n.odd? } }
  gives(2) { [1, 2, 3].find_index(3) }
  gives(2) { [[1, [2]]].dig(0, 1, 0) }
  gives([4, 6]) { [4, 5, 6].fetch_values(0, -1) }
  gives(1) { [3, 1, 2].min }
  gives([1, 3]) { [3, 1, 2].minmax }
  gives(true) { [nil, 1].one? }
  gives(true) { [1, 2].intersect?([2, 3]) }
  gives(nil) { Array.try_convert("a") }
end

spec "an Array gives another" do
  gives([3]) { [1, 2, 3].drop(2) }
  gives([2, 3]) { [1, 2, 3].drop_while { |n| n < 2 } }
  gives([1, 2]) { [1, 2, 3].take_while { |n| n < 3 } }
  gives([1, 3]) { [1, 2, 3].filter { |n| n.odd? } }
  gives([1, 1, 2, 2]) { [1, 2].collect_concat { |n| [n, n] } }
  gives([3]) { [1, 2, 3].intersection([2, 3], [3]) }
  gives([1]) { [1, 2, 3].difference([2], [3]) }
  gives([3, 1, 2]) { [1, 2, 3].rotate(-1) }
  gives([2, 3]) { [1, 2, 3].slice(1, 5) }
  gives([1, 2]) { [1, 2, 1].uniq }
  gives([[1, 1], [1, 2], [2, 1], [2, 2]]) { [1, 2].repeated_permutation(2).to_a }
  gives([[1, 2], [1, 3], [2, 3]]) { [1, 2, 3].combination(2).to_a }
  gives([[1, 2], [2, 1]]) { [1, 2].permutation.to_a }
  gives([[1, 3], [2, 3]]) { [1, 2].product([3]) }
  gives([1, 2, 1]) { [1, 2].cycle.first(3) }
  gives([0, 1]) { [7, 8].each_index.to_a }
  gives([8, 7]) { [7, 8].reverse_each.to_a }
end

spec "an Array is changed in place" do
  gives([1, 2, 3]) { [1].append(2, 3) }
  gives([2, 4]) { [1, 2].collect! { |n| n * 2 } }
  gives([-1, -2]) { [1, 2].map! { |n| -n } }
  gives([[1], nil]) { [[1, nil].compact!, [1].compact!] }
  gives(2) { [1, 2, 3].delete_at(-2) }
  gives([[2], nil]) { [[1, 2].filter! { |n| n > 1 }, [2].filter! { true }] }
  gives([[1, 2, [3]], nil]) { [[1, [2, [3]]].flatten!(1), [1].flatten!] }
  gives([2]) { [1, 2].keep_if { |n| n > 1 } }
  gives([[1], nil]) { [[1, 2].reject! { |n| n > 1 }, [1].reject! { false }] }
  gives([2, 1]) { [1, 2].reverse! }
  gives([2, 3, 1]) { [1, 2, 3].rotate! }
  gives([4, 3, 1, 2]) { [1, 2, 3, 4].shuffle!(random: Random.new(1)) }
  gives([2, 3]) { [1, 2, 3].slice!(1..) }
  gives([3, 2, 1]) { [1, 2, 3].sort_by! { |n| -n } }
  gives([[1], nil]) { [[1, 1].uniq!, [1].uniq!] }
end
