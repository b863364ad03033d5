# native: true

# Powers, roots and logarithms: their arguments and special cases. Series has the sums.
module BigMath
  module_function

  def exp(x, precision)
    Primitive::BigDecimal.approximate(:exp, precision, x) { |number, digits| Primitive::BigDecimal::Series.exp(number, digits) }
  end

  def log(x, precision)
    raise Math::DomainError, "Complex argument for BigMath.log" if Complex === x

    Primitive::BigDecimal.approximate(:log, precision, x) { |number, digits| Primitive::BigDecimal::Series.log(number, digits) }
  end
end

module Primitive::BigDecimal
  autoload :Series, "bigdecimal/math/series"

  # Errors in the last places of a calculation stay within this many digits.
  NOISY_DIGITS = 8
  GUARD_DIGITS = 2 * NOISY_DIGITS

  # Yields the arguments as BigDecimals, and how many digits to work to. The block runs in the default modes, and its
  # result is rounded in the program's. The noise is rounded off first, so that an exact answer survives any mode.
  def self.approximate(name, precision, *arguments)
    precision = positive_precision(name, precision)
    digits = precision + GUARD_DIGITS
    check_length(digits)
    result = plainly { yield(*arguments.map { |argument| real(argument, digits) }, digits).mult(1, digits - NOISY_DIGITS) }
    result.finite? ? result.mult(1, precision) : result._decimal_shift(0)
  end

  def self.positive_precision(name, value)
    precision = Primitive.to_long(Primitive.to_int(value))
    precision > 0 ? precision : raise(ArgumentError, "Zero or negative precision for #{name}")
  end

  def self.plainly
    saved = modes
    begin
      set_modes(0, BigDecimal::ROUND_HALF_EVEN, 0)
      yield
    ensure
      set_modes(*saved)
    end
  end

  def self.real(value, digits)
    return value if BigDecimal === value

    from_number(value, Float === value ? 0 : digits) or raise ArgumentError, "#{value.inspect} can't be coerced into BigDecimal"
  end
end

class BigDecimal
  def **(other)
    return power(other) if real_number?(other) || !other.respond_to?(:coerce)

    base, exponent = other.coerce(self)
    base**exponent
  end

  def power(other, precision = 0)
    precision = precision_from(precision, "power")
    is_plain = Integer === other && other.between?(0, 1000) && sign.abs == SIGN_POSITIVE_FINITE && n_significant_digits < 100
    return Primitive::BigDecimal.exact_power(self, other).mult(1, precision) if is_plain && exponent.abs < 1 << 40 && BigDecimal.limit == 0
    raise TypeError, "wrong argument type #{Primitive.class_of(other)} (expected scalar Numeric)" unless real_number?(other)

    digits = [precision, ample_digits(self)].max + BigDecimal.double_fig
    power = Primitive::BigDecimal.plainly { Primitive::BigDecimal.real(other, digits) }
    special_power(power)&._decimal_shift(0) || finite_power(power, precision, Rational === other ? self : power)
  end

  def sqrt(precision)
    precision = precision_from(precision, "sqrt")
    raise FloatDomainError, "sqrt of 'NaN'(Not a Number)" if nan?
    raise FloatDomainError, "sqrt of negative value" if self < 0
    return _decimal_shift(0) if zero? || infinite?

    precision = within_limit(n_significant_digits + BigDecimal.double_fig) if precision == 0
    Primitive::BigDecimal.plainly { Primitive::BigDecimal::Series.sqrt(self, precision + 1) }.mult(1, precision)
  end

  helper def real_number?(value) = Integer === value || BigDecimal === value || Float === value || Rational === value

  helper def precision_from(value, name)
    precision = Primitive.to_long(Primitive.to_int(value))
    precision < 0 ? raise(ArgumentError, "Negative precision for #{name}") : precision
  end

  helper def within_limit(digits) = BigDecimal.limit.between?(1, digits) ? BigDecimal.limit : digits

  helper def whole? = finite? && scale == 0

  helper def odd_whole? = whole? && exponent == n_significant_digits && to_i.odd?

  # The answer, if it needs no calculation. That includes one that is out of the range of exponents.
  helper def special_power(other)
    return NAN if nan? || other.nan?
    return BigDecimal(1) if other.zero? || self == 1
    return abs if zero? && other > 0

    grows = (abs > 1) == (other > 0)
    is_complex = self < 0 && !other.whole? && (other.finite? || grows || self == -1)
    raise Math::DomainError, "Computation results in complex number" if is_complex

    size = if self == -1 then BigDecimal(1)
           elsif zero? || infinite? || other.infinite? then grows ? INFINITY : BigDecimal(0)
           elsif out_of_range?(other) then grows ? INFINITY : underflow
           end
    size && sign < 0 && other.odd_whole? ? -size : size
  end

  # Zero, or the error that the modes ask for.
  helper def underflow = BigDecimal("1e-9")._decimal_shift(-(2**63))

  helper def out_of_range?(other)
    return false if other.exponent + (exponent.abs + 1).digits.size < 18

    Primitive::BigDecimal.plainly { Primitive::BigDecimal::Series.log(abs, 25).mult(other, 25).abs > Math.log(10) * (2**63) }
  end

  # With no precision, the answer is somewhat longer than `model` and this number.
  helper def finite_power(other, precision, model)
    if precision == 0 && other.whole? && BigDecimal.limit == 0
      raise NoMemoryError, "the power has too many digits: give a precision" if other.exponent > 18

      exact = Primitive::BigDecimal.exact_power(self, other.abs.to_i)
      return other > 0 ? exact : BigDecimal(1) / exact
    end
    precision = within_limit(ample_digits(model)) if precision == 0
    Primitive::BigDecimal.approximate(:power, precision) do |digits|
      size = Primitive::BigDecimal::Series.power(abs, other, digits)
      self < 0 && other.odd_whole? ? -size : size
    end
  end

  helper def ample_digits(other) = [n_significant_digits, other.n_significant_digits, BigDecimal.double_fig].max + BigDecimal.double_fig
end
