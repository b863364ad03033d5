require_relative "../../examples"

spec "an Enumerator is stepped by hand" do
  gives([[1, 2]]) { [[1, 2]].each.next_values }
  gives([1, 0]) { [1].each_with_index.peek_values }
  gives([-1, -2]) { [1, 2].each.with_object([]) { |n, all| all << -n } }
  gives([[1, 5], [2, 6]]) { [1, 2].each.with_index(5).to_a }
  gives([:fed]) { [1].map.then { |steps| steps.next && steps.feed(:fed) || raised { steps.next }.result } }
  gives(true) { (1...9).step(2).exclude_end? }
  gives([[1, 2], [1, 3]]) { Enumerator.product([1], [2, 3]).to_a }
  gives([1, 2, 4]) { Enumerator.produce(1) { |n| n * 2 }.take(3) }
end

spec "a lazy Enumerator does only what is asked for" do
  gives([[1, 2], [3, 4]]) { (1..).lazy.chunk_while { |_, b| b.even? }.first(2) }
  gives([1, 1, 2]) { (1..).lazy.collect_concat { |n| [n, n] }.first(3) }
  gives([3]) { (1..).lazy.drop(2).first(1) }
  gives([5]) { (1..).lazy.drop_while { |n| n < 5 }.first(1) }
  gives([-1, -2]) { (1..2).lazy.eager.map { |n| -n } }
  gives([[1, 2]]) { (1..).lazy.enum_for(:each_slice, 2).first(1) }
  gives([2, 4]) { (1..).lazy.filter { |n| n.even? }.take(2).force }
  gives([4]) { (1..).lazy.grep_v(1..3).first(1) }
  gives([[1, 2]]) { (1..).lazy.slice_after { |n| n.even? }.first(1) }
  gives([[1], [2, 3]]) { (1..).lazy.slice_before { |n| n.even? }.first(2) }
  gives([1, 2]) { (1..).lazy.take_while { |n| n < 3 }.to_a }
  gives([1, 2, 4]) { (1..).lazy.uniq { |n| n / 2 }.first(3) }
end
