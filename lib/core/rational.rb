class Rational
  def zero? = numerator == 0
  def positive? = numerator > 0
  def negative? = numerator < 0

  def fdiv(other)
    return self / 0.0 if other == 0

    (self / other).to_f
  end

  def coerce(other)
    case other
    when Integer, Rational then [other.to_r, self]
    when Float then [other, to_f]
    when Complex then Primitive::Rational.exact_zero?(other.imag) ? [Rational(other.real), self] : [other, Complex(self, 0)]
    else raise TypeError, "#{other.class} can't be coerced into Rational"
    end
  end

  def rationalize(tolerance = Primitive::ABSENT)
    return self if Primitive::ABSENT.equal?(tolerance)
    return -(-self).rationalize(tolerance) if negative?

    Primitive::Rational.simplest_near(self, tolerance.abs.to_r)
  end

  def to_s = "#{numerator}/#{denominator}".force_encoding(Encoding::US_ASCII)
  def inspect = "(#{numerator}/#{denominator})".force_encoding(Encoding::US_ASCII)

  private def marshal_dump = [numerator, denominator]
end

module Primitive::Rational
  def self.exact_zero?(number) = !(Float === number) && number == 0

  # Kernel#Rational, for anything but Integers.
  def self.rational_from(value)
    value = rational_operand(value)
    Integer === value ? value.to_r : Primitive.convert(value, Rational, :to_r)
  end

  def self.rational_from_pair(numerator, denominator)
    numerator, denominator = [numerator, denominator].map do |value|
      value = rational_operand(value)
      Numeric === value ? value : Primitive.convert(value, Rational, :to_r)
    end
    (quietly { Primitive.try_convert(numerator, Rational, :to_r) } || numerator) / denominator
  end

  def self.rational_operand(value)
    case value
    when nil then raise TypeError, "can't convert nil into Rational"
    when Float then value.to_r
    when Complex then exact_zero?(value.imag) ? rational_operand(value.real) : value
    when Numeric then value
    when String then Primitive::Numeric.read_rational(value)
    else
      converted = quietly { Primitive.try_convert(value, Integer, :to_int) } || Primitive.try_convert(value, String, :to_str)
      converted ? rational_operand(converted) : value
    end
  end

  # A conversion whose failure only means that the next should be tried.
  def self.quietly
    yield
  rescue StandardError
    nil
  end
end
