require_relative "../../helper"

spec "String's conversions read as far as they can" do
  assert_equal [12, 255, 8, 1500.0], ["1_2__3".to_i, "0xffg".hex, "010".oct, "1.5e3x".to_f]
  assert_equal [5/12r, Complex(1.5, -1)], ["1.25/3x".to_r, "1.5-i!".to_c]
end

spec "Kernel's conversions read all or nothing" do
  assert_equal [31, 3.0, 1/4r, 2i], [Integer(" 0x1f\n"), Float("0x1.8p1"), Rational("0.25"), Complex("2i")]
  assert_raises(ArgumentError, 'invalid value for Integer(): "09"') { Integer("09") }
  assert_equal [nil, nil], [Float("1e", exception: false), Integer(nil, exception: false)]
end

spec "Rationals stay in lowest terms" do
  assert_equal([1, 2], (1/6r + 1/3r).then { |sum| [sum.numerator, sum.denominator] })
  assert_equal([0, 1], (1/6r - 2/12r).then { |sum| [sum.numerator, sum.denominator] })
  assert_equal [-1/8r, 3/10r, 1/3r], [(-2)**-3, 0.3.rationalize, 0.3.rationalize(0.05)]
end

spec "Complex keeps exact parts exact" do
  assert_equal Complex(11/25r, 2/25r), Complex(1, 2) / Complex(3, 4)
  assert_equal ["-11-2i", "(0.0+2.0i)"], [(Complex(1, 2)**3).to_s, ((-4)**0.5).inspect]
  refute Complex::I.respond_to?(:<)
end

spec "Math refuses what is outside a domain, and takes Integers beyond Float" do
  assert_raises(Math::DomainError) { Math.sqrt(-1) }
  assert_equal [2000.0, 120.0], [Math.log2(2**2000), Math.gamma(6)]
end
