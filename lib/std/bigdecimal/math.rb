# native: true

require "bigdecimal"
require "bigdecimal/math/functions"

# Math's functions, to any number of significant digits. `exp` and `log` come with BigDecimal itself.
module BigMath
  module_function

  def PI(precision) = Primitive::BigDecimal.evaluate(:PI, precision)
  def E(precision) = Primitive::BigDecimal.evaluate(:E, precision)

  def cbrt(x, precision) = Primitive::BigDecimal.evaluate(:cbrt, precision, x)
  def hypot(x, y, precision) = Primitive::BigDecimal.evaluate(:hypot, precision, x, y)

  def expm1(x, precision) = Primitive::BigDecimal.evaluate(:expm1, precision, x)
  def log1p(x, precision) = Primitive::BigDecimal.evaluate(:log1p, precision, x)
  def log2(x, precision) = Primitive::BigDecimal.evaluate(:log2, precision, x)
  def log10(x, precision) = Primitive::BigDecimal.evaluate(:log10, precision, x)

  def sin(x, precision) = Primitive::BigDecimal.evaluate(:sin, precision, x)
  def cos(x, precision) = Primitive::BigDecimal.evaluate(:cos, precision, x)
  def tan(x, precision) = Primitive::BigDecimal.evaluate(:tan, precision, x)
  def asin(x, precision) = Primitive::BigDecimal.evaluate(:asin, precision, x)
  def acos(x, precision) = Primitive::BigDecimal.evaluate(:acos, precision, x)
  def atan(x, precision) = Primitive::BigDecimal.evaluate(:atan, precision, x)
  def atan2(y, x, precision) = Primitive::BigDecimal.evaluate(:atan2, precision, y, x)

  def sinh(x, precision) = Primitive::BigDecimal.evaluate(:sinh, precision, x)
  def cosh(x, precision) = Primitive::BigDecimal.evaluate(:cosh, precision, x)
  def tanh(x, precision) = Primitive::BigDecimal.evaluate(:tanh, precision, x)
  def asinh(x, precision) = Primitive::BigDecimal.evaluate(:asinh, precision, x)
  def acosh(x, precision) = Primitive::BigDecimal.evaluate(:acosh, precision, x)
  def atanh(x, precision) = Primitive::BigDecimal.evaluate(:atanh, precision, x)

  def erf(x, precision) = Primitive::BigDecimal.evaluate(:erf, precision, x)
  def erfc(x, precision) = Primitive::BigDecimal.evaluate(:erfc, precision, x)
  def gamma(x, precision) = Primitive::BigDecimal.evaluate(:gamma, precision, x)

  def lgamma(x, precision)
    precision = Primitive::BigDecimal.positive_precision(:lgamma, precision)
    x = Primitive::BigDecimal.real(x, precision + Primitive::BigDecimal::GUARD_DIGITS)
    return [BigDecimal::INFINITY, 1] if Primitive::BigDecimal::Functions.pole?(x)

    [Primitive::BigDecimal.evaluate(:lgamma, precision, x), x.finite? ? Primitive::BigDecimal::Special.gamma_sign(x) : 1]
  end

  def sqrt(x, precision)
    precision = Primitive::BigDecimal.positive_precision(:sqrt, precision)
    Primitive::BigDecimal.real(x, precision + Primitive::BigDecimal::GUARD_DIGITS).sqrt(precision)
  end

  # These two work in powers of ten.
  def frexp(x)
    x = Primitive::BigDecimal.real(x, 0)
    x.finite? ? [x._decimal_shift(-x.exponent), x.exponent] : [x, 0]
  end

  def ldexp(x, exponent)
    x = Primitive::BigDecimal.real(x, 0)
    x.finite? ? x._decimal_shift(exponent) : x
  end
end
