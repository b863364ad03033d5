require_relative "../../helper"

spec "ties go where half: says" do
  assert_equal([3, 2, 2], %i[up down even].map { |half| 2.5.round(half:) })
  assert_equal([-40, -30, -40], %i[up down even].map { |half| -35.round(-1, half:) })
  assert_equal([3/10r, 1/5r, 1/5r], %i[up down even].map { |half| (1/4r).round(1, half:) })
end

spec "a Float rounds as its digits look" do
  assert_equal [2.68, 0.29, 291.4], [2.675.round(2), 0.29.floor(2), 291.39999999999998.floor(5)]
  assert_equal [0.3, -0.31], [(0.1 + 0.2).round(15), (-0.1 - 0.2).floor(2)]
end

spec "far too many places do no work" do
  assert_equal [1.5, 0, 0], [1.5.round(2**30), 1.5.round(-(2**30)), 15.truncate(-(2**30))]
  assert_raises(FloatDomainError, "NaN") { Float::NAN.round }
end

spec "Float steps don't drift, and end on the limit" do
  steps = []
  1.0.step(2.0, 0.1) { |number| steps << number }
  assert_equal [11, 2.0], [steps.size, steps.last]
  assert_equal [10, 7, 4, 1], 10.step(by: -3, to: 0).to_a
  assert_raises(ArgumentError, "step can't be 0") { 1.step(2, 0) { break } }
end
