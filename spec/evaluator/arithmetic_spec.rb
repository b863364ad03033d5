require_relative "../helper"

largest = 4_611_686_018_427_387_903
smallest = -4_611_686_018_427_387_904

spec "inlined arithmetic overflows into bignums" do
  assert_equal "4611686018427387904", (largest + 1).to_s
  assert_equal "-4611686018427387905", (smallest - 1).to_s
  assert_equal "9223372036854775806", (largest * 2).to_s
  assert_equal "4611686018427387904", (-smallest).to_s
  assert_equal "4611686018427387904", (smallest / -1).to_s
  assert_equal "18446744073709551612", (largest << 2).to_s
end

spec "division and modulo round toward negative infinity" do
  assert_equal([-4, 1, -4, -1], [[-7, 2], [7, -2]].flat_map { |a, b| [a / b, a % b] })
  assert_raises(ZeroDivisionError) { largest % 0 }
end

spec "a large Integer is compared with a Float exactly" do
  odd = 9_007_199_254_740_993
  refute odd == odd.to_f # rubocop:disable Lint/FloatComparison
  assert odd > odd.to_f
end

spec "Floats that don't fit in a word behave as the others do" do
  huge = 1e200
  assert_equal Float::INFINITY, huge * huge
  assert_equal 1.0, huge / (huge + 1.0)
  nan = Float::NAN
  assert_equal [false, true, false], [nan == nan + 0, nan != nan + 0, nan < 1]
end

spec "an operator's error points at its line" do
  one = 1
  error = assert_raises(TypeError) { one + nil }
  assert_equal __LINE__ - 1, error.backtrace_locations[0].lineno
end
