require_relative "../../examples"

spec "Integers divide, count and test their bits" do
  gives([true, false, true]) { [0b110.allbits?(0b10), 0b110.anybits?(0b1), 0b110.nobits?(0b1)] }
  gives([4, -4, 20, 12, [2, 12]]) { [7.ceildiv(2), -7.div(2.0), 11.ceil(-1), 4.lcm(6), 4.gcdlcm(6)] }
  gives([[3, 2, 1], [1, 2, 3], 3]) { [3.downto(1).to_a, 1.upto(3).to_a, 1.upto(3).size] }
  gives([true, true, 1, 65, 1]) { [1.integer?, -1.negative?, -1.magnitude, 65.ord, 1.to_int] }
  gives([1, nil]) { [Integer.try_convert(1.5), Integer.try_convert("1")] }
end

spec "equal numbers that don't fit in a word have equal hash codes" do
  assert_equal (2**70).hash, (1 << 70).hash
  assert_equal Float("1e300").hash, Float("1e300").hash
end
