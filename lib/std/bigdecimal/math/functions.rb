# native: true

require "bigdecimal/math/angles"
require "bigdecimal/math/special"

module Primitive::BigDecimal
  def self.evaluate(name, precision, *arguments)
    approximate(name, precision, *arguments) { |*numbers| Functions.__send__(name, *numbers) }
  end

  # BigMath's functions in terms of the few that are summed. The formulas avoid taking one number from a nearly equal one.
  module Functions
    ONE = Series::ONE

    module_function

    def check_domain(name, is_outside)
      raise Math::DomainError, "Out of domain argument for #{name}" if is_outside
    end

    def pole?(x) = x <= 0 && x.finite? && x.scale == 0

    def signed(result, x) = x.sign < 0 ? -result : result

    def PI(digits) = Angles.pi(digits)

    def E(digits) = Series.exp(ONE, digits)

    def cbrt(x, digits) = signed(Series.cbrt(x.abs, digits), x)

    def hypot(x, y, digits) = Series.sqrt(x.mult(x, digits).add(y.mult(y, digits), digits), digits)

    def expm1(x, digits) = Series.expm1(x, digits)

    def log1p(x, digits)
      check_domain(:log1p, x < -1)
      Series.log1p(x, digits)
    end

    def log2(x, digits) = Series.log(x, digits).div(Series.log(BigDecimal(2), digits), digits)

    def log10(x, digits) = Series.log(x, digits).div(Series.log1p(BigDecimal(9), digits), digits)

    def sin(x, digits) = Angles.sin(x, digits)

    def cos(x, digits) = Angles.sin(x, digits, 1)

    def tan(x, digits) = sin(x, digits).div(cos(x, digits), digits)

    def asin(x, digits)
      check_domain(:asin, x.abs > 1)
      atan(x.div(Series.sqrt(ONE.sub(x, digits).mult(ONE.add(x, digits), digits), digits), digits), digits)
    end

    def acos(x, digits)
      check_domain(:acos, x.abs > 1)
      atan(Series.sqrt(ONE.sub(x, digits).div(ONE.add(x, digits), digits), digits), digits) * 2
    end

    def atan(x, digits) = Angles.atan(x, digits)

    def atan2(y, x, digits) = Angles.atan2(y, x, digits)

    def sinh(x, digits)
      growth = expm1(x.abs, digits)
      signed(growth.finite? ? growth.add(growth.div(growth.add(1, digits), digits), digits) * Series::HALF : growth, x)
    end

    def cosh(x, digits)
      power = Series.exp(x.abs, digits)
      power.add(ONE.div(power, digits), digits) * Series::HALF
    end

    def tanh(x, digits)
      decay = expm1(x.abs * -2, digits)
      signed(-decay.div(decay.add(2, digits), digits), x)
    end

    def asinh(x, digits)
      return x unless x.finite?

      excess = x.mult(x.div(hypot(x, ONE, digits).add(1, digits), digits), digits)
      signed(Series.log1p(x.abs.add(excess, digits), digits), x)
    end

    def acosh(x, digits)
      check_domain(:acosh, x < 1)
      excess = x.sub(1, digits)
      Series.log1p(excess.add(Series.sqrt(excess.mult(excess.add(2, digits), digits), digits), digits), digits)
    end

    def atanh(x, digits)
      check_domain(:atanh, x.abs > 1)
      signed(Series.log1p((x.abs * 2).div(ONE.sub(x.abs, digits), digits), digits) * Series::HALF, x)
    end

    def erf(x, digits) = Special.erf(x, digits)

    def erfc(x, digits) = Special.erfc(x, digits)

    def gamma(x, digits)
      raise Math::DomainError, "Numerical argument is out of domain - gamma" if pole?(x) || x.infinite? == -1

      Special.gamma(x, digits)
    end

    def lgamma(x, digits) = x.finite? ? Special.lgamma(x, digits) : x.abs
  end
end
