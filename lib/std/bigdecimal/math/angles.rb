# native: true

module Primitive::BigDecimal
  # Pi and the circular functions, on the same terms as Series.
  module Angles
    module_function

    # The Chudnovsky series, of which each term gives 14 digits.
    def pi(digits)
      root = Series.sqrt(BigDecimal(10_005), digits)
      _, denominator, total = pi_terms(0, (digits / 14) + 2)
      root.mult(426_880 * denominator, digits + 2).div(total, digits + 2)
    end

    # Splits the terms in two, so that the Integers that are multiplied are of like size.
    def pi_terms(first, last)
      if last - first == 1
        numerator = first == 0 ? 1 : -((6 * first) - 5) * ((2 * first) - 1) * ((6 * first) - 1)
        denominator = first == 0 ? 1 : (first**3) * (640_320**3) / 24
        return [numerator, denominator, numerator * (13_591_409 + (545_140_134 * first))]
      end
      left, right = pi_terms(first, (first + last) / 2), pi_terms((first + last) / 2, last)
      [left[0] * right[0], left[1] * right[1], (left[2] * right[1]) + (left[0] * right[2])]
    end

    def half_pi(digits) = pi(digits) * Series::HALF

    # The sine of `x` and so many right angles.
    def sin(x, digits, quarters = 0)
      return BigDecimal::NAN unless x.finite?

      turned, rest = reduce(x, digits)
      sine = small_sin(rest, digits)
      quarters += turned
      result = quarters.even? ? sine : Series.sqrt(Series::ONE.sub(sine.mult(sine, digits), digits), digits)
      quarters % 4 < 2 ? result : -result
    end

    # The nearest number of right angles, and what is left. The nearer `x` is to one, the more of pi that takes.
    def reduce(x, digits)
      return [0, x] if x.exponent <= 0

      spare = 5
      loop do
        right_angle = half_pi(digits + x.exponent + spare)
        quarters = x.div(right_angle, x.exponent + 3).round
        rest = x - (right_angle * quarters)
        return [quarters, rest] if !rest.zero? && rest.exponent > -spare

        spare = (2 * spare) - rest.exponent
      end
    end

    def small_sin(x, digits)
      return x if x.zero?

      count = Series.halvings(x, digits) / 3
      digits += 3
      small = x.div(3**count, digits)
      square = -small.mult(small, digits)
      sine = Series.sum(small, digits) { |term, index, needed| term.mult(square, needed).div(2 * index * ((2 * index) + 1), needed) }
      count.times { sine = sine.mult((sine.mult(sine, digits) * -4).add(3, digits), digits) }
      sine
    end

    def atan(x, digits)
      return x if x.nan? || x.zero?
      return -atan(-x, digits) if x < 0
      return half_pi(digits).sub(atan(Series::ONE.div(x, digits), digits), digits) if x > 1

      count = Series.halvings(x, digits) / 2
      count.times { x = x.div(Series.sqrt(x.mult(x, digits).add(1, digits), digits).add(1, digits), digits) }
      square = -x.mult(x, digits)
      angle = Series.sum(x, digits) { |term, index, needed| (term.mult(square, needed) * ((2 * index) - 1)).div((2 * index) + 1, needed) }
      angle * (1 << count)
    end

    def atan2(y, x, digits)
      return BigDecimal::NAN if x.nan? || y.nan?
      return -atan2(-y, x, digits) if y.sign < 0

      slope = y.zero? ? y : y.infinite? && x.infinite? ? Series::ONE : y.div(x.abs, digits)
      x.sign < 0 ? pi(digits).sub(atan(slope, digits), digits) : atan(slope, digits)
    end
  end
end
