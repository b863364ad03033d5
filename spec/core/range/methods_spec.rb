require_relative "../../examples"

spec "a Range answers from its ends" do
  gives([1, 1, 2, 2]) { (1..2).collect_concat { |n| [n, n] } }
  gives(4) { (1..).detect { |n| n > 3 } }
  gives([false, true]) { [(1..2).exclude_end?, (1...2).exclude_end?] }
  gives([2, 4]) { (1..5).filter { |n| n.even? } }
  gives([true, false]) { [("a".."e").member?("c"), (1..2).member?(3)] }
  gives([1.5, nil, 3, 4]) { [(1.5..2).min, (2..1).min, (1...4).max, (1..4).size] }
  gives([1, 3]) { (1...4).minmax }
  gives([true, false]) { [(1..3).overlap?(3..4), (1...3).overlap?(3..4)] }
  gives([3, 2, 1]) { (1..3).reverse_each.to_a }
  gives([1, 5, 9]) { (1..10).step(4).to_a }
  gives([8, 9]) { (1..9).last(2) }
  gives("1...3") { (1...3).inspect }
  gives(4) { (0..9).bsearch { |n| n * n >= 16 } }
end
