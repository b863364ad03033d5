# native: true

module Primitive::BigDecimal
  # The error and gamma functions, on the same terms as Series.
  module Special
    # Up to this, a factorial is quicker to multiply out.
    SMALL_FACTORIAL = 2000

    module_function

    def root_pi(digits) = Series.sqrt(Angles.pi(digits), digits)

    # Whether e^(-x²) is too small to show in so many digits.
    def far_out?(x, digits) = x.abs > Math.sqrt((digits + 2) * Math.log(10))

    def erf(x, digits)
      return x if x.nan? || x.zero?
      return BigDecimal(x <=> 0) if far_out?(x, digits)

      # In this form of the series all terms have one sign, so nothing cancels.
      square = x.mult(x, digits + 5)
      total = Series.sum(x * 2, digits) { |term, index, needed| term.mult(square * 2, needed).div((2 * index) + 1, needed) }
      total.mult(Series.exp(-square, digits), digits).div(root_pi(digits), digits)
    end

    def erfc(x, digits)
      return Series::ONE.sub(erf(x, digits), digits) unless x > 1
      return Series::ONE.sub(erf(x, digits + ((x.to_f**2) / Math.log(10)).ceil), digits) unless far_out?(x, digits)
      return BigDecimal(0) if x.infinite? || x.exponent > 10

      # This series diverges in the end, but out here its terms become small enough first.
      square = x.mult(x, digits + 20)
      total = Series.sum(Series::ONE, digits) { |term, index, needed| (term * (1 - (2 * index))).div(square * 2, needed) }
      total.mult(Series.exp(-square, digits), digits).div(x.mult(root_pi(digits), digits), digits)
    end

    # `x` is not a pole.
    def gamma(x, digits)
      return x unless x.finite?
      return BigDecimal((1...x.to_i).inject(1, :*)) if x.scale == 0 && x <= SMALL_FACTORIAL

      Series.exp(log_gamma(x, digits + x.exponent.abs.clamp(0, 20) + 3), digits) * gamma_sign(x)
    end

    def gamma_sign(x) = x < 0 && x.floor.odd? ? -1 : 1

    # Near one of its zeros, the logarithm is the difference of much larger terms, and takes more digits.
    def lgamma(x, digits)
      return BigDecimal(0) if x == 1 || x == 2

      spare = 5
      loop do
        result = log_gamma(x, digits + spare)
        return result if !result.zero? && result.exponent > -spare

        spare = (2 * spare) - result.exponent
      end
    end

    # Right to `digits` places after the point, or significant digits if it is large.
    def log_gamma(x, digits)
      digits += digits.digits.size + 2
      return reflected_log_gamma(x, digits) if x < 0

      # Stirling's series needs a large argument.
      steps = x > 2 * digits ? 0 : (2 * digits) - x.to_i
      product = (0...steps).inject(Series::ONE) { |partial, step| partial.mult(x.add(step, digits), digits) }
      stirling(x.add(steps, digits), digits).sub(Series.log(product, digits), digits)
    end

    def reflected_log_gamma(x, digits)
      pi = Angles.pi(digits)
      sine = Angles.sin(pi.mult((x - x.round).abs, digits), digits)
      Series.log(pi.div(sine, digits), digits).sub(log_gamma(Series::ONE.sub(x, digits), digits), digits)
    end

    def stirling(x, digits)
      total = x.sub(Series::HALF, digits).mult(Series.log(x, digits), digits).sub(x, digits)
      total = total.add(Series.log(Angles.pi(digits) * 2, digits) * Series::HALF, digits)
      power = Series::ONE.div(x, digits)
      square = -power.mult(power, digits)
      each_tangent_number.with_index(1) do |tangent, index|
        term = power.mult(tangent, digits).div(((2 * index) - 1) * (4**index) * ((4**index) - 1), digits)
        return total if term.zero? || term.exponent < total.exponent - digits

        total = total.add(term, digits)
        power = power.mult(square, digits)
      end
    end

    # 1, 2, 16, 272 and so on, which give the Bernoulli numbers. They end every other row of Seidel's triangle.
    def each_tangent_number
      Enumerator.new do |numbers|
        row = [1]
        loop do
          total = 0
          row = [0] + row.reverse.map { |entry| total += entry }
          numbers << total if row.size.even?
        end
      end
    end
  end
end
