require_relative "../helper"
require "bigdecimal"
require "bigdecimal/util"
require "bigdecimal/math"

def assert_decimal(expected, actual) = assert_equal([BigDecimal, expected], [actual.class, actual.to_s("F")])

spec "making one" do
  assert_decimal "-1234.5", BigDecimal(" -1_234.50 ")
  assert_decimal "0.015", BigDecimal("1.5e-2")
  assert_decimal "0.1", BigDecimal(0.1)
  assert_decimal "0.667", BigDecimal(2/3r, 3)
  assert_decimal "12.0", "12 apples".to_d
  ["", "1e", "1,5", "1__0", "- 1"].each { |text| assert_raises(ArgumentError, %(invalid value for BigDecimal(): "#{text}")) { BigDecimal(text) } }
  assert_raises(TypeError, "can't convert nil into BigDecimal") { BigDecimal(nil) }
  assert_equal nil, BigDecimal("x", exception: false)
end

spec "writing one" do
  number = BigDecimal("-1234567.891")
  assert_equal ["-0.1234567891e7", "-1 234 567.891", "-0.12345 67891e7"], [number.to_s, number.to_s("3F"), number.to_s(5)]
  assert_equal [[-1, "1234567891", 10, 7], [10, 3]], [number.split, number.precision_scale]
  assert_equal [-1_234_567, -1_234_567.891, -1_234_567_891/1000r], [number.to_i, number.to_f, number.to_r]
  assert_equal "\x04\bu:\x0FBigDecimal\x0E18:0.15e1".b, Marshal.dump(BigDecimal("1.5"))
  assert_equal 1, { number => 1 }[Marshal.load(Marshal.dump(number))]
end

spec "arithmetic agrees with Rational's" do
  random = Random.new(3)
  40.times do
    left, right = Array.new(2) { BigDecimal("#{random.rand(10**random.rand(1..45)) * [1, -1].sample(random:)}1e#{random.rand(-30..30)}") }
    %i[+ - * % <=> div].each { |name| assert left.public_send(name, right).to_r == left.to_r.public_send(name, right.to_r) }
    quotient = left.div(right, 12)
    assert quotient.to_r == (left.to_r / right.to_r).round(12 - quotient.exponent)
    assert_equal (left + right).mult(1, 5), left.add(right, 5)
  end
  assert_decimal "0.#{"3" * 32}", BigDecimal(1) / 3
  assert_decimal "0.0", BigDecimal(-6) % 3
  assert_equal [1, "5", 10, 301], ((BigDecimal(2)**300) * (BigDecimal(5)**301)).split
  assert_decimal "3.5", 1 + BigDecimal("2") + 0.25 + (1/4r)
end

spec "rounding" do
  modes = %i[up down half_up half_down ceiling floor half_even]
  assert_equal([-3, -2, -3, -2, -2, -3, -2], modes.map { |mode| BigDecimal("-2.5").round(0, mode).to_i })
  assert_equal [3, 1300], [BigDecimal("2.5").round, BigDecimal("1250").round(-2)]
  assert_decimal "1.2", BigDecimal("1.25").round(1, half: :even)
  assert_decimal "0.01", BigDecimal("1e-30").ceil(2)
end

spec "each fiber has its own modes" do
  BigDecimal.save_limit do
    BigDecimal.limit(3)
    assert_decimal "0.667", BigDecimal(2) / 3
    assert_equal 0, Fiber.new { BigDecimal.limit }.resume
  end
  BigDecimal.save_exception_mode do
    BigDecimal.mode(BigDecimal::EXCEPTION_NaN, true)
    assert_raises(FloatDomainError) { BigDecimal::INFINITY * 0 }
  end
  assert (BigDecimal::INFINITY * 0).nan?
  assert_raises(ZeroDivisionError) { BigDecimal(1) % 0 }
end

spec "a huge exponent is cheap, and a huge length is an error" do
  huge = BigDecimal("1e1000000000000")
  assert_equal [true, huge, 2_000_000_000_001], [huge > 1, huge.add(1, 10), (huge * huge).exponent]
  assert_equal [1, 0], [BigDecimal("1e#{"9" * 30}").infinite?, BigDecimal("1e-#{"9" * 30}").to_i]
  [-> { huge + 1 }, -> { huge.to_s("F") }, -> { huge % 7 }, -> { BigDecimal(1).div(3, 10**12) }, -> { BigDecimal(7)**(10**12) },
   -> { BigDecimal(2).sqrt(10**12) }, -> { BigMath.PI(10**12) }, -> { BigMath.sin(huge, 5) }].each do |work|
    assert_raises(NoMemoryError, &work)
  end
  assert_raises(ArgumentError) { huge.to_i }
end

spec "powers and functions" do
  assert_decimal "1.61051", BigDecimal("1.1")**5
  assert_decimal "0.125", BigDecimal(2)**-3
  assert_equal 1 / BigDecimal("81e-40"), BigDecimal("3e-10")**-4
  assert_decimal "1.4142135623730950488", BigDecimal(2).power(0.5, 20)
  assert_decimal "1.4142135623730950488", BigDecimal(2).sqrt(20)
  assert_decimal "3.1415926535897932385", BigMath.PI(20)
  assert_decimal "10.0", BigMath.log2(1024, 20)
  %i[exp log sin cos tan asin acos atan sinh cosh tanh asinh atanh cbrt erf erfc gamma].each do |name|
    assert (BigMath.public_send(name, BigDecimal("0.7"), 17) - Math.public_send(name, 0.7)).abs < 1e-14, name.to_s
  end
  assert_raises(Math::DomainError) { BigMath.log(-1, 5) }
end
