require_relative "../helper"

spec "arithmetic crosses between Fixnums and Bignums" do
  edge = 2**62
  assert_equal 4_611_686_018_427_387_904, (edge - 1).succ
  assert_equal edge, (-edge).abs
  assert_equal edge, (-edge).send(:/, -1)
  assert_equal edge, (-edge).gcd(-edge)
  assert (edge - 1).equal?(edge.pred)
end

spec "division rounds down, and remainder toward zero" do
  assert_equal [-4, 1], -7.divmod(2)
  assert_equal [-(2**69) - 1, -1], (2**70 + 1).divmod(-2)
  assert_equal(-1, -7.remainder(2))
  assert_raises(ZeroDivisionError) { (2**70) % 0 }
end

spec "an Integer compares exactly with a Float" do
  assert_equal 1, (2**53 + 1) <=> 2.0**53
  assert_equal(-1, 10**400 <=> Float::INFINITY)
  assert_equal 10.0, (10**400).fdiv(10**399)
end

spec "absurd shifts and powers raise" do
  assert_raises(RangeError, "shift width too big") { 1 << 2**70 }
  assert_raises(ArgumentError, "exponent is too large") { 7**(2**62) }
  assert_equal [-1, 0, -1], [(-1)**(2**70 + 1), 0 << 2**70, -5 >> 2**70]
end

spec "a modular power has the sign of its modulus" do
  assert_equal(-2, 3.pow(5, -7))
  assert_equal 1, 2.pow(2**89 - 2, 2**89 - 1)
end

spec "bits are those of the two's complement" do
  assert_equal [1, 0, 6], [(-(2**70))[99], (-(2**70))[69], 0b1101[1..3]]
  assert_equal [8, 9], [-256.bit_length, 256.bit_length]
end

spec "digits and to_s agree in any radix" do
  number = 3**100
  assert_equal number.to_s(7), number.digits(7).reverse.join
  assert_equal number, number.to_s(36).to_i(36)
end

spec "an unknown number takes part through coerce" do
  five = Class.new { def coerce(other) = [other, 5] }.new
  assert_equal [7, true, 2.5], [2 + five, 2 < five, 0.5 * five]
  assert_raises(TypeError, "nil can't be coerced into Integer") { 1 + nil }
end
