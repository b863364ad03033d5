# native: true

module Primitive::BigDecimal
  # Exponentials, logarithms and roots. Each is right to about `digits` significant digits, and needs the default modes.
  module Series
    ONE = BigDecimal(1)
    HALF = BigDecimal("0.5")

    module_function

    # Adds up `first` and the terms that the block makes, each from the last and its own index, until they are too small
    # to count. The block is also told how many digits the term needs.
    def sum(first, digits)
      total = term = first
      index = 0
      until term.zero? || (needed = digits + term.exponent - total.exponent) <= 0
        term = yield(term, index += 1, needed + 2)
        total = total.add(term, digits)
      end
      total
    end

    # How many times to halve an argument below 1 before summing. It balances halvings against terms.
    def halvings(x, digits) = [Integer.sqrt(digits) + (x.exponent * 10 / 3), 0].max

    def exp(x, digits)
      return x if x.nan?
      return x > 0 ? BigDecimal::INFINITY : BigDecimal(0) if x.infinite? || x.exponent > 20
      return small_expm1(x, digits).add(1, digits) if x.exponent <= 0

      # Each squaring doubles the error.
      squarings = x.abs.to_i.bit_length
      digits += x.exponent + 1
      power = small_expm1(x.div(1 << squarings, digits), digits).add(1, digits)
      squarings.times { power = power.mult(power, digits) }
      power
    end

    def expm1(x, digits) = x.finite? && x.exponent <= 0 ? small_expm1(x, digits) : exp(x, digits).sub(1, digits)

    def small_expm1(x, digits)
      return x if x.zero?

      count = halvings(x, digits)
      digits += 3
      small = x.div(1 << count, digits)
      result = sum(small, digits) { |term, index, needed| term.mult(small, needed).div(index + 1, needed) }
      count.times { result = result.mult(result.add(2, digits), digits) }
      result
    end

    def log(x, digits)
      raise Math::DomainError, "Negative argument for log" if x < 0
      return x unless x.finite?
      return -BigDecimal::INFINITY if x.zero?
      return small_log1p(x - 1, digits) if x.exponent.between?(0, 1)

      tens = x.exponent - 1
      small_log1p(x._decimal_shift(-tens) - 1, digits).add(small_log1p(BigDecimal(9), digits) * tens, digits)
    end

    def log1p(x, digits) = x.finite? && x.exponent < 0 ? small_log1p(x, digits) : log(x.exponent > digits ? x : x + 1, digits)

    # Newton's method, from a Float. Each step doubles the digits. `x` is from -0.9 to 9.
    def small_log1p(x, digits)
      return x.exponent < -7 ? x.mult(1, 9) : BigDecimal(Math.log(1 + x.to_f)) if digits <= 7

      guess = small_log1p(x, (digits / 2) + 2)
      reached = expm1(guess, digits + 2)
      guess.add(x.sub(reached, digits).div(reached.add(1, digits), digits), digits + 2)
    end

    # `base` is positive.
    def power(base, exponent, digits)
      return whole_power(base, exponent.to_i, digits) if exponent.scale == 0 && exponent.exponent < 10

      # An error in the logarithm grows with the size of the product, which is below 10^20.
      size = (exponent.exponent + (base.exponent.abs + 1).digits.size + 1).clamp(0, 21)
      exp(log(base, digits + size).mult(exponent, digits + size), digits)
    end

    def whole_power(base, exponent, digits)
      digits += exponent.abs.digits.size
      base = exponent < 0 ? ONE.div(base, digits) : base.mult(1, digits)
      exponent.abs.digits(2).reverse.inject(ONE) do |result, bit|
        bit == 1 ? result.mult(result, digits).mult(base, digits) : result.mult(result, digits)
      end
    end

    # A root has at least `digits` that are exact, and then a 1 if there would be more, so it can be rounded in any mode.
    def sqrt(x, digits) = root(x, 2, digits) { |integer| Integer.sqrt(integer) }

    def cbrt(x, digits) = root(x, 3, digits) { |integer| integer_cbrt(integer) }

    def root(x, degree, digits)
      return x if x.zero? || !x.finite?

      Primitive::BigDecimal.check_length(digits * degree)
      places = digits - (x.exponent / degree) + 1
      scaled = x._decimal_shift(-(x.exponent / degree) * degree)._decimal_shift((digits + 1) * degree)
      integer = scaled.to_i
      root = yield integer
      is_exact = scaled.scale == 0 && root**degree == integer
      BigDecimal((root * 10) + (is_exact ? 0 : 1))._decimal_shift(-places - 1)
    end

    # Newton's method comes down to the answer from above.
    def integer_cbrt(integer)
      half = integer.bit_length / 6
      guess = half < 8 ? Math.cbrt(integer).to_i + 2 : (integer_cbrt(integer >> (3 * half)) + 1) << half
      guess = ((2 * guess) + (integer / (guess * guess))) / 3 while guess**3 > integer
      guess
    end
  end
end
