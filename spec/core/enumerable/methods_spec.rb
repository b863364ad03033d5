require_relative "../../examples"

spec "anything with each is searched, filtered and grouped" do
  gives([3, 1, 2, 1, 9]) { Counting.new.chain([9]).to_a }
  gives([[3], [1, 2], [1]]) { Counting.new.chunk_while { |a, b| a < b }.to_a }
  gives([[true, [3, 1]], [false, [2]], [true, [1]]]) { Counting.new.chunk { |n| n.odd? }.to_a }
  gives([3, 0, 1, 0, 2, 0, 1, 0]) { Counting.new.collect_concat { |n| [n, 0] } }
  gives(1) { Counting.new.detect { |n| n < 3 } }
  gives([1]) { Counting.new.drop(3) }
  gives([1, 2, 1]) { Counting.new.drop_while { |n| n > 1 } }
  gives([3]) { Counting.new.take_while { |n| n > 1 } }
  gives([3, 2]) { Counting.new.filter { |n| n > 1 } }
  gives(2) { Counting.new.find_index(2) }
  gives([3]) { Counting.new.grep_v(1..2) }
  gives(false) { Counting.new.member?(4) }
  gives([1, 1]) { Counting.new.min(2) }
  gives([1, 3]) { Counting.new.minmax }
  gives([3, 1]) { Counting.new.minmax_by { |n| -n } }
  gives(true) { Counting.new.one?(2) }
  gives([1, 2, 1, 3]) { Counting.new.reverse_each.to_a }
  gives([[3, 1], [2, 1]]) { Counting.new.slice_after(1).to_a }
  gives([[3], [1, 2], [1]]) { Counting.new.slice_before(1).to_a }
  gives([[3], [1, 2], [1]]) { Counting.new.slice_when { |a, b| a > b }.to_a }
  gives([3, 1, 2]) { Counting.new.uniq }
  gives([1, 1, 2, 3]) { Counting.new.sort }
  gives(7) { Counting.new.sum }
  gives({ 3 => 1, 1 => 2, 2 => 1 }) { Counting.new.tally }
  gives([[3, 1], [1, nil], [2, nil], [1, nil]]) { Counting.new.zip([1]) }
  gives([[3, 1, 2], [1, 2, 1]]) { Counting.new.each_cons(3).to_a }
  gives([[3, 1, 2], [1]]) { Counting.new.each_slice(3).to_a }
  gives(7) { Counting.new.inject(:+) }
  gives(3) { Counting.new.to_set.size }
end
