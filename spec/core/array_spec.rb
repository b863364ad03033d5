require_relative "../helper"

spec "slices count from either end, and are nil only when they start outside" do
  array = [1, 2, 3, 4]
  assert_equal [[2, 3], [3, 4], [], nil, nil], [array[1, 2], array[-2..], array[4, 1], array[5, 1], array[0, -1]]
  assert_equal [4, 2], array[(-1..0).step(-2)]
end

spec "assigning past the end fills the gap with nil" do
  array = [1]
  array[3, 0] = [4, 5]
  assert_equal [1, nil, nil, 4, 5], array
  assert_raises(IndexError, "index -9 too small for array; minimum: -5") { array[-9] = 0 }
end

spec "an Array can be spliced into itself" do
  array = [1, 2, 3]
  array[1, 1] = array
  assert_equal [1, 1, 2, 3, 3], array
  assert_equal([1, 2, 1, 2, 1, 2], [1, 2].then { |both| both.concat(both, both) })
end

spec "absurd sizes are errors" do
  assert_raises(ArgumentError, "array size too big") { Array.new(2**62) }
  assert_raises(ArgumentError, "argument too big") { [1, 2] * (2**61) }
  assert_raises(IndexError) { [][2**62] = 1 }
end

spec "a block that changes its Array sees the change" do
  array = [1, 2, 3]
  assert_equal([1, 2], array.map { |number| number.tap { array.pop if number == 1 } })
  array = %w[a b c d]
  assert_equal([], array.select! { array.clear && false })
end

spec "leaving delete_if early keeps the elements that it had not judged" do
  array = [1, 2, 3, 4]
  array.delete_if { |number| number == 3 ? break : number.odd? }
  assert_equal [2, 3, 4], array
end

spec "an Array that contains itself can be shown, compared and hashed" do
  array = [1]
  array << array
  assert_equal "[1, [...]]", array.inspect
  assert_equal array, [1, array]
  assert_equal array.hash, [1, [1, array]].hash
  assert_raises(ArgumentError, "tried to flatten recursive array") { [[[array]]].flatten }
  assert_raises(ArgumentError, "recursive array join") { array.join }
end

spec "set operations go by eql?, for short and long Arrays alike" do
  long = (1..40).to_a
  assert_equal [[1.0], [1.0]], [[1, 1.0] - [1], [1, 1.0, 2] - long]
  assert_equal [[3, 1], [1, 2, 1.0]], [[3, 1, 3, 99] & long, [1, 2] | [2, 1.0]]
end

spec "sum compensates for rounding, and stays exact without Floats" do
  assert_equal 1.0, ([0.1] * 10).sum
  assert_equal 2**63 + Rational(1, 2), [2**62, 2**62, Rational(1, 2)].sum
  assert_equal "ab", %w[a b].sum("")
end

spec "combinatorics come in order" do
  assert_equal [[1, 2], [1, 3], [2, 1], [2, 3], [3, 1], [3, 2]], [1, 2, 3].permutation(2).to_a
  assert_equal [[1, 2], [1, 3], [2, 3]], [1, 2, 3].combination(2).to_a
  assert_equal [[1, 1], [1, 2], [2, 2]], [1, 2].repeated_combination(2).to_a
  assert_equal [[1, 3], [1, 4], [2, 3], [2, 4]], [1, 2].product([3, 4])
end

spec "a seed gives the shuffle and the samples that it gives in CRuby" do
  array = (1..12).to_a
  assert_equal [11, 10, 1, 9, 6, 3, 2, 12, 5, 8, 4, 7], array.shuffle(random: Random.new(42))
  assert_equal [7, 4, 10, 6], array.sample(4, random: Random.new(42))
  assert_equal [7, 5, 10, 8, 11, 1, 9, 3, 2, 4, 12], array.sample(11, random: Random.new(42))
end

spec "products, combinations and permutations come in order" do
  assert_equal [[1, 3], [1, 4], [2, 3], [2, 4]], [1, 2].product([3, 4])
  assert_equal [[], [[1]]], [[1].product([], [2]), [1].product]
  assert_equal %w[abc acb bac bca cab cba], %w[a b c].permutation.map(&:join)
  assert_equal %w[ab ac ba bc ca cb], %w[a b c].permutation(2).map(&:join)
  assert_equal %w[ab ac bc], %w[a b c].combination(2).map(&:join)
  assert_equal %w[aa ab bb], %w[a b].repeated_combination(2).map(&:join)
  assert_equal %w[aa ab ba bb], %w[a b].repeated_permutation(2).map(&:join)
  assert_equal([[[]]] * 4, %i[permutation combination repeated_combination repeated_permutation].map { [].send(it, 0).to_a })
  assert_raises(RangeError, "too big to product") { [1, 2].product(*[[1, 2]] * 70) }
end

spec "a block may empty the Array that it is choosing from" do
  { permutation: 6, combination: 3, repeated_combination: 6, repeated_permutation: 9 }.each do |name, count|
    list = [1, 2, 3]
    rows = []
    list.send(name, 2) { rows << it if list.clear }
    assert_equal [count, [1, 2, 3]], [rows.size, rows.flatten.uniq.sort]
  end
end

spec "flatten asks each element for to_ary, even if one of its class had none" do
  type = Class.new
  teacher = Class.new { define_method(:to_ary) { type.define_method(:to_ary) { [1] } && nil } }.new
  first = type.new
  assert_equal [first, teacher, 1], [first, teacher, type.new].flatten
end
